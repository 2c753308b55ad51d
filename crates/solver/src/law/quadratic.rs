//! The simplified solution and its three limits, which are one form:
//!
//! df/dt = [G P(f) − 4 D ρeq M(f)/(w² ρ₀)] / Q(f),
//!
//! where P = D/(w Kss) and Q = D/(w Kdyn) are quadratics. Unlike Kss, they have no poles.

use super::{Coefficients, RateLaw, Roots, off_the_walls};
use crate::numerics::{bernstein, cube, root, smaller};
use crate::parameter::Parameter::*;
use crate::parameter::Values;
use crate::surface::{Potential, bounded};
use crate::{SteadyState, Surface, Theory};

/// A quadratic by its coefficients of (1−f)², f(1−f) and f².
#[derive(Clone, Copy, Debug)]
struct Parabola([f64; 3]);

impl Parabola {
    /// `constant` + the given multiples of (1−f)², f(1−f) and f².
    fn new(constant: f64, [low, middle, high]: [f64; 3]) -> Self {
        Self([constant + low, 2.0 * constant + middle, constant + high])
    }

    #[inline(always)]
    fn at(&self, f: f64) -> f64 {
        let g = 1.0 - f;
        (self.0[0] * g + self.0[1] * f) * g + self.0[2] * f * f
    }

