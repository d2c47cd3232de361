//! The convex hull of one item's shortage over all sets of its makers, each under its own worst attack.

use super::tableau::Tableau;

const MOST_ROUNDS: usize = 100;

/// A set of makers: its parent's, and one more.
struct Node {
    maker: u32,
    depth: u32,
    /// One past its last descendant.
    end: u32,
    /// As a share of the empty set's.
    shortage: f64,
}

/// The sets in depth-first order. Those with no shortage are not extended, as nothing that holds them can matter.
pub(super) struct Hull {
    nodes: Vec<Node>,
    makers: usize,
    whole: f64,
}

/// The shortage is at least `constant` less the slopes of the open makers.
pub(super) struct Facet {
    pub constant: f64,
    pub slopes: Vec<f64>,
    pub value: f64,
}

impl Hull {
    /// `shortage` is `None` for a set that no design opens. The result is `None` if there are more than `most` sets.
    pub fn build(makers: usize, most: usize, mut shortage: impl FnMut(&[usize]) -> Option<f64>) -> Option<Self> {
        let mut hull = Self { nodes: Vec::new(), makers, whole: shortage(&[]).filter(|&shortage| shortage > 0.0)? };
        hull.extend(&mut Vec::new(), most, &mut shortage).then_some(hull)
    }

    fn extend(
        &mut self,
        set: &mut Vec<usize>,
        most: usize,
        shortage: &mut impl FnMut(&[usize]) -> Option<f64>,
    ) -> bool {
        for maker in set.last().map_or(0, |last| last + 1)..self.makers {
            set.push(maker);
            if let Some(own) = shortage(set) {
                let place = self.nodes.len();
                self.nodes.push(Node {
                    maker: maker as u32,
                    depth: set.len() as u32,
                    end: 0,
                    shortage: own / self.whole,
                });
                if place >= most || own > 0.0 && !self.extend(set, most, shortage) {
                    return false;
                }
                self.nodes[place].end = self.nodes.len() as u32;
            }
            set.pop();
        }
        true
    }

    /// The least of slopes + shortage over the sets of `allowed` makers, and that set if it is below `limit`.
    fn lowest(&self, slopes: &[f64], allowed: &[bool], limit: f64, work: &mut usize) -> (f64, Option<Vec<usize>>) {
        let (mut least, mut found) = (limit, None);
        let (mut path, mut sums) = (vec![0; self.makers + 1], vec![0.0; self.makers + 1]);
        let mut place = 0;
        while let Some(node) = self.nodes.get(place) {
            let (maker, depth) = (node.maker as usize, node.depth as usize);
            (path[depth], sums[depth]) = (maker, sums[depth - 1] + slopes[maker]);
            *work += 4;
            if !allowed[maker] || sums[depth] >= least {
                place = node.end as usize;
                continue;
            }
            if sums[depth] + node.shortage < least {
                (least, found) = (sums[depth] + node.shortage, Some(path[1..=depth].to_vec()));
            }
            place += 1;
        }
        (least, found)
    }

    /// The facet that is highest at the point, unless it stays below `floor`. Unless `lifts`, it holds only for the
    /// makers that the point opens, which is enough to know its value.
    pub fn facet(&self, point: &[f64], lifts: bool, floor: f64, work: &mut usize) -> Option<Facet> {
        let allowed: Vec<bool> = point.iter().map(|&share| lifts || share > 0.0).collect();
        // The variables are the slopes and 1 - constant. The point is pulled inward, to choose among facets that tie.
        let costs: Vec<f64> = point.iter().map(|share| 0.9999 * share + 1e-5).chain([1.0]).collect();
        let mut lp = Tableau::new(&costs, vec![(0.0, 1.0); costs.len()]);
        for round in 0.. {
            let (slopes, constant) =
                (lp.values[..self.makers].iter().map(|slope| slope.max(0.0)), 1.0 - lp.values[self.makers]);
            let slopes: Vec<f64> = slopes.collect();
            let fall: f64 = slopes.iter().zip(point).map(|(slope, share)| slope * share).sum();
            *work += 300 + std::mem::take(&mut lp.work);
            if (constant - fall) * self.whole <= floor {
                break;
            }
            let (least, set) = self.lowest(&slopes, &allowed, constant.min(1.0), work);
            let Some(set) = set.filter(|_| least < constant - 1e-8 && round < MOST_ROUNDS) else {
                let slopes = slopes.iter().map(|slope| slope * self.whole).collect();
                return Some(Facet { constant: least * self.whole, slopes, value: (least - fall) * self.whole });
            };
            let mut row = vec![0.0; costs.len()];
            set.iter().chain([&self.makers]).for_each(|&variable| row[variable] = 1.0);
            let shortage = least - set.iter().map(|&maker| slopes[maker]).sum::<f64>();
            lp.add_row(&row, (1.0 - shortage, f64::INFINITY));
            lp.solve(f64::INFINITY, 100);
        }
        None
    }
}
