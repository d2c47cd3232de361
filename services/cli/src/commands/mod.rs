//! One file a subcommand, each with its `Args` and its `run`. The doc comment on `Args` is the help text.

pub(crate) mod solve;
