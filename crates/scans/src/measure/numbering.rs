//! Numbers the steps across the whole scan.
//!
//! One missed edge would swap the odd and the even terraces for the rest of a profile. So no profile is counted by itself.
//! Each one votes on how the numbers of neighbouring segments differ, and neighbouring profiles vote on which of their
//! terraces are the same. The profiles that miss an edge are outvoted by those that cross it.

use std::collections::BTreeMap;

use super::election::{Vote, elect};
use super::grid::Grid;
use super::segments::Segment;
use super::statistics::Mean;

/// The weight of an unbroken edge, as a number of profiles.
const CONTINUATION: u32 = 8;

/// The place where one profile crosses one step.
#[derive(Clone, Copy, Debug)]
pub struct Crossing {
    /// Along the profile, in samples.
    pub position: f64,
    /// The number of the step, which rises going downhill.
    pub step: i32,
    /// Whether it shares its peak with another step.
    pub is_merged: bool,
    /// Whether the terrace from here to the next crossing is measured: it is unmasked, and the numbers agree around it.
    pub has_terrace_below: bool,
}

/// The steps of a scan.
#[derive(Clone, Debug)]
pub struct Numbered {
    /// The crossings of each profile, going downhill.
    pub profiles: Vec<Vec<Crossing>>,
    /// The share of the unmasked gaps between edges across which odd and even are as they should be. A mismatch of two
    /// does no harm, and is needed around a screw dislocation, at which a pair of steps ends.
    pub agreement: f64,
    /// The share of the edges' length that is higher than two steps.
    pub cliff_share: f64,
}

/// A segment, as one profile meets it.
#[derive(Clone, Copy)]
struct Meeting {
    position: f64,
    segment: usize,
    /// Whether the profile is unmasked from here to the next segment.
    is_open_below: bool,
}

pub fn number(segments: &[Segment], descent: &Grid) -> Numbered {
    let meetings = meetings(segments, descent);
    let labels = elect(segments.len(), &votes(segments, &meetings));
    // Groups that no profile connects have no common parity, so only the largest is measured.
    let mut sizes = vec![0; segments.len()];
    for (segment, label) in segments.iter().zip(&labels) {
        sizes[label.group] += segment.positions.len();
    }
    let largest = (0..sizes.len()).max_by_key(|&group| sizes[group]);

    let (mut gaps, mut agreeing) = (0_usize, 0_usize);
    let mut profiles = Vec::with_capacity(meetings.len());
    for mut profile in meetings {
        for index in 1..profile.len() {
            profile[index - 1].is_open_below &= Some(labels[profile[index].segment].group) == largest;
        }
        profile.retain(|meeting| Some(labels[meeting.segment].group) == largest);
        // By how much the numbers across the gap below a meeting differ from what they should. 0 if there is no gap.
        let mismatch = |index: usize| match profile.get(index..index + 2) {
            Some([upper, lower]) if upper.is_open_below => {
                labels[lower.segment].number - labels[upper.segment].number - segments[upper.segment].steps
            }
            _ => 0,
        };
        let mut crossings = Vec::with_capacity(profile.len());
        for (index, meeting) in profile.iter().enumerate() {
            let is_gap = meeting.is_open_below && index + 1 < profile.len();
            gaps += usize::from(is_gap);
            agreeing += usize::from(is_gap && mismatch(index) % 2 == 0);
            // A false edge disagrees on one of its sides, and the gap on its other side is no whole terrace either.
            let is_doubtful = (index.saturating_sub(1)..=index + 1).any(|gap| mismatch(gap) != 0);
            let steps = segments[meeting.segment].steps;
            for within in 0..steps {
                crossings.push(Crossing {
                    position: meeting.position + f64::from(within) - f64::from(steps - 1) / 2.0,
                    step: labels[meeting.segment].number + within,
                    is_merged: steps > 1,
                    has_terrace_below: !is_doubtful && (is_gap || within + 1 < steps),
                });
            }
        }
        profiles.push(crossings);
    }
    let mut cliffs = Mean::default();
    for segment in segments {
        cliffs.add_weighted(f64::from(segment.is_cliff()), segment.positions.len() as f64);
    }
    Numbered { profiles, agreement: agreeing as f64 / gaps.max(1) as f64, cliff_share: cliffs.value() }
}

/// The segments that each profile meets, going downhill.
fn meetings(segments: &[Segment], descent: &Grid) -> Vec<Vec<Meeting>> {
    let mut profiles = vec![Vec::new(); descent.ny];
    for (index, segment) in segments.iter().enumerate() {
        for (offset, &position) in segment.positions.iter().enumerate() {
            profiles[segment.first + offset].push(Meeting { position, segment: index, is_open_below: false });
        }
    }
    for (v, profile) in profiles.iter_mut().enumerate() {
        profile.sort_by(|one, other| one.position.total_cmp(&other.position));
        for index in 1..profile.len() {
            let between = profile[index - 1].position as usize..profile[index].position as usize;
            let is_masked = descent.row(v)[between].iter().any(|value| value.is_nan());
            profile[index - 1].is_open_below = !is_masked && !segments[profile[index].segment].is_cliff();
        }
        profile.retain(|meeting| !segments[meeting.segment].is_cliff());
    }
    profiles
}

/// The terrace between two segments of one profile.
#[derive(Clone, Copy)]
struct Gap {
    upper: Meeting,
    lower: Meeting,
}

impl Gap {
    fn width(self) -> f64 {
        self.lower.position - self.upper.position
    }

    /// The gap of another profile, `distance` profiles away, that is plainly the same terrace.
    fn counterpart(self, others: &[Self], distance: usize) -> Option<Self> {
        let middle = self.upper.position + self.width() / 2.0;
        let other = *others.get(others.partition_point(|other| other.lower.position < middle))?;
        let overlap =
            self.lower.position.min(other.lower.position) - self.upper.position.max(other.upper.position);
        (overlap > 0.6 * self.width().max(other.width()) && overlap > 1.5 * distance as f64).then_some(other)
    }
}

fn votes(segments: &[Segment], meetings: &[Vec<Meeting>]) -> Vec<Vote> {
    let mut counts: BTreeMap<(usize, usize, i32), u32> = BTreeMap::new();
    let mut cast = |from: usize, to: usize, difference: i32, count: u32| {
        if from != to {
            *counts.entry((from, to, difference)).or_default() += count;
        }
    };
    let gaps_of = |profile: &Vec<Meeting>| -> Vec<Gap> {
        let pairs = profile.windows(2).filter(|pair| pair[0].is_open_below);
        pairs.map(|pair| Gap { upper: pair[0], lower: pair[1] }).collect()
    };
    let gaps: Vec<Vec<Gap>> = meetings.iter().map(gaps_of).collect();
    for (v, profile) in gaps.iter().enumerate() {
        for gap in profile {
            cast(gap.upper.segment, gap.lower.segment, segments[gap.upper.segment].steps, 1);
            for distance in [1, 3, 8] {
                if let Some(other) =
                    gaps.get(v + distance).and_then(|others| gap.counterpart(others, distance))
                {
                    cast(gap.lower.segment, other.lower.segment, 0, 1);
                }
            }
        }
    }
    for (index, _) in segments.iter().enumerate().filter(|(_, segment)| segment.is_continuation) {
        cast(index - 1, index, 0, CONTINUATION);
    }
    counts.into_iter().map(|((from, to, difference), count)| Vote { from, to, difference, count }).collect()
}
