"""The command, Python, R and Octave tune and fit alike."""

import json
import sys

import numpy as np
import pandas as pd
import pytest
from hosts import BUILD, COMMAND, octave, r, run
from scipy.io import savemat

N, P = 60, 8

# Each front end writes one row: the two penalties, the objective, the covariate's coefficient, the
# edges above the diagonal, and the error of each cell.
OCTAVE = """
load('cohort.mat');
m = spinner(y, age, AA, W);
m.fit('Family', '{family}', 'gridLengthN', 4, 'gridLengthL', 5, 'kfolds', 3, 'Seed', 7);
e = m.Estimate;
errors = 2 * e.logliksCV';
row = [e.LambdaN; e.LambdaL; e.optVal; e.beta; e.B(triu(true(size(W)), 1)); errors(:)];
dlmwrite('octave.txt', row, 'precision', '%.17g');
dlmwrite('nuclear.txt', e.LambsNgrid, 'precision', '%.17g');
dlmwrite('l1.txt', e.LambsLgrid, 'precision', '%.17g');
"""
R = """
library(spinnerfit)
values <- function(name, n) readBin(paste0(name, ".bin"), "double", n)
cv <- cv_spinnerfit(
  array(values("matrices", {p}^2 * {n}), c({p}, {p}, {n})), values("y", {n}), "{family}",
  values("nuclear", 4), values("l1", 5), covariates = values("age", {n}), nfolds = 3, seed = 7,
  penalty_weights = matrix(values("weights", {p}^2), {p}), standardize = FALSE, intercept = FALSE
)
fit <- cv$fits$lambda.min
edges <- fit$coefficients[upper.tri(fit$coefficients)]
row <- c(cv$lambda.min[1:2], fit$objective, fit$covariate_coefficients, edges, t(cv$cvm))
writeLines(sprintf("%.17g", row), "r.txt")
"""
PYTHON = """
import sys
sys.path.insert(0, "{package}")
import numpy as np
from spinnerfit import SpinnerClassifier, SpinnerRegressor
values = lambda name: np.fromfile(name + ".bin")
model = (SpinnerClassifier if "{family}" == "binomial" else SpinnerRegressor)(
    grid_nuclear=values("nuclear"), grid_l1=values("l1"), cv=3, random_state=7,
    penalty_weights=values("weights").reshape({p}, {p}), standardize=False, fit_intercept=False,
)
model.fit(np.load("matrices.npy"), values("y"), covariates=values("age")[:, None])
np.savetxt("python.txt", np.hstack([
    model.lambda_nuclear_, model.lambda_l1_, model.objective_, model.covariate_coef_,
    model.coef_[np.tril_indices({p}, -1)], model.cv_results_["error"],
]))
"""


def write_cohort(folder, family):
    rng = np.random.default_rng(0)
    matrices = np.triu(rng.normal(size=(N, P, P)), 1)
    matrices += matrices.transpose(0, 2, 1)
    age = rng.normal(size=N)
    y = matrices[:, :3, :3].sum(axis=(1, 2)) / 2 + 0.5 * age + rng.normal(size=N)
    y = (y > 0).astype(float) if family == "binomial" else y
    weights = (1 + np.add.outer(np.arange(P), np.arange(P)) / 8) * (1 - np.eye(P))
    for name, values in {"matrices": matrices, "age": age, "y": y, "weights": weights}.items():
        values.tofile(folder / f"{name}.bin")
    np.save(folder / "matrices.npy", matrices)
    np.savetxt(folder / "weights.txt", weights)
    pd.DataFrame({"y": y, "age": age}).to_csv(folder / "subjects.csv", index=False)
    savemat(folder / "cohort.mat", {"y": y, "age": age[:, None], "AA": matrices.T, "W": weights})


def fit_by_command(folder, family, grids):
    line = f"""fit --matrices matrices.npy --subjects subjects.csv --outcome y --covariates age
        --family {family} --weights weights.txt --no-standardize --no-intercept --folds 3 --seed 7
        --grid-nuclear {grids["nuclear"]} --grid-l1 {grids["l1"]} --out out"""
    run([COMMAND, *line.split()], folder)
    summary = json.loads((folder / "out/summary.json").read_text())
    assert 0 < summary["n_edges"] < P * (P - 1) / 2
    return np.hstack(
        [
            [summary[name] for name in ("lambda_nuclear", "lambda_l1", "objective")],
            summary["covariates"]["age"],
            np.loadtxt(folder / "out/coefficients.tsv")[np.tril_indices(P, -1)],
            pd.read_csv(folder / "out/cv.tsv", sep="\t")["error"],
        ]
    )


@pytest.mark.parametrize("family", ["gaussian", "binomial"])
def test_all_four_front_ends_give_the_same_tuned_fit(family, tmp_path):
    write_cohort(tmp_path, family)
    blanks = {"family": family, "n": N, "p": P, "package": BUILD / "python"}

    # Octave goes first, since its grid is the toolbox's and the others are given that.
    run(octave(OCTAVE.format(**blanks), tmp_path), tmp_path)
    grids = {name: (tmp_path / f"{name}.txt").read_text().strip() for name in ("nuclear", "l1")}
    for name, text in grids.items():
        np.array(text.split(","), float).tofile(tmp_path / f"{name}.bin")
    run(r(R.format(**blanks), tmp_path), tmp_path)
    run([sys.executable, "-c", PYTHON.format(**blanks)], tmp_path)

    expected = fit_by_command(tmp_path, family, grids)
    for front_end in ("octave", "r", "python"):
        found = np.loadtxt(tmp_path / f"{front_end}.txt")
        np.testing.assert_allclose(found, expected, rtol=1e-6, atol=1e-9, err_msg=front_end)
