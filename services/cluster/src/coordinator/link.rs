//! Runs one task on one worker, and says how that ended.

use super::networks::Loaded;
use crate::security::SignedChannel;
use crate::telemetry::TraceParent;
use crate::wire::{explain, is_transient, pack, unpack};
use crate::worker::Solvers;
use crate::{lock, machine, version};
use oad_proto::v1::run_task_request::Step as Outgoing;
use oad_proto::v1::run_task_response::Step;
use oad_proto::v1::{self as pb, worker_service_client::WorkerServiceClient};
use oad_solver::{Reply, SentCuts, Task, TaskKind};
use std::error::Error;
use std::sync::{Arc, Mutex};
use std::time::Duration;
use tokio::sync::{SetOnce, mpsc};
use tokio_stream::wrappers::ReceiverStream;
use tokio_util::sync::CancellationToken;
use tonic::{Code, Request, Status};
use tracing::Span;

/// A worker reports every second, and is lost after this long without a word.
pub(super) const SILENCE: Duration = Duration::from_secs(6);

pub(super) type WorkerClient = WorkerServiceClient<SignedChannel>;

pub(super) struct Link {
    pub address: String,
    pub instance: String,
    route: Route,
    loss: SetOnce<String>,
    /// The last that a remote worker sent.
    report: Mutex<pb::WatchWorkerResponse>,
    cuts: Mutex<SentCuts>,
}

pub(super) enum Route {
    Embedded(Arc<Solvers>),
    Remote(WorkerClient),
}

pub(super) struct Order {
    pub job: Arc<str>,
    pub network: Arc<Loaded>,
    pub task: Arc<Task>,
}

pub(super) enum Ending {
    Replied(Box<Reply>),
    /// It was asked to stop, so what it found may be short of what the job asked for.
    Stopped,
    /// The worker never began it or gave it up, through no fault of the task's.
    HandedBack(String),
    Crashed(String),
    /// The worker died, froze or was cut off while it had the task.
    Lost(String),
}

impl Link {
    pub(super) fn new(address: String, instance: String, route: Route) -> Self {
        Self { address, instance, route, loss: SetOnce::new(), report: Mutex::default(), cuts: Mutex::default() }
    }

    /// Ends all its tasks. The first reason stands.
    pub(super) fn lose(&self, reason: &str) {
        let _ = self.loss.set(reason.into());
    }

    pub(super) fn note(&self, report: &pb::WatchWorkerResponse) {
        lock(&self.report).clone_from(report);
    }

    /// What the worker has said of itself.
    pub(super) fn describe(&self) -> pb::Worker {
        let report = lock(&self.report).clone();
        let (host, version, memory_bytes) = match self.route {
            Route::Embedded(_) => (machine::host_name(), version::ours(), machine::resident_bytes()),
            Route::Remote(_) => (report.host, report.version, report.memory_bytes),
        };
        let (address, release) = (self.address.clone(), version.unwrap_or_default().release);
        pb::Worker { address, host, release, memory_bytes, ..Default::default() }
    }

    /// Why a call that the worker had answered failed. A transport's own words, such as "broken pipe", help nobody.
    pub(super) fn explain_loss(&self, status: &Status) -> String {
        if status.source().is_none() {
            return explain(status);
        }
        let held = lock(&self.report).memory_bytes.map(|bytes| format!("; it last held {} MiB", bytes >> 20));
        let (held, cause) = (held.unwrap_or_default(), explain(status));
        format!("it vanished with no warning, as a process does that is killed for lack of memory{held} ({cause})")
    }

    pub(super) async fn lost(&self) -> String {
        self.loss.wait().await.clone()
    }

    /// Returns only once the worker has a thread free again or the worker is lost, even after `stop`.
    pub(super) async fn run(&self, order: &Order, stop: &CancellationToken) -> Ending {
        let ending = match &self.route {
            Route::Embedded(solvers) => {
                let run = solvers.run(&order.job, order.network.compiled.clone(), order.task.clone(), stop.cancelled());
                run.await.map(Box::new).map_or_else(Ending::Crashed, Ending::Replied)
            }
            Route::Remote(client) => self.run_remotely(client.clone(), order, stop).await,
        };
        if stop.is_cancelled() { Ending::Stopped } else { ending }
    }

