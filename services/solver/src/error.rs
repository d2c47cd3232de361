use serde::{Deserialize, Serialize};

/// Why a solve has no answer. Running the same task again would fail in the same way.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
pub enum SolveError {
    /// The settings or the network need the planner's attention.
    #[error("{0}")]
    BadInput(String),
    /// The arithmetic broke down, or an answer failed its check.
    #[error("the solver failed: {0}")]
    Numerical(String),
}
