//! Random networks with the shapes of the thesis's computational study (its section 6.1).
//!
//! Today's network is a few sites with one source for everything, so that any disruption hurts. The other sites are
//! candidates, priced for the thesis's design budgets: up to 10,000 a supplier, 100,000 a warehouse, 1,000,000 a producer.

use super::chains::{Chain, Graph};
use super::cities::CITIES;
use super::draft::{Costs, Dice, Draft, tidy};
use crate::Kind::{self, Customer, Producer, Supplier, Warehouse};
use crate::{Limits, Problem, Problems, Tables};

/// Of all products together, whatever the number of customers.
const DEMAND: f64 = 100_000.0;
/// What the materials for one product cost, and what the steps cost.
const MATERIAL_COST: f64 = 12.0;
const PRODUCTION_COST: f64 = 10.0;
const PENALTY: f64 = 250.0;

/// The number of locations of each kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    pub suppliers: usize,
    pub producers: usize,
    pub warehouses: usize,
    pub customers: usize,
}

impl Size {
    pub const SMALL: Size = Size { suppliers: 10, producers: 5, warehouses: 5, customers: 10 };
    pub const MEDIUM: Size = Size { suppliers: 30, producers: 15, warehouses: 15, customers: 50 };
    pub const LARGE: Size = Size { suppliers: 50, producers: 25, warehouses: 25, customers: 200 };
    /// Beyond the thesis.
    pub const HUGE: Size = Size { suppliers: 150, producers: 60, warehouses: 80, customers: 2000 };
}

/// The same arguments always give the same tables. A size is refused if it lacks a kind or passes the default `Limits`.
pub fn generate(chain: Chain, size: Size, seed: u64) -> Result<Tables, Problems> {
    let Size { suppliers, producers, warehouses, customers } = size;
    if suppliers.min(producers).min(warehouses).min(customers) == 0 {
        return Err(Problem::new("a network needs at least one supplier, producer, warehouse and customer").into());
    }
    let mut dice = Dice::new(seed);
    let graph = Graph::of(chain, &mut dice);
    check_size(size, &graph)?;
    let needs = graph.needs(DEMAND / graph.products.len() as f64);
    let mut generator = Generator { draft: Draft::default(), dice, graph: &graph, needs };
    generator.add_goods();
    generator.add_suppliers(suppliers);
    generator.add_producers(producers);
    generator.add_warehouses(warehouses);
    generator.add_customers(customers);
    let mut draft = generator.draft;
    draft.mode("truck", 800.0, 150.0, 1.0);
    draft.mode("sea", 5000.0, 7000.0, 2.0);
    draft.mode("courier", 150.0, 40.0, 0.45);
    for (from, to) in [(Supplier, Producer), (Producer, Producer), (Producer, Warehouse)] {
        draft.rule(from, to, "truck", None);
        draft.rule(from, to, "sea", None);
    }
    draft.rule(Warehouse, Customer, "courier", None);
    draft.levels(|row, cost| (row.supply_cost, row.production_cost) = (cost, cost));
    Ok(draft.tables)
}

/// Counts as if every site had every process, which is an upper bound.
fn check_size(size: Size, graph: &Graph) -> Result<(), Problems> {
    let [suppliers, producers, warehouses, customers] =
        [size.suppliers, size.producers, size.warehouses, size.customers].map(|count| count as f64);
    let lanes = 2.0 * producers * (suppliers + producers + warehouses) + warehouses * customers;
    let each = |items: usize| 1.0 + items as f64;
    let rows = suppliers * each(graph.materials.len())
        + producers * each(graph.steps.len())
        + (warehouses + customers) * each(graph.products.len());
    let limits = Limits::default();
    match [(lanes, limits.lanes, "lanes"), (rows, limits.rows, "rows")].iter().find(|size| size.0 > size.1 as f64) {
        Some((_, limit, what)) => {
            Err(Problem::new(format!("a network of this size may pass the limit of {limit} {what}")).into())
        }
        None => Ok(()),
    }
}

struct Generator<'a> {
    draft: Draft,
    dice: Dice,
    graph: &'a Graph,
    /// The units of each commodity that all demand takes.
    needs: Vec<f64>,
}

