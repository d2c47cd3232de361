use super::caches::Master;
use super::tree::{Cutoffs, Tree};
use crate::attacker::branch_and_bound::{BranchAndBound, Threshold};
use crate::attacker::uncertainty_set::UncertaintySet;
use crate::messages::cut::Subject;
use crate::messages::history::History;
use crate::messages::node::{AttackNode, Node};
use crate::operator::Operator;
use crate::operator::set::OperatorSet;
use crate::problem::gap::Gap;
use crate::problem::objective::Costing;
use crate::problem::settings::Settings;
use crate::problem::variables::point_of;
use oad_network::{Chain, Network, Size, generate};
use rand::{Rng, SeedableRng};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A false cut may leave the optimum alone, so each is held against the true worst case of designs all over the space.
#[test]
fn no_cut_is_above_the_worst_case_of_any_design() {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(5);

    let mut kinds_seen = [0; 3];
    let few = Size { suppliers: 12, producers: 9, warehouses: 3, customers: 4 };
    // This one has aggregates of customers, and classes of makers.
    let many = Size { suppliers: 45, producers: 4, warehouses: 3, customers: 60 };
    for (chain, size, attack_budget) in [
        (Chain::Simple, few, 200.0),
        (Chain::LinSingl, few, 50.0),
        (Chain::LinMulti, few, 100.0),
        (Chain::LinMulti, few, 0.0),
        (Chain::Simple, many, 50.0),
    ] {
        let network = Network::compile(&generate(chain, size, 2).unwrap()).unwrap();
        let settings = Settings { attack_budget, design_budget: 5e6, ..Settings::default() };
        let programs = OperatorSet::new(Rc::default(), None);
        let program = programs.program(&network, Costing::PLAIN).unwrap();
        let uncertainty = Rc::new(UncertaintySet::new(&network, &program, attack_budget));
        let mut master = Master::new(&network, &settings, &programs, uncertainty.clone()).unwrap();
        let cutoffs = Cutoffs { proven: f64::INFINITY, tentative: f64::INFINITY, gap: Gap::of(&settings, 0.0) };
        let mut tree = Tree::new(&mut master, cutoffs, FxHashMap::default(), History::default());
        tree.open.push(Node::default());
        for _ in 0..10 {
            tree.explore(10_000_000).unwrap();
        }
        let mut designs: Vec<Vec<bool>> = master.designs.0.keys().take(20).cloned().collect();
        let share = 17.0 / master.instance.variables.len() as f64;
        designs
            .extend((0..60).map(|_| (0..master.instance.variables.len()).map(|_| random.random_bool(share)).collect()));
        let mut operator = Operator::new(program.clone(), Rc::default());
        for (solution, domain) in
            designs.iter().filter_map(|solution| Some((solution, master.instance.variables.domain_of(solution)?)))
        {
            let point = point_of(solution);
            operator.set_design(&master.instance.variables.openness(&point));
            let mut attacker = BranchAndBound::new(
                &uncertainty,
                &mut operator,
                Threshold::relative(1e-7),
                (0.0, Vec::new()),
                Default::default(),
            );
            attacker.open.push(AttackNode::all());
            attacker.run(u64::MAX, f64::INFINITY).unwrap();
            let worst = attacker.closed * (1.0 + 1e-7);

            let cuts = master.cut_pool.cuts().iter().filter(|cut| cut.holds_in(&domain));
            let shortage = cuts
                .clone()
                .filter(|cut| cut.subject == Subject::Shortage)
                .map(|cut| cut.at(&point))
                .fold(0.0, f64::max);
            assert!(
                master.objective.attacked.floor + shortage <= worst,
                "{chain:?}: the shortage cost {shortage} is too high"
            );
            for cut in cuts.filter(|cut| cut.subject == Subject::Attacked) {
                let claimed = cut.at(&point) + cut.carry * shortage;
                assert!(claimed <= worst, "{chain:?}: {claimed} is above {worst}");
                let kinds = [true, !cut.conditions.is_empty(), cut.carry * shortage > 0.0];
                kinds_seen.iter_mut().zip(kinds).for_each(|(count, is_seen)| *count += usize::from(is_seen));
            }
        }
    }
    assert!(kinds_seen.iter().all(|&count| count > 100), "plain, mixed and carrying cuts: {kinds_seen:?}");
}
