//! A model at one terrace width: its rate law at any G, and how that law depends on the parameters.

use arrayvec::ArrayVec;

use super::{Matrix, Vector};
use crate::law::{Exact, Network, Quadratic, RateLaw, Terraces};
use crate::parameter::Values;
use crate::{Growth, Model};

/// Half the distance between the two parameter sets of a central difference, in a fit's coordinates.
pub(super) const NUDGE: f64 = 1e-5;

/// For each free coordinate, the parameters a [`NUDGE`] above and below.
pub(super) type Nudges = ArrayVec<[Values; 2], 9>;

pub(super) trait Family {
    type Law: RateLaw;

    fn new(model: &Model, width: f64, nudges: &[[Values; 2]]) -> Self;

    fn law(&self, growth: f64) -> Self::Law;

    /// The derivatives of the rate at `f`, with respect to whatever is cheapest.
    fn gradient(&self, law: &Self::Law, f: f64) -> Vector;

    /// Turns a linear combination of such gradients into derivatives with respect to the coordinates.
    fn chain(&self, gradient: Vector) -> Vector;
}

/// Differentiates analytically with respect to the nine coefficients of the law. Only the short map from
/// parameters to coefficients is differenced, once for all rows.
pub(super) struct QuadraticFamily {
    law: Quadratic,
    chain: Option<Matrix>,
}

impl Family for QuadraticFamily {
    type Law = Quadratic;

    fn new(model: &Model, width: f64, nudges: &[[Values; 2]]) -> Self {
        let coefficients = |values| Quadratic::new(model.theory, &model.base, values, width).coefficients();
        let chain = (!nudges.is_empty()).then(|| {
            let mut chain = Matrix::zeros();
            for (axis, [above, below]) in nudges.iter().enumerate() {
                chain.set_column(axis, &((coefficients(above) - coefficients(below)) * (0.5 / NUDGE)));
            }
            chain.transpose()
        });
        Self { law: model.quadratic(width), chain }
    }

    fn law(&self, growth: f64) -> Quadratic {
        self.law.at(growth)
    }

    fn gradient(&self, law: &Quadratic, f: f64) -> Vector {
        law.gradient(f)
    }

    fn chain(&self, gradient: Vector) -> Vector {
        self.chain.as_ref().map_or(gradient, |chain| chain * gradient)
    }
}

/// Differences the rate itself. The terraces do not depend on the fitted parameters, so they are shared.
pub(super) struct ExactFamily {
    model: Model,
    network: Network,
    nudged: ArrayVec<[Network; 2], 9>,
}

impl Family for ExactFamily {
    type Law = Exact;

    fn new(model: &Model, width: f64, nudges: &[[Values; 2]]) -> Self {
        let network = |values: &Values| Network::new(&model.base, values, width);
        let nudged = nudges.iter().map(|pair| pair.each_ref().map(network)).collect();
        Self { model: *model, network: network(&model.values), nudged }
    }

    fn law(&self, growth: f64) -> Exact {
        Exact::new(self.network, &self.model.base, Growth::Rate(growth))
    }

    fn gradient(&self, law: &Exact, f: f64) -> Vector {
        let terraces: Terraces = law.terraces(f);
        let mut gradient = Vector::zeros();
        for (slope, [above, below]) in gradient.iter_mut().zip(&self.nudged) {
            *slope =
                (law.rate_with(above, &terraces, f) - law.rate_with(below, &terraces, f)) * (0.5 / NUDGE);
        }
        gradient
    }

    fn chain(&self, gradient: Vector) -> Vector {
        gradient
    }
}
