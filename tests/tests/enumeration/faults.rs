//! The loop under an executor that does everything that its contract allows.

use oad_network::{Chain, Size, generate};
use oad_result::{Algorithm, Status};
use oad_solver::{Driver, Hints, Outcome, Reply, Search, Settings, SolveError, Stop, Task, Worker};
use oad_tests::dice::Dice;

use crate::case::{Case, Verdict, about, at_most, ensure, for_cases};

const SLOTS: usize = 4;
const MOST_STEPS: usize = 20_000;

/// How often each thing goes wrong.
#[derive(Default)]
struct Faults {
    /// A worker dies with its task, which another then runs.
    loss: f64,
    /// A reply arrives again later.
    repeat: f64,
    /// A task is told to stop before it starts.
    stop: f64,
    /// The loop is killed, and resumes from its last checkpoint.
    crash: f64,
    cancel: f64,
}

macro_rules! over_the_wire {
    ($message:expr) => {
        postcard::from_bytes(&postcard::to_stdvec($message).unwrap()).unwrap()
    };
}

/// Runs tasks in a random order, on workers that have seen different tasks. The bounds must be true at every step.
fn run(case: &Case, faults: &Faults, optimum: f64) -> Result<Result<Outcome, SolveError>, String> {
    let mut dice = Dice::new(case.seed, 3);
    let mut search = match Search::new(case.network.clone(), case.settings.clone(), &Hints::default()) {
        Ok(search) => search,
        Err(error) => return Ok(Err(error)),
    };
    let mut workers = [Worker::default(), Worker::default()];
    let (mut tasks, mut replies, mut repeats) = (Vec::<Task>::new(), Vec::<Reply>::new(), Vec::<Reply>::new());
    let mut checkpoint = search.checkpoint();
    for step in 0..MOST_STEPS {
        search.tick(step as f64 * 1e-3);
        if dice.chance(faults.cancel) {
            search.cancel();
        }
        let progress = search.progress();
        let holds =
            at_most(progress.lower_bound, optimum) && progress.upper_bound.is_none_or(|upper| at_most(optimum, upper));
        ensure!(holds, "at step {step}, {progress:?} excludes the optimum {optimum}");
        if search.is_finished() {
            replies.into_iter().chain(repeats).for_each(|late| search.accept(late));
            return Ok(search.outcome());
        }
        if dice.chance(0.5) {
            checkpoint = search.checkpoint();
        }
        if dice.chance(faults.crash) {
            search = Search::resume(over_the_wire!(&checkpoint));
            (tasks, replies, repeats) = Default::default();
            continue;
        }
        while tasks.len() + replies.len() < SLOTS
            && let Some(task) = search.next_task(SLOTS)
        {
            tasks.push(over_the_wire!(&task));
        }
        ensure!(
            search.is_finished() || tasks.len() + replies.len() > 0,
            "at step {step}, the search is stuck with no task"
        );
        let any = |dice: &mut Dice, count: usize| {
            (count > 0 && dice.chance(0.7)).then(|| dice.pick(&Vec::from_iter(0..count)))
        };
        if let Some(index) = any(&mut dice, tasks.len()) {
            let (worker, stop) = (&mut workers[dice.pick(&[0, 1])], Stop::default());
            if dice.chance(faults.stop) || !search.wants(tasks[index].id) {
                stop.raise();
            }
            let reply: Reply = over_the_wire!(&worker.run(&case.network, &tasks[index], &stop));
            if dice.chance(faults.loss) {
                // It may only have been cut off, and answer after all.
                repeats.extend(dice.chance(0.5).then_some(reply));
                *worker = Worker::default();
            } else {
                tasks.swap_remove(index);
                replies.push(reply);
            }
        }
        if let Some(index) = any(&mut dice, replies.len()) {
            repeats.extend(dice.chance(faults.repeat).then(|| replies[index].clone()));
            search.accept(replies.swap_remove(index));
        }
        if let Some(index) = any(&mut dice, repeats.len()).filter(|_| dice.chance(0.3)) {
            search.accept(repeats.swap_remove(index));
        }
    }
    Err(format!("the search did not finish in {MOST_STEPS} steps"))
}

fn withstands(case: &mut Case, faults: Faults) -> Verdict {
    if case.seed.is_multiple_of(5) {
        case.settings.algorithm = Algorithm::Ccg;
    }
    let oracle = case.oracle();
    let optimum = case.optimum(&oracle);
    let Some(value) = optimum else { return Ok(()) };
    match run(case, &faults, value)? {
        Ok(outcome) if outcome.status == Status::Cancelled && faults.cancel > 0.0 => {
            case.check_bounds(&oracle, &outcome, value)
        }
        answer => case.check_optimal(&oracle, answer, optimum),
    }
}

#[test]
fn lost_late_and_repeated_replies_are_harmless() {
    for_cases(15, |case| withstands(case, Faults { loss: 0.25, repeat: 0.4, ..Faults::default() }));
}

#[test]
fn stopped_tasks_prove_nothing_false() {
    for_cases(15, |case| withstands(case, Faults { stop: 0.3, ..Faults::default() }));
}

#[test]
fn a_search_resumes_from_any_checkpoint() {
    for_cases(15, |case| withstands(case, Faults { crash: 0.1, ..Faults::default() }));
}

#[test]
fn a_cancelled_search_keeps_true_bounds() {
    for_cases(15, |case| withstands(case, Faults { cancel: 0.1, ..Faults::default() }));
}

/// These networks are too large to enumerate, and large enough for a search of many tasks. `ccg` is the judge.
#[test]
fn a_long_search_withstands_all_faults_at_once() {
    for_cases(3, |case| {
        let mut dice = Dice::new(case.seed, 2);
        let tables = generate(dice.pick(&[Chain::Simple, Chain::LinSingl]), Size::SMALL, case.seed).unwrap();
        let (attack_budget, design_budget) = (dice.pick(&[4.0, 25.0]), dice.pick(&[1e6, 2e6]));
        let settings =
            Settings { attack_budget, design_budget, gap: 1e-7, algorithm: Algorithm::Ccg, ..Settings::default() };
        *case = Case::of(case.seed, tables, settings);
        let objective = |answer: Result<Outcome, SolveError>| match answer {
            Ok(Outcome { status: Status::Optimal, best: Some(best), .. }) => Ok(best.objective),
            other => Err(format!("{:?}", other.map(|outcome| outcome.status))),
        };
        let optimum = objective(case.solve(1))?;
        case.settings.algorithm = Algorithm::BranchAndCut;
        let found =
            objective(run(case, &Faults { loss: 0.2, repeat: 0.3, stop: 0.1, crash: 0.03, cancel: 0.0 }, optimum)?)?;
        ensure!(about(found, optimum), "ccg finds {optimum}, and branch-and-cut {found}");
        Ok(())
    });
}
