use super::{Simplex, Solved};
use crate::base::context::Context;
use crate::lp::highs;
use crate::lp::real::{DoubleDouble, Real};
use crate::lp::sparse::Lp;
use rand::{Rng, SeedableRng};
use std::rc::Rc;

/// Each row has a logical column and a dear one that makes up any shortfall. The others take from some rows and give
/// to others.
fn random_lp(random: &mut impl Rng) -> Rc<Lp> {
    let (rows, others) = (random.random_range(3..25), random.random_range(5..80));
    let mut lp = Lp { cost_unit: 1.0, row_units: vec![1.0; rows], ..Lp::default() };
    lp.rhs = (0..rows).map(|_| f64::from(random.random_range(-3..4).max(0))).collect();
    for column in 0..2 * rows + others {
        match column / rows {
            0 => lp.columns.push(column, -1.0),
            1 => lp.columns.push(column - rows, 1.0),
            _ => {
                let count = random.random_range(1..=3);
                for (place, row) in rand::seq::index::sample(random, rows, count).into_iter().enumerate() {
                    lp.columns.push(row, random.random_range(0.5..2.0) * if place == 0 { 1.0 } else { -1.0 });
                }
            }
        }
        lp.columns.end_line();
        lp.costs.push([0.0, 100.0].get(column / rows).copied().unwrap_or(f64::from(random.random_range(0..5))));
        lp.tie_breaks.push(random.random());
        lp.column_units.push(1.0);
    }
    Rc::new(lp)
}

/// The cost of the solution, after checking that its duals prove it the least.
fn optimum<T: Real>(simplex: &mut Simplex<T>) -> f64 {
    assert_eq!(simplex.solve(u64::MAX).unwrap(), Solved::Optimal);
    let (lp, duals) = (simplex.lp.clone(), simplex.unperturbed_duals());
    let cost: f64 = lp.costs.iter().zip(simplex.solution()).map(|(cost, value)| cost * value).sum();
    let gain = |column: usize| (lp.columns.dot(column, &duals) - lp.costs[column]).max(0.0) * simplex.upper[column];
    let revenue: f64 = lp.rhs.iter().zip(&duals).map(|(rhs, dual)| rhs * dual).sum();
    let bound = revenue - (0..lp.costs.len()).map(gain).sum::<f64>();
    assert!((cost - bound).abs() <= 1e-7 * (1.0 + cost), "{cost} against its bound {bound}");
    cost
}

#[test]
fn every_start_and_precision_reaches_the_optimum_that_highs_finds() {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(11);
    for _ in 0..60 {
        let (lp, context) = (random_lp(&mut random), Rc::<Context>::default());
        let (rows, new) = (lp.rhs.len(), || Simplex::<f64>::new(lp.clone(), context.clone()));
        let (mut warm, mut cold, mut handed) = (new(), new(), new());
        let mut precise = Simplex::<DoubleDouble>::new(lp.clone(), context.clone());
        let live: Vec<u32> = (rows as u32..lp.costs.len() as u32).collect();
        [&mut warm, &mut cold, &mut handed].into_iter().for_each(|simplex| simplex.set_live(live.clone()));
        precise.set_live(live);
        for _ in 0..4 {
            for column in rows..lp.costs.len() {
                warm.upper[column] = if column < 2 * rows { 9.0 } else { f64::from(random.random_range(0..4)) };
            }
            [&mut cold.upper, &mut handed.upper, &mut precise.upper]
                .into_iter()
                .for_each(|it| it.clone_from(&warm.upper));
            assert!(highs::take_over(&mut handed, |_, _| false, false, &context).unwrap());
            let expected: f64 = lp.costs.iter().zip(handed.solution()).map(|(cost, value)| cost * value).sum();
            cold.start_from_shortest_paths(&[]);
            for found in [optimum(&mut warm), optimum(&mut cold), optimum(&mut handed), optimum(&mut precise)] {
                assert!((found - expected).abs() <= 1e-7 * (1.0 + expected), "{found} against {expected}");
            }
        }
    }
}
