//! Times from traces, and how often fits cover the truth. Run with `--nocapture` for the figures of docs/data.md.

use std::rc::Rc;

use bcf_scenario::table::{DataSet, Kind, Table};
use bcf_scenario::units::Units;
use bcf_scenario::{link, traces};
use bcf_solver::fit::{Data, Form, Measurement, Observable, Problem};
use bcf_solver::{Model, Parameter};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};

const SIGMA: f64 = 0.012;
const CHANGES: [(f64, f64); 2] = [(-0.0018, 0.0), (0.0, 0.0127)];

fn model(preset: &str) -> Model {
    link::read(&format!("preset={preset}")).0.model().unwrap()
}

fn time_to(model: &Model, (from, to): (f64, f64), level: f64) -> f64 {
    model.predict(&[Observable::Time { from, to, level }]).unwrap()[0]
}

fn normal(random: &mut Xoshiro256PlusPlus) -> f64 {
    let mut uniform = || (f64::from(random.next_u32()) + 0.5) / 2f64.powi(32);
    (-2.0 * uniform().ln()).sqrt() * (std::f64::consts::TAU * uniform()).cos()
}

/// A synthetic trace of 100 points, which lasts `length` times its t₂₀.
fn trace(
    model: &Model,
    (from, to): (f64, f64),
    length: f64,
    random: &mut Xoshiro256PlusPlus,
) -> Vec<Measurement> {
    let end = length * time_to(model, (from, to), 0.2);
    let points: Vec<_> =
        (0..100).map(|index| Observable::Trace { from, to, time: end * f64::from(index) / 99.0 }).collect();
    let row = |(&observable, value): (&Observable, f64)| Measurement {
        observable,
        value: value + SIGMA * normal(random),
        sigma: SIGMA,
        width: None,
    };
    points.iter().zip(model.predict(&points).unwrap()).map(row).collect()
}

fn set(rows: Vec<Measurement>) -> Rc<DataSet> {
    DataSet::new(vec![Table::new("", Kind::Traces, rows)]).unwrap()
}

fn extract(data: &DataSet) -> bcf_scenario::Result<Table> {
    traces::extract_times(data, &Units::default()).map(|reading| reading.table)
}

fn read(text: &[u8]) -> Table {
    bcf_reader::read(text, &Default::default()).unwrap().table
}

#[test]
fn an_exponential_gives_its_times() {
    let lines = (0..400).map(|index| {
        format!("0,0.01,{},{},0.001\n", 10 * index, 0.8 - 0.4 * (-f64::from(index) / 30.0).exp())
    });
    let table = read(format!("G_from,G_to,t,f,sigma\n{}", lines.collect::<String>()).as_bytes());
    let times = extract(&set(table.rows)).unwrap().rows;
    assert_eq!(times.iter().map(|row| row.value.round()).collect::<Vec<_>>(), [67.0, 208.0, 483.0]);
}

#[test]
fn a_trace_that_has_not_settled_gives_times_only_with_its_steady_state() {
    let table = read(&std::fs::read("../../tests/data/from-the-lab/trace-not-settled.csv").unwrap());
    assert!(extract(&set(table.rows.clone())).unwrap_err().0.contains("has not settled"));
    let steady = read(b"G,f,sigma\n-0.0018,0.146,0.004\n0,0.441,0.004\n");
    let times = extract(&DataSet::new(vec![steady, table]).unwrap()).unwrap().rows;
    assert!((1..=2).contains(&times.len()), "it never passes 20 %");
    for (row, truth) in times.iter().zip([250.0, 1331.0]) {
        assert!((row.value - truth).abs() < 2.0 * row.sigma, "{row:?}");
    }
}

