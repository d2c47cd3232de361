//! The attacker. Its one contract is `verify`: a design goes in, and an attack and a proven bound come out.

pub(crate) mod branch_and_bound;
mod dominance;
pub(crate) mod dual_bounds;
pub(crate) mod knapsack;
mod normal_times;
pub(crate) mod uncertainty_set;
pub(crate) mod verify;
