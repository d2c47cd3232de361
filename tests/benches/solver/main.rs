//! Measures the solver on generated networks. Name the parts to run: algorithms, threads, growth, shapes, global, periods,
//! grid, simulation or calibration.

mod calibration;
mod cases;
mod grid;
mod simulation;

use cases::{Case, Run};
use oad_network::{Chain, Shape, Size};
use oad_result::Algorithm;

const CHAINS: [Chain; 4] = [Chain::Simple, Chain::LinSingl, Chain::LinMulti, Chain::Complex];

fn main() {
    let parts: [(&str, fn()); 9] = [
        ("algorithms", algorithms),
        ("threads", threads),
        ("growth", growth),
        ("shapes", shapes),
        ("global", simulation::global),
        ("periods", periods),
        ("grid", grid::run),
        ("simulation", simulation::run),
        ("calibration", calibration::run),
    ];
    let mut wanted: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    if wanted.is_empty() {
        wanted.push(parts[0].0.into());
    }
    for word in wanted {
        let Some((_, part)) = parts.iter().find(|(name, _)| *name == word) else {
            eprintln!("there is no benchmark called {word}; choose from {:?}", parts.map(|(name, _)| name));
            std::process::exit(2);
        };
        part();
    }
}

/// With no attacker, `ccg` is one plain MIP for HiGHS.
fn algorithms() {
    const LIMIT: f64 = 10.0;
    println!("One thread, {LIMIT} s at most.\n\n| case | branch-and-cut | ccg |\n|---|---|---|");
    for attack_budget in [0.0, 50.0] {
        let mut times = [Vec::new(), Vec::new()];
        for (chain, design_budget) in CHAINS.into_iter().flat_map(|chain| [(chain, 1e6), (chain, 5e6)]) {
            let case = Case::new(chain, ("medium", Size::MEDIUM), attack_budget, design_budget);
            let runs = [Algorithm::BranchAndCut, Algorithm::Ccg].map(|algorithm| case.solve(algorithm, 1, LIMIT));
            println!("| {} | {} | {} |", case.name, runs[0], runs[1]);
            Run::assert_agreement(&runs);
            times.iter_mut().zip(&runs).for_each(|(times, run)| times.push(run.seconds.min(LIMIT)));
        }
        let [ours, theirs] = times.map(|times| shifted_geometric_mean(&times));
        println!(
            "| mean at attack budget {attack_budget} | {ours:.2} s | {theirs:.2} s, {:.1} times as long |",
            theirs / ours
        );
    }
}

/// Shifted by a second, so that the quickest runs do not decide it.
fn shifted_geometric_mean(times: &[f64]) -> f64 {
    geometric_mean(&times.iter().map(|time| time + 1.0).collect::<Vec<_>>()) - 1.0
}

fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

/// How long one worker runs, before more are timed to the same gap.
fn yardstick_seconds() -> f64 {
    std::env::var("YARDSTICK").map_or(60.0, |seconds| seconds.parse().expect("YARDSTICK is a number of seconds"))
}

fn threads() {
    let limit = yardstick_seconds();
    println!("| case | one thread | two | to the same gap: one | two | ratio |\n|---|---|---|---|---|---|");
    let mut ratios = Vec::new();
    for case in cases::hard() {
        let one = case.solve_until(1, |bounds| bounds.seconds >= limit);
        let two = case.solve_until(2, |bounds| bounds.seconds >= limit || one.is_matched_by(bounds));
        let [alone, paired] = one.times_beside(&two);
        let ratio = alone / paired;
        println!("| {} | {one} | {two} | {alone:.1} s | {paired:.1} s | {ratio:.2} |", case.name);
        Run::assert_agreement(&[one, two]);
        ratios.push(ratio);
    }
    println!("| geometric mean | | | | | {:.2} |", geometric_mean(&ratios));
}

/// The sizes come in order, as the peak of memory is the whole process's.
fn growth() {
    println!("One thread, 15 s at most.\n\n| case | links | result | a cut | peak memory |\n|---|---|---|---|---|");
    for size in [("medium", Size::MEDIUM), ("large", Size::LARGE), ("huge", Size::HUGE)] {
        let case = Case::new(Chain::LinSingl, size, 25.0, 5e6);
        let run = case.solve(Algorithm::BranchAndCut, 1, 15.0);
        let peak = peak_memory();
        let each = 1e3 * run.seconds / run.cuts.max(1) as f64;
        println!("| {} | {} | {run} | {each:.1} ms | {peak} |", case.name, case.network.links.len());
    }
}

fn peak_memory() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse::<u64>().ok());
    peak.map_or("unknown".into(), |kilobytes| format!("{} MB", kilobytes / 1024))
}

fn shapes() {
    println!("One thread, 10 s at most.\n\n| case | design fixed | design budget 2,000,000 |\n|---|---|---|");
    for (shape, attack_budget) in
        [(Shape::Tiers, 2.0), (Shape::Retail, 3.0), (Shape::Storms, 4.0), (Shape::Roads, 3.0), (Shape::Global, 4.0)]
    {
        for size @ (size_name, _) in [("small", Size::SMALL), ("medium", Size::MEDIUM), ("large", Size::LARGE)] {
            let [fixed, free] = [0.0, 2e6]
                .map(|budget| Case::shaped(shape, size, attack_budget, budget).solve(Algorithm::BranchAndCut, 1, 10.0));
            println!("| {} {size_name}, {attack_budget} | {fixed} | {free} |", format!("{shape:?}").to_lowercase());
        }
    }
    println!("\nPeak memory: {}", peak_memory());
}

/// The same half year, cut ever finer.
fn periods() {
    println!("One thread, 60 s at most.\n\n| case | result | peak memory |\n|---|---|---|");
    for periods in [13, 26, 52, 104] {
        let mut tables = oad_network::Example::named("heat-pumps").expect("it is built in").tables();
        let horizon = &mut tables.horizon[0];
        (horizon.period_days, horizon.periods) =
            (horizon.period_days * f64::from(horizon.periods) / f64::from(periods), periods);
        let case = Case::of(&format!("{periods} periods"), &tables, 1.0, 3e6);
        println!("| {} | {} | {} |", case.name, case.solve(Algorithm::BranchAndCut, 1, 60.0), peak_memory());
    }
}
