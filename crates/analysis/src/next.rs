//! The measurement that would best tell two rival fits apart.

use bcf_scenario::number::{fixed, pretty, rounded};
use bcf_scenario::units::Units;
use bcf_scenario::{Key, Observed, Result, State, Value};
use bcf_solver::Model;
use bcf_solver::fit::{Measurement, Observable, Precision, Separation, separation};

/// That of the GaN measurements.
const GAN_PRECISION: Precision = Precision { fraction: 0.014, time: 0.1 };

/// How far apart two rivals are at one terrace width, over a range of growth rates.
pub struct Survey {
    /// w, in m.
    pub width: f64,
    /// By rising growth rate.
    pub points: Vec<SurveyPoint>,
}

/// How far apart two rivals are at one growth rate.
pub struct SurveyPoint {
    /// G, in ML/s.
    pub growth: f64,
    /// The separation of the steady states.
    pub steady: Separation,
    /// That of the most telling transition time, if the transition can be timed.
    pub timed: Option<Separation>,
}

/// The median σ of the fractions and σ/t of the times in the data; the GaN values where it has none.
pub fn precision(rows: &[Measurement]) -> Precision {
    let (mut fractions, mut times) = (Vec::new(), Vec::new());
    for row in rows {
        match Observed::from(row.observable) {
            Observed::Steady { .. }
            | Observed::Trace { .. }
            | Observed::Film { .. }
            | Observed::Logged { .. } => fractions.push(row.sigma),
            Observed::Time { .. } => times.push(row.sigma / row.value),
            Observed::Unknown => {}
        }
    }
    let median = |mut sigmas: Vec<f64>| {
        sigmas.sort_unstable_by(f64::total_cmp);
        sigmas.get(sigmas.len() / 2).copied()
    };
    Precision {
        fraction: median(fractions).unwrap_or(GAN_PRECISION.fraction),
        time: median(times).unwrap_or(GAN_PRECISION.time),
    }
}

/// The terrace width of a state, and its second one.
pub(crate) fn widths(state: &State) -> [f64; 2] {
    let width = state.stored(Key::Width);
    [width, state.given(Key::NextWidth).unwrap_or(2.0 * width)]
}

/// About 60 round growth rates over a range, which lie closer together near 0.
pub(crate) fn rates((low, high): (f64, f64)) -> impl Iterator<Item = f64> {
    const STEPS: u32 = 60;
    let knee = 0.01 * (high - low);
    let (from, to) = ((low / knee).asinh(), (high / knee).asinh());
    (0..=STEPS)
        .map(move |step| rounded(knee * (from + (to - from) * f64::from(step) / f64::from(STEPS)).sinh(), 2))
}

/// A measurement on terraces of this width, in words.
pub(crate) fn measurement_text(observable: Observable, width: f64, units: &Units) -> String {
    let lowered = |percent: f64| -> String {
        format!("{percent:.0}")
            .chars()
            .filter_map(|digit| char::from_u32(u32::from('₀') + digit.to_digit(10)?))
            .collect()
    };
    let what = match Observed::from(observable) {
        Observed::Time { from, to, level } => {
            format!(
                "t{} after G goes from {} to {}",
                lowered(100.0 * level),
                units.bare_rate(from),
                units.rate(to)
            )
        }
        Observed::Steady { growth } => format!("steady f at G = {}", units.rate(growth)),
        // Only steady states and times are ever suggested.
        Observed::Trace { .. } | Observed::Film { .. } | Observed::Logged { .. } | Observed::Unknown => {
            String::new()
        }
    };
    format!("{what}, {}", units.wafer(width))
}

impl Survey {
    /// `rival` against the model of `state`, at its terrace width and at its second one.
    pub fn pair(state: &State, rival: &Model) -> Result<[Self; 2]> {
        let (model, precision) = (state.model()?, precision(state.data.used()));
        let [own, other] =
            widths(state).map(|width| Self::new([&model, rival], width, state.growth_range(), precision));
        Ok([own?, other?])
    }

    fn new(rivals: [&Model; 2], width: f64, range: (f64, f64), precision: Precision) -> Result<Self> {
        let rivals = [rivals[0].with_width(width)?, rivals[1].with_width(width)?];
        let compare = |growth| {
            separation([&rivals[0], &rivals[1]], growth, precision).map(|(steady, timed)| SurveyPoint {
                growth,
                steady,
                timed,
            })
        };
        Ok(Self { width, points: rates(range).map(compare).collect::<bcf_solver::Result<_>>()? })
    }

    /// The most telling steady state, and the most telling time.
    pub fn best(&self) -> impl Iterator<Item = Separation> {
        let larger = |a: &Separation, b: &Separation| a.sigmas.total_cmp(&b.sigmas);
        let steady = self.points.iter().map(|point| point.steady).max_by(larger);
        steady.into_iter().chain(self.points.iter().filter_map(|point| point.timed).max_by(larger))
    }

    /// `{ w, G | G_from, G_to, level, predicted, sigmas }`.
    pub fn to_value(&self, found: &Separation) -> Value {
        let conditions = match Observed::from(found.observable) {
            Observed::Time { from, to, level } => vec![("G_from", from), ("G_to", to), ("level", level)],
            Observed::Steady { growth } => vec![("G", growth)],
            Observed::Trace { .. } | Observed::Film { .. } | Observed::Logged { .. } | Observed::Unknown => {
                Vec::new()
            }
        };
        let numbers = conditions
            .into_iter()
            .chain([("w", self.width), ("sigmas", found.sigmas)])
            .map(|(key, value)| (key, value.into()));
        Value::map(numbers.chain([("predicted", found.predictions.into_iter().collect())]))
    }

    /// A measurement, what the two rivals predict for it, and their distance, each as text.
    pub fn describe(&self, found: &Separation, units: &Units) -> [String; 3] {
        let [one, other] = found.predictions;
        let predictions = match Observed::from(found.observable) {
            Observed::Time { .. } => format!("{} s against {} s", pretty(one, 3), pretty(other, 3)),
            Observed::Steady { .. }
            | Observed::Trace { .. }
            | Observed::Film { .. }
            | Observed::Logged { .. } => {
                format!("{} against {}", fixed(one, 3), fixed(other, 3))
            }
            Observed::Unknown => String::new(),
        };
        [
            measurement_text(found.observable, self.width, units),
            predictions,
            format!("{} σ", fixed(found.sigmas, 1)),
        ]
    }
}
