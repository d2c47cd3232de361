//! Changes that must not move the optimum, or may move it only one way.

use oad_network::{CommodityRow, Kind, StorageRow, Tables};
use oad_result::Status;
use oad_solver::Outcome;
use oad_tests::dice::Dice;
use rand::seq::SliceRandom;
use serde_json::Value;

use crate::case::{Case, Verdict, at_most, ensure, for_cases};

/// The proven bounds on the optimum. Both are infinite where no design meets the groups.
fn bounds(case: &Case) -> Result<(f64, f64), String> {
    match case.solve(1) {
        Ok(Outcome { status: Status::Optimal, lower_bound, best: Some(best), .. }) => Ok((lower_bound, best.objective)),
        Ok(outcome) => Err(format!("the status is {:?}", outcome.status)),
        Err(error) if error.to_string().contains("group") => Ok((f64::INFINITY, f64::INFINITY)),
        Err(error) => Err(error.to_string()),
    }
}

/// Changes the case, and expects its optimum to be multiplied by the factor that `change` returns.
fn survives(case: &mut Case, change: impl FnOnce(&mut Case, &mut Dice) -> f64) -> Verdict {
    let before = bounds(case)?;
    let factor = change(case, &mut Dice::new(case.seed, 2));
    *case = Case::of(case.seed, case.tables.clone(), case.settings.clone());
    let (lower, upper) = bounds(case).map(|(lower, upper)| (lower / factor, upper / factor))?;
    ensure!(at_most(lower, before.1) && at_most(before.0, upper), "{before:?} became {:?}", (lower, upper));
    Ok(())
}

fn edit_rows(tables: &mut Tables, mut edit: impl FnMut(&str, &mut Vec<Value>)) {
    let mut json = serde_json::to_value(&*tables).unwrap();
    json.as_object_mut().unwrap().iter_mut().for_each(|(table, rows)| edit(table, rows.as_array_mut().unwrap()));
    *tables = serde_json::from_value(json).unwrap();
}

/// `edit` gets each cell with its table, its column and its row as it was.
fn edit_cells(tables: &mut Tables, mut edit: impl FnMut(&str, &str, &Value, &mut Value)) {
    edit_rows(tables, |table, rows| {
        for row in rows {
            let before = row.clone();
            row.as_object_mut().unwrap().iter_mut().for_each(|(column, cell)| edit(table, column, &before, cell));
        }
    });
}

#[test]
fn row_order_does_not_matter() {
    for_cases(30, |case| {
        survives(case, |case, dice| {
            edit_rows(&mut case.tables, |_, rows| rows.shuffle(&mut dice.0));
            1.0
        })
    });
}

#[test]
fn ids_do_not_matter() {
    for_cases(30, |case| {
        survives(case, |case, _| {
            let mut known: Vec<Value> = Vec::new();
            edit_cells(&mut case.tables, |_, column, _, cell| {
                if cell.is_string() && !column.ends_with("kind") && column != "status" {
                    if !known.contains(cell) {
                        known.push(cell.clone());
                    }
                    // Ids that a careless reader would take for one number.
                    *cell = format!("{}7", "0".repeat(known.iter().position(|id| id == cell).unwrap())).into();
                }
            });
            1.0
        })
    });
}

#[test]
fn units_do_not_matter() {
    for_cases(80, |case| survives(case, change_units));
}

