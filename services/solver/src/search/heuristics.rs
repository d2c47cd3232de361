//! Shares out the time that goes to the primal heuristics.

use crate::base::devices::{Device, Switches};
use crate::base::parameters::{
    FAILURE_CHARGE, HEURISTIC_SHARE_PER_GAP, LEAST_CHARGE, LEAST_FAILURE_CHARGES, LEAST_HEURISTIC_SHARE, LEAST_SUCCESS,
    LEAST_TREE_SHARES, LEAST_WEIGHTING_SHARE, LNS_PARTS, LNS_SHARE_PER_DOUBLING, LONGEST_WORK, MOST_GREEDY_SHARE,
    MOST_HEURISTIC_SHARE, MOST_SPARE_TASKS, MOST_WEIGHTING_SHARE, SUCCESS_CHARGE, WEIGHTING_SHARE_PER_GAP, WIDE_GAP,
    WORK_PER_SLOT,
};
use crate::messages::node::Node;
use crate::messages::task::{Heuristic, MasterReply};
use crate::problem::design::Design;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Half a design is worth little, so even the first gets time to finish.
const LEAST_AMPLE_WORK: u64 = 4 * LONGEST_WORK;

/// Heuristics that draw on one allowance of work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum Account {
    DivesAndSwaps,
    Lns,
    Greedy,
    RowWeighting,
    /// What a worker does when there is nothing else.
    Spare,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Flight {
    account: Account,
    /// The design from which a swap search starts.
    start: Option<Design>,
    /// Even a heuristic that ends at once is charged, or it would be sent again for ever.
    least_charge: f64,
    least_failure_charge: f64,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct HeuristicSchedule {
    /// By task.
    flights: BTreeMap<u64, Flight>,
    /// By account, the work that it has been charged.
    charges: [f64; 5],
    /// That of the tree's tasks, and of those that could have been.
    tree_work: u64,
    rival_work: u64,
    is_past_root: bool,
    /// That of row weighting: up to its last success, and in all.
    weighting_spent: [u64; 2],
    /// Designs from which a swap search has run to its end.
    swapped: Vec<Design>,
}

/// How the search stands when a task is asked for.
#[derive(Clone, Copy)]
pub(super) struct Occasion<'a> {
    pub id: u64,
    pub slots: usize,
    /// The node with the lowest bound.
    pub front: &'a Node,
    /// The design that looks best, and the cutoff if it stands.
    pub leader: Option<&'a Design>,
    pub cutoff: f64,
    pub proven_cutoff: f64,
    pub master_work: u64,
    pub switches: Switches,
}

/// Of a heuristic's task. The others learn of its design only when it ends, so it keeps step with what one worker has
/// done, and not with what all have.
fn usual_work(master_work: u64, slots: usize) -> u64 {
    (master_work / slots as u64).clamp(LONGEST_WORK, 20 * LONGEST_WORK)
}

pub(super) fn work_for(heuristic: &Heuristic, master_work: u64, slots: usize) -> u64 {
    let usual = usual_work(master_work, slots);
    let ample = (2 * usual).clamp(LEAST_AMPLE_WORK, 20 * LONGEST_WORK);
    match heuristic {
        Heuristic::Lns { .. } => (usual / LNS_PARTS).max(WORK_PER_SLOT * slots as u64).min(usual),
        Heuristic::Greedy { .. } => ample,
        Heuristic::RowWeighting { .. } => weighting_work(ample, slots),
        Heuristic::Dive { .. } | Heuristic::Swap(_) => usual,
    }
}

/// The more workers there are, the sooner another finds a better design to start from.
fn weighting_work(ample: u64, slots: usize) -> u64 {
    ample / slots.isqrt() as u64
}

