//! Labelling in one direction, for ng-routes with limited-memory subset-row cuts.
//!
//! Backward labelling is forward labelling on the mirrored network, in which time is negated.
//! Labels are settled in the order of time, so a label can only be dominated by settled ones.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::network::Instance;

/// A route remembers a visit while it stays among this many neighbours of the customer.
const NEIGHBOURS: usize = 12;

/// The most subset-row cuts that a label can follow.
pub const MAX_CUTS: usize = 256;

/// One bit for each subset-row cut.
#[derive(Clone, Copy, Default)]
pub struct CutSet([u64; MAX_CUTS / 64]);

impl CutSet {
    pub fn insert(&mut self, cut: usize) {
        self.0[cut / 64] |= 1 << (cut % 64);
    }

    fn combine(self, other: Self, how: impl Fn(u64, u64) -> u64) -> Self {
        Self(std::array::from_fn(|k| how(self.0[k], other.0[k])))
    }

    /// The sum of its cuts' penalties, or some number above `limit`.
    #[inline]
    fn penalty(self, penalties: &[f64], limit: f64) -> f64 {
        let mut sum = 0.0;
        for (k, mut word) in self.0.into_iter().enumerate() {
            while word != 0 && sum <= limit {
                sum += penalties[64 * k + word.trailing_zeros() as usize];
                word &= word - 1;
            }
        }
        sum
    }
}

/// The ng-neighbourhoods. A label's memory has a bit for each neighbour of its site, and the first is the site itself.
pub struct Neighbourhoods {
    members: Vec<Vec<usize>>,
    /// By site and customer: that customer's bit in the site's memory, or 0.
    bits: Vec<Vec<u32>>,
}

impl Neighbourhoods {
    /// A customer's neighbours are the nearest ones that a route could leave for it and then come back to.
    pub fn new(instance: &Instance) -> Self {
        let nearest = |site: usize| {
            let can_return = |other: usize| {
                let there = (instance.sites[other].window[0] + instance.travel(other, site))
                    .max(instance.sites[site].window[0]);
                there <= instance.sites[site].window[1]
                    && there + instance.travel(site, other) <= instance.sites[other].window[1]
            };
            let mut others: Vec<usize> =
                (1..instance.len()).filter(|&other| site != 0 && (other == site || can_return(other))).collect();
            others.sort_by_key(|&other| (other != site, instance.distance(site, other)));
            others.truncate(NEIGHBOURS);
            others
        };
        let members: Vec<Vec<usize>> = (0..instance.len()).map(nearest).collect();
        let bits = |members: &Vec<usize>| {
            (0..instance.len())
                .map(|other| members.iter().position(|&member| member == other).map_or(0, |k| 1 << k))
                .collect()
        };
        Self { bits: members.iter().map(bits).collect(), members }
    }

    /// What is left at `to` of a memory at `from`.
    #[inline]
    fn carry(&self, mut memory: u32, from: usize, to: usize) -> u32 {
        let (members, bits, mut carried) = (&self.members[from], &self.bits[to], 0);
        while memory != 0 {
            carried |= bits[members[memory.trailing_zeros() as usize]];
            memory &= memory - 1;
        }
        carried
    }
}

/// What a label carries besides its time.
#[derive(Clone, Copy, Default)]
pub struct Resources {
    pub cost: f64,
    memory: u32,
    load: i32,
    /// The cuts that have had an odd number of visits.
    odd: CutSet,
}

#[derive(Clone, Copy)]
pub struct Label {
    pub resources: Resources,
    pub time: i32,
    pub site: u32,
    parent: u32,
}

#[derive(Clone, Copy)]
pub struct Step {
    pub to: usize,
    pub travel: i32,
    pub cost: f64,
}

/// What one pricing problem has in both directions.
pub struct Rules<'a> {
    pub instance: &'a Instance,
    pub neighbourhoods: &'a Neighbourhoods,
    /// By cut, and by site the cuts that count it and those that remember it.
    pub penalties: Vec<f64>,
    pub cuts_at: Vec<[CutSet; 2]>,
    /// The most that a label may carry.
    pub capacity: i32,
    /// What dominance looks at besides cost and time. Without both, it may lose the best route.
    pub compares_history: bool,
    pub compares_load: bool,
}

impl Rules<'_> {
    #[inline]
    fn extend(&self, old: &Resources, from: usize, step: &Step) -> Option<Resources> {
        let load = old.load.saturating_add(self.instance.sites[step.to].demand);
        if old.memory & self.neighbourhoods.bits[from][step.to] != 0 || load > self.capacity {
            return None;
        }
        let [counting, remembering] = self.cuts_at[step.to];
        let penalty = old.odd.combine(counting, |a, b| a & b).penalty(&self.penalties, f64::INFINITY);
        let odd = old.odd.combine(remembering, |a, b| a & b).combine(counting, |a, b| a ^ b);
        let memory = self.neighbourhoods.carry(old.memory, from, step.to) | 1;
        Some(Resources { cost: old.cost + step.cost + penalty, memory, load, odd })
    }

    /// `settled` is in the order of cost.
    #[inline]
    fn is_dominated(&self, label: &Resources, settled: &[Settled], work: &mut usize) -> bool {
        if !self.compares_history {
            return settled.first().is_some_and(|cheapest| cheapest.resources.cost <= label.cost);
        }
        let most_load = if self.compares_load { label.load } else { i32::MAX };
        for (k, Settled { resources: rival, .. }) in settled.iter().enumerate() {
            let lead = label.cost - rival.cost;
            let is_within = (rival.memory & !label.memory == 0) & (rival.load <= most_load);
            if lead < 0.0
                || is_within && rival.odd.combine(label.odd, |a, b| a & !b).penalty(&self.penalties, lead) <= lead
            {
                *work += 4 * k;
                return lead >= 0.0;
            }
        }
        *work += 4 * settled.len();
        false
    }
}

