//! The story of one solve: the decision, a normal year, the worst case.

use super::phrases::{Telling, blow, comparison, performance, with_share};
use super::{decision, service, unmet};
use crate::number::{amount, count, percent};
use crate::subject::{Subject, changes_anything};
use crate::words::capitalised;
use oad_result::{COST_ROUNDING, Evaluation, Goal, Status};

pub(super) fn telling(subject: &Subject) -> Telling {
    let result = subject.result;
    let is_unmet = result.status == Status::Infeasible && (result.best.is_none() || !result.unmet.is_empty());
    let best = match &result.best {
        _ if is_unmet && subject.is_designing() => return unmet::telling(subject, "No affordable design can"),
        _ if is_unmet && subject.is_design_given() => return unmet::telling(subject, "This design cannot"),
        _ if is_unmet => return unmet::telling(subject, "Today's network cannot"),
        None => return ("There is no answer yet.".into(), Vec::new()),
        Some(best) => best,
    };
    let mut paragraphs = Vec::from_iter(decision::paragraph(subject, best));
    paragraphs.push(normal_year(subject, best));
    let guarantee = service::paragraph(subject, best);
    if result.goal == Goal::WorstCase {
        paragraphs.extend(subject.is_attacked().then(|| under_attack(subject, best)));
        paragraphs.extend(guarantee);
    } else {
        paragraphs.extend(guarantee);
        paragraphs.extend(price_of_service(subject, best));
    }
    (headline(subject, best), paragraphs)
}

fn headline(subject: &Subject, best: &Evaluation) -> String {
    let design = &best.design;
    match (subject.result.goal, subject.result.request.options.service_target, &best.guaranteed_service) {
        (Goal::ServiceTarget, Some(target), _) => return service::target_headline(subject, best, target),
        (Goal::Shortfall, _, Some(guarantee)) => return service::shortfall_headline(subject, best, guarantee),
        _ if subject.is_designing() => return decision::headline(subject, design),
        _ => {}
    }
    let name = if changes_anything(design) { "this design" } else { "today's network" };
    let occasion = match (subject.is_attacked(), subject.is_attack_given()) {
        (false, _) => "In a normal year",
        (true, true) => "Under this attack",
        (true, false) if subject.is_worst_case_proven(best) => "In its worst case",
        (true, false) => "In the worst case found",
    };
    format!("{occasion}, {name} {}.", performance(&best.attacked.totals))
}

fn normal_year(subject: &Subject, best: &Evaluation) -> String {
    let totals = &best.normal.totals;
    let mut text = match subject.is_designing() || subject.is_attacked() || subject.result.goal != Goal::WorstCase {
        true => format!("In a normal year the network {}.", performance(totals)),
        false => format!("It runs {}.", count(best.design.open.len(), "site")),
    };
    if totals.penalty_cost > COST_ROUNDING * totals.total_cost {
        text += &format!(" Of the cost, {} is penalties for what is not delivered.", amount(totals.penalty_cost));
    }
    if let Some(today) = subject.baseline().map(|today| &today.normal.totals) {
        let (compared, delivered) = (comparison(totals.total_cost, today.total_cost), percent(today.delivered_percent));
        text += &format!(" It costs {compared} today's network, which delivers {delivered}.");
    }
    text
}

/// Under a service goal the attack is the one that leaves least, so its cost is no worst case to compare designs by.
fn price_of_service(subject: &Subject, best: &Evaluation) -> Option<String> {
    let guarantee = best.guaranteed_service.as_ref()?;
    (subject.is_attack_given() || service::is_harmed(guarantee)).then(|| {
        let (normal, attacked) = (&best.normal.totals, &best.attacked.totals);
        format!(
            "When {}, delivering all that it can costs the network {}, which is {} in a normal year.",
            blow(&best.attack),
            amount(attacked.total_cost),
            comparison(attacked.total_cost, normal.total_cost)
        )
    })
}

fn under_attack(subject: &Subject, best: &Evaluation) -> String {
    let (normal, attacked) = (&best.normal.totals, &best.attacked.totals);
    let occasion = match subject.is_attack_given() {
        true => "In the given attack".into(),
        false => subject.terms.worst_case(subject.result.request.attack_budget(), subject.is_worst_case_proven(best)),
    };
    let (blow, compared) = (blow(&best.attack), comparison(attacked.total_cost, normal.total_cost));
    let text = format!(
        "{occasion}, {blow}. The network then {}. It costs {compared} in a normal year.",
        performance(attacked)
    );
    text + &subject.baseline().map_or_else(String::new, |today| saving(subject, best, today))
}

fn saving(subject: &Subject, best: &Evaluation, today: &Evaluation) -> String {
    let is_proven = subject.is_worst_case_proven(best) && subject.is_worst_case_proven(today);
    let (theirs, occasion) = match (subject.is_attack_given(), is_proven) {
        (true, _) => ("under the same attack", "under this attack"),
        (false, true) => ("in its own worst case", "in the worst case"),
        (false, false) => ("in the worst case found for it", "in the worst cases found"),
    };
    let (cost, reference) = (best.attacked.totals.total_cost, today.attacked.totals.total_cost);
    let verdict = match reference - cost {
        saved if saved.abs() <= COST_ROUNDING * reference => "saves nothing".into(),
        saved if saved > 0.0 => format!("saves {}", with_share(saved, reference)),
        saved => format!("costs {} more", with_share(-saved, reference)),
    };
    format!(
        " {}, today's network {}. So the design {verdict} {occasion}.",
        capitalised(theirs),
        performance(&today.attacked.totals)
    )
}
