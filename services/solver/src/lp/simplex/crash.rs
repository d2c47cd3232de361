//! Mends an old basis after large changes of bounds, without a single pivot.
//!
//! A *leaf* is a row with one basic column; most customers' rows are. Any other column of that row can take its place:
//! the basis stays regular, and only that row's dual changes. So each leaf can pick its best column by itself.

use super::{Place, Simplex};
use crate::lp::ratio_test::{Breakpoint, pass_breakpoints};
use crate::lp::real::Real;
use crate::lp::sparse::Lines;

/// For each row, the count of its basic columns and the exclusive or of their slots, which names a lone one.
#[derive(Default)]
pub(super) struct RowCounts(Vec<(u32, u32)>);

impl RowCounts {
    pub fn count(&mut self, columns: &Lines, basic: &[u32]) {
        self.0.clear();
        self.0.resize(basic.len(), (0, 0));
        for (slot, &column) in basic.iter().enumerate() {
            self.toggle(columns.line(column as usize), slot as u32, 1);
        }
    }

    fn toggle(&mut self, column: &[(u32, f64)], slot: u32, change: i32) {
        for &(row, _) in column {
            let (count, slots) = &mut self.0[row as usize];
            *count = count.wrapping_add_signed(change);
            *slots ^= slot;
        }
    }

    pub fn lone_slot(&self, row: usize) -> Option<u32> {
        let (count, slot) = self.0[row];
        (count == 1).then_some(slot)
    }
}

impl<T: Real> Simplex<T> {
    pub(super) fn crash(&mut self) {
        let rows = self.basic.len();
        // Closed sites leave the basis from downstream up, so that their rows are leaves when they open again.
        for row in (0..rows).rev() {
            if let Some(slot) = self.row_counts.lone_slot(row)
                && self.upper[self.basic[slot as usize] as usize] == 0.0
            {
                self.replace(slot, row as u32);
                self.duals[row] = T::default();
            }
        }
        for row in 0..rows {
            if let Some(slot) = self.row_counts.lone_slot(row)
                && let Some(best) = self.marginal_column(row)
            {
                self.replace(slot, best.column);
                self.duals[row] = best.at.into();
            }
        }
        self.context.add_work(20 * rows + 10 * self.live.len());
    }

    /// The leaf whose basic column is in this slot.
    #[inline]
    pub(super) fn leaf_of(&self, slot: usize) -> Option<usize> {
        let rows = self.lp.columns.line(self.basic[slot] as usize).iter().map(|&(row, _)| row as usize);
        rows.rev().find(|&row| self.row_counts.lone_slot(row).is_some())
    }

    pub(super) fn replace(&mut self, slot: u32, column: u32) {
        let old = std::mem::replace(&mut self.basic[slot as usize], column);
        if old != column {
            self.weights[column as usize] = self.weights[old as usize];
            self.row_counts.toggle(self.lp.columns.line(old as usize), slot, -1);
            self.row_counts.toggle(self.lp.columns.line(column as usize), slot, 1);
            (self.places[old as usize], self.places[column as usize]) = (Place::Lower, Place::Basic);
        }
    }

    /// The column that balances the row as its dual rises, with the other duals held.
    fn marginal_column(&mut self, row: usize) -> Option<Breakpoint> {
        self.scratch.points.clear();
        // A demand takes the lowest dual that meets it. An idle row takes the highest that starts nothing.
        let (rhs, feasibility) = (self.lp.rhs[row], T::TOLERANCES.feasibility);
        let mut needed = if rhs > 0.0 { rhs - feasibility / 2.0 } else { feasibility };
        for &(column, entry) in self.live_rows.line(row) {
            let weight = entry.abs() * self.upper[column as usize];
            if weight > 0.0 {
                let reduced = self.reduced_cost(column as usize).rough();
                self.scratch.points.push(Breakpoint { at: self.duals[row].rough() + reduced / entry, weight, column });
                needed += if entry < 0.0 { weight } else { 0.0 };
            }
        }
        pass_breakpoints(&mut self.scratch.points, needed).map(|place| self.scratch.points[place])
    }
}
