//! The refits of the published fits, against the independent reference values and against the paper as printed.

use bcf_scenario::published::{self, Freedom, Refit};
use bcf_scenario::train::Outlook;
use bcf_scenario::{Key, State, link, presets};
use bcf_solver::Theory;

fn refits() -> Vec<Refit> {
    published::fits().map(|preset| Refit::new(preset).unwrap()).collect()
}

fn refit(name: &str) -> Refit {
    Refit::new(presets::named(name).unwrap()).unwrap()
}

fn names(is_wanted: impl Fn(&Refit) -> bool) -> Vec<&'static str> {
    refits().iter().filter(|refit| is_wanted(refit)).map(|refit| refit.preset.name).collect()
}

fn reference() -> serde_json::Value {
    serde_json::from_slice(&std::fs::read("../../tests/data/values.json").unwrap()).unwrap()
}

#[test]
fn each_refit_starts_and_ends_at_the_reference_chi2() {
    let values = reference();
    assert_eq!(refits().len(), 15);
    for refit in refits() {
        let name = refit.preset.name;
        let start = values["published_fits"][name]["chi2"].as_f64().unwrap();
        assert!((refit.starting_chi2 / start - 1.0).abs() < 1e-8, "{name}");
        assert!(refit.is_converged && refit.chi2 < start, "{name}");
        // With their limits held, SM1 to SM3 are the mixed limit. The reference has no refit of SD1 to SD3.
        let expected = values["refitted_chi2"][name.replace("SM", "M")].as_f64();
        assert_eq!(expected.is_none(), name.starts_with("SD"));
        assert!(expected.is_none_or(|chi2| (refit.chi2 - chi2).abs() < 1e-5), "{name}: {}", refit.chi2);
    }
    assert!((refit("SD3").chi2 - 19.13).abs() < 0.005);
}

#[test]
fn the_refit_of_m1_has_the_reference_parameters() {
    let values = reference();
    for found in refit("M1").parameters.iter().filter(|found| found.freedom == Freedom::Free) {
        let expected =
            values["M1_uncertainties"]["parameters"][found.parameter.key()]["value"].as_f64().unwrap();
        assert!((found.value / expected - 1.0).abs() < 1e-4, "{found:?}");
    }
}

#[test]
fn no_varied_parameter_of_the_simplified_model_can_lower_chi2_further() {
    let state = State::default();
    for refit in refits().iter().filter(|refit| refit.preset.theory == Theory::Simplified) {
        for found in refit.parameters.iter().filter(|found| found.value != found.printed) {
            for factor in [0.999, 1.001] {
                let moved = refit.model.with(found.parameter, factor * found.value).unwrap();
                assert!(state.data.plain().unwrap().chi2(&moved).unwrap() > refit.chi2 - 1e-7, "{found:?}");
            }
        }
    }
}

#[test]
fn the_limits_and_the_form_are_held() {
    use Freedom::*;
    let freedoms = |name| refit(name).parameters.iter().map(|found| found.freedom).collect::<Vec<_>>();
    assert_eq!(freedoms("SM1"), [Small, Large, Large, Free, Large, Free, Free, Free, Fixed]);
    assert_eq!(freedoms("SD3"), [Large, Free, Large, Degenerate, Degenerate, Small, Free, Free, Free]);
    assert_eq!(freedoms("A2"), [Free, Free, Free, Fixed, Free]);
    for found in refits().iter().flat_map(|refit| &refit.parameters) {
        let is_held = matches!(found.freedom, Small | Large | Fixed);
        assert!(!is_held || found.value == found.printed, "{found:?}");
    }
}