#[derive(Clone, Copy)]
struct Settled {
    resources: Resources,
    time: i32,
    index: u32,
}

/// The labels of one direction.
#[derive(Default)]
pub struct Labels {
    pub all: Vec<Label>,
    /// By site: its labels in the order of cost, and each time at which its least cost fell.
    at: Vec<Vec<Settled>>,
    cheapest: Vec<Vec<(i32, f64)>>,
    pub work: usize,
}

/// The network as one direction sees it.
pub struct Direction {
    pub windows: Vec<[i32; 2]>,
    /// By site, with the steps to the depot.
    pub steps: Vec<Vec<Step>>,
}

impl Labels {
    /// Grows labels from the depot up to a time. `keeps` sees each one's site, time and cost before its
    /// last penalties. Returns `None` once `gives_up` says so for the work so far.
    pub fn grow(
        rules: &Rules,
        direction: &Direction,
        until: i32,
        keeps: impl Fn(usize, i32, f64) -> bool,
        gives_up: &dyn Fn(usize) -> bool,
    ) -> Option<Self> {
        let sites = rules.instance.len();
        let mut labels = Self { at: vec![Vec::new(); sites], cheapest: vec![Vec::new(); sites], ..Self::default() };
        let mut waiting =
            vec![Label { resources: Resources::default(), time: direction.windows[0][0], site: 0, parent: 0 }];
        let (mut queue, mut free, mut next_check) = (BinaryHeap::from([Reverse((0, 0, 0u32))]), Vec::new(), 0);
        while let Some(Reverse((_, _, slot))) = queue.pop() {
            let (label, site) = (waiting[slot as usize], waiting[slot as usize].site as usize);
            free.push(slot);
            if rules.is_dominated(&label.resources, &labels.at[site], &mut labels.work) {
                continue;
            }
            let parent = labels.settle(label);
            for step in direction.steps[site].iter().filter(|step| step.to != 0) {
                let [ready, due] = direction.windows[step.to];
                let time = ready.max(label.time + step.travel);
                if time > due.min(until) || !keeps(step.to, time, label.resources.cost + step.cost) {
                    continue;
                }
                let Some(resources) = rules.extend(&label.resources, site, step) else { continue };
                labels.work += 30;
                if !rules.is_dominated(&resources, &labels.at[step.to], &mut labels.work) {
                    let (new, slot) = (
                        Label { resources, time, site: step.to as u32, parent },
                        free.pop().unwrap_or(waiting.len() as u32),
                    );
                    waiting.resize(waiting.len().max(slot as usize + 1), new);
                    waiting[slot as usize] = new;
                    queue.push(Reverse((time, (1e3 * resources.cost) as i32, slot)));
                    labels.work += 150;
                }
            }
            labels.work += 4 * direction.steps[site].len();
            if labels.work > next_check {
                next_check = if gives_up(labels.work) { return None } else { labels.work + 1_000_000 };
            }
        }
        Some(labels)
    }

    fn settle(&mut self, label: Label) -> u32 {
        let (index, site, cost) = (self.all.len() as u32, label.site as usize, label.resources.cost);
        let place = self.at[site].partition_point(|other| other.resources.cost <= cost);
        self.work += 2 * (self.at[site].len() - place);
        self.at[site].insert(place, Settled { resources: label.resources, time: label.time, index });
        self.cheapest[site].extend((place == 0).then_some((label.time, cost)));
        self.all.push(label);
        index
    }

    /// The least cost of a label at a site by a time.
    #[inline]
    pub fn least_cost(&self, site: usize, by: i32) -> f64 {
        let steps = &self.cheapest[site];
        steps[..steps.partition_point(|step| step.0 <= by)].last().map_or(f64::INFINITY, |step| step.1)
    }

    /// The cheapest of these labels that completes one of the other direction after a step, if the
    /// route then costs less than `limit`. Returns that cost and the label's index.
    pub fn best_completion(
        &self,
        rules: &Rules,
        label: &Label,
        step: &Step,
        mut limit: f64,
        work: &mut usize,
    ) -> Option<(f64, u32)> {
        let (own, from, latest) = (&label.resources, label.site as usize, -(label.time + step.travel));
        let (base, mut best) = (own.cost + step.cost, None);
        *work += 10;
        if base + self.least_cost(step.to, latest) >= limit {
            return None;
        }
        let memory = rules.neighbourhoods.carry(own.memory, from, step.to);
        for Settled { resources: rest, time, index } in &self.at[step.to] {
            let room = limit - base - rest.cost;
            if room <= 0.0 {
                break;
            }
            *work += 4;
            if (*time <= latest) & (rest.memory & memory == 0) & (own.load.saturating_add(rest.load) <= rules.capacity)
            {
                let penalty = own.odd.combine(rest.odd, |a, b| a & b).penalty(&rules.penalties, room);
                if penalty < room {
                    limit = base + rest.cost + penalty;
                    best = Some((limit, *index));
                }
            }
        }
        best
    }

    /// The customers from a label back to the depot.
    pub fn path(&self, index: u32) -> impl Iterator<Item = usize> {
        let labels =
            std::iter::successors(Some(&self.all[index as usize]), |label| Some(&self.all[label.parent as usize]));
        labels.map(|label| label.site as usize).take_while(|&site| site != 0)
    }
}
