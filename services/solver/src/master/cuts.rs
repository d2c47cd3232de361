//! Benders cuts, and a worker's store of recent ones.

use super::choices::Scope;
use rustc_hash::{FxHashMap, FxHasher};
use serde::{Deserialize, Serialize};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

const SHELF_SIZE: usize = 2048;

/// The operator's scaled cost is at least `constant` less the slopes of the choices taken.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Cut {
    pub id: u64,
    /// It bounds the cost in normal times, not under attack.
    pub is_normal: bool,
    pub constant: f64,
    pub slopes: Vec<f64>,
    /// It holds for designs that open at most this many of each of these tallies.
    pub conditions: Vec<(u32, u32)>,
}

impl Cut {
    pub fn new(is_normal: bool, constant: f64, slopes: Vec<f64>, conditions: Vec<(u32, u32)>) -> Self {
        let mut hasher = FxHasher::default();
        (is_normal, &conditions).hash(&mut hasher);
        slopes.iter().chain([&constant]).for_each(|number| number.to_bits().hash(&mut hasher));
        Self { id: hasher.finish(), is_normal, constant, slopes, conditions }
    }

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
    slopes: Vec<Vec<f32>>,
    is_in_favour: Vec<bool>,
    hand: usize,
    pub work: usize,
}

impl Shelf {
    pub fn new(choices: usize) -> Self {
        let slopes = vec![Vec::new(); choices];
        let (cuts, places, constants, is_in_favour) = Default::default();
        Self { cuts, places, constants, slopes, is_in_favour, hand: 0, work: 0 }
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
            self.slopes.iter_mut().chain([&mut self.constants]).for_each(|list| list.push(0.0));
        } else {
            self.hand = (self.hand + 1) % SHELF_SIZE;
            while std::mem::take(&mut self.is_in_favour[self.hand]) {
                self.hand = (self.hand + 1) % SHELF_SIZE;
            }
            self.places.remove(&std::mem::replace(&mut self.cuts[self.hand], cut.clone()).id);
        }
        self.places.insert(cut.id, self.hand);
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

    /// Up to `count` of the cuts that lie furthest above `costs`, which are under attack and in normal times.
    pub fn violated(&mut self, point: &[f64], costs: [f64; 2], scope: &Scope, count: usize) -> Vec<Arc<Cut>> {
        let lowest = costs[0].min(costs[1]) as f32;
        let above = self.screen(point).into_iter().zip(&self.cuts).filter(|(value, _)| *value > lowest);
        let excesses = above.map(|(value, cut)| (value - costs[usize::from(cut.is_normal)] as f32, cut));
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
