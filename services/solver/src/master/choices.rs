//! The designer's yes-or-no choices, their rules, and regions of the space that they span.

use super::districts::districts;
use crate::operator::Openness;
use crate::queue::Ranked;
use crate::{Design, Settings};
use oad_network::{Activity, Kind, Network, SiteStatus, fits};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Choice {
    pub site: usize,
    /// To protect the site, not to open it.
    pub protects: bool,
    /// From the design budget.
    pub price: f64,
}

/// Sites whose open ones are counted: a group, a kind, a district, or the makers of one item.
pub(crate) struct Tally {
    /// Cheapest first.
    pub choices: Vec<usize>,
    pub least: usize,
    pub most: usize,
    /// Tallies that hold all of its choices.
    wider: Vec<usize>,
}

pub(crate) struct Choices {
    pub list: Vec<Choice>,
    pub budget: f64,
    pub tallies: Vec<Tally>,
    pub kind_tallies: BTreeMap<Kind, usize>,
    pub activity_tallies: BTreeMap<Activity, usize>,
    /// By location, the choices to open and to protect it.
    pub of_site: Vec<[Option<usize>; 2]>,
    /// With every choice declined.
    pub base: Openness,
    /// By location, whether some design opens it.
    pub possible: Vec<bool>,
    required: Vec<usize>,
    is_overfull: bool,
}

/// The designs that agree with some settled choices and counts. None has an objective below `bound`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Region {
    pub bound: f64,
    /// By choice. Empty for the whole space.
    pub settled: Vec<Option<bool>>,
    /// (tally, least, most).
    pub counts: Vec<(u32, u32, u32)>,
    /// The ids of the cuts that set its bound.
    pub cuts: Vec<u64>,
    pub origin: Option<Origin>,
    /// For the whole space: a point inside it, and how many rounds of cuts in a row have made no progress.
    pub inside: Vec<f64>,
    pub stalls: u8,
}

/// The split that made a region, until its effect on the bound is known.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Origin {
    /// A choice, or a tally numbered after the choices.
    pub subject: u32,
    pub is_up: bool,
    pub distance: f32,
}

impl Region {
    pub fn is_root(&self) -> bool {
        self.settled.is_empty()
    }

    pub fn limit_count(&mut self, tally: usize, least: usize, most: usize) {
        let (least, most) = (least as u32, most.min(u32::MAX as usize) as u32);
        match self.counts.iter_mut().find(|(other, ..)| *other as usize == tally) {
            Some((_, low, high)) => (*low, *high) = (least.max(*low), most.min(*high)),
            None => self.counts.push((tally as u32, least, most)),
        }
    }
}

impl Ranked for Region {
    fn rank(&self) -> f64 {
        self.bound
    }
}

/// A region with all that follows from the rules.
#[derive(Clone)]
pub(crate) struct Scope {
    pub settled: Vec<Option<bool>>,
    /// By tally, the least and the most that can be open.
    pub counts: Vec<(usize, usize)>,
}

impl Choices {
    pub fn new(network: &Network, settings: &Settings) -> Self {
        let budget = settings.design_budget;
        let (mut list, mut required) = (Vec::new(), Vec::new());
        let mut of_site = vec![[None; 2]; network.locations.len()];
        let mut possible = vec![false; network.locations.len()];
        let can_be_attacked = settings.attack_budget > 0.0 || settings.attack.is_some();
        for (site, location) in network.locations.iter().enumerate() {
            if !location.is_site() || location.status == SiteStatus::Excluded || !fits(location.opening_cost, budget) {
                continue;
            }
            possible[site] = true;
            if location.status == SiteStatus::Required {
                required.push(site);
            } else {
                of_site[site][0] = Some(list.len());
                list.push(Choice { site, protects: false, price: location.opening_cost });
            }
            let is_useful = |price: &f64| can_be_attacked && fits(location.opening_cost + price, budget);
            if let Some(price) = location.protection_cost.filter(is_useful) {
                of_site[site][1] = Some(list.len());
                list.push(Choice { site, protects: true, price });
            }
        }
        let base = Openness::of(network, &Design { open: required.clone(), protected: Vec::new() });
        let (kind_tallies, activity_tallies) = Default::default();
        let tallies = Vec::new();
        let mut choices = Self {
            list,
            budget,
            tallies,
            kind_tallies,
            activity_tallies,
            of_site,
            base,
            possible,
            required,
            is_overfull: false,
        };
        choices.add_tallies(network);
        choices
    }

