//! The choice "the steps stayed evenly spaced for … s".

use bcf_scenario::number::round_up;
use bcf_scenario::train::Bunching;
use bcf_scenario::units::TIME;
use bcf_scenario::{Key, State, refuse};
use web_sys::HtmlElement;

use crate::dom::{self, Node};
use crate::edit::Edit;
use crate::entries;
use crate::view::{Effect, typed};

/// A time to offer: a few times the longest in the data, and 10⁴ s for those that take about an hour.
pub fn suggestion(state: &State) -> f64 {
    round_up(2.5 * Bunching::hold(state.data.used()))
}

/// Leaves the key out where the data would give that time by themselves.
pub fn set(state: &mut State, time: Option<f64>) -> bcf_scenario::Result<()> {
    state.set_number(Key::CalmFor, None)?;
    if state.calm_for() != time {
        state.set_number(Key::CalmFor, Some(time.unwrap_or(0.0))).map_err(|error| error.at("the time"))?;
    }
    Ok(())
}

/// A time that is typed ticks the box.
pub fn edit(source: &HtmlElement, state: &State) -> Vec<Effect> {
    let (tick, input) = (dom::id("calm"), dom::id("calm-time"));
    let result = Edit::new(state, "calm_for", |state| {
        if *source == tick && !tick.is_checked() {
            return set(state, None);
        }
        match entries::number(&input, TIME, &state.units())? {
            Some(time) if time > 0.0 => set(state, Some(time)),
            _ => refuse!("the time has to be above 0 s; to require none, clear the tick"),
        }
    });
    typed(&input, &dom::id("calm-error"), result)
}

pub fn render(state: &State) {
    let (tick, input, is_decided) =
        (dom::id("calm"), dom::id("calm-time"), bcf_analysis::decides_bunching(bcf_analysis::theory(state)));
    tick.check(bcf_analysis::calm_for(state).is_some());
    [&tick, &input].iter().for_each(|element| element.flag("disabled", !is_decided));
    dom::id("calm-undecided").show(!is_decided);
    dom::id("calm-source").show(is_decided && state.data.is_gan());
    entries::offer_number(
        &input,
        Some(state.calm_for().unwrap_or_else(|| suggestion(state))),
        TIME,
        &state.units(),
    );
}
