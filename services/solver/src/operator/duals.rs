//! Turns the operator's duals into a bound that holds for every design and attack.
//!
//! For any row duals y, the cost is at least y b - the sum over columns of max(0, y a - c) times the column's bound.

use crate::base::tolerances::ROUNDING;
use crate::formulation::program::Program;
use crate::problem::design::Openness;

/// What the operator earns from a column that an attack could cut.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CapacityDual {
    pub column: u32,
    pub owner: u32,
    /// Per unit of the column's bound.
    pub gain: f64,
    /// From the flows that stop if the column does.
    pub dependent: f64,
    /// Earnings beyond the whole revenue would only push the bound below 0.
    pub most: f64,
}

impl CapacityDual {
    /// How far its owner is open and unprotected.
    #[inline]
    pub fn exposure(&self, program: &Program, openness: &Openness) -> f64 {
        openness.exposure(self.owner as usize, program.shield(self.column as usize))
    }

    /// What is earned with the column bounded by `left`.
    #[inline]
    pub fn earnings(&self, left: f64) -> f64 {
        if left > 0.0 { (self.gain * left + self.dependent).min(self.most) } else { 0.0 }
    }
}

/// y b, less a margin for rounding. Huge penalties can make it far larger than the bound that is left of it.
pub(super) fn revenue(program: &Program, duals: &[f64]) -> f64 {
    let terms = program.lp.rhs.iter().zip(duals).filter(|(rhs, _)| **rhs != 0.0).map(|(rhs, dual)| rhs * dual);
    let (mut sum, mut lost, mut size) = (0.0f64, 0.0, 0.0);
    for term in terms {
        // Kahan's summation, so that the margin need not grow with the number of customers.
        let next = sum + (term + lost);
        (sum, lost, size) = (next, (term + lost) - (next - sum), size + term.abs());
    }
    sum - 2.0 * ROUNDING * size
}

/// The cost is at least `revenue`, less the `earnings` and the `capacities` of each open place.
#[derive(Clone, Debug, Default)]
pub(crate) struct Duals {
    pub rows: Vec<f64>,
    pub revenue: f64,
    /// By place.
    pub earnings: Vec<f64>,
    /// In order of column.
    pub capacities: Vec<CapacityDual>,
}

impl Duals {
    /// The bound at one design and attack, with fixed costs left out.
    pub fn bound(&self, program: &Program, openness: &Openness, damage: &[(u32, f64)]) -> f64 {
        let share = |location: usize| openness.open[location];
        let open = self.earnings.iter().enumerate().filter(|&(location, _)| share(location) > 0.0);
        let mut bound = self.revenue - open.map(|(location, earnings)| share(location) * earnings).sum::<f64>();
        for capacity in &self.capacities {
            let column = capacity.column as usize;
            let whole = capacity.earnings(program.limits[column]);
            let hit = damage.binary_search_by_key(&capacity.column, |&(column, _)| column).ok();
            let lost = hit.map_or(0.0, |place| whole - capacity.earnings(damage[place].1));
            bound -= whole * share(capacity.owner as usize) - lost * capacity.exposure(program, openness);
        }
        bound.max(0.0)
    }
}
