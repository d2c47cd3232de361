//! The operator-attacker-defender solver. It does no I/O and never prints.
//!
//! A [`Search`] hands out [`Task`]s and accepts their [`Reply`]s; an executor runs them on [`Worker`]s.

mod attacker;
mod ccg;
mod driver;
mod error;
mod halt;
mod highs;
mod job;
mod local;
mod master;
mod operator;
mod outcome;
mod program;
mod queue;
mod request;
pub mod result;
mod search;
mod settings;
mod simplex;
mod study;
mod task;
mod worker;

pub use driver::{Driver, Progress};
pub use error::SolveError;
pub use job::{CellCount, Job, JobCheckpoint};
pub use local::run_locally;
pub use outcome::{Assessment, Attack, Design, Outcome, Plan, Statistics, Status};
pub use request::{Budget, NamedDesign, Options, Question, Request};
pub use search::{Checkpoint, Hints, Search};
pub use settings::{Algorithm, Settings};
pub use task::{Reply, Stop, TASK_FORMAT, Task, TaskKind};
pub use worker::Worker;

pub(crate) fn tune(name: &'static str, default: f64) -> f64 {
    static KNOBS: std::sync::LazyLock<Vec<(String, f64)>> = std::sync::LazyLock::new(|| {
        let text = std::env::var("KNOBS").unwrap_or_default();
        text.split(',')
            .filter_map(|pair| pair.split_once('='))
            .map(|(k, v)| (k.to_string(), v.parse().unwrap()))
            .collect()
    });
    KNOBS.iter().find(|(k, _)| k == name).map_or(default, |(_, v)| *v)
}

pub static COUNTS: std::sync::Mutex<std::collections::BTreeMap<&'static str, u64>> =
    std::sync::Mutex::new(std::collections::BTreeMap::new());
pub(crate) fn count(name: &'static str, by: usize) {
    if tune("C", 0.0) > 0.0 {
        *COUNTS.lock().unwrap().entry(name).or_default() += by as u64;
    }
}
