//! Chooses who solves the operator's LP, and how precisely.
//!
//! Our simplex starts warm, then from shortest paths, and then HiGHS takes over, each once the last has done about the
//! work that the next would need. If the bounds that come of it are too far apart, our simplex finishes in double-double
//! precision (Applegate, Cook, Dash and Espinoza, 2007). Whatever happens they are true, and only their distance suffers.

use super::Operator;
use super::certificate::Certificate;
use crate::base::devices::Device;
use crate::base::error::Halt;
use crate::base::parameters::LEAST_PATIENCE;
use crate::base::tolerances::{EARLY_STOP_MARGIN, LEAST_GAP, LP_GAP, NOISE, TIE_RELAXATION};
use crate::formulation::program::Role;
use crate::lp::highs;
use crate::lp::real::DoubleDouble;
use crate::lp::simplex::{Basis, Simplex, Solved};
use crate::problem::outcome::Cost;
use crate::problem::plan::Plan;

/// What a caller needs of a solve. Each includes those before it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Need {
    Upper,
    Both,
    BalancedPlan,
}

impl Operator {
    /// Solves only as far as it takes to get good duals, which are valid wherever it stops: `slack` from feasibility or,
    /// with a `least_rise` above 0, once pivots raise the cost by less than that share or a cold start would be due.
    pub fn solve_roughly(&mut self, slack: f64, least_rise: f64) -> Result<(), Halt> {
        (self.simplex.slack, self.simplex.least_rise) = (slack, least_rise);
        let solved = self.optimise(false);
        (self.simplex.slack, self.simplex.least_rise) = (0.0, 0.0);
        solved
    }

    /// To the optimum, with nothing proven.
    pub fn solve(&mut self) -> Result<(), Halt> {
        self.optimise(false)
    }

    /// A proven upper bound on the cost, which is near it unless the simplex was misled. Fixed costs are not in it.
    pub fn upper_bound(&mut self) -> Result<f64, Halt> {
        Ok(self.solve_for(Need::Upper)?.upper)
    }

    /// For a whole design. Its duals often show that it does not long before the optimum.
    pub fn costs_at_most(&mut self, most: f64) -> Result<bool, Halt> {
        self.simplex.cutoff = most + EARLY_STOP_MARGIN * self.program.cost_ceiling;
        let solved = self.run_simplex();
        self.simplex.cutoff = f64::INFINITY;
        self.set_duals(self.simplex.duals().to_vec());
        if solved? == Solved::PastCutoff && self.dual_bound() > most {
            return Ok(false);
        }
        Ok(self.upper_bound()? <= most)
    }

    /// For a whole design.
    pub fn certified_cost(&mut self) -> Result<Cost, Halt> {
        self.solve_for(Need::Both)
    }

    /// For a whole design. Each row of the plan balances, as judged by that row's own size.
    pub fn certified_plan(&mut self) -> Result<(Cost, Plan), Halt> {
        let cost = self.solve_for(Need::BalancedPlan)?;
        Ok((cost, self.program.plan(self.simplex.solution())))
    }

    fn solve_for(&mut self, need: Need) -> Result<Cost, Halt> {
        self.optimise(need > Need::Upper)?;
        let mut certificate = self.certify(need, NOISE[0]);
        if !self.is_enough(&certificate, need) && self.context.is_on(Device::PrecisionBoosting) {
            let since = self.context.work();
            certificate = self.boost(need)?.unwrap_or(certificate);
            self.context.record(Device::PrecisionBoosting, self.is_enough(&certificate, need), since);
        }
        if need == Need::BalancedPlan && !certificate.is_balanced {
            self.deliver_nothing();
            certificate.cost = Cost { lower: certificate.cost.lower, ..Cost::exact(self.program.cost_ceiling) };
        }
        debug_assert!(
            certificate.cost.lower <= certificate.cost.upper * (1.0 + 10.0 * LEAST_GAP),
            "{:?}",
            certificate.cost
        );
        Ok(certificate.cost)
    }

    fn certify(&mut self, need: Need, noise: f64) -> Certificate {
        self.simplex.drop_noise(noise);
        self.certificate(need > Need::Upper)
    }

    /// Solves in double precision, as well as that allows.
    fn optimise(&mut self, needs_exact_duals: bool) -> Result<(), Halt> {
        loop {
            let is_solved = self.run_simplex()? == Solved::Optimal && !self.is_aggregated();
            let duals = match needs_exact_duals || is_solved && self.program.has_vast_limits {
                true => self.simplex.unperturbed_duals(),
                false => self.simplex.duals().to_vec(),
            };
            self.set_duals(duals);
            if !is_solved || !self.is_held_by_artificial_bound() {
                return Ok(());
            }
            self.raise_artificial_bound();
        }
    }

    /// From a warm start or, failing that, a cold one.
    fn run_simplex(&mut self) -> Result<Solved, Halt> {
        let (has_pool, mut distance) = (self.context.is_on(Device::BasisPool), f64::INFINITY);
        if has_pool {
            distance = self.bases.start(&mut self.simplex, &self.context);
        }
        let start = self.context.work();
        let mut solved =
            self.cold_work.map_or(Ok(Solved::OutOfWork), |work| self.simplex.solve(work.max(LEAST_PATIENCE)))?;
        if matches!(solved, Solved::OutOfWork | Solved::Failed) {
            let since = self.context.work();
            solved = self.start_cold()?;
            self.cold_work = Some(self.context.work() - since);
        }
        if self.simplex.least_rise > 0.0 {
            self.context.record(Device::InexactCuts, solved == Solved::Stalled, start);
        }
        if has_pool && matches!(solved, Solved::Optimal | Solved::Stalled) {
            self.bases.keep(&self.simplex, self.context.work() - start, distance);
        }
        Ok(solved)
    }

