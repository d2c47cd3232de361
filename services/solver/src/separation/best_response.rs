//! The scenario that does most harm at some duals: a knapsack over the targets and the budget shares.

use super::coverage::{Coverage, Offer};
use super::instance::Instance;
use super::scenario::{MixedStrategy, Scenario, SeparationPoint};
use crate::attacker::knapsack::Knapsack;
use crate::attacker::uncertainty_set::{Hits, deepest};
use crate::base::devices::Device;
use crate::base::tolerances::{INTEGRALITY, TIE, ZERO};
use crate::formulation::program::Role;
use crate::operator::duals::CapacityDual;
use oad_network::Network;
use std::collections::BTreeMap;
use std::rc::Rc;

/// Targets at different sites of one set.
struct Front {
    set: usize,
    /// (target, the variable that opens its site).
    members: Vec<(usize, usize)>,
    /// The members' costs, in order from 0.
    budget_shares: Vec<f64>,
}

/// A capacity, by its place among the duals' and its place in the target.
#[derive(Clone, Copy)]
struct Claim {
    capacity: usize,
    place: usize,
    exposure: f64,
}

pub(super) struct BestResponse {
    instance: Rc<Instance>,
    fronts: Vec<Front>,
    front_of: Vec<Option<usize>>,
    /// By target and level, the harm at the duals in hand. It is zero between calls.
    harms: Vec<Vec<f64>>,
    /// By target, what it threatens at those duals. It is empty between calls, and if no targets overlap.
    claims: Vec<Vec<Claim>>,
    pub knapsack: Knapsack,
}

impl BestResponse {
    pub fn new(network: &Network, instance: Rc<Instance>) -> Self {
        let Instance { program, variables, uncertainty, context, .. } = &*instance;
        let (mut fronts, mut numbers) = (Vec::<Front>::new(), BTreeMap::new());
        let mut front_of = vec![None; uncertainty.targets.len()];
        for (index, target) in uncertainty.targets.iter().enumerate().filter(|_| context.is_on(Device::MixedStrategies))
        {
            let shield = |column: &u32| program.shield(*column as usize);
            let site =
                shield(&target.columns[0]).filter(|&site| target.columns.iter().all(|it| shield(it) == Some(site)));
            let Some((site, variable)) = site.and_then(|site| Some((site, variables.of_place[site][0]?))) else {
                continue;
            };
            let activity = match program.roles[target.columns[0] as usize] {
                Role::Process(process) if target.columns.len() == 1 => {
                    Some(network.processes[process as usize].activity)
                }
                _ => None,
            };
            let set =
                activity.map_or(variables.kind_sets[&network.locations[site].kind], |it| variables.activity_sets[&it]);
            let number = *numbers.entry((activity, set)).or_insert_with(|| {
                fronts.push(Front { set, members: Vec::new(), budget_shares: Vec::new() });
                fronts.len() - 1
            });
            if fronts[number].members.iter().all(|&(_, other)| other != variable) {
                fronts[number].members.push((index, variable));
                fronts[number].budget_shares.extend(&target.costs);
                front_of[index] = Some(number);
            }
        }
        for front in &mut fronts {
            front.budget_shares.sort_by(f64::total_cmp);
            front.budget_shares.dedup();
        }
        let harms = uncertainty.targets.iter().map(|target| vec![0.0; target.costs.len()]).collect();
        let has_claims = uncertainty.has_overlaps() && context.is_on(Device::MaximumCoverage);
        let claims = vec![Vec::new(); if has_claims { uncertainty.targets.len() } else { 0 }];
        Self { knapsack: Knapsack::new(context.clone()), instance, fronts, front_of, harms, claims }
    }

    /// The scenario that takes most from the operator at these duals, and how much.
    pub fn to(&mut self, capacities: &[CapacityDual], at: &SeparationPoint) -> (Scenario, f64) {
        let mut targets = self.weigh(capacities, at);
        let mut fronts: Vec<usize> = targets.iter().filter_map(|&target| self.front_of[target]).collect();
        fronts.sort_unstable();
        fronts.dedup();
        self.knapsack.clear();
        let mut mixed = Vec::new();
        for front in fronts.into_iter().map(|front| &self.fronts[front]) {
            let Some(strategy) = lay_out(front, at) else { continue };
            let harm = |budget_share: f64, target: usize| {
                self.harms[target][self.instance.uncertainty.targets[target].level_for(budget_share)]
            };
            let average = |&budget_share: &f64| {
                strategy.covered.iter().map(|&it| harm(budget_share, it)).sum::<f64>()
                    / strategy.budget_shares.len() as f64
            };
            let values: Vec<f64> = front.budget_shares.iter().map(average).collect();
            strategy
                .budget_shares
                .iter()
                .for_each(|_| self.knapsack.add_group(&front.budget_shares, values.iter().copied()));
            strategy.covered.iter().for_each(|&target| self.harms[target].fill(0.0));
            mixed.push((strategy, front));
        }
        targets.retain(|&target| self.harms[target].last() > Some(&0.0));
        for &target in &targets {
            self.knapsack
                .add_group(&self.instance.uncertainty.targets[target].costs, self.harms[target].iter().copied());
        }
        let picks = self.knapsack.pack(self.instance.uncertainty.budget);
        let mut harm = self.knapsack.value(&picks);
        let mut picks = picks.into_iter();
        for (strategy, front) in &mut mixed {
            strategy
                .budget_shares
                .iter_mut()
                .zip(&mut picks)
                .for_each(|(budget_share, pick)| *budget_share = front.budget_shares[pick]);
        }
        let could_mix = !mixed.is_empty();
        let mut scenario =
            Scenario::plain(targets.iter().copied().zip(picks).filter(|&(_, level)| level > 0).collect());
        if !self.claims.is_empty() {
            let dealt: f64 = mixed.iter().flat_map(|(strategy, _)| &strategy.budget_shares).sum();
            harm += self.spread(&mut scenario.hits, &targets, capacities, self.instance.uncertainty.budget - dealt);
            self.claims.iter_mut().for_each(Vec::clear);
        }
        targets.iter().for_each(|&target| self.harms[target].fill(0.0));
        for (mut strategy, _) in mixed {
            if strategy.budget_shares.is_empty() {
                // The set is full, so a member can open only by taking over a direct member's budget share.
                strategy.budget_shares.extend(
                    strategy
                        .direct
                        .iter()
                        .map(|&(it, _)| scenario.money(&self.instance.uncertainty, it))
                        .reduce(f64::min),
                );
            }
            if strategy.budget_shares.iter().any(|&budget_share| budget_share > 0.0) {
                scenario.mixed.push(strategy);
            }
        }
        if could_mix {
            self.instance.context.count(Device::MixedStrategies, !scenario.mixed.is_empty());
        }
        (scenario, harm)
    }

