//! The ways in which goods can move in one design, ranked by how they look in normal times.

use crate::formulation::program::Role;
use crate::lp::sparse::Lines;
use crate::operator::Operator;

/// Which way a column moves.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Way {
    Up,
    Down,
}

/// A column, seen from a row that it can relieve.
#[derive(Clone, Copy)]
pub(super) struct Mover {
    pub column: u32,
    /// A row that it asks in turn, or one past the last if there is none.
    pub next_row: u32,
    /// For each unit of the row.
    pub runs: f64,
}

/// A column that takes nothing and is its row's only producer, such as a total. No search need visit it.
#[derive(Clone, Copy)]
pub(super) struct Source {
    pub column: usize,
    pub row: usize,
    /// For each run.
    pub amount: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Demand {
    pub row: usize,
    /// The column, and its cost.
    pub shortfall: usize,
    pub shortfall_cost: f64,
    /// The same for one of the network's units, as the rows' differ.
    pub penalty: f64,
}

pub(super) struct Routes {
    /// By column: (row, amount for each run).
    pub inputs: Lines,
    pub outputs: Lines,
    /// By row, the columns that give to it, the cheapest first, and those that take from it, the easiest to spare first.
    pub producers: Vec<Box<[Mover]>>,
    pub consumers: Vec<Box<[Mover]>>,
    /// They are not among the producers.
    pub sources: Vec<Source>,
    /// The dearest first.
    pub demands: Vec<Demand>,
    /// By row.
    pub has_demand: Vec<bool>,
}

impl Routes {
    /// The operator has just solved its whole design under no attack.
    pub fn new(operator: &Operator) -> Self {
        let (program, simplex, duals) = (&*operator.program, operator.simplex(), operator.row_duals());
        let (lp, rows) = (&*program.lp, program.rows.len());
        let [inputs, outputs] = [-1.0, 1.0].map(|sign| {
            let mut lines = Lines::default();
            for (column, line) in lp.columns.numbered() {
                let live = line.iter().filter(|it| it.1 * sign > 0.0 && simplex.upper[column] > 0.0);
                live.for_each(|it| lines.push(it.0 as usize, it.1.abs()));
                lines.end_line();
            }
            lines
        });
        let is_shortfall = |column: u32| matches!(program.roles[column as usize], Role::Shortfall(_));
        let movers = |row: usize, sign: f64, rank: &dyn Fn(&Mover) -> f64| {
            let mover = |&(column, entry): &(u32, f64)| {
                let needs = (if sign > 0.0 { &inputs } else { &outputs }).line(column as usize);
                Mover { column, next_row: needs.first().map_or(rows as u32, |it| it.0), runs: 1.0 / entry.abs() }
            };
            let entries = simplex.row(row).iter().filter(|it| it.1 * sign > 0.0 && !is_shortfall(it.0));
            let mut ranked: Vec<_> = entries.map(mover).map(|mover| (rank(&mover), mover)).collect();
            ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
            ranked.into_iter().map(|(_, mover)| mover).collect::<Box<[Mover]>>()
        };
        let dearness =
            |it: &Mover| (lp.costs[it.column as usize] - lp.columns.dot(it.column as usize, duals)) * it.runs;
        let mut producers: Vec<_> = (0..rows).map(|row| movers(row, 1.0, &dearness)).collect();
        let regret = |mover: &Mover| {
            let other = |row: u32| producers[row as usize].iter().find(|it| it.column != mover.column);
            outputs.line(mover.column as usize).iter().map(|it| other(it.0).map_or(f64::INFINITY, dearness)).sum()
        };
        let consumers = (0..rows).map(|row| movers(row, -1.0, &regret)).collect();

        let (mut sources, mut demands, mut has_demand) = (Vec::new(), Vec::new(), vec![false; rows]);
        for (row, movers) in producers.iter_mut().enumerate() {
            if let Some(shortfall) = simplex.row(row).iter().find(|it| is_shortfall(it.0)).map(|it| it.0 as usize) {
                let shortfall_cost = lp.costs[shortfall];
                demands.push(Demand { row, shortfall, shortfall_cost, penalty: shortfall_cost / lp.row_units[row] });
                has_demand[row] = true;
            } else if let [Mover { column, .. }] = **movers
                && let [(_, amount)] = *lp.columns.line(column as usize)
            {
                sources.push(Source { column: column as usize, row, amount });
                *movers = Box::default();
            }
        }
        demands.sort_by(|a, b| b.penalty.total_cmp(&a.penalty));
        operator.context.add_work(100 * simplex.live().len());
        Self { inputs, outputs, producers, consumers, sources, demands, has_demand }
    }

    #[inline]
    pub fn movers(&self, row: usize, way: Way) -> &[Mover] {
        if way == Way::Up { &self.producers[row] } else { &self.consumers[row] }
    }

    /// The rows that the column takes from as it moves, and those that it gives to.
    #[inline]
    pub fn ends(&self, column: usize, way: Way) -> [&[(u32, f64)]; 2] {
        let [inputs, outputs] = [self.inputs.line(column), self.outputs.line(column)];
        if way == Way::Up { [inputs, outputs] } else { [outputs, inputs] }
    }
}
