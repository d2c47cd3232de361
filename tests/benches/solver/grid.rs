//! Times a grid against its cells solved apart, each as a whole command on one thread.

use crate::cases::{chain_tables, shape_tables};
use oad_network::{Chain, Format, Shape, Size};
use oad_tests::oad;
use oad_tests::servers::json_of;
use std::time::Instant;
use tempfile::TempDir;

const DESIGN_BUDGETS: &str = "0,500000,1000000,1500000,2000000";

pub fn run() {
    let cases = [
        ("linsingl medium", chain_tables(Chain::LinSingl, Size::MEDIUM), "0,25,50,100"),
        ("retail medium", shape_tables(Shape::Retail, Size::MEDIUM), "0,1,2,3"),
        ("storms medium", shape_tables(Shape::Storms, Size::MEDIUM), "0,2,3,4"),
        ("roads medium", shape_tables(Shape::Roads, Size::MEDIUM), "0,1,2,3"),
    ];
    let folder = TempDir::new().expect("there is room for a folder");
    let path = folder.path().join("network.json");
    let seconds = |command: &str, budgets: [&str; 4]| {
        let started = Instant::now();
        json_of(oad().arg(command).arg(&path).args(budgets).args(["--threads", "1"]));
        started.elapsed().as_secs_f64()
    };
    println!("| case | grid | its cells apart | ratio |\n|---|---|---|---|");
    for (name, tables, attack_budgets) in cases {
        tables.write(&path, Format::of(&path)).expect("the tables can be written");
        let together = seconds("grid", ["--attack-budgets", attack_budgets, "--design-budgets", DESIGN_BUDGETS]);
        let cells = attack_budgets.split(',').flat_map(|attack| DESIGN_BUDGETS.split(',').map(move |it| (attack, it)));
        let apart: f64 = cells
            .map(|(attack, design)| seconds("solve", ["--attack-budget", attack, "--design-budget", design]))
            .sum();
        println!("| {name} | {together:.1} s | {apart:.1} s | {:.2} |", together / apart);
    }
}
