"""Evaluation and stability: in this process, in the command, and on joblib's and Dask's workers."""

import dataclasses
import inspect
import os
import pickle
import signal

import joblib
import numpy as np
import pandas as pd
import psutil
import pytest
from distributed import Client, SchedulerPlugin
from numpy.testing import assert_allclose, assert_array_equal, assert_equal
from sklearn.metrics import r2_score
from sklearn.model_selection import GroupKFold, KFold
from sklearn.pipeline import make_pipeline
from spinnerfit import SpinnerClassifier, SpinnerRegressor, _core, evaluate, simulate, stability
from spinnerfit._fields import PARAMETERS

pytestmark = pytest.mark.filterwarnings("ignore::spinnerfit.FitWarning")
QUICK = SpinnerRegressor(grid_size=3, cv=3, n_jobs=1)
FLAGS = ["--outcome", "y", "--grid-size", 3, "--folds", 3, "--covariates", "age,site"]


def assert_same(first, second):
    assert_equal(dataclasses.asdict(first), dataclasses.asdict(second))


def test_an_evaluation_equals_the_commands(cohort, run_command):
    y = cohort.y_covariates
    columns = {**cohort.covariates, "y": y, "family": cohort.groups}
    flags = "--methods lasso,ridge --outer-folds 2 --repeats 2 --permutations 3 --groups family"
    expected = pd.read_table(
        run_command("evaluate", cohort.X, columns, *FLAGS, *flags.split()) / "scores.tsv"
    )

    data = {"covariates": cohort.covariates, "groups": cohort.groups}
    plan = {"methods": ["lasso", "ridge"], "outer_cv": 2, "n_repeats": 2, "n_permutations": 3}
    found = evaluate(QUICK, cohort.X, y, **data, **plan)
    for name in ("method", "metric"):
        assert_array_equal(found.scores[name], expected[name])
    for name in ("value", "lower", "upper", "p_value"):
        assert_allclose(found.scores[name], expected[name], atol=1e-3)
    r2 = {
        name: np.mean([r2_score(y, row) for row in rows])
        for name, rows in found.predictions.items()
    }
    differences = pd.DataFrame(found.comparisons).set_index(["method", "reference", "metric"])
    assert_allclose(
        differences.loc["ridge", "lasso", "r2"]["difference"], r2["ridge"] - r2["lasso"]
    )
    assert found.permuted["lasso", "r2"].shape == (3,)
    assert list(found.fits["method"]) == 4 * ["lasso"] + 4 * ["ridge"]


def test_a_stability_run_equals_the_commands(cohort, run_command):
    columns = {**cohort.covariates, "y": cohort.y_covariates}
    out = run_command("stability", cohort.X, columns, *FLAGS, "--resamples", 6, "--bootstrap")
    edges = pd.read_table(out / "edge_stability.tsv")
    expected = np.zeros((10, 10))
    expected[edges["index_a"] - 1, edges["index_b"] - 1] = edges["frequency"]
    plan = {"covariates": cohort.covariates, "n_resamples": 6, "bootstrap": True}
    found = stability(QUICK, cohort.X, cohort.y_covariates, **plan)
    assert_array_equal(found.frequency, expected + expected.T)
    assert_array_equal(found.frequency[cohort.truth > 0], 1.0)
    assert not hasattr(QUICK, "n_features_in_")


def test_a_splitter_gives_the_outer_folds(cohort):
    splitter = GroupKFold(2)
    classifier = SpinnerClassifier(2, 1)
    found = evaluate(classifier, cohort.X, cohort.classes, groups=cohort.groups, outer_cv=splitter)
    for train, test in splitter.split(cohort.X, groups=cohort.groups):
        classifier.fit(cohort.X[train], cohort.classes[train])
        expected = classifier.predict_proba(cohort.X[test])[:, 1]
        assert_allclose(found.predictions["spinner"][0, test], expected, atol=0.02)


