//! A first solution, by Christiaens and Vanden Berghe's slack induction: remove strings of nearby
//! customers, insert them again greedily, and accept the result by simulated annealing.

use crate::common::{Random, Run};
use crate::network::{Instance, Route};

/// The iterations for each pair of sites, and at most.
const ITERATIONS: (usize, usize) = (8, 200_000);

/// The mean number of customers removed, and the longest string.
const RUIN: (f64, usize) = (10.0, 10);

/// The temperature at the start and at the end, as a share of the mean distance from the depot.
const TEMPERATURE: (f64, f64) = (1.0, 0.02);

/// The chance that an insertion overlooks a better place.
const BLINK: f64 = 0.01;

/// A route, with each gap between its stops.
#[derive(Default)]
struct Tour {
    route: Route,
    gaps: Vec<Gap>,
    load: i64,
    length: i64,
}

#[derive(Clone, Copy)]
struct Gap {
    from: usize,
    to: usize,
    /// The earliest start of service before it, and the latest after it.
    earliest: i32,
    latest: i32,
}

impl Tour {
    fn set(&mut self, instance: &Instance, customers: impl Iterator<Item = usize>) {
        self.route.0.clear();
        self.route.0.extend(customers);
        self.update(instance);
    }

    fn update(&mut self, instance: &Instance) {
        let [mut earliest, mut latest] = instance.sites[0].window;
        self.gaps.clear();
        for (from, to) in self.route.arcs() {
            self.gaps.push(Gap { from, to, earliest, latest });
            earliest = earliest.saturating_add(instance.travel(from, to)).max(instance.sites[to].window[0]);
        }
        for gap in self.gaps.iter_mut().rev() {
            gap.latest = latest;
            latest = latest.saturating_sub(instance.travel(gap.from, gap.to)).min(instance.sites[gap.from].window[1]);
        }
        (self.load, self.length) = (instance.load(&self.route), instance.length(&self.route));
    }
}

/// The best routes found, if any served all customers.
pub fn routes(instance: &Instance, run: &Run) -> Option<Vec<Route>> {
    let (sites, mut random) = (instance.len(), run.random());
    let by_distance = |site| {
        let mut others: Vec<usize> = (1..sites).collect();
        others.sort_by_key(|&other| instance.distance(site, other));
        others
    };
    let (nearest, fleet): (Vec<_>, _) = ((0..sites).map(by_distance).collect(), instance.vehicles.min(sites - 1));
    let mut tours: Vec<Tour> = (0..fleet).map(|_| Tour::default()).collect();
    tours.iter_mut().for_each(|tour| tour.update(instance));
    let radius = (1..sites).map(|site| f64::from(instance.distance(0, site))).sum::<f64>() / sites as f64;
    let (mut accepted, mut absent) = (vec![Route::default(); fleet], (1..sites).collect::<Vec<_>>());
    let (mut current, mut best, iterations) =
        (f64::INFINITY, (f64::INFINITY, None), (ITERATIONS.0 * sites * sites).min(ITERATIONS.1));
    for iteration in (0..iterations).take_while(|iteration| iteration % 64 != 0 || !run.should_stop()) {
        let mut removed = absent.clone();
        if sites > 1 {
            ruin(instance, &mut tours, &nearest[1 + random.below(sites - 1)], &mut removed, &mut random);
        }
        recreate(instance, &mut tours, &mut removed, &mut random);
        let cost =
            tours.iter().map(|tour| tour.length as f64).sum::<f64>() + 10.0 * (1.0 + radius) * removed.len() as f64;
        let temperature =
            radius * TEMPERATURE.0 * (TEMPERATURE.1 / TEMPERATURE.0).powf(iteration as f64 / iterations as f64);
        if cost < current - temperature * (1.0 - random.unit()).ln() {
            (current, absent) = (cost, removed);
            accepted.iter_mut().zip(&tours).for_each(|(kept, tour)| kept.0.clone_from(&tour.route.0));
            // Rounded distances can make a route late when a customer is taken out.
            if cost < best.0 && absent.is_empty() && accepted.iter().all(|route| instance.is_feasible(route)) {
                best = (cost, Some(accepted.iter().filter(|route| !route.0.is_empty()).cloned().collect()));
            }
        } else {
            let changed = tours.iter_mut().zip(&accepted).filter(|(tour, kept)| tour.route.0 != kept.0);
            changed.for_each(|(tour, kept)| tour.set(instance, kept.0.iter().copied()));
        }
    }
    best.1
}

/// Removes a string from each of a few tours, in the order in which `nearest` meets them.
fn ruin(instance: &Instance, tours: &mut [Tour], nearest: &[usize], removed: &mut Vec<usize>, random: &mut Random) {
    let used = tours.iter().filter(|tour| !tour.route.0.is_empty()).count();
    let longest = (nearest.len() / used.max(1)).clamp(1, RUIN.1);
    let (strings, mut ruined) =
        (1 + (random.unit() * (4.0 * RUIN.0 / (1.0 + longest as f64) - 1.0)) as usize, Vec::new());
    let mut tour_of = vec![None; instance.len()];
    tours.iter().enumerate().for_each(|(k, tour)| {
        tour.route.0.iter().enumerate().for_each(|(place, &customer)| tour_of[customer] = Some((k, place)))
    });
    for (k, place) in nearest.iter().filter_map(|&customer| tour_of[customer]) {
        if ruined.len() == strings.min(used) {
            break;
        }
        if !ruined.contains(&k) {
            ruined.push(k);
            let route = &mut tours[k].route.0;
            let length = 1 + random.below(longest.min(route.len()));
            let start = place.saturating_sub(random.below(length)).min(route.len() - length);
            removed.extend(route.drain(start..start + length));
            tours[k].update(instance);
        }
    }
}

/// Leaves in `removed` the customers that fit nowhere.
fn recreate(instance: &Instance, tours: &mut [Tour], removed: &mut Vec<usize>, random: &mut Random) {
    let order = random.below(8);
    removed.sort_by_cached_key(|&customer| {
        let site = &instance.sites[customer];
        [
            -site.demand,
            -instance.distance(0, customer),
            instance.distance(0, customer),
            site.window[1] - site.window[0],
            site.window[0],
        ]
        .get(order)
        .copied()
        .unwrap_or_else(|| random.below(1 << 20) as i32)
    });
    removed.retain(|&customer| {
        let (site, mut best) = (&instance.sites[customer], (i32::MAX, None));
        let first_empty = tours.iter().position(|tour| tour.route.0.is_empty());
        let has_room = |&(k, tour): &(usize, &Tour)| {
            tour.load + i64::from(site.demand) <= instance.capacity.into()
                && (!tour.route.0.is_empty() || Some(k) == first_empty)
        };
        for (k, tour) in tours.iter().enumerate().filter(has_room) {
            for (place, gap) in tour.gaps.iter().enumerate().take_while(|entry| entry.1.earliest <= site.window[1]) {
                let (there, back) = (instance.distance(customer, gap.from), instance.distance(customer, gap.to));
                let start = site.window[0].max(gap.earliest + instance.sites[gap.from].service + there);
                let detour = there + back - instance.distance(gap.from, gap.to);
                if (detour < best.0) & (start <= site.window[1]) & (start + site.service + back <= gap.latest)
                    && random.unit() >= BLINK
                {
                    best = (detour, Some((k, place)));
                }
            }
        }
        let Some((k, place)) = best.1 else { return true };
        tours[k].route.0.insert(place, customer);
        tours[k].update(instance);
        false
    });
}
