//! Large neighbourhood search (Shaw, 1998): a small tree over the designs that keep most of a good one.

use crate::base::error::Halt;
use crate::base::parameters::{LNS_RELEASED, MOST_NEIGHBOURHOODS};
use crate::base::tolerances::TINY;
use crate::master::benders::caches::Master;
use crate::master::benders::tree::{Cutoffs, Tree};
use crate::messages::node::Node;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Offers any better design that it finds as a candidate. A neighbourhood that soon proves barren gives way to a larger.
pub(super) fn search_neighbourhood(tree: &mut Tree, solution: &[bool], seed: u64, work: u64) -> Result<(), Halt> {
    let (context, cutoff) = (tree.instance.context.clone(), tree.cutoffs.tentative);
    let (end, mut random) = (context.work() + work, ChaCha8Rng::seed_from_u64(seed));
    for growth in 0..MOST_NEIGHBOURHOODS {
        let root = neighbourhood(tree.master, solution, growth, &mut random);
        let mut small = tree.scratch(Cutoffs { proven: cutoff, tentative: cutoff, ..tree.cutoffs });
        small.open.push(root);
        let outcome = small.explore(end - context.work());
        let (has_found, found) = (!small.candidates.is_empty(), small.candidates);
        tree.candidates.extend(found);
        outcome?;
        if has_found || context.work() + work / 2 > end {
            break;
        }
    }
    Ok(())
}

/// Frees a few open sites of some kinds, all the closed ones of those kinds, and every protection and lever.
/// The kinds that cost most are chosen most often.
fn neighbourhood(master: &Master, solution: &[bool], growth: usize, random: &mut impl Rng) -> Node {
    let variables = &master.instance.variables;
    let kinds: Vec<usize> = variables.kind_sets.values().copied().collect();
    let kind_count = random.random_range(1..=kinds.len().max(1)).min(random.random_range(1..=kinds.len() + 1));
    let each = (random.random_range(LNS_RELEASED) + growth).div_ceil(kind_count);
    let mut fixings: Vec<_> =
        solution.iter().enumerate().map(|(it, &value)| variables.opens_site(it).then_some(value)).collect();
    let cost = |&variable: &usize| if solution[variable] { master.objective.fixed_costs[variable].abs() } else { 0.0 };
    let weight = |&kind: &usize| (TINY + variables.sets[kind].variables.iter().map(cost).sum::<f64>()).sqrt();
    for &kind in kinds.choose_multiple_weighted(random, kind_count, weight).into_iter().flatten() {
        let (open, closed): (Vec<usize>, Vec<usize>) =
            variables.sets[kind].variables.iter().partition(|&&it| solution[it]);
        open.choose_multiple(random, each).chain(&closed).for_each(|&variable| fixings[variable] = None);
    }
    Node { fixings, ..Node::default() }
}
