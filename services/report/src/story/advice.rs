//! The story of `advise`: today's network, each option, what was assumed and what is not proven.

use super::decision::named_changes;
use super::payback::{Payback, years};
use super::phrases::{assured, blow, comparison, performance};
use super::proof::EXACT;
use super::service::is_harmed;
use super::{Section, Story};
use crate::number::{amount, budget, count, percent};
use crate::subject::{Subject, option_name};
use crate::words::{capitalised, ending, is_settled, list};
use oad_network::Threat;
use oad_result::{Budget, COST_ROUNDING, Cell, DesignOption, Goal, Guarantee, LEAST_GAIN, StepUp, Study};

const MOST_NAMED: usize = 12;
/// A network that delivers less than this percentage in a normal year is more likely a wrong model than a true one.
const LEAST_USUAL_DELIVERY: f64 = 90.0;
/// An investment below this share of a year's cost is more likely a count or a score than money.
const LEAST_USUAL_INVESTMENT: f64 = 1e-3;
/// In years. Nobody knows the odds of a rarer failure.
const LONGEST_INTERVAL: f64 = 1000.0;

pub(super) fn story(subject: &Subject, study: &Study) -> Story {
    let Some(today) = study.options.first() else {
        let proof = format!("The search {} before it had judged today's network.", ending(subject.result.status));
        return Story { headline: "There is no advice yet.".into(), proof, ..Story::default() };
    };
    let options = (1..study.options.len()).map(|place| option(subject, &study.options, place));
    let paragraphs = [normal_year(subject, study), Some(failures(subject, study)), best_bet(&study.options)];
    Story {
        cautions: cautions(&study.options),
        headline: headline(subject, study, today),
        paragraphs: paragraphs.into_iter().flatten().collect(),
        sections: options.chain([assumptions(subject, study)]).collect(),
        proof: proof(subject, study),
        details: None,
    }
}

fn condition(subject: &Subject) -> String {
    subject.terms.condition(subject.result.request.attack_budget())
}

/// The solve for the best service that any design can guarantee.
fn reach(study: &Study) -> Option<&Cell> {
    study.cells.iter().rfind(|cell| cell.goal == Goal::Shortfall && cell.design_budget.is_some_and(|it| it.0 > 0.0))
}

fn fails_a_duty(subject: &Subject) -> bool {
    subject.result.today.as_ref().is_some_and(|today| subject.fails_a_duty(today))
}

fn headline(subject: &Subject, study: &Study, today: &DesignOption) -> String {
    let now = format!(
        "Today's network guarantees {} of deliveries {}.",
        assured(&today.guaranteed_service),
        condition(subject)
    );
    let place = study.options.len() - 1;
    let top = &study.options[place];
    if place == 0 {
        let is_proven = is_settled(subject.result.status);
        let rest = if is_proven { "No change on offer does better" } else { "Nothing better has been found" };
        return format!("{now} {rest}.");
    }
    let cost = match fails_a_duty(subject) {
        true => format!("{} a year", amount(top.yearly_cost)),
        false => format!("{} today", comparison(top.yearly_cost, today.yearly_cost).replace(" than", " a year than")),
    };
    let service = if top.step.is_none() && place == 1 { "as much".into() } else { assured(&top.guaranteed_service) };
    let is_stuck = top.guaranteed_percent < 100.0 - LEAST_GAIN && reach(study).is_some_and(|it| is_settled(it.status));
    let ceiling = if is_stuck { " No change on offer guarantees more." } else { "" };
    format!("{now} {} guarantees {service}, for {cost}.{ceiling}", option_name(place))
}

fn normal_year(subject: &Subject, study: &Study) -> Option<String> {
    let (cell, totals) = study.cells.first().and_then(|cell| Some((cell, cell.normal?)))?;
    let sites = count(cell.design.as_ref()?.open.len(), "site");
    let mut text = format!("In a normal year it runs {sites}, {}.", performance(&totals));
    if totals.penalty_cost > COST_ROUNDING * totals.total_cost {
        text += &format!(" Of the cost, {} is penalties for what is not delivered.", amount(totals.penalty_cost));
    }
    if let Some(days) = subject.result.network.horizon.map(|it| it.days()).filter(|days| (days - 365.0).abs() > 7.0) {
        text += &format!(" A year, here and below, means the horizon of {} days.", amount(days));
    }
    if fails_a_duty(subject) {
        text += " It cannot meet all the demand that must be met, so its cost is no fair match for that of an option.";
    }
    Some(text)
}

