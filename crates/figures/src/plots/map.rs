//! Where the steps bunch and where they meander, in growth rate against miscut.

use std::cell::RefCell;

use bcf_scenario::number::{quantity, rounded};
use bcf_scenario::train::{Axes, Bunching, Column, Pace, Region, Survey};
use bcf_scenario::{Key, State};

use super::tiling::{Span, join};
use crate::figure::{Axis, Cursor, Figure, Ink, Mark, Point, Series};
use crate::regions::{self, Kind};

/// A map with the columns that are done.
pub struct Map {
    /// What it is of.
    pub survey: Survey,
    /// One for each of its miscuts.
    pub columns: Vec<Option<Column>>,
    /// The last column of a present miscut, with its w. It takes too long to be made anew for each frame.
    own: RefCell<Option<(f64, Column)>>,
}

impl Map {
    /// One with no column done.
    pub fn blank(survey: Survey) -> Self {
        Self { columns: vec![None; survey.columns()], survey, own: RefCell::default() }
    }

    /// The column of the present miscut. The verdict has the last word at the present G, which may lie within the error of a
    /// border, in a strip that was missed, or on another branch of steady states.
    fn own_column(&self, state: &State) -> Vec<Span> {
        let (width, axes, mut own) = (state.stored(Key::Width), self.survey.axes, self.own.borrow_mut());
        own.take_if(|own| own.0 != width);
        let mut column = spans(&own.get_or_insert_with(|| (width, self.survey.column_at(width))).1, axes);
        let present = state.recipe.is_empty().then(|| Region::along(state).ok()).flatten();
        for (rate, region) in present.unwrap_or_default() {
            let height = axes.height(rate);
            let agrees = |span: &Span| (span.from..=span.to).contains(&height) && span.region == region;
            if (0.0..=1.0).contains(&height) && !column.iter().any(agrees) {
                let reach = self.survey.resolution();
                column = overwritten(
                    &column,
                    Span { region, from: (height - reach).max(0.0), to: (height + reach).min(1.0) },
                );
            }
        }
        column
    }
}

/// The regions of a column, from the bottom of the map upwards.
fn spans(column: &Column, axes: Axes) -> Vec<Span> {
    let span = |from: &mut f64, &(region, end): &(Region, f64)| {
        let to = axes.height(end);
        Some(Span { region, from: std::mem::replace(from, to), to })
    };
    column.iter().scan(0.0, span).collect()
}

/// `column` with `patch` in place of what it had there.
fn overwritten(column: &[Span], patch: Span) -> Vec<Span> {
    let below = column.iter().map(|span| Span { to: span.to.min(patch.from), ..*span });
    let above = column.iter().map(|span| Span { from: span.from.max(patch.to), ..*span });
    let mut spans: Vec<Span> = Vec::new();
    for span in below.chain([patch]).chain(above).filter(|span| span.from < span.to) {
        match spans.last_mut() {
            Some(last) if last.region == span.region => last.to = span.to,
            _ => spans.push(span),
        }
    }
    spans
}

fn kind(region: Region) -> Kind {
    match region {
        Region::Inside { bunching, meandering } => {
            Kind::inside(bunching > Pace::Never, meandering > Pace::Never)
        }
        Region::Outside(limit) => Kind::outside(limit),
    }
}

fn series(region: Region, points: Vec<Point>) -> Series {
    let (bunching, meandering) = match region {
        Region::Inside { bunching, meandering } => (bunching, meandering),
        Region::Outside(limit) => return regions::outside(limit, points),
    };
    let line = |(verb, pace): (&str, Pace)| match pace {
        Pace::Never => None,
        Pace::Slow => Some(format!("{verb} in over an hour")),
        Pace::Hour => Some(format!("{verb} within an hour")),
        Pace::Minute => Some(format!("{verb} within a minute")),
    };
    let lines: Vec<_> = [("bunch", bunching), ("meander", meandering)].into_iter().filter_map(line).collect();
    let name = if lines.is_empty() { "straight and even".into() } else { lines.join(" and\n") };
    kind(region).tiles(&name, [0.0, 0.22, 0.5, 0.8][bunching.max(meandering) as usize], points)
}

