"""More than two classes, times to an event, and matrices in single precision."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import softmax
from sklearn.model_selection import cross_val_score
from spinnerfit import (
    SpinnerClassifier,
    SpinnerRegressor,
    SpinnerSurvival,
    evaluate,
    load_model,
    plotting,
    stability,
    test_subnetworks,
)

pytestmark = pytest.mark.filterwarnings("ignore::spinnerfit.FitWarning")


@pytest.fixture(scope="module")
def levels(cohort):
    """The command's order of these labels is not scikit-learn's."""
    return np.array(["low", "Mid", "high"])[
        np.digitize(cohort.y, np.quantile(cohort.y, [1 / 3, 2 / 3]))
    ]


@pytest.fixture(scope="module")
def times(cohort):
    rng = np.random.default_rng(1)
    months = np.ceil(rng.exponential(10 * np.exp(cohort.y.mean() - cohort.y)))
    return pd.DataFrame({"months": months, "died": rng.binomial(1, 0.8, 80)})


def test_each_class_has_coefficients_that_give_its_probability(cohort, levels):
    age = cohort.covariates[["age"]]
    model = SpinnerClassifier(1.0, 0.5).fit(cohort.X, levels, covariates=age)
    linear = np.einsum("nij,kij->nk", cohort.X, model.coef_) + model.intercept_
    linear += age.to_numpy() @ model.covariate_coef_.T
    assert_allclose(model.decision_function(cohort.X, covariates=age), linear, atol=1e-10)
    assert_allclose(model.predict_proba(cohort.X, covariates=age), softmax(linear, axis=1))
    assert model.score(cohort.X, levels, covariates=age) > 0.7
    signs = {model.classes_[each.of_class]: each.sign for each in model.clusters_[::-1]}
    assert (signs["high"], signs["low"]) == (1, -1)
    plotting.pyplot.close(plotting.plot_coefficients(model, of_class="high").figure)
    with pytest.raises(ValueError, match="of_class must be one of"):
        plotting.plot_coefficients(model)


def test_the_commands_model_of_classes_loads_in_sorted_order(cohort, levels, run_command, tmp_path):
    penalties = ["--lambda-nuclear", 1, "--lambda-l1", 0.5, "--tol", 1e-10]
    folder = run_command(
        "fit", cohort.X, {"y": levels}, "--outcome", "y", "--family", "multinomial", *penalties
    )
    ours = SpinnerClassifier(1.0, 0.5, tol=1e-10).fit(cohort.X, levels)
    loaded = pickle.loads(pickle.dumps(load_model(folder)))
    assert_array_equal(loaded.classes_, ours.classes_)
    assert_allclose(loaded.coef_, ours.coef_, atol=1e-3)
    assert_allclose(loaded.predict_proba(cohort.X), ours.predict_proba(cohort.X), atol=1e-4)
    loaded.save_model(tmp_path)
    assert_array_equal(load_model(tmp_path).predict_proba(cohort.X), loaded.predict_proba(cohort.X))


def test_runs_have_a_result_for_each_class(cohort, levels):
    model = SpinnerClassifier(1.0, 0.5)
    nested = evaluate(model, cohort.X, levels, tol=1e-9)
    inside = nested.folds[0] == 0
    expected = SpinnerClassifier(1.0, 0.5, tol=1e-9).fit(cohort.X[~inside], levels[~inside])
    assert_allclose(
        nested.predictions["spinner"][0, inside],
        expected.predict_proba(cohort.X[inside]),
        atol=1e-3,
    )
    stable = stability(model, cohort.X, levels, n_resamples=4, n_jobs=2)
    assert (
        stable.classes["high"].median[:4, :4].sum() > 0 > stable.classes["low"].median[:4, :4].sum()
    )
    plotting.pyplot.close(plotting.plot_stability(stable, of_class="low").figure)
    tested = pickle.loads(
        pickle.dumps(test_subnetworks(model, cohort.X, levels, n_permutations=99))
    )
    assert tested.classes["high"].t[:4, :4].sum() > 0 > tested.classes["low"].t[:4, :4].sum()


def test_survival_is_the_commands(cohort, times, run_command):
    sites = cohort.covariates["site"]
    flags = ["--family", "cox", "--outcome", "months", "--event", "died", "--strata", "site"]
    folder = run_command("fit", cohort.X, times.assign(site=sites), *flags, "--grid-size", 4)
    model = SpinnerSurvival(grid_size=4).fit(cohort.X, times, strata=sites)
    assert_allclose(model.predict(cohort.X), pd.read_csv(folder / "fitted.tsv", sep="\t").fitted)
    curves = pickle.loads(pickle.dumps(model)).predict_survival(cohort.X, [2, 9], strata=sites)
    assert_allclose(load_model(folder).predict_survival(cohort.X, [2, 9], strata=sites), curves)
    assert (curves[:, 0] > curves[:, 1]).all()
    with pytest.raises(ValueError, match="needs strata="):
        model.predict_survival(cohort.X, 2)


def test_survival_takes_scikit_survivals_arrays_and_scores_by_concordance(cohort, times):
    y = np.rec.fromarrays([times.died == 1, times.months], names=["event", "time"])
    model = SpinnerSurvival(2.0, 1.0).fit(cohort.X, y)
    assert_array_equal(SpinnerSurvival(2.0, 1.0).fit(cohort.X, times.to_numpy()).coef_, model.coef_)
    time, event, risk = y.time[:, None], y.event[:, None], model.predict(cohort.X)[:, None]
    pairs = event & ((time < time.T) | ((time == time.T) & ~event.T))
    assert model.score(cohort.X, y) == pytest.approx(np.mean((risk > risk.T)[pairs]))
    assert cross_val_score(model, cohort.X, y, cv=3).mean() > 0.6
    scores = pd.DataFrame(evaluate(model, cohort.X, y, n_jobs=2).scores)
    assert scores.query("method == 'spinner' and metric == 'concordance'").value.item() > 0.6
    with pytest.raises(ValueError, match="two columns"):
        model.fit(cohort.X, times.months)


def test_a_sequential_test_is_the_same_on_workers(cohort):
    arguments = SpinnerRegressor(method="ridge"), cohort.X, cohort.covariates["age"]
    alone, shared = (
        evaluate(*arguments, n_permutations=99, stop_after=3, n_jobs=jobs) for jobs in (1, 2)
    )
    assert len(alone.permuted["ridge", "r2"]) < 99
    assert_array_equal(alone.scores["p_value"], shared.scores["p_value"])


def test_cpm_tunes_its_threshold(cohort):
    model = SpinnerRegressor(method="cpm", cpm_threshold=[0.01, 0.9]).fit(cohort.X, cohort.y)
    assert (model.cpm_threshold_, list(model.cv_results_["cpm_threshold"])) == (0.01, [0.9, 0.01])
    given = SpinnerRegressor(method="cpm", cpm_threshold=0.01).fit(cohort.X, cohort.y)
    assert_array_equal(given.coef_, model.coef_)


@pytest.mark.parametrize("options", [{}, {"method": "ridge"}, {"connectivity": "tangent"}])
@pytest.mark.parametrize("skew", [0.0, 1e-7])
def test_single_precision_gives_what_the_same_numbers_do_in_double(scans, options, skew):
    """A mean of two unequal triangles may need double precision."""
    single = (scans.correlations + skew * np.tri(8, k=-1)).astype(np.float32)
    narrow, wide = (
        SpinnerRegressor(grid_size=4, **options)
        .fit(X, scans.y, sites=scans.sites)
        .predict(X, sites=scans.sites)
        for X in (single, single.astype(float))
    )
    assert_array_equal(narrow, wide)
