//! The stopping rules, on invented replies, and the schedule, on real ones.

use super::Search;
use super::hints::Hints;
use super::verification::Verification;
use crate::base::deadline::Stop;
use crate::base::parameters::{LEAST_GROUP_TESTING_WORK, SHORTEST_WORK};
use crate::messages::driver::Driver;
use crate::messages::node::{AttackNode, Node};
use crate::messages::task::{Answer, AttackerReply, AttackerTask, Found, Heuristic, NormalTimes, Reply, Task, Work};
use crate::problem::design::Design;
use crate::problem::outcome::Cost;
use crate::problem::plan::Plan;
use crate::problem::settings::Settings;
use crate::worker::Worker;
use oad_network::{Chain, Group, Network, Shape, Size, generate, generate_shape};
use oad_result::Status;
use std::collections::VecDeque;
use std::sync::Arc;

fn reply_at(cost: Cost) -> AttackerReply {
    AttackerReply {
        offset: Cost::default(),
        rate: 1.0,
        unit: 1.0,
        normal: Some(NormalTimes { plan: Plan::default(), misses_obligations: false, unavoidable: 0.0 }),
        worst: Some(Found { attack: Vec::new(), cost, plan: Plan::default() }),
        nodes: Vec::new(),
        closed: 0.0,
        realistic_cost: None,
        work: 1,
    }
}

/// A search over today's network alone, after one attacker task that costs a plan at 100 and leaves this open.
fn after_one_reply(cost: Cost, open_bound: Option<f64>, time_limit: Option<f64>) -> Search {
    let network = Arc::new(Network::compile(&generate(Chain::Simple, Size::SMALL, 1).unwrap()).unwrap());
    let mut search = Search::new(network, Settings { time_limit, ..Settings::default() }, &Hints::default()).unwrap();
    let id = search.next_task(1).unwrap().id;
    let nodes = open_bound.map(|bound| AttackNode::all().at_most(bound)).into_iter().collect();
    let reply = AttackerReply { nodes, ..reply_at(cost) };
    search.accept(Reply { id, result: Ok(Answer::Attacker(reply)), devices: Box::default() });
    search
}

fn ending(search: &Search) -> (Status, f64, f64) {
    let outcome = search.outcome().unwrap();
    (outcome.status, outcome.lower_bound, outcome.best.unwrap().objective)
}

#[test]
fn bounds_that_meet_are_optimal() {
    assert_eq!(ending(&after_one_reply(Cost::exact(100.0), None, None)), (Status::Optimal, 100.0, 100.0));
}

#[test]
fn bounds_that_rounding_keeps_apart_are_reported_and_not_called_optimal() {
    let cost = Cost { lower: 99.0, plan: 100.0, upper: 100.5 };
    assert_eq!(ending(&after_one_reply(cost, None, None)), (Status::PrecisionLimit, 99.0, 100.5));
}

#[test]
fn an_open_node_sets_the_objective_at_the_time_limit() {
    let mut search = after_one_reply(Cost::exact(100.0), Some(130.0), Some(5.0));
    assert!(!search.is_finished());
    search.tick(5.0);
    assert_eq!(ending(&search), (Status::TimeLimit, 100.0, 130.0));
}

/// Runs a search on so many workers, who reply in turn. `step` sees each task, and says whether to crash before its reply.
fn run_on(workers: usize, settings: Settings, mut step: impl FnMut(&mut Search, &Task) -> bool) -> Search {
    let network = Arc::new(Network::compile(&generate_shape(Shape::Retail, Size::MEDIUM, 1).unwrap()).unwrap());
    let settings = Settings { attack_budget: 3.0, design_budget: 2e6, assess_today: false, ..settings };
    let mut search = Search::new(network.clone(), settings, &Hints::default()).unwrap();
    let (mut pool, mut tasks) = (VecDeque::from_iter((0..workers).map(|_| Worker::default())), VecDeque::new());
    while !search.is_finished() {
        tasks.extend((tasks.len()..workers).map_while(|_| search.next_task(workers)));
        let Some(task) = tasks.pop_front() else { break };
        if step(&mut search, &task) {
            (search, tasks, pool[0]) = (Search::resume(search.checkpoint()), VecDeque::new(), Worker::default());
            continue;
        }
        search.accept(pool[0].run(&network, &task, &Stop::default()));
        pool.rotate_left(1);
    }
    search
}

