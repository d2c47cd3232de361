//! The regions of the design space that are still open, and the cuts that they rest on.

use crate::master::{Cut, Region};
use crate::queue::Queue;
use crate::task::MasterReply;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

/// Beyond this many slopes in all, the cuts of the regions furthest from the front are dropped. Workers make them anew.
const MOST_SLOPES: usize = 30_000_000;
const MOST_NEWS: usize = 400;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Frontier {
    waiting: Queue<Region>,
    /// A region stays open until its task's reply is accepted.
    flights: BTreeMap<u64, Vec<Region>>,
    /// The least bound of a closed region.
    pruned: f64,
    #[serde(skip)]
    cuts: FxHashMap<u64, Arc<Cut>>,
    #[serde(skip)]
    cuts_after_sweep: usize,
    /// The latest to arrive, for workers that have not made them.
    #[serde(skip)]
    news: VecDeque<Arc<Cut>>,
}

impl Frontier {
    pub fn new(has_choices: bool) -> Self {
        let mut waiting = Queue::default();
        waiting.extend(has_choices.then(Region::default));
        Self {
            waiting,
            flights: BTreeMap::new(),
            pruned: f64::INFINITY,
            cuts: FxHashMap::default(),
            cuts_after_sweep: 0,
            news: VecDeque::new(),
        }
    }

    pub fn without_cuts(&self) -> Self {
        Self { waiting: self.waiting.clone(), flights: self.flights.clone(), pruned: self.pruned, ..Self::new(false) }
    }

    /// Infinite if there is no design at all.
    pub fn lower_bound(&self) -> f64 {
        let open = self.waiting.peek().into_iter().chain(self.flights.values().flatten());
        open.map(|region| region.bound).fold(self.pruned, f64::min)
    }

    pub fn has_work_below(&self, horizon: f64) -> bool {
        self.waiting.peek().is_some_and(|region| region.bound < horizon)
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

    pub fn start_task(&mut self, id: u64, count: usize, horizon: f64) -> (Vec<Region>, Vec<Arc<Cut>>) {
        let mut regions = Vec::new();
        while regions.len() < count && self.has_work_below(horizon) {
            regions.extend(self.waiting.pop());
        }
        let cuts = self.cuts_of(&regions);
        self.flights.insert(id, regions.clone());
        (regions, cuts)
    }

    pub fn news(&self) -> impl Iterator<Item = Arc<Cut>> {
        self.news.iter().cloned()
    }

    pub fn front(&self) -> Option<&Region> {
        self.waiting.peek()
    }

    pub fn cuts_of(&self, regions: &[Region]) -> Vec<Arc<Cut>> {
        let mut seen = FxHashSet::default();
        let ids = regions.iter().flat_map(|region| &region.cuts).filter(|id| seen.insert(**id));
        ids.filter_map(|id| self.cuts.get(id).cloned()).collect()
    }

    /// With no reply, the task's regions wait again.
    pub fn end_task(&mut self, id: u64, reply: Option<&mut MasterReply>) {
        let Some(sent) = self.flights.remove(&id) else { return };
        let Some(reply) = reply else { return self.waiting.extend(sent) };
        self.pruned = self.pruned.min(reply.pruned);
        self.waiting.extend(reply.regions.drain(..));
        self.news.extend(reply.cuts.iter().cloned());
        self.news.drain(..self.news.len().saturating_sub(MOST_NEWS));
        self.cuts.extend(reply.cuts.drain(..).map(|cut| (cut.id, cut)));
        if self.cuts.len() > 10_000 + self.cuts_after_sweep * 3 / 2 {
            self.sweep();
        }
    }

    pub fn prune(&mut self, cutoff: f64) {
        let pruned = &mut self.pruned;
        self.waiting.retain(|region| {
            *pruned = if region.bound >= cutoff { pruned.min(region.bound) } else { *pruned };
            region.bound < cutoff
        });
    }

    fn sweep(&mut self) {
        let most = MOST_SLOPES / self.cuts.values().next().map_or(1, |cut| cut.slopes.len().max(50));
        let mut regions: Vec<&Region> = self.flights.values().flatten().chain(self.waiting.iter()).collect();
        regions.sort_by(|a, b| a.bound.total_cmp(&b.bound));
        let named = regions.into_iter().flat_map(|region| &region.cuts);
        self.cuts = named.filter_map(|id| self.cuts.remove_entry(id)).take(most).collect();
        self.cuts_after_sweep = self.cuts.len();
    }
}
