//! The root's rounds of cuts, by in-out separation (Ben-Ameur and Neto, 2007; Fischetti, Ljubić and Sinnl, 2017).

use super::relaxation::Relaxation;
use super::tree::Tree;
use crate::base::devices::Device;
use crate::base::error::Halt;
use crate::base::parameters::{FADED, ROOT_PATIENCE, ROOT_PROGRESS, ROOT_PULL};
use crate::messages::node::Node;

impl Tree<'_> {
    /// Cuts between the LP's point and the core point, which keeps the LP's from swinging between extremes.
    /// False if the work ran out first.
    pub(super) fn cut_root(&mut self, node: &mut Node, lp: &mut Relaxation, end: u64) -> Result<bool, Halt> {
        let context = self.instance.context.clone();
        let mut last = node.bound;
        // The more variables there are, the less each cut adds, and the fewer nodes there will be time for.
        let progress = ROOT_PROGRESS / (self.instance.variables.len() as f64 / 100.0).max(1.0);
        // Other workers can only make cuts at its children, so the more of them wait, the sooner it is split.
        let progress = progress * (1.0 + self.company.others as f64).sqrt();
        if node.core_point.is_empty() {
            node.core_point = lp.domain.fixings.iter().map(|&it| f64::from(u8::from(it != Some(false)))).collect();
        }
        let mut bound = self.solve(node, lp);
        while node.stalls < 2 * ROOT_PATIENCE && bound < self.cutoffs.tentative {
            let (is_stabilised, since) = (node.stalls < ROOT_PATIENCE && context.is_on(Device::InOut), context.work());
            let pull = if is_stabilised { ROOT_PULL } else { 1.0 };
            let mut between = Vec::new();
            for (core, &share) in node.core_point.iter_mut().zip(&lp.point) {
                *core = if share == 0.0 && *core < FADED { 0.0 } else { (*core + share) / 2.0 };
                between.push(pull * share + (1.0 - pull) * *core);
            }
            self.master.separate_shortage(&lp.point, lp.shortage_cost());
            let enough = match self.master.objective.has_limit() {
                true => f64::INFINITY,
                false => self.master.objective.at(&between, [0.0; 2]) + lp.operating_costs()[0] * 1.01,
            };
            // Until sites begin to fade, the operator's LP is at its largest, and any one cut will do.
            let is_crowded =
                between.iter().zip(&lp.domain.fixings).all(|(&share, fixing)| share > 0.0 || fixing.is_some());
            self.master.separate(&lp.domain, &between, 0.0, if is_crowded { 0.0 } else { enough })?;
            bound = self.solve(node, lp);
            (node.stalls, last) = if bound > last * (1.0 + progress) { (0, bound) } else { (node.stalls + 1, last) };
            if is_stabilised {
                context.record(Device::InOut, node.stalls == 0, since);
            }
            if context.work() >= end && node.stalls == 0 {
                return Ok(false);
            }
        }
        node.core_point = Vec::new();
        Ok(true)
    }
}
