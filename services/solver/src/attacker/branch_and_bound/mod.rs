//! The exact attacker: branch and bound over the targets' levels, for one design.

mod backups;
mod counterpart;
mod greedy;
mod groups;
mod harms;
mod lagrangian;
mod node_bases;
mod plan_cache;
mod plan_pool;
mod plans;
mod robust_plans;
mod rough_plans;
#[cfg(test)]
mod tests;

pub(crate) use plan_cache::PlanCache;

use super::uncertainty_set::{Hits, UncertaintySet};
use crate::base::devices::Device;
use crate::base::error::Halt;
use crate::base::parameters::{ATTACK_DIVE_DEPTH, DIVES_PER_FULL_DIVE, MOST_MULTIPLIER_STEPS};
use crate::base::queue::Queue;
use crate::base::tolerances::{FELT, SUM_ROUNDING};
use crate::messages::node::{AttackNode, Group};
use crate::operator::Operator;
use crate::problem::outcome::Cost;
use crate::problem::plan::Plan;
use lagrangian::{DETOUR, Lagrangian, Levels, SHORTAGE, TightenedBound};

/// The bound at one multiplier, and its slope.
#[derive(Clone, Copy)]
struct Tangent {
    multiplier: f64,
    bound: f64,
    slope: f64,
}

/// One child makes some of these hits, and the other none.
struct Split {
    hits: Group,
    /// The node's group that they are half of. The first child is free of the other half, and the second is left with it.
    half_of: Option<usize>,
    /// The subtree is small, and is best finished depth first, while the operator's basis is near.
    is_local: bool,
}

/// A node is closed once its bound is within a share and an amount of the worst attack found.
#[derive(Clone, Copy)]
pub(crate) struct Threshold {
    pub relative: f64,
    pub absolute: f64,
    /// Whatever those say, it is closed at this bound, and open above that one.
    pub least: f64,
    pub most: f64,
}

impl Threshold {
    pub fn relative(relative: f64) -> Self {
        Self { relative, absolute: 0.0, least: 0.0, most: f64::INFINITY }
    }

    /// For when it matters only whether any attack passes the limit, if that is finite.
    pub fn or_limit(self, limit: f64) -> Self {
        if limit.is_finite() { Self { least: limit, most: limit, ..self } } else { self }
    }
}

/// All values are the operator's cost, scaled and without fixed costs.
pub(crate) struct BranchAndBound<'a> {
    uncertainty: &'a UncertaintySet,
    operator: &'a mut Operator,
    lagrangian: Lagrangian,
    threshold: Threshold,
    /// The worst attack known, and a lower bound on its cost.
    pub worst: (f64, Hits),
    pub keeps_plans: bool,
    /// If it does, that of the worst attack, unless that is the one it started from.
    pub plan: Option<(Cost, Plan)>,
    /// The greatest bound of a closed node.
    pub closed: f64,
    pub open: Queue<AttackNode>,
    /// Open too, and to be taken first.
    local: Vec<AttackNode>,
    cache: PlanCache,
}

impl<'a> BranchAndBound<'a> {
    /// For the design that the operator holds, starting from a known attack and its value.
    pub fn new(
        uncertainty: &'a UncertaintySet,
        operator: &'a mut Operator,
        threshold: Threshold,
        worst: (f64, Hits),
        mut cache: PlanCache,
    ) -> Self {
        operator.set_damage(&[]);
        let lagrangian = cache.lagrangian.take().unwrap_or_else(|| Lagrangian::new(uncertainty, operator));
        Self {
            uncertainty,
            operator,
            lagrangian,
            threshold,
            worst,
            keeps_plans: false,
            plan: None,
            closed: 0.0,
            open: Queue::default(),
            local: Vec::new(),
            cache,
        }
    }

    pub fn into_cache(mut self) -> PlanCache {
        self.cache.lagrangian = Some(self.lagrangian);
        self.cache
    }

