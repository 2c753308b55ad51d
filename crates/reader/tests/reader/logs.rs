//! Continuous records of t, G and f, and tables of steady states that only look like them.

use bcf_scenario::table::Kind;

use crate::support::{answering, options, queries, reading, reading_with, refusal, rows_in_use};

/// A log of four rows at these times.
fn log(headings: &str, times: [&str; 4]) -> String {
    let rows = times.into_iter().zip(["0,0.44", "0.01,0.45", "0.01,0.6", "0.01,0.7"]);
    rows.fold(format!("{headings},G,f,sigma\n"), |text, (time, cells)| {
        text + &format!("{time},{cells},0.02\n")
    })
}

#[test]
fn times_are_seconds_or_clocks() {
    for (headings, times) in [
        ("t", ["0", "60", "120", "180"]),
        ("Elapsed time (min)", ["0", "1", "2", "3"]),
        ("Sample,Time (s)", ["1,0", "2,60", "3,120", "4,180"]),
        ("T (°C),t (s)", ["800.1,0", "799.8,60", "800.3,120", "800,180"]),
        ("Time (mm:ss)", ["0:00", "1:00", "2:00", "3:00"]),
        ("Time in log", ["23:58:00", "23:59:00", "00:00:00", "00:01:00"]),
    ] {
        let text = log(headings, times);
        assert_eq!(rows_in_use(&text)[2], [120.0, 0.01, 0.6, 0.02], "{text}");
        assert_eq!((queries(&text), reading(&text).table.details(0).wafer.as_str()), (vec![], ""), "{text}");
    }
    assert_eq!(rows_in_use(&log("t", ["0", "1 000", "1 500", "2 000"]))[2][0], 1500.0);
    let stamp = |minute: usize| {
        format!("2025-03-{},{:02}:{:02}", 24 + minute / 60, (23 + minute / 60) % 24, minute % 60)
    };
    let row = |minute: usize| format!("{},{},0.5,0.02\n", stamp(minute), minute / 50);
    let text = format!("Date,Time,G,f,sigma\n{}", (40..70).map(row).collect::<String>());
    assert_eq!((rows_in_use(&text)[29][0], queries(&text)), (29.0 * 60.0, vec![]));
}

#[test]
fn a_row_without_f_only_changes_the_rate_and_one_without_a_rate_keeps_it() {
    let text = "t,G,f,sigma\n0,0,0.44,0.02\n50,0.01,,\n100,,0.6,0.02\nMean,0.005,0.52,0.02\n";
    let table = reading(text).table;
    assert_eq!(rows_in_use(text)[1..], [vec![50.0, 0.01, 0.5, f64::INFINITY], vec![100.0, 0.01, 0.6, 0.02]]);
    assert_eq!((table.rows.len(), reading(&table.csv()).table), (3, table));
}

#[test]
fn times_go_forward_within_each_wafer() {
    refusal(&log("t", ["0", "60", "30", "180"]), "line 4", "goes back by 30.0 s from line 3");
    let text = log("Wafer,t", ["A,0", "A,60", "A,120", "A,180"]) + "B,0,0,0.4,0.02\nB,60,0.02,0.5,0.02\n";
    assert_eq!((reading(&text).table.kind, rows_in_use(&text)[5][0]), (Kind::Log, 60.0));
}

#[test]
fn dates_and_growth_times_make_no_log() {
    for (headings, times) in [
        ("Growth time (min)", ["0", "10", "20", "40"]),
        ("Date", ["2025-03-01", "2025-03-02", "2025-03-05", "2025-03-09"]),
        ("Timestamp", ["2025-03-01 10:00", "2025-03-02 11:00", "2025-03-05 09:00", "2025-03-09 14:00"]),
        ("Sample,Time", ["A,09:00:00", "B,10:00:00", "C,11:00:00", "D,12:00:00"]),
        ("T (°C)", ["800", "820", "840", "860"]),
    ] {
        let text = log(headings, times);
        assert_eq!((reading(&text).table.kind, queries(&text)), (Kind::Steady, vec![]), "{text}");
    }
}

#[test]
fn a_doubtful_time_is_asked_about() {
    let text = "Time (min),G,f,sigma\n10,0.01,0.6,0.02\n20,0.02,0.7,0.02\n30,0.03,0.8,0.02\n";
    assert_eq!((queries(text), reading(text).table.has_details()), (vec!["timeColumn".to_owned()], false));
    assert_eq!(answering(text, "timeColumn", "grown").details(1).grown, Some(1200.0));
    assert_eq!(reading_with(text, &options(r#"{"timeColumn": "log"}"#)).table.kind, Kind::Log);
}

#[test]
fn a_log_of_widths_is_of_one_wafer() {
    let text = "t,G,Wide (nm),Narrow (nm),f err\n0,0,26,25,0.02\n60,1,30,19,0.02\n120,1,40,10,0.02\n";
    assert_eq!(rows_in_use(text).iter().map(|row| row[4]).collect::<Vec<_>>(), [5e-8; 3]);
}
