//! A first attack, built hit by hit. Its LPs are near the normal one, so it is quick even where the tree's are not.

use super::BranchAndBound;
use crate::attacker::uncertainty_set::Hits;
use crate::base::devices::Device;
use crate::base::error::Halt;
use crate::base::parameters::{GREEDY_TRIES, MOST_GREEDY_ATTACK_WORK, MOST_GREEDY_STEPS};

impl BranchAndBound<'_> {
    /// Each step tries the affordable hits that take most from the present plan, and keeps the worst.
    pub fn attack_greedily(&mut self) -> Result<(), Halt> {
        let context = self.operator.context.clone();
        if !context.is_on(Device::GreedyAttack) {
            return Ok(());
        }
        let (before, since) = (self.worst.0, context.work());
        for _ in 0..MOST_GREEDY_STEPS {
            let (cost, hits) = self.worst.clone();
            self.operator.set_damage(&self.uncertainty.damage(&self.operator.program, &hits));
            self.operator.solve()?;
            for hit in self.sharpest_hits(&hits) {
                let mut more: Hits = hits.iter().copied().chain([hit]).collect();
                more.sort_unstable();
                self.try_attack(more)?;
                if context.work() > since + MOST_GREEDY_ATTACK_WORK {
                    break;
                }
            }
            if self.worst.0 <= cost || context.work() > since + MOST_GREEDY_ATTACK_WORK {
                break;
            }
        }
        context.record(Device::GreedyAttack, self.worst.0 > before, since);
        Ok(())
    }

    /// Of the targets that `hits` spares, each at the highest level that the money left buys.
    fn sharpest_hits(&self, hits: &Hits) -> Hits {
        let (targets, plan) = (&self.uncertainty.targets, self.operator.simplex().solution());
        let money =
            self.uncertainty.budget - hits.iter().map(|&(target, level)| targets[target].costs[level]).sum::<f64>();
        let harms = self.lagrangian.harms(self.uncertainty, money, plan).into_iter().zip(&self.lagrangian.targets);
        let is_new = |(harm, target): &(f64, &usize)| *harm > 0.0 && hits.iter().all(|(other, _)| other != *target);
        let rate = |(harm, &target): (f64, &usize)| {
            let level = targets[target].level_for(money);
            (harm / targets[target].costs[level], (target, level))
        };
        let mut rates: Vec<_> = harms.filter(is_new).map(rate).collect();
        rates.sort_by(|a, b| b.0.total_cmp(&a.0));
        rates.into_iter().take(GREEDY_TRIES).map(|(_, hit)| hit).collect()
    }
}