#[test]
fn workers_with_no_node_dive_and_a_crash_among_them_changes_no_optimum() {
    let (mut dives, mut shared_probes) = (0, 0);
    let many = run_on(16, Settings::default(), |_, task| {
        let Work::Master(task) = &task.work else { return false };
        shared_probes += usize::from((0..50).any(|subject| task.history.probes.seen(subject, 0).1 > 0.0));
        let is_random_dive = matches!(task.heuristic, Some(Heuristic::Dive { seed: Some(_), .. }));
        dives += usize::from(is_random_dive);
        is_random_dive && dives == 2
    });
    assert!(dives > 2 && shared_probes > 0, "{dives} dives, {shared_probes} tasks with the probes of others");
    let ((status, lower, upper), (_, _, alone)) =
        (ending(&many), ending(&run_on(1, Settings::default(), |_, _| false)));
    assert_eq!(status, Status::Optimal);
    assert!(lower <= alone && upper <= alone * (1.0 + Settings::default().gap), "{lower} to {upper}, against {alone}");
}

/// Until its cuts have ruled out one cheap remedy after another, the bound stays near the cost in normal times.
#[test]
fn the_root_is_not_split_while_its_bound_lies_level() {
    let network = Arc::new(Network::compile(&generate_shape(Shape::Storms, Size::LARGE, 1).unwrap()).unwrap());
    let [calm, attacked] = [0.0, 2.0].map(|attack_budget| {
        let settings = Settings { attack_budget, design_budget: 3e6, assess_today: false, ..Settings::default() };
        let (mut search, mut worker) =
            (Search::new(network.clone(), settings, &Hints::default()).unwrap(), Worker::default());
        while search.frontier.front().is_some_and(Node::is_root) {
            let task = search.next_task(1).unwrap();
            search.accept(worker.run(&network, &task, &Stop::default()));
        }
        search.progress().lower_bound
    });
    assert!(attacked > 1.03 * calm, "{attacked} against {calm}");
}

#[test]
fn near_its_time_limit_a_search_turns_from_designs_to_their_proofs() {
    let mut shares = None;
    run_on(1, Settings { time_limit: Some(1000.0), ..Settings::default() }, |search, _| {
        if search.state.best.is_some() && search.tentative_cutoff() < 0.8 * search.cutoff() {
            shares = Some([100.0, 900.0].map(|seconds| {
                search.tick(seconds);
                search.attacker_share()
            }));
            search.cancel();
        }
        false
    });
    let [early, late] = shares.expect("some candidate is far better than today's network");
    assert!(early <= 1.0 && late > 5.0, "{early} and then {late}");
}

#[test]
fn no_heuristic_starts_once_its_design_could_not_be_proven_in_time() {
    let [early, late] = [0.0, 999.0].map(|seconds| {
        let mut heuristics = 0;
        let search = run_on(1, Settings { time_limit: Some(1000.0), ..Settings::default() }, |search, task| {
            search.tick(seconds);
            heuristics += usize::from(matches!(&task.work, Work::Master(task) if task.heuristic.is_some()));
            false
        });
        assert_eq!(ending(&search).0, Status::Optimal);
        heuristics
    });
    assert!(early > 0 && late == 0, "{early} and then {late}");
}

/// The clock keeps step with the work, at a second for each million.
#[test]
fn a_heuristic_gets_a_shorter_task_where_little_time_is_left() {
    let [tight, ample] = [700.0, 1e6].map(|limit| {
        let mut longest = 0;
        run_on(1, Settings { time_limit: Some(limit), ..Settings::default() }, |search, task| {
            if let Work::Master(task) = &task.work {
                longest = longest.max(if task.heuristic.is_some() { task.work } else { 0 });
            }
            search.tick((search.state.master_work + search.state.attacker_work) as f64 / 1e6);
            false
        });
        longest
    });
    assert!(0 < tight && tight < ample, "{tight} against {ample}");
}

#[test]
fn many_workers_prove_the_runners_up_too_and_two_only_the_favourite() {
    let proven_on = |slots: usize| {
        let mut search = after_one_reply(Cost::exact(100.0), Some(130.0), None);
        let candidate = |found: f64| {
            let mut verification =
                Verification::of(Design { open: vec![found as usize], ..Design::default() }, vec![0]);
            verification.bound.found = found;
            verification
        };
        search.state.verifications = [50.0, 60.0, 120.0].map(candidate).into();
        (search.state.statistics.master_tasks, search.state.refutations) = (1, vec![vec![7]]);
        let design = |task: Task| match task.work {
            Work::Attacker(task) if task.refutations == [[7]] => task.design.open[0],
            other => panic!("{other:?}"),
        };
        Vec::from_iter(std::iter::from_fn(|| search.next_task(slots)).map(design))
    };
    assert_eq!([proven_on(16), proven_on(2)], [vec![50, 60], vec![50]]);
}

