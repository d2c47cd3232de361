//! Mends the normal plan after an attack by rip-up and reroute, in a small part of the time that the simplex takes.
//!
//! What the attack stops is ripped up, and each row that is then short is served along augmenting paths (Ford and
//! Fulkerson, 1956), by the columns that look cheapest in normal times. It proves nothing: its plan is priced afresh.

mod augment;

use super::Operator;
use crate::base::parameters::{REROUTING_TURNS, REROUTING_WORK_PER_COLUMN};
use crate::base::tolerances::ZERO;
use crate::formulation::program::Role;
use crate::lp::sparse::Lp;
use std::collections::BTreeSet;
use std::rc::Rc;

/// How far a search may go. It is even while the search goes upstream, and falls by one each time that it turns.
type Turns = u8;

/// A column, seen from a row that it can relieve.
#[derive(Clone, Copy)]
struct Mover {
    column: u32,
    /// The first row that it asks in turn, or one past the last if there is none.
    next_row: u32,
    /// For each run.
    amount: f64,
}

pub(crate) struct Rerouting {
    lp: Rc<Lp>,
    /// By row, the columns that give to it, the cheapest first, and those that take from it, the easiest to spare first.
    producers: Vec<Box<[Mover]>>,
    consumers: Vec<Box<[Mover]>>,
    /// By row.
    shortfalls: Vec<Option<usize>>,
    normal: Vec<f64>,
    upper: Vec<f64>,
    plan: Vec<f64>,
    /// The columns whose values may differ from the normal ones.
    changed: Vec<u32>,
    /// By row, what it has beyond its needs.
    surpluses: Vec<f64>,
    /// By row, the fewest turns with which a search is worth making. The greatest marks one under way.
    barriers: Vec<Turns>,
    depth: usize,
    work: usize,
    most_work: usize,
}

impl Rerouting {
    /// The operator has just solved its whole design under no attack.
    pub fn new(operator: &Operator) -> Self {
        let (program, simplex, duals) = (&*operator.program, operator.simplex(), operator.row_duals());
        let (lp, rows) = (&*program.lp, program.rows.len());
        let is_shortfall = |column: u32| matches!(program.roles[column as usize], Role::Shortfall(_));
        let movers = |row: usize, side: f64, rank: &dyn Fn(&Mover) -> f64| {
            let mover = |&(column, entry): &(u32, f64)| {
                let next = lp.columns.line(column as usize).iter().rfind(|(_, other)| other * side < 0.0);
                Mover { column, next_row: next.map_or(rows as u32, |&(row, _)| row), amount: entry.abs() }
            };
            let entries =
                simplex.row(row).iter().filter(|&&(column, entry)| entry * side > 0.0 && !is_shortfall(column));
            let mut ranked: Vec<_> = entries.map(mover).map(|mover| (rank(&mover), mover)).collect();
            ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
            ranked.into_iter().map(|(_, mover)| mover).collect::<Box<[Mover]>>()
        };
        let dearness =
            |it: &Mover| (lp.costs[it.column as usize] - lp.columns.dot(it.column as usize, duals)) / it.amount;
        let producers: Vec<_> = (0..rows).map(|row| movers(row, 1.0, &dearness)).collect();
        let regret = |mover: &Mover| {
            let outputs = lp.columns.line(mover.column as usize).iter().filter(|(_, entry)| *entry > 0.0);
            let other = |row: u32| producers[row as usize].iter().find(|it| it.column != mover.column);
            outputs.map(|&(row, _)| other(row).map_or(f64::INFINITY, dearness)).sum::<f64>()
        };
        let shortfall = |row: usize| simplex.row(row).iter().find(|it| is_shortfall(it.0)).map(|it| it.0 as usize);
        let normal: Vec<f64> =
            simplex.solution().iter().zip(&simplex.upper).map(|(value, &it)| value.min(it)).collect();
        operator.context.add_work(100 * simplex.live().len());
        Self {
            lp: program.lp.clone(),
            consumers: (0..rows).map(|row| movers(row, -1.0, &regret)).collect(),
            producers,
            shortfalls: (0..rows).map(shortfall).collect(),
            upper: simplex.upper.clone(),
            plan: normal.clone(),
            normal,
            changed: Vec::new(),
            surpluses: vec![0.0; rows + 1],
            barriers: vec![0; rows + 1],
            depth: 0,
            work: 0,
            most_work: REROUTING_WORK_PER_COLUMN * simplex.live().len(),
        }
    }

