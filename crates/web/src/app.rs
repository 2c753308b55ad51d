//! The one state, and the cycle that draws everything from it. Only this module knows the views.

mod plans;
mod waiting;

use std::cell::RefCell;
use std::rc::Rc;

use bcf_figures::scene::Scene;
use bcf_figures::theme::{self, Theme};
use bcf_scenario::{Choice, State};
use web_sys::HtmlElement;

use self::plans::{AnyView, VIEWS};
use self::waiting::Waiting;
use crate::address::{Address, Wake};
use crate::cards::{Cards, FRAME_BUDGET, Visibility};
use crate::dom::{self, Node};
use crate::fitted::Fitted;
use crate::listeners::{self, Signal};
use crate::parts::Part;
use crate::pool::{Answer, Pool};
use crate::scroll::Place;
use crate::view::{Effect, Event, with_rewind};
use crate::{entries, layout, notices, room, scroll};

struct App {
    state: State,
    address: Address,
    cards: Cards,
    /// Each of [`VIEWS`] once its code is here, with its workers.
    views: Vec<(Option<Box<dyn AnyView>>, Pool)>,
    waiting: Waiting,
    fitted: Fitted,
    is_printing: bool,
    /// Where to scroll to after the next rendering.
    destination: Option<Place>,
    /// Whether the views lag behind the state.
    is_stale: bool,
    /// Whether a view has left some of its rendering to the next frame.
    is_unfinished: bool,
    frame: js_sys::Function,
    is_frame_due: bool,
    /// Whether the last frame put off its painting.
    is_paint_due: bool,
}

thread_local! {
    static APP: RefCell<Option<App>> = const { RefCell::new(None) };
}

/// Runs `work` on the app. An event that the app itself causes while it draws is dropped.
fn with(work: impl FnOnce(&mut App)) {
    APP.with(|app| app.try_borrow_mut().map(|mut app| app.as_mut().map(work)).ok());
}

pub fn start() {
    let view = |index: usize| {
        let wake = move |event| {
            with(|app| {
                let answer = app.views[index].1.handle(event);
                app.answer(index, answer);
            });
        };
        (None, Pool::new(Rc::new(wake)))
    };
    APP.set(Some(App {
        state: State::default(),
        address: Address::new(|wake| with(|app| app.resume(wake))),
        cards: Cards::new(|visibilities| with(|app| app.on_visibility(visibilities))),
        views: (0..VIEWS.len()).map(view).collect(),
        waiting: Waiting::default(),
        fitted: Fitted::No,
        is_printing: false,
        destination: None,
        is_stale: true,
        is_unfinished: false,
        frame: dom::callback(|time| {
            with(|app| {
                app.is_frame_due = false;
                app.draw(time.as_f64());
            });
        }),
        is_frame_due: false,
        is_paint_due: false,
    }));
    listeners::listen(|signal| with(|app| app.receive(signal)));
    with(|app| {
        app.build_views();
        app.receive(Signal::AddressChanged);
        app.show_status();
        // A frame that is off screen gets no animation frames, so the first drawing does not wait for one.
        app.draw(None);
    });
}

impl App {
    fn receive(&mut self, signal: Signal) {
        match signal {
            Signal::Event(event, source) => self.announce(event, source),
            Signal::Dragging(is_on) => self.address.is_dragging = is_on,
            Signal::AddressChanged => {
                if let Some(state) = self.address.open() {
                    (self.state, self.destination) = (state, Some(scroll::kept()));
                    self.waiting.failed.clear();
                    entries::put_back(&dom::root());
                    self.perform(None, with_rewind(vec![Effect::Redraw]));
                }
            }
            Signal::Scrolled if self.destination.is_some() => {}
            Signal::Scrolled => self.address.keep_place(),
            Signal::Leaving => {
                self.address.write(&self.state);
                self.address.keep_place();
            }
            Signal::Resized => {
                // At once, since a frame measures itself next.
                if self.cards.scale != room::scale(&room::shown(&self.state)) {
                    self.perform(None, vec![Effect::DrawNow]);
                }
                self.on_visibility(Vec::new());
            }
            Signal::ScreenChanged => self.refresh(),
            Signal::Printing(is_on) => {
                self.is_printing = is_on;
                self.perform(None, vec![Effect::DrawNow]);
            }
        }
    }

    fn resume(&mut self, wake: Wake) {
        if let Some(data) = self.address.resume(wake, &self.state) {
            self.state.data = data;
            self.refresh();
        }
    }

    fn on_visibility(&mut self, visibilities: Vec<Visibility>) {
        self.cards.note(visibilities);
        self.announce(Event::Resized, &dom::root());
        self.request_frame();
    }

    /// Offers an event to the cards and to every view.
    fn announce(&mut self, event: Event, source: &HtmlElement) {
        if (matches!(event, Event::Click(..)) && entries::blocks(source)) || self.holds_back(event, source) {
            return;
        }
        let effects = Cards::message(event).map(|message| self.cards.update(message, source, &self.state));
        self.perform(None, effects.unwrap_or_default());
        (0..self.views.len()).for_each(|index| self.deliver(index, event, source));
    }

    fn deliver(&mut self, index: usize, event: Event, source: &HtmlElement) {
        let effects = self.views[index].0.as_mut().map(|view| view.handle(event, source, &self.state));
        self.perform(Some(index), effects.unwrap_or_default());
    }

    fn answer(&mut self, index: usize, answer: Option<Answer>) {
        if let Some(answer) = answer {
            self.deliver(index, Event::Worker(&answer), &dom::root());
        }
    }

