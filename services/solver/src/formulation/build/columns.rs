//! The columns of each stretch: discards, processes, shortfalls, flows and totals.

use super::{Builder, Column, Side, moves};
use crate::base::parameters::HEADROOM;
use crate::formulation::amounts::useful_runs;
use crate::formulation::program::{FlowArc, Pool, Role, Row};
use oad_network::{Activity, Capacity, Kind};
use rustc_hash::FxHashMap;

/// A flow or a feed, in the planner's units.
struct Arc {
    role: Role,
    commodity: usize,
    ends: [usize; 2],
    /// The stretches in which it leaves and arrives.
    stretches: [usize; 2],
    cost: f64,
    capacity: f64,
    /// Its entry in its lane's total.
    shared: Option<(usize, f64)>,
}

impl Builder<'_> {
    /// Only a by-product ever needs discarding: any other surplus could be left unmade.
    pub(super) fn add_discards(&mut self) {
        let mut is_joint = vec![false; self.reaches.len()];
        for process in &self.network.processes {
            let outputs: Vec<_> = moves(self.network, process).into_iter().filter(|((.., ships), _)| *ships).collect();
            for &(side, _) in outputs.iter().filter(|_| outputs.len() > 1) {
                self.starts(0).for_each(|stretch| is_joint[self.balances[&(side, stretch)]] = true);
            }
        }
        for (row, is_joint) in is_joint.into_iter().enumerate() {
            let (useful, site) = match self.program.rows[row] {
                Row::Out(site) if is_joint => (HEADROOM * self.reaches[row], site as usize),
                _ => (0.0, self.network.locations.len()),
            };
            let (capacity, unit) = (f64::INFINITY, self.lp.row_units[row]);
            self.add_column(
                Column { role: Role::Discard, stretch: 0, cost: 0.0, capacity, useful, unit, ends: [site; 2] },
                &[(row, -1.0)],
            );
        }
    }

    pub(super) fn add_processes(&mut self) {
        let has_pools = self.is_static();
        for (index, process) in self.network.processes.iter().enumerate() {
            let (moves, unit) = (moves(self.network, process), self.unit_of(process));
            for stretch in self.starts(process.lead) {
                let row =
                    |side @ (.., ships): Side| self.balances[&(side, stretch + if ships { process.lead } else { 0 })];
                let mut entries: Vec<_> = moves.iter().map(|&(side, amount)| (row(side), amount)).collect();
                entries
                    .extend(self.site_rows.get(&process.site).map(|&first| (first + stretch, -process.capacity_use)));
                entries.extend(self.pool_rows.get(&process.activity).map(|&row| (row, -1.0)));
                let capacity = self.capacity(Capacity::Process(index), stretch);
                let column = Column {
                    role: Role::Process(index as u32),
                    stretch,
                    cost: self.costs.weight * process.unit_cost,
                    capacity,
                    useful: HEADROOM * self.amounts.runs[index],
                    unit,
                    ends: [process.site; 2],
                };
                let column = self.add_column(column, &entries);
                self.bound_by(Capacity::Process(index), column, capacity);
                if has_pools {
                    self.pools.entry(process.activity).or_default().push(column);
                }
            }
        }
    }

    pub(super) fn add_shortfalls(&mut self) {
        let mut products = FxHashMap::default();
        for (index, demand) in self.network.demands.iter().enumerate() {
            let next = products.len();
            let product = *products.entry(demand.commodity).or_insert(next);
            for (stretch, quantity) in self.dues(demand) {
                let own = self.demand_rows.get(&(index, stretch)).copied();
                let row = own.unwrap_or(self.balances[&((demand.location, demand.commodity, false), stretch)]);
                self.program.products[row] = product;
                self.lp.rhs[row] += quantity / self.lp.row_units[row];
                let column = Column {
                    role: Role::Shortfall(index as u32),
                    stretch,
                    cost: self.costs.penalties[index],
                    capacity: f64::INFINITY,
                    useful: quantity,
                    unit: self.lp.row_units[row],
                    ends: [self.network.locations.len(); 2],
                };
                self.program.cost_ceiling += column.cost * quantity;
                let column = self.add_column(column, &[(row, 1.0)]);
                self.program.obligations.extend(demand.is_obligation().then_some(column));
                own.into_iter().for_each(|row| self.add_deliveries(index, stretch, quantity, row));
            }
        }
    }

    pub(super) fn add_flows(&mut self, links: &[usize]) {
        let network = self.network;
        for &index in links {
            let link = network.links[index];
            let (lane, load) = (&network.lanes[link.lane], network.commodities[link.commodity].load_units);
            for stretch in self.starts(lane.lead) {
                let shared = self.lane_rows.get(&link.lane).map(|&first| (first + stretch, -load));
                let capacity = self.capacity(Capacity::Lane(link.lane), stretch) / load;
                let arc = Arc {
                    role: Role::Flow(index as u32),
                    commodity: link.commodity,
                    ends: [lane.from, lane.to],
                    stretches: [stretch, stretch + lane.lead],
                    cost: self.costs.weight * lane.cost * load,
                    capacity,
                    shared,
                };
                if let Some(column) = self.add_arc(arc) {
                    self.program.is_redundant[column] |= shared.is_some();
                    self.bound_by(Capacity::Lane(link.lane), column, capacity);
                }
            }
        }
        let is_producer = |site: usize| network.locations[site].kind == Kind::Producer;
        let mut outputs: Vec<_> =
            self.balances.keys().filter(|((site, _, ships), _)| *ships && is_producer(*site)).copied().collect();
        outputs.sort_unstable();
        for ((site, commodity, _), stretch) in outputs {
            let (ends, stretches) = ([site; 2], [stretch; 2]);
            self.add_arc(Arc {
                role: Role::Feed,
                commodity,
                ends,
                stretches,
                cost: 0.0,
                capacity: f64::INFINITY,
                shared: None,
            });
        }
    }

    fn add_arc(&mut self, Arc { role, commodity, ends, stretches, cost, capacity, shared }: Arc) -> Option<usize> {
        let from = *self.balances.get(&((ends[0], commodity, true), stretches[0]))?;
        let to = *self.balances.get(&((ends[1], commodity, false), stretches[1]))?;
        let reach = |row: usize| if self.program.is_stocked[row] { f64::INFINITY } else { self.reaches[row] };
        let useful = reach(from).min(reach(to)).min(self.amounts.needs[commodity]);
        if useful.min(capacity) <= 0.0 {
            return None;
        }
        let entries = [(from, -1.0), (to, 1.0), shared.unwrap_or((to, 0.0))];
        let (stretch, unit) = (stretches[0], self.lp.row_units[to]);
        let column = self.add_column(Column { role, stretch, cost, capacity, useful, unit, ends }, &entries);
        let limit = self.program.limits[column];
        for (near, far) in [(from, to), (to, from)] {
            self.program.arcs[near].push(FlowArc { far_row: far as u32, column: column as u32, cost: 0.0, limit });
        }
        Some(column)
    }

    /// total - the sum of its parts = 0.
    pub(super) fn add_totals(&mut self) {
        let network = self.network;
        let sites = std::mem::take(&mut self.site_rows)
            .into_iter()
            .map(|(site, first)| (Capacity::Site(site), [site; 2], first));
        let ends = |lane: usize| [network.lanes[lane].from, network.lanes[lane].to];
        let lanes = std::mem::take(&mut self.lane_rows)
            .into_iter()
            .map(|(lane, first)| (Capacity::Lane(lane), ends(lane), first));
        for (capacity, ends, first) in sites.chain(lanes) {
            for stretch in self.starts(0) {
                let amount = self.capacity(capacity, stretch);
                let column = self.add_total(first + stretch, stretch, amount, ends);
                self.bound_by(capacity, column, amount);
                if matches!(capacity, Capacity::Site(_)) {
                    self.program.site_totals.insert((first + stretch) as u32, column);
                }
            }
        }
        self.add_pools();
    }

    fn add_pools(&mut self) {
        let network = self.network;
        let stores =
            |location: usize| matches!(network.locations[location].kind, Kind::Warehouse | Kind::Transshipment);
        let can_restore = network.lanes.iter().any(|lane| stores(lane.from) && stores(lane.to));
        for (activity, members) in std::mem::take(&mut self.pools) {
            let unit = self.lp.column_units[members[0]];
            let ample = 2.0 * unit * members.iter().map(|&member| self.program.limits[member]).sum::<f64>();
            let row = self.pool_rows.get(&activity).copied();
            let total = row.map(|row| self.add_total(row, 0, ample, [network.locations.len(); 2]));
            total.into_iter().for_each(|total| self.program.is_redundant[total] = true);
            // One unit may pass through every store.
            let passes =
                if can_restore && matches!(activity, Activity::Storage(_)) { members.len() as f64 } else { 1.0 };
            let has_by_product = matches!(activity, Activity::Production(bom) if network.boms[bom].outputs.len() > 1);
            let need = if has_by_product {
                f64::INFINITY
            } else {
                passes * useful_runs(network, &self.amounts.needs, activity) / unit
            };
            self.program.pools.push(Pool { members, total, need });
        }
    }

    pub(super) fn add_total(&mut self, row: usize, stretch: usize, capacity: f64, ends: [usize; 2]) -> usize {
        let unit = self.lp.row_units[row];
        self.add_column(
            Column { role: Role::Total, stretch, cost: 0.0, capacity, useful: capacity, unit, ends },
            &[(row, 1.0)],
        )
    }
}
