//! Picks the options of `advise` from the designs that its solves found, and prices the steps between them.

use super::agenda::CellPlan;
use super::answer::Answer;
use super::probe::Finding;
use crate::problem::design::{Attack, Design};
use oad_network::Network;
use oad_result::{COST_ROUNDING, DesignOption, Goal, LEAST_GAIN, Status, StepUp};

const MOST_OPTIONS: usize = 5;
/// The expected loss counts so many failures, the likeliest.
const MOST_LIKELY: usize = 200;

pub(super) struct Rung<'a> {
    answer: &'a Answer,
    design: &'a Design,
    option: DesignOption,
}

/// Today's network, and then those that no other beats on both cost and service.
pub(super) fn rungs<'a>(answers: &[(&CellPlan, &'a Answer)]) -> Vec<Rung<'a>> {
    let Some((first, today)) = answers.first().and_then(|&(plan, answer)| Some((plan, Rung::of(answer)?))) else {
        return Vec::new();
    };
    let alike = || answers.iter().filter(|(plan, _)| plan.settings.attack_budget == first.settings.attack_budget);
    let mut found: Vec<Rung> =
        alike().filter(|(_, it)| !it.misses_obligations).filter_map(|(_, it)| Rung::of(it)).collect();
    found.sort_by(|one, other| one.option.yearly_cost.total_cmp(&other.option.yearly_cost));
    let mut ladder: Vec<Rung> = Vec::new();
    let least = if today.answer.misses_obligations { 0.0 } else { today.service() - LEAST_GAIN };
    for rung in found {
        let is_gain =
            ladder.last().map_or(rung.service() >= least, |last| rung.service() > last.service() + LEAST_GAIN);
        if is_gain {
            // One that serves more and runs for less beats it, although it takes more investment. One that runs for
            // as much does not, as where each step only protects more sites.
            ladder.retain(|lesser| lesser.option.normal_cost <= rung.option.normal_cost * (1.0 + COST_ROUNDING));
            ladder.push(rung);
        }
    }
    let is_no_better = |rung: &Rung| {
        rung.service() <= today.service() + LEAST_GAIN
            && rung.option.yearly_cost >= today.option.yearly_cost * (1.0 - COST_ROUNDING)
    };
    ladder.retain(|rung| rung.design != today.design && (today.answer.misses_obligations || !is_no_better(rung)));
    while ladder.len() >= MOST_OPTIONS {
        ladder.remove(1);
    }
    for Rung { option, .. } in &mut ladder {
        // A target that the option reaches bounds the cost of every design that serves as much.
        let is_reached = |plan: &CellPlan| {
            plan.settings.service_target.is_some_and(|it| it <= option.guaranteed_percent + LEAST_GAIN / 100.0)
        };
        let solved = answers.iter().filter(|(plan, it)| {
            it.cell.goal == Goal::ServiceTarget && it.cell.status != Status::Infeasible && is_reached(plan)
        });
        let for_normal_years = |(plan, it): &(&CellPlan, &Answer)| {
            plan.settings.attack_budget == 0.0 && it.cell.design.as_ref() == Some(&option.design)
        };
        let own = answers.iter().filter(|pair| for_normal_years(pair));
        let bounds =
            solved.filter(|(plan, _)| plan.settings.attack_budget > 0.0).chain(own).map(|(_, it)| it.cell.lower_bound);
        option.lower_bound = Some(bounds.fold(0.0, f64::max).min(option.yearly_cost));
    }
    ladder.insert(0, today);
    ladder
}

/// Each design under the failures that its steps and its expected loss need, the steps' first.
pub(super) fn trials(network: &Network, rungs: &[Rung]) -> Vec<(Design, Attack)> {
    let mut trials: Vec<(Design, Attack)> = rungs.iter().map(|rung| (rung.design.clone(), Vec::new())).collect();
    for pair in rungs.windows(2) {
        trials.extend(pair.iter().map(|rung| (rung.design.clone(), pair[0].answer.attack.clone())));
    }
    let likely = likely_failures(network);
    trials
        .extend(rungs.iter().flat_map(|rung| likely.iter().map(|&(failure, _)| (rung.design.clone(), vec![failure]))));
    trials
}

fn likely_failures(network: &Network) -> Vec<(usize, f64)> {
    let mut likely: Vec<_> =
        (0..network.disruptions.len()).filter_map(|it| Some((it, network.probability(it)?))).collect();
    likely.sort_by(|one, other| other.1.total_cmp(&one.1));
    likely.truncate(MOST_LIKELY);
    likely
}

impl<'a> Rung<'a> {
    fn of(answer: &'a Answer) -> Option<Self> {
        let cell = &answer.cell;
        let (design, normal, guarantee) = (cell.design.clone()?, cell.normal?, cell.guaranteed_service.clone()?);
        let option = DesignOption {
            investment: design.investment,
            design,
            normal_cost: normal.total_cost,
            yearly_cost: normal.total_cost + normal.payback_cost,
            lower_bound: None,
            delivered_percent: normal.delivered_percent,
            guaranteed_percent: guarantee.percent,
            guaranteed_service: guarantee,
            expected_loss: None,
            step: None,
        };
        Some(Self { answer, design: answer.design.as_ref()?, option })
    }

    fn service(&self) -> f64 {
        self.option.guaranteed_percent
    }

    /// Beyond a normal year.
    fn loss(&self, attack: &[usize], findings: &[(&Design, &Finding)]) -> Option<f64> {
        let run = |attack: &[usize]| {
            findings.iter().find(|(design, it)| *design == self.design && it.attack == attack)?.1.priced_cost
        };
        Some((run(attack)? - run(&[])?).max(0.0))
    }

    fn expected_loss(&self, network: &Network, findings: &[(&Design, &Finding)]) -> Option<f64> {
        let likely = Some(likely_failures(network)).filter(|likely| !likely.is_empty())?;
        likely.into_iter().map(|(failure, chance)| Some(chance * self.loss(&[failure], findings)?)).sum()
    }

    pub(super) fn priced(
        &self,
        previous: Option<&Self>,
        network: &Network,
        findings: &[(&Design, &Finding)],
    ) -> DesignOption {
        let expected_loss = self.expected_loss(network, findings);
        let step = previous.filter(|previous| self.service() > previous.service() + LEAST_GAIN).map(|previous| {
            let (extra_cost, failure) =
                (self.option.yearly_cost - previous.option.yearly_cost, &previous.answer.attack);
            let saving = previous
                .loss(failure, findings)
                .zip(self.loss(failure, findings))
                .map(|(before, after)| before - after);
            StepUp {
                extra_cost,
                saving,
                break_even_years: saving
                    .filter(|&saving| saving > 0.0 && extra_cost > 0.0)
                    .map(|saving| saving / extra_cost),
                expected_saving: previous
                    .expected_loss(network, findings)
                    .zip(expected_loss)
                    .map(|(before, after)| before - after),
            }
        });
        DesignOption { expected_loss, step, ..self.option.clone() }
    }
}
