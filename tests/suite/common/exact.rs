//! The oracles: a two-phase tableau simplex in rational numbers with Bland's rule, and enumeration. A number of a
//! model stands for its shortest decimal.

use dashu_int::{IBig, UBig};

use super::{Dense, dot};

pub type Exact = dashu_ratio::RBig;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Truth {
    Optimal(f64),
    Infeasible,
    Unbounded,
}

pub fn exact(value: f64) -> Exact {
    if value.fract() == 0.0 && value.abs() < 1e15 {
        return Exact::from(value as i64);
    }
    let text = value.to_string();
    let places = text.split_once('.').map_or(0, |parts| parts.1.len());
    Exact::from_parts(text.replace('.', "").parse::<IBig>().unwrap(), UBig::from(10u8).pow(places))
}

pub fn nearest(value: &Exact) -> f64 {
    value.to_f64().value()
}

/// Rows of `[coefficients, right-hand side]`, each solved for its basic variable.
struct Tableau {
    rows: Vec<Vec<Exact>>,
    basic: Vec<usize>,
}

impl Tableau {
    fn pivot(&mut self, r: usize, q: usize) {
        let unit: Vec<Exact> = self.rows[r].iter().map(|a| a / &self.rows[r][q]).collect();
        for row in self.rows.iter_mut().filter(|row| !row[q].is_zero()) {
            let factor = row[q].clone();
            row.iter_mut().zip(&unit).filter(|(_, b)| !b.is_zero()).for_each(|(a, b)| *a -= &factor * b);
        }
        (self.rows[r], self.basic[r]) = (unit, q);
    }

    /// The least value of `cost`, using only the first `usable` variables, or `None` if there is none.
    fn minimize(&mut self, cost: &[Exact], usable: usize) -> Option<Exact> {
        loop {
            let costly = || self.rows.iter().zip(&self.basic).filter(|&(_, &j)| !cost[j].is_zero());
            let priced = |q: usize| costly().fold(Exact::ZERO, |sum, (row, &j)| sum + &cost[j] * &row[q]);
            let Some(q) = (0..usable).find(|&q| cost[q] < priced(q)) else { return Some(priced(cost.len())) };
            let blocking = (0..self.rows.len()).filter(|&r| self.rows[r][q] > Exact::ZERO);
            let r = blocking.min_by_key(|&r| (&self.rows[r][cost.len()] / &self.rows[r][q], self.basic[r]))?;
            self.pivot(r, q);
        }
    }
}

/// The LP relaxation.
pub fn solve_lp(lp: &Dense) -> Truth {
    solve_rest(lp, &vec![None; lp.cost.len()])
}

