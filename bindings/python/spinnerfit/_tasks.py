"""Runs the core's lists of tasks: on its own threads, or wherever joblib is set to work."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import joblib
import numpy as np
from joblib.parallel import get_active_backend
from sklearn.base import clone

from spinnerfit._base import Spinner
from spinnerfit._clusters import clusters_from
from spinnerfit._fields import Fields, call
from spinnerfit._job import Job, perform
from spinnerfit._progress import progress
from spinnerfit._report import region_columns, subject_labels

Result = TypeVar("Result")


def read_training(
    estimator: Spinner, X: Any, y: Any, regions: Any = None, **given: Any
) -> tuple[Fields, Fields]:
    """The data and the options with which the estimator would fit, leaving it untouched."""
    if not isinstance(estimator, Spinner):
        raise TypeError(
            f"the estimator is a {type(estimator).__name__}, but it must be a SpinnerRegressor, "
            "a SpinnerClassifier or a SpinnerSurvival; for a pipeline, use cross_validate"
        )
    data, options = clone(estimator)._request(X, y, **given)
    columns, shape = region_columns(regions), data["matrices"]["values"].shape
    if columns and len(shape) == 3:  # Rather now than after the run.
        needed = shape[1] if estimator.shape == "symmetric" else shape[1] + shape[2]
        if len(columns["name"]) != needed:
            raise ValueError(
                f"regions has {len(columns['name'])} rows, but the matrices need {needed}"
            )
    return data | {"labels": subject_labels(y) | {"regions": columns}}, options


@contextmanager
def _results(job: Job, batches: list[list[int]], backend: Any, n_jobs: Any) -> Iterator[Any]:
    """Lists of results, as the workers deliver them."""
    if _is_dask(backend):
        from spinnerfit._dask import results_on_cluster  # Dask is optional.

        with results_on_cluster(job, batches, backend) as results:
            yield results
    else:
        # Worker processes map the edges from one file, which joblib writes once.
        stream = "generator_unordered" if backend.supports_return_generator else "list"
        with joblib.Parallel(n_jobs, return_as=stream) as parallel:
            yield parallel(joblib.delayed(perform)(job, tasks) for tasks in batches)


def _is_dask(backend: Any) -> bool:
    return hasattr(backend, "client") and type(backend).__name__.startswith("Dask")


def by_class(summary: Fields, data: Fields, make: Callable[[Fields], Result]) -> Result:
    """A result, with those of its classes under their labels."""
    labels = np.asarray(data["outcome"].get("order", [])).tolist()
    parts = zip(labels, summary["classes"], strict=False)
    classes = {label: by_class(part, data, make) for label, part in parts}
    return make(
        summary | {"classes": classes or None, "clusters": clusters_from(summary["clusters"])}
    )


def _results_in_rounds(
    job: Job, kind: str, workers: int, reporter: Any, *where: Any
) -> list[Fields]:
    """One round has all tasks, unless the permutations may stop early."""
    count = job.call("count")
    results: list[Fields] = []
    while (needed := job.call("needed", results=results)) > len(results):
        tasks = range(len(results), needed)
        # Each batch prepares the edges anew, which for a test costs more than a task does.
        step = min(len(tasks), (2 if kind == "test" else 16) * workers)
        with _results(
            job, [list(tasks[first::step]) for first in range(step)], *where
        ) as delivered:
            for batch in delivered:
                results += batch
                if reporter:
                    reporter("fitting", len(results) / count)
    return results


def run(kind: str, verbose: bool, data: Fields, n_jobs: int | None, **request: Any) -> Fields:
    """The core's summary of all of the tasks, given the fit's `options` and the `plan`."""
    request |= {"kind": kind, "labels": data["labels"]}
    backend, configured = get_active_backend()
    n_jobs = configured if n_jobs is None else n_jobs
    if _is_dask(backend) and n_jobs != 1:
        workers = max(8, sum(backend.client.nthreads().values()))  # More may join.
    else:
        workers = joblib.effective_n_jobs(n_jobs)
    with progress(verbose) as reporter:
        if workers == 1:
            summary = Job(data=data, **request).alone(reporter)
        else:
            training = call("read_cohort", data=data | {"in_double": True}, **request)
            job = Job(training=training, **request)
            try:
                results = _results_in_rounds(job, kind, workers, reporter, backend, n_jobs)
                summary = job.call("summarize", results=results)
            finally:
                job.release()
    summary["_report"] = summary.pop("report")
    return summary
