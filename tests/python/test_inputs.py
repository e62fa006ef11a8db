"""The forms in which matrices and covariates may come."""

import numpy as np
import pandas as pd
import pytest
from nilearn.connectome import ConnectivityMeasure, sym_matrix_to_vec
from numpy.testing import assert_allclose, assert_array_equal
from spinnerfit import SpinnerRegressor, load_model

pytestmark = pytest.mark.filterwarnings("error")


def picked(places):
    return lambda X: X[(slice(None), *places)]


def with_infinite_diagonal(X):
    return sym_matrix_to_vec(np.where(np.eye(10), np.inf, X))


@pytest.mark.parametrize(
    ("order", "convert"),
    [
        ("auto", sym_matrix_to_vec),
        ("auto", with_infinite_diagonal),
        ("auto", lambda X: sym_matrix_to_vec(X, discard_diagonal=True)),
        ("lower-diagonal", lambda X: sym_matrix_to_vec(X * (1 + np.diag(range(10))))),
        ("upper", picked(np.triu_indices(10, 1))),
        ("upper-diagonal", picked(np.triu_indices(10))),
        ("full", lambda X: X.reshape(len(X), -1)),
        ("auto", list),
        ("auto", np.asfortranarray),
        ("auto", np.triu),
    ],
)
def test_every_form_gives_the_fit_of_the_matrices(cohort, order, convert):
    expected = SpinnerRegressor(3, 1, edge_order=order).fit(cohort.X, cohort.y)
    fit = SpinnerRegressor(3, 1, edge_order=order).fit(convert(cohort.X), cohort.y)
    assert_array_equal(fit.coef_, expected.coef_)
    predicted = expected.predict(cohort.X)
    assert_array_equal(fit.predict(convert(cohort.X)), predicted)
    assert_array_equal(fit.predict(cohort.X), predicted)
    assert_array_equal(expected.predict(convert(cohort.X)), predicted)


@pytest.mark.parametrize("discard", [False, True])
@pytest.mark.parametrize("kind", ["correlation", "partial correlation", "precision", "tangent"])
def test_nilearns_vectors_are_never_misread_in_silence(kind, discard, recwarn):
    rng = np.random.default_rng(1)
    mixing = np.eye(6) + rng.normal(0, 0.3, (6, 6))
    series = list(rng.normal(size=(20, 60, 6)) @ mixing)
    vectors = ConnectivityMeasure(
        kind=kind, vectorize=True, discard_diagonal=discard
    ).fit_transform(series)
    fit = SpinnerRegressor(method="ridge", lambda_ridge=1).fit(vectors, rng.normal(size=20))
    doubted = any("edge_order" in str(warning.message) for warning in recwarn)
    assert doubted == (kind == "tangent" or (kind == "precision" and not discard))
    assert kind == "tangent" or fit.coef_.shape == (6, 6)


def test_general_matrices_keep_their_rows_and_columns():
    rng = np.random.default_rng(2)
    X, truth = rng.normal(size=(60, 3, 5)), np.outer([1, 0, -1], [0, 1, 2, 0, 0])
    y = np.einsum("nij,ij->n", X, truth)
    fit = SpinnerRegressor(0.01, 0.01, shape="general").fit(X, y)
    assert_allclose(fit.coef_, truth, atol=0.01)
    flat = SpinnerRegressor(0.01, 0.01, shape=(3, -1)).fit(X.reshape(60, 15), y)
    assert_array_equal(flat.coef_, fit.coef_)


def test_a_missing_edge_is_refused_or_takes_the_training_mean(cohort):
    gaps, filled = cohort.X.copy(), cohort.X.copy()
    gaps[3, [1, 2], [2, 1]] = np.nan
    filled[3, [1, 2], [2, 1]] = np.nanmean(gaps[:, 1, 2])
    with pytest.raises(ValueError, match=r"X\[3\] contains NaN at the edge \[2, 1\]"):
        SpinnerRegressor(3, 1).fit(gaps, cohort.y)
    fit = SpinnerRegressor(3, 1, missing="mean").fit(gaps, cohort.y)
    assert_allclose(fit.predict(gaps), fit.predict(filled))


def test_matrices_of_the_wrong_form_are_named(cohort):
    skewed = cohort.X.copy()
    skewed[5, 0, 7] += 0.1
    for X, message in [
        (skewed, r"X\[5\] is not symmetric: \[0, 7\]"),
        (cohort.X.T, "Move the subjects to the first axis"),
        (cohort.vectors[:, :44], "44 columns of edges"),
        (cohort.X[None], "must hold matrices or vectors"),
    ]:
        with pytest.raises(ValueError, match=message):
            SpinnerRegressor(3, 1).fit(X, cohort.y)
    fit = SpinnerRegressor(3, 1).fit(cohort.X, cohort.y)
    with pytest.raises(ValueError, match="9 x 9, but 10 x 10"):
        fit.predict(cohort.X[:, :9, :9])
    with pytest.raises(ValueError, match="36 columns of edges, but matrices of 10 x 10 have 45"):
        fit.predict(cohort.vectors[:, :36])


def test_every_form_of_covariates_gives_one_fit(cohort):
    y, table = cohort.y_covariates, cohort.covariates
    expected = SpinnerRegressor(3, 1).fit(cohort.X, y, covariates=table)
    predicted = expected.predict(cohort.X, covariates=table)
    dummies = pd.get_dummies(table, drop_first=True)
    codes = table.assign(site=pd.Categorical(table["site"].map(ord)))
    for given in (dict(table), table.to_numpy(), dummies, dummies.to_numpy(float), codes):
        fit = SpinnerRegressor(3, 1).fit(cohort.X, y, covariates=given)
        assert_allclose(fit.predict(cohort.X, covariates=given), predicted)

    frame = pd.DataFrame(cohort.vectors).add_prefix("edge").join(table)
    stacked = np.hstack([dummies.to_numpy(float), cohort.vectors])
    for X, wanted in [(frame, ["age", "site"]), (frame, [-2, -1]), (stacked, range(3))]:
        fit = SpinnerRegressor(3, 1, covariate_columns=wanted).fit(X, y)
        assert_allclose(fit.predict(X), predicted)
        assert_allclose(
            fit.predict(cohort.X, covariates=X[:, :3] if X is stacked else table), predicted
        )


