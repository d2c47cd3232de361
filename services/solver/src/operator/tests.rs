use super::Operator;
use super::duals::Duals;
use crate::base::devices::Device;
use crate::formulation::program::{Damage, Program, Reduction};
use crate::lp::highs;
use crate::problem::design::{Design, Openness};
use crate::problem::objective::Costing;
use oad_network::{Chain, Network, Shape, Size, generate, generate_shape};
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
            operator.solve_roughly(0.0, 0.0).unwrap();

            let mut by_highs = Operator::new(program.clone(), Rc::default());
            by_highs.set_design(&openness);
            by_highs.set_damage(&damage);
            assert!(highs::take_over(&mut by_highs.simplex, |_, _| false, false, &by_highs.context).unwrap());
            let expected = by_highs.certificate(false).cost.plan;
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
            aggregated.solve_roughly(0.0, 0.0).unwrap();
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
        inexact.solve_inexactly(0.0, 0.5).unwrap();
        let bound = inexact.duals(&possible).bound(&program, &openness, &damage);
        assert!(bound > 0.0 && bound <= cost * (1.0 + 1e-9), "{bound} against {cost}");
        let finished = inexact.upper_bound().unwrap();
        assert!((finished - cost).abs() <= 1e-7 * cost, "{finished} against {cost}");
    }
    assert!(inexact.context.take_statistics().of(Device::InexactCuts).successes > 0);
}
