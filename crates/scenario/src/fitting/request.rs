//! A fit's settings as the options of the API's `fit`. A report carries them, so that it can be repeated.

use super::{Job, theory};
use crate::options::{self, theory_name};
use crate::table::DataSet;
use crate::{Choice, Constraint, Key, Result, State, Value, refuse};

/// Options that are keys of the state under another name.
const RENAMED: [(&str, &str); 5] = [
    ("form", "form"),
    ("starts", "starts"),
    ("seed", "seed"),
    ("intervals", "intervals"),
    ("scaleErrors", "scale_errors"),
];
const OPTIONS: [&str; 11] = [
    "model",
    "form",
    "data",
    "starts",
    "seed",
    "intervals",
    "scaleErrors",
    "parameters",
    "scenario",
    "fromScenario",
    "predict",
];

impl Job {
    /// From the options of `fit`.
    pub fn from_request(request: &Value) -> Result<Self> {
        let empty = Value::map([]);
        let given = if *request == Value::Null { &empty } else { request }.entries(&OPTIONS)?;
        let mut state = State::from_record(given.get("scenario").unwrap_or(&Value::Null))?;
        if let Some(model) = given.given("model") {
            let model =
                model.text().and_then(|name| options::theory(&name)).map_err(|error| error.at("model"))?;
            state.set("fit_model", &theory_name(model).into())?;
        }
        for (option, key) in RENAMED {
            given
                .given(option)
                .map(|value| state.set(key, value).map_err(|error| error.at(option)))
                .transpose()?;
        }
        if let Some(data) = given.given("data") {
            state.data = DataSet::from_value(data)?;
        }
        if let Some(parameters) = given.given("parameters") {
            let constraint = |(name, value): &(String, Value)| constraint(&state, name, value);
            let constraints =
                parameters.entries(&[]).and_then(|entries| entries.0.iter().map(constraint).collect());
            state.constraints = constraints.map_err(|error| error.at("parameters"))?;
        }
        let from_current = match given.given("fromScenario") {
            None => given.given("scenario").is_some(),
            Some(Value::Bool(on)) => *on,
            Some(_) => refuse!("fromScenario: expected true or false"),
        };
        let wanted = given
            .given("predict")
            .map(DataSet::from_value)
            .transpose()
            .map_err(|error| error.at("predict"))?;
        Ok(Self { wanted, ..Self::new(&state, from_current)? })
    }

    /// The options that repeat this fit. They survive JSON.
    pub fn request(&self) -> Value {
        let (state, theory) = (&self.state, theory(&self.state));
        let mut scenario = state.record();
        scenario.0.retain(|(name, _)| {
            matches!(name.as_str(), "preset" | "model")
                || Key::named(name).is_some_and(|key| key.is_physical() || key.is_reduced())
        });
        let constraints =
            state.constraints.iter().filter(|limit| theory.parameters().contains(&limit.parameter));
        let constraints = constraints.map(|limit| match limit.low == limit.high {
            true => (limit.parameter.key(), Value::map([("fixed", limit.low.into())])),
            false => {
                (limit.parameter.key(), Value::map([("min", limit.low.into()), ("max", limit.high.into())]))
            }
        });
        let request = [
            ("model", theory_name(theory).into()),
            ("form", state.choice(Choice::Form).parse::<f64>().ok().into()),
            ("starts", state.stored(Key::Starts).into()),
            ("seed", state.stored(Key::Seed).into()),
            ("intervals", state.is_on(Choice::Intervals).into()),
            ("scaleErrors", state.is_on(Choice::ScaleErrors).into()),
            ("fromScenario", self.from_current.into()),
            ("parameters", Value::map(constraints)),
            ("scenario", Value::Map(scenario)),
            ("data", state.data.to_value()),
        ];
        Value::map(
            request.into_iter().chain(self.wanted.as_ref().map(|wanted| ("predict", wanted.to_value()))),
        )
        .for_json()
    }
}

/// `{ fixed }`, or `{ min, max }` with either or neither.
fn constraint(state: &State, name: &str, value: &Value) -> Result<Constraint> {
    let entries = value.entries(&["fixed", "min", "max"]).map_err(|error| error.at(name))?;
    let number =
        |key| entries.given(key).map(Value::number).transpose().map_err(|error| error.at(key).at(name));
    let constraint = match (number("fixed")?, number("min")?, number("max")?) {
        (Some(value), None, None) => Constraint::new(name, value, value)?,
        (None, low, high) => {
            Constraint::new(name, low.unwrap_or(f64::NEG_INFINITY), high.unwrap_or(f64::INFINITY))?
        }
        _ => refuse!("{name}: give fixed, or min and max, not both"),
    };
    if !theory(state).parameters().contains(&constraint.parameter) {
        refuse!("{name}: the {} model has no such parameter", theory_name(theory(state)));
    }
    Ok(constraint)
}
