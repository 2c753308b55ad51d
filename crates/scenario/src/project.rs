//! A whole project as one versioned JSON file.

use crate::table::DataSet;
use crate::{Error, FORMAT, Result, State, VERSION, Value, refuse};

const KIND: &str = "terrace-lab-project";

/// The contents of the file.
pub fn write(state: &State) -> Value {
    let entries = [
        ("format", KIND.into()),
        ("v", f64::from(FORMAT).into()),
        ("version", VERSION.into()),
        ("scenario", Value::Map(state.record())),
        ("data", state.data.to_value()),
    ];
    Value::map(entries).for_json()
}

/// The state in a file, and the settings that could not be read. Damaged data refuse the whole file, since
/// a fit to a part of them would look right.
pub fn read(file: &Value) -> Result<(State, Vec<Error>)> {
    let entries = file.entries(&[]).ok().filter(|entries| entries.get("format") == Some(&KIND.into()));
    let Some(entries) = entries else {
        refuse!("this is not a Terrace Lab project: its \"format\" should be \"{KIND}\"")
    };
    let entry = |key: &str| entries.given(key).ok_or_else(|| Error(format!("the project has no \"{key}\"")));
    let mut state = State::default();
    state.set("v", entry("v")?).map_err(|error| error.at("v"))?;
    let errors = state.apply(entry("scenario")?.entries(&[]).map_err(|error| error.at("scenario"))?);
    state.data = DataSet::from_value(entry("data")?)?;
    Ok((state, errors))
}
