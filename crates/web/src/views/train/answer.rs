//! What the steps of a state do, in words. Nothing here touches the DOM.

use std::f64::consts::TAU;

use bcf_scenario::number::quantity;
use bcf_scenario::train::{Bunching, Case, Frame, Limit, Meandering, Region, duration_text};
use bcf_scenario::{Key, Result, State};
use bcf_solver::train::Wave;

use crate::notices::sentence;

/// The stability of a state's steps. It takes too long to be found anew for each frame.
pub struct Answer {
    /// The condition at which they bunch most.
    pub case: Case,
    /// That at which they meander most.
    pub meandering: Result<Meandering>,
    /// The first growth rate that is outside the model, and why. One that no model covers comes before any other.
    pub outside: Option<(f64, Limit)>,
    pub headline: String,
    pub detail: String,
    /// How the meander depends on Γ, if one grows.
    pub dependence: String,
}

fn wavelength_text(wave: &Wave) -> String {
    quantity(TAU / wave.wavenumber, "m", 3)
}

/// "a wavelength of … and an e-folding time of …".
fn wave_text(wave: &Wave) -> String {
    format!(
        "a wavelength of {} and an e-folding time of {}",
        wavelength_text(wave),
        duration_text(wave.growth.recip())
    )
}

fn outside(state: &State) -> Option<(f64, Limit)> {
    let limit = |(rate, region)| match region {
        Region::Outside(limit) => Some((rate, limit)),
        Region::Inside { .. } => None,
    };
    Region::along(state).ok()?.into_iter().filter_map(limit).min_by_key(|found| found.1.is_lifted_by_exact())
}

/// Says what the nucleation of islands is judged by, since none of it is fitted.
pub fn caveat(limit: Limit) -> &'static str {
    if limit == Limit::Islands {
        " That estimate rests on Γ, D and the adatom density, which a fit does not determine."
    } else {
        ""
    }
}

impl Answer {
    pub fn of(state: &State) -> Self {
        let (case, meandering) = (Case::of_train(state), state.meanders());
        let [headline, detail, dependence] = Default::default();
        let mut answer = Self { case, meandering, outside: outside(state), headline, detail, dependence };
        (answer.headline, answer.detail) = answer.words(state);
        answer.dependence = answer.dependence_text(state).unwrap_or_default();
        answer
    }

    /// The length of the fastest ripple in units, and its e-folding time, if one grows.
    pub fn ripple(&self) -> Option<(f64, f64)> {
        self.case.fastest.zip(self.case.bunching.time).map(|(mode, time)| (TAU / mode.phase, time))
    }

    fn meander(&self) -> Option<&Meandering> {
        self.meandering.as_ref().ok().filter(|found| found.fastest.growth > 0.0)
    }

    fn words(&self, state: &State) -> (String, String) {
        let Case { spectrum, bunching, .. } = &self.case;
        let (Ok(spectrum), Ok(_)) = (spectrum, &self.meandering) else {
            let error = self.meandering.as_ref().err().map(|error| &error.0);
            let reason = bunching.reason.as_ref().or(error).map_or("", String::as_str);
            return ("Whether the steps bunch or meander is undetermined.".into(), sentence(reason));
        };
        let miscut = quantity(state.miscut_at(bunching.width), "°", 2);
        let place = |rate: f64| format!("At G = {} and a miscut of {miscut}", state.units().rate(rate));
        let findings = self.findings(state);
        if let Some((rate, limit)) = self.outside {
            let rest =
                findings.map(|found| format!(" If the chosen model held, {found}.")).unwrap_or_default();
            return (
                limit.headline().into(),
                format!("{}, {}.{}{rest}", place(rate), limit.reason(), caveat(limit)),
            );
        }
        let place = match state.recipe.is_empty() {
            true => place(bunching.rate),
            false => format!("During the recipe, at a miscut of {miscut}"),
        };
        let headline = self.headline_inside();
        let findings = findings.unwrap_or_else(|| "no ripple or meander grows".into());
        let (mean, largest) = Frame::bunch_sizes(spectrum.widths());
        let is_in_groups = state.step_types() > 2 && state.recipe.is_empty() && mean == largest && mean > 1.0;
        if is_in_groups && self.ripple().is_none() {
            let headline = headline.replace(", but", "").replace("The steps", "The steps gather, and");
            return (headline, format!("{place} they move in groups of {mean}, and {findings}."));
        }
        (headline.into(), format!("{place}, {findings}."))
    }

