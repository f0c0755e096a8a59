//! Tiny models in awkward units, as real ones are: cents beside millions, big-Ms, and rows that a planted point meets
//! exactly. Every number stands for its shortest decimal, of at most 15 digits.

use secateur::{Bounds, Model, Sense, Var};

use crate::common::exact::{Exact, exact, nearest};
use crate::common::{Dense, INF, Random, linear};

pub type Family = fn(&mut Random) -> Dense;

/// The kinds of linear model.
pub const FAMILIES: [(&str, Family); 8] = [
    ("cents beside millions", cents),
    ("wide rows", wide),
    ("rows in large units", large_rows),
    ("rows and columns in other units", other_units),
    ("big-M", big_m),
    ("distant bounds", distant_bounds),
    ("constants and extreme costs", extreme_objective),
    ("wide LPs", wide_lp),
];

fn decimal(value: f64) -> f64 {
    if value.is_finite() { format!("{value:.14e}").parse().unwrap() } else { value }
}

fn power(random: &mut Random, low: i32, high: i32) -> f64 {
    decimal(10f64.powf(random.whole(low, high)))
}

fn sign(random: &mut Random) -> f64 {
    random.pick(&[1.0, -1.0])
}

/// A model, and a point that keeps it so far.
struct Planted {
    mip: Dense,
    point: Vec<f64>,
}

impl Planted {
    /// The integers have so few values that enumeration is quick.
    fn new(random: &mut Random, integers: usize, continuous: usize) -> Self {
        let sense = random.pick(&[Sense::Minimize, Sense::Maximize]);
        let mut planted = Self { mip: Dense { sense, ..Dense::default() }, point: Vec::new() };
        for _ in 0..integers {
            let lower = random.pick(&[0.0, 0.0, 0.0, -2.0, 7.0]);
            let range = random.pick(&[1, 1, 2, 3]);
            planted.mip.push_column(random.whole(-20, 20), (lower, lower + f64::from(range)), true);
            planted.point.push(lower + random.whole(0, range));
        }
        for _ in 0..continuous {
            let value = random.whole(-40, 400) / random.pick(&[1.0, 2.0, 10.0]);
            let lower = random.pick(&[value.min(0.0), value.floor() - 3.0, value, -INF]);
            let upper = random.pick(&[1000.0, value.ceil() + 5.0, value.max(lower + 1.0), INF]);
            planted.mip.push_column(random.whole(-9, 9), (lower, decimal(upper)), false);
            planted.point.push(value);
        }
        planted
    }

    fn mixed(random: &mut Random) -> Self {
        let (integers, continuous) = (2 + random.below(4), random.below(4));
        Self::new(random, integers, continuous)
    }

    /// Adds rows that the point meets, often with nothing to spare. A few of them it misses.
    fn with_rows(mut self, random: &mut Random, mut coefficient: impl FnMut(&mut Random) -> f64) -> Self {
        for _ in 0..2 + random.below(4) {
            let entry = |_| if random.chance(0.6) { decimal(coefficient(random)) } else { 0.0 };
            let row: Vec<f64> = (0..self.point.len()).map(entry).collect();
            let activity = row.iter().zip(&self.point).fold(Exact::ZERO, |sum, (&a, &x)| sum + exact(a) * exact(x));
            let mut side = |direction: f64| {
                let room = random.pick(&[0.0, 0.0, 0.0, 0.5, 1.0, 3.0, 3.0, -0.5]) * random.pick(&row).abs();
                decimal(nearest(&(&activity + exact(decimal(direction * room)))))
            };
            let (lower, upper, tight) = (side(-1.0), side(1.0), side(0.0));
            let sides =
                [(lower, INF), (lower, INF), (-INF, upper), (-INF, upper), (tight, tight), (lower, upper.max(lower))];
            self.mip.push_row(row, random.pick(&sides));
        }
        self
    }
}

fn ordinary(random: &mut Random) -> Dense {
    let tenths = random.pick(&[1.0, 1.0, 10.0]);
    Planted::mixed(random).with_rows(random, |random| random.whole(-30, 30) / tenths).mip
}

fn cents(random: &mut Random) -> Dense {
    let amount = |random: &mut Random| match random.below(5) {
        0 | 1 => random.whole(-999, 999) / random.pick(&[10.0, 100.0]),
        2 => sign(random) * power(random, 5, 7),
        _ => random.whole(-999_999_999, 999_999_999) / 100.0,
    };
    Planted::mixed(random).with_rows(random, amount).mip
}

fn wide_coefficient(random: &mut Random, (low, high): (i32, i32)) -> f64 {
    sign(random) * random.whole(1, 9) * if random.chance(0.5) { power(random, low, high) } else { 1.0 }
}

fn wide(random: &mut Random) -> Dense {
    let exponents = random.pick(&[(-6, 0), (-3, 3), (0, 7), (-5, 6)]);
    Planted::mixed(random).with_rows(random, |random| wide_coefficient(random, exponents)).mip
}

fn wide_lp(random: &mut Random) -> Dense {
    let (exponents, columns) = (random.pick(&[(-6, 0), (-3, 3), (0, 7)]), 2 + random.below(4));
    Planted::new(random, 0, columns).with_rows(random, |random| wide_coefficient(random, exponents)).mip
}

fn large_rows(random: &mut Random) -> Dense {
    let (mut mip, upper) = (Dense { sense: Sense::Maximize, ..Dense::default() }, random.pick(&[1.0, 1.0, 2.0]));
    for _ in 0..3 + random.below(4) {
        mip.push_column(random.whole(10, 99), (0.0, upper), random.chance(0.8));
    }
    for _ in 0..1 + random.below(3) {
        let unit = power(random, 0, 11);
        let weight = |_| (unit * random.whole(10_000_000, 99_000_000) / 1e6).round();
        let row: Vec<f64> = (0..mip.cost.len()).map(weight).collect();
        let capacity = (row.iter().sum::<f64>() * upper / random.pick(&[2.0, 3.0])).floor();
        mip.push_row(row, (-INF, capacity));
    }
    mip
}

