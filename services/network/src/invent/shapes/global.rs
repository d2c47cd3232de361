//! Five continents, with ports, shared capacities, sea lanes that can fail and sites that can be protected.

use super::{Costs, DEMAND, Dice, Draft, PENALTY, Region, Size, Sketch, TRUCK};
use crate::Kind::{self, Customer, Producer, Supplier, Transshipment, Warehouse};
use crate::LaneRow;
use crate::geography::distance;
use crate::invent::draft::tidy;

const REGIONS: [Region; 5] =
    [Region::Europe, Region::NorthAmerica, Region::LatinAmerica, Region::AfricaMiddleEast, Region::AsiaPacific];
const PORTS: usize = 2 * REGIONS.len();
const PRODUCTS: usize = 20;
/// A family of products shares one material, and a producer makes one family.
const FAMILIES: usize = 4;
const PRODUCTS_A_CUSTOMER: usize = 3;

/// Today's capacity over demand.
const HEADROOM: f64 = 1.3;

struct Place {
    id: String,
    kind: Kind,
    region: usize,
    family: usize,
    position: (f64, f64),
    exists: bool,
}

/// Ten ports come on top of `size`.
pub(super) fn draw(sketch: &mut Sketch, size: Size) {
    let sites = [size.suppliers, size.producers, size.warehouses];
    let (draft, mut places) = (&mut sketch.draft, Vec::new());
    (0..FAMILIES).for_each(|family| draft.commodity(&material(family), None, None, 1.0));
    for number in 0..PRODUCTS {
        draft.commodity(&product(number), None, None, 1.0);
        draft.bom(&recipe(number), &[(material(number % FAMILIES), 1.0)], &[(product(number), 1.0)]);
    }
    let kinds = [
        (Supplier, "supplier"),
        (Producer, "producer"),
        (Warehouse, "warehouse"),
        (Transshipment, "port"),
        (Customer, "customer"),
    ];
    for ((kind, noun), count) in kinds.into_iter().zip(sites.into_iter().chain([PORTS, size.customers])) {
        let existing = match kind {
            Transshipment | Customer => count,
            Warehouse => count.div_ceil(2),
            _ => (count / 2 / FAMILIES).max(1) * FAMILIES,
        };
        for number in 0..count {
            let (region, family) = (number % REGIONS.len(), number % FAMILIES);
            let position = sketch.near_a_city(REGIONS[region]);
            let place = Place {
                id: format!("{noun}{}", number + 1),
                kind,
                region,
                family,
                position,
                exists: number < existing,
            };
            add_location(&mut sketch.draft, &mut sketch.dice, &place, DEMAND / existing as f64);
            places.push(place);
        }
    }
    sketch.draft.mode("sea", 1000.0, 1000.0, 0.3);
    add_lanes(&mut sketch.draft, &places);
}

fn material(family: usize) -> String {
    format!("material{}", family + 1)
}

fn product(number: usize) -> String {
    format!("product{}", number + 1)
}

fn recipe(number: usize) -> String {
    format!("make{}", number + 1)
}

/// `share` is its even share of all demand.
fn add_location(draft: &mut Draft, dice: &mut Dice, place: &Place, share: f64) {
    let Place { id, kind, family, .. } = place;
    if *kind == Customer {
        draft.location(id, Customer, place.position, None);
        for number in dice.shuffled(0..PRODUCTS).into_iter().take(PRODUCTS_A_CUSTOMER) {
            draft.demand(id, &product(number), tidy(dice.around(share / PRODUCTS_A_CUSTOMER as f64, 0.5)), PENALTY);
        }
        return;
    }
    let (capacity, fixed) = (tidy(dice.around(HEADROOM * share, 0.1)), tidy(dice.around(share, 0.3)));
    let costs = Costs { fixed, opening: (!place.exists).then(|| tidy(dice.around(6.0 * share, 0.3))) };
    let row = draft.location(id, *kind, place.position, Some(costs));
    row.attack_cost = Some(if *kind == Supplier { 1.0 } else { 2.0 });
    row.protection_cost = matches!(kind, Producer | Transshipment).then(|| tidy(dice.around(4.0 * share, 0.3)));
    row.capacity = match kind {
        Supplier => None,
        Producer => Some(capacity),
        _ => Some(3.0 * capacity),
    };
    match kind {
        Supplier => draft.supply(id, &material(*family), capacity, tidy(dice.around(12.0, 0.2))),
        Producer => (*family..PRODUCTS)
            .step_by(FAMILIES)
            .for_each(|it| draft.production(id, &recipe(it), capacity, tidy(dice.around(10.0, 0.2)))),
        Warehouse => (0..PRODUCTS).for_each(|it| draft.storage(id, &product(it), None, 1.0)),
        _ => {}
    }
}

fn add_lanes(draft: &mut Draft, places: &[Place]) {
    let sites: Vec<_> = places.iter().filter(|place| place.kind != Customer).collect();
    let nearest = |to: &Place, count: usize, fits: &dyn Fn(&Place) -> bool| {
        let mut found: Vec<_> = sites.iter().copied().filter(|site| fits(site)).collect();
        found.sort_by(|a, b| distance(a.position, to.position).total_cmp(&distance(b.position, to.position)));
        found.truncate(count);
        found
    };
    let mut add = |from: &Place, to: &Place| {
        let is_at_sea = from.kind == Transshipment && to.kind == Transshipment;
        let mode = Some(if is_at_sea { "sea" } else { TRUCK }.into());
        let (capacity, attack_cost) = (is_at_sea.then_some(DEMAND / 20.0), is_at_sea.then_some(1.0));
        draft.tables.lanes.push(LaneRow {
            from: from.id.clone(),
            to: to.id.clone(),
            mode,
            capacity,
            attack_cost,
            ..LaneRow::default()
        });
    };
    for place in places {
        let ports = sites.iter().copied().filter(|port| port.kind == Transshipment);
        let (home, abroad): (Vec<_>, Vec<_>) = ports.partition(|port| port.region == place.region);
        let sources = match place.kind {
            Supplier => Vec::new(),
            Producer => nearest(place, 4, &|site| site.kind == Supplier && site.family == place.family),
            Warehouse => nearest(place, 4, &|site| site.kind == Producer),
            Transshipment => abroad,
            Customer => [(true, 2), (false, 1)]
                .map(|(exists, count)| nearest(place, count, &|site| site.kind == Warehouse && site.exists == exists))
                .concat(),
        };
        sources.into_iter().for_each(|source| add(source, place));
        for port in home {
            if matches!(place.kind, Supplier | Producer) {
                add(place, port);
            }
            if matches!(place.kind, Producer | Warehouse) {
                add(port, place);
            }
        }
    }
}
