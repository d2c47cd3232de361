//! The master of `branch-and-cut`: one tree over designs, bounded by Benders cuts.

mod branching;
mod choices;
mod choke;
mod cover;
mod cuts;
mod districts;
mod dive;
mod hull;
mod node;
mod polish;
mod rebuild;
mod relaxation;
mod scarcity;
mod scout;
mod strike;
mod tableau;
#[cfg(test)]
mod tests;

use crate::attacker::Arsenal;
use crate::halt::{Halt, Watch, unless_stopped};
use crate::program::{Damage, Program};
use crate::queue::Queue;
use crate::task::{MasterReply, MasterTask, Quest, Verdict};
use crate::{Settings, SolveError};
pub(crate) use branching::Pseudocosts;
use choices::point_of;
pub(crate) use choices::{Choices, Region};
pub(crate) use cuts::Cut;
use oad_network::Network;
use rustc_hash::{FxHashMap, FxHashSet};
use scout::{Appraisal, Scout};
use std::rc::Rc;
use std::sync::Arc;

/// A half is followed while its bound is within this share of the gap from the lowest.
const PLUNGE_DEPTH: f64 = 0.3;
const MOST_APPRAISALS: usize = 200_000;

/// What a worker keeps between the tasks of one solve. Values are in the operator's scaled money.
pub(crate) struct Master {
    choices: Rc<Choices>,
    scout: Scout,
    money: f64,
    /// By design, the best lower bound so far, and whether it has been scrutinised.
    appraisals: FxHashMap<Vec<bool>, (Appraisal, bool)>,
    verdicts_seen: FxHashSet<(crate::Design, crate::Attack)>,
    /// The share of a region's gap that the operator's cuts have lately closed, and the credit towards the next round.
    payoff: f64,
    thrift: f64,
    /// What this worker's probes of splits have shown.
    probed: Pseudocosts,
    /// The rest belongs to the task in hand.
    cuts: FxHashMap<u64, Arc<Cut>>,
    history: Pseudocosts,
    /// Of the region in hand.
    covers: Vec<cover::Cover>,
    /// Regions at the cutoff are closed. Those at the horizon wait for the attacker's verdict on a candidate.
    cutoff: f64,
    horizon: f64,
    horizon_share: f64,
    pruned: f64,
    candidates: Vec<(Vec<bool>, Appraisal)>,
}

impl Master {
    pub fn new(
        network: &Network,
        settings: &Settings,
        program: &Rc<Program>,
        threat: (Rc<Arsenal>, Damage),
        watch: &Watch,
    ) -> Result<Self, Halt> {
        let choices = Rc::new(Choices::new(network, settings));
        Ok(Self {
            scout: Scout::new(network, program, threat, choices.clone(), settings.normal_weight, watch)?,
            choices,
            money: program.money,
            appraisals: FxHashMap::default(),
            verdicts_seen: FxHashSet::default(),
            payoff: 0.2,
            thrift: 0.0,
            cuts: FxHashMap::default(),
            history: Pseudocosts::default(),
            probed: Pseudocosts::default(),
            covers: Vec::new(),
            cutoff: f64::INFINITY,
            horizon: f64::INFINITY,
            horizon_share: settings.horizon_share(),
            pruned: f64::INFINITY,
            candidates: Vec::new(),
        })
    }

    pub fn run(&mut self, task: &MasterTask, watch: &Watch) -> Result<MasterReply, SolveError> {
        let money = self.money;
        self.scout.watch = watch.clone();
        self.cuts = task.cuts.iter().map(|cut| (cut.id, cut.clone())).collect();
        task.cuts.iter().for_each(|cut| self.scout.shelf.keep(cut));
        self.history.clone_from(&task.history);
        // A hair above, so that a bound that reaches them here still does in the planner's money.
        [self.cutoff, self.horizon] = [task.cutoff, task.horizon].map(|value| value / money * (1.0 + 1e-15));
        self.pruned = f64::INFINITY;
        let (work, cuts_made) = (self.scout.work(), self.scout.cuts_made);
        let mut open = Queue::default();
        open.extend(task.regions.iter().map(|region| Region { bound: region.bound / money, ..region.clone() }));
        let mut reply = MasterReply::default();
        unless_stopped(self.catch_up(task).and_then(|()| match &task.quest {
            Some(quest) => self.pursue(quest, task.work, &mut reply),
            None => self.explore(task.work, &mut open, &mut reply),
        }))?;

        reply.regions = open.take_all();
        reply.regions.iter_mut().for_each(|region| region.bound *= money);
        task.cuts.iter().for_each(|cut| drop(self.cuts.remove(&cut.id)));
        reply.cuts =
            reply.regions.iter().flat_map(|region| &region.cuts).filter_map(|id| self.cuts.remove(id)).collect();
        let candidate = |(picks, Appraisal { value, hits }): (Vec<bool>, Appraisal)| Verdict {
            design: self.choices.design(&picks),
            attack: self.scout.arsenal().attack(&hits),
            found: value * money,
        };
        reply.candidates = std::mem::take(&mut self.candidates).into_iter().map(candidate).collect();
        (reply.pruned, reply.cuts_made) = (self.pruned * money, self.scout.cuts_made - cuts_made);
        reply.work = self.scout.work() - work;
        Ok(reply)
    }

