//! Small pieces of English.

use crate::number::amount;
use oad_network::Kind;
use oad_result::Status;

/// Such as "A, B and C", or "A, B and 7 more".
pub(crate) fn list(mut items: Vec<String>, most: usize) -> String {
    if items.len() > most.saturating_add(1) {
        let more = items.len() - most;
        items.truncate(most);
        items.push(format!("{} more", amount(more as f64)));
    }
    joined(&items, "and")
}

/// Such as "A, B or C".
pub(crate) fn alternatives(items: Vec<String>) -> String {
    joined(&items, "or")
}

fn joined(items: &[String], conjunction: &str) -> String {
    match items.split_last() {
        None => String::new(),
        Some((only, [])) => only.clone(),
        Some((last, rest)) => format!("{} {conjunction} {last}", rest.join(", ")),
    }
}

/// Cut to so many characters, with an ellipsis.
pub(crate) fn clip(text: &str, most: usize) -> String {
    match text.chars().nth(most) {
        Some(_) => text.chars().take(most.saturating_sub(1)).chain(['…']).collect(),
        None => text.into(),
    }
}

pub(crate) fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().map_or_else(String::new, |first| first.to_uppercase().chain(letters).collect())
}

/// A description as part of a sentence. One that starts with a name keeps its capital.
pub(crate) fn in_a_sentence(description: &str) -> String {
    description.strip_prefix("The ").map_or_else(|| description.into(), |rest| format!("the {rest}"))
}

/// Whether the search ended in a proof, of an optimum or that there is none.
pub(crate) fn is_settled(status: Status) -> bool {
    matches!(status, Status::Optimal | Status::Infeasible)
}

/// As the JSON spells it.
pub(crate) fn keyword(value: impl serde::Serialize) -> String {
    serde_json::to_value(value).ok().and_then(|word| word.as_str().map(String::from)).unwrap_or_default()
}

/// How a search ended, to follow "The search".
pub(crate) fn ending(status: Status) -> &'static str {
    match status {
        Status::Optimal | Status::Infeasible => "finished",
        Status::TimeLimit => "stopped at the time limit",
        Status::IterationLimit => "stopped at the iteration limit",
        Status::PrecisionLimit => "ran out of precision",
        Status::Cancelled => "was cancelled",
    }
}

/// A tooltip: a heading and the first few of its details, one to a line.
pub(crate) fn lines(heading: String, details: impl IntoIterator<Item = String>) -> String {
    const MOST_DETAILS: usize = 10;
    let mut details = details.into_iter();
    let mut lines: Vec<String> = [heading].into_iter().chain(details.by_ref().take(MOST_DETAILS)).collect();
    lines.extend(Some(details.count()).filter(|&more| more > 0).map(|more| format!("and {more} more")));
    lines.join("\n")
}

pub(crate) fn kind_name(kind: Kind) -> &'static str {
    match kind {
        Kind::Supplier => "Supplier",
        Kind::Producer => "Producer",
        Kind::Warehouse => "Warehouse",
        Kind::Transshipment => "Transshipment point",
        Kind::Customer => "Customer",
    }
}

/// On one line if it fits, or else on two, broken after a space or an underscore.
pub(crate) fn fold(text: &str, most: usize) -> Vec<String> {
    let breaks = text.char_indices().take(most + 1).filter(|&(_, letter)| letter == ' ' || letter == '_');
    let half = text.len() / 2;
    match breaks.map(|(at, _)| at + 1).min_by_key(|at| at.abs_diff(half)).filter(|_| text.chars().count() > most) {
        Some(at) => vec![text[..at].trim_end().into(), clip(&text[at..], most)],
        None => vec![clip(text, most)],
    }
}
