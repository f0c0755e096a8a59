//! Checkpoints, and sharing one out.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::errors::Raise;

/// Where a search stands, for `Solver.resume`. It can be pickled.
#[pyclass(module = "secateur", frozen)]
pub struct Checkpoint(pub secateur::Checkpoint);

#[pymethods]
impl Checkpoint {
    /// From the content of its file.
    #[new]
    fn new(py: Python, content: &[u8]) -> PyResult<Self> {
        py.detach(|| secateur::Checkpoint::from_bytes(content)).map(Self).raise()
    }

    /// Reads a file that a solve has written.
    #[staticmethod]
    fn read(py: Python, path: PathBuf) -> PyResult<Self> {
        py.detach(|| secateur::Checkpoint::read(path)).map(Self).raise()
    }

    /// Replaces the file whole, or not at all.
    fn write(&self, py: Python, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.write(path)).raise()
    }

    /// The nodes that are left.
    #[getter]
    fn open_nodes(&self) -> usize {
        self.0.open_nodes()
    }

    /// The best solution's objective value.
    #[getter]
    fn objective(&self) -> Option<f64> {
        self.0.objective()
    }

    /// No solution is better than this.
    #[getter]
    fn bound(&self) -> Option<f64> {
        self.0.bound()
    }

    fn __getnewargs__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyBytes>,) {
        (PyBytes::new(py, &py.detach(|| self.0.to_bytes())),)
    }

    fn __repr__(&self) -> String {
        format!("<Checkpoint with {} open nodes>", self.open_nodes())
    }
}

/// Lends out parts of a search, and takes back what is left of them.
#[pyclass(module = "secateur._core")]
pub struct Coordinator(secateur::checkpoint::Coordinator);

#[pymethods]
impl Coordinator {
    #[new]
    fn new(whole: &Checkpoint) -> PyResult<Self> {
        secateur::checkpoint::Coordinator::new(&whole.0).map(Self).raise()
    }

    fn lend(&mut self, shares: usize) -> Option<(u64, Checkpoint)> {
        self.0.lend(shares).and_then(|part| Some((part.ticket()?, Checkpoint(part))))
    }

    fn settle(&mut self, part: &Checkpoint) -> PyResult<()> {
        self.0.settle(&part.0).raise()
    }

    fn recall(&mut self, ticket: u64) -> bool {
        self.0.recall(ticket)
    }

    fn checkpoint(&self) -> Checkpoint {
        Checkpoint(self.0.checkpoint())
    }

    /// The open nodes, the objective and the bound.
    fn progress(&self) -> (usize, Option<f64>, Option<f64>) {
        (self.0.open_nodes(), self.0.objective(), self.0.bound())
    }
}
