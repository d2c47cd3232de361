//! A site's time to survive: the longest full outage from day 0 that loses no demand which is otherwise met.

use super::set::OperatorSet;
use crate::base::error::Halt;
use crate::base::tolerances::SURVIVAL_SLACK;
use crate::problem::design::Openness;
use crate::problem::objective::Costing;
use crate::problem::plan::Plan;
use oad_network::{Effect, Horizon, Network, Outage};
use std::ops::Range;

/// Days are counted whole, unless the periods lie outside this range of lengths.
const COUNTED_IN_DAYS: std::ops::RangeInclusive<f64> = 1.0..=366.0;

/// `stop` is all that stops with the site. Returns the days, and a plan that survives them.
pub(crate) fn time_to_survive(
    network: &Network,
    horizon: Horizon,
    operators: &mut OperatorSet,
    openness: &Openness,
    stop: &[Effect],
) -> Result<(f64, Plan), Halt> {
    let step = if COUNTED_IN_DAYS.contains(&horizon.period_days) { 1.0 } else { horizon.period_days };
    let last = (horizon.days() / step).ceil() as u64;
    let days = |steps: u64| if steps == last { horizon.days() } else { steps as f64 * step };
    let operator = operators.suffering(network, Costing::Shortfall, openness, &[])?;
    let program = operator.program.clone();
    let damage = |steps: u64| program.damage_of(network, &lasting(stop, days(steps)));
    let allowed = operator.upper_bound()? + SURVIVAL_SLACK / program.money;
    // A longer outage never loses less. Short ones are tried first, as their LPs are near the normal one.
    let (mut survived, mut fatal) = (0, last + 1);
    while fatal - survived > 1 {
        let doubled = (2 * survived).max((horizon.period_days / step) as u64).min(last);
        let steps = if fatal > last { doubled } else { survived.midpoint(fatal) };
        let tried = damage(steps);
        operator.set_damage(&tried);
        if operator.costs_at_most(allowed)? {
            let plan = operator.simplex().solution();
            let is_borne = |steps| damage(steps).iter().all(|&(column, left)| plan[column as usize] <= left);
            survived = last_where(steps..fatal, is_borne);
        } else {
            // Where a capacity has no limit, only whole periods of an outage count.
            fatal = last_where(survived..steps, |steps| damage(steps) != tried) + 1;
        }
    }
    operator.set_damage(&damage(survived));
    Ok((days(survived), operator.certified_plan()?.1))
}

/// By bisection. The first is taken to hold.
fn last_where(Range { mut start, mut end }: Range<u64>, holds: impl Fn(u64) -> bool) -> u64 {
    while end - start > 1 {
        let middle = start.midpoint(end);
        *(if holds(middle) { &mut start } else { &mut end }) = middle;
    }
    start
}

pub(crate) fn lasting(stop: &[Effect], days: f64) -> Vec<Effect> {
    stop.iter().map(|effect| Effect { outage: Outage::lasting(Some(days)), ..*effect }).collect()
}
