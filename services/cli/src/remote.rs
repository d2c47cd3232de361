//! Runs a request on a coordinator.

use crate::progress::ProgressDisplay;
use crate::source::Source;
use oad_solver::Request;
use oad_solver::result::JobResult;

#[derive(clap::Args)]
#[command(next_help_heading = "Service")]
pub(crate) struct RemoteArgs {
    /// Run on this coordinator, and not here
    #[arg(long, value_name = "URL", env = "OAD_SERVER")]
    server: Option<String>,
}

impl RemoteArgs {
    pub(crate) fn is_wanted(&self) -> bool {
        self.server.is_some()
    }

    /// The job's result, or `None` if the job was left running.
    pub(crate) fn run(
        &self,
        _source: &Source,
        _request: Request,
        _progress: &mut ProgressDisplay,
    ) -> anyhow::Result<Option<JobResult>> {
        anyhow::bail!("this build has no client")
    }
}
