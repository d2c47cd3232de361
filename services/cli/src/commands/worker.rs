use oad_cluster::WorkerConfig;
use std::process::ExitCode;

/// Serve solver threads to a coordinator
///
/// A worker keeps nothing that matters, so it can be added, stopped or lost at any time.
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    config: WorkerConfig,
}

pub(crate) fn run(args: Args) -> anyhow::Result<ExitCode> {
    oad_cluster::run_worker(&args.config).map(|()| ExitCode::SUCCESS)
}
