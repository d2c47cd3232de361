//! Grants a device fewer of its calls where it has lately paid little.

use super::parameters::{FULL_PAYOFF, LEAST_RATION, PAYOFF_MEMORY};

pub(crate) struct Rationing {
    /// The share of what it could gain that it has lately gained.
    payoff: f64,
    credit: f64,
}

impl Rationing {
    pub fn expecting(payoff: f64) -> Self {
        Self { payoff, credit: 0.0 }
    }

    /// Whether the next call is made.
    pub fn grant(&mut self) -> bool {
        self.credit += (self.payoff / FULL_PAYOFF).clamp(LEAST_RATION, 1.0);
        let is_granted = self.credit >= 1.0;
        self.credit -= f64::from(u8::from(is_granted));
        is_granted
    }

    /// For a payoff that is measured elsewhere.
    pub fn expect(&mut self, payoff: f64) {
        self.payoff = payoff;
    }

    pub fn observe(&mut self, payoff: f64) {
        self.payoff += PAYOFF_MEMORY * (payoff.clamp(0.0, 1.0) - self.payoff);
    }
}
