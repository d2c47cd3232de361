//! No device changes the optimum, each is used, and each switch works.

use oad_network::{Chain, Shape, Size, Tables, generate, generate_shape};
use oad_result::Status;
use oad_solver::{Device, DeviceStatistics, Driver, Search, Settings, Switches, Worker};
use oad_tests::dice::Dice;
use serde_json::json;
use std::cell::Cell;

use crate::case::{Case, about, agrees, either_algorithm, for_cases};

#[test]
fn the_optimum_is_found_with_any_devices_off() {
    for_cases(2 * Device::ALL.len() as u64, |case| {
        let mut dice = Dice::new(case.seed, 2);
        let (own, share) = (Device::ALL[case.seed as usize % Device::ALL.len()], dice.pick(&[0.0, 0.3, 1.0]));
        // The bounds hold without higher precision too, but need not meet.
        let off =
            Device::ALL.iter().filter(|&&it| it != Device::PrecisionBoosting && (it == own || dice.chance(share)));
        case.settings.switches = off.copied().fold(Switches::default(), Switches::without);
        agrees(case, 1)
    });
}

/// Warehouses that share a capacity among products and can be protected, roads that can be cut, or storms that overlap.
#[test]
fn the_devices_for_other_shapes_act_on_networks_that_can_be_enumerated() {
    let retail = (Shape::Retail, Size { suppliers: 4, producers: 4, warehouses: 2, customers: 5 }, 2.0, 6e6);
    let roads = (Shape::Roads, Size { suppliers: 4, producers: 4, warehouses: 1, customers: 5 }, 2.0, 0.0);
    let storms = (Shape::Storms, Size { suppliers: 4, producers: 4, warehouses: 2, customers: 5 }, 4.0, 3e6);
    for ((shape, size, attack_budget, design_budget), devices) in [
        (
            retail,
            &[
                Device::KnapsackCovers,
                Device::RandomisedRounding,
                Device::StoppedSites,
                Device::ForcingRows,
                Device::Rerouting,
            ][..],
        ),
        (roads, &[Device::GroupTesting, Device::BasisPool, Device::PlanPool]),
        (storms, &[Device::Dominance, Device::MaximumCoverage]),
    ] {
        let mut successes = vec![0; devices.len()];
        for seed in 0..3 {
            let settings = Settings { attack_budget, design_budget, ..Settings::default() };
            let case = Case::of(seed, generate_shape(shape, size, seed).unwrap(), settings);
            assert_eq!(agrees(&case, 1), Ok(()), "{shape:?} {seed}");
            let used = case.solve(1).unwrap().devices;
            successes.iter_mut().zip(devices).for_each(|(sum, &device)| *sum += used.of(device).successes);
        }
        assert!(!successes.contains(&0), "{devices:?}: {successes:?}");
    }
}

/// With no dive it starts at once, and meets every rule that a random network has.
#[test]
fn row_weighting_offers_only_designs_that_the_rules_allow() {
    let successes = Cell::new(0);
    for_cases(100, |case| {
        let others = [Device::Dive, Device::GreedyDesign, Device::SwapSearch, Device::Lns];
        case.settings.switches = others.into_iter().fold(Switches::default(), Switches::without);
        successes.set(successes.get() + case.solve(1).map_or(0, |it| it.devices.of(Device::RowWeighting).successes));
        agrees(case, 1)
    });
    assert!(successes.get() > 0);
}

/// Groups with a limit can still force such a site to close.
#[test]
fn sites_that_are_free_to_keep_leave_the_optimum_as_it_is() {
    let fixings = Cell::new(0);
    for_cases(60, |case| {
        let (mut tables, mut dice) = (case.tables.clone(), Dice::new(case.seed, 3));
        tables.locations.iter_mut().filter(|_| dice.chance(0.7)).for_each(|row| row.fixed_cost = None);
        *case = Case::of(case.seed, tables, case.settings.clone());
        either_algorithm(case);
        fixings.set(fixings.get() + case.solve(1).map_or(0, |it| it.devices.of(Device::DualFixing).successes));
        agrees(case, 1)
    });
    assert!(fixings.get() > 0);
}

