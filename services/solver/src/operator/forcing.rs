//! Forcing rows (Andersen and Andersen, 1995): where an attack stops all that feeds a row, nothing can leave it either.
//!
//! The simplex would learn that a pivot at a time. So such columns get a bound of 0 before a solve, and afterwards
//! their row gets the nearest dual at which none of them would gain.

use crate::lp::simplex::Simplex;

#[derive(Default)]
pub(super) struct ForcingRows {
    /// Each with where its columns begin in `forced`.
    rows: Vec<(usize, usize)>,
    forced: Vec<Forced>,
}

struct Forced {
    column: usize,
    /// In the row that forced it.
    entry: f64,
    upper: f64,
}

impl ForcingRows {
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// Follows the columns that have lost all their bound, upstream and downstream. Returns the work.
    pub fn force(&mut self, simplex: &mut Simplex, mut stopped: Vec<usize>) -> usize {
        let lp = simplex.lp.clone();
        let mut may_force: Vec<bool> = lp.rhs.iter().map(|&rhs| rhs == 0.0).collect();
        while let Some(column) = stopped.pop() {
            for &(row, side) in lp.columns.line(column) {
                let open = simplex.row(row as usize).iter().filter(|(column, _)| simplex.upper[*column as usize] > 0.0);
                if !may_force[row as usize] || open.clone().any(|(_, entry)| entry * side > 0.0) {
                    continue;
                }
                may_force[row as usize] = false;
                let start = self.forced.len();
                self.forced.extend(open.map(|&(column, entry)| Forced {
                    column: column as usize,
                    entry,
                    upper: simplex.upper[column as usize],
                }));
                self.rows.extend((self.forced.len() > start).then_some((row as usize, start)));
                for Forced { column, .. } in &self.forced[start..] {
                    simplex.upper[*column] = 0.0;
                    stopped.push(*column);
                }
            }
        }
        may_force.len() / 2 + 60 * self.forced.len()
    }

    /// Gives the columns their bounds back.
    pub fn release(&mut self, simplex: &mut Simplex) {
        self.forced.drain(..).for_each(|forced| simplex.upper[forced.column] = forced.upper);
        self.rows.clear();
    }

    /// Makes duals that are optimal with the columns forced optimal without.
    pub fn complete(&self, simplex: &Simplex, duals: &mut [f64]) {
        let (lp, mut end) = (&*simplex.lp, self.forced.len());
        for &(row, start) in self.rows.iter().rev() {
            duals[row] = 0.0;
            let even = |it: &Forced| (lp.costs[it.column] - lp.columns.dot(it.column, duals)) / it.entry;
            let nearest = if self.forced[start].entry < 0.0 { f64::max } else { f64::min };
            duals[row] = self.forced[start..end].iter().map(even).reduce(nearest).unwrap_or(0.0);
            end = start;
        }
    }
}
