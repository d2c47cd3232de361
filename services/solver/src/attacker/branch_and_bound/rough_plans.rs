//! Decides when a rerouted plan will do for a node in place of the operator's, and measures how much dearer they are.

use super::BranchAndBound;
use super::harms::{Exposed, Exposure, PricedPlan};
use super::lagrangian::Levels;
use crate::base::devices::Device;
use crate::base::error::Halt;
use crate::base::parameters::{
    ATTACK_DIVE_DEPTH, FIRST_REROUTING_CHECKS, GAP_PER_REROUTING_ERROR, MOST_REROUTING_ERROR, OFF_BOTTLENECK_BLAME,
    REROUTING_ERROR_MEMORY, REROUTINGS_PER_CHECK,
};
use crate::base::rationing::Rationing;
use crate::operator::rerouting::Rerouting;
use std::rc::Rc;

pub(super) struct Rerouter {
    pub rerouting: Rerouting,
    rationing: Rationing,
    /// By how much its plans have lately cost more than the operator's.
    error: f64,
    /// How often that has been measured, and how many plans have been taken since.
    checks: usize,
    unchecked: usize,
}

impl Rerouter {
    fn check(&mut self, error: f64) {
        self.checks += 1;
        self.error += REROUTING_ERROR_MEMORY.max(1.0 / self.checks as f64) * (error.max(0.0) - self.error);
        self.unchecked = 0;
    }

    fn known_error(&self) -> f64 {
        let is_known = self.checks >= FIRST_REROUTING_CHECKS && self.unchecked < REROUTINGS_PER_CHECK;
        if is_known { self.error } else { f64::INFINITY }
    }
}

impl BranchAndBound<'_> {
    /// To be put back in the cache.
    pub(super) fn take_rerouter(&mut self) -> Result<Rerouter, Halt> {
        if let Some(rerouter) = self.cache.rerouter.take() {
            return Ok(rerouter);
        }
        self.operator.set_damage(&[]);
        self.operator.solve()?;
        let rerouting = Rerouting::new(self.operator);
        Ok(Rerouter { rerouting, rationing: Rationing::expecting(1.0), error: 0.0, checks: 0, unchecked: 0 })
    }

    /// A plan that bears the paid hits. Unless `is_attack`, they are a relaxation's, and the money need not buy them.
    pub(super) fn paid_plan(
        &mut self,
        exposure: &Exposure,
        levels: &Levels,
        is_attack: bool,
    ) -> Result<Rc<PricedPlan>, Halt> {
        let hits = self.paid_hits(levels);
        if hits.is_empty()
            || self.cache.plans.made_for(&hits).is_some()
            || !self.operator.context.is_on(Device::Rerouting)
        {
            return self.optimal_plan(exposure, levels, is_attack);
        }
        self.operator.context.check()?;
        let mut rerouter = self.take_rerouter()?;
        let plan = match rerouter.rationing.grant() {
            true => self.reroute(&mut rerouter, exposure, levels, is_attack),
            false => self.optimal_plan(exposure, levels, is_attack),
        };
        self.cache.rerouter = Some(rerouter);
        plan
    }

    fn reroute(
        &mut self,
        rerouter: &mut Rerouter,
        exposure: &Exposure,
        levels: &Levels,
        is_attack: bool,
    ) -> Result<Rc<PricedPlan>, Halt> {
        let (context, since) = (self.operator.context.clone(), self.operator.context.work());
        context.add_work(rerouter.rerouting.reroute(&exposure.damage(levels)));
        let cost = self.operator.cost_of(rerouter.rerouting.plan());
        // With hits still to come, a dear plan would leave less room for their group.
        let is_closing = cost <= self.threshold() && exposure.allowed(levels).all(|hits| hits.len() == 1);
        let is_taken = is_closing || !is_attack && self.can_be_rough(cost, rerouter.known_error());
        context.record(Device::Rerouting, is_taken, since);
        rerouter.rationing.observe(f64::from(u8::from(is_taken)));
        if !is_taken {
            let optimal = self.optimal_plan(exposure, levels, is_attack)?;
            rerouter.check(cost.min(exposure.ceiling) - optimal.cost);
            return Ok(optimal);
        }
        rerouter.unchecked += 1;
        let rerouting = &rerouter.rerouting;
        let gain = |it: &Exposed| {
            it.dual_bound.min(exposure.ceiling)
                * if rerouting.is_bottleneck(it.column) { 1.0 } else { OFF_BOTTLENECK_BLAME }
        };
        let plan = self.cache.study(exposure, levels, (cost, rerouting.plan()), gain);
        context.add_work(exposure.pricing_work());
        self.cache.add(None, plan.clone(), context.work() - since);
        Ok(plan)
    }

    /// While the bounds are far apart, many rough plans bring them together sooner than a few exact ones. But a node
    /// that is split for a plan's error stays split, so nearer the end a plan must at least let its node wait.
    fn can_be_rough(&self, cost: f64, error: f64) -> bool {
        let threshold = self.threshold();
        let gap = self.open.peek().map_or(0.0, |first| first.bound - threshold);
        let lets_wait = cost - threshold < ATTACK_DIVE_DEPTH * gap;
        self.is_counterpart_vain()
            && error < MOST_REROUTING_ERROR * threshold
            && GAP_PER_REROUTING_ERROR[usize::from(lets_wait)] * error < gap
    }
}
