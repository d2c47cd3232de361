//! What passes between periods: demand that waits, stock and holding.

use super::{Builder, Column};
use crate::base::parameters::HEADROOM;
use crate::formulation::program::Role;
use oad_network::{Capacity, Demand, Part};

impl Builder<'_> {
    /// The stretches in which the demand falls due, each with the quantity.
    pub(super) fn dues(&self, demand: &Demand) -> Vec<(usize, f64)> {
        let stretches = &self.program.stretches;
        match demand.period {
            Some(period) => vec![(stretches.partition_point(|stretch| stretch.end <= period), demand.quantity)],
            None => stretches.iter().map(|stretch| self.network.due_in(demand, stretch.clone())).enumerate().collect(),
        }
    }

    /// deliveries + shortfall = demand. In the customer's own row, a shortfall could be held and delivered later.
    pub(super) fn add_demand_rows(&mut self) {
        for (index, demand) in self.network.demands.iter().enumerate() {
            let side = (demand.location, demand.commodity, false);
            for (stretch, _) in if self.stocked.contains(&side) { self.dues(demand) } else { Vec::new() } {
                let row = self.add_balance(side);
                self.demand_rows.insert((index, stretch), row);
            }
        }
    }

    pub(super) fn add_deliveries(&mut self, index: usize, stretch: usize, quantity: f64, row: usize) {
        let demand = &self.network.demands[index];
        for delay in self.starts(stretch).take(1 + demand.wait) {
            let column = Column {
                role: Role::Delivery(index as u32, delay as u32),
                stretch,
                cost: self.costs.weight * demand.late_cost * delay as f64,
                capacity: f64::INFINITY,
                useful: quantity,
                unit: self.lp.row_units[row],
                ends: [self.network.locations.len(); 2],
            };
            let from = self.balances[&((demand.location, demand.commodity, false), stretch + delay)];
            self.add_column(column, &[(from, -1.0), (row, 1.0)]);
        }
    }

    pub(super) fn add_stores(&mut self) {
        let network = self.network;
        for (index, stock) in network.stocks.iter().enumerate() {
            let (first, total, ends) = (self.program.roles.len(), self.stock_rows[index], [stock.location; 2]);
            for stretch in
                self.program.stretches.partition_point(|it| it.start < stock.period)..self.program.stretches.len()
            {
                let Some(&row) = self.balances.get(&((stock.location, stock.commodity, stock.ships), stretch)) else {
                    break;
                };
                let (role, cost) = (Role::Draw(index as u32), self.costs.weight * stock.unit_cost);
                let (useful, unit) =
                    (HEADROOM * stock.quantity.min(self.amounts.needs[stock.commodity]), self.lp.row_units[row]);
                let column = Column { role, stretch, cost, capacity: f64::INFINITY, useful, unit, ends };
                let column = self.add_column(column, &[(row, 1.0), (total, -1.0)]);
                self.bound_by(Capacity::Stock(stock.location), column, f64::INFINITY);
            }
            let column =
                self.add_total(total, 0, stock.quantity.min(HEADROOM * self.amounts.needs[stock.commodity]), ends);
            self.switch_by(Part::Buffer(index), column);
            self.program.stores.push(first..column + 1);
        }
        for (index, holding) in network.holdings.iter().enumerate() {
            let (first, side) = (self.program.roles.len(), (holding.location, holding.commodity, holding.ships));
            for stretch in self.starts(1) {
                let [Some(from), Some(to)] = [stretch, stretch + 1].map(|it| self.balances.get(&(side, it)).copied())
                else {
                    break;
                };
                let column = Column {
                    role: Role::Hold(index as u32),
                    stretch,
                    cost: self.costs.weight * holding.unit_cost,
                    capacity: holding.capacity,
                    useful: HEADROOM * self.amounts.needs[holding.commodity],
                    unit: self.lp.row_units[to],
                    ends: [holding.location; 2],
                };
                self.add_column(column, &[(from, -1.0), (to, 1.0)]);
            }
            self.program.stores.extend(Some(first..self.program.roles.len()).filter(|columns| !columns.is_empty()));
        }
    }
}
