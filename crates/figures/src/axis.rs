//! An axis as a plot makes it, and as the user wants it.

use std::borrow::Cow;

use bcf_scenario::checks::span;
use bcf_scenario::keys::plain;
use bcf_scenario::looks::{AxisChoice, Spacing};
use bcf_scenario::number::quantity;
use bcf_scenario::units::{RATE, Units};

/// What an axis measures, and over what range. The plot layer chooses the ticks.
#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    /// With subscript markup.
    pub name: Cow<'static, str>,
    /// SI, or empty.
    pub unit: &'static str,
    /// Whether it is logarithmic.
    pub log: bool,
    /// If it is symmetric-log, the least size that it resolves. It turns logarithmic at the power of ten below that.
    pub knee: Option<f64>,
    /// Its ends.
    pub range: (f64, f64),
    /// What the user has made of it.
    pub view: View,
}

/// How an axis is shown.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct View {
    /// What was chosen.
    pub choice: AxisChoice,
    /// Another unit, with its size in the axis's own.
    unit: Option<(&'static str, f64)>,
    /// Where a logarithmic axis starts, if its own range reaches 0.
    floor: f64,
}

impl Axis {
    /// An evenly divided axis.
    pub fn linear(name: &'static str, unit: &'static str, range: (f64, f64)) -> Self {
        Self { name: name.into(), unit, log: false, knee: None, range, view: View::default() }
    }

    /// A logarithmic axis.
    pub fn log(name: &'static str, unit: &'static str, range: (f64, f64)) -> Self {
        Self { log: true, ..Self::linear(name, unit, range) }
    }

    /// An axis from 0 to 1.
    pub fn fraction(name: &'static str) -> Self {
        Self::linear(name, "", (0.0, 1.0))
    }

    /// A linear axis that holds the finite `values` with some room to spare.
    pub fn around(name: &'static str, unit: &'static str, values: impl IntoIterator<Item = f64>) -> Self {
        let (low, high) = span(values.into_iter().filter(|value| value.is_finite()));
        Self::linear(name, unit, (low - 0.08 * (high - low), high + 0.08 * (high - low)))
    }

    /// `count` + 1 values that are evenly spaced on it.
    pub fn grid(&self, count: u32) -> impl Iterator<Item = f64> + use<> {
        let ((low, high), log) = (self.range, self.log);
        let place =
            move |share: f64| if log { low * (high / low).powf(share) } else { low + share * (high - low) };
        (0..=count).map(move |index| place(f64::from(index) / f64::from(count)))
    }

    /// Takes what the user chose, for these `values`. Returns whether that changes it.
    pub(crate) fn follow(
        &mut self,
        choice: AxisChoice,
        units: &Units,
        values: impl Iterator<Item = f64>,
    ) -> bool {
        let unit =
            (self.unit == RATE && units.rate_name != RATE).then_some((units.rate_name, units.rate_size));
        let floor = if choice.spacing == Some(Spacing::Log) {
            0.8 * span(values.filter(|&value| value > 0.0)).0
        } else {
            0.0
        };
        let view = View { choice, unit, floor };
        std::mem::replace(&mut self.view, view) != view
    }

    /// Its spacing on show.
    pub fn spacing(&self) -> Spacing {
        self.view.choice.spacing.unwrap_or(self.own_spacing())
    }

    /// The one that the plot gives it.
    pub fn own_spacing(&self) -> Spacing {
        match (self.log, self.knee) {
            (true, _) => Spacing::Log,
            (false, Some(_)) => Spacing::Symmetric,
            (false, None) => Spacing::Linear,
        }
    }

    /// Whether that gives small values more room than large ones.
    pub fn is_stretched(&self) -> bool {
        self.own_spacing() != Spacing::Linear
    }

    /// Its ends on show. One that was not chosen makes way for one that was.
    pub fn ends(&self) -> (f64, f64) {
        let is_log = self.spacing() == Spacing::Log;
        let [low, high] = self.view.choice.ends.map(|end| end.filter(|&end| !is_log || end > 0.0));
        let (mut own_low, mut own_high) = self.range;
        if is_log && own_low <= 0.0 {
            own_high = high.or(Some(own_high).filter(|&high| high > 0.0)).unwrap_or(1.0);
            own_low = self.view.floor.max(1e-4 * own_high).min(0.5 * own_high);
        }
        match (low, high) {
            (Some(low), None) if low >= own_high => {
                (low, if is_log { 10.0 * low } else { low + (own_high - own_low) })
            }
            (None, Some(high)) if high <= own_low => {
                (if is_log { 0.1 * high } else { high - (own_high - own_low) }, high)
            }
            _ => (low.unwrap_or(own_low), high.unwrap_or(own_high)),
        }
    }

    /// The unit on show, and its size in the axis's own.
    pub fn shown_unit(&self) -> (&'static str, f64) {
        self.view.unit.unwrap_or((self.unit, 1.0))
    }

    /// "name = value unit".
    pub fn reading(&self, value: f64) -> String {
        let (unit, size) = self.shown_unit();
        format!("{} = {}", self.name.rsplit(", ").next().unwrap_or_default(), quantity(value / size, unit, 3))
    }

    /// Its plain name, with `unit`.
    pub(crate) fn heading(&self, unit: &str) -> String {
        let name = plain(&self.name).replace(',', "");
        if unit.is_empty() { name } else { format!("{name} ({unit})") }
    }
}
