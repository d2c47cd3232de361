//! How long an investment takes to repay.

use crate::number::{amount, fixed};
use crate::subject::Subject;
use oad_result::{COST_ROUNDING, Evaluation, Goal};

/// An investment, and what it saves in a year against today's network.
pub(super) struct Payback {
    pub investment: f64,
    normal_saving: f64,
    worst_saving: f64,
}

impl Payback {
    pub(super) fn new(investment: f64, normal_cost: f64, todays_cost: f64) -> Self {
        Self { investment, normal_saving: saving(normal_cost, todays_cost), worst_saving: 0.0 }
    }

    /// Nothing without an investment, or a network of today that does its duty to set it against.
    pub(super) fn of(subject: &Subject, best: &Evaluation) -> Option<Self> {
        let today = subject.baseline().filter(|today| best.design.investment > 0.0 && !subject.fails_a_duty(today))?;
        let is_priced = subject.is_attacked() && subject.result.goal == Goal::WorstCase;
        let worst_saving = saving(best.attacked.totals.total_cost, today.attacked.totals.total_cost);
        let normal = Self::new(best.design.investment, best.normal.totals.total_cost, today.normal.totals.total_cost);
        Some(Self { worst_saving: if is_priced { worst_saving } else { 0.0 }, ..normal })
    }

    /// In years, if each is of the kind that saves most.
    pub(super) fn soonest(&self) -> f64 {
        self.investment / self.normal_saving.max(self.worst_saving)
    }

    pub(super) fn in_words(&self) -> String {
        let after = |saving: f64| years(self.investment / saving);
        let normal = match self.normal_saving {
            0.0 => "Normal years never repay it".into(),
            saving => format!("Normal years repay it in {}", after(saving)),
        };
        match self.worst_saving {
            saving if saving > self.normal_saving => {
                format!("{normal}; with the worst case every year, it would take {}.", after(saving))
            }
            _ => format!("{normal}."),
        }
    }
}

fn saving(cost: f64, reference: f64) -> f64 {
    if reference - cost > COST_ROUNDING * reference { reference - cost } else { 0.0 }
}

/// Such as "2.5 years".
pub(super) fn years(years: f64) -> String {
    match years {
        ..0.095 => "under 0.1 years".into(),
        0.95..1.05 => "1 year".into(),
        ..9.95 => format!("{} years", fixed(years, 1)),
        _ => format!("{} years", amount(years.round())),
    }
}