impl Generator<'_> {
    fn add_goods(&mut self) {
        // Loads keep mass: a step's outputs weigh a little less than its inputs.
        let materials: f64 = self.graph.materials.iter().map(|&material| self.needs[material]).sum();
        let mut loads = vec![3.0 * DEMAND / materials; self.graph.commodities.len()];
        for step in &self.graph.steps {
            let mass: f64 = step.inputs.iter().map(|&(input, amount)| amount * loads[input]).sum();
            step.outputs.iter().for_each(|&output| loads[output] = 0.7 * mass / step.outputs.len() as f64);
        }
        self.graph.products.iter().for_each(|&product| loads[product] = 1.0);
        for (id, load) in self.graph.commodities.iter().zip(loads) {
            self.draft.commodity(id, None, None, tidy(load));
        }
        let id = |commodity: usize| self.graph.commodities[commodity].as_str();
        for step in &self.graph.steps {
            let inputs: Vec<_> = step.inputs.iter().map(|&(input, amount)| (id(input), amount)).collect();
            let outputs: Vec<_> = step.outputs.iter().map(|&output| (id(output), 1.0)).collect();
            self.draft.bom(&step.id, &inputs, &outputs);
        }
    }

    /// Adds a location near a random city, and returns its id.
    fn place(&mut self, kind: Kind, index: usize, costs: Option<Costs>) -> String {
        let city = &CITIES[self.dice.below(CITIES.len())];
        let mut near = |degrees: f64| (100.0 * (degrees + self.dice.between(-1.0, 1.0))).round() / 100.0;
        let position = (near(city.latitude), near(city.longitude));
        let id = format!("{}{}", kind.as_str(), index + 1);
        self.draft.location(&id, kind, position, costs);
        id
    }

    fn site(&mut self, kind: Kind, index: usize, is_candidate: bool, fixed: f64, dearest: f64) -> String {
        let opening = is_candidate.then(|| self.dice.around(0.8 * dearest, 0.25));
        let costs = Costs { fixed: self.dice.around(fixed, 0.3), opening };
        self.place(kind, index, Some(costs))
    }

    /// For each site, which of `items` it handles. The first `existing` sites share them out, and the others get `each`.
    fn assign(&mut self, items: usize, sites: usize, existing: usize, each: usize) -> Vec<Vec<usize>> {
        let mut assigned: Vec<Vec<usize>> =
            (0..existing).map(|site| (site..items).step_by(existing).collect()).collect();
        // Dealing from a deck spreads the candidates evenly over the items.
        let mut deck = Vec::new();
        for _ in existing..sites {
            let mut hand = Vec::new();
            for _ in 0..each {
                if deck.is_empty() {
                    deck = self.dice.shuffled(0..items);
                }
                hand.extend(deck.pop());
            }
            hand.sort_unstable();
            hand.dedup();
            assigned.push(hand);
        }
        assigned
    }

    fn add_suppliers(&mut self, count: usize) {
        let materials = &self.graph.materials;
        let existing = materials.len().min(6).min(count.div_ceil(2));
        let total: f64 = materials.iter().map(|&material| self.needs[material]).sum();
        let each = materials.len().div_ceil(10).max(materials.len().div_ceil(3).min(2));
        for (index, items) in self.assign(materials.len(), count, existing, each).into_iter().enumerate() {
            let id = self.site(Supplier, index, index >= existing, 10_000.0, 10_000.0);
            for material in items.into_iter().map(|item| materials[item]) {
                let share = if index < existing { 1.2 } else { self.dice.between(0.6, 1.5) };
                let price = self.dice.around(MATERIAL_COST * DEMAND / total, 0.25);
                self.draft.supply(&id, &self.graph.commodities[material], (share * self.needs[material]).ceil(), price);
            }
        }
    }

    fn add_producers(&mut self, count: usize) {
        let steps = &self.graph.steps;
        let existing = steps.len().min(3).min(count.div_ceil(2));
        let total: f64 = steps.iter().map(|step| step.runs(&self.needs)).sum();
        let each = steps.len().min(4 + steps.len() / 10);
        for (index, items) in self.assign(steps.len(), count, existing, each).into_iter().enumerate() {
            let id = self.site(Producer, index, index >= existing, 150_000.0, 1_000_000.0);
            for step in items.into_iter().map(|item| &steps[item]) {
                let share = if index < existing { 1.0 } else { self.dice.between(0.6, 1.5) };
                let unit_cost = self.dice.around(PRODUCTION_COST * DEMAND / total, 0.25);
                self.draft.production(&id, &step.id, (share * step.runs(&self.needs)).ceil(), unit_cost);
            }
        }
    }

    fn add_warehouses(&mut self, count: usize) {
        let existing = count.div_ceil(5);
        for index in 0..count {
            let id = self.site(Warehouse, index, index >= existing, 50_000.0, 100_000.0);
            for &product in &self.graph.products {
                let capacity = (self.needs[product] * (1.5 / existing as f64).max(0.5)).ceil();
                self.draft.storage(&id, &self.graph.commodities[product], Some(capacity), self.dice.around(2.0, 0.25));
            }
        }
    }

    fn add_customers(&mut self, count: usize) {
        let ids: Vec<String> = (0..count).map(|index| self.place(Customer, index, None)).collect();
        for &product in &self.graph.products {
            let weights: Vec<f64> = ids.iter().map(|_| self.dice.between(1.0, 5.0)).collect();
            let total: f64 = weights.iter().sum();
            for (id, weight) in ids.iter().zip(weights) {
                // Rounding down keeps the sum within today's capacity.
                let quantity = (100.0 * self.needs[product] * weight / total).floor() / 100.0;
                self.draft.demand(id, &self.graph.commodities[product], quantity, self.dice.around(PENALTY, 0.1));
            }
        }
    }
}
