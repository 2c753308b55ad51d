//! The API of scans.

use bcf_scans::Scan;
use bcf_scans::measure::{self, Area, Estimate, Settings, Terraces};
use bcf_scans::read::{self, ChannelChoice};
use bcf_scenario::units::Cell;
use bcf_scenario::{Error, Result, State, Value, refuse};
use js_sys::{Array, ArrayBuffer, Float64Array, Reflect};
use wasm_bindgen::prelude::*;

use crate::{Reply, argument, bytes_of, number, reply};

/// The options of `readScan`.
const READING: &[&str] = &["channel", "width", "height", "unit"];
/// The options of `measureTerraces`.
const MEASURING: &[&str] = &["region", "exclude", "downhill", "calibration", "scenario"];

/// One channel of the file of a scanning probe microscope.
#[wasm_bindgen(js_name = readScan)]
pub fn read_scan(file: JsValue, options: JsValue) -> Reply {
    let check_size = |bytes: usize| read::check_size(bytes).map_err(|error| Error(error.message));
    let options = read_options(&argument("options", options)?)?;
    let read::Opened { scan, format, channel, channels, notes } =
        read::read(&bytes_of("readScan", file, check_size)?, &options)?;
    let result = reply(|| {
        Ok(Value::map([
            ("nx", (scan.nx as f64).into()),
            ("ny", (scan.ny as f64).into()),
            ("width", scan.width.into()),
            ("height", scan.height.into()),
            ("format", format.into()),
            ("channel", channel.into()),
            ("channels", channels.into_iter().collect()),
            ("notes", notes.into_iter().collect()),
        ]))
    })?;
    Reflect::set(&result, &"z".into(), &Float64Array::from(&scan.z[..]))
        .map_err(|_| JsError::new("The heights could not be returned."))?;
    Ok(result)
}

/// The terraces of a scan.
#[wasm_bindgen(js_name = measureTerraces)]
pub fn measure_terraces(scan: JsValue, options: JsValue) -> Reply {
    reply(|| {
        let options = argument("options", options)?;
        let state = option(&options, MEASURING, "scenario", State::from_record)?.unwrap_or_default();
        let settings = settings(&options, state.cell())?;
        let terraces = measure::measure(&scan_of(&scan)?, &settings).terraces;
        Ok(to_value(terraces.map_err(|refusal| Error(refusal.message))?, state.cell()))
    })
}

/// The option `key` of `options`, converted, or `None` if it is not given.
fn option<T>(
    options: &Value,
    known: &[&str],
    key: &str,
    convert: impl Fn(&Value) -> Result<T>,
) -> Result<Option<T>> {
    if *options == Value::Null {
        return Ok(None);
    }
    options.entries(known)?.given(key).map(convert).transpose().map_err(|error| error.at(key))
}

fn read_options(options: &Value) -> Result<read::Options> {
    let channel = |value: &Value| match value {
        Value::Number(index) if *index >= 0.0 && index.fract() == 0.0 => {
            Ok(ChannelChoice::Index(*index as usize))
        }
        name => name.text().map(ChannelChoice::Name),
    };
    Ok(read::Options {
        channel: option(options, READING, "channel", channel)?,
        width: option(options, READING, "width", Value::number)?,
        height: option(options, READING, "height", Value::number)?,
        unit: option(options, READING, "unit", Value::text)?,
    })
}

fn settings(options: &Value, cell: Cell) -> Result<Settings> {
    let default = Settings::default();
    let areas = |list: &Value| list.items()?.iter().map(area).collect::<Result<Vec<_>>>();

    Ok(Settings {
        region: option(options, MEASURING, "region", area)?,
        exclude: option(options, MEASURING, "exclude", areas)?.unwrap_or_default(),
        downhill: option(options, MEASURING, "downhill", Value::number)?,
        calibration: option(options, MEASURING, "calibration", Value::number)?.unwrap_or(default.calibration),
        step_height: cell.height / 2.0,
    })
}

fn area(value: &Value) -> Result<Area> {
    let side = |key: &str| {
        let missing =
            || Error(format!("an area needs x, y, width and height in metres, and this one has no {key}"));
        option(value, &["x", "y", "width", "height"], key, Value::number)?.ok_or_else(missing)
    };
    Ok(Area { x: side("x")?, y: side("y")?, width: side("width")?, height: side("height")? })
}

/// The heights are copied as one block, since there may be millions.
fn scan_of(scan: &JsValue) -> Result<Scan> {
    let field = |key: &str| Reflect::get(scan, &key.into()).unwrap_or(JsValue::UNDEFINED);
    let z = field("z");
    if !ArrayBuffer::is_view(&z) && !Array::is_array(&z) {
        refuse!(
            "measureTerraces takes a scan as readScan returns it, with nx, ny, width, height and the heights z"
        );
    }
    let (nx, ny) = (pixels("nx", field("nx"))?, pixels("ny", field("ny"))?);
    read::check_pixels(nx, ny).map_err(|error| Error(error.message))?;
    let z = z.dyn_into::<Float64Array>().unwrap_or_else(|list| Float64Array::new(&list));
    if z.length() as usize != nx * ny {
        refuse!("z: expected nx × ny = {} heights, not {}", nx * ny, z.length());
    }
    Ok(Scan {
        nx,
        ny,
        width: number("width", field("width"))?,
        height: number("height", field("height"))?,
        z: z.to_vec(),
    })
}

fn pixels(name: &str, value: JsValue) -> Result<usize> {
    let count = number(name, value)?;
    if count < 0.0 || count.fract() != 0.0 {
        refuse!("{name}: expected a whole number of pixels, not {count}");
    }
    Ok(count as usize)
}

fn to_value(terraces: Terraces, cell: Cell) -> Value {
    let estimate = |Estimate { value, sigma }| Value::map([("value", value.into()), ("sigma", sigma.into())]);
    Value::map([
        ("w", estimate(terraces.w)),
        ("wider", estimate(terraces.wider)),
        ("miscut", estimate(terraces.miscut(cell))),
        ("stepHeight", estimate(terraces.step_height)),
        ("alternates", terraces.alternates.into()),
        ("pValue", terraces.p_value.into()),
        ("downhill", terraces.downhill.into()),
        ("widths", terraces.widths.iter().map(|terrace| terrace.width).collect()),
        ("inWiderSet", terraces.widths.iter().map(|terrace| terrace.in_wider_set).collect()),
        ("warnings", terraces.warnings.into_iter().collect()),
    ])
}
