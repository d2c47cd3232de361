//! Attacks that throw the whole budget at the makers of one item, which prices cannot suggest while it is plentiful.

use super::strike::{Aim, Planner, Strike};
use crate::attacker::{Arsenal, Worth};
use crate::operator::{Openness, Operator, Stake};
use crate::program::Program;

/// Stands in for an unlimited capacity.
const AMPLE: f64 = 1e4;

pub(super) struct Choke {
    /// One unit of gain for each maker that can be hit.
    stakes: Vec<Stake>,
    /// Each maker's column, and the largest share of it that a hit can take.
    makers: Vec<(usize, f64)>,
    need: f64,
    worth: f64,
}

/// A stake that no prices back. It steers the knapsack, and never enters a cut.
pub(super) fn token(openness: &Openness, program: &Program, column: usize, gain: f64) -> Stake {
    let owner = openness.owner(program.ends[column]) as u32;
    Stake { column: column as u32, owner, gain, dependent: 0.0, most: gain * program.limits[column].min(AMPLE) }
}

/// The operator holds the design with everything open.
pub(super) fn all(operator: &Operator, arsenal: &Arsenal) -> Vec<Choke> {
    let (program, worth) = (&*operator.program, Worth::new(operator));
    let mut chokes = Vec::new();
    for pool in program.pools.iter().filter(|pool| pool.need > 0.0) {
        let need = if pool.need.is_finite() { pool.need } else { 1.0 };
        let maker = |&member: &usize| {
            let lefts =
                arsenal.threats(member as u32).iter().flat_map(|&(target, place)| arsenal.targets[target].lefts(place));
            let limit = program.limits[member].min(AMPLE);
            (member, 1.0 - lefts.copied().fold(limit, f64::min) / limit)
        };
        let makers: Vec<_> =
            pool.members.iter().filter(|&&member| operator.simplex().upper[member] > 0.0).map(maker).collect();
        let exposed = makers.iter().filter(|(_, impact)| *impact > 0.0).map(|&(member, _)| member);
        let worth =
            exposed.clone().map(|member| worth.price_limit(member)).fold(0.0, f64::max).min(program.ruin / need);
        if worth > 0.0 {
            let stakes = exposed.map(|member| token(operator.openness(), program, member, 1.0)).collect();
            chokes.push(Choke { stakes, makers, need, worth });
        }
    }
    chokes
}

/// Up to `count` strikes whose shortages look to cost more than `least`, worst first.
pub(super) fn worst(
    chokes: &[Choke],
    program: &Program,
    planner: &mut Planner,
    aim: &Aim,
    count: usize,
    least: f64,
) -> Vec<Strike> {
    let capacity =
        |column: usize| program.limits[column].min(AMPLE) * aim.openness.open[program.ends[column][0] as usize];
    let mut found: Vec<(f64, Strike)> = Vec::new();
    for choke in chokes {
        let total: f64 = choke.makers.iter().map(|&(column, _)| capacity(column)).sum();
        let harm = |lost: f64| choke.worth * (choke.need * (1.0 - 1e-6) - (total - lost).max(0.0));
        let bar = found.get(count - 1).map_or(least, |&(harm, _)| harm);
        if harm(choke.makers.iter().map(|&(column, impact)| impact * capacity(column)).sum()) > bar {
            let (strike, lost) = planner.respond(&choke.stakes, aim);
            if lost > 0.0 && harm(lost) > bar {
                found.insert(found.partition_point(|&(other, _)| other >= harm(lost)), (harm(lost), strike));
                found.truncate(count);
            }
        }
    }
    found.into_iter().map(|(_, strike)| strike).collect()
}
