//! Benders cuts, and a worker's store of recent ones.

use super::choices::Scope;
use rustc_hash::{FxHashMap, FxHasher};
use serde::{Deserialize, Serialize};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

const SHELF_SIZE: usize = 2048;

/// The costs that the master bounds, in the operator's scaled money. They index `Costs`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Subject {
    /// The operator's, under the worst attack.
    Attacked,
    /// The operator's, in normal times.
    Normal,
    /// The worst shortage cost of any one item.
    Shortage,
}

pub(super) type Costs = [f64; 3];

/// subject >= constant - the slopes of the choices taken + carry * the shortage cost.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Cut {
    pub id: u64,
    pub subject: Subject,
    pub constant: f64,
    pub slopes: Vec<f64>,
    pub carry: f64,
    /// It holds for designs that open at most this many of each of these tallies.
    pub conditions: Vec<(u32, u32)>,
}

impl Cut {
    pub fn new(subject: Subject, constant: f64, slopes: Vec<f64>, carry: f64, conditions: Vec<(u32, u32)>) -> Self {
        let mut hasher = FxHasher::default();
        (subject, &conditions).hash(&mut hasher);
        slopes.iter().chain([&constant, &carry]).for_each(|number| number.to_bits().hash(&mut hasher));
        Self { id: hasher.finish(), subject, constant, slopes, carry, conditions }
    }

    /// With no shortage cost.
    pub fn at(&self, point: &[f64]) -> f64 {
        self.constant - self.slopes.iter().zip(point).map(|(slope, share)| slope * share).sum::<f64>()
    }

    pub fn holds_in(&self, scope: &Scope) -> bool {
        self.conditions.iter().all(|&(tally, most)| scope.counts[tally as usize].1 <= most as usize)
    }
}

/// Keeps the slopes by choice, in single precision, so that all the cuts can be screened at once.
pub(super) struct Shelf {
    cuts: Vec<Arc<Cut>>,
    places: FxHashMap<u64, usize>,
    constants: Vec<f32>,
    /// The subject and the carry of each.
    terms: Vec<(Subject, f32)>,
    slopes: Vec<Vec<f32>>,
    is_in_favour: Vec<bool>,
    hand: usize,
    pub work: usize,
}

impl Shelf {
    pub fn new(choices: usize) -> Self {
        let slopes = vec![Vec::new(); choices];
        let (cuts, places, constants, terms, is_in_favour) = Default::default();
        Self { cuts, places, constants, terms, slopes, is_in_favour, hand: 0, work: 0 }
    }

    /// Adds the cut, or spares it from the next sweep if it is there.
    pub fn keep(&mut self, cut: &Arc<Cut>) {
        if let Some(&place) = self.places.get(&cut.id) {
            self.is_in_favour[place] = true;
            return;
        }
        if self.cuts.len() < SHELF_SIZE {
            self.hand = self.cuts.len();
            self.cuts.push(cut.clone());
            self.is_in_favour.push(false);
            self.terms.push((cut.subject, 0.0));
            self.slopes.iter_mut().chain([&mut self.constants]).for_each(|list| list.push(0.0));
        } else {
            self.hand = (self.hand + 1) % SHELF_SIZE;
            while std::mem::take(&mut self.is_in_favour[self.hand]) {
                self.hand = (self.hand + 1) % SHELF_SIZE;
            }
            self.places.remove(&std::mem::replace(&mut self.cuts[self.hand], cut.clone()).id);
        }
        self.places.insert(cut.id, self.hand);
        self.terms[self.hand] = (cut.subject, cut.carry as f32);
        self.constants[self.hand] = cut.constant as f32;
        self.slopes.iter_mut().zip(&cut.slopes).for_each(|(list, &slope)| list[self.hand] = slope as f32);
    }

    /// Each cut's value at the point, roughly.
    pub fn screen(&mut self, point: &[f64]) -> Vec<f32> {
        let mut values = self.constants.clone();
        for (slopes, &share) in self.slopes.iter().zip(point).filter(|(_, share)| **share > 0.0) {
            values.iter_mut().zip(slopes).for_each(|(value, slope)| *value -= share as f32 * slope);
            self.work += values.len() / 4;
        }
        self.work += 2 * values.len();
        values
    }

    /// Up to `count` of the cuts that lie furthest above `costs`.
    pub fn violated(&mut self, point: &[f64], costs: Costs, scope: &Scope, count: usize) -> Vec<Arc<Cut>> {
        let costs = costs.map(|cost| cost as f32);
        let excess =
            |(value, &(subject, carry)): (f32, &(Subject, f32))| value + carry * costs[2] - costs[subject as usize];
        let excesses = self.screen(point).into_iter().zip(&self.terms).map(excess).zip(&self.cuts);
        let mut found: Vec<_> = excesses.filter(|(excess, cut)| *excess > 0.0 && cut.holds_in(scope)).collect();
        if found.len() > count {
            found.select_nth_unstable_by(count, |a, b| b.0.total_cmp(&a.0));
        }
        found.into_iter().take(count).map(|(_, cut)| cut.clone()).collect()
    }

    pub fn cuts(&self) -> &[Arc<Cut>] {
        &self.cuts
    }

    pub fn slopes(&self, choice: usize) -> &[f32] {
        &self.slopes[choice]
    }
}
