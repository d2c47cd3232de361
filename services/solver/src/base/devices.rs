//! The parts of the solver that no bound depends on for its truth. Each can be switched off, and each keeps count of its use.

use serde::{Deserialize, Serialize};

macro_rules! devices {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        /// Each one's comment says what counts as its success. docs/algorithm.md says why it is valid.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Device {
            $($(#[$doc])* $name,)*
        }

        impl Device {
            pub const ALL: &[Self] = &[$(Self::$name),*];
        }
    };
}

devices! {
    /// A cold start from shortest paths led to an optimum with no handover.
    ShortestPaths,
    /// An earlier basis was nearer than the last.
    BasisPool,
    /// An attack left a row with no way in, or none out.
    ForcingRows,
    /// HiGHS took over an LP on which our simplex was slow, and solved it.
    Handover,
    /// A solve in double-double precision brought the bounds of an LP together.
    PrecisionBoosting,
    /// Duals from an LP with like customers merged. Every call succeeds.
    Aggregation,
    /// It found a worse attack than was known.
    GreedyAttack,
    /// An attack on a target and its backups did.
    BackupAttacks,
    /// A target could do nothing to a design that another could not do for as little.
    Dominance,
    /// A multiplier above 0 closed a node of the attacker.
    Multipliers,
    /// The makers of an item could stand in for each other.
    Detours,
    /// A plan for the paid hits closed a node of the attacker.
    PlanBounds,
    /// An earlier plan did.
    PlanPool,
    /// The plan of the robust counterpart did.
    RobustCounterpart,
    /// It did so on the aggregated LP.
    AggregatedCounterpart,
    /// An earlier node's basis was nearer for the counterpart than the last.
    NodeBases,
    /// One solve cleared a group of hits.
    GroupTesting,
    /// A rerouted plan spared a solve.
    Rerouting,
    /// One from the aggregated LP did.
    AggregatedPlans,
    /// A level of a target was ruled out.
    LevelFixing,
    /// A stored cut was violated.
    CutPool,
    /// A solve for a cut stopped short of the optimum.
    InexactCuts,
    /// The rows of a site that the attack stopped were priced anew.
    StoppedSites,
    /// An attack like an earlier search's was the worst found.
    WarmStarts,
    /// Hits that spare each other's capacities did more harm than the knapsack's.
    MaximumCoverage,
    /// The whole budget on one item looked to cause a shortage.
    SingleItemAttacks,
    /// The best response dealt budget shares at random.
    MixedStrategies,
    /// A cut was higher for carrying the shortage cost.
    ShortageCarry,
    /// Some count of an item's makers left it short.
    CardinalityBounds,
    /// A facet was violated.
    ConvexEnvelopes,
    /// Splitting the budget among items caused a shortage.
    SupplyBounds,
    /// It found a worse attack than the local search had.
    ShortExactAttack,
    /// A round of cuts at a stabilised point made progress.
    InOut,
    /// Cuts at a design drawn from the root's point. Every call succeeds.
    RandomisedRounding,
    /// A cut had a slope that was steeper than it needed to be.
    CoefficientTightening,
    /// A cover from a stored cut was violated.
    KnapsackCovers,
    /// A node was spared the operator's cuts.
    CutRationing,
    /// A site that is free to keep needed no variable.
    DualFixing,
    /// A variable was fixed.
    ReducedCostFixing,
    /// The probes overturned the pseudocosts' favourite.
    StrongBranching,
    /// A node was split on the count of a set.
    CardinalityBranching,
    /// A node was split on the count of a cluster.
    Clusters,
    /// A child was bounded straight after its parent.
    Plunging,
    /// It reached a design.
    Dive,
    /// The greedy heuristic found a better design.
    GreedyDesign,
    /// The same for row weighting.
    RowWeighting,
    /// It offered a candidate.
    SwapSearch,
    /// It offered a candidate.
    Lns,
}

/// Which devices are on. By default, all are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Switches {
    off: u64,
}

impl Switches {
    pub fn without(self, device: Device) -> Self {
        Self { off: self.off | 1 << device as u32 }
    }

    pub fn is_on(self, device: Device) -> bool {
        self.off >> device as u32 & 1 == 0
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Usage {
    pub calls: u64,
    pub successes: u64,
    /// In rough nanoseconds, with that of the devices that it called.
    pub work: u64,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct DeviceStatistics(Vec<Usage>);

impl DeviceStatistics {
    pub fn of(&self, device: Device) -> Usage {
        self.0.get(device as usize).copied().unwrap_or_default()
    }

    pub(crate) fn record(&mut self, device: Device, succeeded: bool, work: u64) {
        self.0.resize(Device::ALL.len(), Usage::default());
        self.0[device as usize].add(Usage { calls: 1, successes: succeeded.into(), work });
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        self.0.resize(self.0.len().max(other.0.len()), Usage::default());
        self.0.iter_mut().zip(&other.0).for_each(|(own, &other)| own.add(other));
    }
}

impl Usage {
    fn add(&mut self, other: Self) {
        self.calls += other.calls;
        self.successes += other.successes;
        self.work += other.work;
    }
}
