//! A plot as plain data. Views describe figures; only the plot layer draws them.

use bcf_scenario::checks::span;
use bcf_scenario::keys::plain;
use bcf_scenario::number::{self, quantity};
use bcf_scenario::table::csv_text;

pub type Point = (f64, f64);

/// A colour by its meaning. The theme decides the rest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ink {
    Text,
    Muted,
    Grid,
    Paper,
    /// The current parameters.
    Main,
    Alpha,
    Beta,
    StepA,
    StepB,
    /// An overlay, which also gets a marker of its own.
    Rival(usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mark {
    Line,
    Dashed,
    Dotted,
    Dots,
    Rings,
    /// Squares with horizontal or vertical error bars.
    Measured {
        horizontal: bool,
    },
    /// A filled outline.
    Band,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    /// With subscript markup. Series of one name share an entry in the legend.
    pub name: String,
    pub in_legend: bool,
    pub ink: Ink,
    pub mark: Mark,
    /// A line breaks at a point that is not finite.
    pub points: Vec<Point>,
    /// σ of each point, for [`Mark::Measured`].
    pub errors: Vec<f64>,
}

impl Series {
    pub fn new(name: &str, ink: Ink, mark: Mark, points: Vec<Point>) -> Self {
        Self { name: name.into(), in_legend: true, ink, mark, points, errors: Vec::new() }
    }

    pub fn unlisted(self) -> Self {
        Self { in_legend: false, ..self }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    /// With subscript markup.
    pub name: &'static str,
    pub unit: &'static str,
    pub log: bool,
    pub range: (f64, f64),
}

impl Axis {
    pub fn linear(name: &'static str, unit: &'static str, range: (f64, f64)) -> Self {
        Self { name, unit, log: false, range }
    }

    pub fn log(name: &'static str, unit: &'static str, range: (f64, f64)) -> Self {
        Self { name, unit, log: true, range }
    }

    pub fn fraction(name: &'static str) -> Self {
        Self::linear(name, "", (0.0, 1.0))
    }

    /// A linear axis that holds the finite `values` with some room to spare.
    pub fn around(name: &'static str, unit: &'static str, values: impl IntoIterator<Item = f64>) -> Self {
        let (low, high) = span(values.into_iter().filter(|value| value.is_finite()));
        Self::linear(name, unit, (low - 0.08 * (high - low), high + 0.08 * (high - low)))
    }

    /// `count` + 1 values that are evenly spaced on it.
    pub fn grid(&self, count: u32) -> impl Iterator<Item = f64> + use<> {
        let ((low, high), log) = (self.range, self.log);
        let place =
            move |share: f64| if log { low * (high / low).powf(share) } else { low + share * (high - low) };
        (0..=count).map(move |index| place(f64::from(index) / f64::from(count)))
    }

    /// "name = value unit".
    pub fn reading(&self, value: f64) -> String {
        format!("{} = {}", self.name.rsplit(", ").next().unwrap_or_default(), quantity(value, self.unit, 3))
    }

    fn heading(&self) -> String {
        let name = plain(self.name).replace(',', "");
        if self.unit.is_empty() { name } else { format!("{name} ({})", self.unit) }
    }
}

/// A tinted and labelled range of x.
#[derive(Clone, Debug, PartialEq)]
pub struct Zone {
    pub range: (f64, f64),
    pub ink: Ink,
    pub label: String,
}

/// Where the crystal's present moment is marked.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cursor {
    None,
    /// At (t, f).
    Time,
    /// At (G, f).
    Growth,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Figure {
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
    /// One of no width is drawn as a line.
    pub zones: Vec<Zone>,
    pub cursor: Cursor,
    /// What it shows, in a sentence or two with the numbers.
    pub summary: String,
}

impl Figure {
    pub fn new(x: Axis, y: Axis, series: Vec<Series>, summary: String) -> Self {
        Self { x, y, series, zones: Vec::new(), cursor: Cursor::None, summary }
    }

    /// The text alternative.
    pub fn description(&self) -> String {
        format!("{} against {}. {}", self.y.heading(), self.x.heading(), plain(&self.summary))
    }

    /// One row for each point, in SI units.
    pub fn csv(&self) -> String {
        let mut text =
            format!("series,{},{},sigma\n", csv_text(&self.x.heading()), csv_text(&self.y.heading()));
        for series in &self.series {
            let name = csv_text(&plain(&series.name));
            for (index, point) in
                series.points.iter().enumerate().filter(|(_, point)| (point.0 + point.1).is_finite())
            {
                let sigma = series.errors.get(index).map(|&sigma| number::exact(sigma)).unwrap_or_default();
                text += &format!("{name},{},{},{sigma}\n", number::exact(point.0), number::exact(point.1));
            }
        }
        text
    }
}

/// A piece of text at one height.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Level {
    Base,
    Sub,
    Sup,
}

/// Splits `κ_{+}^{A}` into its pieces.
pub fn runs(markup: &str) -> Vec<(Level, &str)> {
    let (mut runs, mut rest) = (Vec::new(), markup);
    while let Some(at) = [rest.find("_{"), rest.find("^{")].into_iter().flatten().min() {
        let Some((inner, after)) = rest[at + 2..].split_once('}') else { break };
        runs.extend([
            (Level::Base, &rest[..at]),
            (if rest[at..].starts_with('_') { Level::Sub } else { Level::Sup }, inner),
        ]);
        rest = after;
    }
    runs.push((Level::Base, rest));
    runs.retain(|run| !run.1.is_empty());
    runs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_splits_into_levels() {
        assert_eq!(
            runs("D/κ_{+}^{A} m"),
            [(Level::Base, "D/κ"), (Level::Sub, "+"), (Level::Sup, "A"), (Level::Base, " m")]
        );
        assert_eq!(runs("a_{"), [(Level::Base, "a_{")]);
    }

    #[test]
    fn csv_has_units_skips_gaps_and_defuses_formulas() {
        let series = Series::new("=1+1, x", Ink::Main, Mark::Line, vec![(1.5, 0.25), (2.0, f64::NAN)]);
        let figure = Figure::new(
            Axis::linear("time, t", "s", (0.0, 1.0)),
            Axis::fraction("f"),
            vec![series],
            String::new(),
        );
        assert_eq!(figure.csv(), "series,time t (s),f,sigma\n\"'=1+1, x\",1.5,0.25,\n");
    }
}
