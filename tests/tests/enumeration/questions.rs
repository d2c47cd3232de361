//! A planner's questions, alone and mixed, from request to result with both algorithms.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Instant;

use oad_network::{Format, Network, Tables};
use oad_result::{Algorithm, Budget, FailureKind, JobResult, Minimise, Options, Request};
use oad_solver::{Job, SolveError, Stop, run_locally};
use oad_tests::dice::Dice;
use oad_tests::oracle::{Aim, Judge, Peril, Question, Restated};
use oad_tests::random::seeds;
use oad_tests::{planner, timed};

use crate::case::{PATIENCE, Verdict};
use crate::verdict;

/// A network and a question. Each method adds one thing to them.
struct Asked {
    seed: u64,
    dice: Dice,
    tables: Tables,
    question: Question,
}

impl Asked {
    fn new(seed: u64) -> Self {
        let mut dice = Dice::new(seed, 30);
        let question = Question {
            peril: Peril::Budget(dice.pick(&[0.0, 2.5, 3.0, 4.0, 5.0])),
            aim: Aim::WorstCase,
            design_budget: dice.pick(&[0.0, 0.5, 4.0, 7.0, 12.0, f64::INFINITY, f64::INFINITY]),
            penalty_weight: dice.pick(&[0.5, 0.5, 0.5, 0.3, 0.9]),
            normal_weight: dice.pick(&[0.0, 0.0, 0.25]),
            payback_years: None,
        };
        Self { seed, dice, tables: planner::network(seed), question }
    }

    fn failures(&mut self) {
        let kinds = [
            (true, true, false),
            (true, true, false),
            (true, false, false),
            (false, true, false),
            (false, false, true),
            (true, true, true),
        ];
        let (sites, events, lanes) = self.dice.pick(&kinds);
        let count = if lanes { 1 } else { self.dice.pick(&[0, 1, 1, 1, 1, 2, 2]) };
        self.question.peril = Peril::Failures { count, sites, events, lanes };
    }

    fn return_period(&mut self) {
        self.question.peril = Peril::ReturnPeriod(self.dice.pick(&[1.0, 5.0, 10.0, 10.0, 20.0, 50.0, 100.0]));
    }

    fn any_peril(&mut self) {
        self.dice.pick(&[Self::failures, Self::return_period, |_: &mut Self| {}])(self);
    }

    fn closing_costs(&mut self) {
        planner::add_closing_costs(&mut self.tables, self.seed);
    }

    fn levers(&mut self) {
        planner::add_levers(&mut self.tables, self.seed);
    }

    fn firm_demand(&mut self) {
        planner::add_firm_demand(&mut self.tables, self.seed);
    }

    fn periods(&mut self) {
        timed::add_periods(&mut self.tables, self.seed);
    }

    fn linked_periods(&mut self) {
        self.periods();
        timed::link_periods(&mut self.tables, self.seed);
    }

    fn no_attacker(&mut self) {
        self.question.peril = Peril::Budget(0.0);
    }

    fn payback(&mut self) {
        self.question.payback_years = Some(self.dice.pick(&[0.02, 0.1, 0.5, 5.0]));
    }

    /// Many designs then tie, so the choice among them shows.
    fn free_sites(&mut self) {
        for row in &mut self.tables.locations {
            row.fixed_cost = row.fixed_cost.filter(|_| self.dice.chance(0.3));
        }
        self.question.design_budget = f64::INFINITY;
    }

    fn shortfall(&mut self) {
        self.question.aim = Aim::Shortfall;
    }

    /// Below, at or just above the best service within reach, so this comes last.
    fn target(&mut self) {
        let restated = Restated::new(&self.tables, self.question.peril);
        let reach = Judge::new(&restated, self.question).best_service(|_| true).unwrap_or(50.0);
        let target = self.dice.pick(&[0.5 * reach, 0.9 * reach, 0.9 * reach, reach, reach, reach + 0.01]);
        self.question.aim = Aim::Target(target.clamp(0.0, 100.0));
    }

    fn options(&self, algorithm: Algorithm) -> Options {
        let Question { peril, aim, design_budget, penalty_weight, normal_weight, payback_years } = self.question;
        let mut options = Options {
            design_budget: Budget(design_budget),
            payback_years,
            algorithm,
            time_limit: Some(PATIENCE),
            ..Options::default()
        };
        match peril {
            Peril::Budget(budget) => options.attack_budget = Budget(budget),
            Peril::ReturnPeriod(years) => options.return_period = Some(years),
            Peril::Failures { count, sites, events, lanes } => {
                let kinds = [(sites, FailureKind::Sites), (events, FailureKind::Events), (lanes, FailureKind::Lanes)];
                options.failures = Some(count);
                options.failures_of =
                    kinds.into_iter().filter_map(|(is_listed, kind)| is_listed.then_some(kind)).collect();
            }
        }
        match aim {
            Aim::WorstCase => {}
            Aim::Target(target) => options.service_target = Some(target),
            Aim::Shortfall => options.minimise = Minimise::Shortfall,
        }
        Options { penalty_weight, normal_weight, ..options }
    }

    fn solve(&self, algorithm: Algorithm) -> Result<JobResult, SolveError> {
        let request = Request { options: self.options(algorithm), ..Request::default() };
        let network = Arc::new(Network::compile(&self.tables).unwrap());

        let mut job = Job::new(network.clone(), request)?;
        run_locally(&mut job, &network, 1, Instant::now(), &Stop::default(), |_| {})?;
        job.result()
    }

