//! What any one plan proves about every attack.
//!
//! A hit's *harm* is the most that it can cost to mend the plan after it: each overrun of a capacity, at that capacity's
//! dual bound. No attack costs more than the plan and the harms of its hits, so a knapsack bounds a whole node.

use super::lagrangian::Levels;
use crate::attacker::dual_bounds::DualBounds;
use crate::attacker::knapsack::Knapsack;
use crate::attacker::uncertainty_set::UncertaintySet;
use crate::base::tolerances::SUM_ROUNDING;
use crate::formulation::program::Role;
use crate::operator::Operator;
use std::collections::BTreeMap;
use std::ops::Range;

/// What one hit leaves of a column.
#[derive(Clone, Copy)]
pub(super) struct Loss {
    /// Its place among all levels of all targets.
    pub hit: usize,
    pub left: f64,
    /// Not so for a total whose parts the same hit stops, as mending them mends it.
    pub is_priced: bool,
}

pub(super) struct Exposed {
    pub column: usize,
    pub dual_bound: f64,
    pub losses: Vec<Loss>,
}

/// The columns of one design that attacks can cut.
pub(super) struct Exposure {
    /// By target, the place of its level 0, and last the number of places.
    pub starts: Vec<usize>,
    /// By hit.
    pub costs: Vec<f64>,
    pub columns: Vec<Exposed>,
    /// By hit: (place among those columns, what is left of it).
    pub lefts: Vec<Vec<(usize, f64)>>,
    pub ceiling: f64,
}

pub(super) struct PricedPlan {
    /// A proven upper bound.
    pub cost: f64,
    /// By hit. They never fall with the level.
    pub harms: Vec<f64>,
    /// By target, how much its paid hit looks to add to the cost.
    pub blames: Vec<f64>,
}

/// A plan's bound on a node, by the knapsack's Lagrangian.
pub(super) struct Appraisal {
    pub bound: f64,
    /// By hit that the node allows, the bound on the attacks that have it.
    pub bounds: Vec<f64>,
}

impl Exposure {
    /// For the design that the operator holds, under no attack. `targets` are those that touch it.
    pub fn new(uncertainty: &UncertaintySet, targets: &[usize], operator: &Operator) -> Self {
        let (program, simplex, bounds) = (&*operator.program, operator.simplex(), DualBounds::new(operator));
        let (mut starts, mut costs, mut losses) = (vec![0], Vec::new(), BTreeMap::<usize, Vec<Loss>>::new());
        for target in targets.iter().map(|&target| &uncertainty.targets[target]) {
            let stops = |column: u32, level: usize| {
                let place =
                    target.columns.binary_search(&column).ok().filter(|_| !operator.is_shielded(column as usize));
                place.is_some_and(|place| target.lefts(place)[level] == 0.0)
            };
            for (place, &column) in target.columns.iter().enumerate() {
                let column = column as usize;
                let is_mended_with_parts = |level| {
                    let parts =
                        || simplex.row(program.lp.columns.line(column)[0].0 as usize).iter().filter(|it| it.1 < 0.0);
                    program.roles[column] == Role::Total
                        && parts().all(|&(part, _)| program.roles[part as usize] != Role::Total && stops(part, level))
                };
                for (level, &left) in target.lefts(place).iter().enumerate().skip(1) {
                    if operator.is_exposed(column) && left < program.limits[column] {
                        let loss = Loss { hit: costs.len() + level, left, is_priced: !is_mended_with_parts(level) };
                        losses.entry(column).or_default().push(loss);
                    }
                }
            }
            costs.extend(&target.costs);
            starts.push(costs.len());
        }
        let exposed = |(column, losses)| Exposed { column, dual_bound: bounds.dual_bound(column), losses };
        let columns: Vec<Exposed> = losses.into_iter().map(exposed).collect();
        let mut lefts = vec![Vec::new(); costs.len()];
        for (place, exposed) in columns.iter().enumerate() {
            exposed.losses.iter().for_each(|loss| lefts[loss.hit].push((place, loss.left)));
        }
        operator.context.add_work(bounds.work);
        Self { starts, costs, columns, lefts, ceiling: program.cost_ceiling }
    }

