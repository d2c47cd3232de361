//! `oad advise`, against ladders worked out by hand.

use crate::dairies::{four_dairies, town_with};
use crate::desk::{Desk, assert_near, assert_says, items};
use serde_json::{Value, json};

#[test]
fn the_dairies_get_the_ladder_worked_out_by_hand() {
    let desk = Desk::with(&four_dairies());
    for algorithm in ["branch-and-cut", "ccg"] {
        let result = desk.json(&format!("advise net.json --algorithm {algorithm}"));
        let [today, step_up] = items(&result["study"]["options"]) else { panic!("{result:#}") };
        assert_eq!((&result["status"], &step_up["design"]["opened"]), (&json!("optimal"), &json!(["Moor"])));
        // Without Hill, today's network pays 120 for 40 and 1,200 in penalties, and with Moor 120 + 240.
        let keys = ["investment", "normal_cost", "yearly_cost", "guaranteed_percent", "expected_loss"];
        for (option, values) in
            [(today, [0.0, 220.0, 220.0, 40.0, 112.0]), (step_up, [50.0, 250.0, 260.0, 100.0, 16.0])]
        {
            keys.iter().zip(values).for_each(|(key, value)| assert_near(&option[key], value));
        }
        for (key, value) in
            [("extra_cost", 40.0), ("saving", 960.0), ("break_even_years", 24.0), ("expected_saving", 96.0)]
        {
            assert_near(&step_up["step"][key], value);
        }
    }
    let text = desk.text("advise net.json --out out");
    for words in [
        "Today's network guarantees 40% of deliveries",
        "it guarantees 40%; the worst is when Hill stops",
        "it guarantees 0%; the worst is when Hill stops and Vale stops",
        "more often than once in 24 years. With the probabilities given it pays",
        "5 years (--payback-years)",
        "60 s (--time-limit)",
    ] {
        assert_says(&text, words);
    }
    assert_eq!(desk.read("out/option_changes.csv").lines().last(), Some("1,open,Moor"));
}

#[test]
fn each_flag_changes_what_it_says() {
    let desk = Desk::with(&four_dairies());
    let top = |flags: &str| {
        items(&desk.json(&format!("advise net.json {flags}"))["study"]["options"]).last().cloned().unwrap()
    };
    assert_eq!(top("--payback-years 50")["design"]["open"], json!(["Hill", "Fen"]));
    assert_eq!(top("--failures 2")["design"]["opened"], json!(["Moor", "Fen"]));
    assert_eq!(top("--design-budget 10")["design"]["opened"], json!([]));
    assert_says(&desk.refusal("advise net.json --failures 0"), "--failures");
}

#[test]
fn it_needs_no_penalties_and_no_probabilities() {
    let mut network = town_with(&[
        ("Hill", 100, 2, json!({})),
        ("Fen", 100, 5, json!({ "status": "candidate", "opening_cost": 200 })),
    ]);
    network["demand"][0].as_object_mut().unwrap().remove("penalty");
    let desk = Desk::with(&network);
    let top = &desk.json("advise net.json")["study"]["options"][1];
    assert_near(&top["yearly_cost"], 240.0);
    assert_eq!((&top["step"]["saving"], &top["expected_loss"]), (&Value::Null, &Value::Null));
    assert_says(&desk.text("advise net.json"), "Give the demand a penalty or a price");
}

#[test]
fn steps_that_only_protect_sites_are_each_an_option() {
    let dairy = |name, capacity, cost: u32| (name, capacity, 2, json!({ "protection_cost": cost }));
    let desk = Desk::with(&town_with(&[dairy("Hill", 70, 10), dairy("Vale", 20, 20), dairy("Moor", 10, 40)]));
    let result = desk.json("advise net.json");
    let figures =
        |option: &Value| ["investment", "guaranteed_percent"].map(|key| option[key].as_f64().unwrap().round());
    let ladder: Vec<_> = items(&result["study"]["options"]).iter().map(figures).collect();
    assert_eq!(ladder, [[0.0, 30.0], [10.0, 80.0], [30.0, 90.0], [70.0, 100.0]]);
}

#[test]
fn investments_too_small_to_be_money_are_warned_of() {
    let advice = |cost: f64| {
        Desk::with(&town_with(&[("Hill", 100, 2, json!({ "protection_cost": cost }))])).text("advise net.json")
    };
    let token = advice(0.1);
    assert!(token.starts_with("Warning: No option takes an investment above 0.1, beside a yearly cost of"), "{token}");
    assert_says(&token, "It pays even if that happens only once in 1,000 years.");
    assert!(!advice(100.0).contains("Warning"));
}

#[test]
fn a_network_that_fails_in_a_normal_year_is_warned_of_first() {
    let text = Desk::with(&town_with(&[("Hill", 60, 2, json!({}))])).text("advise net.json");
    assert!(
        text.starts_with("Warning: Today's network delivers only 60% of demand even when nothing fails."),
        "{text}"
    );
    assert!(!Desk::with(&four_dairies()).text("advise net.json").contains("even when nothing fails"));
}

#[test]
fn no_option_of_a_random_network_is_beaten_on_both_cost_and_service() {
    let mut longest = 0;
    for seed in 0..25 {
        let desk = Desk::with(&serde_json::to_value(oad_tests::planner::network(seed)).unwrap());
        let output = desk.run("advise net.json --threads 1 --json");
        if String::from_utf8_lossy(&output.stderr).contains("no design within") {
            // Its rules contradict each other.
            continue;
        }
        let result: Value = serde_json::from_slice(&output.stdout).unwrap();
        let options = items(&result["study"]["options"]);
        longest = longest.max(options.len());
        for pair in options.get(1..).unwrap_or_default().windows(2) {
            let [lesser, better] = [0, 1].map(|place| pair[place]["normal_cost"].as_f64().unwrap());
            assert!(lesser <= better * (1.0 + 1e-7), "seed {seed}");
            for key in ["yearly_cost", "guaranteed_percent"] {
                assert!(pair[0][key].as_f64() < pair[1][key].as_f64(), "seed {seed}: {key}");
            }
        }
    }
    assert!((3..=5).contains(&longest), "the longest ladder has {longest} options");
}
