//! The simplex engine on its own.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use secateur::{BasisStatus, Bounds};

use crate::arrays::{Array, array, numbers};
use crate::errors::Raise;
use crate::model::Model;
use crate::solve::{Signals, options};
use crate::words::{self, parse, word};

/// For each column and row, whether it is "basic", at its "lower" or "upper" bound, or "free".
#[pyclass(module = "secateur", frozen)]
pub struct Basis(pub secateur::Basis);

#[pymethods]
impl Basis {
    #[new]
    fn new(columns: Vec<String>, rows: Vec<String>) -> PyResult<Self> {
        let all = [BasisStatus::Basic, BasisStatus::Lower, BasisStatus::Upper, BasisStatus::Free];
        let statuses = |words: Vec<String>| words.iter().map(|word| parse(word, &all)).collect::<PyResult<_>>();
        Ok(Self(secateur::Basis::new(statuses(columns)?, statuses(rows)?)))
    }

    /// The columns' statuses.
    #[getter]
    fn columns(&self) -> Vec<String> {
        self.0.columns().iter().map(word).collect()
    }

    /// The rows' statuses.
    #[getter]
    fn rows(&self) -> Vec<String> {
        self.0.rows().iter().map(word).collect()
    }

    fn __getnewargs__(&self) -> (Vec<String>, Vec<String>) {
        (self.columns(), self.rows())
    }
}

/// A linear program that can be edited and solved again from the basis in hand. Columns and rows are
/// numbered from 0. An answer is None unless the last solve gave one and nothing was edited since.
#[pyclass(module = "secateur")]
pub struct Lp(pub secateur::Lp);

fn entries(indices: Option<&Bound<PyAny>>, values: Option<&Bound<PyAny>>) -> PyResult<Vec<(usize, f64)>> {
    let indices =
        indices.map(|indices| indices.try_iter()?.map(|index| index?.extract()).collect::<PyResult<Vec<usize>>>());
    let (indices, values) =
        (indices.transpose()?.unwrap_or_default(), values.map(numbers).transpose()?.unwrap_or_default());
    if indices.len() != values.len() {
        return Err(PyValueError::new_err(format!("there are {} indices for {} values", indices.len(), values.len())));
    }
    Ok(indices.into_iter().zip(values).collect())
}

#[pymethods]
impl Lp {
    #[new]
    #[pyo3(signature = (sense = "minimize"))]
    fn new(sense: &str) -> PyResult<Self> {
        words::sense(sense).map(secateur::Lp::new).map(Self)
    }

    /// A model's LP relaxation, with its variables and rows in the same order.
    #[staticmethod]
    fn from_model(model: &Model) -> Self {
        Self(secateur::Lp::from(&*model.inner))
    }

    /// Takes the limits, the tolerances and the "lp.*" options. The limits count for each solve.
    fn set_options(&mut self, given: &Bound<PyDict>) -> PyResult<()> {
        options(Some(given)).map(|options| self.0.set_options(&options))
    }

    /// Adds a column with entries in some rows, and returns its number.
    #[pyo3(signature = (cost, lower = 0.0, upper = f64::INFINITY, rows = None, values = None))]
    fn add_column(
        &mut self,
        cost: f64,
        lower: f64,
        upper: f64,
        rows: Option<&Bound<PyAny>>,
        values: Option<&Bound<PyAny>>,
    ) -> PyResult<usize> {
        self.0.add_column(cost, Bounds::new(lower, upper), &entries(rows, values)?).raise()
    }

    /// Adds a row with entries in some columns, and returns its number.
    #[pyo3(signature = (lower, upper, columns = None, values = None))]
    fn add_row(
        &mut self,
        lower: f64,
        upper: f64,
        columns: Option<&Bound<PyAny>>,
        values: Option<&Bound<PyAny>>,
    ) -> PyResult<usize> {
        self.0.add_row(Bounds::new(lower, upper), &entries(columns, values)?).raise()
    }

