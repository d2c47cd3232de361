//! Chooses the leaving column by dual steepest edge (Forrest and Goldfarb, 1992).
//!
//! The weights leave out the rows with demand, so that a pivot in such a leaf changes no weight but its own.

use super::Simplex;
use super::scratch::Scratch;
use crate::base::parameters::{BASE_WEIGHT, DENSE_SHARE, ROUGHNESS_PER_BOUND};
use crate::lp::real::Real;
use crate::lp::sparse::Bits;

/// By slot, how much each basic value that is outside its bounds promises.
pub(super) struct Merits {
    values: Vec<f32>,
    /// Those above 0.
    slots: Bits,
}

impl Merits {
    pub fn new(rows: usize) -> Self {
        Self { values: vec![0.0; rows], slots: Bits::new(rows) }
    }

    pub fn slots(&self) -> &Bits {
        &self.slots
    }

    pub fn clear(&mut self) {
        self.slots.clear();
    }
}

impl<T: Real> Simplex<T> {
    /// How far the value lies outside the column's bounds, if it does.
    #[inline]
    pub(super) fn excess(&self, column: usize, value: T) -> f64 {
        (-value.rough()).max((value - self.upper[column].into()).rough())
    }

    /// To be called whenever the slot's value or weight has changed.
    #[inline]
    pub(super) fn appraise(&mut self, slot: usize) {
        let column = self.basic[slot] as usize;
        let excess = self.excess(column, self.values[slot]);
        if excess > self.feasibility + self.slack.min(ROUGHNESS_PER_BOUND * self.upper[column]) {
            self.merits.values[slot] = (excess * excess / (BASE_WEIGHT + self.weights[column])) as f32;
            self.merits.slots.insert(slot);
        } else {
            self.merits.slots.remove(slot);
        }
    }

    pub(super) fn choose_leaving(&self) -> Option<usize> {
        let (mut best, mut most, mut count) = (None, -1.0, 0);
        self.merits.slots.for_each(|slot| {
            if self.merits.values[slot] >= most {
                (best, most) = (Some(slot), self.merits.values[slot]);
            }
            count += 2;
        });
        self.context.add_work(count + self.basic.len() / 32);
        best
    }

    /// Before the factors take in the pivot. Returns the entering column's weight. One that is only a guess keeps its
    /// error, until its column leaves.
    pub(super) fn update_weights(&mut self, pivot: f64) -> f64 {
        let Scratch { vector, column, inverse_row, .. } = &mut self.scratch;
        inverse_row.retain(|&(row, _)| self.lp.rhs[row] == 0.0);
        let weight: f64 = inverse_row.iter().map(|(_, value)| value.rough().powi(2)).sum();
        if column.len() == 1 {
            return weight / (pivot * pivot);
        }
        let is_dense = inverse_row.len() * DENSE_SHARE > self.basic.len();
        inverse_row.iter().for_each(|&(row, value)| vector.add(self.factor.slot_of_row[row] as usize, value));
        if is_dense {
            self.factor.solve_densely(vector)
        } else {
            self.factor.solve(vector)
        }
        for &(slot, value) in column.iter() {
            let (ratio, own) = (value.rough() / pivot, &mut self.weights[self.basic[slot] as usize]);
            let updated = *own + ratio * (ratio * weight - 2.0 * vector.values[slot].rough());
            *own = updated.max(0.0);
        }
        let mut count = 0;
        if is_dense {
            vector.clear();
            count = self.basic.len() / 3;
        } else {
            vector.drain(|_, _| count += 1);
        }
        self.charge(15 * count);
        weight / (pivot * pivot)
    }
}
