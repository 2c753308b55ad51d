//! Headers of two rows, transposed tables, and the headings of errors.

use bcf_scenario::import::Question;

use crate::support::{assert_noted, refusal, rows_in_use};

const TWO: [[f64; 3]; 2] = [[0.01, 0.5, 0.02], [0.02, 0.7, 0.03]];
const TIMES: [[f64; 5]; 2] = [[0.01, 0.02, 0.8, 300.0, 30.0], [0.02, 0.01, 0.5, 600.0, 60.0]];

#[test]
fn a_heading_reaches_over_its_sub_headings() {
    for header in [
        "G (ML/s),Terrace fraction,\n,mean,SD",
        "G\tf\tf\n\tvalue\terror",
        "Growth rate,f,\nML/s,value,±",
        "Run 7\nG,f,\n,value,error\nML/s,-,-",
        "Conditions,Result,\nG,f,sigma",
        "G,f,\n,,± error",
        "G,f,f\n,,error",
    ] {
        let rows =
            "0.01,0.5,0.02\n0.02,0.7,0.03\n".replace(',', if header.contains('\t') { "\t" } else { "," });
        assert_eq!(rows_in_use(&format!("{header}\n{rows}")), TWO, "{header}");
    }
    assert_eq!(rows_in_use("G (ML/min),,f (%),\nvalue,sigma,value,sigma\n0.6,0.1,50,2\n1.2,0.1,70,3\n"), TWO);
}

#[test]
fn a_unit_reaches_over_its_columns() {
    for header in [
        "Growth rate (ML/min),,level,Time (min),\nfrom,to,,value,error",
        "Growth rate (ML/min),Growth rate (ML/min),level,t,t\ninitial,final,,min,± (min)",
        "Growth rate (ML/min),,,Time (min),\nfrom,to,level,t,sigma",
        ",Growth rate (ML/min),level,t (min),\nfrom,to,,value,error",
        "ML/min,,,min,\nG_from,G_to,level,t,sigma",
        "ML/min,ML/min,,min,min\nG_from,G_to,level,t,sigma",
        "G_from,G_to,level,t,sigma\nML/min,,,min,",
        "Growth rate,,level,t,\nfrom,to,,value,error\nML/min,ML/min,,min,min",
    ] {
        assert_eq!(
            rows_in_use(&format!("{header}\n0.6,1.2,0.8,5,0.5\n1.2,0.6,0.5,10,1\n")),
            TIMES,
            "{header}"
        );
    }
    refusal("G,f,\nfurlong/s,value,error\n0.01,0.5,0.02\n", "line 2", "furlong/s");
    refusal("G (ML/s),f,\nML/min,value,error\n0.01,0.5,0.02\n", "line 2", "ML/min");
}

#[test]
fn a_transposed_table_is_read_by_its_columns() {
    for text in [
        "G,0.01,0.02\nf,0.5,0.7\nsigma,0.02,0.03\n",
        "G 0.01 0.02\nf 0.5 0.7\nsigma 0.02 0.03\n",
        "Run 7\n\nSample;;A;B\nG;ML/min;0,6;1,2\nf;%;50;70\n± error;%;2;3\n",
        "G,0.6,1.2\nf,0.5,0.7\nsigma,0.02,0.03\nG in ML/min\n",
        "G,,0.01,0.02\nf,value,0.5,0.7\n,error,0.02,0.03\n",
        "Run,1,2,Mean\nG,0.01,0.02,0.015\nf,0.5,0.7,0.6\nsigma,0.02,0.03,0.025\n",
    ] {
        assert_eq!(rows_in_use(text), TWO, "{text}");
    }
    let times = "G_from,0.01,0.02\nG_to,0.02,0.01\nlevel,0.8,0.5\nt (min),5,10\nsigma,0.5,1\n";
    assert_eq!(rows_in_use(times), TIMES);
    let one_width = rows_in_use("G,0,0,0\nf,0.4,0.5,0.6\nsigma,0.1,0.1,0.1\nw (nm),,50,\n");
    assert_eq!(one_width.iter().map(Vec::len).collect::<Vec<_>>(), [3, 4, 3]);
    let trace = "w,50 nm\nG_from,0,0\nG_to,1,1\nt,0,60\nf,0.4,0.5\nsigma,0.1,0.1\n";
    assert_eq!(rows_in_use(trace)[1], [0.0, 1.0, 60.0, 0.5, 0.1, 5e-8]);
}

#[test]
fn messages_on_a_transposed_table_name_the_place_in_the_file() {
    refusal("Run 7\nG,0.01,0.02\nf,0.5,oops\nsigma,0.02,0.03\n", "line 3, column 3: f", "oops");
    assert_noted(
        "Run,1,2,Mean\nG,0.01,0.02,0.015\nf,0.5,0.7,0.6\nsigma,0.02,0.03,0.025\n",
        "rows: column 4.",
    );
    let asked = refusal("G,0.01,0.02\nf,0.5,0.7\n", "line 1", "no uncertainty").question;
    assert_eq!(asked, Some(Question::values(&["sigma"])));
}

#[test]
fn an_error_may_be_headed_by_its_sign() {
    for heading in ["± error", "±", "+/- err", "+- SD", "±σ", "± 1σ"] {
        assert_eq!(rows_in_use(&format!("G,f,{heading}\n0.01,0.5,0.02\n0.02,0.7,0.03\n")), TWO, "{heading}");
    }
    let times = "G_from,G_to,level,t (min),± (s)\n0.01,0.02,0.8,5,30\n0.02,0.01,0.5,10,60\n";
    assert_eq!(rows_in_use(times), TIMES);
}
