//! Pairs of rows, and pairs of columns, of which one makes the other useless.

use crate::base::INF;
use crate::model::term_range;

use super::fixed_column::fix;
use super::workspace::{EPSILON, Outcome, Workspace};

/// Each of the two searches gets this much work for each nonzero, and this much more.
const BUDGET: (u64, u64) = (30, 200_000);

fn work_limit(workspace: &Workspace) -> u64 {
    workspace.work + (BUDGET.0 * workspace.matrix.nonzeros as u64 + BUDGET.1) / workspace.thrift
}

/// The sign that turns a one-sided row into `≤`, and its right-hand side then.
fn as_upper(workspace: &Workspace, i: usize) -> Option<(f64, f64)> {
    let row = workspace.rows[i];
    if row.lower == -INF { Some((1.0, row.upper)) } else { (row.upper == INF).then_some((-1.0, -row.lower)) }
}

/// A row goes if a multiple of another row and the bounds imply it.
pub(super) fn remove_rows(workspace: &mut Workspace) -> Outcome {
    const MAX_LENGTH: usize = 30;
    if !workspace.is_worth_repeating("dominated rows") {
        return Ok(());
    }
    let limit = work_limit(workspace);
    for strong in 0..workspace.rows.len() {
        let is_short = (2..=MAX_LENGTH).contains(&workspace.matrix.row_len(strong));
        let Some((sign, rhs)) = as_upper(workspace, strong).filter(|_| is_short && workspace.work < limit) else {
            continue;
        };
        let Some((rarest, pivot)) = workspace.matrix.row(strong).min_by_key(|&(j, _)| workspace.matrix.column_len(j))
        else {
            continue;
        };
        workspace.work += 5 * workspace.matrix.column_len(rarest) as u64;
        for (weak, entry) in workspace.matrix.column(rarest).filter(|&(i, _)| i != strong).collect::<Vec<_>>() {
            let Some((weak_sign, weak_rhs)) = as_upper(workspace, weak) else { continue };
            let scale = weak_sign * entry / (sign * pivot);
            if scale > 0.0
                && largest_difference(workspace, (weak, weak_sign), (strong, sign * scale))
                    <= weak_rhs - scale * rhs + EPSILON
            {
                workspace.remove_row(weak);
                workspace.applied += 1;
            }
        }
    }
    Ok(())
}

/// The greatest value of one row less another, each times its factor, or infinity if the first lacks
/// a column of the second.
fn largest_difference(workspace: &mut Workspace, (first, sign): (usize, f64), (second, factor): (usize, f64)) -> f64 {
    let (mut rest, mut shared) = (workspace.rows[first].activity, 0.0);
    for (j, b) in workspace.matrix.row(second) {
        workspace.work += 10;
        let Some(at) = workspace.matrix.find(first, j) else { return INF };
        let (a, column) = (workspace.matrix.row_entry(first, at).1, workspace.columns[j]);
        rest.remove(a, column.lower, column.upper);
        let difference = super::workspace::cancelled_sum(sign * a, -factor * b);
        shared += if difference == 0.0 { 0.0 } else { term_range(difference, column.lower, column.upper).1 };
    }
    shared + if sign > 0.0 { rest.range().1 } else { -rest.range().0 }
}

/// Bit sets of the rows in which raising a column uses up room, and in which it makes room.
fn signature(workspace: &Workspace, j: usize) -> [u64; 2] {
    workspace.matrix.column(j).fold([0; 2], |[uses, makes], (i, a)| {
        let (bit, sign) = (1 << (i % 64), as_upper(workspace, i).map_or(0.0, |(sign, _)| sign * a));
        [uses | if sign >= 0.0 { bit } else { 0 }, makes | if sign <= 0.0 { bit } else { 0 }]
    })
}

/// A column rests at its lower bound if another that is no worse in cost and in every row can always
/// take over its part: that one has no upper bound, or the two are binaries that exclude each other.
pub(super) fn fix_columns(workspace: &mut Workspace) -> Outcome {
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
    let is_binary = |column: super::workspace::Column| column.is_integer && (column.lower, column.upper) == (0.0, 1.0);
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
