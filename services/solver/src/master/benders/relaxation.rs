//! One node's LP: its free variables, the operator's cost under attack and in normal times, and some cuts.

use crate::base::devices::Device;
use crate::base::parameters::{CARDINALITY_BOUNDS_AT_ONCE, HEADROOM, MOST_IDLE_ROUNDS, MOST_PROBE_PIVOTS};
use crate::base::tolerances::{
    BUDGET_SLACK, INTEGRALITY, LEAST_LIMIT_UNIT, SUM_ROUNDING, TABLEAU_FEASIBILITY, TINY, VIOLATION,
};
use crate::lp::tableau::{Ending, Tableau, add_multiple};
use crate::messages::cut::{Costs, Cut, Subject};
use crate::problem::objective::Objective;
use crate::problem::variables::{Domain, Variables};
use crate::separation::cardinality::CardinalityBound;
use crate::separation::cover::{Cover, Covered};
use crate::separation::instance::Instance;
use std::rc::Rc;
use std::sync::Arc;

struct Row {
    entries: Vec<f64>,
    bounds: (f64, f64),
    cut: Option<Arc<Cut>>,
    /// It is not the cut itself, but a cover from it.
    is_cover: bool,
    /// How many rounds in a row have found it slack.
    idle: u8,
}

pub(crate) struct Relaxation {
    instance: Rc<Instance>,
    pub domain: Domain,
    pub(super) cardinality_bounds: Vec<CardinalityBound>,
    /// The design variable behind each column. The three costs come after them.
    pub free: Vec<usize>,
    /// By variable, with the free ones as of the last solve.
    pub point: Vec<f64>,
    taken: Vec<usize>,
    /// The money in one unit of the LP's, which keeps its numbers near 1.
    unit: f64,
    /// The same for each subject of a cut, and the least that the subject can be.
    units: Costs,
    floors: Costs,
    offset: f64,
    /// In its own units, an objective that is well past the cutoff. No bound above it is claimed.
    reach: f64,

    costs: Vec<f64>,
    rows: Vec<Row>,
    tableau: Tableau,
    /// By column, as of the last bound.
    reduced: Vec<f64>,
}

impl Relaxation {
    /// `size` is about what the objective will be.
    pub(super) fn new(instance: &Rc<Instance>, objective: &Objective, domain: Domain, size: f64, cutoff: f64) -> Self {
        let variables = &instance.variables;
        let with =
            |state: Option<bool>| (0..variables.len()).filter(|&it| domain.fixings[it] == state).collect::<Vec<_>>();
        let (free, taken) = (with(None), with(Some(true)));
        let point: Vec<f64> = domain.fixings.iter().map(|&it| f64::from(u8::from(it == Some(true)))).collect();
        let Objective { attacked, normal, weights, .. } = *objective;
        let unit = size.max(normal.floor).max(TINY * normal.ceiling).max(TINY);
        let under_attack = if objective.has_limit() { weights.limit.max(LEAST_LIMIT_UNIT) } else { unit };
        let (units, floors) = ([under_attack, unit, under_attack, 1.0], [attacked.floor, normal.floor, 0.0, 0.0]);
        let fixed_costs = free.iter().map(|&variable| objective.fixed_costs[variable] / unit);
        let costs: Vec<f64> = fixed_costs.chain([weights.attacked, weights.normal, 0.0]).collect();
        let most_attacked = (HEADROOM * attacked.ceiling / under_attack + 1.0).min(weights.limit / under_attack);
        let spans = [
            ((attacked.floor / under_attack).min(most_attacked), most_attacked),
            (normal.floor / unit, HEADROOM * normal.ceiling / unit + 1.0),
            (0.0, most_attacked),
        ];
        let tableau = Tableau::new(&costs, free.iter().map(|_| (0.0, 1.0)).chain(spans).collect());
        let offset = objective.at(&point, [0.0; 2]);
        let mut lp = Self {
            instance: instance.clone(),
            domain,
            cardinality_bounds: Vec::new(),
            free,
            point,
            taken,
            unit,
            offset,
            reach: (2.0 * cutoff.abs() - offset) / unit,
            units,
            floors,
            costs,
            rows: Vec::new(),
            tableau,
            reduced: Vec::new(),
        };
        lp.add_rules(variables);
        lp.add_row(
            vec![0.0; lp.free.len()].into_iter().chain([1.0, 0.0, -1.0]).collect(),
            (attacked.floor / under_attack, f64::INFINITY),
            None,
        );
        lp
    }

