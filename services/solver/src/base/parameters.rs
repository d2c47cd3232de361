//! Every setting that trades one kind of work for another. No value in the stated range makes a bound false.
//!
//! A share lies between 0 and 1, and a count is at least 1, unless stated. Work is in rough nanoseconds.

// The sparse simplex

/// Of the factors, before they are made anew.
pub(crate) const MOST_UPDATES: usize = 300;
/// A large LP may have one for each so many rows.
pub(crate) const ROWS_PER_UPDATE: usize = 15;
/// The same once applying the updates has taken this many steps for each row.
pub(crate) const UPDATE_STEPS_PER_ROW: usize = 120;
/// A solve passes over every row if its vector starts with more than one in so many.
pub(crate) const DENSE_SHARE: usize = 20;
/// Added to each weight of steepest edge, as those leave out the rows with demand. Above 0.
pub(crate) const BASE_WEIGHT: f64 = 0.3;
/// A ratio test gathers so many before it drops those that lie too far.
pub(crate) const FIRST_BREAKPOINTS: usize = 24;
/// Where a solve may end once the cost is too high.
pub(crate) const PIVOTS_PER_CUTOFF_CHECK: usize = 32;
/// The fewest pivots whose rise in cost shows whether a solve has stalled.
pub(crate) const SHORTEST_RUN: usize = 48;
/// Fresh starts after numerical trouble, before a solve gives up. May be 0.
pub(crate) const MOST_REPAIRS: usize = 5;

/// About what HiGHS needs for each live column, by its simplex and by its interior point method.
/// A cold start may do as much before HiGHS takes over.
pub(crate) const HIGHS_WORK_PER_COLUMN: u64 = 8000;
pub(crate) const INTERIOR_POINT_WORK_PER_COLUMN: u64 = 50_000;
/// What its simplex is charged for each, on top of its pivots.
pub(crate) const HIGHS_SET_UP_PER_COLUMN: u64 = 3000;
/// A warm start may take as long as the last cold one did, and any start this long.
pub(crate) const LEAST_PATIENCE: u64 = 40_000_000;

/// The bases that an operator keeps to start from, and the most rows that they have in all.
pub(crate) const MOST_BASES: usize = 128;
pub(crate) const MOST_BASIS_ROWS: usize = 600_000;
/// A kept basis's distance is counted afresh once more than one in so many of its chunks have changed.
pub(crate) const CHUNKS_PER_CHANGE: usize = 3;
/// How far a closed column counts as wanted, as no dual says.
pub(crate) const CLOSED_APPEAL: f64 = 0.3;

// Rough plans, by rerouting or from the aggregated LP

/// How often an augmenting path may turn between going upstream and downstream. Even, below 254, and may be 0.
pub(crate) const REROUTING_TURNS: u8 = 8;
/// It may turn twice more only if the last two turns served this share of the penalties that were left.
pub(crate) const LEAST_GAIN_PER_TURN: f64 = 0.2;
/// The demands are ranked by penalty into so many bands, and one may displace those of a band that is so many times cheaper.
pub(crate) const PENALTY_BANDS: usize = 4;
pub(crate) const DISPLACEMENT_MARGIN: f64 = 1.1;
/// In steps of the search, which recurses.
pub(crate) const LONGEST_AUGMENTING_PATH: usize = 400;
/// For each live column. A plan is left unfinished after this.
pub(crate) const REROUTING_WORK_PER_COLUMN: usize = 1000;
/// Rough plans stand in for the operator's while a proof's gap is so many times their error: any plan, and one that
/// lets its node wait.
pub(crate) const GAP_PER_ROUGH_PLAN_ERROR: [f64; 2] = [10.0, 2.0];
/// And only while that error is below this share of the cost.
pub(crate) const MOST_ROUGH_PLAN_ERROR: f64 = 0.15;
/// Their error is measured so many times at first, and then once in so many plans.
pub(crate) const FIRST_ROUGH_PLAN_CHECKS: usize = 4;
pub(crate) const ROUGH_PLANS_PER_CHECK: usize = 100;
/// The last measurement's weight in it.
pub(crate) const ROUGH_PLAN_ERROR_MEMORY: f64 = 0.15;
/// One also stands in where its cost lies so many times that error from the threshold.
pub(crate) const ERRORS_FROM_THRESHOLD: f64 = 3.0;
/// The aggregated LP is left alone until a design has had so many plans. May be 0.
pub(crate) const PLANS_BEFORE_AGGREGATING: usize = 40;
/// The share of its dual bound that a capacity counts for in a rerouted plan, unless it is a bottleneck.
pub(crate) const OFF_BOTTLENECK_BLAME: f64 = 0.02;