/// The LP over the variables that are not `fixed`. Each is the difference of two nonnegative ones, and each bound a row.
fn solve_rest(lp: &Dense, fixed: &[Option<f64>]) -> Truth {
    let free = Vec::from_iter((0..fixed.len()).filter(|&j| fixed[j].is_none()));
    let of_fixed = |row: &[f64]| {
        row.iter()
            .zip(fixed)
            .filter_map(|(&a, &x)| Some(exact(x?) * exact(a)))
            .fold(Exact::ZERO, |sum, term| sum + term)
    };
    let units = Vec::from_iter(free.iter().map(|&j| Vec::from_iter((0..fixed.len()).map(|k| f64::from(j == k)))));
    let two_sided = lp.rows.iter().zip(&lp.sides).chain(units.iter().zip(free.iter().map(|&j| &lp.bounds[j])));
    let one_sided = two_sided.flat_map(|(row, &(lower, upper))| [(row, 1.0, upper), (row, -1.0, -lower)]);
    let inequalities: Vec<_> = one_sided.filter(|entry| entry.2.is_finite()).collect();
    let split = |row: &[f64], sign: f64| {
        Vec::from_iter(free.iter().flat_map(|&j| [exact(sign * row[j]), exact(-sign * row[j])]))
    };
    let (m, auxiliary) = (inequalities.len(), 2 * free.len() + inequalities.len());
    let row_of = |(i, &(row, sign, side)): (usize, &(&Vec<f64>, f64, f64))| {
        let slacks = (0..m).map(|k| exact(f64::from(k == i)));
        split(row, sign)
            .into_iter()
            .chain(slacks)
            .chain([exact(-1.0), exact(side) - exact(sign) * of_fixed(row)])
            .collect()
    };
    let mut tableau = Tableau {
        rows: inequalities.iter().enumerate().map(row_of).collect(),
        basic: (auxiliary - m..auxiliary).collect(),
    };
    let mut cost = vec![Exact::ZERO; auxiliary + 1];
    let side = |r: usize| &tableau.rows[r][auxiliary + 1];
    if let Some(r) = (0..m).min_by_key(|&r| side(r)).filter(|&r| *side(r) < Exact::ZERO) {
        tableau.pivot(r, auxiliary);
        cost[auxiliary] = exact(1.0);
        if tableau.minimize(&cost, auxiliary + 1).unwrap() > Exact::ZERO {
            return Truth::Infeasible;
        }
        if let Some(r) = tableau.basic.iter().position(|&j| j == auxiliary) {
            tableau.pivot(r, (0..auxiliary).find(|&q| !tableau.rows[r][q].is_zero()).unwrap());
        }
    }
    cost = split(&lp.cost, lp.sign());
    cost.resize(auxiliary + 1, Exact::ZERO);
    let worth = |value| nearest(&(exact(lp.sign()) * value + of_fixed(&lp.cost) + exact(lp.constant)));
    tableau.minimize(&cost, auxiliary).map_or(Truth::Unbounded, |value| Truth::Optimal(worth(value)))
}

/// The least and the greatest value of a row within `bounds`, widened by far more than their rounding.
fn range(row: &[f64], bounds: &[(f64, f64)]) -> (f64, f64) {
    let terms =
        row.iter().zip(bounds).filter(|(a, _)| **a != 0.0).map(|(a, (l, u))| ((a * l).min(a * u), (a * l).max(a * u)));
    terms.fold((0.0, 0.0), |sum, term| (sum.0 + term.0 - 1e-13 * term.0.abs(), sum.1 + term.1 + 1e-13 * term.1.abs()))
}

/// Calls `visit` with each assignment of the integers, whose bounds must be finite, that no row
/// rules out by its bounds alone. The continuous entries are zero.
pub fn for_each_assignment(mip: &Dense, visit: &mut dyn FnMut(&[f64])) {
    fn descend(mip: &Dense, bounds: &mut [(f64, f64)], j: usize, visit: &mut dyn FnMut(&[f64])) {
        let can_hold = |(row, &(lower, upper)): (&Vec<f64>, &(f64, f64))| {
            let (least, most) = range(row, bounds);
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

impl Truth {
    /// The truth about the union of two feasible sets. `sign` is 1 when minimising.
    pub fn or(self, other: Self, sign: f64) -> Self {
        match (self, other) {
            (Self::Optimal(old), Self::Optimal(new)) if sign * old <= sign * new => self,
            (Self::Unbounded, _) | (_, Self::Infeasible) => self,
            _ => other,
        }
    }
}

pub fn solve_mip(mip: &Dense) -> Truth {
    let (mut best, minimised) = (Truth::Infeasible, Vec::from_iter(mip.cost.iter().map(|cost| mip.sign() * cost)));
    for_each_assignment(mip, &mut |x| {
        let fixed = Vec::from_iter(x.iter().zip(&mip.integer).map(|(&x, integer)| integer.then_some(x)));
        let bounds = Vec::from_iter(fixed.iter().zip(&mip.bounds).map(|(x, &own)| x.map_or(own, |x| (x, x))));
        let may_improve = match best {
            Truth::Optimal(value) => {
                range(&minimised, &bounds).0 < mip.sign() * (value - mip.constant) + 1e-15 * mip.constant.abs()
            }
            _ => best == Truth::Infeasible,
        };
        if may_improve {
            best = best.or(solve_rest(mip, &fixed), mip.sign());
        }
    });
    best
}
