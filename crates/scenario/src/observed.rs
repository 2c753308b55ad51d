//! What a row measures, as an enum that can be matched exhaustively.

use bcf_solver::fit::Observable;

use crate::table::Kind;

/// The solver's [`Observable`], whose variants have the same meaning here.
///
/// That enum is `non_exhaustive`, so a match on it needs a wildcard, which would swallow a new kind of row. Code
/// outside the solver matches on this one instead, and without a wildcard: a new variant then fails to compile
/// wherever it has to be handled.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub enum Observed {
    Steady {
        growth: f64,
    },
    Time {
        from: f64,
        to: f64,
        level: f64,
    },
    Trace {
        from: f64,
        to: f64,
        time: f64,
    },
    Film {
        growth: f64,
        grown: f64,
        anneal: f64,
    },
    Logged {
        time: f64,
        growth: f64,
    },
    /// A kind that the solver has and this crate does not. [`crate::table::DataSet::new`] refuses such a row.
    Unknown,
}

impl From<Observable> for Observed {
    fn from(observable: Observable) -> Self {
        match observable {
            Observable::Steady { growth } => Self::Steady { growth },
            Observable::Time { from, to, level } => Self::Time { from, to, level },
            Observable::Trace { from, to, time } => Self::Trace { from, to, time },
            Observable::Film { growth, grown, anneal } => Self::Film { growth, grown, anneal },
            Observable::Logged { time, growth } => Self::Logged { time, growth },
            _ => Self::Unknown,
        }
    }
}

impl Observed {
    /// The kind of table that holds such a row.
    pub fn kind(self) -> Option<Kind> {
        match self {
            Self::Steady { .. } | Self::Film { .. } => Some(Kind::Steady),
            Self::Logged { .. } => Some(Kind::Log),
            Self::Time { .. } => Some(Kind::Times),
            Self::Trace { .. } => Some(Kind::Traces),
            Self::Unknown => None,
        }
    }
}
