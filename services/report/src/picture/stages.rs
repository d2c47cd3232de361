//! The flow diagram by stage. Each post keeps its place in every view, so that a switch shows what moves.

use super::stage_columns::{Columns, Post, Stream};
use super::stage_graph::DELIVERY;
use super::style::{GREY, KINDS, Look, VERMILION, burst, stroke, swatch};
use super::{Figure, WIDE, bend, canvas, px, stacked_text, text, view};
use crate::number::{amount, count, percent};
use crate::subject::{Situation, Subject};
use crate::words::{clip, fold, kind_name, lines};
use maud::{Markup, html};
use oad_network::Kind;

const TITLE: &str = "Flows by stage";
const TOP: f64 = 40.0;
/// The height of the fullest column's posts together.
const FULL: f64 = 340.0;
const LEAST_SLOT: f64 = 11.0;
const TWO_LINES: f64 = 27.0;
const GAP: f64 = 6.0;
const POST_WIDTH: f64 = 10.0;
const LAST_LABELS: f64 = 150.0;
const LETTER: f64 = 5.9;

struct Diagram<'a> {
    subject: &'a Subject<'a>,
    columns: Columns,

    /// By situation, then by post.
    heights: Vec<Vec<f64>>,
    /// By post.
    middles: Vec<f64>,
    /// By post, the height that it has to itself.
    rooms: Vec<f64>,
    pitch: f64,
    height: f64,
}

pub(crate) fn flow_diagram(subject: &Subject) -> Option<Figure> {
    let situations = subject.situations();
    let columns = Columns::of(subject, &situations);
    if columns.stages.len() < 2 {
        return None;
    }
    let diagram = Diagram::new(subject, columns, &situations);
    let Columns { posts, streams, stages, .. } = &diagram.columns;
    let content = html! {
        @for column in 0..stages.len() { (diagram.draw_heading(column)) }
        @for (index, situation) in situations.iter().enumerate() {
            (view(index, html! {
                (diagram.draw_streams(index))
                @for post in 0..posts.len() { (diagram.draw_post(index, situation, post)) }
            }))
        }
    };
    let present = KINDS.into_iter().filter(|&kind| posts.iter().any(|post| post.kind == kind));
    let mut legend: Vec<_> =
        present.map(|kind| (swatch(Look::of_kind(kind).colour), kind_name(kind).to_string())).collect();
    let is_hit = situations.iter().flat_map(|situation| situation.attack).any(|hit| !hit.sites.is_empty());
    legend.extend(is_hit.then(|| (burst(), "Disrupted".into())));
    let goes_back = streams.iter().flatten().any(|(&(from, to), _)| posts[to].column <= posts[from].column);
    legend.extend(goes_back.then(|| (stroke("edge back", GREY), "Returns to an earlier stage, not to scale".into())));
    Some(Figure {
        title: TITLE.into(),
        note: "A band's width is its transport load. Each stage has its own scale, which is the same in every view. \
            A dash is a site that stands idle."
            .into(),
        legend,
        views: situations.iter().map(Situation::title).collect(),
        drawing: canvas(TITLE, diagram.left(stages.len() - 1) + LAST_LABELS, diagram.height, content),
        is_wide: true,
        zooms: false,
    })
}

impl<'a> Diagram<'a> {
    fn new(subject: &'a Subject<'a>, columns: Columns, situations: &[Situation]) -> Self {
        let pitch = ((WIDE - LAST_LABELS) / (columns.stages.len() - 1) as f64).max(110.0);
        let middles = vec![0.0; columns.posts.len()];
        let mut diagram =
            Self { subject, columns, heights: Vec::new(), rooms: middles.clone(), middles, pitch, height: 0.0 };
        diagram.heights =
            situations.iter().enumerate().map(|(index, situation)| diagram.measure(index, situation)).collect();
        diagram.stack();
        diagram
    }

    /// The height of each post in one situation.
    fn measure(&self, index: usize, situation: &Situation) -> Vec<f64> {
        let posts = &self.columns.posts;
        let mut sums = vec![(0.0, 0.0); posts.len()];
        for (&(from, to), stream) in self.columns.streams[index].iter().filter(|&(&ends, _)| self.is_forward(ends)) {
            sums[from].0 += self.width(from, stream);
            sums[to].1 += self.width(from, stream);
        }
        let mut heights: Vec<f64> = sums.into_iter().map(|(sent, got): (f64, f64)| sent.max(got)).collect();
        if let Some(missing) = posts.iter().position(|post| post.locations.is_empty()) {
            let commodities = &self.subject.result.network.commodities;
            let shortfalls = situation.operations.shortfalls.iter();
            let loads = shortfalls.filter_map(|short| {
                Some(short.quantity * commodities[self.subject.commodity_index(&short.commodity)?].load_units)
            });
            heights[missing] = (loads.sum::<f64>() * self.delivery_scale()).min(1.0);
        }
        heights
    }

