//! The order in which rerouting serves the demands that are short, and how hard it tries.

use super::routes::{Demand, Routes};
use super::{Flows, Turns};
use crate::base::parameters::{DISPLACEMENT_MARGIN, LEAST_GAIN_PER_TURN, PENALTY_BANDS, REROUTING_TURNS};
use crate::base::tolerances::ZERO;

/// Enough to move one other demand out of the way.
const ONE_EXCHANGE: Turns = 2;

impl Flows {
    /// The dearest first: from spare capacity, then by moving others to it, and last at the expense of the cheapest.
    pub(super) fn serve(&mut self, routes: &Routes) {
        let (mut unserved, mut penalties) = (self.unserved(&routes.demands), f64::INFINITY);
        for turns in (0..=REROUTING_TURNS).step_by(2) {
            self.serve_each(routes, &mut unserved, turns);
            let left: f64 = unserved.iter().map(|it| -self.balances[it.row].surplus * it.shortfall_cost).sum();
            if unserved.is_empty() {
                return self.barriers.fill(0);
            } else if left > (1.0 - LEAST_GAIN_PER_TURN) * penalties {
                break;
            }
            penalties = left;
        }
        self.displace(routes, unserved);
        for demand in self.unserved(&routes.demands) {
            self.change(demand.shortfall, -self.balances[demand.row].surplus);
        }
    }

    /// Lets the dear demands take from the cheapest band, and then from each next one too.
    fn displace(&mut self, routes: &Routes, mut unserved: Vec<&Demand>) {
        let mut victims = &routes.demands[..0];
        for band in (1..PENALTY_BANDS).rev() {
            let cheap = &routes.demands[routes.demands.len() * band / PENALTY_BANDS..];
            unserved.retain(|demand| demand.penalty > DISPLACEMENT_MARGIN * cheap[0].penalty);
            if unserved.is_empty() {
                break;
            }
            for &Demand { row, shortfall, .. } in cheap {
                self.balances[row].reserve = self.upper[shortfall] - self.plan[shortfall];
            }
            self.serve_each(routes, &mut unserved, ONE_EXCHANGE);
            victims = cheap;
        }
        if !victims.is_empty() {
            // Some gave way to a demand that then failed for want of another input.
            victims.iter().for_each(|demand| self.balances[demand.row].reserve = 0.0);
            self.serve_each(routes, &mut self.unserved(victims), ONE_EXCHANGE);
        }
    }

    fn unserved<'a>(&self, demands: &'a [Demand]) -> Vec<&'a Demand> {
        demands.iter().filter(|demand| self.balances[demand.row].surplus < -ZERO).collect()
    }

    /// Keeps those that are still short.
    fn serve_each(&mut self, routes: &Routes, unserved: &mut Vec<&Demand>, turns: Turns) {
        self.barriers.fill(0);
        unserved.retain(|demand| self.supply(routes, demand.row, 0.0, turns) < -ZERO);
    }
}
