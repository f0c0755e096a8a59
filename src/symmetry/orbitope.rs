//! Orbitopal fixing, after Bendotti, Fouilhoux and Rottner.
//!
//! The columns of a matrix of variables may be permuted freely, so they may be required to fall
//! lexicographically. The rows are compared in the order in which the path first branched on them.
//! The least and the greatest sorted matrix within the bounds agree on a prefix of each column, and
//! that prefix is fixed.

use std::collections::{BTreeMap, BTreeSet};

use crate::plugin::{Col, PluginResult, Presolved, PropagatorContext};

use super::{Generator, image, is_binary};

#[derive(Debug, Clone)]
pub(super) struct Orbitope {
    /// The binaries, column after column.
    columns: Vec<Vec<Col>>,
    row_of: BTreeMap<Col, usize>,
}

/// A column of the matrix, as far as it is fixed.
type Pattern = Vec<Option<bool>>;

impl Orbitope {
    /// Succeeds if each generator swaps two columns of one matrix.
    pub fn recognize(lp: Presolved, generators: &[Generator]) -> Option<Self> {
        let first = &generators[0];
        let is_swap = |moves: &Generator| {
            moves.len() == first.len() && moves.iter().all(|&(col, other)| image(moves, other) == col)
        };
        // Two swaps that overlap share exactly one column of the matrix.
        let shared = |other: &Generator| {
            first.iter().map(|entry| entry.0).filter(|&col| image(other, col) != col).collect::<Vec<_>>()
        };
        let overlap = generators[1..].iter().map(shared).find(|shared| 2 * shared.len() == first.len());
        let start =
            overlap.unwrap_or_else(|| first.iter().filter(|(col, other)| col < other).map(|entry| entry.0).collect());
        generators.iter().all(is_swap).then_some(())?;
        let (mut seen, mut columns, mut done) = (start.iter().copied().collect::<BTreeSet<_>>(), vec![start], 0);
        while let Some(column) = columns.get(done).cloned() {
            for moves in generators {
                if column.iter().all(|&col| !seen.contains(&image(moves, col))) {
                    columns.push(column.iter().map(|&col| image(moves, col)).collect());
                    seen.extend(&columns[columns.len() - 1]);
                }
            }
            done += 1;
        }
        columns.iter_mut().for_each(|column| column.retain(|&col| is_binary(lp, col)));
        let row_of: BTreeMap<_, _> = columns.iter().flat_map(|column| column.iter().copied().zip(0..)).collect();
        (columns.len() == generators.len() + 1 && !row_of.is_empty()).then_some(Self { columns, row_of })
    }

    pub fn propagate(&self, context: &mut PropagatorContext) -> PluginResult {
        let (lp, mut rows) = (context.presolved(), Vec::new());
        for &row in lp.decisions().filter_map(|(col, _)| self.row_of.get(&col)) {
            rows.extend((!rows.contains(&row)).then_some(row));
        }
        let fixed = |col: Col| (lp.bounds(col).0 == lp.bounds(col).1).then(|| lp.bounds(col).0 == 1.0);
        let patterns: Vec<Pattern> =
            self.columns.iter().map(|column| rows.iter().map(|&row| fixed(column[row])).collect()).collect();
        context.charge(20 * (context.depth() + rows.len() * patterns.len()));
        let (Some(mut least), Some(greatest)) = (extreme(patterns.iter().rev(), false), extreme(patterns.iter(), true))
        else {
            context.prune();
            return Ok(());
        };
        least.reverse();
        for ((column, least), greatest) in self.columns.iter().zip(least).zip(greatest) {
            for (k, &row) in rows.iter().enumerate().take_while(|&(k, _)| least[k] == greatest[k]) {
                context.tighten_col(column[row], f64::from(least[k])..=f64::from(least[k]))?;
            }
        }
        Ok(())
    }
}

/// Fills each pattern with the vector that leans most towards `fill` without passing the one before.
fn extreme<'a>(patterns: impl Iterator<Item = &'a Pattern>, fill: bool) -> Option<Vec<Vec<bool>>> {
    let mut result: Vec<Vec<bool>> = Vec::new();
    for pattern in patterns {
        let mut column: Vec<bool> = pattern.iter().map(|entry| entry.unwrap_or(fill)).collect();
        if let Some(before) = result.last() {
            // It follows the one before up to a row where it can turn away, which it must by the first clash.
            let clash = pattern.iter().zip(before).position(|(entry, &value)| *entry == Some(!value));
            let turn = match clash {
                None => pattern.len(),
                Some(row) if before[row] == fill => row,
                Some(row) => (0..row).rfind(|&k| pattern[k].is_none() && before[k] == fill)?,
            };
            column[..turn].copy_from_slice(&before[..turn]);
            column.get_mut(turn).into_iter().for_each(|entry| *entry = !fill);
        }
        result.push(column);
    }
    Some(result)
}
