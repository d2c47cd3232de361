//! The live columns by row, sorted by which way each can move the row.
//!
//! A ratio test then passes over the columns that a change of duals only makes dearer, which are at least half.

use crate::lp::sparse::Lines;

/// Where a row's parts begin. Those of its columns that can raise it come first.
#[derive(Clone, Copy, Default)]
struct Parts {
    raising: u32,
    fixed: u32,
    lowering: u32,
}

/// Enough of a column to screen it in a ratio test, if it only moves goods between this row and one other.
#[derive(Clone, Copy, Default)]
pub(super) struct Sketch {
    pub far_row: u32,
    /// For each unit that it adds to this row. Not a number for any other kind of column.
    pub price: f32,
    /// The entry's place among the LP's.
    origin: u32,
}

pub(super) struct LiveRows {
    /// By row, and one more to end the last.
    parts: Vec<Parts>,
    /// (column, value).
    entries: Vec<(u32, f64)>,
    sketches: Vec<Sketch>,
    /// By entry of the LP, its place among those.
    places: Vec<u32>,
    /// By column: 1 if it can rise, -1 if it can fall, and 0 if it is basic or has no room.
    sides: Vec<i8>,
}

impl LiveRows {
    pub fn new(rows: usize, columns: &Lines) -> Self {
        Self {
            parts: vec![Parts::default(); rows + 1],
            entries: Vec::new(),
            sketches: Vec::new(),
            places: vec![0; columns.start(columns.len())],
            sides: vec![0; columns.len()],
        }
    }

    /// Each of these columns starts as one that can rise.
    pub fn fill(&mut self, columns: &Lines, live: &[u32], cost: impl Fn(usize) -> f64) {
        self.sides.fill(0);
        self.parts.fill(Parts::default());
        for &column in live {
            self.sides[column as usize] = 1;
            columns.line(column as usize).iter().for_each(|&(row, _)| self.parts[row as usize].lowering += 1);
        }
        let mut end = 0;
        for parts in &mut self.parts {
            *parts = Parts { raising: end, fixed: end, lowering: end + parts.lowering };
            end = parts.lowering;
        }
        self.entries.resize(end as usize, (0, 0.0));
        self.sketches.resize(end as usize, Sketch::default());
        for &column in live {
            let (ends, cost) = match *columns.line(column as usize) {
                [(from, out), (to, into)] if out.abs() == 1.0 && into == -out => {
                    (Some(from ^ to), cost(column as usize))
                }
                _ => (None, f64::NAN),
            };
            for (origin, &(row, value)) in (columns.start(column as usize)..).zip(columns.line(column as usize)) {
                let sketch =
                    Sketch { far_row: ends.unwrap_or(0) ^ row, price: (cost * value) as f32, origin: origin as u32 };
                let place = self.parts[row as usize].grow(value > 0.0);
                (self.entries[place], self.sketches[place]) = ((column, value), sketch);
                self.places[origin] = place as u32;
            }
        }
    }

    #[inline]
    pub fn line(&self, row: usize) -> &[(u32, f64)] {
        &self.entries[self.parts[row].raising as usize..self.parts[row + 1].raising as usize]
    }

    /// The nonbasic columns that can raise the row, or those that can lower it.
    #[inline]
    pub fn movers(&self, row: usize, raises: bool) -> (&[(u32, f64)], &[Sketch]) {
        let Parts { raising, fixed, lowering } = self.parts[row];
        let (start, end) = if raises { (raising, fixed) } else { (lowering, self.parts[row + 1].raising) };
        (&self.entries[start as usize..end as usize], &self.sketches[start as usize..end as usize])
    }

    #[inline]
    pub fn side(&self, column: usize) -> i8 {
        self.sides[column]
    }

    /// Only a live column may get a side other than 0.
    #[inline]
    pub fn set_side(&mut self, columns: &Lines, column: usize, side: i8) {
        let old = std::mem::replace(&mut self.sides[column], side);
        if old == side {
            return;
        }
        for (origin, &(row, value)) in (columns.start(column)..).zip(columns.line(column)) {
            if old != 0 {
                let place = self.parts[row as usize].shrink((old > 0) == (value > 0.0));
                self.swap(origin, place);
            }
            if side != 0 {
                let place = self.parts[row as usize].grow((side > 0) == (value > 0.0));
                self.swap(origin, place);
            }
        }
    }

    fn swap(&mut self, origin: usize, place: usize) {
        let old = std::mem::replace(&mut self.places[origin], place as u32) as usize;
        self.entries.swap(old, place);
        self.sketches.swap(old, place);
        self.places[self.sketches[old].origin as usize] = old as u32;
    }
}

impl Parts {
    /// Returns the place that the raising or the lowering part takes from the fixed one.
    fn grow(&mut self, raises: bool) -> usize {
        self.fixed += u32::from(raises);
        self.lowering -= u32::from(!raises);
        (if raises { self.fixed - 1 } else { self.lowering }) as usize
    }

    /// Returns the place that it gives back.
    fn shrink(&mut self, raises: bool) -> usize {
        self.fixed -= u32::from(raises);
        self.lowering += u32::from(!raises);
        (if raises { self.fixed } else { self.lowering - 1 }) as usize
    }
}
