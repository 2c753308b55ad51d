//! Numbers the steps across the whole scan.
//!
//! One missed edge would swap the odd and the even terraces for the rest of a profile. So no profile is counted by itself.
//! Each one votes on how the numbers of neighbouring segments differ, and groups of segments are merged in the order of the
//! clearest majority. The profiles that miss an edge are outvoted by those that cross it.

use std::collections::BTreeMap;

use super::grid::Grid;
use super::segments::Segment;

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
    /// The share of the unmasked gaps between edges at which the numbers rise as they should.
    pub agreement: f64,
}

/// A segment, as one profile meets it.
#[derive(Clone, Copy)]
struct Meeting {
    position: f64,
    segment: usize,
    /// Whether the profile is unmasked from here to the next segment.
    is_open_below: bool,
}

/// `count` profiles say that the number of segment `to` exceeds that of segment `from` by `difference`.
struct Vote {
    from: usize,
    to: usize,
    difference: i32,
    count: i64,
}

/// The group that a segment belongs to, and the number of its first step within that group.
#[derive(Clone, Copy)]
struct Label {
    group: usize,
    number: i32,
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
        let disagrees = |index: usize| {
            profile.get(index).is_some_and(|upper| {
                let expected = labels[upper.segment].number + segments[upper.segment].steps;
                upper.is_open_below
                    && profile.get(index + 1).is_some_and(|lower| labels[lower.segment].number != expected)
            })
        };
        let mut crossings = Vec::with_capacity(profile.len());
        for (index, meeting) in profile.iter().enumerate() {
            let is_gap = meeting.is_open_below && index + 1 < profile.len();
            gaps += usize::from(is_gap);
            agreeing += usize::from(is_gap && !disagrees(index));
            // A false edge disagrees on one of its sides, and the gap on its other side is no whole terrace either.
            let is_doubtful = (index.saturating_sub(1)..=index + 1).any(disagrees);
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
    Numbered { profiles, agreement: agreeing as f64 / gaps.max(1) as f64 }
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
            profile[index - 1].is_open_below = !descent.row(v)[between].iter().any(|value| value.is_nan());
        }
    }
    profiles
}

fn votes(segments: &[Segment], meetings: &[Vec<Meeting>]) -> Vec<Vote> {
    let mut counts: BTreeMap<(usize, usize), i64> = BTreeMap::new();
    for pair in meetings.iter().flat_map(|profile| profile.windows(2)) {
        if pair[0].is_open_below {
            *counts.entry((pair[0].segment, pair[1].segment)).or_default() += 1;
        }
    }
    let vote = |((from, to), count): ((usize, usize), i64)| Vote {
        from,
        to,
        difference: segments[from].steps,
        count,
    };
    counts.into_iter().map(vote).collect()
}

/// The proposal to merge two groups, with the numbers of `second` raised by `shift`.
struct Merger {
    first: usize,
    second: usize,
    shift: i32,
    /// The votes for this shift less those for any other.
    majority: i64,
}

fn elect(segments: usize, votes: &[Vote]) -> Vec<Label> {
    let mut labels: Vec<Label> = (0..segments).map(|group| Label { group, number: 0 }).collect();
    let mut members: Vec<Vec<usize>> = (0..segments).map(|segment| vec![segment]).collect();
    loop {
        let mut mergers = mergers(&labels, votes);
        mergers.sort_by_key(|merger| -merger.majority);
        let Some(clearest) = mergers.first().map(|merger| merger.majority) else { return labels };
        // Weak majorities wait for a later round, in which larger groups bring more votes to them.
        let mut is_absorbed = vec![false; segments];
        for Merger { first, second, shift, .. } in mergers.into_iter().filter(|m| 2 * m.majority >= clearest)
        {
            if is_absorbed[first] || is_absorbed[second] {
                continue;
            }
            let is_first_larger = members[first].len() >= members[second].len();
            let (kept, absorbed, shift) =
                if is_first_larger { (first, second, shift) } else { (second, first, -shift) };
            for segment in std::mem::take(&mut members[absorbed]) {
                labels[segment] = Label { group: kept, number: labels[segment].number + shift };
                members[kept].push(segment);
            }
            is_absorbed[absorbed] = true;
        }
    }
}

/// Every merger that has a majority.
fn mergers(labels: &[Label], votes: &[Vote]) -> Vec<Merger> {
    let mut tallies: BTreeMap<(usize, usize), BTreeMap<i32, i64>> = BTreeMap::new();
    for vote in votes {
        let (from, to) = (labels[vote.from], labels[vote.to]);
        let shift = from.number + vote.difference - to.number;
        if from.group != to.group {
            let (groups, shift) = if from.group < to.group {
                ((from.group, to.group), shift)
            } else {
                ((to.group, from.group), -shift)
            };
            *tallies.entry(groups).or_default().entry(shift).or_default() += vote.count;
        }
    }
    let mut mergers = Vec::new();
    for ((first, second), tally) in tallies {
        let total: i64 = tally.values().sum();
        if let Some((&shift, &count)) = tally.iter().find(|(_, count)| 2 * **count > total) {
            mergers.push(Merger { first, second, shift, majority: 2 * count - total });
        }
    }
    mergers
}
