//! Large neighbourhood search: a small tree over the designs that keep most of a good one.

use super::{Master, Region};
use crate::halt::Halt;
use crate::queue::Queue;
use crate::task::MasterReply;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

/// How many of the open sites may close.
const RELEASED: std::ops::RangeInclusive<usize> = 2..=6;

impl Master {
    /// Offers any better design that it finds as a candidate. Its tree proves nothing, and is thrown away.
    pub(super) fn rebuild(&mut self, picks: &[bool], seed: u64, work: u64) -> Result<(), Halt> {
        let mut open = Queue::default();
        open.push(self.neighbourhood(picks, seed));
        let limits = (self.pruned, std::mem::replace(&mut self.cutoff, self.horizon));
        let outcome = self.explore(work, &mut open, &mut MasterReply::default());
        (self.pruned, self.cutoff) = limits;
        outcome
    }

    /// Frees a few open sites of some kinds, all the closed ones of those kinds, and every protection.
    /// The kinds that cost most are chosen most often.
    fn neighbourhood(&self, picks: &[bool], seed: u64) -> Region {
        let (choices, mut random) = (&*self.choices, rand_chacha::ChaCha8Rng::seed_from_u64(seed));
        let kinds: Vec<usize> = choices.kind_tallies.values().copied().collect();
        let kind_count = random.random_range(1..=kinds.len().max(1)).min(random.random_range(1..=kinds.len() + 1));
        let each = random.random_range(RELEASED).div_ceil(kind_count);
        let mut settled: Vec<_> =
            choices.list.iter().zip(picks).map(|(it, &pick)| (!it.protects).then_some(pick)).collect();
        let cost = |&choice: &usize| if picks[choice] { self.scout.objective.fixed_costs[choice] } else { 0.0 };
        let weight = |&kind: &usize| (1e-9 + choices.tallies[kind].choices.iter().map(cost).sum::<f64>()).sqrt();
        for &kind in kinds.choose_multiple_weighted(&mut random, kind_count, weight).into_iter().flatten() {
            let (open, closed): (Vec<usize>, Vec<usize>) =
                choices.tallies[kind].choices.iter().partition(|&&it| picks[it]);
            open.choose_multiple(&mut random, each).chain(&closed).for_each(|&choice| settled[choice] = None);
        }
        Region { settled, ..Region::default() }
    }
}
