use super::{BranchAndBound, Threshold};
use crate::attacker::uncertainty_set::UncertaintySet;
use crate::base::context::Context;
use crate::base::devices::{Device, DeviceStatistics, Switches};
use crate::formulation::program::{Program, Reduction};
use crate::messages::node::AttackNode;
use crate::operator::Operator;
use crate::problem::design::{Design, Openness};
use crate::problem::objective::Costing;
use oad_network::{Capacity, Cause, Chain, Disruption, Effect, Kind, Network, Shape, Size, generate, generate_shape};
use rand::{Rng, SeedableRng};
use std::rc::Rc;

/// Events that hit several makers of one item at once share their cost and their pool's slack among those makers.
#[test]
fn it_finds_the_worst_set_of_events() {
    const EVENTS: usize = 8;
    let mut closed_by_pool = 0;
    for seed in 0..400 {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(seed);
        let size = Size { suppliers: 12, producers: 6, warehouses: 1, customers: 2 };
        let mut network = Network::compile(&generate(Chain::LinMulti, size, seed).unwrap()).unwrap();
        network.processes.iter_mut().filter(|_| seed % 2 == 0).for_each(|process| process.capacity *= 0.7);
        let mut event = |id: usize| {
            let activity = network.processes[random.random_range(0..network.processes.len())].activity;
            let makers =
                (0..network.processes.len()).filter(|&process| network.processes[process].activity == activity);
            let effects = makers
                .map(|process| Effect {
                    capacity: Capacity::Process(process),
                    impact: random.random_range(0.05..0.8),
                    outage: oad_network::Outage::lasting(None),
                })
                .collect();
            Disruption { cause: Cause::Event { id: id.to_string() }, cost: random.random_range(3.0..9.0), effects }
        };
        network.disruptions = (0..EVENTS).map(&mut event).collect();
        let budget = random.random_range(6.0..16.0);
        let program = Rc::new(Program::build(&network, Costing::Weighted(0.5), Reduction::ForDisruptions).unwrap());
        let open = (0..network.locations.len()).filter(|&site| network.locations[site].is_site()).collect();
        let mut operator = Operator::new(program.clone(), Rc::default());
        operator.set_design(&Openness::of(&network, &Design { open, ..Design::default() }));

        let attacks =
            (0..1 << EVENTS).map(|code: usize| (0..EVENTS).filter(|event| code >> event & 1 == 1).collect::<Vec<_>>());
        let affordable =
            attacks.filter(|attack| attack.iter().map(|&it| network.disruptions[it].cost).sum::<f64>() <= budget);
        let cost = |attack: Vec<usize>| {
            operator.set_damage(&program.damage(&attack));
            operator.upper_bound().unwrap()
        };
        let expected = affordable.map(cost).fold(0.0, f64::max);

        let uncertainty = UncertaintySet::new(&network, &program, budget);
        let mut tree = BranchAndBound::new(
            &uncertainty,
            &mut operator,
            Threshold::relative(1e-7),
            (0.0, Vec::new()),
            Default::default(),
        );
        tree.open.push(AttackNode::all());
        tree.run(u64::MAX, f64::INFINITY).unwrap();
        for found in [tree.worst.0, tree.closed] {
            assert!((found - expected).abs() <= 1e-6 * expected, "seed {seed}: {found} against {expected}");
        }
        closed_by_pool += operator.context.take_statistics().of(Device::PlanPool).successes;
    }
    assert!(closed_by_pool > 0);
}

fn shaped(shape: Shape, size: Size, seed: u64) -> Network {
    Network::compile(&generate_shape(shape, size, seed).unwrap()).unwrap()
}

/// An operator with every site open, the attacks of three disruptions, and the worst one's cost by enumeration.
fn against_triples(mut network: Network, switches: Switches) -> (UncertaintySet, Operator, f64) {
    network.disruptions.iter_mut().for_each(|disruption| disruption.cost = 1.0);
    let program = Rc::new(Program::build(&network, Costing::Weighted(0.5), Reduction::ForDisruptions).unwrap());
    let open = (0..network.locations.len()).filter(|&site| network.locations[site].is_site()).collect();
    let mut operator = Operator::new(program.clone(), Rc::new(Context::new(switches)));
    operator.set_design(&Openness::of(&network, &Design { open, ..Design::default() }));
    let triples = (0..network.disruptions.len()).flat_map(|a| (0..a).flat_map(move |b| (0..b).map(move |c| [c, b, a])));
    let cost = |attack: [usize; 3]| {
        operator.set_damage(&program.damage(&attack));
        operator.upper_bound().unwrap()
    };
    let worst = triples.map(cost).fold(0.0, f64::max);
    (UncertaintySet::new(&network, &program, 3.0), operator, worst)
}

fn prove_against_triples(network: Network, switches: Switches) -> DeviceStatistics {
    let (uncertainty, mut operator, expected) = against_triples(network, switches);
    let threshold = Threshold::relative(1e-7);
    let mut tree = BranchAndBound::new(&uncertainty, &mut operator, threshold, (0.0, Vec::new()), Default::default());
    tree.open.push(AttackNode::all());
    tree.run(u64::MAX, f64::INFINITY).unwrap();
    for found in [tree.worst.0, tree.closed] {
        assert!((found - expected).abs() <= 1e-6 * expected, "{found} against {expected}");
    }
    operator.context.take_statistics()
}

