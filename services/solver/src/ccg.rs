//! The master of `ccg`, the thesis's algorithm 1: one MIP with a copy of the operator for each attack, solved afresh.

use crate::halt::{Halt, Watch};
use crate::highs::{self, failure};
use crate::master::{Choices, Region};
use crate::program::{Damage, Program, Role};
use crate::task::{MasterReply, MasterTask, Verdict};
use crate::{Settings, SolveError};
use ::highs::{HighsModelStatus, HighsSolutionStatus, Model};
use good_lp::{Constraint, Expression, ProblemVariables, SolverModel, Variable, variable};
use oad_network::{Activity, Network};

/// A limit above this is worth an LP to tighten, as it multiplies the integrality tolerance.
const LOOSE: f64 = 1e3;
const USELESS: f64 = 1e7;

struct Mip<'a> {
    program: &'a Program,
    choices: &'a Choices,
    variables: ProblemVariables,
    constraints: Vec<Constraint>,
}

pub(crate) fn run(
    network: &Network,
    settings: &Settings,
    program: &Program,
    task: &MasterTask,
    watch: &Watch,
) -> Result<MasterReply, Halt> {
    let choices = Choices::new(network, settings);
    let mut reply = MasterReply { pruned: f64::INFINITY, ..MasterReply::default() };
    if choices.scope(&Region::default()).is_none() {
        return Ok(reply);
    }
    let limits = finite_limits(network, program, &choices, watch)?;
    let mut damages: Vec<Damage> = vec![program.damage(settings.attack.as_deref().unwrap_or_default())];
    for damage in task.verdicts.iter().map(|verdict| program.damage(&verdict.attack)) {
        damages.retain(|old| !old.is_empty() && *old != damage);
        damages.push(damage);
    }
    // Tolerances can let in a design that is judged already, or just over budget. Each is barred, and the MIP run again.
    let mut barred: Vec<Vec<bool>> = Vec::new();
    loop {
        let solved = highs::solve(Mip::new(program, &choices).master(settings, &limits, &damages, &barred)?, watch)?;
        match solved.status() {
            HighsModelStatus::Optimal | HighsModelStatus::ReachedTimeLimit | HighsModelStatus::ReachedInterrupt => {}
            HighsModelStatus::Infeasible if task.cutoff.is_infinite() || !barred.is_empty() => return Ok(reply),
            status => return Err(failure(status)),
        }
        let has_design = solved.primal_solution_status() == HighsSolutionStatus::Feasible;
        let is_optimal = solved.status() == HighsModelStatus::Optimal;
        let proven = match choices.len() {
            0 if is_optimal => solved.objective_value(),
            0 => 0.0,
            _ => solved.double_info_value(c"mip_dual_bound").map_err(failure)?,
        };
        let proven = program.money * (proven + program.fixed_cost(&choices.design(&[]).open));
        let bound = task.regions.iter().map(|region| region.bound).fold(proven, f64::max);
        reply.nodes += solved.int_info_value(c"mip_node_count").map_or(0, |count| count.max(0) as u64);
        if is_optimal && has_design && bound < task.cutoff {
            let picks: Vec<bool> =
                solved.get_solution().columns()[..choices.len()].iter().map(|&share| share > 0.5).collect();
            let design = choices.design(&picks);
            let verdict = task.verdicts.iter().find(|verdict| verdict.design == design);
            if verdict.is_some() || choices.scope_of(&picks).is_none() {
                reply.pruned = verdict.map_or(reply.pruned, |verdict| verdict.found.min(reply.pruned));
                barred.push(picks);
                continue;
            }
            let attack = task.verdicts.last().map(|verdict| verdict.attack.clone()).unwrap_or_default();
            reply.candidates.push(Verdict { design, attack, found: bound });
        }
        reply.regions.push(Region { bound, ..Region::default() });
        return Ok(reply);
    }
}

impl<'a> Mip<'a> {
    fn new(program: &'a Program, choices: &'a Choices) -> Self {
        Self { program, choices, variables: ProblemVariables::new(), constraints: Vec::new() }
    }

