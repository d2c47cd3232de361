//! The LU factors of a basis, with product-form updates.
//!
//! A supply chain's basis is nearly triangular, so singletons are peeled off first and little is left to eliminate.
//! Vectors are indexed by *slot*: the step at which a row and a basic column were paired.

use super::leaf_updates::LeafUpdates;
use crate::base::parameters::{MOST_UPDATES, ROWS_PER_UPDATE, UPDATE_STEPS_PER_ROW};
use crate::base::tolerances::STABLE_LU_PIVOT;
use crate::lp::real::Real;
use crate::lp::sparse::{Lines, Scatter};

const UNPAIRED: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Link<T> {
    update: u32,
    next: u32,
    value: T,
}

#[derive(Clone, Default)]
pub(super) struct Factor<T> {
    pub slot_of_row: Vec<u32>,
    pub row_of_slot: Vec<u32>,
    lower: Lines<T>,
    upper: Lines<T>,
    /// Those whose line of `lower` is not empty.
    lower_slots: Vec<usize>,
    lower_rows: Lines<T>,
    upper_rows: Lines<T>,
    diagonal: Vec<T>,
    updates: Lines<T>,
    update_pivots: Vec<(usize, T)>,
    /// The updates' entries again, as a list for each slot that starts with the latest.
    heads: Vec<u32>,
    links: Vec<Link<T>>,
    /// By update, its product with the vector in hand. Zero between solves.
    products: Vec<T>,
    leaf_updates: LeafUpdates,
    /// Spent on the updates since the last factorisation.
    update_work: usize,
    basis_rows: Lines,
    /// By row, how many of its basic columns are still unpaired.
    row_counts: Vec<u32>,
    paired: Vec<u32>,
}

impl<T: Real> Factor<T> {
    pub fn has_updates(&self) -> bool {
        self.update_pivots.len() + self.leaf_updates.len() > 0
    }

    /// Whether the updates now cost more to apply than a fresh start would.
    pub fn is_stale(&self) -> bool {
        self.update_pivots.len() >= MOST_UPDATES.max(self.diagonal.len() / ROWS_PER_UPDATE)
            || self.update_work > UPDATE_STEPS_PER_ROW * self.diagonal.len()
    }

    /// Factors `basic` and puts it in slot order. A dependent column gives way to a row's own logical column.
    pub fn rebuild(&mut self, columns: &Lines, basic: &mut Vec<u32>) {
        let size = basic.len();
        self.reset(size);
        self.basis_rows.transpose(size, basic.iter().map(|&column| columns.line(column as usize)).enumerate());
        self.row_counts.extend((0..size).map(|row| self.basis_rows.line(row).len() as u32));
        let mut is_paired = vec![false; size];
        self.peel_columns(columns, basic, &mut is_paired);
        self.peel_rows(columns, basic, &mut is_paired);
        let mut rest: Vec<u32> = (0..size).filter(|&place| !is_paired[place]).map(|place| basic[place]).collect();
        if !rest.is_empty() {
            rest.sort_by_key(|&column| columns.line(column as usize).len());
            let (mut settled, mut open) = (Scatter::new(size), Scatter::new(size));
            rest.into_iter().for_each(|column| self.eliminate(columns, column, &mut settled, &mut open));
        }
        for row in 0..size {
            if self.slot_of_row[row] == UNPAIRED {
                self.pair_singleton(columns, row as u32, row);
            }
        }
        std::mem::swap(basic, &mut self.paired);
        self.lower.renumber(&self.slot_of_row);
        self.lower_slots.clear();
        self.lower_slots.extend((0..size).filter(|&slot| !self.lower.line(slot).is_empty()));
        self.lower_rows.transpose(size, self.lower.numbered());
        self.upper_rows.transpose(size, self.upper.numbered());
    }

    fn reset(&mut self, size: usize) {
        self.slot_of_row.clear();
        self.slot_of_row.resize(size, UNPAIRED);
        [&mut self.row_of_slot, &mut self.row_counts, &mut self.paired].into_iter().for_each(Vec::clear);
        [&mut self.lower, &mut self.upper, &mut self.updates].into_iter().for_each(Lines::clear);
        self.diagonal.clear();
        self.update_pivots.clear();
        self.leaf_updates.clear();
        self.links.clear();
        self.products.clear();
        self.heads.clear();
        self.heads.resize(size, UNPAIRED);
        self.update_work = 0;
    }

