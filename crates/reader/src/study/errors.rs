//! Whose error each column of errors is, apart from the σ of the measurement. One that cannot be used is named in the notes.

use bcf_scenario::table::Kind;
use bcf_scenario::units::LENGTH;

use super::Doubts;
use super::survey::leading_number;
use crate::body::Block;
use crate::cells::split_sigma;
use crate::column::Column;
use crate::header::Header;
use crate::headings::Found;
use crate::names::{self, ERROR};
use crate::shares;
use crate::study_names::{self, SINGLE};

/// No σ of f is larger than this, and no error of a width is a smaller share of it than the second.
const LARGEST_SIGMA: f64 = 0.1;
const LEAST_RELATIVE_ERROR: f64 = 0.005;

fn is_bare(found: &Found) -> bool {
    matches!(found.name, ERROR | "sigma")
}

/// Whether a fit can use the error of this column.
fn is_usable(name: &str) -> bool {
    matches!(name, "G" | "G_from" | "G_to" | "w" | "miscut") || study_names::is_share(name)
}

/// The column in use that a column follows, with only hidden columns and columns of units between them.
fn column_before(header: &Header, index: usize) -> Option<&Column> {
    let is_passed = |&at: &usize| {
        header.all_columns().all(|column| column.index != at)
            && (header.set_aside.contains(&at) || header.heading(at).to_lowercase().contains("unit"))
    };
    let before = (0..index).rev().find(|at| !is_passed(at))?;
    header.all_columns().find(|column| column.index == before)
}

/// Asks whether a column is the σ of f, or the error of the column before it. `is_of_f` is what is assumed meanwhile.
fn ask_if_of_f(header: &Header, index: usize, is_of_f: bool, doubts: &mut Doubts) -> bool {
    let (title, before) = (header.title(index), header.title(index - 1));
    let text = format!("Is {title} the error of {before}, or the σ of the terrace fraction?");
    let answers = [("before", &*format!("The error of {before}")), ("f", "The σ of the fraction")];
    let answer = doubts.ask(&format!("owner of {title}"), text, &answers);
    if answer.is_none() {
        let taken =
            if is_of_f { "the σ of the terrace fraction".into() } else { format!("the error of {before}") };
        doubts.assume(format!(
            "{title} is taken as {taken}. If it is not, say whose it is in its heading, as in “f err”."
        ));
    }
    answer.map_or(is_of_f, |answer| answer == "f")
}

/// Gives up a column that is headed only σ, if it is rather the error of the quantity before it.
fn release_sigma(block: &mut Block, doubts: &mut Doubts) {
    let header = &block.header;
    let (Some(sigma), Some(f)) = (header.column("sigma"), header.column("f")) else { return };
    let Some(before) = column_before(header, sigma.index).filter(|before| is_usable(before.name)) else {
        return;
    };
    if header.is_by_hand || !header.found.iter().any(|found| found.index == sigma.index && is_bare(found)) {
        return;
    }
    let has_own = block.filled(f.index).all(|cell| split_sigma(cell).1.is_some());
    let is_doubtful = sigma.index < f.index && matches!(before.name, "w" | "miscut");
    if has_own || (is_doubtful && !ask_if_of_f(header, sigma.index, true, doubts)) {
        block.header.columns.retain(|column| column.name != "sigma");
    }
}

/// Takes the only error after two widths or a ratio for the σ of f, if that is what it is.
fn adopt_sigma(block: &mut Block, doubts: &mut Doubts) {
    let header = &block.header;
    if header.column("f").or(header.column("sigma")).is_some() || header.kind == Kind::Times {
        return;
    }
    let with_owner = |found: Found| Some((column_before(header, found.index)?, found));
    let mut errors: Vec<_> = header.spare().into_iter().filter(is_bare).filter_map(with_owner).collect();
    errors.retain(|(before, _)| study_names::is_share(before.name));
    let [(before, found)] = &errors[..] else { return };
    let is_after_width = before.kept == LENGTH;
    if !found.unit.is_empty() || !(is_after_width || found.name == "sigma") {
        return;
    }
    let is_small = |(error, value): (&str, &str)| {
        leading_number(error).zip(leading_number(value)).is_none_or(|(error, value)| {
            error < LARGEST_SIGMA
                && (!is_after_width || found.name == "sigma" || error < LEAST_RELATIVE_ERROR * value)
        })
    };
    let is_only_source = !is_after_width && header.column(before.name).is_some();
    let is_of_f = !is_only_source && block.cells(found.index).zip(block.cells(before.index)).all(is_small);
    if ask_if_of_f(header, found.index, is_of_f, doubts) {
        let column = Column::new("sigma", found.index, header.kind);
        block.header.columns.push(column);
    }
}