    fn master(
        mut self,
        settings: &Settings,
        limits: &[f64],
        damages: &[Damage],
        barred: &[Vec<bool>],
    ) -> Result<Model, Halt> {
        let (program, choices) = (self.program, self.choices);
        let picks = self.variables.add_vector(variable().binary(), choices.len());
        self.add_rules(&picks, barred);
        let opens = choices.list.iter().zip(&picks).filter(|(choice, _)| !choice.protects);
        let mut objective: Expression = opens.map(|(choice, &pick)| program.fixed_costs[choice.site] * pick).sum();
        let worst = self.variables.add(variable().min(0));
        for damage in damages {
            let cost = self.add_scenario(&picks, limits, damage);
            match damages.len() {
                1 => objective += (1.0 - settings.normal_weight) * cost,
                _ => self.constraints.push(cost.leq(worst)),
            }
        }
        objective += (1.0 - settings.normal_weight) * worst;
        if settings.normal_weight > 0.0 {
            objective += settings.normal_weight * self.add_scenario(&picks, limits, &Damage::new());
        }
        let mut model = self.into_model(objective)?;
        let tolerances =
            [("mip_rel_gap", settings.working_gap() / 2.0), ("mip_abs_gap", 0.0), ("mip_feasibility_tolerance", 1e-8)];
        for (name, value) in tolerances {
            model.try_set_option(name, value).map_err(failure)?;
        }
        Ok(model)
    }

    fn into_model(self, objective: Expression) -> Result<Model, Halt> {
        let problem = self.variables.minimise(objective).using(good_lp::highs).with_all(self.constraints);
        problem.try_into_inner().map_err(failure)
    }

    /// prices <= budget; protected <= open; least <= count <= most; and at least one change from each barred design.
    fn add_rules(&mut self, picks: &[Variable], barred: &[Vec<bool>]) {
        let choices = self.choices;
        if choices.budget.is_finite() {
            let spent: Expression =
                choices.list.iter().zip(picks).map(|(choice, &pick)| choice.price / choices.budget * pick).sum();
            self.constraints.push(spent.leq(1.0 + 1e-9));
        }
        for &[open, protect] in &choices.of_site {
            self.constraints.extend(open.zip(protect).map(|(open, protect)| (picks[protect] - picks[open]).leq(0)));
        }
        for tally in choices.tallies.iter().filter(|tally| tally.least > 0 || tally.most < tally.choices.len()) {
            let count: Expression = tally.choices.iter().map(|&choice| picks[choice]).sum();
            self.constraints.extend([count.clone().geq(tally.least as f64), count.leq(tally.most as f64)]);
        }
        for design in barred {
            let changes =
                design.iter().zip(picks).map(|(&was_taken, &pick)| if was_taken { 1 - pick } else { pick.into() });
            self.constraints.push(changes.sum::<Expression>().geq(1));
        }
    }

    /// quantity <= left * open + (limit - left) * protected. Returns the operator's cost.
    fn add_scenario(&mut self, picks: &[Variable], limits: &[f64], damage: &Damage) -> Expression {
        let (program, choices) = (self.program, self.choices);
        let mut bounds = limits.to_vec();
        let mut ties = Vec::new();
        for (column, bound) in bounds.iter_mut().enumerate().filter(|(_, limit)| **limit > 0.0) {
            let hit = damage.binary_search_by_key(&(column as u32), |&(column, _)| column);
            let left = hit.map_or(*bound, |place| damage[place].1.min(*bound));
            let [open, protect] = program.shield(column).map_or([None; 2], |site| choices.of_site[site]);
            let protect = protect.filter(|_| left < *bound);
            // Closing a site's processes stops its flows too.
            let open = open.filter(|_| matches!(program.roles[column], Role::Process(_)));
            if open.is_some() || protect.is_some() {
                let allowed = open.map_or(left.into(), |open| left * picks[open]);
                ties.push((
                    column,
                    protect.map_or(allowed.clone(), |protect| allowed + (*bound - left) * picks[protect]),
                ));
            } else {
                *bound = left;
            }
        }
        let (quantities, cost) = self.add_operator(&bounds);
        for (column, allowed) in ties {
            self.constraints.extend(quantities[column].map(|quantity| allowed.geq(quantity)));
        }
        cost
    }

