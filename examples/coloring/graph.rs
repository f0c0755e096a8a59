//! A graph as a matrix of bits.

#[derive(Clone)]
pub struct Set(Vec<u64>);

impl Set {
    pub fn empty(size: usize) -> Self {
        Self(vec![0; size.div_ceil(64)])
    }

    pub fn full(size: usize) -> Self {
        let mut set = Self::empty(size);
        (0..size).for_each(|vertex| set.insert(vertex));
        set
    }

    pub fn insert(&mut self, vertex: usize) {
        self.0[vertex / 64] |= 1 << (vertex % 64);
    }

    pub fn remove(&mut self, vertex: usize) {
        self.0[vertex / 64] &= !(1 << (vertex % 64));
    }

    pub fn contains(&self, vertex: usize) -> bool {
        self.0[vertex / 64] >> (vertex % 64) & 1 == 1
    }

    pub fn first(&self) -> Option<usize> {
        self.iter().next()
    }

    pub fn intersect(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word &= other);
    }

    pub fn subtract(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word &= !other);
    }

    pub fn assign(&mut self, other: &Self) {
        self.0.copy_from_slice(&other.0);
    }

    pub fn count_shared(&self, other: &Self) -> u32 {
        self.0.iter().zip(&other.0).map(|(word, other)| (word & other).count_ones()).sum()
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> {
        self.0.iter().enumerate().flat_map(|(k, &word)| {
            let rests = std::iter::successors(Some(word), |&rest| Some(rest & rest.wrapping_sub(1)));
            rests.take_while(|&rest| rest != 0).map(move |rest| 64 * k + rest.trailing_zeros() as usize)
        })
    }
}

#[derive(Clone)]
pub struct Graph {
    pub neighbours: Vec<Set>,
}

impl Graph {
    pub fn new(vertices: usize) -> Self {
        Self { neighbours: vec![Set::empty(vertices); vertices] }
    }

    pub fn len(&self) -> usize {
        self.neighbours.len()
    }

    pub fn connect(&mut self, first: usize, second: usize) {
        self.neighbours[first].insert(second);
        self.neighbours[second].insert(first);
    }

    /// The vertices, those with the most neighbours first.
    pub fn by_degree(&self) -> Vec<usize> {
        let mut vertices: Vec<usize> = (0..self.len()).collect();
        vertices.sort_by_cached_key(|&vertex| std::cmp::Reverse(self.neighbours[vertex].iter().count()));
        vertices
    }

    /// A large clique: the best that greedy growth finds from the vertices with the most neighbours.
    pub fn clique(&self, should_stop: &dyn Fn() -> bool) -> Vec<usize> {
        const STARTS: usize = 200;
        let grow = |start: usize| {
            let (mut clique, mut common) = (vec![start], self.neighbours[start].clone());
            while let Some(next) = common.iter().max_by_key(|&vertex| self.neighbours[vertex].count_shared(&common)) {
                clique.push(next);
                common.intersect(&self.neighbours[next]);
            }
            clique
        };
        self.by_degree()
            .into_iter()
            .take(STARTS)
            .take_while(|_| !should_stop())
            .map(grow)
            .max_by_key(Vec::len)
            .unwrap_or_default()
    }
}