// The formulation

/// At least 1. Leaves an implied limit slack, so that it takes no dual that a real capacity would not.
pub(crate) const HEADROOM: f64 = 1.001;
/// Stands in for an unlimited capacity, as a multiple of the usual amount. Above 0.
pub(crate) const AMPLE: f64 = 1e4;
/// Of tightening how much of each commodity can be of use.
pub(crate) const MOST_NEED_ROUNDS: usize = 200;
/// Over the rows, each way, to find how much of each column can be of use. May be 0.
pub(crate) const LIMIT_PASSES: usize = 3;
/// Of production steps by which rows are ordered.
pub(crate) const MOST_DEPTH: usize = 20;
/// How many aggregates a market gets. May be above 1.
pub(crate) const AGGREGATES_PER_SOURCE: f64 = 0.6;
/// An aggregate's shortfall comes in this many steps of penalty.
pub(crate) const PENALTY_TIERS: usize = 4;
/// As a share of the rows.
pub(crate) const LEAST_AGGREGATION_SAVING: f64 = 0.2;
/// Beyond the sources that would serve an aggregate, this many may set a member's dual. May be 0.
pub(crate) const RUNNERS_UP: usize = 3;

// The attacker

/// The part of the gap that proving a design may leave open. Below 0.9.
pub(crate) const ATTACKER_GAP_SHARE: f64 = 0.25;
/// The hits that the greedy attack solves the operator for, at each step.
pub(crate) const GREEDY_TRIES: usize = 3;
/// Its steps. May be 0.
pub(crate) const MOST_GREEDY_STEPS: usize = 6;
/// Solves at one node before it is split.
pub(crate) const MOST_MULTIPLIER_STEPS: usize = 4;
/// Ways to cut a pool's total that are told apart. At least 4.
pub(crate) const MOST_LOSS_POINTS: usize = 256;
/// Enough for a cycle that loses a tenth each time round to settle.
pub(crate) const MOST_DUAL_BOUND_ROUNDS: usize = 400;
/// After these, dual bounds overshoot a little so as to settle sooner.
pub(crate) const EXACT_DUAL_BOUND_ROUNDS: usize = 20;
/// By this factor. At least 1.
pub(crate) const DUAL_BOUND_OVERSHOOT: f64 = 1.0001;
/// Past this many partial packings, the poorer ones are dropped.
pub(crate) const MOST_KNAPSACK_STATES: usize = 64;
/// The greedy packing stands unless one could be better by this share.
pub(crate) const LEAST_KNAPSACK_GAIN: f64 = 1e-4;
/// The robust counterpart leaves out multipliers and harms beyond this many cost ceilings.
pub(crate) const COUNTERPART_REACH: f64 = 4.0;
/// The bases of earlier nodes that it keeps to start from, and the most rows that they have in all.
pub(crate) const MOST_NODE_BASES: usize = 300;
pub(crate) const MOST_NODE_BASIS_ROWS: usize = 1_000_000;
/// Between two nodes, what a level that only the new one allows counts for, where a whole hit counts 1.
pub(crate) const FREED_LEVEL_DISTANCE: f64 = 0.2;
/// A subtree is enumerated if that takes no longer than this many solves of the counterpart.
pub(crate) const COUNTERPARTS_PER_SUBTREE: f64 = 8.0;
/// In plain solves: what one of the counterpart is taken to cost until that is measured, and the most that it may.
pub(crate) const FIRST_COUNTERPART_EFFORT: f64 = 30.0;
pub(crate) const COUNTERPART_PATIENCE: f64 = 2000.0;
/// On the aggregated LP, a bound within this share of closing its node is a near miss. The full LP takes over after so
/// many, and one more for each so many solves. The first two may be 0.
pub(crate) const NEAR_MISS: f64 = 0.003;
pub(crate) const FIRST_NEAR_MISSES: usize = 3;
pub(crate) const SOLVES_PER_NEAR_MISS: usize = 4;
/// The weight of the last solve in the running mean of their work.
pub(crate) const SOLVE_WORK_MEMORY: f64 = 0.05;
/// Of the plans for one design. Past this they are forgotten.
pub(crate) const MOST_CACHED_HARMS: usize = 1 << 20;
/// Earlier plans that may bound one node. May be 0.
pub(crate) const MOST_POOLED_PLANS: usize = 16;
/// The share of a solve's work that goes to looking for them, and the work of looking at one.
pub(crate) const PLAN_POOL_EFFORT: f64 = 0.1;
pub(crate) const PLAN_LOOKUP_WORK: usize = 20;
/// One saves the node's own solve if its cost lies within this share of the way from normal to the threshold.
pub(crate) const STAND_IN_REACH: f64 = 0.5;
/// The designs whose plans a worker keeps between attacker tasks.
pub(crate) const MOST_PLAN_CACHES: usize = 3;
/// The greedy attack stops after this, so that other tasks are not kept waiting.
pub(crate) const MOST_GREEDY_ATTACK_WORK: u64 = 500_000_000;
/// The same for the attacks on backups, there and on a would-be candidate.
pub(crate) const MOST_BACKUP_WORK: u64 = 400_000_000;
/// Of those, how many the operator is solved for. May be 0.
pub(crate) const BACKUP_ATTACKS_SOLVED: usize = 4;
/// At each step, so many of them try more than their first backup: so many backups in all, and so many of the hits that
/// do most alone. The first and the last may be 0.
pub(crate) const BEAM_WIDTH: usize = 12;
pub(crate) const BACKUPS_TRIED: usize = 4;
pub(crate) const SINGLES_TRIED: usize = 2;
/// What a target's normal flow counts for there, beside that which it takes over.
pub(crate) const OWN_FLOW_WEIGHT: f64 = 0.1;
/// Where targets cut more columns than this on average, the Lagrangian is too weak to use.
pub(crate) const MOST_SHARED_COLUMNS: usize = 2;
/// A group of hits may be expected to pass the threshold by this share of what its node's bound does. May be 0.
pub(crate) const GROUP_REACH: f64 = 0.1;
/// The same where the robust counterpart is of no use, and the proof may not end in time. Below 1.
pub(crate) const LONG_GROUP_REACH: f64 = 0.5;
/// A node halves one of its groups, and forms no new one, once they leave less than this share of that reach. May be 0.
pub(crate) const LEAST_GROUP_ROOM: f64 = 0.4;
/// A dive stops at a node whose bound is nearer the threshold than this share of the greatest one's distance.
pub(crate) const ATTACK_DIVE_DEPTH: f64 = 0.85;
/// One dive in so many goes on all the same, as that is how worse attacks are found.
pub(crate) const DIVES_PER_FULL_DIVE: usize = 8;
/// So does every dive, until so many plans have been made for the design. May be 0.
pub(crate) const PLANS_BEFORE_WAITING: usize = 150;
/// Each hit of a group takes at least this share of the money that the first does.
pub(crate) const GROUP_LIKENESS: f64 = 0.9;
/// The share of a hit's harm that is taken to be real, until a solve has shown. Above 0.
pub(crate) const FIRST_SEVERITY: f64 = 0.1;
/// A hit joins a group early if no more than this share of what it strikes is new.
pub(crate) const GROUP_OVERLAP: f64 = 0.4;
/// The weight of the last solve in what is known of a hit's severity, and the least that it can be. Above 0.
pub(crate) const GROUP_MEMORY: f64 = 0.3;
pub(crate) const LEAST_SEVERITY: f64 = 1e-4;
/// The robust counterpart is left out where less than this share of the rise that it allows has been found.
pub(crate) const LEAST_COUNTERPART_REALISM: f64 = 0.4;
/// That share is less where an attack has more hits than this. Above 0.
pub(crate) const USUAL_ATTACK_SIZE: f64 = 3.0;
/// It is also left out where its bound is above this share of the cost ceiling.
pub(crate) const NEAR_CEILING: f64 = 0.999;
/// Short of that, group testing must beat its bound within so many times the work so far, or within that much in all.
pub(crate) const GROUP_TESTING_PATIENCE: u64 = 4;
pub(crate) const LEAST_GROUP_TESTING_WORK: u64 = 600_000_000;
/// That time grows by up to this multiple, with the square of how far the attacks found fall short of that share. 0 or more.
pub(crate) const PATIENCE_FOR_LOOSENESS: f64 = 50.0;