    /// Replaces hits that overlap, if others on these targets do more. Returns the change in their harm from the knapsack's.
    fn spread(&self, hits: &mut Hits, targets: &[usize], capacities: &[CapacityDual], money: f64) -> f64 {
        let Instance { uncertainty, context, .. } = &*self.instance;
        let parts = |(target, level): (usize, usize)| {
            context.add_work(10 * self.claims[target].len());
            self.claims[target].iter().map(move |&Claim { capacity, place, exposure }| {
                let (dual, lefts) = (&capacities[capacity], uncertainty.targets[target].lefts(place));
                (capacity, exposure * (dual.earnings(lefts[0]) - dual.earnings(lefts[level])))
            })
        };
        let (mut coverage, since) = (Coverage::new(capacities.len()), context.work());
        let claimed: f64 = hits.iter().map(|&(target, level)| self.harms[target][level]).sum();
        let real: f64 = hits.iter().map(|&hit| coverage.take(parts(hit))).sum();
        if real >= claimed * (1.0 - TIE) {
            return 0.0;
        }
        let all: Hits =
            targets.iter().flat_map(|&it| (1..self.harms[it].len()).map(move |level| (it, level))).collect();
        let offer = |(id, &(target, level)): (usize, &(usize, usize))| Offer {
            id,
            cost: uncertainty.targets[target].costs[level],
            harm: self.harms[target][level],
        };
        let taken = Coverage::new(capacities.len()).pack(all.iter().enumerate().map(offer), money, |id| parts(all[id]));
        let spread: f64 = taken.iter().map(|offer| offer.harm).sum();
        if spread > real {
            *hits = deepest(taken.iter().map(|offer| all[offer.id]).collect());
        }
        context.add_work(50 * all.len());
        context.record(Device::MaximumCoverage, spread > real, since);
        spread.max(real) - claimed
    }

    /// Fills in `harms`, and returns the targets that have any.
    fn weigh(&mut self, capacities: &[CapacityDual], at: &SeparationPoint) -> Vec<usize> {
        let mut targets = Vec::new();
        for (index, capacity) in capacities.iter().enumerate() {
            let exposure = capacity.exposure(&self.instance.program, &at.openness);
            for &(target, place) in
                if exposure > ZERO { self.instance.uncertainty.threats(capacity.column) } else { &[] }
            {
                let lefts = self.instance.uncertainty.targets[target].lefts(place);
                let whole = capacity.earnings(lefts[0]);
                self.harms[target]
                    .iter_mut()
                    .zip(lefts)
                    .for_each(|(harm, &left)| *harm += exposure * (whole - capacity.earnings(left)));
                targets.push(target);
                self.claims
                    .get_mut(target)
                    .into_iter()
                    .for_each(|it| it.push(Claim { capacity: index, place, exposure }));
            }
        }
        targets.sort_unstable();
        targets.dedup();
        self.instance.context.add_work(40 * capacities.len());
        targets
    }
}

/// Members that are open enough to be worth a budget share of their own are direct. `None` if there are budget shares to spare.
fn lay_out(front: &Front, at: &SeparationPoint) -> Option<MixedStrategy> {
    let most_open = at.domain.counts[front.set].1;
    let share = |&(_, variable): &(usize, usize)| at.point[variable];
    if most_open == 0
        || most_open >= front.members.len()
        || most_open > front.members.iter().filter(|it| share(it) > ZERO).count()
    {
        return None;
    }
    let mut direct = front.members.clone();
    direct.sort_by(|a, b| share(b).total_cmp(&share(a)));
    let (mut count, mut rest) = (0, direct.iter().map(share).sum::<f64>());
    while count < most_open && share(&direct[count]) >= rest / (most_open - count) as f64 - INTEGRALITY {
        rest -= share(&direct[count]);
        count += 1;
    }
    let covered = direct.split_off(count).into_iter().map(|(target, _)| target).collect();
    Some(MixedStrategy { set: front.set, most_open, direct, covered, budget_shares: vec![0.0; most_open - count] })
}
