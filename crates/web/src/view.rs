//! The interface of a view: what comes in, and what it may ask for.

use std::rc::Rc;

use bcf_figures::figure::Point;
use bcf_figures::picture::Plot;
use bcf_figures::scene::Scene;
use bcf_scenario::{Result, State, Value};
use wasm_bindgen::JsValue;
use web_sys::HtmlElement;

use crate::edit::Edit;
use crate::entries;
use crate::fitted::Fitted;
use crate::host::{self, Download, File};
use crate::notices::Caution;
use crate::playhead::Then;
use crate::pool::{Answer, Order};
use crate::storage;

/// A part of the page. It owns its state and its markup, and sees neither the app nor another view.
pub trait View {
    /// What can happen to it.
    type Message;

    /// Fills the parts of its markup that come from tables.
    fn new() -> Self;

    /// What an event means to this view, if anything. Names in the markup are read here and nowhere else.
    fn message(event: Event) -> Option<Self::Message>;

    /// `source` is the element that was used, or the root if none was.
    fn update(&mut self, message: Self::Message, source: &HtmlElement, state: &State) -> Vec<Effect>;

    /// Keeps its background work in step with the state. It is called before each rendering, even if the view is not on show.
    fn follow(&mut self, _state: &State) -> Vec<Effect> {
        Vec::new()
    }

    /// Brings its markup up to date.
    fn render(&mut self, state: &State, scene: &Result<Scene>) -> Vec<Effect>;
}

/// Something that has happened. Every view is asked what it makes of it.
#[derive(Clone, Copy)]
pub enum Event<'a> {
    /// A click, with the `data-action` and the `data-value` of its element.
    Click(&'a str, &'a str),
    /// A change in or under an element with this `data-input`.
    Input(&'a str, Stage),
    /// The pointer is at this place in the source.
    Pointer(Point, Press),
    PointerOut,
    /// The button has come up or the finger has lifted, unless the browser has taken the gesture for itself.
    PointerUp {
        is_cancelled: bool,
    },
    /// The browser has cleared this canvas.
    CanvasCleared,
    /// The window or a plot has another size.
    Resized,
    /// A point of the map was clicked: its miscut and its growth rate.
    Picked(Point),
    /// A measured point of the Fit view was clicked.
    RowPicked {
        table: usize,
        row: usize,
    },
    /// Files were chosen or dropped.
    Files(&'a Rc<[File]>),
    /// The same for scans, as a list of the browser's handles. They have not been read.
    ScanFiles(&'a JsValue),
    /// A project with this list of the results of scans was opened.
    SavedScans(&'a JsValue),
    /// From the view's own workers. No other view gets it.
    Worker(&'a Answer),
    /// What the browser gave for a [`Request`] of this view.
    Fetched(&'a Request, &'a JsValue),
    /// What is known of the uncertainty of the parameters that are about to be rendered.
    Fitted(&'a Fitted),
    /// From the page that holds this one in a frame.
    Host(&'a Value),
}

/// What the main button of the pointer does.
#[derive(Clone, Copy, PartialEq)]
pub enum Press {
    None,
    /// It has just gone down.
    Start {
        pointer: i32,
        has_shift: bool,
    },
    Held,
}

/// How far an input has got.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stage {
    /// A key was typed.
    Typing,
    /// The typing has paused, or a slider is moving.
    Trying,
    Done,
}

/// What a view asks the browser for. The answer comes later, as [`Event::Fetched`].
#[derive(Clone)]
pub enum Request {
    /// The fits in the browser's storage.
    Fits,
    /// The next change that another tab makes to them.
    FitNews,
    /// The file of the site that has this name.
    File(&'static str),
    /// The tables in a file. `id` tells its answer from others.
    Tables { id: u32, bytes: Rc<[u8]>, options: JsValue },
    /// The results of scans in the browser's storage.
    Scans,
    /// The terraces in a file. `id` tells its answer from others.
    Terraces { id: u32, file: JsValue, task: JsValue },
}

impl Request {
    pub fn run(&self, done: &js_sys::Function) {
        match self {
            Self::Fits => storage::recall_fits(done),
            Self::FitNews => storage::next_news(done),
            Self::File(name) => host::load(name, done),
            Self::Tables { bytes, options, .. } => host::read_table(&bytes[..].into(), options, done),
            Self::Scans => storage::recall_scans(done),
            Self::Terraces { file, task, .. } => host::read_scan(file, task, done),
        }
    }
}

/// What a view wants done.
pub enum Effect {
    /// Replaces the state, and redraws.
    Edit(Edit),
    /// Tells every view.
    Announce(Event<'static>),
    /// Tells every view of an [`Event::SavedScans`].
    SavedScans(JsValue),
    Work(Order),
    Fetch(Request),
    Notice(String),
    /// What has to be said above the plots, in place of what was.
    Caution(Caution),
    /// From `follow`, for the other views.
    Fitted(Fitted),
    Download(Download),
    /// Makes the element with this id hold exactly these plots.
    Plots(String, Vec<Plot>),
    /// Takes the films in the element with this id back to their start.
    Rewind(String, Then),
    /// Scrolls to the start of what the state shows, once that is rendered.
    Arrive,
    /// Renders the views at the next frame.
    Redraw,
    /// Renders and paints without waiting for a frame.
    DrawNow,
    /// From `render`, which has run out of time for this frame and is to be called again.
    Unfinished,
    /// Paints the cards at the next frame.
    Repaint,
    /// Moves the focus to the element with this id.
    Focus(&'static str),
}

/// Adds a rewind of the film, since Explore has to show another experiment from its start.
pub fn with_rewind(mut effects: Vec<Effect>) -> Vec<Effect> {
    effects.push(Effect::Rewind(crate::playhead::EXPLORE.into(), Then::AsWanted));
    effects
}

/// The effects of an edit whose refusal the view shows itself.
pub fn if_accepted(edit: Result<Edit>) -> Vec<Effect> {
    vec![edit.map_or(Effect::Redraw, Effect::Edit)]
}

/// The same for one that was typed into `input`, and whose refusal goes into `message`.
pub fn typed(input: &HtmlElement, message: &HtmlElement, edit: Result<Edit>) -> Vec<Effect> {
    entries::judge(input, message, &edit);
    if_accepted(edit)
}

/// The effects of an edit whose refusal has no field to be shown at.
pub fn or_notice(edit: Result<Edit>) -> Vec<Effect> {
    let outcome =
        edit.map_or_else(|error| Effect::Notice(format!("That did not work: {error}.")), Effect::Edit);
    vec![outcome, Effect::Redraw]
}

/// A change that is a step of the history by itself.
pub fn command(state: &State, change: impl FnOnce(&mut State) -> Result<()>) -> Vec<Effect> {
    or_notice(Edit::new(state, "", change))
}
