//! A dual simplex for the operator's LP: min c x with A x = b and 0 <= x <= u, where only u changes between solves.
//!
//! A search solves it many thousands of times, a few pivots apart, with most columns closed. There a general solver
//! spends its time setting up. Every u is finite, so any basis is a dual feasible start. Nothing here is taken on trust:
//! lower bounds are worked out afresh from the duals, and a primal solution is checked against the rows.

mod crash;
mod dual_step;
mod factor;
mod leaf_updates;
mod live_rows;
mod pivot;
mod pricing;
mod scratch;
mod shortest_paths;
mod solve;
#[cfg(test)]
mod tests;

use super::real::Real;
use super::sparse::Lp;
use crate::base::context::Context;
use crate::base::tolerances::LARGEST_SHIFT;
use crash::RowCounts;
use factor::Factor;
use live_rows::LiveRows;
use scratch::Scratch;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(i8)]
enum Place {
    Lower = 1,
    Upper = -1,
    Basic = 0,
}

/// A place to start from.
#[derive(Clone)]
pub(crate) struct Basis {
    pub basic: Vec<u32>,
    pub duals: Vec<f64>,
    /// Of steepest edge, as far as they are known.
    pub weights: Vec<f32>,
}

impl Basis {
    pub fn new(basic: Vec<u32>, duals: Vec<f64>) -> Self {
        Self { basic, duals, weights: Vec::new() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Solved {
    Optimal,
    OutOfWork,
    PastCutoff,
    /// Only its duals are of use.
    Stalled,
    /// The arithmetic broke down.
    Failed,
}

pub(crate) struct Simplex<T = f64> {
    pub lp: Rc<Lp>,
    /// The LP's, perturbed a little to break ties.
    costs: Vec<T>,
    feasibility: f64,
    /// Since the last factorisation.
    largest_dual: f64,
    /// 0 for a column that is not live.
    pub upper: Vec<f64>,
    context: Rc<Context>,
    /// Above 0, a solve ends once no value is further than this outside its bounds, or less where those are narrow.
    /// Only its duals are then of use.
    pub slack: f64,
    /// A solve ends once the cost has passed this. Only its duals are then of use.
    pub cutoff: f64,
    /// Above 0, a solve stalls once a run of pivots has raised the cost by a smaller share, or its work is spent.
    pub least_rise: f64,
    /// Of the cost, in the present run of pivots.
    rise: f64,
    live: Vec<u32>,
    live_rows: LiveRows,
    places: Vec<Place>,
    duals: Vec<T>,
    solution: Vec<f64>,
    /// By column, while it is basic: its weight in [`pricing`], or an estimate.
    weights: Vec<f64>,
    /// By slot, as are the values.
    basic: Vec<u32>,
    values: Vec<T>,
    merits: pricing::Merits,
    row_counts: RowCounts,
    factor: Factor<T>,
    is_factored: bool,
    /// The basis is another solver's optimum, which a crash would only spoil.
    is_settled: bool,
    scratch: Scratch<T>,
}

impl<T: Real> Simplex<T> {
    pub fn new(lp: Rc<Lp>, context: Rc<Context>) -> Self {
        let (rows, columns) = (lp.rhs.len(), lp.costs.len());
        let perturbed = |(&cost, &weight): (&f64, &f64)| T::from(cost) + T::from(T::TOLERANCES.perturbation * weight);
        let mut simplex = Self {
            costs: lp.costs.iter().zip(&lp.tie_breaks).map(perturbed).collect(),
            feasibility: T::TOLERANCES.feasibility,
            largest_dual: 0.0,
            live_rows: LiveRows::new(rows, &lp.columns),
            lp,
            upper: vec![0.0; columns],
            context,
            slack: 0.0,
            cutoff: f64::INFINITY,
            least_rise: 0.0,
            rise: 0.0,
            live: Vec::new(),
            places: vec![Place::Lower; columns],
            duals: vec![T::default(); rows],
            solution: vec![0.0; columns],
            basic: Vec::new(),
            values: vec![T::default(); rows],
            weights: vec![1.0; columns],
            merits: pricing::Merits::new(rows),
            row_counts: RowCounts::default(),
            factor: Factor::default(),
            is_factored: false,
            is_settled: false,
            scratch: Scratch::new(rows),
        };
        simplex.set_live(Vec::new());
        simplex.forget_basis();
        simplex
    }

    /// Names the columns that may get an upper bound above 0, and sets every bound to 0.
    pub fn set_live(&mut self, live: Vec<u32>) {
        for &column in &self.live {
            self.upper[column as usize] = 0.0;
            self.solution[column as usize] = 0.0;
        }
        self.live = live;
        self.fill_rows();
        self.is_factored = false;
    }

    /// To be called whenever the live columns or their costs have changed.
    fn fill_rows(&mut self) {
        self.live_rows.fill(&self.lp.columns, &self.live, |column| self.costs[column].rough());
        self.charge(16 * self.live.len());
    }

    pub fn live(&self) -> &[u32] {
        &self.live
    }

    /// The live columns of a row.
    pub fn row(&self, row: usize) -> &[(u32, f64)] {
        self.live_rows.line(row)
    }

    /// At the perturbed costs.
    pub fn duals(&self) -> &[T] {
        &self.duals
    }

    pub fn solution(&self) -> &[f64] {
        &self.solution
    }

    pub fn live_values(&self) -> Vec<f64> {
        self.live.iter().map(|&column| self.solution[column as usize]).collect()
    }

    /// Takes on an optimal basis for the LP's own costs, and the values of the live columns.
    /// It shifts the perturbation to suit, as undoing the other solver's ties could take a pivot for each.
    pub fn adopt_optimum(&mut self, values: &[f64], basis: &Basis) {
        self.adopt(values, basis);
        self.refactor();
        for (&column, &value) in self.live.iter().zip(values) {
            let column = column as usize;
            if self.places[column] != Place::Basic {
                self.places[column] = if value > 0.0 { Place::Upper } else { Place::Lower };
                let (side, reduced) = (f64::from(self.places[column] as i8), self.reduced_cost(column).rough());
                if (-LARGEST_SHIFT..0.0).contains(&(side * reduced)) {
                    let shift = T::from(side * T::TOLERANCES.perturbation * self.lp.tie_breaks[column] - reduced);
                    self.costs[column] += shift;
                }
            }
        }
        self.fill_rows();
    }

    /// Takes on the values of the live columns, and their basis, from another solver.
    pub fn adopt(&mut self, values: &[f64], basis: &Basis) {
        self.set_basis(basis);
        self.is_settled = true;
        self.live.iter().zip(values).for_each(|(&column, &value)| {
            self.solution[column as usize] = value.max(0.0).min(self.upper[column as usize])
        });
    }

    pub fn basis(&self) -> Basis {
        Basis {
            basic: self.basic.clone(),
            duals: self.duals.iter().map(|dual| dual.rough()).collect(),
            weights: self.basic.iter().map(|&column| self.weights[column as usize] as f32).collect(),
        }
    }

    pub fn set_basis(&mut self, basis: &Basis) {
        self.mark_basic(Place::Lower);
        self.basic.clone_from(&basis.basic);
        self.duals.iter_mut().zip(&basis.duals).for_each(|(own, &dual)| *own = dual.into());
        self.mark_basic(Place::Basic);
        self.row_counts.count(&self.lp.columns, &self.basic);
        let weights = basis.weights.iter().map(|&weight| f64::from(weight)).chain(std::iter::repeat(1.0));
        self.basic.iter().zip(weights).for_each(|(&column, weight)| self.weights[column as usize] = weight);
        (self.is_factored, self.is_settled) = (false, false);
    }

    pub fn forget_basis(&mut self) {
        let rows = self.lp.rhs.len();
        self.set_basis(&Basis::new((0..rows as u32).collect(), vec![0.0; rows]));
    }

    pub fn factoring_work(&self) -> usize {
        100 * self.basic.len() + 6 * self.live.len()
    }

    /// Whether the next solve can do without new factors.
    pub fn is_factored(&self) -> bool {
        self.is_factored
    }

    /// Whether the last solve held the column at its upper bound, and would have used more of it.
    pub fn is_binding(&self, column: usize) -> bool {
        self.places[column] == Place::Upper
    }

    /// Says that the bounds have changed so much that a crash will pay.
    pub fn expect_upheaval(&mut self) {
        (self.is_factored, self.is_settled) = (false, false);
    }

    /// Leaves the values up to `noise` out of the solution.
    pub fn drop_noise(&mut self, noise: f64) {
        for &column in &self.live {
            let value = &mut self.solution[column as usize];
            *value = if *value > noise { *value } else { 0.0 };
        }
    }

    fn charge(&self, work: usize) {
        self.context.add_work(T::SLOWNESS * work);
    }

    #[inline]
    fn reduced_cost(&self, column: usize) -> T {
        self.costs[column] - self.lp.columns.dot(column, &self.duals)
    }

    /// Between solves the rows may lag behind the places, as `compute_values` sorts them anew.
    #[inline]
    fn set_place(&mut self, column: usize, place: Place) {
        self.places[column] = place;
        self.live_rows.set_side(&self.lp.columns, column, if self.upper[column] > 0.0 { place as i8 } else { 0 });
    }

    fn mark_basic(&mut self, place: Place) {
        self.basic.iter().for_each(|&column| self.places[column as usize] = place);
    }
}
