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
    /// One with the aggregated LP, at the whole design that this holds. `None` if there are too few customers to merge.
    pub fn aggregated_twin(&mut self) -> Option<&mut Self> {
        let build = || Self::aggregated(&self.program, &self.context).map(Box::new);
        let twin = self.aggregated_twin.get_or_insert_with(build).as_mut()?;
        twin.set_design(&self.openness);
        Some(twin)
    }

    /// `None` if it has no twin.
    pub fn aggregated_plan(&mut self, damage: &[(usize, f64)]) -> Result<Option<PlanAndDuals>, Halt> {
        let Some(twin) = self.aggregated_twin() else { return Ok(None) };
        twin.set_damage(&Vec::from_iter(damage.iter().map(|&(column, left)| (column as u32, left))));
        twin.solve()?;
        let mut plan = twin.plan_from(twin.simplex.solution());
        // A solve that failed may have left an earlier solution.
        damage.iter().for_each(|&(column, left)| plan[column] = plan[column].min(left));
        let mut duals = vec![0.0; twin.program.lp.rhs.len()];
        let rows = twin.aggregation.iter().flat_map(|aggregation| &aggregation.rows);
        rows.zip(&twin.duals).for_each(|(&row, &dual)| duals[row] = dual);
        Ok(Some((plan, duals)))
    }

    /// By column of the program, from values of its own LP.
    pub fn plan_from(&self, values: &[f64]) -> Vec<f64> {
        let mut plan = values.to_vec();
        let Some(aggregation) = &self.aggregation else { return plan };
        for market in &aggregation.markets {
            for members in market.aggregates.iter().map(|aggregate| &market.customers[aggregate.clone()]) {
                share_out(&self.program, aggregation, members, values, &mut plan);
            }
            self.context.add_work(2 * market.fares.len() * market.aggregates.len() + 25 * market.customers.len());
        }
        // A bound that is implied is kept slack.
        plan.iter_mut().zip(&self.program.limits).for_each(|(value, &limit)| *value = value.min(limit));
        self.context.add_work(plan.len());
        plan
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
