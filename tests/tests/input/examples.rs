//! The built-in and the generated networks have the shapes, and show the effects, that they are said to.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Instant;

use oad_network::{
    Cause, Chain, Example, Input, Kind, Limits, Network, Shape, SiteStatus, Size, Threat, generate, generate_shape,
};
use oad_result::{Minimise, Status};
use oad_solver::{Assessment, Hints, Search, Settings, Stop, run_locally};

use crate::support::assert_says;

fn example(name: &str) -> Arc<Network> {
    Arc::new(Network::compile(&Example::named(name).unwrap().tables()).unwrap())
}

/// Suppliers, producers, warehouses and customers.
fn counts(network: &Network, is_counted: impl Fn(SiteStatus) -> bool) -> [usize; 4] {
    [Kind::Supplier, Kind::Producer, Kind::Warehouse, Kind::Customer].map(|kind| {
        network.locations.iter().filter(|location| location.kind == kind && is_counted(location.status)).count()
    })
}

fn solve(network: &Arc<Network>, attack_budget: f64, design_budget: f64) -> Assessment {
    let settings = Settings { attack_budget, design_budget, assess_today: false, ..Settings::default() };
    let mut search = Search::new(network.clone(), settings, &Hints::default()).unwrap();
    run_locally(&mut search, network, 1, Instant::now(), &Stop::default(), |_| {}).unwrap();
    let outcome = search.outcome().unwrap();
    assert_eq!(outcome.status, Status::Optimal);
    outcome.best.unwrap()
}

fn undelivered(assessment: &Assessment) -> f64 {
    assessment.attacked.shortfalls().iter().map(|(_, quantity)| quantity).sum()
}

#[test]
fn every_example_is_free_of_warnings_and_meets_its_demand_today() {
    for example in Example::ALL {
        let Input { network, warnings, .. } = Input::new(example.tables(), &Limits::default()).unwrap();
        assert_says(&warnings, &[]);
        assert_eq!(network.warnings(example.attack_budget, 0.5), [""; 0], "{}", example.name);
        assert!(undelivered(&solve(&Arc::new(network), 0.0, 0.0)) < 1e-3, "{}", example.name);
    }
}

#[test]
fn the_examples_have_the_sizes_of_the_thesis() {
    let (today, new) = (|status| status != SiteStatus::Candidate, |status| status == SiteStatus::Candidate);
    for (name, candidates, steps) in
        [("i0", [0; 4], 6), ("i1", [10, 16, 30, 0], 6), ("i2", [0; 4], 11), ("i3", [10, 16, 30, 0], 11)]
    {
        let network = example(&format!("steel-{name}"));
        assert_eq!(
            (counts(&network, today), counts(&network, new), network.boms.len()),
            ([2, 4, 10, 100], candidates, steps)
        );
    }
    let pharma = example("pharma");
    assert_eq!((counts(&pharma, today), counts(&pharma, new)), ([7, 4, 30, 189], [10, 5, 30, 0]));
}

#[test]
fn steel_and_pharma_have_probabilities_and_offers_that_leave_today_as_it_is() {
    for name in ["steel", "pharma"] {
        let network = example(name);
        assert!(network.locations.iter().all(|location| location.probability.is_some() == location.is_site()));
        assert!(network.levers.len() == 4 && network.levers.iter().all(|lever| lever.is_candidate), "{name}");
        let events = |network: &Network| {
            network.disruptions.iter().filter(|disruption| matches!(disruption.cause, Cause::Event { .. })).count()
        };
        assert_eq!((events(&network), events(&network.facing(Threat::Probability))), (0, 3), "{name}");
    }
}

#[test]
fn climate_pricing_changes_nothing_but_the_costs_of_disruptions() {
    let mut climate = Example::named("pharma-climate").unwrap().tables();
    assert_eq!(climate.hazards.iter().map(|row| &row.hazard).collect::<BTreeSet<_>>().len(), 11);
    let (plain, priced) = (example("pharma"), example("pharma-climate"));
    assert!(plain.disruptions.iter().zip(&priced.disruptions).all(|(plain, priced)| priced.cost < plain.cost));
    (climate.hazards, climate.hazard_weights) = Default::default();
    let pharma = Example::named("pharma").unwrap().tables();
    climate.about.clone_from(&pharma.about);
    assert_eq!(climate, pharma);
}

