//! Project files, the reports of single fits, and saved figures, each of which opens a state.

use bcf_analysis::Kept;
use bcf_figures::paper;
use bcf_scenario::keys::plain;
use bcf_scenario::{Error, Result, State, Value, link, project, quoted};
use js_sys::{Array, Reflect};
use wasm_bindgen::{JsCast, JsValue};

use super::kept_fits::KeptFits;
use crate::host::{self, Download};
use crate::view::Effect;

/// The key of a project that lists its kept fits, each as its report.
const FITS: &str = "fits";
/// The key of a project that has the results of scans, as `{ note, results }`.
const SCANS: &str = "scans";
const WITHOUT_SCANS: &str = "These are the results and settings of scans. The scans themselves are not in this file: \
    drop them on the Scan view again to see their images.";

fn download(name: &str, text: String) -> Effect {
    Effect::Download(Download::Text { name: format!("terrace-lab-{name}"), text })
}

/// `scans` is the list of their results, as the storage gives it.
pub fn save_project(state: &State, kept_fits: &KeptFits, scans: &JsValue) -> Effect {
    let file = host::to_js(&project::write(state));
    let fits: Array = kept_fits.entries().iter().map(|entry| host::to_js(&entry.kept.saved())).collect();
    if fits.length() > 0 {
        Reflect::set(&file, &FITS.into(), &fits).ok();
    }
    if Array::from(scans).length() > 0 {
        let entry = host::to_js(&Value::map([("note", WITHOUT_SCANS.into())]));
        Reflect::set(&entry, &"results".into(), scans).ok();
        Reflect::set(&file, &SCANS.into(), &entry).ok();
    }
    download("project.json", host::json(&file))
}

/// The forms in which a fit is saved.
pub enum Format {
    Text,
    Json,
    Methods,
    /// The last two are of its parameters alone.
    Csv,
    Latex,
}

pub fn save_report(kept: &Kept, format: Format) -> Effect {
    match format {
        Format::Text => download("fit.txt", kept.report.text(&kept.job)),
        Format::Json => download("fit.json", host::json(&host::to_js(&kept.saved()))),
        Format::Methods => download("methods.txt", plain(&kept.report.methods(&kept.job)) + "\n"),
        Format::Csv => download("parameters.csv", kept.report.parameters_csv()),
        Format::Latex => download("parameters.tex", kept.report.parameters_latex(&kept.job)),
    }
}

/// Whether a file is one to [`open`], and no table. Its name plays no part.
pub fn holds_state(bytes: &[u8]) -> bool {
    let text = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes).trim_ascii_start();
    // A LaTeX table may start with a brace too.
    let is_object = text.strip_prefix(b"{").is_some_and(|rest| !rest.trim_ascii_start().starts_with(b"\\"));
    is_object || paper::is_figure(&bytes[..bytes.len().min(1000)])
}

fn parse(bytes: &[u8]) -> Result<JsValue> {
    js_sys::JSON::parse(String::from_utf8_lossy(bytes).trim_start_matches('\u{FEFF}')).map_err(|error| {
        Error(format!("it is not JSON ({})", String::from(error.unchecked_into::<js_sys::Error>().message())))
    })
}

/// Keeps the fit of a report, and puts it into the form.
fn open_report(file: JsValue, state: &mut State, kept_fits: &mut KeptFits) -> Result<Vec<Error>> {
    let (kept, mut next) = (host::from_js(file).and_then(Kept::open)?, state.clone());
    kept.restore(&mut next).and(next.set("view", &"fit".into()))?;
    let key = kept_fits.keep(kept);
    kept_fits.show(&key);
    *state = next;
    Ok(Vec::new())
}

/// Returns what was not used. Its fits join those that are kept.
fn open_project(file: JsValue, state: &mut State, kept_fits: &mut KeptFits) -> Result<Vec<Error>> {
    let fits = host::property(&file, FITS);
    for key in [FITS, SCANS] {
        Reflect::delete_property(file.unchecked_ref::<js_sys::Object>(), &key.into()).ok();
    }
    let (opened, mut errors) = project::read(&host::from_js(file)?)?;
    *state = opened;
    if !fits.is_undefined() && !fits.is_array() {
        errors.push(Error("fits: expected a list".into()));
    }
    for (fit, number) in fits.dyn_into::<Array>().unwrap_or_default().into_iter().zip(1u32..) {
        match host::from_js(fit).and_then(Kept::open) {
            Ok(kept) => drop(kept_fits.keep(kept)),
            Err(error) => errors.push(error.at(&format!("Fit {number}"))),
        }
    }
    Ok(errors)
}

fn open_figure(bytes: &[u8], state: &mut State) -> Result<Vec<Error>> {
    let link = paper::link_in(bytes)
        .ok_or_else(|| Error("it is a picture with no link of Terrace Lab in it".into()))?;
    let (opened, errors) = link::read(&link);
    *state = opened;
    Ok(errors)
}

/// Opens a file into `state`, and returns the notices and the results of scans that it has.
pub fn open(name: &str, bytes: &[u8], state: &mut State, kept_fits: &mut KeptFits) -> Vec<Effect> {
    let mut scans = None;
    let opened = match parse(bytes) {
        Ok(file) if host::property(&file, "minima").is_undefined() => {
            scans = Some(host::property(&file, SCANS)).filter(|scans| !scans.is_undefined());
            open_project(file, state, kept_fits)
        }
        Ok(file) => open_report(file, state, kept_fits),
        Err(_) if paper::is_figure(bytes) => open_figure(bytes, state),
        Err(error) => Err(error),
    };
    let notice = |error: &Error| Effect::Notice(format!("Part of {} was not used. {error}.", quoted(name)));
    let scans = scans.map(|scans| Effect::SavedScans(host::property(&scans, "results")));
    opened.map_or_else(
        |error| vec![Effect::Notice(format!("{} was not opened: {error}.", quoted(name)))],
        |errors| errors.iter().map(notice).chain(scans).collect(),
    )
}