def test_the_defaults_are_the_cores():
    renamed = {name: field for field, name in PARAMETERS.items()}
    renamed |= {f"n_{name}": name for name in ("repeats", "permutations", "resamples")}
    compared = 0
    for function, core in [
        (SpinnerRegressor, _core.Options()),
        (SpinnerClassifier, _core.Options()),
        (evaluate, _core.EvaluationOptions()),
        (stability, _core.StabilityOptions()),
        (simulate, _core.SimulationOptions()),
    ]:
        for name, parameter in inspect.signature(function).parameters.items():
            value = getattr(core, renamed.get(name, name), None)
            if value is not None and parameter.default is not None:
                assert parameter.default == value, name
                compared += 1
    assert compared > 35


def test_what_cannot_be_run_is_named(cohort):
    for estimator, plan, message in [
        (make_pipeline(QUICK), {}, "is a Pipeline"),
        (SpinnerRegressor(cv=KFold()), {}, "a splitter can be outer_cv"),
        (QUICK, {"methods": ["svm"]}, "unknown method"),
        (QUICK, {"n_permutations": -1}, "permutations is -1"),
        (QUICK, {"n_repeats": 1.5}, "n_repeats cannot be 1.5"),
    ]:
        with pytest.raises((TypeError, ValueError), match=message):
            evaluate(estimator, cohort.X, cohort.y, **plan)


@pytest.mark.parametrize("backend", ["loky", "threading"])
def test_joblibs_workers_give_the_same_results(cohort, backend):
    def both():
        data = (QUICK, cohort.X, cohort.y)
        return evaluate(*data, n_permutations=1), stability(*data, n_resamples=4)

    with joblib.parallel_config(backend, n_jobs=2, max_nbytes=1000):
        found = both()
    for first, second in zip(found, both(), strict=True):
        assert_same(first, second)


class Watch(SchedulerPlugin):
    """Notes the tasks that end. After `kill_after` of them, it kills the last one's worker."""

    def __init__(self, scheduler, pids, kill_after):
        self.scheduler, self.pids, self.kill_after = scheduler, pids, kill_after
        self.workers, self.sizes, self.left_at_loss = [], [], None

    def transition(self, key, start, finish, *args, **details):
        if (start, finish) != ("processing", "memory"):
            return
        self.workers.append(details["worker"])
        self.sizes.append(len(pickle.dumps(self.scheduler.tasks[key].run_spec)))
        if len(self.workers) == self.kill_after:
            os.kill(self.pids[details["worker"]], signal.SIGKILL)

    def remove_worker(self, scheduler, worker, **details):
        self.left_at_loss = sum(task.state != "memory" for task in scheduler.tasks.values())


@pytest.mark.parametrize("kill_after", [None, 5])
def test_a_dask_cluster_gives_the_same_results_even_if_a_worker_dies(cohort, cluster, kill_after):
    data = (QUICK, cohort.X, cohort.y)
    with Client(cluster) as client:
        client.wait_for_workers(2, timeout=120)
        pids = client.run(os.getpid)
        for pid in (os.getpid(), *pids.values()):
            sockets = psutil.Process(pid).net_connections()
            assert {s.laddr.ip for s in sockets if s.status == "LISTEN"} == {"127.0.0.1"}

        watch = Watch(cluster.scheduler, pids, kill_after)
        cluster.scheduler.add_plugin(watch, name="watch")
        try:
            with joblib.parallel_config("dask"):
                found = stability(*data, n_resamples=40)
        finally:
            cluster.scheduler.remove_plugin("watch")

    assert_same(found, stability(*data, n_resamples=40))
    assert len(watch.workers) >= 41
    assert max(watch.sizes) < cohort.vectors.nbytes / 10, "no task carries the cohort"
    assert not any(name.startswith("spinnerfit") for name in cluster.scheduler.worker_plugins)
    if kill_after:
        assert watch.left_at_loss > 0
    else:
        assert set(watch.workers) == set(pids)


def test_a_tasks_error_comes_back_from_the_cluster(cohort, cluster):
    with (
        Client(cluster),
        joblib.parallel_config("dask"),
        pytest.raises(ValueError, match="separation"),
    ):
        stability(SpinnerClassifier(0, 0), cohort.X, cohort.classes, n_resamples=2)
