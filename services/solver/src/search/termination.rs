//! Brings the bounds up to date, and decides whether and how the search ends.

use super::Search;
use crate::base::error::SolveError;
use crate::base::parameters::{GRACE_SECONDS, MOST_HISTORY, MOST_VERIFICATIONS};
use crate::base::tolerances::{LEAST_GAP, REPORTED_DIGITS};
use crate::messages::driver::Driver;
use oad_result::Status;

impl Search {
    /// Drops the verifications that are over or hopeless, updates the bounds, and sees whether that ends the search.
    pub(super) fn review(&mut self) {
        let cutoff = self.cutoff();
        let state = &mut self.state;
        state.verifications.sort_by(|a, b| a.bound.found.total_cmp(&b.bound.found));
        let mut count = 0;
        state.verifications.retain(|verification| {
            count += 1;
            // A candidate that is dropped untried is offered again if its node comes back to the front.
            let is_hopeful =
                verification.bound.found < cutoff && (count <= MOST_VERIFICATIONS || verification.has_evidence());
            (verification.has_work() || verification.is_in_flight()) && (verification.is_baseline || is_hopeful)
        });
        let lower = match state.settings.chooses_design() {
            true => self.frontier.lower_bound().max(state.known_bound),
            false => state.scenario_bounds.last().map_or(0.0, |bound| bound.found),
        };
        if lower == f64::INFINITY && state.best.is_none() {
            if state.verifications.is_empty() {
                state.ending =
                    Some(state.impossible_groups.clone().map(SolveError::BadInput).map_or(Ok(Status::Infeasible), Err));
            } else if state.settings.time_limit.is_some_and(|limit| state.seconds >= limit) {
                state.ending = Some(Ok(Status::TimeLimit));
            }
            return;
        }
        let upper = state.best.as_ref().map_or(f64::INFINITY, |best| best.objective);
        if lower > upper * (1.0 + 10.0 * LEAST_GAP) {
            state.ending =
                Some(Err(SolveError::Numerical(format!("the lower bound {lower} has passed the objective {upper}"))));
            return;
        }
        state.lower_bound =
            if lower >= upper * (1.0 - REPORTED_DIGITS) { upper } else { state.lower_bound.max(lower).min(upper) };
        let is_proven = lower >= cutoff;
        let is_idle = self.frontier.flight_count() == 0 && state.verifications.iter().all(|it| !it.is_in_flight());
        let is_done = state.verifications.iter().all(|it| !it.is_baseline);
        self.record_progress();
        let is_late = self.seconds_left().is_some_and(|left| left <= -GRACE_SECONDS || left <= 0.0 && is_idle);
        let work = self.state.master_work + self.state.attacker_work;
        let is_spent =
            self.state.settings.stage.work_limit.is_some_and(|limit| work > limit) && self.state.best.is_some();
        let is_stuck = is_idle && is_done && self.favourite().is_none() && !self.master_can_run();
        self.state.ending = match () {
            () if is_proven && (is_done || is_late) => Some(Ok(Status::Optimal)),
            () if is_late => Some(Ok(Status::TimeLimit)),
            () if is_spent || is_stuck && self.is_out_of_iterations() => Some(Ok(Status::IterationLimit)),
            () if is_stuck => Some(Ok(Status::PrecisionLimit)),
            () => None,
        };
    }

    fn record_progress(&mut self) {
        let (now, list) = (self.progress(), &mut self.state.progress);
        if list.last().is_none_or(|last| (last.lower_bound, last.upper_bound) != (now.lower_bound, now.upper_bound)) {
            if list.len() >= MOST_HISTORY {
                let span = now.seconds / (MOST_HISTORY / 2) as f64;
                list.dedup_by(|later, earlier| later.seconds - earlier.seconds <= span);
            }
            list.push(now);
        }
    }
}
