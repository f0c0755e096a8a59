//! The diagnosis: each answer crosses as its JSON, its table and, if it has one, its model.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use secateur::diagnose::{Diagnosis, Measure, Scope};

use crate::arrays::numbers;
use crate::errors::Raise;
use crate::lp::Basis;
use crate::model::Model;
use crate::outcome::Solution;
use crate::solve::{Signals, options};
use crate::words::parse;

type Finding = Option<(String, String, Option<Model>)>;

/// The native half of `Diagnosis`.
#[pyclass(module = "secateur._core", frozen)]
pub struct Questions {
    model: Py<Model>,
    options: secateur::Options,
}

impl Questions {
    fn ask<T: Send>(&self, py: Python, question: impl FnOnce(Diagnosis) -> secateur::Result<T> + Send) -> PyResult<T> {
        crate::logging::follow_level(py)?;
        let (model, signals) = (Model::shared(self.model.bind(py))?, Signals::new(Default::default()));
        let answer = py.detach(|| question(Diagnosis::new(&model).options(&self.options).cancel(&signals.cancel)));
        signals.finish().and(answer.raise())
    }
}

#[pymethods]
impl Questions {
    #[new]
    fn new(model: Py<Model>, given: &Bound<PyDict>) -> PyResult<Self> {
        Ok(Self { model, options: options(Some(given))? })
    }

    fn iis(&self, py: Python) -> PyResult<Finding> {
        Ok(self
            .ask(py, |diagnosis| diagnosis.iis())?
            .map(|iis| (iis.to_json(), iis.to_string(), Some(iis.model().clone().into()))))
    }

    fn repair(&self, py: Python, measure: &str, scope: &str) -> PyResult<Finding> {
        let (measure, scope) = (
            parse(measure, &[Measure::Sum, Measure::Count])?,
            parse(scope, &[Scope::All, Scope::Rows, Scope::Bounds])?,
        );
        let repair = self.ask(py, |diagnosis| diagnosis.repair(measure, scope))?;
        Ok(repair.map(|repair| (repair.to_json(), repair.to_string(), Some(repair.model().clone().into()))))
    }

    fn ray(&self, py: Python) -> PyResult<Finding> {
        Ok(self.ask(py, |diagnosis| diagnosis.ray())?.map(|ray| (ray.to_json(), ray.to_string(), None)))
    }

    fn sensitivity(&self, py: Python, basis: &Basis) -> PyResult<Finding> {
        Ok(self
            .ask(py, |diagnosis| diagnosis.sensitivity(&basis.0))?
            .map(|report| (report.to_json(), report.to_string(), None)))
    }

    fn dual_model(&self, py: Python) -> PyResult<Model> {
        self.ask(py, |diagnosis| diagnosis.dual_model()).map(Model::from)
    }

    fn check_duals(&self, py: Python, solution: &Solution, duals: &Bound<PyAny>) -> PyResult<(bool, bool, f64)> {
        let duals = numbers(duals)?;
        self.ask(py, |diagnosis| diagnosis.check_duals(&solution.0, &duals))
            .map(|check| (check.feasible, check.complementary, check.objective))
    }
}
