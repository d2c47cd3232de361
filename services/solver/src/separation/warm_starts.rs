//! The duals at which earlier searches ended. Each suggests an attack on any other design, and says how bad it will be.
//!
//! A shortage in one region shows only once the right few sites are hit together, so a search seldom comes on it.
//! But its duals hold for every design, and tell which sites to hit there now.

use super::coverage::{Coverage, Offer};
use super::instance::Instance;
use super::scenario::SeparationPoint;
use crate::attacker::uncertainty_set::Hits;
use crate::base::parameters::MOST_WARM_STARTS;
use crate::messages::cut::Cut;
use crate::operator::duals::{CapacityDual, Duals};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

pub(super) struct WarmStart {
    /// With the made-up ones of the search.
    capacities: Vec<CapacityDual>,
    hits: Hits,
    /// Under no attack.
    cut: Cut,
    offers: Vec<Hit>,
    parts: Vec<Part>,
    stakes: usize,
}

/// A target, at the level that does most for its cost.
struct Hit {
    target: usize,
    cost: f64,
    parts: Range<usize>,
}

/// What a hit takes from one stake, as far as its owner is open and its shield is not protected.
struct Part {
    stake: u32,
    owner: u32,
    shield: Option<u32>,
    harm: f32,
}

impl WarmStart {
    /// `None` if the duals bound nothing.
    pub fn new(instance: &Instance, duals: &Duals, capacities: Vec<CapacityDual>, hits: Hits) -> Option<Self> {
        let (cut, uncertainty) = (instance.benders_cut(duals, None)?, &instance.uncertainty);
        let shield = |capacity: &CapacityDual| instance.program.shield(capacity.column as usize).map(|it| it as u32);
        // Capacities that stand and fall together make one stake. Their targets' count and sum tell that well enough.
        let (mut stakes, mut threatened) = (FxHashMap::default(), Vec::new());
        for capacity in &duals.capacities {
            let (threats, count) = (uncertainty.threats(capacity.column), stakes.len() as u32);
            let key = (capacity.owner, shield(capacity), threats.len(), threats.iter().map(|it| it.0).sum::<usize>());
            let stake = *stakes.entry(key).or_insert(count);
            threatened.extend(threats.iter().map(|&(target, place)| (target, stake, place, capacity)));
        }
        threatened.sort_by_key(|&(target, stake, ..)| (target, stake));
        let (mut offers, mut parts) = (Vec::new(), Vec::new());
        for run in threatened.chunk_by(|a, b| a.0 == b.0) {
            let target = &uncertainty.targets[run[0].0];
            let harm = |run: &[(usize, u32, usize, &CapacityDual)], level: usize| {
                let lost = |&(.., place, dual): &(_, _, usize, &CapacityDual)| {
                    dual.earnings(target.lefts(place)[0]) - dual.earnings(target.lefts(place)[level])
                };
                run.iter().map(lost).sum::<f64>()
            };
            let rate = |level: usize| harm(run, level) / target.costs[level];
            let level = (1..target.costs.len()).max_by(|&a, &b| rate(a).total_cmp(&rate(b)))?;
            let start = parts.len();
            for own in run.chunk_by(|a, b| a.1 == b.1) {
                let (_, stake, _, capacity) = own[0];
                parts.push(Part {
                    stake,
                    owner: capacity.owner,
                    shield: shield(capacity),
                    harm: harm(own, level) as f32,
                });
            }
            offers.push(Hit { target: run[0].0, cost: target.costs[level], parts: start..parts.len() });
        }
        instance.context.add_work(60 * duals.capacities.len() + 40 * threatened.len());
        Some(Self { capacities, hits, cut, offers, parts, stakes: stakes.len() })
    }

    /// About what its best response would cost the operator, and the targets of that.
    fn estimate(&self, at: &SeparationPoint, money: f64) -> (f64, Vec<usize>) {
        let exposure = |part: &Part| at.openness.exposure(part.owner as usize, part.shield.map(|site| site as usize));
        let parts = |id: usize| {
            let parts = self.parts[self.offers[id].parts.clone()].iter();
            parts.map(|part| (part.stake as usize, exposure(part) * f64::from(part.harm)))
        };
        let offer = |id: usize| Offer { id, cost: self.offers[id].cost, harm: parts(id).map(|(_, harm)| harm).sum() };
        let taken = Coverage::new(self.stakes).pack((0..self.offers.len()).map(offer), money, parts);
        let mut targets: Vec<usize> = taken.iter().map(|offer| self.offers[offer.id].target).collect();
        targets.sort_unstable();
        (self.cut.at(at.point) + taken.iter().map(|offer| offer.harm).sum::<f64>(), targets)
    }

    fn work(&self) -> usize {
        100 + self.cut.slopes.len() + 15 * self.offers.len() + 3 * self.parts.len()
    }
}

/// The most recently useful first.
#[derive(Default)]
pub(super) struct WarmStarts {
    list: Vec<WarmStart>,
}

impl WarmStarts {
    pub fn capacities(&self, place: usize) -> &[CapacityDual] {
        &self.list[place].capacities
    }

    pub fn add(&mut self, new: WarmStart) {
        self.list.retain(|other| other.hits != new.hits);
        self.list.insert(0, new);
        self.list.truncate(MOST_WARM_STARTS);
    }

    /// Looks at as many as the work allows, and moves to the front up to `count` that promise most and differ in their
    /// targets. Returns how many.
    pub fn choose(&mut self, instance: &Instance, at: &SeparationPoint, count: usize, work: usize) -> usize {
        let (mut estimates, mut spent) = (Vec::new(), 0);
        for (place, start) in self.list.iter().enumerate() {
            if spent > work && place >= count {
                break;
            }
            estimates.push((start.estimate(at, instance.uncertainty.budget), place));
            spent += start.work();
        }
        instance.context.add_work(spent);
        estimates.sort_by(|a, b| b.0.0.total_cmp(&a.0.0));
        let mut seen = FxHashSet::default();
        let is_new = |((_, targets), place)| seen.insert(targets).then_some(place);
        let chosen: Vec<usize> = estimates.into_iter().filter_map(is_new).take(count).collect();
        let mut numbered: Vec<_> = self.list.drain(..).enumerate().collect();
        numbered.sort_by_key(|(place, _)| chosen.iter().position(|it| it == place).unwrap_or(count));
        self.list.extend(numbered.into_iter().map(|(_, start)| start));
        chosen.len()
    }
}
