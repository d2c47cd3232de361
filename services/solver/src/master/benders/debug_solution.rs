//! Holds cuts and pruning against a design whose objective is known, so that a false bound fails where it is made.

use crate::base::tolerances::TINY;
use crate::messages::cut::{Cut, Subject};
use crate::messages::node::Node;
use crate::problem::objective::{Objective, Weights};
use crate::problem::settings::Settings;
use crate::problem::variables::{Domain, Variables, point_of};
use oad_network::Network;
use std::sync::Arc;

/// What the known objective may itself be off by.
const DOUBT: f64 = 1e-6;

pub(super) struct DebugSolution {
    solution: Vec<bool>,
    domain: Domain,
    /// No true bound on it is higher.
    most: f64,
}

impl DebugSolution {
    pub fn of(network: &Network, settings: &Settings, variables: &Variables, money: f64) -> Option<Self> {
        let (design, objective) = settings.debug_solution.as_ref()?;
        // It may close a site that is free to keep, and is then no better than with that site open.
        let solution = variables.solution(&variables.with_required(design))?;
        let most = (objective * (1.0 + DOUBT) + TINY - Weights::of(settings).constant(network)) / money;
        Some(Self { domain: variables.domain_of(&solution)?, solution, most })
    }

    pub fn check_cuts(&self, cuts: &[Arc<Cut>], objective: &Objective) {
        let point = point_of(&self.solution);
        for cut in cuts.iter().filter(|cut| cut.holds_in(&self.domain)) {
            let (value, [attacked, normal]) = (cut.at(&point), [objective.attacked.floor, objective.normal.floor]);
            let costs = match cut.subject {
                Subject::Attacked => [value, normal],
                Subject::Normal => [if objective.has_limit() { attacked } else { value }, value],
                Subject::Shortage => [attacked + value, normal],
                Subject::Unmet => [attacked, if value > 0.0 { f64::INFINITY } else { normal }],
            };
            assert!(objective.at(&point, costs) <= self.most, "{cut:?} cuts off the debug solution");
        }
    }

    /// Takes a node before and after it was bounded, and the least bound of all that has been closed.
    pub fn check_node(&self, [before, after]: [&Node; 2], pruned: f64, variables: &Variables) {
        if self.lies_in(before, variables) {
            let claimed = if after.bound.is_finite() && self.lies_in(after, variables) { after.bound } else { pruned };
            assert!(claimed <= self.most, "the bound {claimed} cuts off the debug solution at {after:?}");
        }
    }

    fn lies_in(&self, node: &Node, variables: &Variables) -> bool {
        let count = |set: u32| variables.sets[set as usize].variables.iter().filter(|&&it| self.solution[it]).count();
        node.fixings.iter().zip(&self.solution).all(|(fixing, &value)| fixing.is_none_or(|fixing| fixing == value))
            && node.counts.iter().all(|&(set, least, most)| (least..=most).contains(&(count(set) as u32)))
    }
}
