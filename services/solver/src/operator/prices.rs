//! Turns the operator's duals into a bound that holds for every design and attack.
//!
//! For any row prices y, the cost is at least y b - the sum over columns of max(0, y a - c) times the column's bound.
//! The LP gives prices for open sites. Closed sites get those that make opening them look least attractive.

use super::retail::Retail;
use super::{AJAR, Openness, Operator};
use crate::program::{Arc, Program, Row};
use crate::simplex::{Breakpoint, pass_breakpoints};

/// Where a limit is this large, a gain as small as `NOISE` is taken for rounding.
const VAST: f64 = 1e6;
const NOISE: f64 = 1e-9;

/// What the operator earns from a column that an attack could cut.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stake {
    pub column: u32,
    pub owner: u32,
    /// Per unit of the column's bound.
    pub gain: f64,
    /// From the flows that stop if the column does.
    pub dependent: f64,
    /// Earnings beyond the whole revenue would only push the bound below 0.
    pub most: f64,
}

impl Stake {
    /// How far its owner is open and unprotected.
    #[inline]
    pub fn exposure(&self, program: &Program, openness: &Openness) -> f64 {
        let protected = program.shield(self.column as usize).map_or(0.0, |site| openness.protected[site]);
        (openness.open[self.owner as usize] - protected).max(0.0)
    }

    /// What is earned with the column bounded by `left`.
    #[inline]
    pub fn earnings(&self, left: f64) -> f64 {
        if left > 0.0 { (earnings(self.gain, left) + self.dependent).min(self.most) } else { 0.0 }
    }
}

#[inline]
fn earnings(gain: f64, limit: f64) -> f64 {
    if gain <= 0.0 || (limit >= VAST && gain <= NOISE) { 0.0 } else { gain * limit }
}

/// The cost is at least `revenue`, less the `earnings` and the `stakes` of each open location.
#[derive(Clone, Debug, Default)]
pub(crate) struct Prices {
    pub rows: Vec<f64>,
    pub revenue: f64,
    /// By location, and one past the last.
    pub earnings: Vec<f64>,
    /// In order of column.
    pub stakes: Vec<Stake>,
}

impl Prices {
    /// The bound at one design and attack, with fixed costs left out.
    pub fn bound(&self, program: &Program, openness: &Openness, damage: &[(u32, f64)]) -> f64 {
        let share = |location: usize| openness.open[location];
        let open = self.earnings.iter().enumerate().filter(|&(location, _)| share(location) > 0.0);
        let mut bound = self.revenue - open.map(|(location, earnings)| share(location) * earnings).sum::<f64>();
        for stake in &self.stakes {
            let column = stake.column as usize;
            let whole = stake.earnings(program.limits[column]);
            let hit = damage.binary_search_by_key(&stake.column, |&(column, _)| column).ok();
            let lost = hit.map_or(0.0, |place| whole - stake.earnings(damage[place].1));
            bound -= whole * share(stake.owner as usize) - lost * stake.exposure(program, openness);
        }
        bound.max(0.0)
    }
}

struct Ledger<'a> {
    program: &'a Program,
    earnings: Vec<f64>,
    stakes: Vec<Stake>,
    /// By row that ships, the earnings of the flows that its site answers for.
    shipping: Vec<f64>,
}

impl Ledger<'_> {
    fn book(&mut self, column: usize, owner: usize, gain: f64) {
        if gain <= 0.0 {
            return;
        }
        let program = self.program;
        if program.is_exposed[column] {
            return self.stakes.push(Stake {
                column: column as u32,
                owner: owner as u32,
                gain,
                dependent: 0.0,
                most: 0.0,
            });
        }
        let amount = earnings(gain, program.limits[column]);
        match program.lp.columns.line(column).first() {
            Some(&(row, entry)) if entry < 0.0 && program.rows[row as usize] == Row::Out(owner as u32) => {
                self.shipping[row as usize] += amount;
            }
            _ => self.earnings[owner] += amount,
        }
    }

    fn close(mut self, rows: Vec<f64>, revenue: f64) -> Prices {
        for (row, &amount) in self.shipping.iter().enumerate().filter(|(_, amount)| **amount > 0.0) {
            let Row::Out(owner) = self.program.rows[row] else { continue };
            match *self.program.processes.line(row) {
                [(column, _)] if self.program.is_exposed[column as usize] => {
                    self.stakes.push(Stake { column, owner, gain: 0.0, dependent: amount, most: 0.0 });
                }
                _ => self.earnings[owner as usize] += amount,
            }
        }
        self.stakes.sort_by_key(|stake| stake.column);
        self.stakes.dedup_by(|later, earlier| {
            let is_same = later.column == earlier.column;
            if is_same {
                (earlier.gain, earlier.dependent) = (earlier.gain + later.gain, earlier.dependent + later.dependent);
            }
            is_same
        });
        self.stakes.iter_mut().for_each(|stake| stake.most = revenue.max(0.0));
        Prices { rows, revenue, earnings: self.earnings, stakes: self.stakes }
    }
}

