//! The LPs from which the separator takes its duals: the exact one, and the aggregated one where there is one.

use super::scenario::SeparationPoint;
use crate::base::devices::Device;
use crate::base::error::Halt;
use crate::base::parameters::ROUGHNESS;
use crate::formulation::program::Damage;
use crate::operator::Operator;
use crate::operator::duals::Duals;
use crate::problem::design::Openness;
use crate::problem::variables::is_whole;

pub(super) struct Operators {
    current: Operator,
    spare: Option<Operator>,
    /// For solves that need not be exact.
    pub least_rise: f64,
}

impl Operators {
    pub fn new(exact: Operator) -> Self {
        let is_wanted = exact.context.is_on(Device::Aggregation);
        let aggregated = is_wanted.then(|| Operator::aggregated(&exact.program, &exact.context)).flatten();
        Self { current: exact, spare: aggregated, least_rise: 0.0 }
    }

    pub fn current(&mut self) -> &mut Operator {
        &mut self.current
    }

    pub fn set_design(&mut self, openness: &Openness, is_exact: bool) {
        if let Some(spare) = self.spare.as_mut().filter(|spare| spare.is_aggregated() != is_exact) {
            std::mem::swap(spare, &mut self.current);
        }
        self.current().set_design(openness);
    }

    /// The duals under this damage, for the designs that open only `possible` sites.
    pub fn duals(&mut self, damage: &Damage, at: &SeparationPoint, possible: &[bool]) -> Result<Duals, Halt> {
        self.current().set_damage(damage);
        let operator = &mut self.current;
        let since = operator.context.work();
        match at.is_exact {
            true => _ = operator.certified_cost()?,
            false => operator.solve_roughly(if is_whole(at.point) { 0.0 } else { ROUGHNESS }, self.least_rise)?,
        }
        let duals = operator.duals(possible);
        if operator.is_aggregated() {
            operator.context.record(Device::Aggregation, true, since);
        }
        Ok(duals)
    }
}
