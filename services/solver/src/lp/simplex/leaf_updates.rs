//! Updates of the factors for pivots in [leaves](super::crash).
//!
//! If row r has only the old column, the new basis is (I + (new - old) e_r / old_r) times the old one. That factor
//! stands on the left, and is as sparse as the two columns, where a product-form update would fill in.

use crate::lp::real::Real;
use crate::lp::sparse::{Lines, Scatter};

#[derive(Clone, Default)]
pub(super) struct LeafUpdates {
    /// By update, the leaf's slot, and its entries in the old column and the new.
    slots: Vec<u32>,
    pivots: Vec<[f64; 2]>,
    /// The new column less the old, in the other rows' slots.
    changes: Lines,
}

impl LeafUpdates {
    pub fn len(&self) -> usize {
        self.slots.len()
    }

    pub fn clear(&mut self) {
        self.slots.clear();
        self.pivots.clear();
        self.changes.clear();
    }

    pub fn push(&mut self, leaf: usize, columns: [&[(u32, f64)]; 2], slot_of_row: &[u32]) {
        let mut pivots = [1.0; 2];
        for ((column, pivot), sign) in columns.into_iter().zip(&mut pivots).zip([-1.0, 1.0]) {
            for &(row, entry) in column {
                match row as usize == leaf {
                    true => *pivot = entry,
                    false => self.changes.push(slot_of_row[row as usize] as usize, sign * entry),
                }
            }
        }
        self.changes.end_line();
        self.slots.push(slot_of_row[leaf]);
        self.pivots.push(pivots);
    }

    /// The first part of a solve.
    pub fn solve<T: Real>(&self, vector: &mut Scatter<T>) {
        for (update, &slot) in self.slots.iter().enumerate().rev() {
            if vector.values[slot as usize].rough() != 0.0 {
                let [old, new] = self.pivots[update];
                let runs = vector.values[slot as usize].over(new.into());
                vector.values[slot as usize] = runs * old;
                self.changes.line(update).iter().for_each(|&(other, entry)| vector.add(other as usize, -runs * entry));
            }
        }
    }

    /// The last part of a transposed solve.
    pub fn solve_transposed<T: Real>(&self, vector: &mut Scatter<T>) {
        for (update, (&slot, &[old, new])) in self.slots.iter().zip(&self.pivots).enumerate() {
            let value = vector.values[slot as usize] * old - self.changes.dot(update, &vector.values);
            vector.values[slot as usize] = value.over(new.into());
            vector.support.insert_if(slot as usize, value.rough() != 0.0);
        }
    }
}
