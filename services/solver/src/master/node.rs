//! Bounds one region, and splits it.

use super::Master;
use super::branching::Split;
use super::choices::{Region, Scope, is_whole};
use super::cover::Cover;
use super::cuts::{Cut, Subject};
use super::relaxation::Relaxation;
use crate::halt::Halt;
use std::sync::Arc;

const CUTS_AT_ONCE: usize = 6;
/// A region with many free choices gets more rounds of cuts than usual, as each adds less.
const USUAL_ROUNDS: usize = 6;
const CHOICES_PER_ROUND: usize = 12;
const HULL_ROUNDS: usize = 3;
/// A round of cuts that closes less than this share of a region's gap is its last.
const LEAST_STEP: f64 = 0.1;
/// At this payoff, every region gets the operator's cuts.
const FULL_PAYOFF: f64 = 0.15;
/// Each round's cuts are made this share of the way from the last round's point to the LP's.
const PULL: f64 = 0.35;
/// Below this, the inside point closes a site, which keeps the operator's LP small.
const FADED: f64 = 0.02;
const ROOT_PROGRESS: f64 = 3e-4;
/// The root stops making cuts after this many rounds without progress.
const ROOT_PATIENCE: u8 = 5;

impl Master {
    /// Raises the region's bound, and returns how to split it unless that has reached the horizon.
    pub(super) fn bound(&mut self, region: &mut Region, end: u64) -> Result<Option<Split>, Halt> {
        let Some(mut scope) = self.narrow(region) else {
            region.bound = f64::INFINITY;
            return Ok(None);
        };
        if let Some(picks) = scope.settled.iter().copied().collect::<Option<Vec<bool>>>() {
            region.bound = region.bound.max(self.appraise(&picks)?);
            return Ok(None);
        }
        let mut lp = self.relaxation(region, &scope, &self.cuts_of(region));
        let is_ripe = if region.is_root() { self.bound_root(region, &scope, &mut lp, end) } else { Ok(true) };
        let outcome = match is_ripe {
            Ok(true) => self.cut(region, &scope, &mut lp).map(Some),
            Ok(false) => Ok(None),
            Err(halt) => Err(halt),
        };
        let cuts = lp.binding_cuts();
        region.cuts = cuts.iter().map(|cut| cut.id).collect();
        for cut in cuts {
            self.scout.shelf.keep(&cut);
            self.cuts.insert(cut.id, cut);
        }
        let Some(bound) = outcome?.filter(|_| region.bound < self.horizon) else { return Ok(None) };
        region.settled.clone_from(&scope.settled);
        for (choice, answer, rise) in lp.leanings() {
            if bound + rise >= self.cutoff && lp.point[choice] == f64::from(u8::from(answer)) {
                region.settled[choice] = Some(answer);
                self.pruned = self.pruned.min(bound + rise);
            }
        }
        let room = self.horizon.min(2.0 * region.bound + 1.0) - region.bound;
        let mut split = self.choose_split(&scope, &mut lp, room);
        self.scout.add_work(lp.take_work());
        scope.settled.clone_from(&region.settled);
        if scope.settled.get(split.subject).is_some_and(Option::is_some) {
            // The point is whole, and its choice has just been settled.
            let Some(subject) = scope.settled.iter().position(Option::is_none) else { return self.bound(region, end) };
            split.subject = subject;
        }
        Ok(Some(split))
    }

