//! The exact attacker: branch and bound over the targets' levels, for one design.

use super::arsenal::{Arsenal, Hits};
use super::exposure::{DETOUR, Exposures, Levels, SHORTAGE, Squeeze};
use crate::halt::{Halt, Watch};
use crate::operator::Operator;
use crate::queue::{Queue, Ranked};
use serde::{Deserialize, Serialize};

const MOST_RATE_STEPS: usize = 4;

/// A set of attacks, none of which makes the operator's cost exceed `bound`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Branch {
    pub bound: f64,
    /// (target, lowest level, highest level), with later entries overriding earlier ones.
    limits: Vec<(u32, u32, u32)>,
    rates: [f64; 2],
}

impl Branch {
    pub fn all() -> Self {
        Self { bound: f64::INFINITY, limits: Vec::new(), rates: [0.0; 2] }
    }

    pub fn at_most(&self, bound: f64) -> Self {
        Self { bound: self.bound.min(bound), ..self.clone() }
    }
}

impl Ranked for Branch {
    fn rank(&self) -> f64 {
        -self.bound
    }
}

/// The bound at one rate, and its slope.
#[derive(Clone, Copy)]
struct Tangent {
    rate: f64,
    bound: f64,
    slope: f64,
}

/// All values are the operator's cost, scaled and without fixed costs.
pub(crate) struct Siege<'a> {
    arsenal: &'a Arsenal,
    operator: &'a mut Operator,
    watch: &'a Watch,
    exposures: Exposures,
    /// The relative distance from the worst attack found at which a branch is closed.
    tolerance: f64,
    pub worst: (f64, Hits),
    /// The greatest bound of a closed branch.
    pub closed: f64,
    pub open: Queue<Branch>,
    pub nodes: u64,
}

impl<'a> Siege<'a> {
    /// Lays siege to the design that the operator holds, starting from a known attack and its value.
    pub fn new(
        arsenal: &'a Arsenal,
        operator: &'a mut Operator,
        watch: &'a Watch,
        tolerance: f64,
        worst: (f64, Hits),
    ) -> Self {
        operator.set_damage(&[]);
        let exposures = Exposures::new(arsenal, operator);
        Self { arsenal, operator, watch, exposures, tolerance, worst, closed: 0.0, open: Queue::default(), nodes: 0 }
    }

    /// Works until every branch is closed, the work is spent, or an attack reaches `enough`.
    pub fn run(&mut self, work: u64, enough: f64) -> Result<(), Halt> {
        let end = self.operator.work().saturating_add(work);
        let mut next = None;
        while let Some(mut branch) = next.take().or_else(|| self.open.pop()) {
            match self.split(&mut branch) {
                Ok(child) => next = child,
                Err(halt) => {
                    self.open.push(branch);
                    return Err(halt);
                }
            }
            if self.operator.work() >= end || self.worst.0 >= enough {
                break;
            }
        }
        self.open.extend(next);
        Ok(())
    }

    fn threshold(&self) -> f64 {
        self.worst.0 * (1.0 + self.tolerance) + (1e-13 * self.operator.program.ruin).min(1e-10)
    }

    fn close_if_harmless(&mut self, bound: f64) -> bool {
        let is_harmless = bound <= self.threshold();
        if is_harmless {
            self.closed = self.closed.max(bound);
        }
        is_harmless
    }

    /// Closes the branch, or queues the half that spares a target and returns the half that hits it.
    fn split(&mut self, branch: &mut Branch) -> Result<Option<Branch>, Halt> {
        if self.close_if_harmless(branch.bound) {
            return Ok(None);
        }
        self.nodes += 1;
        let costs = |target: usize| &self.arsenal.targets[self.exposures.targets[target]].costs;
        let mut levels: Levels = (0..self.exposures.targets.len()).map(|it| (0, costs(it).len() as u32 - 1)).collect();
        branch.limits.iter().for_each(|&(target, low, high)| levels[target as usize] = (low, high));
        let spent: f64 = levels.iter().enumerate().map(|(target, &(low, _))| costs(target)[low as usize]).sum();
        let spendable: f64 = levels.iter().enumerate().map(|(target, &(_, high))| costs(target)[high as usize]).sum();
        if spent > self.arsenal.budget {
            return Ok(None);
        }
        if spendable <= self.arsenal.budget {
            // No hit ever helps the operator, so the attacker takes them all.
            levels.iter_mut().for_each(|(low, high)| *low = *high);
        }
        let money = self.arsenal.budget.min(spendable) - spent;
        let Some((target, level)) = self.bound(branch, &mut levels, money)? else { return Ok(None) };
        let (low, high) = levels[target];
        if level > high {
            return Ok(Some(branch.clone()));
        }
        let child = |low: u32, high: u32| {
            let limits = branch.limits.iter().copied().filter(|&(other, ..)| other as usize != target);
            Branch { limits: limits.chain([(target as u32, low, high)]).collect(), ..*branch }
        };
        self.open.push(child(low, level - 1));
        Ok(Some(child(level, high)))
    }

