//! The network that a command reads.

use oad_network::Network;
use std::path::PathBuf;
use std::sync::Arc;

#[derive(clap::Args)]
pub(crate) struct SourceArgs {
    /// A JSON file, a folder of CSV files or an .xlsx workbook
    pub network: PathBuf,
}

pub(crate) struct Source {
    pub network: Arc<Network>,
    /// What the reader passed over or doubts.
    pub warnings: Vec<String>,
}

impl SourceArgs {
    /// Reads and compiles the network. Its problems come back as bad input.
    pub(crate) fn load(&self) -> anyhow::Result<Source> {
        anyhow::bail!("this build cannot read {}", self.network.display())
    }
}
