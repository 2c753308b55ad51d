//! The numbers that a posterior is summarised for.

use bcf_solver::fit::study::Candidate;
use bcf_solver::{Model, Theory};

use crate::job::Job;
use crate::wording::is_logarithmic;

pub(super) enum Quantity {
    /// A parameter or a term, by its number.
    Variable {
        index: usize,
        key: String,
        is_logarithmic: bool,
    },
    Derived(&'static Derived),
}

/// The coordinate in which an interval's width, and so its error, is measured.
#[derive(Clone, Copy)]
enum Scale {
    Linear,
    Log,
    /// Logarithmic on both sides of 0, down to [`KNEE`].
    Signed,
}

const KNEE: f64 = 1e-8;

/// A number that people quote, and that follows from the parameters.
pub(super) struct Derived {
    pub key: &'static str,
    pub symbol: &'static str,
    pub unit: &'static str,
    pub label: &'static str,
    scale: Scale,
    /// Whether a theory fixes it.
    is_known: fn(Theory) -> bool,
    of: fn(&Model) -> Option<f64>,
}

const fn has_all_steps(theory: Theory) -> bool {
    matches!(theory, Theory::Exact | Theory::Simplified)
}

#[rustfmt::skip]
pub(super) static DERIVED: [Derived; 6] = [
    Derived {
        key: "ell", symbol: "ℓ", unit: "m", label: "repulsion length", scale: Scale::Log,
        is_known: |theory| theory != Theory::Attachment, of: |model| Some(model.surface().repulsion.length),
    },
    Derived {
        key: "Theta_A", symbol: "Θ_{A}", unit: "", label: "incorporation at A", scale: Scale::Log,
        is_known: has_all_steps, of: |model| Some(model.surface().a.incorporation_probability()),
    },
    Derived {
        key: "Theta_B", symbol: "Θ_{B}", unit: "", label: "incorporation at B", scale: Scale::Log,
        is_known: has_all_steps, of: |model| Some(model.surface().b.incorporation_probability()),
    },
    Derived {
        key: "f_star", symbol: "f*", unit: "", label: "fraction at rest", scale: Scale::Linear,
        is_known: |_| true, of: |model| Some(model.equilibrium()?.fraction),
    },
    Derived {
        key: "G_star", symbol: "G*", unit: "ML/s", label: "rate that moves f", scale: Scale::Signed,
        is_known: |_| true, of: |model| Some(model.equilibrium()?.growth_rate),
    },
    Derived {
        key: "t_star", symbol: "t*", unit: "s", label: "relaxation time", scale: Scale::Log,
        is_known: |_| true, of: |model| Some(model.equilibrium()?.time),
    },
];

impl Quantity {
    /// The free parameters, then what follows from them.
    pub fn all(job: &Job) -> impl Iterator<Item = Self> {
        let derived = DERIVED.iter().filter(|derived| (derived.is_known)(job.problem.model().theory()));
        job.free()
            .into_iter()
            .map(|(index, key)| Self::Variable { index, is_logarithmic: is_logarithmic(&key), key })
            .chain(derived.map(Self::Derived))
    }

    pub fn key(&self) -> &str {
        match self {
            Self::Variable { key, .. } => key,
            Self::Derived(derived) => derived.key,
        }
    }

    fn scale(&self) -> Scale {
        match self {
            Self::Variable { is_logarithmic: true, .. } => Scale::Log,
            Self::Variable { .. } => Scale::Linear,
            Self::Derived(derived) => derived.scale,
        }
    }

    pub fn coordinate(&self, value: f64) -> f64 {
        match self.scale() {
            Scale::Linear => value,
            Scale::Log => libm::log(value),
            Scale::Signed => libm::asinh(value / KNEE),
        }
    }

    pub fn value(&self, coordinate: f64) -> f64 {
        match self.scale() {
            Scale::Linear => coordinate,
            Scale::Log => libm::exp(coordinate),
            Scale::Signed => KNEE * libm::sinh(coordinate),
        }
    }

    /// The coordinate at a candidate, if that is finite.
    pub fn at(&self, candidate: &Candidate) -> Option<f64> {
        let (model, parameters) = (&candidate.model, candidate.model.theory().parameters());
        let value = match *self {
            Self::Variable { index, .. } => match parameters.get(index) {
                Some(&parameter) => model.value(parameter),
                None => candidate.terms().get(index - parameters.len())?.1,
            },
            Self::Derived(derived) => (derived.of)(model)?,
        };
        Some(self.coordinate(value)).filter(|coordinate| coordinate.is_finite())
    }
}
