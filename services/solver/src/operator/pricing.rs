//! Completes the LP's duals: closed and stopped sites get those that make opening or protecting them look least attractive.

use super::Operator;
use super::disaggregation::Disaggregation;
use super::duals::{CapacityDual, Duals, revenue};
use super::idle::{Bids, by_total};
use crate::base::devices::Device;
use crate::base::tolerances::ZERO;
use crate::formulation::program::{FlowArc, Program, Row};
use crate::problem::design::Openness;

struct Ledger<'a> {
    program: &'a Program,
    openness: &'a Openness,
    earnings: Vec<f64>,
    capacities: Vec<CapacityDual>,
    /// By row that ships, the earnings of the flows that its site answers for.
    shipping: Vec<f64>,
}

impl Ledger<'_> {
    fn book(&mut self, column: usize, owner: usize, gain: f64) {
        if gain <= 0.0 {
            return;
        }
        let program = self.program;
        // A cut credits a site's protection with what an attack would take, which a lever that is off does not have.
        let is_overprotected = |site: usize| self.openness.protected[site] > self.openness.open[owner];
        let is_idle = program.lever(column).is_some() && program.shield(column).is_some_and(is_overprotected);
        if program.is_exposed[column] && !is_idle {
            return self.capacities.push(CapacityDual {
                column: column as u32,
                owner: owner as u32,
                gain,
                dependent: 0.0,
                most: 0.0,
            });
        }
        let amount = gain * program.limits[column];
        match program.lp.columns.line(column).first() {
            Some(&(row, entry)) if entry < 0.0 && program.rows[row as usize] == Row::Out(owner as u32) => {
                self.shipping[row as usize] += amount;
            }
            _ => self.earnings[owner] += amount,
        }
    }

    fn close(mut self, rows: Vec<f64>, revenue: f64) -> Duals {
        for (row, &amount) in self.shipping.iter().enumerate().filter(|(_, amount)| **amount > 0.0) {
            let Row::Out(owner) = self.program.rows[row] else { continue };
            match *self.program.processes.line(row) {
                [(column, _)] if self.program.is_exposed[column as usize] && !self.program.is_stocked[row] => {
                    self.capacities.push(CapacityDual { column, owner, gain: 0.0, dependent: amount, most: 0.0 });
                }
                _ => self.earnings[owner as usize] += amount,
            }
        }
        self.capacities.sort_by_key(|capacity| capacity.column);
        self.capacities.dedup_by(|later, earlier| {
            let is_same = later.column == earlier.column;
            if is_same {
                (earlier.gain, earlier.dependent) = (earlier.gain + later.gain, earlier.dependent + later.dependent);
            }
            is_same
        });
        self.capacities.iter_mut().for_each(|capacity| capacity.most = revenue.max(0.0));
        Duals { rows, revenue, earnings: self.earnings, capacities: self.capacities }
    }
}

impl Operator {
    /// The duals of the last solve. They hold for designs that open no site beyond the open ones and the `possible`.
    pub fn duals(&mut self, possible: &[bool]) -> Duals {
        let program = &*self.program;
        let mut duals = self.row_duals().to_vec();
        if let Some(aggregation) = &self.aggregation {
            duals.resize(program.rows.len(), 0.0);
            aggregation.rows.iter().zip(self.row_duals()).for_each(|(&row, &dual)| duals[row] = dual);
        }
        let mut closed = Vec::new();
        for (row, price) in duals.iter_mut().enumerate() {
            match program.rows[row] {
                Row::Total if self.simplex.row(row).is_empty() => *price = 0.0,
                Row::Total => *price = price.max(0.0),
                Row::In(site) | Row::Out(site) if self.openness.open[site as usize] <= ZERO => {
                    // Until it is priced, a row neither offers nor wants anything.
                    *price = if program.rows[row] == Row::In(site) { f64::NEG_INFINITY } else { f64::INFINITY };
                    if possible.get(site as usize) == Some(&true) {
                        closed.push(row);
                    }
                }
                _ => {}
            }
        }
        let earnings = vec![0.0; self.openness.open.len()];
        let mut ledger = Ledger {
            program,
            openness: &self.openness,
            earnings,
            capacities: Vec::new(),
            shipping: vec![0.0; duals.len()],
        };
        let mut disaggregation =
            self.aggregation.as_ref().map(|aggregation| Disaggregation::new(self, aggregation, &mut duals));
        let has_stopped = self.context.is_on(Device::StoppedSites);
        let stopped = if has_stopped { self.stopped_processes() } else { Vec::new() };

        let mut bids = Bids::new(self, disaggregation.as_ref());
        self.price_closed(&closed, &mut bids, &mut duals, &mut ledger);
        self.price_stopped(&stopped, &mut bids, &mut duals, &mut ledger);
        if has_stopped {
            self.context.count(Device::StoppedSites, !stopped.is_empty());
        }
        let mut work = bids.work;
        self.book_live(&stopped, &duals, &mut ledger);
        self.price_closed_stores(possible, &mut duals, &mut ledger);
        self.book_idle_levers(&duals, &mut ledger);
        if let Some(disaggregation) = &mut disaggregation {
            for row in (0..program.site_rows).filter(|&row| duals[row].is_finite()) {
                ledger.shipping[row] += disaggregation.earnings(row, duals[row]);
            }
            work += disaggregation.work;
        }
        let revenue = revenue(program, &duals);
        self.context.add_work(work + 8 * self.simplex.live().len() + 10 * program.rows.len());
        ledger.close(duals, revenue)
    }

