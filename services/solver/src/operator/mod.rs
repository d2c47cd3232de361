//! The operator: the cheapest plan for a design, whole or fractional, under an attack.

mod prices;
mod retail;
#[cfg(test)]
mod tests;

use crate::halt::{Halt, Watch};
use crate::program::{Damage, NOISE, Program, Role, Zoning};
use crate::simplex::{Basis, Simplex};
use crate::{Design, Plan, SolveError, highs};
pub(crate) use prices::{Prices, Stake};
use std::rc::Rc;

/// A site that is less open than this is closed.
pub(crate) const AJAR: f64 = 1e-7;
/// The simplex needs finite bounds. This one stands in for larger ones, and grows if it ever binds.
const FIRST_CEILING: f64 = 1e4;

/// By location, and one past the last, how far each is open and protected. Customers are open.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Openness {
    pub open: Vec<f64>,
    pub protected: Vec<f64>,
}

impl Openness {
    pub fn of(network: &oad_network::Network, design: &Design) -> Self {
        let closed = network.locations.iter().map(|location| if location.is_site() { 0.0 } else { 1.0 });
        let mut open: Vec<f64> = closed.chain([1.0]).collect();
        let mut protected = vec![0.0; open.len()];
        design.open.iter().for_each(|&site| open[site] = 1.0);
        design.protected.iter().for_each(|&site| protected[site] = 1.0);
        Self { open, protected }
    }

    /// The less open of a column's ends.
    #[inline]
    pub fn owner(&self, [from, to]: [u32; 2]) -> usize {
        if self.open[from as usize] <= self.open[to as usize] { from as usize } else { to as usize }
    }
}

pub(crate) struct Operator {
    pub program: Rc<Program>,
    /// If there is one, the simplex solves its LP, and only the prices are of use.
    zoning: Option<Rc<Zoning>>,
    /// The columns that can ever be live.
    usable: Vec<u32>,
    simplex: Simplex,
    openness: Openness,
    damage: Damage,
    ceiling: f64,
    /// The live columns whose limits are above the first ceiling.
    tall: Vec<usize>,
}

impl Operator {
    pub fn new(program: Rc<Program>) -> Self {
        Self::with(program, None)
    }

    /// One that finds prices sooner, and not quite the best. `None` if there are too few customers for that.
    pub fn zoned(program: &Rc<Program>) -> Option<Self> {
        Some(Self::with(program.clone(), Some(Rc::new(program.zoning()?))))
    }

    fn with(program: Rc<Program>, zoning: Option<Rc<Zoning>>) -> Self {
        let simplex = Simplex::new(zoning.as_ref().map_or(&program.lp, |zoning| &zoning.lp).clone());
        let width = |column: usize| zoning.as_ref().map_or(1.0, |zoning| zoning.widths[column]);
        let usable = (0..program.limits.len()).filter(|&column| program.limits[column] * width(column) > 0.0);
        let (usable, openness) = (usable.map(|column| column as u32).collect(), Openness::default());
        Self {
            program,
            zoning,
            usable,
            simplex,
            openness,
            damage: Vec::new(),
            ceiling: FIRST_CEILING,
            tall: Vec::new(),
        }
    }

    pub fn is_zoned(&self) -> bool {
        self.zoning.is_some()
    }

    pub fn work(&self) -> u64 {
        self.simplex.work
    }

    pub fn add_work(&mut self, work: usize) {
        self.simplex.work += work as u64;
    }

    pub fn openness(&self) -> &Openness {
        &self.openness
    }

    pub fn simplex(&self) -> &Simplex {
        &self.simplex
    }

    pub fn start_from(&mut self, basis: &Basis) {
        self.simplex.set_basis(basis);
    }

    /// Also lifts any attack.
    pub fn set_design(&mut self, openness: &Openness) {
        if self.openness == *openness {
            return self.set_damage(&[]);
        }
        let is_open: Vec<bool> = openness.open.iter().map(|&open| open > AJAR).collect();
        if !self.openness.open.iter().map(|&open| open > AJAR).eq(is_open.iter().copied()) {
            let Program { ends, limits, .. } = &*self.program;
            let is_live = |&column: &u32| ends[column as usize].iter().all(|&end| is_open[end as usize]);
            let live: Vec<u32> = self.usable.iter().copied().filter(is_live).collect();
            self.tall =
                live.iter().map(|&column| column as usize).filter(|&column| limits[column] > FIRST_CEILING).collect();
            self.simplex.work += self.usable.len() as u64;
            self.simplex.set_live(live);
        }
        self.openness.clone_from(openness);
        self.damage.clear();
        self.write_bounds();
        self.simplex.expect_upheaval();
    }

    fn write_bounds(&mut self) {
        for place in 0..self.simplex.live().len() {
            let column = self.simplex.live()[place] as usize;
            self.simplex.upper[column] = self.bound(column, f64::INFINITY);
        }
        self.simplex.work += 4 * self.simplex.live().len() as u64;
    }

