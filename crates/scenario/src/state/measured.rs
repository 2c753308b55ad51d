//! How the width and the growth rates on show relate to those at which the data were measured.

use super::State;
use crate::checks::{growth_rates, span};
use crate::{Choice, Key, Result};

/// The middle one of some values, or the lower of the two in the middle.
fn middle(mut values: Vec<f64>) -> Option<f64> {
    values.sort_unstable_by(f64::total_cmp);
    values.dedup();
    values.get(values.len().checked_sub(1)? / 2).copied()
}

impl State {
    /// The width of the rows that have none of their own. In the Fit view it is w. The other views may look at any w, and
    /// the data stay where they were measured.
    pub fn measured_width(&self) -> f64 {
        let width = self.stored(Key::Width);
        match self.choice(Choice::View) {
            "fit" => width,
            _ if self.data.is_of_gan() => bcf_solver::Surface::GAN.width,
            _ => self.given(Key::DataWidth).unwrap_or(width),
        }
    }

    /// Whether the model on show is of the wafer that was measured, so that it can be scored against the data.
    pub fn is_at_measured_width(&self) -> bool {
        // A miscut that is typed to two or three digits gives a width that is off by this much.
        const ROUNDING: f64 = 1e-3;
        self.data.used().iter().all(|row| row.width.is_some())
            || (self.stored(Key::Width) / self.measured_width() - 1.0).abs() < ROUNDING
    }

    /// Notes that the sample has this `width`, since w now looks at another wafer.
    pub fn leave_sample(&mut self, width: f64) -> Result<()> {
        let own = self.given(Key::DataWidth).unwrap_or(width);
        let is_away = self.choice(Choice::View) != "fit" && own != self.stored(Key::Width);
        self.set_number(Key::DataWidth, is_away.then_some(own))
    }

    /// In the Fit view, w is the sample's again.
    pub(super) fn return_to_sample(&mut self) -> Result<()> {
        if let Some(width) = self.given(Key::DataWidth).filter(|_| self.choice(Choice::View) == "fit") {
            self.set_number(Key::Width, Some(width))?;
            self.set_number(Key::DataWidth, None)?;
        }
        Ok(())
    }

    /// Moves w to a measured width, if every row has its own and w is GaN's or lies outside them. No fit depends on it then.
    pub fn frame_width(&mut self) -> Result<()> {
        let Some(widths) = self.data.used().iter().map(|row| row.width).collect::<Option<Vec<_>>>() else {
            return Ok(());
        };
        let ((narrow, wide), width) = (span(widths.iter().copied()), self.stored(Key::Width));
        let is_astray = self.is_borrowed(Key::Width) || !(narrow..=wide).contains(&width);
        match middle(widths.clone()) {
            Some(measured) if is_astray && !widths.contains(&width) => {
                self.set_number(Key::Width, Some(measured))
            }
            _ => Ok(()),
        }
    }

    /// Moves T to a measured temperature, if every row has its own and T is GaN's or lies outside them.
    pub fn frame_temperature(&mut self) -> Result<()> {
        let used = self.data.rows().filter(|row| !row.is_left_out);
        let Some(measured) =
            used.map(|row| row.circumstances.environment.temperature).collect::<Option<Vec<_>>>()
        else {
            return Ok(());
        };
        let (low, high) = span(measured.iter().copied());
        let is_astray =
            self.is_borrowed(Key::Temperature) || !(low..=high).contains(&self.stored(Key::Temperature));
        match middle(measured) {
            Some(temperature) if is_astray => self.set_number(Key::Temperature, Some(temperature)),
            _ => Ok(()),
        }
    }

    /// Moves G and the rate before it into the range of a user's own data, if they are GaN's or lie outside it.
    pub fn frame_rates(&mut self) -> Result<()> {
        let rates = self.data.used().iter().filter_map(growth_rates).flatten();
        let (growing, evaporating): (Vec<f64>, Vec<f64>) =
            rates.filter(|&rate| rate != 0.0).partition(|&rate| rate > 0.0);
        let (low, high) = span(growing.iter().chain(&evaporating).copied());
        let Some(measured) = middle(growing).or(middle(evaporating)).filter(|_| !self.data.is_of_gan())
        else {
            return Ok(());
        };
        let is_astray = |rate: f64| rate != 0.0 && !(low..=high).contains(&rate);
        if self.is_borrowed(Key::Flux) || is_astray(self.growth_rate()) {
            self.set_number(Key::Growth, Some(measured))?;
        }
        if is_astray(self.stored(Key::GrowthBefore)) {
            let before = if self.growth_rate() == 0.0 { measured } else { 0.0 };
            self.set_number(Key::GrowthBefore, Some(before))?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::link;

    fn state(fragment: &str) -> State {
        let (state, errors) = link::read(fragment);
        assert_eq!(errors, []);
        state
    }

    #[test]
    fn the_gan_data_stay_at_their_own_miscut_outside_fit() {
        let elsewhere = state("w=1.02e-8");
        assert_eq!((elsewhere.measured_width(), elsewhere.is_at_measured_width()), (5.73e-8, false));
        assert!(state("").is_at_measured_width() && state("w=1.02e-8&view=fit").is_at_measured_width());
    }

    #[test]
    fn a_sample_keeps_its_width_while_another_is_looked_at() {
        let mut own = state("view=train&w=4e-8&data=steady:x,0.1:0.8:0.01");
        for width in [1e-8, 2e-8] {
            let before = own.stored(Key::Width);
            own.set_number(Key::Width, Some(width)).and_then(|()| own.leave_sample(before)).unwrap();
        }
        let mut reloaded = state(&link::write(&own));
        assert_eq!((reloaded.measured_width(), reloaded.is_at_measured_width()), (4e-8, false));
        reloaded.set("view", &"fit".into()).unwrap();
        assert_eq!((reloaded.stored(Key::Width), reloaded.given(Key::DataWidth)), (4e-8, None));
    }

    #[test]
    fn the_rates_move_into_the_range_of_the_data_unless_they_were_chosen_there() {
        let framed = |settings: &str| {
            let mut own = state(&format!("{settings}&data=steady:x,0.1:0.8:0.01,0.3:0.85:0.01,1.2:0.9:0.01"));
            own.frame_rates().unwrap();
            (own.stored(Key::GrowthBefore), own.growth_rate())
        };
        assert_eq!(
            [framed(""), framed("G=0.7&G_from=0.2"), framed("G=0")],
            [(0.0, 0.3), (0.2, 0.7), (0.3, 0.0)]
        );
        let mut gan = State::default();
        gan.frame_rates().and_then(|()| gan.frame_width()).unwrap();
        assert_eq!(gan, State::default());
    }
}
