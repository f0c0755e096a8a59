//! The context of each kind of plug-in.

use std::sync::Arc;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use pyo3::{PyClass, PyClassInitializer};
use secateur::Bounds;
use secateur::plugin::{self as native, Direction, Effort};

use crate::arrays::{Array, array, numbers};
use crate::columns::{Column, Rule, Sum, constraints};
use crate::errors::Raise;
use crate::expr::{Constraint, Row, Var, pairs, rows};
use crate::loan::{Lendable, Loan};
use crate::node::{Node, of_kind};
use crate::outcome::Solution;
use crate::presolved::{self, Sparse, col, sparse};
use crate::words::{parse, word};

/// The Python class that a native context is lent as.
pub trait Borrower: Lendable {
    fn wrap(py: Python, loan: Arc<Loan>) -> PyResult<Py<PyAny>>;
}

fn below_node<T: PyClass<BaseType = Node>>(
    py: Python,
    loan: Arc<Loan>,
    own: fn(Arc<Loan>) -> T,
) -> PyResult<Py<PyAny>> {
    Ok(Py::new(py, PyClassInitializer::from(Node(loan.clone())).add_subclass(own(loan)))?.into_any())
}

fn alone<T: PyClass + Into<PyClassInitializer<T>>>(
    py: Python,
    loan: Arc<Loan>,
    own: fn(Arc<Loan>) -> T,
) -> PyResult<Py<PyAny>> {
    Ok(Py::new(py, own(loan))?.into_any())
}

macro_rules! contexts {
    ($($(#[$attribute:meta])+ $name:ident, $wrap:ident;)+) => {$(
        $(#[$attribute])+
        pub struct $name(Arc<Loan>);

        impl Borrower for native::$name<'_> {
            fn wrap(py: Python, loan: Arc<Loan>) -> PyResult<Py<PyAny>> {
                $wrap(py, loan, $name)
            }
        }

        impl $name {
            fn with<R>(&self, use_it: impl FnOnce(&mut native::$name) -> PyResult<R>) -> PyResult<R> {
                self.0.with(|context: &mut native::$name<'static>| use_it(context))
            }
        }
    )+};
}

contexts! {
    /// What a separator sees and may do.
    #[pyclass(module = "secateur", frozen, extends = Node)] SeparatorContext, below_node;
    /// What a cut selector sees. It returns the places of the cuts to add.
    #[pyclass(module = "secateur", frozen, extends = Node)] CutSelectorContext, below_node;
    /// What a pricer sees. It returns a `Pricing`.
    #[pyclass(module = "secateur", frozen, extends = Node)] PricerContext, below_node;
    /// What a brancher sees and may do. If it does nothing, the next one is asked.
    #[pyclass(module = "secateur", frozen, extends = Node)] BrancherContext, below_node;
    /// What a heuristic sees and may do.
    #[pyclass(module = "secateur", frozen, extends = Node)] HeuristicContext, below_node;
    /// What a propagator sees and may do.
    #[pyclass(module = "secateur", frozen, extends = Node)] PropagatorContext, below_node;
    /// A trial descent by bounds, which leaves no trace in the search.
    #[pyclass(module = "secateur", frozen, extends = Node)] Dive, below_node;
    /// A trial descent that prices, and leaves no trace in the search but its columns.
    #[pyclass(module = "secateur", frozen, extends = Node)] ColumnDive, below_node;
    /// What lazy constraints see and may do.
    #[pyclass(module = "secateur", frozen)] LazyContext, alone;
    /// What a node selector sees. It returns one of the open nodes.
    #[pyclass(module = "secateur", frozen)] NodeSelectorContext, alone;
    /// What an observer sees and may do.
    #[pyclass(module = "secateur", frozen)] ObserverContext, alone;
}

/// Calls `function` with a context that is valid until it returns.
pub fn call<'py, T: Borrower>(
    function: &Bound<'py, PyAny>,
    context: &mut T,
    model: &Py<crate::model::Model>,
) -> PyResult<Bound<'py, PyAny>> {
    Loan::lend(context, model.clone_ref(function.py()), |loan| function.call1((T::wrap(function.py(), loan)?,)))
}

#[pymethods]
impl SeparatorContext {
    /// The rounds of cuts that this node has had before this one.
    #[getter]
    fn round(&self) -> PyResult<u64> {
        self.with(|context| Ok(context.round()))
    }

    /// Adds a cut that holds at every node.
    fn add_cut(&self, cut: &Constraint) -> PyResult<()> {
        self.with(|context| context.add_cut(cut.inner.clone()).raise())
    }

