//! Decides which task comes next, and how long it is.

use super::Search;
use super::heuristics::{Allowance, heuristic_share};
use super::verification::Verification;
use crate::base::devices::Device;
use crate::base::parameters::{
    ATTACKER_SHARE, ATTACKER_SHARE_PER_GAIN, CLOSE_RIVAL, FIRST_SLOTS, LNS_PARTS, LONGEST_WORK, MOST_ATTACKER_SHARE,
    MOST_GREEDY_SHARE, MOST_NODES, MOST_SPARE_TASKS, SHORTEST_WORK, SLOTS_PER_SET_UP,
};
use crate::messages::task::{Heuristic, MasterTask, Work};
use crate::problem::design::Design;
use oad_result::{Algorithm, Goal};

impl Search {
    pub(super) fn schedule(&mut self, id: u64, slots: usize) -> Option<Work> {
        let state = &self.state;
        let is_blocked = !self.master_can_run();
        let has_work = |place: &usize| state.verifications[*place].has_work();
        let baseline = state.verifications.iter().position(|it| it.is_baseline).filter(has_work);
        let favourite = self.favourite().map(|place| self.next_to_prove(place)).filter(has_work);
        // While the tree has other work, the favourite may yet be beaten, so proving it gets only a share of the time.
        // The share grows with what the proof would take off the objective.
        let share = ATTACKER_SHARE
            + (ATTACKER_SHARE_PER_GAIN * (self.cutoff() / self.tentative_cutoff() - 1.0)).min(MOST_ATTACKER_SHARE);
        let is_due =
            is_blocked || state.best.is_none() || state.attacker_work as f64 <= share * state.master_work as f64;
        // A design that is there from the start, such as that with everything open, may be the answer.
        let given = favourite.filter(|_| state.statistics.master_tasks == 0);
        let first_look = baseline.into_iter().chain(given).find(|&place| !state.verifications[place].has_evidence());
        match first_look.or(favourite.filter(|_| is_due)).or(baseline.filter(|_| is_due)) {
            Some(place) => {
                let cutoff = self.cutoff();
                self.state.statistics.attacker_tasks += 1;
                let (work, unavoidable) = (self.task_work(slots), self.state.unavoidable);
                Some(Work::Attacker(self.state.verifications[place].start_task(id, cutoff, slots, work, unavoidable)))
            }
            None if is_blocked => self.spare_task(id).map(Work::Master),
            None => Some(Work::Master(self.master_task(id, slots))),
        }
    }

    /// A proof under way goes on while the favourite is only a little better, beside what the proof can still gain.
    fn next_to_prove(&self, favourite: usize) -> usize {
        let verifications = &self.state.verifications;
        let least = verifications[favourite].bound.found;
        let is_close =
            |verification: &Verification| verification.bound.found - least < CLOSE_RIVAL * (self.cutoff() - least);
        let rivals =
            verifications.iter().enumerate().filter(|(_, it)| it.is_candidate && it.has_work() && is_close(it));
        let bounds =
            rivals.filter_map(|(place, verification)| Some((verification.objective(&self.state.settings)?, place)));
        bounds.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(favourite, |(_, place)| place)
    }

    /// While the nodes are too few to go round, other workers look for designs, which also warms their caches.
    fn spare_task(&mut self, id: u64) -> Option<MasterTask> {
        let (state, front) = (&self.state, self.frontier.front_in_flight()?);
        let is_long = state.settings.algorithm == Algorithm::BranchAndCut && state.master_work >= LONGEST_WORK / 4;
        let has_room = state.heuristics.spare_count() < MOST_SPARE_TASKS && !self.is_out_of_iterations();
        let design =
            self.leader().filter(|_| is_long && has_room && state.settings.switches.is_on(Device::Lns))?.clone();
        let cuts = self.frontier.cuts_of(std::slice::from_ref(front)).into_iter().chain(self.frontier.news()).collect();
        self.state.heuristics.start_spare(id);
        self.frontier.start_task(id, 0, 0.0);
        let heuristic = Some(Heuristic::Lns { design, seed: id });
        Some(MasterTask { cuts, heuristic, work: LONGEST_WORK / 3, ..self.empty_master_task() })
    }

    /// The design that looks best.
    fn leader(&self) -> Option<&Design> {
        let favourite = self.favourite().map(|place| &self.state.verifications[place].bound.design);
        favourite.or(self.state.best.as_ref().map(|best| &best.design))
    }