    /// The column's bound when an attack leaves it `left`: left * open + (limit - left) * protected.
    #[inline]
    fn bound(&self, column: usize, left: f64) -> f64 {
        self.zoning.as_ref().map_or(1.0, |zoning| zoning.widths[column]) * self.own_bound(column, left)
    }

    #[inline]
    fn own_bound(&self, column: usize, left: f64) -> f64 {
        let program = &*self.program;
        let share = self.openness.open[self.openness.owner(program.ends[column])];
        let limit = program.limits[column].min(self.ceiling);
        if share <= AJAR {
            0.0
        } else if left < limit {
            let protected = program.shield(column).map_or(0.0, |site| self.openness.protected[site].min(share));
            left * share + (limit - left) * protected
        } else if share >= 1.0 && program.is_implied[column] && !matches!(program.roles[column], Role::Process(_)) {
            // A redundant bound is kept slack, so that it takes no price that would weaken a cut.
            limit * 1.001
        } else {
            limit * share
        }
    }

    /// Replaces the last damage.
    pub fn set_damage(&mut self, damage: &[(u32, f64)]) {
        for place in 0..self.damage.len() {
            let column = self.damage[place].0 as usize;
            self.simplex.upper[column] = self.bound(column, f64::INFINITY);
        }
        self.damage.clear();
        self.damage.extend_from_slice(damage);
        for &(column, left) in damage {
            let column = column as usize;
            self.simplex.upper[column] = self.bound(column, left).min(self.simplex.upper[column]);
        }
    }

    /// Returns the cost of a feasible plan, the best but for rounding. Fixed costs are not in it.
    pub fn solve(&mut self, watch: &Watch) -> Result<f64, Halt> {
        loop {
            if !self.pivot(watch)? {
                self.solve_with_highs(watch)?;
            }
            if !self.tall.iter().any(|&column| self.is_held_by_ceiling(column)) {
                return Ok(self.cost());
            }
            self.raise_ceiling()?;
        }
    }

    /// Runs the simplex, and again from scratch if it fails. Returns whether it succeeded.
    fn pivot(&mut self, watch: &Watch) -> Result<bool, Halt> {
        for _ in 0..2 {
            watch.check()?;
            if self.simplex.solve(|| watch.check().is_err()) {
                return Ok(true);
            }
            watch.check()?;
            self.simplex.forget_basis();
        }
        Ok(false)
    }

    /// Solves only as far as it takes to get good prices, which are valid wherever it stops.
    pub fn solve_roughly(&mut self, slack: f64, watch: &Watch) -> Result<(), Halt> {
        self.simplex.slack = slack;
        let solved = if self.zoning.is_some() { self.pivot(watch).map(drop) } else { self.solve(watch).map(drop) };
        self.simplex.slack = 0.0;
        solved
    }

    fn solve_with_highs(&mut self, watch: &Watch) -> Result<(), Halt> {
        let (values, duals) = highs::solve_operator(&self.program, &self.simplex, watch)?;
        self.simplex.adopt(&values, &duals);
        Ok(())
    }

    fn cost(&self) -> f64 {
        let used =
            self.simplex.live().iter().map(|&column| (column as usize, self.simplex.solution()[column as usize]));
        used.filter(|&(_, value)| value > NOISE).map(|(column, value)| self.program.costs[column] * value).sum()
    }

    fn is_held_by_ceiling(&self, column: usize) -> bool {
        self.program.limits[column] > self.ceiling
            && self.simplex.solution()[column] >= self.ceiling
            && self.program.gain(column, self.simplex.duals()) > 0.0
    }

    fn raise_ceiling(&mut self) -> Result<(), SolveError> {
        self.ceiling *= 100.0;
        if self.ceiling > 1e15 {
            return Err(SolveError::Numerical("the plan's quantities are too far apart to compute with".into()));
        }
        let damage = std::mem::take(&mut self.damage);
        self.write_bounds();
        self.set_damage(&damage);
        Ok(())
    }

    /// The best plan for a whole design and its cost, once prices have shown that no plan is cheaper.
    pub fn certified_plan(&mut self, watch: &Watch) -> Result<(f64, Plan), Halt> {
        let mut cost = self.solve(watch)?;
        if !self.is_certain(cost) {
            self.simplex.forget_basis();
            cost = self.solve(watch)?;
        }
        if !self.is_certain(cost) {
            self.solve_with_highs(watch)?;
            cost = self.cost();
        }
        match self.is_certain(cost) {
            true => Ok((cost, self.program.plan(self.simplex.solution()))),
            false => Err(SolveError::Numerical(
                "no plan could be shown to be the cheapest: the costs and penalties may be too far apart".into(),
            )
            .into()),
        }
    }

    fn is_certain(&mut self, cost: f64) -> bool {
        let bound = self.prices(&[]).bound(&self.program, &self.openness, &self.damage);
        cost <= bound * (1.0 + 1e-7) + (1e-8 + 1e-14 * self.program.ruin).min(1e-6 * cost)
    }
}
