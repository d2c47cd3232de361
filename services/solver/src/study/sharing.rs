//! What the finished solves of a study prove about those that stopped early.

use super::agenda::CellPlan;
use super::answer::Answer;
use crate::problem::settings::Settings;
use crate::result::design_rules::is_allowed;
use oad_network::Network;
use oad_result::{Cell, Guarantee, Progress, Status};

/// Each answer's cell, with the best design and the best lower bound that any of the answers holds for it.
pub(super) fn improved_cells(network: &Network, answers: &[(&CellPlan, &Answer)]) -> Vec<Cell> {
    let improve = |&(plan, answer): &(&CellPlan, &Answer)| {
        let (settings, mut cell) = (&plan.settings, answer.cell.clone());
        // A named design is given, or other cells have judged it, so it must stay.
        if matches!(cell.status, Status::Optimal | Status::Infeasible) || cell.design_name.is_some() {
            return cell;
        }
        cell.lower_bound = cell.lower_bound.max(known_bound(settings, answers));
        for (CellPlan { settings: theirs, .. }, other) in
            answers.iter().filter(|(other, _)| are_alike(&other.settings, settings))
        {
            if theirs.attack_budget == settings.attack_budget
                && other.cell.objective.unwrap_or(f64::INFINITY) < cell.objective.unwrap_or(f64::INFINITY)
                && other.design.as_ref().is_some_and(|design| is_allowed(network, settings, design))
            {
                let Cell { objective, design, attack, normal, attacked, guaranteed_service, .. } = other.cell.clone();
                cell = Cell { objective, design, attack, normal, attacked, guaranteed_service, ..cell };
            }
        }
        cell.lower_bound = cell.lower_bound.min(cell.objective.unwrap_or(f64::INFINITY));
        cell.gap = Progress { seconds: 0.0, lower_bound: cell.lower_bound, upper_bound: cell.objective }.gap();
        if cell.gap.is_some_and(|gap| gap <= settings.gap) {
            cell.status = Status::Optimal;
        }
        cell
    };
    let mut cells: Vec<Cell> = answers.iter().map(improve).collect();
    cells
        .chunk_by_mut(|one, next| {
            one.design_name == next.design_name && one.design_budget.or(next.design_budget).is_none()
        })
        .for_each(share_guarantees);
    cells
}

/// The best lower bound that the answers hold for a solve that chooses its design.
pub(super) fn known_bound(settings: &Settings, answers: &[(&CellPlan, &Answer)]) -> f64 {
    let is_relaxation = |(plan, answer): &&(&CellPlan, &Answer)| {
        answer.cell.design_budget.is_some()
            && are_alike(&plan.settings, settings)
            && is_easier(&plan.settings, settings)
    };
    answers.iter().filter(is_relaxation).map(|(_, answer)| answer.cell.lower_bound).fold(0.0, f64::max)
}

/// An optimum under a larger design budget whose design is within this one, and so is optimal here too.
pub(super) fn known_answer(network: &Network, plan: &CellPlan, answers: &[(&CellPlan, &Answer)]) -> Option<Answer> {
    let settings = &plan.settings;
    let is_shared = |(other, answer): &&(&CellPlan, &Answer)| {
        answer.cell.status == Status::Optimal
            && other.settings.design_budget >= settings.design_budget
            && Settings { design_budget: settings.design_budget, ..other.settings.clone() } == *settings
            && answer.design.as_ref().is_some_and(|design| is_allowed(network, settings, design))
    };
    let (_, answer) = answers.iter().find(is_shared).filter(|_| settings.chooses_design())?;
    let Answer { cell: Cell { design_name, design_budget, seconds, .. }, statistics, .. } =
        Answer::none(plan, Status::Optimal);
    let cell = Cell { design_name, design_budget, seconds, ..answer.cell.clone() };
    Some(Answer { cell, statistics, ..(*answer).clone() })
}

fn are_alike(one: &Settings, other: &Settings) -> bool {
    let question =
        |it: &Settings| (it.goal(), it.service_target, it.penalty_weight, it.normal_weight, it.payback_years);
    question(one) == question(other)
}

