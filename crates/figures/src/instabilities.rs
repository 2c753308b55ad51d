//! What both plots of meandering start from: the waves of a state's steady steps, and the fastest of each kind.

use bcf_scenario::number::quantity;
use bcf_scenario::train::Case;
use bcf_scenario::{Key, Result, State};
use bcf_solver::Growth;
use bcf_solver::train::{Meanders, Mode, Wave};

pub struct Instabilities {
    pub meanders: Meanders,
    /// The growth rate of the crystal, in ML/s.
    pub rate: f64,
    /// The fastest meander, if one grows.
    pub meander: Option<Wave>,
    /// The fastest ripple of straight steps, if one grows.
    pub ripple: Option<Mode>,
}

/// The condition of a recipe at which a meander grows most, if one does. The verdict is about that one.
fn waviest_case(state: &State) -> Option<Case> {
    if state.recipe.is_empty() {
        return None;
    }
    let rate = state.meanders().ok().filter(|found| found.fastest.growth > 0.0)?.rate;
    Case::each_of_train(state).into_iter().find(|case| case.bunching.rate == rate)
}

impl Instabilities {
    pub fn of(state: &State) -> Result<Self> {
        let Case { spectrum, fastest, bunching } =
            waviest_case(state).unwrap_or_else(|| Case::of_train(state));
        let growth = if state.recipe.is_empty() { state.growth() } else { Growth::Rate(bunching.rate) };
        let meanders = state.train()?.meanders_about(growth, spectrum?.widths(), &state.capillary())?;
        let meander = Some(meanders.fastest()?).filter(|wave| wave.growth > 0.0);
        Ok(Self { meanders, rate: bunching.rate, meander, ripple: fastest.filter(|mode| mode.growth > 0.0) })
    }

    pub fn is_stable(&self) -> bool {
        self.meander.is_none() && self.ripple.is_none()
    }
}

/// G and Γ, which a figure has to state since Γ is seldom known. `rate` is in ML/s.
pub fn condition_text(state: &State, rate: f64) -> String {
    let text = |length| quantity(length, "m", 2);
    let capillary = match state.capillary()[..] {
        [a, b] if a != b => format!("{} at A and {} at B", text(a), text(b)),
        _ => text(state.stored(Key::Capillary)),
    };
    format!("G = {}, Γ = {capillary}", state.units().rate(rate))
}
