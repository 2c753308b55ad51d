//! The fields of a study, from a grower's own headings.

use bcf_scenario::import::{Options, Question};
use bcf_scenario::table::{Details, Ignored, Kind, Table};

use crate::support::{answering, assert_noted, options, queries, reading, reading_with, refusal};

const ALN: &str = r#"{"scenario": {"c": 4.982e-10}}"#;

#[track_caller]
fn assert_close(found: impl Into<Option<f64>>, expected: f64, about: &str) {
    let found = found.into();
    assert!(
        found.is_some_and(|found| (found / expected - 1.0).abs() < 1e-8),
        "{about}: {found:?} is not {expected}"
    );
}

fn sheet(name: &str) -> String {
    std::fs::read_to_string(format!("../../tests/data/studies/{name}.csv")).unwrap()
}

/// The details of a row with f = 0.8 ± 0.02 at G = 0.01 ML/s, and with these further columns.
#[track_caller]
fn details(headings: &str, cells: &str) -> Details {
    let table = reading(&format!("{headings};G;f;f err\n{cells};0.01;0.8;0.02\n")).table;
    assert_eq!((table.rows[0].value, table.rows[0].sigma), (0.8, 0.02), "{headings}");
    table.details(0).clone()
}

#[track_caller]
fn assert_reads_back(table: &Table) {
    let mut plain = table.clone();
    (plain.converted, plain.ignored, plain.name) = (None, Vec::new(), String::new());
    assert_eq!(reading(&table.csv()).table, plain, "{}", table.csv());
    assert_eq!(queries(&table.csv()), [""; 0]);
}

#[test]
fn the_synthetic_sheets_fill_their_fields() {
    let errors = reading(&sheet("errors")).table;
    let (width, angle) = (5.2e-10 / 0.6f64.to_radians().sin(), 0.6f64.to_radians());
    assert_eq!((errors.details(5).wafer.as_str(), errors.details(0).rate_error), ("W2", Some(7.5e-5)));
    assert_close(errors.details(0).width_error, width * 0.02f64.to_radians() / angle.tan(), "σ_w");
    assert_eq!(reading(&sheet("conditions")).table.details(0).condition, "N2");
    assert_eq!(reading(&sheet("temperatures")).table.details(0).temperature, Some(1053.15));
    let films = reading(&sheet("after-growth")).table;
    let expected = Details { is_wider: true, grown: Some(6000.0), anneal: Some(120.0), ..Details::default() };
    assert_eq!((films.details(4), films.converted.unwrap().grown), (&expected, false));
    assert_eq!(reading(&sheet("log")).table.kind, Kind::Log);
    assert_eq!(reading(&sheet("as-kept/cool-down")).table.details(0).anneal, Some(20.0));
    let in_cells = reading(&sheet("as-kept/errors-in-cells")).table;
    assert_close(in_cells.details(0).rate_error, 0.01e-6 / 3600.0 / 2.6e-10, "σ_G");
    let hot = reading(&sheet("as-kept/two-temperatures")).table;
    assert_eq!((hot.details(0).temperature, hot.details(0).condition.as_str()), (Some(1373.15), "H2"));
    assert_eq!(hot.ignored[0].heading, "V/III");
    for name in ["errors", "conditions", "temperatures", "after-growth", "log", "as-kept/errors-in-cells"] {
        assert_eq!(queries(&sheet(name)), [""; 0], "{name}");
        assert_reads_back(&reading(&sheet(name)).table);
    }
    assert_reads_back(&answering(&sheet("as-kept/cool-down"), "wider", "wider"));
}