    /// Adds a cut that holds at this node and below it.
    fn add_local_cut(&self, cut: &Constraint) -> PyResult<()> {
        self.with(|context| context.add_local_cut(cut.inner.clone()).raise())
    }

    /// Adds the cut `coefficients @ x <= rhs`, with a coefficient for each presolved column.
    fn add_presolved_cut(&self, coefficients: &Bound<PyAny>, rhs: f64) -> PyResult<()> {
        let coefficients = numbers(coefficients)?;
        self.with(|context| {
            let terms = nonzeros(context.presolved().cols(), coefficients, "presolved columns")?;
            context.add_presolved_cut(&terms, rhs).raise()
        })
    }

    /// Hands a multiplier for each row of the LP to the built-in generator. Returns the number of cuts that it added.
    fn cut_from_rows(&self, multipliers: &Bound<PyAny>) -> PyResult<usize> {
        let multipliers = numbers(multipliers)?;
        self.with(|context| {
            let terms = nonzeros(presolved::rows(context.presolved()), multipliers, "rows in the LP")?;
            context.cut_from_rows(&terms).raise()
        })
    }

    /// A basic column's row of the tableau, by presolved column, and the rows' multipliers that sum to it.
    fn tableau_row<'py>(&self, py: Python<'py>, column: usize) -> PyResult<Option<(Array<'py>, Array<'py>)>> {
        self.with(|context| {
            let Some(entries) = context.tableau_multipliers(col(context.presolved(), column)?) else { return Ok(None) };
            let lp = context.presolved();
            let (mut coefficients, mut multipliers) =
                (vec![0.0; lp.cols().len()], vec![0.0; presolved::rows(lp).count()]);
            for (row, multiplier) in entries {
                multipliers[row.index()] = multiplier;
                lp.row(row).for_each(|(col, a)| coefficients[col.index()] += multiplier * a);
            }
            Ok(Some((array(py, coefficients), array(py, multipliers))))
        })
    }
}

fn nonzeros<K>(keys: impl Iterator<Item = K>, values: Vec<f64>, what: &str) -> PyResult<Vec<(K, f64)>> {
    let keys = Vec::from_iter(keys);
    if keys.len() != values.len() {
        return Err(PyValueError::new_err(format!("there are {} numbers for {} {what}", values.len(), keys.len())));
    }
    Ok(keys.into_iter().zip(values).filter(|entry| entry.1 != 0.0).collect())
}

impl CutSelectorContext {
    fn feature<'py>(&self, py: Python<'py>, of: fn(&native::CutCandidate) -> f64) -> PyResult<Array<'py>> {
        self.with(|context| Ok(array(py, context.candidates().iter().map(of))))
    }
}

#[pymethods]
impl CutSelectorContext {
    /// For each candidate, the amount by which the LP's solution exceeds its right-hand side.
    #[getter]
    fn violations<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        self.feature(py, native::CutCandidate::violation)
    }

    /// For each, its distance from the LP's solution.
    #[getter]
    fn efficacies<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        self.feature(py, native::CutCandidate::efficacy)
    }

    /// For each, its right-hand side.
    #[getter]
    fn rhs<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        self.feature(py, native::CutCandidate::rhs)
    }

    /// For each, its presolved columns and their coefficients.
    #[getter]
    fn terms<'py>(&self, py: Python<'py>) -> PyResult<Vec<Sparse<'py>>> {
        self.with(|context| Ok(context.candidates().iter().map(|cut| sparse(py, cut.terms())).collect()))
    }
}

/// Prices for the master's rows. A column's reduced cost is `cost_factor * cost`, less each dual times its
/// coefficient, over the rows and the sums.
#[pyclass(module = "secateur", frozen)]
pub struct Duals(Arc<Loan>);

impl Duals {
    fn with<R>(&self, read: impl FnOnce(native::Duals) -> PyResult<R>) -> PyResult<R> {
        if self.0.is::<native::PricerContext>() {
            return self.0.with(|context: &mut native::PricerContext| read(context.duals()));
        }
        self.0.with(|context: &mut native::PropagatorContext| {
            read(context.duals_and_gap().ok_or_else(|| PyValueError::new_err("the duals are gone"))?.0)
        })
    }
}

