//! A rough plan from the aggregated LP: the members of an aggregate are served by its sources in the same proportions.
//! It proves nothing, as it is priced afresh.

use super::Operator;
use crate::base::error::Halt;
use crate::base::tolerances::TINY;
use crate::formulation::aggregation::{Aggregation, Customer};
use crate::formulation::program::Program;

/// The values by column of the program, within the bounds that the damage leaves, and the duals by its rows.
type PlanAndDuals = (Vec<f64>, Vec<f64>);

impl Operator {
    /// For the whole design that it holds. `None` if there are too few customers to merge.
    pub fn aggregated_plan(&mut self, damage: &[(usize, f64)]) -> Result<Option<PlanAndDuals>, Halt> {
        let build = || Self::aggregated(&self.program, &self.context).map(Box::new);
        let Some(twin) = self.aggregated_twin.get_or_insert_with(build) else { return Ok(None) };
        twin.set_design(&self.openness);
        twin.set_damage(&Vec::from_iter(damage.iter().map(|&(column, left)| (column as u32, left))));
        twin.solve()?;
        let Some(aggregation) = &twin.aggregation else { return Ok(None) };
        let merged = twin.simplex.solution();
        let (mut plan, mut duals) = (merged.to_vec(), vec![0.0; self.duals.len()]);
        for market in &aggregation.markets {
            for members in market.aggregates.iter().map(|aggregate| &market.customers[aggregate.clone()]) {
                share_out(&self.program, aggregation, members, merged, &mut plan);
            }
            self.context.add_work(2 * market.fares.len() * market.aggregates.len() + 25 * market.customers.len());
        }
        // A solve that failed may have left an earlier solution, and a bound that is implied is kept slack.
        for (value, &limit) in plan.iter_mut().zip(&self.program.limits) {
            *value = value.min(limit);
        }
        damage.iter().for_each(|&(column, left)| plan[column] = plan[column].min(left));
        self.context.add_work(plan.len());
        aggregation.rows.iter().zip(&twin.duals).for_each(|(&row, &dual)| duals[row] = dual);
        Ok(Some((plan, duals)))
    }
}

/// Writes the flows and the shortfalls of one aggregate's members into the plan.
fn share_out(program: &Program, aggregation: &Aggregation, members: &[Customer], merged: &[f64], plan: &mut [f64]) {
    let flows = program.arcs[members[0].row].iter().map(|arc| merged[arc.column as usize]);
    let sources: Vec<(usize, f64)> = flows.enumerate().filter(|(_, flow)| *flow > 0.0).collect();
    let whole: f64 = sources.iter().map(|(_, flow)| flow).sum();
    for member in members {
        let tier = aggregation.leaders[member.shortfall] as usize;
        let unmet = merged[tier] / (aggregation.widths[tier] * program.limits[tier]).max(TINY);
        let (served, mut short) = ((1.0 - unmet).max(0.0) * member.demand, member.demand);
        for &(source, flow) in &sources {
            let column = program.arcs[member.row][source].column as usize;
            plan[column] = (served * flow / whole).min(program.limits[column]);
            short -= plan[column];
        }
        plan[member.shortfall] = short.max(0.0);
    }
}
