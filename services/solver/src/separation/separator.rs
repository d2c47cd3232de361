//! The Benders separator: chooses where local searches over attacks start, and keeps what they learn.

use super::best_response::BestResponse;
use super::cardinality::CardinalityBound;
use super::cut_pool::CutPool;
use super::instance::Instance;
use super::items::Items;
use super::local_search::{LocalSearch, Summit};
use super::normal::NormalCuts;
use super::operators::Operators;
use super::scenario::{Scenario, SeparationPoint};
use super::single_item::{SingleItemAttack, single_item_attacks, worst_single_item_attacks};
use super::supply_bound::shortage_cut;
use super::warm_starts::{WarmStart, WarmStarts};
use crate::attacker::branch_and_bound::{BranchAndBound, PlanCache, Threshold};
use crate::attacker::uncertainty_set::Hits;
use crate::base::devices::Device;
use crate::base::error::Halt;
use crate::base::parameters::{
    KNAPSACK_TOLERANCE, KNOWN_ATTACKS_TRIED, LEAST_RISE_PER_GAP, LEAST_SHORTAGE, SHORT_ATTACK_EFFORT, SHORT_ATTACK_GAP,
    SHORT_ATTACK_WORK, THOROUGH_STARTS, WARM_START_EFFORT, WARM_STARTS_TRIED,
};
use crate::base::tolerances::VIOLATION;
use crate::messages::cut::Cut;
use crate::messages::node::AttackNode;
use crate::operator::Operator;
use crate::problem::objective::Objective;
use crate::problem::variables::{Domain, point_of};
use oad_network::Network;
use std::rc::Rc;

/// A lower bound on the objective at a point, and the attack behind it.
#[derive(Clone)]
pub(crate) struct PointBound {
    pub value: f64,
    pub hits: Hits,
}

enum Start {
    Warm(usize),
    At(Scenario),
}

pub(crate) struct Separator {
    instance: Rc<Instance>,
    objective: Rc<Objective>,
    operators: Operators,
    /// If the normal cost has an LP of its own, and if some demand must be met.
    pub normal: Option<NormalCuts>,
    pub obligations: Option<NormalCuts>,
    response: BestResponse,
    items: Items,
    single_item_attacks: Vec<SingleItemAttack>,
    warm_starts: WarmStarts,
    /// The attacks of the exact attacker and of other workers, the latest first.
    known: Vec<Hits>,
}

impl Separator {
    /// `reference` has solved the design with everything open, and its `duals` give the objective's floor.
    pub fn new(
        network: &Network,
        instance: Rc<Instance>,
        objective: Rc<Objective>,
        reference: Operator,
        duals: &[f64],
    ) -> Result<Self, Halt> {
        let has_single = instance.has_attacker() && instance.context.is_on(Device::SingleItemAttacks);
        Ok(Self {
            single_item_attacks: if has_single {
                single_item_attacks(&reference, &instance.uncertainty)
            } else {
                Vec::new()
            },
            items: Items::new(network, &instance, duals)?,
            response: BestResponse::new(network, instance.clone()),
            operators: Operators::new(reference),
            normal: None,
            obligations: None,
            instance,
            objective,
            warm_starts: WarmStarts::default(),
            known: Vec::new(),
        })
    }

    /// The wider the search's gap, as a share, the rougher a cut may be (Zakeri, Philpott and Ryan, 2000).
    pub fn allow_for(&mut self, open_gap: f64) {
        let is_on = self.instance.context.is_on(Device::InexactCuts);
        self.operators.least_rise = if is_on { LEAST_RISE_PER_GAP * open_gap } else { 0.0 };
    }

    pub fn learn(&mut self, hits: Hits) {
        self.known.retain(|other| *other != hits);
        self.known.insert(0, hits);
        self.known.truncate(KNOWN_ATTACKS_TRIED);
    }

    pub fn cardinality_bounds(&mut self, domain: &Domain) -> Vec<CardinalityBound> {
        self.items.cardinality_bounds(domain)
    }

    /// Adds the cuts that put the shortage cost at the point above `known`, and says whether there were any.
    pub fn separate_shortage(&mut self, cut_pool: &mut CutPool, point: &[f64], known: f64) -> bool {
        let cuts = self.items.facet_cuts(point, known + VIOLATION * self.objective.attacked.floor);
        cuts.into_iter().map(|cut| cut_pool.add(cut)).count() > 0
    }

