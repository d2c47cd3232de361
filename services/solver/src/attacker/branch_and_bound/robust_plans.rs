//! Decides where the robust counterpart is worth a solve, and on which of the operator's LPs.

use super::BranchAndBound;
use super::counterpart::Counterpart;
use super::harms::{Exposure, PricedPlan};
use super::lagrangian::Levels;
use crate::base::devices::Device;
use crate::base::error::Halt;
use crate::base::parameters::{
    COUNTERPART_PATIENCE, COUNTERPARTS_PER_SUBTREE, FIRST_COUNTERPART_EFFORT, FIRST_NEAR_MISSES,
    LEAST_COUNTERPART_REALISM, NEAR_CEILING, NEAR_MISS, SOLVES_PER_NEAR_MISS, USUAL_ATTACK_SIZE,
};
use crate::messages::node::AttackNode;

/// How the counterpart on the aggregated LP has done for one design. Its plans are a little dear, so where many attacks
/// tie for the worst it just fails to close their nodes, and the tree would list them all.
#[derive(Default)]
pub(super) struct NearMisses {
    count: usize,
    solves: usize,
}

impl NearMisses {
    fn are_too_many(&self) -> bool {
        self.count > FIRST_NEAR_MISSES + self.solves / SOLVES_PER_NEAR_MISS
    }
}

impl BranchAndBound<'_> {
    /// As `narrow`, by the counterpart's plan, which it returns. `None` if the solve ran out of work.
    pub(super) fn narrow_by_counterpart(
        &mut self,
        exposure: &Exposure,
        node: &mut AttackNode,
        levels: &mut Levels,
        money: f64,
    ) -> Result<Option<PricedPlan>, Halt> {
        let (context, since) = (self.operator.context.clone(), self.operator.context.work());
        let is_aggregated = context.is_on(Device::AggregatedCounterpart)
            && !self.cache.near_misses.are_too_many()
            && self.operator.aggregated_twin().is_some();
        let plan = self.robust_plan(exposure, levels, is_aggregated)?;
        let is_closed = plan.as_ref().is_some_and(|plan| self.narrow(exposure, plan, node, levels, money));
        context.record(Device::RobustCounterpart, is_closed, since);
        if is_aggregated {
            context.record(Device::AggregatedCounterpart, is_closed, since);
            let is_near_miss = !is_closed && node.bound < (1.0 + NEAR_MISS) * self.threshold();
            self.cache.near_misses.count += usize::from(is_near_miss);
            self.cache.near_misses.solves += 1;
            if self.cache.near_misses.are_too_many() {
                (self.cache.counterpart, self.cache.robust_work) = (None, None);
            }
        }
        Ok(plan)
    }

    fn robust_plan(
        &mut self,
        exposure: &Exposure,
        levels: &Levels,
        is_aggregated: bool,
    ) -> Result<Option<PricedPlan>, Halt> {
        let (context, is_first) = (self.operator.context.clone(), self.cache.counterpart.is_none());
        let source = match is_aggregated.then(|| self.operator.aggregated_twin()).flatten() {
            Some(twin) => twin,
            None => &mut *self.operator,
        };
        if is_first {
            source.set_damage(&[]);
            source.solve()?;
        }
        let build = || Counterpart::new(exposure, self.uncertainty.budget, source);
        let (counterpart, since) = (self.cache.counterpart.get_or_insert_with(build), context.work());
        let patience = (COUNTERPART_PATIENCE * self.cache.plain_work.unwrap_or(0.0)) as u64;
        let values = counterpart.solve(exposure, levels, source.program.limits.len(), patience)?;
        let plan = values.map(|values| source.plan_from(&values));
        if !is_first || plan.is_none() {
            self.cache.observe_counterpart(context.work() - since);
        }
        Ok(plan.map(|plan| exposure.price(self.operator.cost_of(&plan), &plan)))
    }

    /// Beside a solve of the robust counterpart.
    pub(super) fn is_quick_to_enumerate(
        &self,
        exposure: &Exposure,
        paid: &PricedPlan,
        levels: &Levels,
        money: f64,
    ) -> bool {
        let felt = exposure.allowed(levels).filter(|hits| paid.harms[hits.end - 1] > paid.harms[hits.start]);
        let extras =
            felt.flat_map(|hits| hits.clone().skip(1).map(move |hit| exposure.costs[hit] - exposure.costs[hits.start]));
        let plain_work = self.cache.plain_work.unwrap_or(0.0);
        let robust_work = self.cache.robust_work.unwrap_or(FIRST_COUNTERPART_EFFORT * plain_work);
        self.operator.context.is_on(Device::PlanBounds)
            && affordable_sets(extras.collect(), money) * plain_work <= COUNTERPARTS_PER_SUBTREE * robust_work
    }

    /// Whether its bound on all attacks lay so far above those found that group testing will do better.
    pub(super) fn is_counterpart_vain(&self) -> bool {
        self.operator.context.is_on(Device::GroupTesting) && self.cache.realistic_cost > Some(self.threshold())
    }

    /// What some attack must cost for the counterpart to be of use, if this is its bound on them all.
    /// The more hits an attack has, the more sets of groups there are to test, and the looser the counterpart may be.
    pub(super) fn realistic_cost(&self, exposure: &Exposure, plan: &PricedPlan, bound: f64) -> f64 {
        if bound > NEAR_CEILING * exposure.ceiling {
            // That of delivering nothing says nothing, however near an attack comes to it.
            return f64::INFINITY;
        }
        let tops = exposure.starts[1..].iter().map(|end| end - 1).filter(|&top| plan.harms[top] > 0.0);
        let mean_cost = tops.clone().map(|top| exposure.costs[top]).sum::<f64>() / tops.count() as f64;
        let smallness = (USUAL_ATTACK_SIZE * mean_cost / self.uncertainty.budget).min(1.0);
        plan.cost + LEAST_COUNTERPART_REALISM * smallness.powi(2) * (bound - plan.cost)
    }
}

/// About how many sets of these hits the money buys, were each to cost the mean.
fn affordable_sets(costs: Vec<f64>, money: f64) -> f64 {
    let hits = costs.len() as f64;
    let most = (money * hits / costs.iter().sum::<f64>()).min(hits);
    let (mut sets, mut of_size) = (0.0, 1.0);
    for size in (1..=most.ceil() as u32).map(f64::from) {
        of_size *= (hits - size + 1.0) / size;
        sets += of_size * (most - size + 1.0).min(1.0);
    }
    sets
}