    /// Looks for rates that close the branch. Failing that, returns the hit to split on.
    fn bound(&mut self, branch: &mut Branch, levels: &mut Levels, money: f64) -> Result<Option<(usize, u32)>, Halt> {
        let mut rates = branch.rates;
        let (mut falling, mut rising): (Option<Tangent>, Option<Tangent>) = (None, None);
        let (mut tuned, mut least, mut split, mut steps) = (None, f64::INFINITY, None, 0);
        loop {
            self.exposures.relax(self.arsenal, levels, money, rates);
            self.operator.set_damage(&self.exposures.damage);
            self.operator.add_work(100 * self.exposures.size());
            let cost = self.operator.solve(self.watch)?;
            let bound = cost + (rates[SHORTAGE] + rates[DETOUR]) * money;
            branch.bound = branch.bound.min(bound);
            if self.close_if_harmless(branch.bound) {
                return Ok(None);
            }
            let (spent, sharpest) = self.read_prices(cost);
            if sharpest.is_none() && rates == [0.0; 2] {
                return self.settle(branch, levels, cost);
            }
            if let Some(squeeze) = sharpest.filter(|_| bound < least) {
                (least, split, branch.rates) = (bound, Some(squeeze.hit), rates);
                self.rule_out(branch, levels, rates, bound);
            }
            let kind = if rates[SHORTAGE] > 0.0 || spent[SHORTAGE] > money { SHORTAGE } else { DETOUR };
            if tuned.replace(kind) != Some(kind) {
                (falling, rising) = (None, None);
            }
            let tangent = Tangent { rate: rates[kind], bound, slope: money - spent[kind] };
            *(if tangent.slope < 0.0 { &mut falling } else { &mut rising }) = Some(tangent);
            steps += 1;
            match next_rate(falling, rising, self.threshold()).filter(|_| steps < MOST_RATE_STEPS) {
                Some(rate) => rates[kind] = rate,
                None if split.is_some() => return Ok(split),
                None => rates = [0.0; 2],
            }
        }
    }

    /// What the relaxed attack spends on each kind of harm, and the squeeze that costs the operator most.
    fn read_prices(&self, cost: f64) -> ([f64; 2], Option<Squeeze>) {
        let (mut spent, mut sharpest, mut most) = ([0.0; 2], None, 1e-9 * cost);
        let simplex = self.operator.simplex();
        for squeeze in &self.exposures.squeezes {
            let price = self.operator.program.gain(squeeze.column as usize, simplex.duals());
            if price > 1e-9 {
                spent[squeeze.kind] += squeeze.charge * (price / squeeze.price_limit).min(1.0);
                if price * squeeze.depth > most {
                    (sharpest, most) = (Some(*squeeze), price * squeeze.depth);
                }
            }
        }
        (spent, sharpest)
    }

    /// With every hit still to come applied and none of them felt, the paid hits alone should cost as much.
    fn settle(&mut self, branch: &Branch, levels: &Levels, cost: f64) -> Result<Option<(usize, u32)>, Halt> {
        let paid = self.exposures.targets.iter().zip(levels).filter(|(_, (low, _))| *low > 0);
        let hits: Hits = paid.map(|(&target, &(low, _))| (target, low as usize)).collect();
        let unfelt = self.exposures.squeezes.first().map(|squeeze| squeeze.hit);
        self.operator.set_damage(&self.arsenal.damage(&self.operator.program, &hits));
        let value = self.operator.solve(self.watch)?;
        if value > self.worst.0 {
            self.worst = (value, hits);
        }
        if self.close_if_harmless(branch.bound) || unfelt.is_none() {
            self.closed = self.closed.max(branch.bound.min(cost));
            return Ok(None);
        }
        Ok(unfelt)
    }

    /// Drops each top level that would use up more of the bound than the branch has to spare.
    fn rule_out(&mut self, branch: &mut Branch, levels: &mut Levels, rates: [f64; 2], bound: f64) {
        if rates == [0.0; 2] {
            return;
        }
        let discounts = self.exposures.discounts(self.arsenal, levels, rates, self.operator.simplex().solution());
        for (target, discount) in discounts.into_iter().enumerate() {
            if discount > 0.0 && self.close_if_harmless(bound - discount) {
                levels[target].1 -= 1;
                branch.limits.retain(|&(other, ..)| other as usize != target);
                branch.limits.push((target as u32, levels[target].0, levels[target].1));
            }
        }
    }
}

/// The bound is convex in the rate. `None` where its tangents show that no rate brings it down to `goal`.
fn next_rate(falling: Option<Tangent>, rising: Option<Tangent>, goal: f64) -> Option<f64> {
    match (falling, rising) {
        (Some(left), Some(right)) => {
            let rise = right.bound - left.bound + left.slope * left.rate - right.slope * right.rate;
            let rate = rise / (left.slope - right.slope);
            let lowest = left.bound + left.slope * (rate - left.rate);
            // Worth a look if it may close the branch, or halve its distance from the goal.
            let is_promising = lowest - goal < 0.5 * (left.bound.min(right.bound) - goal);
            (is_promising && rate > left.rate && rate < right.rate).then_some(rate)
        }
        (Some(only), None) | (None, Some(only)) => {
            let rate = (only.rate - 1.5 * (only.bound - goal) / only.slope).max(0.0);
            (rate.is_finite() && rate != only.rate).then_some(rate)
        }
        (None, None) => None,
    }
}
