//! Every threshold that stands for rounding. Quantities and money are the formulation's, scaled to be near 1.
//!
//! All but the last group only steer: a wrong call costs time, since bounds are worked out afresh.

/// Those of the sparse simplex, for one kind of number.
pub(crate) struct SimplexTolerances {
    /// How far a basic value may stray from its bounds.
    pub feasibility: f64,
    /// How far a row may be from balance, relative to the largest value in the solution.
    pub residual: f64,
    /// The ratio test passes over smaller entries.
    pub smallest_pivot: f64,
    /// A column that offers the factors no larger pivot is dependent on the others.
    pub smallest_lu_pivot: f64,
    /// A reduced cost below this share of the largest dual moves no column to its other bound.
    pub reduced_cost_noise: f64,
    /// Smaller entries are dropped from solves with the factors.
    pub negligible: f64,
    /// Once a dual has been this large, what the updates leave of the small ones is worked out afresh.
    pub largest_safe_dual: f64,
    /// Added to the costs, at most, to break ties.
    pub perturbation: f64,
}

pub(crate) const DOUBLE: SimplexTolerances = SimplexTolerances {
    feasibility: 1e-11,
    residual: 1e-10,
    smallest_pivot: 1e-10,
    smallest_lu_pivot: 1e-11,
    reduced_cost_noise: 1e-14,
    negligible: 1e-16,
    largest_safe_dual: 1e5,
    perturbation: 1e-10,
};

pub(crate) const DOUBLE_DOUBLE: SimplexTolerances = SimplexTolerances {
    feasibility: 1e-25,
    residual: 1e-22,
    smallest_pivot: 1e-22,
    smallest_lu_pivot: 1e-24,
    reduced_cost_noise: 1e-29,
    negligible: 1e-60,
    largest_safe_dual: 0.0,
    perturbation: 1e-22,
};

// Any simplex

/// Passed breakpoints are preferred to one whose pivot is below this share of theirs.
pub(crate) const STABLE_BREAKPOINT: f64 = 1e-5;
/// More than the share of a cost that is lost in single precision.
pub(crate) const SKETCH_ERROR: f64 = 1e-6;
/// If a pivot's row and its column disagree on it by more than this share, the factors are stale.
pub(crate) const PIVOT_AGREEMENT: f64 = 1e-6;
/// A pivot of the factors must be this share of the largest that its column offers.
pub(crate) const STABLE_LU_PIVOT: f64 = 0.1;
/// Primal and dual, for the operator's LP in the planner's units.
pub(crate) const HIGHS_FEASIBILITY: f64 = 1e-8;

/// The most by which a cost is shifted to make a basis from HiGHS optimal for our simplex.
pub(crate) const LARGEST_SHIFT: f64 = 1e-7;

// The operator

/// Values up to the first of these are left out of a plan. The later ones are tried if that leaves a row short.
pub(crate) const NOISE: [f64; 4] = [1e-12, 1e-16, 1e-20, 1e-24];
/// A solve is repeated in higher precision if its bounds are further apart than this share.
pub(crate) const LP_GAP: f64 = 2e-8;
/// In percentage points: the bounds of a shortfall may be this much further apart, as it is often 0.
pub(crate) const SHORTFALL_LP_GAP: f64 = 1e-9;
/// Of the cost ceiling: a solve stops early once it is this far past its cutoff, which the perturbation cannot explain.
pub(crate) const EARLY_STOP_MARGIN: f64 = 1e-6;
/// The same if a row of a plan that is to be reported is out of balance by this share of its own size.
pub(crate) const PLAN_BALANCE: f64 = 1e-10;
/// In higher precision, bounds are wider by this share, so that a capacity which just suffices is seen to.
pub(crate) const TIE_RELAXATION: f64 = 2e-15;

// The master

