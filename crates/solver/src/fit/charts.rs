//! Charts of the [`Cube`] in which the posterior's ridges are nearly straight.
//!
//! The data fix one number far better than any other: the lead of A over B, P/Q at f = ½. It is a small difference
//! of large terms, so in the parameters the posterior is a thin, curved sheet. The steps are a network of
//! conductances, and so the lead is a ratio of linear functions of any one kinetic length. Each chart puts the lead
//! in the place of one length, and takes the repulsion relative to Q and the offset relative to the repulsion, as
//! df/dt does. On the GaN data this makes a draw worth two hundred.
//!
//! If all six lengths are free and the data hold transitions, six more charts do the same with the [legs](super::legs) of the steps in their place.

use nalgebra::{DefaultAllocator, Dim};

use super::cube::{Cube, Side};
use super::legs::Legs;
use crate::law::Quadratic;
use crate::numerics::size::Allocates;
use crate::parameter::Values;
use crate::sampler::{Charts, MOST_CHARTS};

/// The lead can replace any of the six kinetic lengths.
pub(super) const MOST_REPLACEABLE: usize = 6;
/// The first chart in which the lead replaces a variable. Chart 0 is the cube, and chart 1 only rescales the repulsion and
/// the offset.
const FIRST_LEAD_CHART: usize = 2;
/// The first chart whose coordinates are the legs, with the lead in the place of one.
const FIRST_LEG_CHART: usize = FIRST_LEAD_CHART + MOST_REPLACEABLE;
/// The relative step of the forward difference that gives a chart's Jacobian.
const NUDGE: f64 = 1e-6;