/// Gives money, both budgets, loads, site capacities, and each commodity and bill of materials a unit of its own.
fn change_units(case: &mut Case, dice: &mut Dice) -> f64 {
    let mut factor = || dice.pick(&[1e-6, 1e-3, 0.07, 1.0, 35.0, 1e3, 1e6]);
    let [money, attack, design, load, site] = [(); 5].map(|()| factor());
    let Tables { commodities, boms, supply, production, storage, locations, .. } = &mut case.tables;
    let ids = commodities.iter().map(|row| row.id.clone()).chain(boms.iter().map(|row| row.bom.clone()));
    let units: std::collections::BTreeMap<String, f64> = ids.map(|id| (id, factor())).collect();
    // The rows that a transshipment point implies have no capacity_use to convert, so they are written out.
    for port in locations.iter().filter(|location| location.kind == Kind::Transshipment) {
        if storage.iter().all(|row| row.location != port.id) {
            let row = |commodity: &CommodityRow| StorageRow {
                location: port.id.clone(),
                commodity: commodity.id.clone(),
                ..StorageRow::default()
            };
            storage.extend(commodities.iter().map(row));
        }
    }
    let defaults = (commodities.iter_mut().map(|row| &mut row.load_units))
        .chain(supply.iter_mut().map(|row| &mut row.capacity_use))
        .chain(production.iter_mut().map(|row| &mut row.capacity_use))
        .chain(storage.iter_mut().map(|row| &mut row.capacity_use));
    defaults.for_each(|cell| *cell = cell.or(Some(1.0)));
    locations.iter_mut().for_each(|row| row.capacity = row.capacity.map(|capacity| capacity * site));
    edit_cells(&mut case.tables, |table, column, row, cell| {
        let unit = |column: &str| units[row[column].as_str().unwrap()];
        let item = || unit(if table == "production" { "bom" } else { "commodity" });
        let factor = match (table, column) {
            ("commodities", "load_units") => load / unit("id"),
            ("boms", "input" | "output") => unit("commodity") / unit("bom"),
            ("modes", "load_size") | ("lanes", "capacity") => load,
            ("lanes", "unit_cost") => money / load,
            ("supply" | "production" | "storage" | "demand", "capacity" | "quantity") => item(),
            (_, "unit_cost" | "penalty") => money / item(),
            (_, "capacity_use") => site / item(),
            (_, "fixed_cost" | "trip_cost" | "distance_cost") => money,
            (_, "opening_cost" | "protection_cost") => design,
            (_, column) if column.ends_with("cost") => attack,
            _ => return,
        };
        *cell = (cell.as_f64().unwrap() * factor).into();
    });
    case.settings.attack_budget *= attack;
    case.settings.design_budget *= design;
    money
}

#[test]
fn a_vast_capacity_is_as_good_as_a_large_one() {
    for_cases(30, |case| {
        let set_unlimited = |tables: &mut Tables, from: Option<f64>, to: f64| {
            let capacities = (tables.supply.iter_mut().map(|row| &mut row.capacity))
                .chain(tables.production.iter_mut().map(|row| &mut row.capacity))
                .chain(tables.storage.iter_mut().map(|row| &mut row.capacity))
                .chain(tables.lanes.iter_mut().map(|row| &mut row.capacity));
            capacities.filter(|capacity| **capacity == from).for_each(|capacity| *capacity = Some(to));
        };
        set_unlimited(&mut case.tables, None, 1e4);
        *case = Case::of(case.seed, case.tables.clone(), case.settings.clone());
        survives(case, |case, dice| {
            set_unlimited(&mut case.tables, Some(1e4), dice.pick(&[1e9, 1e16, 1e30]));
            1.0
        })
    });
}

#[test]
fn more_attack_budget_never_lowers_the_optimum() {
    for_cases(12, |case| {
        let mut floor = 0.0;
        for budget in [0.0, 2.0, 4.0, 7.0, 12.0, 20.0, f64::INFINITY] {
            case.settings.attack_budget = budget;
            let (lower, upper) = bounds(case)?;
            ensure!(at_most(floor, upper), "a smaller budget gave at least {floor}, and this gives at most {upper}");
            floor = lower;
        }
        Ok(())
    });
}

#[test]
fn more_design_budget_never_raises_the_optimum() {
    for_cases(12, |case| {
        let mut ceiling = f64::INFINITY;
        // A budget of 0 is left out: it keeps today's network even where the groups forbid it.
        for budget in [0.5, 3.0, 6.0, 12.0, f64::INFINITY] {
            case.settings.design_budget = budget;
            let (lower, upper) = bounds(case)?;
            ensure!(
                at_most(lower, ceiling),
                "a smaller budget gave at most {ceiling}, and this gives at least {lower}"
            );
            ceiling = upper;
        }
        Ok(())
    });
}

#[test]
fn one_thread_gives_the_same_result_every_time() {
    for_cases(40, |case| {
        let solve = || case.solve(1).map(|outcome| Outcome { history: Vec::new(), ..outcome });
        let (first, second) = (solve(), solve());
        ensure!(first == second, "{first:?}\nand then {second:?}");
        Ok(())
    });
}
