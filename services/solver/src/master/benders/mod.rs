//! The master of `branch-and-cut`: branch-and-Benders-cut, with one tree over the designs.

mod bounding;
mod branching;
pub(crate) mod caches;
mod core_point;
mod debug_solution;
mod exchange;
mod explore;
mod fixing;
pub(crate) mod relaxation;
mod root;
#[cfg(test)]
mod tests;
pub(crate) mod tree;
