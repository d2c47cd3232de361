//! Every question as a list of solves (cells) and of bare operator runs (probes), and what their answers add up to.

mod agenda;
mod answer;
mod cells;
mod findings;
mod probe;
mod probes;
mod resolve;
mod sharing;

pub(crate) use agenda::Agenda;
pub(crate) use cells::{Cells, CellsCheckpoint};
pub(crate) use findings::findings;
pub(crate) use probe::Probe;
pub(crate) use probes::Probes;

/// A task's id holds its cell above these bits, and the id that the cell gave it below.
const INNER_BITS: u32 = 40;
/// Stands for the cell in a probe's task id.
const PROBES: usize = (1 << (u64::BITS - INNER_BITS)) - 1;

fn join_id(cell: usize, inner: u64) -> u64 {
    (cell as u64) << INNER_BITS | inner
}

fn split_id(id: u64) -> (usize, u64) {
    ((id >> INNER_BITS) as usize, id & ((1 << INNER_BITS) - 1))
}
