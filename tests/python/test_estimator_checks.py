"""scikit-learn's own checks of an estimator."""

import pytest
from sklearn.utils.estimator_checks import check_estimator
from spinnerfit import SpinnerClassifier, SpinnerRegressor

QUICK = {"grid_size": 3, "cv": 2, "n_jobs": 1}

# The only exception: a check cannot apply to symmetric matrices if it uses a number of columns that
# no triangle has. Every check passes when its rows are read as matrices of one column.
NO_TRIANGLE = "the size of no matrix's triangle"


def messages(error):
    return f"{error} {messages(error.__cause__ or error.__context__)}" if error else ""


def failures(estimator):
    results = check_estimator(estimator, on_fail=None, on_skip=None)
    assert sum(result["status"] == "passed" for result in results) >= 25
    return [(r["check_name"], messages(r["exception"])) for r in results if r["status"] == "failed"]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", [SpinnerRegressor, SpinnerClassifier])
def test_the_checks_pass_on_general_matrices(kind):
    assert failures(kind(shape=(-1, 1), **QUICK)) == []


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", [SpinnerRegressor, SpinnerClassifier])
def test_the_checks_pass_on_symmetric_matrices_where_their_data_are_triangles(kind):
    for name, message in failures(kind(**QUICK)):
        assert NO_TRIANGLE in message, (name, message)
