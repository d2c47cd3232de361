//! Stand-ins that sit before a real worker, so that a fault strikes at a chosen task and not at a lucky moment.

use oad_proto::v1::run_task_request::Step as Incoming;
use oad_proto::v1::run_task_response::Step;
use oad_proto::v1::worker_service_client::WorkerServiceClient;
use oad_proto::v1::worker_service_server::{WorkerService, WorkerServiceServer};
use oad_proto::v1::{self as pb};
use oad_tests::servers::{ANY_PORT, Server};
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{mpsc, watch};
use tokio_stream::wrappers::ReceiverStream;
use tokio_stream::{Stream, StreamExt};
use tonic::transport::Channel;
use tonic::transport::server::TcpIncoming;
use tonic::{Request, Response, Status, Streaming};

#[derive(Clone, Copy)]
pub enum Fate {
    Pass,
    /// Like a task that never ends by itself. It passes once the relay is opened.
    Hold,
    /// As if the task had killed the worker.
    Die,
    Crash,
}

type Rule = dyn Fn(&pb::Task) -> Fate + Send + Sync;
type Replies<T> = Pin<Box<dyn Stream<Item = Result<T, Status>> + Send>>;

#[derive(Clone)]
pub struct Relay {
    pub address: String,
    pub worker: Arc<Server>,
    upstream: WorkerServiceClient<Channel>,
    rule: Arc<Rule>,
    is_open: watch::Sender<bool>,
    held: Arc<AtomicUsize>,
    task_format_shift: u32,
}

impl Relay {
    pub async fn start(rule: impl Fn(&pb::Task) -> Fate + Send + Sync + 'static) -> Self {
        Self::serve(Arc::new(rule), 0).await
    }

    /// Passes this many tasks, and holds the rest.
    pub async fn holding_after(tasks: usize) -> Self {
        let seen = AtomicUsize::new(0);
        Self::start(move |_| if seen.fetch_add(1, Ordering::SeqCst) < tasks { Fate::Pass } else { Fate::Hold }).await
    }

    /// Reports a later task format than the worker's.
    pub async fn from_the_future() -> Self {
        Self::serve(Arc::new(|_| Fate::Pass), 1).await
    }

    async fn serve(rule: Arc<Rule>, task_format_shift: u32) -> Self {
        let (worker, listener) = (Arc::new(Server::worker()), TcpListener::bind(ANY_PORT).await.unwrap());
        let upstream = WorkerServiceClient::connect(worker.url()).await.unwrap();
        let (address, is_open) = (listener.local_addr().unwrap().to_string(), watch::Sender::new(false));
        let relay = Self { address, worker, upstream, rule, is_open, held: Arc::default(), task_format_shift };
        let incoming = TcpIncoming::from(listener).with_nodelay(Some(true));
        let service = WorkerServiceServer::new(relay.clone());
        tokio::spawn(tonic::transport::Server::builder().serve_with_incoming(service, incoming));
        relay
    }

    pub fn open(&self) {
        self.is_open.send_replace(true);
    }

    #[track_caller]
    pub fn await_held(&self, tasks: usize) {
        oad_tests::servers::until("tasks are held", || (self.held.load(Ordering::SeqCst) == tasks).then_some(()));
    }

    async fn carry(
        mut self,
        mut requests: Streaming<pb::RunTaskRequest>,
        responses: &mpsc::Sender<Result<pb::RunTaskResponse, Status>>,
    ) -> Result<Step, Status> {
        let first = requests.message().await?.unwrap_or_default();
        let Some(Incoming::Task(task)) = &first.step else { return Err(Status::invalid_argument("no task")) };
        match (self.rule)(task) {
            Fate::Pass => {}
            Fate::Crash => return Ok(Step::Crashed("index out of bounds".into())),
            Fate::Die => {
                // A task takes a moment to kill its worker, by which time the call has been answered.
                tokio::time::sleep(Duration::from_millis(50)).await;
                return Err(Status::unavailable("out of memory"));
            }
            Fate::Hold => {
                let mut is_open = self.is_open.subscribe();
                self.held.fetch_add(1, Ordering::SeqCst);
                let is_stopped = tokio::select! {
                    biased;
                    _ = is_open.wait_for(|&is_open| is_open) => false,
                    _ = requests.message() => true,
                };
                self.held.fetch_sub(1, Ordering::SeqCst);
                if is_stopped {
                    return Ok(Step::HandedBack("stopped".into()));
                }
            }
        }
        let requests = tokio_stream::once(first).chain(requests.map_while(Result::ok));
        let mut answers = self.upstream.run_task(requests).await?.into_inner();
        loop {
            match answers.message().await?.and_then(|answer| answer.step) {
                step @ Some(Step::NetworkWanted(_)) => drop(responses.send(Ok(pb::RunTaskResponse { step })).await),
                last => return last.ok_or_else(|| Status::unavailable("no reply")),
            }
        }
    }
}

#[tonic::async_trait]
impl WorkerService for Relay {
    type WatchWorkerStream = Replies<pb::WatchWorkerResponse>;
    type RunTaskStream = Replies<pb::RunTaskResponse>;

    async fn watch_worker(
        &self,
        request: Request<pb::WatchWorkerRequest>,
    ) -> Result<Response<Self::WatchWorkerStream>, Status> {
        let shift = self.task_format_shift;
        let shifted = move |mut report: pb::WatchWorkerResponse| {
            report.version.iter_mut().for_each(|version| version.task_format += shift);
            report
        };
        let reports = self.upstream.clone().watch_worker(request.into_inner()).await?.into_inner();
        Ok(Response::new(Box::pin(reports.map(move |report| report.map(shifted)))))
    }

    async fn run_task(
        &self,
        request: Request<Streaming<pb::RunTaskRequest>>,
    ) -> Result<Response<Self::RunTaskStream>, Status> {
        let ((responses, stream), relay) = (mpsc::channel(2), self.clone());
        tokio::spawn(async move {
            let last = relay.carry(request.into_inner(), &responses).await;
            let _ = responses.send(last.map(|step| pb::RunTaskResponse { step: Some(step) })).await;
        });
        Ok(Response::new(Box::pin(ReceiverStream::new(stream))))
    }
}

/// A TCP connection that can be cut as a network is: nothing gets through, and nobody is told.
pub struct Cable {
    pub address: String,
    target: watch::Sender<Option<String>>,
}

impl Cable {
    /// Until it is plugged in, it hangs up on every caller.
    pub async fn loose() -> Self {
        let listener = TcpListener::bind(ANY_PORT).await.unwrap();
        let cable = Self { address: listener.local_addr().unwrap().to_string(), target: watch::Sender::new(None) };
        let targets = cable.target.clone();
        tokio::spawn(async move {
            while let Ok((near, _)) = listener.accept().await {
                tokio::spawn(conduct(near, targets.subscribe()));
            }
        });
        cable
    }

    pub fn plug_into(&self, address: &str) {
        self.target.send_replace(Some(address.into()));
    }

    pub fn cut(&self) {
        self.target.send_replace(None);
    }
}

async fn conduct(mut near: TcpStream, mut targets: watch::Receiver<Option<String>>) -> std::io::Result<()> {
    let Some(target) = targets.borrow_and_update().clone() else { return Ok(()) };
    let mut far = TcpStream::connect(target).await?;
    near.set_nodelay(true).and(far.set_nodelay(true))?;
    tokio::select! {
        copied = tokio::io::copy_bidirectional(&mut near, &mut far) => copied.map(drop),
        _ = targets.changed() => std::future::pending().await,
    }
}
