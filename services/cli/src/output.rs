//! Presents a result: on standard output, and as files.

use crate::console;
use oad_solver::Status;
use oad_solver::result::JobResult;
use std::process::ExitCode;

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct OutputArgs {
    /// Print the whole result as one JSON object
    #[arg(long)]
    pub json: bool,
}

impl OutputArgs {
    /// Only a cancelled job's result is a failure.
    pub(crate) fn present(&self, result: &JobResult) -> anyhow::Result<ExitCode> {
        if self.json {
            console::write_out(|out| {
                serde_json::to_writer(&mut *out, result).map_err(Into::into).and_then(|()| writeln!(out))
            })?;
        } else {
            console::say(format_args!("{:?}: {:?}", result.status, result.objective))?;
        }
        Ok(if result.status == Status::Cancelled { ExitCode::FAILURE } else { ExitCode::SUCCESS })
    }
}
