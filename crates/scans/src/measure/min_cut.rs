//! The minimum cut of a network, by Dinic's algorithm.
//!
//! petgraph 0.8 has it too, but searches the dead ends again for every path. That is quadratic, and took minutes on a noisy scan.

use std::collections::VecDeque;

/// Nodes with numbers from 0, and arcs between them.
pub struct Network {
    /// The arcs that leave each node.
    leaving: Vec<Vec<usize>>,
    /// Arcs 2k and 2k + 1 are each other's reverse.
    arcs: Vec<Arc>,
}

struct Arc {
    to: usize,
    /// The flow that it can still take.
    spare: u32,
}

impl Network {
    pub fn new(nodes: usize) -> Self {
        Self { leaving: vec![Vec::new(); nodes], arcs: Vec::new() }
    }

    /// Joins two nodes, with the same capacity both ways.
    pub fn join(&mut self, one: usize, other: usize, capacity: u32) {
        for (from, to) in [(one, other), (other, one)] {
            self.leaving[from].push(self.arcs.len());
            self.arcs.push(Arc { to, spare: capacity });
        }
    }

    /// Whether each node is on the source's side of the minimum cut. Of several such cuts, it is the one nearest the source.
    pub fn side_of_source(mut self, source: usize, sink: usize) -> Vec<bool> {
        loop {
            let levels = self.levels(source);
            if levels[sink].is_none() {
                return levels.iter().map(Option::is_some).collect();
            }
            self.fill_shortest_paths(source, sink, &levels);
        }
    }

    /// The number of arcs with spare capacity from the source to each node that they reach.
    fn levels(&self, source: usize) -> Vec<Option<u32>> {
        let mut levels = vec![None; self.leaving.len()];
        levels[source] = Some(0);
        let mut queue = VecDeque::from([(source, 0)]);
        while let Some((node, level)) = queue.pop_front() {
            for arc in self.leaving[node].iter().map(|&arc| &self.arcs[arc]) {
                if arc.spare > 0 && levels[arc.to].is_none() {
                    levels[arc.to] = Some(level + 1);
                    queue.push_back((arc.to, level + 1));
                }
            }
        }
        levels
    }

    /// Sends flow along the paths that rise one level with each arc, until all are blocked.
    fn fill_shortest_paths(&mut self, source: usize, sink: usize, levels: &[Option<u32>]) {
        // The number of each node's arcs that are known to lead nowhere.
        let mut tried = vec![0; self.leaving.len()];
        let mut path: Vec<usize> = Vec::new();
        loop {
            let node = path.last().map_or(source, |&arc| self.arcs[arc].to);
            if node == sink {
                let flow = path.iter().map(|&arc| self.arcs[arc].spare).min().unwrap_or(0);
                for arc in path.drain(..) {
                    self.arcs[arc].spare -= flow;
                    self.arcs[arc ^ 1].spare += flow;
                }
            } else if let Some(&arc) = self.leaving[node].get(tried[node]) {
                let Arc { to, spare } = self.arcs[arc];
                if spare > 0 && levels[to] > levels[node] {
                    path.push(arc);
                } else {
                    tried[node] += 1;
                }
            } else if let Some(arc) = path.pop() {
                tried[self.arcs[arc ^ 1].to] += 1;
            } else {
                return;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand_xoshiro::Xoshiro256PlusPlus;
    use rand_xoshiro::rand_core::{RngCore, SeedableRng};

    use super::*;

    #[test]
    fn no_other_cut_of_a_random_network_is_smaller() {
        const NODES: usize = 8;
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        for _ in 0..200 {
            let mut below = |limit: usize| random.next_u32() as usize % limit;
            let joins: Vec<_> = (0..16).map(|_| (below(NODES), below(NODES), below(10) as u32)).collect();
            let mut network = Network::new(NODES);
            joins.iter().for_each(|&(one, other, capacity)| network.join(one, other, capacity));
            let cost = |side: &dyn Fn(usize) -> bool| -> u32 {
                joins.iter().filter(|(one, other, _)| side(*one) != side(*other)).map(|join| join.2).sum()
            };
            // The bits of an odd number below 128 put node 0 on one side and node 7 on the other.
            let least = (1..128).step_by(2).map(|bits| cost(&|node| bits >> node & 1 == 1)).min();
            let side = network.side_of_source(0, NODES - 1);
            assert_eq!(Some(cost(&|node| side[node])), least);
        }
    }
}
