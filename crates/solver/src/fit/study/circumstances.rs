//! What is known about a row besides its value.

use super::Environment;
use crate::error::{Result, finite_not_negative, positive};

/// How a row was measured. The default is the paper's experiment: an exactly known wafer, watched as it grows.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Circumstances {
    /// Rows with the same number here, the same w and the same error of w are of one wafer, and share one true width.
    pub wafer: u32,
    /// σ_w, in m. The true width w′ is fitted, and adds (ln(w′/w) w/σ_w)² to χ², once for each wafer. Without it,
    /// [`Errors::width`] holds.
    pub width_error: Option<f64>,
    /// σ_G of the row's growth rate, or of the rate after a change. The true rate G′ is fitted, and adds
    /// ((G′ − G)/σ_G)² to χ², once for each wafer and G. Of several errors for one of those, the largest holds.
    pub growth_error: f64,
    /// The same for the rate before a change.
    pub growth_error_before: f64,
    /// The condition and the temperature.
    pub environment: Environment,
    /// The condition before a change, if it was another.
    pub condition_before: Option<u32>,
    /// Whether the value is max(f, 1 − f), because α was not told from β.
    pub is_wider: bool,
    /// [Logged](crate::fit::Observable::Logged) rows of one wafer with the same number here are one record.
    pub log: u32,
}

impl Circumstances {
    pub(super) fn check(&self) -> Result<()> {
        finite_not_negative("sigma_w", self.width_error.unwrap_or(0.0))?;
        finite_not_negative("sigma_G", self.growth_error)?;
        finite_not_negative("sigma_G_from", self.growth_error_before)?;
        self.environment.temperature.map_or(Ok(0.0), |temperature| positive("T", temperature)).map(drop)
    }

    /// The environment before a change.
    pub fn environment_before(&self) -> Environment {
        Environment {
            condition: self.condition_before.unwrap_or(self.environment.condition),
            ..self.environment
        }
    }
}

/// Relative standard errors that concern all the rows.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Errors {
    /// σ_w/w of each wafer whose rows state no error of their own.
    pub width: f64,
    /// Of the calibration that all growth rates share. Its true factor c is fitted, and adds ((c − 1)/error)² to χ².
    pub calibration: f64,
}
