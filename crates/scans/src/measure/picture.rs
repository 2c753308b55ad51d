//! The picture by which the user judges a measurement.

use std::collections::BTreeMap;

use super::image::{HEIGHT_UNIT, Image};
use super::numbering::Crossing;
use super::results::{Edge, Picture, Pixel, Point};
use super::statistics::quantile;
use super::trace::Trace;
use crate::Scan;

/// The levelled heights of `whole`, with the colour scale and the defects of `measured`, which is all or a part of it.
pub fn levelled(scan: &Scan, whole: &Image, measured: &Image) -> Picture {
    let (nx, ny) = (whole.levelled.nx, whole.levelled.ny);
    let mut sample = measured.surface.heights.sample_of_values();
    let [low, high] = [0.01, 0.99].map(|share| f64::from(quantile(&mut sample, share)) * HEIGHT_UNIT);
    let mut picture = Picture {
        nx,
        ny,
        width: scan.width,
        height: scan.height,
        heights: whole.levelled.values.iter().map(|height| height * HEIGHT_UNIT as f32).collect(),
        range: if high > low { [low, high] } else { [-1e-10, 1e-10] },
        pixels: Vec::new(),
        edges: Vec::new(),
    };
    let (columns, rows) = (measured.levelled.nx, measured.levelled.ny);
    let is_defect = |point: Point| {
        let (x, y) = measured.surface.placement.to_pixels(point);
        let (x, y) = (x.round(), y.round());
        let is_inside = (0.0..columns as f64).contains(&x) && (0.0..rows as f64).contains(&y);
        is_inside && measured.is_defect[y as usize * columns + x as usize]
    };
    let pixel = |index| if is_defect(centre(&picture, index)) { Pixel::Masked } else { Pixel::Unused };
    picture.pixels = (0..nx * ny).map(pixel).collect();
    picture
}

fn centre(picture: &Picture, index: usize) -> Point {
    Point {
        x: ((index % picture.nx) as f64 + 0.5) * picture.width / picture.nx as f64,
        y: ((index / picture.nx) as f64 + 0.5) * picture.height / picture.ny as f64,
    }
}

/// Adds the edges of a trace, and marks the terraces that were measured.
pub fn add_trace(picture: &mut Picture, trace: &Trace, is_wider: &BTreeMap<i32, bool>) {
    for index in 0..picture.pixels.len() {
        let (u, v) = trace.frame.coordinates(centre(picture, index));
        let Some(crossings) = trace.profiles.get(v.round() as usize).filter(|_| v > -0.5) else { continue };
        let above = crossings[..crossings.partition_point(|crossing| crossing.position <= u)].last();
        let terrace = above.filter(|step| step.has_terrace_below).and_then(|step| is_wider.get(&step.step));
        if let (Some(&is_wider), Pixel::Unused) = (terrace, picture.pixels[index]) {
            picture.pixels[index] = if is_wider { Pixel::Wider } else { Pixel::Narrower };
        }
    }
    // The edge that ends at each crossing so far. Two crossings of one profile can have the same number.
    let mut open = BTreeMap::new();
    let key = |v: usize, crossing: Crossing| (v, crossing.step, crossing.position.to_bits());
    for shift in trace.shifts() {
        let edge = open.remove(&key(shift.v, shift.from)).unwrap_or_else(|| {
            picture.edges.push(Edge { points: vec![trace.frame.point(shift.from.position, shift.v as f64)] });
            picture.edges.len() - 1
        });
        picture.edges[edge].points.push(trace.frame.point(shift.to.position, shift.v as f64 + 1.0));
        open.insert(key(shift.v + 1, shift.to), edge);
    }
}
