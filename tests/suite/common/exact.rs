//! The oracles: a two-phase tableau simplex in rational numbers with Bland's rule, and enumeration.

use num_rational::Ratio;
use num_traits::{Signed, ToPrimitive, Zero};

use super::{Dense, dot};

/// The models are small enough for this, and an overflow would panic.
type Exact = Ratio<i128>;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Truth {
    Optimal(f64),
    Infeasible,
    Unbounded,
}

/// The generators use only multiples of 1/1024.
fn exact(value: f64) -> Exact {
    assert_eq!((value * 1024.0).fract(), 0.0);
    Exact::new((value * 1024.0) as i128, 1024)
}

/// Rows of `[coefficients, right-hand side]`, each solved for its basic variable.
struct Tableau {
    rows: Vec<Vec<Exact>>,
    basic: Vec<usize>,
}

impl Tableau {
    fn pivot(&mut self, r: usize, q: usize) {
        let pivot = self.rows[r][q];
        let unit: Vec<Exact> = self.rows[r].iter().map(|a| a / pivot).collect();
        for row in self.rows.iter_mut().filter(|row| !row[q].is_zero()) {
            let factor = row[q];
            row.iter_mut().zip(&unit).filter(|(_, b)| !b.is_zero()).for_each(|(a, b)| *a -= factor * b);
        }
        (self.rows[r], self.basic[r]) = (unit, q);
    }

    /// The least value of `cost`, using only the first `usable` variables, or `None` if there is none.
    fn minimize(&mut self, cost: &[Exact], usable: usize) -> Option<Exact> {
        loop {
            let costly = || self.rows.iter().zip(&self.basic).filter(|&(_, &j)| !cost[j].is_zero());
            let priced = |q: usize| costly().map(|(row, &j)| cost[j] * row[q]).sum::<Exact>();
            let Some(q) = (0..usable).find(|&q| cost[q] < priced(q)) else { return Some(priced(cost.len())) };
            let blocking = (0..self.rows.len()).filter(|&r| self.rows[r][q].is_positive());
            let r = blocking.min_by_key(|&r| (self.rows[r][cost.len()] / self.rows[r][q], self.basic[r]))?;
            self.pivot(r, q);
        }
    }
}

/// The LP relaxation. Each variable is the difference of two nonnegative ones, and each bound a row.
pub fn solve_lp(lp: &Dense) -> Truth {
    let n = lp.cost.len();
    let units: Vec<Vec<f64>> = (0..n).map(|j| (0..n).map(|k| f64::from(j == k)).collect()).collect();
    let two_sided = lp.rows.iter().zip(&lp.sides).chain(units.iter().zip(&lp.bounds));
    let one_sided = two_sided.flat_map(|(row, &(lower, upper))| [(row, 1.0, upper), (row, -1.0, -lower)]);
    let inequalities: Vec<_> = one_sided.filter(|entry| entry.2.is_finite()).collect();
    let split =
        |row: &[f64], sign: f64| row.iter().flat_map(|a| [exact(sign * a), exact(-sign * a)]).collect::<Vec<_>>();
    let (m, auxiliary) = (inequalities.len(), 2 * n + inequalities.len());
    let row_of = |(i, &(row, sign, side)): (usize, &(&Vec<f64>, f64, f64))| {
        split(row, sign)
            .into_iter()
            .chain((0..m).map(|k| exact(f64::from(k == i))))
            .chain([exact(-1.0), exact(side)])
            .collect()
    };
    let mut tableau =
        Tableau { rows: inequalities.iter().enumerate().map(row_of).collect(), basic: (2 * n..auxiliary).collect() };
    let mut cost = vec![Exact::zero(); auxiliary + 1];
    if let Some(r) =
        (0..m).min_by_key(|&r| tableau.rows[r][auxiliary + 1]).filter(|&r| tableau.rows[r][auxiliary + 1].is_negative())
    {
        tableau.pivot(r, auxiliary);
        cost[auxiliary] = exact(1.0);
        if tableau.minimize(&cost, auxiliary + 1).unwrap().is_positive() {
            return Truth::Infeasible;
        }
        if let Some(r) = tableau.basic.iter().position(|&j| j == auxiliary) {
            tableau.pivot(r, (0..auxiliary).find(|&q| !tableau.rows[r][q].is_zero()).unwrap());
        }
    }
    cost = split(&lp.cost, lp.sign());
    cost.resize(auxiliary + 1, Exact::zero());
    tableau
        .minimize(&cost, auxiliary)
        .map_or(Truth::Unbounded, |value| Truth::Optimal(lp.sign() * value.to_f64().unwrap() + lp.constant))
}