    /// About what HiGHS would need for the present design, which is as long as our simplex may try first.
    pub fn cold_start_work(&self) -> u64 {
        LEAST_PATIENCE + highs::work_per_column(self.program.has_periods()) * self.simplex.live().len() as u64
    }

    fn start_cold(&mut self) -> Result<Solved, Halt> {
        let (context, since) = (self.context.clone(), self.context.work());
        let [has_paths, has_highs] = [Device::ShortestPaths, Device::Handover].map(|device| context.is_on(device));
        // Totals come first, so an aggregated LP gives them the same numbers.
        let stock_rows = self.program.stores.iter().filter_map(|store| self.program.stock_row(store));
        match has_paths {
            true => self.simplex.start_from_shortest_paths(&Vec::from_iter(stock_rows)),
            false => self.simplex.forget_basis(),
        }
        let solved = self.simplex.solve(if has_highs { self.cold_start_work() } else { u64::MAX })?;
        if has_paths {
            context.record(Device::ShortestPaths, solved == Solved::Optimal, since);
        }
        if matches!(solved, Solved::Optimal | Solved::PastCutoff | Solved::Stalled) || !has_highs {
            return Ok(solved);
        }
        let (program, is_exact, since) = (&*self.program, self.aggregation.is_none(), context.work());
        let is_redundant =
            |column: usize, upper| is_exact && program.is_redundant[column] && upper >= program.limits[column];
        let has_solved = highs::take_over(&mut self.simplex, is_redundant, program.has_periods(), &context)?;
        context.record(Device::Handover, has_solved, since);
        // From HiGHS's basis this takes no pivots, or the few that its tolerances left.
        self.simplex.solve(u64::MAX)
    }

    /// Carries on from the last basis in double-double precision. `None` if even that fails.
    fn boost(&mut self, need: Need) -> Result<Option<Certificate>, Halt> {
        let mut precise =
            self.precise.take().unwrap_or_else(|| Simplex::new(self.program.lp.clone(), self.context.clone()));
        let certificate = self.boost_with(&mut precise, need);
        self.precise = Some(precise);
        certificate
    }

    fn boost_with(&mut self, precise: &mut Simplex<DoubleDouble>, need: Need) -> Result<Option<Certificate>, Halt> {
        if precise.live() != self.simplex.live() {
            precise.set_live(self.simplex.live().to_vec());
        }
        precise.set_basis(&self.simplex.basis());
        let mut has_solved = false;
        loop {
            let relaxed = self.simplex.upper.iter().map(|upper| upper * (1.0 + TIE_RELAXATION));
            precise.upper.iter_mut().zip(relaxed).for_each(|(own, upper)| *own = upper);
            if precise.solve(u64::MAX)? != Solved::Optimal {
                precise.forget_basis();
                if precise.solve(u64::MAX)? != Solved::Optimal {
                    return Ok(has_solved.then(|| self.certify(need, NOISE[NOISE.len() - 1])));
                }
            }
            has_solved = true;
            self.set_duals(precise.unperturbed_duals());
            self.simplex.adopt(&precise.live_values(), &precise.basis());
            if !self.is_held_by_artificial_bound() {
                break;
            }
            self.raise_artificial_bound();
        }
        let relaxed = precise.live_values();
        precise.upper.clone_from(&self.simplex.upper);
        precise.recompute_solution();
        Ok(Some(self.adopt_cleanest([precise.live_values(), relaxed], &precise.basis(), need)))
    }

    /// Takes on the first of the solutions, with the most noise left out, that is enough. Failing that, the best.
    fn adopt_cleanest(&mut self, solutions: [Vec<f64>; 2], basis: &Basis, need: Need) -> Certificate {
        let adopt = |own: &mut Self, values: &[f64], noise: f64| {
            own.simplex.adopt(values, basis);
            own.certify(need, noise)
        };
        let mut best = ((true, f64::INFINITY), &solutions[0], NOISE[0]);
        for (values, noise) in solutions.iter().flat_map(|values| NOISE.map(|noise| (values, noise))) {
            let certificate = adopt(self, values, noise);
            if self.is_enough(&certificate, need) {
                return certificate;
            }
            let flaw = (need == Need::BalancedPlan && !certificate.is_balanced, certificate.cost.upper);
            if flaw < best.0 {
                best = (flaw, values, noise);
            }
        }
        adopt(self, best.1, best.2)
    }

    /// The one plan that is always feasible.
    fn deliver_nothing(&mut self) {
        let program = &*self.program;
        let value = |&column: &u32| match program.roles[column as usize] {
            Role::Shortfall(_) => program.limits[column as usize],
            _ => 0.0,
        };
        let values: Vec<f64> = self.simplex.live().iter().map(value).collect();
        self.simplex.adopt(&values, &self.simplex.basis());
    }

    fn is_enough(&self, Certificate { cost, is_balanced }: &Certificate, need: Need) -> bool {
        let least = if need == Need::Upper { cost.plan } else { cost.lower.min(cost.plan) };
        cost.upper.max(cost.plan) <= least * (1.0 + LP_GAP) + self.program.trace
            && (*is_balanced || need < Need::BalancedPlan)
    }
}