    /// Takes in what the attacker, other workers and other solves have found.
    fn catch_up(&mut self, task: &MasterTask) -> Result<(), Halt> {
        const MOST_REPLAYS: usize = 4;
        task.attacks
            .iter()
            .filter_map(|attack| self.scout.arsenal().hits(attack))
            .collect::<Vec<_>>()
            .into_iter()
            .for_each(|hits| self.scout.learn(hits));
        for (place, verdict) in task.verdicts.iter().enumerate() {
            let is_new = self.verdicts_seen.insert((verdict.design.clone(), verdict.attack.clone()));
            let Some(picks) = is_new.then(|| self.choices.picks(&verdict.design)).flatten() else { continue };
            let hits = self.scout.arsenal().hits(&verdict.attack).unwrap_or_default();
            self.note(&picks, Appraisal { value: verdict.found / self.money, hits: hits.clone() }, true);
            self.scout.learn(hits.clone());
            if place + MOST_REPLAYS >= task.verdicts.len() {
                self.scout.replay(&picks, hits)?;
            }
        }
        for picks in task.designs.iter().filter_map(|design| self.choices.picks(design)).collect::<Vec<_>>() {
            self.appraise(&picks)?;
        }
        self.scout.fresh.clear();
        Ok(())
    }

    fn pursue(&mut self, quest: &Quest, work: u64, reply: &mut MasterReply) -> Result<(), Halt> {
        let start = match quest {
            Quest::Dive(region) => self.dive(Region { bound: region.bound / self.money, ..region.clone() })?,
            Quest::Polish(design) => self.choices.picks(design),
            Quest::Rebuild { design, seed } => {
                return self.choices.picks(design).map_or(Ok(()), |picks| self.rebuild(&picks, *seed, work));
            }
        };
        if let Some(picks) = start {
            let ends = self.polish(picks.clone(), work)?.map(|last| [picks, last]);
            reply.polished = ends.iter().flatten().map(|picks| self.choices.design(picks)).collect();
        }
        Ok(())
    }

    /// Best first, but it follows one half of a split for as long as that looks as good as the rest.
    fn explore(&mut self, work: u64, open: &mut Queue<Region>, reply: &mut MasterReply) -> Result<(), Halt> {
        let end = self.scout.work() + work;
        let mut next = None;
        while let Some(mut region) = next.take().or_else(|| open.pop()) {
            if region.bound >= self.horizon || reply.nodes > 0 && self.scout.work() >= end {
                open.push(region);
                break;
            }
            reply.nodes += 1;
            let (before, origin, is_root) = (region.bound, region.origin.take(), region.is_root());
            let outcome = self.scout.watch.check().and_then(|()| self.bound(&mut region, end));
            if let Some(origin) = origin {
                let rise = region.bound.min(self.horizon).min(2.0 * before + 1.0) - before;
                [&mut self.history, &mut reply.history].into_iter().for_each(|history| history.record(origin, rise));
            }
            let Ok(Some(split)) = outcome else {
                match region.bound < self.cutoff {
                    true => open.push(region),
                    false => self.pruned = self.pruned.min(region.bound),
                }
                outcome?;
                continue;
            };
            let [down, up] = split.halves(&self.choices, &region);
            let (near, far) = if split.distances[1] <= split.distances[0] * 2.0 { (up, down) } else { (down, up) };
            open.push(far);
            let lowest = open.peek().map_or(region.bound, |region| region.bound);
            if is_root {
                // The loop will want a dive before the tree grows.
                open.push(near);
                break;
            } else if region.bound > lowest + PLUNGE_DEPTH * (self.horizon - lowest) {
                open.push(near);
            } else {
                next = Some(near);
            }
        }
        Ok(())
    }

    /// A lower bound on a design's objective, infinite if the rules forbid it. Below the horizon, it is a candidate.
    fn appraise(&mut self, picks: &[bool]) -> Result<f64, Halt> {
        let Some(scope) = self.choices.scope_of(picks) else { return Ok(f64::INFINITY) };
        let is_settled = |(known, is_scrutinised): &(Appraisal, bool)| *is_scrutinised || known.value >= self.horizon;
        if !self.appraisals.get(picks).is_some_and(is_settled) {
            let appraisal = self.scout.scrutinise(&scope, &point_of(picks), self.horizon)?;
            let is_scrutinised = appraisal.value < self.horizon;
            self.note(picks, appraisal, is_scrutinised);
        }
        let appraisal = self.appraisals[picks].0.clone();
        let value = appraisal.value;
        if value < self.horizon {
            self.horizon = value * self.horizon_share;
            self.candidates.push((picks.to_vec(), appraisal));
        }
        Ok(value)
    }

    /// Makes anew the cut behind a design's appraisal.
    fn recall(&mut self, picks: &[bool]) -> Result<(), Halt> {
        match self.appraisals.get(picks) {
            Some((appraisal, _)) => self.scout.replay(picks, appraisal.hits.clone()),
            None => Ok(()),
        }
    }

    /// Returns the best lower bound now known.
    fn note(&mut self, picks: &[bool], appraisal: Appraisal, is_scrutinised: bool) -> f64 {
        if self.appraisals.len() >= MOST_APPRAISALS {
            self.appraisals.retain(|_, (_, is_scrutinised)| *is_scrutinised);
        }
        let (known, was_scrutinised) = self.appraisals.entry(picks.to_vec()).or_insert((appraisal.clone(), false));
        if appraisal.value > known.value {
            *known = appraisal;
        }
        *was_scrutinised |= is_scrutinised;
        known.value
    }
}
