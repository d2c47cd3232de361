//! The root's rounds of cuts, by in-out separation (Ben-Ameur and Neto, 2007; Fischetti, Ljubić and Sinnl, 2017).

use super::core_point::CorePoint;
use super::relaxation::Relaxation;
use super::tree::Tree;
use crate::base::devices::Device;
use crate::base::error::Halt;
use crate::base::parameters::{
    ROOT_CUT_DEPTH, ROOT_PATIENCE, ROOT_PROGRESS, ROOT_PROGRESS_PER_GAP, ROOT_PULL, SHALLOW_CUT_DEPTH, SHALLOW_STALL,
};
use crate::messages::node::Node;
use crate::problem::variables::point_of;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

impl Tree<'_> {
    /// Cuts at the core point until the bound stalls, and then at the LP's. False if the work ran out first.
    pub(super) fn cut_root(&mut self, node: &mut Node, lp: &mut Relaxation, end: u64) -> Result<bool, Halt> {
        let context = self.instance.context.clone();
        let mut core = CorePoint::of(node, &lp.domain)
            .unwrap_or_else(|| CorePoint::everything_open(&self.instance.variables, &lp.domain));
        let (mut last, mut bound) = (node.bound, self.solve(node, lp));
        while node.stalls < 2 * ROOT_PATIENCE && bound < self.cutoffs.tentative {
            let (is_stabilised, since) = (node.stalls < ROOT_PATIENCE && context.is_on(Device::InOut), context.work());
            let room = self.cutoffs.room(bound);
            let enough = if self.master.objective.has_limit() { f64::INFINITY } else { bound + ROOT_CUT_DEPTH * room };
            core.follow(&lp.point, [ROOT_PULL; 2]);
            self.master.separate_shortage(&lp.point, lp.shortage_cost());
            let point = if is_stabilised { &core.shares } else { &lp.point };
            let value = self.master.separate(&lp.domain, point, 0.0, enough)?.value;
            // The bound can lie level for dozens of rounds of deep cuts, while the LP tries one remedy after another.
            let is_deep = is_stabilised && value > bound + SHALLOW_CUT_DEPTH * room;
            if !is_deep {
                self.cut_at_random_design(lp)?;
            }
            bound = self.solve(node, lp);
            (node.stalls, last) = match bound > last + self.least_progress(last, room) {
                true => (0, bound),
                false => (node.stalls + if is_deep { 1 } else { SHALLOW_STALL }, last),
            };
            if is_stabilised {
                context.record(Device::InOut, node.stalls == 0, since);
            }
            if context.work() >= end && node.stalls == 0 {
                core.leave_with(node);
                return Ok(false);
            }
        }
        node.core_point = Vec::new();
        Ok(true)
    }

    /// `room` is how far the bound has yet to rise.
    fn least_progress(&self, bound: f64, room: f64) -> f64 {
        // The more variables there are, the less each cut adds, and the fewer nodes there will be time for.
        let variables = (self.instance.variables.len() as f64 / 100.0).max(1.0);
        // Other workers can only make cuts at its children, so the more of them wait, the sooner it is split.
        let haste = (1.0 + self.company.others as f64).sqrt();
        (ROOT_PROGRESS * bound).max(ROOT_PROGRESS_PER_GAP * room) * haste / variables
    }

    /// Randomised rounding (Raghavan and Thompson, 1987). A whole design shows the attacks that the point hides from,
    /// and their covers cut it off.
    fn cut_at_random_design(&mut self, lp: &Relaxation) -> Result<(), Halt> {
        let instance = self.instance.clone();
        let (variables, context, since) = (&instance.variables, &instance.context, instance.context.work());
        if !instance.has_attacker() || !context.is_on(Device::RandomisedRounding) {
            return Ok(());
        }
        let (mut random, mut design) =
            (ChaCha8Rng::seed_from_u64(self.master.cut_pool.made), vec![true; variables.len()]);
        for variable in (0..variables.len()).filter(|&it| lp.point[it] <= random.random::<f64>()) {
            variables.decline(&mut design, variable);
        }
        self.master.separate(&lp.domain, &point_of(&design), 0.0, f64::INFINITY)?;
        context.record(Device::RandomisedRounding, true, since);
        Ok(())
    }
}
