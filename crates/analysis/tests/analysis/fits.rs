//! Reports: what is admitted, how limits are worded, and how a saved one opens.

use bcf_analysis::{By, Job, Kept, Report, range_text};
use bcf_scenario::{Key, State, Value, link, presets};
use serde_json::json;

fn fit(options: serde_json::Value) -> bcf_scenario::Result<Report> {
    Job::from_request(&serde_json::from_value::<Value>(options).unwrap())?.run()
}

fn on_page(fragment: &str) -> (State, Job, Report) {
    let (state, errors) = link::read(fragment);
    assert_eq!(errors, []);
    let job = Job::new(&state, true).unwrap();
    let report = job.run().unwrap();
    (state, job, report)
}

fn reopen(file: serde_json::Value) -> bcf_scenario::Result<Kept> {
    Kept::open(serde_json::from_value(file).unwrap())
}

#[test]
fn the_page_requires_both_by_default_and_lists_the_closer_fits() {
    let (_, job, report) = on_page("starts=40&scale_errors=0");
    let listed: Vec<_> =
        report.minima.iter().map(|minimum| ((100.0 * minimum.chi2).round(), minimum.admitted)).collect();
    assert_eq!(
        (listed[0], &listed[listed.len() - 2..]),
        ((2174.0, true), &[(1879.0, false), (1913.0, false)][..])
    );
    let reasons: Vec<_> = report.minima.iter().filter_map(|minimum| minimum.reason.as_deref()).collect();
    assert!(
        reasons[0].contains("bunch")
            && reasons[0].contains("attach before")
            && !reasons[1].contains("assumes")
    );
    assert!(report.minima[0].checks.0.iter().all(|check| check.1.verdict == "holds"));
    assert_eq!(report.alarms(&job), [""; 0]);
    assert!((report.exact_chi2.unwrap() - report.chi2).abs() < 0.005);
    let [said, _, open] = report.answer(&job).map(|part| part.1);
    assert!(
        said.contains("they show neither") && said.contains("0.80") && !said.contains("easily"),
        "{said}"
    );
    assert!(
        open.contains("second width") && open.contains("18.79") && open.contains("predicts bunching"),
        "{open}"
    );
    // Any of many values would do, so none is shown.
    assert_eq!(report.estimate_text("D_over_kB_plus")[..3], ["not determined", "", "> 7.3 nm"]);
}

#[test]
fn the_api_requires_neither_unless_asked() {
    let chi2 = |extra: serde_json::Value| {
        let mut options = json!({ "starts": 40, "intervals": false });
        options.as_object_mut().unwrap().extend(extra.as_object().unwrap().clone());
        fit(options).map(|report| (100.0 * report.chi2).round())
    };
    assert_eq!(chi2(json!({})), Ok(1879.0));
    assert_eq!(
        chi2(json!({ "calmFor": null, "validOnly": false, "scenario": { "preset": "SD3" } })),
        Ok(1879.0)
    );
    assert_eq!(chi2(json!({ "calmFor": 1e4 })), Ok(2174.0));
    assert_eq!(chi2(json!({ "scenario": { "calm_for": 1e3 } })), Ok(2086.0));
    for (options, cause) in [
        (json!({ "calmFor": -1 }), "calmFor: must be"),
        (json!({ "calmFor": true }), "calmFor: expected a time"),
        (json!({ "validOnly": "yes" }), "validOnly:"),
        (json!({ "calmFor": 1e4, "model": "attachment" }), "calmFor: the attachment limit"),
        (json!({ "validOnly": true, "scenario": { "rho_eq": 5e18 } }), "adatoms are dilute"),
    ] {
        let error = chi2(options).unwrap_err();
        assert!(error.0.contains(cause), "{error}");
    }
}

#[test]
fn our_preset_is_the_calm_fit_and_is_admitted() {
    let state = State::new(presets::named("calm").unwrap());
    let problem =
        bcf_solver::fit::Problem::new(state.model().unwrap(), state.data.plain().unwrap().clone()).unwrap();
    assert!((problem.data().chi2(problem.model()).unwrap() - 21.74).abs() < 0.01);
    assert!(problem.with_valid_only().with_calm_for(1e4).unwrap().admits(&state.model().unwrap()));
}

