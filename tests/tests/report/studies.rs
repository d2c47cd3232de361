//! Each study against hand calculation or single solves.

use crate::desk::{Desk, assert_each, assert_near, assert_says, items, three_plants};
use serde_json::{Value, json};
use std::collections::BTreeSet;

#[test]
fn evaluate_takes_designs_and_attacks_in_every_form() {
    let desk = Desk::with(&three_plants());
    desk.text("solve net.json --attack-budget 10 --design-budget 50 --out robust");
    for (arguments, cost) in [
        ("", 420.0),
        ("--attack storm", 520.0),
        ("--attack event:storm,site:B", 820.0),
        ("--open C --attack-budget 10", 610.0),
        ("--only A,C --attack-budget 10", 640.0),
        ("--close B --protect A --attack-budget unlimited", 410.0),
        ("--design robust --attack A --attack B", 650.0),
        ("--design robust/result.json --close B --attack storm", 540.0),
        ("--attack-from robust", 1020.0),
        ("--attack storm --design-budget 50", 510.0),
    ] {
        let result = desk.json(&format!("evaluate net.json {arguments}"));
        assert_eq!(result["status"], "optimal", "{arguments}");
        assert_near(&result["objective"], cost / 2.0);
        assert_near(&result["best"]["attacked"]["totals"]["total_cost"], cost);
    }
    assert_says(&desk.text("evaluate net.json --attack storm --design-budget 50"), "saves 10 (1.9%) under this attack");
}

#[test]
fn a_grid_counts_the_sites_chosen_and_hit() {
    let desk = Desk::with(&three_plants());
    let arguments = "grid net.json --attack-budgets 0,10 --design-budgets 0,50";
    let study = &desk.json(arguments)["study"];
    assert_each(&study["cells"], "/attacked/total_cost", &[420.0, 410.0, 1020.0, 610.0]);
    assert_each(&study["cells"], "/normal/total_cost", &[420.0, 410.0, 420.0, 450.0]);
    assert_each(&study["sites"], "/open", &[4.0, 4.0, 3.0, 1.0]);
    assert_each(&study["sites"], "/hit", &[0.0, 2.0, 0.0, 0.0]);
    assert_says(&desk.text(arguments), "a design budget of 50 takes the worst case from 1,020 to 610");
}

/// Each cell starts from what its neighbours learnt, in an order that varies, and that must change no optimum.
#[test]
fn the_cells_of_a_study_equal_single_solves() {
    let desk = Desk::with(&three_plants());
    desk.text("example steel --out steel.json");
    for arguments in [
        "grid steel.json --attack-budgets 25,0,5 --design-budgets 1000000,0,400000 --threads 1",
        "grid steel.json --attack-budgets 4,25 --design-budgets 400000,unlimited --threads 3",
        "weights steel.json --attack-budget 5 --design-budget 1000000 --penalty-weights 0.9,0.1,0.5",
    ] {
        for cell in items(&desk.json(arguments)["study"]["cells"]) {
            let flag =
                |name: &str| format!("--{} {}", name.replace('_', "-"), cell[name].to_string().trim_matches('"'));
            let flags = ["attack_budget", "design_budget", "penalty_weight"].map(flag).join(" ");
            assert_eq!(cell["status"], "optimal");
            assert_near(
                &cell["objective"],
                desk.json(&format!("solve steel.json {flags}"))["objective"].as_f64().unwrap(),
            );
        }
    }
}

#[test]
fn a_curve_has_the_area_of_its_trapezoids() {
    let desk = Desk::with(&three_plants());
    desk.text("solve net.json --design-budget 50 --out lean");
    let arguments =
        "curve net.json --attack-budgets 0:15:5 --design lean --open C --design-budgets 50 --attack-budget 10";
    let study = &desk.json(arguments)["study"];
    let names: Vec<&Value> = items(&study["scores"]).iter().map(|score| &score["design_name"]).collect();
    assert_eq!(json!(names), json!(["today", "lean", "given", "budget 50"]));
    // Today delivers 100, 100, 40 and 0. With A alone it is 100, 100, 0 and 0.
    assert_each(&study["scores"], "/r_score", &[950.0, 750.0, 1500.0, 1500.0]);
    assert_each(&study["scores"], "/mean_delivered_percent", &[950.0 / 15.0, 50.0, 100.0, 100.0]);
    assert_says(&desk.text(arguments), "10 40% 0% 100% 100%");
}

