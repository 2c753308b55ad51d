//! Draws a [`HeightMap`]: its legend, the image with its marks, a scale bar and a colour bar.

use bcf_scans::measure::{self, Area, Pixel};
use plotters::style::{BLACK, WHITE};

use super::bars;
use super::pen::{Pen, Ruler, Size, TICK, Type};
use crate::figure::{Ink, Point};
use crate::height_map::{HeightMap, Set, shading};

const LEGEND_ROW: f64 = 17.0;
/// The room for a sample in the legend.
const SWATCH: f64 = 23.0;
const MARGIN: f64 = 4.0;

/// Where the image lies in its picture, in CSS pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placement {
    /// Its top left corner.
    pub corner: Point,
    /// Its width and its height.
    pub size: Size,
    /// The pixels in a metre.
    zoom: f64,
}

impl Placement {
    /// Where `map` is drawn in a picture of this size.
    pub fn new(map: &HeightMap, size: Size, ruler: Ruler) -> Self {
        let top = legend(map, size.0, ruler).last().map_or(9.0, |entry| entry.at.1) + 11.0;
        let room = ((size.0 - MARGIN - bars::ROOM.0).max(10.0), (size.1 - top - bars::ROOM.1).max(10.0));
        let zoom = (room.0 / map.scan.width).min(room.1 / map.scan.height);
        let size = (zoom * map.scan.width, zoom * map.scan.height);
        Self { corner: ((MARGIN + 0.5 * (room.0 - size.0)).round(), top), size, zoom }
    }

    /// The pixel at a place in the scan.
    pub fn pixel(&self, place: measure::Point) -> Point {
        (self.corner.0 + self.zoom * place.x, self.corner.1 + self.zoom * place.y)
    }

    /// The place in the scan that is nearest to a pixel.
    pub fn place(&self, (x, y): Point) -> measure::Point {
        measure::Point {
            x: (x - self.corner.0).clamp(0.0, self.size.0) / self.zoom,
            y: (y - self.corner.1).clamp(0.0, self.size.1) / self.zoom,
        }
    }
}

enum Sample {
    Pixels(Pixel),
    Edge,
    Arrow,
}

struct LegendEntry {
    sample: Sample,
    label: String,
    /// The middle of its left end.
    at: Point,
}

/// The marks that the overlay has, in rows that fit `width`.
fn legend(map: &HeightMap, width: f64, ruler: Ruler) -> Vec<LegendEntry> {
    let has = |pixel| map.scan.pixels.contains(&pixel);
    let offered = [
        (has(Pixel::Wider), Sample::Pixels(Pixel::Wider), Set::Wider.label(map.alpha)),
        (has(Pixel::Narrower), Sample::Pixels(Pixel::Narrower), Set::Narrower.label(map.alpha)),
        (!map.scan.edges.is_empty(), Sample::Edge, "step edge".into()),
        (map.downhill.is_some(), Sample::Arrow, "downhill".into()),
        (has(Pixel::Masked), Sample::Pixels(Pixel::Masked), "masked".into()),
        (has(Pixel::Wider) && has(Pixel::Unused), Sample::Pixels(Pixel::Unused), "not used".into()),
    ];
    let (mut entries, mut at) = (Vec::new(), (MARGIN, 9.0));
    for (_, sample, label) in offered.into_iter().filter(|offer| offer.0) {
        let length = SWATCH + ruler(&label) * TICK;
        if at.0 + length > width && !entries.is_empty() {
            at = (MARGIN, at.1 + LEGEND_ROW);
        }
        entries.push(LegendEntry { sample, label, at });
        at.0 += length + 12.0;
    }
    entries
}

fn draw_legend(pen: &mut Pen, map: &HeightMap) {
    for LegendEntry { sample, label, at: (x, y) } in legend(map, pen.size.0, pen.ruler) {
        match sample {
            Sample::Pixels(pixel) => pen.image(&shading::sample(map, pixel), [x, y - 6.0, 18.0, 12.0]),
            Sample::Edge => {
                pen.stroke(&[(x, y), (x + 18.0, y)], WHITE, 3.5);
                pen.stroke(&[(x, y), (x + 18.0, y)], BLACK, 1.2);
            }
            Sample::Arrow => arrow(pen, (x + 9.0, y), 0.0, 18.0),
        }
        pen.text(&label, (x + SWATCH, y), Type::new(TICK, Ink::Text, 0.0));
    }
}

/// A white arrow with a black outline, which shows on any colour.
fn arrow(pen: &mut Pen, centre: Point, degrees: f64, length: f64) {
    const OUTLINE: [Point; 8] = [
        (-0.5, -0.07),
        (0.12, -0.07),
        (0.12, -0.22),
        (0.5, 0.0),
        (0.12, 0.22),
        (0.12, 0.07),
        (-0.5, 0.07),
        (-0.5, -0.07),
    ];
    let (sin, cos) = degrees.to_radians().sin_cos();
    let outline = OUTLINE.map(|(along, across)| {
        (centre.0 + length * (along * cos - across * sin), centre.1 - length * (along * sin + across * cos))
    });
    pen.paint(&outline, WHITE);
    pen.stroke(&outline, BLACK, 1.0);
}

/// The outline of an area. One that is excluded is crossed out, and has its number in the list of such areas.
fn draw_area(pen: &mut Pen, placement: &Placement, area: &Area, excluded: Option<usize>) {
    let corner = |x, y| placement.pixel(placement.place(placement.pixel(measure::Point { x, y })));
    let ((left, top), (right, bottom)) =
        (corner(area.x, area.y), corner(area.x + area.width, area.y + area.height));
    let mut outline = vec![(left, top), (right, top), (right, bottom), (left, bottom), (left, top)];
    if excluded.is_some() {
        outline.extend([(right, bottom), (right, top), (left, bottom)]);
    }
    pen.stroke(&outline, BLACK, 3.2);
    pen.stroke(&outline, WHITE, 1.6);
    if let Some(number) = excluded {
        pen.dot((left, top), 8.0, Ink::Paper);
        pen.text(&number.to_string(), (left, top), Type::new(TICK, Ink::Text, 0.5));
    }
}

pub fn draw(pen: &mut Pen, map: &HeightMap) {
    let placement = Placement::new(map, pen.size, pen.ruler);
    let Placement { corner, size, .. } = placement;
    let bounds = [corner.0, corner.1, size.0, size.1];
    pen.image(&shading::image(map), bounds);
    if map.has_overlay {
        draw_legend(pen, map);
        for edge in &map.scan.edges {
            let points: Vec<Point> = edge.points.iter().map(|&point| placement.pixel(point)).collect();
            pen.stroke(&points, BLACK, 1.0);
        }
        if let Some(region) = &map.region {
            draw_area(pen, &placement, region, None);
        }
        for (index, area) in map.exclude.iter().enumerate() {
            draw_area(pen, &placement, area, Some(index + 1));
        }
        if let Some(degrees) = map.downhill {
            let length = (0.3 * size.0.min(size.1)).min(48.0);
            // It stands in a corner, where few terraces are whole.
            let inset = 0.5 * length + 4.0;
            arrow(pen, (corner.0 + size.0 - inset, corner.1 + inset), degrees, length);
        }
    }
    bars::draw_scale(pen, bounds, map.scan.width, if map.is_synthetic { "synthetic" } else { "" });
    bars::draw_colours(pen, bounds, &shading::colour_bar(map), map.scan.range.into());
}
