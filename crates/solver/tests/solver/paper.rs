//! Against closed forms: the paper's, typed as printed, and classical ones that do not rest on its algebra.

use crate::support::{close, step};
use bcf_solver::kink::{self, Binding, Edge, Sticking};
use bcf_solver::validity::{self, Criterion, Regime, Verdict};
use bcf_solver::{Error, Growth, Model, Repulsion, Step, Surface, Terrace, Theory};

const GAN: Surface = Surface::GAN;
const FLUX: f64 = 1.43e17;

fn model(theory: Theory, a: Step, b: Step, diffusivity: f64) -> Model {
    Model::new(theory, Surface { a, b, diffusivity, ..GAN }).unwrap()
}

fn sum_of_products(step: Step) -> f64 {
    step.from_below * step.from_above + step.across * (step.from_below + step.from_above)
}

/// Rᵢ, Sᵢ, R₀ and S₀ of Eqs. 53-56, 60 and 61, on GaN.
fn coefficients(a: Step, b: Step, f: f64) -> ([f64; 2], [f64; 2], f64, f64) {
    let (w, d, ka, kb) = (GAN.width, GAN.diffusivity, sum_of_products(a), sum_of_products(b));
    let r_alpha = w / d / (a.from_below / ka + b.from_above / kb + w * f / d);
    let r_beta = w / d / (b.from_below / kb + a.from_above / ka + w * (1.0 - f) / d);
    let s_alpha = r_alpha * w * f / 2.0 * (a.from_below / ka - b.from_above / kb);
    let s_beta = r_beta * w * (1.0 - f) / 2.0 * (b.from_below / kb - a.from_above / ka);
    (
        [r_alpha, r_beta],
        [s_alpha, s_beta],
        d / w * (a.across / ka + b.across / kb),
        w / 2.0 * (a.across / ka - b.across / kb),
    )
}

fn equal_steps(each: Step, lifetime: f64) -> Model {
    let repulsion = Repulsion { length: 0.0, balance: 0.5, offset: 0.0 };
    Model::new(Theory::Exact, Surface { a: each, b: each, lifetime, repulsion, ..GAN }).unwrap()
}

#[test]
fn opaque_steps_follow_equations_32_to_35() {
    let surface = Surface { a: step(2.0, 0.3, 0.0), b: step(0.7, 0.1, 0.0), lifetime: 1e-7, ..GAN };
    let flow = Model::new(Theory::Exact, surface).unwrap().flow(Growth::Flux(1e20)).unwrap();
    let (f, length, supply) = (0.3, (surface.diffusivity * surface.lifetime).sqrt(), 1e20 * surface.lifetime);
    let [at_a, at_b] =
        [1.0, -1.0].map(|sign| surface.equilibrium_density * (sign * surface.chemical_potential(f)).exp());
    let terraces = [
        (Terrace::Alpha, f, surface.b.from_below, surface.a.from_above, at_b, at_a),
        (Terrace::Beta, 1.0 - f, surface.a.from_below, surface.b.from_above, at_a, at_b),
    ];
    for (terrace, share, below, above, uphill, downhill) in terraces {
        let (p, q, x) = (
            below * length / surface.diffusivity,
            above * length / surface.diffusivity,
            share * surface.width / (2.0 * length),
        );
        let (s, c) = (x.sinh(), x.cosh());
        let denominator = (p + q) * (s * s + c * c) + 2.0 * (1.0 + p * q) * s * c;
        let even = (-supply * (2.0 * p * q * s + (p + q) * c)
            + (uphill + downhill) * p * q * s
            + (q * downhill + p * uphill) * c)
            / denominator;
        let odd = (supply * (p - q) * s + (downhill - uphill) * p * q * c + (q * downhill - p * uphill) * s)
            / denominator;
        for position in [0.0, 0.2, 0.5, 1.0] {
            let (found, y) = (flow.adatoms(f, terrace, &[position]).unwrap()[0], x * (2.0 * position - 1.0));
            close(
                found.excess_density,
                supply + even * y.cosh() + odd * y.sinh() - surface.equilibrium_density,
                1e-11,
            );
            close(found.flux, -surface.diffusivity / length * (even * y.sinh() + odd * y.cosh()), 1e-11);
        }
    }
}