    /// An instability is slow if it grows too little to matter while its condition is held.
    fn headline_inside(&self) -> &'static str {
        let bunches_soon = self.ripple().map(|_| self.case.bunching.is_doubtful());
        let meanders_soon = self.meander().map(|found| Bunching::matters(found.fastest.growth * found.held));
        match (bunches_soon, meanders_soon) {
            (Some(true), Some(true)) => "The steps bunch and meander.",
            (Some(true), Some(false)) => "The steps bunch, and meander slowly.",
            (Some(false), Some(true)) => "The steps meander, and bunch slowly.",
            (Some(false), Some(false)) => "The steps bunch and meander, but slowly.",
            (Some(true), None) => "The steps bunch.",
            (Some(false), None) => "The steps bunch, but slowly.",
            (None, Some(true)) => "The steps meander.",
            (None, Some(false)) => "The steps meander, but slowly.",
            (None, None) => "The steps stay straight and evenly spaced.",
        }
    }

    /// What grows, as the end of a sentence.
    fn findings(&self, state: &State) -> Option<String> {
        let at = |rate| {
            if state.recipe.is_empty() {
                String::new()
            } else {
                format!(" at G = {}", state.units().rate(rate))
            }
        };
        let (bunching, grows) =
            (&self.case.bunching, if self.outside.is_some() { "would grow" } else { "grows" });
        let ripple = self.ripple().map(|(units, time)| {
            let length = quantity(units * bunching.width, "m", 2);
            format!(
                "a ripple {length} long {grows}, with an e-folding time of {}{}",
                duration_text(time),
                at(bunching.rate)
            )
        });
        let meander = self.meander().map(|Meandering { fastest, rate, .. }| {
            let (length, time) = (wavelength_text(fastest), duration_text(fastest.growth.recip()));
            format!(
                "a meander with a wavelength of {length} {grows}, with an e-folding time of {time}{}",
                at(*rate)
            )
        });
        let clauses: Vec<String> = ripple.into_iter().chain(meander).collect();
        (!clauses.is_empty()).then(|| clauses.join(", and "))
    }

    /// Where the steps meander, it tries stiffer ones, and where they do not, softer ones.
    fn dependence_text(&self, state: &State) -> Option<String> {
        let found = self.meandering.as_ref().ok().filter(|_| self.outside.is_none())?;
        let (length, meanders) = (state.stored(Key::Capillary), found.fastest.growth > 0.0);
        let change = if meanders { "Ten times that" } else { "A tenth of that" };
        let outcome = match found.with_stiffness(if meanders { 10.0 } else { 0.1 }).ok()? {
            Some(wave) => format!("gives {}", wave_text(&wave)),
            None if meanders => "keeps the steps straight".into(),
            None => "keeps the steps straight too".into(),
        };
        let status = if length == State::default().stored(Key::Capillary) { "an assumed" } else { "a" };
        Some(format!(
            "This is for {status} capillary length Γ of {}. {change} {outcome}.",
            quantity(length, "m", 3)
        ))
    }
}

#[cfg(test)]
mod tests {
    use bcf_scenario::link;

    use super::*;

    fn answer(fragment: &str) -> Answer {
        let (state, errors) = link::read(fragment);
        assert_eq!(errors, []);
        Answer::of(&state)
    }

    #[test]
    fn the_verdict_names_each_instability_with_its_length_and_time() {
        for (fragment, headline, detail) in [
            (
                "preset=SM1&model=exact&G=1",
                "The steps meander.",
                "106 nm grows, with an e-folding time of 1.8 s",
            ),
            (
                "preset=SM1&model=exact&G=0.0127",
                "The steps meander.",
                "1.03 µm grows, with an e-folding time of 6300 s",
            ),
            (
                "preset=calm-barrier&model=exact&G=1",
                "The steps meander.",
                "129 nm grows, with an e-folding time of 3.2 s",
            ),
            (
                "preset=calm&model=exact&G=0.0127",
                "The steps stay straight and evenly spaced.",
                "no ripple or meander",
            ),
            ("preset=SM1&G=-0.0018", "The steps bunch.", "grows, with an e-folding time of 550 s"),
            ("preset=SM1&G=0.001", "The steps meander, but slowly.", "days"),
            (
                "preset=SM1&recipe=1e4:-0.0018,1e4:0.02",
                "The steps bunch and meander.",
                "550 s at G = −0.0018 ML/s, and a",
            ),
            ("preset=6H-half", "The steps gather, and meander.", "groups of 3, and a meander"),
            ("preset=calm&G=0.0127", "The steps stay straight and evenly spaced.", "no ripple or meander"),
            ("preset=A1", "Whether the steps bunch or meander is undetermined.", "does not fix the κ"),
        ] {
            let found = answer(fragment);
            assert_eq!(found.headline, headline, "{fragment}");
            assert!(found.detail.contains(detail), "{fragment}: {}", found.detail);
        }
    }

    #[test]
    fn outside_the_model_nothing_is_promised() {
        for (fragment, headline, detail) in [
            (
                "preset=SM1&G=4&miscut=0.25",
                "The exact model is needed here.",
                "supersaturation is too large. If the chosen model held",
            ),
            (
                "G=10&miscut=0.1",
                "The model does not apply here.",
                "islands nucleate. That estimate rests on Γ",
            ),
            ("G=0&miscut=10", "The model does not apply here.", "a terrace is a few atoms wide."),
        ] {
            let found = answer(fragment);
            assert_eq!((found.headline.as_str(), found.dependence.as_str()), (headline, ""), "{fragment}");
            assert!(
                found.detail.contains(detail) && !found.detail.contains("no ripple"),
                "{fragment}: {}",
                found.detail
            );
        }
    }

    #[test]
    fn the_dependence_on_the_capillary_length_is_computed() {
        let stiff = answer("preset=SM1&model=exact&G=1&capillary=1e-8");
        let expected = wave_text(&stiff.meander().unwrap().fastest);
        assert_eq!(
            answer("preset=SM1&model=exact&G=1").dependence,
            format!("This is for an assumed capillary length Γ of 1.00 nm. Ten times that gives {expected}.")
        );
        assert!(stiff.dependence.starts_with("This is for a capillary length"));
    }
}