#[test]
fn a_bound_is_worded_as_one_and_contradicts_a_standard_error() {
    let (.., report) =
        on_page("preset=M1&form=1&calm_for=0&scale_errors=0&starts=5&bounds=D_over_kB_zero::5e-9");
    let estimate = report.parameters.get("D_over_kB_zero").unwrap();
    assert_eq!((estimate.upper, estimate.ends.unwrap().map(|end| end.by)), (None, [By::Data, By::User]));
    let [_, _, interval, ends] = report.estimate_text("D_over_kB_zero");
    assert_eq!([interval, ends], ["4.79 to 5.00 nm", "data, your bound"]);

    let (.., report) = on_page("preset=M1&form=1&calm_for=0&scale_errors=0&starts=5&bounds=f0::0.445");
    assert!(report.parameters.get("f0").unwrap().stderr_contradicted);
    assert!(!report.parameters.get("D_rho_ell3").unwrap().stderr_contradicted);
    assert!(report.warnings.iter().any(|warning| warning.contains("contradicts the standard error of f⁰")));
}

#[test]
fn an_interval_has_the_digits_of_its_error() {
    assert_eq!(range_text(0.440_912, 0.441_237, ""), "0.44091 to 0.44124");
    assert_eq!(range_text(1.828e-23, 2.877e-23, "m³/s"), "1.83×10⁻²³ to 2.88×10⁻²³ m³/s");
    assert_eq!(range_text(1.23e-9, 4.56e-6, "m"), "1.2 nm to 4.6 µm");
}

#[test]
fn scaling_that_shrinks_errors_is_cautioned() {
    let rows = [(-0.0018, 0.147), (0.0, 0.44), (0.0109, 0.838), (0.0127, 0.848)]
        .map(|(g, f)| json!({ "G": g, "f": f, "sigma": 0.02 }));
    let options = |scale| {
        json!({ "scenario": { "preset": "M1" }, "form": 1, "starts": 1, "scaleErrors": scale, "data": { "kind": "steady", "rows": rows },
        "parameters": { "D_over_kB_plus": { "fixed": 1.82e-8 }, "D_over_kB_zero": { "fixed": 9e-9 } } })
    };
    let is_cautioned =
        |scale| fit(options(scale)).unwrap().warnings.iter().any(|warning| warning.contains("shrunk"));
    assert!(is_cautioned(true) && !is_cautioned(false));
}

#[test]
fn data_that_can_tell_the_exact_model_from_the_fitted_one_are_cautioned() {
    let exact = link::read("preset=SM1&model=exact&tau=3e-5").0;
    let steady = |rate| exact.model().unwrap().flow(bcf_solver::Growth::Rate(rate)).unwrap().steady_state();
    let is_cautioned = |sigma: f64| {
        let rows = [-0.002, 0.002, 0.01].map(|rate| json!({ "G": rate, "f": steady(rate), "sigma": sigma }));
        let scenario = json!({ "preset": "SM1", "tau": 3e-5 });
        let report = fit(
            json!({ "scenario": scenario, "starts": 1, "intervals": false, "data": { "kind": "steady", "rows": rows } }),
        );
        report.unwrap().warnings.iter().any(|warning| warning.contains("Fit the exact model"))
    };
    assert!(is_cautioned(1e-5) && !is_cautioned(0.01));
}

