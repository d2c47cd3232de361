//! Budgeted maximum coverage (Khuller, Moss and Naor, 1999): the best response where targets share capacities.
//!
//! Only the deepest hit on a capacity counts. A knapsack would pay for each of the storms that stop one site.

use crate::base::queue::{Queue, Ranked};

/// A hit that the attacker could make.
#[derive(Clone, Copy)]
pub(super) struct Offer {
    /// The caller's number for it.
    pub id: usize,
    pub cost: f64,
    /// What it adds, or at most that if others have been taken since it was worked out.
    pub harm: f64,
}

impl Ranked for Offer {
    fn rank(&self) -> f64 {
        -self.harm / self.cost
    }
}

/// By stake, which is something that hits can take from the operator, the most that one has taken.
pub(super) struct Coverage(Vec<f64>);

impl Coverage {
    pub fn new(stakes: usize) -> Self {
        Self(vec![0.0; stakes])
    }

    /// Makes a hit with these (stake, harm), and returns what it adds.
    pub fn take(&mut self, parts: impl Iterator<Item = (usize, f64)>) -> f64 {
        let add = |(stake, harm): (usize, f64)| {
            let added = (harm - self.0[stake]).max(0.0);
            self.0[stake] += added;
            added
        };
        parts.map(add).sum()
    }

    /// Keeps taking the affordable offer that adds most for its cost, and works that out only for the favourite
    /// (Minoux, 1978). Returns those taken, each with what it added.
    pub fn pack<Parts: Iterator<Item = (usize, f64)>>(
        mut self,
        offers: impl Iterator<Item = Offer>,
        mut money: f64,
        parts: impl Fn(usize) -> Parts,
    ) -> Vec<Offer> {
        let (mut queue, mut taken) = (Queue::default(), Vec::new());
        queue.extend(offers.filter(|offer| offer.harm > 0.0));
        let cheapest = queue.iter().map(|offer| offer.cost).fold(f64::INFINITY, f64::min);
        while let Some(offer) = queue.pop().filter(|_| money >= cheapest) {
            if offer.cost > money {
                continue;
            }
            let harm = parts(offer.id).map(|(stake, harm)| (harm - self.0[stake]).max(0.0)).sum();
            let offer = Offer { harm, ..offer };
            if harm > 0.0 && queue.peek().is_some_and(|rival| rival.rank() < offer.rank()) {
                queue.push(offer);
            } else if harm > 0.0 {
                self.take(parts(offer.id));
                money -= offer.cost;
                taken.push(offer);
            }
        }
        taken
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The first two storms stop the same site, so the second adds only the 1 that it does elsewhere.
    #[test]
    fn money_goes_to_a_lesser_hit_rather_than_to_one_that_repeats_another() {
        let storms = [vec![(0, 10.0)], vec![(0, 8.0), (1, 1.0)], vec![(2, 4.0)], vec![(3, 9.0)]];
        let taken = |money: f64| {
            let offer =
                |id: usize| Offer { id, cost: [1.0, 1.0, 1.0, 5.0][id], harm: storms[id].iter().map(|it| it.1).sum() };
            let taken = Coverage::new(4).pack((0..4).map(offer), money, |id| storms[id].iter().copied());
            Vec::from_iter(taken.iter().map(|offer| (offer.id, offer.harm)))
        };
        assert_eq!(taken(2.0), [(0, 10.0), (2, 4.0)]);
        assert_eq!(taken(3.0), [(0, 10.0), (2, 4.0), (1, 1.0)]);
        assert_eq!(taken(7.0), [(0, 10.0), (2, 4.0), (3, 9.0)]);
    }
}
