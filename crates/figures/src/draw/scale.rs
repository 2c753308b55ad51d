//! An axis made fit to draw: a sane range, round ticks, and a unit that keeps their labels short.
//! plotters' own ticks hang on an infinite range, and label 5.7e-8 as "0.0".

use bcf_scenario::looks::Spacing;
use bcf_scenario::number::{self, fixed, power_of_ten};
use bcf_scenario::units::{RATE, Unit};

use crate::figure::Axis;

#[derive(Clone, Debug)]
pub struct Scale {
    spacing: Spacing,
    /// The unit on show, in that of the values.
    size: f64,
    /// Where a symmetric axis turns from even to logarithmic.
    knee: f64,
    /// The ends, as [`Self::stretch`] gives them.
    ends: (f64, f64),
    pub ticks: Vec<(f64, String)>,
    pub title: String,
}

/// The power of ten in which values of about this size are written, and their unit with it.
fn prefixed(size: f64, unit: &str) -> (i32, String) {
    // A grower reads 0.05 µm/h more easily than 50 × 10⁻³ µm/h.
    let is_plain = unit.is_empty() || Unit::parse(unit, RATE).is_some_and(Unit::is_thickness);
    match number::length_unit(size) {
        (power, prefixed) if unit == "m" && power != 0 => (power, prefixed.into()),
        _ if (0.2..2e4).contains(&size) || (is_plain && (0.005..1.0).contains(&size)) => (0, unit.into()),
        _ => {
            let power = 3 * (size.log10() / 3.0).floor() as i32;
            (power, format!("{} {unit}", power_of_ten(power)).trim_end().to_owned())
        }
    }
}

impl Scale {
    /// With at most about `most` ticks.
    pub fn new(axis: &Axis, most: f64) -> Self {
        let ((unit, size), (low, high)) = (axis.shown_unit(), axis.ends());
        // From the plot's own range, so that zooming does not bend the axis.
        let reach = (axis.range.0.abs().max(axis.range.1.abs()) / size).clamp(1e-200, 1e200);
        let knee = axis.knee.map_or(reach / 20.0, |knee| knee / size);
        let knee = if knee.is_nan() { 1.0 } else { 10f64.powf(knee.log10().floor()) };
        let mut scale = Self {
            spacing: axis.spacing(),
            size,
            knee,
            ends: (0.0, 1.0),
            ticks: Vec::new(),
            title: String::new(),
        };
        let (mut low, mut high) = (scale.stretch(low / size), scale.stretch(high / size));
        if !(low <= high && (high - low).is_finite()) {
            (low, high) = (0.0, 1.0);
        }
        if high - low <= (1e-9 * high.abs()).max(1e-290) {
            let margin = if high.abs() < 1e-280 { 1.0 } else { 0.1 * high.abs() };
            (low, high) = (low - margin, high + margin);
        }
        scale.ends = (low, high);
        let (most, values) = (most.clamp(2.5, 10.0), (scale.unstretch(low), scale.unstretch(high)));
        let unit = match scale.spacing {
            Spacing::Log if (1.0..2.1).contains(&(high - low)) && 3.0 * (high - low) <= most => {
                scale.thirds(unit)
            }
            Spacing::Log if high - low >= 2.0 => scale.decades(most, unit),
            Spacing::Symmetric if high - low >= 4.0 => scale.both_ways(values, most, unit),
            Spacing::Linear => scale.round_numbers(values, most, unit),
            _ => scale.round_numbers(values, 0.8 * most, unit),
        };
        scale.ticks.iter_mut().for_each(|tick| tick.0 *= size);
        scale.title = if unit.is_empty() { axis.name.to_string() } else { format!("{} ({unit})", axis.name) };
        scale
    }

