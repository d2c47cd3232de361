//! A planner's tables, and the network that they compile to. No solver and no async live here.

mod compile;
mod explain;
mod findings;
mod format;
mod gazetteer;
mod geography;
mod invent;
mod levers;
mod limits;
mod network;
mod pipelines;
mod problem;
mod read;
#[cfg(test)]
mod reference;
mod schema;
mod service;
mod tables;
mod threat;
mod time;
mod vocabulary;
mod words;
mod write;

pub use compile::Input;
pub use explain::{Shortage, Shortages};
pub use invent::{Chain, Example, Shape, Size, generate, generate_shape, starter};
pub use levers::escape_id;
pub use limits::Limits;
pub use network::*;
pub use problem::{Problem, Problems};
pub use read::{Decimal, Mapping, ReadOptions, parse_amount, read};
pub use tables::*;
pub use time::{Holding, Horizon, Outage, Stock};
pub use write::{Format, table_files};