fn other_units(random: &mut Random) -> Dense {
    let mut mip = ordinary(random);
    for j in (0..mip.cost.len()).filter(|&j| !mip.integer[j]) {
        let unit = power(random, -4, 4);
        (mip.cost[j], mip.bounds[j]) =
            (decimal(mip.cost[j] * unit), (decimal(mip.bounds[j].0 / unit), decimal(mip.bounds[j].1 / unit)));
        mip.rows.iter_mut().for_each(|row| row[j] = decimal(row[j] * unit));
    }
    for (row, sides) in mip.rows.iter_mut().zip(&mut mip.sides) {
        let unit = power(random, -6, 4);
        row.iter_mut().for_each(|a| *a = decimal(*a * unit));
        *sides = (decimal(sides.0 * unit), decimal(sides.1 * unit));
    }
    mip
}

/// One-sided rows that a binary switches off.
pub fn big_m(random: &mut Random) -> Dense {
    let (integers, continuous) = (random.below(3), 1 + random.below(3));
    let tenths = |random: &mut Random| random.whole(-30, 30) / 10.0;
    let (mut mip, big) =
        (Planted::new(random, integers, continuous).with_rows(random, tenths).mip, power(random, 5, 10));
    for i in 0..mip.rows.len().min(4) {
        let (lower, upper) = mip.sides[i];
        if lower > -INF && upper < INF {
            continue;
        }
        let (relief, is_reversed) = (if lower > -INF { big } else { -big }, random.chance(0.4));
        mip.push_column(mip.sign() * random.whole(1, 60) * if is_reversed { -1.0 } else { 1.0 }, (0.0, 1.0), true);
        mip.rows.iter_mut().for_each(|row| row.push(0.0));
        *mip.rows[i].last_mut().unwrap() = if is_reversed { -relief } else { relief };
        if is_reversed {
            mip.sides[i] = (decimal(lower - relief), decimal(upper - relief));
        }
    }
    mip
}

fn distant_bounds(random: &mut Random) -> Dense {
    let (mut mip, far) = (random.pick(&[ordinary, cents])(random), power(random, 6, 10));
    mip.bounds.iter_mut().for_each(|bounds| *bounds = (bounds.0.max(-far), bounds.1.min(far)));
    mip
}

fn extreme_objective(random: &mut Random) -> Dense {
    let mut mip = random.pick(&[ordinary, large_rows])(random);
    match random.below(3) {
        0 => mip.constant = sign(random) * power(random, 6, 12) + random.pick(&[0.0, 0.5]),
        1 => {
            let unit = power(random, -10, 8);
            mip.cost.iter_mut().for_each(|cost| *cost = decimal(*cost * unit));
        }
        _ => {
            let j = random.below(mip.cost.len());
            mip.cost[j] = sign(random) * power(random, 5, 8);
        }
    }
    mip
}

/// Indicators and semi-continuous variables in tenths, often exactly tight at a corner of the bounds. A point is
/// feasible if it keeps one of the linear models that come with it.
pub fn logic_in_tenths(random: &mut Random) -> (Model, Vec<Dense>) {
    let (integers, continuous) = (1 + random.below(2), 1 + random.below(2));
    let mut planted = Planted::new(random, integers, continuous);
    planted.mip.bounds.iter_mut().for_each(|bounds| *bounds = (bounds.0.max(-7.3), bounds.1.min(410.7)));
    let mut mip = planted.with_rows(random, |random| random.whole(-12, 12) / 10.0).mip;
    let kept = random.below(3);
    mip.rows.truncate(kept);
    mip.sides.truncate(kept);
    let (n, semi) = (mip.cost.len(), mip.cost.len() - 1);
    mip.push_column(random.whole(-9, 9), (0.0, 1.0), true);
    mip.rows.iter_mut().for_each(|row| row.push(0.0));
    let (mut model, value) = (mip.model(), random.chance(0.5));
    let vars: Vec<Var> = model.vars().collect();
    let row: Vec<f64> = (0..=n).map(|j| if j < n { random.whole(-12, 12) / 10.0 } else { 0.0 }).collect();
    let is_most = random.chance(0.6);
    let corner =
        |(&a, bounds): (&f64, &(f64, f64))| exact(a) * exact(if (a > 0.0) == is_most { bounds.1 } else { bounds.0 });
    let side = nearest(&row.iter().zip(&mip.bounds).map(corner).fold(Exact::ZERO, |sum, term| sum + term));
    model.add_indicator("", vars[n], value, linear(&vars, &row).leq(side)).unwrap();
    let mut cases = vec![mip.clone(), mip];
    cases[0].bounds[n] = (f64::from(!value), f64::from(!value));
    cases[1].push_row(row, (-INF, side));
    if random.chance(0.5) {
        let on = (random.whole(1, 30) / 10.0, decimal(cases[0].bounds[semi].1.max(3.3)));
        model.set_semi_continuous(vars[semi], true).unwrap();
        model.set_bounds(vars[semi], Bounds::new(on.0, on.1)).unwrap();
        let with = |mut case: Dense, bounds| {
            case.bounds[semi] = bounds;
            case
        };
        cases = cases.into_iter().flat_map(|case| [with(case.clone(), on), with(case, (0.0, 0.0))]).collect();
    }
    (model, cases)
}
