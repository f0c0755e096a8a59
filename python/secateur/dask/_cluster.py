"""Reaching a cluster, or starting one."""

from collections.abc import Iterator
from contextlib import contextmanager
from queue import Empty, SimpleQueue
from typing import Any

from distributed import Client, LocalCluster

LOOPBACK = "127.0.0.1"

# A wait for tasks looks up after this many seconds.
POLL = 0.2


def local_cluster(workers: int | None) -> Any:
    """A process for each worker. Dask serves HTTP even without a dashboard, so that is bound to loopback too."""
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host=LOOPBACK,
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": f"{LOOPBACK}:0"},
    )


@contextmanager
def connect(cluster: object, workers: int | None) -> Iterator[Any]:
    """A client. Whatever is started here is closed again, and a user's own client stays open."""
    if cluster is not None and workers is not None:
        raise ValueError("workers is the size of a local cluster, so it cannot go with cluster")
    if isinstance(cluster, Client):
        yield cluster
    elif cluster is not None:
        with Client(cluster, set_as_default=False) as client:
            yield client
    else:
        with local_cluster(workers) as local, Client(local, set_as_default=False) as client:
            yield client


def slots(client: Any) -> int:
    """The tasks that can run at once. Without any worker one is sent all the same, and waits for one."""
    return max(1, sum(client.nthreads().values()))


class Ends:
    """The tasks that have ended in any way, in that order."""

    def __init__(self, client: Any) -> None:
        self.client = client
        self.queue: SimpleQueue[Any] = SimpleQueue()

    def submit(self, *call: object) -> Any:
        future = self.client.submit(*call, pure=False)
        future.add_done_callback(self.queue.put)
        return future

    def wait(self) -> Any:
        """The next one, or None after a short while."""
        try:
            return self.queue.get(timeout=POLL)
        except Empty:
            return None