    /// Works until every node is closed, the work is spent, or an attack reaches `enough`.
    pub fn run(&mut self, work: u64, enough: f64) -> Result<(), Halt> {
        let end = self.operator.context.work().saturating_add(work);
        let (mut next, mut dives) = (None, 0);
        while let Some(mut node) = next.take().or_else(|| self.local.pop()).or_else(|| self.open.pop()) {
            match self.split(&mut node) {
                Ok(Some(child)) if dives % DIVES_PER_FULL_DIVE > 0 && self.can_wait(&child) => self.open.push(child),
                Ok(child) => next = child,
                Err(halt) => {
                    self.open.extend(self.local.drain(..).chain([node]));
                    return Err(halt);
                }
            }
            dives += usize::from(next.is_none());
            if self.operator.context.work() >= end || self.worst.0 >= enough {
                break;
            }
        }
        self.open.extend(self.local.drain(..).chain(next));
        Ok(())
    }

    /// Whether the node's bound is so far below the greatest that work on it would not lower that for a long while.
    fn can_wait(&self, node: &AttackNode) -> bool {
        let least = self.threshold();
        self.is_long_enumeration()
            && self.open.peek().is_some_and(|first| node.bound - least < ATTACK_DIVE_DEPTH * (first.bound - least))
    }

    fn threshold(&self) -> f64 {
        let Threshold { relative, absolute, least, most } = self.threshold;
        (self.worst.0 * (1.0 + relative) + absolute).max(least).min(most.max(self.worst.0))
    }

    fn close_if_harmless(&mut self, bound: f64) -> bool {
        let is_harmless = bound <= self.threshold();
        if is_harmless {
            self.closed = self.closed.max(bound);
        }
        is_harmless
    }

    /// Closes the node, or queues the child that spares a target and returns the one that hits it.
    fn split(&mut self, node: &mut AttackNode) -> Result<Option<AttackNode>, Halt> {
        if self.close_if_harmless(node.bound) {
            return Ok(None);
        }

        let costs = |target: usize| &self.uncertainty.targets[self.lagrangian.targets[target]].costs[..];
        let mut levels: Levels = (0..self.lagrangian.targets.len()).map(|it| (0, costs(it).len() as u32 - 1)).collect();
        node.limits.iter().for_each(|&(target, low, high)| levels[target as usize] = (low, high));
        let spendable: f64 = levels.iter().enumerate().map(|(target, &(_, high))| costs(target)[high as usize]).sum();
        if spendable <= self.uncertainty.budget {
            // No hit ever helps the operator, so the attacker takes them all.
            levels.iter_mut().for_each(|(low, high)| *low = *high);
            node.groups.clear();
        }
        let mut groups = node.groups.clone();
        let Some(money) = groups::settle(&mut groups, &mut levels, costs, self.uncertainty.budget) else {
            return Ok(None);
        };
        let money = if spendable <= self.uncertainty.budget { 0.0 } else { money };
        let by_plans = !self.lagrangian.has_detours()
            && [Device::PlanBounds, Device::RobustCounterpart].into_iter().any(|it| self.operator.context.is_on(it));
        let split = match by_plans {
            true => {
                let mut relaxed = groups::relax(&groups, &levels);
                let split = self.bound_by_plans(node, &groups, &mut relaxed, money)?;
                levels.iter_mut().zip(relaxed).for_each(|(own, (_, high))| own.1 = high);
                split
            }
            false => self.bound(node, &mut levels, money)?.map(|(target, level)| Split {
                hits: vec![(target as u32, level)],
                half_of: None,
                is_local: false,
            }),
        };
        let Some(Split { hits, half_of, is_local }) = split else { return Ok(None) };
        // The Lagrangian charges a hit only a share of its cost, so it may split on one that the money does not buy.
        let money = if by_plans { money } else { f64::INFINITY };
        let mut struck = self.node_with(node, &levels, groups.clone(), money);
        if hits.iter().any(|&(target, level)| level > levels[target as usize].1) {
            return Ok(Some(struck));
        }
        hits.iter().for_each(|&(target, level)| levels[target as usize].1 = level - 1);
        if let Some(place) = half_of {
            groups[place].retain(|hit| !hits.contains(hit));
            struck.groups.remove(place);
        }
        struck.groups.push(hits);
        let spared = self.node_with(node, &levels, groups, money);
        if is_local {
            self.local.push(spared)
        } else {
            self.open.push(spared)
        }
        Ok(Some(struck))
    }

