//! The robust counterpart (Bertsimas and Sim, 2003): the plan whose cost and knapsack of harms are least together.
//!
//! ```text
//! min c x + budget * rate + the sum over targets of their surplus
//! subject to the operator's rows, and for each hit: harm(x) <= its cost * rate + its target's surplus
//! ```
//!
//! It is the dual of the relaxation of the attacker's MIP. Each exposed column is cut into segments at what the hits leave,
//! so that harms are linear, and a node changes only bounds. It proves nothing: its plan is priced afresh.

use super::harms::Exposure;
use super::lagrangian::Levels;
use super::node_bases::NodeBases;
use crate::base::context::Context;
use crate::base::devices::Device;
use crate::base::error::Halt;
use crate::base::parameters::COUNTERPART_REACH;
use crate::lp::simplex::{Basis, Simplex, Solved};
use crate::lp::sparse::Lp;
use crate::operator::Operator;
use std::ops::Range;
use std::rc::Rc;

/// A stretch of one of the operator's columns.
struct Segment {
    column: usize,
    own: usize,
    width: f64,
    /// Those that would take it away.
    hits: Vec<usize>,
    /// Its loss has no price, so a plan may use it only where no such hit is allowed.
    is_priceless: bool,
}

pub(super) struct Counterpart {
    simplex: Simplex,
    context: Rc<Context>,
    bases: NodeBases,
    /// The last solve ran out of work, and the next carries on.
    is_unfinished: bool,
    segments: Vec<Segment>,
    /// By hit above level 0, its row, and the column that lifts that row.
    rows: Vec<Option<(usize, usize)>>,
    /// By target, the column that lets its surplus fall below 0 once a hit is paid for.
    refunds: Vec<usize>,
    /// The cost of one unit of a hit's row, and the most units that matter.
    unit: f64,
    reach: f64,
}

impl Counterpart {
    /// On the operator's own LP, aggregated or not. It has just solved its design under no attack.
    pub fn new(exposure: &Exposure, budget: f64, operator: &Operator) -> Self {
        let (source, inner) = (&*operator.simplex().lp, operator.simplex());
        let finite = exposure.columns.iter().map(|it| it.dual_bound).filter(|bound| bound.is_finite());
        let unit = finite.fold(f64::MIN_POSITIVE.sqrt(), f64::max);
        let reach = COUNTERPART_REACH * exposure.ceiling / unit;
        let (first_row, mut lp, mut uppers) = (source.rhs.len(), Lp::default(), Vec::new());
        let mut rows = vec![None; exposure.costs.len()];
        lp.rhs.clone_from(&source.rhs);
        for hit in exposure.starts.windows(2).flat_map(|target| target[0] + 1..target[1]) {
            rows[hit] = Some((lp.rhs.len(), 0));
            lp.rhs.push(0.0);
        }
        let row_count = lp.rhs.len();
        let mut add = |entries: &mut dyn Iterator<Item = (usize, f64)>, cost: f64, tie_break: f64, upper: f64| {
            entries.for_each(|(row, entry)| lp.columns.push(row, entry));
            lp.columns.end_line();
            lp.costs.push(cost);
            lp.tie_breaks.push(tie_break);
            uppers.push(upper);
            uppers.len() - 1
        };
        let entries = |column: usize| source.columns.line(column).iter().map(|&(row, entry)| (row as usize, entry));
        // A simplex wants each row's own column first.
        let (mut segments, mut basic_as) = (Vec::new(), vec![None; source.costs.len()]);
        for (column, &width) in inner.upper.iter().enumerate().take(first_row) {
            let own = add(&mut entries(column), source.costs[column], source.tie_breaks[column], width);
            segments.push(Segment { column, own, width, hits: Vec::new(), is_priceless: false });
            basic_as[column] = Some(own);
        }
        let slacks: Vec<_> =
            (first_row..row_count).map(|row| add(&mut [(row, 1.0)].into_iter(), 0.0, 0.0, 4.0 * reach)).collect();
        for column in inner.live().iter().map(|&column| column as usize).filter(|&column| column >= first_row) {
            let exposed =
                exposure.columns.binary_search_by_key(&column, |it| it.column).map(|it| &exposure.columns[it]);
            let (losses, price) = exposed.map_or((&[][..], 0.0), |it| (&it.losses[..], it.dual_bound / unit));
            let top = inner.upper[column];
            let mut ends: Vec<f64> = losses.iter().map(|loss| loss.left.min(top)).chain([0.0, top]).collect();
            ends.sort_by(f64::total_cmp);
            ends.dedup();
            for (place, span) in ends.windows(2).enumerate() {
                let taking = || losses.iter().filter(|loss| loss.left <= span[0]);
                let priced = taking().filter(|loss| loss.is_priced && price.is_finite() && price > 0.0);
                let harms = priced.filter_map(|loss| Some((rows[loss.hit]?.0, price)));
                let (width, tie_break) = (span[1] - span[0], source.tie_breaks[column] + 0.1 * place as f64);
                let own = add(&mut entries(column).chain(harms), source.costs[column], tie_break, width);
                let hits = taking().map(|loss| loss.hit).collect();
                segments.push(Segment { column, own, width, hits, is_priceless: price.is_infinite() });
                if place == 0 || span[0] < inner.solution()[column] {
                    basic_as[column] = Some(own);
                }
            }
        }
        let scale = if budget > 0.0 { budget } else { 1.0 };
        let charges = rows.iter().zip(&exposure.costs).filter_map(|(row, cost)| Some(((*row)?.0, -cost / scale)));
        add(&mut charges.filter(|&(_, charge)| charge != 0.0), unit * budget / scale, 0.0, reach);
        let mut refunds = Vec::new();
        for (target, hits) in exposure.starts.windows(2).enumerate() {
            let own_rows = |sign: f64| rows[hits[0]..hits[1]].iter().flatten().map(move |&(row, _)| (row, sign));
            let tie_break = source.tie_breaks[target % source.tie_breaks.len()];
            add(&mut own_rows(-1.0), unit, tie_break, reach);
            refunds.push(add(&mut own_rows(1.0), -unit, tie_break, 0.0));
        }
        for (row, lift) in rows.iter_mut().flatten() {
            *lift = add(&mut [(*row, -1.0)].into_iter(), 0.0, 0.5, 0.0);
        }

        let mut simplex = Simplex::new(Rc::new(lp), operator.context.clone());
        simplex.set_live((0..uppers.len() as u32).collect());
        simplex.upper = uppers;
        let Basis { basic, mut duals, weights } = inner.basis();
        // A column that is not live gives way to a row's own, as a dependent one does.
        let basic = basic.iter().map(|&column| basic_as[column as usize].unwrap_or(0)).chain(slacks);
        duals.resize(row_count, 0.0);
        simplex.adopt(&[], &Basis { basic: basic.map(|own| own as u32).collect(), duals, weights });
        let (context, bases) = (operator.context.clone(), NodeBases::default());
        Self { simplex, context, bases, is_unfinished: false, segments, rows, refunds, unit, reach }
    }

