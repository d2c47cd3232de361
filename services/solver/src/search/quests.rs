//! Shares out the time that goes to finding good designs.

use crate::Design;
use crate::master::Region;
use crate::task::{MasterReply, Quest};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Each lane's share of the master's work is this, and more as the gap is wider.
const LEAST_SHARE: f64 = 0.05;
const MOST_SHARE: f64 = 0.18;

/// Quests run in two lanes, one at a time in each: dives and swaps, and rebuilds.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Quests {
    /// By task, its lane.
    flights: BTreeMap<u64, usize>,
    /// By lane.
    work: [u64; 2],
    polished: Vec<Design>,
}

impl Quests {
    /// `leader` is the design that looks best, and `gap` how far the `front` region's bound is below it.
    pub fn next(&self, id: u64, front: &Region, leader: Option<&Design>, gap: f64, master_work: u64) -> Option<Quest> {
        let allowance = (LEAST_SHARE + 0.65 * gap).min(MOST_SHARE) * master_work as f64;
        let is_due = |lane: usize, allowance: f64| {
            self.work[lane] as f64 <= allowance && self.flights.values().all(|&other| other != lane)
        };
        if self.work[0] == 0 {
            // The halves of the first split have no bounds of their own yet, and either may be a poor one.
            let everything = Region { bound: front.bound, cuts: front.cuts.clone(), ..Region::default() };
            return is_due(0, allowance).then_some(Quest::Dive(everything));
        }
        match leader {
            Some(design) if !self.polished.contains(design) && is_due(0, 2.0 * allowance) => {
                Some(Quest::Polish(design.clone()))
            }
            _ if is_due(0, allowance) => Some(Quest::Dive(front.clone())),
            Some(design) if is_due(1, allowance) => Some(Quest::Rebuild { design: design.clone(), seed: id }),
            _ => None,
        }
    }

    pub fn start(&mut self, id: u64, quest: &Quest) {
        self.flights.insert(id, usize::from(matches!(quest, Quest::Rebuild { .. })));
    }

    /// For any master task.
    pub fn end(&mut self, id: u64, reply: Option<&mut MasterReply>, master_work: u64) {
        if let (Some(lane), Some(reply)) = (self.flights.remove(&id), reply) {
            // Even a quest that ends at once is charged, or it would be sent again for ever.
            self.work[lane] += reply.work.max(master_work / 1000).max(1);
            self.polished.append(&mut reply.polished);
        }
    }

    pub fn recall_flights(&mut self) {
        self.flights.clear();
    }
}