    fn check(&self, judge: &Judge, algorithm: Algorithm) -> Verdict {
        match (self.solve(algorithm), judge.designs().is_empty()) {
            (Ok(result), false) => verdict::check(judge, &result),
            (Err(SolveError::BadInput(message)), true) if message.contains("group") => Ok(()),
            (Ok(_), true) => Err("no design meets the groups, yet there is an answer".into()),
            (Err(error), _) => Err(error.to_string()),
        }
    }

    /// Saves the network, and gives the command that asks the same question.
    fn command(&self, name: &str, algorithm: Algorithm) -> String {
        let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}-{}.json", self.seed));
        self.tables.write(&path, Format::Json).unwrap();
        let options = self.options(algorithm);
        let kinds: Vec<_> = options.failures_of.iter().map(|kind| format!("{kind:?}").to_lowercase()).collect();
        let mut flags = vec![
            match self.question.peril {
                Peril::Budget(budget) => format!("--attack-budget {budget}"),
                Peril::Failures { count, .. } => format!("--failures {count} --failures-of {}", kinds.join(",")),
                Peril::ReturnPeriod(years) => format!("--return-period {years}"),
            },
            format!("--design-budget {}", options.design_budget),
            format!("--penalty-weight {} --normal-weight {}", options.penalty_weight, options.normal_weight),
        ];
        flags.extend(options.service_target.map(|target| format!("--service-target {target}")));
        flags.extend(options.payback_years.map(|years| format!("--payback-years {years}")));
        flags.extend((options.minimise == Minimise::Shortfall).then(|| "--minimise shortfall".into()));
        flags.extend((algorithm == Algorithm::Ccg).then(|| "--algorithm ccg".into()));
        format!("oad solve {} {} --threads 1", path.display(), flags.join(" "))
    }
}

/// Checks `count` questions with both algorithms, and reports those that fail. Each name has seeds of its own.
fn for_questions(name: &str, count: u64, steps: &[fn(&mut Asked)]) {
    let offset = name.bytes().map(u64::from).sum::<u64>() << 32;
    let run = |seed: u64| {
        let mut asked = Asked::new(offset.wrapping_add(seed));
        steps.iter().for_each(|step| step(&mut asked));
        let restated = Restated::new(&asked.tables, asked.question.peril);
        let judge = Judge::new(&restated, asked.question);
        [Algorithm::BranchAndCut, Algorithm::Ccg].into_iter().find_map(|algorithm| {
            let verdict = catch_unwind(AssertUnwindSafe(|| asked.check(&judge, algorithm)));
            let fault = verdict.unwrap_or_else(|_| Err("a panic".into())).err()?;
            Some(format!("SEED={seed}: {fault}\n    {}", asked.command(name, algorithm)))
        })
    };
    let failures: Vec<String> = seeds(count).filter_map(run).take(5).collect();
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

#[test]
fn any_so_many_failures() {
    for_questions("failures", 25, &[Asked::failures]);
}

#[test]
fn a_return_period() {
    for_questions("period", 25, &[Asked::return_period]);
}

#[test]
fn a_service_target() {
    for_questions("target", 40, &[Asked::any_peril, Asked::target]);
}

#[test]
fn the_least_shortfall() {
    for_questions("shortfall", 30, &[Asked::any_peril, Asked::shortfall]);
}

#[test]
fn demand_that_must_be_met_with_no_attacker() {
    for_questions("firm", 30, &[Asked::firm_demand, Asked::no_attacker]);
}

#[test]
fn demand_that_must_be_met_under_attack() {
    for_questions("firm-attacked", 15, &[Asked::firm_demand, Asked::any_peril]);
}

#[test]
fn demand_that_must_be_met_with_a_service_target() {
    for_questions("firm-target", 30, &[Asked::firm_demand, Asked::any_peril, Asked::target]);
}

#[test]
fn closing_costs() {
    for_questions("closing", 25, &[Asked::closing_costs]);
}

#[test]
fn payback_years() {
    for_questions("payback", 25, &[Asked::closing_costs, Asked::payback]);
}

#[test]
fn candidate_processes_and_lanes() {
    for_questions("levers", 25, &[Asked::levers]);
}

#[test]
fn no_needless_change_among_designs_that_tie() {
    for_questions("ties", 25, &[Asked::closing_costs, Asked::free_sites, Asked::levers, Asked::any_peril, any_aim]);
}

#[test]
fn mixes_of_them_all() {
    let some = |asked: &mut Asked| {
        for step in [Asked::closing_costs, Asked::levers, Asked::payback] {
            if asked.dice.chance(0.7) {
                step(asked);
            }
        }
        if asked.dice.chance(0.25) {
            asked.firm_demand();
        }
    };
    for_questions("mixes", 50, &[some, Asked::any_peril, any_aim]);
}

#[test]
fn periods_that_share_only_stock() {
    for_questions("periods", 15, &[Asked::periods, Asked::any_peril, any_aim]);
}

#[test]
fn lead_times_holding_and_waits() {
    for_questions("linked", 15, &[Asked::linked_periods, Asked::any_peril, any_aim]);
}

#[test]
fn time_with_levers_and_demand_that_must_be_met() {
    let some = |asked: &mut Asked| asked.dice.pick(&[Asked::levers, Asked::firm_demand])(asked);
    for_questions("timed-mixes", 10, &[some, Asked::linked_periods, Asked::payback, Asked::any_peril, any_aim]);
}

fn any_aim(asked: &mut Asked) {
    asked.dice.pick(&[Asked::target, Asked::shortfall, |_: &mut Asked| {}])(asked);
}
