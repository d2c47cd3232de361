//! Sparse matrices and vectors.

use super::real::Real;
use std::ops::{Mul, Range};

/// The rows or the columns of a matrix, each as (index, value).
#[derive(Clone, Debug)]
pub(crate) struct Lines<T = f64> {
    starts: Vec<u32>,
    entries: Vec<(u32, T)>,
}

impl<T> Default for Lines<T> {
    fn default() -> Self {
        Self { starts: vec![0], entries: Vec::new() }
    }
}

impl<T: Real> Lines<T> {
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn clear(&mut self) {
        self.starts.truncate(1);
        self.entries.clear();
    }

    #[inline]
    pub fn line(&self, index: usize) -> &[(u32, T)] {
        &self.entries[self.starts[index] as usize..self.starts[index + 1] as usize]
    }

    /// How many entries the lines before it have.
    #[inline]
    pub fn start(&self, index: usize) -> usize {
        self.starts[index] as usize
    }

    /// Adds an entry to the line that `end_line` will close.
    #[inline]
    pub fn push(&mut self, index: usize, value: T) {
        self.entries.push((index as u32, value));
    }

    #[inline]
    pub fn end_line(&mut self) {
        self.starts.push(self.entries.len() as u32);
    }

    pub fn renumber(&mut self, new_index: &[u32]) {
        self.entries.iter_mut().for_each(|(index, _)| *index = new_index[*index as usize]);
    }

    /// Becomes the transpose, with `count` lines, of the given numbered lines.
    pub fn transpose<'a>(&mut self, count: usize, lines: impl Iterator<Item = (usize, &'a [(u32, T)])> + Clone)
    where
        T: 'a,
    {
        self.starts.clear();
        self.starts.resize(count + 2, 0);
        for (_, line) in lines.clone() {
            line.iter().for_each(|&(index, _)| self.starts[index as usize + 2] += 1);
        }
        for index in 2..count + 2 {
            self.starts[index] += self.starts[index - 1];
        }
        self.entries.resize(self.starts[count + 1] as usize, (0, T::default()));
        for (number, line) in lines {
            for &(index, value) in line {
                let next = &mut self.starts[index as usize + 1];
                self.entries[*next as usize] = (number as u32, value);
                *next += 1;
            }
        }
        self.starts.pop();
    }

    pub fn numbered(&self) -> impl Iterator<Item = (usize, &[(u32, T)])> + Clone {
        (0..self.len()).map(|index| (index, self.line(index)))
    }

    #[inline]
    pub fn dot<U: Real + Mul<T, Output = U>>(&self, index: usize, dense: &[U]) -> U {
        self.line(index).iter().fold(U::default(), |sum, &(other, value)| sum + dense[other as usize] * value)
    }
}

/// A set of indices that is cheap to walk in order while it grows.
#[derive(Clone, Debug, Default)]
pub(super) struct Bits(Vec<u64>);

/// In a large LP most words are empty, and so many are passed over at once.
const STRIDE: usize = 4;

#[inline]
fn are_empty(words: &[u64]) -> bool {
    words.iter().fold(0, |any, word| any | word) == 0
}

impl Bits {
    pub fn new(size: usize) -> Self {
        Self(vec![0; (size / 64 + 1).next_multiple_of(STRIDE)])
    }

    #[inline]
    pub fn insert(&mut self, index: usize) {
        self.0[index / 64] |= 1 << (index % 64);
    }

    /// With no branch.
    #[inline]
    pub fn insert_if(&mut self, index: usize, is_member: bool) {
        self.0[index / 64] |= u64::from(is_member) << (index % 64);
    }

    #[inline]
    pub fn remove(&mut self, index: usize) {
        self.0[index / 64] &= !(1 << (index % 64));
    }

    /// The least member that is at least `from`.
    #[inline]
    pub fn next(&self, from: usize) -> Option<usize> {
        let mut word = from / 64;
        let mut bits = self.0.get(word)? & (u64::MAX << (from % 64));
        while bits == 0 {
            word += 1;
            while self.0.get(word..word + STRIDE).is_some_and(are_empty) {
                word += STRIDE;
            }
            bits = *self.0.get(word)?;
        }
        Some(word * 64 + bits.trailing_zeros() as usize)
    }

    /// The greatest member that is below `before`. It may pass over those below `first`.
    #[inline]
    pub fn previous(&self, Range { start: first, end: before }: Range<usize>) -> Option<usize> {
        let mut word = before / 64;
        let mut bits = self.0[word] & !(u64::MAX << (before % 64));
        while bits == 0 {
            while word >= first / 64 + STRIDE && are_empty(&self.0[word - STRIDE..word]) {
                word -= STRIDE;
            }
            word = word.checked_sub(1).filter(|&word| word >= first / 64)?;
            bits = self.0[word];
        }
        Some(word * 64 + 63 - bits.leading_zeros() as usize)
    }

    pub fn clear(&mut self) {
        self.0.fill(0);
    }

    #[inline]
    pub fn for_each(&self, mut take: impl FnMut(usize)) {
        for (stride, words) in self.0.as_chunks::<STRIDE>().0.iter().enumerate().filter(|(_, it)| !are_empty(*it)) {
            for (word, &members) in words.iter().enumerate() {
                let mut bits = members;
                while bits != 0 {
                    take((stride * STRIDE + word) * 64 + bits.trailing_zeros() as usize);
                    bits &= bits - 1;
                }
            }
        }
    }

    /// Hands over the members in order, and is empty afterwards.
    #[inline]
    fn drain(&mut self, take: impl FnMut(usize)) {
        self.for_each(take);
        self.clear();
    }
}

/// A dense vector that knows where it may be nonzero.
#[derive(Clone, Debug, Default)]
pub(super) struct Scatter<T> {
    pub values: Vec<T>,
    pub support: Bits,
}

impl<T: Real> Scatter<T> {
    pub fn new(size: usize) -> Self {
        Self { values: vec![T::default(); size], support: Bits::new(size) }
    }

    #[inline]
    pub fn add(&mut self, index: usize, value: T) {
        self.values[index] += value;
        self.support.insert(index);
    }

    #[inline]
    pub fn add_line(&mut self, line: &[(u32, T)], factor: T) {
        line.iter().for_each(|&(index, value)| self.add(index as usize, factor * value));
    }

    pub fn clear(&mut self) {
        self.values.fill(T::default());
        self.support.clear();
    }

    /// Hands over the nonzeros in order, and is zero afterwards.
    #[inline]
    pub fn drain(&mut self, mut take: impl FnMut(usize, T)) {
        let values = &mut self.values;
        self.support.drain(|index| {
            let value = std::mem::take(&mut values[index]);
            if value.rough() != 0.0 {
                take(index, value);
            }
        });
    }
}

/// min costs x with columns x = rhs and x >= 0.
///
/// Column `r` is the logical column of row `r`. Rows run from upstream to downstream, which the crash relies on for speed.
#[derive(Default)]
pub(crate) struct Lp {
    pub columns: Lines,
    pub costs: Vec<f64>,
    /// By column, between 0 and 1: how far a simplex may perturb its cost.
    pub tie_breaks: Vec<f64>,
    pub rhs: Vec<f64>,
    /// The caller's own units in one of each column's, of each row's, and of the costs'.
    pub column_units: Vec<f64>,
    pub row_units: Vec<f64>,
    pub cost_unit: f64,
}
