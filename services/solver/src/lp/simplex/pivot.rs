//! Pivots of the dual simplex: one at a time, or those of all the [leaves](super::crash) together.

use super::dual_step::DualStep;
use super::scratch::Scratch;
use super::{Place, Simplex};
use crate::base::tolerances::PIVOT_AGREEMENT;
use crate::lp::real::Real;

impl<T: Real> Simplex<T> {
    /// Takes the column in `slot` out of the basis. `None` if the arithmetic calls for fresh factors.
    pub(super) fn pivot(&mut self, slot: usize) -> Option<()> {
        let leaving = self.basic[slot] as usize;
        let (place, bound) = self.broken_bound(leaving, self.values[slot]);
        self.compute_inverse_row(slot);
        let DualStep { entering, pivot: expected, flips } = self.step_duals((self.values[slot] - bound).rough())?;
        if flips > 0 {
            self.settle_residuals();
        }

        let Scratch { vector, column, .. } = &mut self.scratch;
        self.factor.load(vector, self.lp.columns.line(entering), 1.0.into());
        self.factor.solve(vector);
        let pivot = vector.values[slot];
        column.clear();
        vector.drain(|slot, value| column.push((slot, value)));
        if (pivot - expected).size() > PIVOT_AGREEMENT * expected.size() {
            return None;
        }
        let step = (self.values[slot] - bound).over(pivot);
        self.values[slot] = step + self.nonbasic_value(entering);
        let weight = self.update_weights(pivot.rough());
        for &(other, value) in self.scratch.column.iter().filter(|&&(other, _)| other != slot) {
            self.values[other] -= step * value;
        }
        self.factor.update(slot, pivot, &self.scratch.column);
        self.charge(800 + 40 * self.scratch.column.len());
        self.exchange(slot, entering, place, weight);
        for place in 0..self.scratch.column.len() {
            self.appraise(self.scratch.column[place].0);
        }
        Some(())
    }

    /// Pivots in each leaf that breaks a bound, and returns how many did. A leaf's row of the inverse is known, and its
    /// update of the factors needs no solve, so one solve for the values serves them all.
    pub(super) fn pivot_leaves(&mut self) -> usize {
        let mut leaves = std::mem::take(&mut self.scratch.leaves);
        leaves.clear();
        self.merits.slots().for_each(|slot| leaves.extend(self.leaf_of(slot).map(|row| (slot, row))));
        let count = leaves.iter().filter_map(|&(slot, row)| self.pivot_leaf(slot, row)).count();
        self.settle_residuals();
        leaves.iter().for_each(|&(slot, _)| self.appraise(slot));
        self.charge(300 + 200 * count);
        self.scratch.leaves = leaves;
        count
    }

    /// `None` if an earlier leaf's pivot has made this one needless, or the row no leaf.
    fn pivot_leaf(&mut self, slot: usize, row: usize) -> Option<()> {
        let leaving = self.basic[slot] as usize;
        let is_leaf = self.row_counts.lone_slot(row) == Some(slot as u32);
        let &(_, entry) = self.lp.columns.line(leaving).iter().find(|it| is_leaf && it.0 as usize == row)?;
        let factor = T::from(1.0).over(entry.into());
        let value = self.values[slot] + factor * self.scratch.residuals.values[self.factor.slot_of_row[row] as usize];
        if self.excess(leaving, value) <= self.feasibility {
            return None;
        }
        let (place, bound) = self.broken_bound(leaving, value);
        self.scratch.inverse_row.clear();
        self.scratch.inverse_row.push((row, factor));
        let DualStep { entering, pivot, .. } = self.step_duals((value - bound).rough())?;
        let [old, new] = [leaving, entering].map(|column| self.lp.columns.line(column));
        self.factor.load(&mut self.scratch.residuals, old, self.values[slot] - bound);
        self.factor.update_leaf(row, old, new);
        self.values[slot] = self.nonbasic_value(entering);
        let weight = if self.lp.rhs[row] == 0.0 { (factor.rough() / pivot.rough()).powi(2) } else { 0.0 };
        self.exchange(slot, entering, place, weight);
        Some(())
    }

    fn broken_bound(&self, column: usize, value: T) -> (Place, T) {
        if value.rough() < 0.0 { (Place::Lower, T::default()) } else { (Place::Upper, self.upper[column].into()) }
    }

    fn nonbasic_value(&self, column: usize) -> T {
        T::from(if self.is_binding(column) { self.upper[column] } else { 0.0 })
    }

    /// The column that leaves goes to `place`, and the one that enters has this weight.
    fn exchange(&mut self, slot: usize, entering: usize, place: Place, weight: f64) {
        let leaving = self.basic[slot] as usize;
        self.replace(slot as u32, entering as u32);
        self.set_place(entering, Place::Basic);
        self.set_place(leaving, place);
        self.weights[entering] = weight;
    }

    fn compute_inverse_row(&mut self, slot: usize) {
        let Scratch { vector, inverse_row, .. } = &mut self.scratch;
        vector.add(slot, 1.0.into());
        self.factor.solve_transposed(vector);
        inverse_row.clear();
        vector.drain(|slot, value| inverse_row.push((self.factor.row_of_slot[slot] as usize, value)));
        self.charge(15 * self.scratch.inverse_row.len());
    }

    fn settle_residuals(&mut self) {
        let Scratch { residuals, column: changes, .. } = &mut self.scratch;
        self.factor.solve(residuals);
        changes.clear();
        residuals.drain(|slot, value| changes.push((slot, value)));
        for place in 0..changes.len() {
            let (slot, change) = self.scratch.column[place];
            self.values[slot] += change;
            self.appraise(slot);
        }
        self.charge(25 * self.scratch.column.len());
    }
}
