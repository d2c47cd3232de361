//! Runs a job's solves: side by side while there are more of them than slots, and then each over several slots.

use super::agenda::CellPlan;
use super::answer::Answer;
use super::sharing::{improved_cells, known_answer, known_bound};
use super::task_id::{join_id, split_id};
use crate::base::error::SolveError;
use crate::base::parameters::{LEAST_TASK_SECONDS, SHARE_FOR_A_DESIGN};
use crate::messages::driver::Driver;
use crate::messages::task::{Reply, Task};
use crate::problem::outcome::Outcome;
use crate::problem::settings::Settings;
use crate::result::check::check_outcome;
use crate::search::hints::Hints;
use crate::search::solve::{Solve, SolveCheckpoint};
use oad_network::{Network, Threat};
use oad_result::{Budget, Cell, Options, Progress, Status};
use serde::{Deserialize, Serialize};
use std::cmp::Ordering;
use std::collections::VecDeque;
use std::sync::Arc;

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Ledger {
    plans: Vec<CellPlan>,
    answers: Vec<Option<Answer>>,
    waiting: VecDeque<usize>,
    /// The first cell's whole outcome. The others keep only their answers.
    first: Option<Outcome>,
    hints: Hints,
    time_limit: Option<f64>,
    cell_time_limit: Option<f64>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Turn {
    cell: usize,
    started: f64,
    /// From then on it lets waiting work go first, so that one hard cell cannot use up the time limit.
    yields_at: f64,
}

struct Running {
    turn: Turn,
    solve: Solve,
    in_flight: Vec<u64>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct CellsCheckpoint {
    ledger: Ledger,
    running: Vec<(Turn, SolveCheckpoint)>,
}

pub(crate) struct Cells {
    network: Arc<Network>,
    ledger: Ledger,
    /// The least recently served first.
    running: Vec<Running>,
}

impl Cells {
    pub(crate) fn new(network: Arc<Network>, plans: Vec<CellPlan>, options: &Options) -> Self {
        // Solves that choose no design are quick, and what they find helps the others. Of those, each goes after the
        // ones whose cuts and bounds hold for it.
        let mut order: Vec<usize> = (0..plans.len()).collect();
        let place = |cell: usize| {
            let Settings { attack_budget, design_budget, .. } = plans[cell].settings;
            plans[cell].settings.chooses_design().then_some((attack_budget, -design_budget))
        };
        order.sort_by(|&one, &other| place(one).partial_cmp(&place(other)).unwrap_or(Ordering::Equal));
        let ledger = Ledger {
            answers: vec![None; plans.len()],
            waiting: order.into(),
            plans,
            first: None,
            hints: Hints::default(),
            time_limit: options.time_limit,
            cell_time_limit: options.cell_time_limit,
        };
        Self { network, ledger, running: Vec::new() }
    }

    /// From now on, cells share the time until `seconds` on the job's clock.
    pub(crate) fn end_by(&mut self, seconds: Option<f64>) {
        self.ledger.time_limit = seconds;
    }

    pub(crate) fn extend(&mut self, plans: Vec<CellPlan>) {
        let ledger = &mut self.ledger;
        ledger.waiting.extend(ledger.plans.len()..ledger.plans.len() + plans.len());
        ledger.plans.extend(plans);
        ledger.answers.resize(ledger.plans.len(), None);
    }

    pub(crate) fn resume(network: Arc<Network>, checkpoint: CellsCheckpoint) -> Self {
        let resume =
            |(turn, saved)| Running { turn, solve: Solve::resume(network.clone(), saved), in_flight: Vec::new() };
        let running = checkpoint.running.into_iter().map(resume).collect();
        Self { network, ledger: checkpoint.ledger, running }
    }

    pub(crate) fn checkpoint(&self) -> CellsCheckpoint {
        let running = self.running.iter().map(|running| (running.turn, running.solve.checkpoint())).collect();
        CellsCheckpoint { ledger: self.ledger.clone(), running }
    }

    pub(crate) fn tick(&mut self, seconds: f64) {
        for Running { turn, solve, in_flight } in &mut self.running {
            solve.tick(seconds - turn.started);
            in_flight.retain(|&id| solve.wants(id));
        }
    }

    /// A task of a cell that has none in flight and whose turn it still is. It ends with the turn if others wait.
    pub(crate) fn task_of_idle_cell(&mut self, seconds: f64, slots: usize) -> Option<Task> {
        let is_due = |running: &Running| running.in_flight.is_empty() && seconds < running.turn.yields_at;
        let due: Vec<usize> = (0..self.running.len()).filter(|&position| is_due(&self.running[position])).collect();
        let (turn, mut task) =
            due.into_iter().find_map(|position| Some((self.running[position].turn, self.task_at(position, slots)?)))?;
        if turn.yields_at.is_finite() && !self.ledger.waiting.is_empty() {
            let left = (turn.yields_at - seconds).max(LEAST_TASK_SECONDS);
            task.seconds = Some(task.seconds.map_or(left, |own| own.min(left)));
        }
        Some(task)
    }

    /// A task of the least busy cell that has one.
    pub(crate) fn task_of_any_cell(&mut self, slots: usize) -> Option<Task> {
        let mut order: Vec<usize> = (0..self.running.len()).collect();
        order.sort_by_key(|&position| self.running[position].in_flight.len());
        order.into_iter().find_map(|position| self.task_at(position, slots))
    }

    fn task_at(&mut self, position: usize, slots: usize) -> Option<Task> {
        let share = slots.div_ceil(self.running.len() + self.ledger.waiting.len());
        let running = &mut self.running[position];
        let mut task = running.solve.next_task(share)?;
        running.in_flight.push(task.id);
        task.id = join_id(running.turn.cell, task.id);
        self.running[position..].rotate_left(1);
        Some(task)
    }

    /// Starts the next cell that is ready, and says whether there was one.
    pub(crate) fn start_next(&mut self, seconds: f64, slots: usize) -> Result<bool, SolveError> {
        let ledger = &mut self.ledger;
        let is_ready = |&cell: &usize| ledger.plans[cell].design_from.is_none_or(|from| ledger.answers[from].is_some());
        let turns_left = ledger.waiting.len().div_ceil(slots.max(1)) as f64;
        let Some(cell) = ledger.waiting.iter().position(is_ready).and_then(|next| ledger.waiting.remove(next)) else {
            return Ok(false);
        };
        if let Some(source) = ledger.plans[cell].design_from.and_then(|from| ledger.answers[from].as_ref()) {
            ledger.plans[cell].settings.design = source.design.clone();
            if source.design.is_none() {
                ledger.answers[cell] = Some(Answer::none(&ledger.plans[cell], source.cell.status));
                return Ok(true);
            }
        }
        // The first cell must run, as its whole outcome is kept.
        if let Some(answer) = known_answer(&self.network, &ledger.plans[cell], &ledger.answered()).filter(|_| cell > 0)
        {
            ledger.answers[cell] = Some(answer);
            return Ok(true);
        }
        let is_awaited = ledger.plans.get(cell + 1).is_some_and(|next| next.design_from == Some(cell));
        let share = if is_awaited { SHARE_FOR_A_DESIGN } else { 1.0 };
        let remaining = ledger.time_limit.map(|limit| share * (limit - seconds).max(0.0));
        let time_limit = remaining.into_iter().chain(ledger.cell_time_limit).reduce(f64::min);
        let shared_time = remaining.filter(|_| ledger.cell_time_limit.is_none());
        let yields_at = shared_time.map_or(f64::INFINITY, |remaining| seconds + remaining / (turns_left + 1.0));
        let settings = Settings { time_limit, ..ledger.plans[cell].settings.clone() };
        let bound = known_bound(&settings, &ledger.answered());
        let solve = Solve::new(self.network.clone(), settings, &ledger.hints, bound)
            .map_err(|error| ledger.blame(cell, error))?;
        self.running.push(Running { turn: Turn { cell, started: seconds, yields_at }, solve, in_flight: Vec::new() });
        self.tick(seconds);
        Ok(true)
    }

    pub(crate) fn accept(&mut self, mut reply: Reply) {
        let (cell, inner) = split_id(reply.id);
        if let Some(running) = self.running.iter_mut().find(|running| running.turn.cell == cell) {
            running.in_flight.retain(|&id| id != inner);
            reply.id = inner;
            running.solve.accept(reply);
        }
    }

    pub(crate) fn wants(&self, task_id: u64) -> bool {
        let (cell, inner) = split_id(task_id);
        self.running.iter().any(|running| running.turn.cell == cell && running.solve.wants(inner))
    }

    /// Checks and files the outcomes of the solves that have finished.
    pub(crate) fn collect(&mut self, seconds: f64) -> Result<(), SolveError> {
        let ledger = &mut self.ledger;
        for Running { turn, solve, .. } in self.running.extract_if(.., |running| running.solve.is_finished()) {
            let plan = &ledger.plans[turn.cell];
            let checked = |outcome| check_outcome(&self.network, &plan.settings, &outcome).map(|()| outcome);
            let outcome = solve.into_outcome().and_then(checked).map_err(|error| ledger.blame(turn.cell, error))?;
            ledger.answers[turn.cell] = Some(Answer::of(&self.network, plan, &outcome, seconds - turn.started));
            if ledger.plans.len() > 1 {
                ledger.hints.merge(Hints::of(outcome.best.as_ref()));
            }
            if turn.cell == 0 {
                ledger.first = Some(outcome);
            }
        }
        Ok(())
    }

    /// Gives up the cells that have not started.
    pub(crate) fn abandon_waiting(&mut self, status: Status) {
        for cell in self.ledger.waiting.drain(..) {
            self.ledger.answers[cell] = Some(Answer::none(&self.ledger.plans[cell], status));
        }
    }

    pub(crate) fn cancel(&mut self) {
        self.running.iter_mut().for_each(|running| running.solve.cancel());
        self.abandon_waiting(Status::Cancelled);
    }

    pub(crate) fn total(&self) -> usize {
        self.ledger.plans.len()
    }

    pub(crate) fn unfinished(&self) -> usize {
        self.ledger.waiting.len() + self.running.len()
    }

    pub(crate) fn answers(&self) -> impl Iterator<Item = &Answer> {
        self.ledger.answers.iter().flatten()
    }

    pub(crate) fn answered(&self) -> Vec<(&CellPlan, &Answer)> {
        self.ledger.answered()
    }

    /// The answers as a result gives them.
    pub(crate) fn results(&self) -> Vec<Cell> {
        improved_cells(&self.network, &self.answered())
    }

    pub(crate) fn first_settings(&self) -> &Settings {
        &self.ledger.plans[0].settings
    }

    pub(crate) fn first_outcome(&self) -> Option<&Outcome> {
        self.ledger.first.as_ref()
    }

    /// The bounds of a job's only cell.
    pub(crate) fn bounds(&self) -> Progress {
        match (self.running.first(), self.first_outcome()) {
            (Some(running), _) => running.solve.progress(),
            (None, Some(outcome)) => outcome.bounds(0.0),
            (None, None) => Progress::default(),
        }
    }
}

impl Ledger {
    fn answered(&self) -> Vec<(&CellPlan, &Answer)> {
        self.plans.iter().zip(&self.answers).filter_map(|(plan, answer)| Some((plan, answer.as_ref()?))).collect()
    }

    /// Adds to an error the cell that it came from.
    fn blame(&self, cell: usize, error: SolveError) -> SolveError {
        let Settings { threat, attack_budget, design_budget, penalty_weight, .. } = self.plans[cell].settings;
        let threat = match threat {
            Threat::Budget => format!("attack budget {}", Budget(attack_budget)),
            Threat::Failures { .. } if attack_budget == 1.0 => "1 failure".into(),
            Threat::Failures { .. } => format!("{attack_budget} failures"),
            Threat::Probability => format!("a return period of {:.0} years", attack_budget.exp()),
        };
        let place =
            format!(" (at {threat}, design budget {} and penalty weight {penalty_weight})", Budget(design_budget));
        match error {
            _ if self.plans.len() == 1 => error,
            SolveError::BadInput(message) => SolveError::BadInput(message + &place),
            SolveError::Numerical(message) => SolveError::Numerical(message + &place),
        }
    }
}
