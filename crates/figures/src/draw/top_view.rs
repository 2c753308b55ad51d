//! Draws a [`TopView`] at one moment as a levelled scan, with the steps across it and downhill towards the bottom.

use bcf_scenario::number::{pretty, quantity};
use plotters::style::BLACK;

use super::geometry::clip;
use super::pen::{LABEL, Pen, Type};
use super::{bars, captions};
use crate::figure::{Ink, Point};
use crate::height_map::shading;
use crate::raster::{Bounds, Raster};
use crate::top_view::{POINTS, STEPS, TopView};

const MARGIN: f64 = 4.0;
/// The room to the left of the image for a second scale bar.
const SIDE_BAR: f64 = 24.0;
/// The fewest terraces in the image, and the least pixels for each.
const FEWEST_TERRACES: f64 = 6.0;
const LEAST_PIXELS: f64 = 10.0;
/// The most pixels along a side of the raster. The edges of the steps are lines over it, so it need not be fine.
const MOST_PIXELS: f64 = 480.0;

/// The steps of the field, repeated as far as they can reach into the image.
struct Edges {
    /// The number of the first, which lies above the image.
    first: i32,
    /// For each step, its distance from the top at each point, in mean terrace widths. The last point repeats the first.
    steps: Vec<Vec<f64>>,
}

impl Edges {
    fn new(view: &TopView, time: f64, terraces: f64) -> Self {
        let (field, reach) = (view.positions(time), view.relief.ceil() as i32 + 1);
        let mut steps = Vec::new();
        for number in -reach..=terraces as i32 + reach {
            let own = number.rem_euclid(field.len() as i32);
            let shift = f64::from(number - own) + 0.5;
            steps.push((0..=POINTS).map(|point| field[own as usize][point % POINTS] + shift).collect());
        }
        Self { first: -reach, steps }
    }

    /// The heights less the mean slope, on a colour scale that spans ±`relief` step heights.
    fn raster(&self, [width, height]: [u32; 2], terraces: f64, relief: f64) -> Raster {
        let mut levels = Vec::with_capacity((width * height) as usize);
        for column in 0..width {
            let along = (f64::from(column) + 0.5) / f64::from(width) * POINTS as f64;
            let (point, share) = (along as usize, along.fract());
            let edges = self.steps.iter().map(|step| step[point] + share * (step[point + 1] - step[point]));
            let (mut edges, mut next_step) = (edges.peekable(), f64::from(self.first));
            for row in 0..height {
                let depth = (f64::from(row) + 0.5) / f64::from(height) * terraces;
                while edges.next_if(|&edge| edge < depth).is_some() {
                    next_step += 1.0;
                }
                levels.push((128.0 * (1.0 + (depth - next_step) / relief)) as u8);
            }
        }
        let palette = shading::palette();
        Raster::new(width, height, |column, row| {
            palette[usize::from(levels[(column * height + row) as usize])]
        })
    }

    fn draw(&self, pen: &mut Pen, [left, top, width, height]: Bounds, terraces: f64) {
        for step in &self.steps {
            let place = |(point, depth): (usize, &f64)| {
                (left + width * point as f64 / POINTS as f64, top + height * depth / terraces)
            };
            let points: Vec<Point> = step.iter().enumerate().map(place).collect();
            for stretch in clip(&points, (left, top), (left + width, top + height)) {
                pen.stroke(&stretch, BLACK, 0.8);
            }
        }
    }
}

/// A scale bar to the left of an image that is `metres` high.
fn draw_side_bar(pen: &mut Pen, [left, top, _, height]: Bounds, metres: f64) {
    let (length, x, bottom) = (bars::round_length(metres), left - 12.0, top + height);
    let end = bottom - height / metres * length;
    pen.rectangle((x - 2.0, end), (x + 2.0, bottom), Ink::Text, 1.0);
    let upright = Type { upright: true, ..Type::new(LABEL, Ink::Text, 0.0) };
    pen.text(&quantity(length, "m", 1), (x, end - 6.0), upright);
}

fn draw_sign(pen: &mut Pen, [left, top, width, _]: Bounds, text: &str) {
    let ((x, y), half) = ((left + 0.5 * width, top + 18.0), 0.5 * pen.width(text, LABEL) + 8.0);
    pen.rectangle((x - half, y - 11.0), (x + half, y + 11.0), Ink::Paper, 1.0);
    pen.text(text, (x, y), Type::new(LABEL, Ink::Text, 0.5));
}

pub fn draw(pen: &mut Pen, view: &TopView, time: f64) {
    captions::draw(pen, ["", &view.caption()]);
    let width = (pen.size.0 - SIDE_BAR - bars::ROOM.0).max(10.0);
    let height = (pen.size.1 - 2.0 * MARGIN - bars::ROOM.1).max(10.0);
    let bounds = [SIDE_BAR, 2.0 * MARGIN, width, height];

    // Both directions have one scale, unless that would show too few steps or too many to tell apart.
    let in_proportion = view.length * height / width / view.spacing();
    let terraces = in_proportion.min(height / LEAST_PIXELS).clamp(FEWEST_TERRACES, STEPS as f64);
    let edges = Edges::new(view, time, terraces);
    let pixels = [width, height].map(|side| side.min(MOST_PIXELS) as u32);
    pen.image(&edges.raster(pixels, terraces, view.relief), bounds);
    edges.draw(pen, bounds, terraces);

    let remark = match in_proportion / terraces {
        1.05.. => format!("downhill ↓, stretched ×{}", pretty(in_proportion / terraces, 2)),
        ..0.95 => format!("downhill ↓, shrunk ×{}", pretty(terraces / in_proportion, 2)),
        _ => "downhill ↓".into(),
    };
    // On a narrow picture the two scale bars have to say it alone.
    let has_room =
        pen.width(&remark, LABEL) + 56.0 < width * (1.0 - bars::round_length(view.length) / view.length);
    bars::draw_scale(pen, bounds, view.length, if has_room { &remark } else { "downhill ↓" });
    draw_side_bar(pen, bounds, terraces * view.spacing());
    let (palette, reach) = (shading::palette(), view.relief * view.step_height);
    bars::draw_colours(
        pen,
        bounds,
        &Raster::new(1, 256, |_, row| palette[255 - row as usize]),
        (-reach, reach),
    );
    if let Some(sign) = view.stop_sign(time) {
        draw_sign(pen, bounds, sign);
    }
}
