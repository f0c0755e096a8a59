"""The Python bin-packing example's knapsack and branching, on PySCIPOpt."""

import itertools
from collections import Counter
from typing import Any

import numpy as np
import pyscipopt as scip
from bin_packing import best_bin

Decision = tuple[tuple[int, int], bool]


class Master:
    def __init__(self, weights: list[int], capacity: int) -> None:
        self.weights, self.capacity, self.model = weights, capacity, scip.Model()
        singles = [self.model.addVar(vtype="I", obj=1) for _ in weights]
        self.rows = [self.model.addCons(x >= 1, separate=False, modifiable=True) for x in singles]
        self.columns = [(x, frozenset([item])) for item, x in enumerate(singles)]
        self.decisions: dict[int, list[Decision]] = {}

    def current(self) -> list[Decision]:
        return self.decisions.get(self.model.getCurrentNode().getNumber(), [])


class Knapsack(scip.Pricer):  # type: ignore[misc]
    def __init__(self, master: Master) -> None:
        self.master = master

    def pricerinit(self) -> None:
        self.master.rows = [self.model.getTransformedCons(row) for row in self.master.rows]
        self.master.columns = [(self.model.getTransformedVar(x), items) for x, items in self.master.columns]

    def price(self, duals: list[float], cost: float) -> dict[str, Any]:
        master, profits = self.master, np.array(duals)
        items = best_bin(master.weights, master.capacity, profits, master.current())
        if profits[items].sum() > cost + 1e-6:
            x = self.model.addVar(vtype="I", obj=1, pricedVar=True)
            for item in items:
                self.model.addConsCoeff(master.rows[item], x, 1)
            master.columns.append((x, frozenset(items)))
        # Farley's bound lets SCIP end a node's pricing early too.
        bound = {"lowerbound": profits.sum() / max(1.0, profits[items].sum())} if cost else {}
        return {"result": scip.SCIP_RESULT.SUCCESS, **bound}

    def pricerredcost(self) -> dict[str, Any]:
        return self.price([self.model.getDualsolLinear(row) for row in self.master.rows], 1)

    def pricerfarkas(self) -> dict[str, Any]:
        return self.price([self.model.getDualfarkasLinear(row) for row in self.master.rows], 0)


class RyanFoster(scip.Branchrule):  # type: ignore[misc]
    def __init__(self, master: Master) -> None:
        self.master = master

    def branchexeclp(self, allowaddcons: bool) -> dict[str, Any]:
        shared = Counter[tuple[int, int]]()
        for x, items in self.master.columns:
            if (value := x.getLPSol()) > 1e-6:
                shared.update(dict.fromkeys(itertools.combinations(sorted(items), 2), value))
        decided = {pair for pair, _ in self.master.current()}
        pair = min(shared.keys() - decided, key=lambda pair: (abs(shared[pair] - 0.5), pair))
        for is_together in (True, False):
            child = self.model.createChild(is_together, self.model.getLocalEstimate())
            self.master.decisions[child.getNumber()] = [*self.master.current(), (pair, is_together)]
        return {"result": scip.SCIP_RESULT.BRANCHED}


class Hiding(scip.Eventhdlr):  # type: ignore[misc]
    def __init__(self, master: Master) -> None:
        self.master = master

    def eventinit(self) -> None:
        self.model.catchEvent(scip.SCIP_EVENTTYPE.NODEFOCUSED, self)

    def eventexec(self, event: object) -> None:
        for (first, second), is_together in self.master.current():
            for x, items in self.master.columns:
                if (first in items) + (second in items) == (1 if is_together else 2) and x.getUbLocal() > 0:
                    self.model.chgVarUb(x, 0)


def solve(weights: list[int], capacity: int, time_limit: float) -> float | None:
    """The least number of bins, if it is proven in time."""
    master = Master(weights, capacity)
    model = master.model
    model.hideOutput()
    model.setPresolve(scip.SCIP_PARAMSETTING.OFF)
    model.setSeparating(scip.SCIP_PARAMSETTING.OFF)
    model.setParams({"limits/time": time_limit})
    model.setObjIntegral()
    model.includePricer(Knapsack(master), "knapsack", "")
    model.includeBranchrule(RyanFoster(master), "ryan_foster", "", priority=10**7, maxdepth=-1, maxbounddist=1)
    model.includeEventhdlr(Hiding(master), "hiding", "")
    model.optimize()
    return float(model.getObjVal()) if model.getStatus() == "optimal" else None
