//! Bounds the cost by the count of an item's makers: even the best k of them leave only so much after an attack.

use super::choices::{Choices, Scope};
use super::cuts::{Cut, Subject};
use super::hull::Hull;
use super::scarcity::{Margins, Scarcity};
use crate::attacker::{Arsenal, Knapsack};
use crate::halt::{Halt, Watch};
use crate::operator::Operator;
use crate::program::{Damage, Role};
use oad_network::{Network, fits};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The budget is split among items in this many parts.
const PARTS: usize = 4;
const FACETS_AT_ONCE: usize = 6;
const MOST_REMEMBERED: usize = 5_000;
/// A hull takes the first of these numbers of grades whose sets are few enough.
const GRADE_COUNTS: [usize; 3] = [24, 12, 6];
const MOST_SETS: usize = 20_000;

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
    need: f64,
    total: Option<usize>,
    /// Over the makers that have a choice, if their sets are few enough: for the whole budget, then a part less each.
    hulls: Vec<Hull>,
    remembered: FxHashMap<Vec<Option<bool>>, Rc<[f64]>>,
}

/// In one scope: with `taken + k` of the tally open, the shortage cost is at least `costs[k]`. Later counts say nothing.
pub(super) struct Cover {
    pub tally: usize,
    pub taken: usize,
    pub costs: Rc<[f64]>,
}

/// A purse spent on one item, in whatever way is worst for each design. It leaves at most `base` and the slopes of the
/// open makers that is of any use.
#[derive(Clone, PartialEq)]
pub(super) struct Squeeze {
    /// The column that sums the item's makers.
    pub total: Option<usize>,
    pub base: f64,
    pub slopes: Vec<(usize, f64)>,
    /// Of the shortage cost, at the point where it was made.
    tangent: (f64, f64),
}

impl Squeeze {
    pub fn left(&self, point: &[f64]) -> f64 {
        self.base + self.slopes.iter().map(|&(choice, slope)| slope * point[choice]).sum::<f64>()
    }
}

#[derive(Clone, Copy)]
struct Offer {
    item: usize,
    products: u64,
    parts: usize,
    cost: f64,
}

pub(super) struct Covers {
    items: Vec<Item>,
    budget: f64,
    pub margins: Margins,
    knapsack: Knapsack,
}

impl Covers {
    /// The operator holds the design with everything open.
    pub fn new(
        network: &Network,
        choices: &Choices,
        (arsenal, given): (&Arsenal, &Damage),
        operator: &Operator,
        watch: &Watch,
    ) -> Result<Self, Halt> {
        let program = &*operator.program;
        let (margins, mut knapsack) = (Margins::new(program, operator.simplex().duals()), Knapsack::default());
        let mut items = Vec::new();
        for pool in program.pools.iter().filter(|pool| pool.need > 0.0) {
            let Role::Process(first) = program.roles[pool.members[0]] else { continue };
            let tally = choices.activity_tallies[&network.processes[first as usize].activity];
            let members: Vec<usize> =
                pool.members.iter().copied().filter(|&it| choices.possible[program.ends[it][0] as usize]).collect();
            if choices.tallies[tally].choices.is_empty() {
                continue;
            }
            let threats = |member: usize| {
                arsenal.threats(member as u32).iter().map(|&(target, place)| (&arsenal.targets[target], place))
            };
            let costs = members.iter().flat_map(|&member| threats(member)).flat_map(|(target, _)| &target.costs);
            let mut purses: Vec<f64> = costs.copied().chain([0.0]).collect();
            purses.sort_by(f64::total_cmp);
            purses.dedup();
            let maker = |&member: &usize| {
                let limit = program.limits[member];
                let start =
                    given.iter().find(|(column, _)| *column as usize == member).map_or(limit, |(_, left)| *left);
                let left = |&purse: &f64| {
                    threats(member).map(|(it, place)| it.lefts(place)[it.level_for(purse)]).fold(start, f64::min)
                };
                Maker {
                    choices: choices.of_site[program.ends[member][0] as usize],
                    limit,
                    lefts: purses.iter().map(left).collect(),
                }
            };
            let mut makers: Vec<Maker> = members.iter().map(maker).collect();
            makers.sort_by(|a, b| b.lefts.iter().sum::<f64>().total_cmp(&a.lefts.iter().sum()));
            if makers.iter().all(|maker| maker.limit <= 1e6) {
                let scarcity = margins.scarcity(program, &choices.possible, pool);
                let need = scarcity.called_for();
                // Where more than that can be of use, a hull says nothing of the total.
                let total = pool.total.filter(|_| pool.need <= need * (1.0 + 1e-10));
                items.push(Item {
                    tally,
                    scarcity,
                    purses,
                    makers,
                    need,
                    total,
                    hulls: Vec::new(),
                    remembered: FxHashMap::default(),
                });
            }
        }
        let products: Vec<u64> =
            items.iter().map(|item| item.scarcity.products).filter(|&products| products != 0).collect();
        for item in items.iter_mut().filter(|item| item.scarcity.products != 0) {
            watch.check()?;
            let can_share = item.purses.len() > 1
                && arsenal.budget.is_finite()
                && products.iter().any(|other| other & item.scarcity.products == 0);
            // A hair less, so that the parts fit the budget however they are summed.
            let purse = |parts: usize| arsenal.budget * (1.0 - 1e-13) * parts as f64 / PARTS as f64;
            let sizes = (1..=PARTS).rev().take(if can_share { PARTS } else { 1 });
            item.hulls = sizes.map_while(|parts| item.build_hull(choices, purse(parts), &mut knapsack)).collect();
        }
        Ok(Self { items, budget: arsenal.budget, margins, knapsack })
    }

