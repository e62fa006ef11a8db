"""What `fit` writes and says, and that `predict` repeats it."""

import numpy as np
import pandas as pd
import pytest
from model_cohort import SmallCohort, read_summary, read_tsv, snapshot, upper_edges

FIXED = ["--lambda-nuclear", 4, "--lambda-l1", 2]
CV_COLUMNS = ["lambda_nuclear", "lambda_l1", "error", "standard_error", "relative_gap"]


def check_predict_repeats_fit(spinnerfit, files, out):
    spinnerfit("predict", "--model", out, *files, "--out", out / "predictions.tsv")
    predictions, fitted = read_tsv(out / "predictions.tsv"), read_tsv(out / "fitted.tsv")
    assert list(predictions) == ["subject", "prediction"]
    assert list(predictions.subject) == list(fitted.subject)
    np.testing.assert_allclose(predictions.prediction, fitted.fitted, rtol=1e-12)


def test_age_in_cni_from_fit_to_prediction(spinnerfit, data, tmp_path):
    cni = data / "cni"
    files = ["--matrices", cni / "connectomes.npy", "--subjects", cni / "subjects.csv"]
    model = ["--regions", cni / "regions.csv", "--outcome", "Age", "--covariates", "Sex"]
    spinnerfit("fit", *files, *model, "--out", tmp_path)
    summary = read_summary(tmp_path)
    assert (summary["n_subjects"], summary["n_regions"]) == (240, 116)
    assert summary["relative_gap"] <= 1e-6
    assert len(read_tsv(tmp_path / "cv.tsv")) == 225
    check_predict_repeats_fit(spinnerfit, files, tmp_path)

    male = pd.read_csv(cni / "subjects.csv").Sex == "M"
    expected = np.tensordot(
        np.load(cni / "connectomes.npy"), np.loadtxt(tmp_path / "coefficients.tsv")
    )
    expected += summary["intercept"] + summary["covariates"]["Sex=M"] * male
    np.testing.assert_allclose(read_tsv(tmp_path / "fitted.tsv").fitted, expected, rtol=1e-6)


@pytest.mark.parametrize("family", ["gaussian", "binomial", "poisson"])
@pytest.mark.parametrize(
    "method", ["spinner", "adaptive", "lasso", "nuclear", "ridge", "elastic-net", "cpm"]
)
def test_every_method_and_family_runs_to_a_report(spinnerfit, tmp_path, method, family):
    cohort, out = SmallCohort(tmp_path), tmp_path / "out"
    model = ["--method", method, "--covariates", "age,sex", "--offset", "exposure"]
    spinnerfit(*cohort.fit_arguments(family), *model, "--grid-size", 5)
    summary = read_summary(out)
    assert (summary["method"], summary["family"]) == (method, family)
    assert "<svg" in (out / "report.html").read_text()
    check_predict_repeats_fit(spinnerfit, cohort.files(), out)
    if method != "cpm":
        extra = {"adaptive": ["rounds"], "ridge": ["lambda_ridge"], "elastic-net": ["lambda_ridge"]}
        assert list(read_tsv(out / "cv.tsv")) == CV_COLUMNS + extra.get(method, [])


def test_the_tables_agree_with_each_other(spinnerfit, tmp_path):
    cohort, out = SmallCohort(tmp_path), tmp_path / "out"
    spinnerfit(*cohort.fit_arguments(), "--rank", 1)
    summary, cv, edges = read_summary(out), read_tsv(out / "cv.tsv"), read_tsv(out / "edges.tsv")
    raw = np.loadtxt(out / "coefficients.tsv")
    standardized = np.loadtxt(out / "coefficients_standardized.tsv")

    deviation = cohort.matrices.std(axis=0, ddof=1)
    np.testing.assert_allclose(upper_edges(raw * deviation), upper_edges(standardized), rtol=1e-12)
    assert len(edges) == summary["n_edges"] == np.count_nonzero(upper_edges(raw)) > 0
    np.testing.assert_array_equal(edges.coefficient, raw[edges.index_a - 1, edges.index_b - 1])
    assert edges.standardized.abs().is_monotonic_decreasing

    chosen = cv.iloc[summary["cv"]["row"] - 1]
    assert chosen.error == cv.error.min()
    assert [chosen[key] for key in CV_COLUMNS[:2]] == [summary[key] for key in CV_COLUMNS[:2]]
    left, values, right = np.linalg.svd(standardized)
    best = values[0] * np.outer(left[:, 0], right[0])
    np.testing.assert_allclose(np.loadtxt(out / "coefficients_low_rank.tsv"), best, atol=1e-12)


