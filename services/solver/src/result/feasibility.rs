//! Checks a plan against the network's balances and capacities. It shares no code with the LP builder.

use super::names::lane_in_words;
use super::periods::by_period;
use super::situation::Situation;
use crate::problem::plan::{Entry, Plan, Step};
use oad_network::{Activity, Capacity, Demand, Holding, Kind, Network, Part, Process, Stock};
use rustc_hash::FxHashMap;

/// The error that passes, as a share of the balance's or the capacity's own size.
const TOLERANCE: f64 = 1e-9;

/// One commodity at one location, in one period.
#[derive(Clone, Copy, Default)]
struct Ledger {
    /// By lanes, and from stock and holding on the receiving side.
    received: f64,
    /// Supplied, made or passed through, and from stock and holding on the shipping side.
    made: f64,
    /// Consumed, passed on, delivered late, or held on the receiving side.
    used: f64,
    /// Shipped, or held on the shipping side.
    shipped: f64,
    demanded: f64,
    /// Of what is demanded: lost, or delivered later.
    missed: f64,
}

/// By location and commodity, and then by period.
struct Ledgers {
    periods: usize,
    books: FxHashMap<(usize, usize), Vec<Ledger>>,
}

/// The first rule that the plan breaks, in words.
pub(crate) fn check_plan(situation: &Situation, plan: &Plan) -> Result<(), String> {
    let network = situation.network;
    if !plan.entries.iter().all(|entry| is_well_formed(network, entry))
        || !plan.entries.is_sorted_by_key(|entry| entry.step)
    {
        return Err(
            "the plan holds a quantity that is negative, not finite, out of time or of nothing in the network".into()
        );
    }
    check_balances(network, &Ledgers::of(network, plan))?;
    check_capacities(situation, plan)?;
    check_stores(situation, plan)
}

/// Whether it is of something in the network, starts when it may, and ends within the horizon.
fn is_well_formed(network: &Network, Entry { step, periods, quantity }: &Entry) -> bool {
    let is_due = |demand: &&Demand| demand.period.is_none_or(|due| *periods == (due..due + 1));
    let lead = match *step {
        Step::Process(process) => network.processes.get(process).map(|process| process.lead),
        Step::Flow(link) => network.links.get(link).map(|link| network.lanes[link.lane].lead),
        Step::Shortfall(demand) => network.demands.get(demand).filter(is_due).map(|_| 0),
        Step::Late(demand, delay) => {
            network.demands.get(demand).filter(is_due).filter(|it| delay <= it.wait).map(|_| delay)
        }
        Step::Draw(stock) => network.stocks.get(stock).filter(|stock| stock.period <= periods.start).map(|_| 0),
        Step::Hold(holding) => network.holdings.get(holding).map(|_| 1),
    };
    quantity.is_finite()
        && *quantity >= 0.0
        && !periods.is_empty()
        && lead.is_some_and(|lead| periods.end + lead <= network.periods())
}

impl Ledgers {
    fn of(network: &Network, plan: &Plan) -> Self {
        let mut ledgers = Self { periods: network.periods(), books: FxHashMap::default() };
        for demand in &network.demands {
            for period in demand.period.map_or(0..network.periods(), |due| due..due + 1) {
                ledgers.at(demand.location, demand.commodity, period).demanded +=
                    network.due_in(demand, period..period + 1);
            }
        }
        for entry in &plan.entries {
            entry.spread().for_each(|(period, quantity)| ledgers.book(network, entry.step, period, quantity));
        }
        ledgers
    }

    fn at(&mut self, location: usize, commodity: usize, period: usize) -> &mut Ledger {
        &mut self.books.entry((location, commodity)).or_insert_with(|| vec![Ledger::default(); self.periods])[period]
    }

