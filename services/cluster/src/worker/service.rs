//! The worker's two calls.

use super::Solvers;
use super::networks::Networks;
use crate::compiled::{Encoded, NetworkHash};
use crate::lock;
use crate::metrics::kind_label;
use crate::telemetry::TraceParent;
use crate::wire::{pack, unpack};
use crate::{in_background, machine, version};
use oad_network::Network;
use oad_proto::v1::run_task_request::Step as Incoming;
use oad_proto::v1::run_task_response::Step;
use oad_proto::v1::{self as pb, worker_service_server::WorkerService};
use oad_solver::{HeldCuts, Task};
use std::sync::{Arc, Mutex};
use std::time::Duration;
use tokio::sync::{RwLock, mpsc};
use tokio::time::{Instant, sleep, timeout_at};
use tokio_stream::wrappers::ReceiverStream;
use tokio_util::sync::CancellationToken;
use tonic::{Request, Response, Status, Streaming};
use tracing::{Instrument, Span, field, info_span, warn};

const HEARTBEAT: Duration = Duration::from_secs(1);
const TRIM_EVERY: Duration = Duration::from_secs(10);

type Responses = mpsc::Sender<Result<pb::RunTaskResponse, Status>>;

#[derive(Clone)]
pub(crate) struct Service {
    instance: Arc<str>,
    solvers: Arc<Solvers>,
    networks: Arc<Networks>,
    cuts: Arc<Mutex<HeldCuts>>,
    /// Each open task holds it for reading, so that the drain can wait for them all.
    open_tasks: Arc<RwLock<()>>,
    draining: CancellationToken,
    closing: CancellationToken,
}

impl Service {
    pub(crate) fn new(solvers: Arc<Solvers>, cache_bytes: usize) -> Self {
        let networks = Arc::new(Networks::new(cache_bytes));
        let cache = networks.clone();
        tokio::spawn(async move {
            loop {
                sleep(TRIM_EVERY).await;
                cache.trim();
            }
        });
        Self {
            instance: uuid::Uuid::new_v4().to_string().into(),
            solvers,
            networks,
            cuts: Arc::default(),
            open_tasks: Arc::default(),
            draining: CancellationToken::new(),
            closing: CancellationToken::new(),
        }
    }

    /// Takes no more tasks, lets those that are open run until `deadline`, and hands back the rest.
    pub(super) async fn drain(&self, deadline: Instant) {
        self.draining.cancel();
        let _ = timeout_at(deadline, self.open_tasks.write()).await;
        self.closing.cancel();
    }

    /// The call's last response.
    async fn serve(&self, mut requests: Streaming<pb::RunTaskRequest>, responses: &Responses) -> Result<Step, Status> {
        let Some(Incoming::Task(message)) = requests.message().await?.and_then(|request| request.step) else {
            return Err(Status::invalid_argument("the first message must be a task"));
        };
        check_version(message.version.as_ref())?;
        let Some(_open) = self.open_tasks.try_read().ok().filter(|_| !self.draining.is_cancelled()) else {
            return Ok(shutting_down());
        };
        let mut task: Task = unpack(&message.body).map_err(|fault| unreadable("task", fault))?;
        lock(&self.cuts).restore(&message.job_id, &mut task);
        let hash = NetworkHash::try_from(&*message.network_hash).map_err(|fault| unreadable("hash", fault))?;
        Span::current().record("job", &message.job_id).record("kind", kind_label(task.kind()));
        let network = self.networks.get(hash, self.fetch(hash, &mut requests, responses)).await?;
        let reply = self.solvers.run(&message.job_id, network, Arc::new(task), requests.message()).await;
        reply.iter().for_each(|reply| lock(&self.cuts).note(&message.job_id, reply));
        self.networks.trim();
        Ok(reply.and_then(|reply| pack(&reply)).map_or_else(Step::Crashed, |bytes| Step::Reply(bytes.into())))
    }

    #[tracing::instrument(name = "load network", skip_all)]
    async fn fetch(
        &self,
        hash: NetworkHash,
        requests: &mut Streaming<pb::RunTaskRequest>,
        responses: &Responses,
    ) -> Result<Network, Status> {
        let _ = responses.send(Ok(pb::RunTaskResponse { step: Some(Step::NetworkWanted(hash.to_vec().into())) })).await;
        let Some(Incoming::Network(bytes)) = requests.message().await?.and_then(|request| request.step) else {
            return Err(Status::invalid_argument("the network was asked for and did not come"));
        };
        let load = move || match Encoded::new(bytes) {
            encoded if encoded.hash != hash => Err("it does not match its hash".to_owned()),
            encoded => encoded.compile(usize::MAX).map(|input| input.network).map_err(|problems| problems.to_string()),
        };
        let network = in_background(load).await.flatten().map_err(|fault| unreadable("network", fault))?;
        self.solvers.metrics.networks_loaded.inc();
        Ok(network)
    }
}

fn check_version(theirs: Option<&pb::Version>) -> Result<(), Status> {
    version::check("worker", "coordinator", theirs).map_err(Status::failed_precondition)
}

fn unreadable(what: &str, fault: impl std::fmt::Display) -> Status {
    // A status travels in a header, which must stay small.
    Status::invalid_argument(format!("the worker cannot read the {what}: {:.500}", fault.to_string()))
}

fn shutting_down() -> Step {
    Step::HandedBack("the worker is shutting down".into())
}

#[tonic::async_trait]
impl WorkerService for Service {
    type WatchWorkerStream = ReceiverStream<Result<pb::WatchWorkerResponse, Status>>;
    type RunTaskStream = ReceiverStream<Result<pb::RunTaskResponse, Status>>;

    async fn watch_worker(
        &self,
        request: Request<pb::WatchWorkerRequest>,
    ) -> Result<Response<Self::WatchWorkerStream>, Status> {
        check_version(request.get_ref().version.as_ref()).inspect_err(|status| warn!("{}", status.message()))?;
        let (states, stream) = mpsc::channel(1);
        let this = self.clone();
        tokio::spawn(async move {
            loop {
                let draining = this.draining.is_cancelled();
                let (instance, threads) = (this.instance.to_string(), this.solvers.threads as u32);
                let (host, memory_bytes) = (machine::host_name(), machine::resident_bytes());
                let state = pb::WatchWorkerResponse {
                    version: version::ours(),
                    instance,
                    threads,
                    draining,
                    host,
                    memory_bytes,
                };
                if states.send(Ok(state)).await.is_err() {
                    return;
                }
                tokio::select! {
                    biased;
                    () = this.draining.cancelled(), if !draining => {}
                    () = this.closing.cancelled() => return,
                    () = sleep(HEARTBEAT) => {}
                }
            }
        });
        Ok(Response::new(stream.into()))
    }

    async fn run_task(
        &self,
        request: Request<Streaming<pb::RunTaskRequest>>,
    ) -> Result<Response<Self::RunTaskStream>, Status> {
        let span = info_span!("run task", otel.kind = "server", job = field::Empty, kind = field::Empty);
        let span = TraceParent::read(request.metadata()).adopt(span);
        let (responses, stream) = mpsc::channel(2);
        let this = self.clone();
        let call = async move {
            let last = tokio::select! {
                biased;
                last = this.serve(request.into_inner(), &responses) => last,
                () = this.closing.cancelled() => Ok(shutting_down()),
                () = responses.closed() => return,
            };
            let _ = responses.send(last.map(|step| pb::RunTaskResponse { step: Some(step) })).await;
        };
        tokio::spawn(call.instrument(span));
        Ok(Response::new(stream.into()))
    }
}
