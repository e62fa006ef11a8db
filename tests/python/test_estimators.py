"""The estimators' numbers and errors."""

import json

import numpy as np
import pandas as pd
import pytest
import spinnerfit
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import Lasso, LogisticRegression, PoissonRegressor
from spinnerfit import FitWarning, SpinnerClassifier, SpinnerRegressor

pytestmark = pytest.mark.filterwarnings("ignore::spinnerfit.FitWarning")


@pytest.mark.parametrize(
    ("estimator", "outcome", "flags"),
    [
        (SpinnerRegressor(), "y_covariates", ""),
        (
            SpinnerRegressor(family="poisson", rule="one-se"),
            "counts",
            "--family poisson --rule one-se",
        ),
        (SpinnerRegressor(method="elastic-net", cv=3), "y", "--method elastic-net --folds 3"),
        (SpinnerClassifier(measure="auc"), "classes", "--family binomial --measure auc"),
    ],
)
def test_a_tuned_fit_equals_the_commands(cohort, run_command, estimator, outcome, flags):
    y = getattr(cohort, outcome)
    weights = 1 + np.arange(len(y)) % 3
    columns = {**cohort.covariates, "y": y, "family": cohort.groups, "w": weights}
    flags += " --outcome y --covariates age,site --groups family --case-weights w"
    out = run_command("fit", cohort.X, columns, *flags.split(), "--grid-size", 4, "--seed", 7)
    summary = json.loads((out / "summary.json").read_text())

    estimator.set_params(grid_size=4, random_state=7, n_jobs=1)
    estimator.fit(cohort.X, y, weights, covariates=cohort.covariates, groups=cohort.groups)

    assert_array_equal(estimator.folds_ + 1, pd.read_table(out / "fitted.tsv")["fold"])
    assert estimator.best_index_ + 1 == summary["cv"]["row"]
    grid = pd.read_table(out / "cv.tsv")
    for name in ("lambda_nuclear", "lambda_l1"):
        assert_allclose(estimator.cv_results_[name], grid[name], rtol=1e-10)
        assert_allclose(getattr(estimator, f"{name}_"), summary[name], rtol=1e-10)
    # The two use different builds of BLAS, so they agree within the certificates, not bit for bit.
    assert estimator.converged_
    assert estimator.dual_gap_ <= 1e-6
    assert_allclose(estimator.objective_, summary["objective"], rtol=1e-6)
    expected = np.loadtxt(out / "coefficients.tsv")
    assert_allclose(estimator.coef_, expected, atol=1e-3 * np.abs(expected).max())
    assert list(estimator.covariate_names_) == list(summary["covariates"])
    assert_allclose(estimator.covariate_coef_, list(summary["covariates"].values()), atol=1e-3)


def test_the_lasso_equals_scikit_learns(cohort):
    fit = SpinnerRegressor(0, 3.0, standardize=False, tol=1e-12).fit(cohort.X, cohort.y)
    lasso = Lasso(3.0 / len(cohort.y), tol=1e-12).fit(cohort.vectors, cohort.y)
    assert_allclose(2 * fit.coef_[np.tril_indices(10, -1)], lasso.coef_, atol=1e-5)
    assert_allclose(fit.predict(cohort.X), lasso.predict(cohort.vectors), atol=1e-5)
    assert fit.cv_results_ is None


def test_ridge_classes_and_counts_equal_scikit_learns(cohort):
    # An edge's coefficient there is twice ours, so 2 |B|^2 / 2 is half its squared norm.
    ridge = {"method": "ridge", "lambda_ridge": 2.0, "standardize": False, "tol": 1e-12}
    ours = SpinnerClassifier(**ridge).fit(cohort.X, cohort.classes)
    theirs = LogisticRegression(tol=1e-10).fit(cohort.vectors, cohort.classes)
    for name in ("predict_proba", "decision_function"):
        assert_allclose(
            getattr(ours, name)(cohort.X), getattr(theirs, name)(cohort.vectors), atol=1e-5
        )
    assert_array_equal(ours.predict(cohort.X), theirs.predict(cohort.vectors))

    ours = SpinnerRegressor(family="poisson", **ridge).fit(cohort.X, cohort.counts)
    theirs = PoissonRegressor(alpha=1 / 80, tol=1e-10).fit(cohort.vectors, cohort.counts)
    assert_allclose(ours.predict(cohort.X), theirs.predict(cohort.vectors), rtol=1e-4)