impl Operator {
    /// The prices of the last solve. They hold for designs that open no site beyond the open ones and the `possible`.
    pub fn prices(&mut self, possible: &[bool]) -> Prices {
        let program = &*self.program;
        let mut prices = self.simplex.duals().to_vec();
        if let Some(zoning) = &self.zoning {
            prices.resize(program.rows.len(), 0.0);
            zoning.rows.iter().zip(self.simplex.duals()).for_each(|(&row, &dual)| prices[row] = dual);
        }
        let mut closed = Vec::new();
        for (row, price) in prices.iter_mut().enumerate() {
            match program.rows[row] {
                Row::Total if self.simplex.row(row).is_empty() => *price = 0.0,
                Row::Total => *price = price.max(0.0),
                Row::In(site) | Row::Out(site) if self.openness.open[site as usize] <= AJAR => {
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
        let mut ledger = Ledger { program, earnings, stakes: Vec::new(), shipping: vec![0.0; prices.len()] };
        let mut retail = self.zoning.as_ref().map(|zoning| Retail::new(self, zoning, &mut prices));
        for &column in self.simplex.live().iter().filter(|&&column| !self.is_zonal(column)) {
            let gain = program.gain(column as usize, &prices);
            if gain > 0.0 {
                ledger.book(column as usize, self.openness.owner(program.ends[column as usize]), gain);
            }
        }
        let mut work = self.price_closed(&closed, retail.as_ref(), &mut prices, &mut ledger);
        if let Some(retail) = &mut retail {
            for row in (0..program.site_rows).filter(|&row| prices[row].is_finite()) {
                ledger.shipping[row] += retail.earnings(row, prices[row]);
            }
            work += retail.work;
        }
        let demands = program.lp.rhs.iter().zip(&prices).filter(|(rhs, _)| **rhs != 0.0);
        // The margin covers the rounding of sums that huge penalties can make far larger than the bound.
        let revenue = demands.map(|(rhs, price)| rhs * price - 2e-15 * (rhs * price).abs()).sum();
        self.simplex.work += (work + 8 * self.simplex.live().len() + 10 * program.rows.len()) as u64;
        ledger.close(prices, revenue)
    }

    /// Books all but the lanes to markets, and returns the work done.
    fn price_closed(
        &self,
        closed: &[usize],
        retail: Option<&Retail>,
        prices: &mut [f64],
        ledger: &mut Ledger,
    ) -> usize {
        let program = &*self.program;
        let arcs = retail.map_or(&program.arcs, |retail| &retail.zoning.arcs);
        for &row in closed {
            prices[row] = match program.rows[row] {
                Row::In(site) => self.buying_price(row, site as usize, prices),
                _ => making_price(program, row, prices),
            };
        }
        let mut offers: Vec<Breakpoint> = Vec::new();
        for &row in closed {
            let Row::Out(site) = program.rows[row] else { continue };
            // The best offer comes first, so each is filed by its negative.
            let offer = |arc: &Arc| Breakpoint {
                at: arc.cost - prices[arc.far_row as usize],
                weight: arc.limit,
                column: arc.column,
            };
            offers.clear();
            let zones = retail.into_iter().flat_map(|retail| retail.offers(self, row));
            arcs[row].iter().map(offer).chain(zones).filter(|it| -it.at > prices[row]).for_each(|it| offers.push(it));
            let mut count = offers.len();
            // The price rises until what is wanted at it fits the site's capacity.
            let output = |&(process, amount): &(u32, f64)| amount * program.limits[process as usize];
            let room: f64 = program.processes.line(row).iter().map(output).sum();
            if offers.iter().map(|offer| offer.weight).sum::<f64>() > room {
                count = pass_breakpoints(&mut offers, room.next_up()).unwrap_or(0);
                prices[row] = -offers[count].at;
            }
            for offer in offers[..count].iter().filter(|offer| !self.is_zonal(offer.column)) {
                match program.is_exposed[offer.column as usize] {
                    true => ledger.book(offer.column as usize, site as usize, -offer.at - prices[row]),
                    false => ledger.shipping[row] += earnings(-offer.at - prices[row], offer.weight),
                }
            }
        }
        for &row in closed {
            let Row::Out(site) = program.rows[row] else { continue };
            for &(process, _) in program.processes.line(row) {
                let entries = program.lp.columns.line(process as usize);
                if entries.iter().find(|(_, entry)| *entry > 0.0).is_some_and(|&(first, _)| first as usize == row) {
                    ledger.book(process as usize, site as usize, program.gain(process as usize, prices));
                }
            }
        }
        4 * closed.iter().map(|&row| arcs[row].len()).sum::<usize>()
    }

    fn is_zonal(&self, column: u32) -> bool {
        self.zoning.as_ref().is_some_and(|zoning| zoning.is_zonal[column as usize])
    }

    /// No more than any open source asks, so that those flows earn nothing. Between two closed sites, the gain goes to
    /// the one with the higher fixed cost, which has more room to absorb it.
    fn buying_price(&self, row: usize, site: usize, prices: &[f64]) -> f64 {
        let program = &*self.program;
        let (mut counted, mut any) = (f64::INFINITY, f64::INFINITY);
        for arc in &program.arcs[row] {
            let asked = prices[arc.far_row as usize] + arc.cost;
            if asked < counted {
                let source = program.ends[arc.column as usize][0] as usize;
                any = any.min(asked);
                if self.openness.open[source] > AJAR || program.fixed_costs[source] <= program.fixed_costs[site] {
                    counted = asked;
                }
            }
        }
        [counted, any].into_iter().find(|price| price.is_finite()).unwrap_or(0.0)
    }
}

/// The least that a unit costs to make here, with a process's costs split evenly among its outputs.
fn making_price(program: &Program, row: usize, prices: &[f64]) -> f64 {
    let price = |&(process, amount): &(u32, f64)| {
        let entries = program.lp.columns.line(process as usize);
        let inputs = entries.iter().filter(|(_, entry)| *entry < 0.0);
        let bought: f64 = inputs.map(|&(input, entry)| -entry * prices[input as usize].max(0.0)).sum();
        let outputs = entries.iter().filter(|(_, entry)| *entry > 0.0).count();
        (program.costs[process as usize] + bought) / (amount * outputs as f64)
    };
    program.processes.line(row).iter().map(price).reduce(f64::min).unwrap_or(0.0)
}
