//! When the page asks whether rows are of different conditions.

use bcf_scenario::table::{DataSet, Kind};
use bcf_scenario::{Choice, State, link};
use bcf_solver::Theory;

const BOTH: &str = "data=steady:x,0:0.5:0.1!condition.a!T.1000,0:0.5:0.1!condition.b!T.1100";

fn state(fragment: &str) -> State {
    let (state, errors) = link::read(fragment);
    assert_eq!(errors, []);
    state
}

fn is_open(fragment: &str) -> bool {
    state(fragment).has_open_question(Theory::Simplified)
}

#[test]
fn labels_and_temperatures_each_need_an_answer() {
    for (settings, expected) in [
        ("", true),
        ("differ=D_rho", true),
        ("activated=D_rho", true),
        ("differ=R0&activated=D_rho", true),
        ("differ=D_rho&activated=D_rho", false),
        ("differ=D_rho&pooled=1", false),
        ("pooled=1", false),
    ] {
        assert_eq!(is_open(&format!("{settings}&{BOTH}")), expected, "{settings}");
    }
    let mut half = state(&format!("differ=D_rho&{BOTH}"));
    half.pool_the_rest(Theory::Simplified).unwrap();
    assert!(half.is_on(Choice::Pooled));
}

#[test]
fn nothing_is_asked_unless_the_rows_in_use_vary() {
    assert!(!is_open("data=steady:x,0:0.5:0.1!condition.a!T.1000,0.1:0.6:0.1!condition.a!T.1000"));
    assert!(!is_open("data=steady:x,0:0.5:0.1!condition.a!T.1000,x0.1:0.6:0.1!condition.b!T.1100"));
}

#[test]
fn the_papers_conditions_ask_nothing_after_an_edit_or_beside_a_plain_table() {
    let mut tables = DataSet::gan().tables().to_vec();
    tables[0].rows[0].value += 0.01;
    tables.push(Kind::Traces.template());
    let mut state = State::default();
    state.data = DataSet::new(tables.clone()).unwrap();
    assert!(!state.has_open_question(Theory::Simplified));
    let mut own = tables[0].details(0).clone();
    own.condition = "Ar".into();
    tables[0].set_details(0, own).unwrap();
    state.data = DataSet::new(tables).unwrap();
    assert!(state.has_open_question(Theory::Simplified));
}

#[test]
fn the_fluctuations_of_a_log_are_one_temperature() {
    let log =
        |[first, last]: [f64; 2]| format!("log:x,0:0:0.5:0.1!T.{first},5:0:0.5:0.1,9:0:0.5:0.1!T.{last}");
    assert!(!is_open(&format!("data={}", log([1372.15, 1375.15]))));
    assert!(is_open(&format!("data={}", log([1372.15, 1400.0]))));
    let two = state(&format!("data={};{}", log([1372.15, 1375.15]), log([1422.15, 1423.15]))).questions();
    let groups: Vec<_> = two[0].groups.iter().map(|group| (group.name.as_str(), group.rows)).collect();
    assert_eq!(groups, [("1099 to 1102 °C", 3), ("1149 to 1150 °C", 3)]);
    assert!(!two[0].can_differ);
}
