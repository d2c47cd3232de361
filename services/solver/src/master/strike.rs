//! Attacks on fractional designs, and the cuts that they give.
//!
//! Against a fixed attack, a fractional design hides by opening a little of every maker. But if at most K makers can be
//! open, the attacker may set aside K purses and deal them at random to whichever are. That is affordable against every
//! such design, so its expected harm is a true bound, and each maker then expects the harm of the average purse.

use super::choices::{Choices, Scope};
use super::cover::Squeeze;
use super::cuts::{Cut, Subject};
use crate::attacker::{Arsenal, Hits, Knapsack};
use crate::operator::{AJAR, Openness, Prices, Stake};
use crate::program::{Damage, Program, Role};
use oad_network::Network;
use std::collections::BTreeMap;
use std::rc::Rc;

/// Targets at different sites of one tally.
struct Front {
    tally: usize,
    /// (target, the choice that opens its site).
    members: Vec<(usize, usize)>,
    /// The members' costs, in order from 0.
    purses: Vec<f64>,
}

/// Purses that are dealt among a front's `covered` members. The `direct` ones keep their own hits.
#[derive(Clone, PartialEq)]
struct Spread {
    tally: usize,
    most_open: usize,
    direct: Vec<(usize, usize)>,
    covered: Vec<usize>,
    purses: Vec<f64>,
}

#[derive(Clone, Default, PartialEq)]
pub(super) struct Strike {
    pub hits: Hits,
    spreads: Vec<Spread>,
    squeezes: Vec<Squeeze>,
}

impl Strike {
    pub fn plain(hits: Hits) -> Self {
        Self { hits, ..Self::default() }
    }

    pub fn squeezing(squeezes: Vec<Squeeze>) -> Self {
        Self { squeezes, ..Self::default() }
    }

    fn money(&self, arsenal: &Arsenal, target: usize) -> f64 {
        let place = self.hits.binary_search_by_key(&target, |&(target, _)| target);
        place.map_or(0.0, |place| arsenal.targets[target].costs[self.hits[place].1])
    }
}

/// Where a strike is aimed.
pub(super) struct Aim<'a> {
    pub scope: &'a Scope,
    pub point: &'a [f64],
    pub openness: Openness,
}

pub(super) struct Planner {
    program: Rc<Program>,
    pub arsenal: Rc<Arsenal>,
    choices: Rc<Choices>,
    /// An attack that is given, and strikes whatever else does.
    pub given: Damage,
    fronts: Vec<Front>,
    front_of: Vec<Option<usize>>,
    /// By target and level, the harm at the prices in hand. It is zero between calls.
    harms: Vec<Vec<f64>>,
    pub knapsack: Knapsack,
}

impl Planner {
    pub fn new(
        network: &Network,
        program: Rc<Program>,
        arsenal: Rc<Arsenal>,
        choices: Rc<Choices>,
        given: Damage,
    ) -> Self {
        let (mut fronts, mut numbers) = (Vec::<Front>::new(), BTreeMap::new());
        let mut front_of = vec![None; arsenal.targets.len()];
        for (index, target) in arsenal.targets.iter().enumerate() {
            let shield = |column: &u32| program.shield(*column as usize);
            let site =
                shield(&target.columns[0]).filter(|&site| target.columns.iter().all(|it| shield(it) == Some(site)));
            let Some((site, choice)) = site.and_then(|site| Some((site, choices.of_site[site][0]?))) else { continue };
            let activity = match program.roles[target.columns[0] as usize] {
                Role::Process(process) if target.columns.len() == 1 => {
                    Some(network.processes[process as usize].activity)
                }
                _ => None,
            };
            let tally = activity
                .map_or(choices.kind_tallies[&network.locations[site].kind], |it| choices.activity_tallies[&it]);
            let number = *numbers.entry((activity, tally)).or_insert_with(|| {
                fronts.push(Front { tally, members: Vec::new(), purses: Vec::new() });
                fronts.len() - 1
            });
            if fronts[number].members.iter().all(|&(_, other)| other != choice) {
                fronts[number].members.push((index, choice));
                fronts[number].purses.extend(&target.costs);
                front_of[index] = Some(number);
            }
        }
        for front in &mut fronts {
            front.purses.sort_by(f64::total_cmp);
            front.purses.dedup();
        }
        let harms = arsenal.targets.iter().map(|target| vec![0.0; target.costs.len()]).collect();
        Self { program, arsenal, choices, given, fronts, front_of, harms, knapsack: Knapsack::default() }
    }

