//! What all nodes of a tree stand on: the presolved problem, and the way back to the model.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::domain::{Facts, Literal};
use crate::lowering::{Auxiliary, Lowering};
use crate::model::{Problem, Switch};
use crate::presolve::StoredPostsolve;
use crate::state::{Incumbent, Origin, Setting, State};

use super::{StoredBound, load_bounds, store_bounds};

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct StoredProblem {
    offset: f64,
    /// Cost, bounds, and whether it is an integer.
    columns: Vec<(f64, f64, f64, bool)>,
    /// Sides, columns and coefficients.
    rows: Vec<(f64, f64, Vec<u32>, Vec<f64>)>,
    /// The binary and its value, and then the column, its sign and its limit.
    switches: Vec<(u32, bool, u32, f64, f64)>,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
enum StoredAuxiliary {
    Beyond(u32, f64),
    Starts(u32),
    Excess(u32),
}

/// A binary column and its value.
type StoredLiteral = (u32, bool);

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Ground {
    lowering: Option<(StoredProblem, Vec<StoredAuxiliary>)>,
    stages: Vec<StoredPostsolve>,
    problem: StoredProblem,
    exclusions: Vec<[StoredLiteral; 2]>,
    implications: Vec<(StoredLiteral, StoredBound)>,
    /// Every objective value is the first number plus a whole multiple of the second.
    lattice: Option<(f64, f64)>,
    restarts: u32,
}

impl StoredProblem {
    fn of(problem: &Problem) -> Self {
        let column = |j: usize| (problem.cost[j], problem.lower[j], problem.upper[j], problem.integer[j]);
        let row = |(i, row): (usize, crate::sparse::Line)| {
            (problem.row_lower[i], problem.row_upper[i], row.index.into(), row.value.into())
        };
        let switch =
            |switch: &Switch| (switch.binary as u32, switch.value, switch.column as u32, switch.sign, switch.limit);
        Self {
            offset: problem.offset,
            columns: (0..problem.columns()).map(column).collect(),
            rows: problem.rows.lines().enumerate().map(row).collect(),
            switches: problem.switches.iter().map(switch).collect(),
        }
    }

    fn load(&self) -> Problem {
        let switch = |&(binary, value, column, sign, limit): &(u32, _, u32, _, _)| Switch {
            binary: binary as usize,
            value,
            column: column as usize,
            sign,
            limit,
        };
        let mut problem =
            Problem { offset: self.offset, switches: self.switches.iter().map(switch).collect(), ..Problem::default() };
        self.columns.iter().for_each(|&(cost, lower, upper, integer)| problem.push_column(cost, lower, upper, integer));
        for (lower, upper, index, value) in &self.rows {
            problem.push_row(crate::sparse::Line { index, value }.iter(), *lower, *upper);
        }
        problem
    }
}

impl Ground {
    pub fn of(state: &State) -> Self {
        let auxiliary = |auxiliary: &Auxiliary| match *auxiliary {
            Auxiliary::Beyond(j, limit) => StoredAuxiliary::Beyond(j as u32, limit),
            Auxiliary::Starts(set) => StoredAuxiliary::Starts(set as u32),
            Auxiliary::Excess(row) => StoredAuxiliary::Excess(row as u32),
        };
        let lowering = |lowering: &Arc<Lowering>| {
            (StoredProblem::of(&lowering.problem), lowering.auxiliaries.iter().map(auxiliary).collect())
        };
        let (facts, literal) = (&state.structure.facts, |literal: Literal| (literal.column() as u32, literal.value()));
        Self {
            lowering: state.origin.lowering.as_ref().map(lowering),
            stages: state.origin.stages.iter().map(|stage| stage.store()).collect(),
            problem: StoredProblem::of(&state.structure.problem),
            exclusions: facts.exclusions.iter().map(|pair| pair.map(literal)).collect(),
            implications: facts
                .implications
                .iter()
                .map(|&(cause, bound)| (literal(cause), store_bounds(&[bound])[0]))
                .collect(),
            lattice: state.incumbent.lattice,
            restarts: state.position.restarts,
        }
    }

    pub fn restarts(&self) -> u32 {
        self.restarts
    }

    /// A state that knows nothing yet but the problem. Of `origin` it takes only the model.
    pub fn load(&self, origin: Origin, setting: &Setting, mut incumbent: Incumbent) -> State {
        let auxiliary = |auxiliary: &StoredAuxiliary| match *auxiliary {
            StoredAuxiliary::Beyond(j, limit) => Auxiliary::Beyond(j as usize, limit),
            StoredAuxiliary::Starts(set) => Auxiliary::Starts(set as usize),
            StoredAuxiliary::Excess(row) => Auxiliary::Excess(row as usize),
        };
        let lowering = |(problem, auxiliaries): &(StoredProblem, Vec<_>)| {
            Arc::new(Lowering { problem: problem.load(), auxiliaries: auxiliaries.iter().map(auxiliary).collect() })
        };
        let stages = self.stages.iter().map(|stage| Arc::new(stage.load())).collect();
        let origin = Origin { lowering: self.lowering.as_ref().map(lowering), stages, ..origin };
        let literal = |(column, value): StoredLiteral| Literal::new(column as usize, value);
        let facts = Facts {
            exclusions: self.exclusions.iter().map(|pair| pair.map(literal)).collect(),
            implications: self
                .implications
                .iter()
                .map(|&(cause, bound)| (literal(cause), load_bounds(&[bound])[0]))
                .collect(),
        };
        incumbent.lattice = self.lattice;
        let mut state = State::new(setting.clone(), origin, self.problem.load(), &facts, incumbent);
        (state.position.restarts, state.incumbent.lattice) = (self.restarts, self.lattice);
        state
    }
}
