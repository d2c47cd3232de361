//! Bounds the cost by the count of an item's makers: even the best k of them leave only so much after an attack.

use super::choices::{Choices, Scope};
use super::cuts::{Cut, Subject};
use super::hull::Hull;
use super::scarcity::{Margins, Scarcity};
use crate::attacker::{Arsenal, Knapsack};
use crate::operator::Operator;
use crate::program::{Damage, Role};
use oad_network::{Network, fits};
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
        /// Over the makers that have a choice, if their sets are few enough.
 hull: Option<Hull>,
    remembered: FxHashMap<Vec<Option<bool>>, Rc<[f64]>>,
}

/// In one scope: with `taken + k` of the tally open, the shortage cost is at least `costs[k]`. Later counts say nothing.
pub(super) struct Cover {
    pub tally: usize,
    pub taken: usize,
    pub costs: Rc<[f64]>,
}

pub(super) struct Covers {
    items: Vec<Item>,
    budget: f64, pub margins: Margins, knapsack: Knapsack,
}

impl Covers {
    /// The operator holds the design with everything open.
    pub fn new(network: &Network, choices: &Choices, (arsenal, given): (&Arsenal, &Damage), operator: &Operator) -> Self {
        let program = &*operator.program;
let (margins, mut knapsack) = (Margins::new(program, operator.simplex().duals()), Knapsack::default());
        let mut items = Vec::new();
        for pool in program.pools.iter().filter(|pool| pool.need > 0.0) {
            let Role::Process(first) = program.roles[pool.members[0]] else { continue };
            let tally = choices.activity_tallies[&network.processes[first as usize].activity];
            let members: Vec<usize> = pool.members.iter().copied().filter(|&it| choices.possible[program.ends[it][0] as usize]).collect();
            if choices.tallies[tally].choices.is_empty() {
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
                let scarcity = margins.scarcity(program, &choices.possible, pool);
                let mut item = Item { tally, scarcity, purses, makers, hull: None, remembered: FxHashMap::default() };
                item.hull = item.build_hull(choices, arsenal.budget, &mut knapsack);
                items.push(item);
            }
        }
        Self { items, budget: arsenal.budget, margins, knapsack }
    }

    /// The shortage cost that the hulls prove at the point, and the facets that lie furthest above `known`.
    pub fn separate(&mut self, point: &[f64], known: f64) -> (f64, Vec<Cut>) {
        let work = &mut self.knapsack.work;
        let mut found = Vec::new();
        for (item, hull) in self.items.iter().filter_map(|item| Some((item, item.hull.as_ref()?))) {
            let shares: Vec<f64> = item.choices().map(|choice| point[choice]).collect();
            found.extend(hull.facet(&shares, false, known, work).map(|facet| (facet.value, item, hull, shares)));
        }
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (mut highest, mut cuts) = (0.0f64, Vec::new());
        for (_, item, hull, shares) in found.into_iter().take(crate::tune("FACETS", 6.0) as usize) {
            let Some(facet) = hull.facet(&shares, true, known, work) else { continue };
            let mut slopes = vec![0.0; point.len()];
            item.choices().zip(facet.slopes).for_each(|(choice, slope)| slopes[choice] = slope);
            cuts.push(Cut::new(Subject::Shortage, facet.constant, slopes, 0.0, Vec::new()));
            highest = highest.max(facet.value);
        }
        (highest, cuts)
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
                let costs = item.costs(&states, self.budget, &mut self.knapsack);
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
    fn choices(&self) -> impl Iterator<Item = usize> {
        self.makers.iter().filter_map(|maker| maker.choices[0])
    }

    /// Puts a maker within the attacker's reach, and returns its capacity.
    fn offer(&self, knapsack: &mut Knapsack, lefts: &[f64]) -> f64 {
        knapsack.add_group(&self.purses, lefts.iter().map(|left| lefts[0] - left));
        lefts[0]
    }

    fn shortage_cost(&self, total: f64, budget: f64, knapsack: &mut Knapsack) -> f64 {
        let picks = knapsack.pack(budget);
        self.scarcity.cost((total - knapsack.value(&picks)).max(0.0) + 1e-9 * total)
    }

    /// A maker that may be protected counts as immune.
    fn build_hull(&self, choices: &Choices, budget: f64, knapsack: &mut Knapsack) -> Option<Hull> {
        let most_sets = crate::tune("SETS", 20_000.0) as usize;
        let lefts = |maker: &Maker| if maker.choices[1].is_some() { vec![maker.limit; self.purses.len()] } else { maker.lefts.clone() };
        let required: Vec<_> = self.makers.iter().filter(|maker| maker.choices[0].is_none()).map(lefts).collect();
        let free: Vec<_> = self.makers.iter().filter_map(|maker| Some((choices.list[maker.choices[0]?].price, lefts(maker)))).collect();
        Hull::build(free.len(), most_sets, |set| {
            fits(set.iter().map(|&maker| free[maker].0).sum(), choices.budget).then(|| {
                knapsack.clear();
                let open = required.iter().chain(set.iter().map(|&maker| &free[maker].1));
                let total = open.map(|lefts| self.offer(knapsack, lefts)).sum();
                self.shortage_cost(total, budget, knapsack)
            })
        })
    }

    /// `states` holds, for each maker, whether it is open and whether it is protected.
    fn costs(&self, states: &[Option<bool>], budget: f64, knapsack: &mut Knapsack) -> Rc<[f64]> {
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
        let mut total: f64 = with(Some(true)).map(|lefts| self.offer(knapsack, &lefts)).sum();
        let (mut costs, mut free) = (Vec::new(), free.into_iter());
        loop {
            let cost = self.shortage_cost(total, budget, knapsack);
            if cost <= 0.0 {
                break;
            }
            costs.push(cost);
            let Some(lefts) = free.next() else { break };
            total += self.offer(knapsack, &lefts);
        }
        costs.into()
    }
}

impl Cover {
    /// The line (cost with none of the free makers, fall per maker) under all the counts from `least` to `most` that
    /// is highest at `count`. Counts are of free makers.
    pub fn line(&self, (least, most): (usize, usize), count: f64) -> (f64, f64) {
        let cost = |count: usize| self.costs.get(count).copied().unwrap_or(0.0);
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
