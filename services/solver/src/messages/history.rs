//! What the trees of one search have learnt of splits and cuts. The loop pools it, so that no worker learns it anew.

use super::pseudocosts::Pseudocosts;
use crate::base::parameters::{LEAST_RATION, PAYOFFS_KEPT};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct History {
    /// From the children's own bounds.
    pub pseudocosts: Pseudocosts,
    /// From strong branching.
    pub probes: Pseudocosts,
    /// The share of its gap that the operator's cuts closed at each of the last nodes to get any.
    payoffs: Vec<f64>,
}

impl History {
    pub fn record_payoff(&mut self, payoff: f64) {
        if self.payoffs.len() == PAYOFFS_KEPT {
            self.payoffs.remove(0);
        }
        self.payoffs.push(payoff.clamp(0.0, 1.0));
    }

    /// The mean, with little expected of the nodes that are still to come.
    pub fn payoff(&self) -> f64 {
        let missing = PAYOFFS_KEPT - self.payoffs.len();
        (self.payoffs.iter().sum::<f64>() + missing as f64 * LEAST_RATION) / PAYOFFS_KEPT as f64
    }

    pub fn merge(&mut self, newer: &Self) {
        self.pseudocosts.merge(&newer.pseudocosts);
        self.probes.merge(&newer.probes);
        newer.payoffs.iter().for_each(|&payoff| self.record_payoff(payoff));
    }
}
