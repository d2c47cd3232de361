//! Group testing (Dorfman, 1943) for attacks: one solve with a whole group of hits clears each of them.
//!
//! A good design shrugs off most hits by a detour, which no dual bound can see, so its attacks must be enumerated.
//! A node may therefore say only that *some* hit of a group is made. Its relaxation makes them all, and pays for the
//! cheapest. Where that costs the operator too much, the group is halved. Nothing here proves anything but `relax`.

use super::harms::{Exposed, Exposure, PricedPlan};
use super::lagrangian::Levels;
use crate::base::parameters::{FIRST_SEVERITY, GROUP_LIKENESS, GROUP_MEMORY, GROUP_OVERLAP, LEAST_SEVERITY};
use crate::messages::node::Group;

/// Makes the groups agree with the levels, and returns the money that their cheapest hits leave.
/// A group of one becomes a paid hit. `None` if no attack is left.
pub(super) fn settle<'a>(
    groups: &mut Vec<Group>,
    levels: &mut Levels,
    costs: impl Fn(usize) -> &'a [f64],
    budget: f64,
) -> Option<f64> {
    let extra = |levels: &Levels, &(target, level): &(u32, u32)| {
        costs(target as usize)[level as usize] - costs(target as usize)[levels[target as usize].0 as usize]
    };
    let cheapest =
        |levels: &Levels, group: &Group| group.iter().map(|hit| extra(levels, hit)).fold(f64::INFINITY, f64::min);
    let spent: f64 = levels.iter().enumerate().map(|(target, &(low, _))| costs(target)[low as usize]).sum();
    let money = budget - spent - groups.iter().map(|group| cheapest(levels, group)).sum::<f64>();
    if money < 0.0 {
        return None;
    }
    for group in groups.iter_mut() {
        let most = cheapest(levels, group) + money;
        group.retain(|hit| extra(levels, hit) <= most);
    }
    groups
        .extract_if(.., |group| group.len() == 1)
        .flatten()
        .for_each(|(target, level)| levels[target as usize].0 = level);
    Some(money)
}

/// The levels with every hit of every group made. No hit helps the operator, so that covers each attack of the node.
pub(super) fn relax(groups: &[Group], levels: &Levels) -> Levels {
    let mut relaxed = levels.clone();
    for &(target, level) in groups.iter().flatten() {
        relaxed[target as usize] = (level, level.max(levels[target as usize].1));
    }
    relaxed
}

/// What the solves for one design have shown of its hits.
pub(super) struct Experience {
    /// By exposed column, the most that a plan has used it.
    flows: Vec<f64>,
    /// By hit, the share of its harm that has lately been real, and the same for all hits together.
    severities: Vec<Option<f64>>,
    severity: f64,
    /// The cost of the plan from which the last group was formed, and each of its hits with its harm there.
    trial: Option<(f64, Vec<(usize, f64)>)>,
}

impl Experience {
    pub fn new(exposure: &Exposure) -> Self {
        let (flows, severities) = (vec![0.0; exposure.columns.len()], vec![None; exposure.costs.len()]);
        Self { flows, severities, severity: FIRST_SEVERITY, trial: None }
    }

    fn severity_of(&self, hit: usize) -> f64 {
        self.severities[hit].unwrap_or(self.severity)
    }

    /// Takes in a plan. Returns, by target, how much its paid hit looks to add to the cost.
    pub fn blame(
        &mut self,
        exposure: &Exposure,
        levels: &Levels,
        plan: &[f64],
        gain: impl Fn(&Exposed) -> f64,
    ) -> Vec<f64> {
        self.flows.iter_mut().zip(&exposure.columns).for_each(|(flow, exposed)| *flow = flow.max(plan[exposed.column]));
        let lost = |&(place, left): &(usize, f64)| gain(&exposure.columns[place]) * (self.flows[place] - left).max(0.0);
        exposure.allowed(levels).map(|hits| exposure.lefts[hits.start].iter().map(lost).sum()).collect()
    }

    /// Learns from the plan for the group that was formed last, if this is it.
    pub fn learn(&mut self, exposure: &Exposure, levels: &Levels, plan: &PricedPlan) {
        let Some((before, hits)) = self.trial.take() else { return };
        let target_of = |hit: usize| exposure.starts.partition_point(|&start| start <= hit) - 1;
        if hits.iter().any(|&(hit, _)| exposure.starts[target_of(hit)] + levels[target_of(hit)].0 as usize != hit) {
            return;
        }
        let rise = (plan.cost - before).max(0.0);
        let blend = |old: f64, new: f64| old * (new.clamp(LEAST_SEVERITY, 1.0) / old).powf(GROUP_MEMORY);
        let blamed: f64 = hits.iter().map(|&(hit, _)| plan.blames[target_of(hit)]).sum();
        let expected: f64 = hits.iter().map(|&(hit, harm)| self.severity_of(hit) * harm).sum();
        for &(hit, harm) in hits.iter().filter(|(_, harm)| *harm > 0.0) {
            let share = self.severity_of(hit) * harm / expected;
            let share = if blamed > 0.0 { 0.8 * plan.blames[target_of(hit)] / blamed + 0.2 * share } else { share };
            let seen = rise * share / harm;
            self.severities[hit] = Some(blend(self.severities[hit].unwrap_or(seen.clamp(LEAST_SEVERITY, 1.0)), seen));
        }
        let harm: f64 = hits.iter().map(|(_, harm)| harm).sum();
        self.severity = blend(self.severity, rise / harm);
    }

