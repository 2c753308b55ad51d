//! The one plot layer: the same code draws the screen, the PNG and the SVG, through plotters.

mod chart;
mod geometry;
mod pen;
mod scale;
mod staircase;
pub mod theme;

pub use chart::Frame;
use plotters::prelude::{DrawingBackend, SVGBackend};
use plotters_canvas::CanvasBackend;
use web_sys::HtmlCanvasElement;

use self::pen::{Pen, UNITS};
use self::theme::Theme;
use crate::figure::Figure;
use crate::figures::Film;

/// What a card shows.
#[derive(Clone, Debug, PartialEq)]
pub enum Picture {
    Chart(Figure),
    Crystal(Box<Film>),
}

/// A size in CSS pixels.
pub type Size = (f64, f64);

impl Picture {
    fn draw(&self, pen: &mut Pen, time: f64) -> Option<Frame> {
        pen.clear();
        match self {
            Self::Chart(figure) => Some(chart::draw(pen, figure)),
            Self::Crystal(film) => {
                staircase::draw(pen, film, time);
                None
            }
        }
    }

    /// Draws on a canvas with `density` canvas pixels to a CSS pixel.
    pub fn paint(
        &self,
        canvas: &HtmlCanvasElement,
        size: Size,
        density: f64,
        theme: &Theme,
        time: f64,
    ) -> Option<Frame> {
        let pixels = ((size.0 * density).round() as u32, (size.1 * density).round() as u32);
        let context = crate::dom::context(canvas)?;
        if (canvas.width(), canvas.height()) != pixels {
            canvas.set_width(pixels.0);
            canvas.set_height(pixels.1);
            context.set_line_join("round");
            context.scale(density / UNITS, density / UNITS).ok()?;
        }
        let mut backend = CanvasBackend::with_canvas_object(canvas.clone())?;
        let mut pen = Pen::new(&mut backend, size, 1.0, theme);
        pen.canvas = Some(context);
        self.draw(&mut pen, time)
    }

    pub fn svg(&self, size: Size, time: f64) -> String {
        /// The SVG backend divides font sizes by this.
        const FONT: f64 = 1.24;
        let pixels = ((size.0 * UNITS) as u32, (size.1 * UNITS) as u32);
        let mut text = String::new();
        let mut backend = SVGBackend::with_string(&mut text, pixels);
        self.draw(&mut Pen::new(&mut backend, size, FONT, &theme::LIGHT), time);
        backend.present().ok();
        drop(backend);
        let true_size = format!("width=\"{}\" height=\"{}\" stroke-linejoin=\"round\"", size.0, size.1);
        text.replacen(&format!("width=\"{}\" height=\"{}\"", pixels.0, pixels.1), &true_size, 1)
    }

    pub fn csv(&self) -> String {
        match self {
            Self::Chart(figure) => figure.csv(),
            Self::Crystal(film) => film.csv(),
        }
    }

    pub fn description(&self) -> String {
        match self {
            Self::Chart(figure) => figure.description(),
            Self::Crystal(film) => film.description(),
        }
    }
}
