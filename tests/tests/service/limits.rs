//! Large inputs pass, and inputs past a limit are refused at no cost to the workers.

use crate::fixtures::*;
use crate::relay::Cable;
use oad_proto::v1 as pb;
use oad_tests::servers::{Server, output_of};
use prost::Message;
use tonic::Code;

/// `two_suppliers` with more customers, whom no lane reaches.
fn with_stranded_customers(customers: usize) -> pb::SubmitJobRequest {
    let mut submission = two_suppliers(100.0);
    let network = submission.network.as_mut().unwrap();
    for id in (0..customers).map(|number| format!("customer {number}")) {
        network.locations.push(customer(&id));
        network.demand.push(demand(&id, 1.0));
    }
    submission
}

#[tokio::test(flavor = "multi_thread")]
async fn a_network_of_200_000_demand_rows_passes_both_ways() {
    let worker = Server::worker();
    let coordinator = Coordinator::over(&[&worker.address], &[]);
    let mut stub = coordinator.stub().await;
    let submission = pb::SubmitJobRequest { request: None, ..with_stranded_customers(200_000) };
    assert!(submission.encoded_len() > 4 << 20);
    let id = submit(&mut stub, submission).await;
    let result = await_result(&mut stub, &id).await;
    assert_near(result.objective, (10.0 + 100.0 + 200_000.0 * 10.0) / 2.0);
    assert_eq!(result.best.unwrap().normal.unwrap().shortfalls.len(), 200_000);
    assert_eq!(coordinator.server.metric("oad_task_retries_total"), 0.0);
}

#[tokio::test(flavor = "multi_thread")]
async fn what_is_too_large_is_refused_and_the_worker_stays() {
    let worker = Server::worker();
    let flags = ["--max-message-mib", "8", "--max-links", "50", "--max-queue-mib", "1"];
    let coordinator = Coordinator::over(&[&worker.address], &flags);
    let mut stub = coordinator.stub().await;
    let mut wordy = two_suppliers(100.0);
    wordy.network.as_mut().unwrap().commodities[0].name = "x".repeat(9 << 20);
    let hollow = pb::Network { groups: vec![pb::GroupRow::default(); 2_000_000], ..Default::default() };
    let hollow = pb::Network { commodities: vec![pb::CommodityRow::default(); 1_000_001], ..hollow };
    let hollow = pb::SubmitJobRequest { network: Some(hollow), ..Default::default() };
    for (submission, code, text) in [
        (wordy, Code::OutOfRange, "the limit is: 8388608"),
        (hollow, Code::ResourceExhausted, "limit of 3000000 rows"),
        (with_stranded_customers(20_000), Code::ResourceExhausted, "--max-queue-mib"),
    ] {
        let refusal = stub.submit_job(submission).await.unwrap_err();
        assert!(refusal.code() == code && refusal.message().contains(text), "{refusal}");
    }
    assert_fails(&mut coordinator.ask(&SMALL), 1, "limit of 50");
    assert_eq!(coordinator.server.metric(r#"oad_jobs_refused_total{reason="too_large"}"#), 3.0);
    let id = submit(&mut stub, two_suppliers(100.0)).await;
    assert_near(await_result(&mut stub, &id).await.objective, 115.0);
    assert_eq!(coordinator.server.process.log().matches("a worker joined").count(), 1);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_full_queue_refuses_new_jobs_but_not_a_retry() {
    let cable = Cable::loose().await;
    let coordinator = Coordinator::start(&[&cable.address], &["--max-jobs", "1"]);
    let id = coordinator.detach(&TINY, &["--job-key", "k"]);
    assert_fails(&mut coordinator.ask(&TINY), 1, "the queue is full");
    assert_eq!(coordinator.detach(&TINY, &["--job-key", "k"]), id);
    output_of(&mut coordinator.jobs(&["cancel", &id]));
    assert_ne!(coordinator.detach(&TINY, &[]), id);
}
