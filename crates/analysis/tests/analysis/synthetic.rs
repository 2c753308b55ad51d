//! Seeded synthetic studies, whose truth is known.

use bcf_scenario::table::{DataSet, Kind, Table};
use bcf_scenario::{State, link};
use bcf_solver::Model;
use bcf_solver::fit::{Data, Measurement, Observable};
use rand_distr::{Distribution, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::SeedableRng;

/// The second family of GaN fits without bunching (χ² = 28.63), in which A has an ordinary Schwoebel barrier.
pub const GAN_BARRIER: &str = "model=simplified&D_over_kA_plus=1e-15&D_over_kA_minus=7.64e-6&D_over_kA_zero=9.11e-8\
    &D_over_kB_plus=1.0153e-8&D_over_kB_minus=inf&D_over_kB_zero=7.863e-9&D_rho_ell3=2.345e-23&f0=0.423&D_rho_M0=-0.01289";

/// An AlN surface on which both steps take adatoms more easily from below, and B is transparent.
pub const ALN: &str = "model=simplified&c=4.982e-10&a=3.112e-10&rho0=1.192e19&D_over_kA_plus=2e-9&D_over_kA_minus=4e-7\
    &D_over_kA_zero=4e-7&D_over_kB_plus=2e-8&D_over_kB_minus=4e-7&D_over_kB_zero=1e-8&D_rho_ell3=1e-21&f0=0.44&D_rho_M0=0";

/// Its lattice alone.
pub const ALN_CELL: &str = "c=4.982e-10&a=3.112e-10&rho0=1.192e19";
/// Its widths at miscuts of 0.5°, 0.8° and 1.2°.
pub const ALN_WIDTHS: [f64; 3] = [5.709e-8, 3.568e-8, 2.379e-8];

/// What a grower with an AFM has: twelve wafers, grown at 0.1 to 1.2 µm/h, and no time.
pub fn steady_only() -> Vec<Measurement> {
    steady_rows(&ALN_WIDTHS, &[0.11, 0.33, 0.67, 1.34], 0.015)
}

pub fn state(fragment: &str) -> State {
    let (state, errors) = link::read(fragment);
    assert_eq!(errors, []);
    state
}

/// The rows with what `truth` predicts for them, and with `noise` times their σ added. A time keeps its relative σ.
pub fn measured(truth: &Model, rows: &[Measurement], noise: f64, seed: u64) -> Vec<Measurement> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let predicted = Data::new(rows).unwrap().predict(truth).unwrap();
    let measure = |(row, exact): (&Measurement, f64)| {
        let deviate: f64 = StandardNormal.sample(&mut random);
        match row.observable {
            Observable::Time { .. } => {
                let share = row.sigma / row.value;
                let value = exact * (noise * share * deviate).exp();
                Measurement { value, sigma: share * value, ..*row }
            }
            _ => Measurement { value: (exact + noise * row.sigma * deviate).clamp(0.001, 0.999), ..*row },
        }
    };
    rows.iter().zip(predicted).map(measure).collect()
}

/// The state of a link, with these steady states and times as its data.
pub fn with_rows(fragment: &str, rows: &[Measurement]) -> State {
    let table = |kind: Kind, is_time: bool| {
        let own = rows.iter().filter(|row| matches!(row.observable, Observable::Time { .. }) == is_time);
        Table::new("synthetic", kind, own.copied().collect())
    };
    let tables = [table(Kind::Steady, false), table(Kind::Times, true)];
    let mut state = state(fragment);
    state.data = DataSet::new(tables.into_iter().filter(|table| !table.rows.is_empty()).collect()).unwrap();
    state
}

/// Steady states with this σ, at each width and growth rate.
pub fn steady_rows(widths: &[f64], rates: &[f64], sigma: f64) -> Vec<Measurement> {
    let row = |width: f64, growth: f64| Measurement {
        observable: Observable::Steady { growth },
        width: Some(width),
        value: 0.5,
        sigma,
    };
    widths.iter().flat_map(|&width| rates.iter().map(move |&growth| row(width, growth))).collect()
}

/// t₈₀, t₅₀ and t₂₀ with this relative σ, at each width, of the transitions from rest to each rate and back.
pub fn time_rows(widths: &[f64], rates: &[f64], share: f64) -> Vec<Measurement> {
    let mut rows = Vec::new();
    for &width in widths {
        for (from, to) in rates.iter().flat_map(|&rate| [(0.0, rate), (rate, 0.0)]) {
            rows.extend([0.8, 0.5, 0.2].map(|level| Measurement {
                observable: Observable::Time { from, to, level },
                width: Some(width),
                value: 1.0,
                sigma: share,
            }));
        }
    }
    rows
}
