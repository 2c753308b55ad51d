//! The fields of a study in links, as objects, and as the solver gets them.

use bcf_scenario::table::{DataSet, Kind};
use bcf_scenario::{Key, State, link};
use bcf_solver::fit::Observable;

const STUDY: &str = "steady!varies.V~2FIII!constant.Notes@wt@5.2e-10:AFM,\
    0.1:0.8:0.015:5e-8!wafer.W_1!sigma_w.2e-9!sigma_G.0.01!condition.H2!T.1373.15!wider.1!grown.600!anneal.20,\
    x0.3:0.9:0.015:5e-8!wafer.W2,0.3:0.7:0.015;\
    log:Run,0:0:0.45:0.01,60:0.01:0.5:inf!condition.N2~2E";

fn state(fragment: &str) -> State {
    let (state, errors) = link::read(fragment);
    assert_eq!(errors, []);
    state
}

#[test]
fn every_field_survives_a_link_an_object_and_a_worker() {
    let fragment =
        format!("#v=1&w_error=0.04&differ=D_rho&activated=f0&terms=D_rho:N2.:2,f0:0.1&data={STUDY}");
    let state = state(&fragment);
    assert_eq!(link::write(&state), fragment);
    assert_eq!(link::read(&format!("{fragment}.")).0, state);
    assert_eq!(DataSet::from_value(&state.data.to_value().for_json()).unwrap(), state.data);
    let table = &state.data.tables()[0];
    assert_eq!(
        &serde_json::from_str::<bcf_scenario::table::Table>(&serde_json::to_string(table).unwrap()).unwrap(),
        table
    );

    assert_eq!(state.data.used().len(), 3);
    assert_eq!(state.data.used()[0].observable, Observable::Film { growth: 0.1, grown: 600.0, anneal: 20.0 });
    assert_eq!(state.data.conditions(), ["H2", "", "N2."]);
}

#[test]
fn the_gan_tables_have_their_conditions_however_they_were_saved() {
    let gan = DataSet::gan();
    assert_eq!(gan.conditions(), ["H2", "no H2"]);
    assert!(!gan.text().contains('!') && DataSet::parse(&gan.text()).unwrap().is_gan());
    let conditions: Vec<_> = gan
        .rows()
        .map(|row| {
            (row.circumstances.environment_before().condition, row.circumstances.environment.condition)
        })
        .collect();
    assert_eq!(conditions, [(0, 0), (1, 1), (0, 0), (1, 1), (0, 1), (0, 1), (0, 1), (1, 1), (1, 1), (1, 1)]);
}

#[test]
fn errors_and_growth_times_follow_a_change_of_the_cell_height() {
    let mut state = state(&format!("data={STUDY}"));
    state.set_number(Key::Height, Some(2.6e-10)).unwrap();
    let table = state.data.on(state.cell()).unwrap().tables()[0].clone();
    let details = table.details(0);
    assert!((details.width_error.unwrap() / table.rows[0].width.unwrap() - 0.04).abs() < 1e-12);
    assert_eq!((details.grown, details.rate_error, details.anneal), (Some(1200.0), Some(0.01), Some(20.0)));
}

#[test]
fn a_wafer_has_one_width() {
    let widths = |rows: &str| {
        let data = state(&format!("data=steady:x,{rows}")).study_data()?;
        Ok::<_, bcf_scenario::Error>(
            data.rows().iter().map(|row| (row.width.unwrap() * 1e10).round() / 10.0).collect::<Vec<_>>(),
        )
    };
    let row = |width: &str, details: &str| format!("0.1:0.8:0.01{width}!wafer.A{details}");
    let error = "!sigma_w.2e-9";
    assert_eq!(widths(&[row(":5e-8", error), row("", "")].join(",")), Ok(vec![50.0, 50.0]));
    assert_eq!(widths(&[row(":4.9e-8", error), row(":5.1e-8", error)].join(",")), Ok(vec![50.0, 50.0]));
    // Without errors there is nothing to fit, and each row keeps its own.
    assert_eq!(widths(&[row(":4e-8", ""), row(":5e-8", "")].join(",")), Ok(vec![40.0, 50.0]));
    let refusal = widths(&[row(":3e-8", error), row(":5e-8", error)].join(",")).unwrap_err().0;
    assert!(refusal.starts_with("the wafer “A” has widths from 30"), "{refusal}");
}

#[test]
fn a_row_that_is_left_out_of_a_log_still_changes_the_rate() {
    let predicted = |second: &str| {
        let state = state(&format!("data=log:x,0:0:0.5:0.01,{second},300:0.01:0.5:0.01"));
        state.study_data().unwrap().predict(&state.model().unwrap()).unwrap()
    };
    assert_eq!(predicted("x100:0.01:0.5:0.01"), predicted("100:0.01:0.5:inf"));
    assert!(predicted("x100:0.01:0.5:0.01")[1] > 0.5);
}

#[test]
fn fields_that_make_no_sense_are_refused_with_their_row() {
    let refusal = |kind: Kind, row: &str| link::read(&format!("data={}:x,{row}", kind.name())).1[0].0.clone();
    assert!(
        refusal(Kind::Steady, "0:0.3:0.01!wider.1")
            .contains("row 1: the share of the wider terrace is 0.5 or more")
    );
    assert!(refusal(Kind::Steady, "0:0.6:0.01!anneal.-1").contains("row 1: anneal: must be from 0"));
    assert!(refusal(Kind::Steady, "0:0.6:0.01:5e-8!sigma_w.2").contains("larger than its value"));
    assert!(refusal(Kind::Traces, "0:1:5:0.6:0.01!grown.3").contains("grown has no meaning"));
    assert!(refusal(Kind::Steady, "0:0.6:0.01!colour.red").contains("is not a field"));
}
