"""The figures show the numbers that they are given."""

import numpy as np
import pytest
from matplotlib import pyplot
from nilearn import plotting as nilearn_plotting
from numpy.testing import assert_allclose, assert_array_equal
from spinnerfit import SpinnerRegressor, evaluate, load_model, plotting, stability

pytestmark = pytest.mark.filterwarnings("ignore::spinnerfit.FitWarning")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def texts(labels):
    return [label.get_text() for label in labels]


@pytest.mark.parametrize("shape", ["symmetric", "general"])
def test_heat_maps_put_the_cluster_first_and_names_on_their_regions(cohort, shape):
    X = cohort.X[:, ::-1, ::-1] if shape == "symmetric" else cohort.X[:, 1:, :1:-1]
    fit = SpinnerRegressor(5, 3, shape=shape).fit(X, cohort.y)
    resampled = stability(fit, X, cohort.y, n_resamples=2)
    rows, first = X.shape[1], 0 if shape == "symmetric" else X.shape[1]
    names = [f"r{i}" for i in range(first + X.shape[2])]
    shown = fit.coef_standardized_ * (1 - np.eye(rows) if shape == "symmetric" else 1)
    for ax, matrix in [
        (plotting.plot_coefficients(fit, region_names=names), shown),
        (plotting.plot_stability(resampled, region_names=names), resampled.frequency),
    ]:
        down = [names.index(name) for name in texts(ax.get_yticklabels())]
        across = [names.index(name) - first for name in texts(ax.get_xticklabels())]
        assert_array_equal(ax.images[0].get_array(), matrix[np.ix_(down, across)])
        assert down[0] in fit.clusters_[0].regions
        assert across[0] + first in fit.clusters_[0].regions


def test_a_model_from_a_file_is_shown_in_its_own_units(cohort, tmp_path):
    fit = SpinnerRegressor(5, 3).fit(cohort.X, cohort.y)
    fit.save_model(tmp_path)
    image = plotting.plot_coefficients(load_model(tmp_path)).images[0]
    assert_array_equal(image.get_array(), fit.coef_)
    with pytest.raises(ValueError, match="tuned no penalty"):
        plotting.plot_tuning(fit)


@pytest.mark.parametrize(
    ("method", "across"),
    [("spinner", "l1"), ("elastic-net", "l1"), ("nuclear", "nuclear"), ("ridge", "ridge")],
)
def test_the_star_marks_the_chosen_penalty(cohort, method, across):
    fit = SpinnerRegressor(method=method, grid_size=4).fit(cohort.X, cohort.y)
    ax = plotting.plot_tuning(fit)
    ((x, y),) = ax.lines[-1].get_xydata()
    assert ax.get_xlabel() == f"lambda_{across}"
    assert_allclose(
        float(texts(ax.get_xticklabels())[int(x)]), getattr(fit, f"lambda_{across}_"), 5e-3
    )
    error = ax.images[0].get_array()[int(y), int(x)] if ax.images else y
    assert error == fit.cv_results_["error"][fit.best_index_]


def test_scores_stand_beside_their_methods(cohort):
    found = evaluate(SpinnerRegressor(5, 3), cohort.X, cohort.y, outer_cv=2)
    ax = plotting.plot_scores(found, "mae")
    errors = [
        np.abs(found.predictions[name] - cohort.y).mean() for name in texts(ax.get_yticklabels())
    ]
    assert_allclose(ax.lines[0].get_xdata(), errors)


def test_the_connectome_has_the_strongest_edges(cohort, monkeypatch):
    monkeypatch.setattr(nilearn_plotting, "plot_connectome", lambda matrix, *_, **__: matrix)
    fit = SpinnerRegressor(5, 0.1).fit(cohort.X, cohort.y)
    assert_array_equal(
        plotting.plot_connectome(fit, np.ones((10, 3)), max_edges=6) > 0, cohort.truth
    )
    with pytest.raises(ValueError, match="coordinates has shape"):
        plotting.plot_connectome(fit, np.ones((9, 3)))
