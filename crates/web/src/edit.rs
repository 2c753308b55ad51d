//! Changes to the state. One is tried on a copy, so the state is only ever replaced by one that was accepted.

use std::rc::Rc;

use bcf_scenario::{Choice, Error, Key, Result, State};

/// A state that may take the place of the present one.
pub struct Edit {
    state: Box<State>,
    gesture: &'static str,
}

impl Edit {
    /// Fails if the change or its result is refused. Edits with the same `gesture`, unless that is empty, are
    /// one step of the history when they come in quick succession.
    pub fn new(
        state: &State,
        gesture: &'static str,
        change: impl FnOnce(&mut State) -> Result<()>,
    ) -> Result<Self> {
        let mut next = Box::new(state.clone());
        change(&mut next)?;
        // Rates and widths that came as thicknesses and miscuts follow the height of the steps.
        if next.cell().height != state.cell().height && Rc::ptr_eq(&next.data, &state.data) {
            next.data = next.data.on(next.cell()).map_err(|error| error.at("the data"))?;
        }
        // A fit belongs to its sample, so in the other views a new w only looks at another wafer.
        let width = state.stored(Key::Width);
        if next.stored(Key::Width) != width
            && state.is_on(Choice::Fitted)
            && Rc::ptr_eq(&next.data, &state.data)
        {
            next.leave_sample(width)?;
        }
        match check(&next) {
            // A link can open a state that has no solution. It must be possible to edit one's way out.
            Err(error) if check(state).is_ok() => Err(error),
            _ => Ok(Self { state: next, gesture }),
        }
    }

    pub fn state(&self) -> &State {
        &self.state
    }

    pub fn into_parts(self) -> (State, &'static str) {
        (*self.state, self.gesture)
    }
}

fn check(state: &State) -> Result<()> {
    let model = state.model()?;
    model.flow(state.growth())?;
    if !state.unit.is_empty() && !state.is_limit() {
        state.train()?;
    }
    let ends = [Key::GrowthLow, Key::GrowthHigh].map(|key| state.given(key));
    if matches!(ends, [Some(low), Some(high)] if low >= high) {
        return Err(Error("G_min must be below G_max".into()));
    }
    Ok(())
}

/// Sets a key that is chosen from a list. Reduced parameters are carried over into physical ones.
pub fn choose(state: &mut State, name: &str, value: &str) -> Result<()> {
    if name == "model" || (name, value) == ("entry", "physical") {
        state.realise()?;
    }
    state.set(name, &value.into())?;
    // Only the Train view can show a preset that has a unit of its own.
    if name == "preset" && !state.unit.is_empty() && state.choice(Choice::View) != "train" {
        state.set("view", &"train".into())?;
    }
    Ok(())
}

/// Adds an overlay, given as in a link, unless it is there.
pub fn overlay(state: &mut State, text: String) -> Result<()> {
    let mut texts: Vec<String> = state.overlays.iter().map(|overlay| overlay.text()).collect();
    if !texts.contains(&text) {
        texts.push(text);
    }
    state.set("overlay", &texts.join(",").into())
}

#[cfg(test)]
mod tests {
    use bcf_scenario::link;

    use super::*;

    #[test]
    fn an_edit_may_leave_a_state_with_no_solution_but_not_enter_one() {
        let closed = "tau=inf&kA_zero=0&kB_zero=0&kA_minus=0";
        let set = |from: &str, name, value: f64| {
            Edit::new(&link::read(from).0, "", |state| state.set(name, &value.into())).map(Edit::into_parts)
        };
        assert!(set(closed, "kB_plus", 0.0).is_err_and(|error| error.0.contains("nowhere to go")));
        let (state, _) = set(&format!("{closed}&kB_plus=0"), "w", 1e-7).unwrap();
        assert_eq!(state.stored(Key::Width), 1e-7);
    }
}
