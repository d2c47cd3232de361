//! Chooses what to split a region on: one choice, or the count of a tally.

use super::Master;
use super::choices::{Choices, Origin, Region, Scope};
use super::relaxation::Relaxation;
use serde::{Deserialize, Serialize};

/// How many observations the mean of all subjects counts for.
const PRIOR_WEIGHT: f64 = 0.3;
const MOST_PROBES: usize = 8;
/// A probe sees only the cuts in the LP, so the rises seen so far are added to it.
const HISTORY_WEIGHT: f64 = 0.5;
/// Dear sites are settled first, as the cheap ones arrange themselves around them.
const COST_POWER: f64 = 0.7;

/// By subject and side, the sum of the bound's rises per unit of distance, and their count.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Pseudocosts(Vec<[(f64, f64); 2]>);

impl Pseudocosts {
    pub fn record(&mut self, origin: Origin, rise: f64) {
        let subject = origin.subject as usize;
        self.0.resize(self.0.len().max(subject + 1), Default::default());
        let (sum, count) = &mut self.0[subject][usize::from(origin.is_up)];
        *sum += rise.max(0.0) / f64::from(origin.distance);
        *count += 1.0;
    }

    pub fn merge(&mut self, other: &Self) {
        self.0.resize(self.0.len().max(other.0.len()), Default::default());
        for (own, other) in self.0.iter_mut().flatten().zip(other.0.iter().flatten()) {
            *own = (own.0 + other.0, own.1 + other.1);
        }
    }

    fn seen(&self, subject: usize, side: usize) -> (f64, f64) {
        self.0.get(subject).map_or((0.0, 0.0), |sides| sides[side])
    }

    /// Over those of the splits' subjects that have been seen.
    fn mean(&self, splits: &[Split], side: usize) -> f64 {
        let seen = splits.iter().map(|split| self.seen(split.subject, side)).filter(|(_, count)| *count > 0.0);
        seen.clone().map(|(sum, count)| sum / count).sum::<f64>() / seen.count().max(1) as f64
    }
}

/// One half has at most `count` of the subject's choices taken, and the other more.
#[derive(Clone, Copy, Debug)]
pub(super) struct Split {
    pub subject: usize,
    pub count: usize,
    /// How far the point lies from each half.
    pub distances: [f64; 2],
}

impl Split {
    fn members(&self, choices: &Choices) -> Vec<usize> {
        self.subject
            .checked_sub(choices.len())
            .map_or_else(|| vec![self.subject], |tally| choices.tallies[tally].choices.clone())
    }

    fn origin(&self, is_up: bool) -> Origin {
        Origin { subject: self.subject as u32, is_up, distance: self.distances[usize::from(is_up)] as f32 }
    }

    pub fn halves(&self, choices: &Choices, region: &Region) -> [Region; 2] {
        [false, true].map(|is_up| {
            let mut half = Region { origin: Some(self.origin(is_up)), ..region.clone() };
            match self.subject.checked_sub(choices.len()) {
                None => half.settled[self.subject] = Some(is_up),
                Some(tally) if is_up => half.limit_count(tally, self.count + 1, usize::MAX),
                Some(tally) => half.limit_count(tally, 0, self.count),
            }
            half
        })
    }
}

fn candidates(choices: &Choices, scope: &Scope, lp: &Relaxation, is_attacked: bool) -> Vec<Split> {
    let is_fractional = |choice: &&usize| lp.point[**choice] > 0.0 && lp.point[**choice] < 1.0;
    let single = |&subject: &usize| Split {
        subject,
        count: 0,
        distances: [lp.point[subject], 1.0 - lp.point[subject]].map(|it| it.max(0.02)),
    };
    let mut splits: Vec<Split> = lp.free.iter().filter(is_fractional).map(single).collect();
    for (index, (tally, &(least, most))) in choices.tallies.iter().zip(&scope.counts).enumerate() {
        let sum: f64 = tally.choices.iter().map(|&choice| lp.point[choice]).sum();
        let count = (sum + 1e-4).floor();
        // A whole count is still worth capping, as that lets the attacker spread its purses.
        let is_useful = sum - count > 1e-4 || is_attacked;
        let is_inside = least <= count as usize && (count as usize) < most;
        if is_useful && is_inside && tally.choices.iter().filter(is_fractional).count() > 1 {
            let below = (sum - count).max(if is_attacked { 0.3 } else { 0.02 });
            splits.push(Split {
                subject: choices.len() + index,
                count: count as usize,
                distances: [below, count + 1.0 - sum],
            });
        }
    }
    splits
}

impl Master {
    /// Probes the splits that look best by past probes and rises. `room` is how far the bound has yet to rise.
    /// The LP must have a free choice.
    pub(super) fn choose_split(&mut self, scope: &Scope, lp: &mut Relaxation, room: f64) -> Split {
        let Self { choices, scout, history, probed, .. } = self;
        let splits = candidates(choices, scope, lp, !scout.arsenal().targets.is_empty());
        let means = [0, 1].map(|side| history.mean(&splits, side));
        let remembered = |split: &Split, side: usize| {
            let (sum, count) = history.seen(split.subject, side);
            let rate = (sum + PRIOR_WEIGHT * means[side]) / (count + PRIOR_WEIGHT);
            HISTORY_WEIGHT * (split.distances[side] * rate).min(room)
        };
        let score = |split: &Split, rises: [f64; 2]| {
            let members = split.members(choices);
            let cost: f64 = members.iter().map(|&choice| scout.objective.fixed_costs[choice]).sum();
            let weight = (1e-9 + cost / members.len() as f64).powf(COST_POWER);
            weight * rises.iter().map(|rise| rise.max(1e-3 * room)).product::<f64>()
        };
        let guess = |split: &Split, side: usize| {
            let (sum, count) = probed.seen(split.subject, side);
            let own = if count > 0.0 { split.distances[side] * sum / count } else { room };
            (own + remembered(split, side)).min(room)
        };
        let guessed_score = |split: &Split| score(split, [0, 1].map(|side| guess(split, side)));
        let mut ranked: Vec<_> = splits.iter().map(|split| (guessed_score(split), split)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (mut best, mut best_score) = (Split { subject: lp.free[0], count: 0, distances: [1.0; 2] }, -1.0);
        for (_, split) in ranked.into_iter().take(MOST_PROBES) {
            let members = split.members(choices);
            let taken = members.iter().filter(|&&choice| scope.settled[choice] == Some(true)).count();
            let most = split.count as f64 - taken as f64;
            let ranges = [(0.0, most), (most + 1.0, members.len() as f64)];
            let rises = [0, 1].map(|side| {
                let rise = lp.probe(&members, ranges[side], room);
                probed.record(split.origin(side == 1), rise);
                rise + remembered(split, side)
            });
            if score(split, rises) > best_score {
                (best, best_score) = (*split, score(split, rises));
            }
        }
        best
    }
}
