//! A random network with a random question, and what must hold of any answer to it.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Instant;

use oad_network::{Activity, Cause, Format, Network, Tables};
use oad_result::{Algorithm, Status};
use oad_solver::{Assessment, Design, Driver, Hints, Outcome, Search, Settings, SolveError, Stop};
use oad_tests::dice::Dice;
use oad_tests::oracle::{self, Oracle};
use oad_tests::random;

/// What the LP solver's tolerances may add to a comparison, relative to the values.
const ROUNDING: f64 = 1e-6;

/// No case needs a second, so this only ends a search that would never finish.
pub const PATIENCE: f64 = 120.0;

pub type Verdict = Result<(), String>;

macro_rules! ensure {
    ($condition:expr, $($message:tt)*) => {
        let holds: bool = $condition;
        if !holds {
            return Err(format!($($message)*));
        }
    };
}
pub(crate) use ensure;

pub fn at_most(a: f64, b: f64) -> bool {
    a <= b + ROUNDING * a.abs().max(b.abs()) + 1e-9
}

pub fn about(a: f64, b: f64) -> bool {
    at_most(a, b) && at_most(b, a)
}

#[derive(Clone)]
pub struct Case {
    pub seed: u64,
    pub tables: Tables,
    pub network: Arc<Network>,
    pub settings: Settings,
}

impl Case {
    pub fn new(seed: u64) -> Self {
        let mut dice = Dice::new(seed, 1);
        let settings = Settings {
            attack_budget: dice.pick(&[0.0, 2.5, 3.0, 3.5, 4.0, 4.0, 5.0, 6.0, 7.0, f64::INFINITY]),
            design_budget: dice.pick(&[0.0, 0.5, 4.0, 6.0, 7.0, 9.0, 12.0, f64::INFINITY]),
            penalty_weight: if dice.chance(0.04) { dice.pick(&[0.0, 1.0]) } else { dice.pick(&[0.5, 0.5, 0.3, 0.9]) },
            normal_weight: if dice.chance(0.04) { 1.0 } else { dice.pick(&[0.0, 0.0, 0.25, 0.8]) },
            time_limit: Some(PATIENCE),
            ..Settings::default()
        };
        Self::of(seed, random::network(seed), settings)
    }

    pub fn of(seed: u64, tables: Tables, settings: Settings) -> Self {
        let network = Network::compile(&tables).unwrap_or_else(|problems| panic!("seed {seed}: {problems}"));
        Self { seed, tables, network: Arc::new(network), settings }
    }

