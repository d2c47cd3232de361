use super::Operator;
use super::duals::Duals;
use super::rerouting::Rerouting;
use crate::base::context::Context;
use crate::base::devices::{Device, Switches};
use crate::base::parameters::ROUGHNESS;
use crate::formulation::program::{Damage, Program, Reduction, Role};
use crate::lp::highs;
use crate::problem::design::{Design, Openness};
use crate::problem::objective::Costing;
use oad_network::{Chain, Kind, Network, Shape, Size, generate, generate_shape};
use rand::{Rng, SeedableRng};
use std::rc::Rc;

/// A fractional design, and an attack on it.
fn random_day(network: &Network, program: &Program, random: &mut impl Rng) -> (Openness, Damage) {
    let mut openness = Openness::of(network, &Design::default());
    for open in openness.open.iter_mut().filter(|open| **open == 0.0) {
        *open = random.random_range(-0.2..2.0f64).clamp(0.0, 1.0);
    }
    let attack: Vec<usize> = (0..3).map(|_| random.random_range(0..network.disruptions.len())).collect();
    (openness, program.damage(&attack))
}

/// With no help from our own simplex or reductions.
fn cost_by_highs(program: &Rc<Program>, openness: &Openness, damage: &Damage) -> f64 {
    let context = Rc::new(Context::new(Switches::default().without(Device::ForcingRows)));
    let mut operator = Operator::new(program.clone(), context.clone());
    operator.set_design(openness);
    operator.set_damage(damage);
    assert!(highs::take_over(&mut operator.simplex, |_, _| false, false, &context).unwrap());
    operator.certificate(false).cost.plan
}

/// Each shape with all its sites open, and a run of attacks on it with what each costs.
fn days_of_shapes() -> impl Iterator<Item = (Shape, Operator, Vec<(Damage, f64)>)> {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(10);
    [Shape::Tiers, Shape::Retail, Shape::Storms, Shape::Roads, Shape::Global].into_iter().map(move |shape| {
        let network = Network::compile(&generate_shape(shape, Size::SMALL, 3).unwrap()).unwrap();
        let program = Rc::new(Program::build(&network, Costing::Weighted(0.5), Reduction::ForDisruptions).unwrap());
        let open = (0..network.locations.len()).filter(|&site| network.locations[site].is_site()).collect();
        let openness = Openness::of(&network, &Design::with_existing_levers(&network, open));
        let day = |_| {
            let (_, damage) = random_day(&network, &program, &mut random);
            let cost = cost_by_highs(&program, &openness, &damage);
            (damage, cost)
        };
        let days = (0..12).map(day).collect();
        let mut operator = Operator::new(program, Rc::default());
        operator.set_design(&openness);
        (shape, operator, days)
    })
}

/// The dual bound knows nothing of forced columns, so it is tight only if their rows' duals are right.
#[test]
fn forcing_rows_leave_the_cost_and_its_proof_as_they_are() {
    let mut forcings = 0;
    for (shape, mut operator, days) in days_of_shapes() {
        for (damage, expected) in days {
            operator.set_damage(&damage);
            operator.solve().unwrap();
            for found in [operator.certificate(false).cost.upper, operator.dual_bound()] {
                assert!((found - expected).abs() <= 1e-7 * expected, "{shape:?}: {found} against {expected}");
            }
        }
        forcings += operator.context.take_statistics().of(Device::ForcingRows).successes;
    }
    assert!(forcings >= 24, "{forcings}");
}

#[test]
fn a_rerouted_plan_bears_the_attack_and_wins_back_most_of_what_it_took() {
    for (shape, mut operator, days) in days_of_shapes() {
        operator.solve().unwrap();
        let mut rerouting = Rerouting::new(&operator);
        let (mut error, mut at_stake) = (0.0, 0.0);
        for (damage, least) in days {
            let damage: Vec<_> = damage.into_iter().map(|(column, left)| (column as usize, left)).collect();
            let mut unmended = operator.simplex.solution().to_vec();
            damage.iter().for_each(|&(column, left)| unmended[column] = unmended[column].min(left));
            rerouting.reroute(&damage);
            assert!(damage.iter().all(|&(column, left)| rerouting.plan()[column] <= left), "{shape:?}");
            let cost = operator.cost_of(rerouting.plan());
            assert!(cost >= least * (1.0 - 1e-9), "{shape:?}: {cost} against {least}");
            error += cost - least;
            at_stake += operator.cost_of(&unmended).min(operator.program.cost_ceiling) - least;
        }
        assert!(error < 0.1 * at_stake, "{shape:?}: {error} of {at_stake}");
    }
}

