//! A model at one terrace width: its rate law at any G, and how that law depends on nine coefficients.

use crate::law::{Coefficients, Exact, Network, Quadratic, RateLaw};
use crate::parameter::Values;
use crate::{Growth, Model};

pub(super) trait Family {
    type Law: RateLaw;

    /// For the model with `values` in place of its own.
    fn new(model: &Model, values: &Values, width: f64) -> Self;

    fn law(&self, model: &Model, growth: f64) -> Self::Law;

    fn coefficients(&self) -> Coefficients;

    /// The derivatives of the rate at `f` with respect to those, and dt/df.
    fn gradient(law: &Self::Law, f: f64) -> (Coefficients, f64);
}

impl Family for Quadratic {
    type Law = Self;

    #[inline(always)]
    fn new(model: &Model, values: &Values, width: f64) -> Self {
        Self::new(model.theory, &model.base, values, width)
    }

    fn law(&self, _: &Model, growth: f64) -> Self {
        self.at(growth)
    }

    fn coefficients(&self) -> Coefficients {
        self.coefficients()
    }

    #[inline(always)]
    fn gradient(law: &Self, f: f64) -> (Coefficients, f64) {
        law.gradient(f)
    }
}

impl Family for Network {
    type Law = Exact;

    fn new(model: &Model, values: &Values, width: f64) -> Self {
        Self::new(&model.base, values, width)
    }

    fn law(&self, model: &Model, growth: f64) -> Exact {
        Exact::new(*self, &model.base, Growth::Rate(growth))
    }

    fn coefficients(&self) -> Coefficients {
        let (g, m) = (self.conductances(), self.potential);
        [g[0], g[1], g[2], g[3], g[4], g[5], m.strength, m.balance, m.offset].into()
    }

    fn gradient(law: &Exact, f: f64) -> (Coefficients, f64) {
        law.gradient(f)
    }
}
