//! Vendors that never fail, and warehouses with shared capacities, which can fail and can be protected.

use super::{DEMAND, Size, Sketch};
use crate::Kind::{Supplier, Warehouse};
use crate::SiteStatus;

const PRODUCTS: usize = 4;
/// Today's capacity over demand.
const HEADROOM: f64 = 1.6;

/// The size's producers are warehouses too.
pub(super) fn draw(sketch: &mut Sketch, size: Size) {
    let products = sketch.commodities("product", PRODUCTS);
    let vendors = sketch.sites((Supplier, "vendor"), (size.suppliers, size.suppliers), 0.0, |row, _| {
        row.status = Some(SiteStatus::Required);
    });
    let count = size.producers + size.warehouses;
    let share = DEMAND / (count / 2) as f64;
    let warehouses = sketch.sites((Warehouse, "warehouse"), (count / 2, count), share, |row, dice| {
        (row.attack_cost, row.capacity) = (Some(1.0), Some(dice.around(HEADROOM * share, 0.2)));
        row.protection_cost = Some(dice.around(8.0 * share, 0.3));
    });
    for (number, product) in products.iter().enumerate() {
        let own = || vendors.iter().skip(number).step_by(PRODUCTS);
        own().for_each(|vendor| sketch.draft.supply(&vendor.id, product, DEMAND, sketch.dice.around(12.0, 0.1)));
        for warehouse in &warehouses {
            sketch.draft.storage(&warehouse.id, product, None, 1.0);
            super::nearest(own(), warehouse.position, 1).into_iter().for_each(|it| _ = sketch.lane(it, warehouse));
        }
    }
    let stores = sketch.customers(size.customers, &products);
    sketch.join(&warehouses, &stores, 3);
}