/// What today's network guarantees for each number of failures that was tried.
fn failures(subject: &Subject, study: &Study) -> String {
    let mut cells: Vec<_> = study.cells.iter().filter(|cell| cell.design_name.as_deref() == Some("today")).collect();
    cells.sort_by(|one, other| one.attack_budget.0.total_cmp(&other.attack_budget.0));
    let told = cells.into_iter().filter_map(|cell| {
        let guarantee = cell.guaranteed_service.as_ref()?;
        let condition = capitalised(&subject.terms.condition(cell.attack_budget));
        Some(format!("{condition}, it guarantees {}{}.", assured(guarantee), worst_failure(guarantee)))
    });
    told.collect::<Vec<_>>().join(" ")
}

fn worst_failure(guarantee: &Guarantee) -> String {
    match (is_harmed(guarantee), guarantee.proven) {
        (false, _) => String::new(),
        (true, true) => format!("; the worst is when {}", blow(&guarantee.attack)),
        (true, false) => {
            format!("; the worst found leaves {}, when {}", percent(guarantee.found_percent), blow(&guarantee.attack))
        }
    }
}

/// With probabilities, the option that costs least on average.
fn best_bet(options: &[DesignOption]) -> Option<String> {
    let expected = options.iter().map(|option| Some(option.yearly_cost + option.expected_loss?));
    let expected: Vec<f64> = expected.collect::<Option<_>>().filter(|_| options.len() > 1)?;
    let (place, &least) = expected.iter().enumerate().min_by(|one, other| one.1.total_cmp(other.1))?;
    let (name, against) = match place {
        0 => ("today's network".into(), String::new()),
        _ => (option_name(place).to_lowercase(), format!(", against {} today", amount(expected[0]))),
    };
    Some(format!(
        "With the probabilities given, {name} costs least on average: {} a year with its expected losses{against}.",
        amount(least)
    ))
}

fn cautions(options: &[DesignOption]) -> Vec<String> {
    let today = &options[0];
    let named = |holds: &dyn Fn(&DesignOption) -> bool| {
        let places = (1..options.len()).filter(|&place| holds(&options[place]));
        let places: Vec<String> = places.map(|place| place.to_string()).collect();
        let (noun, verb) = if places.len() == 1 { ("Option", "s") } else { ("Options", "") };
        (!places.is_empty()).then(|| (format!("{noun} {}", list(places, usize::MAX)), verb))
    };
    let less = named(&|option| super::cautions::is_less(option.delivered_percent, today.delivered_percent));
    let less = less.map(|(who, s)| {
        format!(
            "{who} deliver{s} less in a normal year than today's network: the rest is cheaper to leave undelivered, at \
             the penalties given. If all demand must be met, leave its penalty empty."
        )
    });
    let closing = named(&|option| super::cautions::is_most_closed(&option.design, &today.design)).map(|(who, s)| {
        format!(
            "{who} close{s} most of today's sites. Closing is free unless a site has a closing_cost, and a site that \
             must stay needs the status required."
        )
    });
    let short = (today.delivered_percent < LEAST_USUAL_DELIVERY).then(|| {
        format!(
            "Today's network delivers only {} of demand even when nothing fails. If it really delivers more, a \
             capacity, a lane or a penalty in the tables is too low or missing, and the advice rests on that.",
            percent(today.delivered_percent)
        )
    });
    let largest = options.iter().map(|option| option.investment).fold(0.0, f64::max);
    let token = (largest > 0.0 && largest < LEAST_USUAL_INVESTMENT * today.normal_cost).then(|| {
        format!(
            "No option takes an investment above {}, beside a yearly cost of {}. If opening_cost and protection_cost \
             are not in the same money as the other costs, the options look cheaper than they are.",
            amount(largest),
            amount(today.normal_cost)
        )
    });
    short.into_iter().chain(token).chain(less).chain(closing).collect()
}

fn option(subject: &Subject, options: &[DesignOption], place: usize) -> Section {
    let (today, option) = (&options[0], &options[place]);
    let investment = match option.investment {
        0.0 => "It takes no investment.".into(),
        sum if fails_a_duty(subject) => format!("It takes an investment of {}.", amount(sum)),
        sum => {
            let payback = Payback::new(sum, option.normal_cost, today.normal_cost);
            format!("It takes an investment of {}. {}", amount(sum), payback.in_words())
        }
    };
    let guarantee = &option.guaranteed_service;
    let figures = format!(
        "{investment} {} costs {}, which is {} today. It guarantees {}{}.",
        if option.investment > 0.0 { "With the investment spread out, a year" } else { "A year" },
        amount(option.yearly_cost),
        comparison(option.yearly_cost, today.yearly_cost),
        assured(guarantee),
        worst_failure(guarantee)
    );
    let step = option.step.map(|step| step_up(step, &options[place - 1], place - 1));
    let title = match option.step {
        None if place == 1 && !fails_a_duty(subject) => "today's service for less".into(),
        _ => format!("guarantee {}", assured(guarantee)),
    };
    Section {
        title: format!("{}: {title}", option_name(place)),
        paragraphs: [named_changes(subject, &option.design, MOST_NAMED), figures].into_iter().chain(step).collect(),
    }
}

