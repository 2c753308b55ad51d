//! The state as a flat record: the same in a link, a project file, the form and the API.

use super::State;
use crate::keys::Role;
use crate::looks::{self, Print};
use crate::options;
use crate::plots::PLOTS;
use crate::table::DataSet;
use crate::{
    Choice, Constraint, Error, FORMAT, Key, Keyed, Overlay, Result, Value, lists, presets, quoted, refuse,
    variation,
};

/// The keys that come before the numbers. A miscut sets w by the number of steps in the unit.
const FIRST: [&str; 4] = ["v", "preset", "model", "unit"];
/// The other keys that are neither numbers nor choices.
const LISTS: [&str; 13] = [
    "show",
    "controls",
    "recipe",
    "earlier",
    "overlay",
    "bounds",
    "prior",
    "axes",
    "print",
    "differ",
    "activated",
    "terms",
    "data",
];

const NAMES: usize = FIRST.len() + Key::ALL.len() + Choice::ALL.len() + LISTS.len();

/// The most parameter sets that can be overlaid.
const MOST_OVERLAYS: usize = 8;
const MOST_SEGMENTS: usize = 50;

/// Every name, in the order in which a record is applied.
fn names() -> impl Iterator<Item = &'static str> {
    let numbers = Key::ALL.iter().map(|key| key.spec().name);
    FIRST.into_iter().chain(numbers).chain(Choice::ALL.map(|choice| choice.spec().0)).chain(LISTS)
}

fn unknown(name: &str) -> Error {
    let hint = names()
        .find(|known| known.eq_ignore_ascii_case(name))
        .map(|known| format!("; did you mean {known}?"));
    Error(format!("unknown key {}{}", quoted(name), hint.unwrap_or_default()))
}

impl State {
    /// Sets one key of the record. The error does not name the key.
    pub fn set(&mut self, name: &str, value: &Value) -> Result<()> {
        if let Some(key) = Key::named(name) {
            let automatic = matches!(value, Value::Null)
                || matches!(value, Value::Text(text) if matches!(text.trim(), "" | "auto"));
            return self.set_number(key, if automatic { None } else { Some(value.number()?) });
        }
        if *value == Value::Null {
            refuse!("it needs a value, or has to be left out");
        }
        let text = value.text()?;
        if let Some(choice) = Choice::named(name) {
            self.choices[choice as usize] = options::one_of(&text, choice.spec().1)?;
            if choice == Choice::View {
                self.return_to_sample()?;
            }
            return Ok(());
        }
        match name {
            "v" => match value.number()? {
                version if version == f64::from(FORMAT) => {}
                version if version > f64::from(FORMAT) => {
                    refuse!(
                        "this is format {text}, from a newer Terrace Lab than this one, which reads format {FORMAT}"
                    )
                }
                _ => refuse!("there is no format {}", quoted(&text)),
            },
            "preset" => self.load(presets::named(&text)?),
            "model" => self.set_theory(options::theory(&text)?),
            "show" => {
                let names: Vec<_> = PLOTS.iter().map(|plot| plot.0).collect();
                self.show = lists::parse(&text, names.len(), |plot| options::one_of(plot, &names))?
            }
            "controls" => {
                let numbers = || Key::ALL[..Key::Starts as usize].iter().map(|key| key.spec().name);
                let inputs = || numbers().chain(["preset", "model", "none"]);
                let control = |name: &str| inputs().find(|known| *known == name).ok_or_else(|| unknown(name));
                self.controls = lists::parse(&text, Key::ALL.len(), control)?;
            }
            "unit" => self.unit = lists::unit(&text)?,
            "recipe" => self.recipe = lists::parse(&text, MOST_SEGMENTS, lists::segment)?,
            "earlier" => self.earlier = lists::parse(&text, 2 * MOST_SEGMENTS, lists::segment)?,
            "overlay" => self.overlays = lists::parse(&text, MOST_OVERLAYS, Overlay::parse)?,
            "bounds" => self.constraints = lists::parse(&text, Key::ALL.len(), Constraint::parse)?,
            "prior" => self.prior = lists::parse(&text, Key::ALL.len(), Constraint::parse_range)?,
            "axes" => self.axes = lists::parse(&text, looks::MOST_AXES, looks::parse_axis)?,
            "print" => self.print = Print::parse(&text)?,
            "differ" => self.variation.differ = variation::parse_varied(&text)?,
            "activated" => self.variation.activated = variation::parse_varied(&text)?,
            "terms" => self.variation.values = variation::parse_values(&text)?,
            "data" => {
                // If they cannot be read, the GaN data must not stand in for them.
                self.data = DataSet::missing(None);
                self.data = DataSet::parse(&text)?;
            }
            _ => return Err(unknown(name)),
        }
        Ok(())
    }

