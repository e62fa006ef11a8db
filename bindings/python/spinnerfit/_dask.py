"""Tasks on joblib's Dask backend.

joblib would scatter the cohort, and scattered data is lost with the workers that hold it. A plugin
stays with the scheduler, which hands it once to each worker, however late that worker starts.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import joblib
from distributed import WorkerPlugin, get_worker
from joblib._dask import DaskDistributedBackend
from joblib.parallel import SequentialBackend

from spinnerfit import _core
from spinnerfit._tasks import Job, run_one


class _Delivery(WorkerPlugin):
    def __init__(self, job: Job) -> None:
        self.job = job

    def teardown(self, worker: Any) -> None:
        self.job.release()


class _AlwaysRemote(DaskDistributedBackend):
    def effective_n_jobs(self, n_jobs: int) -> int:
        # joblib would give up on a cluster whose jobs are still queued, and with a single worker it
        # would run every task here, which may be a login node.
        return max(2, sum(self.client.nthreads().values()))

    def get_nested_backend(self) -> tuple[Any, None]:
        # A task starts no others, so no worker needs a client of its own.
        return SequentialBackend(), None


def _run_delivered(key: str, task: int) -> _core.TaskResult:
    delivery: Any = get_worker().plugins[key]
    return run_one(delivery.job, task)


@contextmanager
def results_on_cluster(job: Job, count: int, backend: Any) -> Iterator[Iterable[Any]]:
    client = backend.client
    client.register_plugin(_Delivery(job), name=job.key)
    try:
        # All tasks are submitted at once, so that workers which join later find some.
        with joblib.Parallel(
            -1,
            backend=_AlwaysRemote(client=client, **backend.submit_kwargs),
            return_as="generator_unordered",
            pre_dispatch="all",
            batch_size=1,
        ) as parallel:
            yield parallel(joblib.delayed(_run_delivered)(job.key, task) for task in range(count))
    finally:
        # After an error or Ctrl-C, this also ends the tasks that are still queued.
        client.unregister_worker_plugin(job.key)
