//! Branches, folds and recipes.

use crate::support::{close, step};
use bcf_solver::fit::Observable;
use bcf_solver::{Growth, Model, Repulsion, Segment, Surface, Theory};

/// A surface whose steady-state curve is an S.
fn folded(theory: Theory) -> Model {
    let repulsion = Repulsion { balance: 0.2, ..Surface::GAN.repulsion };
    Model::new(theory, Surface { b: step(0.925, 1e-3, 1e3), repulsion, ..Surface::GAN }).unwrap()
}

#[test]
fn stable_and_unstable_states_alternate_right_up_to_a_fold() {
    for theory in [Theory::Simplified, Theory::Exact] {
        let (model, diagram) = (folded(theory), folded(theory).diagram(-0.01, 0.03).unwrap());
        assert_eq!(
            diagram.branches.iter().map(|branch| branch.stable).collect::<Vec<_>>(),
            [true, false, true]
        );
        let (low, high) = diagram.bistable[0];
        assert_eq!([diagram.folds[0].0, diagram.folds[1].0], [high, low]);
        let stabilities = |rate| {
            model
                .flow(Growth::Rate(rate))
                .unwrap()
                .steady_states()
                .unwrap()
                .iter()
                .map(|state| state.stable)
                .collect::<Vec<_>>()
        };
        for margin in [1e-2, 1e-5, 1e-9] {
            for (fold, inward) in [(low, margin), (high, -margin)] {
                assert_eq!(stabilities(fold * (1.0 + inward)), [true, false, true], "{theory:?} {margin}");
                assert_eq!(stabilities(fold * (1.0 - inward)), [true], "{theory:?} {margin}");
            }
        }
    }
}

#[test]
fn no_branch_crosses_a_pole_of_gss() {
    let model = Model::new(Theory::Simplified, Surface { b: step(2.0, 1e-3, 0.2), ..Surface::GAN }).unwrap();
    let diagram = model.diagram(-0.02, 0.02).unwrap();
    assert_eq!(diagram.branches.len(), 3);
    for pair in diagram.branches.iter().flat_map(|branch| branch.points.windows(2)) {
        assert!(
            (pair[1].0 - pair[0].0).abs() < 0.001
                && (model.steady_growth_rate(pair[0].1) - pair[0].0).abs() < 1e-10,
            "{pair:?}"
        );
    }
}

#[test]
fn equal_steps_give_a_pitchfork() {
    let (each, repulsion) = (step(10.0, 0.1, 0.0), Repulsion { balance: 0.5, ..Surface::GAN.repulsion });
    let diagram = Model::new(Theory::Exact, Surface { a: each, b: each, repulsion, ..Surface::GAN })
        .unwrap()
        .diagram(-0.002, 0.002)
        .unwrap();
    let flat: Vec<_> = diagram
        .branches
        .iter()
        .filter(|branch| branch.points.iter().all(|point| (point.1 - 0.5).abs() < 1e-9))
        .collect();
    assert_eq!((diagram.branches.len(), flat.len(), flat[0].stable, flat[1].stable), (4, 2, false, true));
}

#[test]
fn a_slow_sweep_jumps_at_the_folds() {
    for theory in [Theory::Simplified, Theory::Exact] {
        let (model, (low, high)) = (folded(theory), folded(theory).diagram(0.0, 0.03).unwrap().bistable[0]);
        let sweep = [(0.0, 0.03), (0.03, 0.0)].map(|(from, to)| Segment { duration: 1e10, from, to });
        let moments = model.follow(&sweep, 0.2).unwrap();
        let jumps: Vec<f64> = moments
            .windows(2)
            .filter(|pair| (pair[0].fraction < 0.65) != (pair[1].fraction < 0.65))
            .map(|pair| pair[1].growth_rate)
            .collect();
        assert_eq!(jumps.len(), 2);
        close(jumps[0], high, 1e-3);
        close(jumps[1], low, 1e-3);
    }
}

#[test]
fn a_ramp_is_the_limit_of_many_constant_steps() {
    let model = Model::new(Theory::Exact, Surface::GAN).unwrap();
    let stairs = (0..4000).fold(0.15, |f, index| {
        let rate = -0.004 + 0.016 * (f64::from(index) + 0.5) / 4000.0;
        model.flow(Growth::Rate(rate)).unwrap().trajectory(f).unwrap().at(0.25)
    });
    let ramp = model.follow(&[Segment { duration: 1000.0, from: -0.004, to: 0.012 }], 0.15).unwrap();
    close(ramp.last().unwrap().fraction, stairs, 1e-6);
}

#[test]
fn the_two_quadratures_agree_on_characteristic_times() {
    for model in [Theory::Simplified, Theory::Exact].map(folded) {
        let path = model.flow(Growth::Rate(0.02)).unwrap().trajectory(0.2).unwrap();
        for level in [0.999, 0.8, 0.5, 0.2, 1e-4] {
            let time = model.predict(&[Observable::Time { from: 0.0, to: 0.02, level }]).unwrap()[0];
            close(path.time_to(level), time, 1e-9);
            close(path.at(time), path.end() + level * (0.2 - path.end()), 1e-9);
        }
    }
}

#[test]
fn a_trajectory_may_start_on_a_wall() {
    for model in [Theory::Simplified, Theory::Exact].map(|theory| Model::new(theory, Surface::GAN).unwrap()) {
        let flow = model.flow(Growth::Rate(0.0)).unwrap();
        for (wall, near) in [(0.0, 1e-4), (1.0, 1.0 - 1e-4)] {
            close(flow.trajectory(wall).unwrap().at(10.0), flow.trajectory(near).unwrap().at(10.0), 1e-9);
        }
    }
}
