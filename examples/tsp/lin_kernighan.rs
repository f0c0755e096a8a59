//! Chained Lin–Kernighan: sequences of 2-opt moves to a local optimum, and a double bridge to leave it.

use crate::common::Random;
use crate::reader::Instance;

/// The choices that are tried at the first steps of a sequence. Later steps try one.
const BREADTH: [usize; 3] = [5, 3, 2];
const MAX_DEPTH: usize = 12;

/// The longest piece that a double bridge moves.
const KICK_LENGTH: usize = 50;

/// The neighbours that a move may join a city to.
pub const NEIGHBOURS: usize = 7;

/// For each city, the others that rank first.
pub fn nearest(cities: usize, rank: impl Fn(usize, usize) -> f64) -> Vec<Vec<usize>> {
    let of = |city: usize| {
        let mut others: Vec<_> =
            (0..cities).filter(|&other| other != city).map(|other| (rank(city, other), other)).collect();
        if others.len() > NEIGHBOURS {
            others.select_nth_unstable_by(NEIGHBOURS, |a, b| a.0.total_cmp(&b.0));
        }
        others.into_iter().take(NEIGHBOURS).map(|entry| entry.1).collect()
    };
    (0..cities).map(of).collect()
}

/// From each city on to the one that ranks first among those that are left.
pub fn greedy_tour(cities: usize, start: usize, rank: impl Fn(usize, usize) -> f64) -> Vec<usize> {
    let (mut left, mut tour) = ((0..cities).filter(|&city| city != start).collect::<Vec<_>>(), vec![start]);
    let rank_of = |city: usize, last: usize| rank(last, city);
    while let Some((_, place)) = (0..left.len())
        .map(|place| (rank_of(left[place], tour[tour.len() - 1]), place))
        .min_by(|a, b| a.0.total_cmp(&b.0))
    {
        tour.push(left.swap_remove(place));
    }
    tour
}

struct Search<'a> {
    instance: &'a Instance,
    neighbours: &'a [Vec<usize>],
    order: Vec<usize>,
    place: Vec<usize>,
    /// The cities to start sequences from, and the edges that the current sequence has added.
    active: Vec<usize>,
    added: Vec<(usize, usize)>,
}

/// A tour that is no longer than `tour`, after so many kicks.
pub fn improve(
    instance: &Instance,
    neighbours: &[Vec<usize>],
    tour: Vec<usize>,
    kicks: usize,
    random: &mut Random,
    should_stop: &dyn Fn() -> bool,
) -> Vec<usize> {
    let mut search =
        Search { instance, neighbours, place: tour.clone(), active: tour.clone(), order: tour, added: Vec::new() };
    search.index();
    search.descend();
    let (mut best, mut place) = (search.order.clone(), search.place.clone());
    for _ in (0..if best.len() < 8 { 0 } else { kicks }).take_while(|kick| kick % 16 != 0 || !should_stop()) {
        if search.kick(random) <= search.descend() {
            best.copy_from_slice(&search.order);
            place.copy_from_slice(&search.place);
        } else {
            search.order.copy_from_slice(&best);
            search.place.copy_from_slice(&place);
        }
    }
    best
}

impl Search<'_> {
    fn index(&mut self) {
        self.order.iter().enumerate().for_each(|(place, &city)| self.place[city] = place);
    }

    fn beside(&self, city: usize, is_after: bool) -> usize {
        let (place, last) = (self.place[city], self.order.len() - 1);
        self.order[match is_after {
            true if place == last => 0,
            true => place + 1,
            false if place == 0 => last,
            false => place - 1,
        }]
    }

    /// Reverses the path from `first`, which is beside `outside`, to `last`; or the rest, if that is shorter.
    fn flip(&mut self, outside: usize, first: usize, last: usize) {
        let cities = self.order.len();
        let ends = if self.beside(outside, true) == first { [first, last] } else { [last, first] };
        let [mut from, mut to] = ends.map(|city| self.place[city]);
        let mut length = (to + cities - from) % cities + 1;
        if 2 * length > cities {
            (from, to, length) = ((to + 1) % cities, (from + cities - 1) % cities, cities - length);
        }
        for _ in 0..length / 2 {
            self.order.swap(from, to);
            (self.place[self.order[from]], self.place[self.order[to]]) = (from, to);
            (from, to) = (if from + 1 == cities { 0 } else { from + 1 }, if to == 0 { cities - 1 } else { to - 1 });
        }
    }

    /// Runs sequences from the active cities until none gains. Returns the gain.
    fn descend(&mut self) -> i64 {
        let mut total = 0;
        while let Some(base) = self.active.pop().filter(|_| self.order.len() > 3) {
            for is_after in [true, false] {
                let end = self.beside(base, is_after);
                let gain = self.deepen(base, end, self.instance.distance(base, end));
                self.active.extend((gain > 0).then_some(base));
                total += gain;
            }
        }
        total
    }

    /// The tour is open between `base` and `end`, which has gained `gain` so far. Returns the gain
    /// of the closed tour that it leaves, or 0 if it leaves it as it was.
    fn deepen(&mut self, base: usize, end: usize, gain: i64) -> i64 {
        let (instance, is_after) = (self.instance, self.beside(base, true) == end);
        let (mut choices, mut count) = ([(0, 0, 0); NEIGHBOURS], 0);
        for &joined in
            self.neighbours[end].iter().filter(|&&joined| joined != base && instance.distance(end, joined) < gain)
        {
            let freed = self.beside(joined, !is_after);
            if freed != end && !self.added.iter().any(|&edge| edge == (joined, freed) || edge == (freed, joined)) {
                choices[count] =
                    (gain - instance.distance(end, joined) + instance.distance(joined, freed), joined, freed);
                count += 1;
            }
        }
        choices[..count].sort_unstable_by(|a, b| b.cmp(a));
        for &(open_gain, joined, freed) in choices[..count].iter().take(*BREADTH.get(self.added.len()).unwrap_or(&1)) {
            self.flip(base, end, freed);
            self.added.push((end, joined));
            let closed_gain = open_gain - instance.distance(freed, base);
            let gain = if closed_gain > 0 || self.added.len() == MAX_DEPTH {
                closed_gain
            } else {
                self.deepen(base, freed, open_gain)
            };
            self.added.pop();
            if gain > 0 {
                self.active.extend([end, joined, freed]);
                return gain;
            }
            self.flip(base, freed, end);
        }
        0
    }

    /// Puts three pieces that follow each other in the opposite order. Returns what that costs.
    fn kick(&mut self, random: &mut Random) -> i64 {
        let (cities, before) = (self.order.len(), self.instance.length(&self.order));
        self.order.rotate_left(random.below(cities));
        let [first, second, third] = [(); 3].map(|()| 1 + random.below(KICK_LENGTH.min(cities / 4)));
        let cuts = [1, 1 + first, 1 + first + second, 1 + first + second + third];
        self.active.extend(cuts.iter().flat_map(|&cut| [self.order[cut - 1], self.order[cut]]));
        cuts.windows(2).for_each(|piece| self.order[piece[0]..piece[1]].reverse());
        self.order[1..cuts[3]].reverse();
        self.index();
        self.instance.length(&self.order) - before
    }
}
