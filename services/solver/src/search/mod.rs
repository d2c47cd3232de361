//! The loop for one solve: a state machine that holds the open nodes, the designs under verification and the bounds.
//!
//! The lower bound is the least over all nodes, those in flight too. The upper bound comes only from the attacker.

mod frontier;
mod heuristics;
pub(crate) mod hints;
mod news;
mod schedule;
pub(crate) mod solve;
mod stages;
mod termination;
#[cfg(test)]
mod tests;
mod undo;
mod verification;

use crate::base::devices::DeviceStatistics;
use crate::base::error::SolveError;
use crate::base::tolerances::SUM_ROUNDING;
use crate::messages::driver::Driver;
use crate::messages::history::History;
use crate::messages::task::{Answer, AttackerReply, MasterReply, Reply, ScenarioBound, Task};
use crate::problem::design::{Attack, Design};
use crate::problem::gap::Gap;
use crate::problem::groups::impossible_groups;
use crate::problem::objective::Weights;
use crate::problem::outcome::{Assessment, Outcome};
use crate::problem::settings::Settings;
use crate::problem::variables::Variables;
use frontier::Frontier;
use heuristics::HeuristicSchedule;
use hints::Hints;
use oad_network::Network;
use oad_result::{Algorithm, Goal, Progress, Statistics, Status};
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use verification::Verification;

/// A search's whole state. It round-trips through postcard, not JSON.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Checkpoint {
    state: Record,
    frontier: Frontier,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Record {
    settings: Settings,
    /// Why `ccg` gave way to `branch-and-cut`, if it did.
    declined: Option<String>,
    /// The penalties that the LPs leave out. No other figure here includes them.
    constant: f64,
    /// The rest of the penalties that every design pays, once the attacker has said.
    unavoidable: Option<f64>,
    /// What to say if there is no design, unless the question itself may rule them all out.
    impossible_groups: Option<String>,
    seconds: f64,
    next_id: u64,
    ending: Option<Result<Status, SolveError>>,
    lower_bound: f64,
    /// What another solve has proven. The tree does not see it, as it would hide how the nodes differ.
    known_bound: f64,
    best: Option<Assessment>,
    today: Option<Assessment>,
    verifications: Vec<Verification>,
    /// The attacker's findings, the newest last.
    scenario_bounds: Vec<Arc<ScenarioBound>>,
    /// Those of its attacks that were worse than a candidate's own, the newest last.
    refutations: Vec<Attack>,
    hints: Hints,
    history: History,
    progress: Vec<Progress>,
    statistics: Statistics,
    devices: DeviceStatistics,
    master_work: u64,
    attacker_work: u64,
    /// That of the first task to reply.
    set_up_work: u64,
    /// What the proof of the best design has taken.
    proof_work: u64,
    heuristics: HeuristicSchedule,
}

pub struct Search {
    state: Record,
    frontier: Frontier,
}

impl Search {
    pub fn new(network: Arc<Network>, settings: Settings, hints: &Hints) -> Result<Self, SolveError> {
        settings.validate()?;
        let network = network.facing(settings.threat);
        let today = Design::today(&network);
        let mut candidates = vec![settings.design.clone().unwrap_or_else(|| today.clone())];
        if settings.chooses_design() {
            let variables = Variables::unclustered(&network, &settings);
            if settings.goal() != Goal::WorstCase {
                // No design serves better than the one with everything open.
                candidates.push(variables.design(&vec![true; variables.len()]));
            }
            candidates.dedup();
            candidates.retain(|design| variables.solution(design).is_some());
        }
        let mut verifications: Vec<_> =
            candidates.into_iter().map(|design| Verification::of(design, Vec::new())).collect();
        if settings.assess_today {
            if verifications.first().is_none_or(|first| first.bound.design != today) {
                verifications.push(Verification::new(Verification::of(today.clone(), Vec::new()).bound, false, false));
            }
            verifications.iter_mut().for_each(|it| it.is_baseline = it.bound.design == today);
        }
        let may_be_infeasible = settings.service_target.is_some() || settings.has_obligations(&network);
        let frontier = Frontier::new(settings.chooses_design());
        let state = Record {
            declined: None,
            constant: Weights::of(&settings).constant(&network),
            unavoidable: None,
            impossible_groups: (!may_be_infeasible).then(|| impossible_groups(&network, settings.design_budget)),
            settings,
            seconds: 0.0,
            next_id: 0,
            ending: None,
            lower_bound: 0.0,
            known_bound: 0.0,
            best: None,
            today: None,
            verifications,
            scenario_bounds: Vec::new(),
            refutations: Vec::new(),
            hints: hints.clone(),
            history: History::default(),
            progress: Vec::new(),
            statistics: Statistics::default(),
            devices: DeviceStatistics::default(),
            master_work: 0,
            attacker_work: 0,
            set_up_work: 0,
            proof_work: 0,
            heuristics: HeuristicSchedule::default(),
        };
        Ok(Self { state, frontier })
    }

