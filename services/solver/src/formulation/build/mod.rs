//! Writes a network out as a [`Program`], with a copy of it for each stretch of periods. Every row is an equation.

mod columns;
mod limits;
mod rows;
mod time;

use super::amounts::{Amounts, power_of_two};
use super::costs::Costs;
use super::links::worthwhile_links;
use super::program::{Program, Reduction, Role, Row};
use super::stretches::stretches;
use crate::base::error::SolveError;
use crate::base::tolerances::LARGEST_LIMIT;
use crate::base::tolerances::SHORTFALL_LP_GAP;
use crate::lp::sparse::Lp;
use crate::problem::design::place_of;
use crate::problem::objective::Costing;
use oad_network::{Activity, Capacity, Network, Part, Process};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::ops::Range;

/// (location, commodity, whether it is the side that ships).
type Side = (usize, usize, bool);

struct Column {
    role: Role,
    stretch: usize,
    /// The next three are in the planner's units.
    cost: f64,
    capacity: f64,
    useful: f64,
    unit: f64,
    ends: [usize; 2],
}

struct Builder<'a> {
    network: &'a Network,
    reduction: Reduction,
    amounts: Amounts,
    costs: Costs,
    program: Program,
    lp: Lp,
    /// By side and stretch.
    balances: FxHashMap<(Side, usize), usize>,
    /// The sides that have stock, holding, or demand that waits.
    stocked: FxHashSet<Side>,
    /// By row, the most that its processes or its demand can move.
    reaches: Vec<f64>,
    /// By site or lane, the first stretch's row that sums its processes or its load. The other stretches' follow it.
    site_rows: BTreeMap<usize, usize>,
    lane_rows: BTreeMap<usize, usize>,
    /// The rows that sum an activity's processes, and each stock's draws.
    pool_rows: BTreeMap<Activity, usize>,
    stock_rows: Vec<usize>,
    /// By demand and stretch, where the demand's side is stocked.
    demand_rows: FxHashMap<(usize, usize), usize>,
    pools: BTreeMap<Activity, Vec<usize>>,
}

impl Program {
    pub fn build(network: &Network, costing: Costing, reduction: Reduction) -> Result<Self, SolveError> {
        let mut builder = Builder::new(network, costing, reduction);
        let links = worthwhile_links(network, reduction);
        builder.add_total_rows(&links);
        builder.add_balance_rows();
        builder.add_demand_rows();
        builder.add_discards();
        builder.add_processes();
        builder.add_shortfalls();
        builder.add_flows(&links);
        builder.add_stores();
        builder.add_totals();
        limits::tighten_limits(&mut builder.program, &builder.lp);
        builder.add_effects();
        let program = builder.program.in_scaled_money(builder.lp, network, builder.costs.weight)?;
        Ok(Self {
            trace: if costing == Costing::Shortfall { SHORTFALL_LP_GAP / program.money } else { 0.0 },
            ..program
        })
    }
}

/// What one run moves, with inputs negative.
fn moves(network: &Network, process: &Process) -> Vec<(Side, f64)> {
    let site = process.site;
    match process.activity {
        Activity::Supply(commodity) => vec![((site, commodity, true), 1.0)],
        Activity::Storage(commodity) => vec![((site, commodity, false), -1.0), ((site, commodity, true), 1.0)],
        Activity::Production(bom) => {
            let inputs = network.boms[bom].inputs.iter().map(|&(input, amount)| ((site, input, false), -amount));
            inputs.chain(network.boms[bom].outputs.iter().map(|&(output, made)| ((site, output, true), made))).collect()
        }
    }
}

impl<'a> Builder<'a> {
    fn new(network: &'a Network, costing: Costing, reduction: Reduction) -> Self {
        let (costs, stretches) = (Costs::of(network, costing), stretches(network, reduction));
        let mut amounts = Amounts::of(network, &costs.penalties, costs.weight);
        amounts.scales.iter_mut().for_each(|scale| *scale /= power_of_two(stretches.len() as f64));
        let disrupted = network.disruptions.iter().flat_map(|disruption| &disruption.effects);
        let bounded = disrupted.map(|effect| (effect.capacity, Vec::new())).collect();
        let stocked = (network.stocks.iter().map(|it| (it.location, it.commodity, it.ships)))
            .chain(network.holdings.iter().map(|it| (it.location, it.commodity, it.ships)))
            .chain(network.demands.iter().filter(|it| it.wait > 0).map(|it| (it.location, it.commodity, false)));
        Self {
            network,
            reduction,
            amounts,
            costs,
            program: Program {
                stretches,
                bounded,
                levers: vec![Vec::new(); network.levers.len()],
                ..Program::default()
            },
            lp: Lp::default(),
            balances: FxHashMap::default(),
            stocked: stocked.collect(),
            reaches: Vec::new(),
            site_rows: BTreeMap::new(),
            lane_rows: BTreeMap::new(),
            pool_rows: BTreeMap::new(),
            stock_rows: Vec::new(),
            demand_rows: FxHashMap::default(),
            pools: BTreeMap::new(),
        }
    }