    /// The region's scope, less the counts of makers that are too few to beat the cutoff. Also sets `covers`.
    pub(super) fn narrow(&mut self, region: &mut Region) -> Option<Scope> {
        loop {
            let scope = self.choices.scope(region)?;
            self.covers = self.scout.covers.within(&scope);
            let is_open = |cover: &Cover| scope.counts[cover.tally].0 < cover.taken + cover.costs.len();
            self.covers.retain(is_open);
            if self.covers.is_empty() || self.cutoff.is_infinite() {
                return Some(scope);
            }
            let objective = &self.scout.objective;
            let mut bare = Relaxation::new(&self.choices, objective, &scope, region.bound);
            let least_objective = bare.solve(f64::INFINITY);
            let mut is_narrower = false;
            for cover in &self.covers {
                let is_hopeless = |cost: &&f64| least_objective + objective.weights[0] * **cost >= self.cutoff;
                let skipped = scope.counts[cover.tally].0 - cover.taken;
                let hopeless = cover.costs[skipped..].iter().take_while(is_hopeless).count();
                if hopeless > 0 {
                    region.limit_count(cover.tally, cover.taken + skipped + hopeless, usize::MAX);
                    self.pruned = self.pruned.min(self.cutoff);
                    is_narrower = true;
                }
            }
            self.scout.add_work(bare.take_work());
            if !is_narrower {
                return Some(scope);
            }
        }
    }

    pub(super) fn cuts_of(&self, region: &Region) -> Vec<Arc<Cut>> {
        region.cuts.iter().filter_map(|id| self.cuts.get(id).cloned()).collect()
    }

    pub(super) fn relaxation(&mut self, region: &Region, scope: &Scope, cuts: &[Arc<Cut>]) -> Relaxation {
        let mut lp = Relaxation::new(&self.choices, &self.scout.objective, scope, region.bound);
        for cut in cuts.iter().filter(|cut| cut.holds_in(scope)) {
            lp.add_cut(cut);
        }
        self.scout.add_work(300 * self.choices.tallies.len() + 100 * self.choices.len());
        lp
    }

    /// Solves the LP over all the cuts in store, and returns its bound.
    fn solve(&mut self, region: &mut Region, scope: &Scope, lp: &mut Relaxation) -> f64 {
        const MOST_PASSES: usize = 30;
        if lp.height() > 1000 {
            *lp = self.relaxation(region, scope, &lp.binding_cuts());
        }
        lp.drop_idle_cuts();
        for cut in std::mem::take(&mut self.scout.fresh).iter().rev().take(10).filter(|cut| cut.holds_in(scope)) {
            lp.add_cut(cut);
        }
        let mut bound = lp.solve(self.horizon);
        for _ in 0..MOST_PASSES {
            if bound >= self.horizon {
                break;
            }
            let costs = lp.operating_costs();
            let costs = [costs[0] * (1.0 + 2e-6), costs[1] * (1.0 + 2e-6), costs[2] + 1e-6 * costs[0]];
            let is_uncovered = lp.add_covers(&self.choices, scope, &self.covers);
            let violated = self.scout.shelf.violated(&lp.point, costs, scope, CUTS_AT_ONCE);
            if violated.iter().filter(|cut| lp.add_cut(cut)).count() == 0 && !is_uncovered {
                break;
            }
            bound = lp.solve(self.horizon);
        }
        self.scout.add_work(lp.take_work());
        region.bound = region.bound.max(bound);
        bound
    }

    /// Solves the LP, and again for as long as the hulls cut its point off.
    pub(super) fn solve_with_hulls(&mut self, region: &mut Region, scope: &Scope, lp: &mut Relaxation) -> f64 {
        let mut bound = self.solve(region, scope, lp);
        for _ in 0..HULL_ROUNDS {
            let known =
                lp.operating_costs()[Subject::Shortage as usize] + 0.02 * (self.horizon.min(1.1 * bound) - bound);
            if region.bound >= self.horizon || !self.scout.find_shortage(&lp.point, known) {
                break;
            }
            bound = self.solve(region, scope, lp);
        }
        bound
    }

