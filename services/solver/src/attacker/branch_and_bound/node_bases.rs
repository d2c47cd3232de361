//! The robust counterpart's bases at earlier nodes. The tree jumps about, so the last is seldom the best to start from.

use super::lagrangian::Levels;
use crate::base::parameters::{FREED_LEVEL_DISTANCE, MOST_NODE_BASES, MOST_NODE_BASIS_ROWS};
use crate::lp::simplex::Basis;
use std::cmp::Ordering;
use std::collections::VecDeque;

struct NodeBasis {
    levels: Levels,
    /// By target, how much of an unpaid hit the relaxed attack took, from 0 to 1.
    shares: Vec<f64>,
    basis: Basis,
}

impl NodeBasis {
    /// About how many hits of its relaxed attack must change to suit these levels.
    fn distance(&self, levels: &Levels) -> f64 {
        let change = |target: usize| {
            let ((old_low, old_high), (low, high)) = (self.levels[target], levels[target]);
            match (low.cmp(&old_low), high.cmp(&old_high)) {
                (Ordering::Greater, _) => 1.0 - self.shares[target],
                (Ordering::Less, _) => 1.0,
                (Ordering::Equal, Ordering::Less) => self.shares[target],
                (Ordering::Equal, Ordering::Greater) => FREED_LEVEL_DISTANCE,
                (Ordering::Equal, Ordering::Equal) => 0.0,
            }
        };
        (0..levels.len()).map(change).sum()
    }
}

/// The latest first.
#[derive(Default)]
pub(super) struct NodeBases(VecDeque<NodeBasis>);

impl NodeBases {
    pub fn keep(&mut self, levels: &Levels, shares: Vec<f64>, basis: Basis) {
        let most = (MOST_NODE_BASIS_ROWS / basis.basic.len().max(1)).clamp(1, MOST_NODE_BASES);
        self.0.push_front(NodeBasis { levels: levels.clone(), shares, basis });
        self.0.truncate(most);
    }

    /// The nearest, unless that is the latest.
    pub fn nearer(&self, levels: &Levels) -> Option<&Basis> {
        let distances = self.0.iter().map(|it| it.distance(levels));
        let (place, _) = distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1))?;
        (place > 0).then(|| &self.0[place].basis)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_node_starts_from_its_parent_and_not_from_the_dive_below_its_sibling() {
        let (free, paid, spared) = ((0, 1), (1, 1), (0, 0));
        let mut bases = NodeBases::default();
        for (number, levels) in [[free, free, free], [paid, free, free], [paid, paid, free]].iter().enumerate() {
            let shares = levels.iter().map(|&it| if it == free { 0.5 } else { 0.0 }).collect();
            bases.keep(&levels.to_vec(), shares, Basis::new(vec![number as u32], Vec::new()));
        }
        let start = |levels: [(u32, u32); 3]| bases.nearer(&levels.to_vec()).map(|basis| basis.basic[0]);
        assert_eq!(start([spared, free, free]), Some(0));
        assert_eq!(start([paid, spared, free]), Some(1));
        assert_eq!(start([paid, paid, spared]), None);
    }
}