/// The regions between these columns, each of which comes with its miscut, and their legend.
fn shading(columns: &[(f64, Vec<Span>)], axes: Axes) -> Vec<Series> {
    // No region tapers across G = 0.
    let rest = axes.height(0.0).clamp(0.0, 1.0);
    let mut regions: Vec<(Region, Vec<Point>)> = Vec::new();
    for pair in columns.windows(2) {
        let [left, right] = [&pair[0], &pair[1]].map(|column| (column.0, column.1.as_slice()));
        for (region, corners) in
            [(0.0, rest), (rest, 1.0)].into_iter().flat_map(|half| join(left, right, half))
        {
            let place = regions.partition_point(|known| known.0 < region);
            if regions.get(place).is_none_or(|known| known.0 != region) {
                regions.insert(place, (region, Vec::new()));
            }
            regions[place].1.extend(corners.map(|(miscut, height)| (miscut, axes.rate(height))));
        }
    }
    let mut all =
        regions::legend(regions.iter().map(|known| kind(known.0)).collect(), "(stronger colour: faster)");
    all.extend(regions.into_iter().map(|(region, points)| series(region, points)));
    all
}

/// What the steps do along one column.
fn summary(state: &State, column: &[Span], axes: Axes) -> String {
    let units = state.units();
    let verb = |span: &Span| match kind(span.region) {
        Kind::Stable => "stay straight and evenly spaced",
        Kind::Bunching => "bunch",
        Kind::Meandering => "meander",
        Kind::Both => "bunch and meander",
        Kind::NeedsExact => "need the exact model",
        Kind::Islands | Kind::Outside => "are outside the model",
    };
    let mut clauses = Vec::new();
    for run in column.chunk_by(|one, next| verb(one) == verb(next)) {
        let [from, to] = [run[0].from, run[run.len() - 1].to].map(|height| rounded(axes.rate(height), 2));
        let range = format!("from G = {} to {}", units.bare_rate(from), units.rate(to));
        clauses.push(format!(
            "{} {}",
            verb(&run[0]),
            if from == 0.0 && to == 0.0 { "at rest" } else { &range }
        ));
    }
    let miscut = quantity(state.miscut_at(state.stored(Key::Width)), "°", 2);
    format!("At a miscut of {miscut} the steps {}.", clauses.join("; "))
}

pub fn regions(state: &State, map: &Map) -> Figure {
    let (Map { survey, columns, .. }, miscut) = (map, state.miscut_at(state.stored(Key::Width)));
    let mut done: Vec<_> = (0..columns.len())
        .filter_map(|index| Some((survey.miscut(index), spans(columns[index].as_ref()?, survey.axes))))
        .collect();
    let mut text = format!("{} of {} miscuts are done.", done.len(), columns.len());
    // The present miscut gets a column of its own, so that no interpolation can contradict the verdict there.
    if done.len() == columns.len() {
        let own = map.own_column(state);
        text = summary(state, &own, survey.axes);
        done.retain(|column| (column.0 / miscut - 1.0).abs() > 1e-9);
        done.insert(done.partition_point(|column| column.0 < miscut), (miscut, own));
    }
    let mut series = shading(&done, survey.axes);
    let rest = vec![(survey.axes.miscuts.0, 0.0), (survey.axes.miscuts.1, 0.0)];
    series.push(Series::new("at rest", Ink::Muted, Mark::Hair, rest).unlisted());
    if state.unit.is_empty() && state.shows_data() {
        let conditions = Bunching::conditions(state.data.used(), state.measured_width()).into_iter();
        let points = conditions.map(|(width, rate)| (state.miscut_at(width), rate)).collect();
        let name = if state.data.is_gan() { "GaN data" } else { "data" };
        series.push(Series::new(
            name,
            Ink::Text,
            Mark::Measured { horizontal: false, hollow: false },
            points,
        ));
    }
    if state.recipe.is_empty() {
        series.push(Series::new("now", Ink::Main, Mark::Rings, vec![(miscut, state.growth_rate())]));
    } else {
        let rates = state.recipe.iter().flat_map(|segment| [segment.from, segment.to]);
        series.push(Series::new(
            "the recipe",
            Ink::Main,
            Mark::Rings,
            rates.map(|rate| (miscut, rate)).collect(),
        ));
    }

    let x = Axis::log("miscut, θ", "°", survey.axes.miscuts);
    let y = Axis { knee: survey.axes.knee, ..Axis::linear("growth rate, G", "ML/s", survey.axes.rates) };
    Figure { cursor: Cursor::Pick, ..Figure::new(x, y, series, text) }
}