    /// The strike that takes most from the operator at these stakes, and how much.
    pub fn respond(&mut self, stakes: &[Stake], aim: &Aim) -> (Strike, f64) {
        let mut targets = self.weigh(stakes, aim);
        let mut fronts: Vec<usize> = targets.iter().filter_map(|&target| self.front_of[target]).collect();
        fronts.sort_unstable();
        fronts.dedup();
        self.knapsack.clear();
        let mut spreads = Vec::new();
        for front in fronts.into_iter().map(|front| &self.fronts[front]) {
            let Some(spread) = lay_out(front, aim) else { continue };
            let harm = |purse: f64, target: usize| self.harms[target][self.arsenal.targets[target].level_for(purse)];
            let average = |&purse: &f64| {
                spread.covered.iter().map(|&it| harm(purse, it)).sum::<f64>() / spread.purses.len() as f64
            };
            let values: Vec<f64> = front.purses.iter().map(average).collect();
            spread.purses.iter().for_each(|_| self.knapsack.add_group(&front.purses, values.iter().copied()));
            spread.covered.iter().for_each(|&target| self.harms[target].fill(0.0));
            spreads.push((spread, front));
        }
        targets.retain(|&target| self.harms[target].last() > Some(&0.0));
        for &target in &targets {
            self.knapsack.add_group(&self.arsenal.targets[target].costs, self.harms[target].iter().copied());
            self.harms[target].fill(0.0);
        }
        let picks = self.knapsack.pack(self.arsenal.budget);
        let harm = self.knapsack.value(&picks);
        let mut picks = picks.into_iter();
        for (spread, front) in &mut spreads {
            spread.purses.iter_mut().zip(&mut picks).for_each(|(purse, pick)| *purse = front.purses[pick]);
        }
        let mut strike = Strike::plain(targets.into_iter().zip(picks).filter(|&(_, level)| level > 0).collect());
        for (mut spread, _) in spreads {
            if spread.purses.is_empty() {
                // The tally is full, so a member can open only by taking over a direct member's purse.
                spread
                    .purses
                    .extend(spread.direct.iter().map(|&(it, _)| strike.money(&self.arsenal, it)).reduce(f64::min));
            }
            if spread.purses.iter().any(|&purse| purse > 0.0) {
                strike.spreads.push(spread);
            }
        }
        (strike, harm)
    }

    /// Fills in `harms`, and returns the targets that have any.
    fn weigh(&mut self, stakes: &[Stake], aim: &Aim) -> Vec<usize> {
        let mut targets = Vec::new();
        for stake in stakes {
            let exposure = stake.exposure(&self.program, &aim.openness);
            for &(target, place) in if exposure > AJAR { self.arsenal.threats(stake.column) } else { &[] } {
                let lefts = self.arsenal.targets[target].lefts(place);
                let whole = stake.earnings(lefts[0]);
                self.harms[target]
                    .iter_mut()
                    .zip(lefts)
                    .for_each(|(harm, &left)| *harm += exposure * (whole - stake.earnings(left)));
                targets.push(target);
            }
        }
        targets.sort_unstable();
        targets.dedup();
        self.knapsack.work += 40 * stakes.len();
        targets
    }

    /// The bounds that the strike is expected to leave.
    pub fn damage(&self, strike: &Strike, aim: &Aim) -> Damage {
        let program = &*self.program;
        let mut damage = self.arsenal.damage(program, &strike.hits);
        damage.extend(&self.given);
        damage.extend(strike.squeezes.iter().filter_map(|it| Some((it.total? as u32, it.left(aim.point).max(0.0)))));
        for spread in &strike.spreads {
            for target in spread.covered.iter().map(|&target| &self.arsenal.targets[target]) {
                for (place, &column) in target.columns.iter().enumerate() {
                    let lefts = spread.purses.iter().map(|&purse| target.lefts(place)[target.level_for(purse)]);
                    let count = spread.purses.len() as f64;
                    damage.push((column, lefts.clone().sum::<f64>() / count));
                    let survival = lefts.filter(|&left| left > 0.0).count() as f64 / count;
                    if survival < 1.0 {
                        self.damage_dependents(column as usize, survival, aim, &mut damage);
                    }
                }
            }
        }
        damage
    }

    /// Flows that stop with a process survive as often as it does.
    fn damage_dependents(&self, column: usize, survival: f64, aim: &Aim, damage: &mut Damage) {
        let program = &*self.program;
        let site = program.ends[column][0] as usize;
        let is_sole = |&&(row, entry): &&(u32, f64)| entry > 0.0 && program.processes.line(row as usize).len() == 1;
        for &(row, _) in
            program.lp.columns.line(column).iter().filter(|_| aim.openness.open[site] > AJAR).filter(is_sole)
        {
            let owned = program.arcs[row as usize]
                .iter()
                .filter(|arc| aim.openness.owner(program.ends[arc.column as usize]) == site);
            damage.extend(owned.map(|arc| (arc.column, survival * arc.limit)));
        }
    }

