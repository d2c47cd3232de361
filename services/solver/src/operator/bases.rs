//! Earlier optimal bases, from which a solve takes the nearest to start from.
//!
//! A search goes back and forth among a few attacks and like designs, so the last basis is seldom the best one.

use crate::base::context::Context;
use crate::base::devices::Device;
use crate::base::parameters::{CHUNKS_PER_CHANGE, CLOSED_APPEAL, MOST_BASES, MOST_BASIS_ROWS, SOLVE_WORK_MEMORY};
use crate::formulation::program::{Program, Role};
use crate::lp::simplex::{Basis, Simplex};

/// The watched columns are taken so many at a time.
const LANES: usize = 16;
type Chunk = [f32; LANES];

/// What a solution made of some watched columns.
#[derive(Clone)]
struct Prints {
    values: Chunk,
    bounds: Chunk,
    /// From 0 to 1: how far a higher bound would be used.
    appeals: Chunk,
}

/// It keeps its distance from the pool's bounds as they change, but only as far as it took to rule it out.
#[derive(Clone)]
struct Footprint {
    chunks: Vec<Prints>,
    /// How much flow must move in the first so many chunks.
    distance: f32,
    counted: usize,
}

pub(super) struct BasisPool {
    /// The columns that stand for capacities. The bounds of the others change only with theirs.
    watched: Vec<usize>,
    /// Of those, at the last start.
    bounds: Vec<Chunk>,
    /// The most recently useful last.
    kept: Vec<(Footprint, Basis)>,
    /// Of the simplex's own basis.
    last: Option<Footprint>,
    /// What solves have lately taken, and how far they had to go.
    pub work: f64,
    distance: f64,
}

impl Prints {
    /// Adds how much flow must move under these bounds, by lane, which the compiler may not do for us.
    #[inline]
    fn add_distance(&self, sums: Chunk, bounds: &Chunk) -> Chunk {
        let above = |one: f32, other: f32| if one > other { one - other } else { 0.0 };
        std::array::from_fn(|it| {
            sums[it] + above(self.values[it], bounds[it]) + self.appeals[it] * above(bounds[it], self.bounds[it])
        })
    }
}

impl Footprint {
    /// Takes in that these chunks of the bounds have changed. Returns the count of chunks that it looked at.
    fn follow(&mut self, changed: &[usize], [old, new]: [&[Chunk]; 2]) -> usize {
        let changed = &changed[..changed.partition_point(|&chunk| chunk < self.counted)];
        if CHUNKS_PER_CHANGE * changed.len() > self.counted {
            (self.distance, self.counted) = (0.0, 0);
            return 0;
        }
        let distance = |bounds: &[Chunk]| {
            changed.iter().fold([0.0; LANES], |sums, &it| self.chunks[it].add_distance(sums, &bounds[it])).iter().sum()
        };
        let [before, after]: [f32; 2] = [old, new].map(distance);
        self.distance = (self.distance + after - before).max(0.0);
        2 * changed.len()
    }

    /// Counts on until the distance is whole, or has reached `enough`. Returns the count of chunks that it looked at.
    fn count_up_to(&mut self, enough: f32, bounds: &[Chunk]) -> usize {
        const RUN: usize = 16;
        let start = self.counted;
        while self.distance < enough && self.counted < bounds.len() {
            let run = self.chunks[self.counted..].iter().zip(&bounds[self.counted..]).take(RUN);
            self.counted += run.len();
            self.distance += run.fold([0.0; LANES], |sums, (own, new)| own.add_distance(sums, new)).iter().sum::<f32>();
        }
        self.counted - start
    }
}

impl BasisPool {
    pub fn new(program: &Program, usable: &[u32]) -> Self {
        let is_capacity = |&column: &usize| match program.roles[column] {
            Role::Process(_) | Role::Total => true,
            _ => program.is_exposed[column] || !program.is_implied[column] || program.lever(column).is_some(),
        };
        let watched = usable.iter().map(|&column| column as usize).filter(is_capacity).collect();
        Self { watched, bounds: Vec::new(), kept: Vec::new(), last: None, work: 1.0, distance: 0.0 }
    }

