//! Invented networks: the built-in examples, and the generator.

mod canal;
mod chains;
mod cities;
mod draft;
mod generate;

mod heat_pumps;
mod outlook;
mod pharma;
mod shapes;
mod starter;
mod steel;

use crate::Tables;
pub use chains::Chain;
pub use generate::{Size, generate};
pub use shapes::{Shape, generate_shape};
pub use starter::starter;
use steel::Flexibility;

/// A built-in network. Its places are real and all its figures are invented.
#[derive(Debug)]
pub struct Example {
    pub name: &'static str,
    pub summary: &'static str,
    /// What its money and quantities are counted in.
    pub units: &'static str,
    currency: &'static str,
    /// Budgets that show it off.
    pub attack_budget: f64,
    pub design_budget: f64,
    build: fn() -> Tables,
}

const STEEL: Example = Example {
    name: "steel",
    summary: "A European steelmaker with blast furnace and scrap routes, and candidate sites",
    units: "Money is in thousands of euros, and quantities are in kilotonnes a year.",
    currency: "thousands of euros",
    attack_budget: 25.0,
    design_budget: 1e6,
    build: steel::compact,
};

const PHARMA: Example = Example {
    name: "pharma",
    summary: "Three drugs, from substance through filling and packing to 189 cities",
    units: "Money is in thousands of dollars, and vials and packs are in thousands a year.",
    currency: "thousands of dollars",
    attack_budget: 25.0,
    design_budget: 5e5,
    build: pharma::plain,
};

impl Example {
    pub const ALL: &[Example] = &[
        STEEL,
        Example {
            name: "steel-i0",
            summary: "Steel with one production route and no candidate sites",
            build: || steel::variant(Flexibility { routes: false, sites: false }),
            ..STEEL
        },
        Example {
            name: "steel-i1",
            summary: "Steel with one production route, and candidate sites",
            build: || steel::variant(Flexibility { routes: false, sites: true }),
            ..STEEL
        },
        Example {
            name: "steel-i2",
            summary: "Steel with several production routes and no candidate sites",
            build: || steel::variant(Flexibility { routes: true, sites: false }),
            ..STEEL
        },
        Example {
            name: "steel-i3",
            summary: "Steel with several production routes, and candidate sites",
            build: || steel::variant(Flexibility { routes: true, sites: true }),
            ..STEEL
        },
        PHARMA,
        Example {
            name: "pharma-climate",
            summary: "The same, where 11 hazards make exposed sites cheaper to disrupt",
            build: pharma::with_climate,
            ..PHARMA
        },
        Example {
            name: "canal",
            summary: "Imports from Asia through ports and the Suez Canal, with a detour round the Cape",
            units: "Money is in dollars, and quantities are in containers a year.",
            currency: "dollars",
            attack_budget: 25.0,
            design_budget: 2e7,
            build: canal::tables,
        },
        Example {
            name: "heat-pumps",
            summary: "A heat pump maker over 26 weeks, with lead times, stock, and buffers and a second source on offer",
            units: "Money is in euros, and quantities are in pieces over the half year.",
            currency: "euros",
            attack_budget: 1.0,
            design_budget: 3e6,
            build: heat_pumps::tables,
        },
    ];

    /// In any letter case.
    pub fn named(name: &str) -> Option<&'static Example> {
        Self::ALL.iter().find(|example| example.name.eq_ignore_ascii_case(name))
    }

    pub fn tables(&self) -> Tables {
        let title = Some(format!("The {} example, with invented figures", self.name));
        Tables {
            about: vec![crate::AboutRow { title, currency: Some(self.currency.into()), date: None }],
            ..(self.build)()
        }
    }
}