    fn book(&mut self, network: &Network, step: Step, period: usize, quantity: f64) {
        match step {
            Step::Process(process) => {
                let Process { site, activity, lead, .. } = network.processes[process];
                let (inputs, outputs) = match activity {
                    Activity::Supply(commodity) => (&[][..], &[(commodity, 1.0)][..]),
                    Activity::Storage(commodity) => (&[(commodity, 1.0)][..], &[(commodity, 1.0)][..]),
                    Activity::Production(bom) => (&network.boms[bom].inputs[..], &network.boms[bom].outputs[..]),
                };
                inputs.iter().for_each(|&(input, amount)| self.at(site, input, period).used += amount * quantity);
                outputs
                    .iter()
                    .for_each(|&(output, amount)| self.at(site, output, period + lead).made += amount * quantity);
            }
            Step::Flow(link) => {
                let (lane, commodity) = (&network.lanes[network.links[link].lane], network.links[link].commodity);
                self.at(lane.from, commodity, period).shipped += quantity;
                self.at(lane.to, commodity, period + lane.lead).received += quantity;
            }
            Step::Shortfall(demand) | Step::Late(demand, _) => {
                let Demand { location, commodity, .. } = network.demands[demand];
                self.at(location, commodity, period).missed += quantity;
                if let Step::Late(_, delay) = step {
                    self.at(location, commodity, period + delay).used += quantity;
                }
            }
            Step::Draw(stock) => {
                let Stock { location, commodity, ships, .. } = network.stocks[stock];
                let ledger = self.at(location, commodity, period);
                *(if ships { &mut ledger.made } else { &mut ledger.received }) += quantity;
            }
            Step::Hold(holding) => {
                let Holding { location, commodity, ships, .. } = network.holdings[holding];
                let before = self.at(location, commodity, period);
                *(if ships { &mut before.shipped } else { &mut before.used }) += quantity;
                let after = self.at(location, commodity, period + 1);
                *(if ships { &mut after.made } else { &mut after.received }) += quantity;
            }
        }
    }
}

fn beyond(used: f64, there: f64) -> f64 {
    if used > there * (1.0 + TOLERANCE) { used - there } else { 0.0 }
}

fn check_balances(network: &Network, ledgers: &Ledgers) -> Result<(), String> {
    let apart = |one: f64, other: f64| beyond(one, other).max(beyond(other, one));
    for (&(location, commodity), book) in &ledgers.books {
        for (period, &Ledger { received, made, used, shipped, demanded, missed }) in book.iter().enumerate() {
            let excess = match network.locations[location].kind {
                Kind::Supplier | Kind::Warehouse | Kind::Transshipment => {
                    apart(received, used).max(apart(shipped, made))
                }
                Kind::Producer => beyond(used + shipped, received + made).max(beyond(shipped, made)),
                Kind::Customer => apart(received + missed, demanded + used).max(beyond(missed, demanded)).max(shipped),
            };
            if excess > 0.0 {
                let (commodity, location) = (&network.commodities[commodity].id, &network.locations[location].id);
                return Err(format!(
                    "{commodity} is out of balance by {excess} at {location} in period {}",
                    period + 1
                ));
            }
        }
    }
    Ok(())
}

fn check_capacities(situation: &Situation, plan: &Plan) -> Result<(), String> {
    let network = situation.network;
    let mut uses: FxHashMap<Capacity, Vec<f64>> = FxHashMap::default();
    for entry in &plan.entries {
        let mut add = |capacity, rate: f64| {
            let by_period = uses.entry(capacity).or_insert_with(|| vec![0.0; network.periods()]);
            entry.spread().for_each(|(period, quantity)| by_period[period] += rate * quantity);
        };
        match entry.step {
            Step::Process(index) => {
                let process = &network.processes[index];
                add(Capacity::Process(index), 1.0);
                if network.locations[process.site].capacity.is_finite() {
                    add(Capacity::Site(process.site), process.capacity_use);
                }
            }
            Step::Flow(link) => add(
                Capacity::Lane(network.links[link].lane),
                network.commodities[network.links[link].commodity].load_units,
            ),
            Step::Draw(stock) => add(Capacity::Stock(network.stocks[stock].location), 1.0),
            Step::Shortfall(_) | Step::Late(..) | Step::Hold(_) => {}
        }
    }
    let uses = uses.iter().flat_map(|(&capacity, uses)| uses.iter().enumerate().map(move |used| (capacity, used)));
    for (capacity, (period, &used)) in uses.filter(|(_, (_, used))| **used > 0.0) {
        let left = situation.left_in(capacity, period);
        if beyond(used, left) > 0.0 {
            return Err(format!(
                "{} handles {used} in period {}, with a capacity of {left}",
                in_words(network, capacity),
                period + 1
            ));
        }
    }
    Ok(())
}

