//! The coordinates of a fit: a box in which a step of 1 is a sizeable change of any parameter.

use arrayvec::ArrayVec;

use super::Vector;
use super::problem::Bounds;
use crate::Model;
use crate::numerics::cube;
use crate::parameter::Parameter::{self, *};
use crate::parameter::Values;

#[derive(Clone, Copy, Debug)]
pub(super) enum Scale {
    Log,
    /// The value is the coordinate times this.
    Linear(f64),
    /// D W₀ from −1 to 1 across the interval that |D W₀| ≤ w R₀ and its own bounds leave it. This turns
    /// the only coupled bound into a side of the box.
    Share,
}

impl Scale {
    /// The scale of a parameter taken alone, near the given model.
    pub fn of(model: &Model, parameter: Parameter) -> Self {
        let (values, width) = (&model.values, model.base.width);
        match parameter {
            _ if parameter.is_logarithmic() => Self::Log,
            Offset | AttachmentOffset => {
                let repulsion = values[model.theory.repulsion_and_offset().0] / cube(width);
                let unit = repulsion.max(0.1 * values[parameter].abs());
                Self::Linear(if unit > 0.0 { unit } else { 1.0 })
            }
            DiffusionW0 => Self::Linear(width * values[KinkResistance].clamp(1e-8, 1.0)),
            DiffusionW1 => Self::Linear(0.1 * width),
            _ => Self::Linear(0.1),
        }
    }

    pub fn coordinate(self, value: f64) -> f64 {
        match self {
            Self::Log => libm::log(value),
            Self::Linear(unit) => value / unit,
            Self::Share => value,
        }
    }

    pub fn value(self, coordinate: f64) -> f64 {
        match self {
            Self::Log => libm::exp(coordinate),
            Self::Linear(unit) => coordinate * unit,
            Self::Share => coordinate,
        }
    }
}

#[derive(Clone)]
pub(super) struct Space {
    pub axes: ArrayVec<(Parameter, Scale), 9>,
    pub low: Vector,
    pub high: Vector,
    /// The model that it was built around, moved into the box.
    pub origin: Vector,
    /// The axis that is a [`Scale::Share`].
    pub share: Option<usize>,
    model: Model,
    pub bounds: Bounds,
}

impl Space {
    /// With `coupled`, D W₀ is a [`Scale::Share`].
    pub fn around(model: &Model, bounds: &Bounds, coupled: bool) -> Self {
        let (mut model, bounds) = (*model, bounds.coupled(model));
        let parameters = model.theory.parameters();
        for &parameter in parameters {
            model.values[parameter] =
                model.values[parameter].clamp(bounds.low[parameter], bounds.high[parameter]);
        }
        let zero = Vector::zeros();
        let mut space =
            Self { axes: ArrayVec::new(), low: zero, high: zero, origin: zero, share: None, model, bounds };
        for (axis, &parameter) in
            parameters.iter().filter(|&&parameter| bounds.is_free(parameter)).enumerate()
        {
            let scale =
                if coupled && parameter == DiffusionW0 { Scale::Share } else { Scale::of(&model, parameter) };
            space.axes.push((parameter, scale));
            [space.low[axis], space.high[axis]] = match scale {
                Scale::Share => [-1.0, 1.0],
                _ => [bounds.low[parameter], bounds.high[parameter]].map(|end| scale.coordinate(end)),
            };
            space.origin[axis] = space.coordinate(&model.values, axis);
            space.share = space.share.or(matches!(scale, Scale::Share).then_some(axis));
        }
        space
    }

    /// The middle and half the width of the interval open to D W₀.
    fn room(&self, values: &Values) -> (f64, f64) {
        let most = self.model.base.width * values[KinkResistance];
        let [low, high] =
            [-most, most].map(|x| x.clamp(self.bounds.low[DiffusionW0], self.bounds.high[DiffusionW0]));
        (0.5 * (low + high), 0.5 * (high - low))
    }

    /// Puts D W₀ at this `share` of its interval.
    pub fn tie(&self, share: f64, values: &mut Values) {
        let (middle, half) = self.room(values);
        values[DiffusionW0] = middle + half * share;
    }

    pub fn model(&self, x: &Vector) -> Model {
        let mut model = self.model;
        for (&(parameter, scale), &coordinate) in self.axes.iter().zip(x) {
            model.values[parameter] =
                scale.value(coordinate).clamp(self.bounds.low[parameter], self.bounds.high[parameter]);
        }
        self.share.inspect(|&axis| self.tie(x[axis], &mut model.values));
        model
    }

    /// The coordinate of `values` on one axis.
    pub fn coordinate(&self, values: &Values, axis: usize) -> f64 {
        let (parameter, scale) = self.axes[axis];
        let Scale::Share = scale else { return scale.coordinate(values[parameter]) };
        let (middle, half) = self.room(values);
        if half > 0.0 { ((values[parameter] - middle) / half).clamp(-1.0, 1.0) } else { 0.0 }
    }

    /// The parameters a small `step` along one axis from `from`.
    #[inline]
    pub fn nudged(&self, from: &Values, axis: usize, step: f64) -> Values {
        let ((parameter, scale), mut values) = (self.axes[axis], *from);
        values[parameter] += match scale {
            Scale::Log => values[parameter] * step * (1.0 + 0.5 * step),
            _ => scale.value(step),
        };
        if let Some(share) = self.share {
            self.tie(self.coordinate(from, share) + if share == axis { step } else { 0.0 }, &mut values);
        }
        values
    }
}
