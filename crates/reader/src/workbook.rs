//! The sheets of an xlsx or ods workbook as tab-separated text, with a line for each row.

use std::collections::BTreeMap;
use std::io::{Cursor, Read};

use bcf_scenario::import::at_line;
use bcf_scenario::number::{exact, rounded, shifted};
use bcf_scenario::{Error, Result, quoted, refuse};
use calamine::{Data, Ods, Reader, SheetVisible, Xlsx};

use crate::limits::MOST_LINES;
use crate::source::Source;
use crate::{decode, records};

/// The most bytes that a workbook may unpack to.
const MOST_UNPACKED: u64 = 100_000_000;
const MOST_CELLS: usize = 4_000_000;
const MOST_COLUMNS: u32 = 500;
const MOST_SHEETS: usize = 100;
/// A spreadsheet shows this many digits. The rest are the rounding of its formulas.
const DIGITS: usize = 15;

/// The text of each cell that has any, by row and column.
type Cells = BTreeMap<(u32, u32), String>;
type Bytes<'a> = Cursor<&'a [u8]>;

pub(crate) fn is_one(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error(format!("this is not an xlsx or ods workbook that can be opened ({cause})"))
}

/// Whether it is an OpenDocument file. The sizes that an archive declares may be false, so its parts are counted.
fn inspect(bytes: &[u8]) -> Result<bool> {
    let (mut archive, mut left) = (zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?, MOST_UNPACKED);
    for index in 0..archive.len() {
        let mut part = archive.by_index(index).map_err(damaged)?.take(left + 1);
        let size = std::io::copy(&mut part, &mut std::io::sink()).map_err(damaged)?;
        let Some(rest) = left.checked_sub(size) else {
            refuse!(
                "this workbook unpacks to more than {} MB, which is the limit. Save the sheet by itself",
                MOST_UNPACKED / 1_000_000
            );
        };
        left = rest;
    }
    Ok(archive.index_for_name("content.xml").is_some())
}

/// The name and the text of the sheet that is `wanted`, or of each that is visible and not empty.
pub(crate) fn sheets(bytes: &[u8], wanted: Option<&str>) -> Result<Vec<(String, Result<Source>)>> {
    if inspect(bytes)? {
        each(Ods::new(Cursor::new(bytes)).map_err(damaged)?, wanted, ods_cells)
    } else {
        each(Xlsx::new(Cursor::new(bytes)).map_err(damaged)?, wanted, xlsx_cells)
    }
}

fn each<'a, Book: Reader<Bytes<'a>>>(
    mut book: Book,
    wanted: Option<&str>,
    cells: fn(&mut Book, &str) -> Result<Cells>,
) -> Result<Vec<(String, Result<Source>)>> {
    let all = book.sheet_names();
    let names: Vec<String> = match wanted {
        None => {
            let visible =
                book.sheets_metadata().iter().filter(|sheet| sheet.visible == SheetVisible::Visible);
            visible
                .filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet)
                .map(|sheet| sheet.name.clone())
                .collect()
        }
        Some(wanted) => {
            let numbered = || all.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
            let Some(name) =
                all.iter().find(|name| name.to_lowercase() == wanted.to_lowercase()).or_else(numbered)
            else {
                let all: Vec<_> = all.iter().take(20).map(|name| quoted(name)).collect();
                refuse!("this workbook has no sheet {}, only {}", quoted(wanted), all.join(", "));
            };
            vec![name.clone()]
        }
    };
    if names.len() > MOST_SHEETS {
        refuse!("this workbook has more than {MOST_SHEETS} sheets, which is the limit");
    }
    let mut sheets: Vec<_> = names.into_iter().map(|name| (cells(&mut book, &name), name)).collect();
    sheets.retain(|sheet| !sheet.0.as_ref().is_ok_and(Cells::is_empty));
    if sheets.is_empty() {
        refuse!(
            "this workbook has nothing in {}",
            if wanted.is_some() { "that sheet" } else { "its sheets" }
        );
    }
    Ok(sheets.into_iter().map(|(cells, name)| (name, cells.map(|cells| text(cells).into()))).collect())
}