// Rationing, of the operator's cuts and of rough plans

/// With this payoff, every call is made.
pub(crate) const FULL_PAYOFF: f64 = 0.5;
/// The share of calls that are made however little they pay.
pub(crate) const LEAST_RATION: f64 = 0.2;
/// The latest call's weight in the payoff.
pub(crate) const PAYOFF_MEMORY: f64 = 0.05;
/// For the cuts, the payoff is the mean of so many nodes, whichever workers had them.
pub(crate) const PAYOFFS_KEPT: usize = 32;

// Separation

/// For each worker and solve.
pub(crate) const CUT_POOL_SIZE: usize = 2048;
/// At a fractional design the operator's LP stops this far from feasibility. May be 0.
pub(crate) const ROUGHNESS: f64 = 0.003;
/// But no further than this share of a column's bound, or the lanes to small customers would have no bounds at all.
pub(crate) const ROUGHNESS_PER_BOUND: f64 = 0.3;
/// It also stops once a run of pivots adds less than this share of the open gap. May be 0.
pub(crate) const LEAST_RISE_PER_GAP: f64 = 1e-3;
/// The share of harm that a best response may miss, except on a would-be candidate.
pub(crate) const KNAPSACK_TOLERANCE: f64 = 0.01;
/// Of the local search over attacks, from one start.
pub(crate) const MOST_LOCAL_STEPS: usize = 6;
/// It ends at a step that raises the cost by a smaller share.
pub(crate) const LEAST_LOCAL_RISE: f64 = 1e-4;
/// A capacity in use that has no dual gets a made-up one, of this share of the revenue when it is full.
pub(crate) const TOKEN_DUAL: f64 = 1e-7;
/// Its cap, for each unit.
pub(crate) const LARGEST_TOKEN_DUAL: f64 = 1e-5;
/// That are remembered.
pub(crate) const MOST_WARM_STARTS: usize = 128;
/// The share of a solve's work that goes to choosing among them.
pub(crate) const WARM_START_EFFORT: f64 = 0.3;
/// At an ordinary point. May be 0.
pub(crate) const WARM_STARTS_TRIED: usize = 2;
/// Warm starts, and as many single-item attacks, on a would-be candidate.
pub(crate) const THOROUGH_STARTS: usize = 8;
/// On a would-be candidate. May be 0.
pub(crate) const KNOWN_ATTACKS_TRIED: usize = 6;
/// The short exact attack's work, as a multiple of the local search's. May be 0.
pub(crate) const SHORT_ATTACK_EFFORT: u64 = 1;
/// What it gets on top of that.
pub(crate) const SHORT_ATTACK_WORK: u64 = 2_000_000;
/// The gap at which it closes a node.
pub(crate) const SHORT_ATTACK_GAP: f64 = 1e-6;
/// A shortage cost below this share of the floor is left to the envelopes' own cuts.
pub(crate) const LEAST_SHORTAGE: f64 = 0.03;
/// The attack budget is split among items in this many parts.
pub(crate) const BUDGET_PARTS: usize = 4;
/// From the envelopes, in one round.
pub(crate) const FACETS_AT_ONCE: usize = 6;
/// Sets of makers that are added to the LP for one facet.
pub(crate) const MOST_FACET_ROUNDS: usize = 100;
/// An envelope takes the first of these numbers of maker classes whose sets are few enough.
pub(crate) const CLASS_COUNTS: [usize; 3] = [24, 12, 6];
/// In one envelope. They are fewer where attacks on the makers come at more prices than usual, by the square, as each takes longer.
pub(crate) const MOST_MAKER_SETS: usize = 20_000;
pub(crate) const USUAL_BUDGET_SHARES: usize = 5;
/// An item with a larger maker than this gets no bounds of its own.
pub(crate) const LARGEST_MAKER: f64 = 1e6;
/// That are remembered for one item.
pub(crate) const MOST_CARDINALITY_BOUNDS: usize = 5_000;
/// Over the rows, to find how much of an item goes into each.
pub(crate) const CONTENT_PASSES: usize = 2;
/// No envelope is begun after so much work on those of one solve.
pub(crate) const MOST_ENVELOPE_WORK: u64 = 300_000_000;

