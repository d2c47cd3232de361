//! The production graph: which commodities each bill of materials takes and makes.

use super::depth::Depths;
use super::layers::untangle;
use super::style::{BLUE, GREEN, GREY, ORANGE, stroke};
use super::{Figure, WIDE, bend, canvas, px, text};
use crate::number::amount;
use crate::subject::Subject;
use crate::words::clip;
use maud::{Markup, html};
use oad_solver::result::{Amount, BomOutline, CommodityOutline, ProcessKind};

const TITLE: &str = "What is made from what";
/// A larger graph cannot be read.
const MOST_NODES: usize = 600;
const BOX_HEIGHT: f64 = 18.0;
const LETTER: f64 = 6.1;

/// Commodities are numbered first, then bills.
struct Edge {
    from: usize,
    to: usize,
    tip: String,
}

pub(crate) fn production_graph(subject: &Subject) -> Option<Figure> {
    let network = &subject.result.network;
    let commodities = network.commodities.len();
    if network.boms.is_empty() || commodities + network.boms.len() > MOST_NODES {
        return None;
    }
    let edges = edges(subject);
    let mut columns = columns(subject, &edges);
    untangle(&mut columns, &edges.iter().map(|edge| (edge.from, edge.to, 1.0)).collect::<Vec<_>>());
    let tallest = columns.iter().map(Vec::len).max()? as f64;
    let height = tallest * (400.0 / tallest).clamp(21.0, 44.0);
    let pitch = (WIDE / columns.len() as f64).max(90.0);
    let (width, half) = (pitch * columns.len() as f64, (0.38 * pitch).min(85.0));
    let mut centres = vec![(0.0, 0.0); commodities + network.boms.len()];
    for (index, column) in columns.iter().enumerate() {
        for (position, &node) in column.iter().enumerate() {
            centres[node] = (pitch * (index as f64 + 0.5), height * (position as f64 + 0.5) / column.len() as f64);
        }
    }
    let is_backward = |edge: &Edge| centres[edge.to].0 < centres[edge.from].0;
    let content = html! {
        @for edge in &edges {
            @let (from, to) = (centres[edge.from], centres[edge.to]);
            @let path = if is_backward(edge) { sag(from, to) } else { bend((from.0 + half, from.1), (to.0 - half, to.1)) };
            path.edge.back[is_backward(edge)] d={ "M" (path) } stroke=(GREY) data-tip=(edge.tip) {}
        }
        @for (index, commodity) in network.commodities.iter().enumerate() {
            (node(centres[index], half, &subject.product(&commodity.id), role(commodity).1, 9.0, &commodity_tip(subject, commodity)))
        }
        @for (index, bom) in network.boms.iter().enumerate() {
            (node(centres[commodities + index], half, &bom.id, BLUE, 1.0, &bom_tip(subject, bom)))
        }
    };
    let key = |colour, corner| html! { rect.box x="-10" y="-6" width="20" height="12" rx=(corner) fill=(tint(colour)) stroke=(colour) {} };
    let mut roles: Vec<_> = network.commodities.iter().map(role).collect();
    roles.sort_unstable();
    roles.dedup();
    let mut legend: Vec<_> = roles.into_iter().map(|(name, colour)| (key(colour, 6), name.to_string())).collect();
    legend.push((key(BLUE, 1), "Bill of materials".into()));
    let goes_back = edges.iter().any(is_backward);
    legend.extend(goes_back.then(|| (stroke("edge back", GREY), "Returns to an earlier step".into())));
    Some(Figure {
        title: TITLE.into(),
        note: "Goods move from left to right. Point at a box or a line for the amounts a run.".into(),
        legend,
        drawing: canvas(TITLE, width, height + if goes_back { 30.0 } else { 0.0 }, content),
        is_wide: true,
        ..Figure::default()
    })
}

