//! The duals at which earlier searches ended. Each suggests an attack on any other design, and says how bad it will be.
//!
//! A shortage in one region shows only once the right few sites are hit together, so a search seldom comes on it.
//! But its duals hold for every design, and tell which sites to hit there now.

use super::instance::Instance;
use super::scenario::SeparationPoint;
use crate::attacker::uncertainty_set::Hits;
use crate::base::parameters::MOST_WARM_STARTS;
use crate::messages::cut::Cut;
use crate::operator::duals::{CapacityDual, Duals};
use rustc_hash::FxHashSet;

pub(super) struct WarmStart {
    /// With the made-up ones of the search.
    capacities: Vec<CapacityDual>,
    hits: Hits,
    /// Under no attack.
    cut: Cut,
    offers: Vec<Offer>,
    parts: Vec<Part>,
}

/// A target, at the level that does most for its cost.
struct Offer {
    target: usize,
    cost: f64,
    /// Of its parts.
    end: usize,
}

/// What an offer takes from one place, as far as that is open and its shield is not protected.
struct Part {
    owner: u32,
    shield: Option<u32>,
    harm: f32,
}

impl WarmStart {
    /// `None` if the duals bound nothing.
    pub fn new(instance: &Instance, duals: &Duals, capacities: Vec<CapacityDual>, hits: Hits) -> Option<Self> {
        let (cut, uncertainty) = (instance.benders_cut(duals, None)?, &instance.uncertainty);
        let mut threatened = Vec::new();
        for capacity in &duals.capacities {
            threatened
                .extend(uncertainty.threats(capacity.column).iter().map(|&(target, place)| (target, place, capacity)));
        }
        threatened.sort_by_key(|&(target, ..)| target);
        let (mut offers, mut parts) = (Vec::new(), Vec::<Part>::new());
        for run in threatened.chunk_by(|a, b| a.0 == b.0) {
            let target = &uncertainty.targets[run[0].0];
            let harm = |&(_, place, capacity): &(usize, usize, &CapacityDual), level: usize| {
                capacity.earnings(target.lefts(place)[0]) - capacity.earnings(target.lefts(place)[level])
            };
            let rate = |level: usize| run.iter().map(|it| harm(it, level)).sum::<f64>() / target.costs[level];
            let level = (1..target.costs.len()).max_by(|&a, &b| rate(a).total_cmp(&rate(b)))?;
            let start = parts.len();
            for threat @ (.., capacity) in run {
                let shield = instance.program.shield(capacity.column as usize).map(|site| site as u32);
                match parts[start..].last_mut().filter(|last| (last.owner, last.shield) == (capacity.owner, shield)) {
                    Some(last) => last.harm += harm(threat, level) as f32,
                    None => parts.push(Part { owner: capacity.owner, shield, harm: harm(threat, level) as f32 }),
                }
            }
            offers.push(Offer { target: run[0].0, cost: target.costs[level], end: parts.len() });
        }
        instance.context.add_work(30 * duals.capacities.len() + 40 * threatened.len());
        Some(Self { capacities, hits, cut, offers, parts })
    }

    /// About what its best response would cost the operator, and the targets of that.
    fn estimate(&self, at: &SeparationPoint, mut money: f64) -> (f64, Vec<usize>) {
        let exposure = |part: &Part| at.openness.exposure(part.owner as usize, part.shield.map(|site| site as usize));
        let (mut start, mut harms) = (0, Vec::with_capacity(self.offers.len()));
        for offer in &self.offers {
            let parts = &self.parts[std::mem::replace(&mut start, offer.end)..offer.end];
            let harm: f64 = parts.iter().map(|part| exposure(part) * f64::from(part.harm)).sum();
            harms.extend((harm > 0.0).then(|| (harm / offer.cost, harm, offer)));
        }
        harms.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let (mut cost, mut targets) = (self.cut.at(at.point), Vec::new());
        for (_, harm, offer) in harms {
            if offer.cost <= money {
                (cost, money) = (cost + harm, money - offer.cost);
                targets.push(offer.target);
            }
        }
        targets.sort_unstable();
        (cost, targets)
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
