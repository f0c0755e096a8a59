//! A side that the columns' bounds already guarantee is dropped, and with both sides the row.
//! A side that they cannot reach proves infeasibility. There is nothing to undo.

use crate::base::INF;

use super::workspace::{EPSILON, Infeasible, Outcome, Workspace};

pub(super) fn reduce(workspace: &mut Workspace, i: usize) -> Outcome {
    let row = workspace.rows[i];
    let (least, most) = row.activity.range();
    let allowance = |side: f64| workspace.allowance(i) + 1e-12 * side.abs();
    if least > row.upper + allowance(row.upper) || most < row.lower - allowance(row.lower) {
        return Err(Infeasible);
    }
    let (lower_holds, upper_holds) = (least >= row.lower - EPSILON, most <= row.upper + EPSILON);
    if lower_holds && upper_holds || workspace.matrix.row_len(i) == 0 {
        workspace.remove_row(i);
    } else if row.is_equation() {
        return Ok(());
    } else if lower_holds && row.lower > -INF {
        workspace.set_sides(i, -INF, row.upper);
    } else if upper_holds && row.upper < INF {
        workspace.set_sides(i, row.lower, INF);
    } else {
        return Ok(());
    }
    workspace.applied += 1;
    Ok(())
}
