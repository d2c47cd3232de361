//! Decides when a rough plan will do for a node in place of the operator's, and measures how much dearer they are.

use super::BranchAndBound;
use super::harms::{Exposed, Exposure, PricedPlan};
use super::lagrangian::Levels;
use crate::base::devices::Device;
use crate::base::error::Halt;
use crate::base::parameters::{
    ATTACK_DIVE_DEPTH, ERRORS_FROM_THRESHOLD, FIRST_ROUGH_PLAN_CHECKS, GAP_PER_ROUGH_PLAN_ERROR, MOST_ROUGH_PLAN_ERROR,
    OFF_BOTTLENECK_BLAME, PLANS_BEFORE_AGGREGATING, ROUGH_PLAN_ERROR_MEMORY, ROUGH_PLANS_PER_CHECK,
};
use crate::base::rationing::Rationing;
use crate::operator::rerouting::Rerouting;
use std::rc::Rc;

/// Where rough plans come from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Source {
    Rerouting,
    Aggregation,
}

/// The quickest first.
const SOURCES: [Source; 2] = [Source::Rerouting, Source::Aggregation];

/// How the plans of one source have done for one design.
pub(super) struct TrackRecord {
    rationing: Rationing,
    /// By how much they have lately cost more than the operator's.
    error: f64,
    /// How often that has been measured, and how many plans have been taken since.
    checks: usize,
    unchecked: usize,
}

impl Default for TrackRecord {
    fn default() -> Self {
        Self { rationing: Rationing::expecting(1.0), error: 0.0, checks: 0, unchecked: 0 }
    }
}

impl TrackRecord {
    fn check(&mut self, error: f64) {
        self.checks += 1;
        self.error += ROUGH_PLAN_ERROR_MEMORY.max(1.0 / self.checks as f64) * (error.max(0.0) - self.error);
        self.unchecked = 0;
    }

    fn known_error(&self) -> f64 {
        let is_known = self.checks >= FIRST_ROUGH_PLAN_CHECKS && self.unchecked < ROUGH_PLANS_PER_CHECK;
        if is_known { self.error } else { f64::INFINITY }
    }
}

/// The node that needs a plan. Unless `is_attack`, its paid hits are a relaxation's, and the money need not buy them.
#[derive(Clone, Copy)]
struct Need<'a> {
    exposure: &'a Exposure,
    levels: &'a Levels,
    is_attack: bool,
}

enum Verdict {
    Taken(Rc<PricedPlan>),
    /// At this cost.
    Refused(f64),
}

