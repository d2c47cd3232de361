//! Runs the tutorial's commands in order, and holds them to the output that it shows.

use crate::desk::{Desk, three_plants};

const TUTORIAL: &str = include_str!("../../../docs/tutorial.md");

/// Another design within the gap is as right as the one shown, and its figures differ a little.
const TOLERANCE: f64 = 0.02;

fn assert_shows(printed: &str, excerpt: &str) {
    let number = |word: &str| word.trim_matches(['(', ')', '%', '.', ':', ';']).replace(',', "").parse::<f64>().ok();
    let agree = |(one, other): (&&str, &&str)| match (number(one), number(other)) {
        (Some(one), Some(other)) => (one - other).abs() <= TOLERANCE * other.abs(),
        _ => one == other,
    };
    let [words, wanted] = [printed, excerpt].map(|text| text.split_whitespace().collect::<Vec<_>>());
    let is_there = words.windows(wanted.len()).any(|window| window.iter().zip(&wanted).all(agree));
    assert!(is_there, "docs/tutorial.md shows:\n{excerpt}\nbut oad prints:\n{printed}");
}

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
            ("text", lines) => lines.split("\n\n").for_each(|excerpt| assert_shows(&printed, excerpt)),
            (language, _) => panic!("a block of {language:?} would go unchecked"),
        }
    }
    assert!(commands >= 5, "the tutorial has lost its commands");
}
