//! One design before the exact attacker, whose branches may be spread over several tasks.

use crate::attacker::Branch;
use crate::queue::Queue;
use crate::task::{AttackerReply, AttackerTask, Found, Verdict};
use crate::{Assessment, Plan};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// In rough nanoseconds. The first task is short, so that there soon is a plan and a bound to show.
const FIRST_WORK: u64 = 30_000_000;
const MOST_BRANCHES: usize = 64;

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Evidence {
    offset: f64,
    rate: f64,
    normal: Plan,
    worst: Found,
    closed: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Trial {
    pub verdict: Verdict,
    /// It may become the answer.
    pub is_candidate: bool,
    /// It is today's network, and is to be judged in full however bad it is.
    pub is_baseline: bool,
    evidence: Option<Evidence>,
    waiting: Queue<Branch>,
    flights: BTreeMap<u64, Vec<Branch>>,
}

impl Trial {
    pub fn new(verdict: Verdict, is_candidate: bool, is_baseline: bool) -> Self {
        let mut waiting = Queue::default();
        waiting.push(Branch::all());
        Self { verdict, is_candidate, is_baseline, evidence: None, waiting, flights: BTreeMap::new() }
    }

    pub fn has_evidence(&self) -> bool {
        self.evidence.is_some()
    }

    pub fn has_work(&self) -> bool {
        !self.waiting.is_empty()
    }

    pub fn is_in_flight(&self) -> bool {
        !self.flights.is_empty()
    }

    pub fn awaits(&self, id: u64) -> bool {
        self.flights.contains_key(&id)
    }

    pub fn recall_flights(&mut self) {
        self.waiting.extend(std::mem::take(&mut self.flights).into_values().flatten());
    }

    pub fn start_task(&mut self, id: u64, cutoff: f64, slots: usize, work: u64) -> AttackerTask {
        let is_scarce = self.waiting.len() + self.flights.len() < slots;
        let count = (self.waiting.len() / slots).clamp(1, MOST_BRANCHES);
        let branches: Vec<Branch> = (0..count).map_while(|_| self.waiting.pop()).collect();
        self.flights.insert(id, branches.clone());
        AttackerTask {
            design: self.verdict.design.clone(),
            attack: self.verdict.attack.clone(),
            cost: self.evidence.as_ref().map(|evidence| evidence.worst.cost),
            offset: self.evidence.as_ref().map(|evidence| evidence.offset),
            branches,
            cutoff: if self.is_baseline { f64::INFINITY } else { cutoff },
            work: if is_scarce || self.evidence.is_none() { FIRST_WORK.min(work) } else { work },
        }
    }

    /// With no reply, the task's branches wait again.
    pub fn end_task(&mut self, id: u64, reply: Option<AttackerReply>) {
        let Some(sent) = self.flights.remove(&id) else { return };
        let Some(AttackerReply { offset, rate, normal, worst, branches, closed, .. }) = reply else {
            return self.waiting.extend(sent);
        };
        let evidence = match (&mut self.evidence, normal, worst) {
            (Some(evidence), _, worst) => {
                if let Some(worst) = worst.filter(|worst| worst.cost > evidence.worst.cost) {
                    evidence.worst = worst;
                }
                evidence
            }
            (none, Some(normal), Some(worst)) => none.insert(Evidence { offset, rate, normal, worst, closed }),
            _ => return self.waiting.extend(sent),
        };
        evidence.closed = evidence.closed.max(closed);
        self.waiting.extend(branches);
        self.verdict.attack.clone_from(&evidence.worst.attack);
        self.verdict.found = evidence.offset + evidence.rate * evidence.worst.cost;
    }

    /// A proven upper bound on the design's objective.
    pub fn objective(&self) -> Option<f64> {
        let evidence = self.evidence.as_ref()?;
        let open = self.waiting.peek().into_iter().chain(self.flights.values().flatten());
        let cost = open.map(|branch| branch.bound).fold(evidence.closed.max(evidence.worst.cost), f64::max);
        Some(evidence.offset + evidence.rate * cost)
    }

    pub fn assessment(&self) -> Option<Assessment> {
        let evidence = self.evidence.as_ref()?;
        Some(Assessment {
            design: self.verdict.design.clone(),
            attack: self.verdict.attack.clone(),
            normal: evidence.normal.clone(),
            attacked: evidence.worst.plan.clone(),
            found: self.verdict.found,
            objective: self.objective()?,
        })
    }
}