    fn decades(&mut self, most: f64, unit: &str) -> String {
        let stride = ((self.ends.1 - self.ends.0) / most).ceil() as i32;
        let exponents = ((self.ends.0 - 1e-9).ceil() as i32..=(self.ends.1 + 1e-9).floor() as i32)
            .filter(|exponent| exponent % stride == 0);
        let short = self.ends.0 > -2.5 && self.ends.1 < 3.5;
        let label = |exponent| {
            if short {
                number::exact(number::shifted(1.0, exponent))
            } else {
                format!("10^{{{exponent}}}").replace('-', "−")
            }
        };
        self.ticks = exponents.map(|exponent| (10f64.powi(exponent), label(exponent))).collect();
        unit.into()
    }

    /// 0, and the decades on both sides of it that have room.
    fn both_ways(&mut self, (low, high): (f64, f64), most: f64, unit: &str) -> String {
        let (first, last) =
            (self.knee.log10().round() as i32, (low.abs().max(high.abs()).log10() + 1e-9).floor() as i32);
        let (power, unit) = if unit == "m" { prefixed(high.abs().max(-low), unit) } else { (0, unit.into()) };
        let (room, is_short) =
            (0.75 * (self.ends.1 - self.ends.0) / most, first - power >= -4 && last - power <= 4);
        let label = |exponent: i32| match is_short {
            true => fixed(number::shifted(1.0, exponent - power), (power - exponent).max(0) as usize),
            false => format!("10^{{{}}}", exponent - power).replace('-', "−"),
        };
        let mut place = f64::INFINITY;
        for (value, exponent) in
            (first..=last).rev().map(|exponent| (number::shifted(1.0, exponent), exponent))
        {
            let at = self.stretch(value);
            if place - at >= room && (at >= room || low > 0.0 || high < 0.0) {
                self.ticks.extend([(value, label(exponent)), (-value, format!("−{}", label(exponent)))]);
                place = at;
            }
        }
        self.ticks.push((0.0, "0".into()));
        self.ticks.retain(|tick| (low - 1e-9 * low.abs()..=high + 1e-9 * high.abs()).contains(&tick.0));
        self.ticks.sort_by(|a, b| a.0.total_cmp(&b.0));
        unit
    }

    /// 1, 2 and 5 in each decade.
    fn thirds(&mut self, unit: &str) -> String {
        let (low, high) = self.ends;
        let (power, unit) = prefixed(10f64.powf(0.5 * (low + high)), unit);
        let all = (low.floor() as i32..=high.ceil() as i32)
            .flat_map(|exponent| [1.0, 2.0, 5.0].map(|digit| (digit, exponent)));
        let tick = |(digit, exponent)| {
            (number::shifted(digit, exponent), number::exact(number::shifted(digit, exponent - power)))
        };
        self.ticks =
            all.map(tick).filter(|tick| (low - 1e-9..=high + 1e-9).contains(&tick.0.log10())).collect();
        unit
    }

    fn round_numbers(&mut self, (low, high): (f64, f64), most: f64, unit: &str) -> String {
        let (power, unit) = prefixed(low.abs().max(high.abs()), unit);
        let exponent = ((high - low) / most).log10().floor() as i32;
        let steps = [(1.0, exponent), (2.0, exponent), (5.0, exponent), (1.0, exponent + 1)];
        let fits = |&(digit, exponent): &(f64, i32)| (high - low) / number::shifted(digit, exponent) <= most;
        let (digit, exponent) = steps.into_iter().find(fits).unwrap_or(steps[3]);
        let step = number::shifted(digit, exponent);
        let tick = |index: i64| {
            let label = fixed(
                number::shifted(index as f64 * digit, exponent - power),
                (power - exponent).max(0) as usize,
            );
            (index as f64 * step, if index == 0 { "0".into() } else { label })
        };
        self.ticks =
            ((low / step - 1e-9).ceil() as i64..=(high / step + 1e-9).floor() as i64).map(tick).collect();
        unit
    }

