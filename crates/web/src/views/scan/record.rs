//! All that is kept of a scan, in the browser's storage and in a project file. The heights are not part of it.

use bcf_figures::height_map::Set;
use bcf_scans::measure::{Estimate, Settings, Terraces};
use bcf_scans::read::{Needs, Options};

use bcf_scenario::{Result, refuse};
use bcf_worker::scan::{About, EXAMPLE};
use serde::{Deserialize, Serialize};

/// The largest relative error of a lateral calibration.
pub const WORST_CALIBRATION: f64 = 0.5;

/// What the outcome of a scan depends on, besides its file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Inputs {
    pub options: Options,
    pub settings: Settings,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Outcome {
    Terraces(Box<Terraces>),
    /// Why the heights were not measured.
    Refused(String),
    /// What the user has yet to say about the file.
    Incomplete(Needs),
    /// Why the file was not read, for any other reason.
    Unread(String),
}

/// Its form is stable, so a new field needs a default.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Record {
    /// Names the contents of its file.
    pub id: String,
    /// That of its file. It is the user's text, as are the wafer and the rate.
    pub name: String,
    /// Its place in the list.
    #[serde(default)]
    pub order: f64,
    #[serde(default)]
    pub wafer: String,
    /// The growth rate with its unit, so that a thickness over time stays that when the crystal changes.
    #[serde(default)]
    pub rate: String,
    /// The set of terraces that the user has called α.
    pub alpha: Option<Set>,
    /// Whether it is kept out of the rows for Fit.
    #[serde(default)]
    pub left_out: bool,
    /// The wafer under which it last went into the data.
    pub added_as: Option<String>,
    /// Those that gave the outcome.
    #[serde(default)]
    pub inputs: Inputs,
    /// What its file does not state, whether or not the user has said it since.
    pub needs: Option<Needs>,
    /// From the last time that its file could be read.
    pub about: Option<About>,
    pub outcome: Outcome,
}

impl Record {
    /// One that has yet to get its outcome.
    pub fn new(id: &str, name: &str) -> Self {
        Self {
            id: id.into(),
            name: name.into(),
            order: 0.0,
            wafer: String::new(),
            rate: String::new(),
            alpha: None,
            left_out: false,
            added_as: None,
            inputs: Inputs::default(),
            needs: None,
            about: None,
            outcome: Outcome::Unread(String::new()),
        }
    }

    pub fn is_example(&self) -> bool {
        self.id == EXAMPLE
    }

    /// Whether its heights could be read.
    pub fn is_read(&self) -> bool {
        matches!(self.outcome, Outcome::Terraces(_) | Outcome::Refused(_))
    }

    pub fn terraces(&self) -> Option<&Terraces> {
        if let Outcome::Terraces(terraces) = &self.outcome { Some(terraces) } else { None }
    }

    /// Only terraces that alternate have a wider set that could be named.
    pub fn named_alpha(&self) -> Option<Set> {
        self.alpha.filter(|_| self.terraces().is_some_and(|terraces| terraces.alternates))
    }

    /// The share of the α terraces, if they are named.
    pub fn fraction(&self) -> Option<Estimate> {
        let wider = self.terraces()?.wider;
        let value = if self.named_alpha()? == Set::Wider { wider.value } else { 1.0 - wider.value };
        Some(Estimate { value, ..wider })
    }

    /// The label of its wafer. Without one, it is a wafer of its own with the name of its file.
    pub fn wafer_label(&self) -> String {
        const LONGEST: usize = 200;
        let label = if self.wafer.is_empty() || self.is_example() { &self.name } else { &self.wafer };
        label.chars().take(LONGEST).collect::<String>().trim().into()
    }

    /// The calibration only adds to the errors, so it can be changed without the scan.
    pub fn set_calibration(&mut self, calibration: f64) {
        self.inputs.settings.calibration = calibration;
        if let Outcome::Terraces(terraces) = &mut self.outcome {
            terraces.w.sigma = terraces.w_scatter.hypot(calibration * terraces.w.value);
        }
    }

    /// Refuses numbers that no measurement gives, which a file that was edited may have.
    pub fn checked(self) -> Result<Self> {
        let is_length = |length: f64| (1e-15..=1.0).contains(&length);
        let is_error = |error: f64| (0.0..=1.0).contains(&error);
        if self.id.is_empty() || self.name.trim().is_empty() {
            refuse!("it needs an id and a name");
        }
        if !(0.0..=WORST_CALIBRATION).contains(&self.inputs.settings.calibration) {
            refuse!("its calibration must be from 0 to {WORST_CALIBRATION}");
        }
        if let Some(terraces) = self.terraces() {
            let are_sound = is_length(terraces.w.value)
                && (0.5..=1.0).contains(&terraces.wider.value)
                && [terraces.w.sigma, terraces.w_scatter, terraces.wider.sigma].into_iter().all(is_error)
                && terraces.widths.iter().all(|terrace| is_length(terrace.width));
            if !are_sound {
                refuse!("its widths, its wider share or their errors are out of range");
            }
        }
        Ok(self)
    }
}

#[cfg(test)]
pub mod tests {
    use bcf_scenario::sample::GAN;

    use super::*;

    /// A scan of terraces that alternate, with w in nm.
    pub fn measured(name: &str, wafer: &str, rate: &str, w: f64, wider: f64) -> Record {
        let exact = |value| Estimate { value, sigma: 0.0 };
        let terraces = Terraces {
            w: exact(w * 1e-9),
            w_scatter: 1e-9,
            wider: Estimate { value: wider, sigma: 0.01 },

            step_height: Estimate { value: 2.5e-10, sigma: 1e-11 },
            alternates: true,
            p_value: 1e-6,
            downhill: 30.0,
            pairs: 10,
            widths: Vec::new(),
            profile: Vec::new(),
            warnings: Vec::new(),
        };
        let outcome = Outcome::Terraces(Box::new(terraces));
        let mut record =
            Record { wafer: wafer.into(), rate: rate.into(), outcome, ..Record::new(name, name) };
        record.set_calibration(0.02);
        record
    }

    #[test]
    fn the_calibration_adds_to_the_errors_of_w_and_the_miscut() {
        let mut record = measured("a", "", "", 100.0, 0.7);
        record.set_calibration(0.024);
        let terraces = record.terraces().unwrap();
        assert!((terraces.w.sigma / 2.6e-9 - 1.0).abs() < 1e-12);
        let miscut = terraces.miscut(GAN.cell());
        assert!((miscut.value - 0.29794).abs() < 1e-5);
        assert!((miscut.sigma / miscut.value - 0.026).abs() < 1e-6);
    }

    #[test]
    fn impossible_results_are_refused() {
        assert!(measured("a", "", "", 100.0, 0.7).checked().is_ok());
        for (w, wider) in [(0.0, 0.7), (-5.0, 0.7), (1e30, 0.7), (100.0, 0.2), (100.0, 1.2)] {
            assert!(measured("a", "", "", w, wider).checked().is_err(), "{w} {wider}");
        }
    }
}
