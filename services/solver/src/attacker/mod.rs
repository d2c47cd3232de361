//! The attacker: the worst affordable attack on one design, with a proven bound.

mod arsenal;
mod exposure;
mod knapsack;
mod siege;
#[cfg(test)]
mod tests;
mod worth;

use crate::Settings;
use crate::halt::{Halt, Watch, unless_stopped};
use crate::operator::{Openness, Operator};
use crate::task::{AttackerReply, AttackerTask, Found};
pub(crate) use arsenal::{Arsenal, Hits};
pub(crate) use knapsack::Knapsack;
use oad_network::Network;
pub(crate) use siege::{Branch, Siege};
pub(crate) use worth::Worth;

pub(crate) fn run(
    network: &Network,
    settings: &Settings,
    arsenal: &Arsenal,
    operator: &mut Operator,
    task: &AttackerTask,
    watch: &Watch,
) -> Result<AttackerReply, Halt> {
    let (program, work) = (operator.program.clone(), operator.work());
    operator.set_design(&Openness::of(network, &task.design));
    let (normal, offset) = match task.offset {
        Some(offset) => (None, offset),
        None => {
            let (cost, plan) = operator.certified_plan(watch)?;
            (Some(plan), program.money * (program.fixed_cost(&task.design.open) + settings.normal_weight * cost))
        }
    };
    let rate = program.money * (1.0 - settings.normal_weight);
    let price = |operator: &mut Operator, hits: &Hits| -> Result<Found, Halt> {
        let attack = settings.attack.clone().unwrap_or_else(|| arsenal.attack(hits));
        operator.set_damage(&program.damage(&attack));
        // It is not to be stopped, or a task that runs out of time would lose its work.
        let (cost, plan) = operator.certified_plan(&Watch::default())?;
        Ok(Found { attack, cost, plan })
    };
    let start = arsenal.hits(&task.attack).unwrap_or_default();
    let mut worst = if task.cost.is_none() { Some(price(operator, &start)?) } else { None };
    let cost = worst.as_ref().map(|worst| worst.cost).or(task.cost).unwrap_or(0.0);
    let (mut branches, mut closed) = (Vec::new(), cost);
    if !arsenal.targets.is_empty() {
        let mut siege = Siege::new(arsenal, operator, watch, settings.attacker_gap(), (cost, start));
        siege.open.extend(task.branches.iter().map(|branch| branch.at_most(program.ruin)));
        unless_stopped(siege.run(task.work, (task.cutoff - offset) / rate))?;
        (branches, closed) = (siege.open.take_all(), siege.closed);
        let (value, hits) = siege.worst;
        if value > cost {
            worst = Some(price(operator, &hits)?);
        }
    }
    Ok(AttackerReply {
        offset,
        rate,
        money: program.money,
        normal,
        worst,
        branches,
        closed,
        work: operator.work() - work,
    })
}