// Bounding a node

/// Where the LP with everything open may take longer than this, the floor comes from a solve that stops once a run of
/// pivots raises the cost by a smaller share than that. Above 0.
pub(crate) const MOST_FLOOR_WORK: u64 = 4_000_000_000;
pub(crate) const LEAST_FLOOR_RISE: f64 = 1e-4;
/// From the cut pool, in one pass.
pub(crate) const CUTS_AT_ONCE: usize = 6;
/// The latest of the separator's, which go straight into the LP.
pub(crate) const NEW_CUTS_AT_ONCE: usize = 10;
/// In one pass.
pub(crate) const CARDINALITY_BOUNDS_AT_ONCE: usize = 3;
/// A cover counts a variable as taken from this share up. Above 0.
pub(crate) const COVER_ROUNDING: f64 = 0.6;
/// The share of a node's gap by which a cover must be violated.
pub(crate) const LEAST_COVER_STEP: f64 = 0.01;
/// For one solve of a node's LP.
pub(crate) const MOST_POOL_PASSES: usize = 30;
/// A cut that is slack for longer leaves the LP. Below 255.
pub(crate) const MOST_IDLE_ROUNDS: u8 = 3;
/// So many passes count as a round for that.
pub(crate) const PASSES_PER_ROUND: usize = 2;
/// In a row, before the LP's costs are perturbed.
pub(crate) const MOST_DEGENERATE_PIVOTS: usize = 10;
/// Past this, a node's LP is built anew from its binding cuts.
pub(crate) const MOST_ROWS: usize = 1000;
/// Rationing spares the nodes within this share of the gap from the lower bound, and this much more for each doubling
/// of the workers. Each is 0 or more.
pub(crate) const FRONT_DEPTH: [f64; 2] = [0.25, 0.06];
/// Of the operator's cuts at a node.
pub(crate) const USUAL_ROUNDS: usize = 6;
/// A node with many free variables gets more rounds than usual, as each adds less.
pub(crate) const VARIABLES_PER_ROUND: usize = 12;
/// After each solve of a node's LP. May be 0.
pub(crate) const ENVELOPE_ROUNDS: usize = 3;
/// The share of a node's gap that a facet must promise to close.
pub(crate) const LEAST_FACET_STEP: f64 = 0.02;
/// A round of cuts that closes less than this share of a node's gap is its last.
pub(crate) const LEAST_STEP: f64 = 0.1;
/// In-out at a node: each round moves the core point this share of the way to the LP's, downwards and upwards.
pub(crate) const NODE_PULLS: [f64; 2] = [0.25, 0.5];
/// The same at the root, either way.
pub(crate) const ROOT_PULL: f64 = 0.25;
/// Below this, the core point closes a site, which keeps the operator's LP small.
pub(crate) const FADED: f64 = 0.02;
/// A round at the root makes progress if it adds this share of the bound, and that of the gap: less past 100 variables.
pub(crate) const ROOT_PROGRESS: f64 = 3e-4;
pub(crate) const ROOT_PROGRESS_PER_GAP: f64 = 6e-3;
/// Its search ends at a cut that reaches this share of the way across the gap. One that stays below that is shallow.
pub(crate) const ROOT_CUT_DEPTH: f64 = 0.3;
pub(crate) const SHALLOW_CUT_DEPTH: f64 = 0.15;
/// Rounds with no progress before the root drops the core point, and as many before it stops. Up to 64.
pub(crate) const ROOT_PATIENCE: u8 = 20;
/// Each counts for so many, unless it made a deep cut at the core point. Up to 64.
pub(crate) const SHALLOW_STALL: u8 = 4;

