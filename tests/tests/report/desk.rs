//! A folder with a network in it, in which to run `oad`.

use serde_json::{Value, json};
use std::path::PathBuf;
use std::process::{Command, Output};
use tempfile::TempDir;

/// Small enough to work out by hand. A unit costs 4 through A, 5 through B and 6 through C, and B reaches only X.
///
/// | open    | normal | A stops | storm | B stops and storm | A and B stop |
/// |---------|--------|---------|-------|-------------------|--------------|
/// | A, B    | 420    | 1,020   | 520   | 820               | 1,620        |
/// | A, B, C | 450    | 610     | 510   | 550               | 650          |
pub fn three_plants() -> Value {
    let lane = |from, to, cost| json!({ "from": from, "to": to, "unit_cost": cost });
    let plant =
        |site, capacity, cost| json!({ "location": site, "bom": "smelt", "capacity": capacity, "unit_cost": cost });
    json!({
        "commodities": [{ "id": "ore" }, { "id": "steel", "unit": "t" }],
        "boms": [
            { "bom": "smelt", "commodity": "ore", "input": 1 },
            { "bom": "smelt", "commodity": "steel", "output": 1 },
        ],
        "locations": [
            { "id": "S", "kind": "supplier", "status": "required" },
            { "id": "A", "name": "Aston", "kind": "producer", "fixed_cost": 10, "attack_cost": 10,
              "protection_cost": 80 },
            { "id": "B", "name": "Bolton", "kind": "producer", "fixed_cost": 10, "attack_cost": 5 },
            { "id": "C", "name": "Corby", "kind": "producer", "status": "candidate", "fixed_cost": 30,
              "opening_cost": 50, "attack_cost": 10 },
            { "id": "X", "kind": "customer" },
            { "id": "Y", "kind": "customer" },
        ],
        "supply": [{ "location": "S", "commodity": "ore", "unit_cost": 1 }],
        "production": [plant("A", 100, 2), plant("B", 40, 3), plant("C", 100, 4)],
        "demand": [
            { "location": "X", "commodity": "steel", "quantity": 60, "penalty": 20 },
            { "location": "Y", "commodity": "steel", "quantity": 40, "penalty": 10 },
        ],
        "modes": [{ "id": "truck", "load_size": 20, "trip_cost": 20 }],
        "lanes": [
            lane("S", "A", 0), lane("S", "B", 0), lane("S", "C", 0),
            { "from": "A", "to": "X", "mode": "truck" },
            lane("A", "Y", 1), lane("B", "X", 1), lane("C", "X", 1), lane("C", "Y", 1),
        ],
        "events": [{ "id": "storm", "cost": 7 }],
        "event_effects": [{ "event": "storm", "impact": 0.5, "location": "A" }],
    })
}

/// The same around the Pacific, with ids and names that a page or a spreadsheet might take for code.
pub fn awkward_names() -> Value {
    let text = three_plants().to_string().replace("\"C\"", "\"=1+1\"").replace("\"B\"", "\"007\"");
    let mut network: Value = serde_json::from_str(&text.replace("\"steel\"", "\"<b>steel</b>\"")).unwrap();
    let places = [(-20.3, 118.6), (35.4, 139.6), (-18.1, 178.4), (21.3, -157.9), (47.6, -122.3), (-36.8, 174.8)];
    for (location, (latitude, longitude)) in network["locations"].as_array_mut().unwrap().iter_mut().zip(places) {
        (location["latitude"], location["longitude"]) = (latitude.into(), longitude.into());
    }
    network["locations"][3]["name"] = MARKUP.into();
    network
}

pub const MARKUP: &str = "</script><img src=x onerror=\"console.error(1)\"> & Söhne";

pub struct Desk(TempDir);

impl Desk {
    /// The network is `net.json`.
    pub fn with(network: &Value) -> Self {
        let desk = Self(TempDir::new().unwrap());
        std::fs::write(desk.path("net.json"), network.to_string()).unwrap();
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// The arguments are separated by spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = oad_tests::oad();
        command.current_dir(self.0.path()).args(arguments.split_whitespace());
        command
    }

    pub fn run(&self, arguments: &str) -> Output {
        self.command(arguments).output().unwrap()
    }

    /// Standard output of a run that must succeed.
    pub fn text(&self, arguments: &str) -> String {
        let output = self.run(arguments);
        assert!(output.status.success(), "oad {arguments}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    pub fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.text(&format!("{arguments} --json"))).unwrap()
    }

    /// Standard error of a run that must be refused as bad input.
    pub fn refusal(&self, arguments: &str) -> String {
        let output = self.run(arguments);
        let message = String::from_utf8_lossy(&output.stderr).into_owned();
        assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0), "oad {arguments}: {message}");
        message
    }
}

#[track_caller]
pub fn assert_near(actual: &Value, expected: f64) {
    let number = actual.as_f64().unwrap_or_else(|| panic!("{actual} is not the number {expected}"));
    assert!((number - expected).abs() <= 2e-5 * expected.abs() + 1e-7, "{number} is not {expected}");
}

/// Checks the number at `pointer` in each item of `list`.
#[track_caller]
pub fn assert_each(list: &Value, pointer: &str, expected: &[f64]) {
    assert_eq!(items(list).len(), expected.len(), "{list}");
    for (item, &expected) in items(list).iter().zip(expected) {
        assert_near(item.pointer(pointer).unwrap_or(&Value::Null), expected);
    }
}

/// However it is wrapped and padded.
#[track_caller]
pub fn assert_says(text: &str, words: &str) {
    let squeeze = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(squeeze(text).contains(&squeeze(words)), "{words:?} is not in:\n{text}");
}

#[track_caller]
pub fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap_or_else(|| panic!("{list} is not a list"))
}
