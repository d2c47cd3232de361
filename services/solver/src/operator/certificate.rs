//! Bounds on the operator's cost that rest on no solver's tolerance (after Neumaier and Shcherbina, 2004).
//!
//! From above: the cost of the solution, plus each row's deficit at the most that it could cost to make up.
//! From below: the dual objective, with every column that gains counted at its true bound.

use super::Operator;
use super::duals::revenue;
use crate::base::tolerances::{BACKWARD_ERROR, PLAN_BALANCE, REPORTED_DIGITS, ROUNDING};
use crate::problem::outcome::Cost;
use crate::problem::variables::is_whole;

pub(super) struct Certificate {
    pub cost: Cost,
    /// Whether each row balances, as judged by its own size.
    pub is_balanced: bool,
}

impl Operator {
    /// Of the last solution and duals, whatever they are. Without `has_lower`, the lower bound is 0.
    pub(super) fn certificate(&self, has_lower: bool) -> Certificate {
        let (program, duals) = (&*self.program, self.row_duals());
        let (plan, rows) = self.balances(self.simplex.solution());
        let (mut error, mut is_balanced) = (0.0, true);
        for (row, &(deficit, size)) in rows.iter().enumerate().filter(|(_, (_, size))| *size > 0.0) {
            is_balanced &= deficit.abs() <= PLAN_BALANCE * size;
            error += ROUNDING * (program.lp.rhs[row] * duals[row]).abs();
            // A surplus could be left unmade, so it costs nothing.
            if deficit > 0.0 {
                error +=
                    deficit * if deficit <= BACKWARD_ERROR * size { duals[row].abs() } else { program.row_values[row] };
            }
        }
        self.context.add_work(4 * rows.len());
        let reported = |bound: f64| if (bound - plan).abs() <= REPORTED_DIGITS * plan { plan } else { bound };
        let lower = if has_lower { reported(self.dual_bound()) } else { 0.0 };
        Certificate {
            cost: Cost { lower, plan, upper: reported((plan + error).min(program.cost_ceiling)) },
            is_balanced,
        }
    }

    /// A proven upper bound on the cost under no attack, from any values that keep within the columns' bounds.
    pub fn cost_of(&self, values: &[f64]) -> f64 {
        let (plan, rows) = self.balances(values);
        let deficits = rows.iter().zip(&self.program.row_values).filter(|((_, size), _)| *size > 0.0);
        let error: f64 = deficits
            .map(|(&(deficit, size), value)| (deficit + ROUNDING * size, value))
            .filter(|it| it.0 > 0.0)
            .map(|(deficit, value)| deficit * value)
            .sum();
        self.context.add_work(4 * rows.len() + 3 * self.simplex.live().len());
        plan + error
    }

    /// The cost, and by row what it lacks and the size of its terms.
    fn balances(&self, values: &[f64]) -> (f64, Vec<(f64, f64)>) {
        let program = &*self.program;
        let mut rows: Vec<(f64, f64)> = program.lp.rhs.iter().map(|&rhs| (rhs, rhs)).collect();
        let mut plan = 0.0;
        for &column in self.simplex.live() {
            let (column, value) = (column as usize, values[column as usize]);
            if value > 0.0 {
                plan += program.lp.costs[column] * value;
                for &(row, entry) in program.lp.columns.line(column) {
                    let (deficit, size) = &mut rows[row as usize];
                    (*deficit, *size) = (*deficit - entry * value, *size + (entry * value).abs());
                }
            }
        }
        (plan, rows)
    }

    pub(super) fn dual_bound(&self) -> f64 {
        let (program, duals) = (&*self.program, self.row_duals());
        debug_assert!(is_whole(&self.openness.open), "a fractional design has no plan to certify");
        let mut limits = program.limits.clone();
        for &(column, left) in &self.damage {
            if program.shield(column as usize).is_none_or(|site| self.openness.protected[site] == 0.0) {
                limits[column as usize] = left.min(limits[column as usize]);
            }
        }
        let live = self.simplex.live().iter().map(|&column| column as usize);
        let earnings: f64 = live.map(|column| program.gain(column, duals) * limits[column]).sum();
        self.context.add_work(limits.len() / 2 + 5 * self.simplex.live().len());
        (revenue(program, duals) - earnings * (1.0 + ROUNDING)).max(0.0)
    }
}
