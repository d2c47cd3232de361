//! A worker's store of recent cuts.

use super::cover::{Covered, rounds_up};
use crate::base::context::Context;
use crate::base::devices::Device;
use crate::base::parameters::{CUT_POOL_SIZE, NEWS_PER_HEURISTIC};
use crate::messages::cut::{Costs, Cut, Subject};
use crate::problem::variables::Domain;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;

/// Keeps the slopes by variable, in single precision, so that all the cuts can be screened at once.
pub(crate) struct CutPool {
    cuts: Vec<Arc<Cut>>,
    places: FxHashMap<u64, usize>,
    constants: Vec<f32>,
    /// The subject and the carry of each.
    terms: Vec<(Subject, f32)>,
    slopes: Vec<Vec<f32>>,
    is_in_favour: Vec<bool>,
    hand: usize,
    /// The cuts made since the caller last emptied this.
    pub fresh: Vec<Arc<Cut>>,
    /// The last few of those made in this task.
    pub latest: VecDeque<Arc<Cut>>,
    /// How many were ever made here.
    pub made: u64,
    context: Rc<Context>,
}

impl CutPool {
    pub fn new(variables: usize, context: Rc<Context>) -> Self {
        let slopes = vec![Vec::new(); variables];
        let (cuts, places, constants, terms, is_in_favour, fresh, latest) = Default::default();
        Self { cuts, places, constants, terms, slopes, is_in_favour, hand: 0, fresh, latest, made: 0, context }
    }

    /// Takes a cut that has just been made.
    pub fn add(&mut self, cut: Cut) {
        let cut = Arc::new(cut);
        self.keep(&cut);
        self.made += 1;
        self.context.add_work(60 * self.slopes.len());
        self.latest.push_back(cut.clone());
        self.latest.drain(..self.latest.len().saturating_sub(NEWS_PER_HEURISTIC));
        self.fresh.push(cut);
    }

    /// Adds the cut, or spares it from the next sweep if it is there.
    pub fn keep(&mut self, cut: &Arc<Cut>) {
        if let Some(&place) = self.places.get(&cut.id) {
            self.is_in_favour[place] = true;
            return;
        }
        if self.cuts.len() < CUT_POOL_SIZE {
            self.hand = self.cuts.len();
            self.cuts.push(cut.clone());
            self.is_in_favour.push(false);
            self.terms.push((cut.subject, 0.0));
            self.slopes.iter_mut().chain([&mut self.constants]).for_each(|list| list.push(0.0));
        } else {
            self.hand = (self.hand + 1) % CUT_POOL_SIZE;
            while std::mem::take(&mut self.is_in_favour[self.hand]) {
                self.hand = (self.hand + 1) % CUT_POOL_SIZE;
            }
            self.places.remove(&std::mem::replace(&mut self.cuts[self.hand], cut.clone()).id);
        }
        self.places.insert(cut.id, self.hand);
        self.terms[self.hand] = (cut.subject, cut.carry as f32);
        self.constants[self.hand] = cut.constant as f32;
        self.slopes.iter_mut().zip(&cut.slopes).for_each(|(list, &slope)| list[self.hand] = slope as f32);
    }

    /// Each cut's value at the point, roughly.
    pub fn screen(&self, point: &[f64]) -> Vec<f32> {
        let mut values = self.constants.clone();
        for (slopes, &share) in self.slopes.iter().zip(point).filter(|(_, share)| **share > 0.0) {
            values.iter_mut().zip(slopes).for_each(|(value, slope)| *value -= share as f32 * slope);
            self.context.add_work(values.len() / 4);
        }
        self.context.add_work(2 * values.len());
        values
    }

    /// Up to `count` of the cuts that lie furthest above `costs`.
    pub fn violated(&self, point: &[f64], costs: Costs, domain: &Domain, count: usize) -> Vec<Arc<Cut>> {
        if !self.context.is_on(Device::CutPool) {
            return Vec::new();
        }
        let since = self.context.work();
        let costs = costs.map(|cost| cost as f32);
        let excess =
            |(value, &(subject, carry)): (f32, &(Subject, f32))| value + carry * costs[2] - costs[subject as usize];
        let excesses = self.screen(point).into_iter().zip(&self.terms).map(excess).zip(&self.cuts);
        let found: Vec<_> = excesses.filter(|(excess, cut)| *excess > 0.0 && cut.holds_in(domain)).collect();
        self.context.record(Device::CutPool, !found.is_empty(), since);
        highest(found, count)
    }

    /// Up to `count` of the subject's cuts that lie furthest above a cost, beside a shortage cost. `values` are the screen's.
    pub fn highest_of(
        &self,
        subject: Subject,
        values: &[f32],
        [cost, shortage]: [f64; 2],
        domain: &Domain,
        count: usize,
    ) -> Vec<Arc<Cut>> {
        self.context.add_work(values.len());
        let own = values.iter().zip(&self.terms).zip(&self.cuts).filter(|((_, (own, _)), _)| *own == subject);
        let excesses = own.map(|((value, (_, carry)), cut)| (value + carry * shortage as f32 - cost as f32, cut));
        highest(excesses.filter(|(excess, cut)| *excess > 0.0 && cut.holds_in(domain)).collect(), count)
    }

    /// Up to `count` of the cuts whose covers lie furthest above `value` at the point.
    pub fn coverable(
        &self,
        point: &[f64],
        covered: &Covered,
        value: f64,
        domain: &Domain,
        count: usize,
    ) -> Vec<Arc<Cut>> {
        let rounded: Vec<f64> = point.iter().map(|&share| f64::from(u8::from(rounds_up(share)))).collect();
        let fixed: f64 = rounded.iter().enumerate().map(|(variable, share)| share * covered.fixed_cost(variable)).sum();
        let (weight, base) = (covered.weight as f32, (covered.base + fixed - covered.floor) as f32);
        let excesses: Vec<f32> = self.screen(&rounded).into_iter().map(|cost| base + weight * cost).collect();
        let mut left = excesses.clone();
        for (variable, (share, whole)) in
            point.iter().zip(&rounded).enumerate().filter(|(_, (share, whole))| share != whole)
        {
            let (step, fixed) = ((share - whole) as f32, covered.fixed_cost(variable) as f32);
            let (rate, fixed, step) = (weight * step.signum(), fixed * step.signum(), step.abs());
            for ((left, &excess), slope) in left.iter_mut().zip(&excesses).zip(&self.slopes[variable]) {
                // Comparisons, unlike `clamp`, are done for several cuts at once.
                let saving = rate * slope - fixed;
                let saving = if saving > 0.0 { saving } else { 0.0 };
                *left -= step * if saving < excess { saving } else { excess };
            }
            self.context.add_work(left.len() / 3);
        }
        let least = (value - covered.floor) as f32;
        let is_violated =
            |&place: &usize| left[place] > least && excesses[place] > 0.0 && self.terms[place].0 == Subject::Attacked;
        let found = (0..left.len()).filter(is_violated).map(|place| (left[place], &self.cuts[place]));
        highest(found.filter(|(_, cut)| cut.holds_in(domain)).collect(), count)
    }

    pub fn cuts(&self) -> &[Arc<Cut>] {
        &self.cuts
    }

    pub fn slopes(&self, variable: usize) -> &[f32] {
        &self.slopes[variable]
    }
}

fn highest(mut found: Vec<(f32, &Arc<Cut>)>, count: usize) -> Vec<Arc<Cut>> {
    if found.len() > count {
        found.select_nth_unstable_by(count, |a, b| b.0.total_cmp(&a.0));
    }
    found.into_iter().take(count).map(|(_, cut)| cut.clone()).collect()
}
