//! What a card shows. The same code draws it on the screen, as a PNG and as an SVG.

use std::rc::Rc;

use bcf_scenario::Result;
use bcf_scenario::number::{fixed, quantity};
use plotters::prelude::{DrawingBackend, SVGBackend};

use crate::corner::Corner;
pub use crate::draw::frame::Frame;
pub use crate::draw::height_map::Placement;
use crate::draw::pen::Pen;
pub use crate::draw::pen::{FONT, Medium, Ruler, Size, UNITS};
use crate::draw::{captions, chart, corner, height_map, staircase, top_view, train};
use crate::figure::Figure;
use crate::film::{Film, Pose};
use crate::height_map::HeightMap;
use crate::theme;
use crate::top_view::TopView;
use crate::train_film::{self, TrainFilm};

/// A card's content, or why it has none.
#[derive(Clone)]
pub struct Plot {
    /// Its name in the page and in the names of exported files.
    pub id: String,
    /// With subscript markup.
    pub title: String,
    /// The error is shown in its place.
    pub picture: Result<Picture>,
    /// For a chart that follows a film beside it.
    pub track: Option<Track>,
}

/// Gives a chart at a moment of the crystal's film, or without one at the end of the experiment.
pub type Track = Rc<dyn Fn(Option<&Pose>) -> Result<Figure>>;

impl Plot {
    /// A plot that is a chart.
    pub fn chart(id: &str, title: &str, figure: Result<Figure>) -> Self {
        Self { id: id.into(), title: title.into(), picture: figure.map(Picture::Chart), track: None }
    }
}

/// Anything that can be drawn.
#[derive(Clone, Debug, PartialEq)]
#[expect(clippy::large_enum_variant, reason = "most are charts, and a page has few")]
pub enum Picture {
    /// Series on two axes.
    Chart(Figure),
    /// Samples of several quantities, pair by pair.
    Corner(Corner),
    /// The moving staircase.
    Crystal(Box<Film>),
    /// Many steps, each moving by itself.
    Train(TrainFilm),
    /// The image of a scan.
    Image(Image),
    /// Steps from above, which grow wavy or straighten.
    Waves(Waves),
}

/// A [`HeightMap`] with the functions that draw and describe it. A picture calls them through these pointers, so that
/// they are loaded with the code that makes an image, and not with the first view.
#[derive(Clone, Debug)]
pub struct Image {
    map: Rc<HeightMap>,
    draw: fn(&mut Pen, &HeightMap),
    csv: fn(&HeightMap) -> String,
    description: fn(&HeightMap) -> String,
}

impl Image {
    /// Two images are equal if they were made from the same `Rc`.
    pub fn new(map: Rc<HeightMap>) -> Self {
        Self { map, draw: height_map::draw, csv: HeightMap::csv, description: HeightMap::description }
    }
}

impl PartialEq for Image {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.map, &other.map)
    }
}

/// The top view of the steps. Its functions are called through pointers for the same reason as those of an [`Image`].
#[derive(Clone, Debug)]
pub struct Waves {
    view: Rc<TopView>,
    draw: fn(&mut Pen, &TopView, f64),
    csv: fn(&TopView) -> String,
    description: fn(&TopView) -> String,
}

impl Waves {
    /// Seconds of play.
    const LENGTH: f64 = 12.0;

    pub(crate) fn new(view: TopView) -> Self {
        Self {
            view: Rc::new(view),
            draw: top_view::draw,
            csv: TopView::csv,
            description: TopView::description,
        }
    }
}

impl PartialEq for Waves {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.view, &other.view)
    }
}

/// How a film plays.
#[derive(Clone, Copy, Debug)]
pub struct Clock {
    /// Seconds of play.
    pub length: f64,
    /// The share of it that has been computed.
    pub ready: f64,
    /// Whether no more will be.
    pub is_final: bool,
    /// Whether it starts again by itself. One that the user has steered waits at its end for the next change, and so
    /// does the top view, whose end is its result.
    pub loops: bool,
}

/// A film at one time.
#[derive(Clone, Debug)]
pub struct Now {
    /// In s.
    pub time: f64,
    /// Of the crystal. A train has no one f.
    pub pose: Option<Pose>,
    /// For the clock.
    pub text: String,
}

impl Picture {
    fn draw_with(&self, pen: &mut Pen, texts: [&str; 2], time: f64) -> Option<Frame> {
        pen.clear();
        captions::draw(pen, texts);
        match self {
            Self::Chart(figure) => Some(chart::draw(pen, figure)),
            Self::Corner(samples) => {
                corner::draw(pen, samples);
                None
            }
            Self::Crystal(film) => {
                staircase::draw(pen, film, time);
                None
            }
            Self::Train(film) => {
                train::draw(pen, film, time);
                None
            }
            Self::Image(image) => {
                (image.draw)(pen, &image.map);
                None
            }
            Self::Waves(waves) => {
                (waves.draw)(pen, &waves.view, time);
                None
            }
        }
    }

