//! χ² of the GaN data with nothing general about it: a 32-point scan for each root, and an 8-point Gauss
//! rule between levels. It has no error control and assumes one steady state. It is the floor for speed.

use bcf_solver::fit::GAN;
use bcf_solver::{Step, Surface};

const GAUSS: [(f64, f64); 4] = [
    (0.183_434_642_495_649_8, 0.362_683_783_378_362),
    (0.525_532_409_916_329, 0.313_706_645_877_887_3),
    (0.796_666_477_413_626_7, 0.222_381_034_453_374_5),
    (0.960_289_856_497_536_3, 0.101_228_536_290_376_3),
];

pub fn chi2(surface: &Surface) -> f64 {
    let star = |step: Step| {
        let sum = step.from_below * step.from_above + step.across * (step.from_below + step.from_above);
        [step.from_above, step.from_below, step.across]
            .map(|kappa| kappa / sum * surface.diffusivity / surface.width)
    };
    let ([d, a, kink_a], [b, c, kink_b]) = (star(surface.a), star(surface.b));
    let share = 1.0 / (1.0 + a + b + c + d);
    let scale = 4.0 * surface.diffusivity * surface.equilibrium_density
        / (surface.width.powi(2) * surface.site_density);
    let (strength, f0) =
        (scale * (surface.repulsion.length / surface.width).powi(3), surface.repulsion.balance);
    let push = |growth: f64, f: f64| {
        let g = 1.0 - f;
        let drive = kink_b - kink_a + (g * (c - d) * (a + b + f) - f * (a - b) * (c + d + g)) * share;
        (growth * drive - scale * surface.repulsion.offset) * (f * g).powi(3)
            - strength * (((1.0 - f0) * f).powi(3) - (f0 * g).powi(3))
    };
    let slowness = |growth: f64, f: f64| {
        (kink_a + kink_b + (a + b + f) * (c + d + 1.0 - f) * share) * (f * (1.0 - f)).powi(3)
            / push(growth, f)
    };
    let steady = |growth: f64| {
        let cell = (1..32).find(|&cell| push(growth, f64::from(cell) / 32.0) < 0.0).unwrap_or(32);
        let [mut old, mut new] =
            [cell - 1, cell].map(|cell| f64::from(cell) / 32.0).map(|f| (f, push(growth, f)));
        while (new.0 - old.0).abs() > 1e-10 && new.1 != old.1 {
            let f = new.0 - new.1 * (new.0 - old.0) / (new.1 - old.1);
            (old, new) = (new, (f, push(growth, f)));
        }
        new.0
    };
    let states = [-0.0018, 0.0, 0.0109, 0.0127].map(steady);
    let mut sum: f64 = states.iter().zip(&GAN).map(|(f, row)| ((f - row.value) / row.sigma).powi(2)).sum();
    for (start, end, growth, rows) in
        [(states[0], states[1], 0.0, &GAN[4..7]), (states[1], states[3], 0.0127, &GAN[7..])]
    {
        let (mut from, mut time) = (start, 0.0);
        for (level, row) in [0.8, 0.5, 0.2].into_iter().zip(rows) {
            let to = end + level * (start - end);
            let (middle, half) = (0.5 * (from + to), 0.5 * (to - from));
            time += half
                * GAUSS
                    .iter()
                    .map(|(x, weight)| {
                        weight * (slowness(growth, middle - half * x) + slowness(growth, middle + half * x))
                    })
                    .sum::<f64>();
            sum += ((time / row.value).ln() * row.value / row.sigma).powi(2);
            from = to;
        }
    }
    sum
}