/// How far a basic value of the dense simplex may stray from its bounds.
pub(crate) const TABLEAU_FEASIBILITY: f64 = 1e-9;
/// Its ratio test passes over entries below this share of the largest.
pub(crate) const SMALLEST_TABLEAU_PIVOT: f64 = 1e-10;
/// Added to a reduced cost, so that the larger pivot comes first in a tie.
pub(crate) const TABLEAU_TIE: f64 = 1e-12;
/// A pivot that raises its objective by less is degenerate.
pub(crate) const TABLEAU_RISE: f64 = 1e-10;
/// After a run of those, no reduced cost is left smaller than this.
pub(crate) const TABLEAU_PERTURBATION: f64 = 1e-8;
/// A variable this near 0 or 1 is whole.
pub(crate) const INTEGRALITY: f64 = 1e-6;
/// The same for the count of a set.
pub(crate) const COUNT_INTEGRALITY: f64 = 1e-4;
/// A site that is less open than this is closed.
pub(crate) const ZERO: f64 = 1e-7;
/// A cut is worth adding if it lifts a cost by this share.
pub(crate) const VIOLATION: f64 = 1e-6;
/// The same for a set of makers under an envelope's facet.
pub(crate) const FACET_VIOLATION: f64 = 1e-8;
/// A design or a limit must be better by this share to be worth another step.
pub(crate) const IMPROVEMENT: f64 = 1e-6;
/// Two cuts whose values differ by a smaller share are as good as each other.
pub(crate) const TIE: f64 = 1e-12;
/// Keeps a weight or a divisor above 0.
pub(crate) const TINY: f64 = 1e-9;
/// For the rows and the integrality of the MIP of `ccg`.
pub(crate) const MIP_FEASIBILITY: f64 = 1e-8;

// The attacker

/// A tightened bound is felt if its dual is above this, and it makes up this share of the cost.
pub(crate) const FELT: f64 = 1e-9;

// Margins that keep bounds true

/// A smaller gap would be lost in the rounding of the LPs.
pub(crate) const LEAST_GAP: f64 = 1e-7;
/// A sum that exceeds a budget by this share fits it, as in `oad_network::fits`.
pub(crate) const BUDGET_SLACK: f64 = 1e-9;
/// Covers the rounding of a sum of many terms, as a share of their sizes.
pub(crate) const SUM_ROUNDING: f64 = 1e-13;
/// What an attack leaves of an item is overstated by this share of its makers' capacity or of the need for it.
pub(crate) const SUPPLY_MARGIN: f64 = 1e-9;
/// A supply bound limits an item's total only if no more than this share above its need can be of use. Less than
/// the margin, which covers it.
pub(crate) const NEED_SURPLUS: f64 = 1e-10;
/// Covers the rounding of one product, and of the numbers in it as they were read.
pub(crate) const ROUNDING: f64 = 2.0 * f64::EPSILON;
/// The backward error that is forgiven. A row that is short by this share of its own size balances in a network whose
/// numbers differ in the 15th digit, and likewise a column that gains this share of its own terms gains nothing.
pub(crate) const BACKWARD_ERROR: f64 = 1e-14;
/// A bound within this share of a plan's cost is reported as that cost.
pub(crate) const REPORTED_DIGITS: f64 = 1e-12;
/// No plan needs more than this many times the usual amount: a cycle would have to gain less than rounding each time.
pub(crate) const LARGEST_LIMIT: f64 = 1e15;
/// Past this limit, a column's gain would magnify the perturbation of the costs, and the rounding of the duals.
pub(crate) const VAST: f64 = 1e3;
/// `ccg` gives HiGHS no quantity or entry that is further than this from 1, or from the usual amount.
pub(crate) const MIP_QUANTITY_RANGE: f64 = 1e5;
/// Nor any cost above this.
pub(crate) const MIP_LARGEST_COST: f64 = 1e6;
/// Nor does it take a bound that some cost in the MIP exceeds this many times.
pub(crate) const MIP_COST_RANGE: f64 = 1e5;

// The questions

/// In percentage points: a design meets a service target if it misses it by no more than this.
pub(crate) const SERVICE_SLACK: f64 = 1e-6;
/// In percentage points: the gap at which the search for the least shortfall ends. Half of what is promised, as the
/// cheap design that follows may use the rest.
pub(crate) const SHORTFALL_GAP: f64 = 5e-5;
/// The master's LP counts the shortfall in units of its limit, or of this share of all demand if that is more.
pub(crate) const LEAST_LIMIT_UNIT: f64 = 1e-3;
/// Two designs whose costs differ by a smaller share are equally good.
pub(crate) const EQUAL_COST: f64 = 1e-9;
/// The MIP of `ccg` may miss a service target by this share of all demand, so that HiGHS loses no design that just meets it.
pub(crate) const MIP_SERVICE_SLACK: f64 = 1e-6;
/// In percentage points: an outage that loses no more of all demand than this loses none.
pub(crate) const SURVIVAL_SLACK: f64 = 1e-8;
