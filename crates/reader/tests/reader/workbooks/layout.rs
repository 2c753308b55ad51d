//! Merged cells, rows that are set aside, and formulas that were never calculated.

use super::build::{Parts, Sheet, edited};
use super::{assert_column, assert_refused, read};

#[track_caller]
fn assert_left_out(files: [Parts; 2], expected: &[usize]) {
    for parts in files {
        let found: Vec<_> = read(&parts).unwrap().table.left_out.into_iter().collect();
        assert_eq!(found, expected, "{}", parts[0].0);
    }
}

#[test]
fn a_cell_merged_down_counts_for_each_row() {
    let sheet =
        Sheet::new("w (nm);G;f;sigma;exclude\n100;1;0.5;0.1;\n999;;0.6;0.1;\n37;2;0.5;0.1;yes\n;3;0.6;0.1;")
            .merged(&[[1, 0, 2, 0], [3, 0, 4, 0], [1, 1, 2, 1], [3, 4, 4, 4]]);
    assert_column(&sheet, 0, &[1.0, 1.0, 2.0, 3.0]);
    assert_column(&sheet, 3, &[1e-7, 1e-7, 3.7e-8, 3.7e-8]);
    assert_left_out(sheet.both(), &[2, 3]);
    let tall = Sheet::new("G;f;sigma;note\n1;0.5;0.1;one\n;;;two").merged(&[
        [1, 0, 2, 0],
        [1, 1, 2, 1],
        [1, 2, 2, 2],
    ]);
    assert_column(&tall, 0, &[1.0]);
}

#[test]
fn a_cell_merged_across_is_repeated_only_where_it_applies() {
    let units = Sheet::new("G_from;G_to;level;t;sigma\nML/min;;;min;\n6;12;0.5;5;1")
        .merged(&[[1, 0, 1, 1], [1, 3, 1, 4]]);
    assert_column(&units, 1, &[0.2]);
    assert_column(&Sheet::new("Growth rate;;\nG;f;sigma\n1;0.5;0.1").merged(&[[0, 0, 0, 2]]), 0, &[1.0]);
    assert_column(&Sheet::new("w = 50 nm;;\nG;f;sigma\n1;0.5;0.1").merged(&[[0, 0, 0, 2]]), 3, &[5e-8]);
    assert_column(&Sheet::new("G;;f;sigma\n1;;0.5;0.1").merged(&[[0, 0, 0, 1], [1, 0, 1, 1]]), 1, &[0.5]);
    assert_refused(&Sheet::new("G;f;sigma\n1;0.5;").merged(&[[1, 1, 1, 2]]), 2, "no uncertainty");
}

#[test]
fn merged_headings_and_transposed_tables_are_read() {
    let header = Sheet::new("Growth rate (ML/min);;level;t;sigma\nfrom;to;;;\n6;12;0.5;5;1").merged(&[
        [0, 0, 0, 1],
        [0, 2, 1, 2],
        [0, 3, 1, 3],
        [0, 4, 1, 4],
    ]);
    assert_column(&header, 1, &[0.2]);
    let transposed =
        Sheet::new("w (nm);100;;37\nG;1;2;3\nf;0.5;0.6;0.7\nsigma;0.1;0.1;0.1").merged(&[[0, 1, 0, 2]]);
    assert_column(&transposed, 3, &[1e-7, 1e-7, 3.7e-8]);
    let mut aside = Sheet::new("G;1;2;3;4\nf;0.5;!0.6;0.7;0.8\nsigma;0.1;0.1;0.1;0.1");
    aside.hidden_columns = vec![3];
    assert_left_out(aside.both(), &[1, 2]);
}

#[test]
fn hidden_and_struck_rows_arrive_unticked() {
    let mut sheet = Sheet::new(
        "G;f;sigma;old\n1;0.5;0.1;!7\n2;0.5;0.1;7\n!3;!0.5;!0.1\n4;!0.5;0.1\n5;~0.5;0.1\n6;0.5;0.1;!no",
    );
    sheet.hidden_rows = vec![2];
    assert_left_out(sheet.both(), &[1, 2, 3, 4]);
    let [xlsx, ods] = sheet.both();
    let row = r#"<table:table-row table:visibility="collapse">"#;
    let flat = edited(xlsx, r#"hidden="true""#, r#"ht="0""#);
    assert_left_out([flat, edited(ods.clone(), "collapse", "filter")], &[1, 2, 3, 4]);
    let group = r#"<table:table-row-group table:display="false"><table:table-row>"#;
    let grouped = edited(edited(ods, row, group), "</table:table>", "</table:table-row-group></table:table>");
    assert_eq!(read(&grouped).unwrap().table.left_out, [1, 2, 3, 4, 5].into());
}

#[test]
fn a_hidden_row_of_units_still_holds() {
    let mut sheet = Sheet::new("G;f;sigma\nML/min;;\n6;0.5;0.1");
    sheet.hidden_rows = vec![1];
    assert_column(&sheet, 0, &[0.1]);
}

#[test]
fn what_was_struck_and_replaced_does_not_count() {
    let replaced = Sheet::new("G;!f;f;sigma\n1;!0.4;0.5;0.1\n2;!0.4;0.6;0.1");
    assert_column(&replaced, 1, &[0.5, 0.6]);
    assert_left_out(replaced.both(), &[]);
    assert_column(&Sheet::new("w = 50 nm\n!w = 60 nm\nG;f;sigma\n1;0.5;0.1"), 3, &[5e-8]);
}

#[test]
fn formulas_that_were_never_calculated_are_refused_where_they_are_used() {
    const ADVICE: &str = "never calculated. Open the file in a spreadsheet program and save it";
    let from_script = |text| {
        let mut sheet = Sheet::new(text);
        sheet.is_from_script = true;
        sheet
    };
    assert_refused(&Sheet::new("G;f;sigma;w\n1;0.5;0.1;1e-7\n2;0.5;0.1;="), 3, ADVICE);
    assert_refused(&Sheet::new("miscut;=\nG;f;sigma\n1;0.5;0.1"), 1, ADVICE);
    assert_refused(&from_script("G;f;sigma\n=0;0.5;0.1\n=0;0.6;0.1"), 2, ADVICE);
    assert_column(&Sheet::new("G;f;sigma\n=0;0.5;0.1\n=0;0.6;0.1"), 0, &[0.0, 0.0]);
    assert_column(&from_script("G;f;sigma\n=0;0.5;0.1\n=2;0.6;0.1"), 0, &[0.0, 2.0]);
    assert_column(
        &from_script("=\nrun;G;f;sigma;check\nx;1;0.5;0.1;=\ny;2;0.5;0.1;=0\nMean;=;="),
        0,
        &[1.0, 2.0],
    );
}
