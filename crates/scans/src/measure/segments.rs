//! Joins the peaks of neighbouring profiles into stretches of step edge.

use super::peaks::Peak;
use super::statistics::{median, quantile};

/// The farthest that an edge moves from one profile to the next, in samples. It then runs at 63° to its mean direction.
const LARGEST_SHIFT: f64 = 2.0;

/// The most profiles that one segment crosses. Where two steps touch, an edge can pass from one to the other, so each piece of
/// it gets its own number.
const LONGEST: usize = 24;

/// A stretch of edge that holds the same number of steps all along.
#[derive(Clone, Debug)]
pub struct Segment {
    /// The first profile that it crosses.
    pub first: usize,
    /// Its position in that profile and in each following one.
    pub positions: Vec<f64>,
    /// 1, or more where steps lie too close together to be resolved.
    pub steps: i32,
    /// Whether it continues the segment before it in the list, with the same number of steps.
    pub is_continuation: bool,
}

impl Segment {
    /// Whether it is a bunch or the flank of a particle. Its height is then too uncertain to count steps by.
    pub fn is_cliff(&self) -> bool {
        self.steps > 2
    }
}

/// Peaks in consecutive profiles.
struct Chain {
    first: usize,
    peaks: Vec<Peak>,
}

/// The edges that run through at least `shortest` profiles. Shorter ones are noise or small particles.
pub fn join(peaks: &[Vec<Peak>], shortest: usize) -> Vec<Segment> {
    let mut chains = link(peaks);
    chains.retain(|chain| chain.peaks.len() >= shortest);
    let drops: Vec<Vec<f32>> = chains.iter().map(|chain| steady_drops(&chain.peaks)).collect();
    // Single steps are the lower part of the distribution, even if many edges hold two.
    let mut all = drops.concat();
    let low = quantile(&mut all, 0.3);
    all.retain(|&drop| drop < 1.5 * low);
    let single = median(&mut all);

    let mut segments = Vec::new();
    for (chain, drops) in chains.iter().zip(drops) {
        // A streak of noise can be as steep as a step, but is not as high.
        if median(&mut drops.clone()) < 0.55 * single {
            continue;
        }
        let counts: Vec<i32> =
            drops.iter().map(|drop| ((drop / single + 0.4) as i32).clamp(1, 100)).collect();
        let mut start = 0;
        for run in counts.chunk_by(|one, next| one == next) {
            for (piece, peaks) in chain.peaks[start..start + run.len()].chunks(LONGEST).enumerate() {
                segments.push(Segment {
                    first: chain.first + start + piece * LONGEST,
                    positions: peaks.iter().map(|peak| peak.position).collect(),
                    steps: run[0],
                    is_continuation: piece > 0,
                });
            }
            start += run.len();
        }
    }
    segments
}

/// Links each peak to the nearest one in the profile before, if that has no nearer one itself.
fn link(peaks: &[Vec<Peak>]) -> Vec<Chain> {
    let mut chains: Vec<Chain> = Vec::new();
    let mut before: &[Peak] = &[];
    let mut chains_before: Vec<usize> = Vec::new();
    for (v, profile) in peaks.iter().enumerate() {
        let mut chains_here = Vec::with_capacity(profile.len());
        for (index, peak) in profile.iter().enumerate() {
            let partner = nearest(before, peak.position)
                .filter(|&partner| nearest(profile, before[partner].position) == Some(index));
            let chain = partner.map_or(chains.len(), |partner| chains_before[partner]);
            if chain == chains.len() {
                chains.push(Chain { first: v, peaks: Vec::new() });
            }
            chains[chain].peaks.push(*peak);
            chains_here.push(chain);
        }
        (before, chains_before) = (profile, chains_here);
    }
    chains
}

/// The index of the peak that is nearest to `position`, if it is near enough.
fn nearest(peaks: &[Peak], position: f64) -> Option<usize> {
    let after = peaks.partition_point(|peak| peak.position < position);
    let distance = |index: usize| (peaks[index].position - position).abs();
    (after.saturating_sub(1)..(after + 1).min(peaks.len()))
        .filter(|&index| distance(index) <= LARGEST_SHIFT)
        .min_by(|&one, &other| distance(one).total_cmp(&distance(other)))
}

/// The drops along a chain, each replaced by the median of the five around it.
fn steady_drops(peaks: &[Peak]) -> Vec<f32> {
    let mut window = Vec::with_capacity(5);
    let mut drops = Vec::with_capacity(peaks.len());
    for index in 0..peaks.len() {
        window.clear();
        window.extend(
            peaks[index.saturating_sub(2)..(index + 3).min(peaks.len())].iter().map(|peak| peak.drop),
        );
        drops.push(median(&mut window));
    }
    drops
}