    /// One key of the record, as it is stored. An alias has none.
    pub fn get(&self, name: &str) -> Option<Value> {
        if let Some(key) = Key::named(name) {
            return (key.spec().role != Role::Alias).then(|| self.given(key).into());
        }
        Some(match name {
            "preset" => self.preset.name.into(),
            "model" => options::theory_name(self.theory).into(),
            "show" => self.show.join(",").into(),
            "controls" => self.controls.join(",").into(),
            "unit" => lists::join(&self.unit, |kind| lists::numbers_text(&lists::step_numbers(kind))).into(),
            "recipe" => lists::join(&self.recipe, lists::segment_text).into(),
            "earlier" => lists::join(&self.earlier, lists::segment_text).into(),
            "overlay" => lists::join(&self.overlays, Overlay::text).into(),
            "bounds" => lists::join(&self.constraints, Constraint::text).into(),
            "prior" => lists::join(&self.prior, Constraint::text).into(),
            "axes" => lists::join(&self.axes, looks::axis_text).into(),
            "print" => self.print.text().into(),
            "differ" => lists::join(&self.variation.differ, |varied| varied.key().into()).into(),
            "activated" => lists::join(&self.variation.activated, |varied| varied.key().into()).into(),
            "terms" => variation::values_text(&self.variation.values).into(),
            "data" => self.data.text().into(),
            _ => self.choice(Choice::named(name)?).into(),
        })
    }

    /// One key as it stands in a link.
    pub fn text(&self, name: &str) -> String {
        self.get(name).and_then(|value| value.text().ok()).unwrap_or_default()
    }

    /// Applies what it can of a record, whatever its order, and returns the errors, each naming its key.
    pub fn apply(&mut self, record: &Keyed<Value>) -> Vec<Error> {
        let (mut errors, mut ordered) = (Vec::new(), [None; NAMES]);
        for (name, value) in &record.0 {
            match names().position(|known| known == name) {
                Some(index) => ordered[index] = Some((name, value)),
                None => errors.extend((errors.len() < 10).then(|| unknown(name))),
            }
        }
        if record.given("F").is_some() && record.given("G").is_some() {
            errors.push(Error("F: give F or G, not both, since G replaces F".into()));
        }
        for (name, value) in ordered.into_iter().flatten() {
            errors.extend(self.set(name, value).err().map(|error| error.at(name)));
        }
        errors
    }

    /// The same with its first error, for a caller that then drops the state.
    pub fn try_apply(&mut self, record: &Keyed<Value>) -> Result<()> {
        self.apply(record).into_iter().next().map_or(Ok(()), Err)
    }

    /// The state that a record describes, or its first error.
    pub fn from_record(record: &Value) -> Result<Self> {
        let mut state = Self::default();
        if *record == Value::Null {
            return Ok(state);
        }
        state.try_apply(record.entries(&[]).map_err(|error| error.at("scenario"))?)?;
        Ok(state)
    }

    /// The shortest record that gives this state, without its data.
    pub fn changes(&self) -> Keyed<Value> {
        let mut replay = Self::default();
        let mut record = Keyed::default();
        // A key only ever resets keys that come after it, so one pass is enough.
        for name in names().filter(|&name| name != "data") {
            if let Some(value) = self.get(name).filter(|value| replay.get(name).as_ref() != Some(value))
                && replay.set(name, &value).is_ok()
            {
                record.push(name, value);
            }
        }
        record
    }

    /// The model and every parameter of it, and any other key that is not at its default; without the data.
    pub fn record(&self) -> Keyed<Value> {
        let changes = self.changes();
        let replaced = |key: Key| key == Key::Flux && self.given(Key::Growth).is_some();
        let in_model =
            |key: Key| (key.is_physical() || key.is_reduced()) && self.given(key).is_some() && !replaced(key);
        let kept = |name: &&str| {
            matches!(*name, "preset" | "model")
                || (*name == "unit" && !self.unit.is_empty())
                || (*name == "recipe" && !self.recipe.is_empty())
                || Key::named(name).is_some_and(in_model)
                || changes.get(name).is_some()
        };
        names().filter(kept).filter_map(|name| Some((name, self.get(name)?))).collect()
    }
}
