//! The numbers that say how a steady state or a film was made, and how each is shown.

use std::ops::{Index, IndexMut};

use bcf_scenario::checks::span;
use bcf_scenario::number::{quantity, rate_text, rounded};
use bcf_scenario::table::{DataSet, Row, celsius_text};
use bcf_scenario::units::{ANGLE, Cell, LENGTH, RATE, TIME};
use bcf_scenario::{Key, Observed};
use bcf_solver::fit::Observable;

use super::context::Context;
use crate::figure::Axis;

const ZERO_CELSIUS: f64 = 273.15;

/// Values that span this ratio get a logarithmic axis.
const LOG_RATIO: f64 = 9.5;
/// The same for a symmetric-log one, where some are 0 or negative.
const SYMMETRIC_RATIO: f64 = 30.0;

/// How the growth of a film is measured.
#[derive(Clone, Copy, PartialEq)]
pub enum Amount {
    /// In s.
    Time,
    /// In m, with the height of a monolayer.
    Thickness(f64),
}

impl Amount {
    /// The one that more films have in common, or else the one that the tables were given in.
    pub fn of(data: &DataSet, cell: Cell) -> Self {
        let (mut times, mut layers) = (Vec::new(), Vec::new());
        for row in data.rows() {
            if let Observed::Film { growth, grown, .. } = Observed::from(row.measured.observable)
                && grown.is_finite()
            {
                times.push(grown);
                layers.push(growth.abs() * grown);
            }
        }
        let [times, layers] = [times, layers].map(|mut values| {
            values.sort_by(f64::total_cmp);
            values.dedup_by(|one, other| is_near(*one, *other, 1e-3));
            values.len()
        });
        let was_thickness = data.tables().iter().any(|table| table.converted.is_some_and(|how| how.grown));
        match layers < times || (layers == times && was_thickness) {
            true => Self::Thickness(0.5 * cell.height),
            false => Self::Time,
        }
    }
}

/// Whether two values differ by no more than this share of the smaller.
pub fn is_near(one: f64, other: f64, share: f64) -> bool {
    one == other || (one - other).abs() <= share * one.abs().min(other.abs())
}

/// One of the numbers of a [`Setting`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Quantity {
    Rate,
    /// An [`Amount`], which is infinite for a steady state.
    Grown,
    Anneal,
    Width,
    Temperature,
}

/// A value for each [`Quantity`], in SI units.
#[derive(Clone, Copy, Default)]
pub struct Setting([f64; Quantity::ALL.len()]);

impl Index<Quantity> for Setting {
    type Output = f64;

    fn index(&self, quantity: Quantity) -> &f64 {
        &self.0[quantity as usize]
    }
}

impl IndexMut<Quantity> for Setting {
    fn index_mut(&mut self, quantity: Quantity) -> &mut f64 {
        &mut self.0[quantity as usize]
    }
}

impl Setting {
    /// As a row states it.
    pub fn of(context: &Context, row: &Row) -> Self {
        let (growth, time, anneal) = match Observed::from(row.measured.observable) {
            Observed::Steady { growth } => (growth, f64::INFINITY, 0.0),
            Observed::Film { growth, grown, anneal } => (growth, grown, anneal),
            Observed::Time { .. } | Observed::Trace { .. } | Observed::Logged { .. } | Observed::Unknown => {
                (f64::NAN, f64::NAN, f64::NAN)
            }
        };
        let grown = match context.amount {
            Amount::Thickness(layer) if time.is_finite() => growth.abs() * time * layer,
            _ => time,
        };
        let own_temperature = context.scene.state.stored(Key::Temperature);
        let temperature = row.circumstances.environment.temperature.unwrap_or(own_temperature);
        Self([growth, grown, anneal, context.width(row), temperature])
    }

    /// What is measured at this setting, if the true growth rate is `growth`. The growth time follows from the stated one.
    pub fn observable(&self, amount: Amount, growth: f64) -> Observable {
        let (stated, anneal) = (self[Quantity::Rate].abs(), self[Quantity::Anneal]);
        let grown = match amount {
            Amount::Thickness(_) if stated == 0.0 => f64::INFINITY,
            Amount::Thickness(layer) => self[Quantity::Grown] / (layer * stated),
            Amount::Time => self[Quantity::Grown],
        };
        match grown.is_infinite() && anneal == 0.0 {
            true => Observable::Steady { growth },
            false => Observable::Film { growth, grown, anneal },
        }
    }
}

impl Quantity {
    pub const ALL: [Self; 5] = [Self::Rate, Self::Grown, Self::Anneal, Self::Width, Self::Temperature];

