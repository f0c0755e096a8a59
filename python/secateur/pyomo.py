"""A solver for Pyomo: after `import secateur.pyomo`, `SolverFactory("secateur")` finds it."""

from __future__ import annotations

import contextlib
import io
from collections.abc import Iterable, Iterator
from math import inf
from typing import Any

import pyomo.environ as pyo
from pyomo.common.collections import ComponentMap
from pyomo.common.config import ConfigValue
from pyomo.common.tee import TeeStream
from pyomo.common.timing import HierarchicalTimer
from pyomo.contrib.solver.common import util
from pyomo.contrib.solver.common.base import Availability, LegacySolverWrapper, SolverBase
from pyomo.contrib.solver.common.config import BranchAndBoundConfig
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import Results, SolutionStatus, TerminationCondition
from pyomo.contrib.solver.common.solution_loader import SolutionLoader
from pyomo.repn import generate_standard_repn
from pyomo.repn.util import categorize_valid_components

from . import Expr, Model, Outcome, Solver, Var, __version__, dot

__all__ = ["Secateur"]

_CONDITIONS = {
    "optimal": TerminationCondition.convergenceCriteriaSatisfied,
    "infeasible": TerminationCondition.provenInfeasible,
    "unbounded": TerminationCondition.unbounded,
    "time_limit": TerminationCondition.maxTimeLimit,
    "node_limit": TerminationCondition.iterationLimit,
    "work_limit": TerminationCondition.iterationLimit,
    "memory_limit": TerminationCondition.iterationLimit,
    "solution_limit": TerminationCondition.iterationLimit,
    "cutoff": TerminationCondition.objectiveLimit,
    "interrupted": TerminationCondition.interrupted,
    "numerical_trouble": TerminationCondition.error,
}
_PASSIVE = {
    pyo.Var,
    pyo.BooleanVar,
    pyo.Param,
    pyo.Expression,
    pyo.Set,
    pyo.RangeSet,
    pyo.SetOf,
    pyo.Suffix,
    pyo.BuildAction,
    pyo.BuildCheck,
}


def _sides(lower: float | None, upper: float | None) -> tuple[float, float]:
    return -inf if lower is None else lower, inf if upper is None else upper


@contextlib.contextmanager
def _timed(timer: Any, name: str) -> Iterator[None]:
    timer.start(name)
    try:
        yield
    finally:
        timer.stop(name)


class _Translation:
    """A Pyomo model as one of Secateur's. It has the variables that the active components use."""

    def __init__(self, source: Any) -> None:
        self.model, self.vars, self.rows = Model(), ComponentMap(), {}
        known = {pyo.Block, pyo.Constraint, pyo.Objective, pyo.SOSConstraint}
        _, unknown = categorize_valid_components(source, active=True, valid=_PASSIVE | known)
        for components in unknown.values():
            for component in (
                component
                for component in components
                if hasattr(component, "active") and hasattr(component, "deactivate")
            ):
                raise util.IncompatibleModelError(
                    f"{component.name} is a {component.ctype.__name__}; transform it first"
                )
        objectives = list(source.component_data_objects(pyo.Objective, active=True))
        if len(objectives) > 1:
            raise util.IncompatibleModelError(f"the model has {len(objectives)} active objectives")
        for objective in objectives:
            self.model.minimize(self.linear(objective.expr, objective))
            self.model.sense = "minimize" if objective.is_minimizing() else "maximize"
        for row in source.component_data_objects(pyo.Constraint, active=True):
            lower, body, upper = row.to_bounded_expression(evaluate_bounds=True)
            self.rows[row] = self.model.add_row(self.linear(body, row).within(*_sides(lower, upper)))
        for group in source.component_data_objects(pyo.SOSConstraint, active=True):
            self.model.add_sos(group.level, [(self.var(own), pyo.value(weight)) for own, weight in group.get_items()])

    def var(self, own: Any) -> Var:
        if own not in self.vars:
            if not own.is_integer() and not own.is_continuous():
                raise util.IncompatibleModelError(
                    f"the domain of {own.name} is neither continuous nor a range of integers"
                )
            add = self.model.integer if own.is_integer() else self.model.continuous
            self.vars[own] = add("", *((own.value, own.value) if own.fixed else _sides(*own.bounds)))
        var: Var = self.vars[own]
        return var

    def linear(self, expression: Any, owner: Any) -> Expr:
        form = generate_standard_repn(expression, quadratic=False)
        if form.nonlinear_expr is not None:
            raise util.IncompatibleModelError(f"{owner.name} is not linear")
        return dot(form.linear_coefs, map(self.var, form.linear_vars)) + float(form.constant)


