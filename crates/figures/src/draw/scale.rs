//! An axis made fit to draw: a sane range, round ticks, and a unit that keeps their labels short.
//! plotters' own ticks hang on an infinite range, and label 5.7e-8 as "0.0".

use bcf_scenario::number::{self, fixed, power_of_ten};

use crate::figure::Axis;

#[derive(Clone, Debug)]
pub struct Scale {
    log: bool,
    /// The ends, as logarithms on a logarithmic axis.
    ends: (f64, f64),
    pub ticks: Vec<(f64, String)>,
    pub title: String,
}

/// The power of ten in which values of about this size are written, and their unit with it.
fn prefixed(size: f64, unit: &str) -> (i32, String) {
    match number::length_unit(size) {
        (power, prefixed) if unit == "m" && power != 0 => (power, prefixed.into()),
        _ if (0.2..2e4).contains(&size) || (unit.is_empty() && (0.005..1.0).contains(&size)) => {
            (0, unit.into())
        }
        _ => {
            let power = 3 * (size.log10() / 3.0).floor() as i32;
            (power, format!("{} {unit}", power_of_ten(power)).trim_end().to_owned())
        }
    }
}

impl Scale {
    /// With at most about `most` ticks.
    pub fn new(axis: &Axis, most: f64) -> Self {
        let (mut low, mut high) =
            if axis.log { (axis.range.0.log10(), axis.range.1.log10()) } else { axis.range };
        if !(low <= high && (high - low).is_finite()) {
            (low, high) = (0.0, 1.0);
        }
        if high - low <= (1e-9 * high.abs()).max(1e-290) {
            let margin = if high.abs() < 1e-280 { 1.0 } else { 0.1 * high.abs() };
            (low, high) = (low - margin, high + margin);
        }
        let mut scale = Self { log: axis.log, ends: (low, high), ticks: Vec::new(), title: String::new() };
        let most = most.clamp(2.5, 10.0);
        let unit = match axis.log {
            true if (1.0..2.1).contains(&(high - low)) && 3.0 * (high - low) <= most => {
                scale.thirds(axis.unit)
            }
            true if high - low >= 2.0 => scale.decades(most, axis.unit),
            true => scale.round_numbers((10f64.powf(low), 10f64.powf(high)), 0.8 * most, axis.unit),
            false => scale.round_numbers((low, high), most, axis.unit),
        };
        scale.title = if unit.is_empty() { axis.name.into() } else { format!("{} ({unit})", axis.name) };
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

    /// 0 at the start of the axis and 1 at its end.
    pub fn share(&self, value: f64) -> f64 {
        ((if self.log { value.log10() } else { value }) - self.ends.0) / (self.ends.1 - self.ends.0)
    }

    pub fn value(&self, share: f64) -> f64 {
        let value = self.ends.0 + share * (self.ends.1 - self.ends.0);
        if self.log { 10f64.powf(value) } else { value }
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
            for axis in [Axis::linear("x", "", range), Axis::log("x", "", range)] {
                assert!((1..=11).contains(&labels(axis).0.len()), "{range:?}");
            }
        }
    }
}
