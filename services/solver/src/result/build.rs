//! Turns a checked outcome into the parts of a result.

use super::names::{design_summary, hits, lane_ends, process_item};
use super::situation::Situation;
use super::totals::Shipment;
use super::*;
use crate::{Assessment, Outcome, Plan, Progress, Request, Statistics, Status};
use oad_network::{Capacity, Network, Shortage, Shortages};

impl JobResult {
    /// A result that holds no answer yet.
    pub(crate) fn empty(network: &Network, request: &Request, status: Status, seconds: f64) -> Self {
        Self {
            format: RESULT_FORMAT,
            status,
            objective: None,
            lower_bound: None,
            gap: None,
            delivered_percent: None,
            open: Vec::new(),
            protected: Vec::new(),
            seconds,
            request: request.clone(),
            warnings: Vec::new(),
            best: None,
            today: None,
            study: None,
            history: Vec::new(),
            statistics: Statistics::default(),
            network: Outline::of(network),
        }
    }

    pub(crate) fn of_outcome(network: &Network, request: &Request, outcome: &Outcome, seconds: f64) -> Self {
        let evaluate = |assessment| Evaluation::of(network, assessment, request.options.penalty_weight);
        let best = outcome.best.as_ref().map(evaluate);
        let bounds = outcome.bounds(seconds);
        let is_finite =
            |point: &&Progress| point.lower_bound.is_finite() && point.upper_bound.is_none_or(f64::is_finite);
        Self {
            objective: bounds.upper_bound,
            lower_bound: Some(bounds.lower_bound),
            gap: bounds.gap(),
            delivered_percent: best.as_ref().map(|best| best.attacked.totals.delivered_percent),
            open: best.as_ref().map(|best| best.design.open.clone()).unwrap_or_default(),
            protected: best.as_ref().map(|best| best.design.protected.clone()).unwrap_or_default(),
            best,
            today: outcome.today.as_ref().map(evaluate),
            history: outcome.history.iter().filter(is_finite).copied().collect(),
            statistics: outcome.statistics,
            ..Self::empty(network, request, outcome.status, seconds)
        }
    }
}

impl Outcome {
    /// The final bounds. A lower bound that rounding put above the objective is lowered to it.
    pub(crate) fn bounds(&self, seconds: f64) -> Progress {
        let upper_bound = self.best.as_ref().map(|best| best.objective);
        Progress { seconds, lower_bound: self.lower_bound.min(upper_bound.unwrap_or(f64::INFINITY)), upper_bound }
    }
}

impl Evaluation {
    fn of(network: &Network, assessment: &Assessment, penalty_weight: f64) -> Self {
        let operations = |attack, plan| Operations::of(network, assessment, attack, plan, penalty_weight);
        Self {
            design: design_summary(network, &assessment.design),
            attack: hits(network, &assessment.attack),
            found: assessment.found,
            objective: assessment.objective,
            normal: operations(&[], &assessment.normal),
            attacked: operations(&assessment.attack, &assessment.attacked),
        }
    }
}

impl Operations {
    fn of(network: &Network, assessment: &Assessment, attack: &[usize], plan: &Plan, penalty_weight: f64) -> Self {
        let situation = Situation::new(network, &assessment.design, attack);
        Self {
            totals: Totals::of(&situation, plan, penalty_weight),
            flows: plan.flows.iter().map(|&(link, quantity)| flow(network, link, quantity)).collect(),
            processes: plan.processes.iter().map(|&(process, quantity)| run(&situation, process, quantity)).collect(),
            shortfalls: shortfalls(&situation, plan, penalty_weight),
        }
    }
}

fn shortfalls(situation: &Situation, plan: &Plan, penalty_weight: f64) -> Vec<Shortfall> {
    if plan.shortfalls.is_empty() {
        return Vec::new();
    }
    let network = situation.network;
    let shortages = Shortages::new(network, |capacity| situation.left(capacity), &plan.processes, &plan.flows);
    let explained = plan.shortfalls.iter().map(|&(index, quantity)| {
        let demand = &network.demands[index];
        let (shortage, explanation) = shortages.explain(index, penalty_weight);
        Shortfall {
            location: network.locations[demand.location].id.clone(),
            commodity: network.commodities[demand.commodity].id.clone(),
            quantity,
            demanded: demand.quantity,
            penalty_cost: quantity * demand.penalty,
            cause: match shortage {
                Shortage::NoRoute => ShortfallCause::NoRoute,
                Shortage::NoCapacity => ShortfallCause::NoCapacity,
                Shortage::CheapPenalty => ShortfallCause::CheapPenalty,
            },
            explanation,
        }
    });
    explained.collect()
}

fn flow(network: &Network, link: usize, quantity: f64) -> Flow {
    let Shipment { load, trips, cost } = Shipment::of(network, link, quantity);
    let link = network.links[link];
    let LaneEnds { from, to, mode } = lane_ends(network, link.lane);
    let commodity = network.commodities[link.commodity].id.clone();
    Flow { from, to, mode, commodity, quantity, load, trips, distance: network.lanes[link.lane].distance, cost }
}

fn run(situation: &Situation, index: usize, quantity: f64) -> ProcessRun {
    let network = situation.network;
    let process = &network.processes[index];
    let (kind, item) = process_item(network, process.activity);
    ProcessRun {
        location: network.locations[process.site].id.clone(),
        kind,
        item: item.into(),
        quantity,
        capacity: Some(situation.left(Capacity::Process(index))).filter(|left| left.is_finite()),
        cost: quantity * process.unit_cost,
    }
}
