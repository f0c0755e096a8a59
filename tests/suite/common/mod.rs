//! Small random models, and the exact methods that give their true answers.

pub mod exact;
pub mod generate;

use secateur::{Bounds, Expr, Model, Sense, Var};

pub const INF: f64 = f64::INFINITY;

pub struct Random(oorandom::Rand32);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(oorandom::Rand32::new(seed))
    }

    /// Uniform in `low..=high`.
    pub fn whole(&mut self, low: i32, high: i32) -> f64 {
        f64::from(low + self.0.rand_range(0..(high - low + 1) as u32) as i32)
    }

    pub fn below(&mut self, end: usize) -> usize {
        self.0.rand_range(0..end as u32) as usize
    }

    pub fn chance(&mut self, probability: f32) -> bool {
        self.0.rand_float() < probability
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }
}

/// A model as dense arrays, which the tests can reason about without the library.
#[derive(Debug, Clone, Default)]
pub struct Dense {
    pub sense: Sense,
    pub constant: f64,
    pub cost: Vec<f64>,
    pub bounds: Vec<(f64, f64)>,
    pub integer: Vec<bool>,
    pub rows: Vec<Vec<f64>>,
    pub sides: Vec<(f64, f64)>,
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn is_close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-6 * a.abs().max(1.0)
}

impl Dense {
    /// 1 when minimising, and else -1.
    pub fn sign(&self) -> f64 {
        if self.sense == Sense::Minimize { 1.0 } else { -1.0 }
    }

    pub fn push_column(&mut self, cost: f64, bounds: (f64, f64), integer: bool) {
        self.cost.push(cost);
        self.bounds.push(bounds);
        self.integer.push(integer);
    }

    pub fn push_row(&mut self, row: Vec<f64>, sides: (f64, f64)) {
        self.rows.push(row);
        self.sides.push(sides);
    }

    pub fn column(&self, j: usize) -> Vec<f64> {
        self.rows.iter().map(|row| row[j]).collect()
    }

    pub fn admits(&self, x: &[f64]) -> bool {
        let within = |value: f64, &(lower, upper): &(f64, f64)| lower - 1e-6 <= value && value <= upper + 1e-6;
        x.iter().zip(&self.bounds).all(|(&x, bounds)| within(x, bounds))
            && self.rows.iter().zip(&self.sides).all(|(row, sides)| within(dot(row, x), sides))
    }

    pub fn model(&self) -> Model {
        let mut model = Model::new();
        for (&(lower, upper), &integer) in self.bounds.iter().zip(&self.integer) {
            if integer { model.integer("", lower..=upper) } else { model.continuous("", lower..=upper) }.unwrap();
        }
        let vars: Vec<Var> = model.vars().collect();
        model.set_objective(self.sense, linear(&vars, &self.cost) + self.constant).unwrap();
        for (row, &(lower, upper)) in self.rows.iter().zip(&self.sides) {
            model.add_row("", linear(&vars, row).within(Bounds::new(lower, upper))).unwrap();
        }
        model
    }
}

pub fn linear(vars: &[Var], coefficients: &[f64]) -> Expr {
    vars.iter().copied().zip(coefficients.iter().copied()).collect()
}

/// The number of seeds for a property test. `SECATEUR_TEST_SCALE` multiplies it, for a longer hunt.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("SECATEUR_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap())
}
