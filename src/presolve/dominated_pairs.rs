//! A column rests at its lower bound if another that is no worse in cost and in every row can always
//! take over its part: that one has no upper bound, or the two are binaries that exclude each other.

use crate::base::INF;

use super::dominance::{as_upper, work_limit};
use super::fixed_column::fix;
use super::workspace::{Column, Outcome, Workspace};

/// Bit sets of the rows in which raising a column uses up room, and in which it makes room.
fn signature(workspace: &Workspace, j: usize) -> [u64; 2] {
    workspace.matrix.column(j).fold([0; 2], |[uses, makes], (i, a)| {
        let (bit, sign) = (1 << (i % 64), as_upper(workspace, i).map_or(0.0, |(sign, _)| sign * a));
        [uses | if sign >= 0.0 { bit } else { 0 }, makes | if sign <= 0.0 { bit } else { 0 }]
    })
}

pub(super) fn reduce(workspace: &mut Workspace) -> Outcome {
    if !workspace.is_worth_repeating("dominated pairs") {
        return Ok(());
    }
    let signatures: Vec<_> = (0..workspace.columns.len()).map(|j| signature(workspace, j)).collect();
    let (limit, mut own) = (work_limit(workspace), vec![0.0; workspace.rows.len()]);
    let mut order: Vec<_> = workspace.alive_columns().filter_map(|j| Some((row_of_rivals(workspace, j)?, j))).collect();
    order.sort_by_key(|&(row, _)| workspace.matrix.row_len(row));
    for (row, worse) in order {
        if workspace.work > limit || workspace.columns[worse].lower == -INF {
            continue;
        }
        workspace.matrix.column(worse).for_each(|(i, a)| own[i] = a);
        let [uses, makes] = signatures[worse];
        let may_dominate = |&j: &usize| signatures[j][0] & !uses == 0 && makes & !signatures[j][1] == 0 && j != worse;
        let mut tests = 0;
        let better = workspace.matrix.row(row).map(|(j, _)| j).filter(may_dominate).find(|&j| {
            tests += 1 + workspace.matrix.column_len(j);
            dominates(workspace, j, worse, &own)
        });
        workspace.work += (workspace.matrix.row_len(row) + 2 * tests) as u64;
        workspace.matrix.column(worse).for_each(|(i, _)| own[i] = 0.0);
        if let Some(better) = better {
            let lower = workspace.columns[worse].lower;
            workspace.witness.iter_mut().for_each(|x| x[better] += std::mem::replace(&mut x[worse], lower) - lower);
            fix(workspace, worse, false);
            workspace.applied += 1;
        }
    }
    Ok(())
}

/// The shortest row that any better column must be in, or else the column's shortest.
fn row_of_rivals(workspace: &Workspace, j: usize) -> Option<usize> {
    let uses_room = |i: usize, a: f64| as_upper(workspace, i).is_some_and(|(sign, _)| sign * a > 0.0);
    workspace.matrix.column(j).min_by_key(|&(i, a)| (uses_room(i, a), workspace.matrix.row_len(i))).map(|(i, _)| i)
}

/// `own` holds the entries of `worse` by row.
fn dominates(workspace: &Workspace, better: usize, worse: usize, own: &[f64]) -> bool {
    let (good, bad) = (workspace.columns[better], workspace.columns[worse]);
    if good.cost > bad.cost || good.is_integer && !bad.is_integer {
        return false;
    }
    let is_no_worse =
        |i: usize, a: f64, b: f64| a == b || as_upper(workspace, i).is_some_and(|(sign, _)| sign * a < sign * b);
    let is_binary = |column: Column| column.is_integer && (column.lower, column.upper) == (0.0, 1.0);
    let excludes = |(i, a): (usize, f64)| {
        let (row, margin) = (workspace.rows[i], 10.0 * workspace.options.feasibility);
        let (least, most) = row.activity.range();
        a > 0.0 && own[i] > 0.0 && least + a + own[i] > row.upper + margin
            || a < 0.0 && own[i] < 0.0 && most + a + own[i] < row.lower - margin
    };
    workspace.matrix.column(better).all(|(i, a)| is_no_worse(i, a, own[i]))
        && (good.upper == INF || is_binary(good) && is_binary(bad) && workspace.matrix.column(better).any(excludes))
        && workspace
            .matrix
            .column(worse)
            .all(|(i, b)| is_no_worse(i, 0.0, b) || workspace.matrix.column(better).any(|(row, _)| row == i))
}