/// The quantity that a column of errors belongs to, if the table has it.
fn owner(header: &Header, found: &Found, is_width_stated: bool) -> Option<&'static str> {
    let before = column_before(header, found.index).map(|column| column.name);
    let has_switch = matches!(header.kind, Kind::Times | Kind::Traces);
    let has_own_width = header.column("w").is_some();
    let has_width = is_width_stated
        || has_own_width
        || header.column("miscut").is_some()
        || shares::pair(header).is_some();
    let (word, pair) = (found.word(), shares::pair(header));
    let is_difference = !header.is_by_hand && word.starts_with('d');
    match study_names::owner(found.name) {
        None => before.filter(|_| is_bare(found)),
        // Beside two rates or two widths, ΔG and Δw may be their difference.
        Some("G") if has_switch && is_difference => before.filter(|name| *name == "G_from"),
        Some("w") if pair.is_some() && is_difference => before.filter(|name| *name == "w"),
        Some("G") if has_switch => Some(if before == Some("G_from") { "G_from" } else { "G_to" }),
        Some("G") => Some("G"),
        Some(name @ ("G_from" | "G_to")) => Some(name).filter(|_| has_switch),
        Some("w" | SINGLE) if has_own_width => Some("w"),
        Some("w") if pair.is_some() && word.contains("width") && !word.contains("pair") => {
            pair.map(|pair| pair[0].name)
        }
        Some("w") => Some("w").filter(|_| !found.unit.is_empty() && (has_width || !found.is_relative())),
        Some("miscut") => Some("miscut").filter(|_| has_width),
        Some(name) => header.any_column(name).map(|column| column.name),
    }
}

/// Whether to leave out a column headed only ± after the G of a plain table. Such a table has always given its rows with exact
/// rates, and goes on doing so unless the user says otherwise.
fn is_declined(header: &Header, found: &Found, doubts: &mut Doubts) -> bool {
    let is_sign = !header.heading(found.index).chars().any(char::is_alphanumeric);
    let is_plain = header.all_columns().all(|column| matches!(column.name, "G" | "f" | "sigma"));
    if header.is_by_hand || !is_sign || !is_plain {
        return false;
    }
    let title = header.title(found.index);
    let text = format!(
        "{title} follows the growth rate. Is the true rate of each row to be fitted within that error?"
    );
    let answer = doubts.ask("rate error", text, &[("use", "Yes"), ("exact", "No, take the rates as exact")]);
    doubts.assume(format!(
        "The errors in {title} are not used. To fit the true rates within them, head that column “G err”."
    ));
    answer != Some("use")
}

pub(super) fn choose(block: &mut Block, is_width_stated: bool, doubts: &mut Doubts) {
    release_sigma(block, doubts);
    adopt_sigma(block, doubts);
    let mut spare = block.header.spare();
    spare.retain(|found| names::is_error(found.name) && block.filled(found.index).next().is_some());
    for found in spare {
        let header = &block.header;
        let name = owner(header, &found, is_width_stated)
            .filter(|name| is_usable(name))
            .and_then(study_names::error_of);
        let column = name
            .filter(|name| header.any_column(name).is_none())
            .and_then(|name| block.column_under(&found, name));
        if column.is_some() && is_declined(header, &found, doubts) {
            continue;
        }
        if column.is_none() {
            let cause = match name {
                Some(name) if header.any_column(name).is_some() => "Another column gives the same error",
                Some(_) => "Its unit is not known",
                None => "A fit takes those of the measurement, the growth rate, and the width or miscut",
            };
            doubts.note(format!("The errors in {} are not used. {cause}.", header.title(found.index)));
        }
        block.header.optional.extend(column);
    }
    let header = &block.header;
    let is_lost = |column: &&Column| {
        !(column.is_text()
            || is_usable(column.name)
            || names::is_error(column.name)
            || column.name == header.kind.measured())
            && block
                .cells(column.index)
                .any(|cell| cell.contains(['±', '+', '(']) && split_sigma(cell).1.is_some())
    };
    for column in header.all_columns().filter(is_lost) {
        doubts.note(format!("The errors in the cells of {} are not used.", header.title(column.index)));
    }
}
