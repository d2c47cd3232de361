//! Finds cuts: local search over attacks, each step one solve of the operator and one knapsack on its prices.

use super::choices::{Choice, Choices, Scope, is_whole, point_of};
use super::choke::{self, Choke, token};
use super::cover::{Covers, shortage_cut};
use super::cuts::{Cut, Shelf, Subject};
use super::relaxation::Objective;
use super::strike::{Aim, Planner, Strike};
use crate::attacker::{Arsenal, Branch, Hits, Siege};
use crate::halt::{Halt, Watch};
use crate::operator::{Operator, Prices, Stake};
use crate::program::{Damage, Program};
use crate::simplex::Basis;
use oad_network::Network;
use std::rc::Rc;
use std::sync::Arc;

/// A shortage cost below this share of the floor is left to the hulls' own cuts.
const LEAST_SQUEEZE: f64 = 0.03;
const LEADS_TRIED: usize = 2;
/// The exact attacker's spell, as a multiple of the work that the local search took.
const SIEGE_EFFORT: u64 = 2;
const LEAST_RISE: f64 = 1e-4;
/// At a fractional design, the operator's LP stops this far from feasibility: the last pivots barely move the prices.
const ROUGHNESS: f64 = 0.003;
/// Except on a design under scrutiny, a nearly worst attack will do.
const KNAPSACK_TOLERANCE: f64 = 0.01;
const MOST_LEADS: usize = 24;
const MOST_STEPS: usize = 6;

/// Where an earlier search ended. Its stakes suggest a like attack on any other design.
struct Lead {
    stakes: Vec<Stake>,
    hits: Hits,
}

enum Start {
    Lead(usize),
    Strike(Strike),
}

/// A lower bound on a design's objective, and the attack behind it.
#[derive(Clone)]
pub(super) struct Appraisal {
    pub value: f64,
    pub hits: Hits,
}

pub(super) struct Scout {
    pub objective: Objective,
    pub shelf: Shelf,
    pub covers: Covers,
    /// The cuts made since the caller last emptied this.
    pub fresh: Vec<Arc<Cut>>,
    pub cuts_made: u64,
    pub watch: Watch,
    choices: Rc<Choices>,
    operator: Operator,
    /// Where there is both an exact and a zoned operator, the one not in use, with its `normal_basis`.
    spare: Option<(Operator, Basis)>,
    planner: Planner,
    /// The most recently useful first, as are `known`: the attacks of the exact attacker and of other workers.
    leads: Vec<Lead>,
    known: Vec<Hits>,
    chokes: Vec<Choke>,
    normal_basis: Basis,
    /// The shortage cost at the point in hand.
    shortage: f64,
}

impl Scout {
    pub fn new(
        network: &Network,
        program: &Rc<Program>,
        (arsenal, given): (Rc<Arsenal>, Damage),
        choices: Rc<Choices>,
        normal_weight: f64,
        watch: &Watch,
    ) -> Result<Self, Halt> {
        let mut operator = Operator::new(program.clone());
        let everything = choices.openness(&vec![1.0; choices.len()]);
        operator.set_design(&everything);
        operator.solve(watch)?;
        let floor = operator.prices(&choices.possible).bound(program, &everything, &[]);
        let chokes = if arsenal.targets.is_empty() { Vec::new() } else { choke::all(&operator, &arsenal) };
        let is_peaceful = arsenal.targets.is_empty() && given.is_empty();
        let fixed_cost = |choice: &Choice| if choice.protects { 0.0 } else { program.fixed_costs[choice.site] };
        let objective = Objective {
            fixed_costs: choices.list.iter().map(fixed_cost).collect(),
            base: program.fixed_cost(&choices.design(&[]).open),
            weights: if is_peaceful { [1.0, 0.0] } else { [1.0 - normal_weight, normal_weight] },
            floor,
            ruin: program.ruin,
        };
        Ok(Self {
            objective,
            shelf: Shelf::new(choices.len()),
            covers: Covers::new(network, &choices, (&arsenal, &given), &operator, watch)?,
            fresh: Vec::new(),
            cuts_made: 0,
            watch: watch.clone(),
            planner: Planner::new(network, program.clone(), arsenal, choices.clone(), given),
            choices,
            normal_basis: operator.simplex().basis(),
            operator,
            spare: Operator::zoned(program).map(|zoned| {
                let basis = zoned.simplex().basis();
                (zoned, basis)
            }),
            leads: Vec::new(),
            known: Vec::new(),
            shortage: 0.0,
            chokes,
        })
    }