    fn add_operator(&mut self, bounds: &[f64]) -> (Vec<Option<Variable>>, Expression) {
        let program = self.program;
        let mut add = |&bound: &f64| (bound > 0.0).then(|| self.variables.add(variable().min(0).max(bound)));
        let quantities: Vec<Option<Variable>> = bounds.iter().map(&mut add).collect();
        let (mut rows, mut cost) = (vec![Expression::default(); program.rows.len()], Expression::default());
        for (column, quantity) in quantities.iter().enumerate().filter_map(|(column, it)| Some((column, (*it)?))) {
            program
                .lp
                .columns
                .line(column)
                .iter()
                .for_each(|&(row, entry)| rows[row as usize].add_mul(entry, quantity));
            cost.add_mul(program.costs[column], quantity);
        }
        self.constraints.extend(rows.into_iter().zip(&program.lp.rhs).map(|(row, &rhs)| row.eq(rhs)));
        (quantities, cost)
    }
}

/// The program's limits, with 0 at sites that never open, and finite wherever a choice must scale them.
fn finite_limits(network: &Network, program: &Program, choices: &Choices, watch: &Watch) -> Result<Vec<f64>, Halt> {
    let everything = choices.openness(&vec![1.0; choices.len()]);
    let limit = |(&ends, &limit): (_, &f64)| if everything.open[everything.owner(ends)] > 0.0 { limit } else { 0.0 };
    let mut limits: Vec<f64> = program.ends.iter().zip(&program.limits).map(limit).collect();
    for column in 0..limits.len() {
        let has_choice = program.shield(column).is_some_and(|site| choices.of_site[site] != [None; 2]);
        let is_scaled = matches!(program.roles[column], Role::Process(_)) || program.is_exposed[column];
        if limits[column] > LOOSE && has_choice && is_scaled {
            limits[column] = limits[column].min(most_within_ruin(Mip::new(program, choices), &limits, column, watch)?);
            if limits[column] > USELESS {
                return Err(SolveError::BadInput(ask_for_capacity(network, program, column)).into());
            }
        }
    }
    Ok(limits)
}

/// The most that a column can hold in a plan that costs no more than delivering nothing.
fn most_within_ruin(mut mip: Mip, limits: &[f64], column: usize, watch: &Watch) -> Result<f64, Halt> {
    let capped = |(other, &limit): (usize, &f64)| if other == column { limit.min(2.0 * USELESS) } else { limit };
    let (quantities, cost) = mip.add_operator(&limits.iter().enumerate().map(capped).collect::<Vec<_>>());
    mip.constraints.push(cost.leq(mip.program.ruin * (1.0 + 1e-9)));
    let solved =
        highs::solve(mip.into_model(quantities[column].map(|quantity| -quantity).unwrap_or_default())?, watch)?;
    watch.check()?;
    Ok(if solved.status() == HighsModelStatus::Optimal {
        1.001 * -solved.objective_value() + 1e-6
    } else {
        f64::INFINITY
    })
}

fn ask_for_capacity(network: &Network, program: &Program, column: usize) -> String {
    let site = &network.locations[program.ends[column][0] as usize].id;
    let row = match program.roles[column] {
        Role::Process(process) => match network.processes[process as usize].activity {
            Activity::Supply(item) => format!("the supply of {} at {site}", network.commodities[item].id),
            Activity::Production(item) => format!("the production of {} at {site}", network.boms[item].id),
            Activity::Storage(item) => format!("the storage of {} at {site}", network.commodities[item].id),
        },
        _ => format!("the location {site}"),
    };
    format!(
        "ccg needs a finite bound that the data cannot give: fill in a realistic capacity for {row}, or use branch-and-cut"
    )
}
