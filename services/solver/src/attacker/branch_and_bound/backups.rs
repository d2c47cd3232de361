//! Beam search over attacks, on rerouted plans. It hits each target and then its backups: whatever takes over its flow.
//!
//! That finds the few sites that cut a region or a part off together. No dual points to those while one is left.

use super::BranchAndBound;
use super::harms::Exposure;
use super::lagrangian::Levels;
use crate::attacker::uncertainty_set::{Hits, deepest};
use crate::base::devices::Device;
use crate::base::error::Halt;
use crate::base::parameters::{
    BACKUP_ATTACKS_SOLVED, BACKUPS_TRIED, BEAM_WIDTH, MOST_BACKUP_WORK, OWN_FLOW_WEIGHT, SINGLES_TRIED,
};
use crate::operator::rerouting::Rerouting;
use rustc_hash::FxHashSet;

/// An attack that may yet grow. Its targets go by the exposure's numbers.
struct Draft {
    hits: Hits,
    spent: f64,
    /// Of its rerouted plan.
    cost: f64,
    /// The affordable hits that have taken over most in that plan, for their cost.
    backups: Hits,
}

struct Beam<'a, 'b> {
    tree: &'a mut BranchAndBound<'b>,
    exposure: &'a Exposure,
    rerouting: &'a mut Rerouting,
    /// In normal times.
    normal_cost: f64,
    normal_harms: Vec<f64>,
    seen: FxHashSet<Hits>,
    /// How many more may be solved at once, if they look to reach `enough`.
    early_tries: usize,
    enough: f64,
    /// The count of work at which it stops.
    end: u64,
}

impl BranchAndBound<'_> {
    /// Ends once the work is spent or an attack reaches `enough`. Only the few that look worst are solved.
    pub fn attack_backups(&mut self, enough: f64) -> Result<(), Halt> {
        let context = self.operator.context.clone();
        // Where every maker is every other's backup, the Lagrangian's duals point the way.
        if !context.is_on(Device::BackupAttacks) || self.lagrangian.has_detours() {
            return Ok(());
        }
        let (before, since) = (self.worst.0, context.work());
        let (exposure, mut rerouting) = (self.exposure(), self.take_rerouting()?);
        rerouting.reroute(&[]);
        let beam = Beam {
            normal_cost: self.operator.cost_of(rerouting.plan()),
            normal_harms: exposure.price(0.0, rerouting.plan()).harms,
            tree: self,
            exposure: &exposure,
            rerouting: &mut rerouting,
            seen: FxHashSet::default(),
            early_tries: BACKUP_ATTACKS_SOLVED,
            enough,
            end: since + MOST_BACKUP_WORK,
        };
        beam.search()?;
        self.cache.rerouting = Some(rerouting);
        context.record(Device::BackupAttacks, self.worst.0 > before, since);
        Ok(())
    }
}

impl Beam<'_, '_> {
    fn search(mut self) -> Result<(), Halt> {
        let starts = &self.exposure.starts;
        let harm = |&(target, level): &(usize, usize)| self.normal_harms[starts[target] + level];
        let tops = starts.windows(2).enumerate().map(|(target, hits)| (target, hits[1] - hits[0] - 1));
        let mut firsts: Hits = tops.filter(|hit| harm(hit) > 0.0).collect();
        firsts.sort_by(|a, b| harm(b).total_cmp(&harm(a)));
        let mut drafts = self.draft_all(firsts.into_iter().map(|hit| vec![hit]).collect())?;
        let (singles, mut all) = (Hits::from_iter(drafts.iter().map(|draft| draft.hits[0])), Vec::new());
        while !drafts.is_empty() {
            let growing = drafts.iter().filter(|draft| !draft.backups.is_empty());
            let longer = growing.enumerate().flat_map(|(rank, draft)| self.successors(draft, rank, &singles));
            let longer = self.draft_all(longer.collect())?;
            all.append(&mut std::mem::replace(&mut drafts, longer));
        }
        all.sort_by(|a, b| b.cost.total_cmp(&a.cost));
        for draft in all.iter().take(BACKUP_ATTACKS_SOLVED) {
            if self.tree.worst.0 < draft.cost.min(self.enough) {
                self.solve(draft)?;
            }
        }
        Ok(())
    }

