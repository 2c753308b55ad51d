//! The cards that hold plots: which there are, when to repaint each, and what is done to them.

mod card;
mod dialog;
mod player;
mod pointer;

use bcf_figures::figure::{Cursor, Point};
use bcf_figures::picture::{Picture, Plot, Size};
use bcf_figures::theme::Theme;
use bcf_scenario::State;
use js_sys::Array;
use wasm_bindgen::JsCast;
use web_sys::{HtmlElement, IntersectionObserver, IntersectionObserverEntry, ResizeObserver};

use self::card::{Card, Painting};
use self::dialog::{Action, Format};
use self::player::Player;
use self::pointer::Pointer;
use crate::dom::{self, Node};
use crate::parts::Part;
use crate::playhead::Then;
use crate::view::{Effect, Event, Press, Stage, command};
use crate::{canvas, entries};

pub struct Cards {
    cards: Vec<Card>,
    resizes: ResizeObserver,
    intersections: IntersectionObserver,
    pointer: Pointer,
    /// The card that the dialog was last opened for.
    opened: Option<HtmlElement>,
    /// CSS pixels to one of a picture.
    pub scale: f64,
}

/// A canvas, and whether it is on screen.
pub type Visibility = (HtmlElement, bool);

pub enum Message {
    Point(Point, Press),
    Leave,
    CanvasCleared,
    Click,
    Play,
    Replay,
    Scrub,
    ResetAxes,
    /// Opens the dialog, at the element with this id.
    Open(&'static str),
    Close,
    Dialog(Action),
}

/// Milliseconds of work in one frame, after which what can wait does.
pub const FRAME_BUDGET: f64 = 10.0;

impl Cards {
    /// `wake` has to lead to [`Self::note`] and to a painting.
    pub fn new(wake: fn(Vec<Visibility>)) -> Self {
        // A card in a collapsed section has no size until it is opened.
        let resized = dom::callback(move |_| wake(Vec::new()));
        let on_visibility = dom::callback(move |entries| {
            let entries =
                Array::from(&entries).into_iter().map(JsCast::unchecked_into::<IntersectionObserverEntry>);
            wake(entries.map(|entry| (entry.target().unchecked_into(), entry.is_intersecting())).collect());
        });
        let (resizes, intersections) =
            (ResizeObserver::new(&resized), IntersectionObserver::new(&on_visibility));
        Self {
            cards: Vec::new(),
            resizes: resizes.expect("no ResizeObserver"),
            intersections: intersections.expect("no IntersectionObserver"),
            pointer: Pointer::default(),
            opened: None,
            scale: 1.0,
        }
    }

    pub fn note(&mut self, visibilities: Vec<Visibility>) {
        for (canvas, is_on_screen) in visibilities {
            self.holding(&canvas).into_iter().for_each(|card| card.is_on_screen = is_on_screen);
        }
    }

    /// The part of the wasm that it needs for an event.
    pub fn part_for(event: Event) -> Option<Part> {
        matches!(Self::message(event), Some(Message::Open(_) | Message::Dialog(_))).then_some(Part::More)
    }

    pub fn message(event: Event) -> Option<Message> {
        Some(match event {
            Event::Pointer(at, press) => Message::Point(at, press),
            Event::PointerOut => Message::Leave,
            Event::CanvasCleared => Message::CanvasCleared,
            Event::Click("pick", _) => Message::Click,
            Event::Click("play", _) => Message::Play,
            Event::Click("replay", _) => Message::Replay,
            Event::Input("scrub", Stage::Trying | Stage::Done) => Message::Scrub,
            Event::Click("reset-axes", _) => Message::ResetAxes,
            Event::Click("figure", "axes") => Message::Open("figure-axes"),
            Event::Click("figure", "paper") => Message::Open("figure-paper"),
            Event::Click("figure", "close") | Event::Files(_) | Event::ScanFiles(_) => Message::Close,
            Event::Input("axis", Stage::Done) => Message::Dialog(Action::Axis),
            Event::Input("paper", Stage::Done) | Event::Input("caption", Stage::Trying | Stage::Done) => {
                Message::Dialog(Action::Paper)
            }
            Event::Click("export", "png") => Message::Dialog(Action::Export(Format::Png)),
            Event::Click("export", "svg") => Message::Dialog(Action::Export(Format::Svg)),
            Event::Click("export", "csv") => Message::Dialog(Action::Export(Format::Csv)),
            _ => return None,
        })
    }

