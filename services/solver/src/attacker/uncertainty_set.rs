//! The uncertainty set: the affordable disruptions, arranged so that an attack is one level for each target.

use crate::base::tolerances::{BACKWARD_ERROR, BUDGET_SLACK};
use crate::formulation::program::{Damage, Program};
use crate::problem::design::Attack;
use oad_network::{Capacity, Network, fits};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// Disruptions of the same capacities, each dearer and worse than the last. Level 0 is none of them.
pub(crate) struct Target {
    /// By level.
    pub costs: Vec<f64>,
    disruptions: Vec<usize>,
    pub columns: Vec<u32>,
    /// By column, then level, the bound that is left.
    lefts: Vec<f64>,
}

impl Target {
    #[inline]
    pub fn lefts(&self, place: usize) -> &[f64] {
        &self.lefts[place * self.costs.len()..][..self.costs.len()]
    }

    /// The highest level that costs at most `money`.
    pub fn level_for(&self, money: f64) -> usize {
        self.costs.iter().rposition(|&cost| cost <= money).unwrap_or(0)
    }
}

/// (target, level above 0), in order of target.
pub(crate) type Hits = Vec<(usize, usize)>;

pub(crate) struct UncertaintySet {
    /// What an attack may cost, rounding forgiven.
    pub budget: f64,
    pub targets: Vec<Target>,
    /// By column, the targets that cut it, each with the column's place in it.
    threats: FxHashMap<u32, Vec<(usize, usize)>>,
    /// By disruption, a hit that costs no more and does no less.
    hits: Vec<Option<(usize, usize)>>,
}

impl UncertaintySet {
    pub fn new(network: &Network, program: &Program, budget: f64) -> Self {
        let cost = |disruption: usize| network.disruptions[disruption].cost;
        let mut families: BTreeMap<Vec<Capacity>, Vec<usize>> = BTreeMap::new();
        for (index, disruption) in network.disruptions.iter().enumerate() {
            if fits(disruption.cost, budget) && !program.effects.line(index).is_empty() {
                let mut capacities: Vec<_> = disruption.effects.iter().map(|effect| effect.capacity).collect();
                capacities.sort_unstable();
                capacities.dedup();
                families.entry(capacities).or_default().push(index);
            }
        }
        // A little short of what `fits` forgives, as sums taken in another order differ in the last place.
        let budget = budget * (1.0 + BUDGET_SLACK - BACKWARD_ERROR);
        let hits = vec![None; network.disruptions.len()];
        let mut uncertainty = Self { budget, targets: Vec::new(), threats: FxHashMap::default(), hits };
        for mut family in families.into_values() {
            let force = |disruption: usize| {
                network.disruptions[disruption].effects.iter().map(|effect| effect.impact).sum::<f64>()
            };
            family.sort_by(|&a, &b| cost(a).total_cmp(&cost(b)).then(force(b).total_cmp(&force(a))));
            let mut ladders: Vec<Vec<usize>> = Vec::new();
            for disruption in family {
                let top = |ladder: &Vec<usize>| ladder[ladder.len() - 1];
                let ladder = if let Some(ladder) = ladders.iter().position(|it| covers(program, top(it), disruption)) {
                    ladder
                } else if let Some(ladder) = ladders.iter().position(|it| covers(program, disruption, top(it))) {
                    ladders[ladder].push(disruption);
                    ladder
                } else {
                    ladders.push(vec![disruption]);
                    ladders.len() - 1
                };
                uncertainty.hits[disruption] = Some((uncertainty.targets.len() + ladder, ladders[ladder].len()));
            }
            for ladder in ladders {
                let costs = [0.0].into_iter().chain(ladder.iter().map(|&disruption| cost(disruption))).collect();
                uncertainty.add_target(program, ladder, costs);
            }
        }
        uncertainty
    }

    fn add_target(&mut self, program: &Program, disruptions: Vec<usize>, costs: Vec<f64>) {
        let worst = program.effects.line(disruptions[disruptions.len() - 1]);
        let columns: Vec<u32> = worst.iter().map(|&(column, _)| column).collect();
        let mut lefts = Vec::new();
        for (place, &column) in columns.iter().enumerate() {
            lefts.push(program.limits[column as usize]);
            lefts.extend(disruptions.iter().map(|&disruption| left_by(program, disruption, column)));
            self.threats.entry(column).or_default().push((self.targets.len(), place));
        }
        self.targets.push(Target { costs, disruptions, columns, lefts });
    }

    pub fn threats(&self, column: u32) -> &[(usize, usize)] {
        self.threats.get(&column).map_or(&[], Vec::as_slice)
    }

    /// Whether two targets cut the same column.
    pub fn has_overlaps(&self) -> bool {
        self.threats.values().any(|threats| threats.len() > 1)
    }

    pub fn attack(&self, hits: &[(usize, usize)]) -> Attack {
        let mut attack: Attack =
            hits.iter().map(|&(target, level)| self.targets[target].disruptions[level - 1]).collect();
        attack.sort_unstable();
        attack
    }

    /// `None` if the attack is beyond the budget.
    pub fn hits(&self, attack: &[usize]) -> Option<Hits> {
        let hits = deepest(attack.iter().filter_map(|&disruption| *self.hits.get(disruption)?).collect());
        let cost: f64 = hits.iter().map(|&(target, level)| self.targets[target].costs[level]).sum();
        (cost <= self.budget).then_some(hits)
    }

    pub fn damage(&self, program: &Program, hits: &[(usize, usize)]) -> Damage {
        program.damage(&self.attack(hits))
    }
}

/// Each target's highest level, in order.
pub(crate) fn deepest(mut hits: Hits) -> Hits {
    hits.sort_unstable_by_key(|&(target, level)| (target, usize::MAX - level));
    hits.dedup_by_key(|(target, _)| *target);
    hits
}

fn left_by(program: &Program, disruption: usize, column: u32) -> f64 {
    let effects = program.effects.line(disruption);
    let place = effects.binary_search_by_key(&column, |&(column, _)| column);
    place.map_or(program.limits[column as usize], |place| effects[place].1)
}

/// Whether `strong` cuts all that `weak` cuts, and at least as far.
fn covers(program: &Program, strong: usize, weak: usize) -> bool {
    program.effects.line(weak).iter().all(|&(column, left)| left_by(program, strong, column) <= left)
}
