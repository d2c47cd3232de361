//! Finds the rows that a design violates: from the cuts in the pool, and from the limits of the groups.

use super::rows::Row;
use crate::base::parameters::CUTS_AT_ONCE;
use crate::base::tolerances::VIOLATION;
use crate::master::benders::caches::Master;
use crate::messages::cut::{Cut, Subject};
use crate::problem::variables::{Domain, Variables, point_of};

/// The objective that a design must not pass, and the amount of it that makes an excess of 1.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub value: f64,
    pub unit: f64,
}

/// A cost at the design, and by variable what taking it adds.
#[derive(Clone)]
struct Linear {
    value: f64,
    rises: Vec<f64>,
}

impl Linear {
    fn plus(mut self, weight: f64, other: &Self) -> Self {
        self.rises.iter_mut().zip(&other.rises).for_each(|(own, other)| *own += weight * other);
        Self { value: self.value + weight * other.value, ..self }
    }

    /// `None` unless it is violated. With no unit, its excess is 1.
    fn at_most(self, most: f64, unit: Option<f64>) -> Option<Row> {
        let excess = Some(self.value - most).filter(|&excess| excess > VIOLATION * unit.unwrap_or(1.0))?;
        let scale = unit.unwrap_or(excess);
        let rises = self.rises.into_iter().map(|rise| rise / scale).collect();
        Some(Row { excess: excess / scale, rises, is_objective: unit.is_some() })
    }
}

/// A few of those that it violates most.
pub(super) fn rows_from_cuts(master: &Master, solution: &[bool], domain: &Domain, goal: Goal) -> Vec<Row> {
    let (objective, pool, point) = (&master.objective, &master.cut_pool, point_of(solution));
    let values = pool.screen(&point);
    let constant = |value| Linear { value, rises: vec![0.0; solution.len()] };
    let linear = |cut: &Cut| Linear { value: cut.at(&point), rises: cut.slopes.iter().map(|slope| -slope).collect() };
    let top = |subject, floor| {
        pool.highest_of(subject, &values, [floor, 0.0], domain, 1).first().map_or(constant(floor), |cut| linear(cut))
    };
    let (shortage, normal) = (top(Subject::Shortage, 0.0), top(Subject::Normal, objective.normal.floor));
    let own = Linear { value: objective.at(&point, [0.0; 2]), rises: objective.fixed_costs.clone() };
    let calm = own.plus(objective.weights.normal, &normal);
    let most = objective.attacked_for(0.0, goal.value - calm.value);
    let attacked = pool.highest_of(Subject::Attacked, &values, [most, shortage.value], domain, CUTS_AT_ONCE);
    let attacked = attacked.iter().map(|cut| linear(cut).plus(cut.carry, &shortage));
    let attacked = attacked.chain([constant(objective.attacked.floor).plus(1.0, &shortage)]);
    let bounded = |cost: Linear| cost.at_most(goal.value, Some(goal.unit));
    let mut rows: Vec<Row> = match objective.has_limit() {
        true => attacked.filter_map(|cost| cost.at_most(most, None)).chain(bounded(calm)).collect(),
        false => attacked.filter_map(|cost| bounded(calm.clone().plus(objective.weights.attacked, &cost))).collect(),
    };
    rows.extend(top(Subject::Unmet, 0.0).at_most(0.0, None));
    master.instance.context.add_work(10 * solution.len() * (3 + rows.len()));
    rows
}

pub(super) fn rows_from_groups(variables: &Variables, solution: &[bool]) -> Vec<Row> {
    let mut rows = Vec::new();
    for set in &variables.sets {
        let count = set.variables.iter().filter(|&&variable| solution[variable]).count() as f64;
        for (sign, limit) in [(1.0, set.most as f64), (-1.0, set.least as f64)] {
            let mut signed = Linear { value: sign * count, rises: vec![0.0; solution.len()] };
            set.variables.iter().for_each(|&variable| signed.rises[variable] = sign);
            rows.extend(signed.at_most(sign * limit, None));
        }
    }
    rows
}

/// The no-good cut, which rules out this design alone.
pub(super) fn no_good(solution: &[bool]) -> Row {
    let rises = solution.iter().map(|&is_taken| if is_taken { 1.0 } else { -1.0 }).collect();
    Row { excess: 0.5, rises, is_objective: false }
}