#[test]
fn short_traces_are_refused_and_the_rest_give_true_times() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for length in [0.3, 0.6, 1.0, 1.5, 2.0, 3.0, 5.0, 8.0] {
        let (mut accepted, mut pulls) = (0, Vec::new());
        for (model, change) in ["SM1", "SD3", "A1"]
            .map(model)
            .iter()
            .flat_map(|model| CHANGES.repeat(5).into_iter().map(move |change| (model, change)))
        {
            let Ok(times) = extract(&set(trace(model, change, length, &mut random))) else { continue };
            accepted += 1;
            pulls.extend(
                times.rows.iter().map(|row| row.residual(model.predict(&[row.observable]).unwrap()[0]).abs()),
            );
        }
        let within = |most| pulls.iter().filter(|&&pull| pull < most).count();
        println!(
            "{length} t20: {accepted} of 30 timed; of {} times {} within 1 σ, {} within 3 σ",
            pulls.len(),
            within(1.0),
            within(3.0)
        );
        assert!(length > 1.0 || accepted == 0);
        assert!(length < 5.0 || accepted >= 28);
        assert!(
            within(3.0) * 100 >= 95 * pulls.len()
                && (pulls.len() < 40 || within(1.0) * 100 >= 58 * pulls.len())
        );
    }
}

/// How often a standard error covers the truth: in fits to traces, to their times, and to those with measured ends.
fn coverage(trials: u32) -> [f64; 3] {
    let (truth, mut random) = (model("M1"), Xoshiro256PlusPlus::seed_from_u64(2));
    // With one parameter and one transition, the three times measure the same thing, and their shared errors count most.
    let free = [Parameter::Repulsion];
    // How many of the free parameters lie within a standard error of the truth.
    let covered = |data: &Data| {
        let mut problem = Problem::new(truth, data.clone()).unwrap().with_form(Form::NoOffset).unwrap();
        for &parameter in truth.theory().parameters().iter().filter(|parameter| !free.contains(parameter)) {
            problem = problem.with_fixed(parameter, truth.value(parameter)).unwrap();
        }
        let best = problem.refine(&truth).unwrap();
        let covariance = problem.covariance(&best).unwrap();
        free.iter()
            .filter(|&&each| {
                (best.model.value(each) - truth.value(each)).abs() < covariance.standard_error(each).unwrap()
            })
            .count() as f64
    };
    let mut shares = [0.0; 3];
    for trial in 0..trials {
        let whole = set(trace(&truth, CHANGES[0], 4.0, &mut random));
        let times = DataSet::new(vec![extract(&whole).unwrap()]).unwrap();
        let steady = [-0.0018, 0.0].map(|growth| {
            let observable = Observable::Steady { growth };
            let value = truth.predict(&[observable]).unwrap()[0] + SIGMA * normal(&mut random);
            Measurement { observable, value, sigma: SIGMA, width: None }
        });
        let steady = Table::new("", Kind::Steady, steady.into());
        let timed = extract(&DataSet::new(vec![steady, whole.tables()[0].clone()]).unwrap()).unwrap();
        for (share, data) in shares.iter_mut().zip([&whole, &times, &DataSet::new(vec![timed]).unwrap()]) {
            *share += covered(data.plain().unwrap()) / f64::from(trials);
        }
        if trial == 0 {
            let caution = |tables: &[&DataSet]| {
                traces::counted_twice(
                    &DataSet::new(tables.iter().map(|set| set.tables()[0].clone()).collect()).unwrap(),
                    &Units::default(),
                )
            };
            assert_eq!(caution(&[&whole]), None);
            assert_eq!(caution(&[&times]), None);
            assert!(caution(&[&whole, &times]).unwrap().contains("counts twice"));
        }
    }
    println!("Coverage by fits to traces, to their times, and to those with measured ends: {shares:.3?}");
    shares
}

#[test]
fn fits_of_a_few_traces_and_of_their_times_cover_the_truth() {
    let shares = coverage(100);
    // Twice the margins of the long study, for a quarter of its trials.
    assert!((shares[0] - 0.683).abs() < 0.1 && shares.iter().all(|&share| share > 0.637), "{shares:?}");
}

#[test]
#[ignore = "a long study: cargo xtask test --full"]
fn fits_of_traces_and_of_their_times_cover_the_truth() {
    let shares = coverage(400);
    assert!((shares[0] - 0.683).abs() < 0.05 && shares.iter().all(|&share| share > 0.66), "{shares:?}");
}

#[test]
fn a_baseline_is_the_start_of_its_trace() {
    let table = read(&std::fs::read("../../tests/data/from-the-lab/trace-with-baseline.csv").unwrap());
    let times = extract(&set(table.rows)).unwrap().rows;
    assert_eq!(times.len(), 3);
    for row in times {
        assert!(row.residual(model("SM1").predict(&[row.observable]).unwrap()[0]).abs() < 2.0, "{row:?}");
    }
}