    /// How many workers it can keep busy. Each must set up first, which pays only on a search that takes a while.
    pub(super) fn useful_slots(&self) -> usize {
        let done = self.state.master_work + self.state.attacker_work;
        FIRST_SLOTS + (SLOTS_PER_SET_UP * done as f64 / self.state.set_up_work.max(SHORTEST_WORK) as f64) as usize
    }

    fn empty_master_task(&self) -> MasterTask {
        let state = &self.state;
        MasterTask {
            nodes: Vec::new(),
            cuts: Vec::new(),
            cut_ids: Vec::new(),
            pseudocosts: state.pseudocosts.clone(),
            scenario_bounds: state.scenario_bounds.clone(),
            attacks: state.hints.attacks.clone(),
            designs: Vec::new(),
            cutoff: self.cutoff(),
            tentative_cutoff: self.tentative_cutoff(),
            gap: self.gap(),
            open_gap: match state.settings.goal() {
                Goal::WorstCase => (1.0 - state.lower_bound / self.tentative_cutoff()).max(0.0),
                // The shortfall LP has so many ties that it seems to stall long before its optimum.
                Goal::Shortfall | Goal::ServiceTarget => 0.0,
            },
            heuristic: None,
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
        (done / (8 * slots as u64)).clamp(if slots == 1 { 10 * SHORTEST_WORK } else { SHORTEST_WORK }, LONGEST_WORK)
    }

    fn heuristic(&self, id: u64, slots: usize) -> Option<Heuristic> {
        let state = &self.state;
        let front = self.frontier.front()?;
        let leader = self.leader();
        let (gap, switches) = (self.tentative_cutoff() / front.bound - 1.0, state.settings.switches);
        // On a quick case the dive does as well.
        let is_wanted = state.settings.algorithm == Algorithm::BranchAndCut
            && (state.master_work >= LONGEST_WORK / 3 || !switches.is_on(Device::Dive));
        let allowance = |share| Allowance { share, master_work: state.master_work, slots };
        let greedy = || state.heuristics.greedy(id, leader, allowance(gap.min(MOST_GREEDY_SHARE)));
        let steered = || state.heuristics.next(id, front, leader, allowance(heuristic_share(gap)), switches);
        let greedy = (is_wanted && switches.is_on(Device::GreedyDesign)).then(greedy).flatten();
        greedy.or_else(|| (!front.is_root()).then(steered).flatten())
    }

    fn master_task(&mut self, id: u64, slots: usize) -> MasterTask {
        let (tentative_cutoff, heuristic) = (self.tentative_cutoff(), self.heuristic(id, slots));
        let mut work = self.task_work(slots);
        let state = &mut self.state;
        let nodes = work / (state.master_work / state.statistics.nodes.max(1)).max(1);
        let count = (nodes as usize / 4).min(self.frontier.waiting_count() / slots).clamp(1, MOST_NODES);
        if let Some(heuristic) = &heuristic {
            state.heuristics.start(id, heuristic);
            let usual = state.master_work.clamp(LONGEST_WORK, 20 * LONGEST_WORK);
            work = match heuristic {
                Heuristic::Lns { .. } => usual / LNS_PARTS,
                // Half a design is worth little, so even the first gets time to finish.
                Heuristic::Greedy { .. } => (2 * usual).clamp(4 * LONGEST_WORK, 20 * LONGEST_WORK),
                _ => usual,
            };
        } else if self.frontier.front().is_some_and(|front| front.is_root()) {
            work = LONGEST_WORK / 3;
        } else if self.frontier.waiting_count() + self.frontier.flight_count() < slots {
            work = 0;
        }
        let (nodes, mut cuts) =
            self.frontier.start_task(id, if heuristic.is_some() { 0 } else { count }, tentative_cutoff);
        if let Some(Heuristic::Dive(node)) = &heuristic {
            cuts = self.frontier.cuts_of(std::slice::from_ref(node));
        }
        if slots > 1 {
            cuts.extend(self.frontier.news());
        }
        let designs = if state.statistics.master_tasks == 0 { state.hints.designs.clone() } else { Vec::new() };
        state.statistics.master_tasks += 1;
        MasterTask { nodes, cuts, designs, heuristic, work, ..self.empty_master_task() }
    }
}
