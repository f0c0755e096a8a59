//! A first packing.

use crate::reader::Instance;

/// The items, heaviest first.
pub fn by_weight(instance: &Instance) -> Vec<usize> {
    let mut items: Vec<usize> = (0..instance.weights.len()).collect();
    items.sort_by_key(|&item| std::cmp::Reverse(instance.weights[item]));
    items
}

/// First fit decreasing. An item that fits in no bin is left out.
pub fn pack(instance: &Instance) -> Vec<Vec<usize>> {
    let mut bins: Vec<(u64, Vec<usize>)> = Vec::new();
    for item in by_weight(instance) {
        let weight = instance.weights[item];
        match bins.iter_mut().find(|(room, _)| *room >= weight) {
            Some((room, items)) => {
                *room -= weight;
                items.push(item);
            }
            None => bins.extend(instance.capacity.checked_sub(weight).map(|room| (room, vec![item]))),
        }
    }
    bins.into_iter().map(|bin| bin.1).collect()
}