    fn peel_columns(&mut self, columns: &Lines, basic: &[u32], is_paired: &mut [bool]) {
        let mut counts: Vec<usize> = basic.iter().map(|&column| columns.line(column as usize).len()).collect();
        let mut singletons: Vec<usize> = (0..basic.len()).filter(|&place| counts[place] == 1).collect();
        while let Some(place) = singletons.pop() {
            let entries = columns.line(basic[place] as usize);
            let Some(&(row, _)) = entries.iter().find(|&&(row, _)| self.slot_of_row[row as usize] == UNPAIRED) else {
                continue;
            };
            is_paired[place] = true;
            self.pair_singleton(columns, basic[place], row as usize);
            for &(other, _) in self.basis_rows.line(row as usize) {
                counts[other as usize] -= 1;
                if counts[other as usize] == 1 {
                    singletons.push(other as usize);
                }
            }
        }
    }

    fn peel_rows(&mut self, columns: &Lines, basic: &[u32], is_paired: &mut [bool]) {
        let is_single = |factor: &Self, row: usize| factor.row_counts[row] == 1 && factor.slot_of_row[row] == UNPAIRED;
        let mut singletons: Vec<usize> = (0..basic.len()).filter(|&row| is_single(self, row)).collect();
        while let Some(row) = singletons.pop() {
            let Some(&(place, _)) = self.basis_rows.line(row).iter().find(|(place, _)| !is_paired[*place as usize])
            else {
                continue;
            };
            is_paired[place as usize] = true;
            let column = basic[place as usize];
            self.pair_singleton(columns, column, row);
            for &(other, _) in columns.line(column as usize) {
                self.row_counts[other as usize] -= 1;
                if is_single(self, other as usize) {
                    singletons.push(other as usize);
                }
            }
        }
    }

    /// Pairs a column that no earlier step has changed.
    fn pair_singleton(&mut self, columns: &Lines, column: u32, pivot_row: usize) {
        let entries = columns.line(column as usize);
        let pivot =
            T::from(entries.iter().find(|&&(row, _)| row as usize == pivot_row).map_or(1.0, |&(_, value)| value));
        for &(row, value) in entries.iter().filter(|&&(row, _)| row as usize != pivot_row) {
            let value = T::from(value);
            match self.slot_of_row[row as usize] {
                UNPAIRED => self.lower.push(row as usize, value.over(pivot)),
                slot => self.upper.push(slot as usize, value),
            }
        }
        self.end_step(column, pivot_row, pivot);
    }

    fn end_step(&mut self, column: u32, row: usize, pivot: T) {
        self.slot_of_row[row] = self.row_of_slot.len() as u32;
        self.row_of_slot.push(row as u32);
        self.paired.push(column);
        self.diagonal.push(pivot);
        self.lower.end_line();
        self.upper.end_line();
    }

    /// One left-looking step. `settled` is by slot and `open` by row; both are zero before and after.
    fn eliminate(&mut self, columns: &Lines, column: u32, settled: &mut Scatter<T>, open: &mut Scatter<T>) {
        let slots = &self.slot_of_row;
        let mut add = |row: u32, value: T, settled: &mut Scatter<T>| match slots[row as usize] {
            UNPAIRED => open.add(row as usize, value),
            slot => settled.add(slot as usize, value),
        };
        columns.line(column as usize).iter().for_each(|&(row, value)| add(row, value.into(), settled));
        let mut from = 0;
        while let Some(slot) = settled.support.next(from) {
            let factor = -settled.values[slot];
            self.lower.line(slot).iter().for_each(|&(row, value)| add(row, factor * value, settled));
            from = slot + 1;
        }
        let mut offers = Vec::new();
        open.drain(|row, value| offers.push((row, value)));
        columns.line(column as usize).iter().for_each(|&(row, _)| self.row_counts[row as usize] -= 1);
        let least = offers
            .iter()
            .fold(T::TOLERANCES.smallest_lu_pivot, |least, (_, value)| least.max(STABLE_LU_PIVOT * value.size()));
        let stable = offers.iter().filter(|(_, value)| value.size() >= least);
        let Some(&(pivot_row, pivot)) = stable.min_by_key(|&&(row, _)| self.row_counts[row]) else {
            return settled.drain(|_, _| {});
        };
        settled.drain(|slot, value| self.upper.push(slot, value));
        for (row, value) in
            offers.into_iter().filter(|&(row, value)| row != pivot_row && value.size() > T::TOLERANCES.negligible)
        {
            self.lower.push(row, value.over(pivot));
        }
        self.end_step(column, pivot_row, pivot);
    }

    /// Records that `column`, already solved for, has replaced the one in `slot`.
    pub fn update(&mut self, slot: usize, pivot: T, column: &[(usize, T)]) {
        let update = self.update_pivots.len() as u32;
        for &(other, value) in column.iter().filter(|&&(other, _)| other != slot) {
            self.updates.push(other, value);
            let next = std::mem::replace(&mut self.heads[other], self.links.len() as u32);
            self.links.push(Link { update, next, value });
        }
        self.products.push(T::default());
        self.updates.end_line();
        self.update_pivots.push((slot, pivot));
    }

