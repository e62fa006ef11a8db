"""Fits at given penalties against CVXPY, and against certified optima on real data."""

import cvxpy as cp
import numpy as np
import pandas as pd
import pytest
from model_cohort import SmallCohort, read_summary

NUCLEAR, L1 = 4.0, 1.5


def half_deviance(family, y, linear):
    if family == "gaussian":
        return cp.square(y - linear) / 2
    if family == "binomial":
        return cp.logistic(linear) - cp.multiply(y, linear)
    return cp.exp(linear) - cp.multiply(y, linear) + y * np.log(np.maximum(y, 1)) - y


def check_against_cvxpy(spinnerfit, cohort, family, flags, nuclear=NUCLEAR, l1=L1):
    shape = cohort.matrices.shape[1:]
    weights = np.random.default_rng(1).uniform(0.2, 2, shape)
    weights[0, 1] = weights[1, 0] = 0
    if cohort.symmetric:
        weights = (weights + weights.T) / 2
        weights[np.diag_indices(shape[0] - 2)] = 0  # Two diagonal entries stay penalised.
    np.savetxt(cohort.folder / "weights.txt", weights)
    spinnerfit(
        *cohort.fit_arguments(family),
        *["--covariates", "age,sex", "--weights", cohort.folder / "weights.txt"],
        *["--lambda-nuclear", nuclear, "--lambda-l1", l1, *flags],
    )
    summary = read_summary(cohort.folder / "out")

    has_intercept = "--no-intercept" not in flags
    matrices = cohort.matrices if "--no-standardize" in flags else cohort.scaled(has_intercept)
    table = cohort.table
    b, beta, intercept = (
        cp.Variable(shape, symmetric=cohort.symmetric),
        cp.Variable(2),
        cp.Variable(),
    )
    linear = matrices.reshape(len(table), -1) @ cp.vec(b, order="C") + cohort.covariates @ beta
    linear += has_intercept * intercept + ("--offset" in flags) * table.exposure.to_numpy()
    case_weights = table.weight.to_numpy() if "--case-weights" in flags else np.ones(len(table))
    objective = (
        case_weights @ half_deviance(family, table[family].to_numpy(float), linear)
        + nuclear * cp.normNuc(b)
        + l1 * cp.sum(cp.multiply(weights, cp.abs(b)))
    )
    cp.Problem(cp.Minimize(objective)).solve(solver=cp.CLARABEL)
    optimum = objective.value  # At a feasible point, so never below the true minimum.
    assert summary["objective"] == pytest.approx(optimum, rel=1e-5 if "paper" in flags else 1e-6)
    assert summary["lower_bound"] <= optimum * (1 + 1e-12)

    # The files hold the point whose objective was reported.
    b.value = np.loadtxt(cohort.folder / "out/coefficients_standardized.tsv")
    beta.value = np.array([summary["covariates"][name] for name in ("age", "sex=M")])
    raw = np.loadtxt(cohort.folder / "out/coefficients.tsv")
    shift = np.sum(raw * cohort.matrices.mean(axis=0)) - np.sum(b.value * matrices.mean(axis=0))
    intercept.value = summary["intercept"] + shift
    assert objective.value == pytest.approx(summary["objective"], rel=1e-8)


@pytest.mark.parametrize("family", ["gaussian", "binomial", "poisson"])
@pytest.mark.parametrize(
    ("size", "flags"),
    [
        ({}, []),
        ({"n": 30, "rows": 10}, []),
        ({}, ["--no-intercept"]),
        ({}, ["--no-standardize", "--case-weights", "weight", "--offset", "exposure"]),
        ({"rows": 5, "cols": 5}, []),
        ({"rows": 4, "cols": 7}, []),
    ],
    ids=["plain", "wide", "no-intercept", "weighted", "directed", "rectangular"],
)
def test_the_objective_agrees_with_cvxpy(spinnerfit, tmp_path, family, size, flags):
    check_against_cvxpy(spinnerfit, SmallCohort(tmp_path, **size), family, flags)


@pytest.mark.parametrize("solver", ["fast", "paper"])
@pytest.mark.parametrize(("nuclear", "l1"), [(NUCLEAR, L1), (NUCLEAR, 0), (0, L1), (0, 0)])
def test_both_solvers_meet_the_degenerate_cases(spinnerfit, tmp_path, solver, nuclear, l1):
    cohort = SmallCohort(tmp_path, seed=2)
    check_against_cvxpy(spinnerfit, cohort, "gaussian", ["--solver", solver], nuclear, l1)


@pytest.mark.parametrize("iterations", [1, 3, 10])
@pytest.mark.parametrize("family", ["gaussian", "binomial"])
def test_the_bound_holds_far_from_the_optimum(spinnerfit, tmp_path, family, iterations):
    fit = SmallCohort(tmp_path, rows=12).fit_arguments(family)
    fit += ["--lambda-nuclear", NUCLEAR, "--lambda-l1", L1, "--force"]
    spinnerfit(*fit)
    best = read_summary(tmp_path / "out")
    spinnerfit(*fit, "--max-iterations", iterations, "--tol", 1e-12, status=3)
    early = read_summary(tmp_path / "out")
    assert early["lower_bound"] <= best["objective"]
    assert early["objective"] >= best["lower_bound"]


@pytest.mark.parametrize("row", range(6))
@pytest.mark.parametrize(("solver", "tolerance"), [("fast", 2e-6), ("paper", 1e-5)])
def test_the_certified_optima_of_cni(spinnerfit, data, tmp_path, solver, tolerance, row):
    known = pd.read_csv(data / "cni/optima.csv").iloc[row]
    table = pd.read_csv(data / "cni/subjects.csv")
    table["Age"] = (table.Age - table.Age.mean()) / table.Age.std()
    table.to_csv(tmp_path / "subjects.csv", index=False)
    spinnerfit(
        *["fit", "--matrices", data / "cni/connectomes.npy", "--outcome", "Age"],
        *["--subjects", tmp_path / "subjects.csv", "--solver", solver, "--out", tmp_path / "out"],
        *["--lambda-nuclear", known.lambda_nuclear, "--lambda-l1", known.lambda_l1],
    )
    summary = read_summary(tmp_path / "out")
    assert summary["objective"] == pytest.approx(known.optimum, rel=tolerance)
    assert summary["lower_bound"] <= known.optimum * (1 + 1e-9)  # The table has ten digits.