    async fn run_remotely(&self, client: WorkerClient, order: &Order, stop: &CancellationToken) -> Ending {
        let mut has_begun = false;
        let reason = tokio::select! {
            biased;
            reason = self.lost() => reason,
            outcome = exchange(client, order, &self.cuts, stop, &mut has_begun) => match outcome {
                Ok(ending) => return ending,
                Err(status) if is_transient(&status) || is_refusal(&status) => self.explain_loss(&status),
                Err(status) => return Ending::Crashed(explain(&status)),
            },
        };
        self.lose(&reason);
        // The loss of a worker that has said that it will go is no task's fault.
        let is_blamed = has_begun && !lock(&self.report).draining;
        if is_blamed { Ending::Lost(reason) } else { Ending::HandedBack(reason) }
    }
}

/// The worker will have nothing to do with this coordinator: another process has taken its address.
fn is_refusal(status: &Status) -> bool {
    matches!(status.code(), Code::Unauthenticated | Code::FailedPrecondition | Code::Unimplemented)
}

async fn exchange(
    mut client: WorkerClient,
    order: &Order,
    cuts: &Mutex<SentCuts>,
    stop: &CancellationToken,
    has_begun: &mut bool,
) -> Result<Ending, Status> {
    let (sender, requests) = mpsc::channel(2);
    let task = lock(cuts).abridge(&order.job, &order.task);
    let _ = sender.try_send(pb::RunTaskRequest { step: Some(Outgoing::Task(message(order, &task)?)) });
    let mut request = Request::new(ReceiverStream::new(requests));
    TraceParent::of(&Span::current()).write(request.metadata_mut());
    let mut responses = client.run_task(request).await?.into_inner();
    *has_begun = true;
    let mut sender = Some(sender);
    loop {
        let response = tokio::select! {
            response = responses.message() => response?,
            () = stop.cancelled(), if sender.is_some() => {
                sender = None;
                continue;
            }
        };
        let ending = match response.and_then(|response| response.step) {
            Some(Step::NetworkWanted(_)) => {
                let network = Outgoing::Network(order.network.encoded.bytes.clone());
                if let Some(sender) = &sender {
                    let _ = sender.try_send(pb::RunTaskRequest { step: Some(network) });
                }
                continue;
            }
            Some(Step::Reply(bytes)) => match unpack::<Box<Reply>>(&bytes) {
                Ok(reply) if reply.id == order.task.id => {
                    lock(cuts).note(&order.job, &reply);
                    Ending::Replied(reply)
                }
                Ok(_) => Ending::Crashed("the reply is to another task".into()),
                Err(fault) => Ending::Crashed(format!("the reply cannot be read: {fault}")),
            },
            Some(Step::Crashed(reason)) => Ending::Crashed(reason),
            Some(Step::HandedBack(reason)) => Ending::HandedBack(reason),
            None => return Err(Status::unavailable("the call ended with no reply")),
        };
        // Reading a call to its end closes it. Dropping it would reset it, and HTTP/2 peers ration resets.
        drop(sender);
        tokio::spawn(tokio::time::timeout(SILENCE, async move { responses.message().await }));
        return Ok(ending);
    }
}

fn message(order: &Order, task: &Task) -> Result<pb::Task, Status> {
    let kind = match task.kind() {
        TaskKind::Master => pb::TaskKind::Master,
        TaskKind::Attacker => pb::TaskKind::Attacker,
        TaskKind::Operator => pb::TaskKind::Operator,
    };
    Ok(pb::Task {
        version: version::ours(),
        job_id: order.job.to_string(),
        kind: kind.into(),
        network_hash: order.network.encoded.hash.to_vec().into(),
        body: pack(task).map_err(Status::internal)?.into(),
    })
}
