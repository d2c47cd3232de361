//! Carries prices from the zoned LP over to the customers themselves, so that the bound holds for the true network.

use super::{AJAR, Operator};
use crate::program::{Market, Zoning};
use crate::simplex::{Breakpoint, pass_breakpoints};

/// Beyond the sources that would serve a zone, this many more may set one of its customers' prices.
const RUNNERS_UP: usize = 3;

/// The customers' side of one set of prices.
pub(super) struct Retail<'a> {
    pub zoning: &'a Zoning,
    /// By market.
    tills: Vec<Till>,
    pub work: usize,
}

struct Till {
    /// By customer, as are the demands.
    prices: Vec<f64>,
    demands: Vec<f64>,
    /// By zone, the mean price and the whole demand.
    zones: Vec<(f64, f64)>,
}

impl<'a> Retail<'a> {
    /// Gives each customer about the lowest price that meets its demand from the open sites.
    pub fn new(operator: &Operator, zoning: &'a Zoning, prices: &mut [f64]) -> Self {
        let mut work = 0;
        let tills =
            zoning.markets.iter().map(|market| Till::new(operator, zoning, market, prices, &mut work)).collect();
        Self { zoning, tills, work }
    }

    /// What each zone would pay a row for a unit, as a negative, and for how many.
    pub fn offers(&self, operator: &Operator, row: usize) -> impl Iterator<Item = Breakpoint> {
        self.zoning.outlets[row].iter().flat_map(move |&(number, source)| {
            let market = &self.zoning.markets[number];
            market.zones.iter().zip(&self.tills[number].zones).map(move |(zone, &(price, demand))| {
                let column = operator.program.arcs[market.customers[zone.start].row][source].column;
                Breakpoint { at: self.zoning.lp.costs[column as usize] - price, weight: demand, column }
            })
        })
    }

    /// The most that a row's lanes to the markets earn if it sells at `price`. No lane carries more than its demand.
    pub fn earnings(&mut self, row: usize, price: f64) -> f64 {
        // Four sums at once, which the compiler may not do for us.
        let mut sums = [0.0; 4];
        let earned = |paid: f64, fare: f64, demand: f64| {
            let gain = paid - fare - price;
            if gain > 0.0 { gain * demand } else { 0.0 }
        };
        for &(market, source) in &self.zoning.outlets[row] {
            let Till { prices, demands, .. } = &self.tills[market];
            let [paid, fares, demands] =
                [prices, &self.zoning.markets[market].fares[source], demands].map(|list| list.as_chunks::<4>());
            for ((paid, fares), demands) in paid.0.iter().zip(fares.0).zip(demands.0) {
                sums = std::array::from_fn(|lane| sums[lane] + earned(paid[lane], fares[lane], demands[lane]));
            }
            sums[0] += (0..paid.1.len()).map(|it| earned(paid.1[it], fares.1[it], demands.1[it])).sum::<f64>();
            self.work += prices.len() / 2 + 10 * self.tills[market].zones.len();
        }
        sums.iter().sum()
    }
}

impl Till {
    fn new(operator: &Operator, zoning: &Zoning, market: &Market, prices: &mut [f64], work: &mut usize) -> Self {
        let program = &*operator.program;
        let lanes = &program.arcs[market.customers[0].row];
        let site = |source: usize| program.ends[lanes[source].column as usize][0] as usize;
        let open: Vec<usize> = (0..lanes.len()).filter(|&source| operator.openness.open[site(source)] > AJAR).collect();
        let asked: Vec<f64> = lanes.iter().map(|lane| prices[lane.far_row as usize]).collect();
        let demands = market.customers.iter().map(|customer| customer.demand).collect();
        let mut till = Self { prices: Vec::with_capacity(market.customers.len()), demands, zones: Vec::new() };
        let (mut sources, mut offers) = (Vec::new(), Vec::new());
        for zone in &market.zones {
            let demand: f64 = till.demands[zone.clone()].iter().sum();
            sources.clear();
            sources.extend(open.iter().map(|&source| {
                let column = program.arcs[market.customers[zone.start].row][source].column as usize;
                let (at, weight) = (asked[source] + zoning.lp.costs[column], operator.simplex.upper[column] / demand);
                Breakpoint { at, weight, column: source as u32 }
            }));
            sources.sort_unstable_by(|a, b| a.at.total_cmp(&b.at));
            let serving = pass_breakpoints(&mut sources, 1.0).unwrap_or(0);
            sources.truncate(serving + 1 + RUNNERS_UP);
            for (place, customer) in zone.clone().zip(&market.customers[zone.clone()]) {
                let asked = |source: usize| asked[source] + market.fares[source][place];
                offers.clear();
                offers.extend(sources.iter().map(|it| Breakpoint { at: asked(it.column as usize), ..*it }));
                offers.push(Breakpoint { at: customer.penalty, weight: f64::INFINITY, column: 0 });
                // A price is never above the penalty, so the shortfall earns nothing.
                let marginal = pass_breakpoints(&mut offers, 1.0 - 1e-9).map_or(0.0, |last| offers[last].at);
                prices[customer.row] = marginal.min(customer.penalty);
                till.prices.push(prices[customer.row]);
            }
            let paid: f64 = zone.clone().map(|place| till.prices[place] * till.demands[place]).sum();
            till.zones.push((paid / demand, demand));
            *work += 20 * open.len() + zone.len() * (10 + 6 * sources.len());
        }
        till
    }
}
