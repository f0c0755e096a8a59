"""Programs written against the Python package 0.1.0."""

import pickle
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import secateur as sc

FILES = Path(__file__).parent / "files"
TREE = pytest.approx(316.4)
PLAIN = {"gap": 0, "presolve.enabled": False, "heuristics.effort": 0, "cuts.root_rounds": 2}


def read(name):
    return sc.Model.read(FILES / name)


def test_a_model_is_built_edited_and_solved(tmp_path):
    model = sc.Model(name="shop")
    x, y = model.integer(name="x", lower=0, upper=10), model.integer("y")
    spare, on = model.continuous(name="spare", lower=2, upper=3), model.binary(name="on")
    model.maximize(sc.dot([7, 3], [x, y]) + sc.sum([spare, -spare]) / 2)
    hours = model.add_row(5 * x + 2 * y <= 13, name="hours")
    model.add_row((x - y).within(lower=-9, upper=9))
    model.add_sos(kind=1, members={spare: 1, on: 2}, name="one")
    model.add_indicator(binary=on, value=1, constraint=x >= 1, name="some")
    model.set_semi_continuous(spare, is_semi=True)
    assert (model.name, model.sense, model.num_vars, model.num_rows, model.num_nonzeros) == (
        "shop",
        "maximize",
        4,
        2,
        4,
    )
    assert (model.var("y").index, model.row(0).name, model.vars()[0].name, model.rows()[1].index) == (
        1,
        "hours",
        "x",
        1,
    )
    assert model.bounds(x) == (0, 10) and model.is_integer(x) and model.constraint(hours)[2] == 13
    assert model.objective().constant == 0 and model.objective().terms[0][1] == 7 and isinstance(x == 1, sc.Constraint)

    outcome = model.solve({"pool.size": 2}, gap=0)
    assert (outcome.status, outcome.objective, outcome.bound, outcome.gap) == ("optimal", 19, 19, 0)
    best = outcome.solution
    assert (best[y], best[x + y], list(best[[x, y]]), best.values[0], best.objective) == (4, 5, [1, 4], 1, 19)
    assert outcome.solutions[0].objective == 19 and outcome.statistics["status"] == "optimal"
    assert model.check(best)["feasible"] and model.check(model.solution({x: 3}))["row"] == ("hours", pytest.approx(2))
    model.write(tmp_path / "shop.lp")
    model.write_solution(tmp_path / "shop.sol", best)
    assert sc.Model.read(tmp_path / "shop.lp").read_solution(tmp_path / "shop.sol").objective == 19

    model.set_bounds(y, 0, 0)
    model.set_row_bounds(hours, -np.inf, 14)
    assert model.row_bounds(hours)[1] == 14
    model.set_coefficient(hours, x, 4)
    model.set_integer(x, is_integer=False)
    model.minimize(x)
    model.set_cost(x, 2)
    model.sense = "maximize"
    assert model.solve().objective == pytest.approx(7)


def test_arrays_and_other_modelling_layers():
    import pulp
    import pyomo.environ as pyo

    import secateur.pulp
    import secateur.pyomo

    sides = {"row_lower": 0, "row_upper": [4, 3], "lower": 0, "upper": 9}
    model = sc.Model.from_arrays([1, 2], [[1, 1], [0, 1]], integer=True, sense="maximize", constant=1, **sides)
    assert model.solve().objective == 8
    assert sc.milp([-1], integrality=[1], bounds=(0, 9), constraints=([[2]], 0, 7), options={"gap": 0}).fun == -3

    problem = pulp.LpProblem("shop", pulp.LpMaximize)
    x = problem.add_variable("x", 0, cat=pulp.LpInteger)
    problem += 7 * x
    problem += 5 * x <= 13
    limits = {"timeLimit": 600, "gapRel": 0, "gapAbs": 0, "maxNodes": 99, "threads": 1, "options": {"seed": 1}}
    solver = secateur.pulp.Secateur(mip=True, msg=False, warmStart=False, logPath=None, prepare=None, **limits)
    problem.solve(solver)
    assert x.varValue == 2 and solver.outcome.objective == 14

    shop = pyo.ConcreteModel()
    shop.x = pyo.Var(domain=pyo.NonNegativeIntegers)
    shop.gain = pyo.Objective(expr=7 * shop.x, sense=pyo.maximize)
    shop.hours = pyo.Constraint(expr=5 * shop.x <= 13)
    pyo.SolverFactory("secateur").solve(shop, timelimit=600, tee=False, options={"gap": 0})
    assert shop.x.value == 2


