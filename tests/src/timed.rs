//! Adds the tables and columns of time to a random network.

use crate::dice::Dice;
use oad_network::{BufferRow, CalendarRow, DemandRow, HoldingRow, HorizonRow, Kind, StockRow, Tables};

/// Nothing passes between periods but stock, so the solver can merge like ones.
pub fn add_periods(tables: &mut Tables, seed: u64) {
    let mut dice = Dice::new(seed, 40);
    let periods = dice.pick(&[1, 3, 4, 4, 5]);
    tables.horizon.push(HorizonRow { periods, period_days: 7.0 });
    add_outages(tables, &mut dice);
    let numbers = Vec::from_iter(1..=periods);

    for (location, item) in processes(tables) {
        let (item, factor) = (Some(item).filter(|_| dice.chance(0.5)), dice.pick(&[0.0, 0.5, 2.0]));
        let row = CalendarRow { location, item, period: dice.pick(&numbers), factor };
        let is_new = tables.calendar.iter().all(|other| CalendarRow { factor, ..other.clone() } != row);
        tables.calendar.extend((is_new && dice.chance(0.12)).then_some(row));
    }
    for row in std::mem::take(&mut tables.demand) {
        if dice.chance(0.85) {
            tables.demand.push(row);
            continue;
        }
        for &period in &numbers[dice.pick(&[0, numbers.len() / 2])..] {
            let penalty = row.penalty.map(|penalty| penalty * dice.pick(&[1.0, 0.5, 2.0]));
            tables.demand.push(DemandRow {
                period: Some(period),
                quantity: dice.number(0.0, 5.0),
                penalty,
                ..row.clone()
            });
        }
    }
    let places = places(tables);
    for (location, commodity) in places.iter().cloned() {
        let period = Some(dice.pick(&numbers)).filter(|_| dice.chance(0.4));
        let row = StockRow {
            location,
            commodity,
            quantity: dice.number(0.0, 8.0),
            period,
            unit_cost: dice.maybe(0.5, 0.0, 9.0),
        };
        tables.stock.extend(dice.chance(0.12).then_some(row));
    }
    for id in ["spare", "more"] {
        let (location, commodity) = dice.pick(&places);
        let [opening_cost, fixed_cost, unit_cost] = [3.0, 40.0, 9.0].map(|most| dice.maybe(0.8, 0.0, most));
        let quantity = dice.number(1.0, 12.0);
        tables.buffers.push(BufferRow {
            id: id.into(),
            location,
            commodity,
            quantity,
            opening_cost,
            fixed_cost,
            unit_cost,
        });
    }
}

fn add_outages(tables: &mut Tables, dice: &mut Dice) {
    let recoveries = (tables.locations.iter_mut().map(|row| &mut row.recovery_days))
        .chain(tables.lanes.iter_mut().map(|row| &mut row.recovery_days))
        .chain(tables.lane_rules.iter_mut().map(|row| &mut row.recovery_days))
        .chain(tables.levels.iter_mut().map(|row| &mut row.recovery_days))
        .chain(tables.attack_costs.iter_mut().map(|row| &mut row.recovery_days))
        .chain(tables.events.iter_mut().map(|row| &mut row.recovery_days))
        .chain(tables.event_effects.iter_mut().map(|row| &mut row.recovery_days));
    let choices = [None, Some(14.0), Some(dice.pick(&[3.5, 7.0, 10.0, 21.0]))];
    recoveries.for_each(|days| *days = dice.pick(&choices));
    tables.events.iter_mut().for_each(|row| row.notice_days = dice.pick(&[None, Some(7.0), Some(10.5)]));
    if let Some(mut stage) = tables.event_effects.first().cloned() {
        (stage.impact, stage.recovery_days) = (stage.impact / 2.0, Some(28.0));
        tables.event_effects.push(stage);
    }
}

/// Lead times, holding and customers who wait, for a network that has periods.
pub fn link_periods(tables: &mut Tables, seed: u64) {
    let mut dice = Dice::new(seed, 41);
    let leads = (tables.supply.iter_mut().map(|row| &mut row.lead_days))
        .chain(tables.production.iter_mut().map(|row| &mut row.lead_days))
        .chain(tables.storage.iter_mut().map(|row| &mut row.lead_days))
        .chain(tables.lanes.iter_mut().map(|row| &mut row.lead_days))
        .chain(tables.modes.iter_mut().map(|row| &mut row.lead_days));
    leads.for_each(|days| *days = Some(dice.pick(&[2.0, 3.5, 7.0, 12.0])).filter(|_| dice.chance(0.2)));
    tables.modes.iter_mut().for_each(|row| row.speed = dice.maybe(0.4, 100.0, 400.0));
    for row in &mut tables.demand {
        (row.wait_days, row.late_cost) = (dice.maybe(0.4, 0.0, 16.0), dice.maybe(0.7, 0.0, 4.0));
    }
    for (location, commodity) in places(tables) {
        let row = HoldingRow {
            location,
            commodity,
            capacity: dice.maybe(0.5, 0.0, 6.0),
            unit_cost: dice.maybe(0.7, 0.0, 0.5),
        };
        tables.holding.extend(dice.chance(0.25).then_some(row));
    }
}

/// Each as its site and its item.
fn processes(Tables { supply, production, storage, .. }: &Tables) -> Vec<(String, String)> {
    (supply.iter().map(|row| (row.location.clone(), row.commodity.clone())))
        .chain(production.iter().map(|row| (row.location.clone(), row.bom.clone())))
        .chain(storage.iter().map(|row| (row.location.clone(), row.commodity.clone())))
        .collect()
}

/// The pairs of a location and a commodity that it might ship or take.
fn places(tables: &Tables) -> Vec<(String, String)> {
    let producers = tables.locations.iter().filter(|row| row.kind == Kind::Producer);
    let mut places: Vec<_> = (tables.supply.iter().map(|row| (row.location.clone(), row.commodity.clone())))
        .chain(tables.storage.iter().map(|row| (row.location.clone(), row.commodity.clone())))
        .chain(tables.demand.iter().map(|row| (row.location.clone(), row.commodity.clone())))
        .chain(producers.flat_map(|site| tables.boms.iter().map(|row| (site.id.clone(), row.commodity.clone()))))
        .collect();
    places.sort();
    places.dedup();
    places
}