    fn add_tallies(&mut self, network: &Network) {
        for group in &network.groups {
            let required = group.sites.iter().filter(|site| self.required.binary_search(site).is_ok()).count();
            let index = self.tally(&group.sites);
            let tally = &mut self.tallies[index];
            tally.least = tally.least.max(group.min_open.saturating_sub(required));
            tally.most = tally.most.min(group.max_open.map_or(usize::MAX, |most| most.saturating_sub(required)));
            self.is_overfull |= group.max_open.is_some_and(|most| required > most);
        }
        let mut kinds: BTreeMap<Kind, Vec<usize>> = BTreeMap::new();
        for (site, location) in network.locations.iter().enumerate().filter(|(_, location)| location.is_site()) {
            kinds.entry(location.kind).or_default().push(site);
        }
        for (kind, mut sites) in kinds {
            let tally = self.tally(&sites);
            self.kind_tallies.insert(kind, tally);
            sites.retain(|&site| self.of_site[site][0].is_some());
            for district in districts(network, &sites) {
                self.tally(&district);
            }
            sites.retain(|&site| network.locations[site].opening_cost > 0.0);
            if self.budget.is_finite() {
                self.tally(&sites);
            }
        }
        let mut makers: BTreeMap<Activity, Vec<usize>> = BTreeMap::new();
        network.processes.iter().for_each(|process| makers.entry(process.activity).or_default().push(process.site));
        self.activity_tallies = makers.into_iter().map(|(activity, sites)| (activity, self.tally(&sites))).collect();
        for narrow in 0..self.tallies.len() {
            let holds = |wide: &Tally| self.tallies[narrow].choices.iter().all(|choice| wide.choices.contains(choice));
            let wider =
                self.kind_tallies.values().copied().filter(|&wide| wide != narrow && holds(&self.tallies[wide]));
            self.tallies[narrow].wider = wider.collect();
        }
    }

    fn tally(&mut self, sites: &[usize]) -> usize {
        let mut choices: Vec<usize> = sites.iter().filter_map(|&site| self.of_site[site][0]).collect();
        choices.sort_by(|&a, &b| self.list[a].price.total_cmp(&self.list[b].price).then(a.cmp(&b)));
        self.tallies.iter().position(|tally| tally.choices == choices).unwrap_or_else(|| {
            self.tallies.push(Tally { least: 0, most: choices.len(), choices, wider: Vec::new() });
            self.tallies.len() - 1
        })
    }

    pub fn len(&self) -> usize {
        self.list.len()
    }

    /// `None` if the rules leave the region empty.
    pub fn scope(&self, region: &Region) -> Option<Scope> {
        let mut settled = region.settled.clone();
        settled.resize(self.len(), None);
        let mut counts: Vec<_> = self.tallies.iter().map(|tally| (tally.least, tally.most)).collect();
        for &(tally, least, most) in &region.counts {
            let count = &mut counts[tally as usize];
            *count = (count.0.max(least as usize), count.1.min(most as usize));
        }
        let mut scope = Scope { settled, counts };
        while self.narrow(&mut scope)? {}
        (!self.is_overfull).then_some(scope)
    }

