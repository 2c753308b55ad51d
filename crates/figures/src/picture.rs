//! What a card shows. The same code draws it on the screen, as a PNG and as an SVG.

use bcf_scenario::Result;
use plotters::prelude::{DrawingBackend, SVGBackend};

pub use crate::draw::frame::Frame;
use crate::draw::pen::Pen;
pub use crate::draw::pen::{FONT, Medium, Ruler, Size, UNITS};
use crate::draw::{chart, staircase};
use crate::figure::Figure;
use crate::film::Film;
use crate::theme;

/// A card's content, or why it has none.
pub struct Plot {
    /// Its name in the page and in the names of exported files.
    pub id: String,
    /// With subscript markup.
    pub title: String,
    /// The error is shown in its place.
    pub picture: Result<Picture>,
}

impl Plot {
    /// A plot that is a chart.
    pub fn chart(id: &str, title: &str, figure: Result<Figure>) -> Self {
        Self { id: id.into(), title: title.into(), picture: figure.map(Picture::Chart) }
    }
}

/// Anything that can be drawn.
#[derive(Clone, Debug, PartialEq)]
pub enum Picture {
    /// Series on two axes.
    Chart(Figure),
    /// The moving staircase.
    Crystal(Box<Film>),
}

impl Picture {
    fn draw_with(&self, pen: &mut Pen, time: f64) -> Option<Frame> {
        pen.clear();
        match self {
            Self::Chart(figure) => Some(chart::draw(pen, figure)),
            Self::Crystal(film) => {
                staircase::draw(pen, film, time);
                None
            }
        }
    }

    /// Draws on a backend that has [`UNITS`] to a CSS pixel. A film is drawn at `time`, and a chart says
    /// where its data lie.
    pub fn draw(&self, backend: &mut impl DrawingBackend, medium: Medium, time: f64) -> Option<Frame> {
        self.draw_with(&mut Pen::new(backend, medium, 1.0), time)
    }

    /// In the light theme.
    pub fn svg(&self, size: Size, ruler: Ruler, time: f64) -> String {
        /// The SVG backend divides font sizes by this.
        const FONT_SCALE: f64 = 1.24;
        let pixels = ((size.0 * UNITS) as u32, (size.1 * UNITS) as u32);
        let mut text = String::new();
        let mut backend = SVGBackend::with_string(&mut text, pixels);
        let medium = Medium { size, theme: &theme::LIGHT, ruler, set_dashes: None };
        self.draw_with(&mut Pen::new(&mut backend, medium, FONT_SCALE), time);
        backend.present().ok();
        drop(backend);
        let true_size = format!("width=\"{}\" height=\"{}\" stroke-linejoin=\"round\"", size.0, size.1);
        text.replacen(&format!("width=\"{}\" height=\"{}\"", pixels.0, pixels.1), &true_size, 1)
    }

    /// The size at which it suits a column of print.
    pub fn print_size(&self) -> Size {
        match self {
            Self::Chart(_) => (480.0, 320.0),
            Self::Crystal(_) => (720.0, 180.0),
        }
    }

    /// Its numbers, in SI units.
    pub fn csv(&self) -> String {
        match self {
            Self::Chart(figure) => figure.csv(),
            Self::Crystal(film) => film.csv(),
        }
    }

    /// The text alternative.
    pub fn description(&self) -> String {
        match self {
            Self::Chart(figure) => figure.description(),
            Self::Crystal(film) => film.description(),
        }
    }
}