    /// Adds cuts: a few rounds while the LP's point is fractional, and a verdict on each design that it lands on.
    fn cut(&mut self, region: &mut Region, scope: &Scope, lp: &mut Relaxation) -> Result<f64, Halt> {
        let first = self.solve_with_hulls(region, scope, lp);
        let room = self.horizon.min(2.0 * first) - first;
        // Where the operator's cuts have lately closed little of the gap, most regions do without them.
        self.thrift += (self.payoff / FULL_PAYOFF).clamp(0.2, 1.0);
        let is_paid_for = self.thrift >= 1.0;
        self.thrift -= f64::from(u8::from(is_paid_for));
        let mut rounds = if is_paid_for { USUAL_ROUNDS.max(lp.free.len() / CHOICES_PER_ROUND) } else { 0 };
        let (mut bound, mut last_design, mut steadied) = (first, None, None::<Vec<f64>>);
        while region.bound < self.horizon {
            if is_whole(&lp.point) {
                let picks: Vec<bool> = lp.point.iter().map(|&share| share == 1.0).collect();
                if last_design.as_ref() == Some(&picks) {
                    break;
                }
                self.appraise(&picks)?;
                if self.scout.fresh.is_empty() {
                    self.recall(&picks)?;
                }
                last_design = Some(picks);
            } else if rounds > 0 {
                let point = steadied.get_or_insert_with(|| lp.point.clone());
                point.iter_mut().zip(&lp.point).for_each(|(old, new)| *old += PULL * (new - *old));
                let step = bound + LEAST_STEP * (self.horizon.min(1.5 * bound) - bound);
                let shortage = lp.operating_costs()[Subject::Shortage as usize];
                rounds = if self.scout.separate(scope, point, shortage, step)?.value < step { 0 } else { rounds - 1 };
            } else {
                break;
            }
            bound = self.solve_with_hulls(region, scope, lp);
        }
        if is_paid_for && room > 0.0 && room.is_finite() {
            self.payoff += 0.05 * (((bound - first) / room).clamp(0.0, 1.0) - self.payoff);
        }
        Ok(bound)
    }

    /// Cuts between the LP's point and one deep inside, which keeps the point from swinging between extremes.
    /// False if the work ran out first.
    fn bound_root(&mut self, region: &mut Region, scope: &Scope, lp: &mut Relaxation, end: u64) -> Result<bool, Halt> {
        let mut last = region.bound;
        // The more choices there are, the less each cut adds, and the fewer regions there will be time for.
        let progress = ROOT_PROGRESS / (self.choices.len() as f64 / 100.0).max(1.0);
        if region.inside.is_empty() {
            region.inside = scope.settled.iter().map(|&it| f64::from(u8::from(it != Some(false)))).collect();
        }
        let mut bound = self.solve(region, scope, lp);
        while region.stalls < 2 * ROOT_PATIENCE && bound < self.horizon {
            let pull = if region.stalls < ROOT_PATIENCE { 0.3 } else { 1.0 };
            let mut between = Vec::new();
            for (inside, &share) in region.inside.iter_mut().zip(&lp.point) {
                *inside = if share == 0.0 && *inside < FADED { 0.0 } else { (*inside + share) / 2.0 };
                between.push(pull * share + (1.0 - pull) * *inside);
            }
            self.scout.find_shortage(&lp.point, lp.operating_costs()[2]);
            let enough = self.scout.objective.at(&between, [0.0; 2]) + lp.operating_costs()[0] * 1.01;
            // Until sites begin to fade, the operator's LP is at its largest, and any one cut will do.
            let is_crowded =
                between.iter().zip(&scope.settled).all(|(&share, settled)| share > 0.0 || settled.is_some());
            self.scout.separate(scope, &between, 0.0, if is_crowded { 0.0 } else { enough })?;
            bound = self.solve(region, scope, lp);
            (region.stalls, last) =
                if bound > last * (1.0 + progress) { (0, bound) } else { (region.stalls + 1, last) };
            if self.scout.work() >= end && region.stalls == 0 {
                return Ok(false);
            }
        }
        region.inside = Vec::new();
        Ok(true)
    }
}
