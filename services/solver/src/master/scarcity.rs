//! What the operator must pay, in any design, when only so much of one item can be had.
//!
//! Put a surcharge p on the item, lift all capacities, and serve each demand by its cheapest route or not at all.
//! If that costs V, then with at most c of the item the true cost is at least V - p c.

use crate::program::{Pool, Program, Role, Row};

const MOST_SURCHARGES: usize = 24;
const PRECISION: f64 = 1e-3;

/// Pairs (p, V).
pub(super) struct Scarcity(Vec<(f64, f64)>);

impl Scarcity {
    pub fn cost(&self, available: f64) -> f64 {
        self.0.iter().map(|(surcharge, cost)| cost - surcharge * available).fold(0.0, f64::max)
    }
}

pub(super) struct Routes<'a> {
    program: &'a Program,
    possible: &'a [bool],
    /// By row, the cheapest price with no surcharge, and the penalty.
    prices: Vec<f64>,
    penalties: Vec<f64>,
    pub work: usize,
}

impl<'a> Routes<'a> {
    pub fn new(program: &'a Program, possible: &'a [bool]) -> Self {
        let mut penalties = vec![f64::INFINITY; program.rows.len()];
        for column in (0..program.roles.len()).filter(|&column| matches!(program.roles[column], Role::Shortfall(_))) {
            penalties[program.lp.columns.line(column)[0].0 as usize] = program.costs[column];
        }
        let mut routes = Self { program, possible, prices: vec![0.0; penalties.len()], penalties, work: 0 };
        // Prices rise from 0, so they are valid after any number of passes.
        (0..3).for_each(|_| routes.prices = routes.raise(&[], 0.0));
        routes
    }

    /// One pass downstream. With members, it skips the rows that they cannot reach.
    fn raise(&mut self, members: &[usize], surcharge: f64) -> Vec<f64> {
        let program = self.program;
        let mut prices = self.prices.clone();
        let mut is_stale = vec![members.is_empty(); prices.len()];
        members.iter().flat_map(|&it| program.lp.columns.line(it)).for_each(|&(row, entry)| is_stale[row as usize] |= entry > 0.0);
        for row in 0..prices.len() {
            if !is_stale[row] {
                continue;
            }
            self.work += 20 + 3 * program.arcs[row].len();
            let making = |&(process, made): &(u32, f64)| {
                let entries = program.lp.columns.line(process as usize);
                // A by-product may come free.
                if entries.iter().filter(|(_, entry)| *entry > 0.0).count() > 1 {
                    return 0.0;
                }
                let inputs: f64 = entries.iter().filter(|(_, it)| *it < 0.0).map(|&(row, entry)| -entry * prices[row as usize]).sum();
                let extra = if members.contains(&(process as usize)) { surcharge } else { 0.0 };
                (program.costs[process as usize] + inputs + extra) / made
            };
            match program.rows[row] {
                Row::Total => {}
                Row::In(_) => {
                    let offers = program.arcs[row].iter().map(|arc| prices[arc.far_row as usize] + arc.cost);
                    prices[row] = offers.fold(self.penalties[row], |least, offer| if offer < least { offer } else { least });
                    let users = program.processes.line(row).iter().flat_map(|&(it, _)| program.lp.columns.line(it as usize));
                    users.for_each(|&(row, entry)| is_stale[row as usize] |= entry > 0.0);
                }
                Row::Out(site) if self.possible[site as usize] => {
                    prices[row] = program.processes.line(row).iter().map(making).fold(f64::INFINITY, f64::min);
                    program.arcs[row].iter().for_each(|arc| is_stale[arc.far_row as usize] = true);
                }
                Row::Out(_) => prices[row] = f64::INFINITY,
            }
        }
        prices
    }

    fn cost(&mut self, pool: &Pool, surcharge: f64) -> (f64, f64) {
        let prices = self.raise(&pool.members, surcharge);
        (surcharge, self.program.lp.rhs.iter().zip(prices).filter(|(rhs, _)| **rhs > 0.0).map(|(rhs, price)| rhs * price).sum())
    }

    /// Samples V, which is concave, where it bends. `worth` is about where it levels off.
    pub fn scarcity(&mut self, pool: &Pool, worth: f64) -> Scarcity {
        let mut samples = vec![self.cost(pool, 0.0), self.cost(pool, worth)];
        let tolerance = PRECISION * (samples[1].1 - samples[0].1);
        let mut spans = std::collections::VecDeque::from([(samples[0], samples[1])]);
        while let Some((low, high)) = spans.pop_front().filter(|_| samples.len() < MOST_SURCHARGES) {
            let middle = self.cost(pool, (low.0 + high.0) / 2.0);
            samples.push(middle);
            if middle.1 - (low.1 + high.1) / 2.0 > tolerance {
                spans.extend([(low, middle), (middle, high)]);
            }
        }
        Scarcity(samples)
    }
}
