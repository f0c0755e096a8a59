//! A block that is one inequality on bounded integers, by dynamic programming. Many blocks are, and
//! this is far faster than a search.

use crate::base::{INF, gcd};
use crate::model::Problem;

/// With a larger table, the MIP solver does better.
const MAX_CELLS: f64 = 4e6;

/// The least cost, a point that has it, and the work. `None` if the problem is of another kind, too
/// large, or infeasible.
pub(super) fn solve(problem: &Problem) -> Option<(f64, Vec<f64>, usize)> {
    let (sign, side) = match (&problem.row_lower[..], &problem.row_upper[..]) {
        (&[lower], &[upper]) if lower == -INF && upper < INF => (1.0, upper),
        (&[lower], &[INF]) if lower > -INF => (-1.0, -lower),
        _ => return None,
    };
    let (row, range) = (problem.rows.line(0), |j: usize| problem.upper[j] - problem.lower[j]);
    let is_plain = |(j, a): (usize, f64)| problem.integer[j] && (0.0..1e6).contains(&range(j)) && a.fract() == 0.0 && a.abs() < 1e9 && problem.lower[j].abs() < 1e6;
    (row.len() == problem.columns() && row.iter().all(is_plain)).then_some(())?;
    // Each column starts at the bound at which it weighs least, and leaves it in steps of powers of two.
    let mut x: Vec<f64> = row.iter().map(|(j, a)| if sign * a > 0.0 { problem.lower[j] } else { problem.upper[j] }).collect();
    let room = Some((side - sign * row.dot(&x) + 1e-9).floor()).filter(|&room| room >= 0.0)?;
    let (mut items, mut unit, mut total) = (Vec::new(), 0, 0.0);
    for (j, a) in row.iter().filter(|&(j, a)| problem.cost[j] * sign * a < 0.0) {
        let (mut left, mut steps) = (range(j).min((room / a.abs()).floor()), 1.0f64);
        while left > 0.0 {
            steps = steps.min(left);
            items.push((j, steps.copysign(sign * a), steps * a.abs()));
            (unit, total, left, steps) = (gcd(unit, a.abs() as u64), total + steps * a.abs(), left - steps, 2.0 * steps);
        }
    }
    let unit = unit.max(1) as f64;
    let width = Some((room.min(total) / unit).floor() + 1.0).filter(|width| width * items.len() as f64 <= MAX_CELLS)? as usize;
    let mut table = vec![0.0; (items.len() + 1) * width];
    for (k, &(j, steps, weight)) in items.iter().enumerate() {
        let ((before, next), weight, cost) = (table[k * width..][..2 * width].split_at_mut(width), (weight / unit) as usize, steps * problem.cost[j]);
        next[..weight].copy_from_slice(&before[..weight]);
        for ((best, &without), &rest) in next[weight..].iter_mut().zip(&before[weight..]).zip(&*before) {
            *best = if rest + cost < without { rest + cost } else { without };
        }
    }
    let mut room = width - 1;
    for (k, &(j, steps, weight)) in items.iter().enumerate().rev() {
        if table[(k + 1) * width + room] < table[k * width + room] {
            (x[j], room) = (x[j] + steps, room - (weight / unit) as usize);
        }
    }
    Some((problem.objective(&x), x, table.len() / 2 + 20 * row.len()))
}
