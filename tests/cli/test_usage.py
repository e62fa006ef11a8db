"""Bad input gets status 2, a message that names its cause, and no results."""

import numpy as np
import pytest
from model_cohort import SmallCohort


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--lambda-l1", "-1"], "--lambda-l1 is -1"),
        (["--lambda-nuclear", "nan"], "--lambda-nuclear is nan"),
        (["--lambda-l1", "1,5"], "--lambda-l1 is '1,5'"),
        (["--lambda-l1", ""], "--lambda-l1"),
        (["--grid-l1", "1,-2"], "--grid-l1 is -2"),
        (["--lambda-l1", "1", "--grid-l1", "1,2"], "--lambda-l1 and --grid-l1"),
        (["--method", "lasso", "--lambda-nuclear", "1"], "--lambda-nuclear is given"),
        (["--method", "spiner"], "the choices are spinner, adaptive"),
        (["--tol", "0"], "--tol is 0"),
        (["--cv-tol", "2"], "--cv-tol is 2"),
        (["--folds", "1"], "--folds is 1"),
        (["--folds", "61"], "folds"),
        (["--folds", "99999999999"], "too large"),
        (["--seed", "-1"], "--seed is '-1'"),
        (["--rank", "0"], "--rank is 0"),
        (["--cluster-threshold", "2"], "--cluster-threshold is 2"),
        (["--lamda-l1", "1"], "'--lamda-l1' is not a known option"),
        (["--covariates", "agee"], "agee"),
        (["--weights", "absent.txt"], "absent.txt"),
    ],
)
def test_a_bad_option_is_named(spinnerfit, tmp_path, flags, cause):
    run = spinnerfit(*SmallCohort(tmp_path).fit_arguments(), *flags, status=2)
    assert cause in run.stderr
    assert not run.stdout
    assert not (tmp_path / "out").exists()


def test_collinear_covariates_are_named(spinnerfit, tmp_path):
    cohort = SmallCohort(tmp_path)
    cohort.table["months"] = 12 * cohort.table.age
    cohort.save()
    run = spinnerfit(*cohort.fit_arguments(), "--covariates", "age,months", status=2)
    assert "months" in run.stderr


@pytest.mark.parametrize(
    ("weights", "cause"),
    [(-np.ones((7, 7)), "negative"), (np.ones((6, 6)), "6"), (np.tri(7) + 1, "symmetr")],
)
def test_bad_weights_are_refused(spinnerfit, tmp_path, weights, cause):
    np.savetxt(tmp_path / "w.txt", weights)
    fit = SmallCohort(tmp_path).fit_arguments()
    run = spinnerfit(*fit, "--weights", "w.txt", status=2, cwd=tmp_path)
    assert cause in run.stderr


def test_the_output_folder_is_checked_before_anything_is_read(spinnerfit, tmp_path):
    (tmp_path / "file").touch()
    cohort = ["--matrices", "absent", "--subjects", "absent", "--outcome", "y"]
    run = spinnerfit("fit", *cohort, "--out", tmp_path / "file/out", status=2)
    assert "cannot write to" in run.stderr


def test_predict_names_a_missing_or_damaged_model(spinnerfit, tmp_path):
    predict = ["predict", "--model", tmp_path, "--matrices", "absent", "--out", "-"]
    assert "no such file" in spinnerfit(*predict, status=2).stderr
    (tmp_path / "model.json").write_text('{"format": "spinnerfit-model", "format_')
    assert "cut short" in spinnerfit(*predict, status=2).stderr


def test_help_and_unknown_commands(spinnerfit):
    assert "predict" in spinnerfit(status=2).stderr
    assert "--lambda-nuclear" in spinnerfit("fit", "--help").stdout
    assert "'fitt' is not a known command" in spinnerfit("fitt", status=2).stderr
    assert "is required" in spinnerfit("fit", status=2).stderr
