//! The result document, how it is built from a search's outcome, and the check that it passes first.

mod build;
pub(crate) mod check;
mod document;
mod feasibility;
pub(crate) mod names;
mod outline;
pub(crate) mod situation;
mod study;
mod totals;

pub use document::*;
pub use outline::*;
pub use study::*;