    /// The hit that looks worst for its cost, with as many others as the operator looks able to bear beside it.
    /// `room` is how far the cost may rise. Empty if the plan feels no hit. Only a lone hit may be on a target that `is_taken`.
    pub fn form_group(
        &mut self,
        exposure: &Exposure,
        plan: &PricedPlan,
        levels: &Levels,
        (money, room): (f64, f64),
        is_taken: impl Fn(usize) -> bool,
    ) -> Group {
        let mut offers = Vec::new();
        let mut lefts = self.flows.clone();
        for (target, hits) in exposure.allowed(levels).enumerate() {
            strike(exposure, hits.start, &mut lefts);
            offers.extend(hits.clone().skip(1).map(|hit| {
                let harm = plan.harms[hit] - plan.harms[hits.start];
                let cost = exposure.costs[hit] - exposure.costs[hits.start];
                Offer { target, hit, cost, harm, whole: 0.0, rise: self.severity_of(hit) * harm }
            }));
        }
        let cheapest = offers.iter().map(|offer| offer.cost).fold(f64::INFINITY, f64::min);
        let share = |offer: &Offer| if money - offer.cost < cheapest { 1.0 } else { offer.cost / money };
        let urgency = |offer: &Offer| offer.rise / share(offer).max(f64::MIN_POSITIVE);
        // High levels go first, as a hit in a group cannot be deepened.
        let level = |offer: &Offer| if offer.harm > 0.0 { offer.hit - exposure.starts[offer.target] } else { 0 };
        offers.sort_by(|a, b| level(b).cmp(&level(a)).then(urgency(b).total_cmp(&urgency(a))));
        let Some(&leader) = offers.first().filter(|leader| leader.harm > 0.0) else { return Group::new() };
        offers.retain(|it| {
            share(it) >= GROUP_LIKENESS * share(&leader) && !is_taken(it.target) && !is_taken(leader.target)
        });
        offers.iter_mut().for_each(|offer| offer.whole = depth(exposure, offer.hit, &lefts));

        let are_all_borne = offers.iter().map(|offer| offer.rise).sum::<f64>() <= room;
        let mut room = if are_all_borne { f64::INFINITY } else { room * share(&leader) - leader.rise };
        let mut members = vec![leader];
        strike(exposure, leader.hit, &mut lefts);
        // First those that mostly strike what the group strikes already.
        for most_new in [GROUP_OVERLAP, 1.0] {
            for offer in &offers {
                let new = if offer.whole > 0.0 { depth(exposure, offer.hit, &lefts) / offer.whole } else { 1.0 };
                let is_welcome = new == 0.0 || new <= most_new && offer.harm > 0.0 && new * offer.rise <= room;
                if is_welcome && members.iter().all(|member| member.target != offer.target) {
                    room -= new * offer.rise;
                    strike(exposure, offer.hit, &mut lefts);
                    members.push(Offer { harm: new * offer.harm, ..*offer });
                }
            }
        }
        self.trial = Some((plan.cost, members.iter().map(|member| (member.hit, member.harm)).collect()));
        members.iter().map(|it| (it.target as u32, (it.hit - exposure.starts[it.target]) as u32)).collect()
    }
}

fn strike(exposure: &Exposure, hit: usize, lefts: &mut [f64]) {
    exposure.lefts[hit].iter().for_each(|&(place, left)| lefts[place] = lefts[place].min(left));
}

/// What the hit takes beyond `lefts`, at the dual bounds.
fn depth(exposure: &Exposure, hit: usize, lefts: &[f64]) -> f64 {
    let taken = |&(place, left): &(usize, f64)| {
        exposure.columns[place].dual_bound.min(exposure.ceiling) * (lefts[place] - left).max(0.0)
    };
    exposure.lefts[hit].iter().map(taken).sum()
}

#[derive(Clone, Copy)]
struct Offer {
    target: usize,
    hit: usize,
    cost: f64,
    harm: f64,
    /// Its depth beyond the paid hits.
    whole: f64,
    /// What it looks likely to add to the cost.
    rise: f64,
}

/// The group whose blame can best be shared between two halves, and the half with the most blamed hit.
pub(super) fn halve(groups: &[Group], blames: &[f64]) -> Option<(usize, Group)> {
    let halves = |(place, group): (usize, &Group)| {
        let mut members = group.clone();
        members.sort_by(|a, b| blames[b.0 as usize].total_cmp(&blames[a.0 as usize]));
        let blame = |members: &[(u32, u32)]| members.iter().map(|&(target, _)| blames[target as usize]).sum::<f64>();
        let (whole, mut count, mut taken) = (blame(&members), 1, blame(&members[..1]));
        while count < members.len() / 2 && 2.0 * taken + blame(&members[count..=count]) <= whole {
            taken += blame(&members[count..=count]);
            count += 1;
        }
        members.truncate(count);
        (taken.min(whole - taken) + whole, place, members)
    };
    let best = groups.iter().enumerate().map(halves).max_by(|a, b| a.0.total_cmp(&b.0));
    best.map(|(_, place, half)| (place, half))
}
