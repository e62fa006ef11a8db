"""Multinomial and Cox fits at given penalties, against CVXPY, glmnet and the binomial family."""

import shutil
import subprocess

import cvxpy as cp
import numpy as np
import pytest
from model_cohort import read_tsv, upper_edges
from outcome_cohort import CLASSES, COX, MULTINOMIAL, OutcomeCohort

SHARED = ["--covariates", "age,sex", "--case-weights", "weight"]
SIZES = {"tall": {}, "wide": {"n": 40, "rows": 10}, "rectangular": {"rows": 5, "cols": 6}}


def multinomial_loss(table, linear):
    own = np.equal.outer(table.group.to_numpy(str), CLASSES).astype(float)
    each = cp.log_sum_exp(linear, axis=1) - cp.sum(cp.multiply(own, linear), axis=1)
    return table.weight.to_numpy() @ each


def cox_loss(table, linear, stratified=True):
    """Breslow's partial likelihood, from its least value."""
    weights, events = table.weight.to_numpy(), (table.weight * table.converted).to_numpy()
    sites = table.site if stratified else table.site * 0
    loss = -events @ linear
    for site, time in sorted(set(zip(sites[events > 0], table.months[events > 0], strict=True))):
        at_risk = np.flatnonzero((sites == site) & (table.months >= time))
        tied = events[(sites == site) & (table.months == time)].sum()
        loss += tied * (cp.log_sum_exp(linear[at_risk] + np.log(weights[at_risk])) - np.log(tied))
    return loss


def penalty(b, symmetric, nuclear, l1, ridge):
    weights = 1 - np.eye(*b.shape) * symmetric
    terms = l1 * cp.sum(cp.multiply(weights, cp.abs(b))) + ridge / 2 * cp.sum_squares(b)
    return terms + nuclear * cp.normNuc(b) if nuclear else terms


METHODS = {
    "spinner": (["--lambda-nuclear", 3, "--lambda-l1", 1], (3, 1, 0), 0),
    "light": (["--lambda-nuclear", 0.4, "--lambda-l1", 0.2], (0.4, 0.2, 0), 0),
    "nuclear": (["--method", "nuclear", "--lambda-nuclear", 5], (5, 0, 0), 0),
    "ridge": (["--method", "ridge", "--lambda-ridge", 8], (0, 0, 8), 0),
    "net": (["--method", "elastic-net", "--lambda-l1", 1, "--lambda-ridge", 4], (0, 1, 4), 0),
    "background": (
        ["--lambda-nuclear", 3, "--lambda-l1", 1, "--background", "--lambda-ridge", 90],
        (3, 1, 0),
        90,
    ),
    "lasso-background": (
        ["--method", "lasso", "--lambda-l1", 2, "--background", "--lambda-ridge", 90],
        (0, 2, 0),
        90,
    ),
}


@pytest.mark.parametrize("family", ["multinomial", "cox"])
@pytest.mark.parametrize(
    ("size", "method"),
    [("wide", method) for method in METHODS] + [("tall", "spinner"), ("rectangular", "spinner")],
)
def test_the_objective_agrees_with_cvxpy(spinnerfit, tmp_path, family, size, method):
    cohort = OutcomeCohort(tmp_path, **SIZES[size])
    flags, penalties, background = METHODS[method]
    own = MULTINOMIAL if family == "multinomial" else [*COX, "--strata", "site"]
    summary = cohort.fit_with(spinnerfit, *own, *SHARED, *flags)

    design = cohort.scaled_by_weights().reshape(len(cohort.table), -1)
    predictors, objective = [], 0
    for _ in CLASSES if family == "multinomial" else [None]:
        b = cp.Variable(cohort.matrices.shape[1:], symmetric=cohort.symmetric)
        linear = design @ cp.vec(b, order="C") + cohort.covariates @ cp.Variable(2)
        objective += penalty(b, cohort.symmetric, *penalties)
        if background:
            diffuse = cp.Variable(design.shape[1])
            linear += design @ diffuse
            objective += background / 2 * cp.sum_squares(diffuse)
        predictors.append(linear + cp.Variable() if family == "multinomial" else linear)
    if family == "multinomial":
        objective += multinomial_loss(cohort.table, cp.vstack(predictors).T)
    else:
        objective += cox_loss(cohort.table, predictors[0])
    cp.Problem(cp.Minimize(objective)).solve(solver=cp.CLARABEL)
    assert summary["objective"] == pytest.approx(objective.value, rel=1e-6)
    assert summary["lower_bound"] <= objective.value * (1 + 1e-12)


GLMNET = """
given <- commandArgs(TRUE)
table <- read.csv(given[1])
x <- as.matrix(read.table(given[2]))
factor <- c(0, 0, rep(1, ncol(x) - 2))
lambda <- as.numeric(given[4]) / sum(table$weight) * mean(factor)
y <- if (given[3] == "cox") survival::Surv(table$months + 1, table$converted) else
  factor(table$group, c("AD", "MCI", "control", "rare"))
fit <- suppressWarnings(glmnet::glmnet(x, y, given[3], table$weight, lambda = lambda * c(4, 2, 1),
                        penalty.factor = factor, standardize = FALSE, thresh = 1e-15, maxit = 1e7))
found <- if (given[3] == "cox") list(rbind(0, coef(fit))) else coef(fit)
for (own in found) cat(format(own[, 3], digits = 15), "\\n")
"""


