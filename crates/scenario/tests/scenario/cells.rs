//! The cells of the table editor.

use bcf_scenario::table::{CellFormat, DataSet, Field, Table};
use bcf_scenario::{Result, State, link};

fn state(data: &str) -> State {
    let (state, errors) = link::read(&format!("view=fit&data={data}"));
    assert_eq!(errors, []);
    state
}

fn texts(state: &State, row: usize) -> Vec<String> {
    let (table, format) = (&state.data.tables()[0], CellFormat::new(state, 0));
    let mut texts = table.cells(row, &state.units());
    texts.extend(table.fields().into_iter().map(|field| table.field_cell(row, field, &format)));
    texts
}

/// The first table, after these texts were typed into columns of a row.
fn typed(state: &State, row: usize, changes: &[(usize, &str)]) -> Result<Table> {
    let (mut table, mut texts) = (state.data.tables()[0].clone(), texts(state, row));
    for &(column, text) in changes {
        texts[column] = text.into();
    }
    table.edit_row(row, &texts, &table.fields(), &CellFormat::new(state, 0))?;
    Ok(table)
}

fn filled(state: &State, field: Field, text: &str) -> Result<Table> {
    let mut table = state.data.tables()[0].clone();
    table.fill_field(field, text, &CellFormat::new(state, 0))?;
    Ok(table)
}

#[track_caller]
fn assert_close(found: Option<f64>, expected: f64) {
    assert!(
        found.is_some_and(|found| (found / expected - 1.0).abs() < 1e-9),
        "{found:?} is not {expected:e}"
    );
}

#[test]
fn an_edit_keeps_every_digit_of_the_other_cells() {
    let state = state(
        "steady@w@5.2e-10:x,0.123456789012:0.8:0.015:5.123456789012e-8!wafer.W1!sigma_w.2.123456789012e-9\
         !sigma_G.0.00123456789012!T.1373.123456789!wider.1!grown.12.3456789012!anneal.20",
    );
    let (before, after) = (&state.data.tables()[0], typed(&state, 0, &[(1, "0.81")]).unwrap());
    assert_eq!(after.details(0), before.details(0));
    assert_eq!(after.rows[0].observable, before.rows[0].observable);
    assert_eq!((after.rows[0].value, after.rows[0].width), (0.81, before.rows[0].width));
}

#[test]
fn the_error_of_a_miscut_is_an_angle_that_outlasts_a_change_of_the_miscut() {
    let mut state = state("steady@w@5.2e-10:x,0.1:0.8:0.015:5e-8");
    let relative = |table: &Table| Some(table.details(0).width_error? / table.rows[0].width?);
    state.data = DataSet::new(vec![filled(&state, Field::WidthError, "0.02").unwrap()]).unwrap();
    assert_eq!(texts(&state, 0)[4], "0.02");
    for miscut in [0.5_f64, 12.0] {
        let table = typed(&state, 0, &[(3, &miscut.to_string())]).unwrap();
        assert_close(relative(&table), 0.02_f64.to_radians() / miscut.to_radians().tan());
    }
    assert_close(relative(&typed(&state, 0, &[(4, "4 %")]).unwrap()), 0.04);
    assert_close(relative(&typed(&state, 0, &[(4, "1 nm")]).unwrap()), 0.02);
    assert!(typed(&state, 0, &[(4, "4")]).is_err_and(|error| error.0.contains("larger than its value")));
}

#[test]
fn a_row_without_a_width_takes_a_relative_error_of_its_wafers() {
    let state = state("steady:x,0.1:0.8:0.015:1e-7!wafer.A,0.2:0.8:0.015!wafer.A,0.2:0.8:0.015");
    let table = filled(&state, Field::WidthError, "10%").unwrap();
    assert_close(table.details(1).width_error, 1e-8);
    assert_close(table.details(2).width_error, 5.73e-9);
}

#[test]
fn fields_take_units() {
    let state = state("steady:x,0.5:0.8:0.015,0:0.5:0.015");
    let first = |field, text| filled(&state, field, text).unwrap().details(0).clone();
    for text in ["1100", "1100 °C", "1373.15 K"] {
        assert_eq!(first(Field::Temperature, text).temperature, Some(1373.15), "{text}");
    }
    assert_eq!(first(Field::Anneal, "2 min").anneal, Some(120.0));
    assert_eq!(first(Field::RateError, "5 %").rate_error, Some(0.025));
    // 26 nm are 100 monolayers of GaN.
    let films = filled(&state, Field::Grown, "26 nm").unwrap();
    assert_eq!([0, 1].map(|row| films.details(row).grown), [Some(200.0), None]);
    for (field, text, cause) in [
        (Field::Temperature, "-300", "no crystal"),
        (Field::Anneal, "-1", "not negative"),
        (Field::Anneal, "5 nm", "unit"),
        (Field::Grown, "5 kg", "neither"),
        (Field::WidthError, "much", "such as"),
    ] {
        assert!(filled(&state, field, text).is_err_and(|error| error.0.contains(cause)), "{text}");
    }
}

#[test]
fn a_thickness_for_all_rows_follows_the_crystal_and_a_time_does_not() {
    for (kind, text, expected) in
        [("steady", "26 nm", 100.0), ("steady@G@5.2e-10", "26 nm", 200.0), ("steady@t@5.2e-10", "200", 200.0)]
    {
        let state = state(&format!("{kind}:x,0.5:0.8:0.015"));
        let mut taller = state.cell();
        taller.height *= 2.0;
        assert_close(
            filled(&state, Field::Grown, text).unwrap().on(taller).unwrap().details(0).grown,
            expected,
        );
    }
}

#[test]
fn an_empty_f_in_a_log_is_a_row_that_only_changes_the_rate() {
    let state = state("log:x,0:0:0.4:0.01,10:0.1:0.5:inf,20:0.1:0.45:0.02");
    assert_eq!(texts(&state, 1), ["10", "0.1", "", "", ""]);
    assert_eq!(state.data.tables()[0].extremes(&state.units())[1], ["20", "0.1", "0.45", "0.02", ""]);
    assert!(!typed(&state, 2, &[(2, "")]).unwrap().rows[2].is_measured());
    assert!(!typed(&state, 1, &[(1, "0.2")]).unwrap().rows[1].is_measured());
    assert_eq!(typed(&state, 1, &[(2, "0.6"), (3, "0.01")]).unwrap().rows[1].value, 0.6);
    for half in [(2, "0.6"), (3, "0.01")] {
        assert!(typed(&state, 1, &[half]).is_err_and(|error| error.0.contains("both f and sigma")));
    }
}

#[test]
fn a_table_of_the_paper_stays_without_its_conditions_in_a_link() {
    let mut state = State::default();
    state.data = DataSet::new(vec![filled(&state, Field::Condition, "").unwrap()]).unwrap();
    assert_eq!(link::read(&link::write(&state)).0.data, state.data);
    assert!(!state.data.tables()[0].has_details());
}
