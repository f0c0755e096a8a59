//! Random models. Small whole numbers make ties, degeneracy and dependent rows common.

use secateur::Sense;

use super::{Dense, INF, Random, dot};

pub fn bounds_around(random: &mut Random, center: f64) -> (f64, f64) {
    let (below, above) = (center - random.whole(0, 3), center + random.whole(0, 3));
    random.pick(&[
        (below, above),
        (below, above),
        (below, INF),
        (below, INF),
        (-INF, above),
        (center, center),
        (-INF, INF),
    ])
}

pub fn coefficients(random: &mut Random, len: usize, density: f32) -> Vec<f64> {
    (0..len).map(|_| if random.chance(density) { random.whole(-4, 4) } else { 0.0 }).collect()
}

fn empty(random: &mut Random) -> Dense {
    Dense { sense: random.pick(&[Sense::Minimize, Sense::Maximize]), constant: random.whole(-3, 3), ..Dense::default() }
}

/// Usually feasible, and rich in what presolve looks for: short, parallel and dependent lines.
pub fn lp(random: &mut Random, size: usize) -> Dense {
    let (mut lp, n, density) = (empty(random), 1 + random.below(size), random.pick(&[0.3, 0.5, 0.9]));
    let point: Vec<f64> = (0..n).map(|_| random.whole(-2, 2)).collect();
    for &center in &point {
        let cost = coefficients(random, 1, 0.8)[0];
        lp.push_column(cost, bounds_around(random, center), false);
    }
    for _ in 0..random.below(size + 1) {
        let mut row = coefficients(random, n, density);
        if !lp.rows.is_empty() && random.chance(0.25) {
            let (first, second) = (&lp.rows[random.below(lp.rows.len())], &lp.rows[random.below(lp.rows.len())]);
            let (a, b) = (random.pick(&[1.0, -1.0, 2.0]), random.whole(0, 1));
            row = first.iter().zip(second).map(|(x, y)| a * x + b * y).collect();
        }
        let center = dot(&row, &point) + if random.chance(0.1) { random.whole(-6, 6) } else { 0.0 };
        lp.push_row(row, if random.chance(0.2) { (center, center) } else { bounds_around(random, center) });
    }
    if random.chance(0.3) {
        let (j, factor) = (random.below(n), random.pick(&[1.0, -1.0, 2.0, -0.5]));
        lp.rows.iter_mut().for_each(|row| row.push(factor * row[j]));
        let cost = factor * lp.cost[j] + random.pick(&[0.0, 0.0, 1.0, -1.0]);
        lp.push_column(cost, bounds_around(random, 0.0), false);
    }
    lp
}

/// The same optimum from a badly scaled LP.
pub fn rescaled(lp: &Dense, random: &mut Random) -> Dense {
    let mut lp = lp.clone();
    for (row, sides) in lp.rows.iter_mut().zip(&mut lp.sides) {
        let factor = random.pick(&[1.0, 1e3, 0.01, 7.3]);
        row.iter_mut().for_each(|a| *a *= factor);
        *sides = (sides.0 * factor, sides.1 * factor);
    }
    lp
}

/// An LP from [`lp`] in which most variables are bounded integers.
pub fn unstructured_mip(random: &mut Random) -> Dense {
    let mut mip = lp(random, 6);
    for j in 0..mip.cost.len() {
        if random.chance(0.75) {
            let (lower, upper) = mip.bounds[j];
            (mip.integer[j], mip.bounds[j]) = (true, (lower.max(-2.0) - random.pick(&[0.0, 0.0, 0.5]), upper.min(2.0)));
        }
    }
    mip.sides.iter_mut().for_each(|sides| sides.1 += random.pick(&[0.0, 0.0, 0.5]));
    mip
}

fn binaries(random: &mut Random, sense: Sense, count: usize) -> Dense {
    let mut mip = Dense { sense, ..Dense::default() };
    let spread = random.pick(&[1, 5, 30]);
    (0..count).for_each(|_| mip.push_column(10.0 + random.whole(0, spread), (0.0, 1.0), true));
    mip
}

