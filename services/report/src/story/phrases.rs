//! Phrases that several stories share.

use crate::number::{amount, budget, percent};
use crate::words::{in_a_sentence, is_settled, list};
use oad_result::{Budget, COST_ROUNDING, Cell, Guarantee, Hit, Study, Totals};

/// The rest of a larger attack is left to its table.
const MOST_HITS: usize = 6;

/// A headline and its paragraphs.
pub(super) type Telling = (String, Vec<String>);

pub(super) fn performance(totals: &Totals) -> String {
    format!("costs {} and delivers {} of demand", amount(totals.total_cost), percent(totals.delivered_percent))
}

/// Such as "120 (12%) more than", or "the same as".
pub(crate) fn comparison(cost: f64, reference: f64) -> String {
    let difference = cost - reference;
    if difference.abs() <= COST_ROUNDING * reference {
        return "the same as".into();
    }
    format!("{} {} than", with_share(difference.abs(), reference), if difference > 0.0 { "more" } else { "less" })
}

pub(super) fn with_share(part: f64, whole: f64) -> String {
    if whole > 0.0 { format!("{} ({})", amount(part), percent(100.0 * part / whole)) } else { amount(part) }
}

/// An attack as a clause, such as "A stops and B stops".
pub(super) fn blow(attack: &[Hit]) -> String {
    match attack.len() {
        0 => "nothing is harmed".into(),
        _ => list(attack.iter().map(|hit| in_a_sentence(&hit.description)).collect(), MOST_HITS),
    }
}

/// Such as "80%", or "at least 75%" if it is only a bound.
pub(crate) fn assured(guarantee: &Guarantee) -> String {
    format!("{}{}", if guarantee.proven { "" } else { "at least " }, percent(guarantee.percent))
}

pub(super) fn a_design_budget(limit: Budget) -> String {
    if limit == Budget::UNLIMITED {
        "an unlimited design budget".into()
    } else {
        format!("a design budget of {}", budget(limit))
    }
}

/// The cells that have an answer, with their totals under attack.
pub(super) fn answered(study: &Study) -> impl Iterator<Item = (&Cell, &Totals)> + Clone {
    study.cells.iter().filter_map(|cell| Some((cell, cell.attacked.as_ref()?)))
}

pub(super) fn worst_case(cell: &Cell) -> &'static str {
    if is_settled(cell.status) { "worst case" } else { "worst case found" }
}

/// A sentence, with a space before it, or nothing.
pub(super) fn guarantee_of(cell: &Cell) -> String {
    let guarantee = cell.guaranteed_service.as_ref();
    guarantee.map_or_else(String::new, |guarantee| format!(" The guaranteed service is {}.", assured(guarantee)))
}
