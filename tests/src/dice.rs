//! Seeded random choices, for the tests that build their own cases.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub struct Dice(pub ChaCha8Rng);

impl Dice {
    /// Each purpose has its own stream, so that a network does not depend on what else is drawn for its seed.
    pub fn new(seed: u64, purpose: u64) -> Self {
        let mut generator = ChaCha8Rng::seed_from_u64(seed);
        generator.set_stream(purpose);
        Self(generator)
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        self.0.random_bool(probability)
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items.choose(&mut self.0).expect("there is something to pick").clone()
    }

    /// In steps of a quarter, so that ties and exactly spent budgets are common.
    pub fn number(&mut self, low: f64, high: f64) -> f64 {
        (4.0 * self.0.random_range(low..=high)).round() / 4.0
    }

    pub(crate) fn maybe(&mut self, probability: f64, low: f64, high: f64) -> Option<f64> {
        self.chance(probability).then(|| self.number(low, high))
    }

    pub(crate) fn capacity(&mut self, probability: f64, low: f64, high: f64) -> Option<f64> {
        if self.chance(0.02) { Some(0.0) } else { self.maybe(probability, low, high) }
    }
}
