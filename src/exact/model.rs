//! A model's numbers as fractions.

use std::path::Path;

use dashu_ratio::RBig;

use crate::base::Result;
use crate::model::Model;

/// A lower and an upper bound. `None` is infinite.
pub(crate) type Interval = [Option<RBig>; 2];

/// A model whose numbers are exactly the decimals that were written, so that 0.6 is 3/5.
#[derive(Debug, Clone)]
pub struct ExactModel {
    /// The names, the sense, integrality, and the nearest floating-point numbers.
    pub(crate) model: Model,
    /// In the model's own sense.
    pub(crate) cost: Vec<RBig>,
    pub(crate) constant: RBig,
    pub(crate) bounds: Vec<Interval>,
    pub(crate) rows: Vec<Vec<(usize, RBig)>>,
    pub(crate) sides: Vec<Interval>,
}

/// The shortest decimal that reads back as `value`, unless that is infinite.
fn decimal(value: f64) -> Option<RBig> {
    let text = format!("{value:e}");
    let (digits, exponent) = text.split_once('e')?;
    let exponent = exponent.parse::<isize>().ok()? - digits.split_once('.').map_or(0, |parts| parts.1.len() as isize);
    let (digits, power) = (
        RBig::from(digits.replace('.', "").parse::<i64>().ok()?),
        dashu_int::UBig::from(10u8).pow(exponent.unsigned_abs()),
    );
    Some(if exponent < 0 { digits / power } else { digits * power })
}

/// Takes each number for the shortest decimal that rounds to it.
impl From<&Model> for ExactModel {
    fn from(model: &Model) -> Self {
        let (problem, finite) = (&model.problem, |value: f64| decimal(value).unwrap_or_default());
        let intervals = |lower: &[f64], upper: &[f64]| {
            lower.iter().zip(upper).map(|(&lower, &upper)| [decimal(lower), decimal(upper)]).collect()
        };
        Self {
            model: model.clone(),
            cost: problem.cost.iter().map(|cost| finite(model.sense.sign() * cost)).collect(),
            constant: finite(model.sense.sign() * problem.offset),
            bounds: intervals(&problem.lower, &problem.upper),
            rows: problem.rows.lines().map(|row| row.iter().map(|(j, a)| (j, finite(a))).collect()).collect(),
            sides: intervals(&problem.row_lower, &problem.row_upper),
        }
    }
}

impl ExactModel {
    /// Reads an MPS or LP file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Model::read(path).map(|model| Self::from(&model))
    }

    /// The same model in floating point.
    pub fn model(&self) -> &Model {
        &self.model
    }
}
