//! Holds the simulation to real worker processes over gRPC, as many as there are cores.

use crate::cases::{Case, chain_tables, shape_tables};
use crate::{geometric_mean, simulation};
use oad_network::{Chain, Format, Shape, Size, Tables};
use oad_tests::oad;
use oad_tests::servers::{Cluster, json_of};
use tempfile::TempDir;

const LIMIT: f64 = 120.0;

pub fn run() {
    let cases = [
        ("linsingl medium", chain_tables(Chain::LinSingl, Size::MEDIUM), 200.0, 5e6),
        ("complex large", chain_tables(Chain::Complex, Size::LARGE), 25.0, 5e6),
        ("storms medium", shape_tables(Shape::Storms, Size::MEDIUM), 2.0, 2e6),
        ("roads large", shape_tables(Shape::Roads, Size::LARGE), 4.0, 0.0),
    ];
    println!("| case | workers | simulated | real | real over simulated |\n|---|---|---|---|---|");
    for workers in 1..=std::thread::available_parallelism().map_or(1, usize::from) {
        let ratios = cases.iter().map(|(name, tables, attack_budget, design_budget)| {
            let case = Case::of(name, tables, *attack_budget, *design_budget).assessing_today();
            let simulated = simulation::simulate(&case, workers, |bounds, _| bounds.seconds >= LIMIT).0.seconds;
            let real = real_seconds(tables, [*attack_budget, *design_budget], workers);
            println!("| {} | {workers} | {simulated:.2} s | {real:.2} s | {:.2} |", case.name, real / simulated);
            real / simulated
        });
        println!("| geometric mean | {workers} | | | {:.2} |", geometric_mean(&ratios.collect::<Vec<_>>()));
    }
}

/// Those of the main search, which is all that is simulated.
fn real_seconds(tables: &Tables, [attack_budget, design_budget]: [f64; 2], workers: usize) -> f64 {
    let folder = TempDir::new().expect("there is room for a folder");
    let (path, cluster) = (folder.path().join("network.json"), Cluster::start(folder.path(), workers));
    tables.write(&path, Format::of(&path)).expect("the tables can be written");
    let flags = [("--attack-budget", attack_budget), ("--design-budget", design_budget), ("--time-limit", LIMIT)];
    let mut command = oad();
    command.arg("solve").arg(&path).args(["--server", &cluster.coordinator.url()]);
    let result = json_of(command.args(flags.map(|(flag, value)| format!("{flag}={value}"))));
    assert_eq!(result["status"], "optimal");
    let last = result["history"].as_array().and_then(|history| history.last());
    last.and_then(|bounds| bounds["seconds"].as_f64()).expect("a solve has a history")
}