/// The root is never bounded, so all the cuts are the heuristic's own.
#[test]
fn row_weighting_alone_reaches_the_optimum_that_the_tree_proves() {
    let size = Size { suppliers: 6, producers: 4, warehouses: 5, customers: 12 };
    let free = Network::compile(&generate_shape(Shape::Retail, size, 1).unwrap()).unwrap();
    let sites = Vec::from_iter((0..free.locations.len()).filter(|&site| free.locations[site].opening_cost > 0.0));
    let groups = vec![Group { id: "new".into(), sites, min_open: 0, max_open: Some(1) }];
    let (limited, free) = (Arc::new(Network { groups, ..free.clone() }), Arc::new(free));
    let plain = Settings { attack_budget: 2.0, design_budget: 3e6, ..Settings::default() };
    for (network, settings) in [
        (&free, plain.clone()),
        (&limited, plain.clone()),
        (&free, Settings { normal_weight: 0.5, ..plain.clone() }),
        (&free, Settings { service_target: Some(80.0), design_budget: f64::INFINITY, assess_today: false, ..plain }),
    ] {
        let [optimum, first, weighted] = [None, Some(0), Some(8)].map(|tasks| {
            let (mut search, mut worker) =
                (Search::new(network.clone(), settings.clone(), &Hints::default()).unwrap(), Worker::default());
            while let Some(mut task) = search.next_task(1) {
                if let (Work::Master(master), Some(tasks)) = (&mut task.work, tasks) {
                    if search.state.statistics.master_tasks > tasks {
                        break;
                    }
                    let design = search.state.best.as_ref().unwrap().design.clone();
                    master.heuristic = Some(Heuristic::RowWeighting { design, bound: 0.0, seed: task.id });
                }
                search.accept(worker.run(network, &task, &Stop::default()));
            }
            search.progress().upper_bound.unwrap()
        });
        assert!(first > 1.01 * optimum && weighted < 1.001 * optimum, "from {first} to {weighted}, against {optimum}");
    }
}

#[test]
fn the_attackers_nodes_travel_together_once_they_prove_quick() {
    let nodes_sent = |work: u64| {
        let (mut verification, settings) = (Verification::of(Design::default(), Vec::new()), Settings::default());
        verification.start_task(0, f64::INFINITY, 128, 0, None);
        let reply = AttackerReply { nodes: vec![AttackNode::all(); 100], work, ..reply_at(Cost::exact(1.0)) };
        verification.end_task(0, Some(reply), &settings);
        verification.start_task(1, f64::INFINITY, 128, 0, None).nodes.len()
    };
    assert_eq!([SHORTEST_WORK, SHORTEST_WORK / 10].map(nodes_sent), [1, 10]);
}

/// The task that follows two replies: one that turns to group testing at a bound of 9, and one that leaves this bound.
fn task_after_group_testing(realistic_cost: f64, bound: f64, work: u64) -> AttackerTask {
    let (mut verification, settings) = (Verification::of(Design::default(), Vec::new()), Settings::default());
    for (id, bound, work) in [(0, 9.0, 1), (1, bound, work)] {
        verification.start_task(id, f64::INFINITY, 1, 0, None);
        let nodes = vec![AttackNode { groups: vec![vec![(0, 1), (1, 1)]], ..AttackNode::all().at_most(bound) }; 2];
        let realistic_cost = Some(if id == 0 { realistic_cost } else { 7.0 });
        let reply = AttackerReply { nodes, work, realistic_cost, ..reply_at(Cost::exact(1.0)) };
        verification.end_task(id, Some(reply), &settings);
    }
    assert_eq!(verification.objective(&settings), Some(bound));
    verification.start_task(2, f64::INFINITY, 1, 0, None)
}

#[test]
fn a_proof_starts_again_with_the_counterpart_only_if_group_testing_has_had_its_time_and_gained_nothing() {
    let course = |realistic_cost, bound, work| {
        let task = task_after_group_testing(realistic_cost, bound, work);
        (task.realistic_cost, task.nodes.iter().map(|node| (node.bound, node.groups.len())).collect::<Vec<_>>())
    };
    let long = 2 * LEAST_GROUP_TESTING_WORK;
    assert_eq!(course(1.5, 9.0, long), (Some(0.0), vec![(9.0, 0)]));
    assert_eq!(course(1.5, 9.0, long / 4), (Some(1.5), vec![(9.0, 1); 2]));
    assert_eq!(course(1.5, 8.0, long), (Some(1.5), vec![(8.0, 1); 2]));
    // The counterpart looked far looser here, so group testing gets longer.
    assert_eq!(course(4.0, 9.0, long), (Some(4.0), vec![(9.0, 1); 2]));
    assert_eq!(course(4.0, 9.0, 10 * long), (Some(0.0), vec![(9.0, 0)]));
    assert_eq!(course(0.5, 9.0, long), (Some(0.5), vec![(9.0, 1); 2]));
    assert_eq!(course(f64::INFINITY, 9.0, 100 * long), (Some(f64::INFINITY), vec![(9.0, 1); 2]));
}