    /// What is evenly spaced along the axis.
    fn stretch(&self, value: f64) -> f64 {
        match self.spacing {
            Spacing::Linear => value,
            // What has no logarithm lies far off the start, so that a line or an error bar runs out of the plot.
            Spacing::Log if value <= 0.0 => -1e4,
            Spacing::Log => value.log10(),
            Spacing::Symmetric => (value / self.knee).asinh(),
        }
    }

    fn unstretch(&self, place: f64) -> f64 {
        match self.spacing {
            Spacing::Linear => place,
            Spacing::Log => 10f64.powf(place),
            Spacing::Symmetric => self.knee * place.sinh(),
        }
    }

    /// 0 at the start of the axis and 1 at its end.
    pub fn share(&self, value: f64) -> f64 {
        (self.stretch(value / self.size) - self.ends.0) / (self.ends.1 - self.ends.0)
    }

    /// To so many digits in the unit on show.
    pub fn rounded(&self, value: f64, digits: usize) -> f64 {
        number::rounded(self.size * number::rounded(value / self.size, digits), 15)
    }

    pub fn value(&self, share: f64) -> f64 {
        self.size * self.unstretch(self.ends.0 + share * (self.ends.1 - self.ends.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis) -> (Vec<String>, String) {
        let scale = Scale::new(&axis, 5.0);
        (scale.ticks.into_iter().map(|tick| tick.1).collect(), scale.title)
    }

    #[test]
    fn small_values_get_a_prefix_or_a_factor() {
        assert_eq!(
            labels(Axis::linear("y", "m", (0.0, 5.7e-8))),
            (vec!["0".into(), "20".into(), "40".into()], "y (nm)".into())
        );
        assert_eq!(labels(Axis::linear("G", "ML/s", (-0.005, 0.006))).0, ["−5", "0", "5"]);
        assert_eq!(labels(Axis::linear("G", "ML/s", (-0.005, 0.006))).1, "G (10⁻³ ML/s)");
    }

    #[test]
    fn an_axis_takes_the_unit_the_ends_and_the_spacing_that_were_chosen() {
        let chosen = |link: &str| {
            let (state, mut axis) =
                (bcf_scenario::link::read(link).0, Axis::linear("G", "ML/s", (-0.004, 0.016)));
            axis.follow(state.axis("p", 0), &state.units(), [0.0, 0.00125, 0.01].into_iter());
            axis
        };
        assert_eq!(
            labels(chosen("G_unit=nm/h&axes=p:x::0:")),
            (["0", "5", "10"].map(String::from).into(), "G (nm/h)".into())
        );
        assert!(
            (Scale::new(&chosen("G_unit=nm/h&axes=p:x::0:"), 5.0).ticks[2].0 - 10.0 / 936.0).abs() < 1e-12
        );
        assert_eq!(chosen("axes=p:x:log::").ends(), (0.001, 0.016));
        assert_eq!(labels(chosen("axes=p:x:symlog::")).0, ["−0.001", "0", "0.001", "0.01"]);
        let scale = Scale::new(&chosen("G_unit=um/h&axes=p:x:symlog::"), 5.0);
        assert!((scale.value(scale.share(-0.002)) + 0.002).abs() < 1e-15);
    }

    #[test]
    fn hopeless_ranges_still_give_a_few_ticks() {
        for range in [
            (0.0, f64::INFINITY),
            (f64::NAN, 1.0),
            (1.0, 1.0),
            (0.0, 0.0),
            (1.0, 1.0 + 1e-16),
            (-1e308, 1e308),
            (0.0, 1e-320),
        ] {
            let mut symmetric = Axis::linear("x", "", range);
            symmetric.view.choice.spacing = Some(Spacing::Symmetric);
            for axis in [Axis::linear("x", "", range), Axis::log("x", "", range), symmetric] {
                assert!((1..=11).contains(&labels(axis).0.len()), "{range:?}");
            }
        }
    }
}
