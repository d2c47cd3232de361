//! Attacks on fractional designs.
//!
//! Against a fixed attack, a fractional design hides by opening a little of every maker. But if at most K makers can be
//! open, the attacker may play a mixed strategy: set aside K budget shares, and deal them at random to whichever are.
//! That is affordable against every such design, so its expected harm is a true bound.

use super::instance::Instance;
use super::supply_bound::SupplyBound;
use crate::attacker::uncertainty_set::{Hits, UncertaintySet};
use crate::base::devices::Device;
use crate::base::tolerances::ZERO;
use crate::formulation::program::{Damage, Role};
use crate::problem::design::Openness;
use crate::problem::variables::Domain;

/// Budget shares that are dealt among a front's `covered` members. The `direct` ones keep their own hits.
#[derive(Clone, PartialEq)]
pub(super) struct MixedStrategy {
    pub set: usize,
    pub most_open: usize,
    pub direct: Vec<(usize, usize)>,
    pub covered: Vec<usize>,
    pub budget_shares: Vec<f64>,
}

/// An attack that may be random, or may depend on the design.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Scenario {
    pub hits: Hits,
    pub mixed: Vec<MixedStrategy>,
    pub supply_bounds: Vec<SupplyBound>,
}

impl Scenario {
    pub fn plain(hits: Hits) -> Self {
        Self { hits, ..Self::default() }
    }

    pub fn bounding(supply_bounds: Vec<SupplyBound>) -> Self {
        Self { supply_bounds, ..Self::default() }
    }

    pub fn money(&self, uncertainty: &UncertaintySet, target: usize) -> f64 {
        let place = self.hits.binary_search_by_key(&target, |&(target, _)| target);
        place.map_or(0.0, |place| uncertainty.targets[target].costs[self.hits[place].1])
    }
}

/// Where cuts are looked for.
pub(super) struct SeparationPoint<'a> {
    pub domain: &'a Domain,
    pub point: &'a [f64],
    pub openness: Openness,
    /// Whether the duals must be the best, and not merely good.
    pub is_exact: bool,
    /// The shortage cost there.
    pub shortage: f64,
}

impl Instance {
    /// The bounds that the scenario is expected to leave.
    pub(super) fn damage(&self, scenario: &Scenario, at: &SeparationPoint) -> Damage {
        let program = &*self.program;
        let mut damage = self.uncertainty.damage(program, &scenario.hits);
        damage.extend(&self.given);
        if self.context.is_on(Device::StoppedSites) {
            for (column, left) in damage.clone() {
                let is_stopped = left == 0.0 && matches!(program.roles[column as usize], Role::Process(_));
                let Some(site) = program.shield(column as usize).filter(|_| is_stopped) else { continue };
                let survival = at.openness.protected[site] / at.openness.open[site];
                if survival > ZERO && survival < 1.0 {
                    self.damage_dependents(column as usize, survival, at, &mut damage);
                }
            }
        }
        damage.extend(
            scenario.supply_bounds.iter().filter_map(|it| Some((it.total? as u32, it.left(at.point).max(0.0)))),
        );
        for strategy in &scenario.mixed {
            for target in strategy.covered.iter().map(|&target| &self.uncertainty.targets[target]) {
                for (place, &column) in target.columns.iter().enumerate() {
                    let lefts = strategy
                        .budget_shares
                        .iter()
                        .map(|&budget_share| target.lefts(place)[target.level_for(budget_share)]);
                    let count = strategy.budget_shares.len() as f64;
                    damage.push((column, lefts.clone().sum::<f64>() / count));
                    let survival = lefts.filter(|&left| left > 0.0).count() as f64 / count;
                    if survival < 1.0 {
                        self.damage_dependents(column as usize, survival, at, &mut damage);
                    }
                }
            }
        }
        damage
    }

    /// Flows that stop with a process survive as often as it does.
    fn damage_dependents(&self, column: usize, survival: f64, at: &SeparationPoint, damage: &mut Damage) {
        let program = &*self.program;
        let site = program.ends[column][0] as usize;
        let is_sole = |&&(row, entry): &&(u32, f64)| entry > 0.0 && program.processes.line(row as usize).len() == 1;
        for &(row, _) in
            program.lp.columns.line(column).iter().filter(|_| at.openness.open[site] > ZERO).filter(is_sole)
        {
            let owned = program.arcs[row as usize]
                .iter()
                .filter(|arc| at.openness.owner(program.ends[arc.column as usize]) == site);
            damage.extend(owned.map(|arc| (arc.column, survival * arc.limit)));
        }
    }
}
