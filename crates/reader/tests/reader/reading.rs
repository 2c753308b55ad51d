//! The data reader and the number reader.

use bcf_scenario::import::{Options, Question};
use bcf_scenario::number;
use bcf_scenario::table::{DataSet, Kind, MOST_ROWS, numbers};

fn file(name: &str) -> Vec<u8> {
    std::fs::read(format!("../../tests/data/{name}")).unwrap()
}

#[track_caller]
fn rows(text: impl AsRef<[u8]>) -> Vec<Vec<f64>> {
    bcf_reader::read(text.as_ref(), &Options::default()).unwrap().table.rows.iter().map(numbers).collect()
}

#[track_caller]
fn refusal(text: impl AsRef<[u8]>) -> String {
    bcf_reader::read(text.as_ref(), &Options::default()).unwrap_err().error.0
}

#[test]
fn numbers_as_people_type_them() {
    for text in [
        "1.43e17",
        "1,43E+17",
        "1.43×10^17",
        "1.43 x 10^17",
        "1.43·10¹⁷",
        "1.43*10**17",
        " +143e15 ",
        "1.43D17",
        "1.43*^17",
        "1.43`15.9*^17",
    ] {
        assert_eq!(number::parse(text), Ok(1.43e17), "{text}");
    }
    for (text, value) in [
        ("−0.0018", -0.0018),
        ("0,125", 0.125),
        ("10^-3", 1e-3),
        ("1 290", 1290.0),
        ("1,290.5", 1290.5),
        ("∞", f64::INFINITY),
    ] {
        assert_eq!(number::parse(text), Ok(value), "{text}");
    }
    for text in ["", "NaN", "1,290", "1 2", "1e", "1.2.3", "0x10", "1e999", "1e-999", "5 nm", "--1"] {
        assert!(number::parse(text).is_err(), "{text}");
    }
    assert_eq!(
        [5.73e-8, -0.0018, 99_999.0, 4138.9].map(|value| number::pretty(value, 3)),
        ["5.73×10⁻⁸", "−0.00180", "1.00×10⁵", "4140"]
    );
}

#[test]
fn files_as_people_save_them_equal_the_plain_ones() {
    assert_eq!(
        [rows(file("gan/steady.csv")), rows(file("gan/times.csv"))].concat(),
        DataSet::gan().used().iter().map(numbers).collect::<Vec<_>>()
    );
    for entry in std::fs::read_dir("../../tests/data/as-saved").unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        let mut expected =
            rows(file(if name.starts_with("times") { "gan/times.csv" } else { "gan/steady.csv" }));
        expected.iter_mut().for_each(|row| row.extend(name.contains("width").then_some(5.73e-8)));
        assert_eq!(rows(file(&format!("as-saved/{name}"))), expected, "{name}");
    }
}

#[test]
fn other_spellings_of_one_steady_state() {
    let texts = [
        "sep=;\rG;F;SIGMA\r0,012;0,5;0,02\r",
        "\"G\",\"f\",\"sigma\"\n\"0,012\",\"0,5\",\"0,02\"\n",
        "G (10^-3 ML/s),f (%),error\n12,50,2\n",
        "G [ML/min]|f_α|Δf\n0.72|0.5|0.02\n",
        "| G | f | σ |\n|---|---|---|\n| 0.012 | 0.5 | 0.02 |\n",
        "Growth rate  Terrace fraction  Std dev\nML/s  -  -\n0.012  0.5  0.02\n",
        "G,f,sigma\n-,-,-\n0.012,0.5,0.02 # best run\n\nSource: lab book\n",
        "# f against G for run 12\n# G, f, sigma\n0.012 0.5 0.02\n",
        "G f\n0.012 0.5 +/- 0.02\n",
        "G,f\n0.012,0.50(2)\n",
        ",T (K),F,G,f,f_err,note\n0,1073,1.4e17,0.012,50%,2%,\"two\nlines\"\n",
        "G（ML/s）,f,sigma\n０.０１２,0.5,0.02\n",
    ];
    for text in texts {
        assert_eq!(rows(text), [[0.012, 0.5, 0.02]], "{text}");
    }
    assert_eq!(rows(b"G;f\n0,012;0,5 \xB1 0,02\n"), [[0.012, 0.5, 0.02]]);
    assert_eq!(
        rows("G,f,sigma\n0.012,0.5,0.02".encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>()),
        [[0.012, 0.5, 0.02]]
    );
}

