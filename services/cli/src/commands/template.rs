use crate::console;
use crate::destination::Overwrite;
use crate::exit::bad_input;
use oad_network::{Format, Tables};
use std::path::PathBuf;
use std::process::ExitCode;

/// Write an empty workbook with every table's headings, help and drop-down lists
#[derive(clap::Args)]
pub(crate) struct Args {
    /// The .xlsx file to write
    #[arg(long, value_name = "FILE", default_value = "network.xlsx")]
    out: PathBuf,
    #[command(flatten)]
    overwrite: Overwrite,
}

pub(crate) fn run(args: Args) -> anyhow::Result<ExitCode> {
    let path = args.out.display();
    if Format::of(&args.out) != Format::Xlsx {
        return Err(bad_input(format!("the template is a workbook, so {path} must end in .xlsx")));
    }
    args.overwrite.write(&Tables::default(), &args.out)?;
    console::say(format_args!("Wrote {path}. Fill it in, and check it with: oad validate {path}"))?;
    Ok(ExitCode::SUCCESS)
}
