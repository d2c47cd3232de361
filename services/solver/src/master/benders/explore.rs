//! Node selection: best first, with plunging.

use super::tree::Tree;
use crate::base::devices::Device;
use crate::base::error::Halt;
use crate::base::parameters::PLUNGE_DEPTH;

impl Tree<'_> {
    /// Bounds and splits nodes until the work is spent. It bounds at least one.
    pub fn explore(&mut self, work: u64) -> Result<(), Halt> {
        let context = self.instance.context.clone();
        let end = context.work() + work;
        let mut next = None;
        while let Some(mut node) = next.take().or_else(|| self.open.pop()) {
            if node.bound >= self.cutoffs.tentative || self.nodes > 0 && context.work() >= end {
                self.open.push(node);
                break;
            }
            self.nodes += 1;
            let (before, origin, is_root) = (node.bound, node.origin.take(), node.is_root());
            let entered = self.master.debug_solution.as_ref().map(|_| node.clone());
            let outcome = context.check().and_then(|()| self.bound(&mut node, end));
            if let Some((known, entered)) = self.master.debug_solution.as_ref().zip(entered) {
                known.check_node([&entered, &node], self.pruned, &self.instance.variables);
            }
            if let Some(origin) = origin {
                let rise = node.bound.min(self.cutoffs.tentative).min(2.0 * before + 1.0) - before;
                self.learn(|history| history.pseudocosts.record(origin, rise));
            }
            let Ok(Some(split)) = outcome else {
                match node.bound < self.cutoffs.proven {
                    true => self.open.push(node),
                    false => self.prune_at(node.bound),
                }
                outcome?;
                continue;
            };
            let [down, up] = split.children(&self.instance.variables, &node);
            let (near, far) = if split.distances[1] <= split.distances[0] * 2.0 { (up, down) } else { (down, up) };
            self.open.push(far);
            if is_root {
                // The loop will want a dive before the tree grows.
                self.open.push(near);
                break;
            }
            match self.should_plunge(node.bound) {
                true => next = Some(near),
                false => self.open.push(near),
            }
        }
        Ok(())
    }

    /// Whether a child with this bound looks as good as the open nodes.
    fn should_plunge(&self, bound: f64) -> bool {
        if !self.instance.context.is_on(Device::Plunging) {
            return false;
        }
        let lowest = self.open.peek().map_or(bound, |node| node.bound);
        let is_too_deep = bound > lowest + PLUNGE_DEPTH * (self.cutoffs.tentative - lowest);
        self.instance.context.count(Device::Plunging, !is_too_deep);
        !is_too_deep
    }
}