#[test]
fn a_saved_fit_opens_as_it_was_and_knows_when_the_form_has_moved() {
    let (mut state, job, report) = on_page(
        "form=1&starts=10&tau=inf&bounds=D_over_kA_zero:inf,f0:0.4:&data=steady:x,0:0.45:0.01,0.01:0.8:0.01",
    );
    let kept = Kept::new(job, report).unwrap();
    let file = serde_json::to_value(kept.saved()).unwrap();
    let opened = reopen(file.clone()).unwrap();
    assert_eq!(serde_json::to_value(opened.saved()).unwrap(), file);
    let stored = reopen(serde_json::to_value(kept.stored()).unwrap()).unwrap();
    assert!(stored.repeats(&kept) && stored.job.request() == kept.job.request());

    assert_eq!(opened.differences(&state).as_deref(), Some("the parameters"));
    state.adopt(kept.best()).unwrap();
    assert!(opened.is_on_show(&state) && opened.differences(&state).is_none());
    for (key, value, word) in [
        ("form", "2", "form"),
        ("w", "6e-8", "w"),
        ("calm_for", "1e3", "constraints"),
        ("bounds", "", "bounds"),
        ("tau", "1", "τ"),
    ] {
        let mut moved = state.clone();
        moved.set(key, &value.into()).unwrap();
        assert!(opened.differences(&moved).is_some_and(|text| text.contains(word)), "{key}");
    }
    for start in ["", "preset=D3&fit_model=mixed&calm_for=5&valid_only=0&D=1e-6&w=1e-7"] {
        let mut other = link::read(start).0;
        opened.restore(&mut other).unwrap();
        assert_eq!((opened.differences(&other), other.stored(Key::Lifetime)), (None, f64::INFINITY));
    }

    for (path, value, cause) in [
        ("/chi2", json!(7.0), "its parameters and data give"),
        ("/minima", json!([]), "not those of the model"),
        ("/minima/0/parameters", json!({ "f0": 0.5 }), "not those of the model"),
        ("/request/form", json!(9), "request: form"),
        ("/request", json!(null), "no request"),
    ] {
        let mut damaged = file.clone();
        *damaged.pointer_mut(path).unwrap() = value;
        assert!(reopen(damaged).is_err_and(|error| error.0.contains(cause)), "{path}");
    }
}

#[test]
fn a_report_of_the_first_release_opens_with_its_limits_named() {
    let kept =
        reopen(serde_json::from_str(include_str!("../../../../tests/data/report-v1.json")).unwrap()).unwrap();
    assert_eq!((kept.subject().as_str(), kept.job.requirements_text().as_str()), ("mixed, form 1", "none"));
    assert_eq!(kept.report.estimate_text("D_over_kB_zero")[3], "data, your bound");
    assert_eq!(kept.report.estimate_text("f0")[3], "data");
    assert!(kept.report.minima[0].bunching.held > 0.0 && kept.report.held != Value::Null);
}

#[test]
fn a_best_fit_that_did_not_converge_says_so_until_it_is_refined() {
    // Synthetic times alone leave a long, nearly level valley, which the search has not followed to its end.
    let times = [(228, 30), (970, 130), (3390, 370), (111, 9), (173, 25), (517, 50)];
    let row = |(index, (t, sigma)): (usize, (u32, u32))| {
        let ((from, to), level) = ([(-0.0018, 0.0), (0.0, 0.0127)][index / 3], [0.8, 0.5, 0.2][index % 3]);
        json!({ "G_from": from, "G_to": to, "level": level, "t": t, "sigma": sigma })
    };
    let data =
        json!([{ "kind": "times", "rows": times.into_iter().enumerate().map(row).collect::<Vec<_>>() }]);
    let says_so =
        |report: &Report| report.warnings.iter().any(|warning| warning.contains("did not converge"));

    let first = fit(json!({ "data": data, "starts": 20, "intervals": false })).unwrap();
    let saved = serde_json::to_value(&first).unwrap();
    assert_eq!((says_so(&first), &saved["minima"][0]["unconverged"]), (true, &json!("out-of-iterations")));
    let opened = reopen(saved).unwrap();
    assert!(opened.report.alarms(&opened.job)[0].contains("did not converge: χ² was still falling"));

    let refined =
        fit(json!({ "data": data, "starts": 1, "intervals": false, "scenario": first.scenario })).unwrap();
    assert!(refined.chi2 < first.chi2 - 0.01, "{} after {}", refined.chi2, first.chi2);
    assert_eq!((says_so(&refined), refined.minima[0].unconverged), (false, None));
}
