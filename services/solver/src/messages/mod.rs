//! What passes between the loop and its workers. Nothing here knows who runs a task.

pub(crate) mod cut;
pub(crate) mod cut_cache;
pub(crate) mod driver;
pub(crate) mod history;
pub(crate) mod node;
pub(crate) mod pseudocosts;
pub(crate) mod task;
