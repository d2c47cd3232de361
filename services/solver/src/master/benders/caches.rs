//! What a worker keeps between the master tasks of one solve. Losing it costs only time.

use super::debug_solution::DebugSolution;
use crate::attacker::uncertainty_set::{Hits, UncertaintySet};
use crate::base::devices::Device;
use crate::base::error::Halt;
use crate::base::parameters::{LEAST_FLOOR_RISE, LEAST_RATION, MOST_FLOOR_WORK, MOST_SCENARIO_BOUNDS};
use crate::base::rationing::Rationing;
use crate::messages::cut::{Cut, Subject};
use crate::operator::Operator;
use crate::operator::set::OperatorSet;
use crate::problem::design::{Attack, Design};
use crate::problem::objective::{Costing, Objective, Span, Weights};
use crate::problem::settings::Settings;
use crate::problem::variables::{Domain, Variables, is_free_to_keep, point_of};
use crate::separation::cut_pool::CutPool;
use crate::separation::instance::Instance;
use crate::separation::normal::NormalCuts;
use crate::separation::separator::{PointBound, Separator};
use oad_network::Network;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;
use std::sync::Arc;

/// Values are in the operator's scaled money.
pub(crate) struct Master {
    pub instance: Rc<Instance>,
    pub objective: Rc<Objective>,
    pub separator: Separator,
    pub cut_pool: CutPool,
    pub designs: DesignBounds,
    /// Today's network, if the rules allow it.
    pub today: Option<Vec<bool>>,
    /// Of the operator's cuts, by the share of a node's gap that they close.
    pub(super) rationing: Rationing,
    pub(super) findings_seen: FxHashSet<(Design, Attack, bool)>,
    pub(super) debug_solution: Option<DebugSolution>,
}

impl Master {
    pub fn new(
        network: &Network,
        settings: &Settings,
        programs: &OperatorSet,
        uncertainty: Rc<UncertaintySet>,
    ) -> Result<Self, Halt> {
        let (variables, context) = (Rc::new(Variables::new(network, settings)), programs.context.clone());
        if context.is_on(Device::DualFixing) {
            context.count(Device::DualFixing, (0..network.locations.len()).any(|site| is_free_to_keep(network, site)));
        }
        let operator =
            |costing| programs.program(network, costing).map(|program| Operator::new(program, context.clone()));
        let weights = Weights::of(settings);
        let mut reference = operator(weights.attacked_costing)?;
        let (program, (attacked, duals)) = (reference.program.clone(), span(&mut reference, &variables)?);
        let mut normal = (weights.normal_costing != weights.attacked_costing)
            .then(|| operator(weights.normal_costing))
            .transpose()?;
        let normal_span = match &mut normal {
            Some(normal) => (span(normal, &variables)?.0, normal.program.money),
            None => (attacked, program.money),
        };
        let given = program.damage(settings.attack.as_deref().unwrap_or_default());
        let weights = if uncertainty.targets.is_empty() && given.is_empty() { weights.in_peace() } else { weights };
        let objective = Rc::new(Objective::new(network, &variables, weights, [(attacked, program.money), normal_span]));
        let instance = Rc::new(Instance { program, variables, uncertainty, given, context: context.clone() });
        let mut separator = Separator::new(network, instance.clone(), objective.clone(), reference, &duals)?;
        separator.normal = normal.map(|normal| NormalCuts::new(Subject::Normal, normal, &instance));
        if settings.has_obligations(network) {
            separator.obligations = Some(NormalCuts::new(Subject::Unmet, operator(Costing::Obligations)?, &instance));
        }
        Ok(Self {
            separator,
            today: instance.variables.solution(&Design::today(network)),
            cut_pool: CutPool::new(instance.variables.len(), instance.context.clone()),
            debug_solution: DebugSolution::of(network, settings, &instance.variables, objective.money),
            instance,
            objective,
            designs: DesignBounds::default(),
            rationing: Rationing::expecting(LEAST_RATION),
            findings_seen: FxHashSet::default(),
        })
    }

