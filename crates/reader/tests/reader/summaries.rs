//! Summary rows are unticked or skipped, and rows that only resemble them stay in use.

use crate::support::{assert_noted, reading, rows_in_use};

const RUNS: &str = "Run,G,f,sigma\nA,0.01,0.5,0.02\nB,0.02,0.7,0.04\n";
const TWO: [[f64; 3]; 2] = [[0.01, 0.5, 0.02], [0.02, 0.7, 0.04]];

#[test]
fn a_summary_row_is_unticked_with_a_note() {
    for label in
        ["Mean", "AVERAGE:", "Avg.", "Median", "Mittelwert", "Moyenne", "平均", "Mean (n=2)", "A Average"]
    {
        let text = format!("{RUNS}{label},0.015,0.6,0.03\n");
        assert_eq!(rows_in_use(&text), TWO, "{label}");
        assert_eq!(reading(&text).table.rows.len(), 3);
        assert_noted(&text, "Left unticked as a summary of other rows: line 4.");
    }
    for row in ["SD,0.007,0.14,0.014", "SEM,0.005,0.1,0.01", "Max,0.02,0.7,0.04", "Min,0.01,0.5,0.02"] {
        assert_eq!(rows_in_use(&format!("{RUNS}{row}\n")), TWO, "{row}");
    }
}

#[test]
fn a_summary_that_is_no_valid_row_is_skipped() {
    for row in [
        "Total,0.03,1.2,0.06",
        "StDev,0.007,0.14,0",
        "Count,2,2,2",
        "n,2,2,2",
        "Mean,,0.6,",
        "Sum,\"0,03\",1,",
    ] {
        let text = format!("{RUNS}{row}\n");
        assert_eq!(reading(&text).table.rows.len(), 2, "{row}");
        assert_noted(&text, "not readable as a row: line 4.");
    }
}

#[test]
fn the_label_may_stand_in_any_column() {
    for text in [
        "G,f,sigma\n0.01,0.5,0.02\n0.02,0.7,0.04\nMean,0.6,0.03\nMax,0.7,0.04\n",
        "G,f,sigma\n0.01,0.5,0.02\n0.02,0.7,0.04\n0.015,0.6,0.03,Mean\n",
        "G,f,sigma,Note\n0.01,0.5,0.02\n0.02,0.7,0.04\n0.007,0.141,0.03,SD\n",
        ",G,f,sigma\n,0.01,0.5,0.02\n,0.02,0.7,0.04\n\nAverage,0.015,0.6,0.03\n",
        "G,f,sigma\n0.01,0.5,0.02\n0.02,0.7,0.04\n\nMean\n0.015,0.6,0.03\n",
        "Run,G,f,sigma\nA,0.01,0.5,0.02\nMean,0.01,0.5,0.02\nB,0.02,0.7,0.04\nMean,0.02,0.7,0.04\nMean,0.015,0.6,0.03\n",
        "Run,G,f,sigma\nA,0.01,0.5,0.02\nB,0.02,0.7,0.04\nMax,0.02,0.7,0.04\nRange,0.01,0.2,0.02\n",
        "Run,G,f,sigma\nMean,0.015,0.6,0.03\nA,0.01,0.5,0.02\nB,0.02,0.7,0.04\n",
        "Type,G,f,sigma\nmean,0.01,0.5,0.02\nSD,0.001,0.05,0.02\nmean,0.02,0.7,0.04\nSD,0.001,0.05,0.02\n",
    ] {
        assert_eq!(rows_in_use(text), TWO, "{text}");
    }
}

#[test]
fn names_and_notes_that_resemble_a_label_stay_in_use() {
    for text in [
        "Wafer,G,f,sigma\nAnna,0.01,0.5,0.02\nMax,0.02,0.7,0.04\nOtto,0,0.4,0.02\n",
        "Wafer,G,f,sigma\nAnna,0.01,0.5,0.02\nOtto,0,0.4,0.02\nMax,0.02,0.7,0.04\n",
        "Wafer,G,f,sigma\nSD1,0.01,0.5,0.02\nSD2,0.02,0.7,0.04\nSD3,0,0.4,0.02\n",
        "Type,G,f,sigma\nmean,0.01,0.5,0.02\nmean,0.02,0.7,0.04\nmean,0,0.4,0.02\n",
        "G,f,sigma,Method\n0.01,0.5,0.02,AFM\n0.02,0.7,0.04,mean of 3 scans\n0,0.4,0.02,SEM\n",
        "G_from,G_to,level,t,unit,sigma\n0,1,0.8,30,s,1\n0,1,0.5,50,s,1\n0,1,0.2,50,min,1\n",
    ] {
        assert_eq!(rows_in_use(text).len(), 3, "{text}");
    }
}

#[test]
fn a_summary_has_no_say_in_the_times_of_a_trace() {
    let text = "Run,G_from,G_to,t0,t,f,sigma\n1,0,1,23:50:00,23:50:00,0.4,0.1\nMean,0,1,,12:00:00,0.5,0.1\n\
                2,0,1,,00:10:00,0.6,0.1\n";
    assert_eq!(rows_in_use(text).iter().map(|row| row[2]).collect::<Vec<_>>(), [0.0, 1200.0]);
}
