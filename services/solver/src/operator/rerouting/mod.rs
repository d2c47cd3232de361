//! Mends the normal plan after an attack by rip-up and reroute, in a small part of the time that the simplex takes.
//!
//! What the attack stops is ripped up, and each row that is then short is served along augmenting paths (Ford and
//! Fulkerson, 1956), by the columns that look cheapest in normal times. It proves nothing: its plan is priced afresh.

mod augment;
mod routes;
mod serve;

use super::Operator;
use crate::base::parameters::REROUTING_WORK_PER_COLUMN;
use crate::base::tolerances::ZERO;
use routes::{Mover, Routes, Source};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// How far a search may go. It is even while the search goes upstream, and falls by one each time that it turns.
type Turns = u8;

pub(crate) struct Rerouting {
    routes: Routes,
    normal: Vec<f64>,
    flows: Flows,
}

/// The plan as it is being mended.
struct Flows {
    /// By column.
    upper: Vec<f64>,
    plan: Vec<f64>,
    /// The columns whose values may differ from the normal ones.
    changed: Vec<u32>,
    /// By row.
    balances: Vec<Balance>,
    /// By row, the fewest turns with which a search is worth making. The greatest marks one under way.
    barriers: Vec<Turns>,
    /// Rows that may have more than they need. Those downstream come first, so each is seldom released twice.
    spare: BinaryHeap<u32>,
    depth: usize,
    work: usize,
    most_work: usize,
}

#[derive(Clone, Copy, Default)]
struct Balance {
    /// What the row has beyond its needs.
    surplus: f64,
    /// What its source could add, or what of its demand may be displaced. It is kept apart, as it may be far the larger.
    reserve: f64,
    /// It has a source, or a search there has failed, so it is asked before a column's other rows.
    is_doubtful: bool,
}

impl Balance {
    fn available(self) -> f64 {
        self.surplus + self.reserve
    }
}

impl Rerouting {
    /// The operator has just solved its whole design under no attack.
    pub fn new(operator: &Operator) -> Self {
        let (simplex, rows) = (operator.simplex(), operator.program.rows.len());
        let normal: Vec<f64> =
            simplex.solution().iter().zip(&simplex.upper).map(|(value, &it)| value.min(it)).collect();
        let flows = Flows {
            upper: simplex.upper.clone(),
            plan: normal.clone(),
            changed: Vec::new(),
            balances: vec![Balance::default(); rows + 1],
            barriers: vec![0; rows + 1],
            spare: BinaryHeap::new(),
            depth: 0,
            work: 0,
            most_work: REROUTING_WORK_PER_COLUMN * simplex.live().len(),
        };
        Self { routes: Routes::new(operator), normal, flows }
    }

    /// By column. It keeps within the bounds that the last damage left, though a row may be short if the work ran out.
    pub fn plan(&self) -> &[f64] {
        &self.flows.plan
    }

    /// Whether more of the column would have served demand that the last plan leaves short.
    pub fn is_bottleneck(&self, column: usize) -> bool {
        self.routes.outputs.line(column).iter().any(|&(row, _)| self.flows.barriers[row as usize] > 0)
    }

    /// Returns the work.
    pub fn reroute(&mut self, damage: &[(usize, f64)]) -> usize {
        let Self { routes, normal, flows } = self;
        flows.changed.drain(..).for_each(|column| flows.plan[column as usize] = normal[column as usize]);
        routes.sources.iter().for_each(|source| flows.plan[source.column] = normal[source.column]);
        flows.balances.fill(Balance::default());
        flows.barriers.fill(0);
        let (mut short, bounds) = (BinaryHeap::new(), Vec::from_iter(damage.iter().map(|it| flows.upper[it.0])));
        for &(column, left) in damage {
            flows.upper[column] = flows.upper[column].min(left);
            if flows.plan[column] > left {
                flows.rip_up(routes, column, flows.plan[column] - left, &mut short);
            }
        }
        for &Source { column, row, amount } in &routes.sources {
            let balance = &mut flows.balances[row];
            (balance.reserve, balance.is_doubtful) = ((flows.upper[column] - flows.plan[column]) * amount, true);
        }
        flows.release(routes);
        flows.pass_downstream(routes, short);
        flows.release(routes);
        flows.serve(routes);
        for &Source { column, row, amount } in &routes.sources {
            let runs = flows.plan[column] - flows.balances[row].surplus / amount;
            flows.plan[column] = runs.max(0.0).min(flows.upper[column]);
        }
        damage.iter().zip(bounds).for_each(|(&(column, _), upper)| flows.upper[column] = upper);
        std::mem::take(&mut flows.work) + 2 * flows.barriers.len() + 5 * routes.sources.len()
    }
}