    /// Its part in the id of a plot.
    pub fn key(self) -> &'static str {
        ["rate", "grown", "anneal", "width", "temperature"][self as usize]
    }

    /// The title of its axis, and the unit of that.
    fn heading(self, context: &Context) -> (&'static str, &'static str) {
        match self {
            Self::Rate => ("growth rate, G", RATE),
            Self::Grown if context.amount == Amount::Time => ("growth time", TIME),
            Self::Grown => ("thickness", LENGTH),
            Self::Anneal => ("anneal time", TIME),
            Self::Width if context.scene.units.by_miscut => ("miscut", ANGLE),
            Self::Width => ("terrace pair width, w", LENGTH),
            Self::Temperature => ("temperature, T", "°C"),
        }
    }

    /// Its name in a sentence.
    pub fn name(self, context: &Context) -> &'static str {
        self.heading(context).0.split(',').next().unwrap_or_default()
    }

    /// Where a value lies on its axis.
    pub fn shown(self, context: &Context, value: f64) -> f64 {
        let units = &context.scene.units;
        match self {
            Self::Width if units.by_miscut => units.cell.miscut(value),
            Self::Temperature => rounded(value - ZERO_CELSIUS, 12),
            _ => value,
        }
    }

    /// The inverse of [`Self::shown`], kept to values that have a meaning.
    pub fn stored(self, context: &Context, shown: f64) -> f64 {
        let units = &context.scene.units;
        match self {
            Self::Rate => shown,
            Self::Grown | Self::Anneal => shown.max(0.0),
            Self::Width if units.by_miscut => units.cell.width(shown.clamp(1e-4, 90.0)),
            Self::Width => shown.max(units.cell.height),
            Self::Temperature => (shown + ZERO_CELSIUS).max(1.0),
        }
    }

    /// An axis that holds these values, which are as it shows them.
    pub fn axis(self, context: &Context, values: &[f64]) -> Axis {
        let ((name, unit), (low, high)) = (self.heading(context), span(values.iter().copied()));
        let (least, most) = span(values.iter().map(|value| value.abs()).filter(|&size| size > 0.0));
        if self == Self::Temperature {
            let margin = (0.1 * (high - low)).max(1.0);
            return Axis::linear(name, unit, (low - margin, high + margin));
        }
        if low > 0.0 && high >= LOG_RATIO * low {
            let margin = (high / low).powf(0.1).min(2.0);
            return Axis::log(name, unit, (low / margin, high * margin));
        }
        if most >= SYMMETRIC_RATIO * least {
            let range = ((1.6 * low).min(-0.15 * least), (1.6 * high).max(0.15 * least));
            return Axis { knee: Some(least), ..Axis::linear(name, unit, range) };
        }
        if self == Self::Width {
            let margin = (0.12 * (high - low)).max(0.03 * high);
            return Axis::linear(name, unit, ((low - margin).max(0.7 * low), high + margin));
        }
        if least > most {
            let range = if self == Self::Rate { context.scene.state.growth_range() } else { (0.0, 1.0) };
            return Axis::linear(name, unit, range);
        }
        let size = high.max(0.0) - low.min(0.0);
        let start = if low > 0.0 { 0.0 } else { low - 0.08 * size };
        Axis::linear(name, unit, (start, high.max(0.0) + 0.08 * size))
    }

    /// A value, or a range of them, for a legend. It is empty where there is nothing to say.
    pub fn label(self, context: &Context, (low, high): (f64, f64)) -> String {
        let units = &context.scene.units;
        let range = |text: &dyn Fn(f64) -> String| {
            let (from, to) = (text(low), text(high));
            // The unit is written once, if it is the same.
            match (from.rsplit_once(' '), to.rsplit_once(' ')) {
                _ if from == to => from,
                (Some(start), Some(end)) if start.1 == end.1 => format!("{} to {to}", start.0),
                _ => format!("{from} to {to}"),
            }
        };
        let seconds =
            |time| format!("{} s", if time < 1e6 { rounded(time, 3).to_string() } else { rate_text(time) });
        match self {
            Self::Rate => format!("G = {}", range(&|rate| units.rate(rate))),
            Self::Grown if low.is_infinite() => String::new(),
            Self::Grown if context.amount == Amount::Time => format!("grown for {}", range(&seconds)),
            Self::Grown => format!("{} thick", range(&|thickness| quantity(thickness, LENGTH, 3))),
            Self::Anneal if high == 0.0 => String::new(),
            Self::Anneal => format!("annealed for {}", range(&seconds)),
            Self::Width if units.wafer(low) == units.wafer(high) => units.wafer(low),
            Self::Width if units.by_miscut => {
                let [from, to] = [high, low].map(|width| rate_text(units.cell.miscut(width)));
                format!("miscut {from} to {to}{ANGLE}")
            }
            Self::Width => format!("w = {}", range(&|width| quantity(width, LENGTH, 3))),
            Self::Temperature => range(&celsius_text),
        }
    }
}
