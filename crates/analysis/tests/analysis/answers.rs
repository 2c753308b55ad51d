//! What the answer, the tables and the methods paragraph say, and what they leave unsaid.

use bcf_analysis::{Job, Kept, Report, Summary};
use bcf_scenario::State;
use bcf_scenario::keys::plain;

use crate::synthetic::{ALN, ALN_CELL, measured, state, steady_only, with_rows};

fn fitted(state: &State) -> (Job, Report) {
    let job = Job::new(state, true).unwrap();
    let report = job.run().unwrap();
    (job, report)
}

fn answer(job: &Job, report: &Report) -> String {
    plain(&report.answer(job).map(|part| part.1).join(" ")).replace('\u{a0}', " ")
}

fn steady_only_fit(seed: u64) -> (Job, Report) {
    let rows = measured(&state(ALN).model().unwrap(), &steady_only(), 1.0, seed);
    fitted(&with_rows(&format!("{ALN_CELL}&starts=30"), &rows))
}

#[test]
fn the_page_scales_the_errors_of_a_poor_fit_and_of_no_other() {
    const LINK: &str = "preset=M1&form=1&starts=5&calm_for=0";
    let ((job, poor), (_, unscaled)) =
        (fitted(&state(LINK)), fitted(&state(&format!("{LINK}&scale_errors=0"))));
    assert!((poor.error_scale - (poor.chi2 / 6.0).sqrt()).abs() < 1e-12 && unscaled.error_scale == 1.0);
    let width = |report: &Report| {
        report.parameters.get("f0").map(|f0| f0.upper.unwrap() - f0.lower.unwrap()).unwrap()
    };
    assert!((width(&poor) / width(&unscaled) / poor.error_scale - 1.0).abs() < 0.05);
    assert!(answer(&job, &poor).contains("allow for the misfit. Errors are scaled by 2.04"));
    assert_eq!(Job::from_request(&poor.request).unwrap().run().unwrap().error_scale, poor.error_scale);

    // A saved fit knows whether the form would scale it alike.
    let (mut form, kept) = (state(LINK), Kept::new(job, poor).unwrap());
    kept.restore(&mut form).unwrap();
    assert_eq!((kept.differences(&form), form.text("scale_errors").as_str()), (None, "auto"));
    form.set("scale_errors", &"0".into()).unwrap();
    assert_eq!(kept.differences(&form).as_deref(), Some("the scaling of errors"));
    assert_eq!(steady_only_fit(1).1.error_scale, 1.0);
}

#[test]
fn steady_states_alone_give_no_number_without_an_interval() {
    for seed in 1..=3 {
        let (job, report) = steady_only_fit(seed);
        let text = answer(&job, &report);
        assert!(
            !text.contains("at rest")
                && !text.contains("evenly spaced")
                && !text.contains("steps do not bunch")
                && !text.contains("ℓ ="),
            "{text}"
        );
        let (csv, latex) = (report.parameters_csv(), report.parameters_latex(&job));
        // The interval of the repulsion is open on a side, or spans decades.
        let repulsion = report.parameters.get("D_rho_ell3").unwrap();
        assert!(repulsion.lower.zip(repulsion.upper).is_none_or(|(lower, upper)| upper > 10.0 * lower));
        for key in ["D_rho_ell3", "D_rho_M0"] {
            let row: Vec<_> = csv.lines().find(|line| line.starts_with(key)).unwrap().split(',').collect();
            assert_eq!(
                (report.estimate_text(key)[0].as_str(), row[4], row[7]),
                ("not determined", "", ""),
                "{csv}"
            );
        }
        assert!(latex.contains(r"\ell^{3}$ & not determined"), "{latex}");
    }
}

