//! The rows of a file as a checked table, with notes on how its numbers were read.

use bcf_scenario::Error;
use bcf_scenario::import::{Options, Outcome, Reading, Refusal};
use bcf_scenario::number::quantity;
use bcf_scenario::table::{Kind, MOST_ROWS, Table};
use bcf_scenario::units::{RATE, RATE_UNITS, Unit};

use crate::body::{Body, SetAsideRow};
use crate::cells::{Cells, wrong};
use crate::numbers::Numbers;
use crate::remarks::Setting;
use crate::rows::{Rows, TRACE_TIME};
use crate::set_aside::{self, Fate};
use crate::{decimal, shares, summary, width_check};

pub(crate) fn build(body: &Body, options: &Options) -> Outcome<Reading> {
    let decimal = decimal::mark(&body.blocks)?;
    let all: Vec<_> = body.blocks.iter().map(|block| Cells::new(block, decimal, options.cell)).collect();
    let mut reader = Rows::new(body, &all, options)?;
    let (mut rows, mut set_aside, mut fates) = (Vec::new(), Vec::new(), body.dropped.clone());
    for (cells, block) in all.iter().zip(&body.blocks) {
        cells.check(block)?;
        // All are read in the order of their lines, since an empty t0 repeats the one above it.
        let mut waiting = block.set_aside.iter().peekable();
        for row in block.rows.iter().map(Some).chain([None]) {
            let line = row.map_or(usize::MAX, |row| row.record.line);
            while let Some(SetAsideRow { record, reason }) = waiting.next_if(|other| other.record.line < line)
            {
                fates.push(Fate { line: record.line, reason, is_row: false });
                // Even left out, a row of a log changes G, which a summary must not.
                if reader.kind != Kind::Log || *reason != summary::REASON {
                    set_aside.extend(reader.read_set_aside(cells, record));
                }
            }
            if let Some(row) = row {
                rows.push(reader.read(cells, &row.record, row.is_left_out)?);
            }
        }
    }
    let clock_notes = reader.count_times(&all[0], &mut rows, &mut set_aside)?;
    let mut checked = Vec::new();
    for row in &rows {
        let measurement =
            reader.kind.row(&row.values).map_err(|error| out_of_range(reader.kind, row, &error))?;
        checked.push((row, measurement));
    }
    fates.sort_by_key(|fate| fate.line);
    for row in &set_aside {
        if checked.len() < MOST_ROWS
            && let Ok(measurement) = reader.kind.row(&row.values)
            && Table::new("", reader.kind, Vec::new()).push(measurement, row.details.clone()).is_ok()
            && let Ok(index) = fates.binary_search_by_key(&row.line, |fate| fate.line)
        {
            fates[index].is_row = true;
            checked.push((row, measurement));
        }
    }
    checked.sort_by_key(|(row, _)| row.line);
    let mut table = Table::new("", reader.kind, Vec::new());
    for (row, measurement) in checked {
        table.left_out.extend(row.is_left_out.then_some(table.rows.len()));
        table.push(measurement, row.details.clone()).map_err(wrong(row.line))?;
    }
    let are_measured = all[0].header.column("f").is_none();
    let disagreement = width_check::judge(&reader.widths.comparisons, are_measured, options.cell)?;
    table.converted = reader.conversion();
    let is_shown =
        |name: &&str| matches!(reader.rate_units[..], [unit] if Unit::parse(name, RATE) == Some(unit));
    Ok(Reading {
        notes: [
            disagreement.into_iter().collect(),
            set_aside::notes(&fates),
            notes(&reader, &all[0], &rows, decimal),
            reader.growth_times.notes(),
            clock_notes,
        ]
        .concat(),
        table,
        rate_unit: RATE_UNITS.into_iter().find(is_shown).map(String::from),
    })
}

/// The refusal of a row whose numbers no measurement can have.
fn out_of_range(kind: Kind, row: &Numbers, error: &Error) -> Refusal {
    let is_percent = kind.measured() == "f" && row.values[kind.columns().len() - 3] > 1.0;
    let hint = if is_percent { "; for percentages, name its unit, as in “f (%)”" } else { "" };
    wrong(row.line)(Error(format!("{error}{hint}")))
}

fn notes(reader: &Rows, cells: &Cells, rows: &[Numbers], decimal: char) -> Vec<String> {
    let header = cells.header;
    let inherits = header.column("sigma").is_some_and(|sigma| sigma.unit.is_none())
        && header
            .column(header.kind.measured())
            .and_then(|column| cells.unit(column))
            .is_some_and(|unit| unit != Unit::ONE);
    let is_converted = reader.widths.sources.has_miscuts
        || reader.growth_times.follow_cell()
        || reader.rate_units.iter().any(|unit| unit.is_thickness());
    let baseline =
        rows.iter().filter(|row| reader.kind == Kind::Traces && row.values[TRACE_TIME] < 0.0).count();
    let is_switched = reader.kind == Kind::Traces
        && reader.points.iter().zip(rows).any(|(point, row)| point.time.seconds() != row.values[TRACE_TIME]);
    let stated = |settings: &[&Setting], is_used: bool| {
        let lines: Vec<_> = settings
            .iter()
            .take(12)
            .map(|setting| format!("{} = {} on line {}", setting.name, setting.text, setting.line))
            .collect();
        (is_used && !lines.is_empty(), format!("Taken from the remarks: {}.", lines.join("; ")))
    };
    let is_given = |name| reader.options.value(name).is_some();
    let notes = [
        (decimal == ',', "The decimal mark is a comma.".into()),
        (cells.bare_percent, "Every level is above 1, so they are read as percentages.".into()),
        (inherits, "sigma names no unit, so it has that of the value beside it.".into()),
        (is_given("sigma"), "Rows without an uncertainty have the σ that was given for all.".into()),
        stated(&reader.widths.settings, !is_given("w") && !is_given("miscut")),
        stated(&reader.switches, !is_given("t0") && is_switched),
        (
            is_converted,
            format!(
                "Thicknesses and miscuts are converted with c = {}, which is two monolayers.",
                quantity(reader.options.cell.height, "m", 4)
            ),
        ),
        (
            shares::is_wider(header),
            "α is not told from β, so f holds the share of the wider terrace, max(f, 1 − f).".into(),
        ),
        (reader.widths.sources.has_sums, "w is the sum of the two widths.".into()),
        (!reader.widths.means.is_empty(), "Each series has the mean of the widths in its rows.".into()),
        (
            reader.widths.sources.has_two_errors,
            "Where both the width and the miscut have an error, only that of the one that gives w is used."
                .into(),
        ),
        (is_switched, "t is counted from the switch.".into()),
        (
            baseline > 0,
            format!("The rows before the switch ({baseline}) measure the steady state at G_from."),
        ),
    ];
    notes.into_iter().filter(|note| note.0).map(|note| note.1).collect()
}
