//! One solve from question to outcome, as a driver that runs its stages in turn.

use super::hints::Hints;
use super::stages::{Findings, Next, Stage, main_stage};
use super::undo::Undo;
use super::{Arc, Checkpoint, Search};
use crate::base::error::SolveError;
use crate::base::parameters::SHARE_FOR_A_DESIGN;
use crate::messages::driver::Driver;
use crate::messages::task::{Reply, Task};
use crate::problem::outcome::{Outcome, add_statistics};
use crate::problem::settings::Settings;
use oad_network::Network;
use oad_result::{Goal, Progress, Status};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct SolveCheckpoint {
    state: State,
    runner: Runner<Checkpoint>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct State {
    settings: Settings,
    stage: Stage,
    /// When the stage began, and the first id of its tasks.
    started: f64,
    first_id: u64,
    next_id: u64,
    seconds: f64,
    findings: Option<Findings>,
    ending: Option<Result<Outcome, SolveError>>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Runner<S> {
    Search(Box<S>),
    Undo(Box<Undo>),
}

pub(crate) struct Solve {
    network: Arc<Network>,
    state: State,
    runner: Runner<Search>,
}

impl Solve {
    /// The network already faces the settings' threat. `bound` is a true lower bound on the objective.
    pub fn new(network: Arc<Network>, settings: Settings, hints: &Hints, bound: f64) -> Result<Self, SolveError> {
        let mut search = Search::new(network.clone(), main_stage(&settings), hints)?;
        search.start_at(bound);
        let runner = Runner::Search(Box::new(search));
        let state = State {
            settings,
            stage: Stage::Main,
            started: 0.0,
            first_id: 0,
            next_id: 0,
            seconds: 0.0,
            findings: None,
            ending: None,
        };
        Ok(Self { network, state, runner })
    }

    pub fn resume(network: Arc<Network>, SolveCheckpoint { state, runner }: SolveCheckpoint) -> Self {
        let runner = match runner {
            Runner::Search(checkpoint) => Runner::Search(Box::new(Search::resume(*checkpoint))),
            Runner::Undo(mut undo) => {
                undo.recall_flights();
                Runner::Undo(undo)
            }
        };
        Self { network, state, runner }
    }

    pub fn checkpoint(&self) -> SolveCheckpoint {
        let runner = match &self.runner {
            Runner::Search(search) => Runner::Search(Box::new(search.checkpoint())),
            Runner::Undo(undo) => Runner::Undo(undo.clone()),
        };
        SolveCheckpoint { state: self.state.clone(), runner }
    }

    pub fn into_outcome(self) -> Result<Outcome, SolveError> {
        self.state.ending.unwrap_or(Err(SolveError::Numerical("the solve has not finished".into())))
    }

    fn runner(&self) -> &dyn Driver {
        match &self.runner {
            Runner::Search(search) => &**search,
            Runner::Undo(undo) => &**undo,
        }
    }

    fn runner_mut(&mut self) -> &mut dyn Driver {
        match &mut self.runner {
            Runner::Search(search) => &mut **search,
            Runner::Undo(undo) => &mut **undo,
        }
    }

    /// If the stage has finished, files its answer, and starts the next or ends the solve.
    fn advance(&mut self, is_cancelled: bool) {
        if self.state.ending.is_some() || !self.runner().is_finished() {
            return;
        }
        match self.collect().and_then(|findings| self.start_next(findings, is_cancelled)) {
            Ok(outcome) => self.state.ending = outcome.map(Ok),
            Err(error) => self.state.ending = Some(Err(error)),
        }
    }

    fn collect(&mut self) -> Result<Findings, SolveError> {
        match (&self.runner, self.state.findings.take()) {
            (Runner::Search(search), None) => Ok(Findings::new(&self.network, &self.state.settings, search.outcome()?)),
            (Runner::Search(search), Some(mut findings)) => {
                findings.add(self.state.stage, search.state.settings.clone(), search.outcome()?);
                Ok(findings)
            }
            (Runner::Undo(undo), findings) => {
                undo.failure()?;
                let mut findings =
                    findings.ok_or_else(|| SolveError::Numerical("a stage ran before the main one".into()))?;
                add_statistics(&mut findings.outcome.statistics, undo.statistics);
                findings.replace_best(undo.best.clone());
                Ok(findings)
            }
        }
    }

    /// Returns the outcome if no stage is left, or no time.
    fn start_next(&mut self, mut findings: Findings, is_cancelled: bool) -> Result<Option<Outcome>, SolveError> {
        let state = &mut self.state;
        let time_limit = state.settings.time_limit.map(|limit| limit - state.seconds);
        let may_go_on = !is_cancelled && time_limit.is_none_or(|left| left > 0.0);
        let Some((stage, next)) = findings.next(&self.network, &state.settings, state.stage).filter(|_| may_go_on)
        else {
            if is_cancelled {
                findings.outcome.status = Status::Cancelled;
            }
            return Ok(Some(findings.finish(&self.network, &state.settings)));
        };
        // Each stage leaves time for those after it.
        let time_limit =
            time_limit.map(|left| if stage == Stage::TodaysService { left } else { left * SHARE_FOR_A_DESIGN });
        self.runner = match next {
            Next::Search(settings, start) => {
                let mut search =
                    Search::new(self.network.clone(), Settings { time_limit, ..settings }, &Hints::default())?;
                start.into_iter().for_each(|start| {
                    search
                        .start_from(start.design, if start.goal == Goal::WorstCase { Vec::new() } else { start.attack })
                });
                Runner::Search(Box::new(search))
            }
            Next::Undo(settings, best) => {
                Runner::Undo(Box::new(Undo::new(&self.network, Settings { time_limit, ..settings }, best)))
            }
        };
        (state.stage, state.started, state.first_id, state.findings) =
            (stage, state.seconds, state.next_id, Some(findings));
        Ok(None)
    }
}

impl Driver for Solve {
    fn tick(&mut self, seconds: f64) {
        self.state.seconds = seconds;
        let own = seconds - self.state.started;
        self.runner_mut().tick(own);
        self.advance(false);
    }

    fn next_task(&mut self, slots: usize) -> Option<Task> {
        while !self.is_finished() {
            if let Some(mut task) = self.runner_mut().next_task(slots) {
                task.id += self.state.first_id;
                self.state.next_id = task.id + 1;
                return Some(task);
            } else if !self.runner().is_finished() {
                break;
            }
            self.advance(false);
        }
        None
    }

    fn accept(&mut self, mut reply: Reply) {
        if self.wants(reply.id) {
            reply.id -= self.state.first_id;
            self.runner_mut().accept(reply);
            self.advance(false);
        }
    }

    fn wants(&self, task_id: u64) -> bool {
        task_id.checked_sub(self.state.first_id).is_some_and(|id| self.runner().wants(id))
    }

    fn cancel(&mut self) {
        self.runner_mut().cancel();
        self.advance(true);
    }

    fn is_finished(&self) -> bool {
        self.state.ending.is_some()
    }

    fn progress(&self) -> Progress {
        match (&self.state.ending, &self.state.findings) {
            (Some(Ok(outcome)), _) | (_, Some(Findings { outcome, .. })) => outcome.bounds(self.state.seconds),
            _ => self.runner().progress(),
        }
    }
}