def test_the_attributes_give_the_prediction(cohort):
    offset = np.linspace(0, 5, 80)
    data = {"covariates": cohort.covariates, "offset": offset}
    fit = SpinnerRegressor(3, 1).fit(cohort.X, cohort.y_covariates + offset, **data)
    dummies = pd.get_dummies(cohort.covariates, drop_first=True).to_numpy(float)
    expected = np.einsum("nij,ij->n", cohort.X, fit.coef_) + dummies @ fit.covariate_coef_
    assert_allclose(fit.predict(cohort.X, **data), expected + fit.intercept_ + offset)
    assert_allclose(fit.covariate_coef_, [0.2, 2, 0], atol=0.25)
    with pytest.raises(ValueError, match="needs offset="):
        fit.predict(cohort.X, covariates=cohort.covariates)


def test_clusters_are_the_planted_blocks():
    made = spinnerfit.simulate(200, 26, shuffle_regions=True)
    fit = SpinnerRegressor(20, 2, n_jobs=1).fit(made.matrices, made.outcome)
    found = {(cluster.sign, frozenset(cluster.regions)) for cluster in fit.clusters_}
    signs = {1: 1, 2: -1, 3: 1}
    assert found == {(signs[k], frozenset(np.flatnonzero(made.blocks == k))) for k in signs}
    assert len(spinnerfit.find_clusters(fit.coef_standardized_, n_clusters=1)) == 1


def test_penalty_weights_spare_an_edge(cohort):
    weights = np.ones((10, 10), dtype=int)
    weights[8, 2] = weights[2, 8] = 0
    fit = SpinnerRegressor(0, 1e4, penalty_weights=weights).fit(cohort.X, cohort.y)
    assert_array_equal(np.argwhere(fit.coef_), [[2, 8], [8, 2]])


def test_the_cores_warnings_are_pythons(cohort):
    with pytest.warns(FitWarning, match="empty"):
        SpinnerRegressor(1e6, 1e6).fit(cohort.X, cohort.y)
    with pytest.warns(ConvergenceWarning, match="did not converge"):
        fit = SpinnerRegressor(1, 1, max_iter=2).fit(cohort.X, cohort.y)
    assert not fit.converged_
    assert fit.dual_gap_ > 1e-6


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"lambda_l1": -1}, "lambda_l1 is -1"),
        ({"lambda_nuclear": "auto"}, "lambda_nuclear cannot be 'auto'"),
        ({"method": "svm"}, "unknown method 'svm'; the choices are"),
        ({"family": "binomial"}, "use SpinnerClassifier"),
        ({"tol": 2}, "^tol is 2"),
        ({"tol": None}, "^tol cannot be None"),
        ({"cv_tol": 0}, "^cv_tol is 0"),
        ({"max_iter": 0}, "^max_iter is 0"),
        ({"cv": 1}, "^cv is 1"),
        ({"cv": 2.5}, "^cv cannot be 2.5"),
        ({"random_state": -1}, "random_state cannot be -1"),
        ({"n_jobs": 0}, "n_jobs is 0"),
        ({"missing": "drop"}, "unknown missing"),
        ({"edge_order": "rows"}, "unknown edge_order"),
        ({"shape": "directed"}, "shape is 'directed'"),
        ({"shape": (5, 20)}, "10 x 10, but 5 x 20"),
        ({"penalty_weights": np.ones((3, 3))}, "3 x 3, but 10 x 10"),
        ({"covariate_columns": [0]}, "needs X to hold vectors"),
    ],
)
def test_a_bad_parameter_is_named(cohort, parameters, message):
    with pytest.raises(ValueError, match=message):
        SpinnerRegressor(**parameters).fit(cohort.X, cohort.y)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"covariates": {"age": [1.0, np.nan] * 40}}, "'age' is missing .* position 1"),
        ({"covariates": pd.Series(["a", None] * 40, name="s", dtype="string")}, "'s' is missing"),
        ({"covariates": {"age": [1, 2, 3, "n/a"] * 20}}, "text 'n/a' among its numbers"),
        ({"covariates": {"age": range(70)}}, "80 matrices, but 70 values"),
        ({"covariates": {"a": range(80), "b": range(0, 160, 2)}}, "collinear"),
        ({"covariates": {"site": ["A"] * 80}}, "'A' for every subject"),
        ({"groups": [1, 2, 3]}, "3 group labels"),
        ({"groups": []}, "0 group labels"),
        ({"groups": [1, 2] * 40}, "5 folds need as many groups"),
        ({"sample_weight": [-1] * 80}, "not negative"),
        ({"offset": [1, 2]}, "offset has shape"),
    ],
)
def test_bad_data_is_named_and_the_last_fit_stays(cohort, data, message):
    fit = SpinnerRegressor(1, 1).fit(cohort.vectors, cohort.y)
    before = fit.predict(cohort.vectors)
    with pytest.raises(ValueError, match=message):
        fit.set_params(lambda_l1=None).fit(cohort.X[:, :6, :6], cohort.y, **data)
    assert_array_equal(fit.predict(cohort.vectors), before)
