//! A dense dual simplex for the master's small LPs. It is cheap to build and to copy, and is not trusted:
//! bounds are worked out from its multipliers and the original rows.

use super::ratio_test::{Breakpoint, pass_breakpoints, stable_breakpoint};
use crate::base::parameters::MOST_DEGENERATE_PIVOTS;
use crate::base::tolerances::{
    SMALLEST_TABLEAU_PIVOT, TABLEAU_FEASIBILITY, TABLEAU_PERTURBATION, TABLEAU_RISE, TABLEAU_TIE,
};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ending {
    /// At the optimum, past the cutoff, or out of pivots.
    Priced,
    /// This line cannot be brought within its bounds.
    Blocked(usize),
}

/// The first `width` variables are the LP's own, all with finite bounds. Each later one is the value of a row.
#[derive(Clone)]
pub(crate) struct Tableau {
    width: usize,
    /// Each line gives a basic variable as a sum over the nonbasic ones.
    cells: Vec<f64>,
    basic: Vec<usize>,
    nonbasic: Vec<usize>,
    reduced: Vec<f64>,
    pub bounds: Vec<(f64, f64)>,
    pub values: Vec<f64>,
    pub work: usize,
}

impl Tableau {
    pub fn new(costs: &[f64], bounds: Vec<(f64, f64)>) -> Self {
        let (width, values) = (
            costs.len(),
            costs.iter().zip(&bounds).map(|(&cost, &(lower, upper))| if cost < 0.0 { upper } else { lower }).collect(),
        );
        let nonbasic = (0..width).collect();
        Self { width, cells: Vec::new(), basic: Vec::new(), nonbasic, reduced: costs.to_vec(), bounds, values, work: 0 }
    }

    fn line(&self, line: usize) -> &[f64] {
        &self.cells[line * self.width..][..self.width]
    }

    pub fn add_row(&mut self, row: &[f64], bounds: (f64, f64)) {
        let mut new: Vec<f64> =
            self.nonbasic.iter().map(|&variable| row.get(variable).copied().unwrap_or(0.0)).collect();
        for (line, &variable) in self.basic.iter().enumerate().filter(|(_, variable)| **variable < self.width) {
            add_multiple(&mut new, row[variable], self.line(line));
        }
        self.cells.extend(new);
        self.basic.push(self.values.len());
        self.values.push(row.iter().zip(&self.values).map(|(entry, value)| entry * value).sum());
        self.bounds.push(bounds);
        self.work += 100 + self.cells.len() / 4;
    }

    /// Drops the rows that do not hold the point where it is and that `is_spent` names.
    pub fn drop_slack_rows(&mut self, mut is_spent: impl FnMut(usize) -> bool) {
        for line in (0..self.basic.len()).rev() {
            if self.basic[line].checked_sub(self.width).is_some_and(&mut is_spent) {
                let last = self.cells.len() - self.width;
                self.cells.copy_within(last.., line * self.width);
                self.cells.truncate(last);
                self.basic.swap_remove(line);
            }
        }
    }

    /// Narrows a variable's bounds.
    pub fn restrict(&mut self, variable: usize, (lower, upper): (f64, f64)) {
        self.bounds[variable] = (lower, upper);
        if let Some(column) = self.nonbasic.iter().position(|&other| other == variable) {
            self.shift(column, self.values[variable].max(lower).min(upper));
        }
    }

    fn shift(&mut self, column: usize, value: f64) {
        let change = value - std::mem::replace(&mut self.values[self.nonbasic[column]], value);
        for (line, &variable) in self.basic.iter().enumerate() {
            self.values[variable] += change * self.cells[line * self.width + column];
        }
    }

    /// A lower bound on the optimum, but for rounding.
    pub fn objective(&self) -> f64 {
        self.nonbasic.iter().zip(&self.reduced).map(|(&variable, reduced)| self.values[variable] * reduced).sum()
    }

    pub fn solve(&mut self, cutoff: f64, most_pivots: usize) -> Ending {
        let (mut points, mut level, mut degenerate) = (Vec::new(), f64::NEG_INFINITY, 0);
        for _ in 0..most_pivots {
            let objective = self.objective();
            let Some((line, excess)) = self.choose_leaving().filter(|_| objective < cutoff) else { break };
            (level, degenerate) =
                if objective > level + TABLEAU_RISE { (objective, 0) } else { (level, degenerate + 1) };
            if degenerate > MOST_DEGENERATE_PIVOTS {
                self.perturb();
                level = f64::NEG_INFINITY;
            }
            let smallest =
                SMALLEST_TABLEAU_PIVOT * self.line(line).iter().fold(1.0, |largest: f64, cell| largest.max(cell.abs()));
            points.clear();
            for (column, (&variable, cell)) in self.nonbasic.iter().zip(self.line(line)).enumerate() {
                let (lower, upper) = self.bounds[variable];
                let side = if self.values[variable] <= lower { 1.0 } else { -1.0 };
                let rate = -excess.signum() * side * cell;
                if rate > smallest && upper > lower {
                    let at = ((side * self.reduced[column]).max(0.0) + TABLEAU_TIE) / rate;
                    points.push(Breakpoint { at, weight: rate * (upper - lower), column: column as u32 });
                }
            }
            let needed = excess.abs() - TABLEAU_FEASIBILITY / 2.0;
            let is_enough = points.iter().map(|point| point.weight).sum::<f64>() >= needed;
            let Some(last) = pass_breakpoints(&mut points, needed).filter(|_| is_enough) else {
                return Ending::Blocked(line);
            };
            let last = stable_breakpoint(&mut points, last, |point| self.line(line)[point.column as usize].abs());
            for point in &points[..last] {
                let variable = self.nonbasic[point.column as usize];
                let (lower, upper) = self.bounds[variable];
                self.shift(point.column as usize, if self.values[variable] <= lower { upper } else { lower });
            }
            let (lower, upper) = self.bounds[self.basic[line]];
            self.pivot(line, points[last].column as usize, if excess < 0.0 { lower } else { upper });
        }
        Ending::Priced
    }

