//! One region's LP: its free choices, the operator's cost under attack and in normal times, and some cuts.

use super::choices::{Choices, Scope};
use super::cover::Cover;
use super::cuts::{Costs, Cut, Subject};
use super::tableau::{Ending, Tableau, add_multiple};
use std::sync::Arc;

/// The objective, in the operator's scaled money.
pub(super) struct Objective {
    /// By choice.
    pub fixed_costs: Vec<f64>,
    /// Of the required sites.
    pub base: f64,
    /// Of the operator's cost under attack and in normal times.
    pub weights: [f64; 2],
    /// No design and attack takes the operator's cost outside these.
    pub floor: f64,
    pub ruin: f64,
}

impl Objective {
    pub fn at(&self, point: &[f64], costs: [f64; 2]) -> f64 {
        let fixed: f64 = self.fixed_costs.iter().zip(point).map(|(cost, share)| cost * share).sum();
        self.base + fixed + self.weights[0] * costs[0] + self.weights[1] * costs[1]
    }
}

struct Row {
    entries: Vec<f64>,
    bounds: (f64, f64),
    cut: Option<Arc<Cut>>,
    /// How many rounds in a row have found it slack.
    idle: u8,
}

pub(super) struct Relaxation {
    /// The choice behind each variable. The two costs come after them.
    pub free: Vec<usize>,
    /// By choice, with the free ones as of the last solve.
    pub point: Vec<f64>,
    taken: Vec<usize>,
    /// The money in one unit of the LP's, which keeps its numbers near 1.
    unit: f64,
    offset: f64,
    floor: f64,
    costs: Vec<f64>,
    rows: Vec<Row>,
    tableau: Tableau,
    /// By variable, as of the last bound.
    reduced: Vec<f64>,
}

impl Relaxation {
    /// `size` is about what the objective will be.
    pub fn new(choices: &Choices, objective: &Objective, scope: &Scope, size: f64) -> Self {
        let with =
            |state: Option<bool>| (0..choices.len()).filter(|&it| scope.settled[it] == state).collect::<Vec<_>>();
        let (free, taken) = (with(None), with(Some(true)));
        let point: Vec<f64> = scope.settled.iter().map(|&it| f64::from(u8::from(it == Some(true)))).collect();
        let unit = size.max(objective.floor).max(1e-9 * objective.ruin).max(1e-9);
        let costs: Vec<f64> = free
            .iter()
            .map(|&choice| objective.fixed_costs[choice] / unit)
            .chain(objective.weights)
            .chain([0.0])
            .collect();
        let cost_range = (objective.floor / unit, 1.001 * objective.ruin / unit + 1.0);
        let tableau = Tableau::new(
            &costs,
            free.iter().map(|_| (0.0, 1.0)).chain([cost_range, cost_range, (0.0, cost_range.1)]).collect(),
        );
        let (offset, floor) = (objective.at(&point, [0.0; 2]), objective.floor);
        let mut lp =
            Self { free, point, taken, unit, offset, floor, costs, rows: Vec::new(), tableau, reduced: Vec::new() };
        lp.add_rules(choices, scope);
        lp.add_row(
            vec![0.0; lp.free.len()].into_iter().chain([1.0, 0.0, -1.0]).collect(),
            (floor / unit, f64::INFINITY),
            None,
        );
        lp
    }

