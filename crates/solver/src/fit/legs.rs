//! The six kinetic lengths as the legs of two stars, which are coordinates for [the sampler's charts](super::charts).
//!
//! The rate law depends on a step only through its [star](crate::surface::Star). Where the data fix one leg, the three lengths lie on an
//! L-shaped ridge whose thin arms a mixture hardly covers. In the logarithms of the legs that ridge is straight. The change
//! from the logarithms of the lengths to those of the legs keeps volumes.

/// In units of w: to the terrace below, to that above and to the kinks, for A and then for B.
#[derive(Clone, Copy)]
pub(super) struct Legs(pub [f64; 6]);

/// P and Q of the [simplified law](crate::law::Quadratic) at f = ½, both times a factor that makes them linear in each leg.
#[derive(Clone, Copy)]
struct Balance {
    drive: f64,
    resistance: f64,
}

#[inline(always)]
fn each_step(values: [f64; 6], transform: impl Fn(f64, f64, f64) -> [f64; 3]) -> [f64; 6] {
    let (a, b) = (transform(values[0], values[1], values[2]), transform(values[3], values[4], values[5]));
    [a[0], a[1], a[2], b[0], b[1], b[2]]
}

impl Legs {
    /// From the kinetic lengths in units of w, in the order of the theory's parameters.
    pub fn new(lengths: [f64; 6]) -> Self {
        Self(each_step(lengths, |below, above, across| {
            let share = 1.0 / (below + above + across);
            [below * across * share, above * across * share, below * above * share]
        }))
    }

    /// The inverse of [`Self::new`].
    pub fn lengths(self) -> [f64; 6] {
        each_step(self.0, |below, above, kink| {
            let products = below * above + kink * (below + above);
            [products / above, products / below, products / kink]
        })
    }

    fn balance_with(mut self, leg: usize, value: f64) -> Balance {
        self.0[leg] = value;
        let [a_below, a_above, a_kink, b_below, b_above, b_kink] = self.0;
        // The resistance of each terrace, from the centre of one star to that of the next.
        let (alpha, beta) = (0.5 + a_above + b_below, 0.5 + b_above + a_below);
        let bias = 0.5 * ((b_above - a_below) * alpha - (a_above - b_below) * beta);
        Balance {
            drive: (b_kink - a_kink) * (alpha + beta) + bias,
            resistance: (a_kink + b_kink) * (alpha + beta) + alpha * beta,
        }
    }

    /// The lead of A over B, P/Q at f = ½.
    pub fn lead(self) -> f64 {
        let balance = self.balance_with(0, self.0[0]);
        balance.drive / balance.resistance
    }

    /// The derivative of the `lead` with respect to the logarithm of one leg.
    pub fn lead_slope(self, leg: usize, lead: f64) -> f64 {
        let (without, with) = (self.balance_with(leg, 0.0), self.balance_with(leg, self.0[leg]));
        (lead * without.resistance - without.drive) / with.resistance
    }

    /// Gives one leg the value at which the lead is `lead`. That may be negative.
    pub fn solve_for(&mut self, leg: usize, lead: f64) {
        let excess = |value| {
            let balance = self.balance_with(leg, value);
            balance.drive - lead * balance.resistance
        };
        self.0[leg] = excess(0.0) / (excess(0.0) - excess(1.0));
    }
}
