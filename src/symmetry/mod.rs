//! Symmetry: permutations of the columns that map the problem to itself, and a propagator that keeps
//! the search from visiting a solution in each of its images.
//!
//! The generators fall into components that move different columns. One that permutes the columns of
//! a matrix of variables in every way is an orbitope; any other gets orbital fixing. Both depend only
//! on the decisions that lead to the node, and so deduce nothing that is taken to hold elsewhere.

mod detection;
mod orbital;
mod orbitope;
mod partition;

use crate::plugin::{Col, PluginResult, Presolved, Propagator, PropagatorContext};
use crate::sparse::Sets;

use orbitope::Orbitope;

/// The columns that a permutation moves, each with its image, by rising column.
type Generator = Vec<(Col, Col)>;

/// Detection gets this share of the work so far, and this much more, up to a limit.
const BUDGET: (f64, u64, u64) = (0.3, 3_000_000, 200_000_000);

fn image(moves: &Generator, col: Col) -> Col {
    moves.binary_search_by_key(&col, |entry| entry.0).map_or(col, |at| moves[at].1)
}

fn is_binary(lp: Presolved, col: Col) -> bool {
    lp.is_integer(col) && lp.initial_bounds(col) == (0.0, 1.0)
}

#[derive(Debug)]
pub(crate) struct Symmetry {
    uses_orbital_fixing: bool,
    uses_orbitopes: bool,
    /// The run for which the rest was computed.
    restarts: Option<u32>,
    orbitopes: Vec<Orbitope>,
    generators: Vec<Generator>,
}

impl Symmetry {
    pub fn new(uses_orbital_fixing: bool, uses_orbitopes: bool) -> Self {
        Self { uses_orbital_fixing, uses_orbitopes, restarts: None, orbitopes: Vec::new(), generators: Vec::new() }
    }

    fn detect(&mut self, context: &mut PropagatorContext) {
        let lp = context.presolved();
        let (mut generators, work) =
            detection::generators(lp, ((BUDGET.0 * context.work() as f64) as u64 + BUDGET.1).min(BUDGET.2));
        let mut components = Sets::new(lp.cols().len());
        generators
            .iter()
            .for_each(|moves| moves.iter().for_each(|(col, _)| components.join(moves[0].0.index(), col.index())));
        generators.sort_by_cached_key(|moves| components.find(moves[0].0.index()));
        let owner: Vec<usize> = (0..lp.cols().len()).map(|j| components.find(j)).collect();
        (self.orbitopes, self.generators) = Default::default();
        for component in generators.chunk_by(|a, b| owner[a[0].0.index()] == owner[b[0].0.index()]) {
            match Orbitope::recognize(lp, component).filter(|_| self.uses_orbitopes) {
                Some(orbitope) => self.orbitopes.push(orbitope),
                None if self.uses_orbital_fixing && component.iter().flatten().any(|&(col, _)| is_binary(lp, col)) => {
                    self.generators.extend_from_slice(component)
                }
                None => {}
            }
        }
        log::debug!("symmetry: {} orbitopes and {} other generators", self.orbitopes.len(), self.generators.len());
        context.charge(work as usize);
    }
}

impl Propagator for Symmetry {
    /// Detection waits for the first branching, so that a model solved at the root does not pay for it.
    fn propagate(&mut self, context: &mut PropagatorContext) -> PluginResult {
        let restarts = Some(context.presolved().restarts());
        if context.depth() == 0 || context.presolved().is_solved() {
            return Ok(());
        }
        if std::mem::replace(&mut self.restarts, restarts) != restarts {
            self.detect(context);
        }
        self.orbitopes.iter().try_for_each(|orbitope| orbitope.propagate(context))?;
        if self.generators.is_empty() { Ok(()) } else { orbital::propagate(&self.generators, context) }
    }

    fn uses_original_variables(&self) -> bool {
        false
    }
}
