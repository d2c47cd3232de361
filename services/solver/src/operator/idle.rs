//! Prices the rows of sites that ship nothing, as the LP leaves their duals open.
//!
//! The best price is the one at which all that is wanted from the site just fits its capacity. A cut then credits
//! opening or protecting it with what its customers would really save, and not with the keenest one's saving on every unit.

use super::Operator;
use super::disaggregation::Disaggregation;
use crate::base::tolerances::ZERO;
use crate::formulation::program::{FlowArc, Program, Role};
use crate::lp::ratio_test::{Breakpoint, pass_breakpoints};

/// Gathers what others would pay a row for its goods.
pub(super) struct Bids<'a> {
    operator: &'a Operator,
    disaggregation: Option<&'a Disaggregation<'a>>,
    /// The best comes first, so each is filed by its negative.
    pub list: Vec<Breakpoint>,
    pub work: usize,
}

impl<'a> Bids<'a> {
    pub fn new(operator: &'a Operator, disaggregation: Option<&'a Disaggregation>) -> Self {
        Self { operator, disaggregation, list: Vec::new(), work: 0 }
    }

    /// Those above the row's price.
    fn gather(&mut self, row: usize, duals: &[f64]) {
        let arcs = &self.disaggregation.map_or(&self.operator.program.arcs, |it| &it.aggregation.arcs)[row];
        let bid = |arc: &FlowArc| Breakpoint {
            at: arc.cost - duals[arc.far_row as usize],
            weight: arc.limit,
            column: arc.column,
        };
        let aggregates = self.disaggregation.into_iter().flat_map(|it| it.offers(self.operator, row));
        self.list.clear();
        arcs.iter().map(bid).chain(aggregates).filter(|it| -it.at > duals[row]).for_each(|it| self.list.push(it));
        self.work += 4 * arcs.len();
    }

    /// Raises the row's price until what is wanted at it fits its processes. The list keeps the bids above that.
    pub fn clear_row(&mut self, row: usize, duals: &mut [f64]) {
        let program = &*self.operator.program;
        let output = |&(process, amount): &(u32, f64)| amount * program.limits[process as usize];
        self.gather(row, duals);
        if let Some(price) = clearing_price(&mut self.list, program.processes.line(row).iter().map(output).sum()) {
            duals[row] = price;
        }
    }

    /// Does the same for a capacity that the rows share. Each has one process, and its price leaves that capacity out.
    pub fn clear_total(&mut self, total: usize, rows: &[(usize, usize)], duals: &mut [f64]) {
        let program = &*self.operator.program;
        let total_row = program.lp.columns.line(total)[0].0;
        let usage = |&(row, process): &(usize, usize)| {
            let entries = program.lp.columns.line(process);
            let entry = |row: u32| entries.iter().find(|entry| entry.0 == row).map_or(0.0, |entry| entry.1);
            -entry(total_row) / entry(row as u32)
        };
        let mut shared = Vec::new();
        for made @ &(row, _) in rows {
            self.gather(row, duals);
            let (usage, price) = (usage(made), duals[row]);
            shared.extend(self.list.iter().map(|bid| Breakpoint {
                at: (bid.at + price) / usage,
                weight: bid.weight * usage,
                ..*bid
            }));
        }
        if let Some(price) = clearing_price(&mut shared, program.limits[total]) {
            duals[total_row as usize] = price;
            rows.iter().for_each(|made| duals[made.0] += price * usage(made));
        }
    }
}

/// `None` if all the bids fit. Otherwise it drops those that do not.
fn clearing_price(bids: &mut Vec<Breakpoint>, room: f64) -> Option<f64> {
    (bids.iter().map(|bid| bid.weight).sum::<f64>() > room).then(|| {
        let count = pass_breakpoints(bids, room.next_up()).unwrap_or(0);
        let price = -bids[count].at;
        bids.truncate(count);
        price
    })
}

/// The site capacities among these (row, process), each with those that share it.
pub(super) fn by_total(
    program: &Program,
    made: impl Iterator<Item = (usize, usize)>,
) -> Vec<(usize, Vec<(usize, usize)>)> {
    let total_of =
        |process: usize| program.lp.columns.line(process).iter().find_map(|(row, _)| program.site_totals.get(row));
    let mut made: Vec<_> = made.filter_map(|made| Some((*total_of(made.1)?, made))).collect();
    made.sort_unstable();
    made.chunk_by(|a, b| a.0 == b.0).map(|run| (run[0].0, run.iter().map(|it| it.1).collect())).collect()
}

impl Operator {
    /// The processes that the attack stops at open sites, each after the one row that it alone feeds. In order of row.
    pub(super) fn stopped_processes(&self) -> Vec<(usize, usize)> {
        let program = &*self.program;
        let stopped = self.damage.iter().map(|&(column, _)| column as usize).filter(|&column| {
            matches!(program.roles[column], Role::Process(_))
                && self.simplex.upper[column] == 0.0
                && self.openness.open[program.ends[column][0] as usize] > ZERO
                && program.lever(column).is_none()
        });
        let with_row = |process: usize| {
            let mut outputs = program.lp.columns.line(process).iter().filter(|(_, entry)| *entry > 0.0);
            let row = outputs.next().filter(|_| outputs.next().is_none())?.0 as usize;
            (program.processes.line(row).len() == 1 && !program.is_stocked[row]).then_some((row, process))
        };
        let mut stopped: Vec<_> = stopped.filter_map(with_row).collect();
        stopped.sort_unstable();
        stopped.dedup();
        stopped
    }
}
