//! Row weighting local search (Gao, Yao, Weise and Li, 2015), with the cuts in the pool for its rows.
//!
//! It looks for a design that no cut puts above a goal, and only then solves the operator, whose cuts join the rows.
//! So it weighs a remedy against all the attacks known, where the greedy heuristic sees only the worst.

mod rows;
mod separation;
mod walk;

use crate::base::error::Halt;
use crate::base::parameters::{AMBITIONS, FAILURES_PER_RETURN, FIRST_CHECK_DELAY, LEAST_SURPRISE};
use crate::base::tolerances::IMPROVEMENT;
use crate::master::benders::tree::Tree;
use walk::Walk;

/// Offers the better designs that it finds as candidates. No design's objective is below `bound`.
pub(super) fn weight_rows(tree: &mut Tree, start: Vec<bool>, bound: f64, seed: u64, work: u64) -> Result<(), Halt> {
    let (context, mut cutoff) = (tree.instance.context.clone(), tree.cutoffs.tentative);
    let (end, unit) = (context.work() + work, (cutoff - bound).max(IMPROVEMENT * cutoff));
    let (mut walk, mut best) = (Walk::new(tree.master, start.clone(), unit, seed), start);
    // An attack that the quick search misses is dear to find, so the best design is checked only after some more trials.
    let (mut delay, mut check_at) = (FIRST_CHECK_DELAY, None);
    let (mut ambition, mut trials, mut failures) = (0, 0, 0_usize);
    loop {
        let is_over = ambition == AMBITIONS.len() || context.work() >= end;
        if check_at.take_if(|at| is_over || trials >= *at).is_some() {
            tree.try_design(&best)?;
            let is_surprise = tree.cutoffs.tentative > cutoff + LEAST_SURPRISE * (cutoff - bound);
            (delay, ambition) = if is_surprise { (delay.div_ceil(3), 0) } else { (2 * delay, ambition) };
            cutoff = tree.cutoffs.tentative;
            continue;
        } else if is_over {
            return Ok(());
        }
        let goal = cutoff - AMBITIONS[ambition] * (cutoff - bound).max(0.0);
        let Some(domain) = walk.reach(tree.master, goal, end)? else {
            ambition += 1;
            continue;
        };
        let value = tree.master.bound_quickly(&domain, walk.solution(), cutoff)?.value;
        trials += 1;
        if value < cutoff {
            (cutoff, best, failures) = (value * (1.0 - IMPROVEMENT), walk.solution().to_vec(), 0);
            check_at.get_or_insert(trials + delay);
        } else {
            failures += 1;
        }
        walk.leave(tree.master, &domain);
        // Cuts flatter a design the more, the further it lies from where they were made.
        if failures.is_multiple_of(FAILURES_PER_RETURN) {
            walk.return_to(&best);
        }
    }
}
