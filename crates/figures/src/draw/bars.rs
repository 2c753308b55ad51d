//! The scale bar and the colour bar of an image of heights.

use bcf_scenario::number::{quantity, shifted};

use super::pen::{LABEL, Pen, Size, TICK, Type};
use super::scale::Scale;
use crate::figure::{Axis, Ink};
use crate::raster::{Bounds, Raster};

/// The room to the right of the image for the colour bar, and under it for the scale bar.
pub const ROOM: Size = (72.0, 22.0);

/// The length of a scale bar beside a side of this length: 1, 2 or 5 times a power of ten, up to a third of the side.
pub fn round_length(side: f64) -> f64 {
    let most = side / 3.0;
    let lengths = [5.0, 2.0, 1.0].map(|digit| shifted(digit, most.log10().floor() as i32));
    lengths.into_iter().find(|&length| length <= most).unwrap_or(lengths[2])
}

/// Draws a scale bar under an image that is `metres` wide, and a `remark` at the right unless that is empty.
pub fn draw_scale(pen: &mut Pen, [left, top, width, height]: Bounds, metres: f64, remark: &str) {
    let (length, y) = (round_length(metres), top + height + 12.0);
    let right = left + width / metres * length;
    pen.rectangle((left, y - 2.0), (right, y + 2.0), Ink::Text, 1.0);
    pen.text(&quantity(length, "m", 1), (right + 6.0, y), Type::new(LABEL, Ink::Text, 0.0));
    if !remark.is_empty() {
        pen.text(remark, (left + width, y), Type::new(LABEL, Ink::Text, 1.0));
    }
}

/// Draws `colours` to the right of an image, with ticks for the `range` of heights that they stand for.
pub fn draw_colours(pen: &mut Pen, [left, top, width, height]: Bounds, colours: &Raster, range: (f64, f64)) {
    const WIDTH: f64 = 10.0;
    let left = left + width + 8.0;
    let axis = Axis::linear("height", "m", range);
    // One tick alone would give no scale, and room for five always gives two.
    let mut scale = Scale::new(&axis, height / 60.0);
    if scale.ticks.len() < 2 {
        scale = Scale::new(&axis, 5.0);
    }
    pen.image(colours, [left, top, WIDTH, height]);
    for (value, label) in &scale.ticks {
        let y = top + height * (1.0 - scale.share(*value));
        pen.line(&[(left + WIDTH, y), (left + WIDTH + 3.0, y)], Ink::Muted, 1.0);
        pen.text(label, (left + WIDTH + 5.0, y), Type::new(TICK, Ink::Muted, 0.0));
    }
    let labels = scale.ticks.iter().map(|tick| pen.width(&tick.1, TICK)).fold(0.0, f64::max);
    let upright = Type { upright: true, ..Type::new(LABEL, Ink::Text, 0.5) };
    pen.text(
        &scale.title,
        (left + (WIDTH + labels + 15.0).min(ROOM.0 - 15.0), top + (0.5 * height).max(25.0)),
        upright,
    );
}
