//! The ladder of options that `advise` gives.

use crate::evaluation::{DesignSummary, Guarantee};
use serde::{Deserialize, Serialize};

/// In points. A smaller gain in service is no option of its own.
pub const LEAST_GAIN: f64 = 0.01;
/// A difference below this share of a cost is rounding.
pub const COST_ROUNDING: f64 = 1e-7;

/// One rung. Money is plain: nothing is weighted.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DesignOption {
    pub design: DesignSummary,
    pub investment: f64,
    /// Of a year with no failure, penalties included and the investment not.
    pub normal_cost: f64,
    /// The normal cost, and the investment over the payback years.
    pub yearly_cost: f64,
    /// No design that guarantees as much has a lower yearly cost. Absent for today's network.
    pub lower_bound: Option<f64>,
    /// In a normal year.
    pub delivered_percent: f64,
    /// Proven, whatever fails within the threat.
    pub guaranteed_percent: f64,
    /// The same, with the worst failure.
    pub guaranteed_service: Guarantee,
    /// Over a year, from each failure that has a probability, taken alone.
    pub expected_loss: Option<f64>,
    /// Present if it guarantees more than the option before it.
    pub step: Option<StepUp>,
}

/// What an option costs and saves beside the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct StepUp {
    /// The rise in the yearly cost.
    pub extra_cost: f64,
    /// How much less it loses each time that the earlier option's worst failure strikes.
    /// Absent if what goes short has neither a penalty nor a price.
    pub saving: Option<f64>,
    /// It pays if that failure strikes more often than once in so many years. Absent if it pays always, or never.
    pub break_even_years: Option<f64>,
    /// The fall in the expected loss. It pays if this is above the extra cost.
    pub expected_saving: Option<f64>,
}
