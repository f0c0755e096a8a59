//! The sites, the arcs between them, and routes. Site 0 is the depot, and distances and times are in tenths.

pub struct Site {
    /// In the file.
    pub number: u32,
    pub place: [i32; 2],
    pub demand: i32,
    /// When service may start.
    pub window: [i32; 2],
    pub service: i32,
}

pub struct Instance {
    pub vehicles: usize,
    pub capacity: i32,
    pub sites: Vec<Site>,
    distances: Vec<i32>,
}

/// The customers of one vehicle, in order. While pricing, a route may visit a customer more than once.
#[derive(Clone, Default)]
pub struct Route(pub Vec<usize>);

impl Route {
    pub fn arcs(&self) -> impl Iterator<Item = (usize, usize)> + Clone {
        [0].into_iter().chain(self.0.iter().copied()).zip(self.0.iter().copied().chain([0]))
    }
}

impl Instance {
    pub fn new(vehicles: usize, capacity: i32, mut sites: Vec<Site>) -> Self {
        let distance = |from: &Site, to: &Site| {
            let square: i64 = (0..2).map(|axis| i64::from(from.place[axis] - to.place[axis]).pow(2)).sum();
            (100 * square).isqrt() as i32
        };
        let distances = sites.iter().flat_map(|from| sites.iter().map(move |to| distance(from, to))).collect();
        (sites[0].demand, sites[0].service) = (0, 0);
        Self { vehicles, capacity, sites, distances }
    }

    /// The number of sites.
    pub fn len(&self) -> usize {
        self.sites.len()
    }

    pub fn distance(&self, from: usize, to: usize) -> i32 {
        self.distances[from * self.len() + to]
    }

    /// From the start of one service to the earliest start of the next.
    pub fn travel(&self, from: usize, to: usize) -> i32 {
        self.sites[from].service + self.distance(from, to)
    }

    pub fn length(&self, route: &Route) -> i64 {
        route.arcs().map(|(from, to)| i64::from(self.distance(from, to))).sum()
    }

    pub fn load(&self, route: &Route) -> i64 {
        route.0.iter().map(|&customer| i64::from(self.sites[customer].demand)).sum()
    }

    pub fn is_feasible(&self, route: &Route) -> bool {
        let arrive = |time: i32, (from, to): (usize, usize)| {
            let [ready, due] = self.sites[to].window;
            Some(ready.max(time + self.travel(from, to))).filter(|&start| start <= due)
        };
        self.load(route) <= self.capacity.into() && route.arcs().try_fold(self.sites[0].window[0], arrive).is_some()
    }
}

/// The arcs that routes may still use.
#[derive(Clone)]
pub struct Arcs {
    bits: Vec<u64>,
    sites: usize,
    /// The gap at which arcs were last removed by their reduced costs.
    pub gap: f64,
}

impl Arcs {
    /// Those that the windows and the capacity do not rule out at once.
    pub fn possible(instance: &Instance) -> Self {
        let sites = instance.len();
        let mut arcs = Self { bits: vec![u64::MAX; (sites * sites).div_ceil(64)], sites, gap: f64::INFINITY };
        arcs.retain(|from, to| {
            let (first, second) = (&instance.sites[from], &instance.sites[to]);
            from != to
                && first.demand + second.demand <= instance.capacity
                && first.window[0] + instance.travel(from, to) <= second.window[1]
        });
        arcs
    }

    pub fn contains(&self, from: usize, to: usize) -> bool {
        let bit = from * self.sites + to;
        self.bits[bit / 64] >> (bit % 64) & 1 == 1
    }

    pub fn retain(&mut self, keeps: impl Fn(usize, usize) -> bool) {
        for bit in (0..self.sites * self.sites).filter(|bit| !keeps(bit / self.sites, bit % self.sites)) {
            self.bits[bit / 64] &= !(1 << (bit % 64));
        }
    }

    /// These arcs with one of them forced, or forbidden.
    pub fn with(&self, arc: (usize, usize), is_used: bool) -> Self {
        let (mut arcs, is_rival) =
            (self.clone(), |from, to| (from, to) != arc && (from == arc.0 && from != 0 || to == arc.1 && to != 0));
        arcs.retain(|from, to| if is_used { !is_rival(from, to) } else { (from, to) != arc });
        arcs
    }
}
