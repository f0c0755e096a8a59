//! The pricing problem: a knapsack in which some items go together and some must stay apart.
//!
//! Items that go together form one group. A table from dynamic programming, which ignores the
//! conflicts and may round the weights down, bounds a depth-first search that does neither.

use crate::reader::Instance;

/// The table tells weights apart down to this share of the lightest one.
const RESOLUTION: u64 = 500;

const MAX_CELLS: u64 = 20_000_000;

/// A smaller gain is rounding.
const NO_GAIN: f64 = 1e-10;

/// After the best bin, up to this many more are filled from the items that are left, each within so many steps.
const MORE_BINS: (usize, usize) = (10, 2_000);

#[derive(Default)]
struct Group {
    items: Vec<usize>,
    weight: u64,
    profit: f64,
    conflicts: Vec<usize>,
}

pub struct Knapsack<'a> {
    instance: &'a Instance,
    groups: Vec<Group>,
    /// Row `k` holds the most that the groups from `k` on can bring, by scaled room.
    table: Vec<f64>,
    width: usize,
    scale: u64,
    /// That of the last solve.
    pub work: usize,
}

impl<'a> Knapsack<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        Self { instance, groups: Vec::new(), table: Vec::new(), width: 0, scale: 1, work: 0 }
    }

    /// The most profitable bin and a few disjoint others, or `None` if it was told to stop.
    /// `pairs` says of each pair of items whether it goes together.
    pub fn solve(
        &mut self,
        profits: &[f64],
        pairs: impl Iterator<Item = ([usize; 2], bool)> + Clone,
        should_stop: &dyn Fn() -> bool,
    ) -> Option<Vec<Vec<usize>>> {
        self.form_groups(profits, pairs);
        self.fill_table();
        self.work = self.table.len() / 2 + 20 * profits.len();
        let (mut is_used, mut bins) = (vec![0; self.groups.len()], Vec::new());
        while bins.len() <= MORE_BINS.0 {
            let best =
                self.search(&mut is_used, if bins.is_empty() { usize::MAX } else { MORE_BINS.1 }, should_stop)?;
            best.iter().for_each(|&k| is_used[k] += 1);
            bins.push(best.iter().flat_map(|&k| &self.groups[k].items).copied().collect());
            if best.is_empty() {
                break;
            }
        }
        Some(bins)
    }

    /// Keeps the groups that are worth taking. Those with conflicts come first, so that the table is
    /// exact for the rest, and then the heavy ones.
    fn form_groups(&mut self, profits: &[f64], pairs: impl Iterator<Item = ([usize; 2], bool)> + Clone) {
        let mut leader: Vec<usize> = (0..profits.len()).collect();
        for ([first, second], _) in pairs.clone().filter(|pair| pair.1) {
            let (old, new) = (leader[second], leader[first]);
            leader.iter_mut().filter(|leader| **leader == old).for_each(|leader| *leader = new);
        }
        let mut all: Vec<(usize, Group)> = (0..profits.len()).map(|item| (item, Group::default())).collect();
        for (item, profit) in profits.iter().enumerate() {
            let group = &mut all[leader[item]].1;
            group.items.push(item);
            (group.weight, group.profit) = (group.weight + self.instance.weights[item], group.profit + profit);
        }
        for (pair, _) in pairs.filter(|pair| !pair.1) {
            let [first, second] = pair.map(|item| leader[item]);
            all[first].1.conflicts.push(second);
            all[second].1.conflicts.push(first);
        }
        all.retain(|(own, group)| {
            group.profit > NO_GAIN && group.weight <= self.instance.capacity && !group.conflicts.contains(own)
        });
        all.sort_by_key(|(_, group)| (group.conflicts.is_empty(), std::cmp::Reverse(group.weight)));
        let mut place = vec![None; profits.len()];
        all.iter().enumerate().for_each(|(k, entry)| place[entry.0] = Some(k));
        let renumber = |(_, group): (usize, Group)| Group {
            conflicts: group.conflicts.iter().filter_map(|&other| place[other]).collect(),
            ..group
        };
        self.groups = all.into_iter().map(renumber).collect();
    }

    fn fill_table(&mut self) {
        let (count, capacity) = (self.groups.len(), self.instance.capacity);
        let lightest = self.groups.iter().map(|group| group.weight).min().unwrap_or(capacity);
        self.scale = (lightest / RESOLUTION).max(capacity.saturating_mul(count as u64 + 1) / MAX_CELLS).max(1);
        self.width = (capacity / self.scale) as usize + 1;
        self.table.resize((count + 1) * self.width, 0.0);
        self.table[count * self.width..].fill(0.0);
        for (k, group) in self.groups.iter().enumerate().rev() {
            let (row, next) = self.table[k * self.width..].split_at_mut(self.width);
            let weight = (group.weight / self.scale) as usize;
            row[..weight].copy_from_slice(&next[..weight]);
            for ((best, &without), &before) in row[weight..].iter_mut().zip(&next[weight..]).zip(&*next) {
                *best = if before + group.profit > without { before + group.profit } else { without };
            }
        }
    }

    fn bound(&self, k: usize, room: u64) -> f64 {
        self.table[k * self.width + (room / self.scale) as usize]
    }

    /// The best groups among those that nothing blocks. Each step tries the more promising choice first.
    fn search(&mut self, blockers: &mut [u32], max_steps: usize, should_stop: &dyn Fn() -> bool) -> Option<Vec<usize>> {
        /// A group, whether to take it, the room and the profit before it, and the number of groups taken before it.
        type Choice = (usize, bool, u64, f64, usize);
        let (mut best, mut taken, mut steps) = ((0.0, Vec::new()), Vec::<usize>::new(), 0);
        let mut open: Vec<Choice> = vec![(usize::MAX, false, self.instance.capacity, 0.0, 0)];
        while let Some((k, takes, mut room, mut profit, depth)) = open.pop().filter(|_| steps < max_steps) {
            taken.drain(depth..).flat_map(|k| &self.groups[k].conflicts).for_each(|&other| blockers[other] -= 1);
            if takes {
                (room, profit) = (room - self.groups[k].weight, profit + self.groups[k].profit);
                self.groups[k].conflicts.iter().for_each(|&other| blockers[other] += 1);
                taken.push(k);
                if profit > best.0 {
                    best = (profit, taken.clone());
                }
            }
            steps += 1;
            if steps % 65_536 == 0 && should_stop() {
                return None;
            }
            let fits = |&next: &usize| blockers[next] == 0 && self.groups[next].weight <= room;
            let next = (k.wrapping_add(1)..self.groups.len()).find(fits);
            if let Some(next) = next.filter(|&next| profit + self.bound(next, room) > best.0 + NO_GAIN) {
                let group = &self.groups[next];
                let prefers = group.profit + self.bound(next + 1, room - group.weight) >= self.bound(next + 1, room);
                open.extend([!prefers, prefers].map(|takes| (next, takes, room, profit, taken.len())));
            }
        }
        taken.iter().flat_map(|&k| &self.groups[k].conflicts).for_each(|&other| blockers[other] -= 1);
        self.work += 20 * steps;
        Some(best.1)
    }
}