// The tree

/// A child is followed while its bound is within this share of the gap from the lowest.
pub(crate) const PLUNGE_DEPTH: f64 = 0.3;
/// Splits that strong branching tries.
pub(crate) const MOST_PROBES: usize = 16;
/// For each side of one.
pub(crate) const MOST_PROBE_PIVOTS: usize = 25;
/// How many observations the mean pseudocost counts for. Above 0.
pub(crate) const PRIOR_WEIGHT: f64 = 0.3;
/// A probe sees only the cuts in the LP, so this share of the pseudocost is added to it.
pub(crate) const HISTORY_WEIGHT: f64 = 0.5;
/// How much a split gains by lying far from both its children. 0 or more.
pub(crate) const BALANCE_POWER: f64 = 0.5;
/// Dear sites are fixed first, as the cheap ones arrange themselves around them. 0 or more.
pub(crate) const COST_POWER: f64 = 0.7;
/// For that, the whole design budget counts as a cost of so many times the node's gap. 0 or more.
pub(crate) const OUTLAY_WEIGHT: f64 = 2.0;
/// A site's position is the cost of its lanes to and from up to this many other locations.
pub(crate) const LANDMARKS: usize = 64;
/// Of two-means.
pub(crate) const CLUSTER_ROUNDS: usize = 5;
/// Sets the number of clusters of one kind of site.
pub(crate) const SITES_PER_HALVING: usize = 5;
/// Caps it.
pub(crate) const MOST_HALVINGS: usize = 12;
/// That a worker remembers.
pub(crate) const MOST_SCENARIO_BOUNDS: usize = 200_000;
/// Of the attacker's latest findings, which a worker turns into cuts. May be 0.
pub(crate) const MOST_REPLAYS: usize = 4;

