//! Adds the columns for a planner's questions to a random network, each kind from a stream of its own.

use oad_network::{Kind, RowStatus, SiteStatus, Tables};

use crate::dice::Dice;
use crate::random;

/// More sites to choose among would make the enumeration slow, once there are levers too.
const MOST_FREE_SITES: usize = 5;
const MOST_LEVERS: usize = 4;

/// The seed's network with fewer sites to choose among, and with probabilities and perhaps prices.
pub fn network(seed: u64) -> Tables {
    let (mut tables, mut dice) = (random::network(seed), Dice::new(seed, 20));
    let mut free: Vec<_> = (tables.locations.iter_mut())
        .filter(|row| row.kind != Kind::Customer)
        .filter(|row| !matches!(row.status, Some(SiteStatus::Required | SiteStatus::Excluded)))
        .collect();
    while free.len() > MOST_FREE_SITES {
        let site = free.swap_remove(dice.pick(&Vec::from_iter(0..free.len())));
        site.status = Some(SiteStatus::Required);
    }
    // Their products often equal the reciprocal of a round return period.
    let mut probability = |share: f64| dice.chance(share).then(|| dice.pick(&[0.02, 0.05, 0.1, 0.1, 0.2, 0.25]));
    for row in tables.locations.iter_mut().filter(|row| row.kind != Kind::Customer) {
        row.probability = probability(0.7);
    }
    tables.lanes.iter_mut().for_each(|row| row.probability = probability(0.15));
    tables.lane_rules.iter_mut().for_each(|row| row.probability = probability(0.05));
    tables.events.iter_mut().for_each(|row| row.probability = probability(0.7));
    tables.locations[0].probability.get_or_insert(0.1);
    for row in &mut tables.events {
        row.cost = row.cost.filter(|_| row.probability.is_none() || dice.chance(0.5));
    }
    let priced = dice.pick(&[0.0, 0.5, 1.0]);
    tables.demand.iter_mut().for_each(|row| row.price = dice.maybe(priced, 0.0, 9.0));
    tables
}

pub fn add_closing_costs(tables: &mut Tables, seed: u64) {
    let mut dice = Dice::new(seed, 21);
    for row in tables.locations.iter_mut().filter(|row| row.kind != Kind::Customer) {
        row.closing_cost = dice.maybe(0.8, 0.0, 6.0);
        // Only an existing site pays to close, and the plain networks have few.
        if row.status == Some(SiteStatus::Candidate) && dice.chance(0.4) {
            row.status = None;
        }
    }
}

pub fn add_levers(tables: &mut Tables, seed: u64) {
    let mut dice = Dice::new(seed, 22);
    let processes = (tables.supply.iter_mut().map(|row| (&mut row.status, &mut row.opening_cost, &mut row.fixed_cost)))
        .chain(tables.production.iter_mut().map(|row| (&mut row.status, &mut row.opening_cost, &mut row.fixed_cost)))
        .chain(tables.storage.iter_mut().map(|row| (&mut row.status, &mut row.opening_cost, &mut row.fixed_cost)));
    let lanes = tables.lanes.iter_mut().map(|row| (&mut row.status, &mut row.opening_cost, &mut row.fixed_cost));
    let mut kinds = [processes.collect::<Vec<_>>(), lanes.collect()];
    for turn in 0..MOST_LEVERS {
        let rows = &mut kinds[turn % 2];
        if !rows.is_empty() {
            let (status, opening_cost, fixed_cost) = rows.swap_remove(dice.pick(&Vec::from_iter(0..rows.len())));
            *status =
                dice.pick(&[None, Some(RowStatus::Existing), Some(RowStatus::Candidate), Some(RowStatus::Candidate)]);
            (*opening_cost, *fixed_cost) = (dice.maybe(0.8, 0.0, 3.0), dice.maybe(0.75, 0.0, 40.0));
        }
    }
}

/// Takes the penalty from the first demand, and from some of the others.
pub fn add_firm_demand(tables: &mut Tables, seed: u64) {
    let mut dice = Dice::new(seed, 23);
    for (index, row) in tables.demand.iter_mut().enumerate() {
        row.penalty = row.penalty.filter(|_| index > 0 && dice.chance(0.7));
    }
}
