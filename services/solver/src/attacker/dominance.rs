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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formulation::program::{Program, Reduction};
    use crate::problem::design::{Design, Openness};
    use crate::problem::objective::Costing;
    use oad_network::{Capacity, Cause, Chain, Disruption, Effect, Network, Outage, Size, generate};
    use std::rc::Rc;

    /// A cost, and some (supplier, impact).
    type Event<'a> = (f64, &'a [(usize, f64)]);

    /// Supplier 2 is closed and 3 is protected.
    fn useful(events: &[Event]) -> Vec<usize> {
        let mut network = Network::compile(&generate(Chain::Simple, Size::SMALL, 1).unwrap()).unwrap();
        let effect = |&(process, impact): &(usize, f64)| Effect {
            capacity: Capacity::Process(process),
            impact,
            outage: Outage::lasting(None),
        };
        let event = |(id, &(cost, effects)): (usize, &Event)| Disruption {
            cause: Cause::Event { id: id.to_string() },
            cost,
            effects: effects.iter().map(effect).collect(),
        };
        network.disruptions = events.iter().enumerate().map(event).collect();
        let [closed, protected] = [2, 3].map(|process| network.processes[process].site);
        let open = (0..network.locations.len()).filter(|&it| network.locations[it].is_site() && it != closed).collect();
        let program = Rc::new(Program::build(&network, Costing::Weighted(0.5), Reduction::ForDisruptions).unwrap());
        let (uncertainty, mut operator) =
            (UncertaintySet::new(&network, &program, 9.0), Operator::new(program, Rc::default()));
        operator.set_design(&Openness::of(&network, &Design { open, protected: vec![protected], ..Design::default() }));
        let levels = |target: usize| (1..uncertainty.targets[target].costs.len()).map(move |level| (target, level));
        uncertainty.attack(&Vec::from_iter(useful_targets(&uncertainty, &operator).into_iter().flat_map(levels)))
    }

    #[test]
    fn a_target_goes_only_if_another_does_all_that_it_does_for_no_more() {
        let both = (2.0, &[(0, 1.0), (1, 0.9)][..]);
        assert_eq!(useful(&[both, (2.0, &[(0, 1.0)])]), [0]);
        assert_eq!(useful(&[both, (1.9, &[(0, 1.0)])]), [0, 1]);
        assert_eq!(useful(&[both, (3.0, &[(1, 1.0)])]), [0, 1]);
        assert_eq!(useful(&[both, (1.0, &[(0, 0.9)]), (3.0, &[(0, 1.0)])]), [0, 1, 2]);
    }

    #[test]
    fn closed_and_protected_sites_count_for_nothing_and_one_of_two_equals_stays() {
        assert_eq!(useful(&[(1.0, &[(0, 1.0)]), (2.0, &[(0, 1.0), (2, 1.0), (3, 1.0)]), (1.0, &[(2, 1.0)])]), [0]);
        assert_eq!(useful(&[(1.0, &[(0, 1.0), (2, 1.0)]), (1.0, &[(0, 1.0), (3, 1.0)])]).len(), 1);
    }
}