def test_a_solver_takes_starts_and_handles(tmp_path):
    tree, knapsack, bins, cancel = read("tree.lp"), read("knapsack.lp"), read("bins.lp"), sc.Cancel()
    best, x = tree.solve(gap=0).solution, tree.var("x0")
    solver = sc.Solver(tree, {"gap": 0}, log=False, seed=1).start({x: best[x]}).priority(x, 1).debug_solution(best)
    assert solver.cancel(cancel).solve().objective == TREE and solver.model is tree and solver.options["seed"] == 1
    cancel.cancel()
    assert cancel.is_cancelled and sc.Solver(tree).cancel(cancel).solve().status == "interrupted"
    fewest = sc.Solver(knapsack).next_objective("minimize", sc.sum(knapsack.vars()), allowance=2).solve()
    assert fewest.next_objectives == [2]
    assert sc.Solver(bins).solve_decomposed(bins.read_decomposition(FILES / "bins.dec")).objective == 4

    first = sc.Solver(tree, node_limit=1, gap=0).start(best).checkpoint(tmp_path / "a").keep_checkpoint().solve()
    first.checkpoint.write(tmp_path / "b")
    assert sc.Solver(tree).resume(tmp_path / "b").solve().objective == TREE
    assert set(sc.options()["gap"]) >= {"default", "accepted", "help"} and sc.__version__
    with pytest.raises(sc.ParseError):
        sc.Model.read(FILES / "plan.toml")


def test_an_lp_is_solved_and_diagnosed(tmp_path):
    mill = read("paper_mill.lp")
    outcome, diagnosis = mill.solve(), sc.Diagnosis(mill, {"gap": 0}, time_limit=600)
    assert outcome.duals == pytest.approx([10, 0, 1.5]) and outcome.reduced_costs == pytest.approx([0, 0])
    assert (outcome.dual(mill.row(0)), outcome.reduced_cost(mill.var(0))) == pytest.approx((10, 0))
    mill.write_basis(tmp_path / "mill.bas", outcome.basis)
    assert mill.read_basis(tmp_path / "mill.bas").rows == ["upper", "basic", "upper"]
    assert sc.Solver(mill).start_basis(outcome.basis).solve().statistics["iterations"] == 0
    assert diagnosis.sensitivity(outcome.basis)["rows"][0]["rhs_range"] == pytest.approx([12, 18])
    assert diagnosis.dual_model().solve().objective == pytest.approx(180)
    assert diagnosis.check_duals(outcome.solution, outcome.duals)["complementary"]
    broken = sc.Diagnosis(read("infeasible.lp"))
    assert broken.iis().model.num_rows == len(broken.iis().members) == 3 and isinstance(broken.iis(), sc.Finding)
    assert broken.repair(measure="count", scope="rows")["total"] == pytest.approx(0.5)
    assert sc.Diagnosis(read("unbounded.lp")).ray()["rate"] == pytest.approx(2)

    lp = sc.Lp.from_model(mill)
    lp.set_options({"lp.method": "dual"})
    lp.basis = sc.Basis(columns=outcome.basis.columns, rows=outcome.basis.rows)
    assert (lp.solve(), lp.iterations, lp.num_columns, lp.num_rows) == ("optimal", 0, 2, 3)
    found = lp.objective, lp.values[0], lp.activities[1], lp.duals[0], lp.reduced_costs[0], lp.tableau_row(0)[0][0]
    assert found == pytest.approx((180, 3, 350, 10, 0, 1))
    row = lp.add_row(lower=100, upper=np.inf, columns=[0], values=[1])
    assert lp.solve() == "infeasible" and lp.farkas_ray is not None
    lp.set_row_bounds(row, 0, np.inf)
    column = lp.add_column(cost=1, lower=0, upper=np.inf, rows=[row], values=[1])
    assert lp.solve() == "unbounded" and lp.unbounded_ray is not None
    lp.set_cost(column, 2)
    lp.set_bounds(column, 0, 1)
    lp.remove_rows([row])
    lp.remove_columns([column])
    assert lp.solve() == "optimal" and sc.Lp(sense="maximize").num_rows == 0


