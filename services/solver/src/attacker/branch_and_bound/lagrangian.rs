//! The Lagrangian relaxation of the attack budget, which bounds all the attacks of a node with one solve.
//!
//! Say a unit of a capacity is worth at most M. A plan that overruns it by e then costs at most M e to mend. If the plan
//! keeps within left + multiplier * cost / M for every hit, no hit does more harm than multiplier times its cost, so no attack does
//! more than multiplier times the budget. Any multiplier gives a true bound.
//!
//! Makers that can stand in for each other have two such limits. Their pool's total is worth a shortage, while each one's
//! own capacity is worth only a detour. The two kinds of harm differ so much in size that each has its own multiplier.

use crate::attacker::dominance::useful_targets;
use crate::attacker::dual_bounds::DualBounds;
use crate::attacker::uncertainty_set::UncertaintySet;
use crate::base::devices::Device;
use crate::base::parameters::{AMPLE, MOST_LOSS_POINTS, MOST_SHARED_COLUMNS};
use crate::base::tolerances::BACKWARD_ERROR;
use crate::formulation::program::Damage;
use crate::operator::Operator;
use std::collections::BTreeMap;

pub(super) const SHORTAGE: usize = 0;
pub(super) const DETOUR: usize = 1;

/// For each target, the levels that a node allows. The lowest is paid for.
pub(super) type Levels = Vec<(u32, u32)>;

/// A target's hold on a column.
#[derive(Clone, Copy)]
struct Hold {
    /// In `Lagrangian::targets`.
    target: usize,
    place: usize,
}

struct Single {
    column: u32,
    limit: f64,
    kind: usize,
    dual_bound: f64,
    holds: Vec<Hold>,
}

/// A way to cut a pool's total, with the hit that does most of it.
#[derive(Clone, Copy)]
struct Point {
    charge: f64,
    lost: f64,
    hit: (usize, u32),
    hit_loss: f64,
}

struct Pooled {
    column: u32,
    dual_bound: f64,
    /// The singles of the members that can be hit, and the capacity of the others.
    members: Vec<usize>,
    safe: f64,
    /// The most that can be lost for each charge, when the members' targets have the levels `charted`.
    frontier: Vec<Point>,
    charted: Levels,
}

/// A column that the relaxation holds below what the node's paid hits leave.
#[derive(Clone, Copy)]
pub(super) struct TightenedBound {
    pub column: u32,
    pub kind: usize,
    pub depth: f64,
    pub dual_bound: f64,
    pub charge: f64,
    pub hit: (usize, u32),
}

pub(super) struct Lagrangian {
    /// The uncertainty set's targets that are of use against the design.
    pub targets: Vec<usize>,
    /// By target and kind, the share of its cost that each of its columns is charged.
    shares: Vec<[f64; 2]>,
    singles: Vec<Single>,
    pools: Vec<Pooled>,
    /// Of the last relaxation.
    pub damage: Damage,
    pub tightened: Vec<TightenedBound>,
    pool_bounds: Vec<f64>,
}

impl Lagrangian {
    /// For the design that the operator holds, under no attack.
    pub fn new(uncertainty: &UncertaintySet, operator: &Operator) -> Self {
        let program = operator.program.clone();
        let bounds = DualBounds::new(operator);
        let is_live = |column: usize| operator.simplex().upper[column] > 0.0;
        let (targets, mut holds) = (useful_targets(uncertainty, operator), BTreeMap::<u32, Vec<Hold>>::new());
        for (target, &index) in targets.iter().enumerate() {
            for (place, &column) in uncertainty.targets[index].columns.iter().enumerate() {
                if operator.is_exposed(column as usize) {
                    holds.entry(column).or_default().push(Hold { target, place });
                }
            }
        }
        let single = |(column, holds): (u32, Vec<Hold>)| {
            let (limit, dual_bound) = (program.limits[column as usize], bounds.dual_bound(column as usize));
            Single { column, limit, kind: SHORTAGE, dual_bound, holds }
        };
        let mut singles: Vec<Single> = holds.into_iter().map(single).collect();
        let mut pools = Vec::new();
        let context = &operator.context;
        let totals = program.pools.iter().filter_map(|pool| Some((pool, pool.total?)));
        for (pool, total) in totals.filter(|_| context.is_on(Device::Detours)) {
            let live: Vec<usize> = pool.members.iter().copied().filter(|&member| is_live(member)).collect();
            let find = |member: usize| singles.binary_search_by_key(&(member as u32), |single| single.column).ok();
            let members: Vec<usize> = live.iter().filter_map(|&member| find(member)).collect();
            let safe =
                live.iter().filter(|&&member| find(member).is_none()).map(|&member| program.limits[member]).sum();
            if members.is_empty() || live.len() < 2 || live.iter().any(|&member| program.limits[member] > AMPLE) {
                continue;
            }
            let dearest = |&single: &usize| {
                let from = singles[single].column as usize;
                live.iter().filter(|&&to| to != from).map(|&to| bounds.detour(from, to)).fold(0.0, f64::max)
            };
            let detours: Vec<f64> = members.iter().map(dearest).collect();
            let can_stand_in = detours.iter().all(|detour| detour.is_finite());
            context.count(Device::Detours, can_stand_in);
            if can_stand_in {
                for (&member, detour) in members.iter().zip(detours) {
                    singles[member].kind = DETOUR;
                    singles[member].dual_bound = singles[member].dual_bound.min(detour);
                }
                let (column, dual_bound) = (total as u32, bounds.dual_bound(total));
                pools.push(Pooled { column, dual_bound, members, safe, frontier: Vec::new(), charted: Vec::new() });
            }
        }
        context.add_work(bounds.work);
        // A pool's member is charged for both kinds of harm.
        let mut counts = vec![[0.0f64; 2]; targets.len()];
        for single in &singles {
            single
                .holds
                .iter()
                .for_each(|hold| counts[hold.target][..=single.kind].iter_mut().for_each(|it| *it += 1.0));
        }
        let shares = counts.into_iter().map(|counts| counts.map(|count| 1.0 / count.max(1.0))).collect();
        Self { targets, shares, singles, pools, damage: Vec::new(), tightened: Vec::new(), pool_bounds: Vec::new() }
    }

