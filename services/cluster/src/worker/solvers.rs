//! The solver threads. Each keeps its warm LPs, so a job's task goes to the thread that served that job last.

use crate::metrics::{WorkerMetrics, kind_label};
use crate::{catch_panic, lock};
use oad_network::Network;
use oad_solver::{Reply, Stop, Task, Worker};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::Duration;
use tokio::sync::{OwnedSemaphorePermit, Semaphore, oneshot};

/// A thread that has been idle this long gives back the memory of its LPs.
pub(super) const KEEP_WARM: Duration = Duration::from_secs(120);
const STACK_BYTES: usize = 16 << 20;

pub(crate) struct Solvers {
    pub threads: usize,
    pub metrics: WorkerMetrics,
    /// The longest idle first.
    idle: Mutex<Vec<Thread>>,
    vacancies: Arc<Semaphore>,
}

#[derive(Clone)]
struct Thread {
    orders: mpsc::Sender<Order>,
    last_job: Arc<str>,
}

struct Order {
    network: Arc<Network>,
    task: Arc<Task>,
    stop: Stop,
    lease: Lease,
    reply: oneshot::Sender<Result<Reply, String>>,
}

/// Travels with an order, so that a thread counts as idle only once it is, even if its caller has left.
struct Lease {
    solvers: Arc<Solvers>,
    thread: Thread,
    _vacancy: OwnedSemaphorePermit,
}

impl Drop for Lease {
    fn drop(&mut self) {
        lock(&self.solvers.idle).push(self.thread.clone());
        self.solvers.metrics.tasks_running.dec();
    }
}

struct StopOnDrop(Stop);

impl Drop for StopOnDrop {
    fn drop(&mut self) {
        self.0.raise();
    }
}

impl Solvers {
    /// Runs `threads` tasks at once, and one more on a spare thread.
    pub(crate) fn new(threads: usize, metrics: WorkerMetrics) -> Arc<Self> {
        metrics.threads.set(threads as i64);
        Arc::new(Self { threads, metrics, idle: Mutex::default(), vacancies: Arc::new(Semaphore::new(threads + 1)) })
    }

    /// The task's reply, or why it crashed. The task stops early once `stopped` completes or this future is dropped.
    pub(crate) async fn run(
        self: &Arc<Self>,
        job: &str,
        network: Arc<Network>,
        task: Arc<Task>,
        stopped: impl Future,
    ) -> Result<Reply, String> {
        let lease = self.lease(job).await?;
        let stop = StopOnDrop(Stop::default());
        let (reply, mut replied) = oneshot::channel();
        let orders = lease.thread.orders.clone();
        // An order that cannot be sent is dropped, which the wait below reports.
        let _ = orders.send(Order { network, task, stop: stop.0.clone(), lease, reply });
        let outcome = tokio::select! {
            outcome = &mut replied => outcome,
            _ = stopped => {
                drop(stop);
                replied.await
            }
        };
        outcome.unwrap_or_else(|_| Err("its solver thread ended".into()))
    }

    async fn lease(self: &Arc<Self>, job: &str) -> Result<Lease, String> {
        let vacancy = self.vacancies.clone().acquire_owned().await.map_err(|error| error.to_string())?;
        let orders = match self.take_idle(job) {
            Some(thread) => thread.orders,
            None => {
                let (orders, inbox) = mpsc::channel();
                let thread = std::thread::Builder::new().name("solver".into()).stack_size(STACK_BYTES);
                thread.spawn(move || serve(&inbox)).map_err(|error| format!("cannot start a thread: {error}"))?;
                orders
            }
        };
        self.metrics.tasks_running.inc();
        Ok(Lease { solvers: self.clone(), thread: Thread { orders, last_job: job.into() }, _vacancy: vacancy })
    }

    fn take_idle(&self, job: &str) -> Option<Thread> {
        let mut idle = lock(&self.idle);
        let place = idle.iter().rposition(|thread| &*thread.last_job == job).unwrap_or(0);
        (!idle.is_empty()).then(|| idle.remove(place))
    }
}

fn serve(inbox: &Receiver<Order>) {
    let mut warm: Option<Worker> = None;
    loop {
        let Order { network, task, stop, lease, reply } = match inbox.recv_timeout(KEEP_WARM) {
            Ok(order) => order,
            Err(RecvTimeoutError::Timeout) => {
                warm = None;
                continue;
            }
            Err(RecvTimeoutError::Disconnected) => return,
        };
        let metrics = &lease.solvers.metrics;
        let timer = metrics.task_seconds.with_label_values(&[kind_label(task.kind())]).start_timer();
        // A panic drops the worker, whose LPs may be half changed.
        let outcome = catch_panic(|| {
            let mut worker = warm.take().unwrap_or_default();
            let reply = worker.run(&network, &task, &stop);
            warm = Some(worker);
            reply
        });
        timer.observe_duration();
        if outcome.is_err() {
            metrics.task_crashes.inc();
        }
        drop(lease);
        let _ = reply.send(outcome);
    }
}
