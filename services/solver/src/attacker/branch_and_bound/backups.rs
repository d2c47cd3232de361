//! Attacks on each target and then on its backups: whatever takes over its flow.
//!
//! They find the few sites that cut a region or a part off together. No dual points to those while one is left.

use super::BranchAndBound;
use super::harms::Exposure;
use super::lagrangian::Levels;
use crate::attacker::uncertainty_set::Hits;
use crate::base::devices::Device;
use crate::base::error::Halt;
use crate::base::parameters::{BACKUP_ATTACKS_SOLVED, MOST_BACKUP_WORK, OWN_FLOW_WEIGHT};
use crate::operator::rerouting::Rerouting;
use rustc_hash::FxHashSet;

/// Builds attacks hit by hit, on rerouted plans.
struct Builder<'a> {
    exposure: &'a Exposure,
    rerouting: &'a mut Rerouting,
    /// By hit, its harm in normal times.
    normal: Vec<f64>,
    seen: FxHashSet<Hits>,
    /// The count of work at which it stops.
    end: u64,
}

impl BranchAndBound<'_> {
    /// Builds them from the busiest target on, until the work is spent or one reaches `enough`. Only the few that look
    /// worst are solved.
    pub fn attack_backups(&mut self, enough: f64) -> Result<(), Halt> {
        let context = self.operator.context.clone();
        // Where every maker is every other's backup, the Lagrangian's duals point the way.
        if !context.is_on(Device::BackupAttacks) || self.lagrangian.has_detours() {
            return Ok(());
        }
        let (before, since) = (self.worst.0, context.work());
        let (exposure, mut rerouting) = (self.exposure(), self.take_rerouting()?);
        rerouting.reroute(&[]);
        let normal = exposure.price(0.0, rerouting.plan()).harms;
        let harm_of = |target: usize| normal[exposure.starts[target + 1] - 1];
        let mut firsts: Vec<usize> = (0..exposure.starts.len() - 1).filter(|&it| harm_of(it) > 0.0).collect();
        firsts.sort_by(|&a, &b| harm_of(b).total_cmp(&harm_of(a)));
        let mut builder = Builder {
            exposure: &exposure,
            rerouting: &mut rerouting,
            normal,
            seen: FxHashSet::default(),
            end: since + MOST_BACKUP_WORK,
        };
        let (mut found, mut early_tries) = (Vec::new(), 0..BACKUP_ATTACKS_SOLVED);
        for first in firsts {
            match builder.build(self, first)? {
                Some((cost, hits)) if cost >= enough && early_tries.next().is_some() => _ = self.try_attack(hits)?,
                built => found.extend(built),
            }
            if context.work() >= builder.end || self.worst.0 >= enough {
                break;
            }
        }
        self.cache.rerouting = Some(rerouting);
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (cost, hits) in found.into_iter().take(BACKUP_ATTACKS_SOLVED) {
            if self.worst.0 < cost.min(enough) {
                self.try_attack(hits)?;
            }
        }
        context.record(Device::BackupAttacks, self.worst.0 > before, since);
        Ok(())
    }
}

impl Builder<'_> {
    /// The attack that starts with this target, and the cost of its rerouted plan. `None` if it joins an earlier one.
    fn build(&mut self, tree: &BranchAndBound, first: usize) -> Result<Option<(f64, Hits)>, Halt> {
        let (exposure, context, uncertainty) = (self.exposure, &tree.operator.context, tree.uncertainty);
        let mut levels: Levels = exposure.starts.windows(2).map(|hits| (0, (hits[1] - hits[0] - 1) as u32)).collect();
        let mut next = Some((first as u32, levels[first].1));
        while let Some((target, level)) = next.filter(|_| context.work() < self.end) {
            context.check()?;
            levels[target as usize].0 = level;
            if !self.seen.insert(tree.paid_hits(&levels)) {
                return Ok(None);
            }
            context.add_work(self.rerouting.reroute(&exposure.damage(&levels)) + 2 * exposure.pricing_work());
            next = self.next_hit(&levels, uncertainty.budget);
        }
        // Summed in another order, the costs might just pass the budget.
        let hits = uncertainty.hits(&uncertainty.attack(&tree.paid_hits(&levels)));
        Ok(hits.map(|hits| (tree.operator.cost_of(self.rerouting.plan()), hits)))
    }

    /// The affordable one that has taken over most in the last plan, for its cost.
    fn next_hit(&self, levels: &Levels, budget: f64) -> Option<(u32, u32)> {
        let (costs, harms) = (&self.exposure.costs, self.exposure.price(0.0, self.rerouting.plan()).harms);
        let money = budget - self.exposure.allowed(levels).map(|hits| costs[hits.start]).sum::<f64>();
        let taken_over = |hit: usize| harms[hit] - (1.0 - OWN_FLOW_WEIGHT) * self.normal[hit].min(harms[hit]);
        self.exposure.heaviest(levels, |paid, hit| match costs[hit] - costs[paid] {
            extra if extra <= money => (taken_over(hit) - taken_over(paid)) / extra.max(f64::MIN_POSITIVE),
            _ => 0.0,
        })
    }
}