impl Cube<'_> {
    /// The lead, and Q.
    fn balance(&self, values: &Values) -> (f64, f64) {
        let model = &self.problem.model;
        let law = Quadratic::new(model.theory, &model.base, values, self.width);
        (law.drive(0.5) / law.resistance(0.5), law.resistance(0.5))
    }

    fn lead_with(&self, mut values: Values, axis: usize, value: f64) -> f64 {
        values[self.sides[axis].parameter] = value;
        self.balance(&values).0
    }

    /// The offset, in lengths of its side, that goes with this repulsion.
    fn offset_unit(&self, offset: &Side, repulsion: f64) -> f64 {
        10.0 * repulsion / (crate::numerics::cube(self.width) * offset.length)
    }

    pub fn chart_count(&self) -> usize {
        if self.has_leg_charts { MOST_CHARTS } else { FIRST_LEAD_CHART + self.replaceable.len() }
    }

    /// See [`Target::chart`](crate::sampler::Target::chart).
    pub fn enter_charts<D: Dim>(&self, charted: &mut Charts<D>, wanted: &[bool; MOST_CHARTS])
    where
        DefaultAllocator: Allocates<D>,
    {
        if !wanted[1..].contains(&true) {
            return;
        }
        let [cube, others @ ..] = charted;
        let values = self.candidate(cube.coordinates.as_slice()).model.values;
        let (lead, resistance) = self.balance(&values);
        if let Some(axis) = self.repulsion {
            let shift = libm::log(resistance) / self.sides[axis].length;
            others.iter_mut().for_each(|chart| chart.coordinates[axis] -= shift);
            if let Some((offset, side)) = self.offset.map(|offset| (offset, &self.sides[offset])) {
                let stretch = 1.0 / self.offset_unit(side, values[self.sides[axis].parameter]);
                for chart in others.iter_mut() {
                    chart.coordinates[offset] = values[side.parameter] / side.length * stretch;
                    chart.stretch = stretch;
                }
            }
        }
        for (index, &axis) in (FIRST_LEAD_CHART..).zip(&self.replaceable).filter(|&(index, _)| wanted[index])
        {
            let (side, chart) = (&self.sides[axis], &mut charted[index]);
            let (value, is_length) = (values[side.parameter], side.variable.is_length());
            let unit = if is_length { value } else { self.width };
            let slope = (self.lead_with(values, axis, value + NUDGE * unit) - lead) / NUDGE;
            let slope = if is_length { slope } else { slope / unit };
            chart.coordinates[axis] = lead;
            chart.stretch = chart.stretch * slope.abs() * side.length;
        }
        if self.has_leg_charts && wanted[FIRST_LEG_CHART..].contains(&true) {
            self.enter_leg_charts(&values, charted, wanted);
        }
    }

    fn enter_leg_charts<D: Dim>(&self, values: &Values, charted: &mut Charts<D>, wanted: &[bool; MOST_CHARTS])
    where
        DefaultAllocator: Allocates<D>,
    {
        let sides: [&Side; MOST_REPLACEABLE] =
            core::array::from_fn(|index| &self.sides[self.replaceable[index]]);
        let legs = Legs::new(sides.map(|side| values[side.parameter] / self.width));
        let (logarithms, lead) = (legs.0.map(libm::log), legs.lead());
        let volume: f64 = sides.iter().map(|side| side.length).product();
        for leg in (0..MOST_REPLACEABLE).filter(|leg| wanted[FIRST_LEG_CHART + leg]) {
            let chart = &mut charted[FIRST_LEG_CHART + leg];
            for (&axis, logarithm) in self.replaceable.iter().zip(logarithms) {
                chart.coordinates[axis] = logarithm;
            }
            chart.coordinates[self.replaceable[leg]] = lead;
            chart.stretch *= volume * legs.lead_slope(leg, lead).abs();
        }
    }

    /// Turns the legs, with the lead in the place of `leg`, into the shares of the lengths. A negative leg makes at least
    /// one length negative, whose share is NaN.
    fn leave_leg_chart(&self, leg: usize, place: &mut [f64]) {
        let mut legs = Legs(core::array::from_fn(|index| libm::exp(place[self.replaceable[index]])));
        legs.solve_for(leg, place[self.replaceable[leg]]);
        for (&axis, length) in self.replaceable.iter().zip(legs.lengths()) {
            place[axis] = self.sides[axis].remembered_share(length * self.width);
        }
    }

    /// See [`Target::unchart`](crate::sampler::Target::unchart).
    pub fn leave_chart(&self, chart: usize, place: &mut [f64]) {
        if chart == 0 {
            return;
        }
        if let Some(leg) = chart.checked_sub(FIRST_LEG_CHART) {
            self.leave_leg_chart(leg, place);
        }
        let mut values = self.candidate(place).model.values;
        if let Some(&axis) = chart.checked_sub(FIRST_LEAD_CHART).and_then(|index| self.replaceable.get(index))
        {
            let (side, lead_at) = (&self.sides[axis], |value| self.lead_with(values, axis, value));
            let (short, middle) = (lead_at(0.0), lead_at(self.width));
            let mut value = self.width * (place[axis] - short) / (middle - short);
            if side.variable.is_length() {
                // Three values fix a ratio of linear functions.
                let long = lead_at(f64::INFINITY);
                value *= (long - middle) / (long - place[axis]);
            }
            values[side.parameter] = value;
            place[axis] = side.share(value);
        }
        if let Some(axis) = self.repulsion {
            place[axis] += libm::log(self.balance(&values).1) / self.sides[axis].length;
            if let Some((offset, side)) = self.offset.map(|offset| (offset, &self.sides[offset])) {
                let unit = self.offset_unit(side, self.sides[axis].value(place[axis]));
                place[offset] = place[offset] * unit - side.start / side.length;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::{DMatrix, DVector};

    use super::*;
    use crate::fit::likelihood::Likelihood;
    use crate::fit::{Data, GAN, Problem};
    use crate::sampler::{Charted, Target, charted};
    use crate::{Model, Surface, Theory};

    #[test]
    fn each_chart_is_undone_and_knows_how_it_enlarges_a_volume() {
        for theory in [Theory::Simplified, Theory::Mixed, Theory::Diffusion, Theory::Attachment] {
            let problem =
                Problem::new(Model::new(theory, Surface::GAN).unwrap(), Data::new(&GAN).unwrap()).unwrap();
            let cube = Cube::new(&problem, &problem.sampler(&[]).unwrap().ranges, Likelihood::Stated);
            let count = cube.dimensions();
            let charted = |place: &DVector<f64>| charted(&cube, place, &[true; MOST_CHARTS]);
            let place = DVector::from_fn(count, |axis, _| 0.62 - 0.04 * axis as f64);
            for (chart, Charted { coordinates, stretch }) in
                charted(&place).into_iter().enumerate().take(cube.charts())
            {
                let mut back = coordinates.clone();
                cube.unchart(chart, back.as_mut_slice());
                assert!(
                    back.iter().zip(&place).all(|(back, was)| (back - was).abs() < 1e-10),
                    "{theory:?} {chart}"
                );
                let slopes = DMatrix::from_fn(count, count, |row, column| {
                    let mut nudged = place.clone();
                    nudged[column] += 1e-7;
                    (charted(&nudged)[chart].coordinates[row] - coordinates[row]) / 1e-7
                });
                assert!((slopes.determinant().abs() / stretch - 1.0).abs() < 1e-4, "{theory:?} {chart}");
            }
        }
    }
}
