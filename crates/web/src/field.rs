//! One numeric input, made from the parameter table and drawn from a state.

use bcf_scenario::keys::{Role, plain};
use bcf_scenario::{Key, Result, State, Value, number};
use web_sys::HtmlElement;

use crate::dom::{self, Node};
use crate::notices::complain;

/// The positions of a slider.
const NOTCHES: f64 = 400.0;

/// A text input with its symbol, unit, slider, help and error message.
pub struct Field {
    pub key: Key,
    pub root: HtmlElement,
    pub input: HtmlElement,
    slider: HtmlElement,
    message: HtmlElement,
    /// The value on show, unless the text has to be written anew.
    shown: Option<Option<f64>>,
    /// Whether the text is the user's, still being typed or refused.
    is_held: bool,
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
        Self { key, root, input, slider, message, shown: None, is_held: false }
    }

    fn slider_value(&self) -> f64 {
        self.key.spec().slider.value(self.slider.entry().parse::<f64>().unwrap_or(0.0) / NOTCHES)
    }

    pub fn render(&mut self, state: &State) {
        let (spec, value) = (self.key.spec(), state.number(self.key));
        if self.shown.replace(value) == Some(value) {
            return;
        }
        let text = value.map(entry_text).unwrap_or_default();
        if !self.is_held {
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

    pub fn holds(&self, element: &HtmlElement) -> bool {
        self.root.contains(Some(element))
    }

    /// Hands what the user entered in `source` to `apply`, and shows the outcome.
    pub fn submit<T>(
        &mut self,
        source: &HtmlElement,
        apply: impl FnOnce(Key, Value) -> Result<T>,
    ) -> Result<T> {
        let is_typed = *source == self.input;
        let result = apply(
            self.key,
            if is_typed { source.entry() } else { number::exact(self.slider_value()) }.into(),
        );
        complain(&self.input, &self.message, &result);
        (self.is_held, self.shown) = (is_typed && (result.is_err() || self.input.has_focus()), None);
        result
    }

    /// Drops text that was refused or is being typed.
    pub fn release(&mut self) {
        if std::mem::take(&mut self.is_held) {
            self.shown = None;
        }
        complain(&self.input, &self.message, &Ok(()));
    }

    /// Lets go of text that was accepted, once the user has moved on.
    pub fn settle(&mut self) {
        self.is_held =
            self.is_held && (self.input.has_focus() || self.input.attribute("aria-invalid") == "true");
    }
}
