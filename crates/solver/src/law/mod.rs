//! The one interface to df/dt, against which steady states, trajectories and χ² are written.

mod exact;
mod network;
mod quadratic;
mod scan;

use arrayvec::ArrayVec;
pub(crate) use exact::Exact;
pub(crate) use network::{Network, two_port};
pub(crate) use quadratic::Quadratic;

use crate::SteadyState;
use crate::numerics::chebyshev::POINTS;
use crate::numerics::{larger, smaller};

/// The narrowest α terrace at which a law is evaluated.
pub(crate) const NEAR_ZERO: f64 = 1e-30;
/// The largest float below 1.
pub(crate) const NEAR_ONE: f64 = 1.0 - f64::EPSILON / 2.0;

pub(crate) fn off_the_walls(f: f64) -> f64 {
    f.clamp(NEAR_ZERO, NEAR_ONE)
}

/// The physical coefficients that a rate law depends on, or derivatives with respect to them.
pub(crate) type Coefficients = nalgebra::SVector<f64, COEFFICIENTS>;
pub(crate) const COEFFICIENTS: usize = 9;

pub(crate) type Roots = ArrayVec<SteadyState, 8>;

/// df/dt as a function of f under one growth condition. Its methods take f strictly between 0 and 1.
pub(crate) trait RateLaw {
    /// df/dt.
    fn rate(&self, f: f64) -> f64;

    /// dt/df.
    fn slowness(&self, f: f64) -> f64 {
        1.0 / self.rate(f)
    }

    /// Replaces each f by its dt/df. For a trait object this is one call, and the loop runs in SIMD lanes.
    fn slownesses(&self, places: &mut [f64; POINTS]) {
        places.iter_mut().for_each(|f| *f = self.slowness(*f));
    }

    /// A bound on the rounding error of `rate`. No tolerance can ask for more.
    fn rounding(&self, f: f64) -> f64;

    /// f*.
    fn equilibrium(&self) -> f64;

    /// Where the rate changes sign, by rising f. `None` if it is zero everywhere.
    fn roots(&self) -> Option<Roots>;

    /// The first root from `start` in the given direction, or the wall if there is none.
    fn next_root(&self, start: f64, rising: bool) -> f64;

    /// ∂(df/dt)/∂f.
    fn slope(&self, f: f64) -> f64 {
        let step = larger(1e-5 * smaller(f, 1.0 - f), f * f64::EPSILON);
        let (below, above) = (off_the_walls(f - step), off_the_walls(f + step));
        (self.rate(above) - self.rate(below)) / (above - below)
    }

    /// The steady state that every start leads to, if it is cheap to know that there is one.
    fn only_attractor(&self) -> Option<f64> {
        None
    }

    /// Where the flow takes `start`.
    fn destination(&self, start: f64) -> f64 {
        self.only_attractor().unwrap_or_else(|| follow(self, start))
    }

    /// "The" steady state: the one reached from equilibrium.
    fn settled(&self) -> f64 {
        self.only_attractor().unwrap_or_else(|| follow(self, self.equilibrium()))
    }

    /// The same, given that of a law which differs little.
    fn settled_near(&self, _guess: f64) -> f64
    where
        Self: Sized,
    {
        self.settled()
    }
}

/// Where the flow takes `start`, for a caller that has already asked for the only attractor.
pub(crate) fn follow(law: &(impl RateLaw + ?Sized), start: f64) -> f64 {
    let inside = off_the_walls(start);
    let rate = law.rate(inside);
    // Next to f = 1 the rounding of f itself outweighs the rate, but its sign is still sure.
    let moves = rate.abs() > law.rounding(inside) || (rate != 0.0 && 1.0 - inside < 1e-12);
    if moves { law.next_root(inside, rate > 0.0) } else { start }
}
