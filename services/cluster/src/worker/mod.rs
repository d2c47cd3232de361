//! The worker: it runs tasks, and holds nothing that it could not lose.

mod networks;
mod service;
mod solvers;

pub(crate) use service::Service;
pub(crate) use solvers::Solvers;

use crate::config::{WorkerConfig, solver_threads};
use crate::metrics::WorkerMetrics;
use crate::server::{self, Server};
use crate::wire::ANY_SIZE;
use oad_proto::v1::worker_service_server::{SERVICE_NAME, WorkerServiceServer};

use tonic::service::Routes;
use tonic::service::interceptor::InterceptedService;

/// Serves tasks until SIGTERM or Ctrl-C.
pub fn run_worker(config: &WorkerConfig) -> anyhow::Result<()> {
    server::run("oad-worker", &config.server, async {
        let server = Server::new(&config.listen, &config.server)?;
        let service = Service::new(Solvers::new(solver_threads(config.threads), WorkerMetrics::new(&server.registry)?));
        // The coordinator holds the limits, so that no worker can refuse what it has accepted.
        let tasks = WorkerServiceServer::new(service.clone()).max_decoding_message_size(ANY_SIZE);
        let routes = Routes::new(InterceptedService::new(tasks, server.tokens.clone()));
        server.serve(SERVICE_NAME, routes, async |deadline| service.drain(deadline).await).await
    })
}
