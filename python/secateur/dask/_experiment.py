"""An experiment's runs as tasks."""

import json
import tempfile
from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path

from distributed import KilledWorker

from .._core import Cancel, Model, Report, run_experiment, run_job
from .._lab import Prepare, versioned
from .._solver import Solver
from ._cluster import Ends, connect, slots


def _run(job: str, instance: bytes, gather: Callable[[Model], Solver] | None) -> str:
    fields = json.loads(job)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, Path(fields["path"]).name)
        path.write_bytes(instance)
        return run_job(json.dumps({**fields, "path": str(path)}), gather)


def experiment(
    plan: str | PathLike[str],
    folder: str | PathLike[str],
    plugins: Mapping[str, Prepare] | None = None,
    *,
    version: str | None = None,
    cluster: object = None,
    workers: int | None = None,
) -> Report:
    """Like `secateur.experiment`, into the same files, with each run as a task.

    `cluster` is a scheduler's address or a `Client`. Without one, `workers` local processes are started, by default
    one for each core. Each task carries its instance, so the workers need not see the files.
    """
    given = versioned(plugins, version)
    gathers = {name: gather for name, _, gather in given}
    with connect(cluster, workers) as client:

        def execute(job: str, plugin: str | None, cancel: Cancel) -> tuple[bool, str]:
            instance = Path(json.loads(job)["path"]).read_bytes()
            ends = Ends(client)
            future = ends.submit(_run, job, instance, gathers[plugin] if plugin else None)
            while not cancel.is_cancelled:
                try:
                    if ends.wait():
                        return True, future.result()
                except KilledWorker:
                    return False, "each worker that it was sent to died"
            future.cancel()
            return False, "it was interrupted"

        return run_experiment(plan, folder, given, slots(client), (1, 1), execute)