#[test]
fn perfect_sinks_move_as_burton_cabrera_and_frank_found() {
    for lifetime in [1e-12, 1e-7, 1e3] {
        let model = equal_steps(step(f64::INFINITY, f64::INFINITY, 0.0), lifetime);
        let (length, rates) = (
            (GAN.diffusivity * lifetime).sqrt(),
            model.flow(Growth::Rate(0.01)).unwrap().rates(0.3).unwrap(),
        );
        let speed = 0.01
            * length
            * [0.3, 0.7].map(|share| (share * GAN.width / (2.0 * length)).tanh()).iter().sum::<f64>();
        close(rates.velocity_a, speed, 1e-12);
        close(rates.velocity_b, speed, 1e-12);
    }
}

#[test]
fn schwoebel_pairing_grows_at_the_classical_rate() {
    let flow = equal_steps(step(0.1, 2.0, 0.0), f64::INFINITY).flow(Growth::Rate(0.01)).unwrap();
    let [below, above] = [0.1, 2.0].map(|kappa| GAN.diffusivity / kappa);
    let rate = -0.02 * (above * above - below * below) / (GAN.width / 2.0 + below + above).powi(2);
    close(flow.rates(0.5 + 1e-5).unwrap().fraction / 1e-5, rate, 1e-8);
    let path = flow.trajectory(0.5 + 1e-6).unwrap();
    close(path.at(3.0 / rate) - 0.5, 1e-6 * 3f64.exp(), 1e-6);
    assert_eq!((path.end(), path.at(1e9)), (1.0, 1.0));
}

#[test]
fn the_quadratics_are_equations_53_to_64() {
    let (a, b, w, d) = (step(2.0, 0.3, 0.5), step(0.7, 0.1, 1.5), GAN.width, GAN.diffusivity);
    let model = model(Theory::Simplified, a, b, d);
    for f in [0.1, 0.5, 0.8] {
        let ([r_alpha, r_beta], [s_alpha, s_beta], r0, s0) = coefficients(a, b, f);
        let steady = w / (2.0 * (-s0 + (s_beta - s_alpha) / (r_alpha + r_beta)));
        close(model.steady_coefficient(f), steady, 1e-12);
        close(model.dynamic_coefficient(f), d / (w * (r0 + 1.0 / (r_alpha + r_beta))), 1e-12);
        close(
            model.steady_growth_rate(f),
            4.0 * steady * GAN.chemical_potential(f) * GAN.equilibrium_density / (w * GAN.site_density),
            1e-12,
        );
    }
}

#[test]
fn the_sub_cases_of_appendix_b_are_limits_of_the_general_model() {
    let (pa, ma, pb, mb, f) = (100.0, 10.0, 10.0, 1.0, 0.3);
    let transparent = 1.0 / (1.0 / (pb + mb) - 1.0 / (pa + ma));
    let opaque = ((pb + mb) * pa * ma + (pa + ma) * pb * mb)
        / (pa * ma - pb * mb + (pb * pa - mb * ma) * (1.0 - 2.0 * f));
    let diffusing = 1e-16 / (GAN.width * f * (1.0 - f));
    let cases = [
        // Eqs. B4-B6, then B11-B15.
        (
            Theory::Diffusion,
            1e-16,
            0.0,
            1.0 / (f * (1.0 - f) * (1.0 / mb + 1.0 / pb - 1.0 / ma - 1.0 / pa)),
            diffusing,
        ),
        (Theory::Diffusion, 1e-16, 1e10, transparent, diffusing),
        (Theory::Attachment, 1e4, 0.0, opaque, 1.0 / (1.0 / mb + 1.0 / pa) + 1.0 / (1.0 / pb + 1.0 / ma)),
        (Theory::Attachment, 1e12, 1e10, transparent, 1.0 / (1.0 / (pb + mb) + 1.0 / (pa + ma))),
    ];
    for (limit, diffusivity, across, steady, dynamic) in cases {
        for theory in [limit, Theory::Simplified] {
            let model = model(theory, step(pa, ma, across), step(pb, mb, across), diffusivity);
            close(model.steady_coefficient(f), steady, 1e-6);
            close(model.dynamic_coefficient(f), dynamic, 1e-6);
        }
    }
    // Eqs. B16 and B17.
    for theory in [Theory::Mixed, Theory::Simplified] {
        let (model, crossing) =
            (model(theory, step(1e12, 1e-12, 0.0), step(0.5, 1e-12, 1.0), 1e-8), GAN.width / 1e-8);
        close(model.steady_coefficient(f), 1.0 / (2.0 + (1.0 - 2.0 * f) - crossing * f * (1.0 - f)), 1e-9);
        close(model.dynamic_coefficient(f), 1.0 / (3.0 + crossing * (1.0 - f)), 1e-9);
    }
}

