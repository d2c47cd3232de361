//! The solver against an enumeration of every design and attack, on seeded random networks.
//!
//! `SOAK=50` runs 50 times the seeds, and `SEED=123` runs that one, or starts a soak there.

mod case;
mod devices;
mod far_apart;
mod faults;
mod grids;
mod invariance;
mod optimum;
mod oracle;
mod questions;
mod time;
mod verdict;