impl Flows {
    /// Each short row finds what it can, and leaves its consumers the rest, until that reaches the demands.
    fn pass_downstream(&mut self, routes: &Routes, mut short: BinaryHeap<Reverse<u32>>) {
        while let Some(Reverse(row)) = short.pop().filter(|_| self.work < self.most_work) {
            let row = row as usize;
            self.supply(routes, row, 0.0, 0);
            for &Mover { column, runs, .. } in &routes.consumers[row] {
                let lack = -self.balances[row].available();
                if lack <= ZERO {
                    break;
                } else if self.plan[column as usize] > 0.0 {
                    self.rip_up(routes, column as usize, lack * runs, &mut short);
                }
                self.work += 3;
            }
        }
    }

    /// Lowers the column by up to so many runs, and notes the rows that it leaves short.
    fn rip_up(&mut self, routes: &Routes, column: usize, runs: f64, short: &mut BinaryHeap<Reverse<u32>>) {
        self.lower(routes, column, runs);
        let rows = routes.outputs.line(column).iter().map(|&(row, _)| row);
        short.extend(rows.filter(|&row| !routes.has_demand[row as usize]).map(Reverse));
    }

    /// Stops making what the rows have to spare, but for those that a search is gathering in.
    fn release(&mut self, routes: &Routes) {
        while let Some(row) = self.spare.pop() {
            let row = row as usize;
            if self.barriers[row] == Turns::MAX || self.work >= self.most_work {
                continue;
            }
            for column in routes.producers[row].iter().map(|mover| mover.column as usize) {
                self.work += 4;
                if self.balances[row].surplus <= ZERO {
                    break;
                } else if self.plan[column] > 0.0 {
                    let spare = |&(row, amount): &(u32, f64)| self.balances[row as usize].surplus / amount;
                    let runs = routes.outputs.line(column).iter().map(spare).fold(self.plan[column], f64::min);
                    if runs > ZERO {
                        self.lower(routes, column, runs);
                    }
                }
            }
        }
    }

    fn lower(&mut self, routes: &Routes, column: usize, runs: f64) {
        let runs = -self.change(column, -runs);
        self.add(routes.outputs.line(column), -runs);
        self.give_back(routes, routes.inputs.line(column), runs);
    }

    /// What so many runs take from these rows.
    fn give_back(&mut self, routes: &Routes, entries: &[(u32, f64)], runs: f64) {
        self.add(entries, runs);
        for &(row, _) in entries {
            if self.balances[row as usize].surplus > ZERO && !routes.producers[row as usize].is_empty() {
                self.spare.push(row);
                self.work += 30;
            }
        }
    }

    #[inline]
    fn add(&mut self, entries: &[(u32, f64)], runs: f64) {
        entries.iter().for_each(|&(row, amount)| self.balances[row as usize].surplus += amount * runs);
    }

    /// As far as the column's bounds allow, which it returns. The rows are left to the caller.
    #[inline]
    fn change(&mut self, column: usize, runs: f64) -> f64 {
        let value = (self.plan[column] + runs).max(0.0).min(self.upper[column]);
        self.changed.push(column as u32);
        self.work += 30;
        value - std::mem::replace(&mut self.plan[column], value)
    }
}
