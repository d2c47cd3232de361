//! The vectors that pivots work in, kept so that none is allocated twice.

use crate::lp::ratio_test::Breakpoint;
use crate::lp::real::Real;
use crate::lp::sparse::Scatter;

pub(super) struct Scratch<T> {
    pub vector: Scatter<T>,
    /// What the rows lack, until the basic values make it up.
    pub residuals: Scatter<T>,
    pub points: Vec<Breakpoint>,
    /// Of the last pivot: by row, and by slot.
    pub inverse_row: Vec<(usize, T)>,
    pub column: Vec<(usize, T)>,
    /// The row of the inverse in full, during the ratio test.
    pub direction: Vec<T>,
    /// (slot, row).
    pub leaves: Vec<(usize, usize)>,
}

impl<T: Real> Scratch<T> {
    pub fn new(rows: usize) -> Self {
        Self {
            vector: Scatter::new(rows),
            residuals: Scatter::new(rows),
            points: Vec::new(),
            inverse_row: Vec::new(),
            column: Vec::new(),
            direction: vec![T::default(); rows],
            leaves: Vec::new(),
        }
    }
}
