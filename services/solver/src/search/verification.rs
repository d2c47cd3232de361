//! One design before the exact attacker, whose nodes may be spread over several tasks.

use crate::base::parameters::{
    FIRST_ATTACKER_WORK, GROUP_TESTING_PATIENCE, LEAST_GROUP_TESTING_WORK, MOST_ATTACK_NODES, PATIENCE_FOR_LOOSENESS,
    SHORTEST_WORK,
};
use crate::base::queue::Queue;
use crate::messages::node::AttackNode;
use crate::messages::task::{AttackerReply, AttackerTask, Found, NormalTimes, ScenarioBound};
use crate::problem::design::{Attack, Design};
use crate::problem::objective::Weights;
use crate::problem::outcome::{Assessment, Cost, Service};
use crate::problem::settings::Settings;
use oad_result::Goal;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Evidence {
    offset: Cost,
    rate: f64,
    unit: f64,
    normal: NormalTimes,
    worst: Found,
    closed: f64,
}

impl Evidence {
    /// Under the worst attack found.
    fn objective(&self) -> Cost {
        self.offset.plus(self.rate, self.worst.cost)
    }

    /// Whether the design would be ruled out if this were the operator's cost under attack.
    fn rules_out(&self, cost: f64, settings: &Settings) -> bool {
        self.normal.misses_obligations || self.unit * cost > Weights::of(settings).limit
    }
}

/// The choice between the robust counterpart and group testing. All of a proof's workers must make the same one.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Method {
    /// Group testing is used until an attack costs this much.
    realistic_cost: f64,
    /// The counterpart's first bound, and the span within which group testing must have beaten it.
    bound: f64,
    deadline: u64,
}

