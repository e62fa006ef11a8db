"""Pickles are stored data. pickles_v1.pkl is of format version 1 and must never change."""

import pickle
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from spinnerfit import SpinnerClassifier, SpinnerRegressor, evaluate, plotting, stability

pytestmark = pytest.mark.filterwarnings("ignore::spinnerfit.FitWarning")
SAMPLE = Path(__file__).parent / "pickles_v1.pkl"


def make_sample():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(30, 4, 4))
    X += X.transpose(0, 2, 1)
    table = {"site": ["A", "B"] * 15}
    y = X[:, :3, :3].sum(axis=(1, 2)) - np.trace(X[:, :3, :3].T) + rng.normal(size=30)
    regressor = SpinnerRegressor(grid_size=3).fit(X, y, covariates=table)
    classifier = SpinnerClassifier(1.0, 1.0).fit(X, np.where(y > 0, "yes", "no"))
    return {
        "X": X,
        "y": y,
        "table": table,
        "regressor": regressor,
        "predicted": regressor.predict(X, covariates=table),
        "classifier": classifier,
        "probabilities": classifier.predict_proba(X),
        "evaluation": evaluate(regressor, X, y, outer_cv=2),
        "stability": stability(regressor, X, y, n_resamples=2),
    }


def test_the_first_format_still_works(tmp_path):
    old = pickle.loads(SAMPLE.read_bytes())
    X, regressor = old["X"], old["regressor"]
    assert_allclose(regressor.predict(X, covariates=old["table"]), old["predicted"])
    assert_allclose(old["classifier"].predict_proba(X), old["probabilities"])
    assert_array_equal(np.sort(regressor.clusters_[0].regions), [0, 1, 2])
    regressor.save_model(tmp_path)
    plotting.pyplot.close(plotting.plot_tuning(regressor).figure)

    new = make_sample()
    for name in ("regressor", "classifier", "evaluation", "stability"):
        fitted = {key for key in vars(new[name]) if not hasattr(type(new[name]), key)}
        assert fitted <= vars(old[name]).keys(), "a new attribute needs a value for old pickles"


def test_a_pickle_names_no_private_module():
    stored = pickle.dumps(make_sample())
    assert b"spinnerfit" in stored
    assert b"spinnerfit." not in stored
    assert b"sklearn" not in stored


def test_a_later_format_is_refused():
    state = SpinnerRegressor().__getstate__() | {"format_version": 2}
    with pytest.raises(ValueError, match="format_version is 2"):
        SpinnerRegressor().__setstate__(state)
