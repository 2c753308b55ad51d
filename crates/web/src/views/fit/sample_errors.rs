//! The errors of the miscut and of the rate calibration, in the card of the sample.

use bcf_scenario::number::{self, exact, rounded, shifted};
use bcf_scenario::table::{DataSet, Row, Uncertainty};
use bcf_scenario::units::FRACTION;
use bcf_scenario::{Key, Result, State, refuse};
use web_sys::HtmlElement;

use crate::dom::{self, Node};
use crate::edit::Edit;
use crate::entries;
use crate::view::{Effect, typed};

const KEYS: [Key; 2] = [Key::WidthError, Key::RateError];

/// A bare number above this is more likely meant as per cent than as a share.
const LARGEST_BARE: f64 = 0.25;

fn percent(share: f64) -> String {
    format!("{} %", exact(rounded(shifted(share, 2), 4)))
}

/// Those of a state that are not 0, in a few words.
pub fn text(state: &State) -> String {
    let given = KEYS.into_iter().zip(["w", "G"]).filter(|entry| state.stored(entry.0) > 0.0);
    given.map(|(key, name)| format!("{name} ± {}", percent(state.stored(key)))).collect::<Vec<_>>().join(", ")
}

/// The rows that `w_error` is for.
fn rows_without_error(state: &State) -> impl Iterator<Item = Row> {
    state.data.rows_and_changes().filter(|row| row.circumstances.width_error.is_none())
}

/// Whether the data tell wafers apart, by a width or a label, and give no error for the width of one.
fn lacks_width_error(state: &State) -> bool {
    rows_without_error(state)
        .any(|row| !row.is_left_out && (row.measured.width.is_some() || row.circumstances.wafer > 0))
}

/// The row of a key. It is made on first use, since no other view has it.
fn row_of(key: Key) -> HtmlElement {
    let spec = key.spec();
    let id = format!("in-{}", spec.name);
    if let Some(row) = dom::id("sample-card").all(&format!("#{id}")).pop().and_then(|input| input.up("div")) {
        return row;
    }
    let row = dom::id("folded-errors").add(dom::template("t-sample-error"));
    row.find("label").text(spec.label);
    row.find("label").set("for", &id);
    row.find(".help").set_id(&format!("{id}-help"));
    let input = row.find("input");
    input.set_id(&id);
    input.set("name", spec.name);
    input.set("aria-label", spec.label);
    input.set("aria-describedby", &format!("{id}-help"));
    row
}

pub fn render(state: &State) {
    let (is_asked, [width_row, rate_row]) = (lacks_width_error(state), KEYS.map(row_of));
    let place = dom::id(if is_asked { "asked-error" } else { "folded-errors" });
    if !place.contains(Some(&width_row)) {
        place.prepend_with_node_1(&width_row).ok();
    }
    width_row.find(".help").text(if is_asked && state.stored(Key::WidthError) == 0.0 {
        "How well is it known? Give 4\u{a0}% or 0.02°, for example, or the fit takes it as exact."
    } else {
        "For each wafer whose rows give none."
    });
    rate_row.find(".help").text("One factor that all growth rates share, as in 5\u{a0}%.");
    for (key, row) in KEYS.into_iter().zip([width_row, rate_row]) {
        let share = state.stored(key);
        entries::offer(&row.find("input"), &if share == 0.0 { String::new() } else { percent(share) });
    }
    dom::id("and-errors").show(is_asked || !text(state).is_empty());
}

fn set_share(state: &mut State, key: Key, share: f64) -> Result<()> {
    let most = key.spec().range.1;
    if !(0.0..=most).contains(&share) {
        refuse!("it must be from 0 to {}, not {}", percent(most), percent(share));
    }
    state.set_number(key, Some(share))
}

/// An angle or a length is another share of each width, so for several widths it goes into the rows.
fn set_absolute(state: &mut State, error: Uncertainty) -> Result<()> {
    let (cell, sample) = (state.cell(), state.stored(Key::Width));
    let rows: Vec<_> =
        rows_without_error(state).map(|row| (row.place, row.measured.width.unwrap_or(sample))).collect();
    let first = rows.first().map_or(sample, |row| row.1);
    if rows.iter().all(|row| row.1 == first) {
        return set_share(state, Key::WidthError, rounded(error.of_width(first, cell) / first, 4));
    }
    let mut tables = state.data.tables().to_vec();
    for ((table, row), width) in rows {
        let mut details = tables[table].details(row).clone();
        details.width_error = Some(error.of_width(width, cell));
        tables[table].set_details(row, details)?;
    }
    state.data = DataSet::new(tables)?;
    state.set_number(Key::WidthError, Some(0.0))
}

fn enter(state: &mut State, key: Key, text: &str) -> Result<()> {
    let text = text.trim().trim_start_matches('±').trim();
    if text.is_empty() {
        return set_share(state, key, 0.0);
    }
    if number::parse(text).is_ok_and(|bare| bare > LARGEST_BARE) {
        refuse!("give it with its unit, as in {text} %");
    }
    if key == Key::RateError {
        return set_share(state, key, state.units().read(text, FRACTION)?);
    }
    match Uncertainty::parse(text, FRACTION, &state.units())? {
        Uncertainty::Relative(share) => set_share(state, key, share),
        absolute => set_absolute(state, absolute),
    }
}

pub fn edit(input: &HtmlElement, state: &State) -> Vec<Effect> {
    let Some(key) = Key::named(&input.attribute("name")) else { return Vec::new() };
    // While the input shows a rounded value, the state keeps every digit.
    let is_unchanged = input.entry() == percent(state.stored(key));
    let edit =
        Edit::new(state, "", |next| if is_unchanged { Ok(()) } else { enter(next, key, &input.entry()) });
    let is_in_rows = edit.as_ref().is_ok_and(|edit| edit.state().data != state.data);
    let mut effects = typed(input, &row_of(key).find(".error"), edit);
    if is_in_rows {
        let notice = "The wafers have different widths, so that error was written into their rows, as a column of the table.";
        effects.extend([Effect::Notice(notice.into()), Effect::Focus("data")]);
    }
    effects
}
