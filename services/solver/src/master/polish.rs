//! Swap search on designs. The cuts in store rule out most neighbours, and rank the rest.

use super::Master;
use super::choices::point_of;
use super::cuts::Subject;
use crate::halt::Halt;

const MOST_FAILURES: usize = 30;

/// The choices to decline and to take.
type Move = (Option<usize>, Option<usize>);

impl Master {
    /// Moves to better neighbours, and offers the last as a candidate. Returns it, unless the work ran out first.
    pub(super) fn polish(&mut self, mut picks: Vec<bool>, work: u64) -> Result<Option<Vec<bool>>, Halt> {
        const MOST_SURPRISES: usize = 4;
        let end = self.scout.work() + work;
        let mut value = self.glance(&picks, f64::INFINITY)?;
        for _ in 0..MOST_SURPRISES {
            while self.scout.work() < end
                && let Some(better) = self.better_neighbour(&picks, value)?
            {
                (picks, value) = better;
            }
            let is_spent = self.scout.work() >= end;
            let scrutinised = self.appraise(&picks)?;
            if is_spent {
                return Ok(None);
            }
            if scrutinised <= value * (1.0 + 1e-5) {
                break;
            }
            value = scrutinised;
        }
        Ok(Some(picks))
    }

    /// A quick lower bound on a design's objective, infinite if the rules forbid it.
    fn glance(&mut self, picks: &[bool], enough: f64) -> Result<f64, Halt> {
        let Some(scope) = self.choices.scope_of(picks) else { return Ok(f64::INFINITY) };
        let known = self.appraisals.get(picks).map_or(0.0, |(appraisal, _)| appraisal.value);
        if known >= enough {
            return Ok(known);
        }
        let appraisal = self.scout.separate(&scope, &point_of(picks), 0.0, enough)?;
        Ok(self.note(picks, appraisal, false))
    }

    fn better_neighbour(&mut self, picks: &[bool], value: f64) -> Result<Option<(Vec<bool>, f64)>, Halt> {
        let enough = value * (1.0 - 1e-6);
        self.scout.fresh.clear();
        let mut failures = 0;
        for (_, (declined, taken)) in self.promising_moves(picks, enough) {
            let mut neighbour = picks.to_vec();
            if let Some(choice) = declined {
                let protection = self.choices.of_site[self.choices.list[choice].site][1];
                protection.into_iter().chain([choice]).for_each(|choice| neighbour[choice] = false);
            }
            taken.into_iter().for_each(|choice| neighbour[choice] = true);
            let (Some(scope), point) = (self.choices.scope_of(&neighbour), point_of(&neighbour)) else { continue };
            let mut costs = [self.scout.objective.floor; 2];
            for cut in self.scout.fresh.iter().filter(|cut| cut.subject != Subject::Shortage && cut.holds_in(&scope)) {
                costs[cut.subject as usize] = cut.at(&point).max(costs[cut.subject as usize]);
            }
            let shortage = self.scout.covers.within(&scope).iter().map(|cover| cover.costs[0]).fold(0.0, f64::max);
            costs[0] = costs[0].max(self.scout.objective.floor + shortage);
            if self.scout.objective.at(&point, costs) >= enough {
                continue;
            }
            let found = self.glance(&neighbour, enough)?;
            if found < enough {
                return Ok(Some((neighbour, found)));
            }
            failures += 1;
            if failures >= MOST_FAILURES {
                break;
            }
        }
        Ok(None)
    }

    /// The moves that the cuts do not rule out, each with their estimate of it, best first.
    fn promising_moves(&mut self, picks: &[bool], enough: f64) -> Vec<(f64, Move)> {
        const CUTS: usize = 128;
        let point = point_of(picks);
        let Some(scope) = self.choices.scope_of(picks) else { return Vec::new() };
        let values = self.scout.shelf.screen(&point);
        let (shelf, objective, choices) = (&self.scout.shelf, &self.scout.objective, &*self.choices);
        let mut highest: Vec<usize> = (0..values.len())
            .filter(|&it| shelf.cuts()[it].subject != Subject::Shortage && shelf.cuts()[it].holds_in(&scope))
            .collect();
        highest.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
        highest.truncate(CUTS);
        let gather = |list: &[f32]| highest.iter().map(|&cut| list[cut]).collect::<Vec<f32>>();
        let slopes: Vec<Vec<f32>> = (0..choices.len()).map(|choice| gather(shelf.slopes(choice))).collect();
        let (values, none) = (gather(&values), vec![0.0; highest.len()]);
        let slopes_of = |choice: Option<usize>| choice.map_or(&none, |choice| &slopes[choice]);
        let fixed_cost = |choice: Option<usize>| choice.map_or(0.0, |choice| objective.fixed_costs[choice]);
        let price = |choice: Option<usize>| choice.map_or(0.0, |choice| choices.list[choice].price);
        let with = |state: bool| (0..picks.len()).filter(move |&choice| picks[choice] == state).map(Some).chain([None]);
        let (fixed, spent) = (objective.at(&point, [0.0; 2]), with(true).map(price).sum::<f64>());
        let mut moves = Vec::new();
        for (declined, taken) in with(true).flat_map(|declined| with(false).map(move |taken| (declined, taken))) {
            if (declined, taken) != (None, None)
                && oad_network::fits(spent - price(declined) + price(taken), choices.budget)
            {
                let moved = values.iter().zip(slopes_of(declined)).zip(slopes_of(taken));
                let cost = moved.map(|((value, back), off)| value + back - off).fold(objective.floor as f32, f32::max);
                let estimate = fixed - fixed_cost(declined) + fixed_cost(taken) + f64::from(cost);
                if estimate < enough {
                    moves.push((estimate, (declined, taken)));
                }
            }
        }
        self.scout.add_work(picks.len() * picks.len() * CUTS / 8);
        moves.sort_by(|a, b| a.0.total_cmp(&b.0));
        moves
    }
}