def test_new_covariates_are_matched_by_name_and_level(cohort):
    table = cohort.covariates
    fit = SpinnerRegressor(3, 1).fit(cohort.X, cohort.y_covariates, covariates=table)
    predicted = fit.predict(cohort.X, covariates=table)
    other = {"extra": table["age"] * 2, "SITE": table["site"].str.lower(), "Age": table["age"]}
    assert_array_equal(fit.predict(cohort.X, covariates=other), predicted)
    assert_allclose(fit.predict(cohort.X[:1], covariates=table[:1]), predicted[:1])
    for given, message in [
        (None, "needs the covariates age, site"),
        (table[["age"]], "'site' is not among: age"),
        (table.assign(site="D"), "level 'D', which the model has not seen; it knows A, B, C"),
        (table.assign(age="old"), "'age' must hold numbers"),
    ]:
        with pytest.raises(ValueError, match=message):
            fit.predict(cohort.X, covariates=given)


def with_a_bad_region(X):
    X = X.copy()
    X[5, 3, :] = X[5, :, 3] = np.nan
    X[6, 2, :] = X[6, :, 2] = 0
    return X


@pytest.mark.parametrize(
    ("order", "convert"),
    [
        ("lower-diagonal", lambda X: sym_matrix_to_vec(with_a_bad_region(X))),
        ("lower-diagonal", lambda X: sym_matrix_to_vec(X + np.diag([17, -1] * 5))),
        ("upper-diagonal", picked(np.triu_indices(10))),
    ],
)
def test_a_diagonal_is_found_despite_odd_entries(cohort, order, convert):
    X = np.where(np.eye(10), 1, cohort.X)
    fit = SpinnerRegressor(3, 1, missing="mean").fit(convert(X), cohort.y)
    assert (fit.edge_order_, fit.coef_.shape) == (order, (10, 10))


def test_vectors_that_only_resemble_a_triangle(cohort):
    flat = SpinnerRegressor(3, 1).fit(cohort.X[:, :6, :6].reshape(-1, 36), cohort.y)
    assert flat.coef_.shape == (6, 6)
    counts = np.random.default_rng(0).poisson(30, (len(cohort.y), 55))
    with pytest.warns(UserWarning, match="Say which"):
        SpinnerRegressor(0.1, 0.1).fit(counts, cohort.y)


def test_a_saved_model_keeps_its_edge_order(cohort, tmp_path):
    upper = picked(np.triu_indices(10, 1))(cohort.X)
    fit = SpinnerRegressor(3, 1, edge_order="upper").fit(upper, cohort.y)
    fit.save_model(tmp_path)
    assert_array_equal(load_model(tmp_path).predict(upper), fit.predict(cohort.X))


def test_labels_in_another_order_are_refused(cohort):
    ids = [f"s{i}" for i in range(len(cohort.y))]
    y, table = pd.Series(cohort.y, ids), cohort.covariates.set_axis(ids)
    with pytest.raises(ValueError, match="y and covariates have the same index"):
        SpinnerRegressor(3, 1).fit(cohort.X, y, covariates=table[::-1])
    names = list("abcdefghij")
    frames = [pd.DataFrame(matrix, names, names) for matrix in cohort.X]
    fit = SpinnerRegressor(3, 1).fit(frames, y)
    assert list(fit.region_names_) == names
    backwards = frames[0].iloc[::-1, ::-1]
    with pytest.raises(ValueError, match="regions in another order"):
        fit.predict([backwards])
    with pytest.raises(ValueError, match=r"X\[1\] does not have the regions"):
        fit.predict([frames[0], backwards])


def test_text_that_is_no_factor_and_empty_subjects_are_refused(cohort):
    ages = cohort.covariates["age"].astype(str).to_numpy()
    for column, message in [
        (ages, "numbers as text"),
        (["n/a", *ages[1:]], "is missing"),
        ([f"id{age}" for age in ages], "different values"),
    ]:
        with pytest.raises(ValueError, match=message):
            SpinnerRegressor(3, 1).fit(cohort.X, cohort.y, covariates={"age": column})
    X = cohort.X.copy()
    X[2] = np.nan
    with pytest.raises(ValueError, match=r"X\[2\] contains NaN at every edge"):
        SpinnerRegressor(3, 1, missing="mean").fit(X, cohort.y)


def test_correlations_in_the_other_triangle_draw_a_warning():
    rng = np.random.default_rng(0)
    series = rng.normal(size=(20, 60, 100)) + 2 * rng.normal(size=(20, 4, 100)).repeat(15, axis=1)
    matrices, y = np.array([np.corrcoef(one) for one in series]), rng.normal(size=20)
    upper, lower = picked(np.triu_indices(60, 1)), picked(np.tril_indices(60, -1))
    for vectors, wrong, right in ((upper, "auto", "upper"), (lower, "upper", "lower")):
        ridge = SpinnerRegressor(method="ridge", lambda_ridge=1, edge_order=right)
        assert ridge.fit(vectors(matrices), y).coef_.shape == (60, 60)
        with pytest.warns(UserWarning, match=f"only with edge_order='{right}'"):
            ridge.set_params(edge_order=wrong).fit(vectors(matrices), y)