    /// The last chunk is padded.
    fn gather(&self, of: impl Fn(usize) -> f64) -> impl Iterator<Item = Chunk> {
        self.watched.chunks(LANES).map(move |columns| {
            let mut chunk = [0.0; LANES];
            chunk.iter_mut().zip(columns).for_each(|(cell, &column)| *cell = of(column).min(1.0) as f32);
            chunk
        })
    }

    /// Gives the simplex a nearer basis than its own, if that is worth new factors. Returns how far it has to go.
    pub fn start(&mut self, simplex: &mut Simplex, context: &Context) -> f64 {
        let bounds = self.gather(|column| simplex.upper[column]).collect();
        let old = std::mem::replace(&mut self.bounds, bounds);
        let changed: Vec<usize> = (0..old.len()).filter(|&chunk| old[chunk] != self.bounds[chunk]).collect();
        let own = self.last.take().map_or(f32::INFINITY, |mut last| {
            last.count_up_to(f32::INFINITY, &self.bounds);
            last.distance
        });
        let toll =
            if simplex.is_factored() { simplex.factoring_work() as f64 * self.distance / self.work } else { 0.0 };
        let (mut best, mut least) = (None, own - toll as f32);
        for (place, (footprint, _)) in self.kept.iter_mut().enumerate().rev() {
            let chunks = footprint.follow(&changed, [&old, &self.bounds]) + footprint.count_up_to(least, &self.bounds);
            context.add_work(20 + chunks * LANES / 3);
            if footprint.distance < least {
                (best, least) = (Some(place), footprint.distance);
            }
        }
        context.count(Device::BasisPool, best.is_some());
        let Some(best) = best else { return own.into() };
        simplex.set_basis(&self.kept[best].1);
        self.kept[best..].rotate_left(1);
        least.into()
    }

    /// After a solve from [`Self::start`] that took this work to go this far.
    pub fn keep(&mut self, simplex: &Simplex, work: u64, distance: f64) {
        let appeal = |column: usize| match simplex.upper[column] {
            0.0 if !simplex.is_binding(column) => CLOSED_APPEAL,
            _ => f64::from(u8::from(simplex.is_binding(column))),
        };
        let solution = self.gather(|column| simplex.solution()[column]).zip(&self.bounds).zip(self.gather(appeal));
        let chunks = solution.map(|((values, &bounds), appeals)| Prints { values, bounds, appeals }).collect();
        let last = Footprint { chunks, distance: 0.0, counted: 0 };
        let kept = (work > 2 * simplex.factoring_work() as u64).then(|| last.clone());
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

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{Rng, SeedableRng};

    #[test]
    fn a_footprint_that_follows_the_bounds_is_as_far_from_them_as_one_counted_afresh() {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let prints = |_| Prints { values: random.random(), bounds: random.random(), appeals: random.random() };
        let fresh = Footprint { chunks: (0..100).map(prints).collect(), distance: 0.0, counted: 0 };
        let (mut following, mut bounds) = (fresh.clone(), vec![[0.5; LANES]; 100]);
        for _ in 0..300 {
            let (old, share) = (bounds.clone(), random.random::<f64>().powi(3));
            let changed: Vec<usize> = (0..100).filter(|_| random.random_bool(share)).collect();
            changed.iter().for_each(|&chunk| bounds[chunk] = random.random());
            let (mut whole, enough) = (fresh.clone(), random.random_range(0.0..600.0));
            whole.count_up_to(f32::INFINITY, &bounds);
            following.follow(&changed, [&old, &bounds]);
            following.count_up_to(enough, &bounds);
            assert!((following.distance.min(enough) - whole.distance.min(enough)).abs() < 0.01);
        }
    }
}
