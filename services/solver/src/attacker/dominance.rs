//! The targets that the attacker need look at, for one design.
//!
//! Closed and protected sites take no harm. So of two storms that differ only there, the dearer is of no use.

use super::uncertainty_set::{Target, UncertaintySet};
use crate::base::devices::Device;
use crate::operator::Operator;

/// In order. Some worst attack on the design that the operator holds, under no attack, hits only these.
pub(super) fn useful_targets(uncertainty: &UncertaintySet, operator: &Operator) -> Vec<usize> {
    let (targets, context) = (&uncertainty.targets, &operator.context);
    let exposed = |target: &Target| {
        Vec::from_iter((0..target.columns.len()).filter(|&place| operator.is_exposed(target.columns[place] as usize)))
    };
    let mut is_useful = vec![true; targets.len()];
    for (index, target) in targets.iter().enumerate() {
        let places = exposed(target);
        let threats = places.iter().map(|&place| uncertainty.threats(target.columns[place]));
        let Some(rivals) = threats.min_by_key(|threats| threats.len()) else {
            is_useful[index] = false;
            continue;
        };
        if rivals.len() > 1 && context.is_on(Device::Dominance) {
            // One that has gone cannot stand in for another, or two that are alike would both go.
            let rivals = rivals.iter().map(|&(rival, _)| rival).filter(|&rival| rival != index && is_useful[rival]);
            let is_dominated = |level| rivals.clone().any(|rival| dominates(&targets[rival], target, level, &places));
            let is_dominated = (1..target.costs.len()).all(is_dominated);
            context.add_work(20 * (rivals.count() + places.len()));
            context.count(Device::Dominance, is_dominated);
            is_useful[index] = !is_dominated;
        }
    }
    (0..targets.len()).filter(|&index| is_useful[index]).collect()
}

/// Whether the rival can cut the target's columns in these places as far as this level does, for no more money.
fn dominates(rival: &Target, target: &Target, level: usize, places: &[usize]) -> bool {
    let own_level = rival.level_for(target.costs[level]);
    places.iter().all(|&place| {
        let own_place = rival.columns.binary_search(&target.columns[place]);
        own_place.is_ok_and(|own| rival.lefts(own)[own_level] <= target.lefts(place)[level])
    })
}