    pub fn arsenal(&self) -> &Arsenal {
        &self.planner.arsenal
    }

    pub fn work(&self) -> u64 {
        self.operator.work()
            + self.spare.as_ref().map_or(0, |(spare, _)| spare.work())
            + self.covers.work()
            + (self.shelf.work + self.planner.knapsack.work) as u64
    }

    pub fn add_work(&mut self, work: usize) {
        self.operator.add_work(work);
    }

    pub fn learn(&mut self, hits: Hits) {
        self.known.retain(|other| *other != hits);
        self.known.insert(0, hits);
        self.known.truncate(MOST_LEADS);
    }

    fn aim<'a>(&mut self, scope: &'a Scope, point: &'a [f64], is_exact: bool) -> Aim<'a> {
        if let Some((spare, basis)) = self.spare.as_mut().filter(|(spare, _)| spare.is_zoned() != is_exact) {
            std::mem::swap(spare, &mut self.operator);
            std::mem::swap(basis, &mut self.normal_basis);
        }
        let openness = self.choices.openness(point);
        self.operator.set_design(&openness);
        self.shortage = 0.0;
        self.planner.knapsack.tolerance = if is_exact { 0.0 } else { KNAPSACK_TOLERANCE };
        Aim { scope, point, openness }
    }

    /// Files the cuts that put the shortage cost at the point above `known`, and says whether there were any.
    pub fn find_shortage(&mut self, point: &[f64], known: f64) -> bool {
        let cuts = self.covers.separate(point, known + 1e-6 * self.objective.floor);
        cuts.into_iter().map(|cut| self.file(cut)).count() > 0
    }

    fn file(&mut self, cut: Cut) {
        let cut = Arc::new(cut);
        self.shelf.keep(&cut);
        self.cuts_made += 1;
        self.operator.add_work(60 * self.choices.len());
        self.fresh.push(cut);
    }

    /// Looks for cuts at a point, until one lifts the objective there to `enough`. Returns the most that it reached.
    pub fn separate(&mut self, scope: &Scope, point: &[f64], shortage: f64, enough: f64) -> Result<Appraisal, Halt> {
        let aim = self.aim(scope, point, false);
        let squeezes = self.covers.worst_squeezes(point, LEAST_SQUEEZE * self.objective.floor);
        let cut = shortage_cut(&squeezes, point);
        self.shortage = cut.at(point).max(shortage);
        let mut starts = self.shortages(&aim, 1, cut.at(point));
        if !squeezes.is_empty() {
            let is_attack =
                squeezes.iter().all(|squeeze| squeeze.total.is_some()) && !self.arsenal().targets.is_empty();
            let strike = if is_attack { Strike::squeezing(squeezes) } else { Strike::default() };
            starts.insert(0, Start::Strike(strike));
            self.file(cut);
        }
        starts.extend((0..self.leads.len().min(LEADS_TRIED)).map(Start::Lead));
        self.search(&aim, starts, enough)
    }

    /// As `separate`, from one attack on a whole design.
    pub fn replay(&mut self, picks: &[bool], hits: Hits) -> Result<(), Halt> {
        let (Some(scope), point) = (self.choices.scope_of(picks), point_of(picks)) else { return Ok(()) };
        let aim = self.aim(&scope, &point, true);
        self.search(&aim, vec![Start::Strike(Strike::plain(hits))], f64::INFINITY).map(drop)
    }

