//! Lets a cut travel to a worker process once, and after that by its id.
//!
//! Each end remembers the cuts that have lately passed, in either direction. The two need not agree: a worker does
//! without a cut that it cannot find, which costs only time.

use super::cut::Cut;
use super::task::{Answer, Reply, Task, Work};
use crate::base::parameters::MOST_SENT_SLOPES;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

/// (a hash of the job, the cut's id).
type Key = (u64, u64);

/// Forgets the oldest first.
struct Recent<T> {
    entries: FxHashMap<Key, T>,
    /// Each with its size.
    order: VecDeque<(Key, usize)>,
    size: usize,
}

impl<T> Default for Recent<T> {
    fn default() -> Self {
        Self { entries: FxHashMap::default(), order: VecDeque::new(), size: 0 }
    }
}

impl<T> Recent<T> {
    /// False if it was there already.
    fn insert(&mut self, scope: u64, cut: &Cut, value: T, most: usize) -> bool {
        if self.entries.insert((scope, cut.id), value).is_some() {
            return false;
        }
        // What a cut takes beside its slopes counts for about so many.
        let size = cut.slopes.len() + 50;
        self.order.push_back(((scope, cut.id), size));
        self.size += size;
        while self.size > most
            && let Some((key, size)) = self.order.pop_front()
        {
            self.entries.remove(&key);
            self.size -= size;
        }
        true
    }
}

fn scope_of(job: &str) -> u64 {
    let mut hasher = DefaultHasher::new();
    job.hash(&mut hasher);
    hasher.finish()
}

fn cuts_in(reply: &Reply) -> &[Arc<Cut>] {
    if let Ok(Answer::Master(reply)) = &reply.result { &reply.cuts } else { &[] }
}

/// The coordinator's record of one worker process.
#[derive(Default)]
pub struct SentCuts(Recent<()>);

impl SentCuts {
    /// The task, with ids in place of the cuts that the worker has.
    pub fn abridge(&mut self, job: &str, task: &Task) -> Task {
        let (scope, mut task) = (scope_of(job), task.clone());
        if let Work::Master(master) = &mut task.work {
            let known = master.cuts.extract_if(.., |cut| !self.0.insert(scope, cut, (), MOST_SENT_SLOPES));
            master.cut_ids.extend(known.map(|cut| cut.id));
        }
        task
    }

    pub fn note(&mut self, job: &str, reply: &Reply) {
        let scope = scope_of(job);
        cuts_in(reply).iter().for_each(|cut| _ = self.0.insert(scope, cut, (), MOST_SENT_SLOPES));
    }
}

/// A worker process's own. It keeps more than the coordinator counts on, as messages may pass each other.
#[derive(Default)]
pub struct HeldCuts(Recent<Arc<Cut>>);

impl HeldCuts {
    /// Undoes `SentCuts::abridge`, as far as it can.
    pub fn restore(&mut self, job: &str, task: &mut Task) {
        let (scope, Work::Master(master)) = (scope_of(job), &mut task.work) else { return };
        self.hold(scope, &master.cuts);
        master.cuts.extend(master.cut_ids.drain(..).filter_map(|id| self.0.entries.get(&(scope, id)).cloned()));
    }

    pub fn note(&mut self, job: &str, reply: &Reply) {
        self.hold(scope_of(job), cuts_in(reply));
    }

    fn hold(&mut self, scope: u64, cuts: &[Arc<Cut>]) {
        cuts.iter().for_each(|cut| _ = self.0.insert(scope, cut, cut.clone(), MOST_SENT_SLOPES * 5 / 4));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::messages::cut::Subject;
    use crate::{Driver, Hints, Search, Settings, Stop, Worker};
    use oad_network::{Chain, Network, Size, generate};

    fn master_task_with(cuts: &[Arc<Cut>]) -> Task {
        let network = Arc::new(Network::compile(&generate(Chain::Simple, Size::SMALL, 1).unwrap()).unwrap());
        let settings = Settings { design_budget: 1e6, ..Settings::default() };
        let mut search = Search::new(network.clone(), settings, &Hints::default()).unwrap();
        loop {
            let mut task = search.next_task(1).unwrap();
            if let Work::Master(master) = &mut task.work {
                master.cuts = cuts.to_vec();
                return task;
            }
            search.accept(Worker::default().run(&network, &task, &Stop::default()));
        }
    }

    fn cuts(count: usize, slopes: usize) -> Vec<Arc<Cut>> {
        let cut = |number| Arc::new(Cut::new(Subject::Attacked, number as f64, vec![1.0; slopes], 0.0, Vec::new()));
        (0..count).map(cut).collect()
    }

    fn whole_cuts(task: &Task) -> Vec<u64> {
        let Work::Master(master) = &task.work else { unreachable!() };
        master.cuts.iter().map(|cut| cut.id).collect()
    }

    #[test]
    fn a_cut_travels_once_for_each_job_and_a_worker_that_lost_it_does_without() {
        let (cuts, mut sent, mut held) = (cuts(3, 2), SentCuts::default(), HeldCuts::default());
        held.restore("job", &mut sent.abridge("job", &master_task_with(&cuts[..2])));
        let task = master_task_with(&cuts);
        let abridged = sent.abridge("job", &task);
        assert_eq!(whole_cuts(&abridged), [cuts[2].id]);
        assert_eq!(whole_cuts(&sent.abridge("another", &task)), whole_cuts(&task));

        let restored = |held: &mut HeldCuts, job| {
            let mut task = abridged.clone();
            held.restore(job, &mut task);
            whole_cuts(&task)
        };
        assert_eq!(restored(&mut held, "job"), [2, 0, 1].map(|number| cuts[number].id));
        assert_eq!(restored(&mut held, "another"), [cuts[2].id]);
        assert_eq!(restored(&mut HeldCuts::default(), "job"), [cuts[2].id]);
    }

    #[test]
    fn the_oldest_cuts_are_forgotten_and_travel_again() {
        let (cuts, mut sent) = (cuts(3, MOST_SENT_SLOPES * 2 / 5), SentCuts::default());
        sent.abridge("job", &master_task_with(&cuts));
        assert_eq!(whole_cuts(&sent.abridge("job", &master_task_with(&cuts[1..]))), [0; 0]);
        assert_eq!(whole_cuts(&sent.abridge("job", &master_task_with(&cuts[..1]))), [cuts[0].id]);
    }
}