    pub fn oracle(&self) -> Oracle<'_> {
        Oracle::new(&self.tables, self.settings.penalty_weight)
    }

    pub fn optimum(&self, oracle: &Oracle) -> Option<f64> {
        oracle.solve(self.settings.attack_budget, self.settings.design_budget, self.settings.normal_weight)
    }

    pub fn solve(&self, threads: usize) -> Result<Outcome, SolveError> {
        self.solve_with(threads, &Hints::default())?.outcome()
    }

    pub fn solve_with(&self, threads: usize, hints: &Hints) -> Result<Search, SolveError> {
        let mut search = Search::new(self.network.clone(), self.settings.clone(), hints)?;
        oad_solver::run_locally(&mut search, &self.network, threads, Instant::now(), &Stop::default(), |_| {})?;
        assert!(search.is_finished());
        Ok(search)
    }

    /// Finds the optimum, and has the solver hold each of its cuts and bounds against the best design.
    pub fn watch_optimum(&mut self, oracle: &Oracle) -> Option<f64> {
        let Settings { attack_budget, design_budget, normal_weight, .. } = self.settings;
        let (design, optimum) = oracle.best_design(attack_budget, design_budget, normal_weight)?;
        let locations = &self.network.locations;
        let sites =
            |ids: &BTreeSet<String>| (0..locations.len()).filter(|&it| ids.contains(&locations[it].id)).collect();
        let levers =
            (0..self.network.levers.len()).filter(|&it| design.levers.contains(&self.network.lever_id(it))).collect();
        let design = Design { open: sites(&design.open), protected: sites(&design.protected), levers };
        self.settings.debug_solution = Some((design, optimum));
        Some(optimum)
    }

    pub fn design_by_ids(&self, design: &Design) -> oracle::Design {
        let ids = |sites: &[usize]| sites.iter().map(|&site| self.network.locations[site].id.clone()).collect();
        let levers = design.levers.iter().map(|&lever| self.network.lever_id(lever)).collect();
        oracle::Design { open: ids(&design.open), protected: ids(&design.protected), levers }
    }

    /// The oracle's indices for the network's disruptions.
    pub fn attack_in(&self, oracle: &Oracle, attack: &[usize]) -> Vec<usize> {
        let network = &self.network;
        let place = |location: usize| network.locations[location].id.as_str();
        let find = |&index: &usize| {
            let name = match &network.disruptions[index].cause {
                Cause::Site { site, level } => vec!["site", place(*site), level.as_deref().unwrap_or("")],
                Cause::Process { process, level } => {
                    let item = match network.processes[*process].activity {
                        Activity::Supply(commodity) | Activity::Storage(commodity) => {
                            &network.commodities[commodity].id
                        }
                        Activity::Production(bom) => &network.boms[bom].id,
                    };
                    vec!["process", place(network.processes[*process].site), item, level]
                }
                Cause::Lane { lane } => {
                    let lane = &network.lanes[*lane];
                    let mode = lane.mode.map_or("", |mode| &network.modes[mode].id);
                    let commodity = lane.commodity.map_or("", |commodity| &network.commodities[commodity].id);
                    vec!["lane", place(lane.from), place(lane.to), mode, commodity]
                }
                Cause::Event { id } => vec!["event", id],
            };
            let found = oracle.disruptions.iter().position(|disruption| disruption.name == name);
            found.unwrap_or_else(|| panic!("the tables describe no disruption {name:?}"))
        };
        attack.iter().map(find).collect()
    }

    /// A design's true objective under the case's settings.
    pub fn value(&self, oracle: &Oracle, design: &oracle::Design) -> f64 {
        match &self.settings.attack {
            Some(attack) => self.value_under(oracle, design, attack),
            None => oracle.judge(design, self.settings.attack_budget, self.settings.normal_weight),
        }
    }

    fn value_under(&self, oracle: &Oracle, design: &oracle::Design, attack: &[usize]) -> f64 {
        oracle.blend(design, &self.attack_in(oracle, attack), self.settings.normal_weight)
    }

    fn check_assessment(&self, oracle: &Oracle, assessment: &Assessment) -> Verdict {
        let Assessment { attack, found, objective, .. } = assessment;
        let design = self.design_by_ids(&assessment.design);
        let spent = self.attack_in(oracle, attack).into_iter().map(|index| oracle.disruptions[index].cost).sum();
        ensure!(
            self.settings.attack.is_some() || oracle::fits(spent, self.settings.attack_budget),
            "the attack costs {spent}"
        );
        let (truth, under_attack) = (self.value(oracle, &design), self.value_under(oracle, &design, attack));
        ensure!(at_most(truth, *objective), "{design:?} costs {truth}, above its proven bound {objective}");
        ensure!(about(under_attack, *found), "{design:?} under {attack:?} costs {under_attack}, not {found}");
        Ok(())
    }

    /// What holds however early the search stopped.
    pub fn check_bounds(&self, oracle: &Oracle, outcome: &Outcome, optimum: f64) -> Verdict {
        ensure!(
            at_most(outcome.lower_bound, optimum),
            "the lower bound {} is above the optimum {optimum}",
            outcome.lower_bound
        );
        for moment in &outcome.history {
            let holds =
                at_most(moment.lower_bound, optimum) && moment.upper_bound.is_none_or(|upper| at_most(optimum, upper));
            ensure!(holds, "{moment:?} excludes the optimum {optimum}");
        }
        if let Some(best) = &outcome.best {
            let design = self.design_by_ids(&best.design);
            let is_allowed = match &self.settings.design {
                Some(given) => design == self.design_by_ids(given),
                None => oracle.designs(self.settings.design_budget).contains(&design),
            };
            ensure!(is_allowed, "{design:?} is not allowed");
            self.check_assessment(oracle, best)?;
        }
        outcome.today.iter().try_for_each(|today| self.check_assessment(oracle, today))
    }

    /// `optimum` is none where no design meets the groups.
    pub fn check_optimal(&self, oracle: &Oracle, answer: Result<Outcome, SolveError>, optimum: Option<f64>) -> Verdict {
        let (outcome, optimum) = match (answer, optimum) {
            (Ok(outcome), Some(optimum)) => (outcome, optimum),
            (Err(SolveError::BadInput(message)), None) if message.contains("group") => return Ok(()),

            (Err(error), _) => return Err(format!("the optimum is {optimum:?}, but: {error}")),
            (Ok(_), None) => return Err("no design meets the groups, yet there is an answer".into()),
        };
        self.check_bounds(oracle, &outcome, optimum)?;
        ensure!(outcome.status == Status::Optimal, "the status is {:?}", outcome.status);
        let (upper, lower) = (outcome.best.ok_or("there is no design")?.objective, outcome.lower_bound);
        ensure!(at_most(upper, lower * (1.0 + self.settings.gap)), "{lower} and {upper} are not within the gap");
        Ok(())
    }

    /// Saves the network, and gives the command that asks the same question.
    fn command(&self) -> String {
        let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("seed-{}.json", self.seed));
        self.tables.write(&path, Format::Json).unwrap();
        let Settings { attack_budget, design_budget, penalty_weight, normal_weight, algorithm, .. } = &self.settings;
        let algorithm = if *algorithm == Algorithm::Ccg { " --algorithm ccg" } else { "" };
        format!(
            "oad solve {} --attack-budget {attack_budget} --design-budget {design_budget} \
             --penalty-weight {penalty_weight} --normal-weight {normal_weight} --threads 1{algorithm}",
            path.display()
        )
    }
}

/// Checks a property on `count` cases, and reports every one that fails.
pub fn for_cases(count: u64, property: impl Fn(&mut Case) -> Verdict) {
    let run = |seed: u64| {
        let mut case = Case::new(seed);
        let verdict = catch_unwind(AssertUnwindSafe(|| property(&mut case))).unwrap_or_else(|_| Err("a panic".into()));
        verdict.err().map(|fault| format!("SEED={seed}: {fault}\n    {}", case.command()))
    };
    let failures: Vec<String> = random::seeds(count).filter_map(run).take(10).collect();
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

pub fn agrees(case: &Case, threads: usize) -> Verdict {
    let (oracle, mut watched) = (case.oracle(), case.clone());
    let optimum = watched.watch_optimum(&oracle);
    case.check_optimal(&oracle, watched.solve(threads), optimum)
}

pub fn either_algorithm(case: &mut Case) {
    case.settings.algorithm = if case.seed.is_multiple_of(4) { Algorithm::Ccg } else { Algorithm::BranchAndCut };
}
