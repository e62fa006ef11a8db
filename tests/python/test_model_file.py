"""model.json, from the command to Python and back."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import expit
from sklearn.metrics import get_scorer
from spinnerfit import SpinnerClassifier, SpinnerRegressor, load_model

SAMPLE = Path(__file__).parents[1] / "io/results/model_v1.json"


def predictions(run_command, X, columns, model):
    return pd.read_table(run_command("predict", X, columns, "--model", model))["prediction"]


def test_the_first_format_still_predicts_and_is_written_back_unchanged(tmp_path):
    model = load_model(SAMPLE)
    X = np.full((1, 4, 4), 0.5)
    X[0, 2] = X[0, :, 2] = np.nan  # The dropped region.
    X[0, 1, 3] = X[0, 3, 1] = 0.2
    eta = -0.25 + 0.5 * 3 - 2 + 2 * (0.1 * np.arctanh(0.5) - 0.3 * np.arctanh(0.2))
    found = model.predict_proba(X, covariates={"Age": [3], "Site": ["Z"]})
    assert_allclose(found, [[expit(-eta), expit(eta)]])
    assert list(model.classes_) == ["control", "patient"]
    model.save_model(tmp_path)
    assert (tmp_path / "model.json").read_bytes() == SAMPLE.read_bytes()

    with pytest.raises(ValueError, match=r"'Age' is missing \(-9999"):
        model.predict(X, covariates={"Age": [-9999.0], "Site": ["Z"]})
    with pytest.raises(ValueError, match="fisher-z, needs correlations"):
        model.predict(2 * X, covariates={"Age": [3], "Site": ["Z"]})


@pytest.mark.parametrize(
    ("outcome", "flags"),
    [
        ("y_covariates", "--transform fisher-z --missing drop-regions --symmetrize"),
        ("counts", "--family poisson --transform log1p --missing mean --shape general"),
        ("classes", "--family binomial --missing mean --positive-class control --symmetrize"),
    ],
)
def test_the_commands_model_predicts_the_same_here(cohort, run_command, tmp_path, outcome, flags):
    X = cohort.X + 0.01 * np.triu(cohort.X, 1)
    X[4, 7] = X[4, :, 7] = np.nan
    y, offset = getattr(cohort, outcome), np.linspace(-0.5, 0.5, 80)
    columns = {**cohort.covariates, "y": y, "known": offset}
    flags += " --outcome y --covariates age,site --offset known --lambda-nuclear 2 --lambda-l1 1"
    out = run_command("fit", X, columns, *flags.split())
    expected = predictions(run_command, X, columns, out)

    model = load_model(out)
    data = {"covariates": columns, "offset": offset}
    if outcome == "classes":
        assert list(model.classes_) == ["control", "patient"]
        assert_allclose(model.predict_proba(X, **data)[:, 0], expected, atol=1e-12)
        assert model.score(X, y, **data) > 0.9
    else:
        assert_allclose(model.predict(X, **data), expected, rtol=1e-12)
        assert_array_equal(model.coef_, np.loadtxt(out / "coefficients.tsv"))
    model.save_model(tmp_path / "copy.json")
    assert (tmp_path / "copy.json").read_bytes() == (out / "model.json").read_bytes()


def test_a_scorer_knows_the_classes_whichever_was_positive(cohort, run_command):
    y = 1 + (cohort.classes == "patient")
    flags = "--outcome y --family binomial --positive-class 1 --lambda-nuclear 2 --lambda-l1 1"
    model = load_model(run_command("fit", cohort.X, {"y": y}, *flags.split()))
    assert_array_equal(model.classes_, [1, 2])
    assert get_scorer("roc_auc")(model, cohort.vectors, y) > 0.95


@pytest.mark.parametrize("shape", ["symmetric", "general"])
def test_the_command_predicts_the_same_from_a_saved_model(cohort, run_command, tmp_path, shape):
    X = cohort.X if shape == "symmetric" else cohort.X[:, :4, 1:7]
    table = cohort.covariates.assign(
        smoker=np.arange(80) % 3 == 0, scanner=pd.Categorical([3.0, 1.5] * 40, [3.0, 1.5])
    )
    offset = pd.Series(np.linspace(-1, 1, 80), name="known")
    data = {"covariates": table, "offset": offset}
    fit = SpinnerClassifier(2, 1, shape=shape).fit(X, cohort.classes == "patient", **data)
    fit.save_model(tmp_path / "m.json")
    expected = fit.predict_proba(X, **data)
    found = predictions(run_command, X, table.join(offset), tmp_path / "m.json")
    assert_allclose(found, expected[:, 1], atol=1e-12)
    loaded = load_model(tmp_path / "m.json")
    assert_array_equal(loaded.predict_proba(X, **data), expected)
    assert loaded.predict(X, **data).dtype == bool


def test_region_names_are_saved(cohort, tmp_path):
    fit = SpinnerRegressor(2, 1).fit(cohort.X, cohort.y)
    names = [f"région {i}" for i in range(10)]
    fit.save_model(tmp_path, region_names=names)
    assert json.loads((tmp_path / "model.json").read_bytes())["recipe"]["rows"]["names"] == names
    with pytest.raises(ValueError, match="9 region names, but 10"):
        fit.save_model(tmp_path, region_names=names[1:])
    assert [path.name for path in tmp_path.iterdir()] == ["model.json"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format_version":1', '"format_version":2', "format_version is 2"),
        ("[0.25,0.5,0.75]", "[0.25]", "'edge_means' has 1 numbers"),
        ("]}\n", "", "cut short"),
    ],
)
def test_a_damaged_model_is_refused(tmp_path, old, new, message):
    (tmp_path / "model.json").write_text(SAMPLE.read_text().replace(old, new))
    with pytest.raises(ValueError, match=f"model.json.*{message}"):
        load_model(tmp_path)


def test_a_missing_file_is_pythons_own_error(tmp_path):
    with pytest.raises(FileNotFoundError):
        load_model(tmp_path)
