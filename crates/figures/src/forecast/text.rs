//! A forecast in words. What the data do not decide is called "not determined", with the measurement that would.

use bcf_scenario::State;
use bcf_scenario::ensemble::{Decision, LEVEL};
use bcf_scenario::intervals::{NOT_DETERMINED, range_text, spans_decades};
use bcf_scenario::number::{fixed, quantity, round_up};
use bcf_scenario::train::{Limit, duration_text};
use bcf_scenario::units::RATE;

use super::{Forecast, MeanderOutlook, Number, Spread, Stability};

/// Bunches show in a scan after a few e-folding times.
const TIMES_TO_SHOW: f64 = 5.0;

/// The answer to whether the steps bunch, and in the Train view to whether they meander too.
pub struct Verdict {
    /// What the ensemble decides on bunching.
    pub decision: Decision,
    /// In a short sentence.
    pub answer: &'static str,
    /// The limit of the model that most of the fits are beyond, if there is one and meandering was checked.
    pub limit: Option<Limit>,
    /// What it rests on.
    pub evidence: String,
    /// The measurements that would settle it, if it is open.
    pub remedy: Option<String>,
}

/// A readout's name, its 68 % range or "not determined", and a remark.
fn readout(name: &str, range: Option<String>, meaning: &str, remedy: &str) -> [String; 3] {
    match range {
        Some(range) => [name.into(), range, meaning.into()],
        None => [name.into(), NOT_DETERMINED.into(), remedy.into()],
    }
}

impl Number {
    fn fraction_text(&self) -> Option<String> {
        let (lower, upper) = self.as_fraction()?.inner;
        let decimals = (-(upper - lower).log10().floor()).clamp(2.0, 4.0) as usize;
        Some(format!("{} to {}", fixed(lower, decimals), fixed(upper, decimals)))
    }

    fn size_text(&self, unit: &str) -> Option<String> {
        self.as_size().map(|spread| range_text(spread.inner.0, spread.inner.1, unit))
    }
}

impl Stability {
    /// The bunching time of the samples that bunch, as the end of a sentence.
    fn time_text(&self, is_clock_open: bool) -> String {
        match self.times {
            _ if is_clock_open => format!("the bunching time is {NOT_DETERMINED}"),
            Some(times) if spans_decades(times.inner.0, times.inner.1) => format!(
                "the bunching time is {NOT_DETERMINED}, and ranges from {}",
                range_text(times.inner.0, times.inner.1, "s")
            ),
            Some(times) => format!("the bunching time is {}", range_text(times.inner.0, times.inner.1, "s")),
            None => String::new(),
        }
    }
}

impl MeanderOutlook {
    /// What the decision rests on. `horizon` is the time within which a meander counts.
    fn evidence(&self, horizon: &str, is_clock_open: bool) -> String {
        let percent = |share: f64| fixed(100.0 * share, 0);
        if self.decision == Decision::No {
            return format!("With this Γ, {} % do not meander within {horizon}.", percent(1.0 - self.share));
        }
        let range = |spread: Option<Spread>, unit| {
            let known = spread.filter(|spread| !spans_decades(spread.inner.0, spread.inner.1));
            known.map_or(NOT_DETERMINED.into(), |spread| range_text(spread.inner.0, spread.inner.1, unit))
        };
        let rest = match self.decision {
            Decision::Yes => format!(
                ". The wavelength is {}, and the e-folding time is {}",
                range(self.wavelengths, "m"),
                range(self.times.filter(|_| !is_clock_open), "s")
            ),
            _ if self.share.max(1.0 - self.share) >= LEVEL => ", but a minimum of χ² disagrees".into(),
            _ => String::new(),
        };
        format!("With this Γ, they meander in {} %{rest}.", percent(self.share))
    }
}

fn joint_answer(bunching: Decision, meandering: Decision) -> &'static str {
    use Decision::{No, Open, Yes};
    match (bunching, meandering) {
        (Yes, Yes) => "The steps bunch and meander.",
        (Yes, No) => "The steps bunch.",
        (Yes, Open) => "The steps bunch, and may meander.",
        (No, Yes) => "The steps meander.",
        (No, No) => "The steps stay straight and evenly spaced.",
        (No, Open) => "Whether the steps meander is not determined.",
        (Open, Yes) => "The steps meander, and may bunch.",
        (Open, No) => "Whether the steps bunch is not determined.",
        (Open, Open) => "Whether the steps bunch or meander is not determined.",
    }
}

impl Forecast {
    /// Whether only the prior limits the time scale: no time was measured, or some minimum is far from the samples.
    pub fn is_clock_open(&self) -> bool {
        !self.change.has_clock || self.change.rest_time.has_distant_minimum()
    }

