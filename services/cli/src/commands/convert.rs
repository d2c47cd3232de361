use crate::console;
use crate::destination::Overwrite;
use crate::source::SourceArgs;
use std::path::PathBuf;
use std::process::ExitCode;

/// Write a network's tables in another form: JSON, CSV files or a workbook
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    source: SourceArgs,
    /// A folder for CSV files, a .json file or an .xlsx file
    #[arg(long, value_name = "PATH")]
    out: PathBuf,
    #[command(flatten)]
    overwrite: Overwrite,
}

pub(crate) fn run(args: Args) -> anyhow::Result<ExitCode> {
    let source = args.source.load()?;
    source.warnings.iter().for_each(|warning| console::note(format_args!("warning: {warning}")));
    args.overwrite.write(&source.tables, &args.out)?;
    console::say(format_args!("Wrote {} rows to {}", source.tables.row_count(), args.out.display()))?;
    Ok(ExitCode::SUCCESS)
}
