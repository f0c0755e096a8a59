//! BPPLIB's format: the number of items, the capacity, and each item's weight.

use crate::common::{BadInput, Text};

pub struct Instance {
    pub capacity: u64,
    pub weights: Vec<u64>,
}

pub fn read(text: &mut Text) -> Result<Instance, BadInput> {
    let items = text.number("the number of items", 0..=1_000_000)?;
    let capacity = text.number("the capacity", 1..=1_000_000_000_000)?;
    let weight = |item| text.number(&format!("the weight of item {item} of {items}"), 0..=1_000_000_000_000);
    let weights = (1..=items).map(weight).collect::<Result<_, _>>()?;
    text.finish(&format!("the last of {items} weights"))?;
    Ok(Instance { capacity, weights })
}
