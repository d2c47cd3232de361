//! What the service costs and how it holds up, with real processes on loopback. It checks every answer.
//!
//!     cargo build --release --workspace --bins --examples && target/release/examples/service_bench [PART...]
//!
//! The parts are `overhead`, `load`, `scaling` and `recovery`. Memory is read from Linux's /proc.

use oad_network::{Chain, Format, Size, generate};
use oad_tests::oad;
use oad_tests::servers::{Cluster, assert_same_optima, json_of, output_of};
use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;
use tempfile::TempDir;

type Part = fn(&Path);

const PARTS: [(&str, Part); 4] = [("overhead", overhead), ("load", load), ("scaling", scaling), ("recovery", recovery)];
const SMALL: [&str; 2] = ["25", "1000000"];
const HARD: [&str; 2] = ["200", "5000000"];

fn main() {
    let wanted: Vec<String> = std::env::args().skip(1).collect();
    let parts: Vec<_> =
        PARTS.iter().filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|word| word == name)).collect();
    assert!(parts.len() >= wanted.len(), "the parts are overhead, load, scaling and recovery");
    for (name, part) in parts {
        println!("{name}");
        part(TempDir::new().unwrap().path());
    }
}

fn solve_on(cluster: &Cluster, network: &Path, budgets: [&str; 2]) -> Command {
    let mut command = solve(network, budgets, 1);
    command.args(["--server", &cluster.coordinator.url()]);
    command
}

fn network(folder: &Path, chain: Chain, size: Size, seed: u64) -> PathBuf {
    let path = folder.join(format!("{chain:?}-{}-{seed}.json", size.customers));
    generate(chain, size, seed).unwrap().write(&path, Format::of(&path)).unwrap();
    path
}

fn solve(network: &Path, [attack, design]: [&str; 2], threads: usize) -> Command {
    let mut command = oad();
    command.arg("solve").arg(network).args(["--attack-budget", attack, "--design-budget", design]);
    command.args(["--threads", &threads.to_string()]);
    command
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let started = Instant::now();
    (work(), started.elapsed().as_secs_f64())
}

/// The seconds of a local run and of a remote one, which must agree.
fn compare(mut local: Command, mut remote: Command) -> (f64, f64) {
    let ((expected, local), (found, remote)) = (timed(|| json_of(&mut local)), timed(|| json_of(&mut remote)));
    assert_same_optima(&found, &expected);
    (local, remote)
}

fn quantile(values: impl Iterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[((values.len() - 1) as f64 * share).round() as usize]
}

/// Whole commands, each on a network that the service has not seen.
fn overhead(folder: &Path) {
    let cluster = Cluster::start(folder, 1);
    let networks = (0..50).map(|seed| network(folder, Chain::Simple, Size::SMALL, seed));
    let pairs: Vec<_> =
        networks.map(|path| compare(solve(&path, SMALL, 1), solve_on(&cluster, &path, SMALL))).collect();
    let ms = |pick: fn(&(f64, f64)) -> f64, share| 1e3 * quantile(pairs.iter().map(pick), share);
    println!(
        "  median: {:.1} ms locally, {:.1} ms through the service",
        ms(|pair| pair.0, 0.5),
        ms(|pair| pair.1, 0.5)
    );
    let extra = |share| ms(|(local, remote)| remote - local, share);
    println!("  extra: median {:.1} ms, 90th percentile {:.1} ms", extra(0.5), extra(0.9));
}

/// Rounds of 200 different jobs from 20 clients at once.
fn load(folder: &Path) {
    let cluster = Cluster::start(folder, 2);
    let with_answer = |path: PathBuf| (json_of(&mut solve(&path, SMALL, 1)), path);
    let jobs: Vec<(Value, PathBuf)> =
        (0..200).map(|seed| with_answer(network(folder, Chain::Simple, Size::SMALL, seed))).collect();
    let client = |jobs: &[(Value, PathBuf)]| {
        jobs.iter()
            .for_each(|(answer, path)| assert_same_optima(&json_of(&mut solve_on(&cluster, path, SMALL)), answer));
    };
    for round in 1..=8 {
        let run = || std::thread::scope(|scope| jobs.chunks(10).for_each(|jobs| drop(scope.spawn(|| client(jobs)))));
        let seconds = timed(run).1;
        let [coordinator, first, second] =
            [&cluster.coordinator, &cluster.workers[0], &cluster.workers[1]].map(|server| server.process.memory_mib());
        println!(
            "  round {round}: 200 right in {seconds:.1} s; then coordinator {coordinator:.0} MiB, workers {first:.0} and {second:.0} MiB"
        );
    }
}

/// Two threads of one process against two workers. A parallel search varies from run to run, hence the sum.
fn scaling(folder: &Path) {
    let cluster = Cluster::start(folder, 2);
    let (mut local, mut remote) = (0.0, 0.0);
    for seed in 0..8 {
        let path = network(folder, Chain::Simple, Size::LARGE, seed);
        let pair = compare(solve(&path, HARD, 2), solve_on(&cluster, &path, HARD));
        println!("  seed {seed}: {:.2} s on two threads, {:.2} s on two workers", pair.0, pair.1);
        (local, remote) = (local + pair.0, remote + pair.1);
    }
    println!("  in all: {local:.1} s and {remote:.1} s, a ratio of {:.2}", remote / local);
}

/// Each on a job that would run for a long time.
fn recovery(folder: &Path) {
    let cluster = Cluster::start(folder, 2);
    let (coordinator, workers) = (&cluster.coordinator, &cluster.workers);
    let hard = network(folder, Chain::Complex, Size::LARGE, 0);
    let occupy = || {
        let id = output_of(solve_on(&cluster, &hard, HARD).arg("--detach"));
        coordinator.await_metric("oad_tasks_running", |tasks| tasks == 2.0);
        id.trim().to_owned()
    };
    let id = occupy();
    let small = network(folder, Chain::Simple, Size::SMALL, 0);
    let (alone, beside) = compare(solve(&small, SMALL, 1), solve_on(&cluster, &small, SMALL));
    println!("  a small job beside it: {beside:.2} s, and {alone:.2} s locally at the same time");
    let cancel = || {
        output_of(oad().args(["jobs", "cancel", &id, "--server", &coordinator.url()]));
        workers.iter().for_each(|worker| worker.await_metric("oad_worker_tasks_running", |tasks| tasks == 0.0));
    };
    println!("  from cancelling to idle workers: {:.2} s", timed(cancel).1);
    occupy();
    for (left, (signal, fault)) in [(1.0, ("STOP", "freezing")), (0.0, ("KILL", "killing"))] {
        workers[left as usize].process.signal(signal);
        let seconds = timed(|| {
            coordinator.await_metric("oad_tasks_running", |tasks| {
                tasks <= left && coordinator.metric("oad_workers_live") == left
            })
        })
        .1;
        println!("  from {fault} a worker to the release of its task: {seconds:.2} s");
    }
}
