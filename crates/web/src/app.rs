//! The one state, and the cycle that draws everything from it.

use std::cell::RefCell;

use bcf_figures::scene::Scene;
use bcf_figures::theme::{self, Theme};
use bcf_scenario::{Choice, Error, Result, State};
use web_sys::HtmlElement;

use crate::address::Address;
use crate::cards::{Cards, FRAME_BUDGET};
use crate::dom::{self, Node};
use crate::form::Form;
use crate::views::fit::FitView;
use crate::views::learn::Lesson;
use crate::views::{self, share};
use crate::{embed, events};

pub struct App {
    pub state: State,
    pub address: Address,
    pub form: Form,
    pub cards: Cards,
    pub fit: FitView,
    pub lessons: Vec<Lesson>,
    pub is_printing: bool,
    /// Whether the views lag behind the state.
    is_stale: bool,
    frame: js_sys::Function,
    is_frame_due: bool,
    /// Whether the last frame put off its painting.
    is_paint_due: bool,
}

thread_local! {
    static APP: RefCell<Option<App>> = const { RefCell::new(None) };
}

/// Runs `work` on the app. An event that the app itself causes while it draws is dropped.
pub fn with(work: impl FnOnce(&mut App)) {
    APP.with(|app| app.try_borrow_mut().map(|mut app| app.as_mut().map(work)).ok());
}

pub fn start() {
    views::build();
    APP.set(Some(App {
        state: State::default(),
        address: Address::default(),
        form: Form::new(),
        cards: Cards::new(),
        fit: FitView::default(),
        lessons: Vec::new(),
        is_printing: false,
        is_stale: true,
        frame: dom::callback(|time| {
            with(|app| {
                app.is_frame_due = false;
                app.draw(time.as_f64());
            });
        }),
        is_frame_due: false,
        is_paint_due: false,
    }));
    events::listen();
    with(|app| {
        app.open_address();
        dom::root().set("data-status", "ready");
        // A frame that is off screen gets no animation frames, so the first drawing does not wait for one.
        app.draw(None);
    });
}

/// Shows a message until it is dismissed or another link is opened.
pub fn notify(text: &str) {
    let list = dom::id("notices");
    let shown = list.all("p");
    if !shown.iter().any(|notice| notice.text_content().as_deref() == Some(text)) {
        list.add(dom::template("t-notice")).find("p").text(text);
    }
}

impl App {
    /// Applies a change, or leaves the state as it was if the change or its result is refused. Changes with
    /// the same `gesture` in quick succession are one step of the history.
    pub fn edit(&mut self, gesture: &str, change: impl FnOnce(&mut State) -> Result<()>) -> Result<()> {
        let mut next = self.state.clone();
        change(&mut next)?;
        // A link can open a state that has no solution. It must be possible to edit one's way out.
        if let Err(error) = check(&next)
            && check(&self.state).is_ok()
        {
            return Err(error);
        }
        if next != self.state {
            self.state = next;
            self.record_address(gesture);
        }
        self.refresh();
        Ok(())
    }

    /// An edit whose refusal has no field to be shown at.
    pub fn command(&mut self, change: impl FnOnce(&mut State) -> Result<()>) {
        self.form.forget_errors();
        if let Err(error) = self.edit("", change) {
            notify(&format!("That did not work: {error}."));
            self.refresh();
        }
    }

    /// Redraws the views at the next frame.
    pub fn refresh(&mut self) {
        self.is_stale = true;
        self.request_frame();
    }

    pub fn request_frame(&mut self) {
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
    pub fn draw(&mut self, clock: Option<f64>) {
        let (theme, start) = (self.theme(), dom::now());
        if std::mem::take(&mut self.is_stale) {
            self.render(theme);
        }
        // After the tables of a fit, painting gets the next frame to itself.
        let is_heavy = self.state.choice(Choice::View) == "fit" && dom::now() - start > FRAME_BUDGET;
        let is_late = clock.is_some() && is_heavy && !self.is_paint_due;
        self.is_paint_due = is_late;
        if is_late {
            return self.request_frame();
        }
        if self.cards.paint(theme, clock) {
            self.request_frame();
        }
    }

    fn render(&mut self, theme: &Theme) {
        let (root, is_embed) = (dom::root(), self.state.is_on(Choice::Embed));
        let view = self.state.choice(Choice::View);
        // An embedded figure is the grid of Explore, with the plots of its own view.
        let section = if is_embed && view != "learn" { "explore" } else { view };
        root.set("data-view", section);
        root.flag("data-embed", is_embed);
        let scheme = if *theme == theme::DARK { "dark" } else { "light" };
        if root.attribute("data-theme") != scheme || !root.has_attribute("style") {
            root.set("data-theme", scheme);
            theme
                .properties()
                .iter()
                .for_each(|(name, colour)| drop(root.style().set_property(name, colour)));
        }
        for link in dom::id("views").all("a") {
            link.set("aria-current", if link.attribute("data-value") == view { "page" } else { "false" });
        }
        for element in dom::id("main").all(":scope > section") {
            element.show(element.id() == section);
        }

        let scene = Scene::new(&self.state);
        self.form.render(&self.state);
        views::panel::render(&self.state, &scene);
        match section {
            "fit" => self.render_fit(&scene),
            "kinks" => views::kinks::render(self, &scene),
            "learn" => self.render_lessons(),
            _ => views::explore::render(self, &scene),
        }
        share::render(&self.state);
        if is_embed {
            embed::render(self);
        }
    }
}

fn check(state: &State) -> Result<()> {
    let model = state.model()?;
    model.flow(state.growth())?;
    let ends = [bcf_scenario::Key::GrowthLow, bcf_scenario::Key::GrowthHigh].map(|key| state.given(key));
    if matches!(ends, [Some(low), Some(high)] if low >= high) {
        return Err(Error("G_min must be below G_max".into()));
    }
    Ok(())
}

/// Shows or clears the message that belongs to an input.
pub fn complain(input: &HtmlElement, message: &HtmlElement, result: &Result<()>) {
    input.set("aria-invalid", if result.is_err() { "true" } else { "false" });
    message.text(&result.as_ref().err().map(|error| sentence(&error.0)).unwrap_or_default());
}

/// An error as it is shown alone.
pub fn sentence(error: &str) -> String {
    let is_word = error.split([' ', ':']).next().is_some_and(|word| {
        word.len() > 1
            && bcf_scenario::Key::named(word).is_none()
            && word.chars().all(|c| c.is_ascii_lowercase())
    });
    let text = if is_word { error[..1].to_uppercase() + &error[1..] } else { error.into() };
    if text.ends_with(['.', '?']) { text } else { text + "." }
}