    fn add_rules(&mut self, variables: &Variables) {
        // A variable that is declined pays its closing cost.
        let closing: f64 = self.free.iter().map(|&variable| variables.list[variable].closing_cost).sum();
        let prices = self.free.iter().map(|&it| variables.list[it].price - variables.list[it].closing_cost);
        let left = variables.budget * (1.0 + BUDGET_SLACK) - variables.spent(&self.domain.fixings) - closing;
        if prices.clone().map(|price| price.max(0.0)).sum::<f64>() > left {
            let prices = prices.map(|price| price / variables.budget).chain([0.0; 3]).collect();
            self.add_row(prices, (f64::NEG_INFINITY, left / variables.budget), None);
        }
        for place in 0..self.free.len() {
            let requires = variables.list[self.free[place]].requires;
            if let Some(open) = requires.and_then(|open| self.free.binary_search(&open).ok()) {
                let mut entries = vec![0.0; self.costs.len()];
                (entries[open], entries[place]) = (1.0, -1.0);
                self.add_row(entries, (0.0, f64::INFINITY), None);
            }
        }
        for (index, set) in variables.sets.iter().enumerate() {
            let (domain, (least, most)) = (&self.domain, self.domain.counts[index]);
            let count = |state: Option<bool>| set.variables.iter().filter(|&&it| domain.fixings[it] == state).count();
            let taken = count(Some(true));
            if least > taken || most < taken + count(None) {
                let entries = self.count_row(&set.variables);
                self.add_row(entries, ((least - taken) as f64, (most - taken) as f64), None);
            }
        }
    }

    fn count_row(&self, variables: &[usize]) -> Vec<f64> {
        let mut entries = vec![0.0; self.costs.len()];
        variables
            .iter()
            .filter_map(|variable| self.free.binary_search(variable).ok())
            .for_each(|place| entries[place] = 1.0);
        entries
    }

    fn add_row(&mut self, entries: Vec<f64>, bounds: (f64, f64), cut: Option<Arc<Cut>>) {
        self.tableau.add_row(&entries, bounds);
        self.rows.push(Row { entries, bounds, cut, is_cover: false, idle: 0 });
    }

    /// False if the cut is there already, or does not hold or says nothing here.
    pub fn add_cut(&mut self, cut: &Arc<Cut>) -> bool {
        if !cut.holds_in(&self.domain)
            || self.rows.iter().any(|row| !row.is_cover && row.cut.as_ref().is_some_and(|other| other.id == cut.id))
        {
            return false;
        }
        let constant = cut.constant - self.taken.iter().map(|&variable| cut.slopes[variable]).sum::<f64>();
        // Coefficient tightening: a slope that by itself brings the cut down to the floor need be no steeper.
        let floor = self.floors[cut.subject as usize];
        let steepest = constant - self.free.iter().map(|&variable| cut.slopes[variable].min(0.0)).sum::<f64>() - floor;
        if steepest <= 0.0 {
            return false;
        }
        // A cut on what is unmet has no cost to scale it by.
        let unit = if cut.subject == Subject::Unmet { steepest } else { self.units[cut.subject as usize] };
        let context = &self.instance.context;
        let steepest = if context.is_on(Device::CoefficientTightening) {
            context.count(Device::CoefficientTightening, self.free.iter().any(|&it| cut.slopes[it] > steepest));
            steepest
        } else {
            f64::INFINITY
        };
        let slopes = self.free.iter().map(|&variable| cut.slopes[variable].min(steepest) / unit);
        let mut entries: Vec<f64> = slopes.chain([0.0, 0.0, -cut.carry]).collect();
        entries.get_mut(self.free.len() + cut.subject as usize).into_iter().for_each(|entry| *entry = 1.0);
        self.add_row(entries, (constant / unit, f64::INFINITY), Some(cut.clone()));
        true
    }

    /// The cut must hold here. False if its cover says nothing. `is_limit` if what is covered is a constant.
    pub(super) fn add_cover(&mut self, cut: &Arc<Cut>, covered: &Covered, is_limit: bool) -> bool {
        let Some(Cover { constant, slopes, excess }) = covered.cover(cut, &self.point, &self.free) else {
            return false;
        };
        let (unit, offset) = if is_limit { (excess, covered.floor) } else { (self.unit, self.offset) };
        let mut entries: Vec<f64> = slopes.iter().map(|slope| slope / unit).chain([0.0; 3]).collect();
        add_multiple(&mut entries, if is_limit { 0.0 } else { 1.0 }, &self.costs);
        self.add_row(entries, ((constant - offset) / unit, f64::INFINITY), Some(cut.clone()));
        self.rows.last_mut().into_iter().for_each(|row| row.is_cover = true);
        true
    }

    /// Adds the lines of the cardinality bounds that the point lies furthest below. False if it lies below none.
    pub fn add_cardinality_bounds(&mut self) -> bool {
        let instance = self.instance.clone();
        let (variables, domain) = (&instance.variables, &self.domain);
        let (mut lines, unit) = (Vec::new(), self.units[Subject::Shortage as usize]);
        for bound in &self.cardinality_bounds {
            let (members, (least, most)) = (&variables.sets[bound.set].variables, domain.counts[bound.set]);
            let count = members.iter().map(|&variable| self.point[variable]).sum::<f64>() - bound.taken as f64;
            let (cost, fall) = bound.line((least - bound.taken, most - bound.taken), count);
            if cost - fall * (count + 10.0 * INTEGRALITY) > self.shortage_cost() + VIOLATION * unit {
                lines.push((cost - fall * count, cost, fall, members));
            }
        }
        lines.sort_by(|a, b| b.0.total_cmp(&a.0));
        for &(_, cost, fall, members) in lines.iter().take(CARDINALITY_BOUNDS_AT_ONCE) {
            let mut entries: Vec<f64> = self.count_row(members).into_iter().map(|one| one * fall / unit).collect();
            entries[self.free.len() + Subject::Shortage as usize] = 1.0;
            self.add_row(entries, (cost / unit, f64::INFINITY), None);
        }
        !lines.is_empty()
    }

