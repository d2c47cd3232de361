//! Random networks with what the thesis's shapes lack: shared capacities, lanes that fail, protection and regional events.

mod global;
mod retail;
mod roads;
mod storms;
mod tiers;

use super::cities::{Region, cities_of};
use super::draft::{Costs, Dice, Draft};
use super::generate::Size;
use crate::geography::distance;
use crate::{Kind, LaneRow, Limits, LocationRow, Problem, Problems, Tables};

/// Of all products together, whatever the number of customers.
const DEMAND: f64 = 1e6;
const PENALTY: f64 = 150.0;
/// Of one kind, as each location looks through them all for the nearest.
const MOST_SITES: usize = 2000;
const TRUCK: &str = "truck";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Global,
    Tiers,
    Retail,
    Storms,
    Roads,
}

/// The same arguments always give the same tables.
pub fn generate_shape(shape: Shape, size: Size, seed: u64) -> Result<Tables, Problems> {
    let Size { suppliers, producers, warehouses, customers } = size;
    if suppliers.min(producers) < 4 || warehouses.min(customers) == 0 {
        return Err(Problem::new("this shape needs 4 suppliers, 4 producers, a warehouse and a customer").into());
    }
    let most_customers = Limits::default().rows / 20;
    if suppliers.max(producers).max(warehouses) > MOST_SITES || customers > most_customers {
        let message = format!("this shape has at most {MOST_SITES} sites of a kind and {most_customers} customers");
        return Err(Problem::new(message).into());
    }
    let mut sketch = Sketch { draft: Draft::default(), dice: Dice::new(seed) };
    sketch.draft.mode(TRUCK, 100.0, 50.0, 0.3);
    match shape {
        Shape::Global => global::draw(&mut sketch, size),
        Shape::Tiers => tiers::draw(&mut sketch, size),
        Shape::Retail => retail::draw(&mut sketch, size),
        Shape::Storms => storms::draw(&mut sketch, size),
        Shape::Roads => roads::draw(&mut sketch, size),
    }
    Ok(sketch.draft.tables)
}

struct Sketch {
    draft: Draft,
    dice: Dice,
}

struct Spot {
    id: String,
    position: (f64, f64),
    exists: bool,
}

impl Sketch {
    fn near_a_city(&mut self, region: Region) -> (f64, f64) {
        let cities: Vec<_> = cities_of(region).collect();
        let city = cities[self.dice.below(cities.len())];
        let mut near = |degrees: f64| (100.0 * (degrees + self.dice.between(-0.5, 0.5))).round() / 100.0;
        (near(city.latitude), near(city.longitude))
    }

    /// `count` sites in Europe, of which the first `existing` are open today. Each costs about `fixed` a year.
    fn sites(
        &mut self,
        (kind, noun): (Kind, &str),
        (existing, count): (usize, usize),
        fixed: f64,
        finish: impl Fn(&mut LocationRow, &mut Dice),
    ) -> Vec<Spot> {
        let site = |number: usize| {
            let (id, position) = (format!("{noun}{}", number + 1), self.near_a_city(Region::Europe));
            let opening = (number >= existing).then(|| self.dice.around(6.0 * fixed, 0.3));
            let costs = Costs { fixed: self.dice.around(fixed, 0.3), opening };
            finish(self.draft.location(&id, kind, position, Some(costs)), &mut self.dice);
            Spot { id, position, exists: number < existing }
        };
        (0..count).map(site).collect()
    }

    /// Each wants all of the products.
    fn customers(&mut self, count: usize, products: &[String]) -> Vec<Spot> {
        let customer = |number: usize| {
            let (id, position) = (format!("customer{}", number + 1), self.near_a_city(Region::Europe));
            self.draft.location(&id, Kind::Customer, position, None);
            for product in products {
                let quantity = self.dice.around(DEMAND / (count * products.len()) as f64, 0.5);
                self.draft.demand(&id, product, quantity, PENALTY);
            }
            Spot { id, position, exists: true }
        };
        (0..count).map(customer).collect()
    }

    fn commodities(&mut self, noun: &str, count: usize) -> Vec<String> {
        let ids: Vec<String> = (1..=count).map(|number| format!("{noun}{number}")).collect();
        ids.iter().for_each(|id| self.draft.commodity(id, None, None, 1.0));
        ids
    }

    fn lane(&mut self, from: &Spot, to: &Spot) -> &mut LaneRow {
        let (from, to, lanes) = (from.id.clone(), to.id.clone(), &mut self.draft.tables.lanes);
        lanes.push_mut(LaneRow { from, to, mode: Some(TRUCK.into()), ..LaneRow::default() })
    }

    /// Gives each of `takers` lanes from the `count` nearest sources that are open today, and as many candidates.
    fn join(&mut self, sources: &[Spot], takers: &[Spot], count: usize) {
        for (taker, exists) in takers.iter().flat_map(|taker| [(taker, true), (taker, false)]) {
            for source in nearest(sources.iter().filter(|source| source.exists == exists), taker.position, count) {
                self.lane(source, taker);
            }
        }
    }
}

fn nearest<'a>(spots: impl IntoIterator<Item = &'a Spot>, to: (f64, f64), count: usize) -> Vec<&'a Spot> {
    let mut found: Vec<_> = spots.into_iter().collect();
    found.sort_by(|a, b| distance(a.position, to).total_cmp(&distance(b.position, to)));
    found.truncate(count);
    found
}
