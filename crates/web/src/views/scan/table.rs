//! The table of all scans, in which the user gives each its wafer and its growth rate.

use bcf_scenario::number::{self, exact, rounded, shifted};
use bcf_scenario::units::Units;
use bcf_scenario::{Result, State, refuse};
use web_sys::HtmlElement;

use super::fields::drop_refused;
use super::list::List;
use super::record::{Record, WORST_CALIBRATION};
use super::rows::{rate_text, read_rate};
use super::wording::{self, counted, scaled, with_error};
use crate::dom::{self, Node};
use crate::entries;
use crate::host::Download;
use crate::view::{Effect, Event, Stage};

/// The first five concern the row that their source is in.
pub enum Message {
    Show,
    Tick,
    Wafer,
    Rate,
    Remove,
    RemoveAll,
    PutBack,
    Calibration,
    Save,
}

pub fn message(event: Event) -> Option<Message> {
    Some(match event {
        Event::Click("scan-show", _) => Message::Show,
        Event::Input("scan-use", Stage::Done) => Message::Tick,
        Event::Input("scan-wafer", Stage::Done) => Message::Wafer,
        Event::Input("scan-rate", Stage::Done) => Message::Rate,
        Event::Click("scan-remove", "one") => Message::Remove,
        Event::Click("scan-remove", "all") => Message::RemoveAll,
        Event::Click("scan-restore", _) => Message::PutBack,
        Event::Input("scan-calibration", Stage::Done) => Message::Calibration,
        Event::Click("scan-save", _) => Message::Save,
        _ => return None,
    })
}

/// A typed rate with its unit, which for a bare number is the one on show.
fn rate_with_unit(text: &str, units: &Units) -> Result<String> {
    if text.is_empty() {
        return Ok(String::new());
    }
    read_rate(text, units)?;
    Ok(if number::parse(text).is_ok() { format!("{text} {}", units.rate_name) } else { text.into() })
}

fn read_calibration(text: &str) -> Result<f64> {
    match shifted(number::parse(text.trim().trim_end_matches('%'))?, -2) {
        error if (0.0..=WORST_CALIBRATION).contains(&error) => Ok(error),
        _ => refuse!("the error of the calibration must be from 0 to {} %", 100.0 * WORST_CALIBRATION),
    }
}

fn change(list: &mut List, id: &str, change: impl FnOnce(&mut Record)) {
    if let Some(entry) = list.get(id) {
        change(&mut entry.record);
        entry.store();
    }
}

pub fn update(message: Message, source: &HtmlElement, list: &mut List, state: &State) -> Vec<Effect> {
    let (id, text) =
        (source.up("tr").map(|row| row.attribute("data-scan")).unwrap_or_default(), source.entry());
    match message {
        Message::Show => {
            list.shown = id;
            return vec![Effect::DrawNow, Effect::Focus("scan-answer")];
        }
        Message::Tick => change(list, &id, |record| record.left_out = !source.is_checked()),
        Message::Wafer => change(list, &id, |record| record.wafer = text.trim().into()),
        Message::Rate => {
            let rate = rate_with_unit(text.trim(), &state.units());
            entries::judge(source, &dom::id("scan-table-error"), &rate);
            if let Ok(rate) = rate {
                change(list, &id, |record| record.rate = rate);
            }
        }
        Message::Remove | Message::RemoveAll => {
            list.remove(|record| record.id == id || matches!(message, Message::RemoveAll));
            return vec![Effect::DrawNow, Effect::Focus("scan-restore")];
        }
        Message::PutBack => {
            list.put_back();
            return vec![Effect::DrawNow, Effect::Focus("scan-list")];
        }
        Message::Calibration => {
            let calibration = read_calibration(&text);
            entries::judge(source, &dom::id("scan-calibration-error"), &calibration);
            if let Ok(calibration) = calibration {
                list.set_calibration(calibration);
            }
        }
        Message::Save => {
            let text = wording::csv(&list.records(), state);
            return vec![Effect::Download(Download::Text { name: "terrace-lab-scans.csv".into(), text })];
        }
    }
    vec![Effect::Redraw]
}

fn render_row(row: &HtmlElement, record: &Record, all: &[&Record], state: &State) {
    let [tick, wafer, rate] =
        ["use", "wafer", "rate"].map(|name| row.find(&format!("[data-input=scan-{name}]")));
    if row.attribute("data-scan") != record.id {
        row.set("data-scan", &record.id);
        drop_refused(row);
        // What was typed for another scan must not stay, even where both have the same value.
        for input in [&wafer, &rate] {
            input.remove_attribute("data-accepted").ok();
        }
    }
    row.find("[data-action=scan-show]").text(&record.name);
    let labels = [
        (&tick, "Use"),
        (&wafer, "Wafer of"),
        (&rate, "Growth rate of"),
        (&row.find("[data-action=scan-remove]"), "Remove"),
    ];
    for (element, label) in labels {
        element.set("aria-label", &format!("{label} {}", record.name));
    }
    tick.check(!record.left_out && record.terraces().is_some());
    tick.flag("disabled", record.terraces().is_none());
    wafer.flag("disabled", record.is_example());
    entries::offer(&wafer, &record.wafer);
    wafer.set("placeholder", if record.is_example() { "synthetic" } else { "its own" });
    entries::offer(&rate, &record.rate);
    let inherited = rate_text(record, all);
    rate.set("placeholder", if inherited.is_empty() { state.units().rate_name } else { inherited });

    let numbers = record.terraces().map(|terraces| {
        [with_error(terraces.wider), scaled(terraces.w, -9), with_error(terraces.miscut(state.cell()))]
    });
    let mut texts = vec![wording::status(record).to_owned()];
    texts.extend(numbers.unwrap_or_default());
    let warnings = wording::warnings(record, state).len();
    texts.push(if warnings > 0 { counted(warnings, "warning") } else { String::new() });
    row.all(".result").iter().zip(&texts).for_each(|(cell, text)| cell.text(text));
}

pub fn render(list: &List, state: &State) {
    let (records, body) = (list.records(), dom::id("scan-rows"));
    body.all("tr").iter().skip(records.len()).for_each(drop_refused);
    for (row, record) in
        body.children_like(records.len(), &|| dom::template("t-scan-row")).iter().zip(&records)
    {
        render_row(row, record, &records, state);
        let is_shown = list.shown().is_some_and(|entry| entry.record.id == record.id);
        row.set("aria-current", if is_shown { "true" } else { "false" });
    }
    dom::id("scan-list").show(!records.is_empty());
    dom::id("scan-removed").show(!list.removals.is_empty());
    dom::id("scan-removed").find("span").text(&format!(
        "{} removed from the list. Rows that are in the data stay there.",
        match list.removals.last().map_or(0, Vec::len) {
            1 => "1 scan was".into(),
            count => format!("{count} scans were"),
        }
    ));
    let calibration = exact(rounded(shifted(list.calibration(), 2), 6));
    entries::offer(&dom::id("scan-calibration"), &calibration);
    dom::id("scan-calibration-now").text(&calibration);
}
