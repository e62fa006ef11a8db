"""test_subnetworks: in this process, in the command, and on joblib's and Dask's workers."""

import dataclasses
import inspect
import pickle

import joblib
import numpy as np
import pandas as pd
import pytest
from distributed import Client
from numpy.testing import assert_allclose, assert_array_equal, assert_equal
from scipy.stats import ttest_ind
from spinnerfit import SpinnerClassifier, SpinnerRegressor, _core, test_subnetworks

pytestmark = pytest.mark.filterwarnings("ignore::spinnerfit.FitWarning")
EVERY = ["scan", "global", "nbs", "tfnbs", "max-t", "fdr"]


def test_a_test_equals_the_commands(cohort, run_command):
    blocks = np.arange(80) // 40
    columns = {**cohort.covariates, "y": cohort.y_covariates, "block": blocks}
    flags = "--outcome y --covariates age,site --blocks block --height 2 --permutations 99"
    out = run_command("test", cohort.X, columns, *flags.split(), "--statistics", ",".join(EVERY))
    given = {"covariates": cohort.covariates, "blocks": blocks, "statistics": EVERY, "height": 2}
    found = test_subnetworks(SpinnerRegressor(), cohort.X, columns["y"], n_permutations=99, **given)

    expected = pd.read_table(out / "subnetworks.tsv")
    for name in ("statistic", "n_regions", "n_edges"):
        assert_array_equal(found.subnetworks[name], expected[name])
    for name in ("score", "p_value"):
        assert_allclose(found.subnetworks[name], expected[name], rtol=1e-4)
    edges = pd.read_table(out / "subnetwork_edges.tsv")
    for name in ("subnetwork", "index_a", "index_b"):
        assert_array_equal(found.edges[name] + 1, edges[name])
    assert set(found.regions["region"][found.regions["subnetwork"] == 0]) == {0, 1, 2, 3}
    assert found.permuted["scan"].shape == (99,)


def test_two_groups_of_directed_matrices_have_students_t(cohort):
    X = cohort.X[:, :3, 3:8]
    plan = {"statistics": ["max-t"], "factors": 0, "n_permutations": 19}
    found = test_subnetworks(SpinnerClassifier(shape="general"), X, cohort.classes, **plan)
    expected = ttest_ind(X[cohort.classes == "patient"], X[cohort.classes == "control"]).statistic
    assert_allclose(found.t, expected, atol=1e-5)
    assert_array_equal(found.edges["t"], found.t[found.edges["index_a"], found.edges["index_b"]])
    assert found.edge_p_values["max-t"].min() == found.statistics["p_value"][0]


def test_a_models_clusters_are_tested_on_other_subjects(cohort):
    fit = SpinnerRegressor(8, 3).fit(cohort.X[:40], cohort.y[:40])
    rest = (fit, cohort.X[40:], cohort.y[40:])
    found = test_subnetworks(*rest, clusters=fit.clusters_, n_permutations=99)
    assert_array_equal(found.clusters[0].regions, fit.clusters_[0].regions)
    assert found.subnetworks["p_value"][0] == 0.01
    split = test_subnetworks(fit, cohort.X, cohort.y, split=0.75, n_permutations=19)
    assert len(split.subjects) == 20


def test_the_defaults_are_the_cores_and_bad_settings_are_named(cohort):
    parameters = inspect.signature(test_subnetworks).parameters
    for name, value in vars(_core.TestOptions()).items():
        default = parameters["n_permutations" if name == "permutations" else name].default
        assert default == (None if value == [] else value), name
    for plan, message in [
        ({"statistics": ["tfce"]}, "unknown statistic"),
        ({"n_permutations": 0.5}, "n_permutations cannot be 0.5"),
        ({"blocks": [1, 2]}, "2 block labels"),
    ]:
        with pytest.raises(ValueError, match=message):
            test_subnetworks(SpinnerRegressor(), cohort.X, cohort.y, **plan)


@pytest.mark.parametrize("backend", ["threading", "dask"])
def test_workers_give_the_same_results(cohort, cluster, backend):
    def run():
        found = test_subnetworks(SpinnerRegressor(), cohort.X, cohort.y, n_permutations=999)
        return dataclasses.asdict(found)

    with Client(cluster), joblib.parallel_config(backend, n_jobs=2):
        found = run()
    assert_equal(found, run())


def test_a_models_clusters_are_refused_for_its_own_subjects(cohort):
    fit = SpinnerRegressor(8, 3).fit(cohort.X[:40], cohort.y[:40])
    clusters = pickle.loads(pickle.dumps(fit.clusters_))
    with pytest.raises(ValueError, match="very matrices of 3 of these subjects"):
        test_subnetworks(fit, cohort.X[37:], cohort.y[37:], clusters=clusters)


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_clusters_are_tested_in_their_models_tangent_space(n_jobs):
    rng = np.random.default_rng(0)
    y, series = rng.normal(size=120), rng.normal(size=(120, 8, 100))
    series[:, :3] += np.exp(0.4 * y)[:, None, None] * rng.normal(size=(120, 1, 100))
    X = np.array([np.corrcoef(scan) for scan in series])
    fit = SpinnerRegressor(3, 3, connectivity="tangent", shrinkage=0.3).fit(X[:60], y[:60])
    rest = {"X": X[60:], "y": y[60:], "n_permutations": 19}
    found = test_subnetworks(SpinnerRegressor(), **rest, clusters=fit.clusters_, n_jobs=n_jobs)
    assert_array_equal(found.t, test_subnetworks(fit, **rest, statistics=["global"]).t)


def test_the_positive_class_is_named_or_chosen(cohort):
    labels = np.where(cohort.y > np.median(cohort.y), "ADHD", "Control")
    with pytest.warns(UserWarning, match="positive class of 'y' is 'Control'.*positive_class can"):
        usual = SpinnerClassifier(1, 1).fit(cohort.X, labels)
    chosen = SpinnerClassifier(1, 1, positive_class="ADHD").fit(cohort.X, labels)
    assert np.abs(usual.coef_).max() > 0.01
    assert chosen.coef_ == pytest.approx(-usual.coef_, abs=1e-4)
    for name in ("predict_proba", "decision_function"):
        expected = getattr(usual, name)(cohort.X)
        assert getattr(chosen, name)(cohort.X) == pytest.approx(expected, abs=1e-3)
    settings = {"statistics": ["global"], "n_permutations": 19}
    by_number = test_subnetworks(SpinnerClassifier(), cohort.X, labels == "ADHD", **settings)
    assert_array_equal(test_subnetworks(chosen, cohort.X, labels, **settings).t, by_number.t)
    with pytest.raises(ValueError, match="one of two classes"):
        SpinnerClassifier(positive_class="adhd").fit(cohort.X, labels)