    /// The mean scale of what reaches customers.
    fn delivery_scale(&self) -> f64 {
        let is_delivery = |to: usize| self.columns.stages[self.columns.posts[to].column] == DELIVERY;
        let deliveries = self.columns.streams.iter().flatten().filter(|((_, to), _)| is_delivery(*to));
        let (width, load) = deliveries
            .fold((0.0, 0.0), |sums, (&(from, _), stream)| (sums.0 + self.width(from, stream), sums.1 + stream.load));
        if load > 0.0 { width / load } else { 1.0 }
    }

    /// Scales the posts to fit, and spreads each column over the same height.
    fn stack(&mut self) {
        let tallest =
            |heights: &[Vec<f64>], post: usize| heights.iter().map(|heights| heights[post]).fold(0.0, f64::max);
        let sums =
            self.columns.order.iter().map(|column| column.iter().map(|&post| tallest(&self.heights, post)).sum());
        let factor = FULL / sums.fold(1.0, f64::max);
        self.heights.iter_mut().flatten().chain(&mut self.columns.scales).for_each(|size| *size *= factor);
        let slot = |post: &usize| tallest(&self.heights, *post).max(LEAST_SLOT);
        let needs = self.columns.order.iter().map(|column| column.iter().map(|post| slot(post) + GAP).sum());
        let room = needs.fold(0.0, f64::max);
        for column in &self.columns.order {
            let gap = (room - column.iter().map(slot).sum::<f64>()) / column.len() as f64;
            let mut top = TOP + gap / 2.0;
            for post in column {
                self.middles[*post] = top + slot(post) / 2.0;
                self.rooms[*post] = slot(post) + gap;
                top += self.rooms[*post];
            }
        }
        self.height = TOP + room + 4.0;
    }

    fn is_forward(&self, (from, to): (usize, usize)) -> bool {
        self.columns.posts[from].column < self.columns.posts[to].column
    }

    fn width(&self, from: usize, stream: &Stream) -> f64 {
        stream.load * self.columns.scales[from]
    }

    fn left(&self, column: usize) -> f64 {
        8.0 + self.pitch * column as f64
    }

    fn heading(&self, column: usize) -> String {
        let stages = &self.columns.stages;
        let has = |column: usize, kind| {
            self.columns.order[column]
                .iter()
                .any(|&post| self.columns.posts[post].kind == kind && !self.columns.posts[post].is_passage)
        };
        let (is_step, holds) = (|index: &usize| has(*index, Kind::Producer), |kind| has(column, kind));
        match stages[column] {
            DELIVERY => "Customers".into(),
            _ if holds(Kind::Supplier) && !is_step(&column) => "Suppliers".into(),
            _ if is_step(&column) && (0..stages.len()).filter(is_step).count() == 1 => "Production".into(),
            _ if is_step(&column) => format!("Production step {}", (0..=column).filter(is_step).count()),
            _ if !holds(Kind::Transshipment) => "Warehouses".into(),
            _ if !holds(Kind::Warehouse) => "Transshipment".into(),
            _ => "Storage".into(),
        }
    }

    /// Over the commodities that leave the column, the heaviest first.
    fn draw_heading(&self, column: usize) -> Markup {
        let commodities = &self.subject.result.network.commodities;
        let starts_here = |post: &Post| post.column == column && !post.is_passage;
        let mut loads = vec![0.0; commodities.len()];
        let leaving =
            self.columns.streams.iter().flatten().filter(|((from, _), _)| starts_here(&self.columns.posts[*from]));
        for (&commodity, quantity) in leaving.flat_map(|(_, stream)| &stream.quantities) {
            loads[commodity] += quantity * commodities[commodity].load_units;
        }
        let mut shipped: Vec<usize> = (0..loads.len()).filter(|&commodity| loads[commodity] > 0.0).collect();
        shipped.sort_by(|&one, &other| f64::total_cmp(&loads[other], &loads[one]));
        let names: Vec<String> =
            shipped.iter().map(|&commodity| self.subject.product(&commodities[commodity].id)).collect();
        html! {
            g data-tip=(lines(self.heading(column), names.clone())) {
                (text(self.left(column), 14.0, "start", "title", &self.heading(column)))
                @let goods = clip(&names.join(", "), (self.pitch / LETTER) as usize);
                (text(self.left(column), 28.0, "start", "quiet small", &goods))
            }
        }
    }

    fn name(&self, post: &Post) -> String {
        match post.locations[..] {
            [] => "Not delivered".into(),
            [only] => self.subject.place(&self.subject.result.network.locations[only].id),
            _ => format!("{} others", amount(post.locations.len() as f64)),
        }
    }