#[test]
fn random_attacks_are_affordable_priced_right_and_seeded() {
    let desk = Desk::with(&three_plants());
    let simulate =
        |flags: &str| desk.json(&format!("simulate net.json --attack-budgets 10 --samples 40 {flags}"))["study"].take();
    let study = simulate("--seed 7 --threads 1");
    assert_near(&study["cells"][0]["attacked"]["total_cost"], 1020.0);
    let mut seen = BTreeSet::new();
    for sample in items(&study["samples"]) {
        let attack = sample["attack"].to_string();
        let cost = match attack.as_str() {
            r#"["site:A"]"# => 1020.0,
            r#"["site:B"]"# => 420.0,
            r#"["event:storm"]"# => 520.0,
            _ => panic!("{attack} is not affordable, or leaves budget for more"),
        };
        assert_near(&sample["total_cost"], cost);
        seen.insert(attack);
    }
    assert_eq!((items(&study["samples"]).len(), seen.len()), (40, 3));
    let attacks =
        |study: &Value| items(&study["samples"]).iter().map(|sample| sample["attack"].clone()).collect::<Vec<_>>();
    assert_eq!(attacks(&simulate("--seed 7 --threads 3")), attacks(&study));
    assert_ne!(attacks(&simulate("--seed 8")), attacks(&study));
}

/// X is worth serving above a weight of 1/6, and Y above 2/7.
#[test]
fn delivery_rises_with_the_penalty_weight() {
    let cells = &Desk::with(&three_plants()).json("weights net.json --penalty-weights 0.1:0.3:0.1,1")["study"]["cells"];
    assert_eq!(cells[2]["penalty_weight"], 0.3);
    assert_each(cells, "/objective", &[178.0, 288.0, 294.0, 0.0]);
    assert_each(cells, "/attacked/delivered_percent", &[0.0, 60.0, 100.0, 100.0]);
}

#[test]
fn rank_finds_the_single_points_of_failure() {
    let desk = Desk::with(&three_plants());
    let ranking = &desk.json("rank net.json")["study"]["ranking"];
    assert_each(ranking, "/extra_cost", &[1200.0, 600.0, 600.0, 360.0, 240.0, 100.0, 0.0]);
    assert_each(ranking, "/delivered_percent", &[0.0, 40.0, 40.0, 80.0, 60.0, 90.0, 100.0]);
    let fatal = |ranking: &Value| -> BTreeSet<String> {
        let fatal = items(ranking).iter().filter(|harm| harm["single_point_of_failure"] == true);
        fatal.map(|harm| harm["target"].as_str().unwrap().into()).collect()
    };
    assert_eq!(json!(fatal(ranking)), json!(["A", "Aston to Y", "S", "S to Aston"]));
    assert_eq!(json!(fatal(&desk.json("rank net.json --open C")["study"]["ranking"])), json!(["S"]));
}

#[test]
fn demand_that_is_only_crowded_out_makes_no_single_point_of_failure() {
    let mut network = three_plants();
    network["production"][2]["capacity"] = 60.into();
    let ranking = &Desk::with(&network).json("rank net.json --only A,C")["study"]["ranking"];
    let without_a = items(ranking).iter().find(|harm| harm["target"] == "A").unwrap();
    assert_near(&without_a["delivered_percent"], 60.0);
    assert_eq!(without_a["single_point_of_failure"], false);
}

#[test]
fn a_cell_that_stops_at_its_limit_says_so() {
    let desk = Desk::with(&three_plants());
    for limit in ["--cell-time-limit 0", "--time-limit 0"] {
        let arguments = format!("grid net.json --attack-budgets 10 --design-budgets 50,80 {limit}");
        let result = desk.json(&arguments);
        assert_eq!(
            (&result["status"], &result["study"]["cells"][1]["status"]),
            (&json!("time_limit"), &json!("time_limit"))
        );
        let summary = desk.text(&format!("{arguments} --out stopped"));
        assert_says(&summary, "Unproven");
        assert_says(&summary, "0 of 2 solves proven");
    }
}

#[test]
fn a_study_that_makes_no_sense_is_refused_with_the_reason() {
    let desk = Desk::with(&three_plants());
    desk.text("rank net.json --out ranked");
    for (arguments, words) in [
        ("evaluate net.json --open D,X", "there is no site \"X\""),
        ("evaluate net.json --close S", "is required"),
        ("evaluate net.json --protect B", "has no protection_cost"),
        ("evaluate net.json --attack strom", "there is no disruption \"strom\"; did you mean \"event:storm\"?"),
        ("evaluate net.json --attack storm --attack-budget 3", "cannot be used with"),
        ("evaluate net.json --open C --design-budget 3", "cannot be used with"),
        ("evaluate net.json --design ranked", "is a study"),
        ("evaluate net.json --design net.json", "is not a result"),
        ("grid net.json --attack-budgets 1,1 --design-budgets 0", "listed twice"),
        ("grid net.json --attack-budgets 0:99:1 --design-budgets 0:99:1", "the limit is 2500"),
        ("grid net.json --attack-budgets 0:1e18:1 --design-budgets 0", "steps at most"),
        ("curve net.json --attack-budgets 0,unlimited", "must be finite"),
        ("simulate net.json --attack-budgets 5:1:1", "FIRST:LAST:STEP"),
        ("weights net.json --penalty-weights 0.5,2", "from 0 to 1"),
    ] {
        assert_says(&desk.refusal(arguments), words);
    }
}