/// A grid of two-way roads, with a commodity from each of a few corners to every crossing on the far side.
fn roads(side: usize, origins: usize, capacity: f64) -> Tables {
    let mut dice = Dice::new(1, 0);
    let crossing = |x: usize, y: usize| format!("n{x}-{y}");
    let [mut locations, mut lanes, mut commodities, mut supply, mut demand] = [(); 5].map(|()| Vec::new());
    for (x, y) in (0..side).flat_map(|x| (0..side).map(move |y| (x, y))) {
        locations.push(json!({"id": crossing(x, y), "kind": "transshipment"}));
        for next in [(x + 1, y), (x, y + 1)].into_iter().filter(|&(x, y)| x < side && y < side) {
            for (from, to) in [(crossing(x, y), crossing(next.0, next.1)), (crossing(next.0, next.1), crossing(x, y))] {
                let cost = dice.number(1.0, 9.0);
                lanes.push(json!({"from": from, "to": to, "unit_cost": cost, "capacity": capacity, "attack_cost": 1}));
            }
        }
    }
    for y in 0..side {
        locations.push(json!({"id": format!("d{y}"), "kind": "customer"}));
        lanes.push(json!({"from": crossing(side - 1, y), "to": format!("d{y}")}));
    }
    for origin in 0..origins {
        let id = format!("o{origin}");
        locations.push(json!({"id": id, "kind": "supplier"}));
        commodities.push(json!({"id": id}));
        supply.push(json!({"location": id, "commodity": id}));
        lanes.push(json!({"from": id, "to": crossing(origin / side, origin % side)}));
        let wants = |y| json!({"location": format!("d{y}"), "commodity": id, "quantity": dice.number(1.0, 9.0), "penalty": 500});
        demand.extend((0..side).map(wants));
    }
    let tables =
        json!({"locations": locations, "lanes": lanes, "commodities": commodities, "supply": supply, "demand": demand});
    serde_json::from_value(tables).unwrap()
}

fn solve(tables: &Tables, settings: Settings) -> (f64, DeviceStatistics) {
    let outcome = Case::of(0, tables.clone(), settings).solve(1).unwrap();
    assert!(matches!(outcome.status, Status::Optimal | Status::IterationLimit), "{:?}", outcome.status);
    (outcome.best.unwrap().objective, outcome.devices)
}

#[test]
fn open_roads_start_from_shortest_paths_and_jammed_ones_go_to_highs() {
    for (capacity, helper) in [(400.0, Device::ShortestPaths), (40.0, Device::Handover)] {
        let tables = roads(12, 16, capacity);
        let (objective, devices) = solve(&tables, Settings::default());
        assert_eq!(devices.of(helper).successes, 1, "{helper:?}");
        let expected = Case::of(0, tables, Settings::default());
        assert!(about(objective, expected.optimum(&expected.oracle()).unwrap()));
    }
}

#[test]
fn a_run_that_stops_at_once_still_has_todays_network_under_a_real_attack() {
    let settings = Settings { attack_budget: 3.0, design_budget: 1.0, ..Settings::default() };
    let case = Case::of(0, roads(6, 3, 30.0), settings);
    let mut search = Search::new(case.network.clone(), case.settings.clone(), &Default::default()).unwrap();
    let task = search.next_task(1).unwrap();
    search.accept(Worker::default().run(&case.network, &task, &Default::default()));
    search.cancel();
    let (today, oracle) = (search.outcome().unwrap().today.unwrap(), case.oracle());
    let design = case.design_by_ids(&today.design);
    assert!(about(today.found, oracle.operate(&design, &case.attack_in(&oracle, &today.attack))));
    assert!(today.found > 1.05 * oracle.operate(&design, &[]) && today.objective >= today.found);
}

#[test]
fn each_device_of_the_search_is_used_unless_it_is_off() {
    let tables = generate(Chain::LinMulti, Size { customers: 80, ..Size::MEDIUM }, 1).unwrap();
    let settings =
        Settings { attack_budget: 50.0, design_budget: 5e6, iteration_limit: Some(30), ..Settings::default() };
    let (_, used) = solve(&tables, settings.clone());
    let tested_elsewhere = [
        Device::Handover,
        Device::PrecisionBoosting,
        Device::GroupTesting,
        Device::PlanPool,
        Device::ForcingRows,
        Device::Rerouting,
        Device::BackupAttacks,
        Device::NodeBases,
        Device::AggregatedPlans,
        Device::AggregatedCounterpart,
        Device::Dominance,
        Device::MaximumCoverage,
    ];
    for &device in Device::ALL.iter().filter(|it| !tested_elsewhere.contains(it)) {
        assert!(used.of(device).calls > 0, "{device:?} is never used");
    }
    let switches = Device::ALL.iter().copied().fold(Switches::default(), Switches::without);
    let (_, unused) = solve(&tables, Settings { switches, iteration_limit: Some(8), ..settings });
    assert_eq!(unused, DeviceStatistics::default());
}

#[test]
fn a_false_debug_solution_is_caught() {
    let tables = generate(Chain::Simple, Size::SMALL, 1).unwrap();
    let mut case = Case::of(0, tables, Settings { attack_budget: 25.0, design_budget: 5e6, ..Settings::default() });
    let best = case.solve(1).unwrap().best.unwrap();
    case.settings.debug_solution = Some((best.design.clone(), best.objective));
    assert!(case.solve(1).is_ok());
    case.settings.debug_solution = Some((best.design, 0.9 * best.objective));
    assert!(case.solve(1).is_err());
}
