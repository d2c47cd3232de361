//! Turns a master task into a tree, and the tree into the task's reply.

use super::caches::{Effort, Master};
use super::tree::{Cutoffs, Tree};
use crate::base::error::Halt;
use crate::base::parameters::MOST_REPLAYS;
use crate::messages::task::{MasterReply, MasterTask, ScenarioBound};
use crate::separation::instance::Instance;
use crate::separation::separator::PointBound;

impl<'a> Tree<'a> {
    pub fn of_task(master: &'a mut Master, task: &MasterTask) -> Self {
        let money = master.objective.money;
        task.cuts.iter().for_each(|cut| master.cut_pool.keep(cut));
        master.separator.allow_for(task.open_gap);
        let [proven, tentative] = [task.cutoff, task.tentative_cutoff].map(|value| value / money);
        let cuts = task.cuts.iter().map(|cut| (cut.id, cut.clone())).collect();
        let mut tree = Self::new(
            master,
            Cutoffs { proven, tentative, gap: task.gap.in_units_of(money) },
            cuts,
            task.history.clone(),
        );
        (tree.company, tree.front_bound) = (task.company, task.front_bound / money);
        tree.open.extend(task.nodes.iter().map(|node| node.in_units_of(money)));
        tree
    }

    /// Takes in what the attacker, other workers and other solves have found.
    pub fn catch_up(&mut self, task: &MasterTask) -> Result<(), Halt> {
        let instance = self.instance.clone();
        let Instance { variables, uncertainty, .. } = &*instance;
        let master = &mut *self.master;
        task.attacks.iter().filter_map(|attack| uncertainty.hits(attack)).for_each(|hits| master.separator.learn(hits));
        for (place, finding) in task.scenario_bounds.iter().enumerate() {
            // Only rounding can leave a design that the attacker has finished with below the cutoff.
            let is_exhausted = finding.is_final && finding.found < task.cutoff;
            let is_new = master.findings_seen.insert((finding.design.clone(), finding.attack.clone(), is_exhausted));
            let Some(solution) = is_new.then(|| variables.solution(&finding.design)).flatten() else { continue };
            let hits = uncertainty.hits(&finding.attack).unwrap_or_default();
            let bound = PointBound { value: finding.found / master.objective.money, hits: hits.clone() };
            master.designs.note(&solution, bound, if is_exhausted { Effort::Exhausted } else { Effort::Thorough });
            master.separator.learn(hits.clone());
            if place + MOST_REPLAYS >= task.scenario_bounds.len() {
                master.replay(&solution, hits)?;
            }
        }
        for solution in task.designs.iter().filter_map(|design| variables.solution(design)) {
            self.try_design(&solution)?;
        }
        self.master.cut_pool.fresh.clear();
        Ok(())
    }

    pub fn into_reply(mut self, task: &MasterTask) -> MasterReply {
        let (Instance { variables, uncertainty, context, .. }, money) = (&*self.instance, self.master.objective.money);
        if let Some(known) = &self.master.debug_solution {
            known.check_cuts(self.master.cut_pool.cuts(), &self.master.objective);
        }
        let mut nodes = self.open.take_all();
        nodes.iter_mut().for_each(|node| node.bound *= money);
        task.cuts.iter().for_each(|cut| drop(self.cuts.remove(&cut.id)));
        let candidate = |(solution, PointBound { value, hits }): &(Vec<bool>, PointBound)| ScenarioBound {
            design: variables.design(solution),
            attack: uncertainty.attack(hits),
            found: value * money,
            is_final: false,
        };
        let named = nodes.iter().flat_map(|node| &node.cuts).filter_map(|id| self.cuts.remove(id));
        let latest =
            self.master.cut_pool.latest.drain(..).filter(|_| task.heuristic.is_some() && task.company.others > 0);
        MasterReply {
            cuts: named.chain(latest).collect(),
            nodes,
            pruned: self.pruned * money,
            observed: self.observed,
            candidates: self.candidates.iter().map(candidate).collect(),
            node_count: self.nodes,
            cuts_made: self.master.cut_pool.made - self.start.1,
            work: context.work() - self.start.0,
            swapped: Vec::new(),
        }
    }
}
