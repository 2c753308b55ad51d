//! Student's t distribution, for uncertainties that come from the scatter of a few values.

use statrs::distribution::{ContinuousCDF, StudentsT};

/// The probability that a normal variable is less than one standard deviation above its mean.
const BELOW_ONE_SIGMA: f64 = 0.841_344_746;

fn distribution(degrees_of_freedom: f64) -> StudentsT {
    StudentsT::new(0.0, 1.0, degrees_of_freedom.max(1.0)).expect("the degrees of freedom are at least 1")
}

/// The factor that makes a standard error into half a 68 % interval.
pub fn coverage_factor(degrees_of_freedom: f64) -> f64 {
    distribution(degrees_of_freedom).inverse_cdf(BELOW_ONE_SIGMA)
}

/// The probability of a value at least `t` standard errors from 0, on either side.
pub fn p_value(t: f64, degrees_of_freedom: f64) -> f64 {
    if t.is_nan() { 1.0 } else { 2.0 * distribution(degrees_of_freedom).sf(t.abs()) }
}