    /// Removes rows, which renumbers those after them.
    fn remove_rows(&mut self, rows: Vec<usize>) -> PyResult<()> {
        self.0.remove_rows(&rows).raise()
    }

    /// Removes columns, which renumbers those after them.
    fn remove_columns(&mut self, columns: Vec<usize>) -> PyResult<()> {
        self.0.remove_columns(&columns).raise()
    }

    /// Replaces a column's bounds.
    fn set_bounds(&mut self, column: usize, lower: f64, upper: f64) -> PyResult<()> {
        self.0.set_bounds(column, Bounds::new(lower, upper)).raise()
    }

    /// Replaces a row's bounds.
    fn set_row_bounds(&mut self, row: usize, lower: f64, upper: f64) -> PyResult<()> {
        self.0.set_row_bounds(row, Bounds::new(lower, upper)).raise()
    }

    /// Replaces a column's cost.
    fn set_cost(&mut self, column: usize, cost: f64) -> PyResult<()> {
        self.0.set_cost(column, cost).raise()
    }

    /// Solves from the basis in hand, and returns the status, such as "optimal".
    fn solve(&mut self, py: Python) -> PyResult<String> {
        let signals = Signals::new(Default::default());
        self.0.set_cancel(&signals.cancel);
        let status = py.detach(|| self.0.solve());
        signals.finish().map(|()| word(status))
    }

    /// The basis in hand. Setting it makes the next solve start there.
    #[getter]
    fn get_basis(&self) -> Basis {
        Basis(self.0.basis())
    }

    #[setter]
    fn set_basis(&mut self, basis: &Basis) -> PyResult<()> {
        self.0.set_basis(&basis.0).raise()
    }

    /// The number of columns.
    #[getter]
    fn num_columns(&self) -> usize {
        self.0.num_columns()
    }

    /// The number of rows.
    #[getter]
    fn num_rows(&self) -> usize {
        self.0.num_rows()
    }

    /// The simplex iterations of all solves so far.
    #[getter]
    fn iterations(&self) -> u64 {
        self.0.iterations()
    }

    /// The optimal value.
    #[getter]
    fn objective(&self) -> Option<f64> {
        self.0.objective()
    }

    /// The columns' values.
    #[getter]
    fn values<'py>(&self, py: Python<'py>) -> Option<Array<'py>> {
        self.0.values().map(|values| array(py, values))
    }

    /// The rows' activities.
    #[getter]
    fn activities<'py>(&self, py: Python<'py>) -> Option<Array<'py>> {
        self.0.activities().map(|values| array(py, values))
    }

    /// The rows' duals: the objective's change for each unit by which a bound rises.
    #[getter]
    fn duals<'py>(&self, py: Python<'py>) -> Option<Array<'py>> {
        self.0.duals().map(|values| array(py, values))
    }

    /// The columns' reduced costs.
    #[getter]
    fn reduced_costs<'py>(&self, py: Python<'py>) -> Option<Array<'py>> {
        self.0.reduced_costs().map(|values| array(py, values))
    }

    /// If it is infeasible, multipliers of the rows that prove it. A positive one uses its row's lower bound.
    #[getter]
    fn farkas_ray<'py>(&self, py: Python<'py>) -> Option<Array<'py>> {
        self.0.farkas_ray().map(|ray| array(py, ray.iter().copied()))
    }

    /// If it is unbounded, a direction that stays feasible and improves the objective.
    #[getter]
    fn unbounded_ray<'py>(&self, py: Python<'py>) -> Option<Array<'py>> {
        self.0.unbounded_ray().map(|ray| array(py, ray.iter().copied()))
    }

    /// A basic column's row of the tableau, and the rows' multipliers that sum to it.
    fn tableau_row<'py>(&mut self, py: Python<'py>, column: usize) -> Option<(Array<'py>, Array<'py>)> {
        self.0.tableau_row(column).map(|(coefficients, multipliers)| (array(py, coefficients), array(py, multipliers)))
    }
}
