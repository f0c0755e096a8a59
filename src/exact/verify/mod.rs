//! Checking a certificate in the VIPR format against a model, with nothing but exact sums and comparisons.
//!
//! The certificate restates the model, gives a solution, and derives the bound that matches it or a
//! contradiction. It is read as a stream, and a derivation is forgotten once it says that its last use is past.

mod derivations;
mod linear;
mod statement;
mod words;

use std::fmt;
use std::io::Read;
use std::path::Path;

use dashu_ratio::RBig;

use crate::base::{Error, Result, Stop};
use crate::formats::Lines;
use crate::model::Sense;

use super::ExactModel;
use derivations::Derivations;
use linear::{Inequality, Vector};
use statement::Statement;
use words::Words;

/// What a certificate proves about a model.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Claim {
    /// A solution has this value, and none has a better one.
    #[non_exhaustive]
    Optimal {
        /// The value with the objective's constant, as a whole number or a fraction such as `83/85`.
        objective: String,
        /// The float that is nearest to it.
        nearest: f64,
    },
    /// There is no solution.
    Infeasible,
    /// There is a solution, and a direction that improves it for ever.
    Unbounded,
}

impl Claim {
    /// `optimal`, `infeasible` or `unbounded`, as a solve's status reads.
    pub fn status(&self) -> &'static str {
        match self {
            Self::Optimal { .. } => "optimal",
            Self::Infeasible => "infeasible",
            Self::Unbounded => "unbounded",
        }
    }
}

impl fmt::Display for Claim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        /// A longer fraction tells a reader nothing.
        const LONGEST: usize = 60;
        match self {
            Self::Optimal { objective, .. } if !objective.contains('/') => write!(f, "the optimum is {objective}"),
            Self::Optimal { objective, nearest } if objective.len() <= LONGEST => {
                write!(f, "the optimum is {objective}, or about {nearest}")
            }
            Self::Optimal { objective, nearest } => {
                write!(f, "the optimum is a fraction of {} characters, about {nearest}", objective.len())
            }
            _ => write!(f, "the model is {}", self.status()),
        }
    }
}

/// Certificates. One that proves nothing about this model is an [`Error::Parse`], with the line and the reason.
impl ExactModel {
    /// Checks the certificate in a file, compressed or not, and returns what it proves.
    pub fn verify(&self, path: impl AsRef<Path>) -> Result<Claim> {
        self.verify_lines(Lines::open(path.as_ref())?, &Stop::default())
    }

    /// The same for any source. Errors call it `name`.
    pub fn verify_from(&self, source: impl Read, name: &str) -> Result<Claim> {
        self.verify_lines(Lines::new(source, name)?, &Stop::default())
    }

    pub(crate) fn verify_lines(&self, lines: Lines, stop: &Stop) -> Result<Claim> {
        if !self.model.logic.is_empty() {
            return Err(Error::invalid("a certificate cannot speak of sets, indicators or semi-continuous variables"));
        }
        let words = &mut Words::new(lines, stop);
        let statement = Statement::read(self, words)?;
        let range = read_range(words)?;
        let best = statement.best_solution(words)?;
        // The side on which the objective has to be bounded.
        let side = usize::from(self.model.sense == Sense::Maximize);
        let claim = match (range, best) {
            (None, None) => {
                Derivations::new(&statement, None).prove(words, &Inequality::absurd())?;
                Claim::Infeasible
            }
            (None, Some(_)) => return Err(words.error("it claims that there is no solution, and gives one")),
            (Some(_), None) => return Err(words.error("it gives no solution")),
            (Some(range), Some(best)) if range[1 - side].as_ref() != Some(&best) => {
                return Err(words.error("its best solution does not have the value that it claims"));
            }
            (Some(range), Some(best)) if range[side].as_ref() == Some(&best) => {
                let goal = statement.objective_bound(best.clone());
                Derivations::new(&statement, Some(&best)).prove(words, &goal)?;
                let value = best + &self.constant;
                Claim::Optimal { objective: value.to_string(), nearest: value.to_f64().value() }
            }
            (Some(range), _) if range[side].is_none() => {
                ["DER", "0", "RAY"].into_iter().try_for_each(|word| words.expect(word))?;
                let ray: Vector = words.point(&statement.columns)?;
                statement.check_ray(&ray).map_err(|cause| words.error(cause))?;
                Claim::Unbounded
            }
            _ => return Err(words.error("it claims a range for the optimum, and not one value")),
        };
        words.finish().map(|()| claim)
    }
}

/// `None` for a claim of infeasibility.
fn read_range(words: &mut Words) -> Result<Option<[Option<RBig>; 2]>> {
    words.expect("RTP")?;
    if words.choice(&["infeas", "range"])? == 0 {
        return Ok(None);
    }
    let mut end = |infinite: &str| if words.take(infinite)? { Ok(None) } else { words.fraction().map(Some) };
    Ok(Some([end("-inf")?, end("inf")?]))
}
