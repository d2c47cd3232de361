//! Local search over attacks. Each step is one solve of the operator, one cut, and one best response to its duals.

use super::best_response::BestResponse;
use super::cut_pool::CutPool;
use super::instance::Instance;
use super::operators::Operators;
use super::scenario::{Scenario, SeparationPoint};
use super::shortage::Margins;
use super::single_item::token_dual;
use crate::attacker::uncertainty_set::Hits;
use crate::base::devices::Device;
use crate::base::error::Halt;
use crate::base::parameters::{LARGEST_TOKEN_DUAL, LEAST_LOCAL_RISE, MOST_LOCAL_STEPS, TOKEN_DUAL};
use crate::base::tolerances::{TIE, TINY};
use crate::messages::cut::{Cut, Subject};
use crate::operator::duals::{CapacityDual, Duals};

/// Where a climb ended.
pub(super) struct Summit {
    /// What its best cut proves.
    pub cost: f64,
    pub duals: Duals,
    /// Those of the duals, and the made-up ones.
    pub capacities: Vec<CapacityDual>,
    pub hits: Hits,
}

/// One search, at one point. The operators hold that point's design.
pub(super) struct LocalSearch<'a> {
    pub instance: &'a Instance,
    pub at: &'a SeparationPoint<'a>,
    pub operators: &'a mut Operators,
    pub response: &'a mut BestResponse,
    pub margins: &'a Margins,
    pub cut_pool: &'a mut CutPool,
    pub tried: Vec<Scenario>,
}

impl LocalSearch<'_> {
    /// Adds the cut for normal times, and returns the cost that it proves.
    pub fn cut_in_normal_times(&mut self) -> Result<f64, Halt> {
        let duals = self.operators.duals(&Vec::new(), self.at, &self.instance.variables.possible)?;
        Ok(self.keep(&duals, self.instance.benders_cut(&duals, None)))
    }

    /// Steps for as long as the cost rises and is below `enough`.
    pub fn climb(&mut self, mut scenario: Scenario, enough: f64) -> Result<Summit, Halt> {
        let (instance, at, mut step) = (self.instance, self.at, 0);
        loop {
            step += 1;
            let duals = self.operators.duals(&instance.damage(&scenario, at), at, &instance.variables.possible)?;
            let capacities = self.with_tokens(&duals);
            let answer = self.response.to(&capacities, at).0;
            let mut cut = instance.benders_cut(&duals, Some(&scenario));
            let cost = cut.as_ref().map_or(0.0, |cut| cut.at(at.point));
            self.tried.push(scenario.clone());
            if answer != scenario
                && let Some(other) = instance.benders_cut(&duals, Some(&answer))
                && other.at(at.point) >= cost * (1.0 - TIE)
            {
                (scenario, cut) = (answer, Some(other));
            }
            let proven = self.keep_attacked(&duals, &scenario, cut);
            let is_rising = proven > cost * (1.0 + LEAST_LOCAL_RISE) || step == 1;
            if !is_rising || step == MOST_LOCAL_STEPS || self.tried.contains(&scenario) || proven >= enough {
                return Ok(Summit { cost: proven, duals, capacities, hits: scenario.hits });
            }
        }
    }

    /// The real duals, and a token one for whatever is in use, so that money left over goes where it may start to hurt.
    fn with_tokens(&mut self, duals: &Duals) -> Vec<CapacityDual> {
        let operator = self.operators.current();
        let (program, simplex) = (&*operator.program, operator.simplex());
        let token = |column: usize, gain: f64| token_dual(operator.openness(), program, column, gain);
        let mut capacities = duals.capacities.clone();
        for pool in &program.pools {
            // The dual of a pool's total is one that each of its makers would have under a plain attack.
            let place = |total: usize| duals.capacities.binary_search_by_key(&(total as u32), |it| it.column).ok();
            if let Some(place) = pool.total.and_then(place) {
                capacities.extend(pool.members.iter().map(|&member| token(member, duals.capacities[place].gain)));
            }
        }
        if self.instance.has_attacker() {
            let live = simplex.live().iter().map(|&column| column as usize);
            let used = live.filter(|&column| program.is_exposed[column] && simplex.solution()[column] > 0.0);
            capacities.extend(used.map(|column| {
                let room = simplex.upper[column].powi(2).max(TINY);
                let gain = TOKEN_DUAL * duals.revenue * simplex.solution()[column] / room;
                token(column, gain.min(LARGEST_TOKEN_DUAL * duals.revenue))
            }));
        }
        capacities
    }

    /// Adds the cut, if there is one, and returns its value at the point.
    fn keep(&mut self, duals: &Duals, cut: Option<Cut>) -> f64 {
        let value = cut.as_ref().map_or(0.0, |cut| cut.at(self.at.point));
        cut.into_iter().for_each(|cut| self.cut_pool.add(cut));
        self.instance.context.add_work(60 * duals.capacities.len());
        value
    }

    /// As `keep` for a scenario's cut, and adds the one that carries the shortage cost too if that is higher.
    fn keep_attacked(&mut self, duals: &Duals, scenario: &Scenario, cut: Option<Cut>) -> f64 {
        let (context, shortage) = (&self.instance.context, self.at.shortage);
        let may_carry = context.is_on(Device::ShortageCarry);
        let is_calm = *scenario == Scenario::default() && self.instance.given.is_empty() && may_carry;
        let mut value = self.keep(duals, cut.filter(|_| !is_calm));
        if (is_calm || shortage > 0.0 && may_carry)
            && let Some(cut) = self.instance.benders_cut(duals, None)
        {
            let (carry, deficit) = self.margins.carry_over(&duals.rows, shortage);
            let carried = cut.at(self.at.point) - deficit + carry * shortage;
            context.count(Device::ShortageCarry, shortage > 0.0 && carried > value);
            if is_calm || carried > value {
                value = carried;
                self.cut_pool.add(Cut::new(Subject::Attacked, cut.constant - deficit, cut.slopes, carry, Vec::new()));
            }
        }
        value
    }
}
