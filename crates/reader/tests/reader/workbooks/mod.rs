//! Workbooks are read as their owners see them. Each case is tried as both xlsx and ods.

mod build;
mod formats;
mod layout;
mod limits;

use bcf_scenario::import::{Options, Reading};
use bcf_scenario::table::numbers;
use build::{Parts, Sheet, pack};

fn read(parts: &Parts) -> Result<Reading, String> {
    bcf_reader::read(&pack(parts), &Options::default()).map_err(|refusal| refusal.error.0)
}

/// Checks the number at `index` in each row of a reading.
#[track_caller]
fn assert_numbers(reading: Result<Reading, String>, index: usize, expected: &[f64], case: &str) {
    let reading = reading.unwrap_or_else(|error| panic!("{error}\n{case}"));
    let found: Vec<_> = reading.table.rows.iter().map(|row| numbers(row)[index]).collect();
    let is_close = |(one, other): (&f64, &f64)| (one - other).abs() <= 1e-13 * other.abs();
    assert!(found.len() == expected.len() && found.iter().zip(expected).all(is_close), "{found:?}\n{case}");
}

#[track_caller]
fn assert_column(sheet: &Sheet, index: usize, expected: &[f64]) {
    for parts in sheet.both() {
        assert_numbers(read(&parts), index, expected, &format!("{parts:?}"));
    }
}

#[track_caller]
fn assert_refused(sheet: &Sheet, line: usize, cause: &str) {
    for parts in sheet.both() {
        let error = read(&parts).map(|reading| reading.table.csv()).expect_err(parts[0].0);
        assert!(
            error.starts_with(&format!("line {line}:")) && error.contains(cause),
            "{}: {error}",
            parts[0].0
        );
    }
}

#[test]
fn files_of_real_programs_are_read() {
    for name in ["openpyxl.xlsx", "libreoffice.ods", "libreoffice.xlsx"] {
        let bytes = std::fs::read(format!("../../tests/data/spreadsheets/workbooks/{name}")).unwrap();
        let sheet = |sheet: &str| {
            let options = Options { sheet: Some(sheet.into()), ..Options::default() };
            bcf_reader::read(&bytes, &options).map_err(|refusal| refusal.error.0)
        };
        assert_numbers(sheet("Times"), 3, &[300.0; 26], name);
        assert_numbers(sheet("Percent"), 4, &[30.0; 6], name);
        assert_numbers(sheet("Merged"), 3, &[1e-7, 1e-7, 3.7e-8, 3.7e-8], name);
        assert_numbers(sheet("Clock"), 2, &[0.0, 600.5, 3000.0, 90000.0], name);
        assert_eq!(sheet("Aside").unwrap().table.left_out, [1, 2, 3].into(), "{name}");
    }
}
