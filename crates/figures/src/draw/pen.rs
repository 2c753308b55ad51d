//! Drawing in CSS pixels on any plotters backend, with the subscripts that plotters lacks.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::geometry::dashes;
use crate::figure::{Ink, Point};
use crate::markup::{Level, runs};
use crate::raster::{Bounds, Raster};
use crate::theme::Theme;

/// The CSS font family of all text.
pub const FONT: &str = "system-ui, sans-serif";
/// plotters rounds to whole units, which makes curves jagged, so it gets this many to a CSS pixel.
pub const UNITS: f64 = 16.0;
const SMALL: f64 = 0.76;
/// The size of ticks, legends and notes, and of the titles of axes.
pub const TICK: f64 = 11.5;
pub const LABEL: f64 = 12.5;

/// A size in CSS pixels.
pub type Size = (f64, f64);

/// The width of plain text in [`FONT`] at a size of 1. Only the caller knows what that font is.
pub type Ruler = fn(&str) -> f64;

/// What a picture is drawn on, besides the backend.
#[derive(Clone, Copy)]
pub struct Medium<'a> {
    /// How large the picture is.
    pub size: Size,
    /// Its colours.
    pub theme: &'a Theme,
    /// A title above it and a caption under it. Either may be empty.
    pub texts: [&'a str; 2],
    /// Measures its text.
    pub ruler: Ruler,
    /// Without this, each dash is drawn as a line of its own.
    pub set_dashes: Option<&'a SetDashes>,
    /// Without this, the pen collects each raster as an SVG element.
    pub draw_raster: Option<&'a DrawRaster>,
}

/// Stretches a raster over a rectangle of the backend, in its own units.
type DrawRaster = dyn Fn(&Raster, Bounds);

/// Sets the dash pattern of a backend that has one, in its own units. An empty pattern is a solid line.
type SetDashes = dyn Fn(&[f64]);

type Pixel = (i32, i32);

/// The part of a backend that is used, as a trait object so that the drawing code is compiled once.
/// Neither backend can fail in these calls.
pub trait Surface {
    fn path(&mut self, points: &[Pixel], style: ShapeStyle);
    fn circle(&mut self, centre: Pixel, radius: u32, style: ShapeStyle);
    fn text(&mut self, text: &str, at: Pixel, style: &TextStyle);
}

impl<B: DrawingBackend> Surface for B {
    fn path(&mut self, points: &[Pixel], style: ShapeStyle) {
        let points = points.iter().copied();
        if style.filled { self.fill_polygon(points, &style) } else { self.draw_path(points, &style) }.ok();
    }

    fn circle(&mut self, centre: Pixel, radius: u32, style: ShapeStyle) {
        self.draw_circle(centre, radius, &style, style.filled).ok();
    }

    fn text(&mut self, text: &str, at: Pixel, style: &TextStyle) {
        self.draw_text(text, style, at).ok();
    }
}

/// How a piece of text is set.
#[derive(Clone, Copy)]
pub struct Type {
    pub size: f64,
    pub ink: Ink,
    /// 0 puts its start at the given point, 1 its end.
    pub align: f64,
    pub upright: bool,
}

impl Type {
    pub fn new(size: f64, ink: Ink, align: f64) -> Self {
        Self { size, ink, align, upright: false }
    }
}

pub struct Pen<'a> {
    surface: &'a mut dyn Surface,
    pub size: Size,
    /// How far down its origin lies.
    pub top: f64,
    font_scale: f64,
    theme: &'a Theme,
    pub ruler: Ruler,
    set_dashes: Option<&'a SetDashes>,
    draw_raster: Option<&'a DrawRaster>,
    /// The SVG elements of its rasters, which belong under all else but the paper.
    pub rasters: String,
}

/// A run of text on one level, at its offset along the line.
struct Placed<'a> {
    level: Level,
    text: &'a str,
    offset: f64,
}

/// Each run with its offset, and the whole width. A superscript stands over the subscript before it.
fn typeset(runs: Vec<(Level, &str)>, size: f64, ruler: Ruler) -> (Vec<Placed<'_>>, f64) {
    let (mut placed, mut end) = (Vec::<Placed>::new(), 0.0f64);
    for (level, text) in runs {
        let start = placed
            .last()
            .filter(|last| last.level == Level::Sub && level == Level::Sup)
            .map_or(end, |last| last.offset);
        end = end.max(start + ruler(text) * size * if level == Level::Base { 1.0 } else { SMALL });
        placed.push(Placed { level, text, offset: start });
    }
    (placed, end)
}

impl<'a> Pen<'a> {
    pub fn new(surface: &'a mut dyn Surface, medium: Medium<'a>, font_scale: f64) -> Self {
        let Medium { size, theme, ruler, set_dashes, draw_raster, .. } = medium;
        Self {
            surface,
            size,
            top: 0.0,
            font_scale,
            theme,
            ruler,
            set_dashes,
            draw_raster,
            rasters: String::new(),
        }
    }