    /// The numbers under the plots of Explore, each with its name and a remark, and with subscript markup.
    pub fn readouts(&self, state: &State) -> Vec<[String; 3]> {
        let (change, units) = (&self.change, state.units());
        let mut entries = Vec::new();
        if state.recipe.is_empty() {
            entries.push(readout("Steady f", change.end.fraction_text(), "at this G", "measure f at this G"));
            let times = change.times.each_ref().map(|time| time.size_text("s"));
            if times.iter().all(Option::is_none) {
                entries.push(readout("t_{80}, t_{50}, t_{20}", None, "", "time this change of G"));
            } else {
                for (time, left) in times.into_iter().zip([80, 50, 20]) {
                    entries.push(readout(
                        &format!("t_{{{left}}}"),
                        time,
                        &format!("to {left} % left"),
                        "time this change of G",
                    ));
                }
            }
        } else {
            entries.push(readout(
                "Final f",
                change.end.fraction_text(),
                "after the recipe",
                "measure f after this recipe",
            ));
        }
        let rate = change.rest_rate.as_size().map(|spread| {
            let (lower, upper) = spread.inner;
            range_text(units.shown(lower, RATE), units.shown(upper, RATE), units.rate_name)
        });
        entries.extend([
            readout("f*", change.rest_fraction.fraction_text(), "at G = 0", "measure f after a long anneal"),
            readout("G*", rate, "dG/df at f*", "measure f at a low G"),
            readout("t*", change.rest_time.size_text("s"), "decay near f*", "time an anneal"),
        ]);
        if !state.has_reduced() {
            for (step, number) in ["A", "B"].into_iter().zip(&change.incorporation) {
                let range = number.size_text("").filter(|_| number.fraction_text().is_some());
                entries.push(readout(
                    &format!("Θ_{{{step}}}"),
                    range,
                    "1 is opaque",
                    "measure times at other miscuts",
                ));
            }
        }
        entries
    }

    /// Whether the steps bunch in the experiment of `state`, unless its model leaves that undetermined.
    pub fn verdict(&self, state: &State) -> Option<Verdict> {
        let stability = self.change.stability.as_ref()?;
        let miscut = quantity(state.miscut_at(state.surface().width), "°", 2);
        let place = match state.recipe.is_empty() {
            true => format!("At G = {} and a miscut of {miscut}", state.units().rate(state.growth_rate())),
            false => format!("During the recipe, at a miscut of {miscut}"),
        };
        let (share, horizon) = (fixed(100.0 * stability.share, 0), duration_text(stability.horizon));
        let (answer, evidence) = match stability.decision {
            Decision::Yes => (
                "The steps bunch.",
                format!(
                    "{place}, they bunch in {share} % of the fits, and {}.",
                    stability.time_text(self.is_clock_open())
                ),
            ),
            Decision::No => (
                "The steps do not bunch.",
                format!(
                    "{place}, {} % of the fits do not bunch within {horizon}.",
                    fixed(100.0 * (1.0 - stability.share), 0)
                ),
            ),
            Decision::Open => {
                let best = match stability.best_bunches {
                    true if stability.share < 0.5 => ", though they do in the best fit",
                    false if stability.share >= 0.5 => ", but not in the best fit",
                    _ if stability.share.max(1.0 - stability.share) >= LEVEL => {
                        ", and another minimum of χ² disagrees"
                    }
                    _ => "",
                };
                (
                    "Whether the steps bunch is not determined.",
                    format!("{place}, they bunch in {share} % of the fits{best}."),
                )
            }
        };
        let decision = stability.decision;
        let Some(meandering) = &stability.meandering else {
            let remedy = (decision == Decision::Open).then(|| self.remedy(stability, state));
            return Some(Verdict { decision, answer, limit: None, evidence, remedy });
        };
        if let Some(limit) = meandering.limit {
            let evidence = format!(
                "{place}, half of the fits or more are outside this model, most often because {}.",
                limit.reason()
            );
            let answer = limit.headline();
            return Some(Verdict { decision, answer, limit: Some(limit), evidence, remedy: None });
        }
        let is_open = [decision, meandering.decision].contains(&Decision::Open);
        Some(Verdict {
            decision,
            answer: joint_answer(decision, meandering.decision),
            limit: None,
            evidence: format!("{evidence} {}", meandering.evidence(&horizon, self.is_clock_open())),
            remedy: is_open.then(|| self.remedy(stability, state)),
        })
    }

    /// The measurements that would decide what is open.
    fn remedy(&self, stability: &Stability, state: &State) -> String {
        let mut slow = 0.0;
        if stability.decision == Decision::Open {
            slow = stability.times.map_or(stability.best_time, |times| times.inner.1);
        }
        if let Some(open) = stability.meandering.as_ref().filter(|found| found.decision == Decision::Open) {
            slow = open.times.map_or(f64::INFINITY, |times| times.inner.1).max(slow);
        }
        let slow = slow.min(stability.horizon);
        let film = match state.recipe.is_empty() {
            true => {
                format!("a surface held at this rate for {}", duration_text(round_up(TIMES_TO_SHOW * slow)))
            }
            false => "a film grown with this recipe".into(),
        };
        let next = self
            .next
            .as_ref()
            .map(|next| format!(" The measurement that would narrow the fit most is {next}."));
        format!("An AFM scan of {film} would decide it.{}", next.unwrap_or_default())
    }
}
