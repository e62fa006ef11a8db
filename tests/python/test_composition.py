"""Splitters, pipelines, and how covariates and groups travel through them."""

import numpy as np
import pandas as pd
import pytest
import sklearn
from numpy.testing import assert_allclose, assert_array_equal
from sklearn import model_selection as selection
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer
from spinnerfit import SpinnerClassifier, SpinnerRegressor

pytestmark = pytest.mark.filterwarnings("ignore::spinnerfit.FitWarning")
SMALL = {"lambda_nuclear": 0, "grid_l1": [1.0, 8.0], "cv": 3, "n_jobs": 1}


def splits_no_group(folds, groups):
    return (pd.Series(folds).groupby(groups).nunique() == 1).all()


def test_a_splitters_folds_give_the_errors_that_scikit_learn_finds(cohort):
    splitter = selection.GroupKFold(4)
    fit = SpinnerRegressor(**SMALL | {"cv": splitter}, cv_tol=1e-9)
    fit.fit(cohort.X, cohort.y, groups=cohort.groups)
    for fold, (_, test) in enumerate(splitter.split(cohort.X, groups=cohort.groups)):
        assert_array_equal(np.flatnonzero(fit.folds_ == fold), test)
    for penalty, error in zip(fit.cv_results_["lambda_l1"], fit.cv_results_["error"], strict=True):
        fixed = SpinnerRegressor(0, penalty, tol=1e-9)
        held = selection.cross_val_predict(
            fixed, cohort.X, cohort.y, groups=cohort.groups, cv=splitter
        )
        assert_allclose(error, np.mean((held - cohort.y) ** 2), rtol=1e-3)


@pytest.mark.parametrize(
    ("cv", "message"),
    [
        (selection.RepeatedKFold(random_state=0), "more than once"),
        (selection.TimeSeriesSplit(), "does not train on exactly"),
        (selection.ShuffleSplit(1, random_state=0), "never holds some subjects out"),
        (selection.KFold(3), "split a group"),
    ],
)
@pytest.mark.filterwarnings("ignore:The groups parameter is ignored")
def test_a_splitter_that_gives_no_valid_folds_is_refused(cohort, cv, message):
    with pytest.raises(ValueError, match=message):
        SpinnerRegressor(cv=cv).fit(cohort.X, cohort.y, groups=cohort.groups)


@pytest.mark.parametrize("kind", [SpinnerRegressor, SpinnerClassifier])
def test_routing_takes_covariates_and_groups_through_a_pipeline(cohort, kind):
    y = cohort.y_covariates if kind is SpinnerRegressor else cohort.classes
    table, groups = cohort.covariates, cohort.groups
    with sklearn.config_context(enable_metadata_routing=True):
        results = selection.cross_validate(
            make_pipeline(FunctionTransformer(np.tanh), kind(**SMALL)),
            cohort.X,
            y,
            cv=selection.GroupKFold(2),
            params={"covariates": table, "groups": groups},
            return_estimator=True,
            return_indices=True,
            error_score="raise",
        )
    X = np.tanh(cohort.X)
    for k, (train, test) in enumerate(zip(*results["indices"].values(), strict=True)):
        assert splits_no_group(results["estimator"][k][-1].folds_, groups[train])
        fit = kind(**SMALL).fit(
            X[train], y[train], covariates=table.iloc[train], groups=groups[train]
        )
        assert results["test_score"][k] == fit.score(X[test], y[test], covariates=table.iloc[test])


def test_covariates_in_x_reach_any_scorer_without_routing(cohort):
    frame = pd.DataFrame(cohort.vectors).add_prefix("edge").join(cohort.covariates)
    results = selection.cross_validate(
        SpinnerRegressor(**SMALL, covariate_columns=["age", "site"]),
        frame,
        cohort.y_covariates,
        groups=cohort.groups,
        params={"groups": cohort.groups},
        cv=selection.GroupKFold(4),
        scoring="r2",
        return_estimator=True,
        return_indices=True,
    )
    assert results["test_score"].min() > 0.9
    for fit, train in zip(results["estimator"], results["indices"]["train"], strict=True):
        assert splits_no_group(fit.folds_, cohort.groups[train])


def test_a_grid_search_takes_matrices(cohort):
    grid = {"lambda_l1": [1e3, 1.0]}
    search = selection.GridSearchCV(SpinnerClassifier(1.0), grid, scoring="roc_auc", cv=2)
    search.fit(cohort.X, cohort.classes)
    assert search.best_params_ == {"lambda_l1": 1.0}
    assert search.best_score_ > 0.8
