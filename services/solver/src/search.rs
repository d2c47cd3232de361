//! The loop for one solve.

use crate::{Driver, Outcome, Progress, Reply, Settings, SolveError, Task};
use oad_network::Network;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// What one search learnt that may help another on the same network. A search takes only what is
/// valid under its own settings, so any hints are safe to pass.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Hints {}

impl Hints {
    /// Adds `newer`, and forgets the oldest so as to stay small.
    pub fn merge(&mut self, _newer: Hints) {}
}

/// A search's whole state. It round-trips through postcard, not JSON.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Checkpoint {}

pub struct Search {
    failure: Option<SolveError>,
}

impl Search {
    pub fn new(_network: Arc<Network>, settings: Settings, _hints: &Hints) -> Result<Self, SolveError> {
        settings.validate()?;
        Ok(Self { failure: None })
    }

    /// Carries on from a checkpoint of the same network, whose tasks in flight are handed out again.
    /// The clock goes on from `progress().seconds`.
    pub fn resume(_network: Arc<Network>, _checkpoint: Checkpoint) -> Self {
        Self { failure: None }
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint {}
    }

    pub fn hints(&self) -> Hints {
        Hints {}
    }

    /// The answer of a finished search.
    pub fn outcome(&self) -> Result<Outcome, SolveError> {
        Err(self.failure.clone().unwrap_or(SolveError::Numerical("no algorithm yet".into())))
    }
}

impl Driver for Search {
    fn tick(&mut self, _seconds: f64) {}
    fn next_task(&mut self, _slots: usize) -> Option<Task> {
        None
    }
    fn accept(&mut self, reply: Reply) {
        self.failure = reply.result.err();
    }
    fn wants(&self, _task_id: u64) -> bool {
        false
    }
    fn cancel(&mut self) {}
    fn is_finished(&self) -> bool {
        true
    }
    fn progress(&self) -> Progress {
        Progress::default()
    }
}
