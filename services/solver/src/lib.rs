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
