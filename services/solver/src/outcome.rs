//! What a search finds, by the network's indices and in the planner's units.

use crate::Progress;
use oad_network::Network;
use serde::{Deserialize, Serialize};

/// Sorted indices into `Network::locations`, of sites only.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Design {
    pub open: Vec<usize>,
    pub protected: Vec<usize>,
}

impl Design {
    /// The network as it stands.
    pub fn today(network: &Network) -> Self {
        let open = (0..network.locations.len()).filter(|&site| network.locations[site].is_open_today());
        Self { open: open.collect(), protected: Vec::new() }
    }
}

/// Sorted indices into `Network::disruptions`.
pub type Attack = Vec<usize>;

/// The operator's decisions, as (index, quantity above 0). What a producer feeds to itself is implied.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    /// By `Network::processes`.
    pub processes: Vec<(usize, f64)>,
    /// By `Network::links`, in units of the commodity.
    pub flows: Vec<(usize, f64)>,
    /// By `Network::demands`.
    pub shortfalls: Vec<(usize, f64)>,
}

/// One design, with its plans for normal times and for the worst attack found.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Assessment {
    pub design: Design,
    pub attack: Attack,
    pub normal: Plan,
    pub attacked: Plan,
    /// The design's objective if `attack` is the worst, with both weights applied: a lower bound on it.
    pub found: f64,
    /// A proven upper bound on the design's objective.
    pub objective: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    Optimal,
    TimeLimit,
    IterationLimit,
    Cancelled,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Statistics {
    pub master_tasks: u64,
    pub attacker_tasks: u64,
    pub operator_tasks: u64,
    pub nodes: u64,
    pub cuts: u64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    pub status: Status,
    pub lower_bound: f64,
    /// The design that set the upper bound, if there is one yet.
    pub best: Option<Assessment>,
    /// Today's network against its own worst attack, if it was asked for and there was time.
    pub today: Option<Assessment>,
    /// The bounds over time, thinned to a few hundred points.
    pub history: Vec<Progress>,
    pub statistics: Statistics,
}
