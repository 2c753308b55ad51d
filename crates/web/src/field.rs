//! One numeric input, made from the parameter table and drawn from a state.

use bcf_scenario::keys::{Role, Slider, plain};
use bcf_scenario::number::round_up;
use bcf_scenario::train::FASTEST_GROWTH;
use bcf_scenario::units::Units;
use bcf_scenario::{Error, Key, Result, State, checks};
use web_sys::HtmlElement;

use crate::dom::{self, Node};
use crate::{entries, layout};

/// The positions of a slider.
const NOTCHES: f64 = 400.0;

/// What the markup of a field depends on.
#[derive(Clone, Copy, PartialEq)]
struct Shown {
    value: Option<f64>,
    units: Units,
    is_assumed: bool,
    /// The fastest rate on the slider, if it is one of G.
    reach: Option<f64>,
}

/// A text input with its symbol, unit, slider, help and error message.
pub struct Field {
    pub key: Key,
    pub root: HtmlElement,
    pub input: HtmlElement,
    slider: HtmlElement,
    /// The values along the slider.
    travel: Slider,
    /// The same before the data extend it.
    usual_travel: Slider,
    message: HtmlElement,
    /// What is on show, unless the text has to be written anew.
    shown: Option<Shown>,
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
        help.text(spec.help);
        for (element, part) in
            [(&input, ""), (&help, "-help"), (&message, "-error"), (&root.find(".unit"), "-unit")]
        {
            element.set_id(&format!("{id}{part}"));
        }
        input.set("aria-describedby", &format!("{id}-unit {id}-error {id}-help"));
        slider.set("aria-label", &format!("{} {}, slider", spec.label, plain(spec.symbol)));
        slider.set("max", &NOTCHES.to_string());
        Self {
            key,
            root,
            input,
            slider,
            travel: spec.slider,
            usual_travel: spec.slider,
            message,
            shown: None,
        }
    }

    /// Gives its slider another range than that of its key.
    pub fn set_travel(&mut self, travel: Slider) {
        (self.travel, self.usual_travel) = (travel, travel);
    }

    /// Round in the unit on show.
    fn slider_value(&self, units: &Units) -> f64 {
        let spec = self.key.spec();
        units.rounded(
            self.travel.value(self.slider.entry().parse::<f64>().unwrap_or(0.0) / NOTCHES),
            spec.unit,
        )
    }

    /// Lets a slider of G reach past the fastest measured rate, and returns where it ends.
    fn reach_for(&mut self, state: &State) -> Option<f64> {
        let (Key::Growth | Key::GrowthBefore, Slider::Signed(_, usual), Slider::Signed(_, most)) =
            (self.key, self.usual_travel, &mut self.travel)
        else {
            return None;
        };
        let (low, high) = checks::growth_span(state.data.used());
        // Beside the map of a train it reaches as far as that does.
        let is_beside_map = layout::section(state) == "train" && self.root.up("#panel").is_some();
        let wanted = (2.0 * high.max(-low)).max(if is_beside_map { FASTEST_GROWTH } else { 0.0 });
        *most = if wanted > usual { round_up(wanted) } else { usual };
        Some(*most)
    }

    pub fn render(&mut self, state: &State) {
        // A recipe has no one growth condition.
        let is_idle = matches!(self.key, Key::Growth | Key::Flux) && !state.recipe.is_empty();
        let (spec, value, units) =
            (self.key.spec(), state.number(self.key).filter(|_| !is_idle), state.units());
        let reach = self.reach_for(state);
        let is_borrowed =
            state.is_borrowed(self.key) && !(self.key == Key::Temperature && state.has_row_temperatures());
        let is_default = value.is_some_and(|value| spec.role == Role::Stored(value));
        let is_assumed = is_borrowed || (self.key == Key::Capillary && is_default);
        let shown = Shown { value, units, is_assumed, reach };
        if self.shown.replace(shown) == Some(shown) {
            return;
        }
        self.input.set(
            "placeholder",
            if is_idle {
                "recipe"
            } else if spec.role == Role::Optional {
                "auto"
            } else {
                ""
            },
        );
        self.root.flag("data-idle", is_idle);
        let (text, unit) =
            (value.map(|value| units.entry(value, spec.unit)).unwrap_or_default(), units.name(spec.unit));
        // A length that is far from nm has a unit in its text.
        let unit = if text.contains(' ') { "" } else { unit };
        if self.input.has_attribute("data-typed") {
            self.input.set("data-accepted", &text);
        }
        entries::offer(&self.input, &text);
        self.root.find(".unit").text(unit);
        self.root.find(".assumed").show(shown.is_assumed);
        // A slider that already gives this value stays put, or small steps could never add up.
        if value != Some(self.slider_value(&units)) {
            self.slider.set_entry(
                &(NOTCHES * value.map_or(0.5, |value| self.travel.position(value))).round().to_string(),
            );
        }
        self.slider.set(
            "aria-valuetext",
            &if value.is_some() { format!("{text} {unit}") } else { "automatic".into() },
        );
    }

    pub fn holds(&self, element: &HtmlElement) -> bool {
        self.root.contains(Some(element))
    }

    fn typed(&self, units: &Units) -> Result<Option<f64>> {
        let (text, unit) = (self.input.entry(), self.key.spec().unit);
        if matches!(text.trim(), "" | "auto") {
            return Ok(None);
        }
        let in_unit = |error: Error| Error(format!("{error} {unit}").trim_end().into());
        self.key.check(units.read(&text, unit)?).map(Some).map_err(in_unit)
    }

    /// Hands what the user entered in `source` to `apply`, and shows the outcome. Unless the user `is_sure`, an
    /// absurd value is queried.
    pub fn submit<T>(
        &mut self,
        source: &HtmlElement,
        units: &Units,
        is_sure: bool,
        apply: impl FnOnce(Key, Option<f64>) -> Result<T>,
    ) -> Result<T> {
        let value =
            if *source == self.slider { Ok(Some(self.slider_value(units))) } else { self.typed(units) };
        let query = value.as_ref().ok().filter(|_| !is_sure).and_then(|&value| self.key.query(value?, units));
        self.root.flag("data-queried", query.is_some());
        let result = query.map_or(value, |query| Err(Error(query))).and_then(|value| apply(self.key, value));
        entries::judge(&self.input, &self.message, &result);
        self.shown = None;
        result
    }
}
