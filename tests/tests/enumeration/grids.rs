//! What the cells of a study pass on to each other changes no optimum.

use std::time::Instant;

use oad_result::{Budget, Options, Question, Request, Status};
use oad_solver::{Job, Stop, run_locally};

use crate::case::{at_most, ensure, for_cases};

#[test]
fn each_cell_of_a_grid_has_its_own_optimum() {
    for_cases(150, |case| {
        let (attacks, designs) = ([2.5, 4.0, 6.0], [4.0, 7.0, 12.0]);
        let (oracle, normal_weight) = (case.oracle(), case.settings.normal_weight);
        if oracle.solve(0.0, designs[0], normal_weight).is_none() {
            return Ok(());
        }
        let question = Question::Grid {
            failures: Vec::new(),
            return_periods: Vec::new(),
            attack_budgets: attacks.map(Budget).into(),
            design_budgets: designs.map(Budget).into(),
        };
        let options = Options { penalty_weight: case.settings.penalty_weight, normal_weight, ..Options::default() };
        let mut job = Job::new(case.network.clone(), Request { question, options }).unwrap();
        run_locally(&mut job, &case.network, 1, Instant::now(), &Stop::default(), |_| {}).unwrap();
        let cells = job.result().map_err(|error| error.to_string())?.study.unwrap().cells;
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
