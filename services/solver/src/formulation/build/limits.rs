//! Bound tightening. A site that is open in part moves that part of each limit, so tight limits make strong cuts.

use crate::base::parameters::{HEADROOM, LIMIT_PASSES};
use crate::formulation::program::{Program, Role, Row};
use crate::lp::sparse::{Lines, Lp};
use std::collections::BTreeMap;

/// The sign of a column's entry in a row.
const GIVES: f64 = 1.0;
const TAKES: f64 = -1.0;

struct Tightening<'a> {
    program: &'a mut Program,
    lp: &'a Lp,
    /// By row, its columns but for discards and totals.
    rows: Lines,
}

/// Every step keeps a leanest optimal plan within the limits, so a cycle can only leave them loose.
pub(super) fn tighten_limits(program: &mut Program, lp: &Lp) {
    let mut rows = Lines::default();
    let is_of_use = |column: usize| !matches!(program.roles[column], Role::Discard | Role::Total);
    rows.transpose(lp.rhs.len(), lp.columns.numbered().filter(|&(column, _)| is_of_use(column)));
    let balances = Vec::from_iter((0..lp.rhs.len()).filter(|&row| program.rows[row] != Row::Total));
    let mut tightening = Tightening { program, lp, rows };
    tightening.limit_to_what_is_wanted(&balances);
    tightening.limit_to_what_is_given(&balances);
    program.arcs.iter_mut().flatten().for_each(|arc| arc.limit = program.limits[arc.column as usize]);
}

impl Tightening<'_> {
    /// In a leanest plan some output of each column is all used, by a demand or by the columns downstream.
    fn limit_to_what_is_wanted(&mut self, balances: &[usize]) {
        let mut wanted = vec![f64::INFINITY; self.lp.rhs.len()];
        for &row in (0..LIMIT_PASSES).flat_map(|_| balances.iter().rev()) {
            wanted[row] = self.lp.rhs[row] + self.most_moved(row, TAKES);
            for (column, _) in side(self.rows.line(row), GIVES) {
                let outputs = side(self.lp.columns.line(column), GIVES);
                self.program.limit(column, outputs.map(|(row, made)| wanted[row] / made).fold(0.0, f64::max));
            }
        }
    }

    fn limit_to_what_is_given(&mut self, balances: &[usize]) {
        for &row in (0..LIMIT_PASSES).flat_map(|_| balances) {
            let given = self.most_moved(row, GIVES);
            side(self.rows.line(row), TAKES).for_each(|(column, taken)| self.program.limit(column, given / taken));
        }
    }

    /// By all the columns on one side of the row. Processes that share a site's capacity cannot all run in full.
    fn most_moved(&self, row: usize, sign: f64) -> f64 {
        let (limits, mut unshared) = (&self.program.limits, 0.0);
        let mut by_total: BTreeMap<usize, (f64, f64)> = BTreeMap::new();
        for (column, amount) in side(self.rows.line(row), sign) {
            let Some((total, used)) = self.site_total(column) else {
                unshared += amount * limits[column];
                continue;
            };
            let (apart, together) = by_total.entry(total).or_default();
            *apart += amount * limits[column];
            *together = together.max(amount / used * limits[total]);
        }
        unshared + by_total.values().map(|(apart, together)| apart.min(*together)).sum::<f64>()
    }

    /// The column of the site capacity that a process draws on, and how much of it a run uses.
    fn site_total(&self, column: usize) -> Option<(usize, f64)> {
        let Role::Process(_) = self.program.roles[column] else { return None };
        side(self.lp.columns.line(column), TAKES)
            .find_map(|(row, used)| Some((*self.program.site_totals.get(&(row as u32))?, used)))
    }
}

/// The entries of one sign, without it.
fn side(line: &[(u32, f64)], sign: f64) -> impl Iterator<Item = (usize, f64)> {
    line.iter().map(move |&(place, entry)| (place as usize, sign * entry)).filter(|&(_, amount)| amount > 0.0)
}

impl Program {
    fn limit(&mut self, column: usize, useful: f64) {
        if HEADROOM * useful < self.limits[column] {
            (self.limits[column], self.is_redundant[column]) = (HEADROOM * useful, true);
        }
    }
}
