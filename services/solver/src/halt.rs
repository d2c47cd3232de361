//! What ends a task early.

use crate::{SolveError, Stop};
use std::time::{Duration, Instant};

#[derive(Debug)]
pub(crate) enum Halt {
    /// The task was stopped or is out of time. What it has proven so far stands.
    Stopped,
    Failed(SolveError),
}

impl From<SolveError> for Halt {
    fn from(error: SolveError) -> Self {
        Self::Failed(error)
    }
}

/// Turns a stop into `None`.
pub(crate) fn unless_stopped<T>(result: Result<T, Halt>) -> Result<Option<T>, SolveError> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(Halt::Stopped) => Ok(None),
        Err(Halt::Failed(error)) => Err(error),
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Watch {
    stop: Stop,
    deadline: Option<Instant>,
}

impl Watch {
    pub fn new(stop: &Stop, seconds: Option<f64>) -> Self {
        let span = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds.max(0.0)).ok());
        Self { stop: stop.clone(), deadline: span.and_then(|span| Instant::now().checked_add(span)) }
    }

    pub fn seconds_left(&self) -> f64 {
        self.deadline.map_or(f64::INFINITY, |deadline| deadline.saturating_duration_since(Instant::now()).as_secs_f64())
    }

    pub fn check(&self) -> Result<(), Halt> {
        if self.stop.is_raised() || self.seconds_left() <= 0.0 { Err(Halt::Stopped) } else { Ok(()) }
    }
}