fn put(cells: &mut Cells, place: (u32, u32), text: String) -> Result<()> {
    if text.trim().is_empty() {
        return Ok(());
    }
    if cells.len() >= MOST_CELLS || place.1 >= MOST_COLUMNS || place.0 as usize >= MOST_LINES {
        refuse!(
            "line {}: a sheet may have {MOST_CELLS} cells in {MOST_COLUMNS} columns",
            u64::from(place.0) + 1
        );
    }
    cells.insert(place, text);
    Ok(())
}

/// Cell by cell, since calamine's own range would fill the whole rectangle out to a stray one.
fn xlsx_cells(book: &mut Xlsx<Bytes>, name: &str) -> Result<Cells> {
    let unreadable = |error| at_line(1)(damaged(error));
    let (merged, mut cells) = (book.merge_cells_by_sheet_name(name).unwrap_or_default(), Cells::new());
    let mut reader = book.worksheet_cells_reader(name).map_err(unreadable)?;
    while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(unreadable)? {
        let format = reader.styles().get(style).and_then(|style| style.number_format.as_ref());
        // A % that is quoted or escaped is only a label.
        let is_percent = format.is_some_and(|format| {
            format.format_code.contains('%') && !format.format_code.contains(['"', '\\'])
        });
        let text = match Data::from(cell.get_value().clone()) {
            Data::Float(value) if is_percent => exact(rounded(shifted(value, 2), DIGITS)) + "%",
            other => cell_text(&other),
        };
        put(&mut cells, cell.get_position(), text)?;
    }
    // A cell that is merged downwards, such as the miscut of a wafer, counts for each row beside it.
    for region in merged {
        let Some(text) = cells.get(&region.start).filter(|text| records::starts_as_number(text)).cloned()
        else {
            continue;
        };
        for row in region.start.0..=region.end.0 {
            if cells.range((row, 0)..=(row, MOST_COLUMNS)).next().is_none() {
                break;
            }
            put(&mut cells, (row, region.start.1), text.clone())?;
        }
    }
    Ok(cells)
}

fn ods_cells(book: &mut Ods<Bytes>, name: &str) -> Result<Cells> {
    let range = book.worksheet_range(name).map_err(|error| at_line(1)(damaged(error)))?;
    let ((top, left), mut cells) = (range.start().unwrap_or_default(), Cells::new());
    for (row, column, value) in range.used_cells() {
        put(&mut cells, (top + row as u32, left + column as u32), cell_text(value))?;
    }
    Ok(cells)
}

fn cell_text(value: &Data) -> String {
    /// A smaller number of days is a duration or a time of day, and no date.
    const FIRST_DATE: f64 = 366.0;
    match value {
        Data::Float(value) => exact(rounded(*value, DIGITS)),
        Data::DateTime(time) if (FIRST_DATE..3e6).contains(&time.as_f64()) && !time.is_duration() => {
            let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}.{milli:03}")
        }
        Data::DateTime(time) => {
            let (sign, milli) =
                (if time.as_f64() < 0.0 { "-" } else { "" }, (time.as_f64().abs() * 864e5).round() as u64);
            format!(
                "{sign}{}:{:02}:{:02}.{:03}",
                milli / 3_600_000,
                milli / 60_000 % 60,
                milli / 1000 % 60,
                milli % 1000
            )
        }
        Data::DurationIso(text) => text.replace("PT", "").replace(['H', 'M'], ":").replace('S', ""),
        other => return other.to_string(),
    }
    .trim_end_matches(".000")
    .into()
}

fn text(cells: Cells) -> String {
    let (mut text, mut at) = (String::new(), (0, 0));
    // A table that starts further right would look like one with a column of row labels.
    let left = cells.keys().map(|place| place.1).min().unwrap_or(0);
    for ((row, column), cell) in cells {
        text += &"\n".repeat((row - at.0) as usize);
        text += &"\t".repeat((column - if row == at.0 { at.1.max(left) } else { left }) as usize);
        text += &cell.replace(|c: char| c.is_control(), " ").replace('"', "″");
        at = (row, column);
    }
    decode::plain(text)
}