    /// The bounds that the paid hits leave, by column.
    pub fn damage(&self, levels: &Levels) -> Vec<(usize, f64)> {
        let lefts = self.allowed(levels).flat_map(|hits| &self.lefts[hits.start]);
        lefts.map(|&(place, left)| (self.columns[place].column, left)).collect()
    }

    pub fn pricing_work(&self) -> usize {
        5 * self.columns.len() + 10 * self.costs.len()
    }

    pub fn price(&self, cost: f64, plan: &[f64]) -> PricedPlan {
        let mut harms = vec![0.0; self.costs.len()];
        for exposed in self.columns.iter().filter(|exposed| plan[exposed.column] > 0.0) {
            let value = plan[exposed.column];
            for loss in exposed.losses.iter().filter(|loss| loss.is_priced && value > loss.left) {
                harms[loss.hit] += exposed.dual_bound * (value - loss.left);
            }
        }
        for target in self.starts.windows(2) {
            for hit in target[0] + 1..target[1] {
                // No attack costs more than delivering nothing.
                harms[hit] = harms[hit].min(self.ceiling).max(harms[hit - 1]);
            }
        }
        PricedPlan { cost, harms, blames: Vec::new() }
    }

    /// The hits that a node allows of each target, from the one that it has paid for.
    pub fn allowed<'a>(&'a self, levels: &'a Levels) -> impl Iterator<Item = Range<usize>> + 'a {
        levels.iter().zip(&self.starts).map(|(&(low, high), start)| start + low as usize..start + high as usize + 1)
    }

    /// The unpaid hit with the most weight, if any has some. `weight` is given the paid hit of its target first.
    pub fn heaviest(&self, levels: &Levels, weight: impl Fn(usize, usize) -> f64) -> Option<(u32, u32)> {
        let (mut best, mut most) = (None, 0.0);
        for (target, hits) in self.allowed(levels).enumerate() {
            for hit in hits.clone().skip(1) {
                if weight(hits.start, hit) > most {
                    (best, most) = (Some((target as u32, (hit - self.starts[target]) as u32)), weight(hits.start, hit));
                }
            }
        }
        best
    }

    pub fn appraise(&self, plan: &PricedPlan, levels: &Levels, money: f64) -> Appraisal {
        let (mut knapsack, mut extras) = (Knapsack::default(), Vec::new());
        let (mut mended, mut cheapest) = (plan.cost, f64::INFINITY);
        for hits in self.allowed(levels) {
            let extra = |hit: usize| self.costs[hit] - self.costs[hits.start];
            mended += plan.harms[hits.start];
            let Some(felt) = hits.clone().find(|&hit| plan.harms[hit] > plan.harms[hits.start]) else { continue };
            cheapest = cheapest.min(extra(felt));
            extras.clear();
            extras.extend(hits.clone().map(extra));
            knapsack.add_group(&extras, hits.clone().map(|hit| plan.harms[hit] - plan.harms[hits.start]));
        }
        // Any rate gives a true bound.
        let rate = knapsack.critical_rate(money);
        let surplus = |paid: usize, hit: usize| plan.harms[hit] - rate * (self.costs[hit] - self.costs[paid]);
        let best = |hits: Range<usize>| hits.clone().map(|hit| surplus(hits.start, hit)).fold(0.0, f64::max);
        let rounded = |bound: f64| if bound > plan.cost { bound * (1.0 + SUM_ROUNDING) } else { bound };
        let bound = rounded(plan.cost + rate * money + self.allowed(levels).map(best).sum::<f64>());
        let mut bounds = vec![bound; self.costs.len()];
        for hits in self.allowed(levels).filter(|hits| hits.len() > 1) {
            let (paid, best) = (hits.start, best(hits.clone()));
            for hit in hits.skip(1) {
                bounds[hit] -= best - surplus(paid, hit);
                if self.costs[hit] - self.costs[paid] + cheapest > money {
                    // What it leaves buys no other hit that the plan feels.
                    bounds[hit] = bounds[hit].min(rounded(mended + (plan.harms[hit] - plan.harms[paid])));
                }
            }
        }
        Appraisal { bound, bounds }
    }
}