    /// Whether it knows of makers that stand in for each other, and loses little by sharing out the targets' costs.
    pub fn has_detours(&self) -> bool {
        let holds: usize = self.singles.iter().map(|single| single.holds.len()).sum();
        !self.pools.is_empty() && holds <= MOST_SHARED_COLUMNS * self.targets.len()
    }

    pub fn size(&self) -> usize {
        self.singles.len() + 4 * self.pools.len()
    }

    fn lefts<'a>(&self, uncertainty: &'a UncertaintySet, hold: Hold) -> &'a [f64] {
        uncertainty.targets[self.targets[hold.target]].lefts(hold.place)
    }

    /// What the paid hits leave of a column.
    fn left(&self, uncertainty: &UncertaintySet, single: &Single, levels: &Levels) -> f64 {
        let left = |&hold: &Hold| self.lefts(uncertainty, hold)[levels[hold.target].0 as usize];
        single.holds.iter().map(left).fold(single.limit, f64::min)
    }

    /// The unpaid levels of a hold, as (level, bound left, extra cost).
    fn options<'a>(
        &self,
        uncertainty: &'a UncertaintySet,
        hold: Hold,
        levels: &Levels,
    ) -> impl Iterator<Item = (u32, f64, f64)> + use<'a> {
        let (target, (low, high)) = (&uncertainty.targets[self.targets[hold.target]], levels[hold.target]);
        let (lefts, paid) = (target.lefts(hold.place), target.costs[low as usize]);
        (low + 1..=high).map(move |level| (level, lefts[level as usize], target.costs[level as usize] - paid))
    }

    /// Sets `damage` and `tightened` for a node that has `money` left.
    pub fn relax(&mut self, uncertainty: &UncertaintySet, levels: &Levels, money: f64, multipliers: [f64; 2]) {
        (0..self.pools.len()).for_each(|pool| self.chart(uncertainty, pool, levels));
        let (mut damage, mut tightened) = (std::mem::take(&mut self.damage), std::mem::take(&mut self.tightened));
        damage.clear();
        tightened.clear();
        for single in &self.singles {
            let Single { column, kind, dual_bound, .. } = *single;
            let left = self.left(uncertainty, single, levels);
            let (mut bound, mut tightening) = (left, None);
            for &hold in single.holds.iter().filter(|_| dual_bound > 0.0) {
                for (level, after, cost) in
                    self.options(uncertainty, hold, levels).take_while(|&(.., cost)| cost <= money)
                {
                    let charge = cost * self.shares[hold.target][kind];
                    let allowed = after + multipliers[kind] * charge / dual_bound;
                    if allowed < bound {
                        let (depth, hit) = (left.min(AMPLE) - allowed, (hold.target, level));
                        (bound, tightening) =
                            (allowed, Some(TightenedBound { column, kind, depth, dual_bound, charge, hit }));
                    }
                }
            }
            damage.push((column, bound));
            tightened.extend(tightening);
        }
        self.pool_bounds.clear();
        for pool in &self.pools {
            let Pooled { column, dual_bound, .. } = *pool;
            let left = pool.safe
                + pool.members.iter().map(|&it| self.left(uncertainty, &self.singles[it], levels)).sum::<f64>();
            let affordable = pool.frontier.iter().take_while(|point| point.charge <= money && dual_bound > 0.0);
            let depths = affordable
                .map(|point| (point.lost.min(left) - multipliers[SHORTAGE] * point.charge / dual_bound, point));
            let deepest = depths.filter(|(depth, _)| *depth > 0.0).max_by(|a, b| a.0.total_cmp(&b.0));
            // What is left may be small beside the rounding of the sums.
            let bound = deepest.map_or(left, |(depth, _)| (left * (1.0 - BACKWARD_ERROR) - depth).max(0.0));
            if let Some((depth, &Point { charge, hit, .. })) = deepest {
                damage.push((column, bound));
                tightened.push(TightenedBound { column, kind: SHORTAGE, depth, dual_bound, charge, hit });
            }
            self.pool_bounds.push(bound);
        }
        (self.damage, self.tightened) = (damage, tightened);
    }

    fn chart(&mut self, uncertainty: &UncertaintySet, index: usize, levels: &Levels) {
        let pool = &self.pools[index];
        let holds = pool.members.iter().flat_map(|&member| &self.singles[member].holds);
        let charted = holds.map(|hold| levels[hold.target]);
        if charted.clone().eq(pool.charted.iter().copied()) {
            return;
        }
        let charted = charted.collect();
        let mut frontier = vec![Point { charge: 0.0, lost: 0.0, hit: (0, 0), hit_loss: 0.0 }];
        for single in pool.members.iter().map(|&member| &self.singles[member]) {
            let left = self.left(uncertainty, single, levels);
            for &hold in &single.holds {
                let before = frontier.len();
                for (level, after, cost) in
                    self.options(uncertainty, hold, levels).filter(|&(_, after, _)| after < left)
                {
                    let (charge, lost) = (cost * self.shares[hold.target][SHORTAGE], left - after);
                    for place in 0..before {
                        let old = frontier[place];
                        let (hit, hit_loss) =
                            if lost > old.hit_loss { ((hold.target, level), lost) } else { (old.hit, old.hit_loss) };
                        if old.charge + charge <= uncertainty.budget {
                            frontier.push(Point { charge: old.charge + charge, lost: old.lost + lost, hit, hit_loss });
                        }
                    }
                }
                frontier.sort_by(|a, b| a.charge.total_cmp(&b.charge).then(b.lost.total_cmp(&a.lost)));
                frontier.dedup_by(|later, earlier| later.lost <= earlier.lost);
                if frontier.len() > MOST_LOSS_POINTS {
                    // Neighbours merge into the lower charge and the greater loss, which errs towards the attacker.
                    let merged =
                        frontier[1..].chunks(4).map(|run| Point { charge: run[0].charge, ..run[run.len() - 1] });
                    frontier = frontier[..1].iter().copied().chain(merged).collect();
                }
            }
        }
        (self.pools[index].frontier, self.pools[index].charted) = (frontier, charted);
    }

    /// For each target, the most that it can cost to mend the plan after the worst hit that `money` buys.
    pub fn harms(&self, uncertainty: &UncertaintySet, money: f64, plan: &[f64]) -> Vec<f64> {
        let mut harms = vec![0.0; self.targets.len()];
        for single in self.singles.iter().filter(|single| plan[single.column as usize] > 0.0) {
            for &hold in &single.holds {
                let level = uncertainty.targets[self.targets[hold.target]].level_for(money);
                let overrun = plan[single.column as usize] - self.lefts(uncertainty, hold)[level];
                harms[hold.target] += if level > 0 && overrun > 0.0 { single.dual_bound * overrun } else { 0.0 };
            }
        }
        harms
    }

    /// For each target, how far the last bound falls for the attacks that hit it at its highest allowed level.
    pub fn discounts(
        &self,
        uncertainty: &UncertaintySet,
        levels: &Levels,
        multipliers: [f64; 2],
        plan: &[f64],
    ) -> Vec<f64> {
        let top = |hold: Hold| self.options(uncertainty, hold, levels).last();
        let mut discounts = vec![0.0; self.targets.len()];
        for (discount, (&target, &(low, high))) in discounts.iter_mut().zip(self.targets.iter().zip(levels)) {
            let costs = &uncertainty.targets[target].costs;
            *discount = (multipliers[SHORTAGE] + multipliers[DETOUR]) * (costs[high as usize] - costs[low as usize]);
        }
        for single in &self.singles {
            for (hold, (_, after, _)) in single.holds.iter().filter_map(|&hold| Some((hold, top(hold)?))) {
                let overrun = plan[single.column as usize] - after;
                discounts[hold.target] -= if overrun > 0.0 { single.dual_bound * overrun } else { 0.0 };
            }
        }
        for (pool, bound) in self.pools.iter().zip(&self.pool_bounds) {
            let slack = bound - plan[pool.column as usize];
            let spare = if slack > 0.0 { pool.dual_bound * slack } else { 0.0 };
            let mut charges: BTreeMap<usize, f64> = BTreeMap::new();
            for &hold in pool.members.iter().flat_map(|&member| &self.singles[member].holds) {
                let charge = top(hold).map_or(0.0, |(.., cost)| cost * self.shares[hold.target][SHORTAGE]);
                *charges.entry(hold.target).or_default() += charge;
            }
            charges
                .into_iter()
                .for_each(|(target, charge)| discounts[target] -= (multipliers[SHORTAGE] * charge - spare).max(0.0));
        }
        discounts
    }
}
