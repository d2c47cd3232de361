//! The designer's yes-or-no variables, their rules, and the propagation of those rules.

use super::clusters::clusters;
use super::settings::Settings;
use crate::base::devices::Device;
use crate::problem::design::{Design, Openness, place_of};
use oad_network::{Activity, Kind, Lever, Location, Network, SiteStatus, fits};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Variable {
    /// A site or a lever, as in `Openness`.
    pub place: usize,
    /// To protect the site, not to open it.
    pub protects: bool,
    /// The variable that opens its site, if it needs one.
    pub requires: Option<usize>,
    /// From the design budget, if it is taken and if it is declined.
    pub price: f64,
    pub closing_cost: f64,
    pub fixed_cost: f64,
}

/// Sites whose open ones are counted: a group, a kind, a cluster, or the makers of one item.
pub(crate) struct CardinalitySet {
    /// Cheapest first.
    pub variables: Vec<usize>,
    pub least: usize,
    pub most: usize,
    pub is_cluster: bool,
    /// Sets that hold all of its variables.
    wider: Vec<usize>,
}

pub(crate) struct Variables {
    pub list: Vec<Variable>,
    pub budget: f64,
    pub sets: Vec<CardinalitySet>,
    pub kind_sets: BTreeMap<Kind, usize>,
    pub activity_sets: BTreeMap<Activity, usize>,
    /// By place, the variables to open and to protect it.
    pub of_place: Vec<[Option<usize>; 2]>,
    /// With every variable declined.
    pub base: Openness,
    /// By place, whether some design opens it.
    pub possible: Vec<bool>,
    required: Vec<usize>,
    first_lever: usize,
    is_overfull: bool,
}

/// Some fixings and counts, with all that follows from them by the rules.
#[derive(Clone)]
pub(crate) struct Domain {
    pub fixings: Vec<Option<bool>>,
    /// By set, the least and the most that can be open.
    pub counts: Vec<(usize, usize)>,
}

impl Variables {
    /// For checking the rules alone, where the clusters would be wasted work.
    pub fn unclustered(network: &Network, settings: &Settings) -> Self {
        Self::new(network, &Settings { switches: settings.switches.without(Device::Clusters), ..settings.clone() })
    }

    pub fn new(network: &Network, settings: &Settings) -> Self {
        let (budget, fixes_open) = (settings.design_budget, settings.switches.is_on(Device::DualFixing));
        let (mut list, mut required) = (Vec::new(), Vec::new());
        let places = place_of(network, network.levers.len());
        let (mut of_place, mut possible) = (vec![[None; 2]; places], vec![false; places]);
        for (place, location) in network.locations.iter().enumerate() {
            let Location { opening_cost: price, closing_cost, fixed_cost, .. } = *location;
            if !location.is_site() || location.status == SiteStatus::Excluded || !fits(price, budget) {
                continue;
            }
            possible[place] = true;
            if location.status == SiteStatus::Required || fixes_open && is_free_to_keep(network, place) {
                required.push(place);
            } else {
                of_place[place][0] = Some(list.len());
                list.push(Variable { place, price, closing_cost, fixed_cost, ..Variable::default() });
            }
            let is_useful = |protection: &f64| settings.has_attacker() && fits(price + protection, budget);
            if let Some(price) = location.protection_cost.filter(is_useful) {
                of_place[place][1] = Some(list.len());
                list.push(Variable {
                    place,
                    protects: true,
                    requires: of_place[place][0],
                    price,
                    ..Variable::default()
                });
            }
        }
        for (index, &Lever { opening_cost: price, fixed_cost, .. }) in network.levers.iter().enumerate() {
            let (place, site) = (place_of(network, index), network.lever_site(index));
            if site.is_none_or(|site| possible[site]) && fits(price, budget) {
                (possible[place], of_place[place][0]) = (true, Some(list.len()));
                let requires = site.and_then(|site| of_place[site][0]);
                list.push(Variable { place, requires, price, fixed_cost, ..Variable::default() });
            }
        }
        let base = Openness::of(network, &Design { open: required.clone(), ..Design::default() });
        let (kind_sets, activity_sets) = Default::default();
        let sets = Vec::new();
        let mut variables = Self {
            list,
            budget,
            sets,
            kind_sets,
            activity_sets,
            of_place,
            base,
            possible,
            required,
            first_lever: place_of(network, 0),
            is_overfull: false,
        };
        variables.add_sets(network, settings.switches.is_on(Device::Clusters));
        variables
    }