/// The page and docs/validation.md say so.
#[test]
fn all_but_two_refits_stay_close_to_print() {
    let is_far = |refit: &Refit| {
        let (found, printed) = (refit.equilibrium, refit.preset.printed);
        (found.fraction - printed.fraction.unwrap()).abs() > 0.003
            || (found.growth_rate - printed.growth_rate.unwrap()).abs() > 0.00015
            || (found.time / printed.time.unwrap() - 1.0).abs() > 0.015
    };
    let excess = |refit: &Refit| refit.chi2 - refit.preset.printed.chi2.unwrap();
    assert_eq!(names(is_far), ["SD2", "D1"]);
    assert_eq!(names(|refit| excess(refit) < -0.5), ["SD2", "D1"]);
    assert_eq!(names(|refit| (0.5..3.6).contains(&excess(refit))), ["SD1", "D2", "A1", "A2", "A3"]);
    assert_eq!(names(|refit| excess(refit).abs() < 0.5).len(), 8);
    for (name, values) in presets::TABLE_TWO {
        for (found, printed) in refit(name).predictions.into_iter().zip(values) {
            let tolerance = if printed < 1.0 { 0.003 } else { 0.015 * printed };
            assert!((found - printed).abs() < tolerance, "{name}: {found} against {printed}");
        }
    }
}

#[test]
fn the_verdicts_are_those_of_the_printed_fits() {
    assert_eq!(names(|refit| refit.bunching.is_doubtful()), ["SD3", "SM1", "SM2", "SM3", "M1", "M2", "M3"]);
    let undetermined = names(|refit| refit.bunching.verdict == Outlook::Undetermined);
    assert_eq!(undetermined, ["D1", "D2", "D3", "A1", "A2", "A3"]);
    assert_eq!(names(|refit| refit.worst_check.is_some()), ["D1", "D2", "D3"]);
}

#[test]
fn a_refit_keeps_its_chi2_in_any_form_and_in_a_link() {
    for refit in refits() {
        let mut state = link::read("preset=6H-whole&view=fit&model=simplified").0;
        assert!(!refit.is_in(&state));
        refit.apply(&mut state).unwrap();
        let mut state = link::read(&link::write(&state)).0;
        let chi2 = state.data.plain().unwrap().chi2(&state.model().unwrap()).unwrap();
        assert!((chi2 - refit.chi2).abs() < 1e-6 && refit.is_in(&state), "{}: {chi2}", refit.preset.name);
        state.set_number(Key::Balance, Some(0.3)).unwrap();
        assert!(!refit.is_in(&state));
    }
}

#[test]
fn the_printed_scaled_offsets_follow_from_the_printed_parameters() {
    let (values, csv) = (reference(), published::csv(&published::tables(&refits())));
    let rows: Vec<Vec<_>> =
        csv.lines().filter(|line| line.contains("(w/ℓ)")).map(|line| line.split(',').collect()).collect();
    assert_eq!(rows.len(), 15);
    for row in rows {
        let expected = values["published_fits"][row[1]]["scaled_M0"].as_f64().unwrap();
        assert!((row[5].parse::<f64>().unwrap() - expected).abs() < 0.006, "{row:?}");
    }
}

#[test]
fn the_tables_have_every_fit_twice_and_the_csv_has_every_digit() {
    let tables = published::tables(&refits());
    let shapes: Vec<_> = tables.iter().map(|table| (table.number, table.columns.len())).collect();
    assert_eq!(shapes, [("II", 4), ("III", 3), ("III", 3), ("V", 3), ("V", 3), ("V", 3), ("", 11)]);
    for table in &tables {
        let headings = |index: usize| table.columns[index].entries.iter().map(|entry| entry.heading());
        assert!((1..table.columns.len()).all(|index| headings(index).eq(headings(0))), "{}", table.title());
    }
    let csv = published::csv(&tables);
    let expected = [
        format!("III,SD3,χ²,,{},19.6,", refit("SD3").chi2),
        format!("II,SM1,\"t50, G = 0 → 0.0127\",s,{},273,", refit("SM1").predictions[8]),
        "III,SM1,D/κ+A,m,1e-15,,printed as (small) and held at that limit".into(),
        "V,A1,Bunching time,s,,,undetermined".into(),
    ];
    for line in expected {
        assert!(csv.lines().any(|found| found == line), "{line}");
    }
}
