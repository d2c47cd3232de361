//! The duals' half of a pivot: the bound-flipping ratio test along one row of the inverse.
//!
//! No reduced costs are kept. Working out those that the test looks at is quicker than keeping them all up to date.

use super::scratch::Scratch;
use super::{Place, Simplex};
use crate::base::parameters::FIRST_BREAKPOINTS;
use crate::base::tolerances::SKETCH_ERROR;
use crate::lp::ratio_test::{Breakpoint, pass_breakpoints, stable_breakpoint};
use crate::lp::real::Real;

pub(super) struct DualStep<T> {
    pub entering: usize,
    /// Its entry in the pivot row.
    pub pivot: T,
    pub flips: usize,
}

impl<T: Real> Simplex<T> {
    /// Moves the duals along the scratch's row of the inverse, for as long as that pays. `excess` is how far the leaving
    /// column lies past its bound. What the flips take from the rows is added to the scratch's residuals.
    pub(super) fn step_duals(&mut self, excess: f64) -> Option<DualStep<T>> {
        let Scratch { inverse_row, direction, .. } = &mut self.scratch;
        inverse_row.iter().for_each(|&(row, value)| direction[row] = value);
        let chosen = self.choose_entering(excess).map(|flips| {
            let entering = self.scratch.points[flips].column as usize;
            (flips, entering, self.lp.columns.dot(entering, &self.scratch.direction))
        });
        let length = chosen.map_or(T::default(), |(_, entering, pivot)| self.reduced_cost(entering).over(pivot));
        for &(row, value) in &self.scratch.inverse_row {
            self.scratch.direction[row] = T::default();
            self.duals[row] += length * value;
        }
        let (flips, entering, pivot) = chosen?;
        self.largest_dual = self.largest_dual.max(length.size());
        self.rise += length.size() * excess.abs();
        for place in 0..flips {
            let Breakpoint { at, weight, column } = self.scratch.points[place];
            self.rise -= weight * (length.size() - at);
            self.flip(column as usize);
        }
        Some(DualStep { entering, pivot, flips })
    }

    /// Returns the entering column's place in the breakpoints. Those before it are to be flipped.
    fn choose_entering(&mut self, excess: f64) -> Option<usize> {
        let (sign, needed) = (excess.signum(), excess.abs() - self.feasibility / 2.0);
        let mut points = std::mem::take(&mut self.scratch.points);
        let Scratch { inverse_row, direction, .. } = &self.scratch;
        let (duals, mut count, mut examined) = (&self.duals[..direction.len()], 0, 0);
        // It is finite, so that 0 times it is 0.
        let (mut furthest, mut most) = (f64::MAX, FIRST_BREAKPOINTS);
        points.clear();
        for &(row, factor) in inverse_row {
            let (factor, dual) = (factor.rough(), duals[row].rough());
            let (movers, sketches) = self.live_rows.movers(row, sign * factor > 0.0);
            let side = (sign * factor).signum();
            count += movers.len();
            for (sketch, &(column, _)) in sketches.iter().zip(movers) {
                // Most flows lie too far, as a glance in doubles shows. A price that is not a number fails the comparison.
                let (far, price) = (sketch.far_row as usize, f64::from(sketch.price));
                let room = side * (price + duals[far].rough() - dual) - SKETCH_ERROR * price.abs();
                if T::SLOWNESS == 1 && room > furthest * side * sign * (factor - direction[far].rough()) {
                    continue;
                }
                examined += 1;
                let Some(point) = self.breakpoint(column, row, sign).filter(|point| point.at <= furthest) else {
                    continue;
                };
                points.push(point);
                if point.weight >= needed {
                    furthest = point.at;
                } else if points.len() >= most {
                    furthest = drop_far_breakpoints(&mut points, needed).min(furthest);
                    most = FIRST_BREAKPOINTS + 2 * points.len();
                }
            }
        }
        self.charge(10 * inverse_row.len() + 2 * count + 15 * examined);
        let rate = |point: &Breakpoint| point.weight / self.upper[point.column as usize];
        let chosen = pass_breakpoints(&mut points, needed).map(|last| stable_breakpoint(&mut points, last, rate));
        self.scratch.points = points;
        chosen
    }

    /// Where the column changes sides, if it does. Of the rows that lead to it, only the first gets an answer.
    #[inline]
    fn breakpoint(&self, column: u32, row: usize, sign: f64) -> Option<Breakpoint> {
        let (index, direction) = (column as usize, &self.scratch.direction);
        let side = f64::from(self.live_rows.side(index));
        let rate = sign * side * self.lp.columns.dot(index, direction).rough();
        let leads = |&&(row, entry): &&(u32, f64)| sign * side * entry * direction[row as usize].rough() > 0.0;
        if rate <= T::TOLERANCES.smallest_pivot || self.lp.columns.line(index).iter().find(leads)?.0 as usize != row {
            return None;
        }
        let at = (side * self.reduced_cost(index).rough()).max(0.0) / rate;
        Some(Breakpoint { at, weight: rate * self.upper[index], column })
    }

    fn flip(&mut self, column: usize) {
        let (place, change) = match self.places[column] {
            Place::Lower => (Place::Upper, self.upper[column]),
            _ => (Place::Lower, -self.upper[column]),
        };
        self.set_place(column, place);
        self.factor.load(&mut self.scratch.residuals, self.lp.columns.line(column), T::from(-change));
    }
}

/// Keeps those that are needed, and returns where the last lies. Infinite if they are not yet enough.
fn drop_far_breakpoints(points: &mut Vec<Breakpoint>, needed: f64) -> f64 {
    let is_enough = points.iter().map(|point| point.weight).sum::<f64>() > needed;
    let Some(last) = is_enough.then(|| pass_breakpoints(points, needed)).flatten() else { return f64::INFINITY };
    points.truncate(last + 1);
    points[last].at
}
