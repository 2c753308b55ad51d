//! Targets whose evidence is known in closed form.

use core::f64::consts::TAU;

use nalgebra::Dyn;

use super::*;
use crate::numerics::size::SMALL_SIZE;

/// Behind a reference, so that the sampler is not compiled again for each test.
type Chi2<'a> = &'a dyn Fn(&[f64]) -> Option<f64>;

/// The dimensions, χ², and the centre and the σ of each peak in the first four coordinates.
struct Plain<'a>(usize, Chi2<'a>, &'static [(f64, f64)]);

impl Target for Plain<'_> {
    fn dimensions(&self) -> usize {
        self.0
    }

    fn chi2(&self, place: &[f64], ceiling: f64) -> Option<f64> {
        self.1(place).filter(|&chi2| chi2 < ceiling)
    }

    fn peaks(&self, _: &mut Random) -> Vec<Peak> {
        let peak = |&(centre, sigma): &(f64, f64)| {
            let place = alloc::vec![centre; self.0];
            let steepness = |row, column| if row == column && row < 4 { 1.0 / (sigma * sigma) } else { 0.0 };
            Some(Peak {
                chi2: self.1(&place)?,
                place,
                curvature: DMatrix::from_fn(self.0, self.0, steepness),
            })
        };
        self.2.iter().filter_map(peak).collect()
    }
}

/// A normal density in the first `axes` coordinates.
fn bell(place: &[f64], axes: usize, centre: f64, sigma: f64) -> f64 {
    let term = |x: &f64| libm::exp(-0.5 * libm::pow((x - centre) / sigma, 2.0)) / (sigma * libm::sqrt(TAU));
    place[..axes].iter().map(term).product()
}

/// The mean over four runs of ln Z, and of the share of the samples that pass `test`.
fn measure(target: &impl Target, test: impl Fn(&[f64]) -> bool) -> (f64, f64) {
    (0..4).map(|seed| run(target, SMALL_SIZE, seed, 2000).unwrap()).fold((0.0, 0.0), |sums, outcome| {
        let passed = outcome.posterior.iter().filter(|particle| test(particle.place.as_slice())).count();
        (sums.0 + outcome.log_evidence / 4.0, sums.1 + passed as f64 / 8000.0)
    })
}

#[test]
fn two_modes_get_their_shares_beside_flat_directions() {
    // Tempering alone keeps modes of like width. The narrow one has 1/160,000 of the other's volume.
    for (narrow, peaks) in [(0.03, &[][..]), (0.002, &[(0.25, 0.002), (0.7, 0.04)])] {
        let density = |place: &[f64]| 0.3 * bell(place, 4, 0.25, narrow) + 0.7 * bell(place, 4, 0.7, 0.04);
        let target = Plain(7, &|place: &[f64]| Some(40.0 - 2.0 * libm::log(density(place))), peaks);
        let (evidence, share) = measure(&target, |place| place[0] < 0.45);
        assert!((evidence + 20.0).abs() < 0.04 && (share - 0.3).abs() < 0.02, "{evidence} {share}");
    }
}

#[test]
fn a_constraint_takes_its_share_of_the_evidence() {
    let chi2 = |place: &[f64]| 30.0 - 2.0 * libm::log(bell(place, 3, 0.5, 0.02));
    let target =
        Plain(3, &|place: &[f64]| (place[0] > place[1] && place[2] > 0.52).then(|| chi2(place)), &[]);
    let (evidence, share) = measure(&target, |place| place[2] > 0.54);
    // The normal tails beyond 1σ and 2σ.
    let (one, two) = (0.158_655, 0.022_750);
    assert!(
        (evidence + 15.0 - libm::log(0.5 * one)).abs() < 0.04 && (share - two / one).abs() < 0.015,
        "{evidence} {share}"
    );
}

