//! A worker for each core, and the queue of tasks that they share.

use std::collections::VecDeque;

use bcf_scenario::{Error, Result};
use wasm_bindgen::JsCast;
use web_sys::{Event, MessageEvent, Worker};

use crate::worker::{Reply, Task};
use crate::{app, dom, host};

const MOST_WORKERS: f64 = 8.0;

struct Member {
    worker: Worker,
    is_busy: bool,
    has_link: bool,
}

#[derive(Default)]
pub struct Pool {
    members: Vec<Member>,
    queue: VecDeque<Task>,
    link: String,
    handler: Option<js_sys::Function>,
}

/// A worker's reply, or its death.
fn hear(event: &Event) {
    let reply = match event.type_().as_str() {
        "message" => host::from_js(event.unchecked_ref::<MessageEvent>().data()).ok(),
        _ => None,
    };
    let reply = reply.unwrap_or_else(|| {
        Reply::Failed("a worker stopped unexpectedly. Your data and link are unchanged".into())
    });
    app::with(|app| {
        let is_sender = |member: &&mut Member| event.target().is_some_and(|target| target == *member.worker);
        // One that was cancelled may still have had a message on its way.
        if let Some(member) = app.fit.pool.members.iter_mut().find(is_sender) {
            member.is_busy = false;
            app.fit_reply(reply);
        }
    });
}

impl Pool {
    /// Starts the workers if they are not running.
    pub fn warm(&mut self) -> Result<()> {
        let handler = self.handler.get_or_insert_with(|| dom::callback(|event| hear(event.unchecked_ref())));
        for _ in self.members.len()
            ..dom::window().navigator().hardware_concurrency().clamp(1.0, MOST_WORKERS) as usize
        {
            let worker =
                host::spawn().map_err(|_| Error("this page is not allowed to start workers".into()))?;
            worker.set_onmessage(Some(handler));
            worker.set_onerror(Some(handler));
            self.members.push(Member { worker, is_busy: false, has_link: false });
        }
        Ok(())
    }

    /// Makes ready for the tasks of the fit that `link` describes.
    pub fn begin(&mut self, link: String) -> Result<()> {
        self.cancel();
        self.link = link;
        self.members.iter_mut().for_each(|member| member.has_link = false);
        self.warm()
    }

    pub fn queue(&mut self, tasks: Vec<Task>) {
        self.queue.extend(tasks);
    }

    /// Gives a queued task to each idle worker.
    pub fn dispatch(&mut self) {
        for member in self.members.iter_mut().filter(|member| !member.is_busy) {
            let Some(task) = self.queue.pop_front() else { break };
            let link = (!std::mem::replace(&mut member.has_link, true)).then_some(self.link.as_str());
            member.is_busy = member.worker.post_message(&host::to_js(&(link, task))).is_ok();
        }
    }

    /// Drops the queue and stops the busy workers at once.
    pub fn cancel(&mut self) {
        self.queue.clear();
        self.members.iter().filter(|member| member.is_busy).for_each(|member| member.worker.terminate());
        self.members.retain(|member| !member.is_busy);
    }

    /// Stops every worker, since one may be dead.
    pub fn reset(&mut self) {
        self.members.iter_mut().for_each(|member| member.is_busy = true);
        self.cancel();
    }
}
