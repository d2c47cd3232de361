//! What is worth keeping between tasks on one design.

use super::counterpart::Counterpart;
use super::groups::Experience;
use super::harms::{Exposed, Exposure, PricedPlan};
use super::lagrangian::{Lagrangian, Levels};
use super::plan_pool::PlanPool;
use super::robust_plans::NearMisses;
use super::rough_plans::{Source, TrackRecord};
use crate::attacker::uncertainty_set::Hits;
use crate::base::parameters::SOLVE_WORK_MEMORY;
use crate::operator::rerouting::Rerouting;
use std::rc::Rc;

#[derive(Default)]
pub(crate) struct PlanCache {
    pub(super) lagrangian: Option<Lagrangian>,
    pub(super) exposure: Option<Rc<Exposure>>,
    pub(super) counterpart: Option<Counterpart>,
    pub(super) near_misses: NearMisses,
    pub(super) experience: Option<Experience>,
    pub(super) rerouting: Option<Rerouting>,
    /// By source of rough plans.
    pub(super) track_records: [TrackRecord; 2],
    /// Until an attack is found to cost this much, the robust counterpart's bound is too loose to be of use.
    pub realistic_cost: Option<f64>,
    pub(super) plans: PlanPool,
    /// What a plan for the paid hits, and one of the counterpart, has lately taken.
    pub(super) plain_work: Option<f64>,
    pub(super) robust_work: Option<f64>,
}

fn observe(mean: &mut Option<f64>, work: u64) {
    *mean = Some(mean.map_or(work as f64, |mean| mean + SOLVE_WORK_MEMORY * (work as f64 - mean)));
}

impl PlanCache {
    /// For a tree that only looks for attacks, and would spend all its work on the counterpart's first solve.
    pub fn without_counterpart() -> Self {
        Self { realistic_cost: Some(f64::INFINITY), ..Self::default() }
    }

    /// Prices a plan that bears the paid hits, and learns from it. `gain` is what more of a column looks to be worth.
    pub(super) fn study(
        &mut self,
        exposure: &Exposure,
        levels: &Levels,
        (cost, values): (f64, &[f64]),
        gain: impl Fn(&Exposed) -> f64,
    ) -> Rc<PricedPlan> {
        let mut plan = exposure.price(cost, values);
        // Its cost covers the paid hits, whatever rounding has made it overrun.
        exposure.allowed(levels).for_each(|hits| plan.harms[hits.start] = 0.0);
        let experience = self.experience.get_or_insert_with(|| Experience::new(exposure));
        plan.blames = experience.blame(exposure, levels, values, gain);
        experience.learn(exposure, levels, &plan);
        Rc::new(plan)
    }

    /// With the hits that it was made for, its source unless it is optimal, and the work that it took.
    pub(super) fn add(&mut self, hits: Hits, source: Option<Source>, plan: Rc<PricedPlan>, work: u64) {
        self.plans.add(hits, source, plan);
        observe(&mut self.plain_work, work);
    }

    /// With the work that one of its solves took.
    pub(super) fn observe_counterpart(&mut self, work: u64) {
        observe(&mut self.robust_work, work);
    }
}
