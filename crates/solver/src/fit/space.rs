//! The coordinates of a fit: a box in which a step of 1 is a sizeable change of any free variable.

use alloc::vec::Vec;

use super::bounds::Bounds;
use super::candidate::{Candidate, Role, Variable};
use crate::numerics::cube;
use crate::parameter::Parameter::*;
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
    /// The scale of a variable taken alone, near the given candidate.
    pub fn of(candidate: &Candidate, variable: Variable) -> Self {
        let model = &candidate.model;
        let (values, width) = (&model.values, model.base.width);
        let Role::Parameter(parameter) = variable.role() else { return Self::plain(variable) };
        match parameter {
            parameter if parameter.is_logarithmic() => Self::Log,
            Offset | AttachmentOffset => {
                let repulsion = values[model.theory.repulsion_and_offset().0] / cube(width);
                let unit = repulsion.max(0.1 * candidate[variable].abs());
                Self::Linear(if unit > 0.0 { unit } else { 1.0 })
            }
            DiffusionW0 => Self::Linear(width * values[KinkResistance].clamp(1e-8, 1.0)),
            DiffusionW1 => Self::Linear(0.1 * width),
            _ => Self::Linear(0.1),
        }
    }

    /// The scale in which a prior or a random start is uniform.
    pub fn plain(variable: Variable) -> Self {
        if variable.is_logarithmic() { Self::Log } else { Self::Linear(1.0) }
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

    /// The change of `value` for a small `step` of its coordinate.
    #[inline(always)]
    fn change(self, value: f64, step: f64) -> f64 {
        match self {
            Self::Log => value * step * (1.0 + 0.5 * step),
            Self::Linear(_) | Self::Share => self.value(step),
        }
    }
}

/// The coordinate of one free variable.
#[derive(Clone, Copy, Debug)]
pub(super) struct Axis {
    pub variable: Variable,
    pub scale: Scale,
    pub low: f64,
    pub high: f64,
    /// Where the candidate lies that the space was built around.
    pub origin: f64,
}

#[derive(Clone)]
pub(super) struct Space {
    pub axes: Vec<Axis>,
    /// The axis that is a [`Scale::Share`].
    pub share: Option<usize>,
    pub bounds: Bounds,
    /// The candidate that it was built around, moved into the box.
    centre: Candidate,
}

impl Space {
    /// With `coupled`, D W₀ is a [`Scale::Share`].
    pub fn around(candidate: &Candidate, bounds: &Bounds, coupled: bool) -> Self {
        let (mut centre, bounds) = (candidate.clone(), bounds.coupled(&candidate.model));
        let variables = candidate.variables();
        for variable in variables.clone() {
            centre[variable] = bounds.clamp(variable, centre[variable]);
        }
        let mut space =
            Self { axes: Vec::with_capacity(variables.size_hint().0), share: None, centre, bounds };
        for variable in variables {
            if !space.bounds.is_free(variable) {
                continue;
            }
            let (scale, low, high) = if coupled && variable == DiffusionW0.into() {
                space.share = Some(space.axes.len());
                (Scale::Share, -1.0, 1.0)
            } else {
                let (scale, (low, high)) = (Scale::of(&space.centre, variable), space.bounds.of(variable));
                (scale, scale.coordinate(low), scale.coordinate(high))
            };
            let origin = space.coordinate(&space.centre, variable, scale);
            space.axes.push(Axis { variable, scale, low, high, origin });
        }
        space
    }

    /// The middle and half the width of the interval open to D W₀.
    fn room(&self, values: &Values) -> (f64, f64) {
        let most = self.centre.model.base.width * values[KinkResistance];
        let [low, high] = [-most, most].map(|end| self.bounds.clamp(DiffusionW0, end));
        (0.5 * (low + high), 0.5 * (high - low))
    }

    /// Where D W₀ lies in its interval, from −1 to 1.
    pub fn share_of(&self, values: &Values) -> f64 {
        let (middle, half) = self.room(values);
        if half > 0.0 { ((values[DiffusionW0] - middle) / half).clamp(-1.0, 1.0) } else { 0.0 }
    }

    /// Puts D W₀ at this `share` of its interval.
    pub fn set_share(&self, share: f64, values: &mut Values) {
        let (middle, half) = self.room(values);
        values[DiffusionW0] = middle + half * share;
    }

    /// The candidate whose coordinate on each axis is `coordinate(axis)`.
    pub fn candidate(&self, coordinate: impl Fn(usize) -> f64) -> Candidate {
        let mut candidate = self.centre.clone();
        for (index, axis) in self.axes.iter().enumerate() {
            candidate[axis.variable] = self.bounds.clamp(axis.variable, axis.scale.value(coordinate(index)));
        }
        if let Some(index) = self.share {
            self.set_share(coordinate(index), &mut candidate.model.values);
        }
        candidate
    }

    pub fn origin(&self) -> Candidate {
        self.candidate(|index| self.axes[index].origin)
    }

    pub fn coordinate(&self, candidate: &Candidate, variable: Variable, scale: Scale) -> f64 {
        match scale {
            Scale::Share => self.share_of(&candidate.model.values),
            Scale::Log | Scale::Linear(_) => scale.coordinate(candidate[variable]),
        }
    }

    /// The candidate a small `step` along one axis.
    pub fn nudged(&self, from: &Candidate, index: usize, step: f64) -> Candidate {
        let (Axis { variable, scale, .. }, mut to) = (self.axes[index], from.clone());
        to[variable] += scale.change(from[variable], step);
        self.carry_share(&from.model.values, index, step, &mut to.model.values);
        to
    }

    /// The same for the shared parameters alone.
    #[inline]
    pub fn nudged_values(&self, from: &Values, index: usize, step: f64) -> Values {
        let (Axis { variable, scale, .. }, mut to) = (self.axes[index], *from);
        if let Variable::Shared(parameter) = variable {
            to[parameter] += scale.change(from[parameter], step);
        }
        self.carry_share(from, index, step, &mut to);
        to
    }

    /// After a nudge, D W₀ keeps its share of its interval, unless the nudge was along that axis.
    #[inline]
    fn carry_share(&self, from: &Values, index: usize, step: f64, to: &mut Values) {
        if let Some(share) = self.share {
            self.set_share(self.share_of(from) + if share == index { step } else { 0.0 }, to);
        }
    }
}
