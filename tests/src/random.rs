//! Seeded random networks, small enough to enumerate, that between them use every table and column but those that
//! `planner` adds.

use crate::dice::Dice;
use oad_network::Kind::{Customer, Producer, Supplier, Transshipment, Warehouse};
use oad_network::*;

/// The seeds of a property test: `count` of them, times `SOAK`. `SEED` names the first.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    let number = |name: &str| std::env::var(name).ok().map(|text| text.parse::<u64>().expect("a whole number"));
    let first = number("SEED").unwrap_or(0);
    match (number("SEED"), number("SOAK")) {
        (Some(_), None) => first..first + 1,
        (_, soak) => first..first + count * soak.unwrap_or(1),
    }
}

/// Rows of a bom, a commodity, an input and an output.
type Recipe = &'static [(&'static str, &'static str, f64, f64)];

const RECIPES: [Recipe; 6] = [
    &[("make", "ore", 2.0, 0.0), ("make", "fuel", 0.5, 0.0), ("make", "goods", 0.0, 1.0)],
    // Two steps, and a short cut.
    &[
        ("melt", "ore", 1.5, 0.0),
        ("melt", "metal", 0.0, 1.0),
        ("press", "metal", 1.0, 0.0),
        ("press", "goods", 0.0, 2.0),
        ("cast", "ore", 1.0, 0.0),
        ("cast", "fuel", 1.0, 0.0),
        ("cast", "goods", 0.0, 1.0),
    ],
    // Two outputs.
    &[
        ("split", "ore", 2.0, 0.0),
        ("split", "goods", 0.0, 1.0),
        ("split", "metal", 0.0, 0.75),
        ("forge", "metal", 1.0, 0.0),
        ("forge", "fuel", 1.0, 0.0),
        ("forge", "goods", 0.0, 1.0),
    ],
    // A cycle that loses.
    &[
        ("melt", "ore", 1.0, 0.0),
        ("melt", "metal", 0.0, 1.0),
        ("press", "metal", 1.5, 0.0),
        ("press", "goods", 0.0, 1.0),
        ("press", "scrap", 0.0, 0.5),
        ("remelt", "scrap", 1.0, 0.0),
        ("remelt", "fuel", 0.25, 0.0),
        ("remelt", "metal", 0.0, 0.75),
    ],
    // A cycle that returns all that it takes.
    &[
        ("fill", "ore", 1.0, 0.0),
        ("fill", "drum", 1.0, 0.0),
        ("fill", "goods", 0.0, 1.0),
        ("fill", "scrap", 0.0, 1.0),
        ("wash", "scrap", 1.0, 0.0),
        ("wash", "drum", 0.0, 1.0),
    ],
    // A step that gives back some of its own input, and one that needs none.
    &[("grow", "ore", 2.0, 0.5), ("grow", "fuel", 1.0, 0.0), ("grow", "goods", 0.0, 1.0), ("dig", "fuel", 0.0, 1.0)],
];

struct Builder {
    dice: Dice,
    tables: Tables,
    /// The share of processes that have a capacity.
    bounded: f64,
}

pub fn network(seed: u64) -> Tables {
    let mut dice = Dice::new(seed, 0);
    let bounded = dice.pick(&[1.0, 1.0, 0.8, 0.3]);
    let mut builder = Builder { dice, tables: Tables::default(), bounded };
    builder.add_goods();
    builder.add_locations();
    builder.add_processes();
    builder.add_lanes();
    builder.add_levels();
    builder.add_events();
    builder.add_groups();
    builder.tables
}

impl Builder {
    fn ids(&self, kinds: &[Kind]) -> Vec<String> {
        self.tables.locations.iter().filter(|row| kinds.contains(&row.kind)).map(|row| row.id.clone()).collect()
    }

    fn sites(&self) -> Vec<String> {
        self.ids(&[Supplier, Producer, Warehouse, Transshipment])
    }

    fn has(&self, commodity: &str) -> bool {
        self.tables.commodities.iter().any(|row| row.id == commodity)
    }

