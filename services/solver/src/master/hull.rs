//! The convex hull of one item's shortage over all sets of its makers, each under its own worst attack.
//!
//! Where the sets are too many, like makers form a *grade* and all count as its strongest. Otherwise each is its own.

use super::tableau::Tableau;

const MOST_ROUNDS: usize = 100;

/// A set of makers: its parent's, and one more.
struct Node {
    grade: u32,
    depth: u32,
    /// One past its last descendant.
    end: u32,
    /// As a share of the empty set's.
    shortage: f64,
}

/// The sets in depth-first order. Those with no shortage are not extended, as nothing that holds them can matter.
pub(super) struct Hull {
    nodes: Vec<Node>,
    /// The choices that open each grade's makers.
    grades: Vec<Vec<usize>>,
    whole: f64,
    /// The last point that `value` saw, by grade, and what it found: the value, or else a floor that it is below.
    last: (Vec<f64>, Result<f64, f64>),
}

/// The shortage is at least `constant` less the slopes of the open makers.
pub(super) struct Facet {
    pub constant: f64,
    /// By choice.
    pub slopes: Vec<(usize, f64)>,
    pub value: f64,
}

impl Hull {
    /// `shortage` takes a set of makers by their grades, and is `None` for one that no design opens.
    /// The result is `None` if there are more than `most` sets.
    pub fn build(
        grades: Vec<Vec<usize>>,
        most: usize,
        mut shortage: impl FnMut(&[usize]) -> Option<f64>,
    ) -> Option<Self> {
        let mut hull = Self {
            nodes: Vec::new(),
            last: (Vec::new(), Err(0.0)),
            grades,
            whole: shortage(&[]).filter(|&shortage| shortage > 0.0)?,
        };
        hull.extend(&mut Vec::new(), most, &mut shortage).then_some(hull)
    }

    fn extend(
        &mut self,
        set: &mut Vec<usize>,
        most: usize,
        shortage: &mut impl FnMut(&[usize]) -> Option<f64>,
    ) -> bool {
        let is_used_up = |grade: usize| set.iter().filter(|&&other| other == grade).count() == self.grades[grade].len();
        for grade in set.last().map_or(0, |&last| last + usize::from(is_used_up(last)))..self.grades.len() {
            set.push(grade);
            if let Some(own) = shortage(set) {
                let place = self.nodes.len();
                self.nodes.push(Node {
                    grade: grade as u32,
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

    /// The least of slopes + shortage over the sets of `allowed` grades, and that set if it is below `limit`.
    fn lowest(&self, slopes: &[f64], allowed: &[bool], limit: f64, work: &mut usize) -> (f64, Option<Vec<usize>>) {
        let (mut least, mut found) = (limit, None);
        let deepest = self.grades.iter().map(Vec::len).sum::<usize>();
        let (mut path, mut sums) = (vec![0; deepest + 1], vec![0.0; deepest + 1]);
        let mut place = 0;
        while let Some(node) = self.nodes.get(place) {
            let (grade, depth) = (node.grade as usize, node.depth as usize);
            (path[depth], sums[depth]) = (grade, sums[depth - 1] + slopes[grade]);
            *work += 4;
            if !allowed[grade] || sums[depth] >= least {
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

    fn shares(&self, point: &[f64]) -> Vec<f64> {
        self.grades.iter().map(|grade| grade.iter().map(|&choice| point[choice]).sum()).collect()
    }

    /// The hull's height at the point, if that is above `floor`.
    pub fn value(&mut self, point: &[f64], floor: f64, work: &mut usize) -> Option<f64> {
        let shares = self.shares(point);
        if self.last.0 != shares || self.last.1.is_err_and(|below| floor < below) {
            let found = self.highest(&shares, false, floor, work).map(|facet| facet.value).ok_or(floor);
            self.last = (shares, found);
        }
        self.last.1.ok().filter(|&value| value > floor)
    }

    pub fn facet(&self, point: &[f64], work: &mut usize) -> Option<Facet> {
        self.highest(&self.shares(point), true, 0.0, work)
    }

    /// The facet that is highest at the point, unless it stays below `floor`. Unless `lifts`, it holds only for the
    /// grades that the point opens, which is enough to know its value.
    fn highest(&self, point: &[f64], lifts: bool, floor: f64, work: &mut usize) -> Option<Facet> {
        let count = point.len();
        let allowed: Vec<bool> = point.iter().map(|&share| lifts || share > 0.0).collect();
        // The variables are the slopes and 1 - constant. The point is pulled inward, to choose among facets that tie.
        let costs: Vec<f64> = point.iter().map(|share| 0.9999 * share + 1e-5).chain([1.0]).collect();
        let mut lp = Tableau::new(&costs, vec![(0.0, 1.0); costs.len()]);
        for round in 0.. {
            let (slopes, constant) = (lp.values[..count].iter().map(|slope| slope.max(0.0)), 1.0 - lp.values[count]);
            let slopes: Vec<f64> = slopes.collect();
            let fall: f64 = slopes.iter().zip(point).map(|(slope, share)| slope * share).sum();
            *work += 300 + std::mem::take(&mut lp.work);
            if (constant - fall) * self.whole <= floor {
                break;
            }
            let (least, set) = self.lowest(&slopes, &allowed, constant.min(1.0), work);
            let Some(set) = set.filter(|_| least < constant - 1e-8 && round < MOST_ROUNDS) else {
                let graded = self.grades.iter().zip(slopes);
                let slopes =
                    graded.flat_map(|(grade, slope)| grade.iter().map(move |&it| (it, slope * self.whole))).collect();
                return Some(Facet { constant: least * self.whole, slopes, value: (least - fall) * self.whole });
            };
            let mut row = vec![0.0; costs.len()];
            set.iter().chain([&count]).for_each(|&variable| row[variable] += 1.0);
            let shortage = least - set.iter().map(|&grade| slopes[grade]).sum::<f64>();
            lp.add_row(&row, (1.0 - shortage, f64::INFINITY));
            lp.solve(f64::INFINITY, 100);
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{Rng, SeedableRng};

    #[test]
    fn facets_stay_under_every_set_and_touch_the_whole_ones() {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(3);
        let (grade_of, capacities) = ([0, 0, 0, 1, 1, 2], [6.0, 4.0, 3.0]);
        // The attacker takes half of the largest maker.
        let shortage = |set: &[usize]| {
            let open = set.iter().map(|&grade| capacities[grade]);
            (12.0 - open.clone().sum::<f64>() + open.fold(0.0, f64::max) / 2.0).max(0.0)
        };
        let hull = Hull::build(vec![vec![0, 1, 2], vec![3, 4], vec![5]], 100, |set| Some(shortage(set))).unwrap();
        for _ in 0..50 {
            let point: Vec<f64> = grade_of.iter().map(|_| random.random_range(0.0..0.4)).collect();
            let facet = hull.facet(&point, &mut 0).unwrap();
            for code in 0..64 {
                let is_open = |choice: usize| code >> choice & 1 == 1;
                let set: Vec<usize> = (0..6).filter(|&it| is_open(it)).map(|it| grade_of[it]).collect();
                let fall: f64 = facet.slopes.iter().filter(|(it, _)| is_open(*it)).map(|(_, slope)| slope).sum();
                assert!(facet.constant - fall <= shortage(&set) + 1e-9, "{set:?} at {point:?}");
            }
        }
        let two_of_the_strongest = hull.facet(&[1.0, 0.0, 1.0, 0.0, 0.0, 0.0], &mut 0).unwrap();
        assert!((two_of_the_strongest.value - 3.0).abs() < 1e-6);
    }
}
