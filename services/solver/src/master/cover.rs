//! Bounds the cost by the count of an item's makers: even the best k of them leave only so much after an attack.

use super::choices::{Choices, Scope};
use super::scarcity::{Routes, Scarcity};
use crate::attacker::{Arsenal, Knapsack, Worth};
use crate::operator::Operator;
use crate::program::{Damage, Role};
use oad_network::Network;
use rustc_hash::FxHashMap;
use std::rc::Rc;

const MOST_REMEMBERED: usize = 5_000;

struct Maker {
    /// The choices to open and to protect its site.
    choices: [Option<usize>; 2],
    limit: f64,
    /// By the item's purses, what an attack that spends so much leaves of it.
    lefts: Vec<f64>,
}

struct Item {
    tally: usize,
    scarcity: Scarcity,
    purses: Vec<f64>,
    /// The strongest first.
    makers: Vec<Maker>,
    remembered: FxHashMap<Vec<Option<bool>>, Rc<[f64]>>,
}

/// In one scope: with `taken + k` of the tally open, the cost under attack is at least `costs[k]`. Later counts say nothing.
pub(super) struct Cover {
    pub tally: usize,
    pub taken: usize,
    pub costs: Rc<[f64]>,
}

pub(super) struct Covers {
    items: Vec<Item>,
    budget: f64,
    floor: f64,
    knapsack: Knapsack,
}

impl Covers {
    /// The operator holds the design with everything open.
    pub fn new(network: &Network, choices: &Choices, (arsenal, given): (&Arsenal, &Damage), operator: &Operator, floor: f64) -> Self {
        let (program, worth) = (&*operator.program, Worth::new(operator));
        let mut routes = Routes::new(program, &choices.possible);
        let mut items = Vec::new();
        for pool in program.pools.iter().filter(|pool| pool.need > 0.0) {
            let Role::Process(first) = program.roles[pool.members[0]] else { continue };
            let tally = choices.activity_tallies[&network.processes[first as usize].activity];
            let members: Vec<usize> = pool.members.iter().copied().filter(|&it| choices.possible[program.ends[it][0] as usize]).collect();
            let worth = members.iter().map(|&member| worth.price_limit(member)).fold(0.0, f64::max).min(1e3 * program.ruin / pool.need);
            if choices.tallies[tally].choices.is_empty() || worth <= 0.0 {
                continue;
            }
            let threats = |member: usize| arsenal.threats(member as u32).iter().map(|&(target, place)| (&arsenal.targets[target], place));
            let costs = members.iter().flat_map(|&member| threats(member)).flat_map(|(target, _)| &target.costs);
            let mut purses: Vec<f64> = costs.copied().chain([0.0]).collect();
            purses.sort_by(f64::total_cmp);
            purses.dedup();
            let maker = |&member: &usize| {
                let limit = program.limits[member];
                let start = given.iter().find(|(column, _)| *column as usize == member).map_or(limit, |(_, left)| *left);
                let left = |&purse: &f64| threats(member).map(|(it, place)| it.lefts(place)[it.level_for(purse)]).fold(start, f64::min);
                Maker { choices: choices.of_site[program.ends[member][0] as usize], limit, lefts: purses.iter().map(left).collect() }
            };
            let mut makers: Vec<Maker> = members.iter().map(maker).collect();
            makers.sort_by(|a, b| b.lefts.iter().sum::<f64>().total_cmp(&a.lefts.iter().sum()));
            if makers.iter().all(|maker| maker.limit <= 1e6) {
                items.push(Item { tally, scarcity: routes.scarcity(pool, worth), purses, makers, remembered: FxHashMap::default() });
            }
        }
        let mut knapsack = Knapsack::default();
        knapsack.work = routes.work;
        Self { items, budget: arsenal.budget, floor, knapsack }
    }

    pub fn work(&self) -> u64 {
        self.knapsack.work as u64
    }

    pub fn within(&mut self, scope: &Scope) -> Vec<Cover> {
        let mut covers = Vec::new();
        for item in &mut self.items {
            let state = |choice: Option<usize>, otherwise: bool| choice.map_or(Some(otherwise), |choice| scope.settled[choice]);
            let states = item.makers.iter().flat_map(|maker| [state(maker.choices[0], true), state(maker.choices[1], false)]);
            let states: Vec<Option<bool>> = states.collect();
            let taken = item.makers.iter().filter(|maker| state(maker.choices[0], false) == Some(true)).count();
            if item.remembered.len() >= MOST_REMEMBERED {
                item.remembered.clear();
            }
            let costs = item.remembered.get(&states).cloned().unwrap_or_else(|| {
                let costs = item.costs(&states, self.budget, self.floor, &mut self.knapsack);
                item.remembered.insert(states, costs.clone());
                costs
            });
            self.knapsack.work += 150;
            if !costs.is_empty() {
                covers.push(Cover { tally: item.tally, taken, costs });
            }
        }
        covers
    }
}

impl Item {
    /// `states` holds, for each maker, whether it is open and whether it is protected.
    fn costs(&self, states: &[Option<bool>], budget: f64, floor: f64, knapsack: &mut Knapsack) -> Rc<[f64]> {
        let with = |open: Option<bool>| {
            let makers = self.makers.iter().zip(states.chunks(2)).filter(move |(_, state)| state[0] == open);
            makers.map(|(maker, state)| if state[1] == Some(false) { maker.lefts.clone() } else { vec![maker.limit; maker.lefts.len()] })
        };
        // The k-th free maker of any design is no stronger than the best of those from the k-th on.
        let mut free: Vec<Vec<f64>> = with(None).collect();
        for place in (1..free.len()).rev() {
            free[place - 1] = free[place - 1].iter().zip(&free[place]).map(|(own, later)| own.max(*later)).collect();
        }
        knapsack.clear();
        let add = |knapsack: &mut Knapsack, lefts: Vec<f64>| {
            knapsack.add_group(&self.purses, &lefts.iter().map(|left| lefts[0] - left).collect::<Vec<_>>());
            lefts[0]
        };
        let mut total: f64 = with(Some(true)).map(|lefts| add(knapsack, lefts)).sum();
        let (mut costs, mut free) = (Vec::new(), free.into_iter());
        loop {
            let picks = knapsack.pack(budget);
            let cost = self.scarcity.cost((total - knapsack.value(&picks)).max(0.0) + 1e-12 * total);
            if cost <= floor * (1.0 + 1e-9) {
                break;
            }
            costs.push(cost);
            let Some(lefts) = free.next() else { break };
            total += add(knapsack, lefts);
        }
        costs.into()
    }
}

impl Cover {
    /// The line (cost with none of the free makers, fall per maker) under all the counts from `least` to `most` that
    /// is highest at `count`. Counts are of free makers.
    pub fn line(&self, (least, most): (usize, usize), count: f64, floor: f64) -> (f64, f64) {
        let cost = |count: usize| self.costs.get(count).copied().unwrap_or(floor);
        let (mut from, last) = (least, most.min(self.costs.len()));
        while from < last {
            let fall = |to: usize| (cost(from) - cost(to)) / (to - from) as f64;
            let to = (from + 1..=last).max_by(|&a, &b| fall(a).total_cmp(&fall(b))).unwrap_or(last);
            if count <= to as f64 || to == last {
                return (cost(from) + fall(to) * from as f64, fall(to));
            }
            from = to;
        }
        (cost(from), 0.0)
    }
}
