//! One file a subcommand, each with its `Args` and its `run`. The doc comment on `Args` is the help text.

pub(crate) mod convert;
pub(crate) mod example;
pub(crate) mod generate;
pub(crate) mod solve;
pub(crate) mod template;
pub(crate) mod validate;