def test_each_kind_of_plug_in_keeps_the_optimum():
    tree, calls = read("tree.lp"), set()
    x = tree.var("x0")

    def separator(context: sc.SeparatorContext):
        lp: sc.Presolved = context.presolved
        assert isinstance(context, sc.Node) and lp.is_solved and lp.restarts == 0 and lp.objective <= lp.cutoff + 1e-6
        by_column = lp.costs, lp.reduced_costs, lp.integer, *lp.bounds, *lp.global_bounds, lp.basis.columns
        assert {len(array) for array in by_column} == {len(lp.values)} and lp.copy_lp().solve() == "optimal"
        assert {len(array) for array in (lp.duals, lp.activities, *lp.row_bounds)} == {lp.copy_lp().num_rows}
        assert lp.values[lp.row(0)[0]] @ lp.row(0)[1] == pytest.approx(lp.activities[0]) and lp.num_rows >= 6
        assert context.lp_solution[x] <= context.bounds(x)[1] + 1e-6 and not context.should_stop()
        assert context.depth + context.nodes + context.round < context.work and context.random() < 1
        assert context.master().num_vars == tree.num_vars and (context.incumbent is None or context.incumbent[x] <= 1)
        context.charge(5)
        context.add_cut(x <= 1)
        context.add_local_cut(x >= 0)
        context.add_presolved_cut(np.eye(len(lp.values))[0], rhs=1)
        for column in lp.fractional:
            context.cut_from_rows(context.tableau_row(column)[1])
        calls.add("separator")

    def selector(context: sc.CutSelectorContext):
        names = "family age efficacy free_efficacy free_terms density integer_support objective_parallelism"
        assert set(context.features) >= {*names.split(), "incumbent_distance"}
        columns, values = context.terms[0]
        assert values @ context.presolved.values[columns] - context.rhs[0] == pytest.approx(context.violations[0])
        assert context.parallelisms(0)[0] == pytest.approx(1)
        return [context.round % len(context.rhs)]

    def brancher(context: sc.BrancherContext):
        column = context.candidates[0]
        var = context.presolved.var(column)
        assert context.probe(column, "up", iterations=10)[0] >= 0 and not context.submit(tree.solution({x: -1}))
        context.branch([var >= 1, [var <= 0]]) if context.depth % 2 else context.branch_on(column)
        calls.add("brancher")

    def descend(dive: sc.Dive):
        if dive.tighten(0, 0, 0) and dive.solve(max_work=10**9):
            dive.submit()
        dive.undo()

    def heuristic(context: sc.HeuristicContext):
        if context.timing == "before_branching" and context.depth == 0:
            lower, upper = context.presolved.bounds
            assert not context.submit(tree.solution({x: -1})) and not context.submit_presolved(np.full(len(lower), -1))
            context.dive(descend)
            assert context.solve_sub_mip(lower, upper, max_nodes=1, max_work=10) in ("improved", "unfinished")
            calls.add("heuristic")

    def propagator(context: sc.PropagatorContext):
        context.prune() if context.bounds(x)[0] > 1 else context.tighten(x, lower=0, upper=1)
        context.tighten_col(0, lower=0, upper=1)

    def node_selector(context: sc.NodeSelectorContext) -> sc.OpenNode:
        best = context.best_bound()
        assert all(node.bound <= best.bound and node.depth >= 0 for node in context.open_nodes())
        assert context.best_estimate().estimate >= best.estimate and (context.incumbent_objective or 0) < 317
        return context.child() or context.sibling() or context.newest()

    def observer(context: sc.ObserverContext):
        keys = "nodes open_nodes objective bound gap iterations cuts lp_value columns_priced work"
        assert set(context.progress) >= set(keys.split()) and (context.event != "incumbent" or context.incumbent)
        calls.add(context.event)

    def lazy(context: sc.LazyContext):
        if context.ray is not None or context.candidate[x] > 1:
            context.add(x <= 1)

    solver = sc.Solver(tree, PLAIN).separator(separator, name="own").cut_selector(selector).brancher(brancher)
    solver.heuristic(heuristic).propagator(propagator).node_selector(node_selector).observer(observer)
    assert solver.lazy_constraints(lazy).solve().objective == TREE
    assert calls >= {"separator", "brancher", "heuristic", "root_lp", "node", "incumbent"}
    assert sc.Solver(tree, PLAIN).observer(lambda context: context.stop()).solve().status == "interrupted"
    with pytest.raises(sc.DebugSolutionError):
        wrong = sc.Solver(tree, PLAIN).separator(lambda context: context.add_cut(tree.objective() <= 100))
        wrong.debug_solution(tree.solve().solution).solve()
    with pytest.raises(sc.PluginError):
        sc.Solver(tree, PLAIN).cut_selector(lambda _: [10**6]).solve()


