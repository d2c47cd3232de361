//! What to solve, and when to stop.

use crate::{Attack, Design, SolveError};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Algorithm {
    #[default]
    BranchAndCut,
    /// Column-and-constraint generation, the thesis's algorithm 1.
    Ccg,
}

/// An unlimited budget is `f64::INFINITY`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    pub attack_budget: f64,
    pub design_budget: f64,
    pub penalty_weight: f64,
    pub normal_weight: f64,
    pub gap: f64,
    /// In seconds of the driver's clock.
    pub time_limit: Option<f64>,
    /// The most master tasks to run.
    pub iteration_limit: Option<u64>,
    pub algorithm: Algorithm,
    /// Judge this design alone. The design budget and the groups then play no part.
    pub design: Option<Design>,
    /// Face this attack alone. The attack budget then plays no part.
    pub attack: Option<Attack>,
    /// Also judge today's network, to compare with.
    pub assess_today: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            attack_budget: 0.0,
            design_budget: 0.0,
            penalty_weight: 0.5,
            normal_weight: 0.0,
            gap: 1e-5,
            time_limit: None,
            iteration_limit: None,
            algorithm: Algorithm::default(),
            design: None,
            attack: None,
            assess_today: true,
        }
    }
}

impl Settings {
    /// Below this, a gap would be lost in the rounding of the LPs.
    pub(crate) fn working_gap(&self) -> f64 {
        // A little inside the gap that was asked for, so that rounding cannot take the reported one over it.
        (0.999 * self.gap).clamp(1e-7, 1e6)
    }

    /// The attacker's share of the gap.
    pub(crate) fn attacker_gap(&self) -> f64 {
        self.working_gap() / 4.0
    }

    /// The cutoff that a design will set once it is proven, as a share of its objective under the worst attack found.
    pub(crate) fn horizon_share(&self) -> f64 {
        (1.0 + 1.1 * self.attacker_gap()) / (1.0 + self.working_gap())
    }

    pub fn validate(&self) -> Result<(), SolveError> {
        let ranges = [
            ("attack budget", self.attack_budget, f64::INFINITY),
            ("design budget", self.design_budget, f64::INFINITY),
            ("penalty weight", self.penalty_weight, 1.0),
            ("normal weight", self.normal_weight, 1.0),
            ("gap", self.gap, f64::INFINITY),
            ("time limit", self.time_limit.unwrap_or(0.0), f64::INFINITY),
        ];
        let faults: Vec<String> = ranges
            .into_iter()
            .filter(|&(_, value, most)| !(0.0..=most).contains(&value))
            .map(|(name, value, most)| match most.is_finite() {
                true => format!("the {name} must lie between 0 and {most}, not {value}"),
                false => format!("the {name} must be 0 or more, not {value}"),
            })
            .collect();
        if faults.is_empty() { Ok(()) } else { Err(SolveError::BadInput(faults.join("; "))) }
    }
}