    /// Makes a design that the rules allow the first candidate.
    fn start_from(&mut self, design: Design, attack: Attack) {
        self.state.verifications.retain(|other| other.bound.design != design);
        self.state.verifications.insert(0, Verification::of(design, attack));
    }

    /// Takes a true lower bound on the objective.
    fn start_at(&mut self, bound: f64) {
        self.state.known_bound = (bound - self.state.constant - SUM_ROUNDING * bound).max(0.0);
    }

    fn gap(&self) -> Gap {
        Gap::of(&self.state.settings, self.state.unavoidable.unwrap_or(0.0))
    }

    /// Carries on from a checkpoint of the same network, whose tasks in flight are handed out again.
    /// The clock goes on from `progress().seconds`.
    pub fn resume(Checkpoint { mut state, mut frontier }: Checkpoint) -> Self {
        frontier.recall_flights();
        state.verifications.iter_mut().for_each(Verification::recall_flights);
        state.heuristics.recall_flights();
        Self { state, frontier }
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { state: self.state.clone(), frontier: self.frontier.without_cuts() }
    }

    pub fn hints(&self) -> Hints {
        Hints::of(self.state.best.as_ref())
    }

    /// The answer of a finished search.
    pub fn outcome(&self) -> Result<Outcome, SolveError> {
        let state = &self.state;
        Ok(Outcome {
            status: state.ending.clone().unwrap_or(Err(SolveError::Numerical("the search has not finished".into())))?,
            lower_bound: self.progress().lower_bound,
            best: state.best.as_ref().map(|best| best.plus(state.constant)),
            today: state.today.as_ref().map(|today| today.plus(state.constant)),
            work: state.master_work + state.attacker_work,
            unmet: None,
            reach: None,
            history: state.progress.iter().copied().chain([self.progress()]).collect(),
            statistics: state.statistics,
            devices: state.devices.clone(),
            declined: state.declined.clone(),
        })
    }

    /// No design whose objective reaches this can improve on the best by more than the gap.
    fn cutoff(&self) -> f64 {
        self.state.best.as_ref().map_or(f64::INFINITY, |best| self.gap().cutoff(best.objective))
    }

    /// What the cutoff will be if the favourite stands up to the attacker.
    fn tentative_cutoff(&self) -> f64 {
        let found =
            self.favourite().map(|place| self.state.verifications[place].bound.found).filter(|&found| found > 0.0);
        found.map_or(f64::INFINITY, |found| self.gap().tentative_cutoff(found)).min(self.cutoff())
    }

    fn favourite(&self) -> Option<usize> {
        let cutoff = self.cutoff();
        let is_hopeful = |it: &Verification| it.is_candidate && it.bound.found < cutoff;
        let candidates =
            self.state.verifications.iter().enumerate().filter(|(_, verification)| is_hopeful(verification));
        candidates.min_by(|a, b| a.1.bound.found.total_cmp(&b.1.bound.found)).map(|(place, _)| place)
    }

    fn is_out_of_iterations(&self) -> bool {
        self.state.settings.iteration_limit.is_some_and(|limit| self.state.statistics.master_tasks >= limit)
    }

    fn seconds_left(&self) -> Option<f64> {
        self.state.settings.time_limit.map(|limit| limit - self.state.seconds)
    }

    fn accept_master(&mut self, id: u64, mut reply: Option<MasterReply>) {
        self.frontier.end_task(id, reply.as_mut());
        let (cutoff, state) = (self.tentative_cutoff(), &mut self.state);
        state.heuristics.end(id, reply.as_mut(), cutoff);
        let Some(reply) = reply else { return };
        state.history.merge(&reply.observed);
        state.statistics.nodes += reply.node_count;
        state.statistics.cuts += reply.cuts_made;
        state.master_work += reply.work;
        for candidate in reply.candidates {
            let is_judged = state.scenario_bounds.iter().any(|bound| bound.design == candidate.design);
            if !is_judged
                && state.verifications.iter().all(|verification| verification.bound.design != candidate.design)
            {
                state.hints.merge(Hints { designs: Vec::new(), attacks: vec![candidate.attack.clone()] });
                state.verifications.push(Verification::new(candidate, true, false));
            }
        }
    }

