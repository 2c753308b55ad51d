//! One plot, with its title, its canvas and the marks that lie over that.

use bcf_figures::figure::{Cursor, Figure, Point};
use bcf_figures::picture::{Frame, Now, Picture, Plot, Size};
use bcf_figures::plots;
use bcf_figures::theme::Theme;
use bcf_scenario::State;
use bcf_scenario::keys::plain;
use web_sys::HtmlElement;

use super::player::Player;
use crate::dom::{self, Node};
use crate::notices::complaint;

pub struct Card {
    pub id: String,
    /// The id of the element that holds it. The cards of one group share a clock.
    pub group: String,
    pub root: HtmlElement,
    pub canvas: HtmlElement,
    cursor: HtmlElement,
    pub picture: Option<Picture>,
    pub frame: Option<Frame>,
    /// What the canvas shows the picture at: size, density, theme and time.
    pub painted: Option<(Size, f64, &'static Theme, f64)>,
    pub player: Option<Player>,
    pub is_on_screen: bool,
    /// Whether it shows a lesson's state, and not the page's.
    pub is_of_lesson: bool,
}

impl Card {
    pub fn new(group: &str, id: &str) -> Self {
        let (root, is_of_lesson) = (dom::template("t-card"), dom::id(group).up(".lesson").is_some());
        let (canvas, cursor) = (root.find("canvas"), root.find(".cursor"));
        root.set("data-plot", id);
        root.flag("data-film", plots::is_film(id));
        let player = plots::is_film(id).then(|| Player::new(root.add(dom::template("t-player"))));
        let (id, group) = (id.into(), group.into());
        Self {
            id,
            group,
            root,
            canvas,
            cursor,
            picture: None,
            frame: None,
            painted: None,
            player,
            is_on_screen: false,
            is_of_lesson,
        }
    }

    pub fn time(&self) -> f64 {
        self.player
            .as_ref()
            .zip(self.picture.as_ref().and_then(Picture::clock))
            .map_or(0.0, |(player, clock)| player.time(clock))
    }

    pub fn set(&mut self, plot: Plot, state: &State) {
        self.root.find(".title").rich(&plot.title);
        self.root.find(".problem").text(&complaint(&plot.picture));
        let old = std::mem::replace(&mut self.picture, plot.picture.ok());
        let painted = self.painted;
        self.follow(state);
        self.painted = painted.filter(|_| self.picture == old);
        if self.picture != old || old.is_none() {
            let description =
                self.picture.as_ref().map_or("It cannot be drawn.".into(), Picture::description);
            self.canvas.set("aria-label", &format!("{}. {description}", plain(&plot.title)));
            self.root.flag("data-empty", self.picture.is_none());
            let cursor = self.figure().map(|figure| figure.cursor);
            self.root.flag("data-picks", cursor == Some(Cursor::Pick));
            self.cursor.flag("data-line", cursor == Some(Cursor::Moment));
            self.root.find("[data-value=axes]").show(self.has_axes());
        }
    }

    /// Takes its axes from the state.
    pub fn follow(&mut self, state: &State) {
        if let Some(Picture::Chart(figure)) = self.picture.as_mut().filter(|_| !self.is_of_lesson) {
            if figure.follow(&self.id, state) {
                self.painted = None;
            }
            self.root.find(".reset").show(state.axes.iter().any(|axis| axis.0 == self.id));
        }
    }

    /// Whether the user can set them.
    pub fn has_axes(&self) -> bool {
        self.figure().is_some() && !self.is_of_lesson
    }

    pub fn figure(&self) -> Option<&Figure> {
        if let Some(Picture::Chart(figure)) = &self.picture { Some(figure) } else { None }
    }

    /// Once it has been painted.
    pub fn chart(&self) -> Option<(&Figure, &Frame)> {
        self.figure().zip(self.frame.as_ref())
    }

    /// Marks the present moment of the film, among those beside it, that it follows.
    pub fn mark<'a>(&self, mut films: impl Iterator<Item = &'a Now>) {
        let place = self.chart().and_then(|(figure, frame)| {
            let now = films.find(|now| now.state.is_none() == (figure.cursor == Cursor::Moment))?;
            let at = match figure.cursor {
                Cursor::None | Cursor::Pick => return None,
                Cursor::Time => frame.place((now.time, now.state?.1)),
                Cursor::Growth => frame.place(now.state?),
                Cursor::Moment => {
                    let height = length(frame.bottom_right.1 - frame.top_left.1);
                    self.cursor.style().set_property("height", &height).ok();
                    (frame.place((now.time, 1.0)).0, frame.top_left.1)
                }
            };
            Some(at).filter(|&at| frame.holds(at))
        });
        place_at(&self.cursor, place);
    }
}

/// So many pixels of a picture, in CSS.
pub fn length(pixels: f64) -> String {
    format!("calc({pixels:.1}px * var(--scale))")
}

pub fn place_at(element: &HtmlElement, at: Option<Point>) {
    element.show(at.is_some());
    if let Some((x, y)) = at {
        element.style().set_property("transform", &format!("translate({},{})", length(x), length(y))).ok();
    }
}