/// Half the suppliers stop, and the rest have too little. Each customer's penalty is a different multiple of the usual.
#[test]
fn rerouting_leaves_the_cheap_demands_short_and_not_those_whose_supplier_stopped() {
    let mut network = Network::compile(&generate_shape(Shape::Storms, Size::MEDIUM, 1).unwrap()).unwrap();
    network.demands.iter_mut().enumerate().for_each(|(place, demand)| demand.penalty *= 4f64.powi(place as i32 % 4));
    let program = Rc::new(Program::build(&network, Costing::Weighted(0.5), Reduction::ForDisruptions).unwrap());
    let (openness, mut operator) =
        (Openness::of(&network, &Design::today(&network)), Operator::new(program.clone(), Rc::default()));
    operator.set_design(&openness);
    operator.solve().unwrap();
    let is_supply = |&column: &u32| {
        matches!(program.roles[column as usize], Role::Process(_))
            && network.locations[program.ends[column as usize][0] as usize].kind == Kind::Supplier
    };
    let stopped = operator.simplex.live().iter().copied().filter(is_supply).step_by(2);
    let damage: Damage = stopped.map(|column| (column, 0.0)).collect();
    let mut rerouting = Rerouting::new(&operator);
    rerouting.reroute(&Vec::from_iter(damage.iter().map(|&(column, left)| (column as usize, left))));
    let (cost, least) = (operator.cost_of(rerouting.plan()), cost_by_highs(&program, &openness, &damage));
    assert!(least > 1.5 * operator.certificate(false).cost.plan && cost < 1.02 * least, "{cost} against {least}");
}

/// One warm operator meets a run of fractional designs and attacks, as it does in a search.
#[test]
fn the_simplex_agrees_with_highs_and_its_duals_bound_the_next_solve() {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(7);
    for chain in [Chain::Simple, Chain::LinMulti, Chain::Complex] {
        let network = Network::compile(&generate(chain, Size::SMALL, 3).unwrap()).unwrap();
        let program = Rc::new(Program::build(&network, Costing::Weighted(0.5), Reduction::ForDisruptions).unwrap());
        let possible = vec![true; network.locations.len()];
        let (mut operator, mut earlier) = (Operator::new(program.clone(), Rc::default()), None::<Duals>);
        for _ in 0..15 {
            let (openness, damage) = random_day(&network, &program, &mut random);
            operator.set_design(&openness);
            operator.set_damage(&damage);
            operator.solve().unwrap();

            let expected = cost_by_highs(&program, &openness, &damage);
            let duals = operator.duals(&possible);
            for found in [operator.certificate(false).cost.upper, duals.bound(&program, &openness, &damage)] {
                assert!((found - expected).abs() <= 1e-7 * expected, "{chain:?}: {found} against {expected}");
            }
            let carried = earlier.replace(duals).map_or(0.0, |duals| duals.bound(&program, &openness, &damage));
            assert!(carried <= expected * (1.0 + 1e-9), "{chain:?}: {carried} is above {expected}");
        }
    }
}

#[test]
fn duals_from_aggregates_are_close_and_hold_for_the_true_customers_of_any_design() {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(8);
    for chain in [Chain::Simple, Chain::LinMulti] {
        let network = Network::compile(&generate(chain, Size { customers: 80, ..Size::SMALL }, 3).unwrap()).unwrap();
        let program = Rc::new(Program::build(&network, Costing::Weighted(0.5), Reduction::ForDisruptions).unwrap());
        let possible = vec![true; network.locations.len()];
        let (mut exact, mut aggregated) =
            (Operator::new(program.clone(), Rc::default()), Operator::aggregated(&program, &Rc::default()).unwrap());
        let mut all_duals = Vec::new();
        for _ in 0..15 {
            let (openness, damage) = random_day(&network, &program, &mut random);
            for operator in [&mut exact, &mut aggregated] {
                operator.set_design(&openness);
                operator.set_damage(&damage);
            }
            let cost = exact.upper_bound().unwrap();
            aggregated.solve().unwrap();
            all_duals.push(aggregated.duals(&possible));
            let bounds: Vec<f64> = all_duals.iter().map(|duals| duals.bound(&program, &openness, &damage)).collect();
            assert!(bounds.iter().all(|&bound| bound <= cost * (1.0 + 1e-9)), "{chain:?}: {bounds:?} against {cost}");
            assert!(bounds[bounds.len() - 1] >= 0.95 * cost, "{chain:?}: {bounds:?} against {cost}");
        }
    }
}