    pub fn update(&mut self, message: Message, source: &HtmlElement, state: &State) -> Vec<Effect> {
        if matches!(message, Message::Point(..) | Message::Leave) {
            self.pointer.hide();
        }
        if matches!(message, Message::Close) {
            dialog::element().close();
        }
        let element = self.opened.as_ref().filter(|_| source.up("#figure").is_some()).unwrap_or(source);
        let Some(card) = self.cards.iter_mut().find(|card| card.root.contains(Some(element))) else {
            return Vec::new();
        };
        let mut with_player = |act: fn(&mut Player)| {
            card.player.as_mut().map(act).map_or(Vec::new(), |()| vec![Effect::Repaint])
        };
        match message {
            Message::Play => with_player(Player::toggle),
            Message::Replay => with_player(|player| player.rewind(Then::Play)),
            Message::Scrub => with_player(Player::follow_scrubber),
            Message::Point((x, y), press) if card.canvas == *source => {
                let at = (x / self.scale, y / self.scale);
                let Some(time) = self.pointer.track(card, at, press) else { return Vec::new() };
                let (group, is_train) =
                    (card.group.clone(), card.figure().is_some_and(|figure| figure.cursor == Cursor::Moment));
                let is_followed = |card: &&mut Card| {
                    let has_same_clock = match card.picture {
                        Some(Picture::Train(_)) => is_train,
                        Some(Picture::Crystal(_)) => !is_train,
                        _ => false,
                    };
                    card.group == group && has_same_clock
                };
                for card in self.cards.iter_mut().filter(is_followed) {
                    if let (Some(player), Some(film)) = (&mut card.player, &card.picture) {
                        player.seek(film.share_at(time));
                    }
                }
                vec![Effect::Repaint]
            }
            Message::CanvasCleared => {
                card.painted = None;
                vec![Effect::Repaint]
            }
            Message::Click => self.pointer.click(card, state),
            Message::ResetAxes => {
                entries::put_back(&dom::id("figure"));
                command(state, |state| {
                    state.axes.retain(|axis| axis.plot != card.id);
                    Ok(())
                })
            }
            Message::Open(part) => {
                self.opened = Some(card.root.clone());
                entries::put_back(&dom::id("figure"));
                dialog::render(card, state);
                dialog::element().show_modal().ok();
                dom::id(part).find("input").focus().ok();
                // A film is saved as it is seen, and so is a chart that follows it.
                let group = card.group.clone();
                self.players(&group).for_each(Player::pause);
                vec![Effect::Repaint]
            }
            Message::Dialog(action) => {
                // An axis that was typed just now has not been drawn yet.
                card.follow(state);
                dialog::update(action, card, source, state)
            }
            Message::Point(..) | Message::Leave | Message::Close => Vec::new(),
        }
    }

    /// Brings the axes and the dialog up to date, whether or not the views have made the plots anew.
    pub fn render(&mut self, state: &State) {
        self.cards.iter_mut().for_each(|card| card.follow(state));
        if dialog::element().open() {
            match self.cards.iter().find(|card| Some(&card.root) == self.opened.as_ref()) {
                Some(card) => dialog::render(card, state),
                None => dialog::element().close(),
            }
        }
    }

    fn players(&mut self, group: &str) -> impl Iterator<Item = &mut Player> {
        self.cards.iter_mut().filter(move |card| card.group == group).filter_map(|card| card.player.as_mut())
    }

    /// Takes the films in the element `group` back to their start.
    pub fn rewind(&mut self, group: &str, then: Then) {
        self.players(group).for_each(|player| player.rewind(then));
    }

    fn holding(&mut self, element: &HtmlElement) -> Option<&mut Card> {
        self.cards.iter_mut().find(|card| card.root.contains(Some(element)))
    }

    /// Makes the element `group` hold exactly these plots.
    pub fn show(&mut self, group: &str, plots: Vec<Plot>, state: &State) {
        let (mut old, others): (Vec<_>, Vec<_>) =
            std::mem::take(&mut self.cards).into_iter().partition(|card| card.group == group);
        // The preview of a file takes its plot with it when it goes.
        let (others, gone): (Vec<_>, Vec<_>) = others.into_iter().partition(|card| card.root.is_connected());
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
            card.set(plot, state);
            self.cards.push(card);
        }
        for card in old.into_iter().chain(gone) {
            self.resizes.unobserve(&card.canvas);
            self.intersections.unobserve(&card.canvas);
            card.root.remove();
        }
    }

    fn create(&self, group: &str, id: &str) -> Card {
        let card = Card::new(group, id);
        self.resizes.observe(&card.canvas);
        self.intersections.observe(&card.canvas);
        card
    }

    /// Repaints what has changed. Returns whether it needs another frame.
    pub fn paint(&mut self, state: &State, theme: &'static Theme, clock: Option<f64>) -> bool {
        // Every size is read before anything is written, so the layout runs once.
        let sizes: Vec<Size> = self
            .cards
            .iter()
            .map(|card| {
                [card.canvas.client_width(), card.canvas.client_height()]
                    .map(|side| f64::from(side) / self.scale)
                    .into()
            })
            .collect();
        let (density, mut needs_frame, mut poses) =
            (self.scale * dom::window().device_pixel_ratio().max(1.0), false, Vec::new());
        let has_room = |size: &Size| size.0 > 0.0 && size.1 > 0.0;
        // A film goes on while a plot that follows it is on screen.
        let watched: Vec<_> =
            self.cards.iter().filter(|card| card.is_on_screen).map(|card| card.group.clone()).collect();
        for (card, _) in self.cards.iter_mut().zip(&sizes).filter(|entry| has_room(entry.1)) {
            if let (Some(player), Some(picture)) = (&mut card.player, &card.picture)
                && let Some(film) = picture.clock()
            {
                needs_frame |= player.advance(film, clock, watched.contains(&card.group));
                let now = picture.now(picture.time_at(player.share(film)));
                player.render(film, &now);
                // The top view has a clock of its own, which no chart follows.
                if !matches!(picture, Picture::Waves(_)) {
                    poses.push((card.group.clone(), now));
                }
            }
        }
        // The budget starts at the first new card, so each frame paints at least one.
        let mut deadline = None;
        for (card, &size) in self.cards.iter_mut().zip(&sizes).filter(|entry| has_room(entry.1)) {
            if let Some(pose) = poses.iter().filter(|pose| pose.0 == card.group).find_map(|pose| pose.1.pose)
            {
                card.track(&pose, state);
            }
            let wanted = Painting { size, density, theme, time: card.time() };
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
                    wanted.time,
                );
                card.painted = Some(wanted);
                self.pointer.reread(card);
            }
        }
        for (card, _) in self.cards.iter().zip(sizes).filter(|(_, size)| size.0 > 0.0) {
            card.mark(poses.iter().filter(|pose| pose.0 == card.group).map(|pose| &pose.1));
        }
        needs_frame
    }
}
