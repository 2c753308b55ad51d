//! A chart as plain data. Plots describe figures; only `draw` draws them.

use bcf_scenario::State;
use bcf_scenario::keys::plain;
use bcf_scenario::number;
use bcf_scenario::table::{Row, csv_text};

pub use crate::axis::Axis;
use crate::pattern::Pattern;

/// (x, y).
pub type Point = (f64, f64);

/// A series with more points than this is drawn without error bars, which would be one smear.
pub(crate) const MOST_BARS: usize = 80;

/// A colour by its meaning. The theme decides the rest.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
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
    /// Bunching.
    Alarm,
    /// One of the step types of a unit other than A and B, and the terrace above it.
    Kind(usize),
}

impl Ink {
    /// The colours of terrace and step `index` of a train whose unit has so many `types`.
    pub fn of_train(index: usize, types: usize) -> (Self, Self) {
        match (types, index % types) {
            (1, _) => (Self::Main, Self::Main),
            (2, 0) => (Self::Alpha, Self::StepA),
            (2, _) => (Self::Beta, Self::StepB),
            (_, kind) => (Self::Kind(kind), Self::Kind(kind)),
        }
    }
}

/// How a series is drawn. Each kind has a file in `draw/marks`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mark {
    /// A solid line.
    Line,
    /// A dashed line.
    Dashed,
    /// A dotted line.
    Dotted,
    /// A filled circle at each point.
    Dots,
    /// A hollow one.
    Rings,
    /// A diagonal cross, which leaves a marker under it visible.
    Crosses,
    /// Squares with horizontal or vertical error bars.
    Measured {
        /// Whether σ is that of x.
        horizontal: bool,
        /// Whether they are left out of the fit.
        hollow: bool,
    },
    /// A filled outline.
    Band,
    /// A thin line, for one of many.
    Hair,
    /// A wide, faint line that marks a stretch of another.
    Halo,
    /// Bars in a row of their own above the chart, over the x of each unbroken run of points. Series of one ink
    /// share a row.
    Lane,
    /// Opaque quadrilaterals, four points to each, in the ink thinned to this strength. Their sides are upright,
    /// and the left one comes first.
    Tiles(f64),
}

/// Points that are drawn alike.
#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    /// With subscript markup. Series of one name share an entry in the legend.
    pub name: String,
    /// Whether the legend lists it.
    pub in_legend: bool,
    /// Its colour.
    pub ink: Ink,
    /// Its kind.
    pub mark: Mark,
    /// A line breaks at a point that is not finite.
    pub points: Vec<Point>,
    /// σ of each point, for [`Mark::Measured`].
    pub errors: Vec<f64>,
    /// The table and the row of each point, if it stands for one.
    pub places: Vec<(usize, usize)>,
    /// Lines over [`Mark::Tiles`].
    pub pattern: Option<&'static Pattern>,
}

impl Series {
    /// One that the legend lists.
    pub fn new(name: &str, ink: Ink, mark: Mark, points: Vec<Point>) -> Self {
        Self {
            name: name.into(),
            in_legend: true,
            ink,
            mark,
            points,
            errors: Vec::new(),
            places: Vec::new(),
            pattern: None,
        }
    }

    /// Rows at their points, with error bars, thinned to what a plot can show: those in use, then those left out.
    pub fn measured(name: &str, rows: &[(Row, Point)], horizontal: bool) -> [Self; 2] {
        const MOST_POINTS: usize = 1500;
        [(name, false), ("left out", true)].map(|(name, hollow)| {
            let own = || rows.iter().filter(|entry| entry.0.is_left_out == hollow);
            let stride = own().count().div_ceil(MOST_POINTS).max(1);
            let name = if stride > 1 { format!("{name} (1 in {stride})") } else { name.into() };
            let (points, (errors, places)) =
                own().step_by(stride).map(|(row, point)| (*point, (row.measured.sigma, row.place))).unzip();
            Self {
                errors,
                places,
                ..Self::new(&name, Ink::Text, Mark::Measured { horizontal, hollow }, points)
            }
        })
    }

    /// The same, left out of the legend.
    pub fn unlisted(self) -> Self {
        Self { in_legend: false, ..self }
    }
}

/// A tinted and labelled range of x.
#[derive(Clone, Debug, PartialEq)]
pub struct Zone {
    /// From and to.
    pub range: (f64, f64),
    /// Its tint.
    pub ink: Ink,
    /// Shown above it, if there is room.
    pub label: String,
}

/// Where the present moment of a film is marked.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cursor {
    /// Nowhere.
    None,
    /// At (t, f).
    Time,
    /// At (G, f).
    Growth,
    /// At (f, df/dt).
    Drift,
    /// As an upright line, at the time of a train.
    Moment,
    /// It follows no film, and a click picks a point.
    Pick,
}

/// A chart.
#[derive(Clone, Debug, PartialEq)]
pub struct Figure {
    /// The horizontal axis.
    pub x: Axis,
    /// The vertical axis.
    pub y: Axis,
    /// In the order in which they are drawn.
    pub series: Vec<Series>,
    /// One of no width is drawn as a line.
    pub zones: Vec<Zone>,
    /// How it follows a film beside it.
    pub cursor: Cursor,
    /// What it shows, in a sentence or two with the numbers.
    pub summary: String,
}

impl Figure {
    /// One with no zones and no cursor.
    pub fn new(x: Axis, y: Axis, series: Vec<Series>, summary: String) -> Self {
        Self { x, y, series, zones: Vec::new(), cursor: Cursor::None, summary }
    }

    /// Takes the axes and the unit of G that `state` has for the plot with this id. Returns whether that changes it.
    pub fn follow(&mut self, id: &str, state: &State) -> bool {
        let (points, units) = (|| self.series.iter().flat_map(|series| &series.points), state.units());
        self.x.follow(state.axis(id, 0), &units, points().map(|point| point.0))
            | self.y.follow(state.axis(id, 1), &units, points().map(|point| point.1))
    }

    /// The text alternative.
    pub fn description(&self) -> String {
        let [x, y] = [&self.x, &self.y].map(|axis| axis.heading(axis.shown_unit().0));
        format!("{y} against {x}. {}", plain(&self.summary))
    }

    /// One row for each point, in SI units.
    pub fn csv(&self) -> String {
        let [x, y] = [&self.x, &self.y].map(|axis| csv_text(&axis.heading(axis.unit)));
        let mut text = format!("series,{x},{y},sigma\n");
        for series in &self.series {
            let name = csv_text(&plain(&series.name).replace('\n', " "));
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

#[cfg(test)]
mod tests {
    use super::*;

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
