//! Sorts the nodes of the flow diagram into columns, and pools the small ones so that the rest stay legible.

use super::layers::untangle;
use super::stage_graph::{DELIVERY, Node, Stage, Transfer, transfers};
use super::style::KINDS;
use crate::subject::{Situation, Subject};
use oad_network::Kind;
use std::collections::{BTreeMap, BTreeSet};

const MOST_NAMED: usize = 14;

/// One bar of the diagram.
#[derive(Clone)]
pub(super) struct Post {
    pub column: usize,
    pub kind: Kind,
    /// Several if it pools them. None in the post of what is not delivered.
    pub locations: Vec<usize>,
    /// It only keeps room for what those locations send past this column.
    pub is_passage: bool,
}

/// What goes from one post to another.
#[derive(Default)]
pub(super) struct Stream {
    pub load: f64,
    /// By commodity.
    pub quantities: BTreeMap<usize, f64>,
}

impl Stream {
    pub(super) fn add(&mut self, other: &Self) {
        self.load += other.load;
        other
            .quantities
            .iter()
            .for_each(|(&commodity, quantity)| *self.quantities.entry(commodity).or_default() += quantity);
    }
}

pub(super) struct Columns {
    pub stages: Vec<Stage>,
    pub posts: Vec<Post>,
    /// By post, the height that one load unit takes when it leaves there.
    pub scales: Vec<f64>,
    /// Each column's posts from the top down.
    pub order: Vec<Vec<usize>>,
    /// By situation, then by the two posts.
    pub streams: Vec<BTreeMap<(usize, usize), Stream>>,
}

impl Columns {
    pub(super) fn of(subject: &Subject, situations: &[Situation]) -> Self {
        let network = &subject.result.network;
        let transfers = transfers(subject, situations);
        let load = |transfer: &Transfer| transfer.quantity * network.commodities[transfer.commodity].load_units;
        let mut sizes: BTreeMap<Stage, BTreeMap<usize, f64>> = BTreeMap::from([(DELIVERY, BTreeMap::new())]);
        for (transfer, node) in
            transfers.iter().flatten().flat_map(|transfer| [(transfer, transfer.from), (transfer, transfer.to)])
        {
            *sizes.entry(node.stage).or_default().entry(node.location).or_default() += load(transfer);
        }
        let mut columns = Self {
            stages: sizes.keys().copied().collect(),
            posts: Vec::new(),
            scales: Vec::new(),
            order: Vec::new(),
            streams: Vec::new(),
        };
        let notable = notable_sites(subject, situations);
        let mut post_of = BTreeMap::new();
        for (column, (&stage, sizes)) in sizes.iter().enumerate() {
            let mut locations: Vec<usize> = sizes.keys().copied().collect();
            locations.sort_by(|one, other| {
                notable.contains(other).cmp(&notable.contains(one)).then(sizes[other].total_cmp(&sizes[one]))
            });
            let first = columns.posts.len();
            let pooled =
                locations.split_off(if locations.len() > MOST_NAMED + 1 { MOST_NAMED } else { locations.len() });
            let is_of = |kind, location: &usize| network.locations[*location].kind == kind;
            let pools =
                KINDS.map(|kind| pooled.iter().copied().filter(|location| is_of(kind, location)).collect::<Vec<_>>());
            for group in locations.chunks(1).chain(pools.iter().map(Vec::as_slice).filter(|pool| !pool.is_empty())) {
                post_of.extend(group.iter().map(|&location| (Node { stage, location }, columns.posts.len())));
                columns.posts.push(Post {
                    column,
                    kind: network.locations[group[0]].kind,
                    locations: group.to_vec(),
                    is_passage: false,
                });
            }
            columns.order.push((first..columns.posts.len()).collect());
        }
        for transfers in &transfers {
            let mut streams: BTreeMap<_, Stream> = BTreeMap::new();
            for transfer in transfers {
                let stream = streams.entry((post_of[&transfer.from], post_of[&transfer.to])).or_default();
                stream.load += load(transfer);
                *stream.quantities.entry(transfer.commodity).or_default() += transfer.quantity;
            }
            columns.streams.push(streams);
        }
        columns.scales = columns.fit_scales();
        columns.add_passages();
        columns.arrange(situations.iter().any(|situation| !situation.operations.shortfalls.is_empty()));
        columns
    }

    /// All that is bought shares one scale. Each later stage has its own, as loads can differ a thousandfold.
    fn fit_scales(&self) -> Vec<f64> {
        let is_bought = |post: usize| self.posts[post].kind == Kind::Supplier;
        let scale = |counts: &dyn Fn(usize, usize) -> bool| {
            let load = |streams: &BTreeMap<(usize, usize), Stream>| {
                streams.iter().filter(|&(&(from, to), _)| counts(from, to)).map(|(_, stream)| stream.load).sum()
            };
            Some(self.streams.iter().map(load).fold(0.0, f64::max)).filter(|&most| most > 0.0).map_or(0.0, f64::recip)
        };
        let passing = |column: usize| {
            let is_production = self.order[column].iter().any(|&post| self.posts[post].kind == Kind::Producer);
            scale(&|from, to| {
                !(is_production && is_bought(from))
                    && (self.posts[from].column..self.posts[to].column).contains(&column)
            })
        };
        let (bought, made) =
            (scale(&|from, _| is_bought(from)), (0..self.stages.len()).map(passing).collect::<Vec<_>>());
        (0..self.posts.len()).map(|post| if is_bought(post) { bought } else { made[self.posts[post].column] }).collect()
    }

    /// Leads a stream that skips columns through a post in each, so that it runs behind no other post.
    fn add_passages(&mut self) {
        let mut passages = BTreeMap::new();
        for streams in &mut self.streams {
            for ((from, to), stream) in std::mem::take(streams) {
                let mut stops = vec![from];
                for column in self.posts[from].column + 1..self.posts[to].column {
                    stops.push(*passages.entry((from, column)).or_insert_with(|| {
                        self.order[column].push(self.posts.len());
                        self.scales.push(self.scales[from]);
                        self.posts.push(Post { column, is_passage: true, ..self.posts[from].clone() });
                        self.posts.len() - 1
                    }));
                }
                stops.push(to);
                stops.windows(2).for_each(|leg| streams.entry((leg[0], leg[1])).or_default().add(&stream));
            }
        }
    }

    /// Pools go to the foot of their columns, and what is not delivered below them.
    fn arrange(&mut self, has_shortfalls: bool) {
        let edges: Vec<_> =
            self.streams.iter().flatten().map(|(&(from, to), stream)| (from, to, stream.load)).collect();
        untangle(&mut self.order, &edges);
        self.order.iter_mut().for_each(|column| column.sort_by_key(|&post| self.posts[post].locations.len() > 1));
        if has_shortfalls {
            let column = self.order.len() - 1;
            self.order[column].push(self.posts.len());
            self.posts.push(Post { column, kind: Kind::Customer, locations: Vec::new(), is_passage: false });
        }
    }
}

/// Those that are opened, protected or hit, which get a post of their own before any others.
fn notable_sites(subject: &Subject, situations: &[Situation]) -> BTreeSet<usize> {
    let sites = situations.iter().flat_map(|situation| {
        let hit = situation.attack.iter().flat_map(|hit| &hit.sites);
        hit.chain(&situation.design.opened).chain(&situation.design.protected)
    });
    sites.filter_map(|site| subject.location_index(site)).collect()
}
