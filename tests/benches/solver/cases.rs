//! Generated cases, and timed runs of them.

use oad_network::{Chain, Network, Size, generate};
use oad_result::{Algorithm, Progress, Status};
use oad_solver::{Driver, Hints, Search, Settings, Stop, run_locally};
use std::sync::Arc;
use std::time::Instant;

const SEED: u64 = 1;

pub struct Case {
    pub name: String,
    pub network: Arc<Network>,
    settings: Settings,
}

/// Cases that keep one thread busy for ten seconds or more, and close.
pub fn hard() -> impl Iterator<Item = Case> {
    let (medium, large) = (("medium", Size::MEDIUM), ("large", Size::LARGE));
    let cases = [(Chain::LinSingl, medium, 200.0), (Chain::LinMulti, large, 25.0), (Chain::Complex, large, 25.0)];
    cases.into_iter().map(|(chain, size, attack_budget)| Case::new(chain, size, attack_budget, 5e6))
}

impl Case {
    pub fn new(chain: Chain, (size_name, size): (&str, Size), attack_budget: f64, design_budget: f64) -> Self {
        let name = format!("{chain:?} {size_name}").to_lowercase();
        Self::of(
            &name,
            &generate(chain, size, SEED).expect("the size is within the limits"),
            attack_budget,
            design_budget,
        )
    }

    pub fn global((size_name, size): (&str, Size), attack_budget: f64, design_budget: f64) -> Self {
        let tables =
            oad_network::generate_shape(oad_network::Shape::Global, size, SEED).expect("the size is within the limits");
        Self::of(&format!("global {size_name}"), &tables, attack_budget, design_budget)
    }

    pub fn of(name: &str, tables: &oad_network::Tables, attack_budget: f64, design_budget: f64) -> Self {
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
        let (started, mut search) = (Instant::now(), self.search(algorithm, Some(time_limit)));
        run_locally(&mut search, &self.network, threads, started, &Stop::default(), |_| {}).expect("the threads hold");
        Run::of(&search, started.elapsed().as_secs_f64())
    }
}

pub struct Run {
    pub status: Status,
    pub seconds: f64,
    pub cuts: u64,
    bounds: Progress,
}

impl Run {
    pub fn of(search: &Search, seconds: f64) -> Self {
        let outcome = search.outcome().expect("the search succeeds");
        Self { status: outcome.status, seconds, cuts: outcome.statistics.cuts, bounds: search.progress() }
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
