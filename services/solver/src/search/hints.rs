//! What one search passes on to another.

use crate::base::parameters::MOST_HINTS;
use crate::problem::design::{Attack, Design};
use crate::problem::outcome::Assessment;
use serde::{Deserialize, Serialize};

/// What one search learnt that may help another on the same network. A search takes only what is
/// valid under its own settings, so any hints are safe to pass.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Hints {
    /// The newest last.
    pub(super) designs: Vec<Design>,
    pub(super) attacks: Vec<Attack>,
}

impl Hints {
    pub(crate) fn of(best: Option<&Assessment>) -> Self {
        Self {
            designs: best.iter().map(|best| best.design.clone()).collect(),
            attacks: best.iter().map(|best| best.attack.clone()).collect(),
        }
    }
    /// Adds `newer`, and forgets the oldest so as to stay small.
    pub fn merge(&mut self, newer: Hints) {
        append(&mut self.designs, newer.designs);
        append(&mut self.attacks, newer.attacks);
    }
}

pub(super) fn append<T: PartialEq>(list: &mut Vec<T>, newer: Vec<T>) {
    for item in newer {
        list.retain(|old| *old != item);
        list.push(item);
    }
    list.drain(..list.len().saturating_sub(MOST_HINTS));
}