    /// The best values of the operator's columns for a node. `None` if the work ran out; the next solve carries on.
    pub fn solve(
        &mut self,
        exposure: &Exposure,
        levels: &Levels,
        columns: usize,
        work: u64,
    ) -> Result<Option<Vec<f64>>, Halt> {
        let (mut is_paid, mut is_open) = (vec![false; self.rows.len()], vec![false; self.rows.len()]);
        for ((hits, &refund), &(low, _)) in exposure.allowed(levels).zip(&self.refunds).zip(levels) {
            is_paid[hits.start] = true;
            is_open[hits].fill(true);
            self.simplex.upper[refund] = if low > 0 { self.reach } else { 0.0 };
        }
        for (row, &is_open) in self.rows.iter().zip(&is_open) {
            row.iter().for_each(|&(_, lift)| self.simplex.upper[lift] = if is_open { 0.0 } else { 2.0 * self.reach });
        }
        for Segment { own, width, hits, is_priceless, .. } in &self.segments {
            let is_lost = hits.iter().any(|&hit| is_paid[hit] || *is_priceless && is_open[hit]);
            self.simplex.upper[*own] = if is_lost { 0.0 } else { *width };
        }
        if !self.is_unfinished && self.context.is_on(Device::NodeBases) {
            let nearer = self.bases.nearer(levels);
            self.context.count(Device::NodeBases, nearer.is_some());
            nearer.into_iter().for_each(|basis| self.simplex.set_basis(basis));
        }
        let solved = self.simplex.solve(work)?;
        self.is_unfinished = solved == Solved::OutOfWork;
        match solved {
            Solved::Optimal => {}
            Solved::OutOfWork | Solved::PastCutoff | Solved::Stalled => return Ok(None),
            Solved::Failed => {
                self.simplex.forget_basis();
                return Ok(None);
            }
        }
        let share = |hits: Range<usize>| hits.skip(1).map(|hit| self.share(hit)).sum::<f64>().clamp(0.0, 1.0);
        let shares = exposure.allowed(levels).map(share).collect();
        self.bases.keep(levels, shares, self.simplex.basis());
        let mut plan = vec![0.0; columns];
        self.segments.iter().for_each(|segment| plan[segment.column] += self.simplex.solution()[segment.own]);
        Ok(Some(plan))
    }

    /// How much of a hit the relaxed attack of the last solve takes, from 0 to 1.
    pub fn share(&self, hit: usize) -> f64 {
        self.rows[hit].map_or(0.0, |(row, _)| -self.simplex.duals()[row] / self.unit)
    }
}
