//! A smaller LP for the operator, in which like customers are merged into aggregates. It only suggests duals and plans.
//!
//! An aggregate has its first member's lanes, widened for all the members and at their mean cost.
//! Columns and the sites' rows keep their numbers, so one design and one attack apply to both LPs.
//!
//! It assumes that a customer's row has only its shortfall and flows from sites, each with an entry of 1, and that
//! the customers' rows come last. A customer with a capacity or a threat on any of its lanes is left as it is.

use super::program::{FlowArc, Program, Role};
use crate::base::parameters::{AGGREGATES_PER_SOURCE, LEAST_AGGREGATION_SAVING, PENALTY_TIERS};
use crate::lp::sparse::{Lines, Lp};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::rc::Rc;

#[derive(Clone, Copy)]
pub(crate) struct Customer {
    pub row: usize,
    pub demand: f64,
    pub penalty: f64,
    pub shortfall: usize,
}

/// Customers that buy from the same rows, over lanes that have no capacity and cannot be disrupted.
pub(crate) struct Market {
    /// Zone by aggregate.
    pub customers: Vec<Customer>,
    pub aggregates: Vec<Range<usize>>,
    /// By source, then customer. The sources are in the order of a customer's arcs.
    pub fares: Vec<Vec<f64>>,
}

pub(crate) struct Aggregation {
    pub lp: Rc<Lp>,
    pub markets: Vec<Market>,
    /// By row of the smaller LP, the program's.
    pub rows: Vec<usize>,
    /// By column, its bound in the smaller LP as a multiple of the program's.
    pub widths: Vec<f64>,
    /// By column, the one that stands for it in the smaller LP.
    pub leaders: Vec<u32>,
    /// By column, whether it ends at a market.
    pub is_merged: Vec<bool>,
    /// By row of a site, the arcs that do not.
    pub arcs: Vec<Vec<FlowArc>>,
    /// By row of a site, the markets that it serves and its place among their sources.
    pub outlets: Vec<Vec<(usize, usize)>>,
}

impl Program {
    /// `None` unless it saves many rows.
    pub fn aggregation(&self) -> Option<Aggregation> {
        let markets: Vec<Market> = self.clienteles().iter().map(|customers| self.market(customers)).collect();
        let merged: usize = markets.iter().map(|market| market.customers.len() - market.aggregates.len()).sum();
        (merged as f64 > LEAST_AGGREGATION_SAVING * self.rows.len() as f64).then(|| self.merge(markets))
    }

    /// The customers of each market.
    fn clienteles(&self) -> Vec<Vec<Customer>> {
        let (mut clienteles, mut numbers) = (Vec::<Vec<Customer>>::new(), FxHashMap::default());
        for shortfall in (0..self.roles.len()).filter(|&column| matches!(self.roles[column], Role::Shortfall(_))) {
            let row = self.lp.columns.line(shortfall)[0].0 as usize;
            let (arcs, demand) = (&self.arcs[row], self.lp.rhs[row]);
            let is_plain = |arc: &FlowArc| {
                let column = arc.column as usize;
                self.is_implied[column] && !self.is_exposed[column] && self.lever(column).is_none()
            };
            if row >= self.site_rows && demand > 0.0 && !arcs.is_empty() && arcs.iter().all(is_plain) {
                let sources: Vec<u32> = arcs.iter().map(|arc| arc.far_row).collect();
                let number = *numbers.entry(sources).or_insert(clienteles.len());
                clienteles.resize_with(clienteles.len().max(number + 1), Vec::new);
                clienteles[number].push(Customer { row, demand, penalty: self.lp.costs[shortfall], shortfall });
            }
        }
        clienteles
    }

    /// A lane that costs more than the penalty is of no use, however much more it is.
    fn capped_fares(&self, customer: &Customer) -> impl Iterator<Item = f64> {
        self.arcs[customer.row].iter().map(|arc| arc.cost.min(customer.penalty))
    }

    fn mean_fare(&self, customer: &Customer) -> f64 {
        self.capped_fares(customer).sum::<f64>() / self.arcs[customer.row].len() as f64
    }