    /// `requester` is the view that wants them, if a view does.
    fn perform(&mut self, requester: Option<usize>, effects: Vec<Effect>) {
        for effect in effects {
            match effect {
                Effect::Edit(edit) => {
                    let (state, gesture) = edit.into_parts();
                    if state != self.state {
                        self.state = state;
                        self.address.record(&self.state, gesture);
                    }
                    self.refresh();
                }
                Effect::Announce(event) => self.announce(event, &dom::root()),
                Effect::SavedScans(scans) => self.announce(Event::SavedScans(&scans), &dom::root()),
                Effect::Work(order) => {
                    let index = requester.expect("only a view has workers");
                    let answer = self.views[index].1.execute(order);
                    self.answer(index, answer);
                }
                Effect::Fetch(request) => {
                    let (index, asked) = (requester.expect("only a view waits"), request.clone());
                    request.run(&dom::once(move |reply| {
                        with(|app| app.deliver(index, Event::Fetched(&asked, &reply), &dom::root()))
                    }));
                }
                Effect::Notice(text) => notices::notify(&text),
                Effect::Caution(caution) => caution.show(),
                Effect::Fitted(fitted) => self.fitted = fitted,
                Effect::Download(download) => download.start(),
                Effect::Plots(group, plots) => self.cards.show(&group, plots, &self.state),
                Effect::Rewind(group, then) => {
                    self.cards.rewind(&group, then);
                    self.request_frame();
                }
                Effect::Arrive => self.destination = Some(Place::Start),
                Effect::Redraw => self.refresh(),
                Effect::DrawNow => {
                    self.refresh();
                    self.draw(None);
                }
                Effect::Unfinished => {
                    self.is_unfinished = true;
                    self.refresh();
                }
                Effect::Repaint => self.request_frame(),
                Effect::Focus(id) => drop(dom::id(id).focus()),
            }
        }
    }

    /// Redraws the views at the next frame.
    fn refresh(&mut self) {
        self.is_stale = true;
        self.request_frame();
    }

    fn request_frame(&mut self) {
        if !std::mem::replace(&mut self.is_frame_due, true) {
            dom::window().request_animation_frame(&self.frame).ok();
        }
    }

    fn theme(&self) -> &'static Theme {
        let is_dark = match self.state.choice(Choice::Theme) {
            "auto" => dom::media("(prefers-color-scheme: dark)"),
            theme => theme == "dark",
        };
        if is_dark && !self.is_printing { &theme::DARK } else { &theme::LIGHT }
    }

    /// Brings the page up to date. `clock` is the time of an animation frame, if this is one.
    fn draw(&mut self, clock: Option<f64>) {
        let (theme, start, root) = (self.theme(), dom::now(), dom::root());
        let before = root.attribute("data-view");
        while std::mem::take(&mut self.is_stale) {
            self.is_unfinished = false;
            self.render(theme);
            if clock.is_some() || !self.is_unfinished {
                break;
            }
        }
        // After a change of view or the tables of a fit, painting gets the next frame to itself.
        let view = root.attribute("data-view");
        let is_heavy = (view != before || view == "fit") && dom::now() - start > FRAME_BUDGET;
        let is_late = clock.is_some() && is_heavy && !self.is_paint_due;
        self.is_paint_due = is_late;
        // The browser tests wait for this to clear.
        root.flag("data-drawing", is_late || self.is_unfinished);
        if is_late || self.cards.paint(&self.state, theme, clock) {
            self.request_frame();
        }
    }

    /// Lets the views keep up their background work, and tells them what is known of the parameters' uncertainty.
    fn follow(&mut self, state: &State) {
        self.fitted = Fitted::from_link(state);
        if matches!(self.fitted, Fitted::Preparing(_)) {
            // The saved fits are in that part. The page is drawn without waiting for it.
            self.awaits(Part::Fit);
        }
        for index in 0..self.views.len() {
            let effects = self.views[index].0.as_mut().map(|view| view.keep_up(state));
            self.perform(Some(index), effects.unwrap_or_default());
        }
        let fitted = self.fitted.clone();
        fitted.show(state);
        (0..self.views.len()).for_each(|index| self.deliver(index, Event::Fitted(&fitted), &dom::root()));
    }

    fn render(&mut self, theme: &Theme) {
        let state = room::shown(&self.state);
        let missing = layout::part(&state).filter(|part| !part.is_loaded());
        if missing.is_some_and(|part| self.awaits(part)) {
            return;
        }
        let (root, section) = (dom::root(), layout::section(&state));
        root.set("data-view", section);
        let section = Some(section).filter(|_| missing.is_none());
        root.flag("data-embed", state.is_on(Choice::Embed));
        let scheme = if *theme == theme::DARK { "dark" } else { "light" };
        if root.attribute("data-theme") != scheme || !root.has_attribute("style") {
            root.set("data-theme", scheme);
            theme
                .properties()
                .iter()
                .for_each(|(name, colour)| drop(root.style().set_property(name, colour)));
        }
        let scale = room::scale(&state);
        if std::mem::replace(&mut self.cards.scale, scale) != scale {
            root.style().set_property("--scale", &scale.to_string()).ok();
        }
        for element in dom::id("main").all(":scope > section") {
            element.show(Some(element.id().as_str()) == section);
        }
        entries::render();
        self.follow(&state);
        let scene = Scene::new(&state);
        for (index, plan) in VIEWS.iter().enumerate() {
            if let Some(view) =
                self.views[index].0.as_mut().filter(|_| plan.section.is_none() || plan.section == section)
            {
                let effects = view.show(&state, &scene);
                self.perform(Some(index), effects);
            }
        }
        self.cards.render(&self.state);
        // The place moves for as long as plots are added above it.
        self.destination.inspect(|&place| scroll::go(place, &state));
        if self.destination.take_if(|_| !self.is_unfinished).is_some() {
            self.address.keep_place();
        }
    }
}

#[cfg(test)]
mod tests;
