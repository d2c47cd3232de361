//! Whether a coordinator and a worker can work together.

use oad_proto::v1::Version;
use oad_solver::TASK_FORMAT;

pub(crate) const RELEASE: &str = env!("CARGO_PKG_VERSION");

pub(crate) fn ours() -> Option<Version> {
    Some(Version { release: RELEASE.into(), task_format: TASK_FORMAT })
}

/// `we` and `they` name the two roles.
pub(crate) fn check(we: &str, they: &str, theirs: Option<&Version>) -> Result<(), String> {
    let (release, format) = theirs.map_or(("unknown", 0), |version| (&version.release, version.task_format));
    if format == TASK_FORMAT {
        return Ok(());
    }
    Err(format!(
        "incompatible versions: the {we} is oad {RELEASE} with task format {TASK_FORMAT}, \
         and the {they} is oad {release} with task format {format}"
    ))
}
