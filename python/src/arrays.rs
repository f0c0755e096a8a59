//! NumPy and SciPy arrays on their way in and out.

use numpy::{Element, PyArray1, PyArrayMethods, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};

pub type Array<'py, T = f64> = Bound<'py, PyArray1<T>>;

pub fn array<T: Element>(py: Python<'_>, values: impl IntoIterator<Item = T>) -> Array<'_, T> {
    PyArray1::from_iter(py, values)
}

fn converted<'py>(object: &Bound<'py, PyAny>, kind: &str) -> PyResult<Bound<'py, PyAny>> {
    object.py().import("numpy")?.call_method1("asarray", (object, kind, "C"))
}

fn copied<T: Element + Copy>(array: &Bound<PyAny>) -> PyResult<Vec<T>> {
    let flat = array.cast::<PyArray1<T>>().map_err(|_| PyValueError::new_err("expected an array of one dimension"))?;
    Ok(flat.to_vec()?)
}

/// The numbers of an array or of any iterable.
pub fn numbers(object: &Bound<PyAny>) -> PyResult<Vec<f64>> {
    if object.is_instance_of::<PyList>() || object.is_instance_of::<PyTuple>() || !object.hasattr("__array__")? {
        return object.try_iter()?.map(|item| item?.extract()).collect();
    }
    copied(&converted(object, "float64")?)
}

/// The same, where one number stands for `len` of them.
pub fn broadcast(object: Option<&Bound<PyAny>>, default: f64, len: usize, what: &str) -> PyResult<Vec<f64>> {
    let Some(object) = object else { return Ok(vec![default; len]) };
    let values: Vec<f64> = copied(&converted(object, "float64")?.call_method0("ravel")?)?;
    match values[..] {
        _ if values.len() == len => Ok(values),
        [one] => Ok(vec![one; len]),
        _ => Err(PyValueError::new_err(format!("{what} has {} entries, and should have {len}", values.len()))),
    }
}

/// A matrix by its compressed rows or columns.
pub struct Compressed {
    pub shape: (usize, usize),
    pub is_by_columns: bool,
    pub starts: Vec<usize>,
    pub indices: Vec<usize>,
    pub values: Vec<f64>,
}

impl Compressed {
    /// From a SciPy sparse matrix, or from anything that NumPy takes for a dense one.
    pub fn new(matrix: &Bound<PyAny>) -> PyResult<Self> {
        if !matrix.hasattr("tocsr")? {
            return Self::from_dense(matrix);
        }
        let is_by_columns = matrix.getattr("format")?.eq("csc")?;
        let matrix = if is_by_columns { matrix.clone() } else { matrix.call_method0("tocsr")? };
        let places = |name: &str| copied::<usize>(&converted(&matrix.getattr(name)?, "uintp")?);
        let (shape, values) = (matrix.getattr("shape")?.extract()?, numbers(&matrix.getattr("data")?)?);
        Ok(Self { shape, is_by_columns, starts: places("indptr")?, indices: places("indices")?, values })
    }

    fn from_dense(matrix: &Bound<PyAny>) -> PyResult<Self> {
        let dense = converted(matrix, "float64")?;
        let dense = dense
            .cast::<numpy::PyArray2<f64>>()
            .map_err(|_| PyValueError::new_err("the matrix must have two dimensions"))?;
        let (shape, all) = ((dense.shape()[0], dense.shape()[1]), dense.to_vec()?);
        let mut result = Self { shape, is_by_columns: false, starts: vec![0], indices: Vec::new(), values: Vec::new() };
        for i in 0..shape.0 {
            for (j, &a) in all[i * shape.1..][..shape.1].iter().enumerate().filter(|entry| *entry.1 != 0.0) {
                result.indices.push(j);
                result.values.push(a);
            }
            result.starts.push(result.values.len());
        }
        Ok(result)
    }
}