impl HeuristicSchedule {
    /// Starts the heuristic that is due before the next nodes, if one is.
    pub fn start_due(&mut self, occasion: Occasion) -> Option<Heuristic> {
        // The root's work is no credit against the tree, which often ends a quick case in its first task.
        if !occasion.front.is_root() && !std::mem::replace(&mut self.is_past_root, true) {
            (self.tree_work, self.rival_work) = (0, 0);
        }
        let heuristic = self.due(occasion)?;
        let (account, start) = match &heuristic {
            Heuristic::Dive { .. } => (Account::DivesAndSwaps, None),
            Heuristic::Swap(design) => (Account::DivesAndSwaps, Some(design.clone())),
            Heuristic::Lns { .. } => (Account::Lns, None),
            Heuristic::Greedy { .. } => (Account::Greedy, None),
            Heuristic::RowWeighting { .. } => (Account::RowWeighting, None),
        };
        self.start(account, start, occasion);
        Some(heuristic)
    }

    /// Starts one for a worker that has no node to bound, which also warms its caches.
    pub fn start_spare(&mut self, occasion: Occasion) -> Option<Heuristic> {
        let Occasion { id, front, leader, master_work, switches, .. } = occasion;
        if master_work < LONGEST_WORK / 4 || self.flight_count(Account::Spare) >= MOST_SPARE_TASKS {
            return None;
        }
        let lns =
            leader.filter(|_| switches.is_on(Device::Lns)).map(|it| Heuristic::Lns { design: it.clone(), seed: id });
        let dive = switches.is_on(Device::Dive).then(|| Heuristic::Dive { node: front.clone(), seed: Some(id) });
        let heuristic = if id.is_multiple_of(2) { dive.or(lns) } else { lns.or(dive) }?;
        self.start(Account::Spare, None, occasion);
        Some(heuristic)
    }

    fn start(&mut self, account: Account, start: Option<Design>, Occasion { id, slots, master_work, .. }: Occasion) {
        let (own_work, [greedy, weighting]) = (master_work / slots as u64, LEAST_FAILURE_CHARGES);
        let least_charge = (LEAST_CHARGE * own_work as f64).max(1.0);
        let least_failure_charge = match account {
            Account::Greedy => greedy * own_work.min(LEAST_AMPLE_WORK) as f64,
            Account::RowWeighting => weighting * own_work.min(weighting_work(LEAST_AMPLE_WORK, slots)) as f64,
            Account::DivesAndSwaps | Account::Lns | Account::Spare => 0.0,
        };
        self.flights.insert(id, Flight { account, start, least_charge, least_failure_charge });
    }

    fn flight_count(&self, account: Account) -> usize {
        self.flights.values().filter(|flight| flight.account == account).count()
    }

    /// Whether the account is within this share of the master's work so far, and of the workers.
    fn has_credit(&self, account: Account, share: f64, occasion: Occasion) -> bool {
        let charge = self.charges[account as usize];
        // The first of a kind gives the others a design to start from.
        let most = if charge > 0.0 { (share * occasion.slots as f64) as usize } else { 0 };
        self.flight_count(account) < most.max(1) && charge <= share * occasion.master_work as f64
    }

    /// From 1 down. It does most at first, so its share shrinks for as long as it finds nothing.
    fn weighting_hope(&self) -> f64 {
        let [fruitful, all] = self.weighting_spent.map(|work| (work + 4 * LONGEST_WORK) as f64);
        fruitful / all
    }

