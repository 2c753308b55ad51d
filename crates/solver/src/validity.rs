//! Whether the approximations hold (the paper's supplement), and which kinetic regime a surface is in.

use alloc::vec::Vec;

use arrayvec::ArrayVec;

use crate::error::{Result, finite, inside_unit};
use crate::law::{RateLaw, off_the_walls};
use crate::numerics::{between, sqrt};
use crate::surface::{Star, bounded};
use crate::{Growth, Model, Surface, Terrace, Theory};

/// One approximation. Each is stated as a ratio that has to be much less than 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Criterion {
    /// ρ/ρ₀: advection can be neglected (Eq. S2).
    Coverage,
    /// |h₀/ρ₀| over the largest |G| (Eq. S13): the constant term of ∂ρ/∂t.
    QuasiSteadyConstant,
    /// |h₁| (Eq. S14).
    QuasiSteadyLinear,
    /// |ρ₀ h₂ G| (Eq. S15).
    QuasiSteadyQuadratic,
    /// w/√(Dτ): evaporation is uniform.
    DiffusionLength,
    /// Evaporation over attachment as a way off a terrace, or from step to step: the weight of the terms
    /// that the paper drops by assuming p̃q̃ ≫ 1.
    Attachment,
    /// 1/(p̃q̃) itself, the larger of the two pairs (Eqs. 47-48). It binds no theory, because it also fails
    /// for a terrace that is blocked on one side and drains well on the other, where nothing is lost.
    KineticLengths,
    /// |M|: the chemical potential can be linearised.
    Potential,
    /// |G|/G_max (Eq. S19).
    GrowthRate,
    /// |G − Gss|/ΔG_max (Eq. S20, without its misprinted factor ρ₀/ρeq).
    GrowthRateChange,
    /// The largest term that the chosen limit drops, over the term that it keeps (Appendix B).
    Limit,
}

/// How well a [`Criterion`] is met.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    /// The ratio is below 0.1.
    Holds,
    /// It is below 0.5.
    Marginal,
    /// It is larger.
    Fails,
}

/// A criterion at its worst over the conditions that were checked.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Check {
    /// What is assumed.
    pub criterion: Criterion,
    /// The ratio that should be small.
    pub ratio: f64,
}

pub(crate) const HOLDS_BELOW: f64 = 0.1;

/// In the order of their numbers.
pub(crate) const CRITERIA: [Criterion; 11] = {
    use Criterion::*;
    [
        Coverage,
        QuasiSteadyConstant,
        QuasiSteadyLinear,
        QuasiSteadyQuadratic,
        DiffusionLength,
        Attachment,
        KineticLengths,
        Potential,
        GrowthRate,
        GrowthRateChange,
        Limit,
    ]
};

/// In that order too. Only a limit has the last.
pub(crate) type Checks = ArrayVec<Check, { CRITERIA.len() }>;

impl Check {
    /// The ratio in words.
    pub fn verdict(&self) -> Verdict {
        match self.ratio {
            ..HOLDS_BELOW => Verdict::Holds,
            ..0.5 => Verdict::Marginal,
            _ => Verdict::Fails,
        }
    }
}

impl Criterion {
    /// Whether `theory` relies on it.
    pub fn binds(self, theory: Theory) -> bool {
        match self {
            Self::Coverage
            | Self::QuasiSteadyConstant
            | Self::QuasiSteadyLinear
            | Self::QuasiSteadyQuadratic => true,
            Self::KineticLengths => false,
            Self::Limit => !matches!(theory, Theory::Exact | Theory::Simplified),
            _ => theory != Theory::Exact,
        }
    }
}

/// What limits the passage of adatoms from step to step over a terrace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Regime {
    /// Crossing the terrace: its edges resist less than a tenth as much.
    Diffusion,
    /// Getting on and off it: its edges resist over ten times as much.
    Attachment,
    /// Both matter.
    Intermediate,
}

