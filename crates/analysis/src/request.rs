//! A fit's settings as the options of the API's `fit`. A report carries them, so that it can be repeated.

use bcf_scenario::options::{self, theory_name};
use bcf_scenario::table::DataSet;
use bcf_scenario::{Choice, Constraint, Key, Result, State, Value, refuse};

use crate::job::{ERRORS, Job, SAMPLE, calm_for, decides_bunching, theory};

/// Options that are keys of the state under another name.
const RENAMED: [(&str, &str); 7] = [
    ("form", "form"),
    ("starts", "starts"),
    ("seed", "seed"),
    ("intervals", "intervals"),
    ("scaleErrors", "scale_errors"),
    ("validOnly", "valid_only"),
    ("calmFor", "calm_for"),
];
pub(crate) const OPTIONS: [&str; 15] = [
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
    "validOnly",
    "calmFor",
    "differ",
    "activated",
];

impl Job {
    /// From the options of `fit`.
    pub fn from_request(request: &Value) -> Result<Self> {
        let empty = Value::map([]);
        let given = if *request == Value::Null { &empty } else { request }.entries(&OPTIONS)?;
        let mut state = State::from_record(given.get("scenario").unwrap_or(&Value::Null))?;
        // The page has these three on by default, and the API none.
        let own = given.given("scenario").and_then(|scenario| scenario.entries(&[]).ok());
        for key in ["valid_only", "calm_for", "scale_errors"]
            .into_iter()
            .filter(|key| own.is_none_or(|own| own.given(key).is_none()))
        {
            state.set(key, &0.0.into())?;
        }
        if let Some(model) = given.given("model") {
            let model =
                model.text().and_then(|name| options::theory(&name)).map_err(|error| error.at("model"))?;
            state.set("fit_model", &theory_name(model).into())?;
        }
        if matches!(given.given("calmFor"), Some(Value::Bool(true))) {
            refuse!("calmFor: expected a time in seconds, not true");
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
        for option in ["differ", "activated"] {
            let Some(keys) = given.given(option) else { continue };
            let keys = keys
                .items()
                .unwrap_or(std::slice::from_ref(keys))
                .iter()
                .map(Value::text)
                .collect::<Result<Vec<_>>>();
            keys.and_then(|keys| state.set(option, &keys.join(",").into()))
                .map_err(|error| error.at(option))?;
        }
        crate::terms::check_request(&state, theory(&state))?;
        if state.calm_for().is_some() && !decides_bunching(theory(&state)) {
            refuse!(
                "calmFor: the {} limit does not fix the κ, so whether its steps bunch is undetermined",
                theory_name(theory(&state))
            );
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
        self.request_with(false)
    }

    /// With `is_compact`, the data are a key of the scenario.
    pub(crate) fn request_with(&self, is_compact: bool) -> Value {
        let (state, theory) = (&self.state, theory(&self.state));
        let mut scenario = state.record();
        scenario.0.retain(|(name, _)| {
            matches!(name.as_str(), "preset" | "model" | "G_unit" | "terms")
                || Key::named(name).is_some_and(|key| {
                    key.is_physical() || key.is_reduced() || SAMPLE.contains(&key) || ERRORS.contains(&key)
                })
        });
        scenario.0.extend(is_compact.then(|| ("data".into(), state.data.text().into())));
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
            ("validOnly", state.is_on(Choice::ValidOnly).into()),
            ("calmFor", calm_for(state).unwrap_or(0.0).into()),
            ("fromScenario", self.from_current.into()),
            ("parameters", Value::map(constraints)),
            ("scenario", Value::Map(scenario)),
            ("data", if is_compact { Value::Null } else { state.data.to_value() }),
        ];
        let varied = |has_condition: bool| {
            let names = self
                .terms
                .iter()
                .map(|term| &term.0)
                .filter(|name| name.condition.is_some() == has_condition);
            let mut keys: Vec<_> = names.map(|name| name.varied.key()).collect();
            keys.dedup();
            (!keys.is_empty())
                .then(|| (if has_condition { "differ" } else { "activated" }, keys.into_iter().collect()))
        };
        Value::map(
            request
                .into_iter()
                .chain(varied(true))
                .chain(varied(false))
                .chain(self.wanted.as_ref().map(|wanted| ("predict", wanted.to_value()))),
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
