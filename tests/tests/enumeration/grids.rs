//! What the cells of a study pass on to each other changes no optimum.

use std::time::Instant;

use oad_network::{Chain, Size, generate};
use oad_result::{Budget, JobResult, Options, Question, Request, Status};
use oad_solver::{Job, Settings, Stop, run_locally};

use crate::case::{Case, at_most, ensure, for_cases};

fn grid(case: &Case, attacks: &[f64], designs: &[f64]) -> Result<JobResult, String> {
    let [attack_budgets, design_budgets] = [attacks, designs].map(|list| list.iter().copied().map(Budget).collect());
    let question = Question::Grid { failures: Vec::new(), return_periods: Vec::new(), attack_budgets, design_budgets };
    let Settings { penalty_weight, normal_weight, .. } = case.settings;
    let options = Options { penalty_weight, normal_weight, ..Options::default() };
    let mut job = Job::new(case.network.clone(), Request { question, options }).unwrap();
    run_locally(&mut job, &case.network, 1, Instant::now(), &Stop::default(), |_| {}).unwrap();
    job.result().map_err(|error| error.to_string())
}

#[test]
fn each_cell_of_a_grid_has_its_own_optimum() {
    for_cases(150, |case| {
        let (attacks, designs) = ([2.5, 4.0, 6.0], [4.0, 7.0, 12.0]);
        let (oracle, normal_weight) = (case.oracle(), case.settings.normal_weight);
        if oracle.solve(0.0, designs[0], normal_weight).is_none() {
            return Ok(());
        }
        let cells = grid(case, &attacks, &designs)?.study.unwrap().cells;
        assert_eq!(cells.len(), 9);
        for cell in cells {
            let (attack, design) = (cell.attack_budget.0, cell.design_budget.unwrap().0);
            let (optimum, found) = (oracle.solve(attack, design, normal_weight).unwrap(), cell.objective.unwrap());
            let holds = cell.status == Status::Optimal && at_most(cell.lower_bound, optimum) && at_most(optimum, found);
            ensure!(holds, "at {attack} / {design}, {} to {found} against {optimum}", cell.lower_bound);
        }
        Ok(())
    });
}

#[test]
fn a_cell_that_can_afford_the_optimum_of_a_larger_budget_takes_no_task() {
    let case = Case::of(0, generate(Chain::Simple, Size::SMALL, 1).unwrap(), Settings::default());
    let [alone, both] = [&[2e9][..], &[2e9, 1e9]].map(|designs| grid(&case, &[25.0], designs).unwrap());
    assert_eq!(both.statistics, alone.statistics);
    let cells = both.study.unwrap().cells;
    assert_eq!((cells[1].design_budget, cells[1].status), (Some(Budget(1e9)), Status::Optimal));
    assert_eq!((cells[1].objective, &cells[1].design), (cells[0].objective, &cells[0].design));
}
