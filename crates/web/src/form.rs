//! The inputs, made from the parameter table and drawn from the state.

use std::cell::Cell;

use bcf_scenario::keys::{Role, plain};
use bcf_scenario::{Choice, Key, Result, State, number};
use bcf_solver::Theory;
use web_sys::HtmlElement;

use crate::app::{self, App, complain};
use crate::dom::{self, Node};

/// The positions of a slider.
const NOTCHES: f64 = 400.0;
/// Milliseconds without a keystroke after which typed text is tried.
const TYPING: f64 = 350.0;

/// A text input with its symbol, unit, slider, help and error message.
pub struct Field {
    pub key: Key,
    pub root: HtmlElement,
    input: HtmlElement,
    slider: HtmlElement,
    message: HtmlElement,
    /// The value on show, unless the text has to be written anew.
    shown: Cell<Option<Option<f64>>>,
    /// Whether the text is the user's, still being typed or refused.
    is_held: Cell<bool>,
}

/// Short enough to read. The state keeps every digit.
pub fn entry_text(value: f64) -> String {
    let exact = number::exact(value);
    if exact.len() <= 10 { exact } else { number::exact(number::rounded(value, 4)) }
}

impl Field {
    /// `prefix` keeps the ids apart where a key has several fields.
    pub fn new(key: Key, prefix: &str, parent: &HtmlElement) -> Self {
        let (spec, root) = (key.spec(), parent.add(dom::template("t-field")));
        let (input, slider, message, help) =
            (root.find(".entry"), root.find(".slider"), root.find(".error"), root.find(".help"));
        let id = format!("{prefix}-{}", spec.name);
        root.set("data-key", spec.name);
        root.find("label").set("for", &id);
        root.find(".name").text(spec.label);
        root.find(".symbol").rich(spec.symbol);
        root.find(".unit").text(spec.unit);
        help.text(spec.help);
        for (element, id) in
            [(&input, id.clone()), (&help, format!("{id}-help")), (&message, format!("{id}-error"))]
        {
            element.set_id(&id);
        }
        input.set("aria-describedby", &format!("{id}-error {id}-help"));
        if spec.role == Role::Optional {
            input.set("placeholder", "auto");
        }
        slider.set("aria-label", &format!("{} {}, slider", spec.label, plain(spec.symbol)));
        slider.set("max", &NOTCHES.to_string());
        Self { key, root, input, slider, message, shown: Cell::new(None), is_held: Cell::new(false) }
    }

    fn slider_value(&self) -> f64 {
        self.key.spec().slider.value(self.slider.entry().parse::<f64>().unwrap_or(0.0) / NOTCHES)
    }

    pub fn render(&self, state: &State) {
        let (spec, value) = (self.key.spec(), state.number(self.key));
        if self.shown.replace(Some(value)) == Some(value) {
            return;
        }
        let text = value.map(entry_text).unwrap_or_default();
        if !self.is_held.get() {
            self.input.set_entry(&text);
        }
        // A slider that already gives this value stays put, or small steps could never add up.
        if value != Some(self.slider_value()) {
            self.slider.set_entry(
                &(NOTCHES * value.map_or(0.5, |value| spec.slider.position(value))).round().to_string(),
            );
        }
        self.slider.set(
            "aria-valuetext",
            &if value.is_some() { format!("{text} {}", spec.unit) } else { "automatic".into() },
        );
    }

    /// Hands what the user entered in `source` to `apply`, and shows the outcome.
    pub fn submit(&self, source: &HtmlElement, apply: impl FnOnce(&str, String) -> Result<()>) {
        let is_typed = *source == self.input;
        let result = apply(
            self.key.spec().name,
            if is_typed { source.entry() } else { number::exact(self.slider_value()) },
        );
        complain(&self.input, &self.message, &result);
        self.is_held.set(is_typed && (result.is_err() || self.input.has_focus()));
        self.shown.set(None);
    }

    /// Drops text that was refused or is being typed.
    pub fn release(&self) {
        if self.is_held.replace(false) {
            self.shown.set(None);
        }
        complain(&self.input, &self.message, &Ok(()));
    }

    fn is_refused(&self) -> bool {
        self.input.attribute("aria-invalid") == "true"
    }
}

pub struct Form {
    fields: std::rc::Rc<Vec<Field>>,
    settings: Vec<HtmlElement>,
    /// Counts inputs, so that a delayed one knows if it is still the last.
    inputs: u32,
}

/// Sets a key that is chosen from a list. Reduced parameters are carried over into physical ones.
pub fn choose(state: &mut State, name: &str, value: &str) -> Result<()> {
    if name == "model" || (name, value) == ("entry", "physical") {
        state.realise()?;
    }
    state.set(name, &value.into())
}

