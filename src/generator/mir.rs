//! Complemented mixed-integer rounding, after Marchand and Wolsey.
//!
//! Divided by `δ`, with `f₀` the fractional part of the right-hand side, the knapsack gives
//! `Σ (⌊a⌋ + (f - f₀)⁺ / (1 - f₀)) z + Σ a s / (1 - f₀) ≤ ⌊rhs⌋`. On a tableau row with `δ = 1`,
//! this is Gomory's mixed-integer cut.

use crate::base::INF;
use crate::sparse::Sum;
use crate::sparse::dense::vectorised;

use super::knapsack::Knapsack;

/// A right-hand side closer than this to a whole number gives a cut too weak or too noisy to keep.
const MIN_FRACTIONALITY: f64 = 0.005;

/// Beyond this, a quotient has too few digits after the point.
const MAX_QUOTIENT: f64 = 1e9;

const MAX_DIVISORS: usize = 8;
const MAX_COMPLEMENTS: usize = 10;

/// An integer nearer than this to its anchor does not count as being between its bounds.
const INSIDE: f64 = 1e-6;

#[derive(Debug, Clone, Copy)]
pub(super) struct Rounding {
    pub divisor: f64,
    efficacy: f64,
}

/// The integers that are away from their anchor; only they move the violation.
#[derive(Debug, Default)]
pub(super) struct Mir {
    places: Vec<usize>,
    a: Vec<f64>,
    values: Vec<f64>,
    /// The continuous part's activity and squared norm, over those away from their anchor.
    continuous: (f64, f64),
    divisors: Vec<f64>,
}

#[inline(always)]
fn rounded(a: f64, f0: f64) -> f64 {
    let floor = a.floor();
    let excess = a - floor - f0;
    floor + if excess > 0.0 { excess / (1.0 - f0) } else { 0.0 }
}

vectorised! {
    fn activity_and_norm(a: &[f64], values: &[f64], scale: f64, f0: f64) -> (f64, f64) {
        a.iter().zip(values).fold((0.0, 0.0), |(activity, norm), (a, value)| {
            let a = rounded(a * scale, f0);
            (activity + a * value, norm + a * a)
        })
    }
}

impl Mir {
    /// Searches divisors and complements, and leaves the knapsack complemented for the best.
    pub fn best(&mut self, knapsack: &mut Knapsack, min_efficacy: f64, work: &mut u64) -> Option<Rounding> {
        self.load(knapsack);
        let mut best = Rounding { divisor: 0.0, efficacy: min_efficacy };
        let mut attempt = |mir: &Self, rhs: f64, divisor: f64, best: &mut Rounding| {
            *work += 10 + 3 * mir.a.len() as u64;
            let efficacy = mir.efficacy(rhs, divisor);
            let is_better = efficacy > best.efficacy * (1.0 + 1e-9);
            if is_better {
                *best = Rounding { divisor, efficacy };
            }
            is_better
        };
        for &divisor in &self.divisors {
            attempt(self, knapsack.rhs.value(), divisor, &mut best);
        }
        let base = Some(best.divisor).filter(|&divisor| divisor > 0.0)?;
        for part in [2.0, 4.0, 8.0] {
            attempt(self, knapsack.rhs.value(), base / part, &mut best);
        }
        for at in 0..self.places.len().min(MAX_COMPLEMENTS) {
            if knapsack.integers[self.places[at]].range < INF {
                self.complement(knapsack, at);
                if !attempt(self, knapsack.rhs.value(), best.divisor, &mut best) {
                    self.complement(knapsack, at);
                }
            }
        }
        Some(best)
    }

    fn load(&mut self, knapsack: &Knapsack) {
        let integers = &knapsack.integers;
        self.places.clear();
        self.places.extend((0..integers.len()).filter(|&k| integers[k].value > INSIDE));
        self.places.sort_by(|&a, &b| integers[b].value.total_cmp(&integers[a].value));
        self.a.clear();
        self.a.extend(self.places.iter().map(|&k| integers[k].a));
        self.values.clear();
        self.values.extend(self.places.iter().map(|&k| integers[k].value));
        let active = knapsack.continuous.iter().filter(|item| item.value > INSIDE);
        self.continuous =
            active.fold((0.0, 0.0), |(activity, norm), item| (activity + item.a * item.value, norm + item.a * item.a));
        self.divisors.clear();
        let largest = self.a.iter().fold(0.0, |largest: f64, a| largest.max(a.abs()));
        for size in self.a.iter().map(|a| a.abs()).filter(|&size| size > 1e-6 * largest) {
            if self.divisors.len() < MAX_DIVISORS
                && self.divisors.iter().all(|known| (known - size).abs() > 1e-9 * size)
            {
                self.divisors.push(size);
            }
        }
        if largest > 0.0 {
            self.divisors.extend([largest + 1.0].into_iter().chain((!self.divisors.contains(&1.0)).then_some(1.0)));
        }
    }

    fn complement(&mut self, knapsack: &mut Knapsack, at: usize) {
        knapsack.complement(self.places[at]);
        let item = knapsack.integers[self.places[at]];
        (self.a[at], self.values[at]) = (item.a, item.value);
    }

    fn efficacy(&self, rhs: f64, divisor: f64) -> f64 {
        let (scale, quotient) = (1.0 / divisor, rhs / divisor);
        let f0 = quotient - quotient.floor();
        if !(MIN_FRACTIONALITY..=1.0 - MIN_FRACTIONALITY).contains(&f0) || quotient.abs() > MAX_QUOTIENT {
            return 0.0;
        }
        let (activity, norm) = activity_and_norm(&self.a, &self.values, scale, f0);
        let stretch = scale / (1.0 - f0);
        (activity + stretch * self.continuous.0 - quotient.floor())
            / (norm + stretch * stretch * self.continuous.1).sqrt().max(1e-3)
    }
}

impl Rounding {
    /// Turns the knapsack into the cut.
    pub fn apply(self, knapsack: &mut Knapsack) {
        let quotient = knapsack.rhs.value() / self.divisor;
        let f0 = quotient - quotient.floor();
        knapsack.integers.iter_mut().for_each(|item| item.a = rounded(item.a / self.divisor, f0));
        knapsack.continuous.iter_mut().for_each(|item| item.a /= self.divisor * (1.0 - f0));
        knapsack.rhs = Sum::new(quotient.floor());
    }
}
