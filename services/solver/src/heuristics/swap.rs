//! Swap search on designs. The cuts in the pool rule out most neighbours, and rank the rest.

use crate::base::error::Halt;
use crate::base::parameters::{MOST_SWAP_FAILURES, MOST_SWAP_SURPRISES, SWAP_CUTS};
use crate::base::tolerances::{IMPROVEMENT, VIOLATION};
use crate::master::benders::caches::Master;
use crate::master::benders::tree::Tree;
use crate::messages::cut::{Cut, Subject};
use crate::problem::variables::point_of;
use oad_network::fits;

/// The variables to decline and to take.
type Move = (Option<usize>, Option<usize>);

/// Moves to better neighbours, and offers the last as a candidate. Returns it, unless the work ran out first.
pub(super) fn swap_search(tree: &mut Tree, mut solution: Vec<bool>, work: u64) -> Result<Option<Vec<bool>>, Halt> {
    let end = tree.instance.context.work() + work;
    let mut value = quick_bound(tree.master, &solution, f64::INFINITY)?;
    for _ in 0..MOST_SWAP_SURPRISES {
        while tree.instance.context.work() < end
            && let Some(better) = better_neighbour(tree.master, &solution, value)?
        {
            (solution, value) = better;
        }
        let is_spent = tree.instance.context.work() >= end;
        let closer_look = tree.try_design(&solution)?;
        if is_spent {
            return Ok(None);
        }
        if closer_look <= value * (1.0 + 10.0 * IMPROVEMENT) {
            break;
        }
        value = closer_look;
    }
    Ok(Some(solution))
}

/// A quick lower bound on a design's objective, infinite if the rules forbid it.
fn quick_bound(master: &mut Master, solution: &[bool], enough: f64) -> Result<f64, Halt> {
    let Some(domain) = master.instance.variables.domain_of(solution) else { return Ok(f64::INFINITY) };
    let known = master.designs.get(solution).map_or(0.0, |(bound, _)| bound.value);
    if known >= enough {
        return Ok(known);
    }
    Ok(master.bound_quickly(&domain, solution, enough)?.value)
}

fn better_neighbour(master: &mut Master, solution: &[bool], value: f64) -> Result<Option<(Vec<bool>, f64)>, Halt> {
    let enough = value * (1.0 - IMPROVEMENT);
    master.cut_pool.fresh.clear();
    let mut failures = 0;
    for (_, (declined, taken)) in promising_moves(master, solution, enough) {
        let mut neighbour = solution.to_vec();
        declined.into_iter().for_each(|variable| master.instance.variables.decline(&mut neighbour, variable));
        taken.into_iter().for_each(|variable| neighbour[variable] = true);
        let (Some(domain), point) = (master.instance.variables.domain_of(&neighbour), point_of(&neighbour)) else {
            continue;
        };
        let mut costs = [master.objective.attacked.floor, master.objective.normal.floor, 0.0, 0.0];
        for cut in master.cut_pool.fresh.iter().filter(|cut| cut.holds_in(&domain)) {
            costs[cut.subject as usize] = cut.at(&point).max(costs[cut.subject as usize]);
        }
        let shortage =
            master.separator.cardinality_bounds(&domain).iter().map(|bound| bound.costs[0]).fold(0.0, f64::max);
        let [attacked, normal, _, unmet] = costs;
        let costs = [attacked.max(master.objective.attacked.floor + shortage), normal];
        if unmet > 0.0 || master.objective.at(&point, costs) >= enough {
            continue;
        }
        let found = quick_bound(master, &neighbour, enough)?;
        if found < enough {
            return Ok(Some((neighbour, found)));
        }
        failures += 1;
        if failures >= MOST_SWAP_FAILURES {
            break;
        }
    }
    Ok(None)
}

/// The moves that the cuts do not rule out, each with their estimate of it, best first.
fn promising_moves(master: &Master, solution: &[bool], enough: f64) -> Vec<(f64, Move)> {
    let point = point_of(solution);
    let Some(domain) = master.instance.variables.domain_of(solution) else { return Vec::new() };
    let values = master.cut_pool.screen(&point);
    let (cut_pool, objective, variables) = (&master.cut_pool, &master.objective, &master.instance.variables);
    let highest_of = |subjects: &[Subject]| {
        let is_wanted = |cut: &Cut| subjects.contains(&cut.subject) && cut.holds_in(&domain);
        let mut highest: Vec<usize> = (0..values.len()).filter(|&it| is_wanted(&cut_pool.cuts()[it])).collect();
        highest.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
        highest.truncate(SWAP_CUTS);
        highest
    };
    // The first cuts bound the cost, and the rest must stay within the limit.
    let (costly, limited, weight) = match objective.has_limit() {
        true => (highest_of(&[Subject::Normal]), highest_of(&[Subject::Attacked]), objective.weights.normal),
        false => (highest_of(&[Subject::Attacked, Subject::Normal]), Vec::new(), 1.0),
    };
    let highest = [&costly[..], &limited].concat();
    let gather = |list: &[f32]| highest.iter().map(|&cut| list[cut]).collect::<Vec<f32>>();
    let slopes: Vec<Vec<f32>> = (0..variables.len()).map(|variable| gather(cut_pool.slopes(variable))).collect();
    let (values, none) = (gather(&values), vec![0.0; highest.len()]);
    let slopes_of = |variable: Option<usize>| variable.map_or(&none, |variable| &slopes[variable]);
    let fixed_cost = |variable: Option<usize>| variable.map_or(0.0, |variable| objective.fixed_costs[variable]);
    let price = |variable: Option<usize>| variable.map_or(0.0, |variable| variables.list[variable].price);
    let with =
        |state: bool| (0..solution.len()).filter(move |&variable| solution[variable] == state).map(Some).chain([None]);
    let (fixed, spent) = (objective.at(&point, [0.0; 2]), with(true).map(price).sum::<f64>());
    let (mut moves, mut work) = (Vec::new(), 4 * highest.len() * solution.len());
    for (declined, taken) in with(true).flat_map(|declined| with(false).map(move |taken| (declined, taken))) {
        if (declined, taken) != (None, None) && fits(spent - price(declined) + price(taken), variables.budget) {
            let moved = values.iter().zip(slopes_of(declined)).zip(slopes_of(taken));
            let mut moved = moved.map(|((value, back), off)| value + back - off);
            let estimate = |cost: f32| fixed - fixed_cost(declined) + fixed_cost(taken) + weight * f64::from(cost);
            // The highest cuts come first, and rule out most moves at once.
            let highest = |most: f32, cost: f32| Some(most.max(cost)).filter(|&most| estimate(most) < enough);
            let floor = highest(objective.normal.floor as f32, 0.0);
            let cost = floor.and_then(|floor| moved.by_ref().take(costly.len()).try_fold(floor, highest));
            let is_within_limit = |value: f32| f64::from(value) <= objective.weights.limit + VIOLATION;
            moves.extend(cost.filter(|_| moved.all(is_within_limit)).map(|cost| (estimate(cost), (declined, taken))));
            work += 20;
        }
    }
    master.instance.context.add_work(work + 2 * SWAP_CUTS * moves.len());
    moves.sort_by(|a, b| a.0.total_cmp(&b.0));
    moves
}
