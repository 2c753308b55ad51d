//! The workers of one view, one for each core, and the queue that they share. It does not look into a task.

use std::collections::VecDeque;
use std::rc::Rc;

use js_sys::Array;
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{Event, MessageEvent, Worker};

use crate::{dom, host};

const MOST_WORKERS: f64 = 8.0;

/// What a view can ask of its workers.
pub enum Order {
    /// Starts them, so that they are ready. A failure shows when there is work.
    Warm,
    /// Drops the work in hand for these tasks. Each worker gets the link with its first one.
    Begin { link: String, tasks: Vec<JsValue> },
    /// More tasks for the same link, to be started after so many milliseconds.
    Queue { tasks: Vec<JsValue>, delay: f64 },
    /// Drops the queue and stops the busy workers at once.
    Cancel,
}

/// What comes back.
#[derive(Clone)]
pub enum Answer {
    /// The reply to a task, or a part of it.
    Reply(JsValue),
    /// A worker has died, and the work in hand is dropped.
    Died,
    /// No worker can be started, for this reason.
    Unable(String),
}

/// What a pool waits for.
pub enum PoolEvent {
    /// A worker's reply, or its death.
    Worker(Event),
    Delay,
    /// The workers' wasm has come, or why it has not.
    Wasm(Option<String>),
}

/// Whether the workers' wasm has been loaded.
#[derive(PartialEq)]
enum WasmState {
    Absent,
    Asked,
    Here,
}

struct Member {
    worker: Worker,
    /// What it is busy with.
    task: Option<JsValue>,
    has_link: bool,
}

/// Has to lead to [`Pool::handle`].
type Wake = Rc<dyn Fn(PoolEvent)>;

pub struct Pool {
    members: Vec<Member>,
    queue: VecDeque<JsValue>,
    link: String,
    /// Delays that have not ended. The queue waits for the last.
    delays: u32,
    wasm: WasmState,
    wake: Wake,
    handler: js_sys::Function,
}

impl Pool {
    /// It starts no worker until it is told to.
    pub fn new(wake: Wake) -> Self {
        let woken = wake.clone();
        let handler = dom::callback(move |event| woken(PoolEvent::Worker(event.unchecked_into())));
        let (members, queue, link) = Default::default();
        Self { members, queue, link, delays: 0, wasm: WasmState::Absent, wake, handler }
    }

    pub fn execute(&mut self, order: Order) -> Option<Answer> {
        match order {
            Order::Warm => drop(self.warm()),
            Order::Begin { link, tasks } => {
                self.cancel();
                if let Err(cause) = self.warm() {
                    return Some(Answer::Unable(cause));
                }
                self.members.iter_mut().for_each(|member| member.has_link = false);
                (self.link, self.queue) = (link, tasks.into());
                self.dispatch();
            }
            Order::Queue { tasks, delay } => {
                self.queue.extend(tasks);
                if delay > 0.0 {
                    self.delays += 1;
                    let wake = self.wake.clone();
                    dom::later(delay, move || wake(PoolEvent::Delay));
                } else {
                    self.dispatch();
                }
            }
            Order::Cancel => self.cancel(),
        }
        None
    }

    pub fn handle(&mut self, event: PoolEvent) -> Option<Answer> {
        let answer = match event {
            PoolEvent::Worker(event) => self.answer(&event),
            PoolEvent::Delay => {
                self.delays -= 1;
                None
            }
            PoolEvent::Wasm(cause) => {
                self.wasm = if cause.is_none() { WasmState::Here } else { WasmState::Absent };
                let cause = cause.or_else(|| self.warm().err());
                cause.filter(|_| !std::mem::take(&mut self.queue).is_empty()).map(Answer::Unable)
            }
        };
        if self.delays == 0 {
            self.dispatch();
        }
        answer
    }

    fn answer(&mut self, event: &Event) -> Option<Answer> {
        // One that was cancelled may still have had a message on its way.
        let sender = event.target()?;
        let index = self.members.iter().position(|member| sender == *member.worker)?;
        if event.type_() == "message" {
            let message = Array::from(&event.unchecked_ref::<MessageEvent>().data());
            self.members[index].task.take_if(|_| message.get(1).is_truthy());
            return Some(Answer::Reply(message.get(0)));
        }
        let failed = self.members.remove(index);
        failed.worker.terminate();
        if host::is_unstarted(&failed.worker) && self.warm().is_ok() {
            failed.task.into_iter().for_each(|task| self.queue.push_front(task));
            return None;
        }
        self.members.drain(..).for_each(|member| member.worker.terminate());
        self.queue.clear();
        Some(Answer::Died)
    }

    fn warm(&mut self) -> Result<(), String> {
        if self.wasm == WasmState::Absent {
            let wake = self.wake.clone();
            host::load_compute_worker(&dom::once(move |cause| wake(PoolEvent::Wasm(cause.as_string()))));
            self.wasm = WasmState::Asked;
        }
        let wanted = dom::window().navigator().hardware_concurrency().clamp(1.0, MOST_WORKERS) as usize;
        while self.wasm == WasmState::Here && self.members.len() < wanted {
            let worker = host::spawn().map_err(|_| "this page is not allowed to start workers")?;
            worker.set_onmessage(Some(&self.handler));
            worker.set_onerror(Some(&self.handler));
            self.members.push(Member { worker, task: None, has_link: false });
        }
        Ok(())
    }

    /// Gives a queued task to each idle worker.
    fn dispatch(&mut self) {
        for member in self.members.iter_mut().filter(|member| member.task.is_none()) {
            let Some(task) = self.queue.pop_front() else { break };
            let link = (!std::mem::replace(&mut member.has_link, true)).then_some(self.link.as_str());
            member.task =
                member.worker.post_message(&Array::of2(&link.into(), &task)).is_ok().then_some(task);
        }
    }

    fn cancel(&mut self) {
        self.queue.clear();
        self.members
            .iter()
            .filter(|member| member.task.is_some())
            .for_each(|member| member.worker.terminate());
        self.members.retain(|member| member.task.is_none());
    }
}