    /// The width of text with subscript markup.
    pub fn width(&self, markup: &str, size: f64) -> f64 {
        typeset(runs(markup), size, self.ruler).1
    }

    /// That of a user's text, in which nothing is markup.
    pub fn plain_width(&self, text: &str, size: f64) -> f64 {
        (self.ruler)(text) * size
    }

    fn pixel(&self, (x, y): Point) -> Pixel {
        ((x * UNITS).round() as i32, ((y + self.top) * UNITS).round() as i32)
    }

    fn length(&self, length: f64) -> u32 {
        (length * UNITS).round().max(1.0) as u32
    }

    fn path(&mut self, points: &[Point], style: ShapeStyle) {
        let mut pixels: Vec<Pixel> = points.iter().map(|&point| self.pixel(point)).collect();
        pixels.dedup();
        self.surface.path(&pixels, style);
    }

    pub fn clear(&mut self) {
        self.rectangle((0.0, 0.0), (self.size.0 + 1.0, self.size.1 + 1.0), Ink::Paper, 1.0);
    }

    pub fn line(&mut self, points: &[Point], ink: Ink, width: f64) {
        self.path(points, self.theme.colour(ink, 1.0).stroke_width(self.length(width)));
    }

    /// A line over an image, whose colour does not follow the theme.
    pub fn stroke(&mut self, points: &[Point], colour: RGBColor, width: f64) {
        self.path(points, colour.stroke_width(self.length(width)));
    }

    /// The same for a filled shape.
    pub fn paint(&mut self, points: &[Point], colour: RGBColor) {
        self.path(points, colour.filled());
    }

    pub fn image(&mut self, raster: &Raster, [x, y, width, height]: Bounds) {
        let bounds = [x, y + self.top, width, height].map(|length| length * UNITS);
        match self.draw_raster {
            Some(draw_raster) => draw_raster(raster, bounds),
            None => self.rasters += &raster.svg_element(bounds),
        }
    }

    /// A line that lets what is under it show.
    pub fn glow(&mut self, points: &[Point], ink: Ink, width: f64, opacity: f64) {
        self.path(points, self.theme.colour(ink, 1.0).mix(opacity).stroke_width(self.length(width)));
    }

    /// A canvas dashes a line in one call, where plotters would need one for each dash.
    pub fn dashed(&mut self, points: &[Point], ink: Ink, width: f64, [on, off]: [f64; 2]) {
        let Some(set_dashes) = self.set_dashes else {
            return dashes(points, on, off, 0.0).iter().for_each(|dash| self.line(dash, ink, width));
        };
        set_dashes(&[on * UNITS, off * UNITS]);
        self.line(points, ink, width);
        set_dashes(&[]);
    }

    /// An opaque shape, in `ink` thinned to `strength`.
    pub fn fill(&mut self, points: &[Point], ink: Ink, strength: f64) {
        self.path(points, self.theme.colour(ink, strength).filled());
    }

    /// A shape that lets what is under it show.
    pub fn wash(&mut self, points: &[Point], ink: Ink, opacity: f64) {
        self.path(points, self.theme.colour(ink, 1.0).mix(opacity).filled());
    }

    pub fn rectangle(&mut self, from: Point, to: Point, ink: Ink, strength: f64) {
        self.fill(&[from, (to.0, from.1), to, (from.0, to.1)], ink, strength);
    }

    pub fn dot(&mut self, centre: Point, radius: f64, ink: Ink) {
        self.surface.circle(self.pixel(centre), self.length(radius), self.theme.colour(ink, 1.0).filled());
    }

    /// Text with subscript markup, centred on `at` across its line.
    pub fn text(&mut self, markup: &str, at: Point, style: Type) {
        self.set(runs(markup), at, style);
    }

    /// A user's text.
    pub fn plain_text(&mut self, text: &str, at: Point, style: Type) {
        self.set(vec![(Level::Base, text)], at, style);
    }

    fn set(&mut self, runs: Vec<(Level, &str)>, at: Point, style: Type) {
        let (placed, width) = typeset(runs, style.size, self.ruler);
        for Placed { level, text, offset } in placed {
            let (size, rise) = match level {
                Level::Base => (style.size, 0.0),
                Level::Sub => (SMALL * style.size, -0.3 * style.size),
                Level::Sup => (SMALL * style.size, 0.36 * style.size),
            };
            let along = offset - style.align * width;
            let at = if style.upright { (at.0 - rise, at.1 - along) } else { (at.0 + along, at.1 - rise) };
            let font =
                FontDesc::new(FontFamily::Name(FONT), size * UNITS * self.font_scale, FontStyle::Normal);
            let font = if style.upright { font.transform(FontTransform::Rotate270) } else { font };
            let font = font.color(&self.theme.colour(style.ink, 1.0)).pos(Pos::new(HPos::Left, VPos::Center));
            // SVG would drop a space at the start of a run.
            let text = text.strip_prefix(' ').map_or(text.into(), |rest| format!("\u{a0}{rest}"));
            self.surface.text(&text, self.pixel(at), &font);
        }
    }
}
