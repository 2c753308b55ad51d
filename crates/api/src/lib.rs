//! The JavaScript API. www/api/bcf.d.ts has its types and docs/api.md its manual.

mod scan;
mod train;

use bcf_analysis::Job;
use bcf_analysis::next::Survey;
use bcf_scenario::import::{self, Options, Reading};
use bcf_scenario::table::DataSet;
use bcf_scenario::{Error, Result, State, Value, link, refuse};
use js_sys::{Array, ArrayBuffer, Uint8Array};
use serde::Serialize;
use wasm_bindgen::prelude::*;

type Reply = std::result::Result<JsValue, JsError>;

fn reply<T: Serialize>(work: impl FnOnce() -> Result<T>) -> Reply {
    let plain_objects = serde_wasm_bindgen::Serializer::json_compatible();
    work()?.serialize(&plain_objects).map_err(|error| JsError::new(&error.to_string()))
}

fn argument(name: &str, value: JsValue) -> Result<Value> {
    serde_wasm_bindgen::from_value(value).map_err(|error| Error(format!("{name}: {error}")))
}

fn number(name: &str, value: JsValue) -> Result<f64> {
    argument(name, value)?.number().map_err(|error| error.at(name))
}

/// An array or a typed array of numbers.
fn numbers(name: &str, list: JsValue) -> Result<Vec<f64>> {
    let list = argument(name, if ArrayBuffer::is_view(&list) { Array::from(&list).into() } else { list })?;
    list.items().and_then(|items| items.iter().map(Value::number).collect()).map_err(|error| error.at(name))
}

/// Seconds from the start.
fn times(list: JsValue) -> Result<Vec<f64>> {
    let times = numbers("times", list)?;
    match times.iter().find(|&&time| time < 0.0) {
        Some(time) => refuse!("times: a time must be 0 or more, not {time}"),
        None => Ok(times),
    }
}

/// The contents of a file that was given to `function`. Its size is checked before it is copied.
fn bytes_of(function: &str, file: JsValue, check_size: impl Fn(usize) -> Result<()>) -> Result<Vec<u8>> {
    match file.as_string() {
        Some(text) => Ok(text.into_bytes()),
        None if file.is_instance_of::<ArrayBuffer>() || ArrayBuffer::is_view(&file) => {
            let bytes = file.dyn_into::<Uint8Array>().unwrap_or_else(|buffer| Uint8Array::new(&buffer));
            check_size(bytes.length() as usize)?;
            Ok(bytes.to_vec())
        }
        None => refuse!("{function} takes a string, a Uint8Array or an ArrayBuffer"),
    }
}

fn state(scenario: JsValue) -> Result<State> {
    State::from_record(&argument("scenario", scenario)?)
}

/// df/dt, G and the step velocities at terrace fraction `f`.
#[wasm_bindgen]
pub fn rates(scenario: JsValue, f: JsValue) -> Reply {
    reply(|| {
        let state = state(scenario)?;
        let rates = state.model()?.flow(state.growth())?.rates(number("f", f)?)?;
        let entries = [
            ("dfdt", rates.fraction),
            ("G", rates.growth),
            ("vA", rates.velocity_a),
            ("vB", rates.velocity_b),
        ];
        Ok(Value::map(entries.map(|(key, value)| (key, value.into()))))
    })
}

/// Every steady state, by rising f.
#[wasm_bindgen(js_name = steadyStates)]
pub fn steady_states(scenario: JsValue) -> Reply {
    reply(|| state(scenario)?.steady_states())
}

/// f at each of `times`.
#[wasm_bindgen]
pub fn trajectory(scenario: JsValue, start: JsValue, times: JsValue) -> Reply {
    reply(|| {
        let state = state(scenario)?;
        let path = state.model()?.flow(state.growth())?.trajectory(number("fStart", start)?)?;
        Ok(self::times(times)?.into_iter().map(|time| path.at(time)).collect::<Value>())
    })
}

/// One data table from the bytes or the text of a file.
#[wasm_bindgen(js_name = readTable)]
pub fn read_table(file: JsValue, options: JsValue) -> Reply {
    reply(|| {
        let bytes = bytes_of("readTable", file, import::check_size)?;
        let options = Options::from_value(&argument("options", options)?)?;
        Ok(with_notes(bcf_reader::read(&bytes, &options).map_err(|refusal| refusal.error)?))
    })
}

fn with_notes(reading: Reading) -> Value {
    let mut table = reading.table.to_value();
    if let Value::Map(entries) = &mut table {
        entries.push("notes", reading.notes.into_iter().collect::<Value>());
    }
    table
}

/// t₈₀, t₅₀ and t₂₀ of the traces in a data set, as a table.
#[wasm_bindgen(js_name = extractTimes)]
pub fn extract_times(data: JsValue) -> Reply {
    reply(|| {
        let data = DataSet::from_value(&argument("data", data)?)?;
        bcf_scenario::traces::extract_times(&data, &Default::default()).map(with_notes)
    })
}

/// χ², and the prediction for each row.
#[wasm_bindgen]
pub fn compare(scenario: JsValue, data: JsValue) -> Reply {
    reply(|| {
        let mut state = state(scenario)?;
        match argument("data", data)? {
            Value::Null => {}
            data => state.data = DataSet::from_value(&data)?,
        }
        bcf_analysis::compare(&state)
    })
}

/// A global fit with its uncertainties.
#[wasm_bindgen]
pub fn fit(options: JsValue) -> Reply {
    reply(|| Job::from_request(&argument("options", options)?)?.run())
}

/// The posterior of a fit's parameters, and its evidence.
#[wasm_bindgen]
pub fn posterior(options: JsValue) -> Reply {
    reply(|| bcf_analysis::posterior::sample(&argument("options", options)?))
}

/// The measurements on which two scenarios disagree most, the most telling first.
#[wasm_bindgen(js_name = nextMeasurement)]
pub fn next_measurement(scenario: JsValue, rival: JsValue) -> Reply {
    reply(|| {
        let surveys =
            Survey::pair(&state(scenario)?, &state(rival).map_err(|error| error.at("rival"))?.model()?)?;
        let mut found: Vec<_> =
            surveys.iter().flat_map(|survey| survey.best().map(move |found| (survey, found))).collect();
        found.sort_unstable_by(|a, b| b.1.sigmas.total_cmp(&a.1.sigmas));
        Ok(found.iter().map(|(survey, found)| survey.to_value(found)).collect::<Value>())
    })
}

/// The fragment of a link, with its `#`.
#[wasm_bindgen(js_name = toLink)]
pub fn to_link(scenario: JsValue) -> Reply {
    reply(|| Ok(link::write(&state(scenario)?)))
}

/// The whole scenario in a fragment or an address.
#[wasm_bindgen(js_name = fromLink)]
pub fn from_link(fragment: JsValue) -> Reply {
    reply(|| {
        let Some(fragment) = fragment.as_string() else { refuse!("fromLink takes a string") };
        let state = State::from_record(&Value::Map(link::split(&fragment)))?;
        let mut record = state.record();
        if !state.data.is_gan() {
            record.push("data", state.data.text());
        }
        Ok(record)
    })
}
