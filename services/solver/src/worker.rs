//! Runs tasks.

use crate::attacker::{self, Arsenal};
use crate::halt::{Halt, Watch, unless_stopped};
use crate::master::Master;
use crate::operator::{Openness, Operator};
use crate::program::Program;
use crate::task::{Answer, Work};
use crate::{Algorithm, Reply, Settings, SolveError, Stop, Task, ccg};
use oad_network::Network;
use std::rc::Rc;
use std::sync::{Arc, Weak};

const MOST_BENCHES: usize = 4;

/// What is kept warm for one network and one set of settings.
struct Bench {
    network: Weak<Network>,
    settings: Settings,
    arsenal: Rc<Arsenal>,
    operator: Operator,
    master: Option<Master>,
}

/// One thread's solver. It is not `Send`: make it on the thread that uses it, and keep it, since it
/// holds warm LPs for the last few networks, which it tells apart by `Arc` identity.
#[derive(Default)]
pub struct Worker {
    /// The most recently used last.
    benches: Vec<Bench>,
}

impl Worker {
    pub fn run(&mut self, network: &Arc<Network>, task: &Task, stop: &Stop) -> Reply {
        let watch = Watch::new(stop, task.seconds);
        let result = self.take_bench(network, &task.settings).and_then(|mut bench| {
            let answer = unless_stopped(bench.run(network, &task.work, &watch));
            self.benches.push(bench);
            answer
        });
        Reply { id: task.id, result: result.map(|answer| answer.unwrap_or(Answer::Nothing)) }
    }

    fn take_bench(&mut self, network: &Arc<Network>, settings: &Settings) -> Result<Bench, SolveError> {
        self.benches.retain(|bench| bench.network.strong_count() > 0);
        let is_near = |bench: &Bench| {
            bench.network.as_ptr() == Arc::as_ptr(network) && bench.settings.penalty_weight == settings.penalty_weight
        };
        if let Some(place) = self.benches.iter().position(|bench| is_near(bench) && bench.settings == *settings) {
            return Ok(self.benches.remove(place));
        }
        let program = match self.benches.iter().find(|bench| is_near(bench)) {
            Some(bench) => bench.operator.program.clone(),
            None => Rc::new(Program::build(network, settings.penalty_weight, &[])?),
        };
        if self.benches.len() >= MOST_BENCHES {
            self.benches.remove(0);
        }
        let budget = if settings.attack.is_some() { 0.0 } else { settings.attack_budget };
        Ok(Bench {
            network: Arc::downgrade(network),
            settings: settings.clone(),
            arsenal: Rc::new(Arsenal::new(network, &program, budget)),
            operator: Operator::new(program),
            master: None,
        })
    }
}

impl Bench {
    fn run(&mut self, network: &Network, work: &Work, watch: &Watch) -> Result<Answer, Halt> {
        let Self { settings, arsenal, operator, master, .. } = self;
        let program = operator.program.clone();
        match work {
            Work::Master(task) if settings.algorithm == Algorithm::Ccg => {
                Ok(Answer::Master(ccg::run(network, settings, &program, task, watch)?))
            }
            Work::Master(task) => {
                let master = match master {
                    Some(master) => master,
                    None => {
                        let given = program.damage(settings.attack.as_deref().unwrap_or_default());
                        master.insert(Master::new(network, settings, &program, (arsenal.clone(), given), watch)?)
                    }
                };
                Ok(Answer::Master(master.run(task, watch)?))
            }
            Work::Attacker(task) => {
                Ok(Answer::Attacker(attacker::run(network, settings, arsenal, operator, task, watch)?))
            }
            Work::Operator { design, attack, lost_lanes } => {
                // A lost lane may bring back a dearer one beside it, which the usual program leaves out.
                let mut special;
                let operator = match lost_lanes.is_empty() {
                    true => operator,
                    false => {
                        special = Operator::new(Rc::new(Program::build(network, settings.penalty_weight, lost_lanes)?));
                        &mut special
                    }
                };
                operator.set_design(&Openness::of(network, design));
                operator.set_damage(&operator.program.damage(attack));
                Ok(Answer::Operator(operator.certified_plan(watch)?.1))
            }
        }
    }
}
