"""scikit-learn's own checks of an estimator."""

import numpy as np
import pytest
from sklearn.utils.estimator_checks import check_estimator
from spinnerfit import SpinnerClassifier, SpinnerRegressor

QUICK = {"grid_size": 3, "cv": 2, "n_jobs": 1}

# This asks two fits to agree to 1e-7, which a duality gap of 1e-6 does not promise; and an edge's
# z-score counts a weighted subject once in its divisor n - 1. The last test here takes its place.
TOO_EXACT = "check_sample_weight_equivalence_on_dense_data"

# A check cannot apply to symmetric matrices if it uses a number of columns that no triangle has.
# Those checks run with their rows read as matrices of one column.
NO_TRIANGLE = "the size of no matrix's triangle"


def messages(error):
    return f"{error} {messages(error.__cause__ or error.__context__)}" if error else ""


def failures(estimator):
    results = check_estimator(estimator, on_fail=None, on_skip=None)
    assert sum(result["status"] == "passed" for result in results) >= 25
    failed = [r for r in results if r["status"] == "failed" and r["check_name"] != TOO_EXACT]
    return [(result["check_name"], messages(result["exception"])) for result in failed]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", [SpinnerRegressor, SpinnerClassifier])
def test_the_checks_pass_on_general_matrices(kind):
    assert failures(kind(shape=(-1, 1), **QUICK)) == []


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", [SpinnerRegressor, SpinnerClassifier])
def test_the_checks_pass_on_symmetric_matrices_where_their_data_are_triangles(kind):
    for name, message in failures(kind(**QUICK)):
        assert NO_TRIANGLE in message, (name, message)


@pytest.mark.parametrize(
    ("kind", "outcome"), [(SpinnerRegressor, "y"), (SpinnerClassifier, "classes")]
)
def test_whole_weights_repeat_and_remove_subjects(cohort, kind, outcome):
    y, weights = getattr(cohort, outcome), np.arange(80) % 4
    weighted = kind(1, 0.3, standardize=False, tol=1e-10).fit(cohort.X, y, weights)
    repeated = kind(1, 0.3, standardize=False, tol=1e-10).fit(
        cohort.X.repeat(weights, 0), y.repeat(weights)
    )
    assert weighted.objective_ == pytest.approx(repeated.objective_, rel=2e-10)
    np.testing.assert_allclose(weighted.coef_, repeated.coef_, atol=1e-4)