    /// The cut under a strike, or with `None` in normal times. There is none if the prices bound nothing.
    pub fn cut(&self, prices: &Prices, strike: Option<&Strike>) -> Option<Cut> {
        let (program, choices) = (&*self.program, &*self.choices);
        let (mut constant, mut slopes) = (prices.revenue, vec![0.0; choices.len()]);
        let mut losses = vec![0.0; prices.stakes.len()];
        let mut conditions = Vec::new();
        if let Some(strike) = strike {
            for &(column, left) in self.arsenal.damage(program, &strike.hits).iter().chain(&self.given) {
                if let Some((place, loss)) = self.loss(prices, column, left) {
                    losses[place] = loss.max(losses[place]);
                }
            }
            for squeeze in &strike.squeezes {
                let Some((place, whole)) = squeeze.total.and_then(|total| self.loss(prices, total as u32, 0.0)) else {
                    continue;
                };
                losses[place] = whole;
                constant -= prices.stakes[place].gain * squeeze.base;
                squeeze.slopes.iter().for_each(|&(choice, slope)| slopes[choice] += prices.stakes[place].gain * slope);
            }
            for spread in &strike.spreads {
                conditions.push((spread.tally as u32, spread.most_open as u32));
                for (choice, shortfall) in self.spread_losses(prices, strike, spread, &mut losses) {
                    constant -= shortfall;
                    slopes[choice] -= shortfall;
                }
            }
        }
        let mut charge = |location: usize, protects: bool, amount: f64| match choices
            .of_site
            .get(location)
            .and_then(|of_site| of_site[usize::from(protects)])
        {
            Some(choice) => slopes[choice] += amount,
            None if !protects && choices.base.open[location] > 0.0 => constant -= amount,
            None => {}
        };
        for (location, &earnings) in prices.earnings.iter().enumerate().filter(|(_, earnings)| **earnings > 0.0) {
            charge(location, false, earnings.min(prices.revenue.max(0.0)));
        }
        for (stake, loss) in prices.stakes.iter().zip(losses) {
            charge(stake.owner as usize, false, stake.earnings(program.limits[stake.column as usize]) - loss);
            program.shield(stake.column as usize).into_iter().for_each(|site| charge(site, true, loss));
        }
        let is_finite = slopes.iter().chain([&constant]).all(|number| number.is_finite());
        is_finite.then(|| {
            Cut::new(
                if strike.is_some() { Subject::Attacked } else { Subject::Normal },
                constant,
                slopes,
                0.0,
                conditions,
            )
        })
    }

    /// The column's place among the stakes, and what the operator loses if it is cut to `left`.
    fn loss(&self, prices: &Prices, column: u32, left: f64) -> Option<(usize, f64)> {
        let place = prices.stakes.binary_search_by_key(&column, |stake| stake.column).ok()?;
        let stake = &prices.stakes[place];
        Some((place, stake.earnings(self.program.limits[column as usize]) - stake.earnings(left)))
    }

    /// Adds the covered members' expected losses. When a direct member closes, one more of them may open and its purse
    /// joins the deal. Returns, for each direct member's choice, the most by which that can lower the total.
    fn spread_losses(
        &self,
        prices: &Prices,
        strike: &Strike,
        spread: &Spread,
        losses: &mut [f64],
    ) -> Vec<(usize, f64)> {
        let mut shortfalls: Vec<(usize, f64)> = spread.direct.iter().map(|&(_, choice)| (choice, 0.0)).collect();
        for target in spread.covered.iter().map(|&target| &self.arsenal.targets[target]) {
            // By level, how far a purse that buys it falls below the average one.
            let mut deficits = vec![0.0; target.costs.len()];
            for (place, &column) in target.columns.iter().enumerate() {
                let Some((stake, _)) = self.loss(prices, column, 0.0) else { continue };
                let loss =
                    |level: usize| self.loss(prices, column, target.lefts(place)[level]).map_or(0.0, |(_, loss)| loss);
                let expected = spread.purses.iter().map(|&purse| loss(target.level_for(purse))).sum::<f64>()
                    / spread.purses.len() as f64;
                losses[stake] = expected.max(losses[stake]);
                deficits
                    .iter_mut()
                    .enumerate()
                    .for_each(|(level, deficit)| *deficit += (expected - loss(level)).max(0.0));
            }
            for (&(direct, _), (_, shortfall)) in spread.direct.iter().zip(&mut shortfalls) {
                *shortfall = shortfall.max(deficits[target.level_for(strike.money(&self.arsenal, direct))]);
            }
        }
        shortfalls
    }
}

/// Members that are open enough to be worth a purse of their own are direct. `None` if there are purses to spare.
fn lay_out(front: &Front, aim: &Aim) -> Option<Spread> {
    let most_open = aim.scope.counts[front.tally].1;
    let share = |&(_, choice): &(usize, usize)| aim.point[choice];
    if most_open == 0
        || most_open >= front.members.len()
        || most_open > front.members.iter().filter(|it| share(it) > AJAR).count()
    {
        return None;
    }
    let mut direct = front.members.clone();
    direct.sort_by(|a, b| share(b).total_cmp(&share(a)));
    let (mut count, mut rest) = (0, direct.iter().map(share).sum::<f64>());
    while count < most_open && share(&direct[count]) >= rest / (most_open - count) as f64 - 1e-6 {
        rest -= share(&direct[count]);
        count += 1;
    }
    let covered = direct.split_off(count).into_iter().map(|(target, _)| target).collect();
    Some(Spread { tally: front.tally, most_open, direct, covered, purses: vec![0.0; most_open - count] })
}
