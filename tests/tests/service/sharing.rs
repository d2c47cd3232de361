//! How jobs spread over workers, share them and give them back.

use crate::fixtures::*;
use crate::relay::{Fate, Relay};
use oad_tests::servers::{Server, assert_same_optima, json_of, output_of};
use std::sync::Mutex;

#[tokio::test(flavor = "multi_thread")]
async fn a_study_is_one_job_whose_solves_spread_over_the_workers() {
    let relays = [Relay::holding_after(0).await, Relay::holding_after(0).await];
    let coordinator = Coordinator::over(&[&relays[0].address, &relays[1].address], &[]);
    let id = coordinator.detach(&STUDY, &[]);
    relays.iter().for_each(|relay| relay.await_held(1));
    relays.iter().for_each(Relay::open);
    assert_same_optima(&coordinator.result(&id), STUDY.answer());
    assert_eq!(coordinator.server.metric("oad_jobs_submitted_total"), 1.0);
    for relay in relays {
        assert_eq!(relay.worker.metric("oad_worker_networks_loaded_total"), 1.0, "the network is sent once");
    }
}

#[test]
fn a_hard_job_takes_every_thread_lets_a_small_one_by_and_frees_them_when_cancelled() {
    let workers = [Server::worker(), Server::worker()];
    let coordinator = Coordinator::over(&[&workers[0].address, &workers[1].address], &[]);
    let id = coordinator.detach(&ENDLESS, &[]);
    coordinator.server.await_metric("oad_tasks_running", |tasks| tasks == 2.0);
    assert_near(json_of(&mut coordinator.ask(&TINY))["objective"].as_f64(), 115.0);
    assert_eq!(output_of(&mut coordinator.jobs(&["cancel", &id])), format!("{id} cancelled\n"));
    for worker in workers {
        worker.await_metric("oad_worker_tasks_running", |tasks| tasks == 0.0);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_small_job_passes_tasks_that_never_end() {
    let first_two = Mutex::new(Vec::new());
    let relay = Relay::start(move |task| {
        let mut jobs = first_two.lock().unwrap();
        if jobs.len() < 2 && !jobs.contains(&task.job_id) {
            jobs.push(task.job_id.clone());
        }
        if jobs.contains(&task.job_id) { Fate::Hold } else { Fate::Pass }
    });
    let relay = relay.await;
    let coordinator = Coordinator::over(&[&relay.address], &[]);
    let long = [coordinator.detach(&SMALL, &[]), coordinator.detach(&SMALL, &[])];
    relay.await_held(2);
    assert_near(json_of(&mut coordinator.ask(&TINY))["objective"].as_f64(), 115.0);
    assert!(coordinator.server.metric(r#"oad_task_retries_total{reason="preempted"}"#) >= 1.0);
    relay.open();
    long.iter().for_each(|id| assert_same_optima(&coordinator.result(id), SMALL.answer()));
}

#[tokio::test(flavor = "multi_thread")]
async fn many_jobs_at_once_each_get_their_own_answer() {
    let workers = [Server::worker(), Server::worker()];
    let coordinator = Coordinator::over(&[&workers[0].address, &workers[1].address], &[]);
    let mut clients = tokio::task::JoinSet::new();
    for quantity in (100..140).map(f64::from) {
        let mut stub = coordinator.stub().await;
        clients.spawn(async move {
            let id = submit(&mut stub, two_suppliers(quantity)).await;
            assert_near(await_result(&mut stub, &id).await.objective, 15.0 + quantity);
        });
    }
    clients.join_all().await;
}