    fn node_with(&self, node: &AttackNode, levels: &Levels, groups: Vec<Group>, money: f64) -> AttackNode {
        // A limit that the money sets need not be stored.
        let is_limited = |&(target, &(low, high)): &(usize, &(u32, u32))| {
            let costs = &self.uncertainty.targets[self.lagrangian.targets[target]].costs;
            low > 0
                || costs.get(high as usize + 1).is_some_and(|&cost| cost <= money)
                || !groups.is_empty() && costs.len() > 2 && costs.len() > high as usize + 1
        };
        let limits =
            levels.iter().enumerate().filter(is_limited).map(|(target, &(low, high))| (target as u32, low, high));
        AttackNode { limits: limits.collect(), groups, ..*node }
    }

    fn paid_hits(&self, levels: &Levels) -> Hits {
        let paid = self.lagrangian.targets.iter().zip(levels).filter(|(_, (low, _))| *low > 0);
        paid.map(|(&target, &(low, _))| (target, low as usize)).collect()
    }

    /// Looks for multipliers that close the node. Failing that, returns the hit to split on.
    fn bound(&mut self, node: &mut AttackNode, levels: &mut Levels, money: f64) -> Result<Option<(usize, u32)>, Halt> {
        let mut multipliers = node.multipliers;
        let (mut falling, mut rising): (Option<Tangent>, Option<Tangent>) = (None, None);
        let (mut tuned, mut least, mut split, mut steps) = (None, f64::INFINITY, None, 0);
        loop {
            let since = self.operator.context.work();
            self.lagrangian.relax(self.uncertainty, levels, money, multipliers);
            self.operator.set_damage(&self.lagrangian.damage);
            self.operator.context.add_work(100 * self.lagrangian.size());
            let cost = self.operator.upper_bound()?;
            let bound = cost + (multipliers[SHORTAGE] + multipliers[DETOUR]) * money;
            node.bound = node.bound.min(bound);
            let is_closed = self.close_if_harmless(node.bound);
            if multipliers != [0.0; 2] {
                self.operator.context.record(Device::Multipliers, is_closed, since);
            }
            if is_closed {
                return Ok(None);
            }
            let (spent, sharpest) = self.read_duals(cost);
            if sharpest.is_none() && multipliers == [0.0; 2] {
                return self.settle(node, levels);
            }
            if let Some(tightening) = sharpest.filter(|_| bound < least) {
                (least, split, node.multipliers) = (bound, Some(tightening.hit), multipliers);
                self.rule_out(levels, multipliers, bound);
            }
            let kind = if multipliers[SHORTAGE] > 0.0 || spent[SHORTAGE] > money { SHORTAGE } else { DETOUR };
            if tuned.replace(kind) != Some(kind) {
                (falling, rising) = (None, None);
            }
            let tangent = Tangent { multiplier: multipliers[kind], bound, slope: money - spent[kind] };
            *(if tangent.slope < 0.0 { &mut falling } else { &mut rising }) = Some(tangent);
            steps += 1;
            let may_step = steps < MOST_MULTIPLIER_STEPS && self.operator.context.is_on(Device::Multipliers);
            match next_multiplier(falling, rising, self.threshold()).filter(|_| may_step) {
                Some(multiplier) => multipliers[kind] = multiplier,
                None if split.is_some() => return Ok(split),
                None => multipliers = [0.0; 2],
            }
        }
    }

