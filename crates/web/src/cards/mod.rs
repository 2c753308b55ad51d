//! The cards that hold plots: when to repaint each, the read-out under the pointer, and exports.

mod player;

use bcf_figures::figure::{Cursor, Figure, Point};
use bcf_figures::picture::{Frame, Now, Picture, Plot, Size};
use bcf_figures::plots;
use bcf_figures::theme::{LIGHT, Theme};
use bcf_scenario::keys::plain;
use js_sys::Array;
use wasm_bindgen::JsCast;
use web_sys::{
    HtmlCanvasElement, HtmlElement, IntersectionObserver, IntersectionObserverEntry, ResizeObserver,
};

use self::player::Player;
use crate::canvas;
use crate::dom::{self, Node};
use crate::host::Download;
use crate::notices::complaint;
use crate::view::{Effect, Event, Stage};

/// Canvas pixels to a CSS pixel in a PNG: 2400 across, which is 300 dpi at 20 cm.
const PRINT_DENSITY: f64 = 5.0;

struct Card {
    id: String,
    /// The id of the element that holds it. The cards of one group share a clock.
    group: String,
    root: HtmlElement,
    canvas: HtmlElement,
    cursor: HtmlElement,
    picture: Option<Picture>,
    frame: Option<Frame>,
    /// What the canvas shows the picture at: size, density, theme and time.
    painted: Option<(Size, f64, &'static Theme, f64)>,
    player: Option<Player>,
    is_on_screen: bool,
}

pub struct Cards {
    cards: Vec<Card>,
    resizes: ResizeObserver,
    sightings: IntersectionObserver,
    /// The card whose read-out is showing.
    pointed: Option<HtmlElement>,
    /// Where the pointer last was, within the element under it.
    pointer: Point,
}

/// A canvas, and whether it is on screen.
pub type Sighting = (HtmlElement, bool);

pub enum Message {
    /// Where the pointer is, and whether it is pressed.
    Point(Point, bool),
    Leave,
    Pick,
    Play,
    Scrub,
    Export(Format),
}

pub enum Format {
    Png,
    Svg,
    Csv,
}

/// Milliseconds of work in one frame, after which what can wait does.
pub const FRAME_BUDGET: f64 = 10.0;

impl Card {
    fn time(&self) -> f64 {
        self.player
            .as_ref()
            .zip(self.picture.as_ref().and_then(Picture::clock))
            .map_or(0.0, |(player, clock)| player.time(clock))
    }

    fn set(&mut self, plot: Plot) {
        self.root.find(".title").rich(&plot.title);
        self.root.find(".problem").text(&complaint(&plot.picture));
        let picture = plot.picture.ok();
        if picture != self.picture || picture.is_none() {
            let description = picture.as_ref().map_or("It cannot be drawn.".into(), Picture::description);
            self.canvas.set("aria-label", &format!("{}. {description}", plain(&plot.title)));
            self.root.flag("data-empty", picture.is_none());
            let follows =
                |cursor| matches!(&picture, Some(Picture::Chart(figure)) if figure.cursor == cursor);
            self.root.flag("data-picks", follows(Cursor::Pick));
            self.cursor.flag("data-line", follows(Cursor::Moment));
            (self.picture, self.painted) = (picture, None);
        }
    }

    /// In the light theme, and at a size that suits a column of print.
    fn export(&self, format: Format) -> Option<Download> {
        let (picture, name) = (self.picture.as_ref()?, |ending| format!("terrace-lab-{}.{ending}", self.id));
        let (size, time) = (picture.print_size(), self.time());
        Some(match format {
            Format::Csv => Download::Text(name("csv"), picture.csv()),
            Format::Svg => Download::Text(name("svg"), picture.svg(size, ["", ""], canvas::text_width, time)),
            Format::Png => {
                let image: HtmlCanvasElement = dom::create("canvas").unchecked_into();
                canvas::paint(picture, &image, size, PRINT_DENSITY, &LIGHT, ["", ""], time);
                Download::Png(name("png"), image, crate::links::base())
            }
        })
    }

    fn chart(&self) -> Option<(&Figure, &Frame)> {
        if let Some(Picture::Chart(figure)) = &self.picture {
            self.frame.as_ref().map(|frame| (figure, frame))
        } else {
            None
        }
    }

