//! Where local searches start.

use rand_xoshiro::rand_core::SeedableRng;

use super::bounds::Bounds;
use super::candidate::{Candidate, Role, Variable};
use super::data::Scales;
use super::descent::{Effort, descend};
use super::minimum::Found;
use super::space::{Scale, Space};
use super::{Data, Problem};
use crate::numerics::{Random, cube, uniform};
use crate::parameter::Parameter::{self, *};
use crate::{Model, Theory};

/// A start is the best of this many random draws. A draw costs a hundredth of a descent, and half of all
/// draws have the wrong step ahead.
const DRAWS: usize = 12;
/// The simplified solution is thirty times cheaper than the exact one, and leads near wherever it is valid. One start in
/// this many goes without it as a guide, for data on which it is not.
const UNGUIDED: u64 = 4;
/// The exact search starts with the guide's lengths within this factor of w.
const GUIDED_LENGTHS: f64 = 1e3;
/// The largest ratio that long lengths keep when they are pulled back.
const KEPT_RATIO: f64 = 30.0;

impl Problem {
    /// A local search from a random start.
    pub(super) fn random_descent(&self, bounds: &Bounds, data: &Data, seed: u64) -> Option<Found> {
        let mut random = Random::seed_from_u64(seed);
        let is_guided = self.model.theory == Theory::Exact && !seed.is_multiple_of(UNGUIDED);
        let (mut start, mut least) = (None, f64::INFINITY);
        for _ in 0..DRAWS {
            let mut candidate = self.draw(bounds, data, &mut random);
            if is_guided {
                candidate.model.theory = Theory::Simplified;
            }
            if let Some(chi2) = data.chi2_below(&candidate, least, None) {
                (start, least) = (Some(candidate), chi2);
            }
        }
        let mut start = start?;
        if is_guided {
            // The guide's own assumptions are not those of the fit.
            let mut relaxed = bounds.clone();
            relaxed.constraints.is_valid_only = false;
            start =
                self.pulled_back(&descend(&start, &relaxed, data, Effort::SURVEY)?.candidate, GUIDED_LENGTHS);
            start.model.theory = Theory::Exact;
        }
        descend(&start, bounds, data, Effort::SURVEY)
    }

    /// Random values. They know the scales of the data (w and the range of G) and nothing else.
    pub(super) fn draw(&self, bounds: &Bounds, data: &Data, random: &mut Random) -> Candidate {
        let (mut candidate, scales) = (self.uniform(self.model), data.scales(&self.model.base));
        for variable in self.variables() {
            let (from, to) = match (variable, variable.role()) {
                // Half of the values under other conditions start as the shared one.
                (Variable::Term { .. }, Role::Parameter(parameter)) if uniform(random) < 0.5 => {
                    (candidate.model.values[parameter], candidate.model.values[parameter])
                }
                (_, Role::Parameter(parameter)) => usual_span(parameter, &candidate.model, &scales),
                (_, Role::Factor) => (0.5, 2.0),
                // Any other energy would take the parameter out of its usual span, if the reference temperature is far off.
                (_, Role::Energy) => (0.0, 0.0),
            };
            let (scale, share, (low, high)) = (Scale::plain(variable), uniform(random), bounds.of(variable));
            candidate[variable] = if bounds.is_free(variable) {
                // The usual span, slid and then cut to fit within the bounds.
                let [from, to, low, high] = [from, to, low, high].map(|value| scale.coordinate(value));
                let span = (to - from).min(high - low);
                scale.value(from.min(high - span).max(low) + share * span)
            } else {
                low
            };
        }
        Space::around(&candidate, bounds, true).origin()
    }

    /// `candidate` with every kinetic length within `factor` of w, where χ² depends on it again. Long ones keep their
    /// ratios as far as that allows.
    pub(super) fn pulled_back(&self, candidate: &Candidate, factor: f64) -> Candidate {
        let lengths = self.variables().filter(|variable| variable.is_length());
        let width = candidate.model.base.width;
        let (short, long) = (width / factor, width * factor);
        let shortest_long = lengths
            .clone()
            .map(|variable| candidate[variable])
            .filter(|&length| length > long)
            .fold(f64::MAX, f64::min);
        let mut pulled = candidate.clone();
        for variable in lengths {
            let length = candidate[variable];
            pulled[variable] = if length > long {
                long * (length / shortest_long).min(KEPT_RATIO)
            } else {
                length.max(short)
            };
        }
        pulled
    }
}

/// The values from which a parameter is drawn, given those that were drawn before it in `model`.
fn usual_span(parameter: Parameter, model: &Model, scales: &Scales) -> (f64, f64) {
    let decades = |unit: f64, from: f64, to: f64| (unit * libm::exp10(from), unit * libm::exp10(to));
    let either_side = |most: f64| (-most, most);
    match parameter {
        Repulsion => decades(scales.repulsion, -4.0, -0.5),
        AttachmentRepulsion => decades(scales.repulsion / scales.width, -4.0, -0.5),
        Offset | AttachmentOffset => {
            either_side(2.0 * model.values[model.theory.repulsion_and_offset().0] / cube(scales.width))
        }
        Balance => (0.2, 0.8),
        KinkResistance => decades(1.0, -2.5, 0.5),
        DiffusionW0 => either_side(model.base.width * model.values[KinkResistance]),
        DiffusionW1 => either_side(0.5 * scales.width),
        AttachmentW0 | AttachmentW1 => either_side(0.3),
        LengthABelow | LengthAAbove | LengthAAcross | LengthBBelow | LengthBAbove | LengthBAcross => {
            decades(scales.width, -2.0, 2.0)
        }
    }
}
