//! Tables of x, y and z.

use bcf_scans::read::Options;

use crate::support::*;

const HEADS: &str = "X (µm)\tY (µm)\tZ (nm)\n";

/// A line for each pixel, row by row from the top, with x and y in micrometres and z in nanometres.
fn points(decimals: usize) -> Vec<String> {
    let line = |(pixel, z): (usize, &f64)| {
        let x = (pixel % NX) as f64 * 3.0 / NX as f64 - 1.0;
        let y = (pixel / NX) as f64 * 2.0 / NY as f64 + 40.0;
        format!("{x:.decimals$}\t{y:.decimals$}\t{z}\n")
    };
    counts().iter().enumerate().map(line).collect()
}

fn with_header(header: &str) -> String {
    header.to_owned() + &points(9).concat()
}

#[test]
fn points_may_come_in_any_order() {
    let points = points(9);
    let orders: [fn(usize) -> usize; 3] =
        [|index| NX * NY - 1 - index, |index| index % NY * NX + index / NY, |index| index * 37 % (NX * NY)];
    for order in orders {
        let lines: String = (0..NX * NY).map(|index| points[order(index)].as_str()).collect();
        assert_surface(HEADS.to_owned() + &lines);
    }
}

#[test]
fn units_may_be_in_the_heads_or_the_header() {
    for header in [
        HEADS,
        "WSxM file copyright UAM\nWSxM ASCII XYZ file\nX[µm]\t\tY[µm]\t\tZ[nm]\n\n",
        "# x (um) y (um) z (nm)\n",
        "X（µm）\tY（µm）\tZ（nm）\n-\t-\t-\n",
        "Units\tµm\nZ unit\tnm\nPoints\t12\t9\n",
        "x_um\ty_um\theight_nm\n",
        "x/µm\ty/µm\tz/nm\n",
        "X\tY\tZ\nµm\tµm\tnm\n",
        "# Channel: Height\n# Lateral units: µm\n# Value units: nm\n",
        "# Kanál: Height\n# Příčné jednotky: µm\n# Jednotky hodnot: nm\n",
        "X Unit:\tMicroMeter\nY Unit:\tMicroMeter\nZ Unit:\tNanoMeter\n\nX\tY\tZ\n",
    ] {
        assert_surface(with_header(header));
    }
    assert_surface(with_header(HEADS).replace('\t', ";").replace('.', ","));
    assert_surface(with_header(HEADS).replace('\t', ","));
}

#[test]
fn the_heads_say_which_column_is_which() {
    let scan = open(with_header("Y (µm)\tX (µm)\tZ (nm)\n")).scan;
    assert_eq!((scan.nx, scan.ny), (NY, NX));
    let file =
        "x (µm)\ty (µm)\tHeight (nm)\tPhase (°)\n".to_owned() + &points(9).concat().replace('\n', "\t5\n");
    assert_surface(&file);
    assert_eq!(open(file).channels, ["Height"]);
}

#[test]
fn rounding_is_averaged_away_or_settled_by_the_header() {
    let rounded = HEADS.to_owned() + &points(2).concat();
    assert!((open(&rounded).scan.height / 2e-6 - 1.0).abs() < 0.01 / 2.0);
    assert_surface(format!("Surface Size: 3 x 2 µm\n{rounded}"));
    assert_refused(HEADS.to_owned() + &points(0).concat(), "rounded too much");
}

#[test]
fn without_units_the_coordinates_still_give_the_shape() {
    assert_needs(with_header(""), true, true);
    assert_needs(with_header("X (µm)\tY (µm)\tZ\n"), false, true);
    assert_same(&open_with(with_header(""), &Options { height: None, ..size_and_unit() }).scan, &surface());
}

#[test]
fn points_that_are_left_out_are_nan() {
    let mut points = points(9);
    points.drain(40..43);
    let opened = open(HEADS.to_owned() + &points.concat());
    assert!(opened.scan.z[40..43].iter().all(|z| z.is_nan()) && opened.notes[0].contains("3 of the 108"));
}

#[test]
fn a_truncated_table_is_refused() {
    let points = points(9);
    assert_refused(HEADS.to_owned() + &points[..5 * NX + 4].concat(), "truncated");
    assert_refused(format!("Data Size: 12 x 9\n{HEADS}{}", points[..5 * NX].concat()), "truncated");
    assert_survives_corruption((HEADS.to_owned() + &points[..3 * NX].concat()).as_bytes());
}

#[test]
fn a_bad_coordinate_is_refused_with_its_line() {
    let text = with_header(HEADS);
    assert_refused(text.replacen("-1.000000000", "NaN", 1), "Line 2 has no x or no y");
    assert_refused(text.replacen("-1.000000000", "(1)", 1), "Line 2: “(1)” is not a number");
}

#[test]
fn other_tables_of_three_columns_are_not_scans() {
    let diagonal: String = (0..30_000).map(|step| format!("{step} {step} 1\n")).collect();
    assert_refused_with(diagonal, &size_and_unit(), "grid");
    let uneven: String = (0..64).map(|point| format!("{} {} 1\n", 1 << (point % 8), point / 8)).collect();
    assert_refused_with(uneven, &size_and_unit(), "not a scan");
    assert_refused(with_header("T (K)\tG (ML/s)\tw (nm)\n"), "Fit view");
}
