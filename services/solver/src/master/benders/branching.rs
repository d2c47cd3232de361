//! Chooses what to split a node on, one variable or the count of a set, by strong branching with pseudocosts
//! (Achterberg, Koch and Martin, 2005).

use super::relaxation::Relaxation;
use super::tree::Tree;
use crate::base::devices::Device;
use crate::base::parameters::{BALANCE_POWER, COST_POWER, HISTORY_WEIGHT, MOST_PROBES, OUTLAY_WEIGHT, PRIOR_WEIGHT};
use crate::base::tolerances::{COUNT_INTEGRALITY, TINY};
use crate::messages::history::History;
use crate::messages::node::{Node, Origin};
use crate::problem::variables::Variables;
use crate::separation::instance::Instance;

/// One child has at most `count` of the subject's variables taken, and the other more.
#[derive(Clone, Copy, Debug)]
pub(super) struct Split {
    pub subject: usize,
    pub count: usize,
    /// How far the point lies from each child.
    pub distances: [f64; 2],
}

impl Split {
    fn members(&self, variables: &Variables) -> Vec<usize> {
        self.subject
            .checked_sub(variables.len())
            .map_or_else(|| vec![self.subject], |set| variables.sets[set].variables.clone())
    }

    fn origin(&self, is_up: bool) -> Origin {
        Origin { subject: self.subject as u32, is_up, distance: self.distances[usize::from(is_up)] as f32 }
    }

    pub fn children(&self, variables: &Variables, node: &Node) -> [Node; 2] {
        [false, true].map(|is_up| {
            let mut child = Node { origin: Some(self.origin(is_up)), ..node.clone() };
            match self.subject.checked_sub(variables.len()) {
                None => child.fixings[self.subject] = Some(is_up),
                Some(set) if is_up => child.limit_count(set, self.count + 1, usize::MAX),
                Some(set) => child.limit_count(set, 0, self.count),
            }
            child
        })
    }
}

fn candidates(instance: &Instance, lp: &Relaxation) -> Vec<Split> {
    let (variables, is_attacked) = (&instance.variables, instance.has_attacker());
    let is_fractional = |variable: &&usize| lp.point[**variable] > 0.0 && lp.point[**variable] < 1.0;
    let single = |&subject: &usize| Split {
        subject,
        count: 0,
        distances: [lp.point[subject], 1.0 - lp.point[subject]].map(|it| it.max(0.02)),
    };
    let mut splits: Vec<Split> = lp.free.iter().filter(is_fractional).map(single).collect();
    if !instance.context.is_on(Device::CardinalityBranching) {
        return splits;
    }
    for (index, (set, &(least, most))) in variables.sets.iter().zip(&lp.domain.counts).enumerate() {
        let sum: f64 = set.variables.iter().map(|&variable| lp.point[variable]).sum();
        let count = (sum + COUNT_INTEGRALITY).floor();
        // A whole count is still worth capping, as that lets the attacker play a mixed strategy.
        let is_useful = sum - count > COUNT_INTEGRALITY || is_attacked;
        let is_inside = least <= count as usize && (count as usize) < most;
        if is_useful && is_inside && set.variables.iter().filter(is_fractional).count() > 1 {
            let below = (sum - count).max(if is_attacked { 0.3 } else { 0.02 });
            splits.push(Split {
                subject: variables.len() + index,
                count: count as usize,
                distances: [below, count + 1.0 - sum],
            });
        }
    }
    splits
}

impl Tree<'_> {
    /// Probes the splits that look best by past probes and rises. `room` is how far the bound has yet to rise.
    /// The LP must have a free variable.
    pub(super) fn choose_split(&mut self, lp: &mut Relaxation, room: f64) -> Split {
        let (Instance { variables, context, .. }, objective) = (&*self.instance, &self.master.objective);
        let History { pseudocosts, probes: probed, .. } = &mut self.history;
        let (splits, since) = (candidates(&self.instance, lp), context.work());
        let means = [0, 1].map(|side| pseudocosts.mean(splits.iter().map(|split| split.subject), side));
        let remembered = |split: &Split, side: usize| {
            let (sum, count) = pseudocosts.seen(split.subject, side);
            let rate = (sum + PRIOR_WEIGHT * means[side]) / (count + PRIOR_WEIGHT);
            HISTORY_WEIGHT * (split.distances[side] * rate).min(room)
        };
        let score = |split: &Split, rises: [f64; 2]| {
            let members = split.members(variables);
            let outlay = |variable: usize| variables.list[variable].price / variables.budget.max(TINY);
            let cost: f64 =
                members.iter().map(|&it| objective.fixed_costs[it].abs() + OUTLAY_WEIGHT * room * outlay(it)).sum();
            let weight = (TINY + cost / members.len() as f64).powf(COST_POWER);
            // Probes see little at a node that is well cut, and a split near a whole value leaves one child as it was.
            let balance = (split.distances[0] * split.distances[1]).powf(BALANCE_POWER);
            weight * balance * rises.iter().map(|rise| rise.max(1e-3 * room)).product::<f64>()
        };
        let guess = |split: &Split, side: usize| {
            let (sum, count) = probed.seen(split.subject, side);
            let own = if count > 0.0 { split.distances[side] * sum / count } else { room };
            (own + remembered(split, side)).min(room)
        };
        let guessed_score = |split: &Split| score(split, [0, 1].map(|side| guess(split, side)));
        let mut ranked: Vec<_> = splits.iter().map(|split| (guessed_score(split), split)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let favourite = ranked.first().map_or(Split { subject: lp.free[0], count: 0, distances: [1.0; 2] }, |it| *it.1);
        let (mut best, mut best_score) = (favourite, -1.0);
        let probes = if context.is_on(Device::StrongBranching) { MOST_PROBES } else { 0 };
        for &(_, split) in ranked.iter().take(probes) {
            let members = split.members(variables);
            let taken = members.iter().filter(|&&variable| lp.domain.fixings[variable] == Some(true)).count();
            let most = split.count as f64 - taken as f64;
            let ranges = [(0.0, most), (most + 1.0, members.len() as f64)];
            let rises = [0, 1].map(|side| {
                let rise = lp.probe(&members, ranges[side], room);
                [&mut *probed, &mut self.observed.probes]
                    .into_iter()
                    .for_each(|it| it.record(split.origin(side == 1), rise));
                rise + remembered(split, side)
            });
            if score(split, rises) > best_score {
                (best, best_score) = (*split, score(split, rises));
            }
        }
        lp.charge_work();
        if probes > 0 {
            context.record(Device::StrongBranching, best.subject != favourite.subject, since);
        }
        let set_of = |split: &Split| split.subject.checked_sub(variables.len()).map(|set| &variables.sets[set]);
        let is_on_cluster = |split: &Split| set_of(split).is_some_and(|set| set.is_cluster);
        if splits.iter().any(|split| set_of(split).is_some()) {
            context.count(Device::CardinalityBranching, set_of(&best).is_some());
        }
        if splits.iter().any(is_on_cluster) {
            context.count(Device::Clusters, is_on_cluster(&best));
        }
        best
    }
}
