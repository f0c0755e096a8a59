//! Whether an answer is wrong, in exact arithmetic. A solution that leans on the tolerance of 1e-6 is not.

use secateur::Outcome;

use crate::common::Dense;
use crate::common::exact::{Exact, Truth, exact, nearest};

/// What a solver says, with the statuses `optimal`, `infeasible` and `unbounded` as its proofs.
#[derive(Debug)]
pub struct Answer {
    pub status: String,
    pub bound: Option<f64>,
    pub values: Option<Vec<f64>>,
}

impl From<&Outcome> for Answer {
    fn from(outcome: &Outcome) -> Self {
        let values = outcome.solution().map(|solution| solution.values().to_vec());
        Self { status: outcome.status().to_string(), bound: outcome.bound(), values }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub enum Verdict {
    Right,
    Unsolved,
    /// Its solution breaks a row or a bound, or is not integral.
    Violated,
    /// It has ruled out a feasible point, or calls a bounded model unbounded.
    FalseClaim,
}

const TOLERANCE: f64 = 1.001e-6;

/// The share of a row's terms that floating point cannot be held to.
const LAST_DIGITS: f64 = 1e-13;

fn terms<'a>(row: &'a [f64], x: &'a [f64]) -> impl Iterator<Item = Exact> + 'a {
    row.iter().zip(x).map(|(&a, &x)| exact(a) * Exact::try_from(x).unwrap())
}

fn is_within(terms: Vec<Exact>, (lower, upper): (f64, f64)) -> bool {
    let allowed = TOLERANCE + LAST_DIGITS * terms.iter().map(|term| nearest(term).abs()).sum::<f64>();
    let sum = terms.into_iter().fold(Exact::ZERO, |sum, term| sum + term);
    let beyond = |side: f64| if side.is_finite() { nearest(&(&sum - exact(side))) } else { -side };
    beyond(upper) <= allowed && beyond(lower) >= -allowed
}

fn keeps(mip: &Dense, x: &[f64]) -> bool {
    let is_integral = |j: usize| !mip.integer[j] || (x[j] - x[j].round()).abs() <= TOLERANCE;
    (0..x.len())
        .all(|j| x[j].is_finite() && is_integral(j) && is_within(terms(&[1.0], &x[j..]).collect(), mip.bounds[j]))
        && mip.rows.iter().zip(&mip.sides).all(|(row, &sides)| is_within(terms(row, x).collect(), sides))
}

/// A point is feasible if it keeps one of the `cases`, which share their objective.
pub fn judge(cases: &[Dense], truth: Truth, answer: &Answer) -> Verdict {
    let (mip, x) = (&cases[0], answer.values.as_deref());
    if x.is_some_and(|x| !cases.iter().any(|case| keeps(case, x))) {
        return Verdict::Violated;
    }
    let is_false = match (answer.status.as_str(), truth) {
        ("infeasible", _) => truth != Truth::Infeasible,
        ("unbounded", _) => matches!(truth, Truth::Optimal(_)),
        (status, Truth::Unbounded) => status == "optimal" || answer.bound.is_some(),
        (_, Truth::Infeasible) => false,
        (status, Truth::Optimal(best)) => {
            let worth = |x| nearest(&terms(&mip.cost, x).fold(exact(mip.constant), |sum, term| sum + term));
            let largest = mip.cost.iter().fold(0.0, |largest: f64, cost| largest.max(cost.abs()));
            let allowed = 2e-6 * (best - mip.constant).abs().max(largest.min(1.0)) + 1e-14 * mip.constant.abs();
            let mut claims = answer.bound.into_iter().chain(x.filter(|_| status == "optimal").map(worth));
            claims.any(|claim| mip.sign() * (claim - best) > allowed)
        }
    };
    match answer.status.as_str() {
        _ if is_false => Verdict::FalseClaim,
        "optimal" if x.is_some() => Verdict::Right,
        "infeasible" | "unbounded" => Verdict::Right,
        _ => Verdict::Unsolved,
    }
}
