//! The way between the presolved problem and the user's model.

use std::sync::Arc;

use crate::base::{Error, Result};
use crate::model::{Constraint, Model, Problem, Row, Var};
use crate::presolve::Postsolve;
use crate::sparse::Sum;

use super::Inequality;

/// A column that a [`Pricer`](crate::plugin::Pricer) adds. Its value is at least 0, and has no
/// upper bound of its own.
#[derive(Debug, Clone, PartialEq)]
pub struct PricedColumn {
    pub(crate) cost: f64,
    pub(crate) entries: Vec<(Row, f64)>,
    pub(crate) is_integer: bool,
}

impl PricedColumn {
    /// A column that takes any value, with its cost in the model's own sense.
    pub fn continuous(cost: f64, entries: impl IntoIterator<Item = (Row, f64)>) -> Self {
        Self { cost, entries: entries.into_iter().collect(), is_integer: false }
    }

    /// A column that takes whole values.
    pub fn integer(cost: f64, entries: impl IntoIterator<Item = (Row, f64)>) -> Self {
        Self { is_integer: true, ..Self::continuous(cost, entries) }
    }

    /// Its cost.
    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// Its coefficients.
    pub fn entries(&self) -> &[(Row, f64)] {
        &self.entries
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Origin {
    pub model: Arc<Model>,
    /// One for the first presolve, and one for each restart.
    pub stages: Vec<Postsolve>,
    /// They follow the model's own columns, which a pricer leaves unpresolved.
    pub priced: Vec<PricedColumn>,
}

impl Origin {
    /// The values of the model's variables.
    pub fn values(&self, x: &[f64]) -> Vec<f64> {
        let own = x[..x.len() - self.priced_values(x).len()].to_vec();
        self.stages.iter().rev().fold(own, |x, stage| stage.values(&x))
    }

    pub fn priced_values<'a>(&self, x: &'a [f64]) -> &'a [f64] {
        if self.priced.is_empty() { &[] } else { &x[self.model.num_vars()..] }
    }

    /// The model's variable that a column stands for.
    pub fn var(&self, column: usize) -> Option<Var> {
        let index = self.stages.iter().rev().try_fold(column, |j, stage| stage.columns.get(j).map(|&j| j as usize))?;
        (index < self.model.num_vars()).then(|| self.model.var_at(index))
    }

    /// The values of the presolved columns, taken from those of the model's variables.
    pub fn restricted(&self, values: &[f64]) -> Vec<f64> {
        self.stages.iter().fold(values.to_vec(), |x, stage| stage.columns.iter().map(|&j| x[j as usize]).collect())
    }

    /// A sum over the model's variables as one over presolved columns and a constant.
    pub fn forward(&self, terms: Vec<(usize, f64)>) -> Result<(Vec<(usize, f64)>, f64)> {
        let step = |(terms, constant): (Vec<_>, f64), stage: &Postsolve| {
            stage.forward(&terms).map(|(terms, more)| (terms, constant + more))
        };
        let lost = || {
            Error::invalid(
                "presolve has removed a variable that the plug-in uses; its uses_original_variables() must return true",
            )
        };
        self.stages.iter().try_fold((terms, 0.0), step).ok_or_else(lost)
    }

    /// A user's constraint as inequalities over presolved columns.
    pub fn translate(&self, constraint: &Constraint) -> Result<Vec<Inequality>> {
        let (terms, bounds) = self.model.resolve(constraint, || "the constraint".into())?;
        let (terms, constant) = self.forward(terms)?;
        Ok(Inequality::sides(&terms, bounds.lower() - constant, bounds.upper() - constant).collect())
    }

    /// The minimised objective of a solution, if it keeps the model's bounds and rows.
    pub fn worth(&self, values: &[f64], priced_values: &[f64], tolerance: f64) -> Option<f64> {
        let problem = &self.model.problem;
        if priced_values.is_empty() {
            return problem.admits(values, tolerance).then(|| problem.objective(values));
        }
        let mut added = vec![Sum::default(); problem.rows.len()];
        let mut objective = Sum::new(problem.objective(values));
        for (column, &value) in self.priced.iter().zip(priced_values).filter(|&(_, &value)| value != 0.0) {
            column.entries.iter().for_each(|&(row, a)| added[row.index()] += a * value);
            objective += self.model.sense.sign() * column.cost * value;
        }
        let less = |sides: &[f64]| sides.iter().zip(&added).map(|(side, added)| side - added.value()).collect();
        let rest =
            Problem { row_lower: less(&problem.row_lower), row_upper: less(&problem.row_upper), ..problem.clone() };
        (priced_values.iter().all(|&value| value >= -tolerance) && rest.admits(values, tolerance))
            .then(|| objective.value())
    }
}
