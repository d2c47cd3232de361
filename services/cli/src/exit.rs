//! Exit codes: 2 for bad input, 1 for any other failure.

use crate::console;
use oad_solver::SolveError;
use std::fmt;
use std::process::ExitCode;

#[derive(Debug)]
struct BadInput(String);

impl fmt::Display for BadInput {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for BadInput {}

/// An error that the user must mend, which exits 2.
pub(crate) fn bad_input(message: impl fmt::Display) -> anyhow::Error {
    BadInput(message.to_string()).into()
}

pub(crate) fn report(error: &anyhow::Error) -> ExitCode {
    console::note(format_args!("error: {error:#}"));
    let is_bad_input = error.chain().any(|cause| {
        cause.is::<BadInput>()
            || cause.is::<oad_cluster::BadInput>()
            || matches!(cause.downcast_ref(), Some(SolveError::BadInput(_)))
    });
    ExitCode::from(if is_bad_input { 2 } else { 1 })
}