/// Designs that `ccg` bars from one MIP, as its tolerances let them in, before it gives up. May be 0.
pub(crate) const MOST_BARRED: usize = 16;

// Primal heuristics

/// Of the master's work, for dives and swaps together, and again for LNS.
pub(crate) const LEAST_HEURISTIC_SHARE: f64 = 0.03;
/// How fast that grows with the gap. 0 or more.
pub(crate) const HEURISTIC_SHARE_PER_GAP: f64 = 0.65;
/// Its cap.
pub(crate) const MOST_HEURISTIC_SHARE: f64 = 0.08;
/// LNS gets at least this share for each doubling of the workers, as it loses less to their number than the tree. May be 0.
pub(crate) const LNS_SHARE_PER_DOUBLING: f64 = 0.028;
/// What counts against those shares of a heuristic's work: if it finds a better design, and if not. Above 0.
pub(crate) const SUCCESS_CHARGE: f64 = 0.25;
pub(crate) const FAILURE_CHARGE: f64 = 1.5;
/// Any task counts for at least this share of one worker's work so far. Above 0.
pub(crate) const LEAST_CHARGE: f64 = 1e-3;
/// A greedy design or row weighting that soon gives up would do so again, so a failure of each counts for at least
/// this share of that work, or of the least that its task is allowed. Each is 0 or more.
pub(crate) const LEAST_FAILURE_CHARGES: [f64; 2] = [0.3, 1.0];
/// The share of the objective by which that design must be better.
pub(crate) const LEAST_SUCCESS: f64 = 1e-3;
/// Of the master's work, what the heuristics leave to the tree however well they do: as a rule, and past that gap
/// once the root is split.
pub(crate) const LEAST_TREE_SHARES: [f64; 2] = [0.35, 0.15];
pub(crate) const WIDE_GAP: f64 = 0.2;
/// The most by which chance raises a variable's weight in a dive, as a multiple of it. 0 or more.
pub(crate) const DIVE_NOISE: f64 = 1.0;
/// A dive moves on once a cut lifts its bound by this share.
pub(crate) const DIVE_STEP: f64 = 0.002;
/// Neighbours that prove no better before a swap search ends.
pub(crate) const MOST_SWAP_FAILURES: usize = 30;
/// Times that it starts again because a closer look found a worse attack.
pub(crate) const MOST_SWAP_SURPRISES: usize = 4;
/// The highest stored cuts, by which neighbours are ranked.
pub(crate) const SWAP_CUTS: usize = 128;
/// How many of the open sites may close.
pub(crate) const LNS_RELEASED: std::ops::RangeInclusive<usize> = 2..=6;
/// That one task searches while it has work to spare, each with one more such site.
pub(crate) const MOST_NEIGHBOURHOODS: usize = 8;
/// One task gets this fraction of a dive's work: many small ones find more than a few large ones.
pub(crate) const LNS_PARTS: u64 = 14;
/// The greedy heuristic prices so many remedies at each step, and takes back this share of a design's changes.
pub(crate) const REMEDIES_TRIED: usize = 6;
pub(crate) const TAKEN_BACK: std::ops::Range<f64> = 0.15..0.7;
/// The most by which chance raises a remedy's merit, as a share of it.
pub(crate) const GREEDY_NOISE: f64 = 0.5;
/// Of the design budget. No remedy counts as cheaper, so that one that is free must still do something.
pub(crate) const LEAST_PRICE_SHARE: f64 = 0.03;
/// Its share of the work is the gap, up to this.
pub(crate) const MOST_GREEDY_SHARE: f64 = 0.1;