impl BranchAndBound<'_> {
    /// To be put back in the cache.
    pub(super) fn take_rerouting(&mut self) -> Result<Rerouting, Halt> {
        if let Some(rerouting) = self.cache.rerouting.take() {
            return Ok(rerouting);
        }
        self.operator.set_damage(&[]);
        self.operator.solve()?;
        Ok(Rerouting::new(self.operator))
    }

    /// A plan that bears the paid hits.
    pub(super) fn paid_plan(
        &mut self,
        exposure: &Exposure,
        levels: &Levels,
        is_attack: bool,
    ) -> Result<Rc<PricedPlan>, Halt> {
        let (hits, need) = (self.paid_hits(levels), Need { exposure, levels, is_attack });
        if hits.is_empty() || self.cache.plans.made_for(&hits, None).is_some() {
            return self.optimal_plan(exposure, levels, is_attack);
        }
        // A node that spares a group has the same paid hits as its parent.
        let earlier =
            |source| self.cache.plans.made_for(&hits, Some(source)).filter(|it| self.will_do(source, need, it.cost));
        if let Some(plan) = SOURCES.into_iter().find_map(earlier) {
            return Ok(plan.clone());
        }
        let (mut refused, mut taken) = (Vec::new(), None);
        for source in SOURCES {
            match self.try_source(source, need)? {
                Some(Verdict::Taken(plan)) => {
                    taken = Some((plan, self.cache.track_records[source as usize].error));
                    break;
                }
                Some(Verdict::Refused(cost)) => refused.push((source, cost.min(exposure.ceiling))),
                None => {}
            }
        }
        let (plan, error) = match taken {
            Some(taken) => taken,
            None => (self.optimal_plan(exposure, levels, is_attack)?, 0.0),
        };
        for (source, cost) in refused {
            self.cache.track_records[source as usize].check(cost - plan.cost + error);
        }
        Ok(plan)
    }

    /// `None` if it was not asked, or has no plan.
    fn try_source(&mut self, source: Source, need: Need) -> Result<Option<Verdict>, Halt> {
        let (context, exposure) = (self.operator.context.clone(), need.exposure);
        let (device, is_ready) = match source {
            Source::Rerouting => (Device::Rerouting, true),
            // Its LP takes a while to set up.
            Source::Aggregation => (Device::AggregatedPlans, self.cache.plans.len() >= PLANS_BEFORE_AGGREGATING),
        };
        if !is_ready || !context.is_on(device) || !self.cache.track_records[source as usize].rationing.grant() {
            return Ok(None);
        }
        context.check()?;
        let (damage, since) = (exposure.damage(need.levels), context.work());
        let verdict = match source {
            Source::Rerouting => {
                let mut rerouting = self.take_rerouting()?;
                let since = context.work();
                context.add_work(rerouting.reroute(&damage));
                let blame = |column| if rerouting.is_bottleneck(column) { 1.0 } else { OFF_BOTTLENECK_BLAME };
                let gain = |it: &Exposed| it.dual_bound.min(exposure.ceiling) * blame(it.column);
                let verdict = self.judge(source, need, rerouting.plan(), gain, since);
                self.cache.rerouting = Some(rerouting);
                verdict
            }
            Source::Aggregation => {
                let Some((plan, duals)) = self.operator.aggregated_plan(&damage)? else { return Ok(None) };
                let program = self.operator.program.clone();
                self.judge(source, need, &plan, |it| program.gain(it.column, &duals), since)
            }
        };
        context.record(device, matches!(verdict, Verdict::Taken(_)), since);
        Ok(Some(verdict))
    }

    /// `gain` is what more of a column looks to be worth, and `since` the count of work when the plan was begun.
    fn judge(
        &mut self,
        source: Source,
        need: Need,
        values: &[f64],
        gain: impl Fn(&Exposed) -> f64,
        since: u64,
    ) -> Verdict {
        let cost = self.operator.cost_of(values);
        let is_taken = self.will_do(source, need, cost);
        let record = &mut self.cache.track_records[source as usize];
        record.rationing.observe(f64::from(u8::from(is_taken)));
        if !is_taken {
            return Verdict::Refused(cost);
        }
        record.unchecked += 1;
        let plan = self.cache.study(need.exposure, need.levels, (cost, values), gain);
        self.operator.context.add_work(need.exposure.pricing_work());
        self.cache.add(self.paid_hits(need.levels), Some(source), plan.clone(), self.operator.context.work() - since);
        Verdict::Taken(plan)
    }

    fn will_do(&self, source: Source, Need { exposure, levels, is_attack }: Need, cost: f64) -> bool {
        let (threshold, error) = (self.threshold(), self.cache.track_records[source as usize].known_error());
        // With hits still to come, a dear plan would leave less room for their group.
        let is_closing = cost <= threshold && exposure.allowed(levels).all(|hits| hits.len() == 1);
        let is_clear = (cost - threshold).abs() > ERRORS_FROM_THRESHOLD * error;
        // An attack that may be the worst needs its true cost.
        let may_overstate = !is_attack && error < MOST_ROUGH_PLAN_ERROR * threshold;
        is_closing || is_clear && cost < threshold || may_overstate && (is_clear || self.can_be_rough(cost, error))
    }

    /// While the bounds are far apart, many rough plans bring them together sooner than a few exact ones. But a node
    /// that is split for a plan's error stays split, so nearer the end a plan must at least let its node wait.
    fn can_be_rough(&self, cost: f64, error: f64) -> bool {
        let threshold = self.threshold();
        let gap = self.open.peek().map_or(0.0, |first| first.bound - threshold);
        let lets_wait = cost - threshold < ATTACK_DIVE_DEPTH * gap;
        self.is_counterpart_vain() && GAP_PER_ROUGH_PLAN_ERROR[usize::from(lets_wait)] * error < gap
    }
}
