use oad_cluster::CoordinatorConfig;
use std::process::ExitCode;

/// Serve jobs over gRPC, and solve them on workers
///
/// It keeps jobs, results and checkpoints in --data-dir, and carries on from there after a restart.
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    config: CoordinatorConfig,
}

pub(crate) fn run(args: Args) -> anyhow::Result<ExitCode> {
    oad_cluster::run_coordinator(&args.config).map(|()| ExitCode::SUCCESS)
}