    fn cargo(&self, stream: &Stream) -> Vec<String> {
        let commodities = &self.subject.result.network.commodities;
        stream
            .quantities
            .iter()
            .map(|(&commodity, &quantity)| self.subject.goods(&commodities[commodity].id, quantity))
            .collect()
    }

    fn draw_streams(&self, index: usize) -> Markup {
        let posts = &self.columns.posts;
        let mut streams: Vec<_> = self.columns.streams[index].iter().collect();
        streams.sort_by(|(one, _), (other, _)| {
            (self.middles[one.0] + self.middles[one.1]).total_cmp(&(self.middles[other.0] + self.middles[other.1]))
        });
        let mut exits: Vec<f64> =
            self.middles.iter().zip(&self.heights[index]).map(|(middle, height)| middle - height / 2.0).collect();
        let mut entries = exits.clone();
        let bands = streams.into_iter().map(|(&(from, to), stream)| {
            let (start, end) = (self.left(posts[from].column) + POST_WIDTH, self.left(posts[to].column));
            let colour = Look::of_kind(posts[from].kind).colour;
            let goal = if posts[to].is_passage { "a later stage".into() } else { self.name(&posts[to]) };
            let tip = lines(format!("{} to {goal}", self.name(&posts[from])), self.cargo(stream));
            let start = if posts[from].is_passage { start - POST_WIDTH } else { start };
            if !self.is_forward((from, to)) {
                let path = bend((start, self.middles[from]), (end, self.middles[to]));
                return html! { path.edge.back d={ "M" (path) } stroke=(GREY) data-tip=(tip) {} };
            }
            let (exit, entry, width) = (exits[from], entries[to], self.width(from, stream));
            (exits[from], entries[to]) = (exit + width, entry + width);
            let (width, middle) = (width.max(0.6), px((start + end) / 2.0));
            let (low_exit, low_entry) = (px(exit + width), px(entry + width));
            let back = format!("V{low_entry}C{middle} {low_entry} {middle} {low_exit} {} {low_exit}z", px(start));
            html! { path.band d={ "M" (bend((start, exit), (end, entry))) (back) } fill=(colour) data-tip=(tip) {} }
        });
        let bands: Vec<Markup> = bands.collect();
        html! { @for band in bands { (band) } }
    }

    fn draw_post(&self, index: usize, situation: &Situation, at: usize) -> Markup {
        let post = &self.columns.posts[at];
        let locations = || post.locations.iter().map(|&location| &self.subject.result.network.locations[location]);
        let (height, is_missing) = (self.heights[index][at], post.locations.is_empty());
        if post.is_passage || height == 0.0 && !locations().any(|location| situation.is_open(location)) {
            return html! {};
        }
        let hits: Vec<_> = locations().flat_map(|location| situation.hits_on(&location.id)).collect();
        let (mut got, mut sent) = (Stream::default(), Stream::default());
        for (&(from, to), stream) in &self.columns.streams[index] {
            let sum = if from == at {
                &mut sent
            } else if to == at {
                &mut got
            } else {
                continue;
            };
            sum.add(stream);
        }
        let mut details: Vec<String> = hits.iter().map(|hit| hit.description.clone()).collect();
        let (verb, goods) = if post.kind == Kind::Customer { ("Gets", got) } else { ("Passes on", sent) };
        details.extend(self.cargo(&goods).into_iter().map(|goods| format!("{verb} {goods}")));
        let mut name = self.name(post);
        if is_missing {
            name += &format!(": {}", percent(100.0 - situation.operations.totals.delivered_percent));
            details.push(count(situation.operations.shortfalls.len(), "shortfall"));
        }
        let (left, middle) = (self.left(post.column), self.middles[at]);
        let indent = POST_WIDTH + if hits.is_empty() { 4.0 } else { 18.0 };
        let room = if post.column + 1 == self.columns.stages.len() { LAST_LABELS } else { self.pitch };
        let class = if is_missing || !hits.is_empty() {
            "label strong"
        } else if height > 0.0 {
            "label"
        } else {
            "label quiet"
        };
        let letters = ((room - indent - 4.0) / LETTER) as usize;
        let label = if self.rooms[at] >= TWO_LINES { fold(&name, letters) } else { vec![clip(&name, letters)] };
        html! {
            g data-tip=(lines(name.clone(), details)) {
                rect x=(px(left)) y=(px(middle - height.max(1.0) / 2.0)) width=(POST_WIDTH) height=(px(height.max(1.0)))
                    fill=(if is_missing { VERMILION } else { Look::of_kind(post.kind).colour }) {}
                @if !hits.is_empty() {
                    g transform={ "translate(" (px(left + POST_WIDTH + 9.0)) " " (px(middle)) ")" } { (burst()) }
                }
                (stacked_text(left + indent, middle, "start", class, &label))
            }
        }
    }
}
