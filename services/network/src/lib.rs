//! A planner's tables, and the network that they compile to. No solver and no async live here.

mod network;

pub use network::*;
