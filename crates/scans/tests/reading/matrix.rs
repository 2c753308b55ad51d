//! Matrices of heights as text.

use bcf_scans::read::{Options, read};

use crate::support::*;

const GWYDDION: &str = "# Channel: Height\n# Width: 3.000 µm\n# Height: 2.000 µm\n# Value units: nm\n";

/// The surface in nanometres.
pub fn table(separator: &str, line_end: &str) -> String {
    let row = |row: &[f64]| {
        row.iter().map(|count| format!("{count:.1}")).collect::<Vec<_>>().join(separator) + line_end
    };
    counts().chunks(NX).map(row).collect()
}

fn with_header(header: &str) -> String {
    header.to_owned() + &table("\t", "\n")
}

#[track_caller]
fn assert_bare_surface(file: impl AsRef<[u8]>) {
    assert_same(&open_with(file, &size_and_unit()).scan, &surface());
}

#[test]
fn a_bare_matrix_asks_for_its_size_and_unit() {
    assert_needs(table(" ", "\n"), true, true);
    let message = read(table(" ", "\n").as_bytes(), &Options::default()).unwrap_err().message;
    assert!(["width", "height", "unit", "12 × 9"].iter().all(|word| message.contains(word)));
}

#[test]
fn separators_line_ends_and_decimal_marks_may_vary() {
    for line_end in ["\n", "\r\n", "\r", "\n\n", " \n"] {
        for separator in [" ", "   ", "\t", " \t", ";", "; ", "|"] {
            assert_bare_surface(table(separator, line_end));
            assert_bare_surface(table(separator, line_end).replace('.', ","));
        }
        assert_bare_surface(table(",", line_end));
        assert_bare_surface(table(", ", line_end));
    }
    assert_bare_surface(table(",", ",\n"));
    assert_bare_surface(table("\t", "\t\n").replace('-', "−"));
    let quoted: String = table("\",\"", "\n").lines().map(|line| format!("\"{line}\"\n")).collect();
    assert_bare_surface(quoted.replace('.', ","));
}

