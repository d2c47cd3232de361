//! The designer's and the attacker's decisions, by the network's indices.

use oad_network::{Location, Network};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Design {
    /// Sorted indices into `Network::locations`, of sites only, as is the next.
    pub open: Vec<usize>,
    pub protected: Vec<usize>,
    /// Sorted indices into `Network::levers`: those that are in use.
    pub levers: Vec<usize>,
}

impl Design {
    /// The network as it stands.
    pub fn today(network: &Network) -> Self {
        let open = (0..network.locations.len()).filter(|&site| network.locations[site].is_open_today());
        Self::with_existing_levers(network, open.collect())
    }

    /// These sites, with their existing processes and the existing lanes.
    pub fn with_existing_levers(network: &Network, open: Vec<usize>) -> Self {
        let is_kept = |&lever: &usize| {
            !network.levers[lever].is_candidate
                && network.lever_site(lever).is_none_or(|site| open.binary_search(&site).is_ok())
        };
        Self { levers: (0..network.levers.len()).filter(is_kept).collect(), open, protected: Vec::new() }
    }

    /// Its opening, protection and closing costs.
    pub(crate) fn investment(&self, network: &Network) -> f64 {
        let of_site = |(site, location): (usize, &Location)| match self.open.binary_search(&site) {
            Ok(_) => location.opening_cost,
            Err(_) => location.closing_cost,
        };
        let protection = self.protected.iter().filter_map(|&site| network.locations[site].protection_cost);
        let levers = self.levers.iter().map(|&lever| network.levers[lever].opening_cost);
        network
            .locations
            .iter()
            .enumerate()
            .map(of_site)
            .chain(protection)
            .chain(levers)
            .fold(0.0, |sum, cost| sum + cost)
    }

    pub(crate) fn fixed_cost(&self, network: &Network) -> f64 {
        let sites = self.open.iter().map(|&site| network.locations[site].fixed_cost);
        sites.chain(self.levers.iter().map(|&lever| network.levers[lever].fixed_cost)).fold(0.0, |sum, cost| sum + cost)
    }
}

/// A lever's place in an `Openness`.
pub(crate) fn place_of(network: &Network, lever: usize) -> usize {
    network.locations.len() + 1 + lever
}

/// Sorted indices into `Network::disruptions`.
pub type Attack = Vec<usize>;

/// How far each place is open and protected. The places are the locations, then one that is always open, then the
/// levers. Customers are open.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Openness {
    pub open: Vec<f64>,
    pub protected: Vec<f64>,
}

impl Openness {
    pub fn of(network: &Network, design: &Design) -> Self {
        let closed = network.locations.iter().map(|location| if location.is_site() { 0.0 } else { 1.0 });
        let mut open: Vec<f64> = closed.chain([1.0]).chain(network.levers.iter().map(|_| 0.0)).collect();
        design.levers.iter().for_each(|&lever| open[place_of(network, lever)] = 1.0);
        let mut protected = vec![0.0; open.len()];
        design.open.iter().for_each(|&site| open[site] = 1.0);
        design.protected.iter().for_each(|&site| protected[site] = 1.0);
        Self { open, protected }
    }

    /// How far a place is open, and the site that would shield it is not protected.
    #[inline]
    pub fn exposure(&self, owner: usize, shield: Option<usize>) -> f64 {
        (self.open[owner] - shield.map_or(0.0, |site| self.protected[site])).max(0.0)
    }

    /// The least open of a column's ends and its lever. The lever comes first in a tie, as it implies its site.
    #[inline]
    pub fn owner(&self, [from, to, lever]: [u32; 3]) -> usize {
        let end = if self.open[from as usize] <= self.open[to as usize] { from as usize } else { to as usize };
        if lever != from && self.open[lever as usize] <= self.open[end] { lever as usize } else { end }
    }
}