    /// Each draft goes on to its first backup, as a cut-off may show nothing until its last hit. The most promising also
    /// try their other backups, and the first of the `singles`.
    fn successors(&self, draft: &Draft, rank: usize, singles: &Hits) -> Vec<Hits> {
        let Exposure { costs, starts, .. } = self.exposure;
        let fits = |&&(target, level): &&(usize, usize)| {
            draft.spent + costs[starts[target] + level] <= self.tree.uncertainty.budget
                && draft.hits.iter().all(|&(other, _)| other != target)
        };
        let [backups, others] = if rank < BEAM_WIDTH { [BACKUPS_TRIED, SINGLES_TRIED] } else { [1, 0] };
        let hits = draft.backups.iter().take(backups).chain(singles.iter().filter(fits).take(others));
        hits.map(|&hit| deepest([&draft.hits[..], &[hit]].concat())).collect()
    }

    /// In turn, for up to half of the work that is left. Returns first those that do most for their cost.
    fn draft_all(&mut self, attacks: Vec<Hits>) -> Result<Vec<Draft>, Halt> {
        let (context, mut drafts) = (self.tree.operator.context.clone(), Vec::new());
        let pause = context.work().midpoint(self.end);
        for hits in attacks {
            if context.work() >= pause || self.tree.worst.0 >= self.enough {
                break;
            }
            context.check()?;
            if self.seen.insert(hits.clone()) {
                drafts.push(self.draft(hits)?);
            }
        }
        let rate = |draft: &Draft| (draft.cost - self.normal_cost) / draft.spent.max(f64::MIN_POSITIVE);
        drafts.sort_by(|a, b| rate(b).total_cmp(&rate(a)));
        Ok(drafts)
    }

    fn draft(&mut self, hits: Hits) -> Result<Draft, Halt> {
        let (exposure, operator) = (self.exposure, &self.tree.operator);
        let mut levels: Levels = exposure.starts.windows(2).map(|hits| (0, (hits[1] - hits[0] - 1) as u32)).collect();
        hits.iter().for_each(|&(target, level)| levels[target].0 = level as u32);
        operator.context.add_work(self.rerouting.reroute(&exposure.damage(&levels)) + 2 * exposure.pricing_work());
        let spent: f64 = exposure.allowed(&levels).map(|hits| exposure.costs[hits.start]).sum();
        let (cost, backups) = (operator.cost_of(self.rerouting.plan()), self.backups(levels, spent));
        let draft = Draft { hits, spent, cost, backups };
        if cost >= self.enough && draft.backups.is_empty() && self.early_tries > 0 {
            self.early_tries -= 1;
            self.solve(&draft)?;
        }
        Ok(draft)
    }

    /// In the last plan.
    fn backups(&self, mut levels: Levels, spent: f64) -> Hits {
        let (costs, harms) = (&self.exposure.costs, self.exposure.price(0.0, self.rerouting.plan()).harms);
        let taken_over = |hit: usize| harms[hit] - (1.0 - OWN_FLOW_WEIGHT) * self.normal_harms[hit].min(harms[hit]);
        let weight = |paid: usize, hit: usize| match costs[hit] - costs[paid] {
            extra if spent + extra <= self.tree.uncertainty.budget => {
                (taken_over(hit) - taken_over(paid)) / extra.max(f64::MIN_POSITIVE)
            }
            _ => 0.0,
        };
        let next = |_| {
            let (target, level) = self.exposure.heaviest(&levels, weight)?;
            levels[target as usize].1 = levels[target as usize].0;
            Some((target as usize, level as usize))
        };
        (0..BACKUPS_TRIED).map_while(next).collect()
    }

    fn solve(&mut self, draft: &Draft) -> Result<(), Halt> {
        let (targets, uncertainty) = (&self.tree.lagrangian.targets, self.tree.uncertainty);
        let hits = Hits::from_iter(draft.hits.iter().map(|&(target, level)| (targets[target], level)));
        // Summed in another order, the costs might just pass the budget.
        uncertainty.hits(&uncertainty.attack(&hits)).map_or(Ok(()), |hits| self.tree.try_attack(hits).map(drop))
    }
}
