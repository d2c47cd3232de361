//! Knapsack cover inequalities (Carr, Fleischer, Leung and Phillips, 2000) from the cuts under attack.
//!
//! A cut lets a tenth of a protection undo an attack, if the whole of it would save ten times as much as there is to
//! save. But round the point to a design. No change from that design can take the objective below the node's bound,
//! so none needs a steeper slope than takes it there. The bound then rises, and the slopes can be cut again, as for the
//! p-centre problem (Gaar and Sinnl, 2022).

use crate::base::parameters::COVER_ROUNDING;
use crate::base::tolerances::SUM_ROUNDING;
use crate::messages::cut::Cut;
use crate::problem::objective::Objective;

/// A quantity that is at least `base + fixed costs + weight * the cost under attack`, and never below `floor`.
pub(crate) struct Covered<'a> {
    pub base: f64,
    /// By variable.
    fixed_costs: Option<&'a [f64]>,
    pub weight: f64,
    pub floor: f64,
}

/// The quantity is at least `constant` less the slopes of the free variables that are taken.
pub(crate) struct Cover {
    pub constant: f64,
    pub slopes: Vec<f64>,
    /// The steepest slope.
    pub excess: f64,
}

pub(crate) fn rounds_up(share: f64) -> bool {
    share >= COVER_ROUNDING
}

impl<'a> Covered<'a> {
    /// The objective in a node with this bound. Under a service target, it is the limit itself.
    pub fn of(objective: &'a Objective, bound: f64) -> Self {
        let Objective { base, weights, normal, fixed_costs, .. } = objective;
        match objective.has_limit() {
            true => Self { base: 0.0, fixed_costs: None, weight: 1.0, floor: weights.limit },
            false => Self {
                base: base + weights.normal * normal.floor,
                fixed_costs: Some(fixed_costs),
                weight: weights.attacked,
                floor: bound,
            },
        }
    }

    pub fn fixed_cost(&self, variable: usize) -> f64 {
        self.fixed_costs.map_or(0.0, |costs| costs[variable])
    }

    /// `None` if the cut says nothing of the rounded point.
    pub fn cover(&self, cut: &Cut, point: &[f64], free: &[usize]) -> Option<Cover> {
        let saving = |variable: usize| self.weight * cut.slopes[variable] - self.fixed_cost(variable);
        let taken = (0..point.len()).filter(|&variable| rounds_up(point[variable]));
        let terms = taken
            .flat_map(|it| [self.fixed_cost(it), -self.weight * cut.slopes[it]])
            .chain([self.base, self.weight * cut.constant]);
        let mut constant: f64 = terms.map(|term| term - SUM_ROUNDING * term.abs()).sum();
        let excess = Some(constant - self.floor).filter(|&excess| excess > 0.0)?;
        let slope = |&variable: &usize| match rounds_up(point[variable]) {
            true => saving(variable).clamp(-excess, 0.0),
            false => saving(variable).clamp(0.0, excess),
        };
        let slopes: Vec<f64> = free.iter().map(slope).collect();
        constant += slopes.iter().map(|slope| slope.min(0.0)).sum::<f64>();
        Some(Cover { constant, slopes, excess })
    }
}