    /// Marks the present moment of the film, among those beside it, that it follows.
    fn mark<'a>(&self, mut films: impl Iterator<Item = &'a Now>) {
        let place = self.chart().and_then(|(figure, frame)| {
            let now = films.find(|now| now.state.is_none() == (figure.cursor == Cursor::Moment))?;
            let at = match figure.cursor {
                Cursor::None | Cursor::Pick => return None,
                Cursor::Time => frame.place((now.time, now.state?.1)),
                Cursor::Growth => frame.place(now.state?),
                Cursor::Moment => {
                    let height = format!("{:.0}px", frame.bottom_right.1 - frame.top_left.1);
                    self.cursor.style().set_property("height", &height).ok();
                    (frame.place((now.time, 1.0)).0, frame.top_left.1)
                }
            };
            Some(at).filter(|&at| frame.holds(at))
        });
        place_at(&self.cursor, place);
    }
}

fn place_at(element: &HtmlElement, at: Option<Point>) {
    element.show(at.is_some());
    if let Some((x, y)) = at {
        element.style().set_property("transform", &format!("translate({x:.1}px,{y:.1}px)")).ok();
    }
}

impl Cards {
    /// `wake` has to lead to [`Self::note`] and to a painting.
    pub fn new(wake: fn(Vec<Sighting>)) -> Self {
        // A card in a collapsed section has no size until it is opened.
        let resized = dom::callback(move |_| wake(Vec::new()));
        let sighted = dom::callback(move |entries| {
            let entries =
                Array::from(&entries).into_iter().map(JsCast::unchecked_into::<IntersectionObserverEntry>);
            wake(entries.map(|entry| (entry.target().unchecked_into(), entry.is_intersecting())).collect());
        });
        let (resizes, sightings) = (ResizeObserver::new(&resized), IntersectionObserver::new(&sighted));
        Self {
            cards: Vec::new(),
            resizes: resizes.expect("no ResizeObserver"),
            sightings: sightings.expect("no IntersectionObserver"),
            pointed: None,
            pointer: (0.0, 0.0),
        }
    }

    pub fn note(&mut self, sightings: Vec<Sighting>) {
        for (canvas, is_on_screen) in sightings {
            self.holding(&canvas).into_iter().for_each(|card| card.is_on_screen = is_on_screen);
        }
    }

    pub fn message(event: Event) -> Option<Message> {
        Some(match event {
            Event::Pointer(at, press) => Message::Point(at, press != crate::view::Press::None),
            Event::PointerOut => Message::Leave,
            Event::Click("pick", _) => Message::Pick,
            Event::Click("play", _) => Message::Play,
            Event::Input("scrub", Stage::Trying | Stage::Done) => Message::Scrub,
            Event::Click("export", "png") => Message::Export(Format::Png),
            Event::Click("export", "svg") => Message::Export(Format::Svg),
            Event::Click("export", "csv") => Message::Export(Format::Csv),
            _ => return None,
        })
    }

    pub fn update(&mut self, message: Message, source: &HtmlElement) -> Vec<Effect> {
        let mut with_player =
            |act: fn(&mut Player)| self.holding(source)?.player.as_mut().map(act).map(|()| Effect::Repaint);
        let effect = match message {
            Message::Play => with_player(Player::toggle),
            Message::Scrub => with_player(Player::follow_scrubber),
            Message::Point(at, is_pressed) => self.point(source, at, is_pressed).then_some(Effect::Repaint),
            Message::Pick => {
                let at = self.pointer;
                let chart = self.holding(source).and_then(|card| card.chart());
                let chart = chart.filter(|(figure, frame)| figure.cursor == Cursor::Pick && frame.holds(at));
                chart.map(|(_, frame)| Effect::Announce(Event::Picked(frame.values_at(at))))
            }
            Message::Leave => {
                self.hide_readings();
                None
            }
            Message::Export(format) => {
                self.holding(source).and_then(|card| card.export(format)).map(Effect::Download)
            }
        };
        effect.into_iter().collect()
    }

    fn holding(&mut self, element: &HtmlElement) -> Option<&mut Card> {
        self.cards.iter_mut().find(|card| card.root.contains(Some(element)))
    }

