//! A model as plain tuples and lists, which is what a pickle holds.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use secateur::{Bounds, Constraint, Expr, Model, SosKind, Var};

use crate::errors::Raise;
use crate::words;

pub const VERSION: u32 = 1;

/// The variables' indices, and a number for each.
type Terms = (Vec<usize>, Vec<f64>);

/// Terms, and their lower and upper bound.
type Line = (Terms, f64, f64);

pub type State = (
    // The name, the sense, the objective and its constant.
    (String, String, Terms, f64),
    // Each variable's name and bounds, and whether it is integer and semi-continuous.
    Vec<(String, f64, f64, bool, bool)>,
    Vec<(String, Line)>,
    // Each set's name, whether it is of kind two, and its weights.
    Vec<(String, bool, Terms)>,
    // Each indicator's name, its binary and that one's value.
    Vec<(String, usize, bool, Line)>,
);

fn terms(pairs: impl Iterator<Item = (Var, f64)>) -> Terms {
    pairs.map(|(var, a)| (var.index(), a)).unzip()
}

fn line(constraint: &Constraint) -> Line {
    (terms(constraint.expr().terms()), constraint.bounds().lower(), constraint.bounds().upper())
}

pub fn state(model: &Model) -> secateur::Result<State> {
    let var = |var| {
        let bounds = model.bounds(var)?;
        Ok((
            model.var_name(var)?.into(),
            bounds.lower(),
            bounds.upper(),
            model.is_integer(var)?,
            model.is_semi_continuous(var)?,
        ))
    };
    let objective = model.objective();
    Ok((
        (model.name().into(), words::word(model.sense()), terms(objective.terms()), objective.constant()),
        model.vars().map(var).collect::<secateur::Result<_>>()?,
        model
            .rows()
            .map(|row| Ok((model.row_name(row)?.into(), line(&model.constraint(row)?))))
            .collect::<secateur::Result<_>>()?,
        model
            .sos_sets()
            .iter()
            .map(|set| (set.name.clone(), set.kind == SosKind::Two, terms(set.members.iter().copied())))
            .collect(),
        model
            .indicators()
            .iter()
            .map(|own| (own.name.clone(), own.binary.index(), own.value, line(&own.constraint)))
            .collect(),
    ))
}

pub fn model(((name, sense, costs, constant), variables, rows, sets, indicators): State) -> PyResult<Model> {
    let (mut model, mut vars) = (Model::new(), Vec::new());
    model.set_name(name);
    for (name, lower, upper, is_integer, is_semi) in variables {
        let var = model.continuous(name, Bounds::new(lower, upper)).raise()?;
        model.set_integer(var, is_integer).and_then(|()| model.set_semi_continuous(var, is_semi)).raise()?;
        vars.push(var);
    }
    let var = |j: usize| vars.get(j).copied().ok_or_else(|| PyValueError::new_err("the pickled model is damaged"));
    let expr = |(indices, values): Terms| {
        indices.into_iter().zip(values).map(|(j, a)| Ok((var(j)?, a))).collect::<PyResult<Expr>>()
    };
    let constraint = |(terms, lower, upper): Line| expr(terms).map(|expr| expr.within(Bounds::new(lower, upper)));
    model.set_objective(words::sense(&sense)?, expr(costs)? + constant).raise()?;
    for (name, line) in rows {
        model.add_row(name, constraint(line)?).raise()?;
    }
    for (name, is_two, weights) in sets {
        model.add_sos(name, if is_two { SosKind::Two } else { SosKind::One }, expr(weights)?.terms()).raise()?;
    }
    for (name, binary, value, line) in indicators {
        model.add_indicator(name, var(binary)?, value, constraint(line)?).raise()?;
    }
    Ok(model)
}