def test_a_rectangular_model_predicts_and_names_both_axes(spinnerfit, tmp_path):
    cohort = SmallCohort(tmp_path, rows=4, cols=6)
    spinnerfit(*cohort.fit_arguments(), *FIXED)
    check_predict_repeats_fit(spinnerfit, cohort.files(), tmp_path / "out")
    clusters = read_tsv(tmp_path / "out/clusters.tsv")
    assert set(clusters.axis) == {"row", "column"}
    assert (clusters["index"] <= clusters.axis.map({"row": 4, "column": 6})).all()


def test_the_users_grid_and_folds_are_used(spinnerfit, tmp_path):
    cohort = SmallCohort(tmp_path)
    grid = ["--grid-nuclear", "0,2.5", "--grid-l1", "1,2,4"]
    run = spinnerfit(*cohort.fit_arguments(), *grid, "--fold-column", "sex", "--folds", 4)
    assert "--folds is ignored" in run.stderr
    cv, fitted = read_tsv(tmp_path / "out/cv.tsv"), read_tsv(tmp_path / "out/fitted.tsv")
    assert list(cv.lambda_nuclear) == [0] * 3 + [2.5] * 3
    assert list(cv.lambda_l1) == [1, 2, 4] * 2
    assert len(set(zip(fitted.fold, cohort.table.sex, strict=True))) == fitted.fold.nunique() == 2


def test_results_depend_on_the_seed_but_not_on_threads(spinnerfit, tmp_path):
    fit = SmallCohort(tmp_path, rows=10).fit_arguments()

    def tables(*flags):
        spinnerfit(*fit, "--force", *flags)
        return {name: text for name, text in snapshot(tmp_path / "out").items() if "tsv" in name}

    first = tables("--threads", 1)
    assert tables("--threads", 2) == first
    assert tables("--seed", 2)["cv.tsv"] != first["cv.tsv"]


def test_a_fit_that_stops_early_is_written_with_status_3(spinnerfit, tmp_path):
    fit = SmallCohort(tmp_path).fit_arguments()
    run = spinnerfit(*fit, *FIXED, "--max-iterations", 2, "--rule", "one-se", status=3)
    summary = read_summary(tmp_path / "out")
    assert summary["status"] == "not_converged"
    assert "NOT converged" in run.stdout
    assert "--rule is ignored" in run.stderr
    assert summary["warnings"]
    assert all(warning in run.stderr for warning in summary["warnings"])


def test_names_stay_text(spinnerfit, tmp_path):
    cohort = SmallCohort(tmp_path)
    names = ["=1+1", '"a" b', "<b>ö</b>", "@x", "e", "f", "g"]
    pd.DataFrame({"name": names}).to_csv(tmp_path / "regions.csv", index=False)
    spinnerfit(*cohort.fit_arguments(), *FIXED, "--regions", tmp_path / "regions.csv")
    written = set(read_tsv(tmp_path / "out/edges.tsv").region_a)
    assert {"'=1+1", '"a" b', "'@x"} <= written
    check_predict_repeats_fit(spinnerfit, cohort.files(), tmp_path / "out")


def test_predictions_can_go_to_standard_output(spinnerfit, tmp_path):
    cohort = SmallCohort(tmp_path)
    spinnerfit(*cohort.fit_arguments(), *FIXED)
    predict = ["predict", "--model", tmp_path / "out/model.json", *cohort.files()[:2], "--out"]
    spinnerfit(*predict, tmp_path / "p.tsv")
    assert spinnerfit(*predict, "-").stdout == (tmp_path / "p.tsv").read_text()
    assert "--force" in spinnerfit(*predict, tmp_path / "p.tsv", status=2).stderr
