//! Files as instruments and programs write them. Each is read right, or refused with its line.

use std::io::Write;

use bcf_scenario::import::{Marked, Options, Question, Refusal};
use bcf_scenario::table::{DataSet, Table, numbers};
use bcf_scenario::{State, link};

use crate::support::options;

const FOLDER: &str = "../../tests/data/from-the-lab";

fn file(name: &str) -> Vec<u8> {
    std::fs::read(format!("{FOLDER}/{name}")).unwrap()
}

fn folder(name: &str) -> impl Iterator<Item = (String, Vec<u8>)> {
    let names = std::fs::read_dir(format!("{FOLDER}/{name}"))
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    names.map(move |own| (own.clone(), file(&format!("{name}/{own}"))))
}

/// The options of `readTable`, as JSON.
#[track_caller]
fn table(text: impl AsRef<[u8]>, options: &Options) -> Table {
    let shown = String::from_utf8_lossy(text.as_ref()).chars().take(300).collect::<String>();
    bcf_reader::read(text.as_ref(), options)
        .unwrap_or_else(|refusal| panic!("{shown}\n{}", refusal.error))
        .table
}

#[track_caller]
fn rows_with(text: impl AsRef<[u8]>, json: &str) -> Vec<Vec<f64>> {
    table(text, &options(json)).rows.iter().map(numbers).collect()
}

#[track_caller]
fn rows(text: impl AsRef<[u8]>) -> Vec<Vec<f64>> {
    rows_with(text, "null")
}

#[track_caller]
fn assert_refused(text: &str, line: usize, cause: &str) -> Refusal {
    let refusal = bcf_reader::read(text.as_bytes(), &Options::default()).expect_err(text);
    let message = &refusal.error.0;
    assert!(message.starts_with(&format!("line {line}:")) && message.contains(cause), "{text}\n{message}");
    assert!(refusal.question.is_some(), "{text}\nis a dead end");
    refusal
}

/// Two steady states. In ML/min their rates are 0.6 and 1.2.
const TWO: [[f64; 3]; 2] = [[0.01, 0.5, 0.02], [0.02, 0.7, 0.03]];