    /// One network in five has no production: its suppliers have the goods.
    fn add_goods(&mut self) {
        let recipe = if self.dice.chance(0.2) { &[] } else { self.dice.pick(&RECIPES) };
        for &(bom, commodity, input, output) in recipe {
            let [input, output] = [input, output].map(|amount| (amount > 0.0).then_some(amount));
            self.tables.boms.push(BomRow { bom: bom.into(), commodity: commodity.into(), input, output });
        }
        for id in ["goods", "fuel"].into_iter().chain(recipe.iter().map(|row| row.1)) {
            if !self.has(id) {
                let (name, unit) =
                    (self.dice.chance(0.3).then(|| id.to_uppercase()), self.dice.chance(0.3).then(|| "t".into()));
                self.tables.commodities.push(CommodityRow {
                    id: id.into(),
                    name,
                    unit,
                    load_units: self.dice.maybe(0.6, 0.25, 2.0),
                });
            }
        }
    }

    fn add_locations(&mut self) {
        use SiteStatus::{Candidate, Excluded, Existing, Required};
        let dice = &mut self.dice;
        let (suppliers, producers) =
            if self.tables.boms.is_empty() { (5, 0) } else { (dice.pick(&[2, 3, 3]), dice.pick(&[2, 3, 3])) };
        let counts = [suppliers, producers, dice.pick(&[0, 0, 1, 2]), dice.pick(&[0, 0, 1]), dice.pick(&[1, 2, 3])];
        for (kind, count) in Kind::ALL.into_iter().zip(counts) {
            for index in 0..count {
                let mut row = LocationRow {
                    id: format!("{}{index}", kind.as_str()),
                    kind,
                    name: dice.chance(0.3).then(|| format!("Place {index}")),
                    latitude: Some(dice.number(-4.0, 4.0)),
                    longitude: Some(dice.number(-4.0, 4.0)),
                    ..LocationRow::default()
                };
                if kind != Customer {
                    let first = [None, None, Some(Existing), Some(Required), Some(Candidate)];
                    let later = [None, Some(Candidate), Some(Candidate), Some(Candidate), Some(Candidate)];
                    row.status = if dice.chance(0.04) {
                        Some(Excluded)
                    } else {
                        dice.pick(if index == 0 { &first } else { &later })
                    };
                    row.fixed_cost = dice.maybe(0.93, 20.0, 150.0);
                    row.opening_cost = dice.maybe(0.9, 0.5, 4.0);
                    row.attack_cost = dice.maybe(0.7, 2.0, 4.5);
                    row.capacity = dice.capacity(0.3, 20.0, 100.0);
                    row.protection_cost = dice.maybe(0.25, 0.0, 6.0);
                }
                self.tables.locations.push(row);
            }
        }
    }

    /// A capacity, a unit cost and a use of the site's capacity.
    fn figures(&mut self, most: f64) -> [Option<f64>; 3] {
        [
            self.dice.capacity(self.bounded, most / 3.0, most),
            self.dice.maybe(0.85, 0.0, 5.0),
            self.dice.maybe(0.3, 0.0, 2.0),
        ]
    }