    /// Looks for cuts at a point whose shortage cost is at least `shortage`, until one lifts the objective there to
    /// `enough`. Returns the most that it reached.
    pub fn separate(
        &mut self,
        cut_pool: &mut CutPool,
        domain: &Domain,
        point: &[f64],
        shortage: f64,
        enough: f64,
    ) -> Result<PointBound, Halt> {
        let mut at = self.move_to(domain, point, false);
        let supply_bounds = self.items.worst_supply_bounds(point, LEAST_SHORTAGE * self.objective.attacked.floor);
        let cut = shortage_cut(&supply_bounds, point);
        at.shortage = cut.at(point).max(shortage);
        // The first start often ends the search, and warm ones give the deeper cuts.
        let mut starts = Vec::from_iter(self.warm_starts(&at, WARM_STARTS_TRIED));
        let single_item = self.single_item_starts(&at, 1, cut.at(point));
        if !supply_bounds.is_empty() {
            let is_attack = supply_bounds.iter().all(|bound| bound.total.is_some()) && self.instance.has_attacker();
            starts.push(Start::At(if is_attack { Scenario::bounding(supply_bounds) } else { Scenario::default() }));
            cut_pool.add(cut);
        }
        starts.extend(single_item);
        self.search(cut_pool, &at, starts, enough)
    }

    /// As `separate`, from one attack on a whole design.
    pub fn replay(&mut self, cut_pool: &mut CutPool, solution: &[bool], hits: Hits) -> Result<(), Halt> {
        let (Some(domain), point) = (self.instance.variables.domain_of(solution), point_of(solution)) else {
            return Ok(());
        };
        let at = self.move_to(&domain, &point, true);
        self.search(cut_pool, &at, vec![Start::At(Scenario::plain(hits))], f64::INFINITY).map(drop)
    }

    /// The cut under just these hits, at a whole design. `None` if the rules forbid the design.
    pub fn cut_under(&mut self, cut_pool: &mut CutPool, solution: &[bool], hits: &Hits) -> Result<Option<Cut>, Halt> {
        let (Some(domain), point) = (self.instance.variables.domain_of(solution), point_of(solution)) else {
            return Ok(None);
        };
        let (at, scenario) = (self.move_to(&domain, &point, false), Scenario::plain(hits.clone()));
        let duals =
            self.operators.duals(&self.instance.damage(&scenario, &at), &at, &self.instance.variables.possible)?;
        let cut = self.instance.benders_cut(&duals, Some(&scenario));
        cut.iter().for_each(|cut| cut_pool.add(cut.clone()));
        Ok(cut)
    }

    /// As `separate`, but for a whole design, and with every start and a short exact attack.
    pub fn separate_thoroughly(
        &mut self,
        cut_pool: &mut CutPool,
        domain: &Domain,
        point: &[f64],
        enough: f64,
    ) -> Result<PointBound, Halt> {
        let (at, context) = (self.move_to(domain, point, true), self.instance.context.clone());
        let mut starts = self.single_item_starts(&at, THOROUGH_STARTS, 0.0);
        let lesser_shortages = starts.split_off(starts.len().min(1));
        starts.extend(self.warm_starts(&at, THOROUGH_STARTS));
        starts.extend(self.known.iter().cloned().map(Scenario::plain).map(Start::At));
        starts.extend(lesser_shortages);
        let before = context.work();
        let found = self.search(cut_pool, &at, starts, enough)?;
        let is_attacked =
            self.instance.has_attacker() && (self.objective.weights.attacked > 0.0 || self.objective.has_limit());
        if found.value >= enough || !is_attacked || !context.is_on(Device::ShortExactAttack) {
            return Ok(found);
        }
        let since = context.work();
        let worse = self.attack_exactly(&found, SHORT_ATTACK_EFFORT * (since - before) + SHORT_ATTACK_WORK, enough)?;
        context.record(Device::ShortExactAttack, worse.is_some(), since);
        let Some(hits) = worse else { return Ok(found) };
        self.learn(hits.clone());
        self.search(cut_pool, &at, vec![Start::At(Scenario::plain(hits))], f64::INFINITY)
    }

