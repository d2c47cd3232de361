//! `oad solve` against hand calculation, and how it stops.

use crate::desk::{Desk, assert_each, assert_near, assert_says, items, three_plants};
use serde_json::{Value, json};

#[test]
fn the_four_questions_have_the_answers_worked_out_by_hand() {
    let desk = Desk::with(&three_plants());
    let questions = [
        ("", 420.0, 100.0, json!(["S", "A", "B"]), json!([])),
        ("--attack-budget 10", 1020.0, 40.0, json!(["S", "A", "B"]), json!([])),
        ("--design-budget 50", 410.0, 100.0, json!(["S", "A"]), json!([])),
        ("--attack-budget 10 --design-budget 50", 610.0, 100.0, json!(["S", "A", "B", "C"]), json!([])),
        ("--attack-budget unlimited --design-budget unlimited", 410.0, 100.0, json!(["S", "A"]), json!(["A"])),
    ];
    for algorithm in ["branch-and-cut", "ccg"] {
        for (budgets, cost, delivered, open, protected) in &questions {
            let result = desk.json(&format!("solve net.json {budgets} --algorithm {algorithm}"));
            assert_eq!(
                (&result["status"], &result["open"], &result["protected"]),
                (&json!("optimal"), open, protected)
            );
            assert_near(&result["objective"], cost / 2.0);
            assert_near(&result["lower_bound"], cost / 2.0);
            assert_near(&result["delivered_percent"], *delivered);
        }
    }
}

#[test]
fn both_weights_enter_the_objective() {
    let result =
        Desk::with(&three_plants()).json("solve net.json --attack-budget 10 --penalty-weight 0.8 --normal-weight 0.25");
    assert_near(&result["objective"], 0.25 * (0.2 * 420.0) + 0.75 * (0.2 * 220.0 + 0.8 * 800.0));
}

#[test]
fn the_json_holds_costs_flows_trips_processes_and_shortfalls() {
    let result = Desk::with(&three_plants()).json("solve net.json --attack-budget 10 --design-budget 50");
    let (best, today) = (&result["best"], &result["today"]);
    assert_eq!((&best["design"]["opened"], &best["attack"][0]["id"]), (&json!(["C"]), &json!("site:A")));
    for (component, cost) in
        [("fixed", 50.0), ("supply", 100.0), ("production", 360.0), ("transport", 100.0), ("total", 610.0)]
    {
        assert_near(&best["attacked"]["totals"][format!("{component}_cost")], cost);
    }
    let by_truck = items(&best["normal"]["flows"]).iter().find(|flow| flow["mode"] == "truck").unwrap();
    assert_near(&by_truck["quantity"], 60.0);
    assert_near(&by_truck["trips"], 3.0);
    assert_each(&best["attacked"]["processes"], "/quantity", &[100.0, 40.0, 60.0]);
    assert_each(&today["attacked"]["shortfalls"], "/penalty_cost", &[400.0, 400.0]);
    assert_eq!(today["attacked"]["shortfalls"][0]["cause"], "no_capacity");
}

#[test]
fn the_summary_gives_the_decision_beside_todays_network() {
    let summary = Desk::with(&three_plants()).text("solve net.json --attack-budget 10 --design-budget 50");
    assert!(summary.starts_with("Open Corby.\n"), "{summary}");
    for words in [
        "an investment of 50",
        "30 (7.1%) more than today's network",
        "saves 410 (40.2%) in the worst case",
        "Total cost 450 610 420 1,020",
        "Demand delivered 100% 100% 100% 40%",
        "Aston stops 10",
        "Proven optimal",
    ] {
        assert_says(&summary, words);
    }
}

#[test]
fn a_puzzling_answer_is_warned_of_and_explained() {
    let desk = Desk::with(&three_plants());
    let output = desk.run("solve net.json --attack-budget 1 --penalty-weight 0.2 --json");
    let result: Value = serde_json::from_slice(&output.stdout).unwrap();
    let warnings: Vec<&str> = items(&result["warnings"]).iter().map(|warning| warning.as_str().unwrap()).collect();
    assert!(warnings.iter().any(|warning| warning.contains("attack budget")), "{warnings:?}");
    let printed = String::from_utf8_lossy(&output.stderr);
    warnings.iter().for_each(|warning| assert_eq!(printed.matches(warning).count(), 1, "{printed}"));
    let shortfall = &result["best"]["normal"]["shortfalls"][0];
    assert_eq!((&shortfall["location"], &shortfall["cause"]), (&json!("Y"), &json!("cheap_penalty")));
}

#[test]
fn a_limit_is_a_status_with_true_bounds() {
    let desk = Desk::with(&three_plants());
    for (limit, status) in [("--time-limit 0", "time_limit"), ("--iteration-limit 0", "iteration_limit")] {
        let arguments = format!("solve net.json --attack-budget 10 --design-budget 50 {limit}");
        let result = desk.json(&arguments);
        assert_eq!(result["status"], status);
        assert!(result["lower_bound"].as_f64().unwrap() <= 305.0 + 1e-6);
        assert!(result["objective"].as_f64().is_none_or(|objective| objective >= 305.0 - 1e-6));
        assert_says(
            &desk.text(&format!("{arguments} --out stopped")),
            &format!("stopped at the {}", status.replace('_', " ")),
        );
    }
}

#[test]
fn bad_flags_exit_2_and_say_what_is_wrong() {
    let desk = Desk::with(&three_plants());
    for (arguments, words) in [
        ("solve net.json --attack-budget -1", "0 or more"),
        ("solve net.json --design-budget NaN", "unlimited"),
        ("solve net.json --penalty-weight 1.5", "from 0 to 1"),
        ("solve net.json --threads 0", "--threads"),
        ("solve missing.json", "missing.json"),
    ] {
        assert_says(&desk.refusal(arguments), words);
    }
}

#[cfg(unix)]
#[test]
fn progress_shows_and_ctrl_c_keeps_the_best_design() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};

    let desk = Desk::with(&three_plants());
    desk.text("generate complex --size large --out hard.json");
    // The thesis's algorithm is nowhere near a proof of this network within the limit, which is only a safety net.
    let arguments =
        "solve hard.json --attack-budget 25 --design-budget unlimited --algorithm ccg --gap 0 --time-limit 300";
    let mut command = desk.command(&format!("{arguments} --threads 1 --json"));
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut progress = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    let shown = progress.find(|line| line.contains("lower bound") && !line.contains("none yet"));
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    let output = child.wait_with_output().unwrap();
    assert_says(&shown.expect("no progress with a design was shown"), "gap");
    let result: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((output.status.code(), &result["status"]), (Some(1), &json!("cancelled")));
    assert!(result["lower_bound"].as_f64().unwrap() <= result["objective"].as_f64().unwrap());
    assert!(!items(&result["open"]).is_empty());
}