    /// Records that a column has replaced the only basic one of the row `leaf`.
    pub fn update_leaf(&mut self, leaf: usize, old: &[(u32, f64)], new: &[(u32, f64)]) {
        self.leaf_updates.push(leaf, [old, new], &self.slot_of_row);
    }

    /// Adds a multiple of a column, given by rows, to a vector that is by slots.
    #[inline]
    pub fn load(&self, vector: &mut Scatter<T>, column: &[(u32, f64)], factor: T) {
        column.iter().for_each(|&(row, value)| vector.add(self.slot_of_row[row as usize] as usize, factor * value));
    }

    /// Solves B x = vector in place.
    pub fn solve(&mut self, vector: &mut Scatter<T>) {
        self.leaf_updates.solve(vector);
        forward(&self.lower, None, self.first_lower(), vector);
        backward(&self.upper, Some(&self.diagonal), 0, vector);
        for (update, &(slot, pivot)) in self.update_pivots.iter().enumerate() {
            if vector.values[slot].rough() != 0.0 {
                vector.values[slot] = vector.values[slot].over(pivot);
                vector.add_line(self.updates.line(update), -vector.values[slot]);
                self.update_work += self.updates.line(update).len();
            }
        }
        self.update_work += self.update_pivots.len() + self.leaf_updates.len() / 2;
    }

    /// The same where few entries will stay 0, so that keeping track of them would not pay.
    pub fn solve_densely(&mut self, vector: &mut Scatter<T>) {
        self.leaf_updates.solve(vector);
        let values = &mut vector.values[..];
        let subtract = |values: &mut [T], line: &[(u32, T)], factor: T| {
            line.iter().for_each(|&(slot, value)| values[slot as usize] -= factor * value)
        };
        for &slot in &self.lower_slots {
            subtract(values, self.lower.line(slot), values[slot]);
        }
        for (slot, &diagonal) in self.diagonal.iter().enumerate().rev() {
            if values[slot].rough() != 0.0 {
                values[slot] = values[slot].over(diagonal);
                subtract(values, self.upper.line(slot), values[slot]);
            }
        }
        for (update, &(slot, pivot)) in self.update_pivots.iter().enumerate() {
            if values[slot].size() > T::TOLERANCES.negligible {
                values[slot] = values[slot].over(pivot);
                subtract(values, self.updates.line(update), values[slot]);
                self.update_work += self.updates.line(update).len() / 2;
            }
        }
    }

    /// Solves y B = vector in place.
    pub fn solve_transposed(&mut self, vector: &mut Scatter<T>) {
        let Self { heads, links, products, update_work, .. } = self;
        let mut spread = |products: &mut [T], slot: usize, change: T| {
            let mut next = heads[slot];
            while let Some(link) = links.get(next as usize) {
                products[link.update as usize] += link.value * change;
                next = link.next;
                *update_work += 2;
            }
        };
        vector.support.for_each(|slot| spread(products, slot, vector.values[slot]));
        for (update, &(slot, pivot)) in self.update_pivots.iter().enumerate().rev() {
            let old = vector.values[slot];
            if old.rough() != 0.0 || products[update].rough() != 0.0 {
                vector.values[slot] = (old - products[update]).over(pivot);
                vector.support.insert(slot);
                spread(products, slot, vector.values[slot] - old);
            }
        }
        products.fill(T::default());
        forward(&self.upper_rows, Some(&self.diagonal), 0, vector);
        backward(&self.lower_rows, None, self.first_lower(), vector);
        self.leaf_updates.solve_transposed(vector);
        self.update_work += 2 * self.leaf_updates.len();
    }

    /// The lower factor has nothing before this slot, which is often near the end.
    fn first_lower(&self) -> usize {
        self.lower_slots.first().copied().unwrap_or(self.diagonal.len())
    }
}

#[inline(always)]
fn forward<T: Real>(lines: &Lines<T>, diagonal: Option<&[T]>, mut from: usize, vector: &mut Scatter<T>) {
    while let Some(slot) = vector.support.next(from) {
        substitute(lines, diagonal, vector, slot);
        from = slot + 1;
    }
}

#[inline(always)]
fn backward<T: Real>(lines: &Lines<T>, diagonal: Option<&[T]>, first: usize, vector: &mut Scatter<T>) {
    let mut before = lines.len();
    while let Some(slot) = vector.support.previous(first..before) {
        substitute(lines, diagonal, vector, slot);
        before = slot;
    }
}

#[inline(always)]
fn substitute<T: Real>(lines: &Lines<T>, diagonal: Option<&[T]>, vector: &mut Scatter<T>, slot: usize) {
    let value = vector.values[slot];
    if value.size() <= T::TOLERANCES.negligible {
        vector.values[slot] = T::default();
        return;
    }
    let value = diagonal.map_or(value, |diagonal| value.over(diagonal[slot]));
    vector.values[slot] = value;
    vector.add_line(lines.line(slot), -value);
}