    fn add_sets(&mut self, network: &Network, has_clusters: bool) {
        for group in &network.groups {
            let required = group.sites.iter().filter(|site| self.required.binary_search(site).is_ok()).count();
            let index = self.set(&group.sites);
            let set = &mut self.sets[index];
            set.least = set.least.max(group.min_open.saturating_sub(required));
            set.most = set.most.min(group.max_open.map_or(usize::MAX, |most| most.saturating_sub(required)));
            self.is_overfull |= group.max_open.is_some_and(|most| required > most);
        }
        let mut kinds: BTreeMap<Kind, Vec<usize>> = BTreeMap::new();
        for (site, location) in network.locations.iter().enumerate().filter(|(_, location)| location.is_site()) {
            kinds.entry(location.kind).or_default().push(site);
        }
        for (kind, mut sites) in kinds {
            let set = self.set(&sites);
            self.kind_sets.insert(kind, set);
            sites.retain(|&site| self.of_place[site][0].is_some());
            for cluster in if has_clusters { clusters(network, &sites) } else { Vec::new() } {
                let set = self.set(&cluster);
                self.sets[set].is_cluster = true;
            }
            sites.retain(|&site| network.locations[site].opening_cost > 0.0);
            if self.budget.is_finite() {
                self.set(&sites);
            }
        }
        let mut makers: BTreeMap<Activity, Vec<usize>> = BTreeMap::new();
        network.processes.iter().for_each(|process| makers.entry(process.activity).or_default().push(process.site));
        self.activity_sets = makers.into_iter().map(|(activity, sites)| (activity, self.set(&sites))).collect();
        for narrow in 0..self.sets.len() {
            let holds = |wide: &CardinalitySet| {
                self.sets[narrow].variables.iter().all(|variable| wide.variables.contains(variable))
            };
            let wider = self.kind_sets.values().copied().filter(|&wide| wide != narrow && holds(&self.sets[wide]));
            self.sets[narrow].wider = wider.collect();
        }
    }

    fn set(&mut self, sites: &[usize]) -> usize {
        let mut variables: Vec<usize> = sites.iter().filter_map(|&site| self.of_place[site][0]).collect();
        variables.sort_by(|&a, &b| self.list[a].price.total_cmp(&self.list[b].price).then(a.cmp(&b)));
        self.sets.iter().position(|set| set.variables == variables).unwrap_or_else(|| {
            self.sets.push(CardinalitySet {
                least: 0,
                most: variables.len(),
                variables,
                is_cluster: false,
                wider: Vec::new(),
            });
            self.sets.len() - 1
        })
    }

    pub fn len(&self) -> usize {
        self.list.len()
    }

    /// `limits` are (set, least, most). `None` if the rules leave no design.
    pub fn domain(&self, fixings: &[Option<bool>], limits: &[(u32, u32, u32)]) -> Option<Domain> {
        let mut fixings = fixings.to_vec();
        fixings.resize(self.len(), None);
        let mut counts: Vec<_> = self.sets.iter().map(|set| (set.least, set.most)).collect();
        for &(set, least, most) in limits {
            let count = &mut counts[set as usize];
            *count = (count.0.max(least as usize), count.1.min(most as usize));
        }
        let mut domain = Domain { fixings, counts };
        while self.propagate(&mut domain)? {}
        (!self.is_overfull).then_some(domain)
    }

    /// One pass over the rules. Returns whether it fixed a variable.
    fn propagate(&self, domain: &mut Domain) -> Option<bool> {
        let Domain { fixings, counts } = domain;
        let before = fixings.iter().flatten().count();
        for (own, open) in self.list.iter().enumerate().filter_map(|(own, variable)| Some((own, variable.requires?))) {
            match (fixings[open], fixings[own]) {
                (Some(false), Some(true)) => return None,
                (Some(false), None) => fixings[own] = Some(false),
                (None, Some(true)) => fixings[open] = Some(true),
                _ => {}
            }
        }
        let spent = self.spent(fixings);
        if !fits(spent, self.budget) {
            return None;
        }
        for (variable, fixing) in self.list.iter().zip(fixings.iter_mut()).filter(|(_, fixing)| fixing.is_none()) {
            if !fits(spent + variable.price, self.budget) {
                *fixing = Some(false);
            } else if !fits(spent + variable.closing_cost, self.budget) {
                *fixing = Some(true);
            }
        }
        let taken =
            |set: &CardinalitySet| set.variables.iter().filter(|&&variable| fixings[variable] == Some(true)).count();
        let taken: Vec<usize> = self.sets.iter().map(taken).collect();
        for (index, set) in self.sets.iter().enumerate() {
            let free = set.variables.iter().filter(|&&variable| fixings[variable].is_none());
            let sums = free.scan(spent, |sum, &variable| {
                *sum += self.list[variable].price;
                Some(*sum)
            });
            let affordable = sums.take_while(|&sum| fits(sum, self.budget)).count();
            let room =
                set.wider.iter().map(|&wide| counts[wide].1.saturating_sub(taken[wide])).fold(affordable, usize::min);
            counts[index] = (counts[index].0.max(taken[index]), counts[index].1.min(taken[index] + room));
        }
        if fixings.iter().flatten().count() > before {
            return Some(true);
        }
        for ((set, &(least, most)), taken) in self.sets.iter().zip(&*counts).zip(taken) {
            let free = set.variables.iter().filter(|&&variable| fixings[variable].is_none()).count();
            if least > most {
                return None;
            }
            if free > 0 && (taken == most || taken + free == least) {
                set.variables.iter().for_each(|&variable| fixings[variable] = fixings[variable].or(Some(taken < most)));
                return Some(true);
            }
        }
        Some(false)
    }

