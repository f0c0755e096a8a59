//! Strengthening a row by probing, after Savelsbergh. If one value of a binary leaves slack in one of its rows
//! whatever the other columns do, its coefficient can take up that slack. The new row holds for every solution and implies
//! the old one. This cuts a big M down to the bounds that the rest of the model implies.

use crate::base::INF;
use crate::domain::{Intervals, Literal};
use crate::model::{Problem, term_range};
use crate::sparse::Sum;

use super::workspace::{Workspace, cancelled_sum};

/// The slack must be this share of the coefficient, and this much more.
const MIN_SLACK: (f64, f64) = (0.01, 1e-3);

/// Each binary of a row reads all of it.
const MAX_LENGTH: usize = 100;

/// A sum with larger terms carries more rounding error than the tolerance forgives.
const MAX_TERM: f64 = 1e7;

/// A new coefficient and side for a row that has only one side.
#[derive(Debug, Clone, Copy)]
pub(super) struct Strengthening {
    binary: usize,
    coefficient: f64,
    side: f64,
    pub slack: f64,
}

impl Strengthening {
    /// `bounds` are those that follow from `literal`, whose column has `a` in row `i`.
    pub fn find(
        problem: &Problem,
        i: usize,
        (literal, a): (Literal, f64),
        bounds: &Intervals,
        work: &mut u64,
    ) -> Option<Self> {
        let (row, binary) = (problem.rows.line(i), literal.column());
        let (sign, rhs) = match (problem.row_lower[i], problem.row_upper[i]) {
            _ if row.len() > MAX_LENGTH => return None,
            (lower, upper) if lower == -INF => (1.0, upper),
            (lower, upper) if upper == INF => (-1.0, -lower),
            _ => return None,
        };
        let (a, mut rest) = (sign * a, Sum::default());
        let room = rhs - if literal.value() { a } else { 0.0 };
        *work += 3 * row.len() as u64;
        for (j, b) in row.iter().filter(|&(j, _)| j != binary) {
            rest +=
                Some(term_range(sign * b, bounds.lower[j], bounds.upper[j]).1).filter(|term| term.abs() <= MAX_TERM)?;
        }
        let (rest, slack) = (rest.value(), room - rest.value());
        let (coefficient, side) =
            if literal.value() { (cancelled_sum(rhs, -rest), rhs) } else { (cancelled_sum(a - rhs, rest), rest) };
        // A coefficient that grows could spoil the row's scaling, and one that all but vanishes is noise.
        let is_tame = coefficient.abs() <= a.abs() && (coefficient == 0.0 || coefficient.abs() > 1e-6);
        (slack > MIN_SLACK.0 * a.abs() + MIN_SLACK.1 && is_tame).then_some(Self {
            binary,
            coefficient: sign * coefficient,
            side: sign * side,
            slack,
        })
    }

    /// `original` gives the workspace's number of each column.
    pub fn apply(self, workspace: &mut Workspace, i: usize, original: &[usize]) {
        let Some(at) = workspace.matrix.find(i, original[self.binary]) else { return };
        workspace.set_coefficient(i, at, self.coefficient);
        let (lower, upper) = if workspace.rows[i].lower == -INF { (-INF, self.side) } else { (self.side, INF) };
        workspace.set_sides(i, lower, upper);
        workspace.applied += 1;
    }
}