#[test]
fn resilience_changes_the_design() {
    for name in ["steel", "canal"] {
        let (network, Example { attack_budget, design_budget, .. }) = (example(name), Example::named(name).unwrap());
        let resilient = solve(&network, *attack_budget, *design_budget);
        assert_ne!(resilient.design, solve(&network, 0.0, *design_budget).design, "{name}");
        assert!(undelivered(&resilient) < undelivered(&solve(&network, *attack_budget, 0.0)), "{name}");
    }
}

#[test]
fn closing_the_canal_sends_ships_round_the_cape() {
    let network = example("canal");
    let worst = solve(&network, 25.0, 0.0);
    assert_eq!(network.disruptions[worst.attack[0]].cause, Cause::Event { id: "canal_closed".into() });
    let passes_cape = |plan: &oad_solver::Plan| {
        plan.processes().iter().any(|&(process, _)| network.locations[network.processes[process].site].id == "cape")
    };
    assert!(passes_cape(&worst.attacked) && !passes_cape(&worst.normal));
}

#[test]
fn generated_networks_have_the_shapes_of_the_thesis_and_meet_their_demand_today() {
    let least = Size { suppliers: 1, producers: 1, warehouses: 1, customers: 1 };
    for (chain, shape) in
        [(Chain::Simple, (1, 3)), (Chain::LinSingl, (5, 8)), (Chain::LinMulti, (15, 24)), (Chain::Complex, (43, 74))]
    {
        for (seed, size) in (1..).zip([least, Size::SMALL, Size::SMALL, Size::MEDIUM]) {
            let Input { network, warnings, .. } =
                Input::new(generate(chain, size, seed).unwrap(), &Limits::default()).unwrap();
            assert_says(&warnings, &[]);
            assert_eq!((network.boms.len(), network.commodities.len()), shape);
            assert_eq!(counts(&network, |_| true), [size.suppliers, size.producers, size.warehouses, size.customers]);
            assert!(undelivered(&solve(&Arc::new(network), 0.0, 0.0)) < 1e-3, "{chain:?} {size:?}");
        }
    }
}

#[test]
fn a_seed_names_one_network() {
    let network = |seed| generate(Chain::Complex, Size::SMALL, seed).unwrap();
    assert_eq!(network(7), network(7));
    assert_ne!(network(7), network(8));
}

#[test]
fn each_shape_serves_all_demand_today_and_can_be_hurt() {
    for shape in [Shape::Tiers, Shape::Retail, Shape::Storms, Shape::Roads, Shape::Global] {
        let tables = generate_shape(shape, Size::SMALL, 3).unwrap();
        assert_eq!(tables, generate_shape(shape, Size::SMALL, 3).unwrap());
        assert_ne!(tables, generate_shape(shape, Size::SMALL, 4).unwrap());
        let network = Arc::new(Network::compile(&tables).unwrap());
        let shortfall = |attack_budget| {
            let settings = Settings { attack_budget, minimise: Minimise::Shortfall, ..Settings::default() };
            let mut search = Search::new(network.clone(), settings, &Hints::default()).unwrap();
            run_locally(&mut search, &network, 1, Instant::now(), &Stop::default(), |_| {}).unwrap();
            search.outcome().unwrap().best.unwrap().objective
        };
        assert!(shortfall(0.0) < 1e-6, "{shape:?} leaves {}% short", shortfall(0.0));
        assert!(shortfall(4.0) > 1.0, "{shape:?}");
    }
}

#[test]
fn the_global_network_has_its_stated_size_and_is_the_same_each_time() {
    let tables = generate_shape(Shape::Global, Size::HUGE, 1).unwrap();
    let count = |kind| tables.locations.iter().filter(|row| row.kind == kind).count();
    let (ports, customers) = (count(oad_network::Kind::Transshipment), count(oad_network::Kind::Customer));
    assert_eq!((tables.locations.len() - customers, ports, customers), (300, 10, 2000));
    assert_eq!(tables.demand.iter().map(|row| &row.commodity).collect::<BTreeSet<_>>().len(), 20);
    assert!(Network::compile(&tables).is_ok());
    assert_eq!(tables, generate_shape(Shape::Global, Size::HUGE, 1).unwrap());
    assert!(generate_shape(Shape::Global, Size { producers: 3, ..Size::SMALL }, 1).is_err());
}
