//! One product from modules, and those from materials. Each site makes one thing, and any of them can fail.

use super::{DEMAND, Size, Sketch, Spot};
use crate::Kind::{self, Producer, Supplier};

/// Of one thing. Two of them are open today.
const MAKERS: usize = 4;

/// The size's warehouses are producers too. Each count is rounded up to whole sets of makers.
pub(super) fn draw(sketch: &mut Sketch, size: Size) {
    let product = sketch.commodities("product", 1);
    let modules = sketch.commodities("module", (size.producers + size.warehouses).div_ceil(MAKERS) - 1);
    let materials = sketch.commodities("material", size.suppliers.div_ceil(MAKERS).max(modules.len()));
    let one_each = |items: &mut dyn Iterator<Item = &String>| items.map(|it| (it.clone(), 1.0)).collect::<Vec<_>>();
    sketch.draft.bom(&product[0], &one_each(&mut modules.iter()), &[(&product[0], 1.0)]);
    let assemblers = makers(sketch, Producer, &product[0]);
    for (number, module) in modules.iter().enumerate() {
        let inputs = one_each(&mut materials.iter().skip(number).step_by(modules.len()));
        sketch.draft.bom(module, &inputs, &[(module, 1.0)]);
        let plants = makers(sketch, Producer, module);
        sketch.join(&plants, &assemblers, MAKERS);
        for (material, _) in &inputs {
            let suppliers = makers(sketch, Supplier, material);
            sketch.join(&suppliers, &plants, MAKERS);
        }
    }
    // A long bill of materials must not make the product dearer than its penalty.
    let parts = (1 + modules.len() + materials.len()) as f64;
    sketch.draft.tables.commodities.iter_mut().for_each(|row| row.load_units = Some(2.0 / parts));
    let tables = &mut sketch.draft.tables;
    let unit_costs = tables.supply.iter_mut().map(|row| &mut row.unit_cost);
    for unit_cost in unit_costs.chain(tables.production.iter_mut().map(|row| &mut row.unit_cost)) {
        *unit_cost = Some(sketch.dice.around(20.0 / parts, 0.2));
    }
    let customers = sketch.customers(size.customers, &product);
    sketch.join(&assemblers, &customers, MAKERS);
}

fn makers(sketch: &mut Sketch, kind: Kind, item: &str) -> Vec<Spot> {
    let noun = format!("{item}-maker");
    let sites = sketch.sites((kind, &noun), (2, MAKERS), DEMAND / 20.0, |row, _| row.attack_cost = Some(1.0));
    for site in &sites {
        let capacity = sketch.dice.around(0.7 * DEMAND, 0.25);
        match kind {
            Supplier => sketch.draft.supply(&site.id, item, capacity, 0.0),
            _ => sketch.draft.production(&site.id, item, capacity, 0.0),
        }
    }
    sites
}
