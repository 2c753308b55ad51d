//! Seeded synthetic studies of several wafers, whose true widths and rates differ from the stated ones.

use bcf_scenario::State;
use bcf_scenario::table::{DataSet, Details, Kind, Table};
use bcf_solver::fit::{Measurement, Observable};
use rand_distr::{Distribution, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::SeedableRng;

use crate::synthetic::state;

/// A GaN-like surface in the mixed limit.
pub const MIXED: &str =
    "preset=M1&D_over_kB_plus=1.82e-8&D_over_kB_zero=9.09e-9&D_rho_ell3=3.58e-23&f0=0.443&D_rho_M0=0";
/// The settings that fit it.
pub const FIT_MIXED: &str = "fit_model=mixed&form=1&valid_only=0&scale_errors=0&starts=6";

/// One planned measurement.
#[derive(Clone)]
pub struct Planned {
    pub observable: Observable,
    pub width: f64,
    pub details: Details,
}

pub fn steady(growth: f64, width: f64) -> Planned {
    Planned { observable: Observable::Steady { growth }, width, details: Details::default() }
}

/// Fifteen wafers at three widths and five rates, each grown once, with these relative errors.
pub fn fifteen(width_error: f64, rate_error: f64) -> Vec<Planned> {
    let mut plan = Vec::new();
    for width in [5e-8, 4e-8, 3.2e-8] {
        for growth in [-0.0015, 0.0, 0.001, 0.003, 0.012] {
            let mut row = steady(growth, width);
            row.details.wafer = format!("W{}", plan.len() + 1);
            row.details.width_error = Some(width_error * width).filter(|&error| error > 0.0);
            row.details.rate_error = Some(rate_error * growth.abs()).filter(|&error| error > 0.0);
            plan.push(row);
        }
    }
    plan
}

fn data(plan: &[Planned], values: &[f64], sigma: f64) -> std::rc::Rc<DataSet> {
    let kind = bcf_scenario::Observed::from(plan[0].observable).kind().unwrap();
    let mut table = Table::new("synthetic", kind, Vec::new());
    for (row, &value) in plan.iter().zip(values) {
        table
            .push(
                Measurement { observable: row.observable, value, sigma, width: Some(row.width) },
                row.details.clone(),
            )
            .unwrap();
    }
    DataSet::new(vec![table]).unwrap()
}

/// The state of the link `settings`, with what the link `truth` gives for a plan. Each row is a wafer of its own.
pub fn study(truth: &str, plan: &[Planned], sigma: f64, seed: u64, settings: &str) -> State {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut deviate = || -> f64 { StandardNormal.sample(&mut random) };
    let mut actual = plan.to_vec();
    for row in &mut actual {
        row.width *= (row.details.width_error.take().unwrap_or(0.0) / row.width * deviate()).exp();
        if let Observable::Steady { growth } = &mut row.observable {
            *growth += row.details.rate_error.take().unwrap_or(0.0) * deviate();
        }
    }
    let mut truth = state(truth);
    truth.data = data(&actual, &vec![0.5; plan.len()], sigma);
    let candidate = truth.candidate(truth.model().unwrap()).unwrap();
    let exact = truth.study_data().unwrap().evaluate(&candidate).unwrap().predicted;
    let measure = |(row, exact): (&Planned, f64)| {
        let value = exact + sigma * deviate();
        if row.details.is_wider { value.max(1.0 - value) } else { value }
    };
    let mut fitted = state(settings);
    fitted.data = data(plan, &plan.iter().zip(exact).map(measure).collect::<Vec<_>>(), sigma);
    fitted
}

/// A log of one wafer with a point every 50 s, through these rates and durations.
pub fn log(recipe: &[(f64, u32)]) -> Vec<Planned> {
    let mut plan = Vec::new();
    for &(growth, duration) in recipe {
        for _ in 0..duration / 50 {
            plan.push(Planned {
                observable: Observable::Logged { time: 50.0 * plan.len() as f64, growth },
                ..steady(0.0, 5e-8)
            });
        }
    }
    plan
}

/// The same record, cut into one trace for each change of G.
pub fn cut_into_traces(mut state: State) -> State {
    let (mut rows, mut from, mut to, mut switch) = (Vec::new(), f64::NAN, f64::NAN, 0.0);
    for &row in state.data.used() {
        let Observable::Logged { time, growth } = row.observable else { panic!("it is no log") };
        if growth != to {
            (from, to, switch) = (to, growth, time);
        }
        rows.extend((!from.is_nan()).then_some(Measurement {
            observable: Observable::Trace { from, to, time: time - switch },
            ..row
        }));
    }
    state.data = DataSet::new(vec![Table::new("traces", Kind::Traces, rows)]).unwrap();
    state
}