    /// What the relaxed attack spends on each kind of harm, and the tightened bound that costs the operator most.
    fn read_duals(&self, cost: f64) -> ([f64; 2], Option<TightenedBound>) {
        let (mut spent, mut sharpest, mut most) = ([0.0; 2], None, FELT * cost);
        for tightening in &self.lagrangian.tightened {
            let price = self.operator.program.gain(tightening.column as usize, self.operator.row_duals());
            if price > FELT {
                spent[tightening.kind] += tightening.charge * (price / tightening.dual_bound).min(1.0);
                if price * tightening.depth > most {
                    (sharpest, most) = (Some(*tightening), price * tightening.depth);
                }
            }
        }
        (spent, sharpest)
    }

    /// With every hit still to come applied and none of them felt, the paid hits alone should cost as much.
    fn settle(&mut self, node: &AttackNode, levels: &Levels) -> Result<Option<(usize, u32)>, Halt> {
        let hits = self.paid_hits(levels);
        let unfelt = self.lagrangian.tightened.first().map(|tightening| tightening.hit);
        let paid_cost = self.try_attack(hits)?;
        let bound = node.bound.min(if unfelt.is_none() { paid_cost.upper } else { f64::INFINITY });
        if self.close_if_harmless(bound) || unfelt.is_none() {
            self.closed = self.closed.max(bound);
            return Ok(None);
        }
        Ok(unfelt)
    }

    /// Solves the operator under the attack, which becomes the worst if it is.
    pub fn try_attack(&mut self, hits: Hits) -> Result<Cost, Halt> {
        debug_assert!(self.uncertainty.hits(&self.uncertainty.attack(&hits)).is_some(), "{hits:?} is not affordable");
        self.operator.set_damage(&self.uncertainty.damage(&self.operator.program, &hits));
        let cost = self.operator.certified_cost()?;
        if cost.lower > self.worst.0 {
            if self.keeps_plans {
                self.plan = Some(self.operator.certified_plan()?);
            }
            self.worst = (cost.lower, hits);
        }
        Ok(cost)
    }

    /// Drops each top level that would use up more of the bound than the node has to spare.
    fn rule_out(&mut self, levels: &mut Levels, multipliers: [f64; 2], bound: f64) {
        if multipliers == [0.0; 2] || !self.operator.context.is_on(Device::LevelFixing) {
            return;
        }
        let mut has_fixed = false;
        let discounts =
            self.lagrangian.discounts(self.uncertainty, levels, multipliers, self.operator.simplex().solution());
        for (target, discount) in discounts.into_iter().enumerate() {
            if discount > 0.0 && self.close_if_harmless(bound * (1.0 + SUM_ROUNDING) - discount) {
                has_fixed = true;
                levels[target].1 -= 1;
            }
        }
        self.operator.context.count(Device::LevelFixing, has_fixed);
    }
}

/// The bound is convex in the multiplier. `None` where its tangents show that no multiplier brings it down to `goal`.
fn next_multiplier(falling: Option<Tangent>, rising: Option<Tangent>, goal: f64) -> Option<f64> {
    match (falling, rising) {
        (Some(left), Some(right)) => {
            let rise = right.bound - left.bound + left.slope * left.multiplier - right.slope * right.multiplier;
            let multiplier = rise / (left.slope - right.slope);
            let lowest = left.bound + left.slope * (multiplier - left.multiplier);
            // Worth a look if it may close the node, or halve its distance from the goal.
            let is_promising = lowest - goal < 0.5 * (left.bound.min(right.bound) - goal);
            (is_promising && multiplier > left.multiplier && multiplier < right.multiplier).then_some(multiplier)
        }
        (Some(only), None) | (None, Some(only)) => {
            let multiplier = (only.multiplier - 1.5 * (only.bound - goal) / only.slope).max(0.0);
            (multiplier.is_finite() && multiplier != only.multiplier).then_some(multiplier)
        }
        (None, None) => None,
    }
}
