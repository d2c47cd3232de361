//! The LP, and what each of its rows and columns stands for.

use crate::base::tolerances::{BACKWARD_ERROR, ROUNDING, VAST};
use crate::lp::sparse::{Lines, Lp};
use crate::problem::plan::{Entry, Plan, Step};
use oad_network::{Capacity, Effect, Network};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::rc::Rc;

/// What a column stands for, by the network's indices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// What a producer throws away. Fixed at 0 in the rows where that is never needed.
    Discard,
    Process(u32),
    Shortfall(u32),
    Flow(u32),
    /// From a producer to itself.
    Feed,
    /// To a demand that has rows of its own, so many periods late.
    Delivery(u32, u32),
    /// From a stock.
    Draw(u32),
    /// By a holding.
    Hold(u32),
    /// The sum of other columns: a site's, a lane's, a stock's or a pool's.
    Total,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Row {
    /// Defines a `Role::Total`.
    Total,
    /// What a location takes of one commodity.
    In(u32),
    /// What a site ships of one commodity.
    Out(u32),
}

/// A flow or a feed, seen from one of its rows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FlowArc {
    pub far_row: u32,
    pub column: u32,
    pub cost: f64,
    pub limit: f64,
}

/// The processes of one activity, at different sites.
#[derive(Default)]
pub(crate) struct Pool {
    pub members: Vec<usize>,
    /// The column that sums them, if any can be disrupted.
    pub total: Option<usize>,
    /// The most of the activity that can be of use. It may be infinite on a cycle.
    pub need: f64,
}

/// How much of the network a program may leave out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reduction {
    /// The links and the distinctions between periods that none of the network's disruptions can make matter.
    ForDisruptions,
    /// Nothing, so that it can suffer any effect.
    None,
}

#[derive(Default)]
pub(crate) struct Program {
    pub lp: Rc<Lp>,
    /// Money per unit of cost.
    pub money: f64,
    /// The cost of delivering nothing, which no optimal plan exceeds.
    pub cost_ceiling: f64,
    /// A difference in cost that is too small to matter, however small the cost.
    pub trace: f64,

    pub roles: Vec<Role>,
    /// The runs of periods that cannot differ. Each has one copy of the network.
    pub stretches: Vec<Range<usize>>,
    /// By column, the stretch in which it starts.
    pub stretch_of: Vec<u32>,
    /// The columns that each capacity bounds, with the capacity in the column's units.
    pub bounded: FxHashMap<Capacity, Vec<(usize, f64)>>,
    /// Each stock's draws and then its total, and each holding's columns.
    pub stores: Vec<Range<usize>>,
    /// By row, the column of the site capacity that it defines.
    pub site_totals: FxHashMap<u32, usize>,
    /// By row, whether stock or holding can feed it.
    pub is_stocked: Vec<bool>,

    /// With every site open and no attack. Some optimal plan keeps within them, whatever the design and the attack.
    pub limits: Vec<f64>,
    /// Whether the limit follows from the rest of the network, and is no capacity of the column's own.
    pub is_implied: Vec<bool>,
    /// Whether a leanest optimal plan keeps within the limit unasked, so that a general solver is better off without it.
    pub is_redundant: Vec<bool>,
    /// Whether some disruption cuts the column, or a part of the pool that it sums.
    pub is_exposed: Vec<bool>,
    /// The places that must be open for the column to be used: its two ends, and its lever or else its first end again.
    pub ends: Vec<[u32; 3]>,
    /// By lever, its columns.
    pub levers: Vec<Vec<usize>>,
    /// The shortfalls of the demand that must be met.
    pub obligations: Vec<usize>,

    /// Whether some limit is so large that only the unperturbed duals give a useful bound.
    pub has_vast_limits: bool,

    pub rows: Vec<Row>,
    /// By row, the most that a unit missing from it can cost, whatever the design and the attack.
    pub row_values: Vec<f64>,
    /// How many rows come before the customers'.
    pub site_rows: usize,
    /// By row.
    pub arcs: Vec<Vec<FlowArc>>,
    /// By row. That of a row with demand counts only the commodities that have any.
    pub products: Vec<usize>,
    /// By row, the processes and their entries.
    pub processes: Lines,
    /// None where there are several stretches or any stock, since the bounds that rest on pools then fail.
    pub pools: Vec<Pool>,
    /// By disruption, the columns that it cuts and the bounds that it leaves them.
    pub effects: Lines,
    /// By location, scaled and weighted. They only steer the pricing of closed sites.
    pub fixed_costs: Vec<f64>,
}

