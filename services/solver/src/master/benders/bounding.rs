//! Bounds one node by rounds of cuts, and says how to split it.

use super::branching::Split;
use super::core_point::CorePoint;
use super::relaxation::Relaxation;
use super::tree::Tree;
use crate::base::devices::Device;
use crate::base::error::Halt;
use crate::base::parameters::{
    CUTS_AT_ONCE, ENVELOPE_ROUNDS, LEAST_COVER_STEP, LEAST_FACET_STEP, LEAST_STEP, MOST_POOL_PASSES, MOST_ROWS,
    NEW_CUTS_AT_ONCE, NODE_PULLS, PASSES_PER_ROUND, USUAL_ROUNDS, VARIABLES_PER_ROUND,
};
use crate::base::tolerances::VIOLATION;
use crate::messages::cut::Cut;
use crate::messages::node::Node;
use crate::problem::variables::{Domain, is_whole, solution_at};
use crate::separation::cardinality::CardinalityBound;
use crate::separation::cover::Covered;
use std::sync::Arc;

impl Tree<'_> {
    /// Raises the node's bound, and returns how to split it unless that has reached the tentative cutoff.
    pub(super) fn bound(&mut self, node: &mut Node, end: u64) -> Result<Option<Split>, Halt> {
        let Some((domain, cardinality_bounds)) = self.propagate(node) else {
            node.bound = f64::INFINITY;
            return Ok(None);
        };
        if let Some(solution) = domain.fixings.iter().copied().collect::<Option<Vec<bool>>>() {
            node.bound = node.bound.max(self.try_design(&solution)?);
            if self.master.designs.is_exhausted(&solution) {
                self.prune_at(std::mem::replace(&mut node.bound, f64::INFINITY));
            }
            return Ok(None);
        }
        let mut lp = self.relaxation(node, domain, cardinality_bounds, &self.cuts_of(node));
        let is_ripe = if node.is_root() { self.cut_root(node, &mut lp, end) } else { Ok(true) };
        let outcome = is_ripe.and_then(|is_ripe| is_ripe.then(|| self.cut(node, &mut lp)).transpose());
        let cuts = lp.binding_cuts();
        node.cuts = cuts.iter().map(|cut| cut.id).collect();
        for cut in cuts {
            self.master.cut_pool.keep(&cut);
            self.cuts.insert(cut.id, cut);
        }
        let Some(bound) = outcome?.filter(|_| node.bound < self.cutoffs.tentative) else { return Ok(None) };
        self.fix_by_reduced_costs(node, &lp, bound);
        let room = self.cutoffs.tentative.min(2.0 * node.bound + 1.0) - node.bound;
        let mut split = self.choose_split(&mut lp, room);
        if node.fixings.get(split.subject).is_some_and(Option::is_some) {
            // The point is whole, and its variable has just been fixed.
            let Some(subject) = node.fixings.iter().position(Option::is_none) else { return self.bound(node, end) };
            split.subject = subject;
        }
        Ok(Some(split))
    }

    pub fn relaxation(
        &self,
        node: &Node,
        domain: Domain,
        cardinality_bounds: Vec<CardinalityBound>,
        cuts: &[Arc<Cut>],
    ) -> Relaxation {
        let mut lp = Relaxation::new(&self.instance, &self.master.objective, domain, node.bound, self.cutoffs.proven);
        lp.cardinality_bounds = cardinality_bounds;
        cuts.iter().for_each(|cut| _ = lp.add_cut(cut));
        let variables = &self.instance.variables;
        self.instance.context.add_work(300 * variables.sets.len() + 100 * variables.len());
        lp
    }

    /// Solves the LP over all the cuts in the pool, and returns its bound.
    pub(super) fn solve(&mut self, node: &mut Node, lp: &mut Relaxation) -> f64 {
        if lp.height() > MOST_ROWS {
            *lp = self.relaxation(
                node,
                lp.domain.clone(),
                std::mem::take(&mut lp.cardinality_bounds),
                &lp.binding_cuts(),
            );
        }
        lp.drop_idle_cuts();
        let cutoff = self.cutoffs.tentative;
        self.master.cut_pool.fresh.drain(..).rev().take(NEW_CUTS_AT_ONCE).for_each(|cut| _ = lp.add_cut(&cut));
        let mut bound = lp.solve(cutoff);
        for pass in 1..=MOST_POOL_PASSES {
            if pass.is_multiple_of(PASSES_PER_ROUND) {
                lp.drop_idle_cuts();
            }
            node.bound = node.bound.max(bound);
            if bound >= cutoff || !(self.add_covers(lp, bound, node.bound) | self.add_violated(lp)) {
                break;
            }
            bound = lp.solve(cutoff);
        }
        lp.charge_work();
        node.bound = node.bound.max(bound);
        bound
    }

    fn add_violated(&self, lp: &mut Relaxation) -> bool {
        let [attacked, normal, shortage, _] = lp.operating_costs();
        let margin = 1.0 + 2.0 * VIOLATION;
        let costs = [attacked * margin, normal * margin, shortage + VIOLATION * attacked, VIOLATION];
        let has_new_rows = lp.add_cardinality_bounds();
        let violated = self.master.cut_pool.violated(&lp.point, costs, &lp.domain, CUTS_AT_ONCE);
        violated.iter().filter(|cut| lp.add_cut(cut)).count() > 0 || has_new_rows
    }

    /// `value` is the LP's, and `bound` the node's.
    fn add_covers(&self, lp: &mut Relaxation, value: f64, bound: f64) -> bool {
        let (context, objective) = (&self.instance.context, &self.master.objective);
        if !context.is_on(Device::KnapsackCovers) || !self.instance.has_attacker() || is_whole(&lp.point) {
            return false;
        }
        let (covered, since) = (Covered::of(objective, bound), context.work());
        let least = match objective.has_limit() {
            true => covered.floor * (1.0 + LEAST_COVER_STEP) + VIOLATION,
            false => value * (1.0 + 2.0 * VIOLATION) + LEAST_COVER_STEP * self.cutoffs.room(value),
        };
        let cuts = self.master.cut_pool.coverable(&lp.point, &covered, least, &lp.domain, CUTS_AT_ONCE);
        let has_added = cuts.iter().filter(|cut| lp.add_cover(cut, &covered, objective.has_limit())).count() > 0;
        context.record(Device::KnapsackCovers, has_added, since);
        has_added
    }

    /// Solves the LP, and again for as long as the envelopes cut its point off.
    pub fn solve_with_envelopes(&mut self, node: &mut Node, lp: &mut Relaxation) -> f64 {
        let mut bound = self.solve(node, lp);
        for _ in 0..ENVELOPE_ROUNDS {
            let step = LEAST_FACET_STEP * (self.cutoffs.tentative.min(1.1 * bound) - bound);
            let known = lp.shortage_cost() + if self.master.objective.has_limit() { 0.0 } else { step };
            if node.bound >= self.cutoffs.tentative || !self.master.separate_shortage(&lp.point, known) {
                break;
            }
            bound = self.solve(node, lp);
        }
        bound
    }

    /// Adds cuts: a few rounds while the LP's point is fractional, and those of each design that it lands on.
    fn cut(&mut self, node: &mut Node, lp: &mut Relaxation) -> Result<f64, Halt> {
        let first = self.solve_with_envelopes(node, lp);
        let room = self.cutoffs.room(first);
        let is_granted = self.grant_cuts(first);
        let mut rounds = if is_granted { USUAL_ROUNDS.max(lp.free.len() / VARIABLES_PER_ROUND) } else { 0 };
        let mut core = CorePoint::of(node, &lp.domain).unwrap_or_else(|| CorePoint { shares: lp.point.clone() });
        let (mut bound, mut last_design) = (first, None);
        while node.bound < self.cutoffs.tentative {
            if is_whole(&lp.point) {
                let solution = solution_at(&lp.point);
                if last_design.as_ref() == Some(&solution) {
                    break;
                }
                self.cut_off_design(&solution)?;
                last_design = Some(solution);
            } else if rounds > 0 {
                rounds = if self.cut_in_out(lp, &mut core, bound)? { rounds - 1 } else { 0 };
            } else {
                break;
            }
            bound = self.solve_with_envelopes(node, lp);
        }
        core.leave_with(node);
        if is_granted && room > 0.0 && room.is_finite() {
            self.learn(|history| history.record_payoff((bound - first) / room));
        }
        Ok(bound)
    }

    fn grant_cuts(&mut self, bound: f64) -> bool {
        // These nodes have the largest subtrees, all through which their cuts pay.
        if self.company.is_ramping_up || bound < self.front_bound || !self.instance.context.is_on(Device::CutRationing)
        {
            return true;
        }
        self.master.rationing.expect(self.history.payoff());
        let is_granted = self.master.rationing.grant();
        self.instance.context.count(Device::CutRationing, !is_granted);
        is_granted
    }

    /// Tries the design. If its bound was known already, the cut behind that is made anew.
    fn cut_off_design(&mut self, solution: &[bool]) -> Result<(), Halt> {
        self.try_design(solution)?;
        match self.master.designs.get(solution).filter(|_| self.master.cut_pool.fresh.is_empty()) {
            Some((known, _)) => self.master.replay(solution, known.hits.clone()),
            None => Ok(()),
        }
    }

    /// Moves the core point towards the LP's, and separates there. Returns whether that promises to lift `bound` much.
    fn cut_in_out(&mut self, lp: &Relaxation, core: &mut CorePoint, bound: f64) -> Result<bool, Halt> {
        let context = self.instance.context.clone();
        let (is_on, since) = (context.is_on(Device::InOut), context.work());
        core.follow(&lp.point, if is_on { NODE_PULLS } else { [1.0; 2] });
        let step = bound + LEAST_STEP * (self.cutoffs.tentative.min(1.5 * bound) - bound);
        let has_progress = self.master.separate(&lp.domain, &core.shares, lp.shortage_cost(), step)?.value >= step;
        if is_on {
            context.record(Device::InOut, has_progress, since);
        }
        Ok(has_progress)
    }
}