    /// The cuts from single items that put the shortage cost at the point furthest above `known`.
    pub fn separate(&mut self, point: &[f64], known: f64) -> Vec<Cut> {
        let work = &mut self.knapsack.work;
        let mut found: Vec<_> =
            self.items.iter_mut().filter_map(|item| Some((item.estimate(0, point, known, work)?, item))).collect();
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        let highest = found.into_iter().take(FACETS_AT_ONCE);
        highest
            .filter_map(|(_, item)| item.squeeze(0, point, work))
            .map(|squeeze| shortage_cut(&[squeeze], point))
            .collect()
    }

    /// The worst that the attacker can do at the point with its budget split among items that share no final product.
    pub fn worst_squeezes(&mut self, point: &[f64], least: f64) -> Vec<Squeeze> {
        let work = &mut self.knapsack.work;
        let mut offers: Vec<Offer> = Vec::new();
        for (index, item) in self.items.iter_mut().enumerate() {
            for hull in 0..item.hulls.len() {
                let (products, parts) = (item.scarcity.products, PARTS - hull);
                let is_rival = |offer: &&Offer| offer.products & !products == 0 && offer.parts <= parts;
                let rival = offers.iter().filter(is_rival).map(|offer| offer.cost).fold(least, f64::max);
                match item.estimate(hull, point, rival, work) {
                    Some(cost) => offers.push(Offer { item: index, products, parts, cost }),
                    None if rival == least => break,
                    None => {}
                }
            }
        }
        offers.sort_by(|a, b| (b.cost / b.parts as f64).total_cmp(&(a.cost / a.parts as f64)));
        let mut best = (0.0, Vec::new());
        combine(&offers, &mut Vec::new(), &mut best);
        best.1
            .into_iter()
            .filter_map(|offer| self.items[offer.item].squeeze(PARTS - offer.parts, point, work))
            .collect()
    }

    pub fn work(&self) -> u64 {
        self.knapsack.work as u64
    }

