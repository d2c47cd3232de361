//! The plans made for one design. Each bounds any node whose paid hits it bears (Lozano and Smith, 2017).

use super::harms::PricedPlan;
use super::rough_plans::Source;
use crate::attacker::uncertainty_set::Hits;
use crate::base::parameters::{MOST_CACHED_HARMS, MOST_POOLED_PLANS};
use rustc_hash::FxHashMap;
use std::rc::Rc;

#[derive(Default)]
pub(super) struct PlanPool {
    /// The latest last.
    plans: Vec<Rc<PricedPlan>>,
    /// By the hits that they were made for, and by their source unless they are optimal.
    places: FxHashMap<(Hits, Option<Source>), usize>,
}

impl PlanPool {
    pub fn made_for(&self, hits: &Hits, source: Option<Source>) -> Option<&Rc<PricedPlan>> {
        self.places.get(&(hits.clone(), source)).map(|&place| &self.plans[place])
    }

    pub fn add(&mut self, hits: Hits, source: Option<Source>, plan: Rc<PricedPlan>) {
        if self.plans.len() * plan.harms.len() > MOST_CACHED_HARMS {
            *self = Self::default();
        }
        self.places.insert((hits, source), self.plans.len());
        self.plans.push(plan);
    }

    pub fn len(&self) -> usize {
        self.plans.len()
    }

    /// Of the latest `count`, a few that cost at most `most` once mended after the `paid` hits, with that cost.
    /// The cheapest comes first.
    pub fn bearing(&self, paid: &[usize], most: f64, count: usize) -> Vec<(f64, Rc<PricedPlan>)> {
        let mended = |plan: &Rc<PricedPlan>| {
            let add = |cost: f64, &hit: &usize| Some(cost + plan.harms[hit]).filter(|&cost| cost <= most);
            let cost = Some(plan.cost).filter(|&cost| cost <= most)?;
            Some((paid.iter().try_fold(cost, add)?, plan.clone()))
        };
        let mut found: Vec<_> =
            self.plans.iter().rev().take(count).filter_map(mended).take(MOST_POOLED_PLANS).collect();
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        found
    }
}
