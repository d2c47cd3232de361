//! One step of the dual simplex, with the bound-flipping ratio test.

use super::{Place, Simplex};
use crate::base::tolerances::PIVOT_AGREEMENT;
use crate::lp::ratio_test::{Breakpoint, pass_breakpoints, stable_breakpoint};
use crate::lp::real::Real;
use crate::lp::sparse::Scatter;

pub(super) struct Scratch<T> {
    pub vector: Scatter<T>,
    pub points: Vec<Breakpoint>,
    /// By column: the pivot row, which is nonzero only at `touched`.
    pivot_row: Vec<T>,
    touched: Vec<u32>,
    touched_count: usize,
    candidates: Vec<u32>,
    /// Of the last pivot: by row, and by slot.
    pub inverse_row: Vec<(usize, T)>,
    pub column: Vec<(usize, T)>,
}

impl<T: Real> Scratch<T> {
    pub fn new(rows: usize, columns: usize) -> Self {
        Self {
            vector: Scatter::new(rows),
            points: Vec::new(),
            pivot_row: vec![T::default(); columns],
            touched: vec![0; columns + 1],
            touched_count: 0,
            candidates: vec![0; columns + 1],
            inverse_row: Vec::new(),
            column: Vec::new(),
        }
    }
}

impl<T: Real> Simplex<T> {
    /// Takes the column in `slot` out of the basis, and returns how many others flipped.
    /// `None` if the arithmetic calls for fresh factors.
    pub(super) fn pivot(&mut self, slot: usize) -> Option<usize> {
        let leaving = self.basic[slot] as usize;
        let (place, bound) = match self.values[slot].rough() < 0.0 {
            true => (Place::Lower, 0.0),
            false => (Place::Upper, self.upper[leaving]),
        };
        let bound = T::from(bound);
        let weight = self.compute_pivot_row(slot);
        let chosen = self.choose_entering((self.values[slot] - bound).rough());
        let entering = chosen.map(|place| self.scratch.points[place].column as usize);
        let expected = entering.map_or(T::default(), |column| self.scratch.pivot_row[column]);
        let dual_step = entering.map_or(T::default(), |column| self.reduced[column].over(expected));
        for &column in &self.scratch.touched[..self.scratch.touched_count] {
            self.reduced[column as usize] -= dual_step * std::mem::take(&mut self.scratch.pivot_row[column as usize]);
        }
        let (flips, entering) = chosen.zip(entering)?;
        self.scratch.inverse_row.iter().for_each(|&(row, value)| self.duals[row] += dual_step * value);
        (self.reduced[entering], self.reduced[leaving]) = (T::default(), -dual_step);
        self.largest_dual = self.largest_dual.max(dual_step.size());
        let (length, passed) = (dual_step.size(), &self.scratch.points[..flips]);
        let absorbed: f64 = passed.iter().map(|point| point.weight * (length - point.at)).sum();
        self.rise += length * (self.values[slot] - bound).size() - absorbed;
        self.flip(flips);

        let Scratch { vector, column, .. } = &mut self.scratch;
        self.factor.load(vector, self.lp.columns.line(entering), 1.0);
        self.factor.solve(vector);
        let pivot = vector.values[slot];
        column.clear();
        vector.drain(|slot, value| column.push((slot, value)));
        if (pivot - expected).size() > PIVOT_AGREEMENT * expected.size() {
            return None;
        }
        let step = (self.values[slot] - bound).over(pivot);
        self.values[slot] =
            step + T::from(if self.places[entering] == Place::Upper { self.upper[entering] } else { 0.0 });
        self.update_weights(leaving, pivot.rough(), weight);
        for &(other, value) in self.scratch.column.iter().filter(|&&(other, _)| other != slot) {
            self.values[other] -= step * value;
        }
        self.factor.update(slot, pivot, &self.scratch.column);
        let work = 800 + 40 * self.scratch.column.len();
        self.charge(work);
        self.replace(slot as u32, entering as u32);
        self.places[leaving] = place;
        self.weights[entering] = weight / pivot.rough().powi(2);
        for place in 0..self.scratch.column.len() {
            self.appraise(self.scratch.column[place].0);
        }
        Some(flips)
    }

    /// Returns the slot's exact weight.
    fn compute_pivot_row(&mut self, slot: usize) -> f64 {
        let Scratch { vector, pivot_row, touched, inverse_row, .. } = &mut self.scratch;
        vector.add(slot, 1.0.into());
        self.factor.solve_transposed(vector);
        inverse_row.clear();
        vector.drain(|slot, value| inverse_row.push((self.factor.row_of_slot[slot] as usize, value)));
        // These loops are written without branches, which would mostly be mispredicted.
        let mut count = 0;
        for &(row, factor) in inverse_row.iter() {
            for &(column, value) in self.live_rows.line(row) {
                let entry = &mut pivot_row[column as usize];
                touched[count] = column;
                count += usize::from(entry.rough().to_bits() == 0);
                // The tiny term keeps a sum that cancels from being listed twice.
                *entry = (*entry + factor * value) + T::from(1e-100);
            }
        }
        let work = 20 * inverse_row.len() + 9 * count;
        self.charge(work);
        self.scratch.touched_count = count;
        self.scratch.inverse_row.iter().map(|(_, value)| value.rough().powi(2)).sum()
    }

    /// Returns the entering column's place in the breakpoints. Those before it are to be flipped.
    fn choose_entering(&mut self, infeasibility: f64) -> Option<usize> {
        let Scratch { points, pivot_row, touched, touched_count, candidates, .. } = &mut self.scratch;
        let sign = infeasibility.signum();
        let side = |column: u32| f64::from(self.places[column as usize] as i8);
        let mut count = 0;
        for &column in &touched[..*touched_count] {
            candidates[count] = column;
            count +=
                usize::from(sign * side(column) * pivot_row[column as usize].rough() > T::TOLERANCES.smallest_pivot);
        }
        points.clear();
        let needed = infeasibility.abs() - self.feasibility / 2.0;
        let mut furthest = f64::INFINITY;
        for &column in &candidates[..count] {
            let (rate, upper) = (pivot_row[column as usize].size(), self.upper[column as usize]);
            let room = side(column) * self.reduced[column as usize].rough();
            if room <= furthest * rate && upper > 0.0 {
                let point = Breakpoint { at: room.max(0.0) / rate, weight: rate * upper, column };
                furthest = if point.weight >= needed { point.at } else { furthest };
                points.push(point);
            }
        }
        let last = pass_breakpoints(points, needed)?;
        Some(stable_breakpoint(points, last, |point| pivot_row[point.column as usize].size()))
    }

    /// Moves the first `count` breakpoints' columns to their other bounds.
    fn flip(&mut self, count: usize) {
        if count == 0 {
            return;
        }
        let Scratch { vector, points, column: changes, .. } = &mut self.scratch;
        for point in &points[..count] {
            let column = point.column as usize;
            let (place, change) = match self.places[column] {
                Place::Lower => (Place::Upper, self.upper[column]),
                _ => (Place::Lower, -self.upper[column]),
            };
            self.places[column] = place;
            self.factor.load(vector, self.lp.columns.line(column), change);
        }
        self.factor.solve(vector);

        changes.clear();
        vector.drain(|slot, value| changes.push((slot, value)));
        for place in 0..changes.len() {
            let (slot, change) = self.scratch.column[place];
            self.values[slot] -= change;
            self.appraise(slot);
        }
        self.charge(25 * self.scratch.column.len());
    }
}