#[test]
fn a_thin_ring_is_found_all_round() {
    let radius = |place: &[f64]| libm::hypot(place[0] - 0.5, place[1] - 0.5);
    let target = Plain(2, &|place: &[f64]| Some(libm::pow((radius(place) - 0.3) / 0.003, 2.0)), &[]);
    let (evidence, share) = measure(&target, |place| place[0] > 0.5 && place[1] > 0.5);
    let expected = libm::log(TAU * 0.3 * 0.003 * libm::sqrt(TAU));
    assert!((evidence - expected).abs() < 0.04 && (share - 0.25).abs() < 0.02, "{evidence} {share}");
}

#[test]
fn an_allowed_speck_is_found_from_its_minimum() {
    let is_near = |place: &[f64]| place[..4].iter().all(|side| (side - 0.3).abs() < 0.01);
    let target = Plain(
        4,
        &|place: &[f64]| is_near(place).then(|| 60.0 - 2.0 * libm::log(bell(place, 4, 0.3, 0.002))),
        &[(0.3, 0.002)],
    );
    let (evidence, share) = measure(&target, |place| place[0] > 0.3);
    assert!((evidence + 30.0).abs() < 0.04 && (share - 0.5).abs() < 0.02, "{evidence} {share}");
}

/// A normal density with the same σ in every dimension.
fn assert_a_narrow_peak_is_integrated(dimensions: usize, sigma: f64) {
    let chi2 = |place: &[f64]| Some(place.iter().map(|x| (x - 0.5) / sigma).map(|pull| pull * pull).sum());
    let outcome = run(&Plain(dimensions, &chi2, &[]), Dyn(dimensions), 1, 2000).unwrap();
    let expected = dimensions as f64 * libm::log(sigma * libm::sqrt(TAU));
    let mean_chi2 = outcome.posterior.iter().map(|particle| particle.chi2).sum::<f64>() / 2000.0;
    assert!((outcome.log_evidence - expected).abs() < 0.06, "{} against {expected}", outcome.log_evidence);
    assert!((mean_chi2 / dimensions as f64 - 1.0).abs() < 0.03, "{mean_chi2}");
}

#[test]
fn a_peak_in_seventeen_dimensions_is_integrated() {
    assert_a_narrow_peak_is_integrated(17, 0.01);
}

#[test]
#[ignore = "a long study: cargo xtask test --full"]
fn a_peak_whose_density_overflows_a_float_is_integrated() {
    // The density at its centre is 10³³⁰.
    assert_a_narrow_peak_is_integrated(50, 1e-7);
}

/// A target with a surrogate.
struct Guided<'a> {
    chi2: Chi2<'a>,
    surrogate: Option<Chi2<'a>>,
}

impl Target for Guided<'_> {
    fn dimensions(&self) -> usize {
        3
    }

    fn chi2(&self, place: &[f64], ceiling: f64) -> Option<f64> {
        (self.chi2)(place).filter(|&chi2| chi2 < ceiling)
    }

    fn surrogate(&self, _: &[Peak]) -> Option<Self> {
        Some(Self { chi2: self.surrogate?, surrogate: None })
    }
}

#[test]
fn a_wrong_surrogate_causes_no_bias() {
    let chi2 = |place: &[f64]| Some(30.0 - 2.0 * libm::log(bell(place, 3, 0.5, 0.02)));
    // It is off centre, too wide and too high, and it forbids the tail beyond 1σ on one side.
    let wrong =
        |place: &[f64]| (place[0] < 0.52).then(|| 33.0 - 2.0 * libm::log(bell(place, 3, 0.507, 0.025)));
    let (evidence, share) =
        measure(&Guided { chi2: &chi2, surrogate: Some(&wrong) }, |place| place[0] > 0.52);
    assert!((evidence + 15.0).abs() < 0.04 && (share - 0.158_655).abs() < 0.04, "{evidence} {share}");
}

#[test]
fn a_prior_with_nothing_allowed_gives_nothing() {
    assert!(run(&Plain(2, &|_: &[f64]| None, &[]), SMALL_SIZE, 1, 10).is_none());
}
