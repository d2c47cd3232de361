//! Junctions that are joined by roads, each of which has a capacity and can be cut. New junctions bring new roads.

use super::{DEMAND, Size, Sketch, Spot, nearest};
use crate::Kind::{Supplier, Transshipment};
use crate::SiteStatus;

const PRODUCTS: usize = 2;
/// From a junction to the nearest of those before it, which keeps the network in one piece.
const ROADS: usize = 3;

/// The size's suppliers and producers are today's junctions, and its warehouses the candidates. Four depots supply them.
pub(super) fn draw(sketch: &mut Sketch, size: Size) {
    let products = sketch.commodities("product", PRODUCTS);
    let existing = size.suppliers + size.producers;
    let required = |row: &mut crate::LocationRow, _: &mut _| {
        row.status = row.status.map(|it| if it == SiteStatus::Existing { SiteStatus::Required } else { it });
    };
    let junctions =
        sketch.sites((Transshipment, "junction"), (existing, existing + size.warehouses), DEMAND / 20.0, required);
    for (number, junction) in junctions.iter().enumerate() {
        for other in nearest(&junctions[..number.min(existing)], junction.position, ROADS) {
            let capacity = sketch.dice.around(DEMAND / 5.0, 0.4);
            for (from, to) in [(junction, other), (other, junction)] {
                let road = sketch.lane(from, to);
                (road.capacity, road.attack_cost) = (Some(capacity), Some(1.0));
            }
        }
    }
    let depots = sketch.sites((Supplier, "depot"), (2 * PRODUCTS, 2 * PRODUCTS), DEMAND / 10.0, required);
    let access = |spot: &Spot| nearest(&junctions[..existing], spot.position, 1)[0];
    for (depot, product) in depots.iter().zip(products.iter().cycle()) {
        sketch.draft.supply(&depot.id, product, 0.8 * DEMAND / PRODUCTS as f64, sketch.dice.around(12.0, 0.2));
        sketch.lane(depot, access(depot));
    }
    for customer in sketch.customers(size.customers, &products) {
        sketch.lane(access(&customer), &customer);
    }
}