// Row weighting

/// Its share of the master's work, how fast that grows with the gap, and its cap. Each is 0 or more.
pub(crate) const LEAST_WEIGHTING_SHARE: f64 = 0.15;
pub(crate) const WEIGHTING_SHARE_PER_GAP: f64 = 3.0;
pub(crate) const MOST_WEIGHTING_SHARE: f64 = 0.8;
/// The shares of the gap by which it tries to beat the best design, each once the last is out of reach.
pub(crate) const AMBITIONS: [f64; 5] = [0.3, 0.1, 0.03, 0.01, 0.0];
/// That it may take to satisfy the rows, before it counts a goal as out of reach.
pub(crate) const MOST_WALK_STEPS: usize = 250;
/// That it weighs at once.
pub(crate) const MOST_WEIGHTED_ROWS: usize = 256;
/// A row counts as fully violated at this share of the gap, and more counts for only so much. Each is above 0.
pub(crate) const FULL_EXCESS: f32 = 0.5;
pub(crate) const SLOPE_PAST_FULL_EXCESS: f32 = 0.1;
/// The share of a row's excess that a move must take away, to count as a remedy for it. Above 0.
pub(crate) const LEAST_RELIEF: f32 = 0.1;
/// In steps, for which a flipped variable is left alone.
pub(crate) const TABU_TENURE: std::ops::RangeInclusive<usize> = 1..=3;
/// Designs that prove no better, before it goes back to the best.
pub(crate) const FAILURES_PER_RETURN: usize = 2;
/// Designs that it tries, before it checks a better one as a candidate.
pub(crate) const FIRST_CHECK_DELAY: usize = 15;
/// That delay is cut after a check that adds this share of the gap, and grows after any other.
pub(crate) const LEAST_SURPRISE: f64 = 0.1;

// The loop

