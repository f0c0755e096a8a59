//! The Held–Karp bound from 1-trees, and what forcing each edge into the tree adds to it.

use crate::reader::Instance;

const ITERATIONS: usize = 500;

/// The step halves after this many iterations without a better bound.
const PATIENCE: usize = 20;

/// A spanning tree of all cities but the first, which is joined to two of them.
pub struct OneTree<'a> {
    instance: &'a Instance,
    prices: Vec<f64>,
    /// Each city with its parent, in the order in which they joined the tree. The first has none.
    branches: Vec<(usize, usize)>,
    /// The first city's nearest and second nearest.
    ends: [usize; 2],
    /// No tour is shorter.
    pub bound: f64,
}

impl<'a> OneTree<'a> {
    fn new(instance: &'a Instance, prices: Vec<f64>) -> Self {
        let mut tree = Self { instance, prices, branches: vec![(1, 1)], ends: [0; 2], bound: 0.0 };
        let (mut left, mut last): (Vec<_>, _) = ((2..instance.len()).map(|city| (f64::INFINITY, city, 1)).collect(), 1);
        while !left.is_empty() {
            let (row, price, mut best) = (&instance.distances[last], tree.prices[last], (f64::INFINITY, 0));
            for (place, (least, city, parent)) in left.iter_mut().enumerate() {
                let cost = f64::from(row[*city]) + price + tree.prices[*city];
                (*least, *parent) = if cost < *least { (cost, last) } else { (*least, *parent) };
                best = if *least < best.0 { (*least, place) } else { best };
            }
            let (cost, city, parent) = left.swap_remove(best.1);
            tree.branches.push((city, parent));
            (tree.bound, last) = (tree.bound + cost, city);
        }
        let mut others: Vec<usize> = (1..instance.len()).collect();
        others.select_nth_unstable_by(1, |&a, &b| tree.cost(0, a).total_cmp(&tree.cost(0, b)));
        tree.ends = [others[0], others[1]];
        tree.bound += tree.cost(0, others[0]) + tree.cost(0, others[1]) - 2.0 * tree.prices.iter().sum::<f64>();
        tree
    }

    fn cost(&self, from: usize, to: usize) -> f64 {
        self.instance.distance(from, to) as f64 + self.prices[from] + self.prices[to]
    }

    /// The best tree of a subgradient ascent, for three cities or more and a tour of this length.
    pub fn ascend(instance: &'a Instance, length: i64, should_stop: &dyn Fn() -> bool) -> Self {
        let mut tree = Self::new(instance, vec![0.0; instance.len()]);
        let (mut best, mut direction, mut size, mut failures) =
            ((tree.bound, tree.prices.clone()), tree.prices.clone(), 1.0, 0);
        for _ in (0..ITERATIONS).take_while(|_| !should_stop()) {
            let mut excess = vec![-2.0; instance.len()];
            let edges = tree.branches[1..].iter().copied().chain(tree.ends.map(|end| (0, end)));
            edges.flat_map(<[usize; 2]>::from).for_each(|city| excess[city] += 1.0);
            let norm: f64 = excess.iter().map(|excess| excess * excess).sum();
            if norm == 0.0 || best.0 > length as f64 - 0.999 {
                break;
            }
            direction.iter_mut().zip(excess).for_each(|(direction, excess)| *direction = 0.5 * (*direction + excess));
            let step = size * (length as f64 - tree.bound) / norm;
            tree = Self::new(
                instance,
                tree.prices.iter().zip(&direction).map(|(price, direction)| price + step * direction).collect(),
            );
            (best, failures) =
                if tree.bound > best.0 { ((tree.bound, tree.prices.clone()), 0) } else { (best, failures + 1) };
            (size, failures) = if failures == PATIENCE { (size / 2.0, 0) } else { (size, failures) };
        }
        Self::new(instance, best.1)
    }

    /// By pair of cities: how much longer the best 1-tree is that has their edge.
    pub fn surcharges(&self) -> Vec<Vec<f64>> {
        let cities = self.instance.len();
        let mut dearest = vec![vec![f64::NEG_INFINITY; cities]; cities];
        for (k, &(city, parent)) in self.branches.iter().enumerate().skip(1) {
            for &(other, _) in &self.branches[..k] {
                dearest[city][other] = dearest[parent][other].max(self.cost(city, parent));
                dearest[other][city] = dearest[city][other];
            }
        }
        for (from, row) in dearest.iter_mut().enumerate() {
            for (to, entry) in row.iter_mut().enumerate() {
                *entry = (self.cost(from, to) - if from == 0 || to == 0 { self.cost(0, self.ends[1]) } else { *entry })
                    .max(0.0);
            }
        }
        dearest
    }
}
