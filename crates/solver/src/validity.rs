//! Whether the approximations hold (the paper's supplement), and which kinetic regime a surface is in.

use alloc::vec::Vec;

use arrayvec::ArrayVec;

use crate::error::{Result, finite, inside_unit};
use crate::law::off_the_walls;
use crate::numerics::{between, larger, smaller, sqrt};
use crate::surface::{Potential, Star, bounded};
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
            check.ratio = if ratio.is_nan() { f64::INFINITY } else { larger(check.ratio, ratio.abs()) };
        }
    };

    let (from, to) = (inside_unit("f", fractions.0)?, inside_unit("f", fractions.1)?);
    let simplified =
        Model { values: crate::parameter::Values::of(&surface), base: surface, theory: Theory::Simplified };
    let fastest = rates.iter().fold(0.0, |most: f64, rate| larger(most, rate.abs()));
    // The growth rate that diffusion over w sustains at a supersaturation of 1.
    let unit =
        surface.diffusion_speed() * surface.equilibrium_density / (surface.width * surface.site_density);
    let (a, b) = (terms.a, terms.b);
    let kink = 0.5 * larger(a.kink, b.kink) / unit;
    let at_rest = simplified.quadratic(surface.width);
    let (repulsion, passage) = (surface.potential(), surface.width / surface.diffusion_speed());
    let (dilution, mut places) = (surface.equilibrium_density / surface.site_density, [0.0; STEPS + 1]);
    places.iter_mut().enumerate().for_each(|(index, f)| *f = between(from, to, index, STEPS));
    let (low, high) =
        rates.iter().fold((f64::MAX, f64::MIN), |span, &rate| (smaller(span.0, rate), larger(span.1, rate)));
    // The largest size of each of some terms, and their sum, which shows a NaN.
    let (mut worst, mut sums) = ([0.0; 6], [0.0; 6]);
    let mut keep = |index: usize, term: f64| {
        (worst[index], sums[index]) = (larger(worst[index], term.abs()), sums[index] + term.abs());
    };
    for f in places {
        let trapped = |one: f64, other: f64, width: f64| width * one * other / (one + other + width);
        let stay = larger(trapped(a.above, b.below, f), trapped(b.above, a.below, 1.0 - f));
        let resistance = at_rest.resistance(f);
        let (driven, restored) = (at_rest.drive(f) / resistance, -at_rest.restoring.at(f) / resistance);
        keep(0, repulsion.at(f));
        keep(1, larger(stay, 0.25 * resistance));
        keep(2, low * driven + restored);
        keep(2, high * driven + restored);
        for (half, (h0, h1)) in [0.5 * f, 0.5 * (1.0 - f)].into_iter().zip(terms.edge_slopes(&repulsion, f)) {
            // ∂ρ/∂t = (fᵢ/2)(H₀ + H₁ρ₀G) df/dt (Eqs. S6-S12), collected by powers of G.
            let (h0, h1) = (half * h0 * dilution, half * h1 * passage);
            keep(3, h0 * restored);
            keep(4, h0 * driven + h1 * restored);
            keep(5, h1 * driven);
        }
        if Limit.binds(model.theory) {
            note(Limit, terms.neglected(model.theory, &surface, f));
        }
    }
    let [potential, stay, change, constant, linear, quadratic] =
        core::array::from_fn(|index| if sums[index].is_nan() { f64::NAN } else { worst[index] });
    note(Potential, potential);
    // No point of a terrace is further than this resistance from a kink.
    let drain = 1.0
        + larger(smaller(a.above + a.kink, b.below + b.kink), smaller(b.above + b.kink, a.below + a.kink));
    for &rate in rates {
        let growth = Growth::Rate(finite("G", rate)?);
        let leak = passage / growth.lifetime(&surface);
        note(DiffusionLength, sqrt(leak));
        note(KineticLengths, leak * larger(a.below * b.above, b.below * a.above));
        note(GrowthRate, rate * kink);
        note(Attachment, leak * stay);
        note(GrowthRateChange, change * kink);
        note(QuasiSteadyConstant, if fastest > 0.0 { constant / fastest } else { 0.0 });
        note(QuasiSteadyLinear, linear);
        note(QuasiSteadyQuadratic, quadratic * rate);
        let most_coverage = dilution * libm::exp(potential) + larger(0.0, rate) * drain * passage;
        if is_screening && most_coverage < 0.1 * HOLDS_BELOW {
            note(Coverage, most_coverage);
            continue;
        }
        let flow = model.flow(growth)?;
        for (f, terrace) in places.into_iter().flat_map(|f| [(f, Terrace::Alpha), (f, Terrace::Beta)]) {
            let densest = flow.adatoms(f, terrace, &[0.0, 0.5, 1.0]).map_or(f64::INFINITY, |points| {
                points.iter().fold(0.0, |most: f64, point| most.max(point.excess_density))
            });
            note(Coverage, (surface.equilibrium_density + densest) / surface.site_density);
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

    /// H₀/ρeq and H₁D/w² of α and of β (Eqs. S9-S11): the derivatives in f of the two parts of the bracket in
    /// Eqs. 51-52.
    #[inline(always)]
    fn edge_slopes(&self, potential: &Potential, f: f64) -> [(f64, f64); 2] {
        let Self { a, b } = self;
        let (edges, tilts) = ([a.above + b.below, b.above + a.below], [a.above - b.below, b.above - a.below]);
        let r = [1.0 / (edges[0] + f), 1.0 / (edges[1] + 1.0 - f)];
        let s = [0.5 * r[0] * f * tilts[0], 0.5 * r[1] * (1.0 - f) * tilts[1]];
        let s_slopes = [0.5 * r[0] * r[0] * edges[0] * tilts[0], -0.5 * r[1] * r[1] * edges[1] * tilts[1]];
        let (r0, s0) = (a.kink + b.kink, 0.5 * (a.kink - b.kink));
        let inverse = 1.0 / (1.0 + r0 * (r[0] + r[1]));
        let of = |this: usize, sign: f64| {
            let (share, other) = (sign * r[this] * inverse, r[1 - this]);
            let slope = -r[this] * inverse * (r[this] + r0 * other * (r[this] + other)) * inverse;
            (
                2.0 * (slope * potential.at(f) + share * potential.slope(f)),
                slope * (s0 + r0 * (s[1] - s[0])) + share * r0 * (s_slopes[1] - s_slopes[0]) + s_slopes[this],
            )
        };
        [of(0, 1.0), of(1, -1.0)]
    }
}
