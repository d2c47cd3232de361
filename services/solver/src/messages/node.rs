//! The nodes of the master's tree and of the attacker's.

use crate::base::queue::Ranked;
use crate::problem::variables::{Domain, Variables};
use serde::{Deserialize, Serialize};

/// The designs that agree with some fixings and counts. None has an objective below `bound`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Node {
    pub bound: f64,
    /// By variable. Empty for the whole space.
    pub fixings: Vec<Option<bool>>,
    /// (set, least, most).
    pub counts: Vec<(u32, u32, u32)>,
    /// The ids of the cuts that set its bound.
    pub cuts: Vec<u64>,
    pub origin: Option<Origin>,
    /// By variable, in 255ths: where in-out separation left off, here or at its parent. May be empty.
    pub core_point: Vec<u8>,
    /// For the whole space: how long its rounds of cuts have made no progress.
    pub stalls: u8,
}

/// The split that made a node, until its effect on the bound is known.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Origin {
    /// A variable, or a set numbered after the variables.
    pub subject: u32,
    pub is_up: bool,
    pub distance: f32,
}

impl Node {
    pub fn in_units_of(&self, money: f64) -> Self {
        Self { bound: self.bound / money, ..self.clone() }
    }

    pub fn is_root(&self) -> bool {
        self.fixings.is_empty()
    }

    /// `None` if the rules leave it empty.
    pub fn domain(&self, variables: &Variables) -> Option<Domain> {
        variables.domain(&self.fixings, &self.counts)
    }

    pub fn limit_count(&mut self, set: usize, least: usize, most: usize) {
        let (least, most) = (least as u32, most.min(u32::MAX as usize) as u32);
        match self.counts.iter_mut().find(|(other, ..)| *other as usize == set) {
            Some((_, low, high)) => (*low, *high) = (least.max(*low), most.min(*high)),
            None => self.counts.push((set as u32, least, most)),
        }
    }
}

impl Ranked for Node {
    fn rank(&self) -> f64 {
        self.bound
    }
}

/// Hits on different targets, each as (target, level).
pub(crate) type Group = Vec<(u32, u32)>;

/// A set of attacks, none of which makes the operator's cost exceed `bound`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct AttackNode {
    pub bound: f64,
    /// (target, lowest level, highest level), with later entries overriding earlier ones.
    pub limits: Vec<(u32, u32, u32)>,
    /// Some hit of each is made, at its level or above. No two share a target.
    pub groups: Vec<Group>,
    pub multipliers: [f64; 2],
}

impl AttackNode {
    pub fn all() -> Self {
        Self { bound: f64::INFINITY, limits: Vec::new(), groups: Vec::new(), multipliers: [0.0; 2] }
    }

    pub fn at_most(&self, bound: f64) -> Self {
        Self { bound: self.bound.min(bound), ..self.clone() }
    }
}

impl Ranked for AttackNode {
    fn rank(&self) -> f64 {
        -self.bound
    }
}
