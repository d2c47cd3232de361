//! Decides which task comes next, and how long it is.

use super::Search;
use super::heuristics::{Occasion, work_for};
use super::verification::Verification;
use crate::base::parameters::{
    ATTACKER_RISE, ATTACKER_RISE_AFTER_SEARCH, ATTACKER_RISE_IN_SEARCH, ATTACKER_SHARE, CLOSE_RIVAL, FIRST_SLOTS,
    FRONT_DEPTH, HEURISTIC_TIME, LONGEST_WORK, MOST_NODES, RUNNER_UP_GAIN, RUNNER_UP_SLOTS, SEARCH_TIME, SHORTEST_WORK,
    SLOTS_PER_SET_UP, WORK_PER_SLOT,
};
use crate::messages::node::Node;
use crate::messages::task::{AttackerTask, Company, Heuristic, MasterTask, Work};
use oad_result::{Algorithm, Goal};

impl Search {
    pub(super) fn schedule(&mut self, id: u64, slots: usize) -> Option<Work> {
        let state = &self.state;
        let is_blocked = !self.master_can_run();
        // Every other worker waits for the root, so it goes straight back to the one that is warm.
        if slots > 1
            && !is_blocked
            && state.statistics.master_tasks > 0
            && self.frontier.front().is_some_and(Node::is_root)
        {
            return Some(Work::Master(Box::new(self.tree_task(id, slots))));
        }
        let has_work = |place: &usize| state.verifications[*place].has_work();
        let baseline = state.verifications.iter().position(|it| it.is_baseline).filter(has_work);
        let favourite = self.favourite().map(|place| self.next_to_prove(place)).filter(has_work);
        let favourite = favourite.or_else(|| self.runner_up(slots));
        let is_due = is_blocked
            || state.best.is_none()
            || state.attacker_work as f64 <= self.attacker_share() * state.master_work as f64;
        // A design that is there from the start, such as that with everything open, may be the answer.
        let given = favourite.filter(|_| state.statistics.master_tasks == 0);
        let first_look = baseline.into_iter().chain(given).find(|&place| !state.verifications[place].has_evidence());
        match first_look.or(favourite.filter(|_| is_due)).or(baseline.filter(|_| is_due)) {
            Some(place) => Some(Work::Attacker(self.attacker_task(place, id, slots))),
            None if is_blocked => self.heuristic_task(id, slots, true).map(Box::new).map(Work::Master),
            None => {
                let task = self.heuristic_task(id, slots, false).unwrap_or_else(|| self.tree_task(id, slots));
                Some(Work::Master(Box::new(task)))
            }
        }
    }

    /// While the tree has other work, the favourite may yet be beaten, so proving it gets only a share of the time.
    /// The share grows with what the proof would take off the objective.
    pub(super) fn attacker_share(&self) -> f64 {
        let gain = self.cutoff() / self.tentative_cutoff() - 1.0;
        let [per_gain, most] = match self.is_time_to_prove() {
            None => ATTACKER_RISE,
            Some(false) => ATTACKER_RISE_IN_SEARCH,
            Some(true) => ATTACKER_RISE_AFTER_SEARCH,
        };
        ATTACKER_SHARE + (per_gain * gain).min(most)
    }

    /// Only the last design's proof counts in the end, so under a time limit the search for designs goes first.
    fn is_time_to_prove(&self) -> Option<bool> {
        self.state.settings.time_limit.map(|limit| self.state.seconds > SEARCH_TIME * limit)
    }

    /// A proof under way goes on while the favourite is only a little better, beside what the proof can still gain.
    fn next_to_prove(&self, favourite: usize) -> usize {
        let verifications = &self.state.verifications;
        let least = verifications[favourite].bound.found;
        let margin = CLOSE_RIVAL[usize::from(self.is_time_to_prove() == Some(true))] * (self.cutoff() - least);
        let is_close = |verification: &Verification| verification.bound.found - least < margin;
        let rivals =
            verifications.iter().enumerate().filter(|(_, it)| it.is_candidate && it.has_work() && is_close(it));
        let bounds =
            rivals.filter_map(|(place, verification)| Some((verification.objective(&self.state.settings)?, place)));
        bounds.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(favourite, |(_, place)| place)
    }

    /// Many workers offer candidates faster than one proof at a time could refute them, so they prove several at once.
    fn runner_up(&self, slots: usize) -> Option<usize> {
        let verifications = &self.state.verifications;
        let least = verifications[self.favourite()?].bound.found;
        let most = least + (1.0 - RUNNER_UP_GAIN) * (self.cutoff() - least);
        let busy: usize = verifications.iter().map(Verification::flight_count).sum();
        let is_worthy = |it: &Verification| it.is_candidate && it.has_work() && it.bound.found < most;
        verifications.iter().position(is_worthy).filter(|_| (busy + 1) as f64 <= RUNNER_UP_SLOTS * slots as f64)
    }

    /// The most work that heuristics may now set out to do, if their designs are still to be proven in time.
    fn work_left_for_designs(&self) -> u64 {
        let state = &self.state;
        let pace = state.seconds / (state.master_work + state.attacker_work).max(1) as f64;
        let left = self.seconds_left().filter(|_| state.best.is_some() && pace > 0.0);
        left.map_or(u64::MAX, |left| (HEURISTIC_TIME * (left / pace - state.proof_work as f64)) as u64)
    }

    /// How many workers it can keep busy. Each must set up first, which pays only on a search that takes a while.
    pub(super) fn useful_slots(&self) -> usize {
        let done = self.state.master_work + self.state.attacker_work;
        FIRST_SLOTS + (SLOTS_PER_SET_UP * done as f64 / self.state.set_up_work.max(SHORTEST_WORK) as f64) as usize
    }

