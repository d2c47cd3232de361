//! Generated cases, and timed runs of them.

use oad_network::{Chain, HorizonRow, Network, Shape, Size, Tables, generate, generate_shape};
use oad_result::{Algorithm, Progress, Status};
use oad_solver::{Driver, Hints, Outcome, Search, Settings, Stop, run_locally};
use std::sync::Arc;
use std::time::Instant;

const SEED: u64 = 1;

pub struct Case {
    pub name: String,
    pub network: Arc<Network>,
    settings: Settings,
}

const LARGE: (&str, Size) = ("large", Size::LARGE);

/// Cases that take one thread about a minute or more. `CASES` picks those whose names hold one of its words.
pub fn hard() -> impl Iterator<Item = Case> {
    let cases: [fn() -> Case; 8] = [
        || Case::new(Chain::LinSingl, LARGE, 250.0, 5e6),
        || Case::new(Chain::Complex, LARGE, 200.0, 5e6),
        || Case::shaped(Shape::Retail, LARGE, 3.0, 3e6).with_service_target(95.0),
        || Case::shaped(Shape::Retail, LARGE, 3.0, 3e6),
        || Case::shaped(Shape::Storms, LARGE, 3.0, 3e6),
        || Case::shaped(Shape::Global, LARGE, 4.0, 2e6),
        || Case::shaped(Shape::Global, LARGE, 14.0, 0.0),
        || Case::of("retail medium with periods", &with_periods(shape_tables(Shape::Retail, Size::MEDIUM)), 2.0, 2e6),
    ];
    let words = std::env::var("CASES").unwrap_or_default();
    cases.into_iter().map(|case| case()).filter(move |case| words.split(',').any(|word| case.name.contains(word)))
}

pub fn chain_tables(chain: Chain, size: Size) -> Tables {
    generate(chain, size, SEED).expect("the size is within the limits")
}

pub fn shape_tables(shape: Shape, size: Size) -> Tables {
    generate_shape(shape, size, SEED).expect("the size is within the limits")
}

/// A year in six periods, with outages of four months and customers who wait for two.
fn with_periods(mut tables: Tables) -> Tables {
    tables.horizon = vec![HorizonRow { periods: 6, period_days: 60.0 }];
    tables.locations.iter_mut().filter(|row| row.attack_cost.is_some()).for_each(|row| row.recovery_days = Some(120.0));
    tables.demand.iter_mut().for_each(|row| (row.wait_days, row.late_cost) = (Some(60.0), Some(0.5)));
    tables
}

impl Case {
    pub fn new(chain: Chain, (size_name, size): (&str, Size), attack_budget: f64, design_budget: f64) -> Self {
        let name = format!("{chain:?} {size_name}").to_lowercase();
        Self::of(&name, &chain_tables(chain, size), attack_budget, design_budget)
    }

    pub fn shaped(shape: Shape, (size_name, size): (&str, Size), attack_budget: f64, design_budget: f64) -> Self {
        Self::of(
            &format!("{shape:?} {size_name}").to_lowercase(),
            &shape_tables(shape, size),
            attack_budget,
            design_budget,
        )
    }

    fn with_service_target(self, percent: f64) -> Self {
        let settings = Settings { service_target: Some(percent), ..self.settings };
        Self { name: format!("{}, {percent}% service", self.name), settings, ..self }
    }

    /// As the command does.
    pub fn assessing_today(self) -> Self {
        Self { settings: Settings { assess_today: true, ..self.settings }, ..self }
    }

    pub fn of(name: &str, tables: &Tables, attack_budget: f64, design_budget: f64) -> Self {
        Self {
            name: format!("{name}, {attack_budget} / {design_budget}"),
            network: Arc::new(Network::compile(tables).expect("generated tables are valid")),
            settings: Settings { attack_budget, design_budget, assess_today: false, ..Settings::default() },
        }
    }

    pub fn search(&self, algorithm: Algorithm, time_limit: Option<f64>) -> Search {
        let settings = Settings { algorithm, time_limit, ..self.settings.clone() };
        Search::new(self.network.clone(), settings, &Hints::default()).expect("the settings are valid")
    }

    pub fn solve(&self, algorithm: Algorithm, threads: usize, time_limit: f64) -> Run {
        self.drive(self.search(algorithm, Some(time_limit)), threads, |_| false)
    }

    /// The search is not told when it will be stopped, so it does not plan for any one moment.
    pub fn solve_until(&self, threads: usize, is_enough: impl Fn(Progress) -> bool) -> Run {
        self.drive(self.search(Algorithm::BranchAndCut, None), threads, is_enough)
    }

    fn drive(&self, mut search: Search, threads: usize, is_enough: impl Fn(Progress) -> bool) -> Run {
        let (started, stop) = (Instant::now(), Stop::default());
        let watch = |search: &Search| {
            if is_enough(search.progress()) {
                stop.raise()
            }
        };
        run_locally(&mut search, &self.network, threads, started, &stop, watch).expect("the threads hold");
        Run::of(&search, started.elapsed().as_secs_f64())
    }
}

pub struct Run {
    pub status: Status,
    pub seconds: f64,
    pub cuts: u64,
    bounds: Progress,
    history: Vec<Progress>,
}

impl Run {
    pub fn of(search: &Search, seconds: f64) -> Self {
        let Outcome { status, statistics, history, .. } = search.outcome().expect("the search succeeds");
        Self { status, seconds, cuts: statistics.cuts, bounds: search.progress(), history }
    }

    fn gap(&self) -> f64 {
        self.bounds.gap().unwrap_or(f64::INFINITY).max(Settings::default().gap)
    }

    /// Whether those bounds are as close as its own.
    pub fn is_matched_by(&self, other: Progress) -> bool {
        other.gap().is_some_and(|gap| gap <= self.gap())
    }

    /// The seconds that this run and the other took to the closest gap that both reached.
    pub fn times_beside(&self, other: &Self) -> [f64; 2] {
        let wider = if self.gap() > other.gap() { self } else { other };
        [self, other]
            .map(|run| run.history.iter().find(|&&it| wider.is_matched_by(it)).map_or(run.seconds, |it| it.seconds))
    }

    /// A time means nothing if the answer is wrong.
    pub fn assert_agreement(runs: &[Self]) {
        let lower = runs.iter().map(|run| run.bounds.lower_bound).fold(0.0, f64::max);
        let upper = runs.iter().filter_map(|run| run.bounds.upper_bound).fold(f64::INFINITY, f64::min);
        assert!(lower <= upper * (1.0 + 1e-6), "one run's lower bound {lower} is above another's objective {upper}");
    }
}

impl std::fmt::Display for Run {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match (self.status, self.bounds.gap()) {
            (Status::Optimal, _) => write!(out, "{:.2} s", self.seconds),
            (_, Some(gap)) => write!(out, "gap {:.1}%", 100.0 * gap),
            (_, None) => write!(out, "no bound"),
        }
    }
}
