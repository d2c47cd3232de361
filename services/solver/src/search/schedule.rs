//! Decides which task comes next, and how long it is.

use super::Search;
use crate::task::{MasterTask, Work};
use crate::{Algorithm, tune};

/// In rough nanoseconds. Short tasks fill the workers at first; longer ones keep messages cheap.
const SHORTEST_WORK: u64 = 3_000_000;
const LONGEST_WORK: u64 = 150_000_000;
const MOST_REGIONS: usize = 24;

impl Search {
    pub(super) fn schedule(&mut self, id: u64, slots: usize) -> Option<Work> {
        let state = &self.state;
        let is_blocked = !self.master_can_run();
        let has_work = |place: &usize| state.trials[*place].has_work();
        let baseline = state.trials.iter().position(|trial| trial.is_baseline).filter(has_work);
        let favourite = self.favourite().filter(has_work);
        // While the tree has other work, the favourite may yet be beaten, so proving it gets only a share of the time.
        let is_due = is_blocked
            || state.best.is_none()
            || state.attacker_work as f64 <= tune("SHARE", 0.3) * state.master_work as f64;
        let first_look = baseline.filter(|&place| !state.trials[place].has_evidence());
        match first_look.or(favourite.filter(|_| is_due)).or(baseline.filter(|_| is_due)) {
            Some(place) => {
                let cutoff = self.cutoff();
                self.state.statistics.attacker_tasks += 1;
                let work = self.task_work(slots);
                Some(Work::Attacker(self.state.trials[place].start_task(id, cutoff, slots, work)))
            }
            None if is_blocked => None,
            None => Some(Work::Master(self.master_task(id, slots))),
        }
    }

    pub(super) fn master_can_run(&self) -> bool {
        let state = &self.state;
        let awaits_verdict = state.settings.algorithm == Algorithm::Ccg && self.favourite().is_some();
        !self.is_out_of_iterations() && !awaits_verdict && self.frontier.has_work_below(self.horizon())
    }

    /// A small share of all the work so far, so that no worker is long at it when the others have finished.
    fn task_work(&self, slots: usize) -> u64 {
        let done = self.state.master_work + self.state.attacker_work;
        (done / (8 * slots as u64)).clamp(if slots == 1 { 10 * SHORTEST_WORK } else { SHORTEST_WORK }, LONGEST_WORK)
    }

    fn master_task(&mut self, id: u64, slots: usize) -> MasterTask {
        let (cutoff, horizon, work) = (self.cutoff(), self.horizon(), self.task_work(slots));
        let state = &mut self.state;
        let is_scarce = self.frontier.waiting_count() + self.frontier.flight_count() < slots;
        let nodes = work / (state.master_work / state.statistics.nodes.max(1)).max(1);
        let count = (nodes as usize / 4).min(self.frontier.waiting_count() / slots).clamp(1, MOST_REGIONS);
        let (regions, cuts) = self.frontier.start_task(id, count, horizon);
        let is_first = state.statistics.master_tasks == 0;
        state.statistics.master_tasks += 1;
        let dives = state.diver.is_none() && state.dive_work as f64 <= tune("DIVE", 0.1) * state.master_work as f64;
        state.diver = state.diver.or(dives.then_some(id));
        MasterTask {
            regions,
            cuts,
            history: state.history.clone(),
            verdicts: state.verdicts.clone(),
            attacks: state.hints.attacks.clone(),
            designs: if is_first { state.hints.designs.clone() } else { Vec::new() },
            cutoff,
            horizon,
            dives,
            work: if is_scarce { 0 } else { work },
        }
    }
}
