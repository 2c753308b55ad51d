//! Finds the whole numbers that contradict the fewest votes on their differences.
//!
//! This is phase unwrapping. The sum of count × |error| is convex, so raising the best subset of the numbers by one, for as long
//! as that helps, ends at its global minimum. That subset is a minimum cut (J. Bioucas-Dias and G. Valadão, IEEE Trans. Image
//! Process. 16, 698, 2007).

use std::collections::BinaryHeap;

use super::min_cut::Network;

/// Each round mends every error by one, so a staircase needs only a few. Noise could take more, and is refused anyway.
const MOST_ROUNDS: usize = 12;

/// `count` witnesses say that the number of `to` exceeds that of `from` by `difference`.
#[derive(Clone, Copy, Debug)]
pub struct Vote {
    pub from: usize,
    pub to: usize,
    pub difference: i32,
    pub count: u32,
}

/// A number, which can be compared only within its group: no vote connects two groups.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Label {
    pub group: usize,
    pub number: i32,
}

/// A label for each of `items` things.
pub fn elect(items: usize, votes: &[Vote]) -> Vec<Label> {
    let mut labels = follow_strongest_votes(items, votes);
    for _ in 0..MOST_ROUNDS {
        let raised = best_to_raise(&labels, votes);
        if raised.is_empty() {
            break;
        }
        for item in raised {
            labels[item].number += 1;
        }
    }
    labels
}

/// A first guess, from the spanning tree with the largest counts.
fn follow_strongest_votes(items: usize, votes: &[Vote]) -> Vec<Label> {
    let mut votes_of = vec![Vec::new(); items];
    for vote in votes {
        votes_of[vote.from].push(*vote);
        votes_of[vote.to].push(Vote { from: vote.to, to: vote.from, difference: -vote.difference, ..*vote });
    }
    let mut labels: Vec<Option<Label>> = vec![None; items];
    for group in 0..items {
        let mut offers = BinaryHeap::from([(0, group, 0)]);
        while let Some((_, item, number)) = offers.pop() {
            if labels[item].is_none() {
                labels[item] = Some(Label { group, number });
                offers.extend(
                    votes_of[item].iter().map(|vote| (vote.count, vote.to, number + vote.difference)),
                );
            }
        }
    }
    labels.into_iter().flatten().collect()
}

/// The items whose numbers, if raised by one, lower the contradiction most. It is empty if none do.
fn best_to_raise(labels: &[Label], votes: &[Vote]) -> Vec<usize> {
    let (source, sink) = (labels.len(), labels.len() + 1);
    let mut network = Network::new(labels.len() + 2);
    // A vote that is met costs its count if only one of its ends is raised. One that is not met pulls its ends opposite ways.
    let mut gains = vec![0_i64; labels.len()];
    for vote in votes {
        let excess = labels[vote.to].number - labels[vote.from].number - vote.difference;
        if excess == 0 {
            network.join(vote.from, vote.to, vote.count);
        }
        gains[vote.from] += i64::from(excess.signum()) * i64::from(vote.count);
        gains[vote.to] -= i64::from(excess.signum()) * i64::from(vote.count);
    }
    for (item, gain) in gains.into_iter().enumerate().filter(|(_, gain)| *gain != 0) {
        network.join(item, if gain > 0 { source } else { sink }, gain.unsigned_abs() as u32);
    }
    let is_raised = network.side_of_source(source, sink);
    (0..labels.len()).filter(|&item| is_raised[item]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn several_weak_votes_overrule_one_strong_one() {
        let vote = |from, to, difference, count| Vote { from, to, difference, count };
        // The strongest vote misses a step between 0 and 1, which the paths through 2 and 3 both see.
        let votes =
            [vote(0, 1, 1, 9), vote(0, 2, 1, 5), vote(2, 1, 1, 5), vote(0, 3, 1, 5), vote(3, 1, 1, 5)];
        let labels = elect(5, &votes);
        let numbers: Vec<i32> = labels[..4].iter().map(|label| label.number - labels[0].number).collect();
        assert_eq!(numbers, [0, 2, 1, 1]);
        assert_ne!(labels[4].group, labels[0].group);
    }
}
