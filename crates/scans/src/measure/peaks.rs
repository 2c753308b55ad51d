//! Finds the places where a profile crosses a step: the peaks of its descent.

use super::grid::Grid;
use super::statistics::{median, quantile};

/// A peak must reach this share of a typical one.
const LOWEST_PEAK: f32 = 0.4;
/// Two maxima are two peaks if the descent between them dips by this share of a typical peak.
const SHALLOWEST_DIP: f32 = 0.2;
/// A peak ends where the descent has fallen to this share of a typical one.
const FOOT: f32 = 0.12;

/// The typical peak of pure noise is below this many standard deviations.
const PEAK_OF_NOISE: f32 = 2.9;

/// One peak of one profile.
#[derive(Clone, Copy, Debug)]
pub struct Peak {
    /// Its centre along the profile, in samples.
    pub position: f64,
    /// Its area: about the height of the step, or of all the steps that it does not resolve.
    pub drop: f32,
}

/// The peaks of each profile, going downhill. `None` if they are those of noise, which would take long to number for nothing.
pub fn find(descent: &Grid) -> Option<Vec<Vec<Peak>>> {
    let typical = typical_peak(descent);
    // Steps raise the descent and never lower it, so its low values are noise. These two quantiles are 1.12 σ apart.
    let mut sample = descent.sample_of_values();
    let noise = (quantile(&mut sample, 0.3) - quantile(&mut sample, 0.05)) / 1.12;
    let of_profile = |v| peaks_of_profile(descent.row(v), typical);
    (typical > PEAK_OF_NOISE * noise).then(|| (0..descent.ny).map(of_profile).collect())
}

/// The median of the maxima that belong to steps, found by starting from the highest and lowering the threshold.
fn typical_peak(descent: &Grid) -> f32 {
    let is_maximum = |three: &&[f32]| three[1] > three[0] && three[1] >= three[2];
    let maxima: Vec<f32> = descent.values.windows(3).filter(is_maximum).map(|three| three[1]).collect();
    let mut typical = quantile(&mut descent.sample_of_values(), 0.97);
    for _ in 0..4 {
        let mut high: Vec<f32> = maxima.iter().copied().filter(|&maximum| maximum > 0.6 * typical).collect();
        typical = median(&mut high);
    }
    typical
}

fn peaks_of_profile(descent: &[f32], typical: f32) -> Vec<Peak> {
    let mut peaks = Vec::new();
    let mut start = 0;
    for run in descent.split(|&value| value.is_nan() || value <= FOOT * typical) {
        let end = start + run.len();
        // A peak that the border or a mask cuts has neither its true centre nor its true area.
        let starts_cut = start == 0 || descent[start - 1].is_nan();
        let ends_cut = descent.get(end).is_none_or(|value| value.is_nan());
        let mut from = 0;
        while from < run.len() {
            let to = from + length_of_first_peak(&run[from..], SHALLOWEST_DIP * typical);
            let part = &run[from..to];
            let top = part.iter().copied().fold(0.0, f32::max);
            let is_cut = (from == 0 && starts_cut) || (to == run.len() && ends_cut);
            if !is_cut && top >= LOWEST_PEAK * typical {
                peaks.push(Peak {
                    position: (start + from) as f64 + centre(part, top),
                    drop: part.iter().sum(),
                });
            }
            from = to;
        }
        start = end + 1;
    }
    peaks
}

/// The number of samples before the first minimum that lies `dip` below the maxima on both its sides.
fn length_of_first_peak(run: &[f32], dip: f32) -> usize {
    let (mut highest, mut lowest) = (0, 0);
    for (index, &value) in run.iter().enumerate() {
        if run[highest] - run[lowest] > dip && value - run[lowest] > dip {
            return lowest;
        }
        if value > run[highest] {
            (highest, lowest) = (index, index);
        } else if value < run[lowest] {
            lowest = index;
        }
    }
    run.len()
}

/// The centroid of the upper part of a peak.
fn centre(peak: &[f32], top: f32) -> f64 {
    let (mut moment, mut total) = (0.0, 0.0);
    for (index, value) in peak.iter().enumerate() {
        let weight = f64::from(value - 0.4 * top).max(0.0);
        moment += weight * index as f64;
        total += weight;
    }
    moment / total
}
