//! The dual simplex's main loop.

use super::{Place, Simplex, Solved};
use crate::base::error::Halt;
use crate::base::parameters::{AMPLE, MOST_CRASHES, MOST_REPAIRS, PIVOTS_PER_CUTOFF_CHECK, SHORTEST_RUN};
use crate::lp::real::Real;

impl<T: Real> Simplex<T> {
    /// Pivots until the solution satisfies the rows, or it has done `most_work`.
    pub fn solve(&mut self, most_work: u64) -> Result<Solved, Halt> {
        self.context.check()?;
        let end = self.context.work().saturating_add(most_work);
        // A crash compares columns in doubles.
        let may_crash = T::SLOWNESS == 1;
        if !self.is_factored {
            if may_crash && !self.is_settled {
                self.crash();
            }
            self.refactor();
        }
        self.compute_values();
        let (mut repairs, mut crashes, mut run_end) = (0, 0, 0);
        for step in 0..1000 + 20 * self.basic.len() {
            if self.cutoff.is_finite() && step % PIVOTS_PER_CUTOFF_CHECK == 0 && self.cost() > self.cutoff {
                return Ok(Solved::PastCutoff);
            }
            if self.least_rise > 0.0 && step == run_end {
                if step > 0 && self.rise < self.least_rise * self.cost() {
                    return Ok(self.stall());
                }
                (self.rise, run_end) = (0.0, step + SHORTEST_RUN.max(step / 3));
            }
            let (flips, has_failed) = match self.choose_leaving() {
                Some(slot) => self.pivot(slot).map_or((None, true), |flips| (Some(flips), false)),
                None if self.has_drifted() => (None, false),
                None if self.extract_solution() || self.slack > 0.0 => return Ok(Solved::Optimal),
                None => (None, true),
            };
            repairs += usize::from(has_failed);
            // Most flips upset a leaf, and a crash mends many leaves sooner than pivots do.
            let is_upheaval = flips > Some(20 + self.basic.len() / 32) && may_crash && crashes < MOST_CRASHES;
            if is_upheaval {
                crashes += 1;
                self.crash();
            }
            if flips.is_none() || is_upheaval || self.factor.is_stale() {
                self.is_factored = false;
                self.context.check()?;
                if repairs > MOST_REPAIRS {
                    return Ok(Solved::Failed);
                } else if self.context.work() > end {
                    return Ok(if self.least_rise > 0.0 { self.stall() } else { Solved::OutOfWork });
                }
                self.refactor();
                self.compute_values();
            }
        }
        self.is_factored = false;
        Ok(Solved::Failed)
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
        self.compute_values();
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
        self.largest_dual > T::TOLERANCES.largest_safe_dual && self.factor.update_count() > 0
    }

    /// Factors the basis, and works out the duals and the bound at which each other column belongs.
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
        for &column in &self.live {
            let column = column as usize;
            self.reduced[column] = self.costs[column] - self.lp.columns.dot(column, &self.duals);
        }
        self.charge(self.factoring_work());
    }

    /// Puts each column at the bound that its reduced cost calls for, and works out the basic values.
    fn compute_values(&mut self) {
        let vector = &mut self.scratch.vector;
        for (row, &rhs) in self.lp.rhs.iter().enumerate().filter(|(_, rhs)| **rhs != 0.0) {
            vector.add(self.factor.slot_of_row[row] as usize, rhs.into());
        }
        let (noise, mut largest) = (T::TOLERANCES.reduced_cost_noise, 1.0f64);
        for &column in &self.live {
            let (column, place) = (column as usize, self.places[column as usize]);
            let reduced = self.reduced[column].rough();
            if reduced * f64::from(place as i8) < -10.0 * noise {
                // Each is judged against its own terms, so that large duals elsewhere do not hide it.
                let terms =
                    self.lp.columns.line(column).iter().map(|&(row, entry)| (self.duals[row as usize] * entry).size());
                if reduced.abs() > noise * terms.sum::<f64>() {
                    self.places[column] = if reduced < 0.0 { Place::Upper } else { Place::Lower };
                }
            }
            if self.places[column] == Place::Upper {
                largest = largest.max(self.upper[column]);
                self.factor.load(vector, self.lp.columns.line(column), -self.upper[column]);
            }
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
