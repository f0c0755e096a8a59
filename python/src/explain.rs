//! The exact simplex method, for a notebook.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};
use secateur::exact::ExactModel;
use secateur::explain::{self as native, Choice, Explainer, Fraction, Output, View};

use crate::errors::Raise;
use crate::model::Model;
use crate::solve::Signals;

/// Every step of an exact simplex run. It renders itself in a notebook, and prints as text.
#[pyclass(module = "secateur", frozen)]
pub struct Explanation {
    inner: native::Explanation,
    views: Vec<View>,
}

fn fraction<'py>(py: Python<'py>, value: &Fraction) -> PyResult<Bound<'py, PyAny>> {
    py.import("fractions")?.call_method1("Fraction", (value.to_string(),))
}

fn by_name<'py>(py: Python<'py>, entries: Option<&[(String, Fraction)]>) -> PyResult<Option<Bound<'py, PyDict>>> {
    let result = PyDict::new(py);
    entries.into_iter().flatten().try_for_each(|(name, value)| result.set_item(name, fraction(py, value)?))?;
    Ok(entries.map(|_| result))
}

#[pymethods]
impl Explanation {
    /// How the run ended, such as "optimal" or "cycling".
    #[getter]
    fn status(&self) -> String {
        self.inner.status().to_string()
    }

    /// The number of pivots.
    #[getter]
    fn pivots(&self) -> usize {
        self.inner.pivots()
    }

    /// The optimal value, as a `Fraction`.
    #[getter]
    fn objective<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        self.inner.objective().map(|value| fraction(py, value)).transpose()
    }

    /// Each variable's value, by name.
    #[getter]
    fn values<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyDict>>> {
        by_name(py, self.inner.values())
    }

    /// For an optimal LP, each row's dual, by name.
    #[getter]
    fn duals<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyDict>>> {
        by_name(py, self.inner.duals())
    }

    /// For an optimal LP, each variable's reduced cost, by name.
    #[getter]
    fn reduced_costs<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyDict>>> {
        by_name(py, self.inner.reduced_costs())
    }

    /// The whole explanation as "text", "json", "latex", "html" or "svg".
    fn render(&self, output: &str) -> PyResult<String> {
        self.inner.render(output.parse().raise()?, &self.views).raise()
    }

    fn __str__(&self) -> PyResult<String> {
        self.inner.render(Output::Text, &self.views).raise()
    }

    fn _repr_html_(&self) -> PyResult<String> {
        self.inner.render(Output::HtmlFragment, &self.views).raise()
    }
}

/// A rule that is shown each candidate's merit by its name, and returns one name.
fn custom_rule(function: Py<PyAny>) -> impl native::PivotRule {
    move |choice: &mut Choice| {
        let (tableau, candidates) = (choice.tableau(), choice.candidates());
        let merits = Vec::from_iter(
            candidates.iter().map(|&variable| (tableau.name(variable).to_owned(), choice.merit(variable))),
        );
        let name: String = Python::attach(|py| function.call1(py, (by_name(py, Some(&merits))?,))?.extract(py))?;
        tableau.find(&name).ok_or_else(|| format!("there is no variable {name:?}").into())
    }
}

/// Runs the simplex method in exact fractions on a small model, or on its file.
///
/// `pivot_rule` is a name such as "bland", or a function that gets a dictionary of the candidates' merits
/// and returns a name. `pivots` dictates the first ones, each as the entering and the leaving name, or None
/// for one of them. `add_rows` and `add_variables` are applied at the optimum. The words are those of the
/// command `secateur explain`.
#[pyfunction]
#[pyo3(signature = (model, *, method = "primal", pivot_rule = None, first_phase = None, form = "bounded", views = None, basic = None, pivots = None, add_rows = None, add_variables = None, relax = false, seed = 0))]
#[allow(clippy::too_many_arguments, reason = "they are keywords in Python")]
pub fn explain(
    model: &Bound<PyAny>,
    method: &str,
    pivot_rule: Option<Bound<PyAny>>,
    first_phase: Option<&str>,
    form: &str,
    views: Option<Vec<String>>,
    basic: Option<Vec<String>>,
    pivots: Option<Vec<(Option<String>, Option<String>)>>,
    add_rows: Option<Vec<String>>,
    add_variables: Option<Vec<String>>,
    relax: bool,
    seed: u64,
) -> PyResult<Explanation> {
    let (py, signals) = (model.py(), Signals::new(Default::default()));
    crate::logging::follow_level(py)?;
    let source = match model.cast::<Model>() {
        Ok(model) => Ok(Model::shared(model)?),
        Err(_) => Err(model.extract::<PathBuf>()?),
    };
    let (named, custom) = match pivot_rule {
        Some(rule) if rule.is_instance_of::<PyString>() => (Some(rule.to_string()), None),
        other => (None, other.map(Bound::unbind)),
    };
    let run = || {
        let mut explainer = source.map_or_else(Explainer::read, |model| Explainer::new(&ExactModel::from(&*model)))?;
        explainer = explainer.method(method.parse()?).form(form.parse()?).seed(seed).cancel(&signals.cancel);
        explainer = first_phase.map(str::parse).transpose()?.into_iter().fold(explainer, Explainer::first_phase);
        explainer = named.as_deref().map(str::parse).transpose()?.into_iter().fold(explainer, Explainer::pivot_rule);
        explainer = custom
            .into_iter()
            .fold(explainer, |explainer, function| explainer.custom_pivot_rule("custom", custom_rule(function)));
        explainer = basic.into_iter().fold(explainer, Explainer::basic);
        explainer = pivots
            .iter()
            .flatten()
            .fold(explainer, |explainer, pivot| explainer.pivot(pivot.0.as_deref(), pivot.1.as_deref()));
        explainer = add_rows.iter().flatten().fold(explainer, |explainer, row| explainer.add_row(row));
        explainer =
            add_variables.iter().flatten().fold(explainer, |explainer, variable| explainer.add_variable(variable));
        let views =
            views.map_or(Ok(vec![View::Dictionary]), |views| views.iter().map(|view| view.parse()).collect())?;
        Ok(Explanation { inner: if relax { explainer.relax() } else { explainer }.run()?, views })
    };
    let result = py.detach(run);
    signals.finish().and(result.raise())
}