#[test]
fn the_robust_counterpart_proves_the_worst_attack_from_the_bases_of_earlier_nodes() {
    let mut restarts = 0;
    for (shape, seed) in [Shape::Retail, Shape::Roads].into_iter().flat_map(|shape| [(shape, 1), (shape, 2)]) {
        let size = Size { suppliers: 4, producers: 6, warehouses: 6, customers: 10 };
        let switches = Switches::default().without(Device::PlanBounds).without(Device::GroupTesting);
        restarts += prove_against_triples(shaped(shape, size, seed), switches).of(Device::NodeBases).successes;
    }
    assert!(restarts > 0);
}

/// Its disruptions each stop a site.
fn with_many_customers(seed: u64) -> Network {
    let size = Size { suppliers: 10, producers: 10, warehouses: 8, customers: 100 };
    let mut network = Network::compile(&generate(Chain::Simple, size, seed).unwrap()).unwrap();
    network.disruptions.retain(|it| it.effects.iter().all(|effect| effect.impact == 1.0));
    network
}

#[test]
fn the_counterpart_proves_the_worst_attack_on_the_aggregated_lp_and_leaves_ties_to_the_full_one() {
    let off = [Device::Detours, Device::PlanBounds, Device::GroupTesting];
    let switches = off.into_iter().fold(Switches::default(), Switches::without);
    let uses = |network| {
        let used = prove_against_triples(network, switches);
        [Device::AggregatedCounterpart, Device::RobustCounterpart].map(|device| used.of(device))
    };
    let closed: u64 = (0..4).map(|seed| uses(with_many_customers(seed))[0].successes).sum();
    assert!(closed > 0);

    // Every supplier is as small as the next and sells all that it has, so it hardly matters which are stopped.
    let mut tied = with_many_customers(0);
    let supplies = tied.processes.iter_mut().filter(|process| tied.locations[process.site].kind == Kind::Supplier);
    supplies.for_each(|process| process.capacity = 100.0);
    let [aggregated, all] = uses(tied);
    assert!(0 < aggregated.calls && aggregated.calls < all.calls, "{aggregated:?} of {all:?}");
}

#[test]
fn plans_from_the_aggregated_lp_prove_the_worst_attack() {
    let mut taken = 0;
    for seed in 0..8 {
        let off = [Device::Detours, Device::Rerouting, Device::RobustCounterpart];
        let off = off.into_iter().chain((seed % 2 == 0).then_some(Device::GroupTesting));
        let switches = off.fold(Switches::default(), Switches::without);
        taken += prove_against_triples(with_many_customers(seed), switches).of(Device::AggregatedPlans).successes;
    }
    assert!(taken > 0);
}

/// With every site open most attacks are shrugged off, so the proof is long and goes by groups and rerouted plans.
#[test]
fn a_long_proof_holds_wherever_it_stops() {
    let devices = [Device::Rerouting, Device::BackupAttacks, Device::GroupTesting];
    let mut successes = devices.map(|_| 0);
    for (shape, seed) in [Shape::Retail, Shape::Tiers].into_iter().flat_map(|shape| [(shape, 1), (shape, 2)]) {
        let size = Size { suppliers: 8, producers: 10, warehouses: 14, customers: 24 };
        let (uncertainty, mut operator, expected) = against_triples(shaped(shape, size, seed), Switches::default());
        let threshold = Threshold::relative(1e-7);
        let mut tree =
            BranchAndBound::new(&uncertainty, &mut operator, threshold, (0.0, Vec::new()), Default::default());
        tree.open.push(AttackNode::all());
        if seed == 1 {
            tree.attack_backups(f64::INFINITY).unwrap();
        }
        while let Some(bound) = tree.open.peek().map(|node| node.bound.max(tree.closed)) {
            assert!(bound >= expected * (1.0 - 1e-7), "{shape:?} {seed}: {bound} against {expected}");
            tree.run(1_000_000, f64::INFINITY).unwrap();
        }
        for found in [tree.worst.0, tree.closed] {
            assert!((found - expected).abs() <= 1e-6 * expected, "{shape:?} {seed}: {found} against {expected}");
        }
        let used = operator.context.take_statistics();
        successes.iter_mut().zip(devices).for_each(|(sum, device)| *sum += used.of(device).successes);
    }
    assert!(!successes.contains(&0), "{successes:?}");
}

#[test]
fn the_beam_alone_mostly_finds_the_worst_attack() {
    let mut misses = Vec::new();
    for (shape, seed) in
        [Shape::Retail, Shape::Tiers, Shape::Storms].into_iter().flat_map(|it| [1, 2, 3].map(|seed| (it, seed)))
    {
        let size = Size { suppliers: 8, producers: 10, warehouses: 14, customers: 24 };
        let switches = Switches::default().without(Device::Detours);
        let (uncertainty, mut operator, expected) = against_triples(shaped(shape, size, seed), switches);
        let threshold = Threshold::relative(1e-7);
        let mut tree =
            BranchAndBound::new(&uncertainty, &mut operator, threshold, (0.0, Vec::new()), Default::default());
        tree.attack_backups(f64::INFINITY).unwrap();
        misses.extend(((tree.worst.0 - expected).abs() > 1e-6 * expected).then_some((shape, seed)));
    }
    assert!(misses.len() <= 2, "{misses:?}");
}