/// The regime of the α and of the β terrace at terrace fraction `f` (the terms of Eqs. 53-54).
pub fn regime(surface: &Surface, f: f64) -> [Regime; 2] {
    Terms::new(surface).edge_ratios(off_the_walls(f)).map(|ratio| match ratio {
        ..0.1 => Regime::Diffusion,
        ..10.0 => Regime::Intermediate,
        _ => Regime::Attachment,
    })
}

/// Every criterion that concerns the model or the simplified one, at its worst for the growth rates in
/// `rates` and for f between the two `fractions`.
pub fn checks(model: &Model, rates: &[f64], fractions: (f64, f64)) -> Result<Vec<Check>> {
    Ok(survey(model, rates, fractions, false)?.to_vec())
}

/// The same. With `is_screening`, a coverage that holds by far is given as an upper bound, which saves nine
/// tenths of the time.
pub(crate) fn survey(
    model: &Model,
    rates: &[f64],
    fractions: (f64, f64),
    is_screening: bool,
) -> Result<Checks> {
    use Criterion::*;
    const STEPS: usize = 8;
    let surface = model.surface();
    let terms = Terms::new(&surface);
    let concerned = CRITERIA.into_iter().filter(|&criterion| criterion != Limit || Limit.binds(model.theory));
    let mut checks: Checks = concerned.map(|criterion| Check { criterion, ratio: 0.0 }).collect();
    let mut note = |criterion: Criterion, ratio: f64| {
        if let Some(check) = checks.get_mut(criterion as usize) {
            check.ratio = if ratio.is_nan() { f64::INFINITY } else { check.ratio.max(ratio.abs()) };
        }
    };

    let (from, to) = (inside_unit("f", fractions.0)?, inside_unit("f", fractions.1)?);
    let simplified =
        Model { values: crate::parameter::Values::of(&surface), base: surface, theory: Theory::Simplified };
    let fastest = rates.iter().fold(0.0, |most: f64, rate| most.max(rate.abs()));
    // The growth rate that diffusion over w sustains at a supersaturation of 1.
    let unit =
        surface.diffusion_speed() * surface.equilibrium_density / (surface.width * surface.site_density);
    let (a, b) = (terms.a, terms.b);
    let at_rest = simplified.quadratic(surface.width);
    let places: [_; STEPS + 1] = core::array::from_fn(|index| {
        let f = between(from, to, index, STEPS);
        note(Limit, terms.neglected(model.theory, &surface, f));
        (f, surface.chemical_potential(f), terms.edge_slopes(&surface, f))
    });
    let potential = places.iter().fold(0.0, |most: f64, place| most.max(place.1.abs()));
    note(Potential, potential);
    // No point of a terrace is further than this resistance from a kink.
    let drain = 1.0 + (a.above + a.kink).min(b.below + b.kink).max((b.above + b.kink).min(a.below + a.kink));
    for &rate in rates {
        let growth = Growth::Rate(finite("G", rate)?);
        let (law, flow) = (at_rest.at(rate), model.flow(growth)?);
        let leak = surface.width / (surface.diffusion_speed() * growth.lifetime(&surface));
        note(DiffusionLength, sqrt(leak));
        note(KineticLengths, leak * (a.below * b.above).max(b.below * a.above));
        note(GrowthRate, 0.5 * rate / unit * a.kink.max(b.kink));
        let most_coverage = surface.equilibrium_density * libm::exp(potential) / surface.site_density
            + rate.max(0.0) * drain * surface.width / surface.diffusion_speed();
        let is_dilute = is_screening && most_coverage < 0.1 * HOLDS_BELOW;
        for (f, _, slopes) in places {
            let trapped = |one: f64, other: f64, width: f64| width * one * other / (one + other + width);
            let stay = trapped(a.above, b.below, f).max(trapped(b.above, a.below, 1.0 - f));
            note(Attachment, leak * stay.max(0.25 * law.resistance(f)));
            note(GrowthRateChange, 0.5 * law.rate(f) / unit * a.kink.max(b.kink));
            let (driven, restored) = (law.drive(f) / law.resistance(f), at_rest.rate(f));
            for (terrace, (h0, h1)) in [Terrace::Alpha, Terrace::Beta].into_iter().zip(slopes) {
                let coverage = || {
                    let densest =
                        flow.adatoms(f, terrace, &[0.0, 0.5, 1.0]).map_or(f64::INFINITY, |points| {
                            points.iter().fold(0.0, |most: f64, point| most.max(point.excess_density))
                        });
                    (surface.equilibrium_density + densest) / surface.site_density
                };
                note(Coverage, if is_dilute { most_coverage } else { coverage() });
                // ∂ρ/∂t = (fᵢ/2)(H₀ + H₁ρ₀G) df/dt (Eqs. S6-S12), collected by powers of G.
                let half = 0.5 * if terrace == Terrace::Alpha { f } else { 1.0 - f };
                note(QuasiSteadyConstant, if fastest > 0.0 { half * h0 * restored / fastest } else { 0.0 });
                note(QuasiSteadyLinear, half * (h0 * driven + h1 * restored));
                note(QuasiSteadyQuadratic, half * h1 * driven * rate);
            }
        }
    }
    Ok(checks)
}