    fn add_processes(&mut self) {
        let has_production = !self.tables.boms.is_empty();
        let offers = [("ore", 0.9), ("fuel", 0.8), ("drum", 0.2), ("goods", if has_production { 0.15 } else { 0.9 })];
        for location in self.ids(&[Supplier]) {
            for (commodity, probability) in offers {
                if self.has(commodity) && self.dice.chance(probability) {
                    let [capacity, unit_cost, capacity_use] =
                        self.figures(if commodity == "ore" { 90.0 } else { 40.0 });
                    let (location, commodity) = (location.clone(), commodity.into());
                    self.tables.supply.push(SupplyRow {
                        location,
                        commodity,
                        capacity,
                        unit_cost,
                        capacity_use,
                        ..Default::default()
                    });
                }
            }
        }
        let mut boms: Vec<String> = self.tables.boms.iter().map(|row| row.bom.clone()).collect();
        boms.dedup();
        for location in self.ids(&[Producer]) {
            for bom in &boms {
                if self.dice.chance(0.85) {
                    let [capacity, unit_cost, capacity_use] = self.figures(35.0);
                    let (location, bom) = (location.clone(), bom.clone());
                    self.tables.production.push(ProductionRow {
                        location,
                        bom,
                        capacity,
                        unit_cost,
                        capacity_use,
                        ..Default::default()
                    });
                }
            }
        }
        for location in self.ids(&[Warehouse, Transshipment]) {
            let probability = if location.starts_with("warehouse") { 0.95 } else { 0.3 };
            for (commodity, probability) in [("goods", probability), ("fuel", probability / 2.0)] {
                if self.dice.chance(probability) {
                    let [capacity, unit_cost, capacity_use] = self.figures(40.0);
                    let (location, commodity) = (location.clone(), commodity.into());
                    self.tables.storage.push(StorageRow {
                        location,
                        commodity,
                        capacity,
                        unit_cost,
                        capacity_use,
                        ..Default::default()
                    });
                }
            }
        }
        for location in self.ids(&[Customer]) {
            for (commodity, probability) in [("goods", 1.0), ("metal", 0.4), ("fuel", 0.25)] {
                if self.has(commodity) && self.dice.chance(probability) {
                    let quantity = self.dice.maybe(0.97, 2.0, 15.0).unwrap_or(0.0);
                    let penalty = self.dice.maybe(0.9, 60.0, 200.0).unwrap_or_else(|| self.dice.number(0.0, 20.0));
                    self.tables.demand.push(DemandRow {
                        location: location.clone(),
                        commodity: commodity.into(),
                        quantity,
                        penalty: Some(penalty),
                        ..DemandRow::default()
                    });
                }
            }
        }
    }

    fn add_lanes(&mut self) {
        let (origins, places) = (self.sites(), self.ids(&[Producer, Warehouse, Transshipment, Customer]));
        let dice = &mut self.dice;
        for id in ["road", "rail"] {
            let (trip_cost, distance_cost) =
                (dice.maybe(0.7, 0.0, 10.0), dice.maybe(0.8, 1.0, 8.0).map(|cost| cost / 100.0));
            self.tables.modes.push(ModeRow {
                id: id.into(),
                load_size: dice.number(5.0, 20.0),
                trip_cost,
                distance_cost,
                ..ModeRow::default()
            });
        }
        let (has_rules, listed) =
            dice.pick(&[(false, 0.0), (true, 0.0), (true, 0.15), (true, 0.15), (true, 0.3), (false, 0.85)]);
        for from_kind in [Supplier, Producer, Warehouse, Transshipment].into_iter().filter(|_| has_rules) {
            for to_kind in [Producer, Warehouse, Transshipment, Customer] {
                for (mode, probability) in [("road", 0.9), ("rail", 0.2)] {
                    if dice.chance(probability) {
                        let (max_distance, attack_cost) = (dice.maybe(0.25, 300.0, 900.0), dice.maybe(0.08, 2.0, 5.0));
                        self.tables.lane_rules.push(LaneRuleRow {
                            from_kind,
                            to_kind,
                            mode: mode.into(),
                            max_distance,
                            attack_cost,
                            ..Default::default()
                        });
                    }
                }
            }
        }
        for (from, to) in origins.iter().flat_map(|from| places.iter().map(move |to| (from, to))) {
            for (commodity, probability) in [(None, listed), (Some("goods".to_owned()), listed / 3.0)] {
                if from != to && dice.chance(probability) {
                    self.tables.lanes.push(LaneRow {
                        from: from.clone(),
                        to: to.clone(),
                        mode: dice.pick(&[None, Some("road"), Some("road"), Some("rail")]).map(Into::into),
                        commodity,
                        distance: dice.maybe(0.5, 0.0, 600.0),
                        unit_cost: dice.maybe(0.6, 0.0, 2.0),
                        capacity: dice.capacity(0.5, 3.0, 30.0),
                        attack_cost: dice.maybe(0.25, 1.5, 5.0),
                        ..LaneRow::default()
                    });
                }
            }
        }
    }

