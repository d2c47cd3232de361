//! The messages between the loop and its workers. They round-trip through postcard, not JSON.

use super::cut::Cut;
use super::history::History;
use super::node::{AttackNode, Node};
use crate::base::devices::DeviceStatistics;
use crate::base::error::SolveError;
use crate::problem::design::{Attack, Design};
use crate::problem::gap::Gap;
use crate::problem::outcome::Cost;
use crate::problem::plan::Plan;
use crate::problem::settings::Settings;
use oad_network::{Effect, Threat};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Changes whenever an encoded task, reply or checkpoint changes in form or meaning.
pub const TASK_FORMAT: u32 = 10;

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
    Master(Box<MasterTask>),
    Attacker(AttackerTask),
    /// With a loss, there is no attack.
    Operator {
        design: Design,
        attack: Attack,
        loss: Vec<Effect>,
    },
    /// Of the site with which all this stops.
    Survival {
        design: Design,
        stop: Vec<Effect>,
    },
    Undo(UndoTask),
}

/// A design, an attack on it, and its objective under that attack: a lower bound on its worst case.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct ScenarioBound {
    pub design: Design,
    pub attack: Attack,
    pub found: f64,
    /// The attacker has finished with the design, so no higher bound is to be had.
    pub is_final: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Heuristic {
    /// Within a node, which stays in the loop's hands. A seed lets chance sway its choices.
    Dive {
        node: Node,
        seed: Option<u64>,
    },
    Swap(Design),
    /// The seed chooses which of the leader's changes to take back.
    Greedy {
        leader: Option<Design>,
        seed: u64,
    },
    /// From this design. None has an objective below the bound.
    RowWeighting {
        design: Design,
        bound: f64,
        seed: u64,
    },
    /// The seed chooses the part of the design to build anew.
    Lns {
        design: Design,
        seed: u64,
    },
}

/// The other workers of a search, as far as they change what a tree should do.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Company {
    pub others: usize,
    /// The nodes are still too few to go round.
    pub is_ramping_up: bool,
}

/// Objectives are in the planner's money. Work is counted in rough nanoseconds that are the same on every run.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct MasterTask {
    pub nodes: Vec<Node>,
    pub cuts: Vec<Arc<Cut>>,
    /// On the way to a worker process, the cuts that it should have already.
    pub cut_ids: Vec<u64>,
    pub history: History,
    pub scenario_bounds: Vec<Arc<ScenarioBound>>,
    /// Worth a try, if they are allowed.
    pub attacks: Vec<Attack>,
    pub designs: Vec<Design>,
    /// A node whose bound reaches the cutoff is closed. One that reaches the tentative cutoff is handed back.
    pub cutoff: f64,
    pub tentative_cutoff: f64,
    pub gap: Gap,
    /// The share of the objective that lies between the bounds. 0 asks for the best cuts.
    pub open_gap: f64,
    /// A node whose bound is below this gets its cuts, however little they have lately paid.
    pub front_bound: f64,
    /// Where to look for a good design, in place of bounding nodes.
    pub heuristic: Option<Heuristic>,
    pub company: Company,
    pub work: u64,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct MasterReply {
    pub nodes: Vec<Node>,
    /// The least bound of the nodes that it closed.
    pub pruned: f64,
    /// Those that the nodes name and the task did not bring, or the last that a heuristic made.
    pub cuts: Vec<Arc<Cut>>,
    /// The part of the history that is new.
    pub observed: History,
    pub candidates: Vec<ScenarioBound>,
    pub node_count: u64,
    pub cuts_made: u64,
    pub work: u64,
    /// Designs from which a swap search has run to its end.
    pub swapped: Vec<Design>,
}

/// Costs and bounds are the operator's, scaled. The design's objective is `offset + rate * cost`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct AttackerTask {
    pub design: Design,
    /// The worst so far. A lower bound on its cost, and the offset, are known once a task has replied.
    pub attack: Attack,
    pub cost: Option<f64>,
    pub offset: Option<Cost>,
    /// Those that were worse than expected for other designs, the latest last.
    pub refutations: Vec<Attack>,
    pub nodes: Vec<AttackNode>,
    /// It may stop at an attack that takes the objective this high.
    pub cutoff: f64,
    /// If so, the proof must come below the cutoff too, however narrow a gap that takes.
    pub must_beat_cutoff: bool,
    /// The robust counterpart is left out until an attack costs this much. Known once a task has solved it.
    pub realistic_cost: Option<f64>,
    /// The penalties that every design pays, once a task has replied.
    pub unavoidable: Option<f64>,
    pub work: u64,
}

/// Asks which changes from today might be undone at no loss.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct UndoTask {
    pub design: Design,
    /// A design is of no use if this attack takes its objective past `most`.
    pub attack: Attack,
    pub most: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct NormalTimes {
    pub plan: Plan,
    pub misses_obligations: bool,
    /// At least the part of the objective that is penalties which every design pays.
    pub unavoidable: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Found {
    pub attack: Attack,
    pub cost: Cost,
    pub plan: Plan,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct AttackerReply {
    pub offset: Cost,
    pub rate: f64,
    /// One unit of the operator's cost in the planner's terms: money, or percentage points of shortfall.
    pub unit: f64,

    /// Each unless the task knew it already.
    pub normal: Option<NormalTimes>,
    pub worst: Option<Found>,
    pub nodes: Vec<AttackNode>,
    /// The greatest bound of the nodes that it closed.
    pub closed: f64,
    pub realistic_cost: Option<f64>,
    pub work: u64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Answer {
    /// It was stopped before it had anything to say.
    Nothing,
    Master(MasterReply),
    /// `ccg` cannot give a bound that can be trusted, for this reason.
    Declined(String),
    Attacker(AttackerReply),
    Operator(Plan),
    /// In days, with a plan that survives them.
    Survival(f64, Plan),
    /// The designs that are worth a proof, the best first.
    Undo(Vec<Design>),
}

impl Task {
    pub fn kind(&self) -> TaskKind {
        match self.work {
            Work::Master(_) => TaskKind::Master,
            Work::Attacker(_) => TaskKind::Attacker,
            Work::Operator { .. } | Work::Survival { .. } | Work::Undo(_) => TaskKind::Operator,
        }
    }

    /// One that belongs to no solve.
    pub(crate) fn probe(id: u64, threat: Threat, penalty_weight: f64, work: Work) -> Self {
        Self { id, settings: Settings { threat, penalty_weight, ..Settings::default() }, seconds: None, work }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Reply {
    pub id: u64,
    pub(crate) result: Result<Answer, SolveError>,
    pub(crate) devices: Box<DeviceStatistics>,
}
