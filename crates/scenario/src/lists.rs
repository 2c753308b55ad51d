//! Settings that are lists, and their text: items are joined by `,` and the parts of an item by `:`.

use bcf_solver::train::{MOST_TYPES, StepType};
use bcf_solver::{Model, Parameter, Segment, Step, Theory};

use crate::keys::RATE;
use crate::options::{self, MODELS};
use crate::presets::{self, Preset};
use crate::{Key, Result, State, number, quoted, refuse};

/// Parses up to `most` items.
pub fn parse<T>(text: &str, most: usize, item: impl Fn(&str) -> Result<T>) -> Result<Vec<T>> {
    let items = || text.split(',').map(str::trim).filter(|item| !item.is_empty());
    if items().count() > most {
        refuse!("at most {most} items are allowed");
    }
    items().map(item).collect()
}

pub(crate) fn join<T>(items: &[T], text: impl Fn(&T) -> String) -> String {
    items.iter().map(text).collect::<Vec<_>>().join(",")
}

pub(crate) fn numbers_text(values: &[f64]) -> String {
    values.iter().map(|&value| number::exact(value)).collect::<Vec<_>>().join(":")
}

pub(crate) fn numbers(text: &str) -> Result<Vec<f64>> {
    text.split(':').map(number::parse).collect()
}

/// `duration:G`, or `duration:G:G` for a ramp.
pub(crate) fn segment(text: &str) -> Result<Segment> {
    let (duration, from, to) = match numbers(text)?[..] {
        [duration, rate] => (duration, rate, rate),
        [duration, from, to] => (duration, from, to),
        _ => refuse!("{} should be duration:G, or duration:G:G for a ramp", quoted(text)),
    };
    if !(1e-9..=1e15).contains(&duration) {
        refuse!("a duration must be from 1e-9 to 1e15 s, not {}", number::exact(duration));
    }
    if let Some(&rate) = [from, to].iter().find(|rate| !(RATE.0..=RATE.1).contains(*rate)) {
        Key::Growth.check(rate).map_err(|error| error.at("G"))?;
    }
    Ok(Segment { duration, from, to })
}

pub(crate) fn segment_text(&Segment { duration, from, to }: &Segment) -> String {
    numbers_text(&[duration, from, to][..if from == to { 2 } else { 3 }])
}

/// The five numbers of a step type: the name of each, and a key that has its range.
pub const STEP_PARTS: [(&str, Key); 5] = [
    ("κ₊", Key::ABelow),
    ("κ₋", Key::AAbove),
    ("κ₀", Key::AAcross),
    ("offset", Key::Offset),
    ("ℓ", Key::RepulsionLength),
];

/// Those numbers.
pub fn step_numbers(&StepType { step, offset, repulsion }: &StepType) -> [f64; 5] {
    [step.from_below, step.from_above, step.across, offset, repulsion]
}

/// A step type from the text of its five numbers.
pub fn step_type(parts: &[&str]) -> Result<StepType> {
    if parts.len() != STEP_PARTS.len() {
        refuse!("{} should be κ₊:κ₋:κ₀:offset:ℓ", quoted(&parts.join(":")));
    }
    let read = |(text, (name, key)): (&&str, (&str, Key))| {
        number::parse(text).and_then(|value| key.check(value)).map_err(|error| error.at(name))
    };
    let values = parts.iter().zip(STEP_PARTS).map(read).collect::<Result<Vec<_>>>()?;
    let step = Step { from_below: values[0], from_above: values[1], across: values[2] };
    Ok(StepType { step, offset: values[3], repulsion: values[4] })
}

/// Step types going downhill, each `κ₊:κ₋:κ₀:offset:ℓ`.
pub(crate) fn unit(text: &str) -> Result<Vec<StepType>> {
    let steps = parse(text, MOST_TYPES, |step| Ok(step.to_owned()))?;
    let read = |(step, place): (&String, u32)| {
        step_type(&step.split(':').collect::<Vec<_>>()).map_err(|error| error.at(&format!("step {place}")))
    };
    steps.iter().zip(1..).map(read).collect()
}

/// Another parameter set, drawn beside the current one.
#[derive(Clone, Debug, PartialEq)]
pub enum Overlay {
    /// A preset.
    Preset(&'static Preset),
    /// A model and values for its own parameters, on the current surface.
    Fit {
        /// The model.
        theory: Theory,
        /// In the order of its parameters.
        values: Vec<f64>,
    },
}

impl Overlay {
    /// The parameters of a model.
    pub fn of(model: &Model) -> Self {
        Self::Fit {
            theory: model.theory(),
            values: model.theory().parameters().iter().map(|&parameter| model.value(parameter)).collect(),
        }
    }

