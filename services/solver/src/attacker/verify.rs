//! Runs an attacker task: the worst affordable attack on one design, with a proven bound.

use super::branch_and_bound::{BranchAndBound, PlanCache, Threshold};
use super::normal_times::normal_times;
use super::uncertainty_set::UncertaintySet;
use crate::base::error::{Halt, SolveError, unless_stopped};
use crate::base::parameters::MOST_PLAN_CACHES;
use crate::base::tolerances::SERVICE_SLACK;
use crate::messages::task::{AttackerReply, AttackerTask, Found};
use crate::operator::Operator;
use crate::operator::set::OperatorSet;
use crate::problem::design::Design;
use crate::problem::design::Openness;
use crate::problem::gap::Gap;
use crate::problem::objective::{Costing, Weights};
use crate::problem::settings::Settings;
use oad_network::Network;
use oad_result::Goal;

/// For the last few designs, the most recent last.
#[derive(Default)]
pub(crate) struct PlanCaches(Vec<(Design, PlanCache)>);

impl PlanCaches {
    fn of(&mut self, design: &Design) -> &mut PlanCache {
        let known = self.0.iter().position(|(other, _)| other == design).map(|place| self.0.remove(place));
        self.0.drain(..(self.0.len() + 1).saturating_sub(MOST_PLAN_CACHES));
        let place = self.0.len();
        self.0.push(known.unwrap_or_else(|| (design.clone(), PlanCache::default())));
        &mut self.0[place].1
    }
}

pub(crate) fn verify(
    network: &Network,
    settings: &Settings,
    uncertainty: &UncertaintySet,
    operators: &mut OperatorSet,
    caches: &mut PlanCaches,
    task: &AttackerTask,
) -> Result<AttackerReply, Halt> {
    let (weights, openness, since) =
        (Weights::of(settings), Openness::of(network, &task.design), operators.context.work());
    let (offset, normal) = match task.offset {
        Some(offset) => (offset, None),
        None => normal_times(network, settings, operators, task).map(|(offset, normal)| (offset, Some(normal)))?,
    };
    let given = settings.attack.clone().unwrap_or_default();
    let operator = operators.at(network, weights.attacked_costing, &openness, &given)?;
    let (unit, ceiling) = (operator.program.money, operator.program.cost_ceiling);
    let nodes =
        task.nodes.iter().filter(|_| !uncertainty.targets.is_empty()).map(|node| node.at_most(ceiling)).collect();
    let mut reply = AttackerReply {
        offset,
        rate: unit * weights.attacked,
        unit,
        normal,
        worst: None,
        nodes,
        closed: 0.0,
        realistic_cost: None,
        work: 0,
    };
    if task.cost.is_none() {
        let (cost, plan) = operator.certified_plan()?;
        reply.worst = Some(Found { attack: given, cost, plan });
    }
    if !reply.nodes.is_empty() && !reply.normal.as_ref().is_some_and(|normal| normal.misses_obligations) {
        attack(settings, uncertainty, operator, caches.of(&task.design), task, &mut reply)?;
    }
    let is_shown = settings.goal() != Goal::WorstCase && !settings.stage.hides_plans;
    if let Some(worst) = reply.worst.as_mut().filter(|worst| is_shown && unit * worst.cost.lower <= weights.limit) {
        let operator = operators.at(network, Costing::ServiceFirst, &openness, &worst.attack)?;
        if let Some((_, plan)) = unless_stopped(operator.certified_plan())? {
            let shares = network.service_weights();
            let shortfall: f64 = plan.shortfalls().iter().map(|&(demand, quantity)| shares[demand] * quantity).sum();
            if shortfall <= unit * worst.cost.plan + SERVICE_SLACK / 10.0 {
                worst.plan = plan;
            }
        }
    }
    reply.work = operators.context.work() - since;
    Ok(reply)
}

/// Works on the reply's nodes, and leaves in it what is then known.
fn attack(
    settings: &Settings,
    uncertainty: &UncertaintySet,
    operator: &mut Operator,
    cache: &mut PlanCache,
    task: &AttackerTask,
    reply: &mut AttackerReply,
) -> Result<(), SolveError> {
    let AttackerReply { offset, rate, unit, .. } = *reply;
    let start = uncertainty.hits(&task.attack).unwrap_or_default();
    let known =
        reply.worst.as_ref().map_or((task.cost.unwrap_or(0.0), start.clone()), |first| (first.cost.lower, Vec::new()));
    let unavoidable = reply.normal.as_ref().map(|normal| normal.unavoidable).or(task.unavoidable).unwrap_or(0.0);
    let (relative, absolute) = Gap::of(settings, unavoidable).for_attacker(offset.lower + rate * known.0);
    let most = if task.must_beat_cutoff && rate > 0.0 { (task.cutoff - offset.upper) / rate } else { f64::INFINITY };
    let limit = Weights::of(settings).limit / unit;
    let threshold = Threshold { relative, absolute: absolute / unit, least: 0.0, most }.or_limit(limit);
    cache.realistic_cost = task.realistic_cost;
    let mut tree = BranchAndBound::new(uncertainty, operator, threshold, known, std::mem::take(cache));
    tree.keeps_plans = true;
    tree.open.extend(reply.nodes.drain(..));
    let enough = ((task.cutoff - offset.lower) / rate).min(limit.next_up());
    let first = match task.cost {
        Some(_) => Ok(()),
        None if start.is_empty() => tree.attack_greedily().and_then(|()| tree.attack_backups(enough)),
        None => {
            let others = task.refutations.iter().rev().filter(|&it| *it != task.attack);
            let mut known = [start].into_iter().chain(others.filter_map(|attack| uncertainty.hits(attack)));
            known.try_for_each(|hits| if tree.worst.0 < enough { tree.try_attack(hits).map(drop) } else { Ok(()) })
        }
    };
    unless_stopped(first.and_then(|()| if tree.worst.0 < enough { tree.run(task.work, enough) } else { Ok(()) }))?;
    (reply.nodes, reply.closed) = (tree.open.take_all(), tree.closed);
    if let Some((cost, plan)) = tree.plan.take() {
        reply.worst = Some(Found { attack: uncertainty.attack(&tree.worst.1), cost, plan });
    }
    *cache = tree.into_cache();
    reply.realistic_cost = cache.realistic_cost;
    Ok(())
}
