//! The result document, how it is built from a search's outcome, and the check that it passes first.

mod document;
mod outline;
mod study;

pub use document::*;
pub use outline::*;
pub use study::*;