    /// By column. It keeps within the bounds that the last damage left, though a row may be short if the work ran out.
    pub fn plan(&self) -> &[f64] {
        &self.plan
    }

    /// Whether more of the column would have served demand that the last plan leaves short.
    pub fn is_bottleneck(&self, column: usize) -> bool {
        self.lp.columns.line(column).iter().any(|&(row, entry)| entry > 0.0 && self.barriers[row as usize] > 0)
    }

    /// Returns the work.
    pub fn reroute(&mut self, damage: &[(usize, f64)]) -> usize {
        self.changed.drain(..).for_each(|column| self.plan[column as usize] = self.normal[column as usize]);
        self.surpluses.fill(0.0);
        self.barriers.fill(0);
        let (mut short, bounds) = (BTreeSet::new(), Vec::from_iter(damage.iter().map(|it| self.upper[it.0])));
        for &(column, left) in damage {
            self.upper[column] = self.upper[column].min(left);
            if self.plan[column] > left {
                self.rip_up(column, self.plan[column] - left, &mut short);
            }
        }
        let unserved = self.pass_downstream(short);
        self.serve(unserved);
        damage.iter().zip(bounds).for_each(|(&(column, _), upper)| self.upper[column] = upper);
        std::mem::take(&mut self.work) + self.barriers.len()
    }

    /// Each short row finds what it can, and leaves its consumers the rest. Returns the demands that this reaches.
    fn pass_downstream(&mut self, mut short: BTreeSet<usize>) -> Vec<usize> {
        let mut unserved = Vec::new();
        while let Some(row) = short.pop_first().filter(|_| self.work < self.most_work) {
            if self.shortfalls[row].is_some() {
                unserved.push(row);
                continue;
            }
            self.supply(row, 0.0, 0);
            for place in 0..self.consumers[row].len() {
                let Mover { column, amount, .. } = self.consumers[row][place];
                if self.surpluses[row] >= -ZERO {
                    break;
                } else if self.plan[column as usize] > 0.0 {
                    self.rip_up(column as usize, -self.surpluses[row] / amount, &mut short);
                }
                self.work += 2;
            }
        }
        unserved
    }

    /// The dearest first: from spare capacity, and then by moving others to it.
    fn serve(&mut self, mut unserved: Vec<usize>) {
        let penalty = |row: usize| self.shortfalls[row].map_or(0.0, |it| self.lp.costs[it] / self.lp.row_units[row]);
        unserved.sort_by(|&a, &b| penalty(b).total_cmp(&penalty(a)));
        for turns in (0..=REROUTING_TURNS).step_by(2) {
            self.barriers.fill(0);
            unserved.retain(|&row| self.supply(row, 0.0, turns) < -ZERO);
        }
        if unserved.is_empty() {
            self.barriers.fill(0);
        }
        for row in unserved {
            self.shortfalls[row].into_iter().for_each(|column| self.change(column, -self.surpluses[row]));
        }
    }

    /// Lowers the column by up to `amount`, and notes the rows that it leaves short.
    fn rip_up(&mut self, column: usize, amount: f64, short: &mut BTreeSet<usize>) {
        self.change(column, -amount);
        short.extend(self.lp.columns.line(column).iter().filter(|it| it.1 > 0.0).map(|it| it.0 as usize));
        self.release_inputs(column, None);
    }

    /// As far as the column's bounds allow.
    fn change(&mut self, column: usize, amount: f64) {
        let value = (self.plan[column] + amount).max(0.0).min(self.upper[column]);
        let amount = value - std::mem::replace(&mut self.plan[column], value);
        self.lp.columns.line(column).iter().for_each(|&(row, entry)| self.surpluses[row as usize] += entry * amount);
        self.changed.push(column as u32);
        self.work += 25;
    }
}
