//! The page as a figure in a frame, and its messages to and from the host. See docs/embedding.md.

use bcf_scenario::{Choice, Error, Result, State, Value, link};
use web_sys::MessageEvent;

use crate::app::App;
use crate::dom::{self, Node};
use crate::{address, host};

/// The height that suits a row of plots, and the crystal, in CSS pixels.
const ROW: f64 = 280.0;
const CRYSTAL: f64 = 200.0;

/// Nothing in a figure is private, and a sandboxed frame cannot know its host, so any origin may listen.
fn post(kind: &str, entries: Vec<(&str, Value)>) {
    let message = Value::map([("type", format!("terrace-lab:{kind}").into())].into_iter().chain(entries));
    if let Ok(Some(parent)) = dom::window().parent() {
        parent.post_message(&host::to_js(&message), "*").ok();
    }
}

fn results(state: &State) -> Result<Value> {
    let model = state.model()?;
    let equilibrium = model.equilibrium();
    Ok(Value::map([
        ("G", state.growth_rate().into()),
        ("f", model.flow(state.growth())?.steady_state().into()),
        ("steadyStates", state.steady_states().unwrap_or(Value::List(Vec::new()))),
        ("fStar", equilibrium.map(|found| found.fraction).into()),
        ("GStar", equilibrium.map(|found| found.growth_rate).into()),
        ("tStar", equilibrium.map(|found| found.time).into()),
        ("chi2", state.data.data().chi2(&model).ok().into()),
    ]))
}

/// The height at which nothing is cramped. It does not depend on the frame's own, so a host can follow it.
fn height() -> f64 {
    let mut rows: Vec<(i32, f64)> = Vec::new();
    for card in dom::id("explore-plots").all(".card") {
        rows.push((card.offset_top(), if card.attribute("data-plot") == "crystal" { CRYSTAL } else { ROW }));
    }
    rows.dedup_by_key(|row| row.0);
    let others =
        ["panel", "credit", "notices", "caution", "learn"].map(|id| f64::from(dom::id(id).offset_height()));
    rows.iter().map(|row| row.1).chain(others).sum()
}

pub fn render(app: &App) {
    let mut full = app.state.clone();
    full.set("embed", &false.into()).ok();
    (full.show, full.controls) = Default::default();
    let link = address::base() + &link::write(&full);
    dom::id("full-page").set("href", &link);
    let scenario = Value::Map(app.state.record());
    post(
        "state",
        vec![
            ("link", link.into()),
            ("scenario", scenario),
            ("results", results(&app.state).unwrap_or_default()),
            ("height", height().into()),
        ],
    );
}

pub fn receive(app: &mut App, event: &MessageEvent) {
    let parent = dom::window().parent().ok().flatten();
    let is_from_host =
        event.source().zip(parent).is_some_and(|(source, parent)| js_sys::Object::is(&source, &parent));
    if !is_from_host || !app.state.is_on(Choice::Embed) {
        return;
    }
    let Ok(Value::Map(message)) = host::from_js(event.data()) else { return };
    let outcome = match message.get("type").and_then(|kind| kind.text().ok()).as_deref() {
        Some("terrace-lab:get") => Ok(()),
        Some("terrace-lab:set") => app.edit("host", |state| {
            let values = message.get("values").ok_or_else(|| Error("values is missing".into()))?;
            state
                .apply(values.entries(&[]).map_err(|error| error.at("values"))?)
                .into_iter()
                .next()
                .map_or(Ok(()), Err)
        }),
        _ => return,
    };
    match outcome {
        // The host gets its answer even while the frame is off screen and has no animation frames.
        Ok(()) => {
            app.form.forget_errors();
            app.refresh();
            app.draw(None);
        }
        Err(error) => post("error", vec![("message", error.0.into())]),
    }
}