    /// Drops the cuts that have long been slack. The cut pool brings back any that matters again.
    pub fn drop_idle_cuts(&mut self) {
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

    pub fn charge_work(&mut self) {
        self.instance.context.add_work(std::mem::take(&mut self.tableau.work));
    }

    /// Returns a true bound, which is infinite if the node is empty. It may stop once the bound reaches `cutoff`.
    pub fn solve(&mut self, cutoff: f64) -> f64 {
        let most_pivots = 50 + 5 * (self.rows.len() + self.costs.len());
        let ending = self.tableau.solve((cutoff - self.offset) / self.unit + TABLEAU_FEASIBILITY, most_pivots);
        for (&variable, &value) in self.free.iter().zip(&self.tableau.values) {
            self.point[variable] =
                if value > INTEGRALITY { if value < 1.0 - INTEGRALITY { value } else { 1.0 } } else { 0.0 };
        }
        if ending != Ending::Priced && self.lagrangian(ending, vec![0.0; self.costs.len()], f64::INFINITY) > 0.0 {
            return f64::INFINITY;
        }
        self.offset + self.unit * self.lagrangian(Ending::Priced, self.costs.clone(), self.reach)
    }

    /// The least of costs - multipliers * rows over the variables' bounds, less a margin for rounding.
    /// Points whose objective is past `reach` are left out, or the costs' huge bounds would magnify the rounding.
    fn lagrangian(&mut self, ending: Ending, mut reduced: Vec<f64>, reach: f64) -> f64 {
        let mut terms = Vec::new();
        for (row, multiplier) in self.tableau.multipliers(ending) {
            let Row { entries, bounds, .. } = &self.rows[row];
            let term = multiplier * if multiplier > 0.0 { bounds.0 } else { bounds.1 };
            if term.is_finite() {
                terms.push(term);
                add_multiple(&mut reduced, -multiplier, entries);
            }
        }
        let least_fixed: f64 = self.costs[..self.free.len()].iter().map(|cost| cost.min(0.0)).sum();
        for (column, (cost, &(lower, upper))) in reduced.iter().zip(&self.tableau.bounds).enumerate() {
            let most = match column.checked_sub(self.free.len()) {
                // The shortage cost is part of the cost under attack.
                Some(subject) => {
                    (reach - least_fixed) / self.costs[self.free.len() + subject % Subject::Shortage as usize]
                }
                None => upper,
            };
            terms.push((cost * lower).min(cost * upper.min(most).max(lower)));
        }
        self.reduced = reduced;
        terms.iter().map(|term| term - SUM_ROUNDING * term.abs()).sum::<f64>().min(reach)
    }

    /// What the point allows each subject of a cut.
    pub fn operating_costs(&self) -> Costs {
        let cost = |subject: usize| self.units[subject] * self.tableau.values[self.free.len() + subject];
        [cost(0), cost(1), cost(2), 0.0]
    }

    pub fn shortage_cost(&self) -> f64 {
        self.operating_costs()[Subject::Shortage as usize]
    }

    /// For each free variable, the value that the bound favours and how far the bound rises with the other.
    pub fn reduced_costs(&self) -> impl Iterator<Item = (usize, bool, f64)> {
        self.free
            .iter()
            .zip(&self.reduced)
            .map(|(&variable, reduced)| (variable, *reduced < 0.0, self.unit * reduced.abs()))
    }

    pub fn binding_cuts(&self) -> Vec<Arc<Cut>> {
        let rows = self.tableau.multipliers(Ending::Priced).into_iter();
        rows.filter_map(|(row, _)| self.rows[row].cut.clone()).collect()
    }

    /// An estimate of how far the bound rises, with today's cuts, if the free ones among `variables` sum to within `range`.
    pub fn probe(&mut self, variables: &[usize], range: (f64, f64), most_rise: f64) -> f64 {
        let mut copy = self.tableau.clone();
        match variables {
            [variable] => copy.restrict(self.free.partition_point(|other| other < variable), range),
            _ => copy.add_row(&self.count_row(variables), range),
        }
        let before = self.tableau.objective();
        let ending = copy.solve(before + most_rise / self.unit, MOST_PROBE_PIVOTS);
        self.tableau.work = copy.work + 1000;
        if ending == Ending::Priced {
            (self.unit * (copy.objective() - before)).max(0.0).min(most_rise)
        } else {
            most_rise
        }
    }
}
