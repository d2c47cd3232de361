//! The rounds of `advise`. Each is planned from the answers of those before it.

use super::agenda::{CellPlan, TODAY};
use super::answer::Answer;
use super::ladder::{Rung, rungs, trials};
use super::probe::{Baseline, Finding, Probe};
use crate::base::error::SolveError;
use crate::problem::design::Design;
use crate::problem::settings::{Settings, StageSettings};
use oad_network::Network;
use oad_result::{DesignOption, LEAST_GAIN, Minimise, Options};
use serde::{Deserialize, Serialize};

/// Where the middle targets lie, from today's service to the best.
const MIDDLE_TARGETS: [f64; 2] = [0.5, 0.8];
const REACH: &str = "best service";

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Round {
    /// What today's network guarantees, and the most that any can.
    Survey,
    /// The cheapest design for each target.
    Targets,
    /// What each option loses when a failure strikes.
    Trials,
}

impl Round {
    /// The share of the time limit by which it ends.
    pub(crate) fn deadline(self) -> f64 {
        match self {
            Self::Survey => 0.35,
            Self::Targets => 0.92,
            Self::Trials => 1.0,
        }
    }
}

/// The first cell is today's network against the threat that was asked about.
pub(super) fn survey(network: &Network, options: &Options, base: &Settings) -> Result<Vec<CellPlan>, SolveError> {
    if options.service_target.is_some() || options.minimise != Minimise::Cost {
        return Err(SolveError::BadInput("advise chooses its own service targets, so it takes no other goal".into()));
    }
    if base.attack_budget < 1.0 {
        return Err(SolveError::BadInput("advise plans for failures, so --failures must be 1 or more".into()));
    }
    let for_service = Settings { minimise: Minimise::Shortfall, gap: 0.0, ..plain(base) };
    let plan = |name: &str, settings| CellPlan { settings, design_name: Some(name.into()), design_from: None };
    let counts = [base.attack_budget].into_iter().chain([1.0, 2.0].into_iter().filter(|&it| it != base.attack_budget));
    let today = |attack_budget| {
        plan(
            TODAY,
            Settings { attack_budget, design: Some(Design::today(network)), design_budget: 0.0, ..for_service.clone() },
        )
    };
    let stage = StageSettings { is_only_stage: true, ..base.stage };
    let reach = base.chooses_design().then(|| plan(REACH, Settings { stage, ..for_service.clone() }));
    let mut cells: Vec<_> = counts.map(today).collect();
    cells.splice(1..1, reach);
    Ok(cells)
}

/// With no weights, whatever the options say.
fn plain(base: &Settings) -> Settings {
    let Settings { penalty_weight, normal_weight, .. } = Settings::default();
    Settings { penalty_weight, normal_weight, ..base.clone() }
}

/// `gap` is the request's.
pub(crate) fn targets(answers: &[(&CellPlan, &Answer)], gap: f64) -> Vec<CellPlan> {
    let service = |answer: &Answer| answer.cell.guaranteed_service.as_ref().map(|guarantee| guarantee.percent);
    let is_reach = |(plan, _): &&(&CellPlan, &Answer)| plan.design_name.as_deref() == Some(REACH);
    let (Some((_, today)), Some((reach, best))) = (answers.first(), answers.iter().find(is_reach)) else {
        return Vec::new();
    };
    let (Some(least), Some(most)) = (service(today), service(best).or(service(today))) else { return Vec::new() };
    let base = Settings { minimise: Minimise::Cost, gap, stage: StageSettings::default(), ..reach.settings.clone() };
    let cell = |settings| CellPlan { settings, design_name: None, design_from: None };
    let mut targets = vec![least.min(most)];
    let middle = MIDDLE_TARGETS.map(|share| (least + share * (most - least)).round());
    for target in middle.into_iter().filter(|&target| target < most - LEAST_GAIN).chain([most]) {
        if targets.last().is_some_and(|&last| target > last + LEAST_GAIN) {
            targets.push(target);
        }
    }
    let mut cells: Vec<_> =
        targets.into_iter().map(|target| cell(Settings { service_target: Some(target), ..base.clone() })).collect();
    if least < LEAST_GAIN {
        // Closing everything guarantees as much as today's network does. So ask for its normal year instead.
        let first = answers.len();
        cells[0].settings = Settings { attack_budget: 0.0, service_target: Some(today.normal_service), ..base.clone() };
        let judged = Settings { minimise: Minimise::Shortfall, design_budget: 0.0, gap: 0.0, ..base };
        cells.insert(1, CellPlan { design_from: Some(first), ..cell(judged) });
    }
    if best.cell.status == oad_result::Status::TimeLimit {
        // It goes on from what it has found, as the top of the ladder may yet rise.
        cells.push((*reach).clone());
    }
    cells
}

/// The operator runs that price the ladder's steps.
pub(crate) fn probes(
    network: &Network,
    answers: &[(&CellPlan, &Answer)],
    baseline: Baseline,
) -> (Baseline, Vec<Probe>) {
    let given = trials(network, &rungs(answers));
    let probes = (0..given.len()).map(Probe::Given).collect();
    (baseline.with_given(given), probes)
}

pub(crate) fn options(
    network: &Network,
    answers: &[(&CellPlan, &Answer)],
    findings: &[(&Design, &Finding)],
) -> Vec<DesignOption> {
    let rungs = rungs(answers);
    let previous = [None].into_iter().chain(rungs.iter().map(Some));
    rungs.iter().zip(previous).map(|(rung, previous)| Rung::priced(rung, previous, network, findings)).collect()
}