#[track_caller]
fn assert_two(texts: &[&str]) {
    let wrong = |text: &&&str| {
        !bcf_reader::read(text.as_bytes(), &Options::default())
            .is_ok_and(|read| read.table.rows.iter().map(numbers).eq(TWO))
    };
    let wrong: Vec<_> = texts
        .iter()
        .filter(wrong)
        .map(|text| {
            (text, bcf_reader::read(text.as_bytes(), &Options::default()).map(|read| read.table.csv()))
        })
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn the_samples_give_the_gan_rows() {
    let gan = DataSet::gan();
    for (name, bytes) in folder("same").chain(folder("same-or-refused")) {
        let (found, expected) = (rows(&bytes), &gan.tables()[usize::from(name.starts_with("times"))].rows);
        assert_eq!(found.len(), expected.len(), "{name}");
        for (found, mut expected) in found.into_iter().zip(expected.iter().map(numbers)) {
            expected.extend(name.contains("miscut").then(|| 5.2e-10 / 0.52f64.to_radians().sin()));
            assert_eq!(found.len(), expected.len(), "{name}");
            assert!(
                found.iter().zip(&expected).all(|(a, b)| (a - b).abs() <= 1e-14 * b.abs()),
                "{name}: {found:?}"
            );
        }
    }
    let text = |name| String::from_utf8(file(name)).unwrap();
    assert_refused(&text("refused/error-belongs-to-G.csv"), 1, "“err” follows “G”");
    assert_refused(&text("refused/spreadsheet-error-starts-a-row.tsv"), 4, "“#ERROR!” is not a number");
}

#[test]
fn a_mark_before_the_headings_shifts_nothing() {
    let marks = [
        "#L ",
        "#L  ",
        "# # ",
        "## ",
        "#",
        "% ",
        "%% ",
        "// ",
        "! ",
        "# columns: ",
        "#Fields: ",
        "# Columns = ",
        "#\t",
    ];
    for mark in marks {
        assert_two(&[
            &format!("{mark}G f sigma\n0.01 0.5 0.02\n0.02 0.7 0.03\n"),
            &format!("{mark}G\tf\tsigma\n0.01\t0.5\t0.02\n0.02\t0.7\t0.03\n"),
        ]);
    }
    assert_two(&[
        "#L G  f  sigma  Seconds\n0.01 0.5 0.02 1\n0.02 0.7 0.03 1\n",
        "#L Scan no  G  f  sigma\n1 0.01 0.5 0.02\n2 0.02 0.7 0.03\n",
        "#,G,f,sigma\n1,0.01,0.5,0.02\n2,0.02,0.7,0.03\n",
        "#N G f sigma\n1 0.01 0.5 0.02\n2 0.02 0.7 0.03\n",
        "G f sigma note\n0.01 0.5 0.02\n0.02 0.7 0.03 a good run\n",
    ]);
    assert_refused("#C G f sigma T\n0.01 0.5 0.02 1\n", 2, "4 cells under 5 headings");
    assert_refused("Run no G f sigma T\n1 0.01 0.5 0.02 1\n", 2, "5 cells under 6 headings");
    assert_refused("G f sigma T\n0.01 0.5 0.02 800\n0.02 0.7 800\n", 3, "3 cells under 4 headings");
    assert_refused("#\tG\tf\tsigma\tcounts\n0.01\t0.5\t0.02\t1\n", 1, "one cell fewer");
}

#[test]
fn a_later_header_rules_the_rows_under_it() {
    assert_two(&[
        "G,f,sigma\n0.01,0.5,0.02\nsigma,f,G\n0.03,0.7,0.02\n",
        "G,f,sigma\n0.01,0.5,0.02\n# G,sigma,f\n0.02,0.03,0.7\n",
        "# G f sigma\n0.01 0.5 0.02\n# G sigma f\n0.02 0.03 0.7\n",
        "G (ML/s),f,sigma\n0.01,0.5,0.02\n\nG (ML/min),f,sigma\n1.2,0.7,0.03\n",
        "G,f,sigma\nML/min,,\n0.6,0.5,0.02\nG,f,sigma\n1.2,0.7,0.03\n",
        "G,f,sigma\nML/min,,\n0.6,0.5,0.02\nG,f,sigma\nML/s,,\n0.02,0.7,0.03\n",
        "G,f,sigma\n0.01,0.5,0.02\n# f against G for run 13\n0.02,0.7,0.03\nG,f,sigma\n",
        "#S 1 scan\n#P0 0.5 800\n#L G  f  sigma\n0.01 0.5 0.02\n#S 2 scan\n#P0 0.5 800\n#L G  f  sigma\n0.02 0.7 0.03\n",
    ]);
    assert_refused("#L G  f  sigma\n0.01 0.5 0.02\n#L H  K  L\n0.02 0.7 0.03\n", 3, "no column G or f");
    assert_refused("# G f sigma\n0.01 0.5 0.02\n# G counts monitor\n0.02 0.7 0.03\n", 3, "no column f");
    assert_refused(
        "G (ML/min),f,sigma\n0.6,0.5,0.02\nG,sigma,f\n1.2,0.03,0.7\n",
        3,
        "no unit under the other",
    );
    let both = "G,f,sigma\n0.01,0.5,0.02\n\nG_from,G_to,level,t,sigma\n0,0.01,0.5,300,30\n";
    assert_eq!(assert_refused(both, 4, "characteristic times starts here").question, Some(Question::Rest(4)));
    assert_eq!(rows_with(both, r#"{"skip": "4-"}"#), [TWO[0]]);
    assert_eq!(rows_with(both, r#"{"skip": [1, 2]}"#), [[0.0, 0.01, 0.5, 300.0, 30.0]]);
}

#[test]
fn a_unit_outside_the_header_is_taken_or_asked_about() {
    const TABLE: &str = "G,f,sigma\n0.6,0.5,0.02\n1.2,0.7,0.03\n";
    let plain = [
        "# G in ML/min",
        "# units: ML/min, 1, 1",
        "# Units: G [ML/min], f [-]",
        "Growth rates are given in ML per minute.",
        "All rates in monolayers/min",
        "#  - {name: G, unit: ML/min}",
        "ML/min,,",
        "# [ML/min],[],[]",
        "Note: G is in ML min^-1",
        "* G (ML/min)",
        "# G/(ML/min)",
    ];
    for remark in plain {
        let under = TABLE.replacen('\n', &format!("\n{remark}\n"), 1);
        assert_two(&[&format!("{remark}\n{TABLE}"), &format!("{TABLE}{remark}\n"), &under]);
    }
    let doubtful = [
        "# G converted from ML/min",
        "# the flux is in ML/min",
        "# calibrated at 0.3 um/h",
        "# G in furlongs/h",
        "# G x 1000",
        "# G multiplied by 60",
        "# G (1e-3 ML/s)",
        "Y_Unit_Label ML/min",
    ];
    for remark in &doubtful[..] {
        assert_refused(&format!("{remark}\n{TABLE}"), 1, "Name the unit");
        assert_refused(&format!("{TABLE}{remark}\n"), 4, "Name the unit");
        assert_eq!(
            rows_with(format!("{remark}\n{TABLE}"), r#"{"columns": ["G (ML/min)", "f", "sigma"]}"#),
            TWO
        );
    }
    assert_refused("G,f,sigma\n0.01,0.5,0.02\n# G in ML/min\n1.2,0.7,0.03\n", 3, "Name the unit");
    assert_refused("# G in ML/min\nG (ML/s),f,sigma\n0.6,0.5,0.02\n", 1, "would be read in ML/s");
    assert_two(&[
        "# 1 ML/s is 0.936 um/h\nG (ML/s),f,sigma\n0.01,0.5,0.02\n0.02,0.7,0.03\n",
        "# 2 min per point, slit width 0.1 mm, 5000 counts/s\nG,f,sigma\n0.01,0.5,0.02\n0.02,0.7,0.03\n",
        "# G in units of 10^-3 ML/s, f in %\nG,f,sigma\n10,50,2\n20,70,3\n",
        "# G (10⁻³ ML/s)\nG,f,sigma\n10,0.5,0.02\n20,0.7,0.03\n",
        "# started at G = 0.01 ML/s\nG,f,sigma\n0.01,0.5,0.02\n0.02,0.7,0.03\n",
        "G,unit,f,sigma\n0.6,ML/min,0.5,0.02\n0.02,ML/s,0.7,0.03\n",
        "G f sigma\n0.6 ML/min 0.5 0.02\n1.2 ML/min 0.7 0.03\n",
        "G_ML_min,f,sigma\n0.6,0.5,0.02\n1.2,0.7,0.03\n",
    ]);
    for remark in ["# all times in minutes", "# t [min]", "(min)"] {
        assert_eq!(
            rows(format!("G_from,G_to,level,t,sigma\n0,0.01,0.5,5,1\n{remark}\n")),
            [[0.0, 0.01, 0.5, 300.0, 60.0]]
        );
    }
    assert_eq!(rows("# w in nm\nG,f,sigma,w\n0,0.5,0.1,57.3\n")[0][3], 5.73e-8);
}

#[test]
fn a_line_with_the_shape_of_a_row_is_never_dropped() {
    assert_two(&[
        "Sample\tG\tf\tsigma\n#1\t0.01\t0.5\t0.02\n#2\t0.02\t0.7\t0.03\n",
        "id G f sigma\n#A1 0.01 0.5 0.02\n#A2 0.02 0.7 0.03\n",
        "G,f,sigma\n0.01,0.5,0.02\n# 800 C, 200 mbar, 3 sccm\n######\n0.02,0.7,0.03\n",
    ]);
    for error in ["#ERROR!", "#SPILL!", "#¡VALOR!", "#ЗНАЧ!", "#BEZUG!", "#N/A", "#NV", "########"] {
        assert_refused(&format!("G,f,sigma\n0.01,0.5,0.02\n{error},0.7,0.03\n"), 3, "is not a number");
        assert_refused(&format!("G;f;sigma\n{error};{error};{error}\n0.01;0.5;0.02\n"), 2, "is not a number");
    }
    assert_refused("0.01,0.5,0.02\nG,f,sigma\n0.02,0.7,0.03\n", 1, "above the header");
    assert_refused("run,G,f,sigma\n1,0.01,0.5,0.02\n#2,0.02,0.7,0.03\n", 3, "marked as a comment");
    for mark in ["#", "# ", "%", "//", "! "] {
        let text = format!("G f sigma\n0.01 0.5 0.02\n{mark}0.02 0.7 0.03\n");
        assert_eq!(assert_refused(&text, 3, "marked as a comment").question, Some(Question::Marked));
        let read = |marked| table(&text, &Options { marked: Some(marked), ..Options::default() });
        let counts = [Marked::Use, Marked::LeaveOut, Marked::Skip]
            .map(read)
            .map(|table| (table.rows.len(), table.left_out.len()));
        assert_eq!(counts, [(2, 0), (2, 1), (1, 0)]);
    }
}

#[test]
fn an_error_belongs_to_the_column_before_it() {
    assert_two(&[
        "G,err,f,err\n0.01,0.0002,0.5,0.02\n0.02,0.0002,0.7,0.03\n",
        "G,sigma,f,sigma\n0.01,0.0002,0.5,0.02\n0.02,0.0002,0.7,0.03\n",
        "G,sd,f\n0.01,0.0002,0.5 ± 0.02\n0.02,0.0002,0.7 ± 0.03\n",
        "G,f\n0.01 ± 0.001,0.5 ± 0.02\n0.02 ± 0.001,0.7 ± 0.03\n",
        "G,dG,f,df\n0.01,0.0002,0.5,0.02\n0.02,0.0002,0.7,0.03\n",
        "f,G,sigma\n0.5,0.01,0.02\n0.7,0.02,0.03\n",
        "err,f,G\n0.02,0.5,0.01\n0.03,0.7,0.02\n",
    ]);
    assert_refused("f,G,+/-\n0.5,0.01,0.0002\n", 1, "follows “G”");
    assert_refused("G,f,T,error\n0.01,0.5,800,0.5\n", 1, "follows “T”");
    assert_refused("G,sigma,f\n0.01,0.0002,0.5\n", 1, "may be the error of that");
    assert_refused("G,f (%),sigma\n0.01,0.5,0.02\n", 1, "as a fraction is");
    assert_refused("G,f (%),sigma\n0.01,50,0.02\n", 1, "as a fraction is");
}

#[test]
fn other_spellings_of_numbers_and_of_latex() {
    assert_two(&[
        "G;f\n1*^-2;0,50(2)\n2*^-2;0,70(0,03)\n",
        "G,f\n0.01,5.0(2)e-1\n0.02,(7.0 ± 0.3)×10^-1\n",
        "G f\n0.01 (50 +/- 2) %\n0.02 (7.0+/-0.3)e-01\n",
        "\\begin{table}[h]\n\\caption{Steady $f$ against $G$}\n\\begin{tabular}{@{}lS[table-format=1.3]c@{}} \\hline\n\\textbf{Run} & {$G$ (\\si{ML\\per\\minute})} & $f_{\\alpha}$ (\\%) \\\\ \\hline\nA & \\num{0.6} & $50\\,\\pm\\,2$ \\\\[2pt] % best\n\\cmidrule(lr){1-2}\n\\multicolumn{1}{c}{B} & $1.2$ & \\num{70(3)} \\\\\n\\end{tabular}\n\\end{table}\n",
        "$G$ ($10^{-3}$~ML\\,s$^{-1}$) & $f$ & $\\sigma$ \\\\\n10 & 0{,}5 & $2 \\times 10^{-2}$ \\\\ 20 & 0{,}7 & $3\\cdot10^{-2}$\n",
        "$G$ ($\\mu$m/h) & $f$ & $\\sigma_f$ \\\\\n0.00936 & 0.5 & 0.02 \\\\\n0.01872 & 0.7 & 0.03 \\\\\n",
    ]);
    assert_refused("$G$ & $f$ \\\\\n0.01 & $0.5^{+0.02}_{-0.01}$ \\\\\n", 2, "is not a number");
    assert_refused("$G$ & $f$ \\\\\n0.01 & 0.5(1) \\\\\n% 0.02 & 0.7(1) \\\\\n", 3, "marked as a comment");
}

#[test]
fn miscuts_and_thicknesses_use_the_cell_height_of_the_sample() {
    const ALN: &str = r#"{"scenario": {"c": 4.982e-10}}"#;
    let width = |height: f64, degrees: f64| height / degrees.to_radians().sin();
    let texts = [
        "Miscut (°),G (µm/h),f,sigma\n0.25,0.3,0.5,0.02\n0.5,0.3,0.7,0.03\n",
        "offcut/arcmin,G [nm/min],f,sigma\n15,5,0.5,0.02\n30,5,0.7,0.03\n",
        "θ,rate (nm h⁻¹),f,sigma\n0.25°,300,0.5,0.02\n0.5 deg,300,0.7,0.03\n",
        "G (um/h),f,sigma\n# wafer A, miscut 0.25°\n0.3,0.5,0.02\nWafer B: 0.5 deg miscut\n0.3,0.7,0.03\n",
        "Miscut (deg):,0.25\nG (um/h),f,sigma\n0.3,0.5,0.02\n\nMiscut (deg):,0.5\nG (um/h),f,sigma\n0.3,0.7,0.03\n",
    ];
    for text in texts {
        for (json, height) in [("null", 5.2e-10), (ALN, 4.982e-10)] {
            for (row, miscut) in rows_with(text, json).iter().zip([0.25, 0.5]) {
                assert!((row[0] / (0.3e-6 / 3600.0 / (0.5 * height)) - 1.0).abs() < 1e-12, "{text}");
                assert!((row[3] / width(height, miscut) - 1.0).abs() < 1e-12, "{text}");
            }
        }
        // A crystal that is chosen after the file was read gives the same numbers, to the last digit.
        assert_eq!(
            table(text, &Options::default()).on(options(ALN).cell).unwrap(),
            table(text, &options(ALN)),
            "{text}"
        );
    }
    assert_refused("miscut,G,f,sigma\n0.25,0,0.5,0.02\n,0,0.7,0.03\n", 3, "miscut: the cell is empty");
    assert_refused("miscut,w (nm),G,f,sigma\n0.52,28.6,0,0.5,0.02\n", 2, "an α and a β terrace together");
    assert_refused("angle,G,f,sigma\n0.25,0,0.5,0.02\n0.5,0,0.7,0.03\n", 1, "may be the miscut");
    assert_refused("Miscut to m (deg),G,f,sigma\n0.25,0,0.5,0.02\n", 1, "may be the miscut");
    assert_refused("G,f,sigma\n0,0.5,0.02\n# miscut 0.5°\n0,0.7,0.03\n", 3, "for some rows");
    assert_refused(
        "# A: miscut 0.25°\n# B: miscut 0.5°\nid,G,f,sigma\nA,0,0.5,0.02\n",
        2,
        "Make it a column",
    );
    assert_refused("G,f,sigma,w (m)\n0,0.5,0.1,57\n", 2, "cannot be 57 m wide");
}

#[test]
fn times_count_from_the_switch() {
    assert_eq!(rows(file("trace-clock.csv")), rows(file("trace-with-baseline.csv")));
    let times = |head: &str, cells: [&str; 3], json: &str| {
        let lines = cells.map(|cell| format!("0,0.01,{cell},0.5,0.02\n")).concat();
        rows_with(format!("{head},f,sigma\n{lines}"), json).iter().map(|row| row[2]).collect::<Vec<_>>()
    };
    let cases = [
        ("G_from,G_to,t0,t", ["23:59:30,23:58:30", "23:59:30,00:00:30", "23:59:30,0:09:30"], "null"),
        ("G_from,G_to,t0,t", ["00:00:30,23:59:30", ",00:01:30", ",00:10:30"], "null"),
        (
            "G_from,G_to,Switch time,Clock",
            ["11:59:30 PM,11:58:30 PM", "11:59:30 PM,12:00:30 AM", "11:59:30 PM,12:09:30 AM"],
            "null",
        ),
        (
            "G_from,G_to,t0,t",
            ["2024-02-29 23:59:00,2024-02-29 23:58:00", ",2024-03-01T00:00:00", ",2024-03-01 00:09:00"],
            "null",
        ),
        ("G_from,G_to,t0,t (min)", ["60,59", "60,61", "60,70"], "null"),
        ("G_from,G_to,t (hh:mm)", ["14:01", "14:03", "14:12"], r#"{"t0": "14:02"}"#),
        ("G_from,G_to,t (mm:ss)", ["1:00", "3:00", "12:00"], r#"{"t0": "2 min"}"#),
        ("# switch at 14:02:10\nG_from,G_to,t", ["14:01:10", "14:03:10", "14:12:10"], "null"),
        ("# t0 = 120 s\nG_from,G_to,t", ["60", "180", "720"], "null"),
    ];
    for (head, cells, json) in cases {
        assert_eq!(times(head, cells, json), [-60.0, 60.0, 600.0], "{head} {cells:?}");
    }
    assert_eq!(
        times("G_from,G_to,t0,t", ["20:00:00,23:00:00", ",10:00:00", ",21:00:00"], "null"),
        [3.0, 14.0, 25.0].map(|hours| 3600.0 * hours)
    );
    assert_eq!(times("G_from,G_to,t", ["0:00:00", "0:01:00", "0:10:00"], "null"), [0.0, 60.0, 600.0]);

    let late = "G_from,G_to,t,f,sigma\n0,1,3600,0.5,0.1\n0,1,3630,0.5,0.1\n0,1,3660,0.5,0.1\n";
    assert_eq!(assert_refused(late, 2, "starts late").question, Some(Question::Values(vec!["t0".into()])));
    assert_eq!(rows_with(late, r#"{"t0": "1 h"}"#)[1][2], 30.0);
    let as_it_is = table(late, &options(r#"{"t0": 0}"#));
    assert_eq!(table(as_it_is.csv(), &Options::default()), as_it_is);
    let two = late.replace("36", "") + &late[22..].replace("0,1,", "1,0,");
    assert_refused(&two, 5, "each of the 2 traces");
    assert_eq!(rows_with(&two, r#"{"t0": [0, 3600]}"#)[4][2], 30.0);
    assert_refused("G_from,G_to,t,f,sigma\n0,1,14:02:10,0.5,0.1\n", 2, "nothing says when");
    assert_refused("G_from,G_to,t0,t,f,sigma\n0,1,14:02,14:03,0.5,0.1\n", 2, "hh:mm or mm:ss");
    assert_refused("G_from,G_to,t0,t,f,sigma\n0,1,3600,30,0.5,0.1\n", 2, "before its switch");
}

#[test]
fn a_row_before_the_switch_is_the_steady_state_before_it() {
    let state = link::read("preset=SM1").0;
    let predicted = |text: &str| {
        DataSet::new(vec![table(text, &Options::default())])
            .unwrap()
            .plain()
            .unwrap()
            .predict(&state.model().unwrap())
            .unwrap()
    };
    let trace = predicted(
        "G_from,G_to,t,f,sigma\n0,0.0127,60,0.5,0.1\n0,0.0127,-60,0.5,0.1\n0,0.0127,-1e5,0.5,0.1\n",
    );
    let steady = predicted("G,f,sigma\n0,0.5,0.1\n")[0];
    assert!(trace[0] > steady + 0.03 && trace[1] == steady && trace[2] == steady, "{trace:?}");
}

#[test]
fn columns_can_be_set_by_hand() {
    const COLUMNS: &str = r#"{"columns": [null, "G (ML/min)", "f", "sigma"]}"#;
    for head in ["", "Run 12, 3 May 2024\n", "no,x,y,dy\n", "no,f,G,w\n"] {
        assert_eq!(rows_with(format!("{head}1,0.6,0.5,0.02\n2,1.2,0.7,0.03\n"), COLUMNS), TWO, "{head}");
    }
    assert_eq!(rows_with("Run no G f sigma\n1 0.6 0.5 0.02\n2 1.2 0.7 0.03\n", COLUMNS), TWO);
    assert_eq!(rows_with("1 0,6 0,5 0,02\n2 1,2 0,7 0,03\n", COLUMNS), TWO);
    // A heading that is not understood still gives its unit.
    assert_eq!(
        rows_with("set (ML/min);y;dy\n0,6;0,5;0,02\n1,2;0,7;0,03\n", r#"{"columns": ["G", "f", "sigma"]}"#),
        TWO
    );
    let bare = "t,f\n0,0.5\n30,0.6\n";
    assert_eq!(
        assert_refused(bare, 1, "no column").question,
        Some(Question::Values(vec!["G_from".into(), "G_to".into()]))
    );
    let given = r#"{"G_from": 0, "G_to": "0.6 ML/min", "sigma": 0.02, "w": "57.3 nm"}"#;
    assert_eq!(rows_with(bare, given)[1], [0.0, 0.01, 30.0, 0.6, 0.02, 5.73e-8]);
    let sheet = bcf_reader::open(b"x;y\n1;2\n3;4\n", &Options::default()).unwrap().remove(0);
    assert_eq!((sheet.columns[1].heading.as_str(), sheet.columns[1].cells.concat()), ("y", "24".into()));
}

#[test]
fn left_out_rows_and_conversions_survive_every_form() {
    let mut read = table(
        "miscut,G (um/h),f,sigma\n0.3,0.1,0.5,0.02\n0.3,0.2,0.9,0.02\n0.3,0.3,0.7,0.02\n",
        &Options::default(),
    );
    read.toggle(1);
    let mut state = State::default();
    state.data = DataSet::new(vec![read.clone()]).unwrap();
    assert_eq!(state.data.used(), [read.rows[0], read.rows[2]]);
    assert_eq!(link::read(&link::write(&state)).0, state);
    assert_eq!(DataSet::from_value(&state.data.to_value()).unwrap(), state.data);
    let mut unconverted = read.clone();
    unconverted.converted = None;
    assert_eq!(table(read.csv(), &Options::default()), unconverted);
    read.remove(0);
    assert_eq!(read.left_out, [0].into());
}

#[test]
fn workbooks_have_sheets_and_a_limit() {
    let book = file("same/steady-workbook.xlsx");
    assert_eq!(rows_with(&book, r#"{"sheet": "steady"}"#), rows_with(&book, r#"{"sheet": 2}"#));
    let error = |bytes: &[u8], json| bcf_reader::read(bytes, &options(json)).unwrap_err().error.0;
    assert!(error(&book, r#"{"sheet": "Notes"}"#).ends_with("(sheet “Notes”)"));
    assert!(error(&book, r#"{"sheet": "Run 2"}"#).contains("only “Notes”, “Steady”"));
    assert!(error(&book[..book.len() / 2], "null").contains("workbook that can be opened"));
    for name in ["formats.xlsx", "formats.ods"] {
        let book = std::fs::read(format!("../../tests/data/workbooks/{name}")).unwrap();
        let found = rows_with(&book, r#"{"sheet": "Trace"}"#);
        assert_eq!(
            found.iter().map(|row| [row[2], row[3], row[4]]).collect::<Vec<_>>(),
            [[-60.0, 0.46, 0.02], [60.0, 0.5, 0.02], [600.5, 0.7, 0.02]],
            "{name}"
        );
        assert!(found.iter().all(|row| (row[5] - 5.73e-8).abs() < 1e-10), "{name}");
        assert!(error(&book, r#"{"sheet": "Error"}"#).starts_with("line 4: G: “#DIV/0!”"), "{name}");
    }
    let far = std::fs::read("../../tests/data/workbooks/formats.xlsx").unwrap();
    assert!(error(&far, r#"{"sheet": "Far"}"#).starts_with("line 1048576: a sheet may have"));

    let mut bomb = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    bomb.start_file(
        "xl/sharedStrings.xml",
        zip::write::SimpleFileOptions::default().compression_level(Some(1)),
    )
    .unwrap();
    (0..101).for_each(|_| bomb.write_all(&[b' '; 1_000_000]).unwrap());
    assert!(error(&bomb.finish().unwrap().into_inner(), "null").contains("unpacks to more than 100 MB"));
}

#[test]
fn one_sigma_for_all_rows_is_in_points_beside_percentages() {
    let sigma = |text, sigma: &str| rows_with(text, &format!(r#"{{"sigma": "{sigma}"}}"#))[0][2];
    assert_eq!(["2%", "2", "0.02"].map(|given| sigma("G,f (%)\n0,50", given)), [0.02; 3]);
    assert_eq!(["2%", "0.02"].map(|given| sigma("G,f\n0,0.5", given)), [0.01, 0.02]);
}
