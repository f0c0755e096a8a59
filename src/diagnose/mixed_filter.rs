//! An irreducible infeasible set of a model that is no LP: a deletion filter that drops conditions in blocks.
//!
//! Without its bounds an integer can make a search endless, so bounds go last and each test has a budget.

use crate::base::{Options, Result};
use crate::model::Model;
use crate::solver::Status;

use super::Diagnosis;
use super::iis::Finding;
use super::parts::{Part, Submodel, conditions};

/// A test may take so many times the work of the first proof, and this much more.
const BUDGET: (u64, u64) = (4, 5_000_000);

/// What stays undecided is tested again with so many times that budget.
const ROUNDS: [u64; 2] = [1, 20];

impl Diagnosis<'_> {
    /// Whether the parts are feasible, if that can be told within `work`, and the work that it took.
    fn test(&self, model: &Model, parts: &[Part], work: u64) -> Result<(Option<bool>, u64)> {
        let (own, options) = (Submodel::new(model, parts)?.model, Options { work_limit: work, ..self.options.clone() });
        let outcome = self.solve(&own, &options)?;
        let is_feasible = outcome.solution().is_some();
        Ok(((is_feasible || outcome.status() == Status::Infeasible).then_some(is_feasible), outcome.statistics().work))
    }

    pub(super) fn mixed_conflict(&self, model: &Model, parts: Vec<Part>) -> Result<Finding> {
        match self.test(model, &parts, u64::MAX)? {
            (Some(false), work) => self.mixed_filter(model, parts, work),
            (Some(true), _) => Ok(Finding::Feasible),
            (None, _) => Ok(Finding::Unknown),
        }
    }

    /// Reduces infeasible parts, whose proof took `work`. Whole conditions go before single sides, so that
    /// each member is needed even where the others have both of theirs.
    pub(super) fn mixed_filter(&self, model: &Model, mut parts: Vec<Part>, work: u64) -> Result<Finding> {
        let budget = BUDGET.0 * work + BUDGET.1;
        let whole = conditions(&parts).map(<[Part]>::to_vec).collect();
        let are_needed = self.drop_groups(model, &mut parts, whole, budget)?;
        let sides = conditions(&parts).filter(|own| own.len() > 1).flatten().map(|&part| vec![part]).collect();
        let is_irreducible = self.drop_groups(model, &mut parts, sides, budget)? && are_needed;
        Ok(Finding::Infeasible(parts, is_irreducible))
    }

    /// Takes from `parts` each group that is not needed. Returns whether all others were shown to be.
    fn drop_groups(
        &self,
        model: &Model,
        parts: &mut Vec<Part>,
        mut groups: Vec<Vec<Part>>,
        budget: u64,
    ) -> Result<bool> {
        let stop = self.stop();
        for factor in ROUNDS {
            let (mut rest, mut undecided, mut block) = (&groups[..], Vec::new(), groups.len().div_ceil(4));
            while !rest.is_empty() {
                if stop.is_due() {
                    return Ok(false);
                }
                let (tried, others) = rest.split_at(block.clamp(1, rest.len()));
                let dropped = tried.concat();
                let kept: Vec<Part> =
                    parts.iter().copied().filter(|part| dropped.binary_search(part).is_err()).collect();
                match self.test(model, &kept, factor.saturating_mul(budget))?.0 {
                    Some(false) => (*parts, rest, block) = (kept, others, 2 * tried.len()),
                    _ if tried.len() > 1 => block = tried.len() / 2,
                    verdict => {
                        undecided.extend(verdict.is_none().then_some(dropped));
                        rest = others;
                    }
                }
            }
            groups = undecided;
        }
        Ok(groups.is_empty())
    }
}