#[pymethods]
impl Duals {
    /// The duals of some rows, or of all by their indices.
    #[pyo3(signature = (some = None, /))]
    fn rows<'py>(&self, py: Python<'py>, some: Option<&Bound<PyAny>>) -> PyResult<Array<'py>> {
        let some = some.map_or_else(|| Ok(self.0.model.try_borrow(py)?.inner.rows().collect()), rows)?;
        Ok(array(py, self.with(|duals| duals.rows(&some).raise())?))
    }

    /// One row's dual.
    fn row(&self, row: &Row) -> PyResult<f64> {
        self.with(|duals| duals.row(row.inner).raise())
    }

    /// 1, or 0 while the master is infeasible.
    #[getter]
    fn cost_factor(&self) -> PyResult<f64> {
        self.with(|duals| Ok(duals.cost_factor()))
    }

    /// The sums over columns whose cuts or branching rows have a dual, each with it; or those of one class.
    #[pyo3(signature = (kind = None))]
    fn sums(&self, py: Python, kind: Option<&Bound<PyAny>>) -> PyResult<Vec<(Py<PyAny>, f64)>> {
        of_kind(
            self.with(|duals| Ok(duals.sums::<Sum>().map(|(sum, dual)| (sum.object.clone_ref(py), dual)).collect()))?,
            kind,
            |entry| &entry.0,
        )
    }

    /// A column's reduced cost.
    fn reduced_cost(&self, column: &Column) -> PyResult<f64> {
        self.with(|duals| duals.reduced_cost(&column.0).raise())
    }
}

#[pymethods]
impl PricerContext {
    /// The prices of the rows.
    #[getter]
    fn duals(&self) -> Duals {
        Duals(self.0.clone())
    }

    /// A column improves if its reduced cost passes zero by more than this.
    #[getter]
    fn threshold(&self) -> PyResult<f64> {
        self.with(|context| Ok(context.threshold()))
    }

    /// Whether a column improves.
    fn improves(&self, column: &Column) -> PyResult<bool> {
        self.with(|context| context.improves(&column.0).raise())
    }

    /// Whether every decision at this node allows a column.
    fn allows(&self, column: &Column) -> PyResult<bool> {
        self.with(|context| context.allows(&column.0).raise())
    }
}

#[pymethods]
impl BrancherContext {
    /// The fractional presolved columns of the highest priority among them.
    #[getter]
    fn candidates<'py>(&self, py: Python<'py>) -> PyResult<Array<'py, isize>> {
        self.with(|context| Ok(array(py, context.candidates().map(|col| col.index() as isize))))
    }

    /// Branches into children, each a constraint, a decision or a list of them. Together they must hold every
    /// solution of the node, and each must cut off the LP's solution. The first is explored first.
    fn branch(&self, children: &Bound<PyAny>) -> PyResult<()> {
        let children = children.try_iter()?.map(|child| constraints(&child?)).collect::<PyResult<Vec<_>>>()?;
        self.with(|context| context.branch(children).raise())
    }

    /// Branches on a presolved integer column.
    fn branch_on(&self, column: usize) -> PyResult<()> {
        self.with(|context| context.branch_on(col(context.presolved(), column)?).raise())
    }

    /// Strong branching, "down" or "up". Returns the objective's rise, and whether that child is pruned.
    #[pyo3(signature = (column, direction, iterations = 100))]
    fn probe(&self, column: usize, direction: &str, iterations: u64) -> PyResult<(f64, bool)> {
        let direction = parse(direction, &Direction::BOTH)?;
        self.with(|context| context.probe(col(context.presolved(), column)?, direction, iterations).raise())
            .map(|probe| (probe.gain, probe.is_pruned))
    }

    /// Offers a solution. Returns whether it is feasible and better than the incumbent.
    fn submit(&self, solution: &Solution) -> PyResult<bool> {
        self.with(|context| context.submit(&solution.0).raise())
    }

    /// Calls `function` with a `ColumnDive`, and returns what it returns.
    fn column_dive<'py>(&self, function: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        self.with(|context| call(function, &mut context.column_dive(), &self.0.model))
    }
}

#[pymethods]
impl HeuristicContext {
    /// "root_round" or "before_branching".
    #[getter]
    fn timing(&self) -> PyResult<String> {
        self.with(|context| Ok(word(context.timing())))
    }

    /// Offers a solution. Returns whether it is feasible and better than the incumbent.
    fn submit(&self, solution: &Solution) -> PyResult<bool> {
        self.with(|context| context.submit(&solution.0).raise())
    }

    /// The same, with a value for each presolved column.
    fn submit_presolved(&self, values: &Bound<PyAny>) -> PyResult<bool> {
        let values = numbers(values)?;
        self.with(|context| context.submit_presolved(&values).raise())
    }

