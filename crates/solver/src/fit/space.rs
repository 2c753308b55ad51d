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
    share: Option<usize>,
    model: Model,
    bounds: Bounds,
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
            let (mut low, mut high, mut value) =
                (bounds.low[parameter], bounds.high[parameter], model.values[parameter]);
            if let Scale::Share = scale {
                space.share = Some(axis);
                let (middle, half) = space.room(&model.values);
                (low, high, value) =
                    (-1.0, 1.0, if half > 0.0 { ((value - middle) / half).clamp(-1.0, 1.0) } else { 0.0 });
            }
            [space.low[axis], space.high[axis], space.origin[axis]] =
                [low, high, value].map(|x| scale.coordinate(x));
            space.axes.push((parameter, scale));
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

    fn tie(&self, share: f64, values: &mut Values) {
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

    /// The parameters a small `step` along one axis from `values`, which are at `x`.
    #[inline]
    pub fn nudged(&self, x: &Vector, values: &Values, axis: usize, step: f64) -> Values {
        let ((parameter, scale), mut values) = (self.axes[axis], *values);
        values[parameter] += match scale {
            Scale::Log => values[parameter] * step * (1.0 + 0.5 * step),
            _ => scale.value(step),
        };
        if let Some(share) = self.share {
            self.tie(x[share] + if share == axis { step } else { 0.0 }, &mut values);
        }
        values
    }
}