impl Method {
    /// `worst` is the cost of the worst attack found within the `span` so far.
    fn new(realistic_cost: f64, worst: f64, bound: f64, span: u64) -> Self {
        // The clearer the choice, the longer it stands.
        let looseness = ((realistic_cost - worst) / (bound - worst)).clamp(0.0, 1.0);
        let patience = (GROUP_TESTING_PATIENCE * span).max(LEAST_GROUP_TESTING_WORK) as f64;
        let deadline = patience * (1.0 + PATIENCE_FOR_LOOSENESS * looseness.powi(2));
        Self { realistic_cost, bound, deadline: deadline as u64 }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Verification {
    pub bound: ScenarioBound,
    /// It may become the answer.
    pub is_candidate: bool,
    /// It is today's network, and is to be judged in full however bad it is.
    pub is_baseline: bool,
    /// That of its tasks so far.
    pub work: u64,
    /// The same with each task's shared among those then in flight, which is about how long it has taken.
    span: u64,
    /// What each node took, of those that the last task to reply was sent.
    node_work: u64,
    method: Option<Method>,
    evidence: Option<Evidence>,
    waiting: Queue<AttackNode>,
    flights: BTreeMap<u64, Vec<AttackNode>>,
}

impl Verification {
    pub fn of(design: Design, attack: Attack) -> Self {
        Self::new(ScenarioBound { design, attack, found: 0.0, is_final: false }, true, false)
    }

    pub fn new(bound: ScenarioBound, is_candidate: bool, is_baseline: bool) -> Self {
        let mut waiting = Queue::default();
        waiting.push(AttackNode::all());
        let flights = BTreeMap::new();
        Self {
            bound,
            is_candidate,
            is_baseline,
            work: 0,
            span: 0,
            node_work: u64::MAX,
            method: None,
            evidence: None,
            waiting,
            flights,
        }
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

    pub fn flight_count(&self) -> usize {
        self.flights.len()
    }

    pub fn awaits(&self, id: u64) -> bool {
        self.flights.contains_key(&id)
    }

    pub fn recall_flights(&mut self) {
        self.waiting.extend(std::mem::take(&mut self.flights).into_values().flatten());
    }

    pub fn start_task(
        &mut self,
        id: u64,
        cutoff: f64,
        slots: usize,
        work: u64,
        unavoidable: Option<f64>,
    ) -> AttackerTask {
        let is_scarce = self.waiting.len() + self.flights.len() < slots;
        // A node that is soon closed is not worth a message of its own.
        let worthwhile = (SHORTEST_WORK / self.node_work.max(1)) as usize;
        let count = (self.waiting.len() / slots).max(worthwhile).clamp(1, MOST_ATTACK_NODES);
        let nodes: Vec<AttackNode> = (0..count).map_while(|_| self.waiting.pop()).collect();
        self.flights.insert(id, nodes.clone());
        AttackerTask {
            design: self.bound.design.clone(),
            attack: self.bound.attack.clone(),
            cost: self.evidence.as_ref().map(|evidence| evidence.worst.cost.lower),
            offset: self.evidence.as_ref().map(|evidence| evidence.offset),
            refutations: Vec::new(),
            nodes,
            cutoff: if self.is_baseline { f64::INFINITY } else { cutoff },
            must_beat_cutoff: false,
            realistic_cost: self.method.map(|method| method.realistic_cost),
            unavoidable,
            work: if is_scarce || self.evidence.is_none() { FIRST_ATTACKER_WORK.min(work) } else { work },
        }
    }

    /// With no reply, the task's nodes wait again.
    pub fn end_task(&mut self, id: u64, reply: Option<AttackerReply>, settings: &Settings) {
        let Some(sent) = self.flights.remove(&id) else { return };
        let Some(AttackerReply { offset, rate, unit, normal, worst, nodes, closed, realistic_cost, work }) = reply
        else {
            return self.waiting.extend(sent);
        };
        (self.work, self.node_work) = (self.work + work, work / sent.len().max(1) as u64);
        self.span += work / (1 + self.flights.len() as u64);
        let evidence = match (&mut self.evidence, normal, worst) {
            (Some(evidence), _, worst) => {
                if let Some(worst) = worst.filter(|worst| worst.cost.lower > evidence.worst.cost.lower) {
                    evidence.worst = worst;
                }
                evidence
            }
            (none, Some(normal), Some(worst)) => none.insert(Evidence { offset, rate, unit, normal, worst, closed }),
            _ => return self.waiting.extend(sent),
        };
        evidence.closed = evidence.closed.max(closed);
        if !evidence.normal.misses_obligations {
            self.waiting.extend(nodes);
        }
        self.bound.attack.clone_from(&evidence.worst.attack);
        let is_ruled_out = evidence.rules_out(evidence.worst.cost.lower, settings);
        self.bound.found = if is_ruled_out { f64::INFINITY } else { evidence.objective().lower };
        self.bound.is_final = self.waiting.is_empty() && self.flights.is_empty();
        self.review_method(realistic_cost);
    }

    /// Keeps the first choice that a worker makes. If that is group testing and it fails its trial, the proof starts
    /// again, as the counterpart gains nothing from a tree of groups.
    fn review_method(&mut self, realistic_cost: Option<f64>) {
        let Some(evidence) = self.evidence.as_ref().filter(|_| !self.bound.is_final) else { return };
        let (bound, worst) = (self.most(evidence), evidence.worst.cost.lower);
        self.method = self.method.or(realistic_cost.map(|it| Method::new(it, worst, bound, self.span)));
        let is_on_trial = |method: &&mut Method| method.realistic_cost.is_finite() && method.realistic_cost > worst;
        if let Some(method) = self.method.as_mut().filter(is_on_trial)
            && bound >= method.bound
            && self.span >= method.deadline
        {
            (method.realistic_cost, self.waiting, self.flights) = (0.0, Queue::default(), BTreeMap::new());
            self.waiting.push(AttackNode::all().at_most(bound));
        }
    }

    /// A proven upper bound on the operator's cost under any attack.
    fn most(&self, evidence: &Evidence) -> f64 {
        let open = self.waiting.peek().into_iter().chain(self.flights.values().flatten());
        let Cost { plan, upper, .. } = evidence.worst.cost;
        open.map(|node| node.bound).fold(evidence.closed.max(plan).max(upper), f64::max)
    }

    /// A proven upper bound on the design's objective, once it is proven not to be ruled out.
    pub fn objective(&self, settings: &Settings) -> Option<f64> {
        let evidence = self.evidence.as_ref().filter(|evidence| !evidence.rules_out(self.most(evidence), settings))?;
        Some(self.upper_bound(evidence))
    }

    fn upper_bound(&self, evidence: &Evidence) -> f64 {
        evidence.offset.upper.max(evidence.offset.plan) + evidence.rate * self.most(evidence)
    }

    pub fn assessment(&self, settings: &Settings) -> Option<Assessment> {
        let (evidence, goal) = (self.evidence.as_ref()?, settings.goal());
        let service = (goal != Goal::WorstCase).then(|| Service {
            attack: self.bound.attack.clone(),
            found: evidence.unit * evidence.worst.cost.plan,
            plan: Some(evidence.worst.plan.clone()),
            most: evidence.unit * self.most(evidence),
        });
        Some(Assessment {
            goal,
            misses_obligations: evidence.normal.misses_obligations,
            service,
            design: self.bound.design.clone(),
            attack: self.bound.attack.clone(),
            normal: evidence.normal.plan.clone(),
            attacked: evidence.worst.plan.clone(),
            found: evidence.objective().plan,
            least: evidence.objective().lower,
            objective: self.upper_bound(evidence),
        })
    }
}