#[test]
fn encodings_may_vary() {
    let text = with_header(GWYDDION);
    assert_surface(format!("\u{FEFF}{text}"));
    assert_surface(text.chars().map(|c| c as u8).collect::<Vec<_>>());
    for text in [format!("\u{FEFF}{text}"), text] {
        assert_surface(text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
        assert_surface(text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>());
    }
}

#[test]
fn gwyddions_header_is_read_in_any_language() {
    assert!(open(with_header(GWYDDION)).notes.is_empty());
    for header in [
        "# Kanal: Topo\n# Breite: 3,000 µm\n# Höhe: 2000 nm\n# Werteinheiten: nm\n",
        "# Canal : Topo\n# Largeur : 3.00 µm\n# Hauteur : 2.00 µm\n# Unités : nm\n",
        "# Канал: Topo\n# Ширина: 3 µm\n# Высота: 2 µm\n# Единицы измерения: nm\n",
        "# チャネル： Topo\n# 幅： 3 µm\n# 高さ： 2 µm\n# 値の単位： nm\n",
    ] {
        let opened = open(with_header(header));
        assert_same(&opened.scan, &surface());
        assert!(opened.channel == "Topo" && opened.notes[0].contains("order"));
    }
}

#[test]
fn other_programs_headers_are_read() {
    for header in [
        "# File Format = ASCII\n# x-pixels = 12\n# y-pixels = 9\n# x-length = 3000\n# y-length = 2000\n# Bit2nm = 1.0\n",
        "WSxM file copyright UAM\nWSxM ASCII Matrix file\nX Amplitude: 3 µm\nY Amplitude: 2 µm\nZ Amplitude: 210 nm\n",
        "NX = 12\nNY = 9\nScale X = 250\nScale Y = 222.22222\nUnit X = nm\nUnit Y = nm\nUnit Data = nm\n",
        "Scan size: 3um x 2um\nZ unit: nanometers\n",
        "Scan Size (µm)\t3 × 2\nHeight unit\tnm\n12 9\n",
        "% width = 3000\n% height = 2000\n% units = nm\n",
    ] {
        assert_surface(with_header(header));
    }
}

#[test]
fn what_a_header_leaves_open_is_asked_for() {
    assert_needs(with_header("# Width: 3\n# Height: 2\n# Value units: nm\n"), true, false);
    assert_needs(with_header(&GWYDDION.replace("Value units: nm", "Operator: AB")), false, true);
    assert_needs(with_header("# Scan size: 3 µm\n# Z unit: nm\n"), true, false);
    assert_needs(with_header(&GWYDDION.replace('µ', "?")), true, false);
    assert_needs(with_header(&GWYDDION.replace("nm", "")), false, true);
    assert_needs(with_header(&GWYDDION.replace("nm", "A")), false, true);
    assert_needs(with_header(&format!("{GWYDDION}# Z scale: 0.25\n")), false, true);
}

#[test]
fn several_channels_may_follow_each_other() {
    let phase = with_header(&GWYDDION.replace("l: Height", "l: Phase").replace("nm", "deg"));
    assert_refused(&phase, "no height channel");
    assert_surface(format!("{phase}\n{}", with_header(GWYDDION)));
}

#[test]
fn numbered_rows_and_columns_are_no_heights() {
    let numbers =
        |prefix: &str| (0..NX).map(|column| format!("{prefix}{column}")).collect::<Vec<_>>().join(",");
    let plain = table(",", "\n");
    let numbered: String = plain.lines().enumerate().map(|(row, line)| format!("{row},{line}\n")).collect();
    assert_bare_surface(format!("{}\n{plain}", numbers("")));
    assert_bare_surface(format!("{}\n{plain}", numbers("V")));
    assert_bare_surface(format!(",{}\n{numbered}", numbers("")));
    assert_bare_surface(format!("y/x,{}\n{numbered}", numbers("")));
    assert_bare_surface(numbered);
}

#[test]
fn a_plane_keeps_its_first_row_and_column() {
    let plane: String = (0..NX * NY)
        .map(|pixel| format!("{pixel}{}", if pixel % NX == NX - 1 { '\n' } else { ' ' }))
        .collect();
    assert_eq!(open_with(plane, &size_and_unit()).scan.z.len(), NX * NY);
}

#[test]
fn missing_pixels_are_nan() {
    for mark in ["", "NaN", "-nan", "1.#QNAN", "#N/A", "inf"] {
        let scan = open(with_header(GWYDDION).replacen("-70.0", mark, 1)).scan;
        assert!(scan.z[1].is_nan() && scan.z.len() == NX * NY, "{mark}");
    }
}

#[test]
fn rows_of_empty_cells_are_left_out_with_a_note() {
    let opened = open_with(table(",", "\n") + ",,,,,,,,,,,\n", &size_and_unit());
    assert_same(&opened.scan, &surface());
    assert!(opened.notes[0].contains("1 of them"));
}

#[test]
fn a_damaged_row_is_refused_and_not_skipped() {
    let text = with_header(GWYDDION);
    assert_refused(text.replacen("-90.0", "oops", 1), "Line 5: “oops” is not a number");
    assert_refused(text.replacen("-70.0", "1,234", 1), "both points and commas");
    assert_refused(text.replacen("\t-70.0", "", 1), "Line 6 has 12 numbers where the first row has 11");
    assert_refused(text.replacen(".0", ".0 x", NX), "Line 5");
    assert_refused(&text[..text.len() - 20], "truncated");
    assert_refused(with_header("# Rows: 10\n"), "truncated");
    assert_refused(with_header("# Columns: 9\n# Rows: 12\n"), "states 9 × 12");
    assert_refused(format!("{text}paused\n{}", table("\t", "\n")), "interrupted");
    assert_refused(("1 ".repeat(40_000) + "\n").repeat(8), "too large");
    assert_survives_corruption(text.as_bytes());
}

#[test]
fn rows_of_data_are_not_a_scan() {
    let rows = "0.001,0.31,0.02\n0.002,0.42,0.02\n0.005,0.58,0.03\n0.01,0.7,0.03\n";
    assert_refused(rows, "not a scan");
    assert_refused_with(format!("G (ML/s),f,sigma\n{rows}"), &size_and_unit(), "Fit view");
    assert_refused_with(
        format!("a,b,c,d,e,f,g,h,i,j,k,l\n{}", table(",", "\n")),
        &size_and_unit(),
        "Fit view",
    );
    assert_refused_with(format!("Title: Log\nG,f,sigma\n{rows}"), &size_and_unit(), "Fit view");
    assert_refused("1\n2\n3\n", "not a scan");
    assert_refused("Dear colleague,\nthe scans follow.\n", "not a scan");
}

#[test]
fn a_very_small_matrix_is_read_once_it_has_a_size() {
    assert_eq!(open_with("1 2 3\n4 5 7\n", &size_and_unit()).scan.ny, 2);
    assert_eq!(open(format!("{GWYDDION}1 2 3\n4 5 7\n9 1 1\n")).scan.nx, 3);
}
