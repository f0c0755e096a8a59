"""Experiments with Python plug-ins."""

import hashlib
import inspect
import uuid
from collections.abc import Callable, Mapping
from functools import partial
from os import PathLike
from typing import NoReturn

from ._core import Model, Report, run_experiment
from ._solver import Solver

Prepare = Callable[[Solver], object]


def _version(prepare: Prepare) -> str:
    """It changes with the function's file and with what the function has captured. Without a source it is always new."""
    try:
        source = inspect.getsource(prepare)
        if inspect.getsourcefile(prepare) == getattr(module := inspect.getmodule(prepare), "__file__", None) and module:
            source += inspect.getsource(module)
        captured = [*inspect.getclosurevars(prepare).nonlocals.values(), *(prepare.__defaults__ or ())]
    except (OSError, TypeError):
        return uuid.uuid4().hex
    return hashlib.sha256(f"{source}{captured}".encode()).hexdigest()[:16]


class _Gathering(Solver):
    def solve(self) -> NoReturn:
        raise ValueError("in an experiment a function only adds plug-ins, and the runner then solves")


def _gather(prepare: Prepare, model: Model) -> Solver:
    solver, untouched = _Gathering(model), vars(Solver(model))
    prepare(solver)
    if changed := [
        key.lstrip("_") for key, value in vars(solver).items() if key != "_plugins" and value != untouched[key]
    ]:
        raise ValueError(
            f"in an experiment a function only adds plug-ins, and the plan sets the rest: {', '.join(changed)}"
        )
    return solver


def versioned(
    plugins: Mapping[str, Prepare] | None, version: str | None
) -> list[tuple[str, str, Callable[[Model], Solver]]]:
    """Each plug-in's name and version, and the function that gathers its solver."""
    return [
        (name, version or _version(prepare), partial(_gather, prepare)) for name, prepare in (plugins or {}).items()
    ]


def experiment(
    plan: str | PathLike[str],
    folder: str | PathLike[str],
    plugins: Mapping[str, Prepare] | None = None,
    *,
    version: str | None = None,
    jobs: int = 1,
    shard: tuple[int, int] = (1, 1),
) -> Report:
    """Runs a plan, given as a path or as its TOML text, and writes the results and `report.html` to `folder`.

    A strategy with `plugin = "name"` has `plugins["name"]` called with each run's `Solver`, to add plug-ins.
    Results that the folder holds are reused while `version` stays the same. By default it changes whenever
    the file that defines the function does.
    """
    return run_experiment(plan, folder, versioned(plugins, version), jobs, shard, None)