    /// As `separate`, but for a whole design, and with every start and a short spell of the exact attacker.
    pub fn scrutinise(&mut self, scope: &Scope, point: &[f64], enough: f64) -> Result<Appraisal, Halt> {
        let aim = self.aim(scope, point, true);
        let mut starts = self.shortages(&aim, 8, 0.0);
        let lesser_shortages = starts.split_off(starts.len().min(1));
        starts.extend((0..self.leads.len().min(8)).map(Start::Lead));
        starts.extend(self.known.iter().take(6).cloned().map(Strike::plain).map(Start::Strike));
        starts.extend(lesser_shortages);
        let before = self.work();
        let found = self.search(&aim, starts, enough)?;
        if found.value >= enough || self.arsenal().targets.is_empty() || self.objective.weights[0] == 0.0 {
            return Ok(found);
        }
        let (arsenal, work) = (self.planner.arsenal.clone(), SIEGE_EFFORT * (self.work() - before) + 2_000_000);
        self.operator.set_damage(&arsenal.damage(&self.operator.program, &found.hits));
        let cost = self.operator.solve(&self.watch)?;
        let mut siege = Siege::new(&arsenal, &mut self.operator, &self.watch, 1e-6, (cost, found.hits.clone()));
        siege.open.push(Branch::all());
        siege.run(work, cost + (enough - found.value) / self.objective.weights[0])?;
        let (worst, hits) = siege.worst;
        if worst <= cost {
            return Ok(found);
        }
        self.learn(hits.clone());
        self.search(&aim, vec![Start::Strike(Strike::plain(hits))], f64::INFINITY)
    }

    fn search(&mut self, aim: &Aim, mut starts: Vec<Start>, enough: f64) -> Result<Appraisal, Halt> {
        let mut costs = [self.objective.floor; 2];
        if self.objective.weights[1] > 0.0 {
            self.operator.set_damage(&[]);
            self.operator.start_from(&self.normal_basis);
            let prices = self.price(aim)?;
            self.normal_basis = self.operator.simplex().basis();
            costs[1] = self.keep(&prices, self.planner.cut(&prices, None), aim).max(costs[1]);
        }
        if starts.is_empty() {
            starts.push(Start::Strike(Strike::default()));
        }
        let (mut best, mut tried): (Option<Lead>, Vec<Strike>) = (None, Vec::new());
        for start in starts {
            let strike = match start {
                Start::Lead(lead) => self.planner.respond(&self.leads[lead].stakes, aim).0,
                Start::Strike(strike) => strike,
            };
            if tried.contains(&strike) {
                continue;
            }
            let reach = (enough - self.objective.at(aim.point, [0.0, costs[1]])) / self.objective.weights[0];
            let (cost, lead) = self.climb(aim, strike, &mut tried, reach)?;
            if cost > costs[0] || best.is_none() {
                (costs[0], best) = (cost.max(costs[0]), Some(lead));
            }
            if self.objective.at(aim.point, costs) >= enough {
                break;
            }
        }
        let hits = best.as_ref().map(|lead| lead.hits.clone()).unwrap_or_default();
        self.leads.retain(|lead| lead.hits != hits);
        self.leads.splice(..0, best);
        self.leads.truncate(MOST_LEADS);
        Ok(Appraisal { value: self.objective.at(aim.point, costs), hits })
    }