    /// Moves the reduced costs off 0, each by its own amount. With many ties the pivots can wander for ever.
    fn perturb(&mut self) {
        const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;
        for (column, (&variable, reduced)) in self.nonbasic.iter().zip(&mut self.reduced).enumerate() {
            let least = TABLEAU_PERTURBATION * (1.0 + (column as f64 * GOLDEN_RATIO).fract());
            *reduced =
                if self.values[variable] <= self.bounds[variable].0 { reduced.max(least) } else { reduced.min(-least) };
        }
    }

    /// By steepest edge. The excess is negative below the lower bound.
    fn choose_leaving(&self) -> Option<(usize, f64)> {
        let (mut best, mut best_score) = (None, 0.0);
        for (line, &variable) in self.basic.iter().enumerate() {
            let ((lower, upper), value) = (self.bounds[variable], self.values[variable]);
            let excess = (value - lower).min(0.0) + (value - upper).max(0.0);
            if excess.abs() > TABLEAU_FEASIBILITY {
                let score = excess * excess / (1e-6 + squared_norm(self.line(line)));
                if score > best_score {
                    (best, best_score) = (Some((line, excess)), score);
                }
            }
        }
        best
    }

    fn pivot(&mut self, line: usize, column: usize, bound: f64) {
        let (leaving, entering, pivot) = (self.basic[line], self.nonbasic[column], self.line(line)[column]);
        self.shift(column, self.values[entering] + (bound - self.values[leaving]) / pivot);
        self.values[leaving] = bound;
        let mut solved: Vec<f64> = self.line(line).iter().map(|cell| -cell / pivot).collect();
        solved[column] = 1.0 / pivot;
        for cells in self.cells.chunks_exact_mut(self.width).chain([self.reduced.as_mut_slice()]) {
            let factor = std::mem::take(&mut cells[column]);
            add_multiple(cells, factor, &solved);
        }
        self.cells[line * self.width..][..self.width].copy_from_slice(&solved);
        (self.basic[line], self.nonbasic[column]) = (entering, leaving);
        self.work += 300 + 10 * self.width + self.cells.len() / 2;
    }

    /// (row, multiplier) for the rows that hold the point where it is, or that block a line.
    pub fn multipliers(&self, ending: Ending) -> Vec<(usize, f64)> {
        let mut pairs: Vec<(usize, f64)> = match ending {
            Ending::Priced => self.nonbasic.iter().copied().zip(self.reduced.iter().copied()).collect(),
            Ending::Blocked(line) => {
                let variable = self.basic[line];
                let sign = if self.values[variable] < self.bounds[variable].0 { 1.0 } else { -1.0 };
                let others = self.nonbasic.iter().zip(self.line(line)).map(|(&other, cell)| (other, -sign * cell));
                others.chain([(variable, sign)]).collect()
            }
        };
        pairs.retain(|&(variable, _)| variable >= self.width);
        pairs.into_iter().map(|(variable, multiplier)| (variable - self.width, multiplier)).collect()
    }
}

#[inline]
pub(crate) fn add_multiple(sum: &mut [f64], factor: f64, terms: &[f64]) {
    if factor != 0.0 {
        sum.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
    }
}

fn squared_norm(cells: &[f64]) -> f64 {
    // Four sums at once, which the compiler may not do for us.
    let (fours, rest) = cells.as_chunks::<4>();
    let sums =
        fours.iter().fold([0.0; 4], |sums, four| std::array::from_fn(|lane| sums[lane] + four[lane] * four[lane]));
    sums.iter().sum::<f64>() + rest.iter().map(|cell| cell * cell).sum::<f64>()
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{Rng, SeedableRng};

    /// Nothing costs anything, so every pivot is degenerate. The rows leave little room around one hidden point.
    #[test]
    fn perturbed_costs_still_lead_to_a_feasible_point_and_stay_near_the_true_ones() {
        let (width, height) = (60, 300);
        for seed in 0..5 {
            let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(seed);
            let mut numbers = || Vec::from_iter((0..width).map(|_| random.random::<f64>()));
            let hidden = numbers();
            let rows = Vec::from_iter((0..height).map(|_| Vec::from_iter(numbers().iter().map(|it| it - 0.5))));
            let value = |row: &[f64], point: &[f64]| row.iter().zip(point).map(|(entry, it)| entry * it).sum::<f64>();
            let mut tableau = Tableau::new(&vec![0.0; width], vec![(0.0, 1.0); width]);
            rows.iter().for_each(|row| tableau.add_row(row, (value(row, &hidden) - 1e-3, f64::INFINITY)));
            assert!(tableau.solve(f64::INFINITY, width + height) == Ending::Priced);
            let point = &tableau.values[..width];
            assert!(rows.iter().all(|row| value(row, point) > value(row, &hidden) - 1.001e-3), "{seed}");
            let multipliers = tableau.multipliers(Ending::Priced);
            assert!(multipliers.iter().all(|(_, it)| (-TABLEAU_TIE..1e-4).contains(it)), "{multipliers:?}");
            assert!(multipliers.iter().any(|(_, it)| *it >= TABLEAU_PERTURBATION), "{multipliers:?}");
        }
    }
}
