//! Runs the real loop and real tasks, one at a time, under a virtual clock that pretends to have many workers.
//!
//! Each worker keeps its own warm LPs. The coordinator does one thing at a time, and pays for encoding and decoding.

use crate::cases::{self, Case, Run};
use oad_network::{Network, Shape, Size};
use oad_result::Algorithm;
use oad_result::Progress;
use oad_solver::{Driver, HeldCuts, Reply, SentCuts, Stop, Task, Worker};
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;
use std::time::Instant;

const JOB: &str = "job";
/// Each way.
const DELAY_SECONDS: f64 = 0.0005;
const BYTES_PER_SECOND: f64 = 125e6;
/// Many workers are stopped once they have done so many times the work of one.
const MOST_WORK: f64 = 8.0;

struct Flight {
    worker: usize,
    arrives: f64,
    reply: Vec<u8>,
}

#[derive(Default)]
pub struct Ledger {
    coordinator_seconds: f64,
    worker_seconds: f64,
    tasks: usize,
    bytes: usize,
}

fn worker_counts() -> Vec<usize> {
    let counts = std::env::var("WORKERS").unwrap_or("32,128".into());
    counts.split(',').map(|count| count.parse().expect("WORKERS lists numbers")).collect()
}

/// Times many workers to the gap that one has reached by the end of its run.
pub fn run() {
    println!("Simulated, with {} ms and 1 Gbit/s each way.\n", 1e3 * DELAY_SECONDS);
    println!(
        "| case | workers | result | time | speed-up | total work | workers busy | coordinator busy | tasks | MB sent |"
    );
    println!("|---|---|---|---|---|---|---|---|---|---|");
    let limit = crate::yardstick_seconds();
    let mut speed_ups: BTreeMap<usize, Vec<f64>> = BTreeMap::new();
    for case in cases::hard() {
        let mut runs: Vec<Run> = Vec::new();
        for workers in [1].into_iter().chain(worker_counts()) {
            let is_enough = |bounds: Progress, work: f64| match runs.first() {
                Some(one) => one.is_matched_by(bounds) || work >= MOST_WORK * limit,
                None => bounds.seconds >= limit,
            };
            let (run, Ledger { coordinator_seconds, worker_seconds, tasks, bytes }) =
                simulate(&case, workers, is_enough);
            let [alone, together] = runs.first().unwrap_or(&run).times_beside(&run);
            let speed_up = alone / together;
            let [busy, load] =
                [worker_seconds / workers as f64, coordinator_seconds].map(|it| 100.0 * it / run.seconds);
            println!(
                "| {} | {workers} | {run} | {together:.2} s | {speed_up:.1} | {worker_seconds:.0} s | {busy:.0}% | {load:.0}% | {tasks} | {} |",
                case.name,
                bytes >> 20
            );
            speed_ups.entry(workers).or_default().push(speed_up);
            runs.push(run);
        }
        Run::assert_agreement(&runs);
    }
    for (workers, speed_ups) in speed_ups.iter().skip(1) {
        println!("| geometric mean | {workers} | | | {:.1} | | | | | |", crate::geometric_mean(speed_ups));
    }
}

/// The gap of the largest global case each time that the clock has doubled, until the workers have done `YARDSTICK`
/// seconds of work in all.
pub fn global() {
    let (case, limit) = (Case::shaped(Shape::Global, ("huge", Size::HUGE), 4.0, 2e6), crate::yardstick_seconds());
    println!("Simulated: {}.\n\n| workers | seconds | gap |\n|---|---|---|", case.name);
    for workers in worker_counts() {
        let mut mark = 1.0;
        let (run, _) = simulate(&case, workers, |bounds, work| {
            if let Some(gap) = bounds.gap().filter(|_| bounds.seconds >= mark) {
                println!("| {workers} | {:.1} | {:.1}% |", bounds.seconds, 100.0 * gap);
                mark = 2f64.powf(bounds.seconds.log2().floor() + 1.0);
            }
            work >= limit
        });
        println!("| {workers} | {:.1} | {run} |", run.seconds);
    }
    println!("\nPeak memory of all the workers together: {}", crate::peak_memory());
}