    /// Customers are alike if they rank their sources alike. The one that fits worst starts each new aggregate.
    fn market(&self, customers: &[Customer]) -> Market {
        let taste = |customer: &Customer| {
            let mean = self.mean_fare(customer);
            self.capped_fares(customer).map(|fare| fare - mean).collect::<Vec<f64>>()
        };
        let tastes: Vec<Vec<f64>> = customers.iter().map(taste).collect();
        let mut nearest = vec![(f64::INFINITY, 0); customers.len()];
        for aggregate in 0..(AGGREGATES_PER_SOURCE * tastes[0].len() as f64) as usize + 1 {
            let misfit = |&place: &usize| customers[place].demand * nearest[place].0;
            let worst = (0..customers.len()).max_by(|a, b| misfit(a).total_cmp(&misfit(b)));
            let Some(leader) = worst.filter(|place| misfit(place) > 0.0) else { break };
            for (taste, nearest) in tastes.iter().zip(&mut nearest) {
                let distance: f64 = taste.iter().zip(&tastes[leader]).map(|(a, b)| (a - b) * (a - b)).sum();
                if distance < nearest.0 {
                    *nearest = (distance, aggregate);
                }
            }
        }
        let mut order: Vec<usize> = (0..customers.len()).collect();
        order.sort_by_key(|&place| nearest[place].1);
        let mut end = 0;
        let aggregates = order.chunk_by(|&a, &b| nearest[a].1 == nearest[b].1).map(|members| {
            end += members.len();
            end - members.len()..end
        });
        let customers: Vec<Customer> = order.iter().map(|&place| customers[place]).collect();
        let fares = |source: usize| customers.iter().map(|customer| self.arcs[customer.row][source].cost).collect();
        Market { aggregates: aggregates.collect(), fares: (0..tastes[0].len()).map(fares).collect(), customers }
    }

    fn merge(&self, markets: Vec<Market>) -> Aggregation {
        let (mut costs, mut rhs) = (self.lp.costs.clone(), self.lp.rhs.clone());
        let (mut widths, mut is_merged) = (vec![1.0; costs.len()], vec![false; costs.len()]);
        let mut leaders = Vec::from_iter(0..costs.len() as u32);
        // The first of the columns stands for them all. Each comes with its cost and its weight in the mean.
        let mut combine = |parts: &[(usize, f64, f64)]| {
            let (first, weight) = (parts[0].0, parts.iter().map(|&(.., weight)| weight).sum::<f64>());
            for &(column, ..) in parts {
                (widths[column], is_merged[column], leaders[column]) = (0.0, true, first as u32);
            }
            if self.limits[first] > 0.0 {
                widths[first] = parts.iter().map(|&(column, ..)| self.limits[column]).sum::<f64>() / self.limits[first];
            }
            costs[first] = parts.iter().map(|(_, cost, own)| cost * own / weight).sum();
        };
        let mut homes: Vec<usize> = (0..rhs.len()).collect();
        for aggregate in markets
            .iter()
            .flat_map(|market| market.aggregates.iter().map(|aggregate| &market.customers[aggregate.clone()]))
        {
            let home = aggregate[0].row;
            aggregate.iter().for_each(|member| homes[member.row] = home);
            rhs[home] = aggregate.iter().map(|member| member.demand).sum();
            for source in 0..self.arcs[home].len() {
                let lanes = aggregate.iter().map(|member| (self.arcs[member.row][source], member));
                combine(&Vec::from_iter(
                    lanes.map(|(arc, it)| (arc.column as usize, arc.cost.min(it.penalty), it.demand)),
                ));
            }
            let mean: f64 = aggregate.iter().map(|member| member.demand / rhs[home] * self.mean_fare(member)).sum();
            let shortfall = |it: &Customer| (it.shortfall, it.penalty + mean - self.mean_fare(it), it.demand);
            let mut shortfalls: Vec<_> = aggregate.iter().map(shortfall).collect();
            shortfalls.sort_by(|a, b| a.1.total_cmp(&b.1));
            shortfalls.chunks(aggregate.len().div_ceil(PENALTY_TIERS)).for_each(&mut combine);
        }
        let rows: Vec<usize> = (0..rhs.len()).filter(|&row| homes[row] == row).collect();
        let numbers: Vec<usize> = homes.iter().map(|home| rows.partition_point(|row| row < home)).collect();
        let mut columns = Lines::default();
        for (column, line) in self.lp.columns.numbered() {
            // The logical column of a customer's row is never live, so it can go to the row that now has its number.
            match (self.site_rows..rows.len()).contains(&column) {
                true => columns.push(column, -1.0),
                false => line.iter().for_each(|&(row, entry)| columns.push(numbers[row as usize], entry)),
            }
            columns.end_line();
        }
        let lp = Rc::new(Lp {
            columns,
            costs,
            tie_breaks: self.lp.tie_breaks.clone(),
            column_units: self.lp.column_units.clone(),
            row_units: rows.iter().map(|&row| self.lp.row_units[row]).collect(),
            cost_unit: self.lp.cost_unit,
            rhs: rows.iter().map(|&row| rhs[row]).collect(),
        });
        let others = |arcs: &Vec<FlowArc>| arcs.iter().copied().filter(|arc| !is_merged[arc.column as usize]).collect();
        let arcs = self.arcs[..self.site_rows].iter().map(others).collect();
        let mut outlets = vec![Vec::new(); self.site_rows];
        for (number, market) in markets.iter().enumerate() {
            for (source, arc) in self.arcs[market.customers[0].row].iter().enumerate() {
                outlets[arc.far_row as usize].push((number, source));
            }
        }
        Aggregation { lp, markets, rows, widths, leaders, is_merged, arcs, outlets }
    }
}