    /// The domain that holds this design alone, if the rules allow it.
    pub fn domain_of(&self, solution: &[bool]) -> Option<Domain> {
        self.domain(&Vec::from_iter(solution.iter().copied().map(Some)), &[])
    }

    pub fn openness(&self, point: &[f64]) -> Openness {
        let mut openness = self.base.clone();
        for (variable, &share) in self.list.iter().zip(point) {
            (if variable.protects { &mut openness.protected } else { &mut openness.open })[variable.place] = share;
        }
        openness
    }

    /// What the fixed variables take from the budget.
    pub fn spent(&self, fixings: &[Option<bool>]) -> f64 {
        let cost = |(it, fixing): (&Variable, &Option<bool>)| Some(if (*fixing)? { it.price } else { it.closing_cost });
        self.list.iter().zip(fixings).filter_map(cost).sum()
    }

    pub fn design(&self, solution: &[bool]) -> Design {
        let mut design = Design { open: self.required.clone(), ..Design::default() };
        for (variable, _) in self.list.iter().zip(solution).filter(|(_, is_taken)| **is_taken) {
            match variable.place.checked_sub(self.first_lever) {
                Some(lever) => design.levers.push(lever),
                None if variable.protects => design.protected.push(variable.place),
                None => design.open.push(variable.place),
            }
        }
        design.open.sort_unstable();
        design
    }

    /// `None` unless the rules allow the design.
    pub fn solution(&self, design: &Design) -> Option<Vec<bool>> {
        let is_taken = |variable: &Variable| match variable.place.checked_sub(self.first_lever) {
            Some(lever) => design.levers.binary_search(&lever).is_ok(),
            None => (if variable.protects { &design.protected } else { &design.open })
                .binary_search(&variable.place)
                .is_ok(),
        };
        let solution: Vec<bool> = self.list.iter().map(is_taken).collect();
        (self.design(&solution) == *design && self.domain_of(&solution).is_some()).then_some(solution)
    }

    /// With the sites open that have no variable to close them.
    pub fn with_required(&self, design: &Design) -> Design {
        let open: BTreeSet<usize> = design.open.iter().chain(&self.required).copied().collect();
        Design { open: open.into_iter().collect(), ..design.clone() }
    }

    /// Whether it opens a site, as against protecting one or using a lever.
    pub fn opens_site(&self, variable: usize) -> bool {
        !self.list[variable].protects && self.list[variable].place < self.first_lever
    }

    /// Declines a variable, and those that require it.
    pub fn decline(&self, solution: &mut [bool], variable: usize) {
        solution[variable] = false;
        self.list
            .iter()
            .zip(solution)
            .filter(|(it, _)| it.requires == Some(variable))
            .for_each(|(_, value)| *value = false);
    }
}

/// One more open site never harms the operator, so closing one that costs nothing and counts towards no limit gains nothing.
pub(crate) fn is_free_to_keep(network: &Network, site: usize) -> bool {
    let Location { status, opening_cost, fixed_cost, .. } = network.locations[site];
    network.locations[site].is_site()
        && status == SiteStatus::Existing
        && (opening_cost, fixed_cost) == (0.0, 0.0)
        && network.groups.iter().all(|group| group.max_open.is_none() || !group.sites.contains(&site))
}

pub(crate) fn is_whole(point: &[f64]) -> bool {
    point.iter().all(|&share| share == 0.0 || share == 1.0)
}

pub(crate) fn point_of(solution: &[bool]) -> Vec<f64> {
    solution.iter().map(|&is_taken| f64::from(u8::from(is_taken))).collect()
}

/// The design at a point whose variables are all whole.
pub(crate) fn solution_at(point: &[f64]) -> Vec<bool> {
    point.iter().map(|&share| share == 1.0).collect()
}
