//! Iterated greedy (Ruiz and Stützle, 2007): take back some of a design's changes, then keep adding the best remedy
//! for its worst attack. It goes on where one remedy alone gains nothing, as another attack is just as bad.

use crate::attacker::uncertainty_set::Hits;
use crate::base::error::Halt;
use crate::base::parameters::{GREEDY_NOISE, LEAST_PRICE_SHARE, REMEDIES_TRIED, TAKEN_BACK};
use crate::base::tolerances::{IMPROVEMENT, TINY};
use crate::master::benders::caches::Master;
use crate::master::benders::tree::Tree;
use crate::problem::variables::point_of;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Returns the best design on its way. With no `leader` it starts from today's network, and leaves nothing to chance.
pub(super) fn build_greedily(
    tree: &mut Tree,
    today: Vec<bool>,
    leader: Option<Vec<bool>>,
    seed: u64,
    work: u64,
) -> Result<Option<Vec<bool>>, Halt> {
    let (instance, mut random) = (tree.instance.clone(), ChaCha8Rng::seed_from_u64(seed));
    let (variables, end) = (&instance.variables, instance.context.work() + work);
    let noise = if leader.is_some() { GREEDY_NOISE } else { 0.0 };
    let (mut solution, share) = (leader.unwrap_or_else(|| today.clone()), random.random_range(TAKEN_BACK));
    for (variable, &is_in_use) in today.iter().enumerate() {
        match (solution[variable], is_in_use) {
            (true, false) if random.random_bool(share) => variables.decline(&mut solution, variable),
            (false, true) if random.random_bool(share) => solution[variable] = true,
            _ => {}
        }
    }
    let mut best: Option<(f64, Vec<bool>)> = None;
    while let Some(domain) = variables.domain_of(&solution) {
        let bound = tree.master.bound_quickly(&domain, &solution, f64::INFINITY)?.clone();
        if bound.value < best.as_ref().map_or(f64::INFINITY, |best| best.0) {
            best = Some((bound.value, solution.clone()));
        }
        let mut jitter = || 1.0 + noise * random.random::<f64>();
        match best_remedy(tree.master, &solution, &bound.hits, &mut jitter)? {
            // A design that misses its target is of no use, so it is finished whatever the work.
            Some(variable) if instance.context.work() < end || best.is_none() => solution[variable] = true,
            _ if bound.value >= tree.cutoffs.tentative || instance.context.work() >= end => break,
            // It may look finished only because the quick search missed an attack.
            _ if tree.try_design(&solution)? > bound.value * (1.0 + 10.0 * IMPROVEMENT) => {
                best = best.filter(|(_, it)| *it != solution)
            }
            _ => break,
        }
    }
    Ok(best.map(|(_, solution)| solution))
}

/// The variable that does most against these hits for its price. The cut's slopes choose a few to try.
fn best_remedy(
    master: &mut Master,
    solution: &[bool],
    hits: &Hits,
    jitter: &mut impl FnMut() -> f64,
) -> Result<Option<usize>, Halt> {
    let (instance, objective) = (master.instance.clone(), master.objective.clone());
    let Some(cut) = master.cut_under(solution, hits)? else { return Ok(None) };
    let cost = cut.at(&point_of(solution));
    let least = objective.attacked.floor.max(if objective.has_limit() { objective.weights.limit } else { 0.0 });
    let weight = objective.weights.attacked + if hits.is_empty() { objective.weights.normal } else { 0.0 };
    let merit = |variable: usize, saving: f64| {
        let (saving, fixed) = (saving.min(cost - least), objective.fixed_costs[variable]);
        let price = LEAST_PRICE_SHARE + instance.variables.list[variable].price / instance.variables.budget.max(TINY);
        match objective.has_limit() {
            true => saving / (fixed.max(0.0) + LEAST_PRICE_SHARE.powi(2) * objective.normal.floor + TINY) / price,
            false => (weight * saving - fixed) / price,
        }
    };
    let with = |variable: usize| (0..solution.len()).map(|it| solution[it] || it == variable).collect::<Vec<_>>();
    let promising =
        (0..solution.len()).filter(|&it| !solution[it]).map(|it| (merit(it, cut.slopes[it]) * jitter(), it));
    let mut promising: Vec<_> = promising.filter(|(merit, _)| *merit > 0.0).collect();
    promising.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (mut best, mut most, mut tries) = (None, 0.0, 0);
    for (hope, variable) in promising {
        if hope <= most || tries >= if best.is_some() { REMEDIES_TRIED } else { 4 * REMEDIES_TRIED } {
            break;
        }
        let remedied = with(variable);
        let Some(after) = master.cut_under(&remedied, hits)? else { continue };
        tries += 1;
        let saving = cost - after.at(&point_of(&remedied));
        let merit = if saving > IMPROVEMENT * cost { merit(variable, saving) * jitter() } else { 0.0 };
        if merit > most {
            (best, most) = (Some(variable), merit);
        }
    }
    Ok(best)
}
