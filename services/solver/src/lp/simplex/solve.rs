//! The dual simplex's main loop.

use super::{Place, Simplex, Solved};
use crate::base::error::Halt;
use crate::base::parameters::{AMPLE, MOST_REPAIRS, PIVOTS_PER_CUTOFF_CHECK, SHORTEST_RUN};
use crate::lp::real::Real;

impl<T: Real> Simplex<T> {
    /// Pivots until the solution satisfies the rows, or it has done `most_work`.
    pub fn solve(&mut self, most_work: u64) -> Result<Solved, Halt> {
        self.context.check()?;
        let end = self.context.work().saturating_add(most_work);
        let is_new = !self.is_factored;
        if is_new {
            // A crash compares columns in doubles.
            if T::SLOWNESS == 1 && !self.is_settled {
                self.crash();
            }
            self.refactor();
        }
        self.compute_values(is_new);
        let (mut pivots, mut repairs, mut run_end, mut next_check) = (0, 0, 0, 0);
        for _ in 0..1000 + 20 * self.basic.len() {
            if self.cutoff.is_finite() && pivots >= next_check {
                if self.cost() > self.cutoff {
                    return Ok(Solved::PastCutoff);
                }
                next_check = pivots + PIVOTS_PER_CUTOFF_CHECK;
            }
            if self.least_rise > 0.0 && pivots >= run_end {
                if pivots > 0 && self.rise < self.least_rise * self.cost() {
                    return Ok(self.stall());
                }
                (self.rise, run_end) = (0.0, pivots + SHORTEST_RUN.max(pivots / 3));
            }
            let (count, has_failed) = match self.choose_leaving() {
                Some(slot) => self.pivot_from(slot).map_or((0, true), |count| (count, false)),
                None if self.has_drifted() => (0, false),
                None if self.extract_solution() || self.slack > 0.0 => return Ok(Solved::Optimal),
                None => (0, true),
            };
            (pivots, repairs) = (pivots + count, repairs + usize::from(has_failed));
            if count == 0 || self.factor.is_stale() {
                self.is_factored = false;
                self.context.check()?;
                if repairs > MOST_REPAIRS {
                    return Ok(Solved::Failed);
                } else if self.context.work() > end {
                    return Ok(if self.least_rise > 0.0 { self.stall() } else { Solved::OutOfWork });
                }
                self.refactor();
                self.compute_values(true);
            }
        }
        self.is_factored = false;
        Ok(Solved::Failed)
    }

    /// Takes the column in `slot` out of the basis, and if it is a leaf's, those of the other leaves too.
    /// Returns the count of pivots, or `None` if the arithmetic calls for fresh factors.
    fn pivot_from(&mut self, slot: usize) -> Option<usize> {
        let leaves = if self.leaf_of(slot).is_some() { self.pivot_leaves() } else { 0 };
        if leaves > 0 { Some(leaves) } else { self.pivot(slot).map(|()| 1) }
    }

    /// Leaves a solution that shows roughly what is in use.
    fn stall(&mut self) -> Solved {
        self.extract_solution();
        Solved::Stalled
    }

    /// The duals of an optimal basis at the LP's own costs.
    pub fn unperturbed_duals(&mut self) -> Vec<f64> {
        if !self.is_factored {
            self.refactor();
        }
        let vector = &mut self.scratch.vector;
        self.basic
            .iter()
            .enumerate()
            .for_each(|(slot, &column)| vector.add(slot, self.lp.costs[column as usize].into()));
        self.factor.solve_transposed(vector);
        let mut duals = vec![0.0; self.basic.len()];
        vector.drain(|slot, value| duals[self.factor.row_of_slot[slot] as usize] = value.rough());
        self.charge(20 * duals.len());
        duals
    }

    /// Works out the solution of an optimal basis again, after a change of bounds that is too small to pivot for.
    pub fn recompute_solution(&mut self) {
        self.compute_values(false);
        self.extract_solution();
    }

    /// Of the basic solution, whatever bounds it breaks. It rises to the optimum.
    fn cost(&self) -> f64 {
        let cost = |column: u32| self.lp.costs[column as usize];
        let basic = self.basic.iter().zip(&self.values).map(|(&column, value)| cost(column) * value.rough());
        let full = self.live.iter().filter(|&&column| self.is_binding(column as usize));
        self.charge(self.basic.len() + self.live.len());
        basic.chain(full.map(|&column| cost(column) * self.upper[column as usize])).sum()
    }