#[test]
fn wide_and_narrow_widths_need_a_sigma_and_the_right_crystal() {
    let text = sheet("as-kept/wide-and-narrow");
    assert_eq!(
        refusal(&text, "line 2", "one σ of the fraction").question,
        Some(Question::values(&["sigma"]))
    );
    let on_aln = reading_with(&text, &options(r#"{"scenario": {"c": 4.982e-10}, "sigma": 0.015}"#));
    assert_close(on_aln.table.rows[0].value, 45.99 / 57.09, "f");
    assert!(on_aln.table.details(0).is_wider && !on_aln.notes.concat().contains("add up"));
    assert_eq!(on_aln.table.ignored, [Ignored { heading: "V/III".into(), varies: false }]);
    assert!(
        reading_with(&text, &options(r#"{"sigma": 0.015}"#)).notes.concat().contains("would agree for AlN")
    );
    refusal("Miscut,G,Wide (nm),Narrow (nm),f err\n0.5,0.01,24,6,0.02\n", "line 2", "0.50 times");
}

#[test]
fn wafers_are_labelled_by_text() {
    for heading in
        ["Sample", "Sample ID", "sample_no", "Sample #", "Wafer", "WAFER ID", "Run", "Run no.", "Substrate"]
    {
        assert_eq!(details(heading, "007").wafer, "007", "{heading}");
    }
    assert_eq!(details("Run;Substrate;Wafer", "12;sapphire;B").wafer, "B");
    let labels = |text: &str| {
        let table = reading(text).table;
        (0..table.rows.len()).map(|row| table.details(row).wafer.clone()).collect::<Vec<_>>()
    };
    assert_eq!(labels("G,f,sigma,Sample\n0,0.5,0.1,Run #1\n1,0.6,0.1,Run #2\n"), ["Run #1", "Run #2"]);
    assert_eq!(
        labels("Wafer,G,f,sigma\nA,0,0.5,0.1\n,1,0.6,0.1\nB,0,0.5,0.1\n,1,0.6,0.1\n"),
        ["A", "A", "B", "B"]
    );
    assert_eq!(labels("Substrate,miscut,G,f,sigma\nSiC,0.5,0,0.5,0.1\nSiC,0.6,0,0.5,0.1\n"), ["", ""]);
    assert_eq!(
        labels("Sample,G_from,G_to,t,f,sigma\n1,0,1,0,0.5,0.1\n2,0,1,9,0.6,0.1\n3,0,1,18,0.7,0.1\n"),
        [""; 3]
    );
}

#[test]
fn errors_of_the_miscut_and_the_width() {
    let of_miscut = 5.2e-10 / 0.5f64.to_radians().sin() * 0.05f64.to_radians() / 0.5f64.to_radians().tan();
    let mut cases = vec![
        ("Miscut (deg)".to_owned(), "0.5 ± 0.05"),
        ("Miscut".into(), "0.50(5)"),
        ("Miscut".into(), "0.5° ± 3 arcmin"),
        ("Miscut".into(), "0.5 ± 10%"),
        ("Miscut (deg) ± 0.05".into(), "0.5"),
        ("Miscut (arcmin);err".into(), "30;3"),
    ];
    for error in [
        "Miscut err",
        "σ(miscut)",
        "±",
        "+/-",
        "Miscut ±",
        "Miscut (deg) error",
        "Δθ",
        "miscut_sd",
        "Miscut tolerance",
        "Miscut err. (± deg)",
        "± (deg)",
    ] {
        cases.push((format!("Miscut (deg);{error}"), "0.5;0.05"));
    }
    for error in ["Miscut err (%)", "% error", "Miscut err %", "Miscut rel. error (%)"] {
        cases.push((format!("Miscut (deg);{error}"), "0.5;10"));
    }
    cases.push(("Miscut;Miscut relative error".into(), "0.5;0.1"));
    for (headings, cells) in cases {
        assert_close(details(&headings, cells).width_error, of_miscut, &headings);
    }
    for (headings, cells) in [
        ("w (nm);w err", "50;2"),
        ("sigma_w (Å);w (nm)", "20;50"),
        ("Period (nm)", "50 ± 2"),
        ("Step spacing (nm);err", "25;1"),
        ("Miscut;w err (nm)", "0.5;2"),
    ] {
        assert_close(details(headings, cells).width_error, 2e-9, headings);
    }
    let in_remark = reading("# miscut = 30 ± 3 arcmin\nG,f,sigma\n0,0.5,0.1\n").table;
    assert_close(in_remark.details(0).width_error, of_miscut, "in a remark");
    refusal("miscut,miscut err,G,f,sigma\n0.5,-0.1,0,0.5,0.1\n", "line 2", "0 or more");
    refusal("miscut,miscut err,G,f,sigma\n0.5,3,0,0.5,0.1\n", "line 2", "larger than its value");
}

#[test]
fn errors_of_growth_rates() {
    for (headings, cells) in [
        ("G (ML/min),Rate err", "0.6,0.06"),
        ("G (ML/min),σ(G) (ML/s)", "0.6,0.001"),
        ("G,dG", "0.01,0.001"),
        ("G,δG/G", "0.01,0.1"),
        ("G,err (%)", "-0.01,10"),
        ("G,Growth rate uncertainty", "0.01,10%"),
    ] {
        let table = reading(&format!("{headings},f,err\n{cells},0.8,0.02\n")).table;
        assert_close(table.details(0).rate_error, 0.001, headings);
        assert_eq!(table.rows[0].sigma, 0.02);
    }
    for (headings, cells) in [
        ("G_from,±,G_to,±", "1,0.1,2,0.2"),
        ("G_from,G_to,G err (%)", "1,2,10"),
        ("G_from,G_to", "1.0(1),2.0(2)"),
    ] {
        let table = reading(&format!("{headings},level,t,sigma\n{cells},0.5,300,30\n")).table;
        assert_eq!(
            (table.details(0).rate_error_from, table.details(0).rate_error),
            (Some(0.1), Some(0.2)),
            "{headings}"
        );
        assert_reads_back(&table);
    }
}

#[test]
fn no_other_error_is_taken_for_sigma_or_dropped_in_silence() {
    for headings in ["miscut,σ(miscut)", "T (°C),err", "T (°C),σ(T)"] {
        refusal(&format!("{headings},G,f\n5,0.05,0.01,0.8\n"), "line", "no uncertainty");
    }
    assert_noted("T (°C),T err,G,f,sigma\n900,5,0.01,0.8,0.02\n", "errors in “T err” are not used");
    assert_noted(
        "Thickness (nm),G,f,sigma\n90 ± 5,0.01,0.8,0.02\n",
        "cells of “Thickness (nm)” are not used",
    );
    let times = reading("G_from,G_to,level,t,sigma,T (K),T err\n0,1,0.5,300,30,1073,5\n").table;
    assert_eq!((times.rows[0].sigma, times.details(0).temperature), (30.0, Some(1073.0)));
    let doubtful = "w (nm),σ,G,f\n50,0.02,0.01,0.8\n";
    assert_eq!(queries(doubtful), ["owner of “σ”"]);
    assert_close(reading("w (nm),σ,G,f\n50,2,0.01,0.8 ± 0.02\n").table.details(0).width_error, 2e-9, "σ");
}

#[test]
fn temperatures_need_a_unit() {
    for (heading, cell) in [
        ("T (°C)", "1000"),
        ("Temperature (K)", "1273.15"),
        ("Temp [degC]", "1000"),
        ("Tg (°C)", "1000"),
        ("T_growth/K", "1273.15"),
        ("T (°F)", "1832"),
        ("T (F)", "1832"),
        ("T_C", "1000"),
        ("Ts (°C)", "1000"),
        ("T°C", "1000"),
        ("t (℃)", "1000"),
        ("Substrate temperature", "1000 °C"),
    ] {
        assert_eq!(details(heading, cell).temperature, Some(1273.15), "{heading}");
    }
    assert_eq!(
        reading("Temp,G,f,sigma\n°C,ML/s,,\n1000,0,0.5,0.1\n").table.details(0).temperature,
        Some(1273.15)
    );
    for cell in ["RT", "900-950"] {
        assert_noted(
            &format!("T (°C),G,f,sigma\n900,0,0.5,0.1\n{cell},0,0.5,0.1\n"),
            "on line 3 is no temperature",
        );
    }
    let bare = "T,G,f,sigma\n1000,0,0.5,0.1\n1050,0,0.5,0.1\n";
    assert_eq!(reading(bare).table.ignored, [Ignored { heading: "T".into(), varies: true }]);
    assert_noted(bare, "as in “T (°C)”");
    assert_eq!(queries(bare), ["unit of “T”"]);
    assert_eq!(answering(bare, "unit of “T”", "°C").details(1).temperature, Some(1323.15));
    let trace = reading("G_from,G_to,T (K),t,f,sigma\n0,1,1073.2,0,0.5,0.1\n0,1,1072.9,30,0.6,0.1\n").table;
    assert_eq!(
        (bcf_scenario::table::numbers(&trace.rows[1])[2], trace.details(1).temperature),
        (30.0, Some(1072.9))
    );
}

#[test]
fn any_column_can_mark_conditions() {
    for heading in ["Condition", "Carrier", "Carrier gas", "Ambient"] {
        assert_eq!(details(heading, "N2").condition, "N2", "{heading}");
    }
    let text = "No.,Date,Carrier,V/III,P (mbar),G,f,sigma,Notes\n1,2025-03-01,H2,500,50,0,0.5,0.1,good\n\
        2,2025-03-02,H2,900,50,1,0.6,0.1,\n";
    let ignored = reading(text).table.ignored;
    let ignored: Vec<_> = ignored.iter().map(|column| (column.heading.as_str(), column.varies)).collect();
    assert_eq!(
        ignored,
        [("No.", true), ("Date", true), ("V/III", true), ("P (mbar)", false), ("Notes", false)]
    );
    assert_eq!(queries(text), ["use of V/III"]);
    assert_eq!(answering(text, "use of V/III", "condition").details(1).condition, "H2, 900");
    let numbered = std::fs::read_to_string("../../tests/data/as-saved/steady-title-and-notes.csv").unwrap();
    assert!(!reading(&numbered).table.has_details() && queries(&numbered).is_empty());
    let by_hand = options(r#"{"columns": [null, null, null, "condition", "condition", "G", "f", "sigma"]}"#);
    assert_eq!(reading_with(text, &by_hand).table.details(1).condition, "900, 50");
    let times = reading("Carrier before,Carrier,G_from,G_to,level,t,sigma\nH2,N2,0,1,0.5,300,30\n").table;
    assert_eq!((times.details(0).condition_from.as_str(), times.details(0).condition.as_str()), ("H2", "N2"));
}

#[test]
fn what_afm_gives_becomes_a_share_with_its_sigma() {
    let of_widths = f64::hypot(10.0 * 2.0, 40.0 * 1.0) / 2500.0;
    for (headings, cells, value, sigma, is_wider) in [
        ("Wider share;err", "0.8;0.02", 0.8, 0.02, true),
        ("Wider terrace share;Share err", "0.8;0.02", 0.8, 0.02, true),
        ("Wide terrace fraction (%);±", "80;2", 0.8, 0.02, true),
        ("f (wider);f err", "0.8;0.02", 0.8, 0.02, true),
        ("Narrow share;sigma", "0.2;0.02", 0.8, 0.02, true),
        ("Ratio;Ratio err", "4;0.5", 0.8, 0.02, true),
        ("Width ratio (wide/narrow)", "4.0(5)", 0.8, 0.02, true),
        ("narrow/wide;±", "0.25;0.03125", 0.8, 0.02, true),
        ("Wide:narrow;f err", "4:1;0.02", 0.8, 0.02, true),
        ("Ratio α/β;err (%)", "0.25;12.5", 0.2, 0.02, false),
        ("β/α", "4 ± 0.5", 0.2, 0.02, false),
        ("Wide (nm);±;Narrow (nm);±", "40;2;10;1", 0.8, of_widths, true),
        ("w_wide/nm;w_narrow/nm;w_wide err;w_narrow err", "40;10;2;1", 0.8, of_widths, true),
        ("Narrow terrace width (Å);Wider terrace width (nm)", "100 ± 10;40 ± 2", 0.8, of_widths, true),
        ("α width (nm);β width (nm)", "10 ± 1;40 ± 2", 0.2, of_widths, false),
        ("Wide (nm);Narrow (nm);Width err", "40;10;1", 0.8, 1700f64.sqrt() / 2500.0, true),
        ("Wide (nm);Narrow (nm);Ratio;Ratio err", "40;10;4;0.5", 0.8, 0.02, true),
        ("Wide (nm);Narrow (nm);sigma", "40;10;0.02", 0.8, 0.02, true),
    ] {
        let table = reading(&format!("G;{headings}\n0.01;{cells}\n")).table;
        assert_eq!((table.rows[0].value, table.details(0).is_wider), (value, is_wider), "{headings}");
        assert_close(table.rows[0].sigma, sigma, headings);
        assert_eq!(table.rows[0].width, headings.contains("nm").then_some(5e-8), "{headings}");
        assert_reads_back(&table);
    }
    assert!(!details("Ratio", "2000").is_wider);
    refusal("G,Wider share,err\n0,0.2,0.02\n", "line 2", "0.5 or more");
    refusal("G,Wide (nm),Narrow (nm),f err\n0,0,0,0.02\n", "line 2", "not both 0");
}

#[test]
fn a_terrace_width_is_of_one_terrace_or_of_the_pair() {
    let text = sheet("as-kept/single-terrace-width");
    let width = |text: &str, json| reading_with(text, &options(json)).table.rows[0].width;
    assert_eq!(queries(&text), ["terraceWidth"]);
    assert_noted(&text, "terraceWidth: \"single\"");
    assert_close(width(&text, "null"), 28.55e-9, "as released");
    let remarked = |words: &str| format!("# {words} = 30 nm\nG,f,sigma\n0,0.5,0.1\n");
    assert_eq!(queries(&remarked("Terrace width")), ["terraceWidth"]);
    assert_close(width(&remarked("Terrace width"), r#"{"terraceWidth": "single"}"#), 6e-8, "a remark");
    assert_close(width(&remarked("Mean terrace width"), "null"), 6e-8, "a remark on one terrace");
    assert_close(width(&text, r#"{"terraceWidth": "single"}"#), 57.1e-9, "single");
    for (headings, cells) in [
        ("w (nm)", "60"),
        ("Pair width (nm)", "60"),
        ("Terrace width (pair) (nm)", "60"),
        ("Mean terrace width (nm)", "30"),
        ("Single terrace width (nm)", "30"),
        ("Terrace width (nm),Miscut", "30,0.5"),
        ("Terrace width (nm),Miscut", "60,0.5"),
        ("Terrace width (nm),Wide (nm),Narrow (nm)", "30,48,12"),
    ] {
        let text = format!("{headings},G,f,sigma\n{cells},0,0.2,0.1\n");
        assert_close(width(&text, "null"), 6e-8, headings);
        assert_eq!(queries(&text), [""; 0], "{headings}");
    }
}

#[test]
fn growth_times_and_anneals() {
    for (heading, cell) in [
        ("Growth time (min)", "30"),
        ("Duration (h)", "0.5"),
        ("Growth time / min", "30"),
        ("Grown (ML)", "18"),
        ("t_growth (s)", "1800"),
        ("Growth time", "0:30:00"),
        ("Thickness (ML)", "18"),
        ("Film thickness (nm)", "4.68"),
        ("Thickness", "0.00468 µm"),
    ] {
        assert_close(details(heading, cell).grown, 1800.0, heading);
    }
    for (headings, cells) in
        [("Anneal (min)", "2"), ("Cool-down time (s)", "120"), ("Hold (min);Cooldown (s)", "1.5;30")]
    {
        assert_eq!(details(headings, cells).anneal, Some(120.0), "{headings}");
    }
    for (heading, cell) in
        [("Anneal (°C)", "900"), ("Anneal", "yes"), ("Growth time", "30"), ("Anneal (s)", "n/a")]
    {
        assert_eq!(details(heading, cell), Details::default(), "{heading}");
    }
    let table = reading("G,Thickness (ML),f,sigma\n0,5,0.5,0.1\n-0.01,5,0.3,0.1\n0.01,,0.7,0.1\n").table;
    assert_eq!([0, 1, 2].map(|row| table.details(row).grown), [None, Some(500.0), None]);
    refusal("G,Hold (s),f,sigma\n0,5,0.5,0.1\n0,long,0.5,0.1\n", "line 3", "“long”");
    refusal("G,Thickness (nm),f,sigma\n1,-5,0.5,0.1\n", "line 2", "0 or more");
}

#[test]
fn growth_times_follow_the_crystal_where_they_depend_on_it() {
    for headings in [
        "G (ML/s),Thickness (nm)",
        "G (nm/s),Thickness (ML)",
        "G (nm/s),Thickness (nm)",
        "G (ML/s),Thickness (ML)",
    ] {
        let text = format!("{headings},f,sigma\n0.1,20,0.8,0.02\n");
        let moved = reading_with(&text, &Options::default()).table.on(options(ALN).cell).unwrap();
        assert_close(
            moved.details(0).grown,
            reading_with(&text, &options(ALN)).table.details(0).grown.unwrap(),
            headings,
        );
    }
}

#[test]
fn a_header_of_two_rows_and_a_transposed_table_have_details_too() {
    for text in [
        "Sample,Miscut (deg),,T (°C),G,f,\n,value,error,,,value,error\nA,0.5,0.05,1000,0.01,0.8,0.02\nB,0.5,0.05,1000,0.02,0.9,0.02\n",
        "Sample,A,B\nMiscut (deg),0.5,0.5\nMiscut err,0.05,0.05\nT (°C),1000,1000\nG,0.01,0.02\nf,0.8,0.9\nf err,0.02,0.02\n",
    ] {
        assert_eq!(
            reading(text).table.details(0),
            &details("Sample;Miscut;T (°C)", "A;0.5 ± 0.05;1000"),
            "{text}"
        );
    }
}

#[test]
fn labels_come_back_from_a_csv_file() {
    for kind in Kind::ALL {
        let mut table = kind.template();
        for (row, label) in ["=1+1, x", "", "Mean", "run # 2"].into_iter().enumerate() {
            let details = Details { wafer: label.into(), condition: label.into(), ..Details::default() };
            table.set_details(row, details).unwrap();
        }
        assert_reads_back(&table);
    }
}

#[test]
fn a_plain_table_keeps_its_exact_rates_until_the_user_asks_for_their_errors() {
    let text = "G,+-,f,+-\n0.01,0.001,0.8,0.02\n";
    assert!(!reading(text).table.has_details() && queries(text).len() == 1);
    assert_noted(text, "head that column “G err”");
    assert_eq!(answering(text, "rate error", "use").details(0).rate_error, Some(0.001));
    assert_eq!(
        reading("G,+-,miscut,f,+-\n0.01,0.001,0.5,0.8,0.02\n").table.details(0).rate_error,
        Some(0.001)
    );
}

#[test]
fn an_f_that_is_never_below_a_half_is_asked_about_if_some_wafers_were_at_rest() {
    for name in ["wider-with-anneals", "cool-down"] {
        let text = sheet(&format!("as-kept/{name}"));
        assert_eq!((queries(&text).len(), reading(&text).table.details(0).is_wider), (1, false), "{name}");
        assert!(answering(&text, "wider", "wider").details(0).is_wider, "{name}");
    }
    assert!(queries(&sheet("as-kept/steady-only")).is_empty() && queries(&sheet("errors")).is_empty());
}
