//! The time and memory that reading takes, for a quarter of a million lane rows and for a million, in each form.
//!
//! Each reading runs in a process of its own, so that its peak memory is its own. Linux alone reports that peak.

use std::error::Error;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use oad_network::{Chain, Format, Kind, LaneRow, ReadOptions, Size, Tables, generate};

const WAREHOUSES: usize = 500;

fn main() -> Result<(), Box<dyn Error>> {
    if let Some(path) = std::env::args_os().nth(1) {
        read_once(path.as_ref());
        return Ok(());
    }
    let folder = tempfile::tempdir()?;
    println!("{:8}{:>12}{:>10}{:>10}{:>22}", "form", "lane rows", "seconds", "peak MB", "time against 250,000");
    for (form, name) in [("csv", "tables"), ("json", "network.json"), ("xlsx", "network.xlsx")] {
        let (path, mut first) = (folder.path().join(name), None);
        for rows in [250_000, 1_000_000] {
            with_lane_rows(rows).write(&path, Format::of(&path))?;
            let (lanes, seconds, megabytes) = measure(&path)?;
            assert!(lanes >= rows as f64, "only {lanes} lanes were read");
            let ratio = seconds / *first.get_or_insert(seconds);
            println!("{form:8}{rows:>12}{seconds:>10.2}{megabytes:>10.0}{ratio:>22.1}");
        }
    }
    let path = folder.path().join("too-many.json");
    with_too_many_lanes().write(&path, Format::Json)?;
    let (lanes, seconds, megabytes) = measure(&path)?;
    assert_eq!(lanes, 0.0, "the network was not refused");
    println!("\nA rule for 400 million lanes is refused in {seconds:.2} seconds and {megabytes:.0} MB.");
    Ok(())
}

/// Prints the lanes, the seconds and the peak megabytes. A refused network has no lanes.
fn read_once(path: &Path) {
    let started = Instant::now();
    let input = oad_network::read(path, &ReadOptions::default());
    let seconds = started.elapsed().as_secs_f64();
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse().ok());
    println!("{} {seconds} {}", input.map_or(0, |input| input.network.lanes.len()), peak.unwrap_or(f64::NAN) / 1024.0);
}

fn measure(path: &Path) -> Result<(f64, f64, f64), Box<dyn Error>> {
    let output = String::from_utf8(Command::new(std::env::current_exe()?).arg(path).output()?.stdout)?;
    match output.split_whitespace().map(str::parse).collect::<Result<Vec<f64>, _>>()?[..] {
        [lanes, seconds, megabytes] => Ok((lanes, seconds, megabytes)),
        _ => Err("the reading process failed".into()),
    }
}

/// A row of six cells from every warehouse to every customer.
fn with_lane_rows(rows: usize) -> Tables {
    let size = Size { warehouses: WAREHOUSES, customers: rows / WAREHOUSES, ..Size::SMALL };
    let mut tables = generate(Chain::Simple, size, 1).expect("the size is within the limits");
    tables.lane_rules.retain(|rule| rule.to_kind != Kind::Customer);
    let pairs = tables.storage.iter().flat_map(|from| tables.demand.iter().map(move |to| (from, to)));
    tables.lanes.extend(pairs.enumerate().map(|(index, (from, to))| LaneRow {
        from: from.location.clone(),
        to: to.location.clone(),
        mode: Some("courier".into()),
        distance: Some((index % 9973) as f64 / 10.0),
        unit_cost: Some((index % 997) as f64 / 100.0),
        capacity: Some(100.0 + (index % 7919) as f64),
        ..LaneRow::default()
    }));
    tables
}

fn with_too_many_lanes() -> Tables {
    let size = Size { warehouses: 20_000, ..Size::SMALL };
    let mut tables = generate(Chain::Simple, size, 1).expect("the size is within the limits");
    (tables.lane_rules[0].from_kind, tables.lane_rules[0].to_kind) = (Kind::Warehouse, Kind::Warehouse);
    tables
}
