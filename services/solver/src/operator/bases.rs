//! Earlier optimal bases, from which a solve takes the nearest to start from.
//!
//! A search goes back and forth among a few attacks and like designs, so the last basis is seldom the best one.

use crate::base::context::Context;
use crate::base::devices::Device;
use crate::base::parameters::{CLOSED_APPEAL, MOST_BASES, MOST_BASIS_ROWS, SOLVE_WORK_MEMORY};
use crate::formulation::program::{Program, Role};
use crate::lp::simplex::{Basis, Simplex};

/// What a solution made of the watched columns.
struct Footprint {
    values: Vec<f32>,
    bounds: Vec<f32>,
    /// From 0 to 1: how far a higher bound would be used.
    appeals: Vec<f32>,
}

pub(super) struct BasisPool {
    /// The columns that stand for capacities. The bounds of the others change only with theirs.
    watched: Vec<usize>,
    /// The most recently useful last.
    kept: Vec<(Footprint, Basis)>,
    /// Of the simplex's own basis.
    last: Option<Footprint>,
    /// What solves have lately taken, and how far they had to go.
    pub work: f64,
    distance: f64,
}

impl Footprint {
    /// How much flow must move under these bounds.
    fn distance(&self, bounds: &[f32]) -> f32 {
        // Eight sums at once, which the compiler may not do for us.
        let [values, olds, appeals, news] =
            [&self.values, &self.bounds, &self.appeals, bounds].map(|it| it.as_chunks::<8>().0);
        let above = |one: f32, other: f32| if one > other { one - other } else { 0.0 };
        let mut sums = [0.0; 8];
        for (((values, olds), appeals), news) in values.iter().zip(olds).zip(appeals).zip(news) {
            sums = std::array::from_fn(|it| {
                sums[it] + above(values[it], news[it]) + appeals[it] * above(news[it], olds[it])
            });
        }
        sums.iter().sum()
    }
}

impl BasisPool {
    pub fn new(program: &Program, usable: &[u32]) -> Self {
        let is_capacity = |&column: &usize| match program.roles[column] {
            Role::Process(_) | Role::Total => true,
            _ => program.is_exposed[column] || !program.is_implied[column] || program.lever(column).is_some(),
        };
        let watched = usable.iter().map(|&column| column as usize).filter(is_capacity).collect();
        Self { watched, kept: Vec::new(), last: None, work: 1.0, distance: 0.0 }
    }

    /// Padded to whole chunks.
    fn gather(&self, of: impl Fn(usize) -> f64) -> Vec<f32> {
        let mut list: Vec<f32> = self.watched.iter().map(|&column| of(column).min(1.0) as f32).collect();
        list.resize(list.len().next_multiple_of(8), 0.0);
        list
    }

    /// Gives the simplex a nearer basis than its own, if that is worth new factors. Returns how far it has to go.
    pub fn start(&mut self, simplex: &mut Simplex, context: &Context) -> f64 {
        let bounds = self.gather(|column| simplex.upper[column]);
        let own = self.last.take().map_or(f32::INFINITY, |last| last.distance(&bounds));
        let toll =
            if simplex.is_factored() { simplex.factoring_work() as f64 * self.distance / self.work } else { 0.0 };
        let (mut best, mut least) = (None, own - toll as f32);
        for (place, (footprint, _)) in self.kept.iter().enumerate().rev() {
            if least <= 0.0 {
                break;
            }
            let distance = footprint.distance(&bounds);
            context.add_work(20 + bounds.len() / 3);
            if distance < least {
                (best, least) = (Some(place), distance);
            }
        }
        context.count(Device::BasisPool, best.is_some());
        let Some(best) = best else { return own.into() };
        simplex.set_basis(&self.kept[best].1);
        self.kept[best..].rotate_left(1);
        least.into()
    }

    /// After a solve that took this work to go this far.
    pub fn keep(&mut self, simplex: &Simplex, work: u64, distance: f64) {
        let appeal = |column: usize| match simplex.upper[column] {
            0.0 if !simplex.is_binding(column) => CLOSED_APPEAL,
            _ => f64::from(u8::from(simplex.is_binding(column))),
        };
        let footprint = || Footprint {
            values: self.gather(|column| simplex.solution()[column]),
            bounds: self.gather(|column| simplex.upper[column]),
            appeals: self.gather(appeal),
        };
        let (last, kept) = (footprint(), (work > 2 * simplex.factoring_work() as u64).then(footprint));
        self.last = Some(last);
        if distance.is_finite() {
            self.work += SOLVE_WORK_MEMORY * (work as f64 - self.work);
            self.distance += SOLVE_WORK_MEMORY * (distance - self.distance);
        }
        self.kept.extend(kept.map(|footprint| (footprint, simplex.basis())));
        let most = (MOST_BASIS_ROWS / simplex.lp.rhs.len().max(1)).clamp(2, MOST_BASES);
        self.kept.drain(..self.kept.len().saturating_sub(most));
    }
}
