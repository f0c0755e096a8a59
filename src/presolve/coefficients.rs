//! Rows with integer columns get smaller coefficients and sides, with the same integer solutions.
//!
//! If one step of an integer column away from its worst bound makes a one-sided row redundant, the
//! coefficient need only be large enough for that. And a row of whole multiples of `g` on integer
//! columns can only take multiples of `g`.

use crate::base::INF;

use super::workspace::{Infeasible, Outcome, Workspace};

/// Smaller changes are not worth the rounding that they bring.
const MIN_CHANGE: f64 = 1e-6;

/// With more rounding error than this in its sides, a row is left as it is.
const MAX_ROUNDING: f64 = 1e-6;

/// Whole numbers up to here are exact, and so are their remainders.
const MAX_WHOLE: f64 = 1e15;

pub(super) fn reduce(workspace: &mut Workspace, i: usize) -> Outcome {
    if workspace.is_mip() && workspace.allowance(i) <= workspace.tolerance + MAX_ROUNDING {
        round_sides(workspace, i)?;
        tighten_coefficients(workspace, i);
    }
    Ok(())
}

fn round_sides(workspace: &mut Workspace, i: usize) -> Outcome {
    let mut divisor = 0;
    for (j, a) in workspace.matrix.row(i) {
        if !workspace.columns[j].is_integer || a.fract() != 0.0 || a.abs() > MAX_WHOLE {
            return Ok(());
        }
        divisor = crate::base::gcd(a.abs() as u64, divisor);
    }
    let (row, step) = (workspace.rows[i], divisor.max(1) as f64);
    let lower = step * ((row.lower - workspace.allowance(i)) / step).ceil();
    let upper = step * ((row.upper + workspace.allowance(i)) / step).floor();
    if lower > upper {
        return Err(Infeasible);
    }
    if (lower, upper) != (row.lower, row.upper) {
        workspace.set_sides(i, lower, upper);
        workspace.applied += 1;
    }
    Ok(())
}

fn tighten_coefficients(workspace: &mut Workspace, i: usize) {
    let row = workspace.rows[i];
    let (least, most) = row.activity.range();
    let (sign, excess) = match () {
        _ if row.lower == -INF => (1.0, most - row.upper),
        _ if row.upper == INF => (-1.0, row.lower - least),
        _ => return,
    };
    if excess <= MIN_CHANGE || excess == INF {
        return;
    }
    for at in 0..workspace.matrix.row_len(i) {
        let (j, a) = workspace.matrix.row_entry(i, at);
        let column = workspace.columns[j];
        if column.is_integer && a.abs() > excess + MIN_CHANGE * a.abs().max(1.0) {
            let (new, worst) = (excess.copysign(a), if sign * a > 0.0 { column.upper } else { column.lower });
            workspace.set_coefficient(i, at, new);
            workspace.shift_sides(i, (new - a) * worst);
            workspace.applied += 1;
        }
    }
}
