//! A cold start: the basis in which each row is served the cheapest way, as if nothing had a capacity.
//!
//! It is Dijkstra's algorithm, with columns that may take from several rows (Knuth, 1977). On a network of many hops
//! it saves a pivot for each row, and leaves the dual simplex only the capacities that bind.

use super::{Basis, Simplex};
use crate::base::queue::{Queue, Ranked};
use crate::lp::real::Real;

/// A column's offer to become a row's basic one.
struct Offer {
    rank: f64,
    dual: f64,
    row: u32,
    column: u32,
}

impl Ranked for Offer {
    fn rank(&self) -> f64 {
        self.rank
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Pass {
    /// A row takes the lowest dual at which a column will serve it.
    Forward,
    /// A row that nothing serves takes the lowest at which no column wants to draw on it.
    Backward,
}

struct Labels<'a, T> {
    simplex: &'a Simplex<T>,
    /// A row that has no label yet has its own logical column.
    basis: Basis,
    /// By column, how many of its rows have no label yet.
    waits: Vec<usize>,
    /// By row, the rank of its best offer so far.
    best: Vec<f64>,
    offers: Queue<Offer>,
}

impl<T: Real> Simplex<T> {
    /// The basis is triangular. What that leaves out, such as joint outputs, is left to the pivots.
    /// Nothing is served from the `scarce` rows. Each gets the price of its best use instead.
    pub fn start_from_shortest_paths(&mut self, scarce: &[usize]) {
        let rows = self.basic.len();
        let mut labels = Labels {
            simplex: self,
            basis: Basis::new((0..rows as u32).collect(), vec![0.0; rows]),
            waits: self.lp.columns.numbered().map(|(_, entries)| entries.len()).collect(),
            best: vec![f64::INFINITY; rows],
            offers: Queue::default(),
        };
        scarce.iter().for_each(|&row| labels.best[row] = f64::NEG_INFINITY);
        labels.spread(Pass::Forward);
        labels.best.fill(0.0);
        labels.spread(Pass::Backward);
        let basis = labels.basis;
        self.set_basis(&basis);
        self.charge(100 * rows + 30 * self.live.len());
    }
}

impl<T: Real> Labels<'_, T> {
    fn spread(&mut self, pass: Pass) {
        let simplex = self.simplex;
        simplex.live.iter().for_each(|&column| self.offer(column, pass));
        while let Some(Offer { dual, row, column, .. }) = self.offers.pop() {
            if self.basis.basic[row as usize] == row {
                (self.basis.basic[row as usize], self.basis.duals[row as usize]) = (column, dual);
                for &(other, _) in simplex.live_rows.line(row as usize) {
                    self.waits[other as usize] -= 1;
                    self.offer(other, pass);
                }
            }
        }
    }

    /// A column makes its offer once all its rows but one have a label.
    fn offer(&mut self, column: u32, pass: Pass) {
        let (Simplex { lp, costs, upper, .. }, index) = (self.simplex, column as usize);
        if self.waits[index] != 1 || upper[index] == 0.0 || index < lp.rhs.len() {
            return;
        }
        let last = lp.columns.line(index).iter().find(|&&(row, _)| self.basis.basic[row as usize] == row);
        if let Some(&(row, entry)) = last.filter(|(_, entry)| (*entry > 0.0) == (pass == Pass::Forward)) {
            let dual = (costs[index].rough() - lp.columns.dot(index, &self.basis.duals)) / entry;
            let rank = dual * entry.signum();
            if rank < self.best[row as usize] {
                self.best[row as usize] = rank;
                self.offers.push(Offer { rank, dual, row, column });
            }
        }
    }
}