/// When the step from the option before pays.
fn step_up(step: StepUp, before: &DesignOption, place: usize) -> String {
    let from = format!("The step from {}", option_name(place).to_lowercase());
    if step.extra_cost <= COST_ROUNDING * before.yearly_cost {
        return format!("{from} pays even if nothing ever fails.");
    }
    let cost = format!("{from} costs {} a year", amount(step.extra_cost));
    let failure = blow(&before.guaranteed_service.attack);
    let verdict = match (step.saving, step.break_even_years) {
        (Some(saving), Some(interval)) => {
            let often = match interval {
                ..0.95 => "It does not pay even if that happens every year".into(),
                LONGEST_INTERVAL.. => format!("It pays even if that happens only once in {}", years(LONGEST_INTERVAL)),
                _ => format!("It pays if that happens more often than once in {}", years(interval)),
            };
            format!("{cost}, and saves {} in a year when {failure}. {often}.", amount(saving))
        }
        (Some(_), None) => format!("{cost}. It buys service, but saves no money when {failure}."),
        (None, _) => format!("{cost}. Give the demand a penalty or a price to see when it pays."),
    };
    match step.expected_saving {
        Some(saving) if saving > step.extra_cost => {
            format!(
                "{verdict} With the probabilities given it pays: all failures together save {} a year.",
                amount(saving)
            )
        }
        Some(saving) => format!(
            "{verdict} With the probabilities given it does not pay: all failures together save {} a year.",
            amount(saving.max(0.0))
        ),
        None => verdict,
    }
}

fn assumptions(subject: &Subject, study: &Study) -> Section {
    let (result, options) = (subject.result, &subject.result.request.options);
    let what = match subject.terms.kind {
        Threat::Failures { lanes: false, .. } => "Lanes do not fail, unless --failures-of says so.",
        _ => "--failures-of chooses what can fail.",
    };
    let lasting = if result.network.horizon.is_some() { "for its recovery time" } else { "for the whole year" };
    let limit = match options.design_budget {
        Budget::UNLIMITED => "has no limit".into(),
        limit => format!("is at most {}", budget(limit)),
    };
    let mut paragraphs = vec![
        format!("The guarantees hold {} (--failures). A failure lasts {lasting}. {what}", condition(subject)),
        format!(
            "The investment is spread over {} (--payback-years), and {limit} (--design-budget).",
            years(options.payback_years.unwrap_or(1.0))
        ),
        format!(
            "The search had {} s (--time-limit).",
            amount(options.time_limit.unwrap_or(oad_result::ADVICE_SECONDS))
        ),
    ];
    if study.options.iter().any(|option| option.expected_loss.is_some()) {
        paragraphs.push("Expected losses count each failure that has a probability, one at a time.".into());
    }
    let top = study.options.last().map_or(0.0, |top| top.guaranteed_percent);
    if top < 100.0 - LEAST_GAIN && reach(study).is_none_or(|reach| is_settled(reach.status)) {
        paragraphs.push(
            "Only the sites, lanes, processes and buffers in the tables are on offer. To guarantee more, add \
             candidates that can stand in for the worst failure, or a protection_cost for its site."
                .into(),
        );
    }
    Section { title: "What this assumes".into(), paragraphs }
}

fn proof(subject: &Subject, study: &Study) -> String {
    let mut doubts = Vec::new();
    for (place, option) in study.options.iter().enumerate() {
        let room = option.lower_bound.map_or(0.0, |bound| option.yearly_cost - bound);
        if room > EXACT * option.yearly_cost {
            let share = percent(100.0 * room / option.yearly_cost);
            let bound = format!("for up to {} a year ({share}) less", amount(room));
            let bound = if option.lower_bound == Some(0.0) { "for less".into() } else { bound };
            doubts.push(format!("the service of option {place} may be had {bound}"));
        }
    }
    let top = study.options.last().map_or(0.0, |top| top.guaranteed_percent);
    let most = reach(study).map(|reach| 100.0 - reach.lower_bound).filter(|&most| most > top + LEAST_GAIN);
    doubts.extend(most.map(|most| format!("a design may exist that guarantees up to {}", percent(most))));
    let (status, time) = (subject.result.status, format!("{:.2} s", subject.result.seconds));
    match doubts.is_empty() {
        true if is_settled(status) => {
            format!(
                "Proven in {time}: each guarantee holds, and no design serves as well for less, or guarantees more."
            )
        }
        true => {
            format!("Each guarantee is proven. The search {} after {time}, so options may be missing.", ending(status))
        }
        false => format!(
            "Each guarantee is proven. The search {} after {time}. Not yet proven: {}.",
            ending(status),
            doubts.join("; ")
        ),
    }
}