/// The steps in units of w/D.
struct Terms {
    a: Star,
    b: Star,
}

impl Terms {
    fn new(surface: &Surface) -> Self {
        let speed = surface.diffusion_speed();
        Self { a: surface.a.star(speed), b: surface.b.star(speed) }
    }

    /// For α and β: the resistance of its two edges over that of the terrace itself.
    fn edge_ratios(&self, f: f64) -> [f64; 2] {
        [(self.a.above + self.b.below) / f, (self.b.above + self.a.below) / (1.0 - f)]
    }

    fn neglected(&self, theory: Theory, surface: &Surface, f: f64) -> f64 {
        let [alpha, beta] = self.edge_ratios(f);
        match theory {
            Theory::Diffusion => alpha.max(beta),
            Theory::Attachment => 1.0 / alpha.min(beta),
            Theory::Mixed => {
                let (a, b, speed) = (surface.a, surface.b, surface.diffusion_speed());
                let series = 1.0 / bounded(b.from_below) + 1.0 / bounded(b.across);
                let resistance = series + (1.0 - f) / speed;
                let leaks = (a.from_above + a.across) * resistance.max(f / speed);
                leaks.max(b.from_above * series).max(1.0 / (bounded(a.from_below) * resistance))
            }
            _ => 0.0,
        }
    }

    /// H₀/ρ₀ and H₁ of α and of β (Eqs. S9-S11): the derivatives in f of the two parts of the bracket in
    /// Eqs. 51-52.
    fn edge_slopes(&self, surface: &Surface, f: f64) -> [(f64, f64); 2] {
        let Self { a, b } = self;
        let brackets = |f: f64| {
            let r = [1.0 / (a.above + b.below + f), 1.0 / (b.above + a.below + 1.0 - f)];
            let s = [0.5 * r[0] * f * (a.above - b.below), 0.5 * r[1] * (1.0 - f) * (b.above - a.below)];
            let (r0, s0, potential) =
                (a.kink + b.kink, 0.5 * (a.kink - b.kink), surface.chemical_potential(f));
            [(0, 1.0), (1, -1.0)].map(|(this, sign): (usize, f64)| {
                let share = sign * r[this] / (1.0 + r0 * (r[0] + r[1]));
                (2.0 * share * potential, share * (s0 + r0 * (s[1] - s[0])) + s[this])
            })
        };
        let step = (1e-4 * f.min(1.0 - f)).max(f * f64::EPSILON);
        let (low, high) = (off_the_walls(f - step), off_the_walls(f + step));
        let (below, above) = (brackets(low), brackets(high));
        [0, 1].map(|this| {
            let (below, above) = (below[this], above[this]);
            (
                (above.0 - below.0) / (high - low) * surface.equilibrium_density / surface.site_density,
                (above.1 - below.1) / (high - low) * surface.width / surface.diffusion_speed(),
            )
        })
    }
}
