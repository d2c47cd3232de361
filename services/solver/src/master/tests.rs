use super::cuts::Subject;
use super::*;
use crate::attacker::{Branch, Siege};
use crate::operator::Operator;
use oad_network::{Chain, Size, generate};
use rand::{Rng, SeedableRng};

/// A false cut may leave the optimum alone, so each is held against the true worst case of designs all over the space.
#[test]
fn no_cut_is_above_the_worst_case_of_any_design() {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(5);
    let watch = Watch::default();
    let mut kinds_seen = [0; 3];
    let few = Size { suppliers: 12, producers: 9, warehouses: 3, customers: 4 };
    // This one has zones of customers, and grades of makers.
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
        let program = Rc::new(Program::build(&network, 0.5, &[]).unwrap());
        let arsenal = Rc::new(Arsenal::new(&network, &program, attack_budget));
        let mut master = Master::new(&network, &settings, &program, (arsenal.clone(), Vec::new()), &watch).unwrap();
        let mut open = Queue::default();
        open.push(Region::default());
        for _ in 0..10 {
            master.explore(10_000_000, &mut open, &mut MasterReply::default()).unwrap();
        }
        let mut designs: Vec<Vec<bool>> = master.appraisals.keys().take(20).cloned().collect();
        let share = 17.0 / master.choices.len() as f64;
        designs.extend((0..60).map(|_| (0..master.choices.len()).map(|_| random.random_bool(share)).collect()));
        let mut operator = Operator::new(program.clone());
        for (picks, scope) in designs.iter().filter_map(|picks| Some((picks, master.choices.scope_of(picks)?))) {
            let point = point_of(picks);
            operator.set_design(&master.choices.openness(&point));
            let mut siege = Siege::new(&arsenal, &mut operator, &watch, 1e-7, (0.0, Vec::new()));
            siege.open.push(Branch::all());
            siege.run(u64::MAX, f64::INFINITY).unwrap();
            let worst = siege.closed * (1.0 + 1e-7);

            let cuts = master.scout.shelf.cuts().iter().filter(|cut| cut.holds_in(&scope));
            let shortage = cuts
                .clone()
                .filter(|cut| cut.subject == Subject::Shortage)
                .map(|cut| cut.at(&point))
                .fold(0.0, f64::max);
            assert!(
                master.scout.objective.floor + shortage <= worst,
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
    assert!(kinds_seen.iter().all(|&count| count > 100), "plain, spread and carrying cuts: {kinds_seen:?}");
}