    fn attacker_task(&mut self, place: usize, id: u64, slots: usize) -> AttackerTask {
        let (cutoff, work, state) = (self.cutoff(), self.task_work(slots), &mut self.state);
        state.statistics.attacker_tasks += 1;
        let task = state.verifications[place].start_task(id, cutoff, slots, work, state.unavoidable);
        AttackerTask { refutations: if task.cost.is_none() { state.refutations.clone() } else { Vec::new() }, ..task }
    }

    fn empty_master_task(&self) -> MasterTask {
        let state = &self.state;
        MasterTask {
            nodes: Vec::new(),
            cuts: Vec::new(),
            cut_ids: Vec::new(),
            history: state.history.clone(),
            scenario_bounds: state.scenario_bounds.clone(),
            attacks: state.hints.attacks.clone(),
            designs: if state.statistics.master_tasks == 0 { state.hints.designs.clone() } else { Vec::new() },
            cutoff: self.cutoff(),
            tentative_cutoff: self.tentative_cutoff(),
            gap: self.gap(),
            open_gap: match state.settings.goal() {
                Goal::WorstCase => (1.0 - state.lower_bound / self.tentative_cutoff()).max(0.0),
                // The shortfall LP has so many ties that it seems to stall long before its optimum.
                Goal::Shortfall | Goal::ServiceTarget => 0.0,
            },
            front_bound: 0.0,
            heuristic: None,
            company: Company::default(),
            work: 0,
        }
    }

    pub(super) fn master_can_run(&self) -> bool {
        let state = &self.state;
        let awaits_attacker = state.settings.algorithm == Algorithm::Ccg && self.favourite().is_some();
        !self.is_out_of_iterations() && !awaits_attacker && self.frontier.has_work_below(self.tentative_cutoff())
    }

    /// A small share of all the work so far, so that no worker is long at it when the others have finished.
    fn task_work(&self, slots: usize) -> u64 {
        let done = self.state.master_work + self.state.attacker_work;
        let least = if slots == 1 { 10 * SHORTEST_WORK } else { SHORTEST_WORK.max(WORK_PER_SLOT * slots as u64) };
        (done / (8 * slots as u64)).max(least).min(LONGEST_WORK)
    }

    /// A spare one is for a worker that would be idle, as the nodes are too few to go round.
    fn heuristic_task(&mut self, id: u64, slots: usize, is_spare: bool) -> Option<MasterTask> {
        let work_left = self.work_left_for_designs();
        if self.state.settings.algorithm != Algorithm::BranchAndCut
            || self.is_out_of_iterations()
            || work_left < LONGEST_WORK / 3
        {
            return None;
        }
        let (cutoff, proven_cutoff) = (self.tentative_cutoff(), self.cutoff());
        let (favourite, state) = (self.favourite(), &mut self.state);
        let front = if is_spare { self.frontier.front_in_flight() } else { self.frontier.front() }?;
        let favourite = favourite.map(|place| &state.verifications[place].bound.design);
        let leader = favourite.or(state.best.as_ref().map(|best| &best.design));
        let (master_work, switches) = (state.master_work, state.settings.switches);
        let occasion = Occasion { id, slots, front, leader, cutoff, proven_cutoff, master_work, switches };
        let heuristic =
            if is_spare { state.heuristics.start_spare(occasion) } else { state.heuristics.start_due(occasion) }?;
        let is_steered = is_spare || matches!(heuristic, Heuristic::Dive { .. });
        let mut cuts = if is_steered { self.frontier.cuts_of(std::slice::from_ref(front)) } else { Vec::new() };
        cuts.extend(self.frontier.news.for_one_of(slots));
        let work = if is_spare { LONGEST_WORK / 3 } else { work_for(&heuristic, master_work, slots) };
        let work = work.min((work_left / slots as u64).max(LONGEST_WORK / 3));
        let company = Company { others: slots - 1, is_ramping_up: is_spare };
        let task = MasterTask { cuts, heuristic: Some(heuristic), company, work, ..self.empty_master_task() };
        self.frontier.start_task(id, 0, cutoff);
        self.state.statistics.master_tasks += u64::from(!is_spare);
        Some(task)
    }

    /// Many workers reach further from the lower bound, and each holds fewer of the cuts that have been made.
    fn front_bound(&self, slots: usize) -> f64 {
        let ([alone, per_doubling], lower) = (FRONT_DEPTH, self.state.lower_bound);
        lower + (alone + per_doubling * (slots as f64).log2()) * (self.tentative_cutoff().min(2.0 * lower) - lower)
    }

    fn tree_task(&mut self, id: u64, slots: usize) -> MasterTask {
        let (state, frontier, work) = (&self.state, &self.frontier, self.task_work(slots));
        let nodes = work / (state.master_work / state.statistics.nodes.max(1)).max(1);
        let count = (nodes as usize / 4).min(frontier.waiting_count() / slots).clamp(1, MOST_NODES);
        let is_ramping_up = frontier.waiting_count() + frontier.flight_count() < slots;
        let is_root = frontier.front().is_some_and(Node::is_root);
        let work = match (is_root, is_ramping_up) {
            (true, _) => LONGEST_WORK / 3,
            (false, true) => 0,
            (false, false) => work,
        };
        let (nodes, mut cuts) = self.frontier.start_task(id, count, self.tentative_cutoff());
        match is_root {
            true => cuts.extend(self.frontier.news.for_root()),
            false => cuts.extend(self.frontier.news.for_one_of(slots)),
        }
        let company = Company { others: slots - 1, is_ramping_up };
        let task =
            MasterTask { nodes, cuts, company, work, front_bound: self.front_bound(slots), ..self.empty_master_task() };
        self.state.statistics.master_tasks += 1;
        task
    }
}
