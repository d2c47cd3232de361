//! Finds and keeps cuts, one file for each family. Nothing here knows of the tree.

mod benders_cut;
mod best_response;
pub(crate) mod cardinality;
pub(crate) mod cover;
mod coverage;
pub(crate) mod cut_pool;
mod envelope;
pub(crate) mod instance;
mod items;
mod local_search;
pub(crate) mod normal;
mod operators;
mod scenario;
pub(crate) mod separator;
mod shortage;
mod single_item;
mod supply_bound;
mod warm_starts;
