//! The pooled posterior. tests/api/posterior.test.js holds it against the reference values.

use bcf_analysis::Job;
use bcf_analysis::posterior::{Posterior, sample};
use bcf_scenario::{Result, Value, link};
use serde_json::json;

fn posterior(options: serde_json::Value) -> Result<Posterior> {
    sample(&serde_json::from_value::<Value>(options).unwrap())
}

#[test]
fn what_the_data_do_not_feel_is_not_measured() {
    // At rest the steady state is f⁰, whatever the rest.
    let data = json!({ "kind": "steady", "rows": [{ "G": 0, "f": 0.4, "sigma": 0.02 }] });
    let found = posterior(json!({ "model": "mixed", "form": 1, "data": data, "parameters": { "f0": { "min": 0.1, "max": 0.9 } } })).unwrap();
    let measured: Vec<_> =
        found.parameters.0.iter().filter(|entry| entry.1.measured).map(|entry| entry.0.as_str()).collect();
    assert_eq!(measured, ["f0"]);
    assert!(!found.derived.get("ell").unwrap().measured && found.derived.get("Theta_A").is_none());
    let balance = found.parameters.get("f0").unwrap();
    assert!(
        (balance.lower - 0.38).abs() < 0.001
            && (balance.upper - 0.42).abs() < 0.001
            && balance.open == [false; 2]
    );
    let expected = (0.02 * std::f64::consts::TAU.sqrt() / 0.8).ln();
    assert!(
        found.converged && (found.log_evidence - expected).abs() < 0.02,
        "{} {:?}",
        found.summary(),
        found.warnings
    );
    assert!(found.rows(&Default::default()).iter().any(|row| row[1] == "not measured" && row[2].is_empty()));
    // Another reading of f⁰ would teach half a bit, and one in growth far more.
    let at_rest = found
        .next
        .iter()
        .filter(|next| next.growth.is_some())
        .min_by(|a, b| a.rate().abs().total_cmp(&b.rate().abs()));
    assert!(found.next[0].bits > 2.0 && at_rest.unwrap().bits < found.next[0].bits);
}

#[test]
fn mirror_images_share_the_posterior_equally() {
    // A time does not say which step leads, so K_W0 has two signs, and no value near 0.
    let times = json!({ "kind": "times", "rows": [{ "G_from": 0, "G_to": 0.01, "level": 0.5, "t": 150, "sigma": 10 }] });
    let parameters =
        json!({ "K_W1": { "fixed": 0 }, "f0": { "fixed": 0.5 }, "K_rho_ell3": { "fixed": 5e-16 } });
    let found =
        posterior(json!({ "model": "attachment", "form": 1, "data": times, "parameters": parameters }))
            .unwrap();
    let leads: Vec<f64> = found.samples.iter().map(|sample| sample.0[0].1).collect();
    let share = leads.iter().filter(|&&lead| lead > 0.0).count() as f64 / leads.len() as f64;
    assert!((share - 0.5).abs() < 0.03 && leads.iter().all(|lead| lead.abs() > 0.05), "{share}");
    assert_eq!(found.modes.len(), 2);
    assert!(found.modes.iter().all(|mode| (mode.share - 0.5).abs() < 3.0 * mode.error));
}

#[test]
fn it_says_when_it_has_not_converged_or_the_prior_cuts_it_off() {
    let options = json!({ "model": "mixed", "form": 1, "runs": 2, "parameters": { "D_over_kB_zero": { "max": 3e-9 } } });
    let found = posterior(options).unwrap();
    assert!(
        !found.converged
            && found.warnings[0].contains("not converged")
            && found.warnings[1].contains("pressed against")
    );
    assert_eq!(found.parameters.get("D_over_kB_zero").unwrap().open, [false, true]);

    // One run of another problem among them is a disagreement.
    let job = |link| Job::new(&link::read(link).0, false).unwrap();
    let (usual, other) =
        (job("preset=M1&form=1&calm_for=0"), job("preset=M1&form=1&calm_for=0&prior=f0:0.47:0.9"));
    let mut runs: Vec<_> = (0..8).map(|index| usual.sample(index).unwrap()).collect();
    assert_eq!(usual.pool(&runs, 0).map(|pooled| (pooled.converged, pooled.runs_wanted())), Ok((true, 8)));
    assert_eq!(
        usual.pool(&runs[..3], 0).map(|pooled| (pooled.converged, pooled.runs_wanted())),
        Ok((false, 8))
    );
    runs[7] = other.sample(7).unwrap();
    assert_eq!(usual.pool(&runs, 0).map(|pooled| (pooled.converged, pooled.runs_wanted())), Ok((false, 12)));
}

#[test]
fn bad_options_are_named() {
    for (options, cause) in [
        (
            json!({ "parameters": { "D_rho_ell3": { "min": 0, "max": 1e-20 } } }),
            "D_rho_ell3: this prior is uniform in the logarithm",
        ),
        (json!({ "runs": 1.5 }), "runs:"),
        (json!({ "particles": 10 }), "unknown key"),
        (json!({ "scaleErrors": true }), "scaleErrors:"),
        (json!({ "freeScale": "yes" }), "freeScale:"),
        (json!({ "model": "diffusion", "calmFor": 100 }), "calmFor:"),
        (
            json!({ "model": "mixed", "scenario": { "prior": "f0:0.6:0.7" }, "parameters": { "f0": { "max": 0.5 } } }),
            "f0: its prior lies outside",
        ),
    ] {
        assert!(posterior(options.clone()).is_err_and(|error| error.0.contains(cause)), "{options}");
    }
}
