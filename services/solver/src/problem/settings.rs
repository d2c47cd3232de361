//! What to solve, and when to stop.

use super::design::{Attack, Design};
use crate::base::devices::Switches;
use crate::base::error::SolveError;
use oad_network::{Demand, Network, Threat};
use oad_result::{Algorithm, Goal, Minimise, Options};
use serde::{Deserialize, Serialize};

/// An unlimited budget is `f64::INFINITY`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    /// What the attack budget is spent on.
    pub threat: Threat,
    pub attack_budget: f64,
    pub design_budget: f64,
    pub penalty_weight: f64,
    pub normal_weight: f64,
    /// The least guaranteed service, as a percentage. It makes the objective the normal cost.
    pub service_target: Option<f64>,
    pub minimise: Minimise,
    pub payback_years: Option<f64>,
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
    /// Find the guaranteed service even if there is no attacker.
    pub assess_service: bool,
    /// Also judge today's network, to compare with.
    pub assess_today: bool,
    pub stage: StageSettings,
    pub switches: Switches,
    /// A design and its true objective. For tests: a cut or a bound that contradicts it panics.
    pub debug_solution: Option<(Design, f64)>,
}

/// What sets a later stage of a solve apart from a question of the user's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct StageSettings {
    /// Service counts only the demand that must be met.
    pub(crate) counts_obligations_only: bool,
    /// A design may leave unmet the demand that must be met.
    pub(crate) waives_obligations: bool,
    /// Its plans are not shown, so under a service goal they need not be cheap.
    pub(crate) hides_plans: bool,
    /// Only the objective is wanted, and any design that has it.
    pub(crate) is_only_stage: bool,
    pub(crate) work_limit: Option<u64>,
}

impl Default for Settings {
    fn default() -> Self {
        Self::of(&Options::default())
    }
}

impl Settings {
    /// With a priced attacker. A request's other threats are its own to work out.
    pub fn of(options: &Options) -> Self {
        Self {
            threat: Threat::Budget,
            service_target: options.service_target,
            minimise: options.minimise,
            payback_years: options.payback_years,
            stage: StageSettings::default(),
            attack_budget: options.attack_budget.0,
            design_budget: options.design_budget.0,
            penalty_weight: options.penalty_weight,
            normal_weight: options.normal_weight,
            gap: options.gap,
            time_limit: options.time_limit,
            iteration_limit: options.iteration_limit,
            algorithm: options.algorithm,
            design: None,
            attack: None,
            assess_today: true,
            assess_service: false,
            switches: Switches::default(),
            debug_solution: None,
        }
    }

    pub fn goal(&self) -> Goal {
        match (self.service_target, self.minimise) {
            (Some(_), _) => Goal::ServiceTarget,
            (None, Minimise::Shortfall) => Goal::Shortfall,
            (None, Minimise::Cost) => Goal::WorstCase,
        }
    }

    pub(crate) fn has_attacker(&self) -> bool {
        self.attack.as_ref().map_or(self.attack_budget > 0.0, |attack| !attack.is_empty())
    }

    pub(crate) fn chooses_design(&self) -> bool {
        self.design.is_none() && self.design_budget > 0.0
    }

    /// Whether a design is ruled out if it cannot meet the demand that must be met.
    pub(crate) fn has_obligations(&self, network: &Network) -> bool {
        self.goal() != Goal::Shortfall
            && !self.stage.waives_obligations
            && network.demands.iter().any(Demand::is_obligation)
    }

    /// Whether they differ only in that these allow every design of `other`, and no attack beyond its own.
    pub(crate) fn is_relaxation_of(&self, other: &Self) -> bool {
        let Self { attack_budget, design_budget, service_target, .. } = *other;
        self.attack_budget <= attack_budget
            && self.design_budget >= design_budget
            && self.goal() == other.goal()
            && Self {
                attack_budget,
                design_budget,
                service_target,
                debug_solution: other.debug_solution.clone(),
                ..self.clone()
            } == *other
    }

    /// Less what only the loop needs, so that like solves share a worker's cache.
    pub(crate) fn for_workers(&self) -> Self {
        let stage = StageSettings { work_limit: None, is_only_stage: false, ..self.stage };
        let design_budget = if self.chooses_design() { self.design_budget } else { 0.0 };
        Self {
            time_limit: None,
            iteration_limit: None,
            design: None,
            design_budget,
            assess_today: false,
            assess_service: false,
            stage,
            ..self.clone()
        }
    }

    pub fn validate(&self) -> Result<(), SolveError> {
        let ranges = [
            ("attack budget", self.attack_budget, f64::INFINITY),
            ("design budget", self.design_budget, f64::INFINITY),
            ("penalty weight", self.penalty_weight, 1.0),
            ("normal weight", self.normal_weight, 1.0),
            ("service target", self.service_target.unwrap_or(0.0), 100.0),
            ("gap", self.gap, f64::INFINITY),
            ("time limit", self.time_limit.unwrap_or(0.0), f64::INFINITY),
        ];
        let mut faults: Vec<String> = ranges
            .into_iter()
            .filter(|&(_, value, most)| !(0.0..=most).contains(&value))
            .map(|(name, value, most)| match most.is_finite() {
                true => format!("the {name} must lie between 0 and {most}, not {value}"),
                false => format!("the {name} must be 0 or more, not {value}"),
            })
            .collect();
        if let Some(years) = self.payback_years.filter(|years| !(*years > 0.0 && years.is_finite())) {
            faults.push(format!("the payback years must be a number above 0, not {years}"));
        }
        if self.service_target.is_some() && self.minimise == Minimise::Shortfall {
            faults.push("--service-target and --minimise shortfall are two questions: ask one".into());
        }
        if faults.is_empty() { Ok(()) } else { Err(SolveError::BadInput(faults.join("; "))) }
    }
}
