//! Chooses the cuts that go with every master task, for the workers that have not made them.
//!
//! The loop can pass on only a few in a hundred. The latest get a chance, and those that many tasks then use stay.

use crate::base::parameters::{
    CUT_USE_MEMORY, HEURISTIC_NEWS, MOST_NODE_NEWS, NODE_NEWS_FOR_ALL, POPULAR_CUTS, REPLIES_PER_RANKING, ROOT_NEWS,
};
use crate::messages::cut::Cut;
use crate::messages::node::Node;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::sync::Arc;

#[derive(Clone, Debug, Default)]
pub(super) struct News {
    /// The latest last.
    from_nodes: VecDeque<Arc<Cut>>,
    /// No node names these yet, but they were made at good designs, and so give strong covers.
    from_heuristics: VecDeque<Arc<Cut>>,
    /// By id, how many replies have lately named each.
    uses: FxHashMap<u64, f32>,
    popular: Vec<Arc<Cut>>,
    replies: usize,
}

impl News {
    /// For one of so many workers. Each cut could go to all of them, so the more they are, the fewer each gets.
    pub fn for_one_of(&self, slots: usize) -> impl Iterator<Item = Arc<Cut>> {
        let latest = self.from_nodes.iter().rev().take(NODE_NEWS_FOR_ALL / slots);
        let from_heuristics = self.from_heuristics.iter().rev().take(HEURISTIC_NEWS);
        latest.chain(from_heuristics).chain(&self.popular).take_while(move |_| slots > 1).cloned()
    }

    /// The other workers dive while one has the root, and their cuts save it most of its rounds.
    pub fn for_root(&self) -> impl Iterator<Item = Arc<Cut>> {
        self.from_heuristics.iter().cloned()
    }

    pub fn add_from_heuristic(&mut self, cuts: &[Arc<Cut>]) {
        push(&mut self.from_heuristics, cuts, ROOT_NEWS);
    }

    /// Takes in a reply's nodes and its `new` cuts. `known` has all that they name.
    pub fn add_from_nodes(&mut self, nodes: &[Node], new: &[Arc<Cut>], known: &FxHashMap<u64, Arc<Cut>>) {
        push(&mut self.from_nodes, new, MOST_NODE_NEWS);
        let named: FxHashSet<u64> = nodes.iter().flat_map(|node| &node.cuts).copied().collect();
        named.into_iter().for_each(|id| *self.uses.entry(id).or_default() += 1.0);
        self.replies += 1;
        if self.replies.is_multiple_of(REPLIES_PER_RANKING) {
            self.rank(known);
        }
    }

    fn rank(&mut self, known: &FxHashMap<u64, Arc<Cut>>) {
        let mut ranked: Vec<_> = self.uses.iter().filter(|(_, uses)| **uses > 1.0).collect();
        if ranked.len() > POPULAR_CUTS {
            ranked.select_nth_unstable_by(POPULAR_CUTS, |a, b| b.1.total_cmp(a.1));
        }
        self.popular = ranked.into_iter().take(POPULAR_CUTS).filter_map(|(id, _)| known.get(id).cloned()).collect();
        self.uses.retain(|_, uses| {
            *uses *= CUT_USE_MEMORY;
            *uses > 0.5
        });
    }
}

fn push(latest: &mut VecDeque<Arc<Cut>>, cuts: &[Arc<Cut>], most: usize) {
    latest.extend(cuts.iter().cloned());
    latest.drain(..latest.len().saturating_sub(most));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::messages::cut::Subject;

    fn cut(number: usize) -> Arc<Cut> {
        Arc::new(Cut::new(Subject::Attacked, number as f64, vec![1.0], 0.0, Vec::new()))
    }

    #[test]
    fn a_cut_that_many_replies_name_outlasts_those_that_came_after_it() {
        let (mut news, mut known) = (News::default(), FxHashMap::default());
        let (useful, unused, last) = (cut(0), cut(1), 2 * MOST_NODE_NEWS);
        for new in (0..=last).map(cut) {
            known.insert(new.id, new.clone());
            news.add_from_nodes(&[Node { cuts: vec![useful.id, new.id], ..Node::default() }], &[new], &known);
        }
        news.add_from_heuristic(&[cut(last + 1)]);
        let is_sent = |cut: &Cut| news.for_one_of(2).any(|it| it.id == cut.id);
        assert_eq!([useful, unused, cut(last), cut(last + 1)].map(|it| is_sent(&it)), [true, false, true, true]);
        assert_eq!(news.for_one_of(1).count(), 0);
    }

    #[test]
    fn the_root_gets_more_of_the_heuristics_cuts_and_the_others_get_the_latest() {
        let (mut news, cuts): (_, Vec<_>) = (News::default(), (0..=ROOT_NEWS).map(cut).collect());
        news.add_from_heuristic(&cuts);
        let ids = |cuts: &[Arc<Cut>]| cuts.iter().map(|cut| cut.id).collect::<FxHashSet<_>>();
        assert_eq!(ids(&news.for_root().collect::<Vec<_>>()), ids(&cuts[1..]));
        assert_eq!(ids(&news.for_one_of(2).collect::<Vec<_>>()), ids(&cuts[cuts.len() - HEURISTIC_NEWS..]));
    }
}
