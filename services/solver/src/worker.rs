//! Runs tasks.

use crate::attacker::uncertainty_set::UncertaintySet;
use crate::attacker::verify::{PlanCaches, verify};
use crate::base::context::Context;
use crate::base::deadline::{Deadline, Stop};
use crate::base::error::{Halt, SolveError, unless_stopped};
use crate::base::parameters::MOST_CACHES;
use crate::heuristics::run_heuristic;
use crate::heuristics::undo::needless_changes;
use crate::master::benders::caches::Master;
use crate::master::benders::tree::Tree;
use crate::master::ccg::solve_mip;
use crate::messages::task::{Answer, MasterReply, MasterTask, Reply, Task, Work};
use crate::operator::set::OperatorSet;
use crate::operator::survival::time_to_survive;
use crate::problem::design::Openness;
use crate::problem::objective::{Costing, Weights};
use crate::problem::settings::Settings;
use oad_network::Network;
use oad_result::Algorithm;
use std::rc::Rc;
use std::sync::{Arc, Weak};

/// What is kept warm for one network and one set of settings.
struct Cache {
    network: Weak<Network>,
    /// The network as it faces the settings' threat, if that is not as it was compiled.
    facing: Option<Arc<Network>>,
    settings: Settings,
    uncertainty: Rc<UncertaintySet>,
    operators: OperatorSet,
    master: Option<Master>,
    plans: PlanCaches,
}

/// One thread's solver. It is not `Send`: make it on the thread that uses it, and keep it, since it
/// holds warm LPs for the last few networks, which it tells apart by `Arc` identity.
#[derive(Default)]
pub struct Worker {
    /// The most recently used last.
    caches: Vec<Cache>,
}

impl Worker {
    pub fn run(&mut self, network: &Arc<Network>, task: &Task, stop: &Stop) -> Reply {
        let deadline = Deadline::new(stop, task.seconds);
        let mut cache = match self.take_cache(network, &task.settings) {
            Ok(cache) => cache,
            Err(error) => return Reply { id: task.id, result: Err(error), devices: Box::default() },
        };
        cache.operators.context.set_deadline(deadline);
        let result = unless_stopped(cache.run(network, &task.work, &self.caches))
            .map(|answer| answer.unwrap_or(Answer::Nothing));
        let devices = Box::new(cache.operators.context.take_statistics());
        self.caches.push(cache);
        Reply { id: task.id, result, devices }
    }

    fn take_cache(&mut self, network: &Arc<Network>, settings: &Settings) -> Result<Cache, SolveError> {
        self.caches.retain(|cache| cache.network.strong_count() > 0);
        let is_near = |cache: &Cache| {
            cache.network.as_ptr() == Arc::as_ptr(network)
                && (cache.settings.threat, cache.settings.penalty_weight) == (settings.threat, settings.penalty_weight)
        };
        if let Some(place) = self.caches.iter().position(|cache| is_near(cache) && cache.settings == *settings) {
            return Ok(self.caches.remove(place));
        }
        let sibling = self.caches.iter().find(|cache| is_near(cache));
        let facing = match sibling {
            Some(sibling) => sibling.facing.clone(),
            None => (network.threat != settings.threat).then(|| network.facing(settings.threat)),
        };
        let operators = OperatorSet::new(Rc::new(Context::new(settings.switches)), sibling.map(|it| &it.operators));
        if self.caches.len() >= MOST_CACHES {
            self.caches.remove(0);
        }
        let faced = facing.as_deref().unwrap_or(network);
        let program = operators.program(faced, Weights::of(settings).attacked_costing)?;
        let budget = if settings.attack.is_some() { 0.0 } else { settings.attack_budget };
        let uncertainty = Rc::new(UncertaintySet::new(faced, &program, budget));
        Ok(Cache {
            network: Arc::downgrade(network),
            facing,
            settings: settings.clone(),
            uncertainty,
            operators,
            master: None,
            plans: PlanCaches::default(),
        })
    }
}

impl Cache {
    fn run(&mut self, network: &Network, work: &Work, others: &[Cache]) -> Result<Answer, Halt> {
        let Self { network: own, facing, settings, uncertainty, operators, master, plans } = self;
        let network = facing.as_deref().unwrap_or(network);
        match work {
            Work::Master(task) if settings.algorithm == Algorithm::Ccg => solve_mip(network, settings, operators, task),
            Work::Master(task) => {
                let master = match master {
                    Some(master) => master,
                    None => {
                        let new = master.insert(Master::new(network, settings, operators, uncertainty.clone())?);
                        let lenders = others
                            .iter()
                            .filter(|other| other.network.ptr_eq(own) && other.settings.is_relaxation_of(settings));
                        lenders.filter_map(|other| other.master.as_ref()).for_each(|other| new.inherit_cuts(other));
                        new
                    }
                };
                Ok(Answer::Master(run_master(master, task)?))
            }
            Work::Attacker(task) => {
                Ok(Answer::Attacker(verify(network, settings, uncertainty, operators, plans, task)?))
            }
            Work::Undo(task) => Ok(Answer::Undo(needless_changes(network, settings, operators, task)?)),
            Work::Operator { design, attack, loss } => {
                let (costing, openness) = (Costing::Weighted(settings.penalty_weight), Openness::of(network, design));
                let operator = match loss.is_empty() {
                    true => operators.at(network, costing, &openness, attack)?,
                    false => operators.suffering(network, costing, &openness, loss)?,
                };
                Ok(Answer::Operator(operator.certified_plan()?.1))
            }
            Work::Survival { design, stop } => {
                let horizon =
                    network.horizon.ok_or_else(|| SolveError::BadInput("a time to survive needs a horizon".into()))?;
                let (days, plan) = time_to_survive(network, horizon, operators, &Openness::of(network, design), stop)?;
                Ok(Answer::Survival(days, plan))
            }
        }
    }
}

fn run_master(master: &mut Master, task: &MasterTask) -> Result<MasterReply, SolveError> {
    let mut tree = Tree::of_task(master, task);
    let swapped = unless_stopped(tree.catch_up(task).and_then(|()| match &task.heuristic {
        Some(heuristic) => run_heuristic(heuristic, &mut tree, task.work),
        None => tree.explore(task.work).map(|()| Vec::new()),
    }))?;
    Ok(MasterReply { swapped: swapped.unwrap_or_default(), ..tree.into_reply(task) })
}