    /// Makes the element `group` hold exactly these plots.
    pub fn show(&mut self, group: &str, plots: Vec<Plot>) {
        let (mut old, others): (Vec<_>, Vec<_>) =
            std::mem::take(&mut self.cards).into_iter().partition(|card| card.group == group);
        self.cards = others;
        let (parent, is_same) =
            (dom::id(group), old.iter().map(|card| &card.id).eq(plots.iter().map(|plot| &plot.id)));
        for plot in plots {
            let mut card = match old.iter().position(|card| card.id == plot.id) {
                Some(index) => old.remove(index),
                None => self.create(group, &plot.id),
            };
            if !is_same {
                parent.add(card.root.clone());
            }
            card.set(plot);
            self.cards.push(card);
        }
        for card in old {
            self.resizes.unobserve(&card.canvas);
            self.sightings.unobserve(&card.canvas);
            card.root.remove();
        }
    }

    fn create(&self, group: &str, id: &str) -> Card {
        let root = dom::template("t-card");
        let (canvas, cursor) = (root.find("canvas"), root.find(".cursor"));
        root.set("data-plot", id);
        self.resizes.observe(&canvas);
        self.sightings.observe(&canvas);
        root.flag("data-film", plots::is_film(id));
        let player = plots::is_film(id).then(|| Player::new(root.add(dom::template("t-player"))));
        let (id, group) = (id.into(), group.into());
        Card {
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
        }
    }

    /// Repaints what has changed. Returns whether it needs another frame.
    pub fn paint(&mut self, theme: &'static Theme, clock: Option<f64>) -> bool {
        // Every size is read before anything is written, so the layout runs once.
        let sizes: Vec<Size> = self
            .cards
            .iter()
            .map(|card| (card.canvas.client_width().into(), card.canvas.client_height().into()))
            .collect();
        let (density, mut needs_frame, mut poses) =
            (dom::window().device_pixel_ratio().max(1.0), false, Vec::new());
        // The budget starts at the first new card, so each frame paints at least one.
        let mut deadline = None;
        for (card, &size) in
            self.cards.iter_mut().zip(&sizes).filter(|(_, size)| size.0 > 0.0 && size.1 > 0.0)
        {
            if let (Some(player), Some(picture)) = (&mut card.player, &card.picture)
                && let Some(film) = picture.clock()
            {
                needs_frame |= player.advance(film, clock, card.is_on_screen);
                let now = picture.now(player.time(film));
                player.render(film, &now);
                poses.push((card.group.clone(), now));
            }
            let wanted = (size, density, theme, card.time());
            if let Some(picture) = card.picture.as_ref().filter(|_| card.painted != Some(wanted)) {
                if clock.is_some()
                    && card.frame.is_none()
                    && card.player.is_none()
                    && dom::now() > *deadline.get_or_insert(dom::now() + FRAME_BUDGET)
                {
                    needs_frame = true;
                    continue;
                }
                card.frame = canvas::paint(
                    picture,
                    card.canvas.unchecked_ref(),
                    size,
                    density,
                    theme,
                    ["", ""],
                    wanted.3,
                );
                card.painted = Some(wanted);
            }
        }
        for (card, _) in self.cards.iter().zip(sizes).filter(|(_, size)| size.0 > 0.0) {
            card.mark(poses.iter().filter(|pose| pose.0 == card.group).map(|pose| &pose.1));
        }
        needs_frame
    }

    /// Shows what is under the pointer. Pressing on a plot over time moves its film there, and returns true.
    fn point(&mut self, target: &HtmlElement, at: Point, is_pressed: bool) -> bool {
        self.hide_readings();
        self.pointer = at;
        let Some(card) = self.cards.iter().find(|card| card.canvas == *target) else { return false };
        let Some((figure, frame)) = card.chart() else { return false };
        if let Some((placed, text)) = frame.reading(figure, at) {
            let reading = card.root.find(".reading");
            reading.find("span").rich(&text);
            reading.flag("data-left", placed.0 > 0.5 * frame.bottom_right.0);
            reading.flag("data-above", placed.1 > 0.5 * frame.bottom_right.1);
            place_at(&reading, Some(placed));
            self.pointed = Some(reading);
        }
        if !is_pressed || !matches!(figure.cursor, Cursor::Time | Cursor::Moment) {
            return false;
        }
        let (group, is_train, progress) =
            (card.group.clone(), figure.cursor == Cursor::Moment, frame.values_at(at).0 / figure.x.range.1);
        let is_followed = |card: &&mut Card| {
            card.group == group && matches!(card.picture, Some(Picture::Train(_))) == is_train
        };
        self.cards
            .iter_mut()
            .filter(is_followed)
            .filter_map(|card| card.player.as_mut())
            .for_each(|player| player.seek(progress));
        true
    }

    fn hide_readings(&mut self) {
        self.pointed.take().inspect(|reading| reading.show(false));
    }
}