    fn add_rules(&mut self, choices: &Choices, scope: &Scope) {
        let price = |choice: &usize| choices.list[*choice].price;
        let left = choices.budget * (1.0 + 1e-9) - self.taken.iter().map(price).sum::<f64>();
        if self.free.iter().map(price).sum::<f64>() > left {
            let prices = self.free.iter().map(|choice| price(choice) / choices.budget).chain([0.0; 3]).collect();
            self.add_row(prices, (f64::NEG_INFINITY, left / choices.budget), None);
        }
        for place in 0..self.free.len() {
            let choice = choices.list[self.free[place]];
            let open = choices.of_site[choice.site][0].and_then(|open| self.free.binary_search(&open).ok());
            if let Some(open) = open.filter(|_| choice.protects) {
                let mut entries = vec![0.0; self.costs.len()];
                (entries[open], entries[place]) = (1.0, -1.0);
                self.add_row(entries, (0.0, f64::INFINITY), None);
            }
        }
        for (tally, &(least, most)) in choices.tallies.iter().zip(&scope.counts) {
            let count = |state: Option<bool>| tally.choices.iter().filter(|&&it| scope.settled[it] == state).count();
            let taken = count(Some(true));
            if least > taken || most < taken + count(None) {
                let entries = self.count_row(&tally.choices);
                self.add_row(entries, ((least - taken) as f64, (most - taken) as f64), None);
            }
        }
    }

    fn count_row(&self, choices: &[usize]) -> Vec<f64> {
        let mut entries = vec![0.0; self.costs.len()];
        choices.iter().filter_map(|choice| self.free.binary_search(choice).ok()).for_each(|place| entries[place] = 1.0);
        entries
    }

    fn add_row(&mut self, entries: Vec<f64>, bounds: (f64, f64), cut: Option<Arc<Cut>>) {
        self.tableau.add_row(&entries, bounds);
        self.rows.push(Row { entries, bounds, cut, idle: 0 });
    }

    /// False if the cut is there already or says nothing here.
    pub fn add_cut(&mut self, cut: &Arc<Cut>) -> bool {
        if self.rows.iter().any(|row| row.cut.as_ref().is_some_and(|other| other.id == cut.id)) {
            return false;
        }
        let constant = cut.constant - self.taken.iter().map(|&choice| cut.slopes[choice]).sum::<f64>();
        // A slope that by itself brings the cut down to the floor need be no steeper.
        let floor = if cut.subject == Subject::Shortage { 0.0 } else { self.floor };
        let steepest = constant - self.free.iter().map(|&choice| cut.slopes[choice].min(0.0)).sum::<f64>() - floor;
        if steepest <= 0.0 {
            return false;
        }
        let slopes = self.free.iter().map(|&choice| cut.slopes[choice].min(steepest) / self.unit);
        let mut entries: Vec<f64> = slopes.chain([0.0, 0.0, -cut.carry]).collect();
        entries[self.free.len() + cut.subject as usize] = 1.0;
        self.add_row(entries, (constant / self.unit, f64::INFINITY), Some(cut.clone()));
        true
    }

    /// Adds the lines of the covers that the point lies furthest below. False if it lies below none.
    pub fn add_covers(&mut self, choices: &Choices, scope: &Scope, covers: &[Cover]) -> bool {
        const MOST_AT_ONCE: usize = 3;
        let mut lines = Vec::new();
        for cover in covers {
            let (members, (least, most)) = (&choices.tallies[cover.tally].choices, scope.counts[cover.tally]);
            let count = members.iter().map(|&choice| self.point[choice]).sum::<f64>() - cover.taken as f64;
            let (cost, fall) = cover.line((least - cover.taken, most - cover.taken), count);
            if cost - fall * (count + 1e-5) > self.operating_costs()[2] + 1e-6 * self.unit {
                lines.push((cost - fall * count, cost, fall, members));
            }
        }
        lines.sort_by(|a, b| b.0.total_cmp(&a.0));
        for &(_, cost, fall, members) in lines.iter().take(MOST_AT_ONCE) {
            let mut entries: Vec<f64> = self.count_row(members).into_iter().map(|one| one * fall / self.unit).collect();
            entries[self.free.len() + Subject::Shortage as usize] = 1.0;
            self.add_row(entries, (cost / self.unit, f64::INFINITY), None);
        }
        !lines.is_empty()
    }

