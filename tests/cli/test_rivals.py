"""The other methods and families against scikit-learn, glmnet and SciPy.

An edge counts twice in our objective. So for w = 2 * edge, lambda_l1 multiplies |w|_1 and
lambda_ridge multiplies |w|^2 / 4.
"""

import shutil
import subprocess

import numpy as np
import pytest
from model_cohort import SmallCohort, read_summary, read_tsv, upper_edges
from scipy import stats
from sklearn.linear_model import ElasticNet, Ridge

GLMNET = """
given <- commandArgs(TRUE)
values <- as.matrix(read.table(given[1]))
factor <- c(0, 0, rep(1, ncol(values) - 3))
lambda <- as.numeric(given[3]) / nrow(values) * mean(factor)  # glmnet scales factors to mean 1.
fit <- glmnet::glmnet(values[, -1], values[, 1], family = given[2], lambda = lambda * c(4, 2, 1),
                      penalty.factor = factor, standardize = FALSE, thresh = 1e-15)
cat(format(coef(fit)[-1, 3], digits = 15))
"""


def doubled_edges(folder):
    return 2 * upper_edges(np.loadtxt(folder / "out/coefficients_standardized.tsv"))


@pytest.mark.parametrize("rows", [7, 14])
@pytest.mark.parametrize(
    ("method", "l1", "ridge"), [("lasso", 3, 0), ("ridge", 0, 40), ("elastic-net", 2, 15)]
)
def test_coefficients_agree_with_scikit_learn(spinnerfit, tmp_path, rows, method, l1, ridge):
    cohort = SmallCohort(tmp_path, rows=rows)
    penalties = ["--lambda-l1", l1] * (l1 > 0) + ["--lambda-ridge", ridge] * (ridge > 0)
    spinnerfit(*cohort.fit_arguments(), "--method", method, *penalties, "--tol", 1e-10)

    total = l1 + ridge / 2
    reference = (
        ElasticNet(total / len(cohort.table), l1_ratio=l1 / total, tol=1e-13, max_iter=10**6)
        if l1
        else Ridge(total)
    ).fit(upper_edges(cohort.scaled()), cohort.table.gaussian)
    np.testing.assert_allclose(doubled_edges(tmp_path), reference.coef_, atol=1e-5)
    assert read_summary(tmp_path / "out")["n_edges"] == np.count_nonzero(reference.coef_)


@pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R with glmnet")
@pytest.mark.parametrize("family", ["binomial", "poisson"])
def test_families_agree_with_glmnet_without_the_nuclear_norm(spinnerfit, tmp_path, family):
    cohort = SmallCohort(tmp_path, n=90, rows=9)
    penalties = ["--lambda-nuclear", 0, "--lambda-l1", 4, "--tol", 1e-10]
    spinnerfit(*cohort.fit_arguments(family), "--covariates", "age,sex", *penalties)

    columns = [cohort.table[family], cohort.covariates, upper_edges(cohort.scaled())]
    np.savetxt(tmp_path / "values.txt", np.column_stack(columns))
    (tmp_path / "fit.R").write_text(GLMNET)
    script = ["Rscript", tmp_path / "fit.R", tmp_path / "values.txt", family, "4"]
    reference = np.array(subprocess.check_output(script, text=True).split(), dtype=float)
    assert np.count_nonzero(reference[2:]) > 2
    ours = [*read_summary(tmp_path / "out")["covariates"].values(), *doubled_edges(tmp_path)]
    np.testing.assert_allclose(ours, reference, atol=1e-4)


def test_cpm_agrees_with_a_recomputation(spinnerfit, tmp_path):
    cohort = SmallCohort(tmp_path, n=200, rows=14)
    spinnerfit(*cohort.fit_arguments(), "--method", "cpm", "--no-standardize")

    edges, y = upper_edges(cohort.matrices), cohort.table.gaussian.to_numpy()
    tests = [stats.pearsonr(edge, y) for edge in edges.T]
    signs = np.array([np.sign(test.statistic) * (test.pvalue < 0.01) for test in tests])
    assert set(signs) == {-1, 0, 1}
    design = np.column_stack([np.ones(len(y)), edges @ (signs > 0), edges @ (signs < 0)])
    expected = design @ np.linalg.lstsq(design, y)[0]
    np.testing.assert_allclose(read_tsv(tmp_path / "out/fitted.tsv").fitted, expected, rtol=1e-9)
    np.testing.assert_array_equal(doubled_edges(tmp_path) != 0, signs != 0)


def test_held_out_values_and_their_error_agree_with_scikit_learn(spinnerfit, tmp_path):
    cohort = SmallCohort(tmp_path)
    spinnerfit(*cohort.fit_arguments(), "--method", "ridge", "--no-standardize")
    summary, fitted = read_summary(tmp_path / "out"), read_tsv(tmp_path / "out/fitted.tsv")

    edges, y = upper_edges(cohort.matrices), cohort.table.gaussian
    for fold in range(1, 6):
        held = (fitted.fold == fold).to_numpy()
        reference = Ridge(summary["lambda_ridge"] / 2).fit(edges[~held], y[~held])
        np.testing.assert_allclose(fitted.held_out[held], reference.predict(edges[held]), rtol=1e-6)
    assert summary["cv"]["error"] == pytest.approx(np.mean((y - fitted.held_out) ** 2))