/// Calls `visit` with each assignment of the integers, whose bounds must be finite, that no row
/// rules out by its bounds alone. The continuous entries are zero.
pub fn for_each_assignment(mip: &Dense, visit: &mut dyn FnMut(&[f64])) {
    fn descend(mip: &Dense, bounds: &mut [(f64, f64)], j: usize, visit: &mut dyn FnMut(&[f64])) {
        let can_hold = |(row, &(lower, upper)): (&Vec<f64>, &(f64, f64))| {
            let terms = row
                .iter()
                .zip(&*bounds)
                .filter(|(a, _)| **a != 0.0)
                .map(|(a, (l, u))| ((a * l).min(a * u), (a * l).max(a * u)));
            let (least, most) = terms.fold((0.0, 0.0), |sum, term| (sum.0 + term.0, sum.1 + term.1));
            least <= upper && most >= lower
        };
        if !mip.rows.iter().zip(&mip.sides).all(can_hold) {
            return;
        }
        let Some(j) = (j..bounds.len()).find(|&j| mip.integer[j]) else {
            return visit(
                &bounds
                    .iter()
                    .zip(&mip.integer)
                    .map(|(bounds, &integer)| if integer { bounds.0 } else { 0.0 })
                    .collect::<Vec<_>>(),
            );
        };
        let own = bounds[j];
        for value in own.0.ceil() as i64..=own.1.floor() as i64 {
            bounds[j] = (value as f64, value as f64);
            descend(mip, bounds, j + 1, visit);
        }
        bounds[j] = own;
    }
    descend(mip, &mut mip.bounds.clone(), 0, visit);
}

/// The LP over the continuous variables that is left when the integers take their values in `x`.
pub fn remainder(mip: &Dense, x: &[f64]) -> Dense {
    fn continuous<T: Copy>(mip: &Dense, values: &[T]) -> Vec<T> {
        values.iter().zip(&mip.integer).filter(|(_, integer)| !**integer).map(|(&value, _)| value).collect()
    }
    Dense {
        sense: mip.sense,
        constant: mip.constant + dot(&mip.cost, x),
        cost: continuous(mip, &mip.cost),
        bounds: continuous(mip, &mip.bounds),
        integer: continuous(mip, &mip.integer),
        rows: mip.rows.iter().map(|row| continuous(mip, row)).collect(),
        sides: mip
            .rows
            .iter()
            .zip(&mip.sides)
            .map(|(row, (lower, upper))| (lower - dot(row, x), upper - dot(row, x)))
            .collect(),
    }
}

pub fn solve_mip(mip: &Dense) -> Truth {
    let (mut best, is_pure) = (Truth::Infeasible, !mip.integer.contains(&false));
    for_each_assignment(mip, &mut |x| {
        let found =
            if is_pure { Truth::Optimal(mip.constant + dot(&mip.cost, x)) } else { solve_lp(&remainder(mip, x)) };
        best = match (best, found) {
            (Truth::Optimal(old), Truth::Optimal(new)) if mip.sign() * old <= mip.sign() * new => best,
            (Truth::Unbounded, _) | (_, Truth::Infeasible) => best,
            _ => found,
        };
    });
    best
}