    /// Whether large duals may have swamped the small ones since the last factorisation.
    fn has_drifted(&self) -> bool {
        self.largest_dual > T::TOLERANCES.largest_safe_dual && self.factor.has_updates()
    }

    /// Factors the basis, and works out the duals.
    pub(super) fn refactor(&mut self) {
        self.mark_basic(Place::Lower);
        self.factor.rebuild(&self.lp.columns, &mut self.basic);
        self.mark_basic(Place::Basic);
        (self.is_factored, self.is_settled) = (true, false);

        self.row_counts.count(&self.lp.columns, &self.basic);
        let vector = &mut self.scratch.vector;
        self.basic.iter().enumerate().for_each(|(slot, &column)| vector.add(slot, self.costs[column as usize]));
        self.factor.solve_transposed(vector);
        self.duals.fill(T::default());
        vector.drain(|slot, value| self.duals[self.factor.row_of_slot[slot] as usize] = value);
        self.largest_dual = self.duals.iter().fold(1.0, |largest: f64, dual| largest.max(dual.size()));
        self.charge(self.factoring_work());
    }

    /// The bound that a nonbasic column's reduced cost calls for.
    #[inline]
    fn proper_place(&self, column: usize) -> Place {
        let (noise, reduced) = (T::TOLERANCES.reduced_cost_noise, self.reduced_cost(column).rough());
        // Each is judged against its own terms, so that large duals elsewhere do not hide it.
        let terms = self.lp.columns.line(column).iter().map(|&(row, entry)| (self.duals[row as usize] * entry).size());
        match reduced * f64::from(self.places[column] as i8) < -10.0 * noise
            && reduced.abs() > noise * terms.sum::<f64>()
        {
            true if reduced < 0.0 => Place::Upper,
            true => Place::Lower,
            false => self.places[column],
        }
    }

    /// Puts each column in its proper place, and works out the basic values. Unless the duals `are_new`, the ratio
    /// tests have kept all in place but those that had no room.
    fn compute_values(&mut self, are_new: bool) {
        let mut largest = 1.0f64;
        for index in 0..self.live.len() {
            let column = self.live[index] as usize;
            let may_move = self.places[column] != Place::Basic && (are_new || self.live_rows.side(column) == 0);
            let place = if may_move { self.proper_place(column) } else { self.places[column] };
            self.set_place(column, place);
            if place == Place::Upper {
                largest = largest.max(self.upper[column]);
                self.factor.load(&mut self.scratch.vector, self.lp.columns.line(column), T::from(-self.upper[column]));
            }
        }
        let vector = &mut self.scratch.vector;
        for (row, &rhs) in self.lp.rhs.iter().enumerate().filter(|(_, rhs)| **rhs != 0.0) {
            vector.add(self.factor.slot_of_row[row] as usize, rhs.into());
        }
        self.feasibility = T::TOLERANCES.feasibility * (largest / AMPLE).max(1.0);
        self.factor.solve(vector);
        self.values.fill(T::default());
        vector.drain(|slot, value| self.values[slot] = value);

        self.merits.clear();
        (0..self.basic.len()).for_each(|slot| self.appraise(slot));
        self.charge(15 * self.basic.len() + 3 * self.live.len());
    }

    /// Writes the solution out within its bounds, and says whether it satisfies the rows.
    fn extract_solution(&mut self) -> bool {
        let mut residuals: Vec<T> = self.lp.rhs.iter().map(|&rhs| rhs.into()).collect();
        let mut largest: f64 = 1.0;
        let mut add = |column: usize, value: T| {
            largest = largest.max(value.rough());
            self.lp.columns.line(column).iter().for_each(|&(row, entry)| residuals[row as usize] -= value * entry);
        };
        for (&column, &value) in self.basic.iter().zip(&self.values) {
            let column = column as usize;
            self.solution[column] = value.rough().max(0.0).min(self.upper[column]);
            if self.solution[column] > 0.0 {
                add(column, value);
            }
        }
        for &column in &self.live {
            let column = column as usize;
            match self.places[column] {
                Place::Lower => self.solution[column] = 0.0,
                Place::Upper => {
                    self.solution[column] = self.upper[column];
                    add(column, self.upper[column].into());
                }
                Place::Basic => {}
            }
        }
        self.charge(8 * self.basic.len() + 3 * self.live.len());
        residuals.iter().all(|residual| residual.size() <= T::TOLERANCES.residual * largest)
    }
}
