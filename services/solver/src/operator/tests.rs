use super::*;
use oad_network::{Chain, Network, Size, generate};
use rand::{Rng, SeedableRng};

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
fn the_simplex_agrees_with_highs_and_its_prices_bound_the_next_solve() {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(7);
    let watch = Watch::default();
    for chain in [Chain::Simple, Chain::LinMulti, Chain::Complex] {
        let network = Network::compile(&generate(chain, Size::SMALL, 3).unwrap()).unwrap();
        let program = Rc::new(Program::build(&network, 0.5, &[]).unwrap());
        let possible = vec![true; network.locations.len()];
        let (mut operator, mut earlier) = (Operator::new(program.clone()), None::<Prices>);
        for _ in 0..15 {
            let (openness, damage) = random_day(&network, &program, &mut random);
            operator.set_design(&openness);
            operator.set_damage(&damage);
            assert!(operator.simplex.solve(|| false));

            let (values, _) = highs::solve_operator(&program, &operator.simplex, &watch).unwrap();
            let costs = operator.simplex.live().iter().map(|&column| program.costs[column as usize]);
            let expected: f64 = costs.zip(values).map(|(cost, value)| cost * value).sum();
            let prices = operator.prices(&possible);
            for found in [operator.cost(), prices.bound(&program, &openness, &damage)] {
                assert!((found - expected).abs() <= 1e-7 * expected, "{chain:?}: {found} against {expected}");
            }
            let carried = earlier.replace(prices).map_or(0.0, |prices| prices.bound(&program, &openness, &damage));
            assert!(carried <= expected * (1.0 + 1e-9), "{chain:?}: {carried} is above {expected}");
        }
    }
}

#[test]
fn prices_from_zones_are_close_and_hold_for_the_true_customers_of_any_design() {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(8);
    let watch = Watch::default();
    for chain in [Chain::Simple, Chain::LinMulti] {
        let network = Network::compile(&generate(chain, Size { customers: 80, ..Size::SMALL }, 3).unwrap()).unwrap();
        let program = Rc::new(Program::build(&network, 0.5, &[]).unwrap());
        let possible = vec![true; network.locations.len()];
        let (mut exact, mut zoned) = (Operator::new(program.clone()), Operator::zoned(&program).unwrap());
        let mut all_prices = Vec::new();
        for _ in 0..15 {
            let (openness, damage) = random_day(&network, &program, &mut random);
            for operator in [&mut exact, &mut zoned] {
                operator.set_design(&openness);
                operator.set_damage(&damage);
            }
            let cost = exact.solve(&watch).unwrap();
            zoned.solve_roughly(0.0, &watch).unwrap();
            all_prices.push(zoned.prices(&possible));
            let bounds: Vec<f64> = all_prices.iter().map(|prices| prices.bound(&program, &openness, &damage)).collect();
            assert!(bounds.iter().all(|&bound| bound <= cost * (1.0 + 1e-9)), "{chain:?}: {bounds:?} against {cost}");
            assert!(bounds[bounds.len() - 1] >= 0.95 * cost, "{chain:?}: {bounds:?} against {cost}");
        }
    }
}
