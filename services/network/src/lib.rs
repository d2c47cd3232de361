//! A planner's tables, and the network that they compile to. No solver and no async live here.

mod network;
mod problem;
mod schema;
mod tables;

pub use network::*;
pub use problem::{Problem, Problems};
pub use tables::*;
