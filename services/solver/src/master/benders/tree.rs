//! One tree over designs: its open nodes, its cutoffs, and what it has proven and found.

use super::caches::{Effort, Master};
use crate::base::error::Halt;
use crate::base::queue::Queue;
use crate::messages::cut::Cut;
use crate::messages::history::History;
use crate::messages::node::Node;
use crate::messages::task::Company;
use crate::problem::gap::Gap;
use crate::problem::variables::point_of;
use crate::separation::instance::Instance;
use crate::separation::separator::PointBound;
use rustc_hash::FxHashMap;
use std::rc::Rc;
use std::sync::Arc;

/// In the operator's scaled money, as is all else in a tree.
#[derive(Clone, Copy)]
pub(crate) struct Cutoffs {
    /// A node that reaches it is closed.
    pub proven: f64,
    /// What that will be if the best candidate stands up to the attacker. A node that reaches it is set aside.
    pub tentative: f64,
    pub gap: Gap,
}

impl Cutoffs {
    /// How far a bound has yet to rise. While the best design is poor, that counts as no more than the bound itself.
    pub(super) fn room(&self, bound: f64) -> f64 {
        self.tentative.min(2.0 * bound) - bound
    }
}

pub(crate) struct Tree<'a> {
    pub master: &'a mut Master,
    pub instance: Rc<Instance>,
    pub cutoffs: Cutoffs,
    pub open: Queue<Node>,
    pub candidates: Vec<(Vec<bool>, PointBound)>,
    /// The least bound of a closed node.
    pub(super) pruned: f64,
    /// Those that its nodes name.
    pub(super) cuts: FxHashMap<u64, Arc<Cut>>,
    /// All that is known, and the part of it that this tree has seen for itself.
    pub(super) history: History,
    pub(super) observed: History,
    pub(super) company: Company,
    /// Cuts are not rationed below it. A heuristic's tree has no front.
    pub(super) front_bound: f64,
    pub(super) nodes: u64,
    /// The count of work, and of cuts made, when it began.
    pub(super) start: (u64, u64),
}

impl<'a> Tree<'a> {
    pub(super) fn new(
        master: &'a mut Master,
        cutoffs: Cutoffs,
        cuts: FxHashMap<u64, Arc<Cut>>,
        history: History,
    ) -> Self {
        Self {
            instance: master.instance.clone(),
            start: (master.instance.context.work(), master.cut_pool.made),
            master,
            cutoffs,
            open: Queue::default(),
            candidates: Vec::new(),
            pruned: f64::INFINITY,
            cuts,
            history,
            observed: History::default(),
            company: Company::default(),
            front_bound: 0.0,
            nodes: 0,
        }
    }

    /// An empty tree on the same caches, for a heuristic. Nothing that it closes counts towards this one's proof.
    pub fn scratch(&mut self, cutoffs: Cutoffs) -> Tree<'_> {
        Tree::new(self.master, cutoffs, self.cuts.clone(), self.history.clone())
    }

    pub fn cuts_of(&self, node: &Node) -> Vec<Arc<Cut>> {
        node.cuts.iter().filter_map(|id| self.cuts.get(id).cloned()).collect()
    }

    pub(super) fn learn(&mut self, lesson: impl Fn(&mut History)) {
        [&mut self.history, &mut self.observed].into_iter().for_each(lesson);
    }

    pub(super) fn prune_at(&mut self, bound: f64) {
        self.pruned = self.pruned.min(bound);
    }

    /// A lower bound on a design's objective, infinite if the rules forbid it.
    /// If that is below the tentative cutoff, the design becomes a candidate.
    pub fn try_design(&mut self, solution: &[bool]) -> Result<f64, Halt> {
        let Some(domain) = self.instance.variables.domain_of(solution) else { return Ok(f64::INFINITY) };
        let (Master { designs, separator, cut_pool, .. }, cutoff) = (&mut *self.master, self.cutoffs.tentative);
        let bound = match designs.get(solution) {
            Some((known, effort)) if *effort > Effort::Quick || known.value >= cutoff => known.clone(),
            _ => {
                let bound = separator.separate_thoroughly(cut_pool, &domain, &point_of(solution), cutoff)?;
                let effort = if bound.value < cutoff { Effort::Thorough } else { Effort::Quick };
                designs.note(solution, bound, effort).clone()
            }
        };
        let value = bound.value;
        if value < cutoff && !self.master.designs.is_exhausted(solution) {
            self.cutoffs.tentative = self.cutoffs.gap.tentative_cutoff(value);
            self.candidates.push((solution.to_vec(), bound));
        }
        Ok(value)
    }
}