fn edges(subject: &Subject) -> Vec<Edge> {
    let network = &subject.result.network;
    let mut edges = Vec::new();
    for (bom, node) in network.boms.iter().zip(network.commodities.len()..) {
        let sides = bom.inputs.iter().map(|part| (part, true)).chain(bom.outputs.iter().map(|part| (part, false)));
        for (part, is_input) in sides {
            let Some(commodity) = subject.commodity_index(&part.commodity) else { continue };
            let (from, to, verb) = if is_input { (commodity, node, "takes") } else { (node, commodity, "makes") };
            let tip = format!("A run of {} {verb} {}", bom.id, subject.goods(&part.commodity, part.amount));
            edges.push(Edge { from, to, tip });
        }
    }
    edges
}

/// Commodities and bills take turns. What is only bought stands just before its first use.
fn columns(subject: &Subject, edges: &[Edge]) -> Vec<Vec<usize>> {
    let depths = Depths::of(subject);
    let commodities = depths.commodities.len();
    let first_use = |commodity| {
        edges.iter().filter(|edge| edge.from == commodity).map(|edge| depths.boms[edge.to - commodities]).min()
    };
    let of_commodities = depths.commodities.iter().enumerate().map(|(commodity, &depth)| match depth {
        0 => 2 * first_use(commodity).map_or(0, |depth| depth - 1),
        _ => 2 * depth,
    });
    let mut columns = Vec::new();
    for (node, column) in of_commodities.chain(depths.boms.iter().map(|depth| 2 * depth - 1)).enumerate() {
        columns.resize(columns.len().max(column + 1), Vec::new());
        columns[column].push(node);
    }
    columns.retain(|column| !column.is_empty());
    columns
}

/// From the foot of one box to the foot of an earlier one.
fn sag(from: (f64, f64), to: (f64, f64)) -> String {
    let (start, end) = (from.1 + BOX_HEIGHT / 2.0, to.1 + BOX_HEIGHT / 2.0);
    let low = px(start.max(end) + 40.0);
    format!("{x0} {}C{x0} {low} {x1} {low} {x1} {}", px(start), px(end), x0 = px(from.0), x1 = px(to.0))
}

fn role(commodity: &CommodityOutline) -> (&'static str, &'static str) {
    match (commodity.demand > 0.0, commodity.supplied) {
        (true, _) => ("Sold", ORANGE),
        (false, true) => ("Bought", GREEN),
        (false, false) => ("Intermediate", GREY),
    }
}

/// The colour, mixed with white.
fn tint(colour: &str) -> String {
    let channel = |at: usize| u8::from_str_radix(&colour[at..at + 2], 16).map_or(255, |value| 255 - (255 - value) / 5);
    format!("#{:02x}{:02x}{:02x}", channel(1), channel(3), channel(5))
}

fn node((x, y): (f64, f64), half: f64, name: &str, colour: &str, corner: f64, tip: &str) -> Markup {
    html! {
        g data-tip=(tip) {
            rect.box x=(px(x - half)) y=(px(y - BOX_HEIGHT / 2.0)) width=(px(2.0 * half)) height=(BOX_HEIGHT) rx=(corner)
                fill=(tint(colour)) stroke=(colour) {}
            (text(x, y + 4.0, "middle", "boxed", &clip(name, ((2.0 * half - 6.0) / LETTER) as usize)))
        }
    }
}

fn commodity_tip(subject: &Subject, commodity: &CommodityOutline) -> String {
    match commodity.demand > 0.0 {
        true => format!("Demand: {}", subject.goods(&commodity.id, commodity.demand)),
        false => format!("{}\n{}", subject.product(&commodity.id), role(commodity).0),
    }
}

fn bom_tip(subject: &Subject, bom: &BomOutline) -> String {
    let lines = |verb: &str, side: &[Amount]| -> String {
        side.iter().map(|part| format!("\n{verb} {}", subject.goods(&part.commodity, part.amount))).collect()
    };
    let best = subject.result.best.iter().flat_map(|best| &best.normal.processes);
    let runs: f64 =
        best.filter(|run| run.kind == ProcessKind::Production && run.item == bom.id).map(|run| run.quantity).sum();
    format!(
        "{}: {} runs in a normal year{}{}",
        bom.id,
        amount(runs),
        lines("Takes", &bom.inputs),
        lines("Makes", &bom.outputs)
    )
}
