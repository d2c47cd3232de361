//! The operator: the cheapest plan for a design, whole or fractional, under an attack. It knows nothing of budgets.

mod aggregated_plan;
mod bases;
mod certificate;
mod disaggregation;
pub(crate) mod duals;
mod forcing;
mod idle;
mod pricing;
pub(crate) mod rerouting;
pub(crate) mod set;
mod solve;
pub(crate) mod survival;
#[cfg(test)]
mod tests;

use crate::base::context::Context;
use crate::base::devices::Device;
use crate::base::parameters::{AMPLE, HEADROOM};
use crate::base::tolerances::ZERO;
use crate::formulation::aggregation::Aggregation;
use crate::formulation::program::{Damage, Program, Role};
use crate::lp::real::DoubleDouble;
use crate::lp::simplex::Simplex;
use crate::problem::design::Openness;
use std::rc::Rc;

pub(crate) struct Operator {
    pub program: Rc<Program>,
    pub context: Rc<Context>,
    /// If there is one, the simplex solves its LP, and the values are those of the aggregates.
    aggregation: Option<Aggregation>,
    /// For rough plans. Made when it is first needed, if one can be.
    aggregated_twin: Option<Option<Box<Operator>>>,
    /// The columns that can ever be live.
    usable: Vec<u32>,
    /// It holds the last solution, whoever found that.
    simplex: Simplex,
    bases: bases::BasisPool,
    /// Made when it is first needed.
    precise: Option<Simplex<DoubleDouble>>,
    /// Of the last solve, by row of the simplex.
    duals: Vec<f64>,
    /// What the last cold start took, if there has been one.
    cold_work: Option<u64>,
    openness: Openness,
    damage: Damage,
    forcing: forcing::ForcingRows,
    /// The simplex needs finite bounds. This one stands in for larger ones, and grows if it ever binds.
    artificial_bound: f64,
    /// The live columns whose limits are above the first artificial bound.
    tall: Vec<usize>,
}

impl Operator {
    pub fn new(program: Rc<Program>, context: Rc<Context>) -> Self {
        Self::with(program, None, context)
    }

    /// One that finds duals sooner, and not quite the best. `None` if there are too few customers for that.
    pub fn aggregated(program: &Rc<Program>, context: &Rc<Context>) -> Option<Self> {
        Some(Self::with(program.clone(), Some(program.aggregation()?), context.clone()))
    }

    fn with(program: Rc<Program>, aggregation: Option<Aggregation>, context: Rc<Context>) -> Self {
        let simplex = Simplex::new(
            aggregation.as_ref().map_or(&program.lp, |aggregation| &aggregation.lp).clone(),
            context.clone(),
        );
        let width = |column: usize| aggregation.as_ref().map_or(1.0, |aggregation| aggregation.widths[column]);
        let usable = (0..program.limits.len()).filter(|&column| program.limits[column] * width(column) > 0.0);
        let (usable, openness) = (Vec::from_iter(usable.map(|column| column as u32)), Openness::default());
        Self {
            bases: bases::BasisPool::new(&program, &usable),
            program,
            context,
            aggregation,
            aggregated_twin: None,
            usable,
            duals: vec![0.0; simplex.lp.rhs.len()],
            simplex,
            precise: None,
            cold_work: None,
            openness,
            damage: Vec::new(),
            forcing: forcing::ForcingRows::default(),
            artificial_bound: AMPLE,
            tall: Vec::new(),
        }
    }

    pub fn is_aggregated(&self) -> bool {
        self.aggregation.is_some()
    }

    /// What a solve has lately taken.
    pub fn usual_work(&self) -> f64 {
        self.bases.work
    }

    pub fn openness(&self) -> &Openness {
        &self.openness
    }

    pub fn simplex(&self) -> &Simplex {
        &self.simplex
    }

    /// Of the last solve.
    pub fn row_duals(&self) -> &[f64] {
        &self.duals
    }

    /// Whether an attack on the column would be felt by the whole design that it holds, under no attack.
    pub fn is_exposed(&self, column: usize) -> bool {
        self.simplex.upper[column] > 0.0 && !self.is_shielded(column)
    }

