//! Shares out the time that goes to the primal heuristics.

use crate::base::devices::{Device, Switches};
use crate::base::parameters::{HEURISTIC_SHARE_PER_GAP, LEAST_HEURISTIC_SHARE, MOST_HEURISTIC_SHARE};
use crate::messages::node::Node;
use crate::messages::task::{Heuristic, MasterReply};
use crate::problem::design::Design;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Heuristics that draw on one allowance of work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum Account {
    DivesAndSwaps,
    Lns,
    Greedy,
    /// What a worker does when there is nothing else.
    Spare,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct HeuristicSchedule {
    /// By task.
    flights: BTreeMap<u64, Account>,
    /// By account.
    work: [u64; 4],
    /// Designs from which a swap search has run to its end.
    swapped: Vec<Design>,
}

/// What an account may have of the master's work so far, and of the workers.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    pub share: f64,
    pub master_work: u64,
    pub slots: usize,
}

/// That of each account but the greedy one.
pub(super) fn heuristic_share(gap: f64) -> f64 {
    (LEAST_HEURISTIC_SHARE + HEURISTIC_SHARE_PER_GAP * gap).min(MOST_HEURISTIC_SHARE)
}

impl HeuristicSchedule {
    fn flight_count(&self, account: Account) -> usize {
        self.flights.values().filter(|&&other| other == account).count()
    }

    fn is_due(&self, account: Account, Allowance { share, master_work, slots }: Allowance) -> bool {
        let done = self.work[account as usize];
        // Only those that chance steers differ enough to run side by side, and the first greedy one leaves it nothing.
        let is_random = account != Account::DivesAndSwaps && done > 0;
        let most = if is_random { (share * slots as f64) as usize } else { 0 };
        self.flight_count(account) < most.max(1) && done as f64 <= share * master_work as f64
    }

    /// `front` is the node with the lowest bound, and `leader` the design that looks best.
    pub fn next(
        &self,
        id: u64,
        front: &Node,
        leader: Option<&Design>,
        allowance: Allowance,
        switches: Switches,
    ) -> Option<Heuristic> {
        let is_due = |device, account, allowance| switches.is_on(device) && self.is_due(account, allowance);
        let may_dive = is_due(Device::Dive, Account::DivesAndSwaps, allowance);
        if self.work[Account::DivesAndSwaps as usize] == 0 && switches.is_on(Device::Dive) {
            // The root's children have no bounds of their own yet, and either may be a poor one.
            let everything = Node { bound: front.bound, cuts: front.cuts.clone(), ..Node::default() };
            return may_dive.then_some(Heuristic::Dive(everything));
        }
        let may_swap =
            is_due(Device::SwapSearch, Account::DivesAndSwaps, Allowance { share: 2.0 * allowance.share, ..allowance });
        match leader {
            Some(design) if may_swap && !self.swapped.contains(design) => Some(Heuristic::Swap(design.clone())),
            _ if may_dive => Some(Heuristic::Dive(front.clone())),
            Some(design) if is_due(Device::Lns, Account::Lns, allowance) => {
                Some(Heuristic::Lns { design: design.clone(), seed: id })
            }
            _ => None,
        }
    }

    /// It needs no bound to steer by, so it may run while the root is still being cut.
    pub fn greedy(&self, id: u64, leader: Option<&Design>, allowance: Allowance) -> Option<Heuristic> {
        let done = self.work[Account::Greedy as usize];
        let is_due = allowance.master_work > 0 && self.is_due(Account::Greedy, allowance);
        is_due.then(|| Heuristic::Greedy { leader: leader.filter(|_| done > 0).cloned(), seed: id })
    }

    pub fn start(&mut self, id: u64, heuristic: &Heuristic) {
        let account = match heuristic {
            Heuristic::Dive(_) | Heuristic::Swap(_) => Account::DivesAndSwaps,
            Heuristic::Lns { .. } => Account::Lns,
            Heuristic::Greedy { .. } => Account::Greedy,
        };
        self.flights.insert(id, account);
    }

    pub fn start_spare(&mut self, id: u64) {
        self.flights.insert(id, Account::Spare);
    }

    pub fn spare_count(&self) -> usize {
        self.flight_count(Account::Spare)
    }

    /// For any master task.
    pub fn end(&mut self, id: u64, reply: Option<&mut MasterReply>, master_work: u64) {
        if let (Some(account), Some(reply)) = (self.flights.remove(&id), reply) {
            // Even a heuristic that ends at once is charged, or it would be sent again for ever.
            self.work[account as usize] += reply.work.max(master_work / 1000).max(1);
            self.swapped.append(&mut reply.swapped);
        }
    }

    pub fn recall_flights(&mut self) {
        self.flights.clear();
    }
}
