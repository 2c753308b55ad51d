//! Reads a data table as people save it. What it had to work out is said in notes. What is ambiguous or wrong is
//! refused with its line, and with the question whose answer would settle it.
//!
//! ```text
//! bytes → decode, latex or workbook → text → transposed, set_aside → find → header → blocks → stated_units, study → rows → table
//! ```
//!
//! The options and the results are in [`bcf_scenario::import`]. This crate is internal to Terrace Lab.

mod blocks;
mod body;
mod cells;
mod clock;
mod column;
mod date_columns;
mod date_order;
mod dates;
mod decimal;
mod decode;
mod details;
mod draft;
mod find;
mod header;
mod headings;
mod later_header;
mod latex;
mod limits;
mod logs;
mod names;
mod numbers;
mod quantities;
mod records;
mod remarks;
mod rows;
mod series_width;
mod set_aside;
mod settings;
mod shapes;
mod shares;
mod skip;
mod source;
mod stated_units;
mod study;
mod study_names;
mod summary;
mod summary_labels;
mod summer_time;
mod switch;
mod table;
mod timeline;
mod transposed;
mod two_rows;
mod width_check;
mod widths;
mod workbook;
mod zones;

use bcf_scenario::Error;
use bcf_scenario::import::{Options, Outcome, Reading, Refusal, Sheet, at_line, check_size};

use crate::records::Separator;
use crate::source::Source;
use crate::study::Doubts;
use crate::transposed::Turned;

/// The table in a file. Of a workbook it is that of the sheet in `options`, or of the first that holds one.
pub fn read(bytes: &[u8], options: &Options) -> Outcome<Reading> {
    let mut sheets = open(bytes, options)?;
    // A sheet of notes may name two columns in passing.
    let rank = |sheet: &Sheet| (!sheet.has_header, sheet.columns.is_empty());
    let Sheet { name, mut reading, queries, .. } =
        sheets.swap_remove((0..sheets.len()).min_by_key(|&index| rank(&sheets[index])).unwrap_or(0));
    if let Ok(reading) = &mut reading {
        reading.notes.extend(queries.into_iter().filter_map(|query| query.assumed));
    }
    reading.map_err(|refusal| match name {
        Some(name) => Refusal {
            error: Error(format!("{} (sheet {})", refusal.error, bcf_scenario::quoted(&name))),
            ..refusal
        },
        None => refusal,
    })
}

/// Every sheet that is not empty, or the one in `options`. There is one at least.
pub fn open(bytes: &[u8], options: &Options) -> bcf_scenario::Result<Vec<Sheet>> {
    check_size(bytes.len())?;
    if workbook::is_one(bytes) {
        let sheets = workbook::sheets(bytes, options.sheet.as_deref()).map_err(at_line(1))?;
        let sheet = |(name, text): (String, bcf_scenario::Result<Source>)| {
            let origin = format!("Sheet {} of a workbook", bcf_scenario::quoted(&name));
            Sheet { name: Some(name), ..read_sheet(text, &origin, options) }
        };
        return Ok(sheets.into_iter().map(sheet).collect());
    }
    let (text, encoding) = decode::text(bytes)?;
    Ok(vec![match latex::to_text(&text) {
        Some(text) => read_sheet(Ok(text.into()), "A LaTeX table", options),
        None => read_sheet(Ok(text.into()), &format!("{encoding} text"), options),
    }])
}

fn read_sheet(text: bcf_scenario::Result<Source>, origin: &str, options: &Options) -> Sheet {
    let mut sheet = Sheet {
        name: None,
        has_header: false,
        columns: Vec::new(),
        queries: Vec::new(),
        reading: Err(Error(String::new()).into()),
    };
    sheet.reading = text.map_err(Refusal::from).and_then(|text| interpret(&mut sheet, text, origin, options));
    sheet
}

fn interpret(sheet: &mut Sheet, mut source: Source, origin: &str, options: &Options) -> Outcome<Reading> {
    limits::check_lines(&source.text)?;
    source.text = skip::without_skipped(source.text, &options.skip)?;
    let visible = set_aside::part(&source.text, &source.rows_set_aside, None);
    let is_ordinary = find::start(&visible.text, options).is_ok_and(|start| start.is_ordinary());
    drop(visible);
    let turned = if is_ordinary { None } else { transposed::turn(&source) };
    let (mut reading, layout) = match turned {
        None => read_table(sheet, &source, options)?,
        Some(Turned { source, places }) => {
            let (mut reading, _) = read_table(sheet, &source, options)
                .map_err(|refusal| places.refusal(refusal, &sheet.columns))?;
            reading.notes = reading.notes.iter().map(|note| places.restate(note)).collect();
            let header = "the headings down its first column, so each further column is a row".into();
            (reading, Layout { separator: places.separator, header })
        }
    };
    let separator = origin.ends_with(" text").then(|| format!(", separated by {}", layout.separator.name()));
    let opening = format!("{origin}{}, with {}.", separator.unwrap_or_default(), layout.header);
    reading.notes.splice(0..0, [opening].into_iter().chain(source.notes));
    Ok(reading)
}

/// What the first note says about a table.
struct Layout {
    separator: Separator,
    /// Such as "the header on line 3".
    header: String,
}

/// The line of a header that is set aside, if there is no other.
fn set_aside_header(source: &Source, options: &Options) -> Option<usize> {
    if source.rows_set_aside.is_empty() {
        return None;
    }
    let visible = set_aside::part(&source.text, &source.rows_set_aside, None);
    if find::start(&visible.text, options).is_ok_and(|start| start.draft.names() >= 2) {
        return None;
    }
    find::start(&source.text, options).ok().filter(|start| start.is_named()).map(|start| start.draft.line)
}

/// Reads a table whose rows are lines.
fn read_table(sheet: &mut Sheet, source: &Source, options: &Options) -> Outcome<(Reading, Layout)> {
    let parted = set_aside::part(&source.text, &source.rows_set_aside, set_aside_header(source, options));
    let start = find::start(&parted.text, options)?;
    (sheet.has_header, sheet.columns) = (start.is_named(), start.previews());
    let columns: Vec<_> =
        source.columns_set_aside.iter().map(|column| column.number.wrapping_sub(1)).collect();
    let header = start.header(&columns, options)?;
    header.describe(&mut sheet.columns);
    set_aside::check_remarks(&parted.set_aside)?;
    let mut body = blocks::read(&start, header, &parted.set_aside, options)?;
    let mut doubts = Doubts::new(options);
    let ignored = study::choose_time(&mut body, &mut doubts)
        .and_then(|()| stated_units::apply(&mut body))
        .and_then(|()| study::choose_columns(&mut body, &mut doubts));
    sheet.queries = doubts.queries;
    let ignored = ignored?;
    body.blocks[0].header.describe(&mut sheet.columns);
    for (index, name) in doubts.pending {
        if let Some(column) = sheet.columns.get_mut(index).filter(|column| column.meaning.is_empty()) {
            column.meaning = name.into();
        }
    }
    let mut reading = table::build(&body, options)?;
    reading.table.ignored = ignored;
    reading.notes.splice(0..0, [body.notes(), doubts.notes].concat());
    let header = match start.draft.headings.is_empty() {
        true => "no header".into(),
        false => format!("the header on line {}", start.draft.line),
    };
    Ok((reading, Layout { separator: start.separator, header }))
}
