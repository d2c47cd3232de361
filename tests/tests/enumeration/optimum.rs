//! Every kind of question gets the enumeration's answer.

use oad_network::{DemandRow, Kind, LocationRow};
use oad_result::{Algorithm, Status};
use oad_solver::{Design, Hints};
use oad_tests::dice::Dice;

use crate::case::{Case, agrees, either_algorithm, ensure, for_cases};

#[test]
fn branch_and_cut_finds_the_optimum() {
    for_cases(90, |case| agrees(case, 1));
}

#[test]
fn ccg_finds_the_optimum() {
    for_cases(30, |case| {
        case.settings.algorithm = Algorithm::Ccg;
        agrees(case, 1)
    });
}

#[test]
fn several_threads_find_the_optimum() {
    for_cases(15, |case| {
        either_algorithm(case);
        agrees(case, 3)
    });
}

#[test]
fn a_wide_gap_keeps_true_bounds() {
    for_cases(15, |case| {
        either_algorithm(case);
        case.settings.gap = Dice::new(case.seed, 2).pick(&[0.02, 0.2, 1.0]);
        agrees(case, 1)
    });
}

#[test]
fn a_given_design_gets_its_worst_attack() {
    for_cases(30, |case| {
        either_algorithm(case);
        let (mut dice, locations) = (Dice::new(case.seed, 2), &case.network.locations);
        let can_open =
            |&site: &usize| locations[site].is_site() && locations[site].status != oad_network::SiteStatus::Excluded;
        let open: Vec<usize> = (0..locations.len()).filter(can_open).filter(|_| dice.chance(0.8)).collect();
        let protected =
            open.iter().copied().filter(|&site| locations[site].protection_cost.is_some() && dice.chance(0.5));
        let design = Design { protected: protected.collect(), open, ..Design::default() };
        case.settings.design = Some(design.clone());
        let oracle = case.oracle();
        case.check_optimal(&oracle, case.solve(1), Some(case.value(&oracle, &case.design_by_ids(&design))))
    });
}

#[test]
fn a_given_attack_gets_its_best_design() {
    for_cases(15, |case| {
        either_algorithm(case);
        let mut dice = Dice::new(case.seed, 2);
        case.settings.attack = Some((0..case.network.disruptions.len()).filter(|_| dice.chance(0.15)).collect());
        let oracle = case.oracle();
        let values = oracle.designs(case.settings.design_budget).into_iter().map(|design| case.value(&oracle, &design));
        case.check_optimal(&oracle, case.solve(1), values.min_by(f64::total_cmp))
    });
}

#[test]
fn an_iteration_limit_leaves_true_bounds() {
    for_cases(15, |case| {
        either_algorithm(case);
        let limit = Dice::new(case.seed, 2).pick(&[0, 1, 1, 2, 3]);
        case.settings.iteration_limit = Some(limit);
        let oracle = case.oracle();
        match (case.solve(1), case.optimum(&oracle)) {
            (Ok(outcome), optimum) if outcome.status == Status::IterationLimit => {
                ensure!(
                    outcome.statistics.master_tasks <= limit,
                    "{} master tasks ran",
                    outcome.statistics.master_tasks
                );
                case.check_bounds(&oracle, &outcome, optimum.unwrap_or(f64::MAX))
            }
            (answer, optimum) => case.check_optimal(&oracle, answer, optimum),
        }
    });
}

#[test]
fn hints_from_any_other_question_are_safe() {
    for_cases(15, |case| {
        let mut hints = Hints::default();
        for other in 1..=3 {
            let mut neighbour = Case { settings: Case::new(case.seed + other).settings, ..case.clone() };
            if other < 3 {
                neighbour.settings.penalty_weight = case.settings.penalty_weight;
            }
            if let Ok(search) = neighbour.solve_with(1, &hints) {
                hints.merge(search.hints());
            }
        }
        either_algorithm(case);
        let oracle = case.oracle();
        case.check_optimal(
            &oracle,
            case.solve_with(1, &hints).and_then(|search| search.outcome()),
            case.optimum(&oracle),
        )
    });
}

/// With many customers, the master's duals come from an aggregated LP.
#[test]
fn a_crowd_of_customers_keeps_the_optimum() {
    const CROWD: usize = 16;
    for_cases(12, |case| {
        let (mut dice, mut tables) = (Dice::new(case.seed, 2), case.tables.clone());
        for index in 0..CROWD {
            let id = format!("crowd{index}");
            for row in case.tables.demand.iter().filter(|row| row.location == "customer0") {
                let (quantity, penalty) =
                    (dice.number(0.1, 2.0), dice.pick(&[0.02, 0.5, 1.0, 3.0]) * row.penalty.unwrap());
                tables.demand.push(DemandRow { location: id.clone(), quantity, penalty: Some(penalty), ..row.clone() });
            }
            let [latitude, longitude] = [(); 2].map(|()| Some(dice.number(-4.0, 4.0)));
            tables.locations.push(LocationRow { id, kind: Kind::Customer, latitude, longitude, ..Default::default() });
        }
        *case = Case::of(case.seed, tables, case.settings.clone());
        agrees(case, 1)
    });
}
