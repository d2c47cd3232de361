//! The primal heuristics, one to a module. They offer designs as candidates, and prove nothing.

mod dive;
mod greedy;
mod lns;
mod row_weighting;
mod swap;
pub(crate) mod undo;

use crate::base::devices::Device;
use crate::base::error::Halt;
use crate::master::benders::tree::Tree;
use crate::messages::task::Heuristic;
use crate::problem::design::Design;
use crate::separation::instance::Instance;
use dive::dive;
use lns::search_neighbourhood;
use row_weighting::weight_rows;
use swap::swap_search;

/// Returns the designs from which a swap search has run to its end.
pub(crate) fn run_heuristic(heuristic: &Heuristic, tree: &mut Tree, work: u64) -> Result<Vec<Design>, Halt> {
    let instance = tree.instance.clone();
    let Instance { variables, context, .. } = &*instance;
    let (since, offered) = (context.work(), tree.candidates.len());
    let start = match heuristic {
        Heuristic::Dive { node, seed } => {
            let reached = dive(tree, node.in_units_of(tree.master.objective.money), *seed)?;
            context.record(Device::Dive, reached.is_some(), since);
            reached
        }
        Heuristic::Greedy { leader, seed } => {
            let leader = leader.as_ref().and_then(|design| variables.solution(design));
            let Some(today) = tree.master.today.clone().or(leader.clone()) else { return Ok(Vec::new()) };
            let built = greedy::build_greedily(tree, today, leader, *seed, work)?;
            context.record(Device::GreedyDesign, tree.candidates.len() > offered, since);
            built
        }
        Heuristic::RowWeighting { design, bound, seed } => {
            let bound = bound / tree.master.objective.money;
            variables.solution(design).map_or(Ok(()), |solution| weight_rows(tree, solution, bound, *seed, work))?;
            context.record(Device::RowWeighting, tree.candidates.len() > offered, since);
            None
        }
        Heuristic::Swap(design) => variables.solution(design),
        Heuristic::Lns { design, seed } => {
            variables.solution(design).map_or(Ok(()), |solution| search_neighbourhood(tree, &solution, *seed, work))?;
            context.record(Device::Lns, tree.candidates.len() > offered, since);
            None
        }
    };
    let Some(start) = start else { return Ok(Vec::new()) };
    if !context.is_on(Device::SwapSearch) {
        return tree.try_design(&start).map(|_| Vec::new());
    }
    let since = context.work();
    let work = if matches!(heuristic, Heuristic::Greedy { .. }) { work / 4 } else { work };
    let end = swap_search(tree, start.clone(), work)?;
    context.record(Device::SwapSearch, tree.candidates.len() > offered, since);
    Ok(end.map_or(Vec::new(), |end| vec![variables.design(&start), variables.design(&end)]))
}
