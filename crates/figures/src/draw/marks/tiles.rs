//! The pieces of a region of a map.

use super::SAMPLE;
use crate::draw::frame::Frame;
use crate::draw::geometry::{clip, clip_outline};
use crate::draw::pen::Pen;
use crate::figure::{Ink, Point, Series};
use crate::pattern::Tile;

pub fn draw(pen: &mut Pen, frame: &Frame, series: &Series, strength: f64) {
    // Each reaches a little past its sides, or the paper would show in the seams.
    const OVERLAP: [f64; 4] = [-0.5, -0.5, 0.5, 0.5];
    let mut tiles = Vec::new();
    for tile in series.points.chunks_exact(4) {
        let tile: Tile = [0, 1, 2, 3].map(|index| frame.place(tile[index]));
        let corners = [0, 1, 2, 3].map(|index| (tile[index].0 + OVERLAP[index], tile[index].1));
        let outline = clip_outline(&corners, frame.top_left, frame.bottom_right);
        if !outline.is_empty() {
            pen.fill(&outline, series.ink, strength);
            tiles.push(tile);
        }
    }
    hatch(pen, series, &tiles, (0.0, 0.0), [frame.top_left, frame.bottom_right]);
}

/// Draws the pattern of a series, moved by `shift`, within a rectangle.
fn hatch(pen: &mut Pen, series: &Series, tiles: &[Tile], shift: Point, [low, high]: [Point; 2]) {
    for mut line in series.pattern.map(|pattern| (pattern.lines)(tiles)).unwrap_or_default() {
        line.iter_mut().for_each(|point| *point = (point.0 + shift.0, point.1 + shift.1));
        clip(&line, low, high).iter().for_each(|piece| pen.glow(piece, Ink::Text, 0.8, 0.45));
    }
}

pub fn sample(pen: &mut Pen, (x, y): Point, series: &Series, strength: f64) {
    let corners = [(x + 2.0, y - 5.5), (x + SAMPLE + 1.0, y + 5.5)];
    pen.rectangle(corners[0], corners[1], series.ink, strength);
    hatch(pen, series, &[[(4.0, 15.0), (4.0, 3.0), (23.0, 3.0), (23.0, 15.0)]], (x - 2.5, y - 9.0), corners);
}