    /// What leaves a stopped process is credited to it, whatever else may cut it or own it.
    fn book_live(&self, stopped: &[(usize, usize)], duals: &[f64], ledger: &mut Ledger) {
        let program = &*self.program;
        for column in
            self.simplex.live().iter().filter(|&&column| !self.is_merged(column)).map(|&column| column as usize)
        {
            let gain = program.gain(column, duals);
            if gain > 0.0 {
                let (row, entry) = program.lp.columns.line(column)[0];
                match entry < 0.0 && stopped.binary_search_by_key(&(row as usize), |it| it.0).is_ok() {
                    true => ledger.shipping[row as usize] += gain * program.limits[column],
                    false => ledger.book(column, self.openness.owner(program.ends[column]), gain),
                }
            }
        }
    }

    /// An input that nothing reaches may have any price up to what its sources ask.
    fn raise_input_prices(&self, process: usize, duals: &mut [f64]) {
        let program = &*self.program;
        for row in program.lp.columns.line(process).iter().map(|&(row, _)| row as usize) {
            if matches!(program.rows[row], Row::In(_)) && !program.is_stocked[row] && program.lp.rhs[row] == 0.0 {
                let asked = program.arcs[row]
                    .iter()
                    .map(|arc| duals[arc.far_row as usize] + arc.cost)
                    .fold(f64::INFINITY, f64::min);
                duals[row] = if asked.is_finite() { asked.max(duals[row]) } else { duals[row] };
            }
        }
    }

    /// Books only the flows to closed sites, as the others are live.
    fn price_stopped(&self, stopped: &[(usize, usize)], bids: &mut Bids, duals: &mut [f64], ledger: &mut Ledger) {
        let program = &*self.program;
        let mut totals = by_total(program, stopped.iter().copied());
        totals.retain(|&(total, _)| self.simplex.upper[total] == 0.0);
        let makers = |total: usize| program.processes.line(program.lp.columns.line(total)[0].0 as usize).len();
        totals.retain(|(total, rows)| rows.len() == makers(*total));
        totals.iter().for_each(|&(total, _)| duals[program.lp.columns.line(total)[0].0 as usize] = 0.0);
        stopped.iter().for_each(|&(_, process)| self.raise_input_prices(process, duals));
        stopped.iter().for_each(|&(row, _)| duals[row] = making_price(program, row, duals));
        totals.iter().for_each(|(total, rows)| bids.clear_total(*total, rows, duals));
        for &(row, _) in stopped {
            bids.clear_row(row, duals);
            let is_closed = |arc: &&FlowArc| self.openness.open[program.ends[arc.column as usize][1] as usize] <= ZERO;
            let earned = |arc: &FlowArc| (duals[arc.far_row as usize] - arc.cost - duals[row]).max(0.0) * arc.limit;
            let arcs = self.aggregation.as_ref().map_or(&program.arcs, |aggregation| &aggregation.arcs);
            ledger.shipping[row] += arcs[row].iter().filter(is_closed).map(earned).sum::<f64>();
        }
    }

