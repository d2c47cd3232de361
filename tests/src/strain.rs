//! Pulls a random network's numbers far apart, in the ways that real ones are.

use oad_network::Tables;

use crate::dice::Dice;

type Strain = fn(&mut Tables, &mut Dice);

const STRAINS: [Strain; 7] =
    [steep_penalties, fixed_costs_alone, priced_out, tiny_demand, traces, dear_sites, near_ties];

/// Applies one strain, and now and then a second.
pub fn strain(tables: &mut Tables, seed: u64) {
    let mut dice = Dice::new(seed, 3);
    STRAINS[seed as usize % STRAINS.len()](tables, &mut dice);
    if dice.chance(0.2) {
        dice.pick(&STRAINS)(tables, &mut dice);
    }
}

fn power(dice: &mut Dice, exponents: &[i32]) -> f64 {
    10f64.powi(dice.pick(exponents))
}

/// Keeps the result a short decimal, as a planner would write it.
fn scale(number: &mut f64, factor: f64) {
    *number = format!("{:.11e}", *number * factor).parse().expect("a number");
}

fn unit_costs(tables: &mut Tables) -> impl Iterator<Item = &mut Option<f64>> {
    (tables.supply.iter_mut().map(|row| &mut row.unit_cost))
        .chain(tables.production.iter_mut().map(|row| &mut row.unit_cost))
        .chain(tables.storage.iter_mut().map(|row| &mut row.unit_cost))
        .chain(tables.lanes.iter_mut().map(|row| &mut row.unit_cost))
}

fn capacities(tables: &mut Tables) -> impl Iterator<Item = &mut f64> {
    (tables.supply.iter_mut().map(|row| &mut row.capacity))
        .chain(tables.production.iter_mut().map(|row| &mut row.capacity))
        .chain(tables.storage.iter_mut().map(|row| &mut row.capacity))
        .chain(tables.lanes.iter_mut().map(|row| &mut row.capacity))
        .chain(tables.locations.iter_mut().map(|row| &mut row.capacity))
        .flatten()
}

fn steep_penalties(tables: &mut Tables, dice: &mut Dice) {
    let factor = power(dice, &[4, 6, 8]);
    tables.demand.iter_mut().flat_map(|row| &mut row.penalty).for_each(|penalty| scale(penalty, factor));
}

fn fixed_costs_alone(tables: &mut Tables, dice: &mut Dice) {
    unit_costs(tables).for_each(|cost| *cost = None);
    tables.modes.iter_mut().for_each(|row| (row.trip_cost, row.distance_cost) = (None, None));
    steep_penalties(tables, dice);
}

fn priced_out(tables: &mut Tables, dice: &mut Dice) {
    for cost in unit_costs(tables) {
        if dice.chance(0.15) {
            *cost = Some(power(dice, &[6, 9, 12, 15, 20]));
        }
    }
}

fn tiny_demand(tables: &mut Tables, dice: &mut Dice) {
    let bulk = power(dice, &[3, 5, 7]);
    capacities(tables).for_each(|capacity| scale(capacity, bulk));
    tables.demand.iter_mut().for_each(|row| scale(&mut row.quantity, bulk));
    let last = tables.demand.last_mut().expect("there is demand");
    last.quantity = power(dice, &[-3, -1]);
    let factor = power(dice, &[0, 4, 8]);
    last.penalty.iter_mut().for_each(|penalty| scale(penalty, factor));
}

fn traces(tables: &mut Tables, dice: &mut Dice) {
    let amounts = (tables.boms.iter_mut().flat_map(|row| [&mut row.input, &mut row.output]))
        .chain(tables.commodities.iter_mut().map(|row| &mut row.load_units))
        .chain(tables.supply.iter_mut().map(|row| &mut row.capacity_use));
    for amount in amounts.flatten() {
        if dice.chance(0.2) {
            scale(amount, power(dice, &[-9, -6, -4, 4, 6]));
        }
    }
}

fn dear_sites(tables: &mut Tables, dice: &mut Dice) {
    let factor = power(dice, &[-6, 6, 9, 12]);
    for cost in tables.locations.iter_mut().filter_map(|row| row.fixed_cost.as_mut()) {
        scale(cost, dice.pick(&[1.0, factor]));
    }
}

/// Capacities that just meet the demand for goods, or miss it by a hair.
fn near_ties(tables: &mut Tables, dice: &mut Dice) {
    let demand: f64 = tables.demand.iter().filter(|row| row.commodity == "goods").map(|row| row.quantity).sum();
    for capacity in capacities(tables) {
        *capacity = demand;
        scale(capacity, dice.pick(&[1.0, 1.0, 0.5, 1.0 - 1e-6, 1.0 - 1e-8, 1.0 + 1e-8, 1e9]));
    }
    steep_penalties(tables, dice);
}