    /// A site, and perhaps the item of one of its processes.
    fn target(&mut self) -> (String, Option<String>) {
        let Tables { supply, production, storage, .. } = &self.tables;
        let processes = (supply.iter().map(|row| (&row.location, &row.commodity)))
            .chain(production.iter().map(|row| (&row.location, &row.bom)))
            .chain(storage.iter().map(|row| (&row.location, &row.commodity)));
        let targets: Vec<_> = (processes.map(|(site, item)| (site.clone(), Some(item.clone()))))
            .chain(self.sites().into_iter().map(|site| (site, None)))
            .collect();
        self.dice.pick(&targets)
    }

    fn add_levels(&mut self) {
        for (id, impacts, cost) in [("light", [0.25, 0.5], 2.0), ("severe", [0.75, 1.0], 3.5)] {
            if self.dice.chance(0.35) {
                continue;
            }
            let [supply_cost, production_cost, storage_cost, site_cost] =
                [(); 4].map(|()| self.dice.maybe(0.4, cost, 1.5 * cost));
            let impact = self.dice.pick(&impacts);
            self.tables.levels.push(LevelRow {
                id: id.into(),
                impact,
                supply_cost,
                production_cost,
                storage_cost,
                site_cost,
                recovery_days: None,
            });
            let mut targets = vec![self.target(), self.target()];
            targets.dedup();
            for (location, item) in targets {
                let cost = self.dice.maybe(0.6, 1.0, 5.0);
                self.tables.attack_costs.push(AttackCostRow {
                    location,
                    item,
                    level: id.into(),
                    cost,
                    recovery_days: None,
                });
            }
            for hazard in ["flood", "heat"] {
                let weight = self.dice.pick(&[0.0, 0.1, 0.2]);
                self.tables.hazard_weights.push(HazardWeightRow { hazard: hazard.into(), level: id.into(), weight });
            }
        }
        for location in self.sites().into_iter().filter(|_| !self.tables.levels.is_empty()) {
            for hazard in ["flood", "heat"] {
                if let Some(score) = self.dice.maybe(0.3, 0.0, 1.0) {
                    self.tables.hazards.push(HazardRow { location: location.clone(), hazard: hazard.into(), score });
                }
            }
        }
    }

    fn add_events(&mut self) {
        for id in ["storm", "strike"].into_iter().take(self.dice.pick(&[0, 1, 2])) {
            self.tables.events.push(EventRow {
                id: id.into(),
                cost: Some(self.dice.number(1.0, 5.0)),
                ..Default::default()
            });
            let mut effects: Vec<EventEffectRow> = Vec::new();
            for _ in 0..4 {
                let mut row = EventEffectRow { event: id.into(), ..EventEffectRow::default() };
                if self.dice.chance(0.5) {
                    let (location, item) = self.target();
                    (row.location, row.item) = (Some(location), item);
                } else {
                    let (origins, places) = (self.sites(), self.ids(&[Producer, Warehouse, Customer]));
                    (row.from, row.to) = (Some(self.dice.pick(&origins)), Some(self.dice.pick(&places)));
                    row.mode = self.dice.chance(0.3).then(|| "road".into());
                }
                if !effects.contains(&row) {
                    effects.push(row);
                }
            }
            effects.iter_mut().for_each(|row| row.impact = self.dice.pick(&[0.25, 0.5, 1.0, 1.0]));
            self.tables.event_effects.extend(effects);
        }
    }

    fn add_groups(&mut self) {
        for id in ["north", "south"].into_iter().take(self.dice.pick(&[0, 0, 1, 2])) {
            let (min_open, max_open) =
                self.dice.pick(&[(Some(1), None), (Some(2), None), (None, Some(1)), (Some(1), Some(2))]);
            self.tables.groups.push(GroupRow { id: id.into(), min_open, max_open });
            for location in self.sites().into_iter().filter(|_| self.dice.chance(0.5)) {
                self.tables.group_members.push(GroupMemberRow { group: id.into(), location });
            }
        }
    }
}