#[test]
fn a_solve_that_stalls_still_gives_a_bound_and_can_be_finished() {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(9);
    let network = Network::compile(&generate_shape(Shape::Retail, Size::MEDIUM, 3).unwrap()).unwrap();
    let program = Rc::new(Program::build(&network, Costing::Weighted(0.5), Reduction::ForDisruptions).unwrap());
    let possible = vec![true; network.locations.len()];
    let [mut exact, mut inexact] = [(); 2].map(|()| Operator::new(program.clone(), Rc::default()));
    for _ in 0..10 {
        let (openness, damage) = random_day(&network, &program, &mut random);
        for operator in [&mut exact, &mut inexact] {
            operator.set_design(&openness);
            operator.set_damage(&damage);
        }
        let cost = exact.upper_bound().unwrap();
        inexact.solve_roughly(0.0, 0.5).unwrap();
        let bound = inexact.duals(&possible).bound(&program, &openness, &damage);
        assert!(bound > 0.0 && bound <= cost * (1.0 + 1e-9), "{bound} against {cost}");
        let finished = inexact.upper_bound().unwrap();
        assert!((finished - cost).abs() <= 1e-7 * cost, "{finished} against {cost}");
    }
    assert!(inexact.context.take_statistics().of(Device::InexactCuts).successes > 0);
}

#[test]
fn a_plan_from_the_aggregated_lp_bears_the_attack_and_costs_a_little_more_than_the_best() {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(11);
    let tables = generate(Chain::LinSingl, Size { customers: 120, ..Size::SMALL }, 1).unwrap();
    let network = Network::compile(&tables).unwrap();
    let program = Rc::new(Program::build(&network, Costing::Weighted(0.5), Reduction::ForDisruptions).unwrap());
    let mut operator = Operator::new(program.clone(), Rc::default());
    for _ in 0..20 {
        let (mut openness, damage) = random_day(&network, &program, &mut random);
        openness.open.iter_mut().for_each(|open| *open = open.round());
        operator.set_design(&openness);
        let lefts: Vec<_> = damage.iter().map(|&(column, left)| (column as usize, left)).collect();
        let (plan, _) = operator.aggregated_plan(&lefts).unwrap().expect("so many customers can be merged");
        let (cost, least) = (operator.cost_of(&plan), cost_by_highs(&program, &openness, &damage));
        assert!(lefts.iter().all(|&(column, left)| plan[column] <= left));
        assert!((least * (1.0 - 1e-7)..least * 1.1).contains(&cost), "{cost} against {least}");
    }
}

#[test]
fn the_limits_keep_an_optimal_plan_under_any_attack() {
    for (shape, mut operator, days) in days_of_shapes() {
        let (program, context) = (operator.program.clone(), operator.context.clone());
        assert!(program.is_redundant.contains(&true), "{shape:?}");
        for (damage, expected) in days {
            operator.set_damage(&damage);
            let is_dropped = |column: usize, upper| program.is_redundant[column] && upper >= program.limits[column];
            assert!(highs::take_over(&mut operator.simplex, is_dropped, false, &context).unwrap());
            let cost = operator.certificate(false).cost.plan;
            assert!((cost / expected - 1.0).abs() < 1e-7, "{shape:?}: {cost} against {expected}");
        }
    }
}

/// Most customers want less than the slack, so with that alone a half-open warehouse would serve them in full.
#[test]
fn a_rough_solve_heeds_the_lanes_to_small_customers() {
    let size = Size { customers: 600, ..Size::SMALL };
    let network = Network::compile(&generate_shape(Shape::Storms, size, 1).unwrap()).unwrap();
    let program = Rc::new(Program::build(&network, Costing::Weighted(0.5), Reduction::ForDisruptions).unwrap());
    let mut openness = Openness::of(&network, &Design::default());
    let warehouses = (0..network.locations.len()).filter(|&it| network.locations[it].kind == Kind::Warehouse);
    openness.open.fill(1.0);
    warehouses.for_each(|warehouse| openness.open[warehouse] = 0.5);
    let mut operator = Operator::new(program.clone(), Rc::default());
    operator.set_design(&openness);
    operator.solve_roughly(ROUGHNESS, 0.0).unwrap();
    let bound = operator.duals(&vec![true; openness.open.len()]).bound(&program, &openness, &[]);
    let share = bound / cost_by_highs(&program, &openness, &Damage::new());
    assert!((0.9999..1.0 + 1e-9).contains(&share), "{share}");
}