/// Columns in order, each with the bound that an attack leaves it.
pub(crate) type Damage = Vec<(u32, f64)>;

impl Program {
    /// Whether it has more than one copy of the network.
    pub fn has_periods(&self) -> bool {
        self.stretches.len() > 1
    }

    pub fn damage(&self, attack: &[usize]) -> Damage {
        deepest(attack.iter().flat_map(|&disruption| self.effects.line(disruption)).copied().collect())
    }

    /// The columns that the effects cut. Those of capacities that no disruption names need `Reduction::None`.
    pub fn damage_of(&self, network: &Network, effects: &[Effect]) -> Damage {
        let mut damage = Damage::new();
        for effect in effects {
            for &(column, amount) in self.bounded.get(&effect.capacity).into_iter().flatten() {
                let impact = network.impact_in(effect, self.stretches[self.stretch_of[column] as usize].start);
                let left = if impact >= 1.0 { 0.0 } else { amount * (1.0 - impact) };
                damage.extend((impact > 0.0 && left < self.limits[column]).then_some((column as u32, left)));
            }
        }
        deepest(damage)
    }

    /// The site whose protection shields the column.
    pub fn shield(&self, column: usize) -> Option<usize> {
        let [from, to, _] = self.ends[column];
        (from == to && (from as usize) < self.fixed_costs.len()).then_some(from as usize)
    }

    /// The row that sums a store's draws, if it is a stock.
    pub fn stock_row(&self, store: &Range<usize>) -> Option<usize> {
        let last = store.end - 1;
        (self.roles[last] == Role::Total).then(|| self.lp.columns.line(last)[0].0 as usize)
    }

    /// The place of the column's lever.
    pub fn lever(&self, column: usize) -> Option<usize> {
        let [from, _, lever] = self.ends[column];
        (lever != from).then_some(lever as usize)
    }

    /// What a unit of the column earns at these duals. Only what its own terms' rounding accounts for is left out.
    #[inline]
    pub fn gain(&self, column: usize, duals: &[f64]) -> f64 {
        let gain = self.lp.columns.dot(column, duals) - self.lp.costs[column];
        if gain > 0.0 {
            let terms = self.lp.columns.line(column).iter().map(|&(row, entry)| (entry * duals[row as usize]).abs());
            let rounding = if self.limits[column] > VAST { BACKWARD_ERROR } else { ROUNDING };
            if gain >= rounding * terms.sum::<f64>() {
                return gain;
            }
        }
        0.0
    }

    pub fn plan(&self, solution: &[f64]) -> Plan {
        let entry = |(column, &value): (usize, &f64)| {
            let step = match self.roles[column] {
                Role::Process(process) => Step::Process(process as usize),
                Role::Flow(link) => Step::Flow(link as usize),
                Role::Shortfall(demand) => Step::Shortfall(demand as usize),
                Role::Delivery(demand, delay @ 1..) => Step::Late(demand as usize, delay as usize),
                Role::Draw(stock) => Step::Draw(stock as usize),
                Role::Hold(holding) => Step::Hold(holding as usize),
                Role::Discard | Role::Feed | Role::Delivery(_, 0) | Role::Total => return None,
            };
            let periods = self.stretches[self.stretch_of[column] as usize].clone();
            Some(Entry { step, periods, quantity: value * self.lp.column_units[column] })
        };
        let mut entries: Vec<Entry> =
            solution.iter().enumerate().filter(|(_, value)| **value > 0.0).filter_map(entry).collect();
        entries.sort_unstable_by_key(|entry| (entry.step, entry.periods.start));
        Plan { entries }
    }
}

/// In order, with each column once.
fn deepest(mut damage: Damage) -> Damage {
    damage.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    damage.dedup_by_key(|(column, _)| *column);
    damage
}