@dataclass(frozen=True)
class Both(sc.ColumnSum):
    guests: frozenset

    def coefficient(self, payload):
        return self.guests <= payload


@dataclass(frozen=True)
class Sharing(sc.Decision):
    guests: frozenset
    is_together: bool

    def allows(self, payload):
        return len(self.guests & payload) != (1 if self.is_together else 2)


def test_each_way_of_branching_on_columns_proves_the_optimum():
    """Three guests sleep alone for 3 or in pairs for 2. The LP takes half of each pair, and a solution costs 5."""
    model = sc.Model()
    rows = [model.add_row(sc.Expr() == 1) for _ in range(3)]
    rooms = [frozenset(guests) for guests in ({0}, {1}, {2}, {0, 1}, {0, 2}, {1, 2})]
    columns = [sc.Column(4 - len(room), {rows[k]: 1 for k in room}, payload=room, kind="integer") for room in rooms]

    def pricer(context: sc.PricerContext):
        duals: sc.Duals = context.duals
        assert duals.row(rows[0]) == duals.rows()[0] and context.threshold > 0
        assert all(pair.rows[0].index == pair.places[0] for pair in context.decisions(sc.Pair))
        apart = [set(pair.places) for pair in context.decisions(sc.Pair) if not pair.is_together]
        allowed = [column for column in columns if context.allows(column)]
        for column in allowed:
            of_rows = duals.rows(rows) @ [column.coefficient(row) for row in rows]
            of_sums = sum(dual * both.coefficient(column.payload) for both, dual in duals.sums(Both))
            assert duals.reduced_cost(column) == pytest.approx(duals.cost_factor * column.cost - of_rows - of_sums)
            assert column.payload not in apart
        if not any(map(context.improves, allowed)):
            return sc.Pricing.proven_none()
        return sc.Pricing.bounded(allowed, min(map(duals.reduced_cost, allowed))) if apart else sc.Pricing.best(allowed)

    def cheap(context):
        is_useful = context.allows(columns[3]) and context.improves(columns[3])
        return sc.Pricing.columns([columns[3]]) if is_useful else sc.Pricing.gave_up()

    def pairs(room):
        return [Both(room)] if len(room) == 2 else []

    def trial(dive: sc.ColumnDive):
        dive.restrict(Both(rooms[3]).within(0, 1))
        dive.undo()
        dive.fix({dive.lp_solution.columns[0][0]: 1})
        if not dive.solve(effort="exact", max_work=10**9)[1] and dive.is_promising:
            dive.submit()

    def own(context):
        room = next(room for room, value in context.lp_solution.payloads if len(room) == 2 and value < 0.99)
        context.column_dive(trial)
        context.branch([Both(room) >= 1, Both(room) <= 0])

    def propagator(context):
        assert context.duals_and_gap() is None or np.isfinite(context.duals_and_gap()[1])
        if context.depth > 5:
            context.decide(Sharing(frozenset(), False))

    decide = sc.SumBranching(sums_of=pairs, children=lambda both, _: [Sharing(both.guests, k) for k in (True, False)])
    for brancher in (sc.RyanFoster(rows=rows), sc.SumBranching(pairs), decide, own):
        solver = sc.Solver(model).pricer(pricer, count=3, name="rooms").heuristic_pricer(cheap).brancher(brancher)
        solver.propagator(propagator).columns(columns[:1]).start_duals(dict.fromkeys(rows, 1)).objective_step(1)
        outcome = solver.start(model.solution(columns=dict.fromkeys(columns[:3], 1))).solve()
        assert (outcome.status, outcome.objective) == ("optimal", 5)