/// Of a task. Short tasks fill the workers at first.
pub(crate) const SHORTEST_WORK: u64 = 3_000_000;
/// It is at least this for each worker, as the loop serves them one at a time. May be 0.
pub(crate) const WORK_PER_SLOT: u64 = 800_000;
/// Longer ones keep messages cheap. At least ten times the shortest.
pub(crate) const LONGEST_WORK: u64 = 150_000_000;
/// A design's first task is short, so that there soon is a plan and a bound to show.
pub(crate) const FIRST_ATTACKER_WORK: u64 = 30_000_000;
/// Of the master's work, while the tree has other things to do.
pub(crate) const ATTACKER_SHARE: f64 = 0.3;
/// It rises by the first of these times the share of the objective that a proof would take off, up to the second.
/// Each is 0 or more.
pub(crate) const ATTACKER_RISE: [f64; 2] = [6.0, 3.0];
/// The share of a time limit in which the search for designs comes before their proofs, and that rise during and after it.
pub(crate) const SEARCH_TIME: f64 = 0.55;
pub(crate) const ATTACKER_RISE_IN_SEARCH: [f64; 2] = [6.0, 0.7];
pub(crate) const ATTACKER_RISE_AFTER_SEARCH: [f64; 2] = [100.0, 15.0];
/// Of the time that is left beyond what the last proof took, the share that one heuristic's task may have. Above 0.
pub(crate) const HEURISTIC_TIME: f64 = 0.4;
/// A proof under way goes on while a new favourite gains less than this share of what it could: as a rule, and after
/// the search time.
pub(crate) const CLOSE_RIVAL: [f64; 2] = [0.2, 0.4];
/// While the favourite has no node to spare, up to this share of the workers prove other candidates: those that would
/// gain at least the second share of what it would.
pub(crate) const RUNNER_UP_SLOTS: f64 = 0.5;
pub(crate) const RUNNER_UP_GAIN: f64 = 0.5;
/// A search may use so many workers from the start, and so many more for each set-up's worth of work that it has done.
pub(crate) const FIRST_SLOTS: usize = 4;
pub(crate) const SLOTS_PER_SET_UP: f64 = 4.0;
/// At once, of those that only keep idle workers busy. May be 0.
pub(crate) const MOST_SPARE_TASKS: usize = 64;
/// In one master task.
pub(crate) const MOST_NODES: usize = 24;
/// In one attacker task.
pub(crate) const MOST_ATTACK_NODES: usize = 64;
/// Candidates that wait for the attacker.
pub(crate) const MOST_VERIFICATIONS: usize = 8;
/// Past this many in all, the cuts of the nodes furthest from the front are dropped.
pub(crate) const MOST_SLOPES: usize = 30_000_000;
/// Of the latest cuts that nodes rest on, which go with each task, and with one task for each worker. Either may be 0.
pub(crate) const MOST_NODE_NEWS: usize = 400;
pub(crate) const NODE_NEWS_FOR_ALL: usize = 3200;
/// Of its last cuts, that one heuristic passes on, and of all those, that go with each task. Either may be 0.
pub(crate) const NEWS_PER_HEURISTIC: usize = 50;
pub(crate) const HEURISTIC_NEWS: usize = 60;
/// The same for the root. At least as many.
pub(crate) const ROOT_NEWS: usize = 600;
/// Those that most replies have lately named go too. May be 0.
pub(crate) const POPULAR_CUTS: usize = 150;
/// They are ranked once in so many replies, and then each use counts for this share of what it did.
pub(crate) const REPLIES_PER_RANKING: usize = 16;
pub(crate) const CUT_USE_MEMORY: f32 = 0.95;
/// Of the cuts that a worker process is taken to have kept. May be 0.
pub(crate) const MOST_SENT_SLOPES: usize = 1_000_000;
/// Designs, and as many attacks, that one search passes to the next.
pub(crate) const MOST_HINTS: usize = 8;
/// Points of the bounds over time. At least 2.
pub(crate) const MOST_HISTORY: usize = 400;
/// After the time limit, tasks have this long to hand in what they have proven. 0 or more.
pub(crate) const GRACE_SECONDS: f64 = 0.7;
/// Networks and settings for which a worker keeps its LPs warm.
pub(crate) const MOST_CACHES: usize = 4;

// The stages of a solve

/// Of a time limit, what the main search leaves to the later stages.
pub(crate) const LATER_STAGES_SHARE: f64 = 0.05;
/// Its cap, in seconds.
pub(crate) const LATER_STAGES_SECONDS: f64 = 3.0;
/// A later stage may do as much work as all before it, and this much more, before it settles for a bound.
pub(crate) const LATER_STAGE_WORK: u64 = 1_000_000_000;
/// The gap at which a design that gives the best service is cheap enough.
pub(crate) const CHEAP_GAP: f64 = 1e-3;
/// Penalties in normal times below this share of the cost are all taken to be unavoidable, which saves an LP.
pub(crate) const MINOR_PENALTIES: f64 = 0.02;
/// A penalty that stands in for "must" makes a commodity's whole demand cost this many times all else. Above 1.
pub(crate) const STAND_IN_PENALTY: f64 = 100.0;
/// Times that a dive may land on a design that misses the service target, and carry on.
pub(crate) const MOST_DIVE_MISSES: usize = 20;

// Studies

/// Of the remaining time, for a solve whose design others need.
pub(crate) const SHARE_FOR_A_DESIGN: f64 = 0.7;
/// For a task whose solve is about to yield its turn. Above 0.
pub(crate) const LEAST_TASK_SECONDS: f64 = 0.2;
