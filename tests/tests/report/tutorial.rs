//! Runs the tutorial's commands in order, and holds them to the output that it shows.

use crate::desk::{Desk, assert_says, three_plants};

const TUTORIAL: &str = include_str!("../../../docs/tutorial.md");

#[test]
fn the_tutorial_runs_and_prints_what_it_says() {
    let desk = Desk::with(&three_plants());
    let (mut printed, mut commands) = (String::new(), 0);
    for block in TUTORIAL.split("```").skip(1).step_by(2) {
        match block.split_once('\n').unwrap() {
            ("sh", lines) => {
                for line in lines.lines() {
                    printed = desk.text(line.strip_prefix("oad ").expect("only oad commands can be run"));
                    commands += 1;
                }
            }
            ("text", lines) => lines.split("\n\n").for_each(|excerpt| assert_says(&printed, excerpt)),
            (language, _) => panic!("a block of {language:?} would go unchecked"),
        }
    }
    assert!(commands >= 5, "the tutorial has lost its commands");
}
