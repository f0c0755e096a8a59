import pyomo.environ as pyo
import pytest
from pyomo.contrib.solver.common import util
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.gdp import Disjunction

import secateur.pyomo  # noqa: F401

Condition = pyo.TerminationCondition


def shop(domain=pyo.NonNegativeIntegers):
    model = pyo.ConcreteModel()
    model.x, model.y, model.z = pyo.Var(domain=domain, bounds=(0, 10)), pyo.Var(domain=domain), pyo.Var()
    model.room = pyo.Param(initialize=14, mutable=True)
    model.z.fix(1)
    model.gain = pyo.Objective(expr=7 * model.x + 3 * model.y + model.z, sense=pyo.maximize)
    model.hours = pyo.Constraint(expr=(2, 5 * model.x + 2 * model.y * model.z + model.z, model.room))
    model.dual, model.rc = pyo.Suffix(direction=pyo.Suffix.IMPORT), pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return model


def test_a_mip_is_loaded_and_solved_again_after_a_change(capsys):
    model, solver = shop(), pyo.SolverFactory("secateur")
    results = solver.solve(model, options={"gap": 0}, tee=True)
    assert solver.available() and pyo.check_optimal_termination(results) and "optimal" in capsys.readouterr().out
    assert (model.x.value, model.y.value, results.problem.upper_bound, len(model.dual)) == (1, 4, 20, 0)
    model.room = 11
    solver.solve(model)
    assert model.gain() == 16


def test_an_lp_has_duals_and_reduced_costs_also_when_loaded_later():
    for load in (True, False):
        model = shop(pyo.NonNegativeReals)
        results = pyo.SolverFactory("secateur").solve(model, load_solutions=load)
        if not load:
            assert model.y.value is None
            model.solutions.load_from(results)
        assert (model.y.value, model.dual[model.hours], model.rc[model.x]) == (6.5, 1.5, -0.5)


def test_each_status_is_reported():
    def condition(model, **keywords):
        return pyo.SolverFactory("secateur").solve(model, **keywords).solver.termination_condition

    infeasible, unbounded, started = shop(), shop(), shop()
    infeasible.more = pyo.Constraint(expr=infeasible.x >= 3)
    unbounded.hours.deactivate()
    started.x.value = started.y.value = 1
    assert (condition(infeasible), condition(unbounded)) == (Condition.infeasible, Condition.unbounded)
    assert (condition(started, timelimit=0, warmstart=True), started.gain()) == (Condition.maxTimeLimit, 11)
    assert condition(shop(), options={"node_limit": 0, "presolve.enabled": False}) == Condition.maxIterations
    assert condition(shop(), options={"cutoff": 99}) == Condition.minFunctionValue


def test_the_newer_interface_takes_gaps_sets_and_plug_ins():
    model = shop()
    model.both = pyo.Reference([model.x, model.y])
    model.either = pyo.SOSConstraint(var=model.both, sos=1)

    def prepare(solver, own):
        solver.lazy_constraints(lambda context: context.add(own[model.y] <= 4))

    results = SolverFactory("secateur").solve(model, rel_gap=0, abs_gap=0, threads=1, prepare=prepare)
    assert (results.incumbent_objective, results.objective_bound, model.x.value) == (15, 15, 2)
    with pytest.raises(util.NoOptimalSolutionError):
        SolverFactory("secateur").solve(model, time_limit=0)


def test_what_is_not_linear_is_refused_by_name():
    curved, choice = shop(), shop()
    curved.disc = pyo.Constraint(expr=curved.x**2 <= 4)
    choice.either = Disjunction(expr=[[choice.x == 0], [choice.y == 0]])
    for model, words in ((curved, "disc is not linear"), (choice, "either.*transform")):
        with pytest.raises(util.IncompatibleModelError, match=words):
            pyo.SolverFactory("secateur").solve(model)