    /// Takes the cuts of a solve whose attacks are allowed here, and which allows every design that is allowed here.
    /// Those that rest on its own shortage costs or cardinality sets are left.
    pub fn inherit_cuts(&mut self, other: &Self) {
        let theirs = &other.instance.variables.of_place;
        let own = self.instance.variables.list.iter().map(|it| theirs[it.place][usize::from(it.protects)]);
        let Some(own) = own.collect::<Option<Vec<usize>>>() else { return };
        let is_plain =
            |cut: &&Arc<Cut>| cut.subject != Subject::Shortage && cut.carry == 0.0 && cut.conditions.is_empty();
        for cut in other.cut_pool.cuts().iter().filter(is_plain) {
            let slopes = own.iter().map(|&variable| cut.slopes[variable]).collect();
            self.cut_pool.keep(&Arc::new(Cut::new(cut.subject, cut.constant, slopes, 0.0, Vec::new())));
        }
    }

    pub fn separate(&mut self, domain: &Domain, point: &[f64], shortage: f64, enough: f64) -> Result<PointBound, Halt> {
        self.separator.separate(&mut self.cut_pool, domain, point, shortage, enough)
    }

    /// Separates at a whole design, and returns the best bound that is then known for it.
    pub fn bound_quickly(&mut self, domain: &Domain, solution: &[bool], enough: f64) -> Result<&PointBound, Halt> {
        let found = self.separate(domain, &point_of(solution), 0.0, enough)?;
        Ok(self.designs.note(solution, found, Effort::Quick))
    }

    pub fn cut_under(&mut self, solution: &[bool], hits: &Hits) -> Result<Option<Cut>, Halt> {
        self.separator.cut_under(&mut self.cut_pool, solution, hits)
    }

    pub(super) fn separate_shortage(&mut self, point: &[f64], known: f64) -> bool {
        self.separator.separate_shortage(&mut self.cut_pool, point, known)
    }

    pub(super) fn replay(&mut self, solution: &[bool], hits: Hits) -> Result<(), Halt> {
        self.separator.replay(&mut self.cut_pool, solution, hits)
    }
}

/// Solves the design with everything open. Returns the span of the operator's cost, and the duals that give its floor.
fn span(operator: &mut Operator, variables: &Variables) -> Result<(Span, Vec<f64>), Halt> {
    let everything = variables.openness(&vec![1.0; variables.len()]);
    operator.set_design(&everything);
    if operator.cold_start_work() > MOST_FLOOR_WORK && operator.context.is_on(Device::InexactCuts) {
        // Any duals give a floor.
        operator.solve_roughly(0.0, LEAST_FLOOR_RISE)?;
    } else {
        operator.certified_cost()?;
    }
    let mut duals = operator.duals(&variables.possible);
    let floor = duals.bound(&operator.program, &everything, &[]);
    if floor == 0.0 {
        // Shortage costs come on top of the bound from these duals, which must not be below the floor.
        duals.rows.fill(0.0);
    }
    Ok((Span { floor, ceiling: operator.program.cost_ceiling }, duals.rows))
}

/// How hard a design has been attacked.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Effort {
    Quick,
    /// Enough to make it a candidate.
    Thorough,
    /// The attacker has finished, and rounding still leaves its bound below the cutoff.
    Exhausted,
}

/// By design, the best lower bound so far on its objective.
#[derive(Default)]
pub(crate) struct DesignBounds(pub(super) FxHashMap<Vec<bool>, (PointBound, Effort)>);

impl DesignBounds {
    pub fn get(&self, solution: &[bool]) -> Option<&(PointBound, Effort)> {
        self.0.get(solution)
    }

    pub fn is_exhausted(&self, solution: &[bool]) -> bool {
        self.get(solution).is_some_and(|(_, effort)| *effort == Effort::Exhausted)
    }

    /// Returns the best that is now known.
    pub fn note(&mut self, solution: &[bool], bound: PointBound, effort: Effort) -> &PointBound {
        if self.0.len() >= MOST_SCENARIO_BOUNDS {
            self.0.retain(|_, (_, effort)| *effort > Effort::Quick);
        }
        let (known, spent) = self.0.entry(solution.to_vec()).or_insert((bound.clone(), effort));
        if bound.value > known.value {
            *known = bound;
        }
        if effort > *spent {
            *spent = effort;
        }
        known
    }
}
