//! The inequalities that a walk tries to satisfy, each with a weight that grows while it is violated.

use crate::base::parameters::{FULL_EXCESS, MOST_WEIGHTED_ROWS, SLOPE_PAST_FULL_EXCESS};

/// Sums are split into so many, so that they can be added up at once.
const LANES: usize = 8;

/// A variable, and whether it is taken or declined.
pub(super) type Flip = (usize, bool);

/// It is violated while its excess is above 0. An excess of 1 is a large one.
pub(super) struct Row {
    /// At the design in hand.
    pub excess: f64,
    /// By variable, what taking it adds.
    pub rises: Vec<f64>,
    /// It bounds the objective, and so moves with the goal.
    pub is_objective: bool,
}

pub(super) struct Rows {
    excesses: Vec<f32>,
    weights: Vec<f32>,
    are_objective: Vec<bool>,
    /// By variable, and then by row.
    rises: Vec<Vec<f32>>,
    scratch: Vec<f32>,
}

impl Rows {
    pub fn new(variables: usize) -> Self {
        let (excesses, weights, are_objective, scratch) = Default::default();
        Self { excesses, weights, are_objective, rises: vec![Vec::new(); variables], scratch }
    }

    pub fn len(&self) -> usize {
        self.excesses.len()
    }

    /// With the mean weight. If there is no room, it takes the place of the slackest.
    pub fn add(&mut self, row: &Row) {
        let weight = (1.0 + self.weights.iter().sum::<f32>()) / (1 + self.len()) as f32;
        if self.len() < MOST_WEIGHTED_ROWS {
            self.excesses.push(f32::NEG_INFINITY);
            self.are_objective.push(false);
            self.rises.iter_mut().chain([&mut self.weights]).for_each(|list| list.push(0.0));
        }
        let place = (0..self.len()).min_by(|&a, &b| self.excesses[a].total_cmp(&self.excesses[b])).unwrap_or(0);
        (self.excesses[place], self.weights[place]) = (row.excess as f32, weight);
        self.are_objective[place] = row.is_objective;
        self.rises.iter_mut().zip(&row.rises).for_each(|(list, &rise)| list[place] = rise as f32);
    }

    pub fn lower_goal(&mut self, step: f64) {
        let objective = self.excesses.iter_mut().zip(&self.are_objective).filter(|(_, is_objective)| **is_objective);
        objective.for_each(|(excess, _)| *excess += step as f32);
    }

    pub fn violated(&self) -> Vec<usize> {
        (0..self.len()).filter(|&row| self.excesses[row] > 0.0).collect()
    }

    pub fn raise_weights(&mut self) {
        self.weights.iter_mut().zip(&self.excesses).for_each(|(weight, &excess)| *weight += f32::from(excess > 0.0));
    }

    /// The share of a violated row's excess that the flips take away.
    pub fn relief(&self, row: usize, flips: &[Flip]) -> f32 {
        -flips.iter().map(|&(variable, takes)| sign(takes) * self.rises[variable][row]).sum::<f32>()
            / self.excesses[row]
    }

    pub fn apply(&mut self, flips: &[Flip]) {
        shift(&mut self.excesses, &self.rises, flips);
    }

    /// What the weighted violations would add up to after the flips.
    pub fn penalty(&mut self, flips: &[Flip]) -> f64 {
        self.scratch.clone_from(&self.excesses);
        shift(&mut self.scratch, &self.rises, flips);
        let mut sums = [0.0; LANES];
        let ((excesses, last_excesses), (weights, last_weights)) =
            (self.scratch.as_chunks::<LANES>(), self.weights.as_chunks::<LANES>());
        let mut add = |excesses: &[f32], weights: &[f32]| {
            sums.iter_mut().zip(excesses).zip(weights).for_each(|((sum, &it), weight)| *sum += weight * violation(it));
        };
        excesses.iter().zip(weights).for_each(|(excesses, weights)| add(excesses, weights));
        add(last_excesses, last_weights);
        f64::from(sums.iter().sum::<f32>())
    }
}

fn sign(takes: bool) -> f32 {
    if takes { 1.0 } else { -1.0 }
}

fn shift(excesses: &mut [f32], rises: &[Vec<f32>], flips: &[Flip]) {
    for &(variable, takes) in flips {
        excesses.iter_mut().zip(&rises[variable]).for_each(|(excess, rise)| *excess += sign(takes) * rise);
    }
}

/// Comparisons, unlike `clamp`, are done for several rows at once.
fn violation(excess: f32) -> f32 {
    let excess = if excess > 0.0 { excess } else { 0.0 };
    SLOPE_PAST_FULL_EXCESS * excess + if excess < FULL_EXCESS { excess } else { FULL_EXCESS }
}
