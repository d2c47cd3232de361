//! The items that an attack could make short, each with its makers, its shortage curve and its envelopes.

use super::envelope::Envelope;
use super::instance::Instance;
use super::shortage::{Margins, ShortageCurve};
use crate::attacker::knapsack::Knapsack;
use crate::base::context::Context;
use crate::base::error::Halt;
use crate::base::parameters::{
    BUDGET_PARTS, CLASS_COUNTS, LARGEST_MAKER, MOST_ENVELOPE_WORK, MOST_MAKER_SETS, USUAL_BUDGET_SHARES,
};
use crate::base::tolerances::{NEED_SURPLUS, SUM_ROUNDING, SUPPLY_MARGIN};
use crate::formulation::program::Role;
use crate::problem::variables::Variables;
use oad_network::{Network, fits};
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub(super) struct Maker {
    /// The variables to open and to protect its site.
    pub variables: [Option<usize>; 2],
    pub limit: f64,
    /// By the item's budget shares, what an attack that spends so much leaves of it.
    pub lefts: Vec<f64>,
}

pub(super) struct Item {
    pub set: usize,
    pub curve: ShortageCurve,
    pub budget_shares: Vec<f64>,
    /// The strongest first.
    pub makers: Vec<Maker>,
    pub need: f64,
    pub total: Option<usize>,
    /// Over the makers that have a variable, if their sets are few enough: for the whole budget, then a part less each.
    pub envelopes: Vec<Envelope>,
    pub remembered: FxHashMap<Vec<Option<bool>>, Rc<[f64]>>,
}

pub(super) struct Items {
    pub list: Vec<Item>,
    pub budget: f64,
    pub margins: Margins,
    pub knapsack: Knapsack,
    pub context: Rc<Context>,
}

impl Items {
    /// `reference` holds the duals with everything open.
    pub fn new(network: &Network, instance: &Instance, reference: &[f64]) -> Result<Self, Halt> {
        let Instance { program, variables, uncertainty, given, context } = instance;
        let (margins, mut knapsack) = (Margins::new(program, reference), Knapsack::new(context.clone()));
        let mut items = Vec::new();
        for pool in program.pools.iter().filter(|pool| pool.need > 0.0) {
            let Role::Process(first) = program.roles[pool.members[0]] else { continue };
            let set = variables.activity_sets[&network.processes[first as usize].activity];
            let members: Vec<usize> =
                pool.members.iter().copied().filter(|&it| variables.possible[program.ends[it][0] as usize]).collect();
            if variables.sets[set].variables.is_empty() {
                continue;
            }
            let threats = |member: usize| {
                uncertainty.threats(member as u32).iter().map(|&(target, place)| (&uncertainty.targets[target], place))
            };
            let costs = members.iter().flat_map(|&member| threats(member)).flat_map(|(target, _)| &target.costs);
            let mut budget_shares: Vec<f64> = costs.copied().chain([0.0]).collect();
            budget_shares.sort_by(f64::total_cmp);
            budget_shares.dedup();
            let maker = |&member: &usize| {
                let limit = program.limits[member];
                let start =
                    given.iter().find(|(column, _)| *column as usize == member).map_or(limit, |(_, left)| *left);
                let left = |&budget_share: &f64| {
                    threats(member).map(|(it, place)| it.lefts(place)[it.level_for(budget_share)]).fold(start, f64::min)
                };
                Maker {
                    variables: variables.of_place[program.ends[member][0] as usize],
                    limit,
                    lefts: budget_shares.iter().map(left).collect(),
                }
            };
            let mut makers: Vec<Maker> = members.iter().map(maker).collect();
            makers.sort_by(|a, b| b.lefts.iter().sum::<f64>().total_cmp(&a.lefts.iter().sum()));
            if makers.iter().all(|maker| maker.limit <= LARGEST_MAKER) {
                let curve = margins.curve(program, &variables.possible, pool);
                let need = curve.called_for();
                // Where more than that can be of use, an envelope says nothing of the total.
                let total = pool.total.filter(|_| pool.need <= need * (1.0 + NEED_SURPLUS));
                items.push(Item {
                    set,
                    curve,
                    budget_shares,
                    makers,
                    need,
                    total,
                    envelopes: Vec::new(),
                    remembered: FxHashMap::default(),
                });
            }
        }
        let products: Vec<u64> =
            items.iter().map(|item| item.curve.products).filter(|&products| products != 0).collect();
        let end = context.work() + MOST_ENVELOPE_WORK;
        // A maker that may be protected counts as immune, so with no other kind an envelope would show no attack.
        let has_exposed = |item: &Item| item.makers.iter().any(|maker| maker.variables[1].is_none());
        for item in items.iter_mut().filter(|item| item.curve.products != 0 && has_exposed(item)) {
            context.check()?;
            let can_share = item.budget_shares.len() > 1
                && uncertainty.budget.is_finite()
                && products.iter().any(|other| other & item.curve.products == 0);
            // A hair less, so that the parts fit the budget however they are summed.
            let budget_share =
                |parts: usize| uncertainty.budget * (1.0 - SUM_ROUNDING) * parts as f64 / BUDGET_PARTS as f64;
            let sizes = (1..=BUDGET_PARTS).rev().take(if can_share { BUDGET_PARTS } else { 1 });
            item.envelopes = sizes
                .map_while(|parts| {
                    item.build_envelope(variables, budget_share(parts), &mut knapsack, || context.work() < end)
                })
                .collect();
        }
        Ok(Self { list: items, budget: uncertainty.budget, margins, knapsack, context: context.clone() })
    }
}

