//! One plot, with its title, its canvas and the marks that lie over that.

use bcf_figures::figure::{Cursor, Figure, Point};
use bcf_figures::film::Pose;
use bcf_figures::picture::{Frame, Now, Picture, Plot, Size, Track};
use bcf_figures::plots;
use bcf_figures::theme::Theme;
use bcf_scenario::keys::plain;
use bcf_scenario::{Result, State};
use web_sys::HtmlElement;

use super::player::Player;
use crate::dom::{self, Node};
use crate::notices::error_text;

/// What a painting of a picture depends on.
#[derive(Clone, Copy, PartialEq)]
pub struct Painting {
    pub size: Size,
    /// Device pixels to one of the picture.
    pub density: f64,
    pub theme: &'static Theme,
    /// That of a film, in s.
    pub time: f64,
}

pub struct Card {
    pub id: String,
    /// The id of the element that holds it. The cards of one group share a clock.
    pub group: String,
    pub root: HtmlElement,
    pub canvas: HtmlElement,
    cursor: HtmlElement,
    pub picture: Option<Picture>,
    /// If it follows the film beside it, with the moment that it shows.
    track: Option<(Track, Option<Pose>)>,
    pub frame: Option<Frame>,
    /// How the canvas shows the picture, unless it has to be painted anew.
    pub painted: Option<Painting>,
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
        let player = plots::is_film(id).then(|| {
            let player = root.add(dom::template("t-player"));
            player.find("[data-action=reset-film]").show(id == "crystal" && !is_of_lesson);
            player.find("[data-action=reset-lesson]").show(id == "crystal" && is_of_lesson);
            Player::new(player)
        });
        let (id, group) = (id.into(), group.into());
        Self {
            id,
            group,
            root,
            canvas,
            cursor,
            picture: None,
            track: None,
            frame: None,
            painted: None,
            player,
            is_on_screen: false,
            is_of_lesson,
        }
    }

    pub fn time(&self) -> f64 {
        let time =
            |(player, picture): (&Player, &Picture)| Some(picture.time_at(player.share(picture.clock()?)));
        self.player.as_ref().zip(self.picture.as_ref()).and_then(time).unwrap_or(0.0)
    }

    pub fn set(&mut self, mut plot: Plot, state: &State) {
        self.root.find(".title").rich(&plot.title);
        if let (Ok(Picture::Crystal(film)), Some(Picture::Crystal(old)), Some(player)) =
            (&mut plot.picture, &self.picture, &mut self.player)
        {
            player.progress = film.succeed(old, player.progress);
        }
        self.track = plot.track.map(|track| (track, None));
        self.show(plot.picture, state);
    }

    /// Moves to the moment of the film beside it, if it follows that.
    pub fn track(&mut self, pose: &Pose, state: &State) {
        if let Some((track, shown)) = &mut self.track
            && shown.replace(*pose) != Some(*pose)
        {
            let picture = track(Some(pose)).map(Picture::Chart);
            self.show(picture, state);
        }
    }

    fn show(&mut self, picture: Result<Picture>, state: &State) {
        self.root.find(".problem").text(&error_text(&picture));
        let old = std::mem::replace(&mut self.picture, picture.ok());
        let painted = self.painted;
        self.follow(state);
        self.painted = painted.filter(|_| self.picture == old);
        if self.picture != old || old.is_none() {
            let description =
                self.picture.as_ref().map_or("It cannot be drawn.".into(), Picture::description);
            self.canvas.set(
                "aria-label",
                &format!("{}. {description}", plain(&self.root.find(".title").attribute("data-markup"))),
            );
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
            self.root.find(".reset").show(state.axes.iter().any(|axis| axis.plot == self.id));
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
            let now = films.find(|now| now.pose.is_none() == (figure.cursor == Cursor::Moment))?;
            let at = match figure.cursor {
                Cursor::None | Cursor::Pick => return None,
                Cursor::Time => frame.place((now.time, now.pose?.fraction)),
                Cursor::Growth => frame.place((now.pose?.growth_rate, now.pose?.fraction)),
                Cursor::Drift => frame.place((now.pose?.fraction, now.pose?.drift)),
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