    /// Alternates the operator and the knapsack while the cost rises. Returns the cost that its best cut proves.
    fn climb(
        &mut self,
        aim: &Aim,
        mut strike: Strike,
        tried: &mut Vec<Strike>,
        enough: f64,
    ) -> Result<(f64, Lead), Halt> {
        let mut step = 0;
        loop {
            step += 1;
            self.operator.set_damage(&self.planner.damage(&strike, aim));
            let prices = self.price(aim)?;
            let stakes = self.stakes(&prices);
            let answer = self.planner.respond(&stakes, aim).0;
            let mut cut = self.planner.cut(&prices, Some(&strike));
            let cost = cut.as_ref().map_or(0.0, |cut| cut.at(aim.point));
            tried.push(strike.clone());
            if answer != strike
                && let Some(other) = self.planner.cut(&prices, Some(&answer))
                && other.at(aim.point) >= cost * (1.0 - 1e-12)
            {
                (strike, cut) = (answer, Some(other));
            }
            let proven = self.keep_attacked(&prices, &strike, cut, aim);
            let is_rising = proven > cost * (1.0 + LEAST_RISE) || step == 1;
            if !is_rising || step == MOST_STEPS || tried.contains(&strike) || proven >= enough {
                return Ok((proven, Lead { stakes, hits: strike.hits }));
            }
        }
    }

    fn price(&mut self, aim: &Aim) -> Result<Prices, Halt> {
        self.operator.solve_roughly(if is_whole(aim.point) { 0.0 } else { ROUGHNESS }, &self.watch)?;
        Ok(self.operator.prices(&self.choices.possible))
    }

    /// The real stakes, and a token one in whatever is in use, so that money left over goes where it may start to hurt.
    fn stakes(&self, prices: &Prices) -> Vec<Stake> {
        let (program, simplex) = (&self.operator.program, self.operator.simplex());
        let mut stakes = prices.stakes.clone();
        for pool in &program.pools {
            // The price of a pool's total is one that each of its makers would have under a plain attack.
            let place =
                pool.total.and_then(|total| prices.stakes.binary_search_by_key(&(total as u32), |it| it.column).ok());
            for gain in place.map(|place| prices.stakes[place].gain).into_iter() {
                stakes
                    .extend(pool.members.iter().map(|&member| token(self.operator.openness(), program, member, gain)));
            }
        }
        if !self.arsenal().targets.is_empty() {
            let used = simplex
                .live()
                .iter()
                .filter(|&&it| program.is_exposed[it as usize] && simplex.solution()[it as usize] > 0.0);
            stakes.extend(used.map(|&column| {
                let gain = 1e-7 * prices.revenue * simplex.solution()[column as usize]
                    / simplex.upper[column as usize].powi(2).max(1e-9);
                token(self.operator.openness(), program, column as usize, gain.min(1e-5 * prices.revenue))
            }));
        }
        stakes
    }

    /// Files the cut, if there is one, and returns its value at the point.
    fn keep(&mut self, prices: &Prices, cut: Option<Cut>, aim: &Aim) -> f64 {
        let value = cut.as_ref().map_or(0.0, |cut| cut.at(aim.point));
        cut.into_iter().for_each(|cut| self.file(cut));
        self.operator.add_work(60 * prices.stakes.len());
        value
    }

    /// As `keep` for a strike's cut, and files the one that carries the shortage cost too if that is higher.
    fn keep_attacked(&mut self, prices: &Prices, strike: &Strike, cut: Option<Cut>, aim: &Aim) -> f64 {
        let is_calm = *strike == Strike::default() && self.planner.given.is_empty();
        let mut value = self.keep(prices, cut.filter(|_| !is_calm), aim);
        if (is_calm || self.shortage > 0.0)
            && let Some(cut) = self.planner.cut(prices, None)
        {
            let (carry, deficit) = self.covers.margins.carry_over(&prices.rows, self.shortage);
            let carried = cut.at(aim.point) - deficit + carry * self.shortage;
            if is_calm || carried > value {
                value = carried;
                self.file(Cut::new(Subject::Attacked, cut.constant - deficit, cut.slopes, carry, Vec::new()));
            }
        }
        value
    }

    fn shortages(&mut self, aim: &Aim, count: usize, least: f64) -> Vec<Start> {
        let strikes = choke::worst(&self.chokes, &self.operator.program, &mut self.planner, aim, count, least);
        strikes.into_iter().map(Start::Strike).collect()
    }
}