    fn due(&self, occasion: Occasion) -> Option<Heuristic> {
        let Occasion { id, slots, front, leader, cutoff, proven_cutoff, master_work, switches } = occasion;
        let gap = cutoff / front.bound - 1.0;
        let tree_share = LEAST_TREE_SHARES[usize::from(gap > WIDE_GAP && !front.is_root())];
        let is_tree_starved = (self.tree_work as f64) < tree_share * (self.tree_work + self.rival_work) as f64;
        if master_work == 0 || is_tree_starved && (self.is_past_root || master_work > LEAST_AMPLE_WORK) {
            return None;
        }
        let share = (LEAST_HEURISTIC_SHARE + HEURISTIC_SHARE_PER_GAP * gap).min(MOST_HEURISTIC_SHARE);
        let lns_share = share.max(LNS_SHARE_PER_DOUBLING * (slots as f64).log2());
        let is_due = |device, account, share| switches.is_on(device) && self.has_credit(account, share, occasion);
        // On a quick case the dive does as well as the greedy design.
        let is_long = master_work >= LONGEST_WORK / 3 || !switches.is_on(Device::Dive);
        let may_dive = is_due(Device::Dive, Account::DivesAndSwaps, share);
        let may_swap = |design: &Design| {
            is_due(Device::SwapSearch, Account::DivesAndSwaps, 2.0 * share)
                && !self.swapped.contains(design)
                && self.flights.values().all(|flight| flight.start.as_ref() != Some(design))
        };
        let weighting_share = (LEAST_WEIGHTING_SHARE + WEIGHTING_SHARE_PER_GAP * gap).min(MOST_WEIGHTING_SHARE);
        let weighting_share = weighting_share * self.weighting_hope();
        // Row weighting finds the designs whose worst attacks are hardest to find, so it waits while proofs lag.
        let may_weight = is_long
            && proven_cutoff - cutoff < cutoff - front.bound
            && is_due(Device::RowWeighting, Account::RowWeighting, weighting_share);
        let may_build = is_long
            && is_due(Device::GreedyDesign, Account::Greedy, gap.min(MOST_GREEDY_SHARE))
            && (!may_weight || self.charges[Account::Greedy as usize] <= self.charges[Account::RowWeighting as usize]);
        match leader {
            // These two need no LP of the master's, so they may run while the root is still being cut.
            _ if may_build => {
                let is_first = self.charges[Account::Greedy as usize] == 0.0;
                Some(Heuristic::Greedy { leader: leader.filter(|_| !is_first).cloned(), seed: id })
            }
            Some(design) if may_weight => {
                Some(Heuristic::RowWeighting { design: design.clone(), bound: front.bound, seed: id })
            }
            _ if front.is_root() => None,
            _ if may_dive && self.charges[Account::DivesAndSwaps as usize] == 0.0 => {
                // The root's children have no bounds of their own yet, and either may be a poor one.
                let everything = Node { bound: front.bound, cuts: front.cuts.clone(), ..Node::default() };
                Some(Heuristic::Dive { node: everything, seed: None })
            }
            Some(design) if may_swap(design) => Some(Heuristic::Swap(design.clone())),
            _ if may_dive => {
                let has_rival = self.flight_count(Account::DivesAndSwaps) > 0;
                Some(Heuristic::Dive { node: front.clone(), seed: has_rival.then_some(id) })
            }
            Some(design) if is_due(Device::Lns, Account::Lns, lns_share) => {
                Some(Heuristic::Lns { design: design.clone(), seed: id })
            }
            _ => None,
        }
    }

    /// For any master task. `cutoff` is the tentative one, before its candidates count.
    pub fn end(&mut self, id: u64, reply: Option<&mut MasterReply>, cutoff: f64) {
        let flight = self.flights.remove(&id);
        let Some(reply) = reply else { return };
        let Some(Flight { account, least_charge, least_failure_charge, .. }) = flight else {
            return self.tree_work += reply.work;
        };
        let has_succeeded = reply.candidates.iter().any(|candidate| candidate.found < cutoff * (1.0 - LEAST_SUCCESS));
        let charge = match has_succeeded {
            true => SUCCESS_CHARGE * reply.work as f64,
            false => (FAILURE_CHARGE * reply.work as f64).max(least_failure_charge),
        };
        self.charges[account as usize] += charge.max(least_charge);
        if account == Account::RowWeighting {
            let [fruitful, all] = &mut self.weighting_spent;
            *all += reply.work;
            *fruitful = if has_succeeded { *all } else { *fruitful };
        }
        self.rival_work += if account == Account::Spare { 0 } else { reply.work };
        self.swapped.append(&mut reply.swapped);
    }

    pub fn recall_flights(&mut self) {
        self.flights.clear();
    }
}
