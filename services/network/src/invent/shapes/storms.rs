//! Suppliers, plants and warehouses, of which each storm hits all that lie near its centre.

use super::{DEMAND, Region, Size, Sketch, Spot};
use crate::Kind::{Producer, Supplier, Warehouse};
use crate::geography::distance;
use crate::{EventEffectRow, EventRow};

/// A site stops within half of it, and is halved within all of it. In km.
const REACH: f64 = 400.0;
/// Today's capacity over demand.
const HEADROOM: f64 = 1.5;

pub(super) fn draw(sketch: &mut Sketch, size: Size) {
    let (material, product) = (sketch.commodities("material", 1), sketch.commodities("product", 1));
    sketch.draft.bom("make", &[(&material[0], 1.0)], &[(&product[0], 1.0)]);
    let kinds = [
        (Supplier, "supplier", size.suppliers),
        (Producer, "producer", size.producers),
        (Warehouse, "warehouse", size.warehouses),
    ];
    let [suppliers, producers, warehouses] = kinds.map(|(kind, noun, count)| {
        let existing = count.div_ceil(2);
        let share = DEMAND / existing as f64;
        let sites = sketch.sites((kind, noun), (existing, count), share, |_, _| {});
        for Spot { id, .. } in &sites {
            let (capacity, cost) = (sketch.dice.around(HEADROOM * share, 0.2), sketch.dice.around(10.0, 0.2));
            match kind {
                Supplier => sketch.draft.supply(id, &material[0], capacity, cost),
                Producer => sketch.draft.production(id, "make", capacity, cost),
                _ => sketch.draft.storage(id, &product[0], Some(2.0 * capacity), 1.0),
            }
        }
        sites
    });
    let customers = sketch.customers(size.customers, &product);
    sketch.join(&suppliers, &producers, 6);
    sketch.join(&producers, &warehouses, 4);
    sketch.join(&warehouses, &customers, 3);
    let sites: Vec<&Spot> = suppliers.iter().chain(&producers).chain(&warehouses).collect();
    (1..=sites.len()).for_each(|number| add_storm(sketch, &format!("storm{number}"), &sites));
}

fn add_storm(sketch: &mut Sketch, id: &str, sites: &[&Spot]) {
    let centre = sketch.near_a_city(Region::Europe);
    let effect = |site: &&Spot| {
        let away = distance(site.position, centre);
        let (event, location, impact) = (id.into(), Some(site.id.clone()), if away <= REACH / 2.0 { 1.0 } else { 0.5 });
        (away <= REACH).then(|| EventEffectRow { event, location, impact, ..EventEffectRow::default() })
    };
    let (effects, tables): (Vec<_>, _) = (sites.iter().filter_map(effect).collect(), &mut sketch.draft.tables);
    if !effects.is_empty() {
        tables.events.push(EventRow { id: id.into(), cost: Some(sketch.dice.around(1.5, 0.3)), ..EventRow::default() });
        tables.event_effects.extend(effects);
    }
}