    /// A worse attack than the one found, if the exact attacker comes on one within the work.
    fn attack_exactly(&mut self, found: &PointBound, work: u64, enough: f64) -> Result<Option<Hits>, Halt> {
        let (operator, uncertainty) = (self.operators.current(), &self.instance.uncertainty);
        operator.set_damage(&uncertainty.damage(&operator.program, &found.hits));
        let cost = operator.certified_cost()?.lower;
        let threshold = Threshold::relative(SHORT_ATTACK_GAP).or_limit(self.objective.weights.limit);
        let mut tree = BranchAndBound::new(
            uncertainty,
            operator,
            threshold,
            (cost, found.hits.clone()),
            PlanCache::without_counterpart(),
        );
        tree.open.push(AttackNode::all());
        let enough = self.objective.attacked_for(cost, enough - found.value);
        tree.attack_backups(enough)?;
        if tree.worst.0 < enough {
            tree.run(work, enough)?;
        }
        let (worst, hits) = tree.worst;
        Ok((worst > cost).then_some(hits))
    }

    fn move_to<'a>(&mut self, domain: &'a Domain, point: &'a [f64], is_exact: bool) -> SeparationPoint<'a> {
        let openness = self.instance.variables.openness(point);
        self.operators.set_design(&openness, is_exact);
        self.response.knapsack.tolerance = if is_exact { 0.0 } else { KNAPSACK_TOLERANCE };
        SeparationPoint { domain, point, openness, is_exact, shortage: 0.0 }
    }

    fn warm_starts(&mut self, at: &SeparationPoint, count: usize) -> impl Iterator<Item = Start> + use<> {
        let work = (WARM_START_EFFORT * self.operators.current().usual_work()) as usize;
        (0..self.warm_starts.choose(&self.instance, at, count, work)).map(Start::Warm)
    }

    fn single_item_starts(&mut self, at: &SeparationPoint, count: usize, least: f64) -> Vec<Start> {
        let (Instance { program, context, .. }, attacks) = (&*self.instance, &self.single_item_attacks);
        let since = context.work();
        let scenarios = worst_single_item_attacks(attacks, program, &mut self.response, at, count, least);
        if !attacks.is_empty() {
            context.record(Device::SingleItemAttacks, !scenarios.is_empty(), since);
        }
        scenarios.into_iter().map(Start::At).collect()
    }

    /// Climbs from each start in turn, until the objective reaches `enough`.
    fn search(
        &mut self,
        cut_pool: &mut CutPool,
        at: &SeparationPoint,
        mut starts: Vec<Start>,
        enough: f64,
    ) -> Result<PointBound, Halt> {
        let Self { instance, objective, operators, response, items, warm_starts, .. } = self;
        if let Some(obligations) = &mut self.obligations
            && obligations.separate(cut_pool, at)? > 0.0
        {
            return Ok(PointBound { value: f64::INFINITY, hits: Vec::new() });
        }
        let (mut attacked, mut normal) = (objective.attacked.floor, objective.normal.floor);
        if let Some(own) = &mut self.normal {
            normal = own.separate(cut_pool, at)?.max(normal);
        }
        let mut search =
            LocalSearch { instance, at, operators, response, margins: &items.margins, cut_pool, tried: Vec::new() };
        if objective.weights.normal > 0.0 && self.normal.is_none() {
            normal = search.cut_in_normal_times()?.max(normal);
        }
        if starts.is_empty() {
            starts.push(Start::At(Scenario::default()));
        }
        let mut best: Option<Summit> = None;
        for start in starts {
            let (since, is_warm) = (instance.context.work(), matches!(start, Start::Warm(_)));
            let scenario = match start {
                Start::Warm(place) => search.response.to(warm_starts.capacities(place), at).0,
                Start::At(scenario) => scenario,
            };
            if search.tried.contains(&scenario) {
                continue;
            }
            let reach = objective.attacked_for(0.0, enough - objective.at(at.point, [0.0, normal]));
            let summit = search.climb(scenario, reach)?;
            let cost = summit.cost;
            if is_warm {
                instance.context.record(Device::WarmStarts, cost > attacked, since);
            }
            if cost > attacked || best.is_none() {
                (attacked, best) = (cost.max(attacked), Some(summit));
            }
            if objective.at(at.point, [attacked, normal]) >= enough {
                break;
            }
        }
        let hits = best.as_ref().map(|end| end.hits.clone()).unwrap_or_default();
        let best = best.filter(|_| instance.context.is_on(Device::WarmStarts));
        if let Some(start) = best.and_then(|it| WarmStart::new(instance, &it.duals, it.capacities, it.hits)) {
            warm_starts.add(start);
        }
        Ok(PointBound { value: objective.at(at.point, [attacked, normal]), hits })
    }
}