@pytest.mark.parametrize("family", ["multinomial", "cox"])
@pytest.mark.parametrize("size", ["tall", "wide"])
def test_the_lasso_agrees_with_glmnet(spinnerfit, tmp_path, family, size):
    assert shutil.which("Rscript"), "this test needs R with glmnet"
    cohort = OutcomeCohort(tmp_path, seed=1, **SIZES[size])
    own = MULTINOMIAL if family == "multinomial" else COX
    summary = cohort.fit_with(spinnerfit, *own, *SHARED, "--lambda-nuclear", 0, "--lambda-l1", 1.5)
    x = np.column_stack([cohort.covariates, upper_edges(cohort.scaled_by_weights())])
    np.savetxt(tmp_path / "x", x)
    files = [tmp_path / "subjects.csv", tmp_path / "x"]
    (tmp_path / "fit.R").write_text(GLMNET)
    output = subprocess.check_output(["Rscript", tmp_path / "fit.R", *files, family, "1.5"])
    theirs = np.loadtxt(output.decode().splitlines(), ndmin=2).T
    linear = cp.Constant(theirs[0] + x @ theirs[1:])
    if family == "multinomial":
        loss = multinomial_loss(cohort.table, linear)
    else:
        loss = cox_loss(cohort.table, linear[:, 0], stratified=False)
    assert summary["n_edges"] > 3
    assert summary["objective"] == pytest.approx(loss.value + 1.5 * abs(theirs[3:]).sum(), rel=1e-6)


@pytest.mark.parametrize("family", ["multinomial", "cox"])
def test_the_files_hold_the_point_whose_objective_is_reported(spinnerfit, tmp_path, family):
    cohort = OutcomeCohort(tmp_path, seed=2)
    own = MULTINOMIAL if family == "multinomial" else [*COX, "--strata", "site"]
    summary = cohort.fit_with(spinnerfit, *own, *SHARED, *METHODS["spinner"][0])
    fitted = read_tsv(tmp_path / "out/fitted.tsv")
    if family == "multinomial":
        matrices = cohort.class_matrices()
        linear = np.log(fitted[[f"fitted_{name}" for name in CLASSES]].to_numpy())
        loss = multinomial_loss(cohort.table, cp.Constant(linear))
    else:
        matrices = [np.loadtxt(tmp_path / "out/coefficients_standardized.tsv")]
        loss = cox_loss(cohort.table, cp.Constant(np.log(fitted.fitted.to_numpy())))
    penalties = sum(penalty(cp.Constant(b), True, 3, 1, 0).value for b in matrices)
    assert loss.value + penalties == pytest.approx(summary["objective"], rel=1e-8)


@pytest.mark.parametrize("family", [MULTINOMIAL, COX])
@pytest.mark.parametrize("iterations", [1, 4, 12])
def test_the_bound_holds_far_from_the_optimum(spinnerfit, tmp_path, family, iterations):
    cohort = OutcomeCohort(tmp_path, rows=12)
    flags = [*family, *SHARED, *METHODS["spinner"][0]]
    best = cohort.fit_with(spinnerfit, *flags)

    def stopped(*arguments):
        spinnerfit(*arguments, "--max-iterations", iterations, "--tol", 1e-12, status=3)

    early = cohort.fit_with(stopped, *flags)
    assert early["lower_bound"] <= best["objective"]
    assert early["objective"] >= best["lower_bound"]


@pytest.mark.parametrize(
    ("flags", "for_two"),
    [
        (["--lambda-nuclear", 3, "--lambda-l1", 1], []),
        (["--method", "lasso", "--lambda-l1", 2], []),
        (["--method", "ridge", "--lambda-ridge", 8], ["--method", "ridge", "--lambda-ridge", 16]),
    ],
    ids=["spinner", "lasso", "ridge"],
)
def test_two_classes_give_the_binomial_fit(spinnerfit, tmp_path, flags, for_two):
    """Each class has half of the matrix, which keeps a norm and halves a sum of squares."""
    cohort = OutcomeCohort(tmp_path)
    shared = ["--outcome", "binomial", *SHARED, "--tol", 1e-12, "--family"]
    cohort.fit_with(spinnerfit, *shared, "binomial", *flags)
    probabilities = read_tsv(tmp_path / "out/fitted.tsv").fitted
    whole = np.loadtxt(tmp_path / "out/coefficients.tsv")
    cohort.fit_with(spinnerfit, *shared, "multinomial", *(for_two or flags))
    np.testing.assert_allclose(
        read_tsv(tmp_path / "out/fitted.tsv").fitted_1, probabilities, atol=1e-6
    )
    halves = cohort.class_matrices("coefficients.tsv", ["0", "1"])
    np.testing.assert_allclose(halves, [-whole / 2, whole / 2], atol=1e-5)
