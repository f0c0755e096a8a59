//! The same model in another guise.

use secateur::{Bounds, Expr, Model, Result, Sense};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Guise {
    Permuted,
    Rescaled,
    Negated,
    Redundant,
}

pub const GUISES: [Guise; 4] = [Guise::Permuted, Guise::Rescaled, Guise::Negated, Guise::Redundant];

/// A model with the same optimum, except that a negated one has the opposite value.
pub fn disguised(model: &Model, guise: Guise, seed: u64) -> Result<Model> {
    let (mut random, mut new) = (oorandom::Rand32::new(seed), Model::new());
    let mut below = |end: usize| random.rand_range(0..end as u32) as usize;
    let (mut vars, mut rows) = (Vec::from_iter(model.vars()), Vec::from_iter(model.rows()));
    if guise == Guise::Permuted {
        (1..vars.len()).for_each(|k| vars.swap(k, below(k + 1)));
        (1..rows.len()).for_each(|k| rows.swap(k, below(k + 1)));
    }
    let mut image = vars.clone();
    for var in vars {
        image[var.index()] = new.continuous("", model.bounds(var)?)?;
        new.set_integer(image[var.index()], model.is_integer(var)?)?;
    }
    let moved = |expr: &Expr| expr.terms().map(|(var, a)| (image[var.index()], a)).collect::<Expr>() + expr.constant();
    let is_minimized = (model.sense() == Sense::Minimize) != (guise == Guise::Negated);
    let sign = if guise == Guise::Negated { -1.0 } else { 1.0 };
    new.set_objective(if is_minimized { Sense::Minimize } else { Sense::Maximize }, moved(&model.objective()) * sign)?;
    for &row in &rows {
        let (own, other) = (model.constraint(row)?, model.constraint(rows[below(rows.len())])?);
        let factor = if guise == Guise::Rescaled { [1.0, -1.0, 1000.0, 0.1, -7.3, 0.01][below(6)] } else { 1.0 };
        let (first, second) = (factor * own.bounds().lower(), factor * own.bounds().upper());
        let bounds = if factor > 0.0 { Bounds::new(first, second) } else { Bounds::new(second, first) };
        new.add_row("", (moved(own.expr()) * factor).within(bounds))?;
        if guise == Guise::Redundant && below(4) == 0 {
            let sum = Bounds::new(first + other.bounds().lower(), second + other.bounds().upper() + below(2) as f64);
            new.add_row("", (moved(own.expr()) + moved(other.expr())).within(sum))?;
        }
    }
    Ok(new)
}
