//! Diving: finds a design by fixing the LP's most open variables one by one.

use crate::base::error::Halt;
use crate::base::parameters::{DIVE_NOISE, DIVE_STEP, MOST_DIVE_MISSES};
use crate::base::tolerances::TINY;
use crate::master::benders::tree::{Cutoffs, Tree};
use crate::messages::node::Node;
use crate::problem::variables::solution_at;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The design may be worse than the best so far, since swaps can still mend it.
pub(super) fn dive(tree: &mut Tree, mut node: Node, seed: Option<u64>) -> Result<Option<Vec<bool>>, Halt> {
    let mut tree = tree.scratch(Cutoffs { proven: f64::INFINITY, tentative: f64::INFINITY, ..tree.cutoffs });
    let mut random = seed.map(ChaCha8Rng::seed_from_u64);
    let mut jitter = || 1.0 + random.as_mut().map_or(0.0, |random| DIVE_NOISE * random.random::<f64>());
    let weights: Vec<f64> =
        tree.master.objective.fixed_costs.iter().map(|cost| (TINY + cost.abs()).sqrt() * jitter()).collect();
    let (mut cuts, mut misses) = (tree.cuts_of(&node), 0);
    while let Some((domain, cardinality_bounds)) = tree.propagate(&mut node) {
        let mut lp = tree.relaxation(&node, domain, cardinality_bounds, &cuts);
        if tree.solve_with_envelopes(&mut node, &mut lp).is_infinite() {
            break;
        }
        let enough = if tree.master.objective.has_limit() { f64::INFINITY } else { node.bound * (1.0 + DIVE_STEP) };
        let is_ruled_out = tree.master.separate(&lp.domain, &lp.point, lp.shortage_cost(), enough)?.value.is_infinite();
        tree.solve_with_envelopes(&mut node, &mut lp);
        let fractional =
            lp.free.iter().copied().filter(|&variable| lp.point[variable] > 0.0 && lp.point[variable] < 1.0);
        let weight = |&variable: &usize| lp.point[variable] * weights[variable];
        let Some(variable) = fractional.max_by(|a, b| weight(a).total_cmp(&weight(b))) else {
            if is_ruled_out && misses < MOST_DIVE_MISSES {
                (cuts, misses) = (lp.binding_cuts(), misses + 1);
                continue;
            }
            return Ok(Some(solution_at(&lp.point)));
        };
        node.fixings.clone_from(&lp.domain.fixings);
        node.fixings[variable] = Some(true);
        for &sure in lp.free.iter().filter(|&&it| lp.point[it] >= 1.0 && tree.instance.variables.list[it].price == 0.0)
        {
            node.fixings[sure] = Some(true);
        }
        cuts = lp.binding_cuts();
    }
    Ok(None)
}