    /// One pass over the rules. Returns whether it settled a choice.
    fn narrow(&self, scope: &mut Scope) -> Option<bool> {
        let Scope { settled, counts } = scope;
        let before = settled.iter().flatten().count();
        for (protect, choice) in self.list.iter().enumerate().filter(|(_, choice)| choice.protects) {
            let Some(open) = self.of_site[choice.site][0] else { continue };
            match (settled[open], settled[protect]) {
                (Some(false), Some(true)) => return None,
                (Some(false), None) => settled[protect] = Some(false),
                (None, Some(true)) => settled[open] = Some(true),
                _ => {}
            }
        }
        let spent: f64 =
            self.list.iter().zip(&*settled).filter(|(_, it)| **it == Some(true)).map(|(it, _)| it.price).sum();
        if !fits(spent, self.budget) {
            return None;
        }
        for (choice, settled) in self.list.iter().zip(settled.iter_mut()) {
            if settled.is_none() && !fits(spent + choice.price, self.budget) {
                *settled = Some(false);
            }
        }
        let taken = |tally: &Tally| tally.choices.iter().filter(|&&choice| settled[choice] == Some(true)).count();
        let taken: Vec<usize> = self.tallies.iter().map(taken).collect();
        for (index, tally) in self.tallies.iter().enumerate() {
            let free = tally.choices.iter().filter(|&&choice| settled[choice].is_none());
            let sums = free.scan(spent, |sum, &choice| {
                *sum += self.list[choice].price;
                Some(*sum)
            });
            let affordable = sums.take_while(|&sum| fits(sum, self.budget)).count();
            let room =
                tally.wider.iter().map(|&wide| counts[wide].1.saturating_sub(taken[wide])).fold(affordable, usize::min);
            counts[index] = (counts[index].0.max(taken[index]), counts[index].1.min(taken[index] + room));
        }
        if settled.iter().flatten().count() > before {
            return Some(true);
        }
        for ((tally, &(least, most)), taken) in self.tallies.iter().zip(&*counts).zip(taken) {
            let free = tally.choices.iter().filter(|&&choice| settled[choice].is_none()).count();
            if least > most {
                return None;
            }
            if free > 0 && (taken == most || taken + free == least) {
                tally.choices.iter().for_each(|&choice| settled[choice] = settled[choice].or(Some(taken < most)));
                return Some(true);
            }
        }
        Some(false)
    }

    /// The scope that holds this design alone, if the rules allow it.
    pub fn scope_of(&self, picks: &[bool]) -> Option<Scope> {
        self.scope(&Region { settled: picks.iter().copied().map(Some).collect(), ..Region::default() })
    }

    pub fn openness(&self, point: &[f64]) -> Openness {
        let mut openness = self.base.clone();
        for (choice, &share) in self.list.iter().zip(point) {
            (if choice.protects { &mut openness.protected } else { &mut openness.open })[choice.site] = share;
        }
        openness
    }

    pub fn design(&self, picks: &[bool]) -> Design {
        let taken = self.list.iter().zip(picks).filter(|(_, is_taken)| **is_taken).map(|(choice, _)| choice);
        let sites =
            |protects: bool| taken.clone().filter(move |choice| choice.protects == protects).map(|choice| choice.site);
        let mut open: Vec<usize> = sites(false).chain(self.required.iter().copied()).collect();
        open.sort_unstable();
        Design { open, protected: sites(true).collect() }
    }

    /// `None` unless the rules allow the design.
    pub fn picks(&self, design: &Design) -> Option<Vec<bool>> {
        let is_taken =
            |choice: &Choice| (if choice.protects { &design.protected } else { &design.open }).contains(&choice.site);
        let picks: Vec<bool> = self.list.iter().map(is_taken).collect();
        (self.design(&picks) == *design && self.scope_of(&picks).is_some()).then_some(picks)
    }
}

pub(super) fn is_whole(point: &[f64]) -> bool {
    point.iter().all(|&share| share == 0.0 || share == 1.0)
}

pub(crate) fn point_of(picks: &[bool]) -> Vec<f64> {
    picks.iter().map(|&is_taken| f64::from(u8::from(is_taken))).collect()
}
