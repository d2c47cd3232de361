use super::program::{Program, Reduction, Role};
use crate::problem::objective::Costing;
use oad_network::{Activity, Chain, Kind, Network, Shape, Size, Tables, generate, generate_shape};

fn built(tables: &Tables) -> (Network, Program) {
    let network = Network::compile(tables).unwrap();
    let program = Program::build(&network, Costing::Weighted(0.5), Reduction::ForDisruptions).unwrap();
    (network, program)
}

/// Scaling must not round, or a cycle that loses nothing would leak.
#[test]
fn every_unit_is_a_power_of_two() {
    let network = Network::compile(&generate(Chain::Complex, Size::SMALL, 1).unwrap()).unwrap();
    let program = Program::build(&network, Costing::Weighted(0.3), Reduction::ForDisruptions).unwrap();
    let mut units = program.lp.column_units.iter().chain(&program.lp.row_units).chain([&program.money]);
    assert!(units.all(|unit| unit.log2().fract() == 0.0));
}

/// A row's value must cover all that a unit there can become, since missing units are priced at it.
#[test]
fn no_column_gains_from_row_values_but_a_source() {
    let (_, program) = built(&generate(Chain::Complex, Size::SMALL, 1).unwrap());
    for (column, entries) in program.lp.columns.numbered().filter(|&(column, _)| program.roles[column] != Role::Total) {
        let value = |&(row, entry): &(u32, f64)| entry.abs() * program.row_values[row as usize];
        let made: f64 = entries.iter().filter(|(_, entry)| *entry > 0.0).map(value).sum();
        assert!(entries.iter().filter(|(_, entry)| *entry < 0.0).all(|input| value(input) >= made * (1.0 - 1e-12)));
        assert!(!matches!(program.roles[column], Role::Shortfall(_)) || made >= program.lp.costs[column]);
    }
}

fn global() -> (Network, Program) {
    built(&generate_shape(Shape::Global, Size::LARGE, 1).unwrap())
}

/// Each flow into a location of this kind: that location, the commodity, and its limit in the planner's units.
fn limits_into(kind: Kind, network: &Network, program: &Program) -> Vec<(usize, usize, f64)> {
    let flow = |(column, role): (usize, &Role)| {
        let Role::Flow(link) = *role else { return None };
        let link = network.links[link as usize];
        Some((network.lanes[link.lane].to, link.commodity, program.limits[column] * program.lp.column_units[column]))
    };
    program.roles.iter().enumerate().filter_map(flow).filter(|&(to, ..)| network.locations[to].kind == kind).collect()
}

#[test]
fn a_lane_to_a_warehouse_is_limited_to_what_its_own_customers_want() {
    let (network, program) = global();
    let mut at_limit = 0;
    for (warehouse, commodity, limit) in limits_into(Kind::Warehouse, &network, &program) {
        let is_served = |customer| network.lanes.iter().any(|lane| (lane.from, lane.to) == (warehouse, customer));
        let demands = network.demands.iter().filter(|it| it.commodity == commodity && is_served(it.location));
        let wanted: f64 = demands.map(|demand| demand.quantity).sum();
        assert!(limit <= 1.01 * wanted, "{limit} against {wanted}");
        at_limit += usize::from(wanted > 0.0 && limit >= wanted);
    }
    assert!(at_limit > 100, "{at_limit}");
}

/// Each of a plant's five recipes could take its whole capacity, and each takes one unit of the same material.
#[test]
fn a_lane_to_a_plant_is_limited_to_the_capacity_that_its_recipes_share() {
    let (network, program) = global();
    let mut at_limit = 0;
    for (plant, _, limit) in limits_into(Kind::Producer, &network, &program) {
        let recipes = network.processes.iter().filter(|it| it.site == plant);
        assert_eq!(recipes.filter(|it| matches!(it.activity, Activity::Production(_))).count(), 5);
        let capacity = network.locations[plant].capacity;
        assert!(limit <= 1.01 * capacity, "{limit} against {capacity}");
        at_limit += usize::from(limit >= capacity);
    }
    assert!(at_limit > 10, "{at_limit}");
}

#[test]
fn a_warehouse_that_no_lane_feeds_ships_nothing() {
    let mut tables = generate_shape(Shape::Global, Size::MEDIUM, 1).unwrap();
    tables.lanes.retain(|lane| lane.to != "warehouse1");
    let (network, program) = built(&tables);
    let leaves = |id: &str| {
        let site = network.locations.iter().position(|location| location.id == id).unwrap() as u32;
        let own = (0..program.roles.len()).filter(|&column| program.ends[column][0] == site);
        own.filter(|&it| matches!(program.roles[it], Role::Flow(_))).map(|it| program.limits[it]).collect::<Vec<_>>()
    };
    assert_eq!(leaves("warehouse1").into_iter().reduce(f64::max), Some(0.0));
    assert!(leaves("warehouse2").into_iter().all(|limit| limit > 0.0));
}