    /// In the whole design that it holds.
    pub fn is_shielded(&self, column: usize) -> bool {
        self.program.shield(column).is_some_and(|site| self.openness.protected[site] > 0.5)
    }

    /// Also lifts any attack.
    pub fn set_design(&mut self, openness: &Openness) {
        self.set_damage(&[]);
        if self.openness == *openness {
            return;
        }
        let is_open: Vec<bool> = openness.open.iter().map(|&open| open > ZERO).collect();
        if !self.openness.open.iter().map(|&open| open > ZERO).eq(is_open.iter().copied()) {
            let Program { ends, limits, .. } = &*self.program;
            let is_live = |&column: &u32| ends[column as usize].iter().all(|&end| is_open[end as usize]);
            let live: Vec<u32> = self.usable.iter().copied().filter(is_live).collect();
            self.tall = live.iter().map(|&column| column as usize).filter(|&column| limits[column] > AMPLE).collect();
            self.context.add_work(self.usable.len());
            self.simplex.set_live(live);
        }
        self.openness.clone_from(openness);
        self.write_bounds();
        self.simplex.expect_upheaval();
    }

    fn write_bounds(&mut self) {
        for place in 0..self.simplex.live().len() {
            let column = self.simplex.live()[place] as usize;
            self.simplex.upper[column] = self.bound(column, f64::INFINITY);
        }
        self.context.add_work(4 * self.simplex.live().len());
    }

    /// The column's bound when an attack leaves it `left`: left * open + (limit - left) * protected.
    #[inline]
    fn bound(&self, column: usize, left: f64) -> f64 {
        self.aggregation.as_ref().map_or(1.0, |aggregation| aggregation.widths[column]) * self.own_bound(column, left)
    }

    #[inline]
    fn own_bound(&self, column: usize, left: f64) -> f64 {
        let program = &*self.program;
        let share = self.openness.open[self.openness.owner(program.ends[column])];
        let limit = program.limits[column].min(self.artificial_bound);
        if share <= ZERO {
            0.0
        } else if left < limit {
            let protected = program.shield(column).map_or(0.0, |site| self.openness.protected[site].min(share));
            left * share + (limit - left) * protected
        } else if share >= 1.0 && program.is_implied[column] && !matches!(program.roles[column], Role::Process(_)) {
            // A redundant bound is kept slack, so that it takes no dual that would weaken a cut.
            limit * HEADROOM
        } else {
            limit * share
        }
    }

    /// Replaces the last damage.
    pub fn set_damage(&mut self, damage: &[(u32, f64)]) {
        self.forcing.release(&mut self.simplex);
        for place in 0..self.damage.len() {
            let column = self.damage[place].0 as usize;
            self.simplex.upper[column] = self.bound(column, f64::INFINITY);
        }
        self.damage.clear();
        self.damage.extend_from_slice(damage);
        let mut stopped = Vec::new();
        for &(column, left) in damage {
            let (column, upper) = (column as usize, self.simplex.upper[column as usize]);
            self.simplex.upper[column] = self.bound(column, left).min(upper);
            stopped.extend((upper > 0.0 && self.simplex.upper[column] == 0.0).then_some(column));
        }
        if !stopped.is_empty() && self.context.is_on(Device::ForcingRows) {
            let since = self.context.work();
            self.context.add_work(self.forcing.force(&mut self.simplex, stopped));
            self.context.record(Device::ForcingRows, !self.forcing.is_empty(), since);
        }
        if !self.forcing.is_empty() {
            self.simplex.expect_upheaval();
        }
    }

    fn set_duals(&mut self, mut duals: Vec<f64>) {
        self.forcing.complete(&self.simplex, &mut duals);
        self.duals = duals;
    }

    /// Whether the last solve ran a column up to the artificial bound, and would have run it further.
    fn is_held_by_artificial_bound(&self) -> bool {
        self.tall.iter().any(|&column| {
            self.program.limits[column] > self.artificial_bound
                && self.simplex.solution()[column] >= self.artificial_bound
                && self.program.gain(column, self.row_duals()) > 0.0
        })
    }

    fn raise_artificial_bound(&mut self) {
        self.artificial_bound *= 100.0;
        let damage = self.damage.clone();
        self.set_damage(&[]);
        self.write_bounds();
        self.set_damage(&damage);
    }
}
