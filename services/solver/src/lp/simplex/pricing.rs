//! Chooses the leaving column by dual steepest edge (Forrest and Goldfarb, 1992).

use super::Simplex;
use super::pivot::Scratch;
use crate::base::parameters::{DENSE_SHARE, LEAST_WEIGHT};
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

    pub fn clear(&mut self) {
        self.slots.clear();
    }
}

impl<T: Real> Simplex<T> {
    /// To be called whenever the slot's value or weight has changed.
    #[inline]
    pub(super) fn appraise(&mut self, slot: usize) {
        let (column, value) = (self.basic[slot] as usize, self.values[slot]);
        let excess = (-value.rough()).max((value - self.upper[column].into()).rough());
        if excess > self.feasibility + self.slack {
            self.merits.values[slot] = (excess * excess / self.weights[column]) as f32;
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

    /// Before the factors take in the pivot. `weight` is the leaving column's. A weight that is only a guess keeps its
    /// error, until its column leaves.
    pub(super) fn update_weights(&mut self, leaving: usize, pivot: f64, weight: f64) {
        let Scratch { vector, column, inverse_row, .. } = &mut self.scratch;
        if column.len() == 1 {
            return;
        }
        let is_dense = inverse_row.len() * DENSE_SHARE > self.basic.len();
        inverse_row.iter().for_each(|&(row, value)| vector.add(self.factor.slot_of_row[row] as usize, value));
        if is_dense {
            self.factor.solve_densely(&mut vector.values)
        } else {
            self.factor.solve(vector)
        }
        let norm: f64 = self.lp.columns.line(leaving).iter().map(|(_, entry)| entry * entry).sum();
        let inverse_norm = 1.0 / norm;
        for &(slot, value) in column.iter() {
            let (ratio, own) = (value.rough() / pivot, &mut self.weights[self.basic[slot] as usize]);
            let updated = *own + ratio * (ratio * weight - 2.0 * vector.values[slot].rough());
            *own = updated.max(ratio * ratio * inverse_norm).max(LEAST_WEIGHT);
        }
        let mut count = 0;
        if is_dense {
            vector.clear();
            count = self.basic.len() / 3;
        } else {
            vector.drain(|_, _| count += 1);
        }
        self.charge(15 * count);
    }
}
