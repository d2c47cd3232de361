//! The four value chains of the thesis's table 6.1, as production graphs.

use super::draft::Dice;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Chain {
    /// One step and 3 commodities.
    Simple,
    /// A line of 5 steps and 8 commodities.
    LinSingl,
    /// Three such lines: 15 steps and 24 commodities.
    LinMulti,
    /// An assembly of 43 steps and 74 commodities, with four products.
    Complex,
}

/// Commodities are indices into `Graph::commodities`, with their amounts.
pub(super) struct Step {
    pub id: String,
    pub inputs: Vec<(usize, f64)>,
    pub outputs: Vec<usize>,
}

/// One run of a step gives one unit of each output, and each step comes after those that feed it.
#[derive(Default)]
pub(super) struct Graph {
    pub commodities: Vec<String>,
    pub steps: Vec<Step>,
    pub materials: Vec<usize>,
    pub products: Vec<usize>,
}

impl Graph {
    pub fn of(chain: Chain, dice: &mut Dice) -> Self {
        let mut graph = Self::default();
        match chain {
            Chain::Simple => {
                let inputs = vec![(graph.material("material1".into()), 2.0), (graph.material("material2".into()), 1.0)];
                graph.products = graph.step("make".into(), inputs, &["product".into()]);
            }
            Chain::LinSingl => graph.add_line(""),
            Chain::LinMulti => ["_a", "_b", "_c"].into_iter().for_each(|line| graph.add_line(line)),
            Chain::Complex => graph.add_assembly(dice),
        }
        graph
    }

    fn material(&mut self, id: String) -> usize {
        self.materials.push(self.commodities.len());
        self.commodities.push(id);
        self.commodities.len() - 1
    }

    /// Returns the new commodities that the step makes.
    fn step(&mut self, id: String, inputs: Vec<(usize, f64)>, outputs: &[String]) -> Vec<usize> {
        let made: Vec<usize> = (self.commodities.len()..).take(outputs.len()).collect();
        self.commodities.extend_from_slice(outputs);
        self.steps.push(Step { id, inputs, outputs: made.clone() });
        made
    }

    fn add_line(&mut self, line: &str) {
        let stages: [(&str, &[&str]); 5] = [
            ("blend", &["mixture"]),
            ("refine", &["stock"]),
            ("separate", &["shell", "core"]),
            ("join", &["assembly"]),
            ("finish", &["product"]),
        ];
        let mut inputs =
            vec![(self.material(format!("material1{line}")), 2.0), (self.material(format!("material2{line}")), 1.0)];
        for (step, outputs) in stages {
            let outputs: Vec<String> = outputs.iter().map(|output| format!("{output}{line}")).collect();
            inputs = self.step(format!("{step}{line}"), inputs, &outputs).into_iter().map(|made| (made, 1.0)).collect();
        }
        self.products.push(inputs[0].0);
    }

    /// Each tier uses all of the tier before it, and some items twice.
    fn add_assembly(&mut self, dice: &mut Dice) {
        let mut below: Vec<usize> = (1..=31).map(|number| self.material(format!("material{number}"))).collect();
        for (tier, count) in [("part", 21), ("component", 12), ("unit", 6), ("product", 4)] {
            let mut inputs = vec![Vec::new(); count];
            for (index, item) in dice.shuffled(below.iter().copied()).into_iter().enumerate() {
                inputs[index % count].push((item, 1.0));
            }
            let mut made = Vec::new();
            for (index, mut inputs) in inputs.into_iter().enumerate() {
                let shared = (below[dice.below(below.len())], 1.0);
                if dice.below(3) == 0 && !inputs.contains(&shared) {
                    inputs.push(shared);
                }
                let id = format!("{tier}{}", index + 1);
                made.extend(self.step(format!("make_{id}"), inputs, &[id]));
            }
            below = made;
        }
        self.products = below;
    }

    /// How much of each commodity it takes to make `each` of every product.
    pub fn needs(&self, each: f64) -> Vec<f64> {
        let mut needs = vec![0.0; self.commodities.len()];
        self.products.iter().for_each(|&product| needs[product] = each);
        for step in self.steps.iter().rev() {
            let runs = step.runs(&needs);
            step.inputs.iter().for_each(|&(input, amount)| needs[input] += runs * amount);
        }
        needs
    }
}

impl Step {
    pub fn runs(&self, needs: &[f64]) -> f64 {
        self.outputs.iter().map(|&output| needs[output]).fold(0.0, f64::max)
    }
}
