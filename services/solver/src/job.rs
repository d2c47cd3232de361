//! One request from start to result, as a driver that any executor can run.

use crate::result::{JobResult, Outline};
use crate::{Driver, Progress, Reply, Request, SolveError, Task};
use oad_network::Network;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// How many of a job's solves have finished. A single solve has one cell. A study's total may grow as it runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct CellCount {
    pub done: u64,
    pub total: u64,
}

/// A job's whole state. It round-trips through postcard, not JSON.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct JobCheckpoint {
    request: Request,
}

pub struct Job {
    network: Arc<Network>,
    request: Request,
}

impl Job {
    pub fn new(network: Arc<Network>, request: Request) -> Result<Self, SolveError> {
        Ok(Self { network, request })
    }

    /// Carries on from a checkpoint of the same network. The clock goes on from `progress().seconds`.
    pub fn resume(network: Arc<Network>, checkpoint: JobCheckpoint) -> Self {
        Self { network, request: checkpoint.request }
    }

    pub fn checkpoint(&self) -> JobCheckpoint {
        JobCheckpoint { request: self.request.clone() }
    }

    pub fn cells(&self) -> CellCount {
        CellCount::default()
    }

    /// The checked answer of a finished job.
    pub fn result(&self) -> Result<JobResult, SolveError> {
        Outline::of(&self.network);
        Err(SolveError::Numerical("no result yet".into()))
    }
}

impl Driver for Job {
    fn tick(&mut self, _seconds: f64) {}
    fn next_task(&mut self, _slots: usize) -> Option<Task> {
        None
    }
    fn accept(&mut self, _reply: Reply) {}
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