    /// Whether all demand is served from what is made in one stretch.
    fn is_static(&self) -> bool {
        self.program.stretches.len() == 1 && self.stocked.is_empty() && !self.network.links_periods()
    }

    /// The stretches in which something of this lead time can start. With any lead time, each is one period.
    fn starts(&self, lead: usize) -> Range<usize> {
        0..self.program.stretches.len().saturating_sub(lead)
    }

    fn capacity(&self, capacity: Capacity, stretch: usize) -> f64 {
        self.network.capacity_in(capacity, self.program.stretches[stretch].clone())
    }

    fn add_row(&mut self, row: Row, unit: f64) -> usize {
        self.program.rows.push(row);
        self.program.products.push(0);
        self.program.row_values.push(0.0);
        self.program.is_stocked.push(false);
        self.program.arcs.push(Vec::new());
        self.lp.rhs.push(0.0);
        self.lp.row_units.push(power_of_two(unit));
        self.reaches.push(0.0);
        self.reaches.len() - 1
    }

    /// `entries` are in the planner's units.
    fn add_column(&mut self, column: Column, entries: &[(usize, f64)]) -> usize {
        for &(row, entry) in entries.iter().filter(|(_, entry)| *entry != 0.0) {
            self.lp.columns.push(row, entry * (column.unit / self.lp.row_units[row]));
        }
        self.lp.columns.end_line();
        let program = &mut self.program;
        program.roles.push(column.role);
        program.stretch_of.push(column.stretch as u32);
        self.lp.costs.push(column.cost * column.unit);
        program.limits.push((column.capacity.min(column.useful) / column.unit).min(LARGEST_LIMIT));
        program.is_implied.push(column.capacity == f64::INFINITY);
        program.is_redundant.push(column.capacity > column.useful);
        program.ends.push([column.ends[0], column.ends[1], column.ends[0]].map(|end| end as u32));
        self.lp.column_units.push(column.unit);
        program.roles.len() - 1
    }

    fn switch_by(&mut self, part: Part, column: usize) {
        if let Some(lever) = self.network.lever_of(part) {
            self.program.ends[column][2] = place_of(self.network, lever) as u32;
            self.program.levers[lever].push(column);
        }
    }

    fn bound_by(&mut self, capacity: Capacity, column: usize, amount: f64) {
        match capacity {
            Capacity::Process(process) => self.switch_by(Part::Process(process), column),
            Capacity::Lane(lane) => self.switch_by(Part::Lane(lane), column),
            Capacity::Site(_) | Capacity::Stock(_) => {}
        }
        if self.reduction == Reduction::None || self.program.bounded.contains_key(&capacity) {
            self.program.bounded.entry(capacity).or_default().push((column, amount / self.lp.column_units[column]));
        }
    }

    /// The runs that move about one unit, at most, of each of the process's commodities.
    fn unit_of(&self, process: &Process) -> f64 {
        let runs = |((_, commodity, _), amount): (Side, f64)| self.amounts.scales[commodity] / amount.abs();
        power_of_two(moves(self.network, process).into_iter().map(runs).reduce(f64::min).unwrap_or(1.0))
    }

    fn add_effects(&mut self) {
        let program = &mut self.program;
        program.is_exposed = vec![false; program.roles.len()];
        program.pools.iter().filter_map(|pool| pool.total).for_each(|total| program.is_exposed[total] = true);
        for disruption in &self.network.disruptions {
            for (column, left) in program.damage_of(self.network, &disruption.effects) {
                program.effects.push(column as usize, left);
                program.is_exposed[column as usize] = true;
            }
            program.effects.end_line();
        }
    }
}