#[test]
fn a_caption_names_the_sample_and_what_was_borrowed() {
    let (job, report) = steady_only_fit(1);
    let latex = report.parameters_latex(&job);
    assert!(latex.contains(r"for AlN at $T$ $=$ $1073$ $\mathrm{K}$ (assumed)"), "{latex}");
    assert!(latex.contains(
        r"Borrowed from GaN at 1073~K (Ju et al., 2022), and not measured for this sample: $D$, $\rho"
    ));
    assert!(latex.lines().filter(|line| !line.starts_with('%')).all(str::is_ascii), "{latex}");
    assert!(!report.text(&job).contains("1070"));

    let (job, report) = fitted(&state("preset=M1&form=1&starts=1&calm_for=0&intervals=0"));
    let latex = report.parameters_latex(&job);
    assert!(
        latex.contains(r"$M_0 = 0$ to data for GaN at $T$ $=$ $1073$ $\mathrm{K}$:")
            && !latex.contains("Borrowed"),
        "{latex}"
    );
}

#[test]
fn the_methods_paragraph_has_what_a_referee_would_ask_for() {
    let (job, report) = fitted(&state("form=1&starts=10&seed=4&bounds=f0:0.3:0.6"));
    let methods = plain(&report.methods(&job));
    for part in [
        "simplified solution",
        concat!("Terrace Lab ", env!("CARGO_PKG_VERSION")),
        "4 steady-state terrace fractions and 6 relaxation times for GaN at T = 1073 K,",
        "from −0.0018 to 0.0127 ML/s",
        "We held w = 57.3 nm",
        "assumed D = 1.35×10⁻⁸ m²/s",
        "We imposed M₀ = 0 and 0.300 ≤ f⁰ ≤ 0.600",
        "step bunching is at least 10000 s",
        "10 starting points (seed 4)",
        "To allow for the misfit",
        "profile-likelihood intervals",
        "arXiv:2010.09575v2",
    ] {
        assert!(methods.contains(part), "{part} is not in {methods}");
    }
    assert!(report.text(&job).contains(&methods) && !methods.contains("posterior"));
}

#[test]
fn where_no_fit_is_allowed_the_closest_is_marked_with_what_it_breaks() {
    let asked = state("preset=M1&form=1&starts=10");
    let job = Job::new(&asked, true).unwrap();
    let found = job.search(0..job.starts());
    let Summary::NoneAllowed(none) = job.summarise(&found).unwrap() else {
        panic!("the mixed limit bunches")
    };
    assert_eq!((none.broken.valid_only, none.broken.calm_for), (false, Some(1e4)));
    assert!(!none.cause.contains("calmFor") && !none.cause.contains("validOnly"), "{}", none.cause);

    let lifted = Job::new(&none.broken.lifted_from(&asked).unwrap(), true).unwrap();
    let Summary::Fitted(mut report) = lifted.summarise(&found).unwrap() else {
        panic!("the closest fit is allowed")
    };
    report.mark_broken(&lifted, none.broken);
    assert!((report.chi2 - 25.07).abs() < 0.005);
    let mark = "breaks the constraint that the steps stay evenly spaced for";
    for text in [report.alarms(&lifted).concat(), report.methods(&lifted), report.parameters_latex(&lifted)] {
        assert!(text.contains(mark), "{text}");
    }
    // It is the answer to the form as it stands, also after it has been saved.
    let saved = serde_json::to_value(Kept::new(lifted, *report).unwrap().saved()).unwrap();
    let (kept, mut form) = (Kept::open(serde_json::from_value(saved).unwrap()).unwrap(), State::default());
    kept.restore(&mut form).unwrap();
    assert_eq!((kept.differences(&form), form.calm_for()), (None, Some(1e4)));
    assert!(kept.constraints_text().contains(mark));
}

#[test]
fn the_answer_says_where_the_posterior_disagrees_with_the_best_fit() {
    const LINK: &str = "preset=M1&form=1&starts=5&calm_for=0&scale_errors=0";
    let disagrees = |prior: &str| {
        let (job, mut report) = fitted(&state(&format!("{LINK}{prior}")));
        let runs = [0, 1].map(|index| job.sample(index).unwrap());
        report.posterior = Some(Box::new(job.conclude(&runs).unwrap()));
        let text = answer(&job, &report);
        text.split_once("The posterior and the best fit disagree: ").map(|parts| parts.1.to_owned())
    };
    assert_eq!(disagrees(""), None);
    let text = disagrees("&prior=f0:0.48:0.9").unwrap();
    assert!(
        text.contains("around other minima")
            && text.contains("f⁰")
            && text.contains("outside the central 95 %"),
        "{text}"
    );
}
