//! The steps of the search: mend one violated row, get back within the budget, and weigh what is still violated.

use super::rows::{Flip, Rows};
use super::separation::{Goal, no_good, rows_from_cuts, rows_from_groups};
use crate::base::error::Halt;
use crate::base::parameters::{LEAST_PRICE_SHARE, LEAST_RELIEF, MOST_WALK_STEPS, TABU_TENURE};
use crate::base::tolerances::TINY;
use crate::master::benders::caches::Master;
use crate::problem::variables::Domain;
use crate::separation::instance::Instance;
use oad_network::fits;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::rc::Rc;

pub(super) struct Walk {
    instance: Rc<Instance>,
    solution: Vec<bool>,
    goal: Goal,
    rows: Rows,
    /// By variable, those that require it.
    dependants: Vec<Vec<usize>>,
    /// By variable, the step from which it may be flipped again.
    free_at: Vec<usize>,
    steps: usize,
    /// No move counts as cheaper, so that one that is free must still do something.
    least_price: f64,
    random: ChaCha8Rng,
}

impl Walk {
    /// `unit` is a large amount of the objective.
    pub fn new(master: &Master, solution: Vec<bool>, unit: f64, seed: u64) -> Self {
        let (variables, mut dependants) = (&master.instance.variables, vec![Vec::new(); solution.len()]);
        for (own, variable) in variables.list.iter().enumerate() {
            variable.requires.into_iter().for_each(|open| dependants[open].push(own));
        }
        let spendable = variables.budget.min(variables.list.iter().map(|variable| variable.price).sum());
        Self {
            instance: master.instance.clone(),
            goal: Goal { value: 0.0, unit },
            rows: Rows::new(solution.len()),
            dependants,
            free_at: vec![0; solution.len()],
            steps: 0,
            least_price: (LEAST_PRICE_SHARE * spendable).max(TINY),
            random: ChaCha8Rng::seed_from_u64(seed),
            solution,
        }
    }

    pub fn solution(&self) -> &[bool] {
        &self.solution
    }

    /// Walks to a design that the rules allow and that no cut puts above the goal, and returns its domain.
    /// `None` if that takes too many steps, or the count of work reaches `end`.
    pub fn reach(&mut self, master: &Master, goal: f64, end: u64) -> Result<Option<Domain>, Halt> {
        let Instance { variables, context, .. } = &*master.instance;
        self.rows.lower_goal((self.goal.value - goal) / self.goal.unit);
        self.goal.value = goal;
        for _ in (0..MOST_WALK_STEPS).take_while(|_| context.work() < end) {
            context.check()?;
            if self.rows.violated().is_empty() {
                context.add_work(100 * variables.sets.len() + 30 * variables.len());
                let rows = match variables.domain_of(&self.solution) {
                    Some(domain) => match rows_from_cuts(master, &self.solution, &domain, self.goal) {
                        rows if rows.is_empty() => return Ok(Some(domain)),
                        rows => rows,
                    },
                    None => rows_from_groups(variables, &self.solution),
                };
                rows.iter().for_each(|row| self.rows.add(row));
            }
            self.step();
        }
        Ok(None)
    }

    /// Rules out the design in hand, by the cuts that have been made there if it can.
    pub fn leave(&mut self, master: &Master, domain: &Domain) {
        let rows = rows_from_cuts(master, &self.solution, domain, self.goal);
        match rows.is_empty() {
            true => self.rows.add(&no_good(&self.solution)),
            false => rows.iter().for_each(|row| self.rows.add(row)),
        }
    }

    pub fn return_to(&mut self, solution: &[bool]) {
        let flips = solution.iter().copied().enumerate().filter(|&(variable, takes)| self.solution[variable] != takes);
        self.rows.apply(&Vec::from_iter(flips));
        self.solution.copy_from_slice(solution);
    }

    fn step(&mut self) {
        self.steps += 1;
        if let Some(flips) = self.rows.violated().choose(&mut self.random).and_then(|&row| self.best_remedy(row)) {
            self.make(&flips);
        }
        while let Some(flips) = self.overspend().and_then(|amount| self.best_saving(amount)) {
            self.make(&flips);
        }
        self.rows.raise_weights();
        self.instance.context.add_work(30 * self.solution.len() + 3 * self.rows.len());
    }

    /// Of the moves that relieve the row, the one that does most for all the rows, for its price.
    fn best_remedy(&mut self, row: usize) -> Option<Vec<Flip>> {
        let (now, mut best) = (self.penalty(&[]), (f64::NEG_INFINITY, None));
        for variable in 0..self.solution.len() {
            if self.is_tabu(variable) || self.rows.relief(row, &[(variable, !self.solution[variable])]) <= 0.0 {
                continue;
            }
            let flips = self.flips(variable);
            if self.rows.relief(row, &flips) >= LEAST_RELIEF {
                let (gain, price) = (now - self.penalty(&flips), self.least_price + self.price(&flips).max(0.0));
                let merit = if gain > 0.0 { gain / price } else { gain * price };
                best = if merit > best.0 { (merit, Some(flips)) } else { best };
            }
        }
        best.1
    }

    /// Of the moves that save money, the one that does least harm for as much of it as is needed.
    fn best_saving(&mut self, needed: f64) -> Option<Vec<Flip>> {
        let (now, mut best) = (self.penalty(&[]), ((true, f64::INFINITY), None));
        for variable in 0..self.solution.len() {
            if self.price(&[(variable, !self.solution[variable])]) >= 0.0 {
                continue;
            }
            let flips = self.flips(variable);
            let saving = -self.price(&flips);
            // The cuts see no harm in many, so chance breaks the ties.
            let harm = self.penalty(&flips) - now + 1e-3 * self.random.random::<f64>();
            let rank = (self.is_tabu(variable), harm / saving.min(needed));
            best = if saving > 0.0 && rank < best.0 { (rank, Some(flips)) } else { best };
        }
        best.1
    }

    fn overspend(&self) -> Option<f64> {
        let variables = &self.instance.variables;
        let spent = variables.spent(&Vec::from_iter(self.solution.iter().copied().map(Some)));
        (!fits(spent, variables.budget)).then_some(spent - variables.budget)
    }

    /// Of the variable, and of those that must go with it.
    fn flips(&self, variable: usize) -> Vec<Flip> {
        let takes = !self.solution[variable];
        let others =
            if takes { self.instance.variables.list[variable].requires.as_slice() } else { &self.dependants[variable] };
        [variable].iter().chain(others).filter(|&&it| self.solution[it] != takes).map(|&it| (it, takes)).collect()
    }

    fn price(&self, flips: &[Flip]) -> f64 {
        let price = |&(variable, takes): &Flip| {
            let variable = &self.instance.variables.list[variable];
            if takes { variable.price - variable.closing_cost } else { variable.closing_cost - variable.price }
        };
        flips.iter().map(price).sum()
    }

    fn penalty(&mut self, flips: &[Flip]) -> f64 {
        self.instance.context.add_work(150 + self.rows.len());
        self.rows.penalty(flips)
    }

    fn is_tabu(&self, variable: usize) -> bool {
        self.free_at[variable] > self.steps
    }

    fn make(&mut self, flips: &[Flip]) {
        self.rows.apply(flips);
        for &(variable, takes) in flips {
            self.solution[variable] = takes;
            self.free_at[variable] = self.steps + self.random.random_range(TABU_TENURE);
        }
    }
}