#[test]
fn a_negative_rate_shortens_the_lifetime() {
    let (model, rate) = (Model::new(Theory::Exact, GAN).unwrap(), -0.01);
    let shorter = Model::new(
        Theory::Exact,
        Surface { lifetime: GAN.equilibrium_density / (0.01 * GAN.site_density), ..GAN },
    )
    .unwrap();
    let [one, other] = [model.flow(Growth::Rate(rate)), shorter.flow(Growth::Flux(0.0))]
        .map(|flow| flow.unwrap().rates(0.4).unwrap());
    close(one.fraction, other.fraction, 1e-12);
}

#[test]
fn meaningless_inputs_get_typed_errors() {
    let closed = Surface { a: step(1.0, 0.0, 0.0), b: step(0.0, 1.0, 0.0), lifetime: f64::INFINITY, ..GAN };
    assert_eq!(Model::new(Theory::Exact, closed), Err(Error::NoOutlet(Terrace::Alpha)));
    assert!(matches!(
        Model::new(Theory::Exact, Surface { width: f64::NAN, ..GAN }),
        Err(Error::OutOfRange { name: "w", .. })
    ));
    let flow = Model::new(Theory::Exact, GAN).unwrap().flow(Growth::Flux(FLUX)).unwrap();
    assert_eq!(flow.rates(1e-5), Err(Error::Overflow { fraction: 1e-5 }));
    assert_eq!(
        equal_steps(step(1.0, 1.0, 0.0), 1.0).flow(Growth::Rate(0.01)).unwrap().steady_states(),
        Err(Error::Neutral)
    );
}

const EDGE: Edge = Edge {
    diffusivity: 1e-9,
    kink_from_below: 3.0,
    kink_from_above: 0.5,
    spacing: 5e-9,
    equilibrium_density: 1e5,
    from_below: 10.0,
    from_above: 2.0,
};

#[test]
fn the_density_along_an_edge_meets_its_boundary_conditions() {
    let (influx, half) = (3e9, 0.5 * EDGE.spacing);
    let [left, middle, right] = [-half, 0.0, half].map(|x| EDGE.excess_density(influx, x).unwrap());
    // Three points give a parabola's curvature, end slopes and mean exactly.
    let (slope, curvature) = ((right - left) / (2.0 * half), (left - 2.0 * middle + right) / (half * half));
    close(-EDGE.diffusivity * curvature, influx, 1e-12);
    close(-EDGE.diffusivity * (slope + curvature * half), EDGE.kink_from_above * right, 1e-12);
    close(EDGE.diffusivity * (slope - curvature * half), EDGE.kink_from_below * left, 1e-12);
    close(
        (left + 4.0 * middle + right) / 6.0,
        influx / EDGE.competition(1.0).unwrap().incorporation_rate,
        1e-12,
    );
}

#[test]
fn kinks_give_a_step_and_the_step_gives_them_back() {
    let found = Edge { kink_from_above: 3.0, ..EDGE }.competition(GAN.equilibrium_density).unwrap();
    close(found.sticking.incorporation, kink::incorporation(found.reach, found.kink_barrier), 1e-13);
    let back = Sticking::of(&found.sticking.step().unwrap());
    close(back.from_below, 10.0, 1e-13);
    close(back.from_above, 2.0, 1e-13);
    close(back.incorporation, found.sticking.incorporation, 1e-13);
    close(kink::earlier_incorporation(0.01, 0.7), kink::incorporation(0.01, 0.7), 1e-8);
    close(kink::spacing(3.2e-10, 30f64.to_radians()).unwrap(), 6.4e-10, 1e-13);
    close(kink::angle(3.2e-10, 6.4e-10), 30f64.to_radians(), 1e-13);
}

#[test]
fn gan_binds_with_1_39_ev() {
    assert!((Binding::of(&GAN, 1073.0).mean - 1.39).abs() < 0.005);
    let surface = Binding { mean: 1.2, difference: 2.4e-7 }.apply(GAN, 1073.0);
    close(surface.repulsion.offset, 1.3e-6, 0.01);
    close(Binding::of(&surface, 1073.0).mean, 1.2, 1e-13);
}

fn ratio(model: &Model, rate: f64, f: f64, criterion: Criterion) -> f64 {
    validity::checks(model, &[rate], (f, f))
        .unwrap()
        .iter()
        .find(|check| check.criterion == criterion)
        .unwrap()
        .ratio
}

