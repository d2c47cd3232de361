//! Finds the commodities that production can give back in full, as it does returnable drums.

use rustc_hash::FxHashMap;

use crate::Bom;

/// The search only shapes explanations, so it gives up on production graphs far deeper or larger than real ones.
const DEEPEST: usize = 100;
const MOST_STEPS: usize = 2_000_000;

/// For each commodity, whether a cycle of `boms` may return all that it takes, so that it needs no supply.
pub(super) fn returned(commodities: usize, boms: &[&Bom]) -> Vec<bool> {
    let mut consumers = vec![Vec::new(); commodities];
    for &bom in boms {
        bom.inputs.iter().for_each(|&(input, amount)| consumers[input].push((bom, amount)));
    }
    let mut search = Search { consumers: &consumers, known: FxHashMap::default(), steps: 0 };
    let is_returned = |target: usize| {
        search.known = FxHashMap::from_iter([(target, 1.0)]);
        search.yield_of(target, 0) >= 1.0 - 1e-9
    };
    (0..commodities).map(is_returned).collect()
}

struct Search<'a> {
    consumers: &'a [Vec<(&'a Bom, f64)>],
    /// How much of the target comes from one unit of each commodity.
    known: FxHashMap<usize, f64>,
    steps: usize,
}

impl Search<'_> {
    /// The most of the target that consuming one unit of `commodity` leads to, if all other inputs are at hand.
    fn yield_of(&mut self, commodity: usize, depth: usize) -> f64 {
        let mut best: f64 = 0.0;
        for &(bom, taken) in &self.consumers[commodity] {
            self.steps += bom.outputs.len();
            if depth > DEEPEST || self.steps > MOST_STEPS {
                break;
            }
            let mut given = 0.0;
            for &(output, amount) in &bom.outputs {
                if !self.known.contains_key(&output) {
                    self.known.insert(output, 0.0);
                    let found = self.yield_of(output, depth + 1);
                    self.known.insert(output, found);
                }
                given += amount * self.known[&output];
            }
            best = best.max(given / taken);
        }
        best
    }
}
