//! The depth-first search of rerouting, for more of what a row lacks.

use super::routes::{Mover, Routes, Way};
use super::{Flows, Turns};
use crate::base::parameters::LONGEST_AUGMENTING_PATH;
use crate::base::tolerances::ZERO;

impl Flows {
    /// Tries to bring what the row has available up to `wanted`: by more from its producers, and then by less to its
    /// consumers. Returns what it has, unless a search further down the stack has claimed that.
    #[inline]
    pub(super) fn supply(&mut self, routes: &Routes, row: usize, wanted: f64, turns: Turns) -> f64 {
        if self.barriers[row] == Turns::MAX {
            return 0.0;
        }
        if self.balances[row].available() < wanted - ZERO && self.barriers[row] <= turns {
            self.search(routes, row, wanted, turns);
        }
        self.balances[row].available()
    }

    fn search(&mut self, routes: &Routes, row: usize, wanted: f64, turns: Turns) {
        if self.depth >= LONGEST_AUGMENTING_PATH || self.work >= self.most_work {
            return;
        }
        let barrier = std::mem::replace(&mut self.barriers[row], Turns::MAX);
        self.depth += 1;
        let is_met = self.relieve(routes, row, wanted, Way::Up, turns & !1)
            || turns > 0 && self.relieve(routes, row, wanted, Way::Down, (turns - 1) | 1);
        self.depth -= 1;
        self.barriers[row] = if is_met { barrier } else { turns + 1 };
        self.balances[row].is_doubtful |= !is_met;
    }

    /// Raises the row's producers, or lowers its consumers. True once it has what is wanted.
    #[inline(always)]
    fn relieve(&mut self, routes: &Routes, row: usize, wanted: f64, way: Way, turns: Turns) -> bool {
        for &Mover { column, next_row, runs } in routes.movers(row, way) {
            let (column, next_row) = (column as usize, next_row as usize);
            self.work += 3;
            if self.barriers[next_row] > turns && self.balances[next_row].available() <= ZERO {
                continue;
            }
            let room = if way == Way::Up { self.upper[column] - self.plan[column] } else { self.plan[column] };
            if room > ZERO {
                self.shift(routes, column, way, room.min((wanted - self.balances[row].available()) * runs), turns);
                if self.balances[row].available() >= wanted - ZERO {
                    return true;
                }
            }
        }
        false
    }

    /// Moves the column by up to `most` runs, as far as the rows that this takes from can be supplied.
    #[inline(always)]
    fn shift(&mut self, routes: &Routes, column: usize, way: Way, most: f64, turns: Turns) {
        let ([needs, gifts], mut runs) = (routes.ends(column, way), most);
        self.work += 30;
        if needs.len() > 1 {
            for &need in needs.iter().rev() {
                if self.balances[need.0 as usize].is_doubtful {
                    runs = self.gather(routes, need, runs, turns);
                }
            }
        }
        for (place, &(row, amount)) in needs.iter().enumerate() {
            let fewer = self.gather(routes, (row, amount), runs, turns);
            if fewer < runs {
                self.add(&needs[..place], runs - fewer);
                runs = fewer;
            }
            // It is taken at once, or the search for the next might take it.
            self.balances[row as usize].surplus -= runs * amount;
        }
        if runs > 0.0 {
            let moved = self.change(column, if way == Way::Up { runs } else { -runs }).abs();
            self.add(needs, runs - moved);
            if way == Way::Up { self.add(gifts, moved) } else { self.give_back(routes, gifts, moved) }
        }
        if runs < most && needs.len() > 1 {
            self.give_back(routes, needs, 0.0);
        }
        if !self.spare.is_empty() {
            self.release(routes);
        }
    }

    /// For how many of the runs the row can be supplied.
    #[inline]
    fn gather(&mut self, routes: &Routes, (row, amount): (u32, f64), runs: f64, turns: Turns) -> f64 {
        if runs == 0.0 {
            return 0.0;
        }
        match self.supply(routes, row as usize, runs * amount, turns) {
            available if available >= runs * amount => runs,
            available if available > ZERO * amount => available / amount,
            _ => 0.0,
        }
    }
}