    pub fn within(&mut self, scope: &Scope) -> Vec<Cover> {
        let mut covers = Vec::new();
        for item in &mut self.items {
            let state =
                |choice: Option<usize>, otherwise: bool| choice.map_or(Some(otherwise), |choice| scope.settled[choice]);
            let states =
                item.makers.iter().flat_map(|maker| [state(maker.choices[0], true), state(maker.choices[1], false)]);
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

/// Extends `taken` in every way that could beat `best`. The offers come best rate first.
fn combine(offers: &[Offer], taken: &mut Vec<Offer>, best: &mut (f64, Vec<Offer>)) {
    let (cost, parts, products) = taken
        .iter()
        .fold((0.0, 0, 0), |(cost, parts, products), it| (cost + it.cost, parts + it.parts, products | it.products));
    if cost > best.0 {
        *best = (cost, taken.clone());
    }
    for (place, offer) in offers.iter().enumerate() {
        if cost + offer.cost / offer.parts as f64 * (PARTS - parts) as f64 <= best.0 {
            break;
        }
        if parts + offer.parts <= PARTS && products & offer.products == 0 {
            taken.push(*offer);
            combine(&offers[place + 1..], taken, best);
            taken.pop();
        }
    }
}

pub(super) fn shortage_cut(squeezes: &[Squeeze], point: &[f64]) -> Cut {
    let (mut constant, mut slopes) = (0.0, vec![0.0; point.len()]);
    for squeeze in squeezes {
        let (cost, fall) = squeeze.tangent;
        constant += cost + fall * (squeeze.left(point) - squeeze.base);
        squeeze.slopes.iter().for_each(|&(choice, slope)| slopes[choice] += fall * slope);
    }
    Cut::new(Subject::Shortage, constant, slopes, 0.0, Vec::new())
}

impl Item {
    /// The shortage cost that a hull proves at the point, if that is above `least`.
    fn estimate(&mut self, hull: usize, point: &[f64], least: f64, work: &mut usize) -> Option<f64> {
        let shortage = self.hulls.get_mut(hull)?.value(point, self.need - self.scarcity.enough_for(least), work)?;
        Some(self.scarcity.cost(self.need - shortage)).filter(|&cost| cost > least)
    }

    fn squeeze(&self, hull: usize, point: &[f64], work: &mut usize) -> Option<Squeeze> {
        let facet = self.hulls.get(hull)?.facet(point, work)?;
        Some(Squeeze {
            total: self.total,
            base: self.need - facet.constant,
            slopes: facet.slopes,
            tangent: self.scarcity.tangent(self.need - facet.value),
        })
    }

    /// Puts a maker within the attacker's reach, and returns its capacity.
    fn offer(&self, knapsack: &mut Knapsack, lefts: &[f64]) -> f64 {
        knapsack.add_group(&self.purses, lefts.iter().map(|left| lefts[0] - left));
        lefts[0]
    }

    fn left_of(total: f64, budget: f64, knapsack: &mut Knapsack) -> f64 {
        let picks = knapsack.pack(budget);
        (total - knapsack.value(&picks)).max(0.0) + 1e-9 * total
    }

    /// A maker counts as the strongest and the cheapest of its grade. One that may be protected counts as immune.
    fn build_hull(&self, choices: &Choices, budget: f64, knapsack: &mut Knapsack) -> Option<Hull> {
        let lefts = |maker: &Maker| {
            if maker.choices[1].is_some() { vec![maker.limit; self.purses.len()] } else { maker.lefts.clone() }
        };
        let required: Vec<_> = self.makers.iter().filter(|maker| maker.choices[0].is_none()).map(lefts).collect();
        let mut free: Vec<_> = self.makers.iter().filter_map(|maker| Some((maker.choices[0]?, lefts(maker)))).collect();
        free.sort_by(|a, b| b.1.iter().sum::<f64>().total_cmp(&a.1.iter().sum()));
        let best_of = |grade: &[(usize, Vec<f64>)]| {
            let price = grade.iter().map(|(choice, _)| choices.list[*choice].price).fold(f64::INFINITY, f64::min);
            let left = |purse: usize| grade.iter().map(|(_, lefts)| lefts[purse]).fold(0.0, f64::max);
            (price, (0..self.purses.len()).map(left).collect::<Vec<f64>>())
        };
        let mut sizes = GRADE_COUNTS.map(|count| free.len().div_ceil(count).max(1)).to_vec();
        sizes.dedup();
        sizes.into_iter().find_map(|size| {
            let bests: Vec<_> = free.chunks(size).map(best_of).collect();
            let grades = free.chunks(size).map(|grade| grade.iter().map(|(choice, _)| *choice).collect()).collect();
            Hull::build(grades, MOST_SETS, |set| {
                fits(set.iter().map(|&grade| bests[grade].0).sum(), choices.budget).then(|| {
                    knapsack.clear();
                    let open = required.iter().chain(set.iter().map(|&grade| &bests[grade].1));
                    let total = open.map(|lefts| self.offer(knapsack, lefts)).sum();
                    (self.need - Self::left_of(total, budget, knapsack)).max(0.0)
                })
            })
        })
    }

    /// `states` holds, for each maker, whether it is open and whether it is protected.
    fn costs(&self, states: &[Option<bool>], budget: f64, knapsack: &mut Knapsack) -> Rc<[f64]> {
        let with =
            |open: Option<bool>| {
                let makers = self.makers.iter().zip(states.chunks(2)).filter(move |(_, state)| state[0] == open);
                makers.map(|(maker, state)| {
                    if state[1] == Some(false) { maker.lefts.clone() } else { vec![maker.limit; maker.lefts.len()] }
                })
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
            let cost = self.scarcity.cost(Self::left_of(total, budget, knapsack));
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
