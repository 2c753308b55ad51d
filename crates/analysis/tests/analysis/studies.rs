//! How often the intervals of a study hold the truth, and how often its tests go wrong, on synthetic data.

use bcf_analysis::{Estimate, Job, Report};
use bcf_scenario::State;
use rand_distr::{Distribution, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::SeedableRng;

use crate::wafers::{FIT_MIXED, MIXED, Planned, fifteen, study};

const TRUTH: [(&str, f64); 4] =
    [("D_over_kB_plus", 1.82e-8), ("D_over_kB_zero", 9.09e-9), ("D_rho_ell3", 3.58e-23), ("f0", 0.443)];

pub fn fit(state: &State) -> Report {
    Job::new(state, false).unwrap().run().unwrap()
}

fn holds(estimate: &Estimate, truth: f64) -> bool {
    estimate.ends.is_some_and(|[lower, upper]| (lower.value..=upper.value).contains(&truth))
}

/// The share of so many sets in which the 68 % interval of each key holds its true value.
fn coverage(sets: u64, truth: &[(&str, f64)], report: impl Fn(u64) -> Report) -> Vec<f64> {
    let mut shares = vec![0.0; truth.len()];
    for report in (0..sets).map(report) {
        for (share, (key, value)) in shares.iter_mut().zip(truth) {
            *share += f64::from(u8::from(holds(report.estimate(key).unwrap(), *value))) / sets as f64;
        }
    }
    println!("{sets} sets: {:.3?}", truth.iter().map(|entry| entry.0).zip(&shares).collect::<Vec<_>>());
    shares
}

fn assert_covers(shares: &[f64]) {
    assert!(shares.iter().all(|share| (0.60..=0.76).contains(share)), "{shares:?}");
}

/// With `is_each`, every parameter has to be covered by itself, and otherwise they have to be on average.
fn judge(shares: Vec<f64>, is_each: bool) {
    assert_covers(&if is_each { shares } else { vec![shares.iter().sum::<f64>() / shares.len() as f64] });
}

fn with_errors(sets: u64, is_each: bool) {
    judge(
        coverage(sets, &TRUTH, |seed| fit(&study(MIXED, &fifteen(0.04, 0.05), 0.006, seed, FIT_MIXED))),
        is_each,
    );
}

#[test]
fn intervals_cover_the_truth_with_errors_in_width_and_rate() {
    with_errors(50, false);
}

#[test]
#[ignore = "a long study: cargo xtask test --full"]
fn each_interval_covers_the_truth_in_many_sets_with_errors_in_width_and_rate() {
    with_errors(500, true);
}

/// One miscut for all the rows, which is off by 4 %.
fn with_one_uncertain_width(sets: u64) {
    let report = |seed: u64, settings: &str| {
        let mut plan = fifteen(0.0, 0.0);
        plan.iter_mut().for_each(|row| (row.width, row.details.wafer) = (5e-8, String::new()));
        let mut state = study(MIXED, &plan, 0.006, seed, settings);
        let mut table = state.data.tables()[0].clone();
        let deviate: f64 = StandardNormal.sample(&mut Xoshiro256PlusPlus::seed_from_u64(seed + 1_000_000));
        table.rows.iter_mut().for_each(|row| row.width = Some(5e-8 * (0.04 * deviate).exp()));
        state.data = bcf_scenario::table::DataSet::new(vec![table]).unwrap();
        fit(&state)
    };
    assert_covers(&coverage(sets, &TRUTH[2..3], |seed| report(seed, &format!("{FIT_MIXED}&w_error=0.04"))));
    assert!(coverage(sets, &TRUTH[2..3], |seed| report(seed, FIT_MIXED))[0] < 0.55);
}

#[test]
#[ignore = "a long study: cargo xtask test --full"]
fn the_error_of_one_miscut_restores_the_coverage_of_the_repulsion() {
    with_one_uncertain_width(400);
}

fn at_three_temperatures() -> Vec<Planned> {
    let mut plan = fifteen(0.02, 0.03);
    for (index, row) in plan.iter_mut().enumerate() {
        row.details.temperature = Some([1053.15, 1093.15, 1133.15][(index + index / 5) % 3]);
    }
    plan
}

fn with_an_energy(sets: u64, is_each: bool) {
    let (truth, settings) =
        (format!("{MIXED}&activated=D_rho&terms=D_rho:2.4"), format!("{FIT_MIXED}&activated=D_rho"));
    let keys = [("E(D_rho)", 2.4), TRUTH[2], TRUTH[3]];
    judge(
        coverage(sets, &keys, |seed| fit(&study(&truth, &at_three_temperatures(), 0.006, seed, &settings))),
        is_each,
    );
}

#[test]
fn intervals_cover_an_activation_energy() {
    with_an_energy(40, false);
}

#[test]
#[ignore = "a long study: cargo xtask test --full"]
fn the_interval_of_an_activation_energy_covers_the_truth_in_many_sets() {
    with_an_energy(500, true);
}

pub fn in_two_carriers() -> Vec<Planned> {
    let mut plan = fifteen(0.02, 0.03);
    plan.iter_mut()
        .enumerate()
        .for_each(|(index, row)| row.details.condition = ["N2", "H2"][index % 2].into());
    plan
}

/// Of so many sets in which H₂ has this factor on D ρeq, the number that are said to need one.
fn needing(factor: f64, sets: u64, settings: &str) -> u64 {
    let (truth, settings) = (
        format!("{MIXED}&differ=D_rho&terms=D_rho:H2:{factor}"),
        format!("{FIT_MIXED}&intervals=0{settings}"),
    );
    let needs =
        |&seed: &u64| fit(&study(&truth, &in_two_carriers(), 0.006, seed, &settings)).differences[0].needed;
    let count = (0..sets).filter(needs).count() as u64;
    println!("factor {factor}, {settings}: {count} of {sets}");
    count
}

#[test]
fn a_real_difference_is_found_whether_or_not_it_is_fitted() {
    assert_eq!([needing(3.0, 4, ""), needing(3.0, 4, "&differ=D_rho")], [4, 4]);
    assert!(needing(1.0, 20, "") <= 1);
}

#[test]
#[ignore = "a long study: cargo xtask test --full"]
fn a_difference_that_is_not_there_is_claimed_in_five_percent_at_most() {
    assert!(needing(1.0, 400, "&differ=D_rho") <= 20);
    assert!(needing(2.0, 100, "&differ=D_rho") >= 80);
}

#[test]
#[ignore = "a long study: cargo xtask test --full"]
fn the_factor_and_the_repulsion_under_the_second_condition_are_covered() {
    let (truth, settings) =
        (format!("{MIXED}&differ=D_rho&terms=D_rho:H2:2"), format!("{FIT_MIXED}&differ=D_rho"));
    let keys = [("D_rho[H2]", 2.0), ("D_rho_ell3[H2]", 7.16e-23)];
    assert_covers(&coverage(300, &keys, |seed| {
        fit(&study(&truth, &in_two_carriers(), 0.006, seed, &settings))
    }));
}

#[test]
fn the_posterior_allows_for_the_errors_as_the_profiles_do() {
    let (truth, settings) =
        (format!("{MIXED}&differ=D_rho&terms=D_rho:H2:2"), format!("{FIT_MIXED}&differ=D_rho"));
    let job = Job::new(&study(&truth, &in_two_carriers(), 0.006, 1, &settings), false).unwrap();
    let (report, posterior) = (job.run().unwrap(), job.conclude(&[job.sample(0).unwrap()]).unwrap());
    for key in ["D_rho_ell3", "f0", "D_rho[H2]"] {
        let (marginal, [lower, upper]) =
            (posterior.parameters.get(key).unwrap(), report.estimate(key).unwrap().ends.unwrap());
        let width = upper.value - lower.value;
        assert!(
            (marginal.lower - lower.value).abs() < 0.2 * width
                && (marginal.upper - upper.value).abs() < 0.25 * width,
            "{key}: {marginal:?}"
        );
    }
}

#[test]
#[ignore = "a long study: cargo xtask test --full"]
fn the_posterior_covers_the_truth_with_errors_in_width_and_rate() {
    const SETS: u32 = 100;
    let mut held = 0;
    for seed in 0..SETS {
        let job =
            Job::new(&study(MIXED, &fifteen(0.04, 0.05), 0.006, seed.into(), FIT_MIXED), false).unwrap();
        let found = job.pool(&[job.sample(0).unwrap()], 0).unwrap().parameters;
        held += TRUTH
            .iter()
            .filter(|(key, truth)| {
                found.get(key).is_some_and(|each| (each.lower..=each.upper).contains(truth))
            })
            .count();
    }
    println!("{held} of {}", 4 * SETS);
    assert_covers(&[held as f64 / f64::from(4 * SETS)]);
}
