//! The operator-attacker-defender solver. It does no I/O and never prints.
//!
//! A [`Search`] hands out [`Task`]s and accepts their [`Reply`]s; an executor runs them on [`Worker`]s.
//! docs/code-map.md gives the order of the modules: each imports only those before it.

mod attacker;
mod base;
mod formulation;
mod heuristics;
mod job;
mod local;
mod lp;
mod master;
mod messages;
mod operator;
mod problem;
mod result;
mod search;
mod separation;
mod study;
mod worker;

pub use base::deadline::Stop;
pub use base::devices::{Device, DeviceStatistics, Switches, Usage};
pub use base::error::SolveError;
pub use job::{CellCount, Job, JobCheckpoint};
pub use local::run_locally;
pub use messages::cut_cache::{HeldCuts, SentCuts};
pub use messages::driver::Driver;
pub use messages::task::{Reply, TASK_FORMAT, Task, TaskKind};
pub use problem::design::{Attack, Design};
pub use problem::outcome::{Assessment, Outcome, Service};
pub use problem::plan::Plan;
pub use problem::settings::{Settings, StageSettings};
pub use search::hints::Hints;
pub use search::{Checkpoint, Search};
pub use worker::Worker;
