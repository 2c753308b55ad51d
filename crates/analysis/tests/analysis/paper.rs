//! What a fit gives for a paper: the table of its parameters, and the rows that it left out.

use bcf_analysis::{Job, Report};
use bcf_scenario::link;
use bcf_scenario::table::{DataSet, Table};

fn fitted(fragment: &str, change: impl FnOnce(&mut Vec<Table>)) -> (Job, Report) {
    let (mut state, errors) = link::read(fragment);
    assert_eq!(errors, []);
    let mut tables = state.data.tables().to_vec();
    change(&mut tables);
    state.data = DataSet::new(tables).unwrap();
    let job = Job::new(&state, true).unwrap();
    let report = job.run().unwrap();
    (job, report)
}

#[test]
fn a_limit_is_never_written_as_a_value() {
    let (job, report) = fitted("preset=SM1&form=1&starts=1&calm_for=0", |_| {});
    let csv = report.parameters_csv();
    let rows: Vec<Vec<&str>> = csv.lines().map(|line| line.split(',').collect()).collect();
    assert!(rows.len() == 10 && rows.iter().all(|row| row.len() == 10), "{csv}");
    let row = |key: &str| rows.iter().find(|row| row[0] == key).unwrap();
    let fast = report.parameters.get("D_over_kA_plus").unwrap();
    assert_eq!(row("D_over_kA_plus")[2..6], ["m", "upper limit", "", ""], "{csv}");
    assert_eq!(row("D_over_kA_plus")[6].parse().ok(), fast.upper);
    assert_eq!(row("D_rho_M0")[3..5], ["fixed", "0"]);
    let balance = report.parameters.get("f0").unwrap();
    assert_eq!(
        row("f0")[4..7].iter().map(|cell| cell.parse().ok()).collect::<Vec<_>>(),
        [Some(balance.value), balance.lower, balance.upper]
    );

    let latex = report.parameters_latex(&job);
    assert!(latex.lines().filter(|line| !line.starts_with('%')).all(str::is_ascii), "{latex}");
    assert!(latex.contains(r"$D/\kappa_{+}^{\mathrm{A}}$ & not determined & $<$"), "{latex}");
    assert_eq!(latex.matches(r"\\").count(), 10);
}

#[test]
fn an_outlier_is_named_and_once_left_out_is_listed_and_not_fitted() {
    const LINK: &str = "preset=M1&form=1&starts=1&intervals=0&calm_for=0";
    let spoil = |tables: &mut Vec<Table>| {
        let row = tables[0].rows[2];
        tables[0].rows.push(bcf_solver::fit::Measurement { value: 0.5, sigma: 0.03, ..row });
    };
    let (job, report) = fitted(LINK, spoil);
    assert!(
        report.text(&job).contains("of χ²: f at G = 0.0109 ML/s. If it is faulty"),
        "{}",
        report.text(&job)
    );
    let (job, without) = fitted(LINK, |tables| {
        spoil(tables);
        tables[0].toggle(4);
    });
    let (_, clean) = fitted(LINK, |_| {});
    assert_eq!((without.chi2, without.points), (clean.chi2, 10));
    assert!(without.text(&job).contains("row 5: f at G = 0.0109 ML/s, measured as 0.5 ± 0.03"));
    assert!(!without.text(&job).contains("If it is faulty"));
}