fn is_reduced(state: &State) -> bool {
    state.choice(Choice::Entry) == "reduced" || state.has_reduced()
}

/// The inputs that the form has for this model in this view.
pub fn is_offered(state: &State, key: Key) -> bool {
    let (theory, view) = (state.theory(), state.choice(Choice::View));
    let of_kinks = matches!(key, Key::Temperature | Key::BindingEnergy | Key::BindingDifference)
        || (Key::LineDiffusivity..=Key::StepAngle).contains(&key);
    let is_own = theory.parameters().iter().any(|&parameter| Key::of(parameter) == key);
    match key {
        _ if view == "kinks" => of_kinks || matches!(key, Key::EquilibriumDensity | Key::Offset),
        Key::Growth | Key::GrowthBefore | Key::Start => view != "fit",
        Key::Flux => view != "fit" && (theory == Theory::Exact || !is_reduced(state)),
        Key::Width
        | Key::SiteDensity
        | Key::Miscut
        | Key::Height
        | Key::Balance
        | Key::GrowthLow
        | Key::GrowthHigh => true,
        Key::Starts | Key::Seed | Key::NextWidth => true,
        Key::Diffusivity | Key::EquilibriumDensity | Key::Lifetime => {
            theory == Theory::Exact || !is_reduced(state)
        }
        _ if is_reduced(state) => is_own,
        Key::ABelow | Key::AAbove | Key::AAcross | Key::BAbove => theory != Theory::Mixed,
        _ => key.is_physical(),
    }
}

/// The inputs that an embedded figure keeps.
pub fn embedded_controls(state: &State) -> Vec<&'static str> {
    match state.choice(Choice::View) {
        _ if !state.controls.is_empty() => state.controls.clone(),
        "explore" => vec!["G"],
        "kinks" => vec!["d"],
        _ => Vec::new(),
    }
}

impl Form {
    pub fn new() -> Self {
        let mut fields = Vec::new();
        for group in dom::root().all("[data-keys]") {
            for key in group.attribute("data-keys").split(' ').filter_map(Key::named) {
                let field = Field::new(key, "in", &group);
                field.input.set("name", key.spec().name);
                fields.push(field);
            }
        }
        Self { fields: fields.into(), settings: dom::root().all("[data-input=setting]"), inputs: 0 }
    }

    pub fn render(&self, state: &State) {
        let kept = state.is_on(Choice::Embed).then(|| embedded_controls(state));
        for field in self.fields.iter() {
            let is_shown = kept
                .as_ref()
                .map_or_else(|| is_offered(state, field.key), |kept| kept.contains(&field.key.spec().name));
            field.root.show(is_shown);
            if field.is_held.get() && !field.input.has_focus() && !field.is_refused() {
                field.is_held.set(false);
            }
            if is_shown {
                field.render(state);
            }
        }
        for setting in &self.settings {
            let name = setting.attribute("name");
            let value = match name.as_str() {
                "entry" if is_reduced(state) => "reduced".into(),
                _ => state.text(&name),
            };
            if setting.attribute("type") == "checkbox" {
                setting.check(value == "1")
            } else {
                setting.set_entry(&value)
            }
            if let Some(row) = setting.up(".choice") {
                row.show(kept.as_ref().is_none_or(|kept| kept.contains(&name.as_str())));
            }
        }
    }

    pub fn forget_errors(&self) {
        self.fields.iter().for_each(Field::release);
    }
}

impl App {
    pub fn field_input(&mut self, source: &HtmlElement, is_final: bool) {
        self.form.inputs += 1;
        if !is_final && source.attribute("type") != "range" {
            let (source, count) = (source.clone(), self.form.inputs);
            return dom::later(TYPING, move || {
                app::with(|app| {
                    if app.form.inputs == count {
                        app.field_input(&source, true)
                    }
                })
            });
        }
        let fields = self.form.fields.clone();
        match fields.iter().find(|field| field.root.contains(Some(source))) {
            Some(field) => field.submit(source, |name, text| {
                self.edit(name, |state| {
                    if state.is_superseded(field.key) {
                        state.realise()?;
                    }
                    state.set(name, &text.into())
                })
            }),
            None => self.lesson_input(source),
        }
    }

    /// A select or a checkbox that is a key of the state.
    pub fn setting_input(&mut self, input: &HtmlElement) {
        let value = if input.attribute("type") == "checkbox" {
            u8::from(input.is_checked()).to_string()
        } else {
            input.entry()
        };
        self.command(|state| choose(state, &input.attribute("name"), &value));
    }
}