#[test]
fn validity_ratios_follow_the_supplement() {
    let (model, rate, f) = (Model::new(Theory::Simplified, GAN).unwrap(), 0.0127, 0.3);
    let kink = GAN.b.across / sum_of_products(GAN.b);
    close(
        ratio(&model, rate, f, Criterion::GrowthRate),
        rate * GAN.width * GAN.site_density * kink / (2.0 * GAN.equilibrium_density),
        1e-12,
    );
    let steady = model.steady_growth_rate(f);
    let largest_change = steady / (2.0 * model.dynamic_coefficient(f) * GAN.chemical_potential(f) * kink);
    close(
        ratio(&model, rate, f, Criterion::GrowthRateChange),
        ((rate - steady) / largest_change).abs(),
        1e-10,
    );
    close(ratio(&model, rate, f, Criterion::DiffusionLength), GAN.width / 1.5e-6, 0.01);
}

#[test]
fn the_quasi_steady_terms_are_equations_s10_to_s15() {
    let (a, b, w, d) = (step(2.0, 0.3, 0.5), step(0.7, 0.1, 1.5), GAN.width, GAN.diffusivity);
    let (model, rho0, rho_eq) =
        (model(Theory::Simplified, a, b, d), GAN.site_density, GAN.equilibrium_density);
    for f in [0.02, 0.3, 0.98] {
        let (r, s, r0, s0) = coefficients(a, b, f);
        let (shares, m) = ([f, 1.0 - f], GAN.chemical_potential(f));
        let slope = 3.0
            * (GAN.repulsion.length / w).powi(3)
            * (0.559f64.powi(3) / (1.0 - f).powi(4) + 0.441f64.powi(3) / f.powi(4));
        let (sum, squares, below) = (r[0] + r[1], r[0] * r[0] - r[1] * r[1], 1.0 + r0 * (r[0] + r[1]));
        let bent = [0, 1].map(|i| s[i] * (r[i] - 1.0 / shares[i]));
        let terms = [(0, 1.0), (1, -1.0)].map(|(i, sign): (usize, f64)| {
            let big0 = 2.0
                * rho_eq
                * sign
                * r[i]
                * ((slope - sign * r[i] * m) / below + r0 * m * squares / (below * below));
            let coupled = r0 * (s[1] - s[0] - s0 * sum) * squares / (below * below)
                + (bent[0] + bent[1] + s0 * squares) / below;
            let big1 = -sign * bent[i] - r[i] * r[i] * (s0 + r0 * (s[1] - s[0])) / below
                + r0 * sign * r[i] * coupled;
            let restoring = 2.0 * shares[i] * m * rho_eq * d * sum / (w * w * rho0 * below);
            let driving = shares[i] * d * (s[1] - s[0] - s0 * sum) / (rho0 * w * w * below);
            [big0 * restoring / rho0, big0 * driving - big1 * restoring, big1 * driving * rho0]
        });
        for (index, criterion) in
            [Criterion::QuasiSteadyConstant, Criterion::QuasiSteadyLinear, Criterion::QuasiSteadyQuadratic]
                .into_iter()
                .enumerate()
        {
            close(ratio(&model, 1.0, f, criterion), terms[0][index].abs().max(terms[1][index].abs()), 1e-6);
        }
    }
}

#[test]
fn the_verdict_tracks_the_gap_between_exact_and_simplified() {
    let blocked = (step(1e3, 1e-6, 0.0), step(1e3, 1e-6, 0.0));
    let cases = [
        (GAN, 0.01, true),
        (Surface { lifetime: 1e-7, ..GAN }, 0.01, false),
        (Surface { a: blocked.0, b: blocked.1, ..GAN }, 0.0, false),
    ];
    for (surface, rate, is_valid) in cases {
        let [exact, simplified] =
            [Theory::Exact, Theory::Simplified].map(|theory| Model::new(theory, surface).unwrap());
        let [one, other] = [exact, simplified]
            .map(|model| model.flow(Growth::Rate(rate)).unwrap().rates(0.3).unwrap().fraction);
        let checks = validity::checks(&simplified, &[rate], (0.3, 0.3)).unwrap();
        assert_eq!(
            checks
                .iter()
                .all(|check| !check.criterion.binds(Theory::Simplified) || check.verdict() == Verdict::Holds),
            is_valid
        );
        assert_eq!((one / other - 1.0).abs() < 0.01, is_valid);
    }
    assert_eq!(validity::regime(&GAN, 0.5), [Regime::Attachment, Regime::Intermediate]);
    assert_eq!(validity::regime(&Surface { diffusivity: 1e-15, ..GAN }, 0.5), [Regime::Diffusion; 2]);
}
