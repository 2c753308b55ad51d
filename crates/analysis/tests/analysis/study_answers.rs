//! What the report of a study says, on synthetic data whose truth is known.

use bcf_analysis::{Job, Kept, Report};
use bcf_scenario::table::DataSet;
use bcf_scenario::{State, link};

use crate::studies::{fit, in_two_carriers};
use crate::synthetic::{ALN, ALN_CELL, ALN_WIDTHS, state};
use crate::wafers::{FIT_MIXED, MIXED, Planned, cut_into_traces, fifteen, log, steady, study};

/// The answer and the warnings, with ordinary spaces.
fn words(state: &State) -> String {
    let (job, report) = (Job::new(state, false).unwrap(), fit(state));
    let parts = report.answer(&job).map(|part| part.1);
    [&parts[..], &report.alarms(&job)].concat().join(" ").replace('\u{a0}', " ")
}

fn value(report: &Report, key: &str) -> f64 {
    report.estimate(key).unwrap().value
}

#[test]
fn the_repulsion_scales_with_an_exact_width_as_the_answer_says() {
    for (model, key, power, sentence) in [
        ("mixed", "D_rho_ell3", 5, "w⁵, so an error of 4 % in w would shift it by 22 %"),
        ("attachment", "K_rho_ell3", 4, "w⁴"),
    ] {
        let mut state = study(
            MIXED,
            &log(&[(0.0, 100), (0.012, 900), (0.0, 2000)]),
            0.006,
            1,
            &format!("{FIT_MIXED}&fit_model={model}&intervals=0"),
        );
        let before = fit(&state);
        assert!(words(&state).contains(sentence));
        let mut table = state.data.tables()[0].clone();
        table.rows.iter_mut().for_each(|row| row.width = row.width.map(|width| 1.04 * width));
        state.data = DataSet::new(vec![table]).unwrap();
        assert!((value(&fit(&state), key) / value(&before, key) / 1.04f64.powi(power) - 1.0).abs() < 1e-3);
    }
    assert!(!words(&study(MIXED, &fifteen(0.04, 0.0), 0.006, 1, FIT_MIXED)).contains("as exact"));
}

#[test]
fn a_shared_calibration_adds_its_error_to_the_repulsion_of_steady_states() {
    let relative = |settings: &str| {
        let report =
            fit(&study(MIXED, &fifteen(0.0, 0.0), 0.006, 1, &format!("{FIT_MIXED}&intervals=0{settings}")));
        (report.chi2, report.estimate("D_rho_ell3").unwrap().stderr.unwrap() / value(&report, "D_rho_ell3"))
    };
    let (exact, uncertain) = (relative(""), relative("&G_error=0.1"));
    assert!(
        (uncertain.0 - exact.0).abs() < 1e-4 && (uncertain.1 / exact.1.hypot(0.1) - 1.0).abs() < 1e-3,
        "{exact:?} {uncertain:?}"
    );
}

/// AlN wafers after growth at 0.1 to 0.6 µm/h and these anneals, measured as wider shares.
fn afm(anneals: &[f64]) -> Vec<Planned> {
    let mut plan = Vec::new();
    for width in ALN_WIDTHS {
        for growth in [0.03, 0.11, 0.33, 0.67] {
            plan.extend(anneals.iter().map(|&anneal| {
                let mut row = steady(growth, width);
                (row.details.is_wider, row.details.anneal) = (true, Some(anneal));
                row
            }));
        }
    }
    plan
}

#[test]
fn mirror_images_are_one_minimum_and_share_no_interval() {
    let settings = format!("{ALN_CELL}&fit_model=simplified&form=1&valid_only=0&starts=30");
    let state = study(ALN, &afm(&[0.0, 10.0, 1000.0]), 0.006, 1, &settings);
    let report = fit(&state);
    let [lower, upper] = report.parameters.get("f0").unwrap().ends.unwrap().map(|end| end.value);
    assert!(report.swappable && lower > 0.42 && upper < 0.46, "{lower} {upper}");
    let near = report.minima.iter().filter(|minimum| minimum.chi2 < report.chi2 + 4.0);
    assert!(near.map(|minimum| minimum.parameters.get("f0").unwrap()).all(|f0| *f0 < 0.5));
    let truth = self::state(ALN).model().unwrap();
    assert!(report.findings.as_ref().unwrap().iter().all(|finding| finding.holds(&truth)));
    let text = words(&state);
    assert!(
        text.contains("A and B may be swapped")
            && !text.contains("The A step")
            && !text.contains("The B step"),
        "{text}"
    );

    // The mirror image is as good, so a fit that starts there comes back.
    let mut mirrored = state.clone();
    let mirror = "model=simplified&D_over_kB_plus=2e-9&D_over_kB_minus=4e-7&D_over_kB_zero=4e-7&D_over_kA_plus=2e-8&D_over_kA_minus=4e-7\
        &D_over_kA_zero=1e-8&D_rho_ell3=1e-21&f0=0.56&D_rho_M0=0&starts=1&intervals=0";
    mirrored.try_apply(&link::split(mirror)).unwrap();
    let refined = Job::new(&mirrored, true).unwrap().run().unwrap();
    assert!((refined.chi2 - report.chi2).abs() < 0.5 && value(&refined, "f0") < 0.5);
}

