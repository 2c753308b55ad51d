//! Draws a [`Figure`].

use super::frame::Frame;
use super::marks::lane::Lanes;
use super::marks::{self, zone};
use super::pen::{Pen, TICK};
use super::scale::Scale;
use super::{axes, legend};
use crate::figure::{Figure, Mark};

pub fn draw(pen: &mut Pen, figure: &Figure) -> Frame {
    let (width, height) = pen.size;
    // The legend, the lanes and the labels of zones stand above the plot, where they cover no data.
    let (under_legend, lanes) = (legend::draw(pen, figure), Lanes::of(figure, height));
    let top = under_legend + lanes.height() + if figure.zones.is_empty() { 9.0 } else { 17.0 };
    let bottom = (height - 39.0).max(top + 10.0);
    let y = Scale::new(&figure.y, (bottom - top) / 25.0);
    let left = (y.ticks.iter().map(|tick| pen.width(&tick.1, TICK)).fold(18.0, f64::max) + 29.0).round();
    let right = (width - 16.0).max(left + 10.0);
    let frame = Frame {
        x: Scale::new(&figure.x, (right - left) / 52.0),
        y,
        top_left: (left, top),
        bottom_right: (right, bottom),
    };

    lanes.draw(pen, &frame, under_legend);
    figure.zones.iter().for_each(|each| zone::tint(pen, &frame, each));
    axes::draw(pen, &frame);
    let mut taken = 0.0;
    figure.zones.iter().for_each(|each| zone::label(pen, &frame, each, &mut taken));
    // A halo lies under the line that it marks, though the legend lists it after.
    let (halos, rest): (Vec<_>, Vec<_>) = figure.series.iter().partition(|series| series.mark == Mark::Halo);
    halos.into_iter().chain(rest).for_each(|series| marks::draw(pen, &frame, series));
    frame
}