impl Item {
    /// Puts a maker within the attacker's reach, and returns its capacity.
    pub fn offer(&self, knapsack: &mut Knapsack, lefts: &[f64]) -> f64 {
        knapsack.add_group(&self.budget_shares, lefts.iter().map(|left| lefts[0] - left));
        lefts[0]
    }

    pub fn left_of(total: f64, budget: f64, knapsack: &mut Knapsack) -> f64 {
        let picks = knapsack.pack(budget);
        (total - knapsack.value(&picks)).max(0.0) + SUPPLY_MARGIN * total
    }

    /// A maker counts as the strongest and the cheapest of its class. One that may be protected counts as immune.
    fn build_envelope(
        &self,
        variables: &Variables,
        budget: f64,
        knapsack: &mut Knapsack,
        has_time: impl Fn() -> bool,
    ) -> Option<Envelope> {
        let lefts = |maker: &Maker| {
            if maker.variables[1].is_some() { vec![maker.limit; self.budget_shares.len()] } else { maker.lefts.clone() }
        };
        let required: Vec<_> = self.makers.iter().filter(|maker| maker.variables[0].is_none()).map(lefts).collect();
        let mut free: Vec<_> =
            self.makers.iter().filter_map(|maker| Some((maker.variables[0]?, lefts(maker)))).collect();
        free.sort_by(|a, b| b.1.iter().sum::<f64>().total_cmp(&a.1.iter().sum()));
        let best_of = |class: &[(usize, Vec<f64>)]| {
            let price = class.iter().map(|(variable, _)| variables.list[*variable].price).fold(f64::INFINITY, f64::min);
            let left = |budget_share: usize| class.iter().map(|(_, lefts)| lefts[budget_share]).fold(0.0, f64::max);
            (price, (0..self.budget_shares.len()).map(left).collect::<Vec<f64>>())
        };
        let mut sizes = CLASS_COUNTS.map(|count| free.len().div_ceil(count).max(1)).to_vec();
        sizes.dedup();
        let most =
            MOST_MAKER_SETS * USUAL_BUDGET_SHARES.pow(2) / self.budget_shares.len().max(USUAL_BUDGET_SHARES).pow(2);
        sizes.into_iter().filter(|_| has_time()).find_map(|size| {
            let bests: Vec<_> = free.chunks(size).map(best_of).collect();
            let classes =
                free.chunks(size).map(|class| class.iter().map(|(variable, _)| *variable).collect()).collect();
            Envelope::build(classes, most, |set| {
                fits(set.iter().map(|&class| bests[class].0).sum(), variables.budget).then(|| {
                    knapsack.clear();
                    let open = required.iter().chain(set.iter().map(|&class| &bests[class].1));
                    let total = open.map(|lefts| self.offer(knapsack, lefts)).sum();
                    (self.need - Self::left_of(total, budget, knapsack)).max(0.0)
                })
            })
        })
    }
}
