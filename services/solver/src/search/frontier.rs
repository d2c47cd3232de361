//! The nodes of the design space that are still open, and the cuts that they rest on.

use super::news::News;
use crate::base::parameters::MOST_SLOPES;
use crate::base::queue::Queue;
use crate::messages::cut::Cut;
use crate::messages::node::Node;
use crate::messages::task::MasterReply;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Frontier {
    waiting: Queue<Node>,
    /// A node stays open until its task's reply is accepted. Each task's are in order of their bounds.
    flights: BTreeMap<u64, Vec<Node>>,
    /// The least bound of a closed node.
    pruned: f64,
    #[serde(skip)]
    cuts: FxHashMap<u64, Arc<Cut>>,
    #[serde(skip)]
    cuts_after_sweep: usize,
    #[serde(skip)]
    pub news: News,
}

impl Frontier {
    pub fn new(has_variables: bool) -> Self {
        let mut waiting = Queue::default();
        waiting.extend(has_variables.then(Node::default));
        Self {
            waiting,
            flights: BTreeMap::new(),
            pruned: f64::INFINITY,
            cuts: FxHashMap::default(),
            cuts_after_sweep: 0,
            news: News::default(),
        }
    }

    pub fn without_cuts(&self) -> Self {
        Self { waiting: self.waiting.clone(), flights: self.flights.clone(), pruned: self.pruned, ..Self::new(false) }
    }

    /// Infinite if there is no design at all.
    pub fn lower_bound(&self) -> f64 {
        let open = self.waiting.peek().into_iter().chain(self.front_in_flight());
        open.map(|node| node.bound).fold(self.pruned, f64::min)
    }

    pub fn has_work_below(&self, tentative_cutoff: f64) -> bool {
        self.waiting.peek().is_some_and(|node| node.bound < tentative_cutoff)
    }

    pub fn waiting_count(&self) -> usize {
        self.waiting.len()
    }

    pub fn flight_count(&self) -> usize {
        self.flights.len()
    }

    pub fn awaits(&self, id: u64) -> bool {
        self.flights.contains_key(&id)
    }

    pub fn recall_flights(&mut self) {
        self.waiting.extend(std::mem::take(&mut self.flights).into_values().flatten());
    }

    pub fn start_task(&mut self, id: u64, count: usize, tentative_cutoff: f64) -> (Vec<Node>, Vec<Arc<Cut>>) {
        let mut nodes = Vec::new();
        while nodes.len() < count && self.has_work_below(tentative_cutoff) {
            nodes.extend(self.waiting.pop());
        }
        let cuts = self.cuts_of(&nodes);
        self.flights.insert(id, nodes.clone());
        (nodes, cuts)
    }

    pub fn front(&self) -> Option<&Node> {
        self.waiting.peek()
    }

    /// The node with the lowest bound of those that workers have.
    pub fn front_in_flight(&self) -> Option<&Node> {
        self.flights.values().filter_map(|nodes| nodes.first()).min_by(|a, b| a.bound.total_cmp(&b.bound))
    }

    pub fn cuts_of(&self, nodes: &[Node]) -> Vec<Arc<Cut>> {
        let mut seen = FxHashSet::default();
        let ids = nodes.iter().flat_map(|node| &node.cuts).filter(|id| seen.insert(**id));
        ids.filter_map(|id| self.cuts.get(id).cloned()).collect()
    }

    /// With no reply, the task's nodes wait again.
    pub fn end_task(&mut self, id: u64, reply: Option<&mut MasterReply>) {
        let Some(sent) = self.flights.remove(&id) else { return };
        let Some(reply) = reply else { return self.waiting.extend(sent) };
        self.pruned = self.pruned.min(reply.pruned);
        self.cuts.extend(reply.cuts.iter().map(|cut| (cut.id, cut.clone())));
        match sent.is_empty() {
            true => self.news.add_from_heuristic(&reply.cuts),
            false => self.news.add_from_nodes(&reply.nodes, &reply.cuts, &self.cuts),
        }
        self.waiting.extend(reply.nodes.drain(..));
        if self.cuts.len() > 10_000 + self.cuts_after_sweep * 3 / 2 {
            self.sweep();
        }
    }

    pub fn prune(&mut self, cutoff: f64) {
        let pruned = &mut self.pruned;
        self.waiting.retain(|node| {
            *pruned = if node.bound >= cutoff { pruned.min(node.bound) } else { *pruned };
            node.bound < cutoff
        });
    }

    fn sweep(&mut self) {
        let most = MOST_SLOPES / self.cuts.values().next().map_or(1, |cut| cut.slopes.len().max(50));
        let mut nodes: Vec<&Node> = self.flights.values().flatten().chain(self.waiting.iter()).collect();
        nodes.sort_by(|a, b| a.bound.total_cmp(&b.bound));
        let named = nodes.into_iter().flat_map(|node| &node.cuts);
        self.cuts = named.filter_map(|id| self.cuts.remove_entry(id)).take(most).collect();
        // A reply may name those that its task brought.
        self.cuts.extend(self.news.for_one_of(2).chain(self.news.for_root()).map(|cut| (cut.id, cut)));
        self.cuts_after_sweep = self.cuts.len();
    }
}