/// What one design guarantees against a threat, it guarantees against a smaller one, whose attacks the larger can make.
fn share_guarantees(cells: &mut [Cell]) {
    let mut guarantees: Vec<_> =
        cells.iter_mut().filter_map(|cell| Some((cell.attack_budget.0, cell.guaranteed_service.as_mut()?))).collect();
    guarantees.sort_by(|first, second| second.0.total_cmp(&first.0));
    let mut least = 0.0f64;
    for (_, guarantee) in &mut guarantees {
        least = least.max(guarantee.percent);
        (guarantee.percent, guarantee.found_percent) = (least, guarantee.found_percent.max(least));
    }
    for larger in (1..guarantees.len()).rev().map(|place| place - 1) {
        let Guarantee { found_percent, attack, .. } = guarantees[larger + 1].1.clone();
        let guarantee = &mut guarantees[larger].1;
        if !guarantee.proven && found_percent < guarantee.found_percent {
            (guarantee.found_percent, guarantee.attack) = (found_percent, attack);
        }
    }
}

/// Whether the optimum under `one` can be no higher than under `other`.
/// A design budget of 0 is no special case of a larger one, as today's network need not meet the groups' limits.
fn is_easier(one: &Settings, other: &Settings) -> bool {
    let has_all_designs = one.design_budget == other.design_budget
        || one.design_budget > other.design_budget && other.design_budget > 0.0;
    has_all_designs && one.attack_budget <= other.attack_budget
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Design;
    use oad_network::{Kind, Location, SiteStatus};

    /// The cells that come of these (attack budget, design budget, lower bound, objective, whether the site opens).
    fn improved(solves: &[(f64, f64, f64, f64, bool)]) -> Vec<(f64, f64, Status)> {
        let site = Location {
            id: "site".into(),
            name: None,
            kind: Kind::Supplier,
            position: None,
            status: SiteStatus::Candidate,
            fixed_cost: 0.0,
            opening_cost: 5.0,
            closing_cost: 0.0,
            protection_cost: None,
            probability: None,
            recovery_days: None,
            capacity: f64::INFINITY,
        };
        let solve = |&(attack_budget, design_budget, lower_bound, objective, opens): &(f64, f64, f64, f64, bool)| {
            let settings = Settings { attack_budget, design_budget, ..Settings::default() };
            let plan = CellPlan { settings, design_name: None, design_from: None };
            let mut answer = Answer::none(&plan, Status::TimeLimit);
            (answer.cell.lower_bound, answer.cell.objective) = (lower_bound, Some(objective));
            answer.design = Some(Design { open: Vec::from_iter(opens.then_some(0)), ..Design::default() });
            (plan, answer)
        };
        let solves: Vec<_> = solves.iter().map(solve).collect();
        let answers: Vec<_> = solves.iter().map(|(plan, answer)| (plan, answer)).collect();
        let cells = improved_cells(&Network { locations: vec![site], ..Network::default() }, &answers);
        cells.into_iter().map(|cell| (cell.lower_bound, cell.objective.unwrap(), cell.status)).collect()
    }

    #[test]
    fn a_design_passes_only_to_the_same_attack_budget_and_where_it_is_affordable() {
        let cells = improved(&[
            (1.0, 5.0, 0.0, 7.0, true),
            (1.0, 9.0, 0.0, 8.0, false),
            (1.0, 4.0, 0.0, 9.0, false),
            (2.0, 9.0, 0.0, 20.0, false),
        ]);
        assert_eq!(cells.iter().map(|cell| cell.1).collect::<Vec<_>>(), [7.0, 7.0, 8.0, 20.0]);
    }

    #[test]
    fn a_bound_passes_only_to_a_harder_question_and_may_close_it() {
        let solves = [
            (1.0, 9.0, 6.0, 9.0),
            (2.0, 5.0, 1.0, 6.0),
            (0.0, 9.0, 1.0, 9.0),
            (1.0, 10.0, 1.0, 9.0),
            (1.0, 0.0, 1.0, 9.0),
        ];
        let cells = improved(&solves.map(|(attack, design, lower, upper)| (attack, design, lower, upper, false)));
        assert_eq!(cells.iter().map(|cell| cell.0).collect::<Vec<_>>(), [6.0, 6.0, 1.0, 1.0, 1.0]);
        assert_eq!([cells[0].2, cells[1].2], [Status::TimeLimit, Status::Optimal]);
    }
}
