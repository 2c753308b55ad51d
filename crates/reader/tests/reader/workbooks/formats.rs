//! What the format and the rich text of one cell mean.

use super::build::{Cell, Format, Sheet, edited, format};
use super::{assert_column, assert_numbers, assert_refused, read};

const TIMES: &str = "G_from;G_to;level;t;sigma (s)\n0;1;0.5;300;30";
const T: usize = 3;
const DIGITS: &str = "<number:number/>";
const ELAPSED: &str = r#"time number:truncate-on-overflow="false""#;
const HOURS_MINUTES: &str = "<number:hours/><number:minutes/>";
const ALL_PARTS: &str = "<number:hours/><number:minutes/><number:seconds/>";

fn literal(text: &str) -> String {
    format!("<number:text>{text}</number:text>")
}

fn labelled(xlsx: &str, before: &str, after: &str) -> Format {
    format(xlsx, "number", &(literal(before) + DIGITS + &literal(after)))
}

fn time(value: f64, format: &Format) -> Sheet {
    Sheet::new(TIMES).with(1, T, Cell::number(value, format))
}

#[test]
fn a_unit_in_a_format_is_the_unit_of_the_cell() {
    for format in [
        labelled(r#"0.0 "min""#, "", " min"),
        labelled(r"0\ \m\i\n", "", " min"),
        labelled("0.0 min", "", " min"),
        labelled(r#""min: "General"#, "min: ", ""),
        labelled(r#"[Blue]"ca. "0.00E+00" min (est.)"_)"#, "ca. ", " min (est.)"),
    ] {
        assert_column(&time(5.123456789012, &format), T, &[307.40740734072]);
    }
    for text in ["5", "5|^a", "300 s"] {
        let cell = Cell::text(text, &labelled(r#"0" min""#, "", " min"));
        assert_column(&Sheet::new(TIMES).with(1, T, cell), T, &[300.0]);
    }
    let rate = |format| Sheet::new("G;f;sigma\n0;0.5;0.1").with(1, 0, Cell::number(-6.0, &format));
    assert_column(&rate(labelled(r#"0" ×10⁻³ ML/min";-0"#, "", " ×10⁻³ ML/min")), 0, &[-1e-4]);
    assert_refused(&rate(labelled(r#"0" nm/cycle""#, "", " nm/cycle")), 2, "nm/cycle");
}

#[test]
fn the_section_that_shows_a_number_gives_its_unit() {
    let map = r#"<style:map style:condition="value()&lt;10" style:apply-style-name="NAMEP0"/>"#;
    let mut both =
        format(r#"[<10]0" min";[Red]0" s""#, "number", &(DIGITS.to_owned() + &literal(" s") + map));
    both.ods += &labelled("", "", " min").ods.replace("NAME", "NAMEP0");
    assert_column(&time(5.0, &both), T, &[300.0]);
    assert_column(&time(50.0, &both), T, &[50.0]);
}

#[test]
fn other_literals_are_dropped() {
    for (before, after) in [("t = ", ""), ("", " (est.)"), ("", "a"), ("S", ""), ("$", "*"), ("", " n/a")] {
        assert_column(
            &time(300.0, &labelled(&format!(r#""{before}"0"{after}""#), before, after)),
            T,
            &[300.0],
        );
    }
}

#[test]
fn percentages_and_scales_give_what_is_shown() {
    let sigma = |value, format| Sheet::new(TIMES).with(1, 4, Cell::number(value, &format));
    let percent = |code| format(code, "percentage", &(DIGITS.to_owned() + &literal("%")));
    for code in ["9", r#"0.0%" of t""#, r"0\ %"] {
        assert_column(&sigma(0.1, percent(code)), 4, &[30.0]);
    }
    for code in [r#"0"%""#, r"0\%"] {
        assert_column(&sigma(10.0, labelled(code, "", "%")), 4, &[30.0]);
    }
    let bare =
        edited(Sheet::new(TIMES).ods(), r#""float" office:value="30""#, r#""percentage" office:value="0.1""#);
    assert_numbers(read(&bare), 4, &[30.0], "a percentage with no style");
    let scaled = |code, unit| {
        format(
            code,
            "number",
            &(r#"<number:number number:display-factor="1000"/>"#.to_owned() + &literal(unit)),
        )
    };
    assert_column(&time(1_290_500.0, &scaled("#,##0,", "")), T, &[1290.5]);
    assert_column(&time(1290.0, &scaled(r#"0.0,"ks""#, "ks")), T, &[1290.0]);
    assert_column(&time(1290.0, &scaled(r#"0.0,"k""#, "k")), T, &[1290.0]);
}

#[test]
fn a_cell_with_no_style_has_that_of_its_column() {
    let [xlsx, ods] = time(5.0, &labelled(r#"0" min""#, "", " min")).both();
    let xlsx = edited(
        edited(xlsx, r#"r="D2" s="9""#, r#"r="D2""#),
        "<cols>",
        r#"<cols><col min="4" max="4" style="9"/>"#,
    );
    assert_numbers(read(&xlsx), T, &[300.0], "xlsx");
    let from_excel = edited(xlsx, "<workbookPr/>", r#"<fileVersion appName="xl"/>"#);
    assert_numbers(read(&from_excel), T, &[5.0], "Excel shows it plain");
    let columns = r#"<table:table-column table:number-columns-repeated="3"/><table:table-column table:default-cell-style-name="D2" "#;
    let ods = edited(edited(ods, r#"table:style-name="D2""#, ""), "<table:table-column ", columns);
    assert_numbers(read(&ods), T, &[300.0], "ods");
}

#[test]
fn a_time_has_the_parts_that_it_shows() {
    let under =
        |heading: &str, cell| Sheet::new(&TIMES.replace(";t;", &format!(";{heading};"))).with(1, T, cell);
    let two_parts = format("20", "time", HOURS_MINUTES);
    let five_hours = Cell::time(5.0 / 24.0, "PT05H00M00S", &two_parts);
    assert_column(&under("t (mm:ss)", five_hours.clone()), T, &[300.0]);
    assert_column(&under("t (hh:mm)", five_hours.clone()), T, &[18_000.0]);
    assert_refused(&under("t", five_hours.clone()), 2, "hh:mm or mm:ss");
    let hidden_seconds = Cell::time(18_030.5 / 86_400.0, "PT05H00M30.5S", &two_parts);
    assert_column(&under("t (hh:mm)", hidden_seconds), T, &[18_030.5]);
    let minutes = format("[mm]:ss", ELAPSED, "<number:minutes/><number:seconds/>");
    for heading in ["t", "t (hh:mm)", "t (mm:ss)"] {
        assert_column(&under(heading, Cell::time(3740.0 / 86_400.0, "PT01H02M20S", &minutes)), T, &[3740.0]);
    }
    // Excel gives a typed 62:20 a third part, and LibreOffice does so to any typed time.
    let long = Cell::time(3740.0 / 1440.0, "P2DT14H20M", &format("46", ELAPSED, ALL_PARTS));
    let typed = Sheet::new("G_from;G_to;level;t (mm:ss);sigma (s)\n0;1;0.8;0;9\n0;1;0.5;0;9");
    assert_column(&typed.with(1, T, five_hours).with(2, T, long), T, &[300.0, 3740.0]);
    let three_parts = Cell::time(5.0 / 24.0, "PT05H00M00S", &format("21", "time", ALL_PARTS));
    assert_refused(&under("t (mm:ss)", three_parts), 2, "its heading says mm:ss");
}

#[test]
fn a_clock_keeps_its_date_and_counts_past_midnight() {
    let trace = |switch: &str, cell| {
        Sheet::new(&format!("G_from;G_to;t0;t;f;sigma\n0;1;{switch};0;0.5;0.1")).with(1, T, cell)
    };
    let clock = format("hh:mm", "time", HOURS_MINUTES);
    assert_column(&trace("23:00:00", Cell::time(2.0, "PT48H", &clock)), 2, &[90_000.0]);
    let remark = Sheet::new("Switched at 11:00\nG_from;G_to;t;f;sigma\n0;1;0;0.5;0.1");
    assert_column(&remark.with(2, 2, Cell::time(0.5, "PT12H", &clock)), 2, &[3600.0]);
    let negative = Cell::time(-1.0 / 1440.0, "-PT00H01M00S", &format("46", ELAPSED, ALL_PARTS));
    assert_column(&trace("0:00:00", negative), 2, &[-60.0]);
    let dated = trace("2025-03-04 11:00:00", Cell::time(45_721.5, "2025-03-05T12:00:00", &clock));
    assert_column(&dated, 2, &[90_000.0]);
    let mac =
        edited(edited(dated.xlsx(), "45721.5", "44259.5"), "<workbookPr", r#"<workbookPr date1904="1""#);
    assert_numbers(read(&mac), 2, &[90_000.0], "1904");
    let day = Cell::time(45_721.0, "2025-03-05", &format("14", "date", "<number:day/><number:month/>"));
    assert_refused(&Sheet::new("G;f;sigma\n0;0;0.1").with(1, 1, day), 2, "“2025-03-05”");
}

#[test]
fn raised_and_struck_runs_never_become_digits() {
    let sheet = |text: &str| Sheet::new(&TIMES.replace("300", text));
    for text in ["250|^1", "250|^a,b", "250¹", "250ᵃ", "250*", "250|^2| s"] {
        assert_column(&sheet(text), T, &[250.0]);
        for parts in sheet(text).both() {
            assert!(read(&parts).unwrap().notes.contains(&"A footnote mark on line 2 was dropped.".into()));
        }
    }
    for text in ["10|^3", "10³", "10000×10|^−|^1", "~900|1000", "~900| → 1000", "1000 |~900"] {
        assert_column(&sheet(text), T, &[1000.0]);
    }
    for text in ["250|_1", "250|^1|5", "2|^-3"] {
        assert_refused(&sheet(text), 2, "t: ");
    }
    assert_column(&Sheet::new("G (10|^-3| ML s|^-1|)|^2;f|^2;σ|_f|^b\n2;0.5;0.1"), 0, &[0.002]);
    assert_refused(&Sheet::new("G;f;σ|^2\n2;0.5;0.1"), 2, "no uncertainty");
}

#[test]
fn a_study_has_merged_labels_and_units_in_its_formats() {
    let sheet =
        Sheet::new("Wafer;T;G;G err;Hold;f;sigma\n7;900;0.01;0.1;2;0.8;0.02\n;;0.02;0.001;0;0.9;0.02")
            .merged(&[[1, 0, 2, 0], [1, 1, 2, 1]])
            .with(1, 1, Cell::number(900.0, &labelled(r#"0 "°C""#, "", " °C")))
            .with(1, 3, Cell::number(0.1, &format("0%", "percentage", &(DIGITS.to_owned() + &literal("%")))))
            .with(1, 4, Cell::number(2.0, &labelled(r#"0 "min""#, "", " min")));
    for parts in sheet.both() {
        let table = read(&parts).unwrap().table;
        let (first, second) = (table.details(0), table.details(1));
        assert_eq!((first.rate_error, first.anneal), (Some(0.001), Some(120.0)), "{}", parts[0].0);
        assert_eq!((second.wafer.as_str(), second.temperature), ("7", Some(1173.15)), "{}", parts[0].0);
    }
}