    /// Searches within narrower bounds on the presolved columns. Returns "improved", "exhausted" or "unfinished".
    #[pyo3(signature = (lower, upper, max_nodes = 500, max_work = u64::MAX))]
    fn solve_sub_mip(
        &self,
        lower: &Bound<PyAny>,
        upper: &Bound<PyAny>,
        max_nodes: u64,
        max_work: u64,
    ) -> PyResult<String> {
        let (lower, upper) = (numbers(lower)?, numbers(upper)?);
        self.with(|context| {
            let cols = context.presolved().cols();
            if [lower.len(), upper.len()] != [cols.len(); 2] {
                return Err(PyValueError::new_err(format!(
                    "the bounds must have an entry for each of {} presolved columns",
                    cols.len()
                )));
            }
            let restrictions =
                Vec::from_iter(cols.map(|col| (col, Bounds::new(lower[col.index()], upper[col.index()]))));
            context.solve_sub_mip(&restrictions, max_nodes, max_work).map(word).raise()
        })
    }

    /// Calls `function` with a `Dive`, and returns what it returns.
    fn dive<'py>(&self, function: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        self.with(|context| call(function, &mut context.dive(), &self.0.model))
    }

    /// Calls `function` with a `ColumnDive`, and returns what it returns.
    fn column_dive<'py>(&self, function: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        self.with(|context| call(function, &mut context.column_dive(), &self.0.model))
    }
}

#[pymethods]
impl Dive {
    /// Narrows a presolved column's bounds, and propagates. After False, the step must be undone.
    fn tighten(&self, column: usize, lower: f64, upper: f64) -> PyResult<bool> {
        self.with(|dive| dive.tighten(col(dive.presolved(), column)?, Bounds::new(lower, upper)).raise())
    }

    /// Takes back the last step.
    fn undo(&self) -> PyResult<()> {
        self.with(|dive| {
            dive.undo();
            Ok(())
        })
    }

    /// Solves the LP. Returns whether it has an optimum below the cutoff, or None if the work ran out.
    #[pyo3(signature = (max_work = u64::MAX))]
    fn solve(&self, max_work: u64) -> PyResult<Option<bool>> {
        self.with(|dive| Ok(dive.solve(max_work)))
    }

    /// Offers the LP's solution.
    fn submit(&self) -> PyResult<bool> {
        self.with(|dive| Ok(dive.submit()))
    }
}

#[pymethods]
impl ColumnDive {
    /// Takes a step: a constraint, a decision or a list of them.
    fn restrict(&self, step: &Bound<PyAny>) -> PyResult<()> {
        let step = constraints(step)?;
        self.with(|dive| dive.restrict(step).raise())
    }

    /// Takes a step: each column must have at least its value.
    fn fix(&self, columns: &Bound<PyAny>) -> PyResult<()> {
        let columns = pairs(columns, |column| Ok(column.cast::<Column>()?.get().0.clone()))?;
        self.with(|dive| dive.fix(&columns).raise())
    }

    /// Takes back the last step.
    fn undo(&self) -> PyResult<()> {
        self.with(|dive| {
            dive.undo();
            Ok(())
        })
    }

    /// Solves the master with "lp_only", "heuristic" or "exact" pricing. Returns the objective's rise, and
    /// whether nothing better is left.
    #[pyo3(signature = (effort = "heuristic", max_work = u64::MAX))]
    fn solve(&self, effort: &str, max_work: u64) -> PyResult<(f64, bool)> {
        let effort = parse(effort, &[Effort::LpOnly, Effort::Heuristic, Effort::Exact])?;
        self.with(|dive| dive.solve(effort, max_work).raise()).map(|probe| (probe.gain, probe.is_pruned))
    }

    /// Whether the master has an optimum that could beat the incumbent.
    #[getter]
    fn is_promising(&self) -> PyResult<bool> {
        self.with(|dive| Ok(dive.is_promising()))
    }

    /// Offers the master's solution.
    fn submit(&self) -> PyResult<bool> {
        self.with(|dive| Ok(dive.submit()))
    }
}

#[pymethods]
impl PropagatorContext {
    /// Narrows a variable's bounds at this node and below it.
    #[pyo3(signature = (var, lower = f64::NEG_INFINITY, upper = f64::INFINITY))]
    fn tighten(&self, var: &Var, lower: f64, upper: f64) -> PyResult<()> {
        self.with(|context| context.tighten(var.inner, Bounds::new(lower, upper)).raise())
    }

    /// The same for a presolved column.
    #[pyo3(signature = (column, lower = f64::NEG_INFINITY, upper = f64::INFINITY))]
    fn tighten_col(&self, column: usize, lower: f64, upper: f64) -> PyResult<()> {
        self.with(|context| context.tighten_col(col(context.presolved(), column)?, Bounds::new(lower, upper)).raise())
    }

