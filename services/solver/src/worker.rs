//! Runs tasks.

use crate::{Reply, SolveError, Stop, Task};
use oad_network::Network;
use std::sync::Arc;

/// One thread's solver. It is not `Send`: make it on the thread that uses it, and keep it, since it
/// holds warm LPs for the last few networks, which it tells apart by `Arc` identity.
#[derive(Default)]
pub struct Worker {
    _thread: std::marker::PhantomData<*const ()>,
}

impl Worker {
    pub fn run(&mut self, _network: &Arc<Network>, task: &Task, _stop: &Stop) -> Reply {
        Reply { id: task.id, result: Err(SolveError::Numerical("no algorithm yet".into())) }
    }
}