    /// Its model, at the terrace width of `state`.
    pub fn model(&self, state: &State) -> Result<Model> {
        match self {
            Self::Preset(preset) => Ok(State::new(preset).model()?.with_width(state.surface().width)?),
            Self::Fit { theory, values } => with_values(state.model_to_fill(*theory)?, values),
        }
    }

    /// A preset's name, or `model:value:value…`.
    pub fn parse(text: &str) -> Result<Self> {
        let Some((name, values)) = text.split_once(':') else {
            let preset = presets::named(text)?;
            if !preset.unit.is_empty() {
                refuse!("{} is a train with a unit of its own, and an overlay has to be a pair", preset.name);
            }
            return Ok(Self::Preset(preset));
        };
        let (theory, values) = (options::theory(name)?, numbers(values)?);
        if values.len() != theory.parameters().len() {
            refuse!("the {name} model has {} parameters, not {}", theory.parameters().len(), values.len());
        }
        for (&parameter, &value) in theory.parameters().iter().zip(&values) {
            Key::of(parameter).check(value).map_err(|error| error.at(parameter.key()))?;
        }
        Ok(Self::Fit { theory, values })
    }

    /// The inverse of [`Self::parse`].
    pub fn text(&self) -> String {
        match self {
            Self::Preset(preset) => preset.name.into(),
            Self::Fit { theory, values } => {
                format!("{}:{}", options::theory_name(*theory), numbers_text(values))
            }
        }
    }
}

/// `model` with `values` for its own parameters.
pub fn with_values(model: Model, values: &[f64]) -> Result<Model> {
    let mut pairs = model.theory().parameters().iter().zip(values);
    Ok(pairs.try_fold(model, |model, (&parameter, &value)| model.with(parameter, value))?)
}

/// What a fit may do with one parameter, in place of what its form says.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Constraint {
    /// The parameter.
    pub parameter: Parameter,
    /// The least value, or −∞.
    pub low: f64,
    /// The greatest value, or ∞. Equal bounds fix the parameter.
    pub high: f64,
}

impl Constraint {
    /// Checks the name and the order of the bounds.
    pub fn new(name: &str, low: f64, high: f64) -> Result<Self> {
        let mut parameters = MODELS.iter().flat_map(|model| model.0.parameters());
        let Some(&parameter) = parameters.find(|parameter| parameter.key() == name) else {
            refuse!("{} is not a parameter that can be fitted", quoted(name));
        };
        if low > high {
            refuse!(
                "{name}: the lower bound {} is above the upper bound {}",
                number::exact(low),
                number::exact(high)
            );
        }
        if low == high {
            Key::of(parameter).check(low).map_err(|error| error.at(name))?;
        }
        Ok(Self { parameter, low, high })
    }

    /// `key:value` to fix, or `key:low:high`, where an empty bound is none.
    pub(crate) fn parse(text: &str) -> Result<Self> {
        let bound = |text: &str, open: f64| if text.is_empty() { Ok(open) } else { number::parse(text) };
        match text.split(':').collect::<Vec<_>>()[..] {
            [name, value] => number::parse(value).and_then(|value| Self::new(name, value, value)),
            [name, low, high] => Self::new(name, bound(low, f64::NEG_INFINITY)?, bound(high, f64::INFINITY)?),
            _ => refuse!("{} should be key:value or key:low:high", quoted(text)),
        }
    }

    /// The same as the range of a prior, which has some width, and is positive where it is logarithmic.
    pub fn as_range(self) -> Result<Self> {
        let name = self.parameter.key();
        if self.low == self.high {
            refuse!("{name}: the two ends of a prior have to differ");
        }
        if self.parameter.is_logarithmic()
            && [self.low, self.high].iter().any(|end| (f64::MIN..=0.0).contains(end))
        {
            refuse!("{name}: this prior is uniform in the logarithm, so its ends have to be above 0");
        }
        Ok(self)
    }

    pub(crate) fn parse_range(text: &str) -> Result<Self> {
        Self::parse(text)?.as_range()
    }

    pub(crate) fn text(&self) -> String {
        let bounds = [self.low, self.high];
        format!(
            "{}:{}",
            self.parameter.key(),
            numbers_text(&bounds[..if self.low == self.high { 1 } else { 2 }])
        )
    }
}
