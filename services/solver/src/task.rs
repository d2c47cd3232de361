//! The messages between the loop and its workers. They round-trip through postcard, not JSON.

use crate::SolveError;
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Changes whenever an encoded task, reply or checkpoint changes in form or meaning.
pub const TASK_FORMAT: u32 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TaskKind {
    Master,
    Attacker,
    Operator,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Task {
    /// The reply echoes it. A driver made of other drivers may renumber both.
    pub id: u64,
}

impl Task {
    pub fn kind(&self) -> TaskKind {
        TaskKind::Operator
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Reply {
    pub id: u64,
    pub(crate) result: Result<(), SolveError>,
}

/// Asks a running task to return early. Its reply still holds true bounds.
#[derive(Clone, Debug, Default)]
pub struct Stop(Arc<AtomicBool>);

impl Stop {
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