    /// Goes on by `branch-and-cut`, with what the attacker has found so far.
    fn leave_ccg(&mut self, cause: String) {
        (self.state.settings.algorithm, self.state.declined) = (Algorithm::BranchAndCut, Some(cause));
        self.frontier = Frontier::new(true);
    }

    fn accept_attacker(&mut self, place: usize, id: u64, reply: Option<AttackerReply>) {
        let state = &mut self.state;
        if let Some(reply) = &reply {
            state.attacker_work += reply.work;
            state.unavoidable = state.unavoidable.or(reply.normal.as_ref().map(|normal| normal.unavoidable));
        }
        let verification = &mut state.verifications[place];
        let expected = verification.bound.attack.clone();
        verification.end_task(id, reply, &state.settings);
        if !expected.is_empty() && expected != verification.bound.attack {
            hints::append(&mut state.refutations, vec![verification.bound.attack.clone()]);
        }
        if verification.is_baseline {
            state.today = verification.assessment(&state.settings);
        }
        if !verification.is_candidate || !verification.has_evidence() {
            return;
        }
        let design = &verification.bound.design;
        state.scenario_bounds.retain(|bound| bound.design != *design);
        state.scenario_bounds.push(Arc::new(verification.bound.clone()));
        let Some(objective) = verification.objective(&state.settings) else { return };
        if state.best.as_ref().is_none_or(|best| objective < best.objective || best.design == *design) {
            (state.best, state.proof_work) = (verification.assessment(&state.settings), verification.work);
            self.frontier.prune(self.cutoff());
        }
    }
}

impl Driver for Search {
    fn tick(&mut self, seconds: f64) {
        if !self.is_finished() {
            self.state.seconds = seconds;
            if self.seconds_left().is_some_and(|left| left <= 0.0) {
                self.review();
            }
        }
    }

    fn next_task(&mut self, slots: usize) -> Option<Task> {
        let (id, seconds) = (self.state.next_id, self.seconds_left());
        if self.is_finished() || seconds.is_some_and(|left| left <= 0.0) {
            return None;
        }
        let flights = self.frontier.flight_count()
            + self.state.verifications.iter().map(Verification::flight_count).sum::<usize>();
        let useful = self.useful_slots();
        let Some(work) = (flights < useful).then(|| self.schedule(id, slots.clamp(1, useful))).flatten() else {
            self.review();
            return None;
        };
        self.state.next_id += 1;
        Some(Task { id, settings: self.state.settings.for_workers(), seconds, work })
    }

    fn accept(&mut self, Reply { id, result, devices }: Reply) {
        if !self.wants(id) {
            return;
        }
        self.state.devices.merge(&devices);
        let verification = self.state.verifications.iter().position(|it| it.awaits(id));
        match (result, verification) {
            (Err(error), _) => return self.state.ending = Some(Err(error)),
            (Ok(Answer::Attacker(reply)), Some(place)) => self.accept_attacker(place, id, Some(reply)),
            (Ok(_), Some(place)) => self.accept_attacker(place, id, None),
            (Ok(Answer::Master(reply)), None) => self.accept_master(id, Some(reply)),
            (Ok(Answer::Declined(cause)), None) => self.leave_ccg(cause),
            (Ok(_), None) => self.accept_master(id, None),
        }
        if self.state.set_up_work == 0 {
            self.state.set_up_work = self.state.master_work + self.state.attacker_work;
        }
        self.review();
    }

    fn wants(&self, task_id: u64) -> bool {
        !self.is_finished()
            && (self.frontier.awaits(task_id) || self.state.verifications.iter().any(|it| it.awaits(task_id)))
    }

    fn cancel(&mut self) {
        self.state.ending.get_or_insert(Ok(Status::Cancelled));
    }

    fn is_finished(&self) -> bool {
        self.state.ending.is_some()
    }

    fn progress(&self) -> Progress {
        let Record { seconds, lower_bound, best, constant, .. } = &self.state;
        let upper_bound = best.as_ref().map(|best| best.objective + constant);
        Progress { seconds: *seconds, lower_bound: lower_bound + constant, upper_bound }
    }
}
