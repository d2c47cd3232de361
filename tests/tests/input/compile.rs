//! Which lanes are built, and what they cost.

use std::collections::BTreeSet;

use oad_network::{Kind, Network};
use oad_tests::dice::Dice;
use oad_tests::random::seeds;
use serde_json::{Value, json};

use crate::support::{checked, typed};

fn pair() -> Value {
    json!({
        "commodities": [{"id": "a"}, {"id": "b"}, {"id": "c"}],
        "locations": [
            {"id": "mine", "kind": "supplier", "latitude": 0, "longitude": 179.5},
            {"id": "town", "kind": "customer", "latitude": 0, "longitude": -179.5}],
        "supply": [{"location": "mine", "commodity": "a"}, {"location": "mine", "commodity": "b"}],
        "demand": [{"location": "town", "commodity": "b", "quantity": 1, "penalty": 1000}],
        "modes": [{"id": "road", "load_size": 4, "trip_cost": 8, "distance_cost": 2}, {"id": "air", "load_size": 1, "trip_cost": 900}],
    })
}

fn costs(network: &Value) -> Vec<f64> {
    checked(network).network.lanes.iter().map(|lane| (lane.cost * 100.0).round() / 100.0).collect()
}

#[test]
fn with_no_lanes_or_rules_every_mode_joins_the_pairs_that_can_trade() {
    // One degree of the equator is 111.195 km.
    assert_eq!(costs(&pair()), [57.6, 900.0]);
    assert!(checked(&pair()).network.links.iter().map(|link| link.commodity).eq([1, 1]));
}

#[test]
fn a_listed_lane_replaces_a_rule_s_unless_it_is_for_one_commodity() {
    let mut network = pair();
    network["lane_rules"] = json!([{"from_kind": "supplier", "to_kind": "customer", "mode": "road", "attack_cost": 1}]);
    network["lanes"] = json!([{"from": "mine", "to": "town", "mode": "road", "distance": 10, "unit_cost": 1}]);
    assert_eq!((costs(&network), checked(&network).network.disruptions.len()), (vec![8.0], 0));
    network["lanes"][0]["commodity"] = json!("b");
    assert_eq!((costs(&network), checked(&network).network.disruptions.len()), (vec![8.0, 57.6], 1));
}

#[test]
fn a_range_keeps_exactly_the_lanes_within_it_anywhere_on_the_globe() {
    for seed in seeds(20) {
        let mut dice = Dice::new(seed, 0);
        let mut network = pair();
        let (north, range) = (dice.pick(&[-85.0, 0.0, 45.0, 85.0]), dice.pick(&[0.0, 50.0, 300.0, 1000.0, 30_000.0]));
        let mut place = |index: usize| {
            let (kind, east) = (["supplier", "customer"][index % 2], (dice.number(355.0, 365.0) % 360.0) - 180.0);
            json!({"id": index.to_string(), "kind": kind, "latitude": north + dice.number(-5.0, 5.0), "longitude": east})
        };
        network["locations"] = (0..80).map(&mut place).collect();
        network["supply"] =
            (0..40).map(|index| json!({"location": (2 * index).to_string(), "commodity": "a"})).collect();
        let demand = |index: usize| json!({"location": (2 * index + 1).to_string(), "commodity": "a", "quantity": 1, "penalty": 1});
        network["demand"] = (0..40).map(demand).collect();
        network["lane_rules"] = json!([{"from_kind": "supplier", "to_kind": "customer", "mode": "road"}]);
        let within = |network: &Value, most: f64| -> BTreeSet<(usize, usize)> {
            let lanes = checked(network).network.lanes;
            lanes.iter().filter(|lane| lane.distance.unwrap() <= most).map(|lane| (lane.from, lane.to)).collect()
        };
        let expected = within(&network, range);
        network["lane_rules"][0]["max_distance"] = json!(range);
        assert_eq!(within(&network, f64::INFINITY), expected, "SEED={seed}");
    }
}

#[test]
fn the_work_follows_the_useful_lanes_and_not_the_square_of_the_locations() {
    let mut tables = typed(&pair());
    let (town, demand) = (tables.locations[1].clone(), tables.demand[0].clone());
    for index in 0..100_000 {
        tables.locations.push(oad_network::LocationRow { id: index.to_string(), kind: Kind::Customer, ..town.clone() });
        tables.demand.push(oad_network::DemandRow { location: index.to_string(), ..demand.clone() });
    }
    assert_eq!(Network::compile(&tables).unwrap().lanes.len(), 2 * 100_001);
}
