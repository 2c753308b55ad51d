//! Hidden rows and columns have no say in how the rest of a sheet is read.

use std::io::{Cursor, Write};

use bcf_scenario::import::{Options, Question, Reading};
use bcf_scenario::table::numbers;

/// A workbook with a row for each line of `text`, and a cell between each pair of semicolons. A line that starts
/// with `~` is hidden, and so is the column with the number `hidden_column`.
fn workbook(text: &str, hidden_column: usize) -> Vec<u8> {
    let mut sheet = format!(
        r#"<worksheet><cols><col min="{hidden_column}" max="{hidden_column}" hidden="1"/></cols><sheetData>"#
    );
    for (line, number) in text.lines().zip(1..) {
        sheet += &format!(r#"<row r="{number}" hidden="{}">"#, u8::from(line.starts_with('~')));
        for (cell, letter) in line.trim_start_matches('~').split(';').zip('A'..) {
            sheet += &format!(r#"<c r="{letter}{number}" t="inlineStr"><is><t>{cell}</t></is></c>"#);
        }
        sheet += "</row>";
    }
    sheet += "</sheetData></worksheet>";
    const TYPES: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |kind: &str, target: &str| {
        format!(
            r#"<Relationships><Relationship Id="rId1" Type="{TYPES}/{kind}" Target="{target}"/></Relationships>"#
        )
    };
    let book = format!(
        r#"<workbook xmlns:r="{TYPES}"><sheets><sheet name="Data" sheetId="1" r:id="rId1"/></sheets></workbook>"#
    );
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, part) in [
        ("_rels/.rels", link("officeDocument", "xl/workbook.xml")),
        ("xl/workbook.xml", book),
        ("xl/_rels/workbook.xml.rels", link("worksheet", "worksheets/sheet1.xml")),
        ("xl/worksheets/sheet1.xml", sheet),
    ] {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(part.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// A column that no sheet here reaches.
const NO_COLUMN: usize = 26;
const TWO: [[f64; 3]; 2] = [[0.01, 0.5, 0.02], [0.02, 0.7, 0.03]];

#[track_caller]
fn read(text: &str, hidden_column: usize) -> Reading {
    let reading = bcf_reader::read(&workbook(text, hidden_column), &Options::default());
    reading.unwrap_or_else(|refusal| panic!("{text}\n{}", refusal.error))
}

fn rows(reading: &Reading, is_ticked: bool) -> Vec<Vec<f64>> {
    let table = &reading.table;
    let chosen = (0..table.rows.len()).filter(|index| table.left_out.contains(index) != is_ticked);
    chosen.map(|index| numbers(&table.rows[index])).collect()
}

#[test]
fn a_hidden_row_is_unticked_with_a_note() {
    let reading = read("G;f;sigma\n0.01;0.5;0.02\n~0;0.9;0.1\n0.02;0.7;0.03", NO_COLUMN);
    assert_eq!(rows(&reading, true), TWO);
    assert_eq!(rows(&reading, false), [[0.0, 0.9, 0.1]]);
    assert!(reading.notes.contains(&"Left unticked as hidden: line 3.".into()), "{:?}", reading.notes);
}

#[test]
fn a_hidden_line_that_is_no_row_is_skipped() {
    for line in ["0;#DIV/0!;0.1", "0;0,9;0,1", "0;0.9;0", "f;G;sigma", "an old note", "0;0.9;0.1;7"] {
        for text in [
            format!("G;f;sigma\n0.01;0.5;0.02\n~{line}\n0.02;0.7;0.03"),
            format!("G;f;sigma\n~{line}\n0.01;0.5;0.02\n0.02;0.7;0.03"),
            format!("~{line}\nG;f;sigma\n0.01;0.5;0.02\n0.02;0.7;0.03"),
        ] {
            let reading = read(&text, NO_COLUMN);
            assert_eq!(
                (rows(&reading, true), reading.table.rows.len()),
                (TWO.map(Vec::from).into(), 2),
                "{text}"
            );
            assert!(reading.notes.iter().any(|note| note.starts_with("Skipped as hidden")), "{text}");
        }
    }
}

#[test]
fn a_hidden_remark_that_would_change_the_numbers_is_asked_about() {
    for remark in ["G in ML/min", "miscut = 0.3°", "# Miscut: 0.3 deg"] {
        let book = workbook(&format!("G;f;sigma\n0.01;0.5;0.02\n~{remark}\n0.02;0.7;0.03"), NO_COLUMN);
        let refusal = bcf_reader::read(&book, &Options::default()).unwrap_err();
        assert_eq!(refusal.question, Some(Question::Skip(3)), "{}", refusal.error);
        let skipped = bcf_reader::read(&book, &Options { skip: "3".into(), ..Options::default() }).unwrap();
        assert_eq!(rows(&skipped, true), TWO.map(Vec::from));
    }
}

#[test]
fn a_hidden_row_starts_a_trace_or_a_day_but_does_not_move_its_clock() {
    let text = "G_from;G_to;t0;Date;t;f;sigma\n~0;1;09:00:00;2025-03-24;09:00:00;0.4;0.1\n0;1;;;09:10:00;0.5;0.1\n\
                ~0;1;;2024-01-01;01:00:00;0.5;0.1\n0;1;;;09:20:00;0.5;0.1\n\
                ~0;1;;2025-03-25;10:00:00;0.6;0.1\n0;1;;;10:10:00;0.6;0.1";
    let reading = read(text, NO_COLUMN);
    let minutes = |is_ticked| rows(&reading, is_ticked).iter().map(|row| row[2] / 60.0).collect::<Vec<_>>();
    assert_eq!(minutes(true), [10.0, 20.0, 1510.0]);
    assert_eq!([minutes(false)[0], minutes(false)[2]], [0.0, 1500.0]);
}

#[test]
fn a_hidden_column_yields_to_a_visible_one() {
    assert_eq!(rows(&read("G;f;f;err\n0.01;0.5;0.1;0.02\n0.02;0.7;0.1;0.03", 3), true), TWO);
    assert_eq!(rows(&read("G;f;sigma;err\n0.01;0.5;0.1;0.02\n0.02;0.7;0.1;0.03", 3), true), TWO);
    assert_eq!(rows(&read("G;f;sigma\n0.01;0.5;0.02\n0.02;0.7;0.03", 3), true), TWO);
}

#[test]
fn a_hidden_column_of_a_transposed_table_is_an_unticked_row() {
    let reading = read("G;0.01;0;0.02\n~f;0.1;0.1;0.1\nf;0.5;0.9;0.7\nsigma;0.02;0.1;0.03", 3);
    assert_eq!(rows(&reading, true), TWO);
    assert!(reading.notes.contains(&"Left unticked as hidden: column 3.".into()), "{:?}", reading.notes);
}