    /// Says that this node holds no better solution.
    fn prune(&self) -> PyResult<()> {
        self.with(|context| {
            context.prune();
            Ok(())
        })
    }

    /// Forbids priced columns at this node and below it.
    fn decide(&self, decision: Py<PyAny>) -> PyResult<()> {
        self.with(|context| {
            context.decide(Rule(decision));
            Ok(())
        })
    }

    /// With a pricer, a bound and an incumbent: duals, and the gap that no reduced cost in a better solution exceeds.
    fn duals_and_gap(&self) -> PyResult<Option<(Duals, f64)>> {
        self.with(|context| Ok(context.duals_and_gap().map(|(_, gap)| (Duals(self.0.clone()), gap))))
    }
}

#[pymethods]
impl LazyContext {
    /// The point to judge.
    #[getter]
    fn candidate(&self) -> PyResult<Solution> {
        self.with(|context| Ok(Solution::copy(context.candidate())))
    }

    /// When the LP is unbounded: its direction. The candidate is then a point far along it.
    #[getter]
    fn ray<'py>(&self, py: Python<'py>) -> PyResult<Option<Array<'py>>> {
        self.with(|context| Ok(context.ray().map(|ray| array(py, ray.iter().copied()))))
    }

    /// Adds a constraint to the model. The candidate is rejected if it violates any that was added.
    fn add(&self, constraint: &Constraint) -> PyResult<()> {
        self.with(|context| context.add(constraint.inner.clone()).raise())
    }
}

/// A node that is waiting to be solved. Its numbers are in the model's own sense.
#[pyclass(module = "secateur", frozen)]
pub struct OpenNode(pub native::OpenNode);

#[pymethods]
impl OpenNode {
    /// Its depth; the root's is 0.
    #[getter]
    fn depth(&self) -> usize {
        self.0.depth()
    }

    /// No solution in it is better than this.
    #[getter]
    fn bound(&self) -> f64 {
        self.0.bound()
    }

    /// What its best solution is expected to be worth.
    #[getter]
    fn estimate(&self) -> f64 {
        self.0.estimate()
    }
}

#[pymethods]
impl NodeSelectorContext {
    /// The open node with the best bound.
    fn best_bound(&self) -> PyResult<OpenNode> {
        self.with(|context| Ok(OpenNode(context.best_bound())))
    }

    /// The open node with the best estimate.
    fn best_estimate(&self) -> PyResult<OpenNode> {
        self.with(|context| Ok(OpenNode(context.best_estimate())))
    }

    /// The open node that was made last.
    fn newest(&self) -> PyResult<OpenNode> {
        self.with(|context| Ok(OpenNode(context.newest())))
    }

    /// The preferred child of the node that was just solved.
    fn child(&self) -> PyResult<Option<OpenNode>> {
        self.with(|context| Ok(context.child().map(OpenNode)))
    }

    /// An open sibling of the node that was just solved.
    fn sibling(&self) -> PyResult<Option<OpenNode>> {
        self.with(|context| Ok(context.sibling().map(OpenNode)))
    }

    /// All open nodes, oldest first.
    fn open_nodes(&self) -> PyResult<Vec<OpenNode>> {
        self.with(|context| Ok(context.open_nodes().map(OpenNode).collect()))
    }

    /// The objective value of the best solution so far.
    #[getter]
    fn incumbent_objective(&self) -> PyResult<Option<f64>> {
        self.with(|context| Ok(context.incumbent_objective()))
    }
}

#[pymethods]
impl ObserverContext {
    /// What has just happened, such as "incumbent", "node", "root_lp" or "pricing_round".
    #[getter]
    fn event(&self) -> PyResult<String> {
        self.with(|context| Ok(word(context.event())))
    }

    /// Where the search stands: "nodes", "open_nodes", "objective", "bound", "gap", "iterations", "cuts",
    /// "lp_value" and "columns".
    #[getter]
    fn progress<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (progress, result) = (self.with(|context| Ok(context.progress()))?, PyDict::new(py));
        macro_rules! fields {
            ($($field:ident),+) => { $(result.set_item(stringify!($field), progress.$field)?;)+ };
        }
        fields!(nodes, open_nodes, objective, bound, gap, iterations, cuts, lp_value, columns);
        Ok(result)
    }

    /// The best solution so far.
    #[getter]
    fn incumbent(&self) -> PyResult<Option<Solution>> {
        self.with(|context| Ok(context.incumbent().map(Solution::copy)))
    }

    /// Ends the solve with the status "interrupted".
    fn stop(&self) -> PyResult<()> {
        self.with(|context| {
            context.stop();
            Ok(())
        })
    }
}
