//! The core point of in-out separation (Ben-Ameur and Neto, 2007): where cuts are made, in place of the LP's point.
//!
//! Where much is short, the duals are penalties, and a little of any site undoes the cut. Where more is open, only the
//! attacks that have no cheap remedy are left, and their cuts reach far. So it keeps to the generous side.

use crate::base::parameters::FADED;
use crate::messages::node::Node;
use crate::problem::variables::{Domain, Variables};

const STEPS: f64 = u8::MAX as f64;

pub(super) struct CorePoint {
    /// By variable.
    pub shares: Vec<f64>,
}

impl CorePoint {
    /// The node's own, as far as its domain allows.
    pub fn of(node: &Node, domain: &Domain) -> Option<Self> {
        let shares = node.core_point.iter().map(|&steps| f64::from(steps) / STEPS);
        (!node.core_point.is_empty()).then(|| Self::within(domain, shares))
    }

    /// With nothing protected, or no attack would be felt.
    pub fn everything_open(variables: &Variables, domain: &Domain) -> Self {
        Self::within(domain, variables.list.iter().map(|variable| f64::from(!variable.protects)))
    }

    fn within(domain: &Domain, shares: impl Iterator<Item = f64>) -> Self {
        Self { shares: shares.zip(&domain.fixings).map(|(share, fixing)| fixing.map_or(share, f64::from)).collect() }
    }

    /// Moves a share of the way to the point: the first where that lies lower, and the second where it lies higher.
    pub fn follow(&mut self, point: &[f64], pulls: [f64; 2]) {
        for (share, &goal) in self.shares.iter_mut().zip(point) {
            let moved = *share + pulls[usize::from(goal > *share)] * (goal - *share);
            *share = if goal == 0.0 && moved < FADED { 0.0 } else { moved };
        }
    }

    pub fn leave_with(&self, node: &mut Node) {
        node.core_point = self.shares.iter().map(|share| (STEPS * share).round() as u8).collect();
    }
}