fn check_stores(situation: &Situation, plan: &Plan) -> Result<(), String> {
    let network = situation.network;
    for (step, total, entries) in plan.steps() {
        let (location, used, there) = match step {
            Step::Draw(index) => {
                let stock = &network.stocks[index];
                (stock.location, total, if situation.is_chosen(Part::Buffer(index)) { stock.quantity } else { 0.0 })
            }
            Step::Hold(index) => {
                let most = by_period(network, entries).into_iter().fold(0.0, f64::max);
                (network.holdings[index].location, most, network.holdings[index].capacity)
            }
            _ => continue,
        };
        if beyond(used, there) > 0.0 {
            return Err(format!("{} draws or holds {used}, where it can have {there}", network.locations[location].id));
        }
    }
    Ok(())
}

fn in_words(network: &Network, capacity: Capacity) -> String {
    match capacity {
        Capacity::Process(process) => network.process_name(process),
        Capacity::Site(site) => format!("the site {}", network.locations[site].id),
        Capacity::Stock(location) => format!("the stock at {}", network.locations[location].id),
        Capacity::Lane(lane) => format!("the lane from {}", lane_in_words(network, lane)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::design::Design;
    use oad_network::{Chain, Example, Size, generate};

    #[test]
    fn goods_cannot_come_early_or_from_stock_that_is_not_there() {
        let network = Network::compile(&Example::named("heat-pumps").unwrap().tables()).unwrap();
        let design = Design::today(&network);
        let verdict = |steps: &[(Step, usize, f64)]| {
            let lost = network.demands.iter().enumerate().map(|(index, it)| Entry {
                step: Step::Shortfall(index),
                periods: 0..26,
                quantity: it.quantity,
            });
            let own =
                steps.iter().map(|&(step, period, quantity)| Entry { step, periods: period..period + 1, quantity });
            let mut entries: Vec<Entry> = lost.chain(own).collect();
            entries.sort_by_key(|entry| entry.step);
            check_plan(&Situation::new(&network, &design, &[]), &Plan { entries })
        };
        // Stock 0 and holding 0 are the plant's compressors, and stock 3 is a buffer of them. A producer may discard.
        assert_eq!(
            verdict(&[(Step::Draw(0), 0, 1000.0), (Step::Hold(0), 0, 1000.0), (Step::Hold(0), 1, 1000.0)]),
            Ok(())
        );
        for (steps, fault) in [
            (&[(Step::Draw(0), 0, 600.0), (Step::Draw(0), 1, 600.0)][..], "draws or holds 1200"),
            (&[(Step::Draw(3), 0, 1.0)], "can have 0"),
            (&[(Step::Draw(0), 1, 5.0), (Step::Hold(0), 0, 5.0)], "out of balance by 5"),
            (&[(Step::Hold(0), 25, 1.0)], "out of time"),
            (&[(Step::Late(0, 2), 0, 1.0)], "out of time"),
        ] {
            assert!(verdict(steps).is_err_and(|found| found.contains(fault)), "{steps:?}: {:?}", verdict(steps));
        }
    }

    #[test]
    fn a_small_demand_is_judged_by_its_own_size_and_not_its_commoditys() {
        let mut network = Network::compile(&generate(Chain::Simple, Size::SMALL, 1).unwrap()).unwrap();
        network.demands[0].quantity *= 1e-12;
        let design = Design::today(&network);
        let situation = Situation::new(&network, &design, &[]);
        let lose = |(index, demand): (usize, &Demand)| Entry {
            step: Step::Shortfall(index),
            periods: 0..1,
            quantity: demand.quantity,
        };
        let mut plan = Plan { entries: network.demands.iter().enumerate().map(lose).collect() };
        assert_eq!(check_plan(&situation, &plan), Ok(()));
        plan.entries.remove(0);
        assert!(check_plan(&situation, &plan).unwrap_err().contains("out of balance"));
    }
}
