//! Bounds and splits a node by its plans: that for its paid hits, and that of the robust counterpart.
//!
//! The first is a few pivots from the last, and alone it makes the tree an implicit enumeration (Scaparra and Church,
//! 2008). The second is far stronger and far dearer, so it is sought only where the enumeration would take longer.

use super::groups;
use super::harms::{Exposed, Exposure, PricedPlan};
use super::lagrangian::Levels;
use super::{BranchAndBound, Split};
use crate::base::devices::Device;
use crate::base::error::Halt;
use crate::base::parameters::{
    GROUP_REACH, LEAST_GROUP_ROOM, LONG_GROUP_REACH, PLAN_LOOKUP_WORK, PLAN_POOL_EFFORT, PLANS_BEFORE_WAITING,
    STAND_IN_REACH,
};
use crate::messages::node::{AttackNode, Group};
use std::rc::Rc;

impl BranchAndBound<'_> {
    /// Closes the node, or narrows its levels and returns the hit to split on.
    pub(super) fn bound_by_plans(
        &mut self,
        node: &mut AttackNode,
        groups: &[Group],
        levels: &mut Levels,
        money: f64,
    ) -> Result<Option<Split>, Halt> {
        let exposure = self.exposure();
        for (hits, (_, high)) in exposure.allowed(&levels.clone()).zip(levels.iter_mut()) {
            let is_dear = |&hit: &usize| exposure.costs[hit] - exposure.costs[hits.start] > money;
            *high -= hits.clone().filter(is_dear).count() as u32;
        }
        let (since, pooled) = (self.operator.context.work(), self.pooled_plans(&exposure, levels));
        let is_closed = pooled.iter().any(|(_, plan)| self.narrow(&exposure, plan, node, levels, money));
        if !pooled.is_empty() {
            self.operator.context.record(Device::PlanPool, is_closed, since);
        }
        if is_closed {
            return Ok(None);
        }
        let since = self.operator.context.work();
        let paid = match pooled.into_iter().next().filter(|cheapest| self.can_stand_in(cheapest, levels)) {
            Some((_, plan)) => plan,
            None => self.paid_plan(&exposure, levels, groups.is_empty())?,
        };
        let is_closed = self.narrow(&exposure, &paid, node, levels, money);
        self.operator.context.record(
            if groups.is_empty() { Device::PlanBounds } else { Device::GroupTesting },
            is_closed,
            since,
        );
        if is_closed {
            return Ok(None);
        }
        let (is_small, is_vain) =
            (self.is_quick_to_enumerate(&exposure, &paid, levels, money), self.is_counterpart_vain());
        let wants_counterpart = !is_small && !is_vain && self.operator.context.is_on(Device::RobustCounterpart);
        if wants_counterpart && groups.is_empty() {
            let robust = self.narrow_by_counterpart(&exposure, node, levels, money)?;
            if self.close_if_harmless(node.bound) {
                return Ok(None);
            }
            if self.cache.realistic_cost.is_none() {
                self.cache.realistic_cost = Some(self.realistic_cost(&exposure, &paid, node.bound));
            }
            if let Some((plan, counterpart)) = robust.zip(self.cache.counterpart.as_ref()) {
                // A hit that the relaxed attack takes half of, and that both plans feel, moves both children's bounds.
                let weight = |hit: usize| {
                    let share = counterpart.share(hit).clamp(0.0, 1.0);
                    share * (1.0 - share) * (paid.harms[hit] + plan.harms[hit]).powi(2)
                };
                if let Some(hit) = exposure.heaviest(levels, |_, hit| weight(hit)) {
                    return Ok(Some(Split { hits: vec![hit], half_of: None, is_local: false }));
                }
            }
        }
        let reach = if is_vain { LONG_GROUP_REACH } else { GROUP_REACH } * (node.bound - self.threshold());
        let room = self.threshold() - paid.cost + reach;
        // The counterpart takes no groups, so those from when it looked vain are halved away. And with little room, new
        // groups would be tiny, and each of their many nodes would still have to halve the old ones.
        let must_halve = !groups.is_empty() && (wants_counterpart || room < LEAST_GROUP_ROOM * reach);
        let split = self.split_by_plan(&exposure, &paid, node, groups, levels, (money, (!must_halve).then_some(room)));
        Ok(split.map(|split| Split { is_local: is_small && !is_vain, ..split }))
    }

    /// Earlier plans that keep the paid hits within the threshold. It looks at as many as a part of one solve pays for.
    fn pooled_plans(&self, exposure: &Exposure, levels: &Levels) -> Vec<(f64, Rc<PricedPlan>)> {
        if !self.operator.context.is_on(Device::PlanPool) {
            return Vec::new();
        }
        let paid = exposure.allowed(levels).zip(levels).filter(|(_, (low, _))| *low > 0).map(|(hits, _)| hits.start);
        let affordable = (PLAN_POOL_EFFORT * self.cache.plain_work.unwrap_or(0.0)) as usize / PLAN_LOOKUP_WORK;
        self.operator.context.add_work(PLAN_LOOKUP_WORK * affordable.min(self.cache.plans.len()));
        self.cache.plans.bearing(&Vec::from_iter(paid), self.threshold(), affordable)
    }

    /// For the node's own plan, which would be cheaper and so leave room for larger groups.
    fn can_stand_in(&self, (mended, plan): &(f64, Rc<PricedPlan>), levels: &Levels) -> bool {
        let plans = &self.cache.plans;
        let normal = plans.made_for(&Vec::new(), None).map_or(0.0, |plan| plan.cost);
        *mended == plan.cost
            && plan.cost < normal + STAND_IN_REACH * (self.threshold() - normal)
            && plans.made_for(&self.paid_hits(levels), None).is_none()
    }

    /// Whether the proof rests on group testing, and has had time to find a bad attack.
    pub(super) fn is_long_enumeration(&self) -> bool {
        self.is_counterpart_vain() && self.cache.plans.len() >= PLANS_BEFORE_WAITING
    }

    /// On new hits that the plan feels, or else on half a group. Closes the node if there is neither.
    /// `room` is how far new hits may be expected to raise the cost, if a new group may be formed.
    fn split_by_plan(
        &mut self,
        exposure: &Exposure,
        paid: &PricedPlan,
        node: &AttackNode,
        groups: &[Group],
        levels: &Levels,
        (money, room): (f64, Option<f64>),
    ) -> Option<Split> {
        let has_groups = self.operator.context.is_on(Device::GroupTesting);
        let group_of = |target: usize| groups.iter().position(|group| group.iter().any(|hit| hit.0 as usize == target));
        let hits = match (self.cache.experience.as_mut().filter(|_| has_groups), room) {
            (Some(_), None) => Group::new(),
            (Some(experience), Some(room)) => {
                self.operator.context.add_work(10 * exposure.columns.len() + 60 * exposure.costs.len());
                experience.form_group(exposure, paid, levels, (money, room), |it| group_of(it).is_some())
            }
            (None, _) => {
                Group::from_iter(exposure.heaviest(levels, |paid_hit, hit| paid.harms[hit] - paid.harms[paid_hit]))
            }
        };
        let (hits, half_of) = match hits.first().map(|&(target, _)| (target, group_of(target as usize))) {
            Some((_, None)) => (hits, None),
            // A higher level can be chosen only once the target's place in its group is settled.
            Some((target, Some(place))) => {
                (groups[place].iter().copied().filter(|hit| hit.0 == target).collect(), Some(place))
            }
            None => {
                let Some((place, half)) = groups::halve(groups, &paid.blames) else {
                    // The paid hits are the worst that is left, to within rounding.
                    self.closed = self.closed.max(node.bound.min(exposure.appraise(paid, levels, money).bound));
                    return None;
                };
                (half, Some(place))
            }
        };
        Some(Split { hits, half_of, is_local: false })
    }

    pub(super) fn exposure(&mut self) -> Rc<Exposure> {
        let build = || {
            self.operator.set_damage(&[]);
            Rc::new(Exposure::new(self.uncertainty, &self.lagrangian.targets, self.operator))
        };
        self.cache.exposure.get_or_insert_with(build).clone()
    }

    /// The operator's, for the paid hits. If they are an attack, it may become the worst.
    pub(super) fn optimal_plan(
        &mut self,
        exposure: &Exposure,
        levels: &Levels,
        is_attack: bool,
    ) -> Result<Rc<PricedPlan>, Halt> {
        let hits = self.paid_hits(levels);
        // An attack that beats the worst was found in a task whose reply has not come back.
        if let Some(plan) = self
            .cache
            .plans
            .made_for(&hits, None)
            .filter(|plan| !is_attack || plan.cost <= self.threshold() || hits == self.worst.1)
        {
            return Ok(plan.clone());
        }
        let since = self.operator.context.work();
        self.operator.set_damage(&self.uncertainty.damage(&self.operator.program, &hits));
        let mut cost = self.operator.upper_bound()?;
        let work = self.operator.context.work() - since;
        if is_attack && cost > self.worst.0 {
            cost = self.try_attack(hits.clone())?.upper;
        }
        let operator = &*self.operator;
        let gain = |it: &Exposed| operator.program.gain(it.column, operator.row_duals());
        let plan = self.cache.study(exposure, levels, (cost, operator.simplex().solution()), gain);
        operator.context.add_work(exposure.pricing_work());
        self.cache.add(hits, None, plan.clone(), work);
        Ok(plan)
    }

    /// Lowers the node's bound to the plan's, and drops the top levels that it can close. True if it closes the node.
    pub(super) fn narrow(
        &mut self,
        exposure: &Exposure,
        plan: &PricedPlan,
        node: &mut AttackNode,
        levels: &mut Levels,
        money: f64,
    ) -> bool {
        self.operator.context.add_work(30 * plan.harms.len());
        let appraisal = exposure.appraise(plan, levels, money);
        node.bound = node.bound.min(appraisal.bound);
        if self.close_if_harmless(node.bound) {
            return true;
        }
        if self.operator.context.is_on(Device::LevelFixing) {
            let before = levels.clone();
            for ((low, high), start) in levels.iter_mut().zip(&exposure.starts) {
                while high > low && self.close_if_harmless(appraisal.bounds[start + *high as usize]) {
                    *high -= 1;
                }
            }
            self.operator.context.count(Device::LevelFixing, before != *levels);
            if before != *levels {
                node.bound = node.bound.min(exposure.appraise(plan, levels, money).bound);
                return self.close_if_harmless(node.bound);
            }
        }
        false
    }
}