#[test]
fn units_of_times_and_traces() {
    let texts = [
        "from,to,level (%),t (min),sigma\n0,0.01,80,20,2\n",
        "G_from,G_to,level,time/min,sigma (%)\n0,0.01,80,20,10\n",
        "G_from,G_to,level,t\n0,0.01,0.8,20 ± 2 min\n",
        "G_from\tG_to\tlevel\tt\tdt\n0\t0.01\t0.8\t1,200\t120\n",
        "G_from;G_to;level;t;sigma\n;;;min;s\n0;0,01;0,8;20;120\n",
    ];
    for text in texts {
        assert_eq!(rows(text), [[0.0, 0.01, 0.8, 1200.0, 120.0]], "{text}");
    }
    assert_eq!(
        rows("G_from,G_to,t_min,f(t),σ(f),w/Å\n0,0.01,2,0.5,0.02,573\n"),
        [[0.0, 0.01, 120.0, 0.5, 0.02, 5.73e-8]]
    );
}

#[test]
fn refusals_name_the_line_and_the_cause() {
    let cases: [(Vec<u8>, &str, &str); 16] = [
        (file("refused/decimal-comma-and-comma-separator.csv"), "line 2", "decimal commas"),
        (file("refused/fraction-above-one.csv"), "line 3", "from 0 to 1"),
        (file("refused/text-in-a-number.csv"), "line 5", "“0.8b8” is not a number"),
        (file("refused/zero-sigma.csv"), "line 4", "sigma must be positive"),
        ("G,f,sigma\r\n\r\n\r\n0,,0.1\r\n".into(), "line 4", "empty"),
        ("G,f,sigma\n#N/A,0.5,0.1\n".into(), "line 2", "not a number"),
        ("G,f,sigma,w\n0,0.5,0.1,57.3\n".into(), "line 2", "name its unit"),
        ("G (sccm),f,sigma\n1,0.5,0.1\n".into(), "line 1", "not a unit of G"),
        ("G,f,fraction,sigma\n1,0.5,0.5,0.1\n".into(), "line 1", "look like f"),
        ("G,f,sigma (%)\n1,0.5,2\n".into(), "line 2", "relative or in points"),
        ("G;f;sigma\n0;0,5;0,1\n1;0.6;0.1\n".into(), "line 3", "decimal mark"),
        ("G_from;G_to;level;t;sigma\n0;1;80;1,290;130\n".into(), "line 2", "thousands"),
        ("G,f,sigma,note\n0,0.5,0.1,\"open\n1,0.6,0.1,x\n".into(), "line 2", "quotation mark"),
        ("0,0.5,0.1\n".into(), "line 1", "not a header"),
        ("t,f,sigma\n0,0.5,0.1\n".into(), "line 1", "no column G_from or G_to"),
        (b"PK\x03\x04".into(), "line 1", "workbook"),
    ];
    for (text, line, cause) in cases {
        let message = refusal(text);
        assert!(message.starts_with(&format!("{line}:")) && message.contains(cause), "{message}");
    }
}

#[test]
fn a_table_without_sigma_asks_for_one() {
    let text = b"G_from,G_to,level,t\n0,0.01,0.5,300\n";
    let question = bcf_reader::read(text, &Options::default()).unwrap_err().question;
    assert_eq!(question, Some(Question::Values(vec!["sigma".into()])));
    let given =
        |sigma: &str| Options { all: [("sigma", sigma.into())].into_iter().collect(), ..Options::default() };
    assert_eq!(
        ["10%", "5", "2 min"].map(|sigma| bcf_reader::read(text, &given(sigma)).unwrap().table.rows[0].sigma),
        [30.0, 5.0, 120.0]
    );
}

#[test]
fn the_row_limit_is_exact() {
    let text = format!("G,f,sigma\n{}", "0,0.5,0.1\n".repeat(MOST_ROWS));
    assert_eq!(rows(&text).len(), MOST_ROWS);
    assert!(
        refusal(text + "0,0.5,0.1\n")
            .starts_with(&format!("line {}: the table has more than", MOST_ROWS + 2))
    );
}

#[test]
fn files_that_would_take_minutes_are_refused() {
    assert!(
        refusal(format!("G,f,sigma\n0,{},1", "a".repeat(100_000))).starts_with("line 2: it is longer than")
    );
    assert!(refusal(format!("G,f,sigma\n{}", "x\n".repeat(300_000))).contains("more than"));
    assert!(refusal(format!("G,f{},sigma\n0,0.5,0.1", "(t)".repeat(30))).contains("no column f"));
}

#[test]
fn templates_read_back() {
    for kind in Kind::ALL {
        assert_eq!(
            bcf_reader::read(kind.template().csv().as_bytes(), &Options::default()).unwrap().table.rows,
            kind.template().rows
        );
    }
}
