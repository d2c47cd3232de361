//! What the end-to-end tests and the benchmarks share.

pub mod dice;
pub mod oracle;
pub mod planner;
pub mod random;
pub mod servers;
pub mod strain;
pub mod timed;

use std::path::PathBuf;
use std::process::Command;

/// The `oad` binary that was built with the running test or benchmark.
pub fn oad_path() -> PathBuf {
    let executable = std::env::current_exe().expect("the running executable has a path");
    let name = format!("oad{}", std::env::consts::EXE_SUFFIX);
    let found = executable.ancestors().skip(1).take(2).map(|folder| folder.join(&name)).find(|path| path.is_file());
    found.expect("the oad binary is missing: run `cargo build --release --workspace` first")
}

/// A command that runs `oad`, untouched by the caller's `OAD_*` variables.
pub fn oad() -> Command {
    let mut command = Command::new(oad_path());
    for (name, _) in std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("OAD_")) {
        command.env_remove(name);
    }
    command
}