fn timed<T>(seconds: &mut f64, work: impl FnOnce() -> T) -> T {
    let started = Instant::now();
    let result = work();
    *seconds += started.elapsed().as_secs_f64();
    result
}

/// They live on a thread of their own, and so on a heap of their own, as they would in other processes. On one heap
/// with them, the coordinator would pay for their fragmentation at each allocation.
struct Workers {
    tasks: Sender<(usize, Vec<u8>)>,
    replies: Receiver<(Vec<u8>, f64)>,
    thread: JoinHandle<()>,
}

impl Workers {
    fn start(network: Arc<Network>, count: usize) -> Self {
        let ((tasks, inbox), (outbox, replies)) = (channel::<(usize, Vec<u8>)>(), channel());
        let thread = std::thread::spawn(move || {
            let mut workers: Vec<(Worker, HeldCuts)> = (0..count).map(|_| Default::default()).collect();
            for (place, task) in inbox {
                let ((worker, held), mut busy) = (&mut workers[place], 0.0);
                let reply = timed(&mut busy, || {
                    let mut task: Task = postcard::from_bytes(&task).expect("a task decodes");
                    held.restore(JOB, &mut task);
                    let reply = worker.run(&network, &task, &Stop::default());
                    held.note(JOB, &reply);
                    postcard::to_stdvec(&reply).expect("a reply encodes")
                });
                outbox.send((reply, busy)).expect("the coordinator waits for it");
            }
        });
        Self { tasks, replies, thread }
    }

    /// Returns the reply, and the seconds that it took.
    fn run(&self, worker: usize, task: &[u8]) -> (Vec<u8>, f64) {
        self.tasks.send((worker, task.to_vec())).expect("the workers' thread holds");
        self.replies.recv().expect("the workers' thread holds")
    }

    /// Waits until their memory is free, which would otherwise take time from the next run.
    fn stop(self) {
        drop(self.tasks);
        self.thread.join().expect("the workers' thread holds");
    }
}

/// `is_enough` is given the bounds, and the seconds that the workers have been busy for in all.
pub fn simulate(case: &Case, count: usize, mut is_enough: impl FnMut(Progress, f64) -> bool) -> (Run, Ledger) {
    let mut search = case.search(Algorithm::BranchAndCut, None);
    let workers = Workers::start(case.network.clone(), count);
    let mut sent: Vec<SentCuts> = (0..count).map(|_| SentCuts::default()).collect();
    let mut idle: Vec<usize> = (0..count).rev().collect();
    let (mut flights, mut ledger) = (Vec::<Flight>::new(), Ledger::default());
    let (mut now, mut waited) = (0.0, 0.0);
    while !search.is_finished() {
        search.tick(now);
        let mut encode =
            |task: Task, worker: usize| postcard::to_stdvec(&sent[worker].abridge(JOB, &task)).expect("a task encodes");
        while let Some(&worker) = idle.last()
            && let Some(task) = timed(&mut now, || search.next_task(count).map(|task| encode(task, worker)))
        {
            let (reply, busy) = workers.run(worker, &task);
            let bytes = task.len() + reply.len();
            let arrives = now + busy + 2.0 * DELAY_SECONDS + bytes as f64 / BYTES_PER_SECOND;
            flights.push(Flight { worker, arrives, reply });
            idle.pop();
            ledger = Ledger {
                worker_seconds: ledger.worker_seconds + busy,
                tasks: ledger.tasks + 1,
                bytes: ledger.bytes + bytes,
                ..ledger
            };
        }
        let first = (0..flights.len()).min_by(|&a, &b| flights[a].arrives.total_cmp(&flights[b].arrives));
        let Some(Flight { worker, arrives, reply }) = first.map(|first| flights.swap_remove(first)) else { break };
        waited += (arrives - now).max(0.0);
        now = now.max(arrives);
        search.tick(now);
        timed(&mut now, || {
            let reply: Reply = postcard::from_bytes(&reply).expect("a reply decodes");
            sent[worker].note(JOB, &reply);
            search.accept(reply);
        });
        idle.push(worker);
        if is_enough(search.progress(), ledger.worker_seconds) {
            search.cancel();
        }
    }
    search.cancel();
    workers.stop();
    (Run::of(&search, now), Ledger { coordinator_seconds: now - waited, ..ledger })
}