class _Loader(SolutionLoader):  # type: ignore[misc]
    def __init__(self, source: Any, translation: _Translation, outcome: Outcome) -> None:
        self._pyomo_model, self._translation, self._outcome = source, translation, outcome

    def _by_var(self, array: Any, wanted: Iterable[Any] | None) -> Any:
        known = self._translation.vars
        return ComponentMap(
            (own, float(array[known[own].index])) for own in (known if wanted is None else wanted) if own in known
        )

    def get_number_of_solutions(self) -> int:
        return int(self._outcome.solution is not None)

    def get_vars(self, vars_to_load: Iterable[Any] | None = None) -> Any:
        if self._outcome.solution is None:
            raise util.NoSolutionError()
        return self._by_var(self._outcome.solution.values, vars_to_load)

    def get_duals(self, cons_to_load: Iterable[Any] | None = None) -> dict[Any, float]:
        duals, rows = self._outcome.duals, self._translation.rows
        if duals is None:
            raise util.NoDualsError()
        return {own: float(duals[rows[own].index]) for own in (rows if cons_to_load is None else cons_to_load)}

    def get_reduced_costs(self, vars_to_load: Iterable[Any] | None = None) -> Any:
        if self._outcome.reduced_costs is None:
            raise util.NoReducedCostsError()
        return self._by_var(self._outcome.reduced_costs, vars_to_load)

    def load_import_suffixes(self) -> None:
        """Only an optimal LP has duals, and any other solve leaves the suffixes empty."""
        if self._outcome.duals is None:
            self._collect_and_clear_import_suffixes()
        else:
            super().load_import_suffixes()


class Secateur(SolverBase):  # type: ignore[misc]
    """Solves in memory. `solver_options` takes Secateur's own options, and `results.extra_info.outcome` is its outcome."""

    CONFIG = BranchAndBoundConfig()
    CONFIG.declare("warmstart", ConfigValue(False, bool, "Start from the variables' values."))
    CONFIG.declare(
        "prepare", ConfigValue(None, None, "A function of the Solver and a map to its variables, to add plug-ins.")
    )

    def available(self) -> Any:
        """Always, since the solver is part of this package."""
        return Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        """Secateur's version."""
        return tuple(int(part) for part in __version__.split("."))

    def solve(self, model: Any, **keywords: Any) -> Any:
        """Solves, and loads the solution unless `load_solutions` is off."""
        config, results, log = self.config(value=keywords, preserve_implicit=True), Results(), io.StringIO()
        timer = results.timing_info.timer = config.timer or HierarchicalTimer()
        with _timed(timer, "translate"):
            translation = _Translation(model)
        usual = {
            "time_limit": config.time_limit,
            "threads": config.threads,
            "gap": config.rel_gap,
            "absolute_gap": config.abs_gap,
        }
        solver = Solver(translation.model, usual | config.solver_options.value(), log=bool(config.tee))
        if config.warmstart:
            solver.start({var: own.value for own, var in translation.vars.items() if own.value is not None})
        if config.prepare:
            config.prepare(solver, translation.vars)
        with _timed(timer, "solve"), contextlib.ExitStack() as stack:
            if config.tee:
                stack.enter_context(contextlib.redirect_stdout(stack.enter_context(TeeStream(log, *config.tee)).STDOUT))
            outcome = solver.solve()

        results.solver_name, results.solver_version, results.solver_config = "secateur", self.version(), config
        results.termination_condition = _CONDITIONS.get(outcome.status, TerminationCondition.unknown)
        if outcome.solution is not None:
            results.solution_status = SolutionStatus.optimal if outcome.status == "optimal" else SolutionStatus.feasible
        results.incumbent_objective, results.objective_bound = outcome.objective, outcome.bound
        results.solution_loader, results.solver_log = _Loader(model, translation, outcome), log.getvalue()
        results.timing_info.wall_time, results.extra_info.outcome = outcome.statistics["seconds"], outcome
        if config.raise_exception_on_nonoptimal_result and outcome.status != "optimal":
            raise util.NoOptimalSolutionError()
        if config.load_solutions:
            if outcome.solution is None:
                raise util.NoFeasibleSolutionError()
            results.solution_loader.load_solution()
        return results


class _Legacy(LegacySolverWrapper, Secateur):  # type: ignore[misc]
    """For `pyomo.environ.SolverFactory`. Like Pyomo's older solvers, it returns a result that has no solution."""

    config: Any

    def warm_start_capable(self) -> bool:
        return True

    def solve(self, model: Any, *, warmstart: bool = False, load_solutions: bool = True, **keywords: Any) -> Any:
        saved = self.config
        self.config = saved(value={"warmstart": warmstart or saved.warmstart}, preserve_implicit=True)
        self._wants_loading = load_solutions
        try:
            return super().solve(model, load_solutions=False, **keywords)
        finally:
            self.config = saved

    def _solution_handler(self, _: bool, model: Any, results: Any, *legacy: Any) -> Any:
        is_loaded = self._wants_loading and results.incumbent_objective is not None
        if is_loaded:
            results.solution_loader.load_vars()
        return super()._solution_handler(is_loaded, model, results, *legacy)


SolverFactory.register("secateur", doc="Secateur, for mixed-integer linear programs")(Secateur, _Legacy)