fn weights(random: &mut Random, len: usize, density: f32, largest: i32) -> Vec<f64> {
    (0..len).map(|_| if random.chance(density) { random.whole(1, largest) } else { 0.0 }).collect()
}

fn knapsacks(random: &mut Random) -> Dense {
    let mut mip = binaries(random, Sense::Maximize, 11);
    for _ in 0..1 + random.below(4) {
        let row = weights(random, 11, 0.8, 30);
        let capacity = (row.iter().sum::<f64>() * 0.45).floor();
        mip.push_row(row, (-INF, capacity));
    }
    mip
}

fn sets(random: &mut Random) -> Dense {
    let (sense, sides, density) =
        random.pick(&[(Sense::Minimize, (1.0, INF), 0.3), (Sense::Maximize, (-INF, 1.0), 0.2)]);
    let mut mip = binaries(random, sense, 12);
    for _ in 0..8 + random.below(12) {
        let mut row = weights(random, 12, density, 1);
        (0..2).for_each(|_| row[random.below(12)] = 1.0);
        mip.push_row(row, if random.chance(0.05) { (1.0, 1.0) } else { sides });
    }
    mip
}

/// Flows that each need their switch, with a bound that is sometimes a big M.
fn fixed_charge(random: &mut Random) -> Dense {
    const ARCS: usize = 4;
    let mut mip = binaries(random, Sense::Minimize, ARCS);
    (0..ARCS).for_each(|_| mip.push_column(random.whole(0, 4), (0.0, INF), false));
    for arc in 0..ARCS {
        let mut row = vec![0.0; 2 * ARCS];
        (row[arc], row[ARCS + arc]) = (if random.chance(0.2) { -10_000.0 } else { -random.whole(3, 12) }, 1.0);
        mip.push_row(row, (-INF, 0.0));
    }
    for _ in 0..2 {
        let flows = (0..ARCS).map(|_| random.pick(&[1.0, 1.0, 1.0, 0.0, -1.0])).collect::<Vec<_>>();
        let demand = random.whole(2, 11);
        mip.push_row([vec![0.0; ARCS], flows].concat(), (demand, random.pick(&[demand, INF])));
    }
    mip
}

fn general_integers(random: &mut Random) -> Dense {
    let mut mip = empty(random);
    (0..4).for_each(|_| mip.push_column(random.whole(-9, 9), (random.whole(-3, 0), random.whole(2, 5)), true));
    let point: Vec<f64> = (0..4).map(|_| random.whole(0, 2)).collect();
    for _ in 0..2 + random.below(3) {
        let row: Vec<f64> = (0..4).map(|_| random.whole(-13, 13)).collect();
        let (center, slack) = (dot(&row, &point), random.whole(0, 9));
        mip.push_row(
            row,
            random.pick(&[
                (-INF, center + slack),
                (center - slack, INF),
                (center - slack, center + 1.0),
                (center, center),
            ]),
        );
    }
    mip
}

/// Jobs on identical machines, which makes every solution one of several alike.
fn symmetric(random: &mut Random) -> Dense {
    const JOBS: usize = 4;
    const MACHINES: usize = 3;
    let (mut mip, len) = (Dense::default(), (JOBS + 1) * MACHINES);
    (0..len).for_each(|j| mip.push_column(f64::from(j / MACHINES == JOBS), (0.0, 1.0), true));
    let mut sizes = weights(random, JOBS, 1.0, 9);
    sizes.push(-random.whole(9, 14));
    for job in 0..JOBS {
        mip.push_row((0..len).map(|j| f64::from(j / MACHINES == job)).collect(), (1.0, 1.0));
    }
    for machine in 0..MACHINES {
        mip.push_row(
            (0..len).map(|j| if j % MACHINES == machine { sizes[j / MACHINES] } else { 0.0 }).collect(),
            (-INF, 0.0),
        );
    }
    mip
}

pub fn structured_mip(random: &mut Random) -> Dense {
    random.pick(&[knapsacks, sets, fixed_charge, general_integers, symmetric, knapsacks, sets, general_integers])(
        random,
    )
}