#[test]
fn a_balance_that_may_lie_on_either_side_of_a_half_is_not_quoted() {
    // Fast growth and a long anneal: no wafer is near f = ½.
    let mut plan = afm(&[0.0, 1e4]);
    plan.retain(
        |row| matches!(row.observable, bcf_solver::fit::Observable::Steady { growth } if growth > 0.3),
    );
    let state = study(
        ALN,
        &plan,
        0.015,
        1,
        &format!("{ALN_CELL}&fit_model=simplified&form=1&valid_only=0&starts=40"),
    );
    assert_eq!(fit(&state).estimate_text("f0")[0], "not determined");
    assert!(words(&state).contains("do not tell f⁰ = 0.4"));
}

const SETTLING: [(f64, u32); 5] = [(0.0, 100), (0.012, 4000), (0.0, 12_000), (0.005, 6000), (0.0, 2000)];
const HURRIED: [(f64, u32); 5] = [(0.0, 100), (0.012, 400), (0.0, 800), (0.005, 600), (-0.0018, 1200)];

#[test]
fn traces_that_start_unsettled_are_named_and_give_no_finding() {
    let settings = "fit_model=simplified&form=1&valid_only=0&starts=10&intervals=0";
    for seed in 0..3 {
        let whole = study(MIXED, &log(&HURRIED), 0.01, seed, settings);
        assert!(!fit(&whole).is_poor());
        let cut = cut_into_traces(whole);
        let report = fit(&cut);
        assert!(
            report.is_poor()
                && report.unsettled.unwrap().joined_chi2.unwrap() < 100.0
                && report.findings == Some(Vec::new())
        );
        assert!(
            words(&cut)
                .contains("The cause of the poor fit is that traces start before the surface had settled")
        );
    }
}

#[test]
fn a_poor_fit_of_settled_traces_is_not_put_down_to_that() {
    for seed in 0..5 {
        // The σ are understated threefold in one, and the model is wrong in the other.
        let mut noisy =
            cut_into_traces(study(MIXED, &log(&SETTLING), 0.018, seed, &format!("{FIT_MIXED}&intervals=0")));
        let mut table = noisy.data.tables()[0].clone();
        table.rows.iter_mut().for_each(|row| row.sigma = 0.006);
        noisy.data = DataSet::new(vec![table]).unwrap();
        let wrong = cut_into_traces(study(
            MIXED,
            &log(&SETTLING),
            0.004,
            seed,
            &format!("{FIT_MIXED}&intervals=0&bounds=f0:0.5"),
        ));
        for report in [fit(&noisy), fit(&wrong)] {
            assert!(report.is_poor() && report.unsettled.is_none(), "{seed}: {:?}", report.unsettled);
        }
    }
}

#[test]
fn a_fit_that_would_relax_in_a_cool_down_says_so_until_one_is_given() {
    // The truth of these wafers relaxes within seconds, and that of the GaN-like ones at 50 nm takes half an hour.
    let fixed = "fit_model=simplified&form=1&valid_only=0&intervals=0&starts=3&bounds=D_over_kA_plus:2e-9,D_over_kA_minus:4e-7,\
        D_over_kA_zero:4e-7,D_over_kB_plus:2e-8,D_over_kB_minus:4e-7,D_over_kB_zero:1e-8";
    let mut plan = afm(&[0.0]);
    let says = |truth: &str, plan: &[Planned], settings: &str| {
        words(&study(truth, plan, 0.015, 1, settings)).contains("would relax from")
    };
    assert!(!says(ALN, &plan, &format!("{ALN_CELL}&{fixed}")));
    plan.iter_mut().for_each(|row| row.details.anneal = None);
    assert!(says(ALN, &plan, &format!("{ALN_CELL}&{fixed}")));
    let slow: Vec<_> = [-0.0015, 0.0, 0.001, 0.002, 0.003, 0.005].map(|growth| steady(growth, 5e-8)).into();
    assert!(!says(MIXED, &slow, FIT_MIXED));
}

