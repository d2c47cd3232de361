//! The depth-first searches of rerouting: for more of what a row lacks, and for who makes what it has to spare.

use super::{Mover, Rerouting, Turns};
use crate::base::parameters::LONGEST_AUGMENTING_PATH;
use crate::base::tolerances::ZERO;

impl Rerouting {
    /// Tries to bring the row's surplus up to `wanted`: by more from its producers, and then by less to its consumers.
    /// Returns the surplus, unless a search further down the stack has claimed it.
    pub(super) fn supply(&mut self, row: usize, wanted: f64, turns: Turns) -> f64 {
        if self.barriers[row] == Turns::MAX {
            return 0.0;
        }
        if self.surpluses[row] >= wanted - ZERO || self.barriers[row] > turns || !self.may_go_deeper() {
            return self.surpluses[row];
        }
        let barrier = std::mem::replace(&mut self.barriers[row], Turns::MAX);
        self.depth += 1;
        let is_met =
            self.relieve(row, wanted, 1.0, turns & !1) || turns > 0 && self.relieve(row, wanted, -1.0, (turns - 1) | 1);
        self.depth -= 1;
        self.barriers[row] = if is_met { barrier } else { turns + 1 };
        self.surpluses[row]
    }

    fn may_go_deeper(&self) -> bool {
        self.depth < LONGEST_AUGMENTING_PATH && self.work < self.most_work
    }

    fn movers(&self, row: usize, side: f64) -> &[Mover] {
        if side > 0.0 { &self.producers[row] } else { &self.consumers[row] }
    }

    /// Raises the row's producers or, with a negative side, lowers its consumers. True once it has what is wanted.
    fn relieve(&mut self, row: usize, wanted: f64, side: f64, turns: Turns) -> bool {
        for place in 0..self.movers(row, side).len() {
            let Mover { column, next_row, amount } = self.movers(row, side)[place];
            let (column, next_row) = (column as usize, next_row as usize);
            self.work += 3;
            if self.barriers[next_row] > turns && self.surpluses[next_row] <= ZERO {
                continue;
            }
            let room = if side > 0.0 { self.upper[column] - self.plan[column] } else { self.plan[column] };
            if room <= ZERO {
                continue;
            }
            let (most, count) = (room.min((wanted - self.surpluses[row]) / amount), self.lp.columns.line(column).len());
            let runs = self.gather(column, count, side, most, turns);
            self.work += 40;
            if runs > ZERO {
                self.change(column, side * runs);
            }
            if runs > ZERO && side < 0.0 || runs < most && count > 2 {
                self.release_inputs(column, Some(row));
            }
            if self.surpluses[row] >= wanted - ZERO {
                return true;
            }
        }
        false
    }

    /// Supplies the column's inputs or, with a negative side, its outputs, among its first `count` entries. Returns the
    /// runs that they come to. The totals come last, and are asked first, as they are the quickest to refuse.
    fn gather(&mut self, column: usize, count: usize, side: f64, runs: f64, turns: Turns) -> f64 {
        let entries = &self.lp.columns.line(column)[..count];
        let Some(place) = entries.iter().rposition(|(_, entry)| entry * side < 0.0).filter(|_| runs > ZERO) else {
            return runs;
        };
        let (row, each) = (entries[place].0 as usize, entries[place].1.abs());
        let runs = runs.min(self.supply(row, runs * each, turns) / each).max(0.0);
        // It is set aside, or the search for the next might take it.
        self.surpluses[row] -= runs * each;
        self.depth += 1;
        let least = if self.may_go_deeper() { self.gather(column, place, side, runs, turns) } else { 0.0 };
        self.depth -= 1;
        self.surpluses[row] += runs * each;
        least
    }

    /// Stops making what the column's inputs have to spare, but for that of the `kept` row.
    pub(super) fn release_inputs(&mut self, column: usize, kept: Option<usize>) {
        self.depth += 1;
        for place in 0..self.lp.columns.line(column).len() {
            let (row, entry) = self.lp.columns.line(column)[place];
            if entry < 0.0 && Some(row as usize) != kept && self.surpluses[row as usize] > ZERO && self.may_go_deeper()
            {
                self.release(row as usize);
            }
        }
        self.depth -= 1;
    }

    fn release(&mut self, row: usize) {
        for place in 0..self.producers[row].len() {
            let column = self.producers[row][place].column as usize;
            self.work += 3;
            if self.plan[column] > 0.0 {
                let outputs = self.lp.columns.line(column).iter().filter(|(_, entry)| *entry > 0.0);
                let spare =
                    outputs.map(|&(row, entry)| self.surpluses[row as usize] / entry).fold(self.plan[column], f64::min);
                if spare > ZERO {
                    self.change(column, -spare);
                    self.release_inputs(column, None);
                }
                if self.surpluses[row] <= ZERO {
                    return;
                }
            }
        }
    }
}
