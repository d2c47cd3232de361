//! The messages between the loop and its workers. They round-trip through postcard, not JSON.

use crate::attacker::Branch;
use crate::master::{Cut, Pseudocosts, Region};
use crate::{Attack, Design, Plan, Settings, SolveError};
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Changes whenever an encoded task, reply or checkpoint changes in form or meaning.
pub const TASK_FORMAT: u32 = 2;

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
    pub(crate) settings: Settings,
    /// Until the time limit.
    pub(crate) seconds: Option<f64>,
    pub(crate) work: Work,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Work {
    Master(MasterTask),
    Attacker(AttackerTask),
    Operator { design: Design, attack: Attack, lost_lanes: Vec<usize> },
}

/// A design, an attack on it, and its objective under that attack: a lower bound on its worst case.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Verdict {
    pub design: Design,
    pub attack: Attack,
    pub found: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Quest {
    /// Within a region, which stays in the loop's hands.
    Dive(Region),
    Polish(Design),
    /// The seed picks the part of the design to build anew.
    Rebuild {
        design: Design,
        seed: u64,
    },
}

/// Objectives are in the planner's money. Work is counted in rough nanoseconds that are the same on every run.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct MasterTask {
    pub regions: Vec<Region>,
    pub cuts: Vec<Arc<Cut>>,
    pub history: Pseudocosts,
    pub verdicts: Vec<Verdict>,
    /// Worth a try, if they are allowed.
    pub attacks: Vec<Attack>,
    pub designs: Vec<Design>,
    /// A region whose bound reaches the cutoff is closed. One that reaches the horizon is handed back.
    pub cutoff: f64,
    pub horizon: f64,
    /// Where to look for a good design, in place of bounding regions.
    pub quest: Option<Quest>,
    pub work: u64,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct MasterReply {
    pub regions: Vec<Region>,
    /// The least bound of the regions that it closed.
    pub pruned: f64,
    /// Those that the regions name and the task did not bring.
    pub cuts: Vec<Arc<Cut>>,
    pub history: Pseudocosts,
    pub candidates: Vec<Verdict>,
    pub nodes: u64,
    pub cuts_made: u64,
    pub work: u64,
    /// Designs from which a swap search has run to its end.
    pub polished: Vec<Design>,
}

/// Costs and bounds are the operator's, scaled. The design's objective is `offset + rate * cost`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct AttackerTask {
    pub design: Design,
    /// The worst so far. Its cost and the offset are known once a task has replied.
    pub attack: Attack,
    pub cost: Option<f64>,
    pub offset: Option<f64>,
    pub branches: Vec<Branch>,
    /// It may stop at an attack that takes the objective this high.
    pub cutoff: f64,
    pub work: u64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Found {
    pub attack: Attack,
    pub cost: f64,
    pub plan: Plan,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct AttackerReply {
    pub offset: f64,
    pub rate: f64,
    /// The planner's money in one unit of the operator's.
    pub money: f64,
    /// Each unless the task knew it already.
    pub normal: Option<Plan>,
    pub worst: Option<Found>,
    pub branches: Vec<Branch>,
    /// The greatest bound of the branches that it closed.
    pub closed: f64,
    pub work: u64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Answer {
    /// It was stopped before it had anything to say.
    Nothing,
    Master(MasterReply),
    Attacker(AttackerReply),
    Operator(Plan),
}

impl Task {
    pub fn kind(&self) -> TaskKind {
        match self.work {
            Work::Master(_) => TaskKind::Master,
            Work::Attacker(_) => TaskKind::Attacker,
            Work::Operator { .. } => TaskKind::Operator,
        }
    }

    pub(crate) fn operate(
        id: u64,
        penalty_weight: f64,
        design: Design,
        attack: Attack,
        lost_lanes: Vec<usize>,
    ) -> Self {
        let settings = Settings { penalty_weight, ..Settings::default() };
        Self { id, settings, seconds: None, work: Work::Operator { design, attack, lost_lanes } }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Reply {
    pub id: u64,
    pub(crate) result: Result<Answer, SolveError>,
}

impl Reply {
    /// An operator task's plan, unless it was stopped.
    pub(crate) fn into_plan(self) -> Result<Option<Plan>, SolveError> {
        Ok(if let Answer::Operator(plan) = self.result? { Some(plan) } else { None })
    }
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