#[test]
fn a_film_that_was_far_from_settled_is_named() {
    let mut plan = fifteen(0.0, 0.0);
    plan.iter_mut().for_each(|row| row.details.grown = Some(1e6));
    assert!(!words(&study(MIXED, &plan, 0.006, 1, FIT_MIXED)).contains("far from settled"));
    plan[4].details.grown = Some(60.0);
    let text = words(&study(MIXED, &plan, 0.006, 1, FIT_MIXED));
    assert!(
        text.contains("One film was far from settled")
            && text.contains("W5")
            && text.contains("grown for 60 s"),
        "{text}"
    );
}

#[test]
fn pooled_temperatures_are_never_called_assumed_and_a_needed_difference_stops_all_claims() {
    let mut plan = fifteen(0.0, 0.0);
    plan.iter_mut()
        .enumerate()
        .for_each(|(index, row)| row.details.temperature = Some([1053.15, 1133.15][index % 2]));
    let state = study(&format!("{MIXED}&activated=D_rho&terms=D_rho:2.4"), &plan, 0.006, 1, FIT_MIXED);
    let file = fit(&state).text(&Job::new(&state, false).unwrap()).replace('\u{a0}', " ");
    assert!(file.contains("T = 1053 K to 1133 K. One monolayer") && !file.contains("K, assumed"), "{file}");
    let text = words(&state);
    assert!(
        text.starts_with("Nothing yet")
            && text.contains("from 780 °C to 860 °C")
            && text.contains("need Dρeq to depend on the temperature"),
        "{text}"
    );
}

#[test]
fn a_saved_study_opens_whole_and_its_labels_stay_text() {
    let mut plan = in_two_carriers();
    plan.iter_mut()
        .filter(|row| row.details.condition == "H2")
        .for_each(|row| row.details.condition = "=1_{x} & 5%]".into());
    let state = study(MIXED, &plan, 0.006, 1, &format!("{FIT_MIXED}&differ=D_rho,f0&G_error=0.03"));
    let (job, report) = (Job::new(&state, false).unwrap(), fit(&state));
    // Through a `serde_json::Value`, which sorts the keys.
    let sorted = serde_json::to_value(&report).unwrap().to_string();
    let kept = Kept::open(serde_json::from_str(&sorted).unwrap()).unwrap();
    assert_eq!(kept.report.conditions.0[0].0, "N2");
    assert_eq!(value(&kept.report, "f0[=1_{x} & 5%]]"), value(&report, "f0[=1_{x} & 5%]]"));

    let mut form = State::default();
    kept.restore(&mut form).unwrap();
    let (linked, errors) = link::read(&link::write(&form));
    assert_eq!((kept.differences(&linked), errors), (None, Vec::new()));
    let chi2 = linked
        .study_data()
        .unwrap()
        .evaluate(&linked.candidate(linked.model().unwrap()).unwrap())
        .unwrap()
        .chi2;
    assert!((chi2 - report.chi2).abs() < 1e-6);
    form.variation.differ.pop();
    assert!(kept.differences(&form).unwrap().contains("what differs by condition"));

    assert!(report.parameters_latex(&job).contains(r"(=1\_\{x\} \& 5\%])"));
    assert!(!report.answer(&job)[0].1.contains("_{x}"));
}

#[test]
fn terms_that_cannot_be_fitted_are_refused_by_name() {
    let refusal = |plan: &[Planned], settings: &str| {
        Job::new(&study(MIXED, plan, 0.006, 1, &format!("{FIT_MIXED}&{settings}")), false).err().unwrap().0
    };
    let mut plan = in_two_carriers();
    assert!(refusal(&plan, "differ=D_rho,D_rho_ell3").contains("D_rho already scales D_rho_ell3"));
    assert!(refusal(&plan, "differ=D_rho_M0").contains("D_rho_M0 is fixed"));
    plan[3].details.condition.clear();
    assert_eq!(refusal(&plan, "differ=D_rho"), "differ: row 4 of “synthetic” has no condition");
    plan[0].details.temperature = Some(1200.0);
    assert!(
        refusal(&plan, "activated=D_rho").starts_with("activated: row 2 of “synthetic” has no temperature")
    );
}