    /// How it plays, if it is a film.
    pub fn clock(&self) -> Option<Clock> {
        match self {
            Self::Chart(_) | Self::Corner(_) | Self::Image(_) => None,
            Self::Crystal(film) => {
                Some(Clock { length: film.length, ready: 1.0, is_final: true, loops: !film.is_steered() })
            }
            Self::Train(TrainFilm { record, .. }) => Some(Clock {
                loops: true,
                length: train_film::LENGTH,
                ready: (record.last().time / record.duration).min(1.0),
                is_final: record.is_over(),
            }),
            Self::Waves(_) => Some(Clock { length: Waves::LENGTH, ready: 1.0, is_final: true, loops: false }),
        }
    }

    /// The time that a film shows at this share of its play.
    pub fn time_at(&self, share: f64) -> f64 {
        match self {
            Self::Crystal(film) => film.time_at(share),
            Self::Train(film) => share * film.record.duration,
            Self::Waves(waves) => waves.view.time_at(share),
            Self::Chart(_) | Self::Corner(_) | Self::Image(_) => 0.0,
        }
    }

    /// The inverse of [`Self::time_at`].
    pub fn share_at(&self, time: f64) -> f64 {
        match self {
            Self::Crystal(film) => film.share_at(time),
            Self::Waves(waves) => waves.view.share_at(time),
            _ => time / self.time_at(1.0),
        }
    }

    /// What its clock says at `time`.
    pub fn now(&self, time: f64) -> Now {
        let pose = if let Self::Crystal(film) = self { Some(film.pose(time)) } else { None };
        let fraction = pose.map(|pose| format!(", f = {}", fixed(pose.fraction, 2))).unwrap_or_default();
        Now { time, pose, text: format!("t = {}{fraction}", quantity(time, "s", 3)) }
    }

    /// Draws on a backend that has [`UNITS`] to a CSS pixel. A film is drawn at `time`, and a chart says
    /// where its data lie.
    pub fn draw(&self, backend: &mut impl DrawingBackend, medium: Medium, time: f64) -> Option<Frame> {
        self.draw_with(&mut Pen::new(backend, medium, 1.0), medium.texts, time)
    }

    /// In the light theme.
    pub fn svg(&self, size: Size, texts: [&str; 2], ruler: Ruler, time: f64) -> String {
        /// The SVG backend divides font sizes by this.
        const FONT_SCALE: f64 = 1.24;
        let pixels = ((size.0 * UNITS) as u32, (size.1 * UNITS) as u32);
        let mut text = String::new();
        let mut backend = SVGBackend::with_string(&mut text, pixels);
        let medium = Medium { size, theme: &theme::LIGHT, texts, ruler, set_dashes: None, draw_raster: None };
        let mut pen = Pen::new(&mut backend, medium, FONT_SCALE);
        self.draw_with(&mut pen, texts, time);
        let rasters = pen.rasters;
        backend.present().ok();
        drop(backend);
        // The first element is the paper.
        let text = text.replacen("/>\n", &format!("/>\n{rasters}"), 1);
        let true_size = format!("width=\"{}\" height=\"{}\" stroke-linejoin=\"round\"", size.0, size.1);
        text.replacen(&format!("width=\"{}\" height=\"{}\"", pixels.0, pixels.1), &true_size, 1)
    }

    /// A size that suits it, in CSS pixels.
    pub fn print_size(&self) -> Size {
        match self {
            Self::Chart(_) => (480.0, 320.0),
            Self::Corner(corner) => {
                let side = 90.0 * corner.columns.len().max(3) as f64;
                (side + 82.0, side + 54.0)
            }
            Self::Crystal(_) | Self::Train(_) => (720.0, 180.0),
            Self::Waves(_) => (480.0, 360.0),
            Self::Image(Image { map, .. }) => {
                (480.0, 80.0 + 400.0 * (map.scan.height / map.scan.width).clamp(0.3, 1.5))
            }
        }
    }

    /// Its numbers, in SI units.
    pub fn csv(&self) -> String {
        match self {
            Self::Chart(figure) => figure.csv(),
            Self::Corner(corner) => corner.csv(),
            Self::Crystal(film) => film.csv(),
            Self::Train(film) => film.csv(),
            Self::Image(image) => (image.csv)(&image.map),
            Self::Waves(waves) => (waves.csv)(&waves.view),
        }
    }

    /// The text alternative.
    pub fn description(&self) -> String {
        match self {
            Self::Chart(figure) => figure.description(),
            Self::Corner(corner) => corner.description(),
            Self::Crystal(film) => film.description(),
            Self::Train(film) => film.description(),
            Self::Image(image) => (image.description)(&image.map),
            Self::Waves(waves) => (waves.description)(&waves.view),
        }
    }
}
