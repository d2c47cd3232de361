//! What every other module uses. Nothing here knows of networks.

pub(crate) mod context;
pub(crate) mod deadline;
pub(crate) mod devices;
pub(crate) mod error;
pub(crate) mod parameters;
pub(crate) mod queue;
pub(crate) mod rationing;
pub(crate) mod tolerances;