    /// Books all but the lanes to markets.
    fn price_closed(&self, closed: &[usize], bids: &mut Bids, duals: &mut [f64], ledger: &mut Ledger) {
        let program = &*self.program;
        for &row in closed {
            duals[row] = match program.rows[row] {
                Row::In(site) => self.buying_price(row, site as usize, duals),
                _ => making_price(program, row, duals),
            };
        }
        let sole_process = |&row: &usize| match *program.processes.line(row) {
            [(process, amount)] if amount > 0.0 => Some((row, process as usize)),
            _ => None,
        };
        if !program.site_totals.is_empty() {
            for (total, rows) in by_total(program, closed.iter().filter_map(sole_process)) {
                bids.clear_total(total, &rows, duals);
                ledger.book(total, program.ends[total][0] as usize, program.gain(total, duals));
            }
        }
        for &row in closed {
            let Row::Out(site) = program.rows[row] else { continue };
            bids.clear_row(row, duals);
            for bid in bids.list.iter().filter(|bid| !self.is_merged(bid.column)) {
                match program.is_exposed[bid.column as usize] {
                    true => ledger.book(bid.column as usize, site as usize, -bid.at - duals[row]),
                    false => ledger.shipping[row] += (-bid.at - duals[row]).max(0.0) * bid.weight,
                }
            }
        }
        for &row in closed {
            let Row::Out(site) = program.rows[row] else { continue };
            for &(process, _) in program.processes.line(row) {
                let entries = program.lp.columns.line(process as usize);
                if entries.iter().find(|(_, entry)| *entry > 0.0).is_some_and(|&(first, _)| first as usize == row) {
                    let owner = program.lever(process as usize).unwrap_or(site as usize);
                    ledger.book(process as usize, owner, program.gain(process as usize, duals));
                }
            }
        }
    }

    /// A stock at a closed site is worth its best draw.
    fn price_closed_stores(&self, possible: &[bool], duals: &mut [f64], ledger: &mut Ledger) {
        let program = &*self.program;
        for columns in &program.stores {
            let (site, last) = (program.ends[columns.start][0] as usize, columns.end - 1);
            if self.openness.open[site] > ZERO || !possible[site] {
                continue;
            }
            if let Some(total) = program.stock_row(columns) {
                duals[total] = (columns.start..last).map(|draw| program.gain(draw, duals)).fold(0.0, f64::max);
            }
            for column in columns.clone() {
                ledger.book(column, program.lever(column).unwrap_or(site), program.gain(column, duals));
            }
        }
    }

    /// The columns between open places that only their lever keeps out of the LP.
    fn book_idle_levers(&self, duals: &[f64], ledger: &mut Ledger) {
        let (program, is_open) = (&*self.program, |place: u32| self.openness.open[place as usize] > ZERO);
        for &column in program.levers.iter().flatten() {
            let [from, to, lever] = program.ends[column];
            if is_open(from) && is_open(to) && !is_open(lever) {
                ledger.book(column, lever as usize, program.gain(column, duals));
            }
        }
    }

    fn is_merged(&self, column: u32) -> bool {
        self.aggregation.as_ref().is_some_and(|aggregation| aggregation.is_merged[column as usize])
    }

    /// No more than any open source asks, so that those flows earn nothing. Between two closed sites, the gain goes to
    /// the one with the higher fixed cost, which has more room to absorb it.
    fn buying_price(&self, row: usize, site: usize, duals: &[f64]) -> f64 {
        let program = &*self.program;
        let (mut counted, mut any) = (f64::INFINITY, f64::INFINITY);
        for arc in &program.arcs[row] {
            let asked = duals[arc.far_row as usize] + arc.cost;
            if asked < counted {
                let source = program.ends[arc.column as usize][0] as usize;
                any = any.min(asked);
                if self.openness.open[source] > ZERO || program.fixed_costs[source] <= program.fixed_costs[site] {
                    counted = asked;
                }
            }
        }
        [counted, any, program.row_values[row]].into_iter().find(|price| price.is_finite()).unwrap_or(0.0)
    }
}

/// The least that a unit costs to make here, with a process's costs split evenly among its outputs.
fn making_price(program: &Program, row: usize, duals: &[f64]) -> f64 {
    let price = |&(process, amount): &(u32, f64)| {
        let entries = program.lp.columns.line(process as usize);
        let inputs = entries.iter().filter(|(_, entry)| *entry < 0.0);
        let bought: f64 = inputs.map(|&(input, entry)| -entry * duals[input as usize].max(0.0)).sum();
        let outputs = entries.iter().filter(|(_, entry)| *entry > 0.0).count();
        (program.lp.costs[process as usize] + bought) / (amount * outputs as f64)
    };
    program.processes.line(row).iter().map(price).reduce(f64::min).unwrap_or(0.0)
}