    /// Drops the cuts that have long been slack. The shelf brings back any that matters again.
    pub fn drop_idle_cuts(&mut self) {
        const MOST_IDLE_ROUNDS: u8 = 3;
        self.tableau.multipliers(Ending::Priced).into_iter().for_each(|(row, _)| self.rows[row].idle = 0);
        self.tableau.drop_slack_rows(|row| {
            let row = &mut self.rows[row];
            row.idle = row.idle.saturating_add(1);
            row.idle > MOST_IDLE_ROUNDS && row.cut.take().is_some()
        });
    }

    pub fn height(&self) -> usize {
        self.rows.len()
    }

    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.tableau.work)
    }

    /// Returns a true bound, which is infinite if the region is empty. It may stop once the bound reaches `cutoff`.
    pub fn solve(&mut self, cutoff: f64) -> f64 {
        let most_pivots = 50 + 5 * (self.rows.len() + self.costs.len());
        let ending = self.tableau.solve((cutoff - self.offset) / self.unit + 1e-9, most_pivots);
        for (&choice, &value) in self.free.iter().zip(&self.tableau.values) {
            self.point[choice] = if value > 1e-6 { if value < 1.0 - 1e-6 { value } else { 1.0 } } else { 0.0 };
        }
        if ending != Ending::Priced && self.lagrangian(ending, vec![0.0; self.costs.len()]) > 0.0 {
            return f64::INFINITY;
        }
        self.offset + self.unit * self.lagrangian(Ending::Priced, self.costs.clone())
    }

    /// The least of costs - multipliers * rows over the variables' bounds, less a margin for rounding.
    fn lagrangian(&mut self, ending: Ending, mut reduced: Vec<f64>) -> f64 {
        let mut terms = Vec::new();
        for (row, multiplier) in self.tableau.multipliers(ending) {
            let Row { entries, bounds, .. } = &self.rows[row];
            let term = multiplier * if multiplier > 0.0 { bounds.0 } else { bounds.1 };
            if term.is_finite() {
                terms.push(term);
                add_multiple(&mut reduced, -multiplier, entries);
            }
        }
        terms.extend(
            reduced.iter().zip(&self.tableau.bounds).map(|(cost, (lower, upper))| (cost * lower).min(cost * upper)),
        );
        self.reduced = reduced;
        terms.iter().map(|term| term - 1e-13 * term.abs()).sum()
    }

    /// The operator's cost at the point, under attack and in normal times.
    pub fn operating_costs(&self) -> Costs {
        [0, 1, 2].map(|place| self.unit * self.tableau.values[self.free.len() + place])
    }

    /// For each free choice, the answer that the bound favours and how far the bound rises with the other.
    pub fn leanings(&self) -> impl Iterator<Item = (usize, bool, f64)> {
        self.free
            .iter()
            .zip(&self.reduced)
            .map(|(&choice, reduced)| (choice, *reduced < 0.0, self.unit * reduced.abs()))
    }

    pub fn binding_cuts(&self) -> Vec<Arc<Cut>> {
        let rows = self.tableau.multipliers(Ending::Priced).into_iter();
        rows.filter_map(|(row, _)| self.rows[row].cut.clone()).collect()
    }

    /// An estimate of how far the bound rises, with today's cuts, if the free ones among `choices` sum to within `range`.
    pub fn probe(&mut self, choices: &[usize], range: (f64, f64), most_rise: f64) -> f64 {
        const MOST_PIVOTS: usize = 25;
        let mut copy = self.tableau.clone();
        match choices {
            [choice] => copy.restrict(self.free.partition_point(|other| other < choice), range),
            _ => copy.add_row(&self.count_row(choices), range),
        }
        let before = self.tableau.objective();
        let ending = copy.solve(before + most_rise / self.unit, MOST_PIVOTS);
        self.tableau.work = copy.work + 1000;
        if ending == Ending::Priced {
            (self.unit * (copy.objective() - before)).max(0.0).min(most_rise)
        } else {
            most_rise
        }
    }
}