def test_explanations_and_experiments(tmp_path):
    run: sc.Explanation = sc.explain(
        FILES / "paper_mill.lp",
        method="primal",
        pivot_rule="bland",
        first_phase="artificial",
        form="bounded",
        views=["tableau"],
        pivots=[("fine", None)],
        add_rows=["fine <= 4"],
        add_variables=["card: 1 + waste_paper"],
        relax=True,
        seed=1,
    )
    assert (run.status, run.objective, run.duals["coarse_demand"]) == ("optimal", 180, Fraction(3, 2))
    assert run.values["fine"] == 3 and run.reduced_costs["fine"] == 0 and run.pivots > 0 and run.render("latex")
    assert sc.explain(read("paper_mill.lp"), pivot_rule=min, basic=["fine", "coarse", "additives"]).pivots == 0

    plan = f"instances = ['{FILES.as_posix()}/knapsack.lp']\n[strategy.default]\n[strategy.own]\nplugin = 'own'\n"
    plugins = {"own": lambda solver: solver.observer(lambda _: None)}
    report: sc.Report = sc.experiment(plan, tmp_path, plugins, version="1", jobs=1, shard=(1, 1))
    assert [record["objective"] for record in report.records] == [21, 21]
    assert report.summary["missing"] == 0 and not report.contradictions


def test_a_cluster_solves_and_experiments(tmp_path):
    import secateur.dask

    saving = {"resume": FILES / "tree.checkpoint", "checkpoint": tmp_path / "search", "task_work": 1e9}
    outcome = secateur.dask.solve(read("tree.lp"), {"gap": 0}, cluster=None, workers=1, prepare=None, **saving)
    report = secateur.dask.experiment(FILES / "plan.toml", tmp_path, None, version=None, cluster=None, workers=1)
    assert outcome.objective == TREE and len(report.records) == 8


def test_stored_files_open():
    model, x, hours, expression, checkpoint = pickle.loads((FILES / "logic.pickle").read_bytes())
    assert (x.name, hours.name, expression.constant, model.solve(gap=0).objective) == ("x3", "second", 1, 312)
    stored = sc.Checkpoint.read(FILES / "logic.checkpoint")
    assert (checkpoint.open_nodes, checkpoint.objective, checkpoint.bound) == (
        stored.open_nodes,
        stored.objective,
        stored.bound,
    )
    assert sc.Solver(model, gap=0).resume(checkpoint).solve().objective == 312