    fn slope(&self, f: f64) -> f64 {
        (self.0[1] - 2.0 * self.0[0]) * (1.0 - f) + (2.0 * self.0[2] - self.0[1]) * f
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Quadratic {
    drive: Parabola,
    resistance: Parabola,
    /// 4 D ρeq M(f)/(w² ρ₀).
    pub restoring: Potential,
    pub growth: f64,
}

impl Quadratic {
    /// The law at zero growth rate, on terraces of the given width.
    pub fn new(theory: Theory, surface: &Surface, values: &Values, width: f64) -> Self {
        let per_width = 1.0 / width;
        let mut scale = 4.0 * per_width * per_width / surface.site_density;
        let (drive, resistance) = match theory {
            Theory::Exact | Theory::Simplified => {
                let (a, b) = values.stars(width);
                let (alpha, beta) = (a.above + b.below, b.above + a.below);
                let share = 1.0 / (1.0 + alpha + beta);
                let (to_a, to_b) = ((b.above - a.below) * share, (a.above - b.below) * share);
                let drive = [to_a * alpha, to_a * (alpha + 1.0) - to_b * (beta + 1.0), -to_b * beta];
                let resistance =
                    [alpha * (beta + 1.0), alpha * beta + (alpha + 1.0) * (beta + 1.0), (alpha + 1.0) * beta];
                (
                    Parabola::new(b.kink - a.kink, drive),
                    Parabola::new(a.kink + b.kink, resistance.map(|term| term * share)),
                )
            }
            Theory::Diffusion => (
                Parabola::new(values[DiffusionW0] * per_width, [0.0, values[DiffusionW1] * per_width, 0.0]),
                Parabola::new(values[KinkResistance] * surface.width * per_width, [0.0, 1.0, 0.0]),
            ),
            Theory::Attachment => {
                scale *= width;
                let tilt = values[AttachmentW1];
                (Parabola::new(values[AttachmentW0], [tilt, 0.0, -tilt]), Parabola::new(1.0, [0.0; 3]))
            }
            Theory::Mixed => {
                let below = bounded(values[LengthBBelow] * per_width);
                let across = bounded(values[LengthBAcross] * per_width);
                (
                    Parabola::new(below, [across, -1.0, -across]),
                    Parabola::new(below + across, [1.0, 1.0, 0.0]),
                )
            }
        };
        let (repulsion, offset) = theory.repulsion_and_offset();
        let restoring = Potential {
            strength: scale * values[repulsion] * cube(per_width),
            balance: values[Balance],
            offset: scale * values[offset],
        };
        Self { drive, resistance, restoring, growth: 0.0 }
    }

    pub fn at(&self, growth: f64) -> Self {
        Self { growth, ..*self }
    }

    /// P(f).
    pub fn drive(&self, f: f64) -> f64 {
        self.drive.at(f)
    }

    /// Q(f).
    pub fn resistance(&self, f: f64) -> f64 {
        self.resistance.at(f)
    }

    /// The nine numbers that define the law.
    pub fn coefficients(&self) -> Coefficients {
        let (Parabola(p), Parabola(q), m) = (self.drive, self.resistance, self.restoring);
        [p[0], p[1], p[2], q[0], q[1], q[2], m.strength, m.balance, m.offset].into()
    }

    /// The derivatives of the rate with respect to [`Self::coefficients`], and dt/df.
    #[inline(always)]
    pub fn gradient(&self, f: f64) -> (Coefficients, f64) {
        let (g, resistance, m) = (1.0 - f, self.resistance(f), self.restoring.gradient(f));
        let (push, mobility) = (self.growth * self.drive(f) - self.restoring.at(f), 1.0 / resistance);
        let (p, q) = (self.growth * mobility, -push * mobility * mobility);
        let (low, middle, high) = (g * g, f * g, f * f);
        let gradient = [
            p * low,
            p * middle,
            p * high,
            q * low,
            q * middle,
            q * high,
            -m[0] * mobility,
            -m[1] * mobility,
            -mobility,
        ];
        (gradient.into(), resistance / push)
    }

    /// f³(1−f)³ Q df/dt: a polynomial of degree 8 with the sign of the rate.
    #[inline(always)]
    fn numerator(&self, f: f64) -> f64 {
        let Potential { strength, balance, offset } = self.restoring;
        let (x, y) = ((1.0 - balance) * f, balance * (1.0 - f));
        (self.growth * self.drive.at(f) - offset) * cube(f * (1.0 - f))
            - strength * (f - balance) * (x * x + x * y + y * y)
    }

    #[inline(always)]
    fn numerator_slope(&self, f: f64) -> f64 {
        let Potential { strength, balance, offset } = self.restoring;
        let (x, y, both) = ((1.0 - balance) * f, balance * (1.0 - f), f * (1.0 - f));
        let pull = self.growth * self.drive.at(f) - offset;
        (self.growth * self.drive.slope(f) * both + 3.0 * pull * (1.0 - 2.0 * f)) * both * both
            - 3.0 * strength * ((1.0 - balance) * x * x + balance * y * y)
    }

    /// The numerator in the Bernstein basis.
    fn bernstein(&self) -> bernstein::Octic {
        let Potential { strength, balance, offset } = self.restoring;
        let (up, down) = (strength * cube(balance), strength * cube(1.0 - balance));
        let Parabola(pull) = Parabola::new(-offset, self.drive.0.map(|term| term * self.growth));
        [
            up,
            up * (5.0 / 8.0),
            up * (10.0 / 28.0),
            (pull[0] + 10.0 * up - down) * (1.0 / 56.0),
            (pull[1] + 5.0 * (up - down)) * (1.0 / 70.0),
            (pull[2] + up - 10.0 * down) * (1.0 / 56.0),
            down * (-10.0 / 28.0),
            down * (-5.0 / 8.0),
            -down,
        ]
    }

    /// A steady state to about five digits if `guess` is near one, and else NaN. It has no branch, so a loop of them runs
    /// in SIMD lanes.
    #[inline(always)]
    pub fn root_near(&self, guess: f64) -> f64 {
        let step = |f: f64| self.numerator(f) / self.numerator_slope(f);
        let first = guess - step(guess);
        let second = first - step(first);
        let last_step = step(second);
        if last_step.abs() < 3e-3 * smaller(second, 1.0 - second) { second - last_step } else { f64::NAN }
    }

    /// True only if every start leads to the same steady state, and for most laws of which that is so.
    #[inline(always)]
    pub fn surely_has_one_root(&self) -> bool {
        // With repulsion, the first three terms are positive and the last three negative.
        let [first, _, _, left, middle, right, _, _, last] = self.bernstein();
        (first > 0.0) & (last < 0.0) & ((left > 0.0) | (middle < 0.0)) & ((middle > 0.0) | (right < 0.0))
    }

    fn refine(&self, bracket: &bernstein::Bracket) -> f64 {
        if self.growth == 0.0 && self.restoring.offset == 0.0 {
            return self.restoring.balance;
        }
        // The control polygon is a poor guide next to a wall, where one cube of the repulsion balances the pull.
        let Potential { strength, balance, offset } = self.restoring;
        let pull = |f| self.growth * self.drive.at(f) - offset;
        let (first, mut bracket) = (pull(bracket.guess), *bracket);
        let squeeze = rough_cube_root(1.0 + first.abs() / strength);
        let guess = if first > 0.0 { 1.0 - (1.0 - balance) / squeeze } else { balance / squeeze };
        if bracket.low < guess && guess < bracket.high && pull(guess) * first > 0.0 {
            bracket.guess = guess;
        }
        off_the_walls(root::newton(|f| (self.numerator(f), self.numerator_slope(f)), &bracket))
    }
}

/// To within 4 %, from a third of the exponent.
fn rough_cube_root(x: f64) -> f64 {
    f64::from_bits(u64::from((x.to_bits() >> 32) as u32 / 3 + 715_094_163) << 32)
}

impl RateLaw for Quadratic {
    fn rate(&self, f: f64) -> f64 {
        (self.growth * self.drive(f) - self.restoring.at(f)) / self.resistance(f)
    }

    #[inline(always)]
    fn slowness(&self, f: f64) -> f64 {
        self.resistance.at(f) * cube(f * (1.0 - f)) / self.numerator(f)
    }

    fn rounding(&self, f: f64) -> f64 {
        let drive = Parabola(self.drive.0.map(f64::abs)).at(f);
        8.0 * f64::EPSILON * (self.growth.abs() * drive + self.restoring.magnitude(f)) / self.resistance(f)
    }

    fn equilibrium(&self) -> f64 {
        self.restoring.zero()
    }

    fn roots(&self) -> Option<Roots> {
        let polynomial = self.bernstein();
        let mut roots = Roots::new();
        for bracket in bernstein::isolate(&polynomial) {
            roots.push(SteadyState { fraction: self.refine(&bracket), stable: bracket.falling });
        }
        polynomial.iter().any(|&term| term != 0.0).then_some(roots)
    }

    fn next_root(&self, start: f64, rising: bool) -> f64 {
        let roots = self.roots().unwrap_or_default();
        let mut stable = roots.iter().filter(|root| root.stable).map(|root| root.fraction);
        if rising {
            stable.find(|&f| f >= start).unwrap_or(1.0)
        } else {
            stable.rfind(|&f| f <= start).unwrap_or(0.0)
        }
    }

    fn slope(&self, f: f64) -> f64 {
        let push = self.growth * self.drive.slope(f) - self.restoring.slope(f);
        (push - self.rate(f) * self.resistance.slope(f)) / self.resistance(f)
    }

    #[inline(always)]
    fn settled_near(&self, guess: f64) -> f64 {
        let whole = bernstein::Bracket { low: 0.0, high: 1.0, guess, falling: true };
        let only =
            if self.surely_has_one_root() { Some(whole) } else { bernstein::only_fall(&self.bernstein()) };
        match only {
            Some(bracket) if bracket.low < guess && guess < bracket.high => {
                let near = bernstein::Bracket { guess, ..bracket };
                off_the_walls(root::newton(|f| (self.numerator(f), self.numerator_slope(f)), &near))
            }
            Some(_) => self.settled(),
            None => super::follow(self, self.equilibrium()),
        }
    }

    fn only_attractor(&self) -> Option<f64> {
        // At rest the numerator is −M, which is monotone.
        if self.growth == 0.0 && self.restoring.offset == 0.0 && self.restoring.strength > 0.0 {
            return Some(self.restoring.balance);
        }
        bernstein::only_fall(&self.bernstein()).map(|bracket| self.refine(&bracket))
    }
}
