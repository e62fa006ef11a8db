"""Runs the core's lists of tasks: on its own threads, or wherever joblib is set to work."""

import threading
import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import joblib
import numpy as np
from joblib.parallel import get_active_backend
from numpy.typing import NDArray
from sklearn.base import clone

from spinnerfit import _core
from spinnerfit._base import Spinner, Training
from spinnerfit._fields import Fields, filled, in_python_terms
from spinnerfit._progress import Reporter, progress

Columns = dict[str, NDArray[Any]]

# A worker of joblib's gets a new copy of the job with each batch, so it keeps what it last built.
_built: dict[str, _core.Cohort] = {}
_building = threading.Lock()


class Job:
    """An evaluation or a stability run, in a form that can be pickled."""

    def __init__(self, training: Training, kind: type[Any], fields: Fields) -> None:
        self.key = f"spinnerfit-{uuid.uuid4().hex}"
        self.training = training
        self.kind = kind
        self.fields = fields

    def options(self, threads: int | None = None) -> Any:
        options = filled(self.kind(), self.fields)
        options.fit = filled(self.training.options(), {"threads": threads})
        return options

    def cohort(self) -> _core.Cohort:
        with _building:
            if self.key not in _built:
                _built.clear()
                _built[self.key] = self.training.cohort()
            return _built[self.key]

    def release(self) -> None:
        with _building:
            _built.pop(self.key, None)


def run_one(job: Job, task: int) -> _core.TaskResult:
    with progress(verbose=False) as reporter:
        (result,) = _core.run_tasks(job.cohort(), job.options(threads=1), [task], reporter)
    return result


def read_training(estimator: Spinner, *data: Any) -> Training:
    """The cohort and options with which the estimator would fit, leaving it untouched."""
    if not isinstance(estimator, Spinner):
        raise TypeError(
            f"the estimator is a {type(estimator).__name__}, but it must be a SpinnerRegressor or "
            "a SpinnerClassifier; cross_validate takes others, such as pipelines"
        )
    return clone(estimator)._read_training(*data)


@contextmanager
def _outside_results(job: Job, count: int, n_jobs: int | None) -> Iterator[Iterable[Any] | None]:
    """The results as joblib's workers deliver them, or None if it has only this process."""
    backend, configured = get_active_backend()
    n_jobs = configured if n_jobs is None else n_jobs
    if hasattr(backend, "client") and type(backend).__name__.startswith("Dask") and n_jobs != 1:
        from spinnerfit._dask import results_on_cluster  # Dask is optional.

        with results_on_cluster(job, count, backend) as results:
            yield results
    elif joblib.effective_n_jobs(n_jobs) == 1:
        yield None
    else:
        # Worker processes map the edges from one file, which joblib writes once.
        stream = "generator_unordered" if backend.supports_return_generator else "list"
        with joblib.Parallel(n_jobs, return_as=stream) as parallel:
            yield parallel(joblib.delayed(run_one)(job, task) for task in range(count))


def _collect(results: Iterable[Any], count: int, reporter: Reporter | None) -> list[Any]:
    collected = []
    for result in results:
        collected.append(result)
        if reporter:
            reporter("fitting", len(collected) / count)
    return collected


def run(job: Job, n_jobs: int | None, verbose: bool) -> Any:
    """The core's summary of all of the job's tasks."""
    try:
        cohort, options = job.cohort(), job.options()
        with in_python_terms():
            count = _core.count_tasks(cohort, options)
        with progress(verbose) as reporter, _outside_results(job, count, n_jobs) as outside:
            if outside is None:
                results = _core.run_tasks(cohort, options, range(count), reporter)
            else:
                results = _collect(outside, count, reporter)
        return _core.summarize(cohort, options, results)
    finally:
        job.release()


def columns(rows: Sequence[dict[str, Any]]) -> Columns:
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}


def fit_row(fit: _core.TaskFit) -> dict[str, Any]:
    return {
        "lambda_nuclear": fit.penalties.nuclear,
        "lambda_l1": fit.penalties.l1,
        "lambda_ridge": fit.penalties.ridge,
        "relative_gap": fit.relative_gap,
        "converged": fit.converged,
        "n_edges": fit.n_edges,
    }
