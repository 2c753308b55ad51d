//! The validity criteria and the kinetic regime, in words.

use bcf_solver::fit::Measurement;
use bcf_solver::validity::{self, Check, Criterion, Regime, Verdict};
use bcf_solver::{Model, Theory};

use crate::{Observed, Result};

/// How a criterion is presented.
pub struct Wording {
    /// Its name in reports.
    pub key: &'static str,
    /// The ratio that should be small, with subscript markup.
    pub symbol: &'static str,
    /// What is assumed.
    pub claim: &'static str,
}

/// The wording of a criterion.
pub fn wording(criterion: Criterion) -> Wording {
    let (key, symbol, claim) = match criterion {
        Criterion::Coverage => ("coverage", "ρ/ρ_{0}", "adatoms are dilute"),
        Criterion::QuasiSteadyConstant => ("h0", "|h_{0}/ρ_{0}G|", "adatoms keep up with the repulsion"),
        Criterion::QuasiSteadyLinear => ("h1", "|h_{1}|", "adatoms keep up with the steps"),
        Criterion::QuasiSteadyQuadratic => ("h2", "|h_{2}ρ_{0}G|", "adatoms keep up at this growth rate"),
        Criterion::DiffusionLength => {
            ("diffusion_length", "w/√(Dτ)", "adatoms cross a terrace before they evaporate")
        }
        Criterion::Attachment => {
            ("attachment", "evaporating/attaching", "adatoms attach before they evaporate")
        }
        Criterion::KineticLengths => ("pq", "1/p̃q̃", "the same, in the paper's form"),
        Criterion::Potential => ("M", "|M|", "the chemical potential is small"),
        Criterion::GrowthRate => ("G_max", "|G|/G_{max}", "kinks keep up with growth"),
        Criterion::GrowthRateChange => ("dG_max", "|G − G^{ss}|/ΔG_{max}", "kinks keep up with the change"),
        _ => ("limit", "dropped/kept", "the terms that this limit drops are small"),
    };
    Wording { key, symbol, claim }
}

/// A verdict as one word.
pub fn verdict_word(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Holds => "holds",
        Verdict::Marginal => "marginal",
        Verdict::Fails => "fails",
    }
}

/// The check that `theory` meets least well, unless they all hold.
pub fn worst(checks: &[Check], theory: Theory) -> Option<Check> {
    let doubtful =
        checks.iter().filter(|check| check.criterion.binds(theory) && check.verdict() != Verdict::Holds);
    doubtful.max_by(|a, b| a.ratio.total_cmp(&b.ratio)).copied()
}

/// The checks for the given growth rates, and for f over the span of `fractions`.
pub fn over(model: &Model, rates: &[f64], fractions: impl IntoIterator<Item = f64>) -> Result<Vec<Check>> {
    let (low, high) = span(fractions.into_iter().map(|f| f.clamp(1e-6, 1.0 - 1e-6)));
    Ok(validity::checks(model, rates, (low, high))?)
}

/// The least and the greatest value; (∞, −∞) if there are none.
pub fn span(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    values
        .into_iter()
        .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| (low.min(value), high.max(value)))
}

/// G before and after the change that a row measures. A steady state has the same twice.
pub(crate) fn growth_rates(row: &Measurement) -> Option<[f64; 2]> {
    match Observed::from(row.observable) {
        Observed::Steady { growth } | Observed::Film { growth, .. } | Observed::Logged { growth, .. } => {
            Some([growth; 2])
        }
        Observed::Time { from, to, .. } | Observed::Trace { from, to, .. } => Some([from, to]),
        Observed::Unknown => None,
    }
}

/// The span of the growth rates of some rows, with 0.
pub fn growth_span(rows: &[Measurement]) -> (f64, f64) {
    span(rows.iter().filter_map(growth_rates).flatten().chain([0.0]))
}

/// The kinetic regime at terrace fraction `f`.
pub fn regime(model: &Model, f: f64) -> String {
    let word = |regime| match regime {
        Regime::Diffusion => "diffusion-limited",
        Regime::Attachment => "attachment-limited",
        Regime::Intermediate => "between the limits",
    };
    match validity::regime(&model.surface(), f) {
        [alpha, beta] if alpha == beta => format!("Both terraces are {}", word(alpha)),
        [alpha, beta] => format!("Mixed kinetics: α is {}, β is {}", word(alpha), word(beta)),
    }
}
