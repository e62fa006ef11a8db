"""What makes runs cheap must leave their answers as they are."""

import resource

import numpy as np
import pandas as pd
import pytest
from model_cohort import SmallCohort, read_summary, read_tsv, upper_edges
from numpy.testing import assert_allclose
from scipy import stats


def test_a_sequential_test_stops_at_the_fifth_permutation_that_does_as_well(spinnerfit, tmp_path):
    line = [
        "evaluate",
        *SmallCohort(tmp_path).files(),
        "--outcome",
        "exposure",
        "--method",
        "ridge",
    ]
    spinnerfit(*line, "--permutations", 199, "--out", tmp_path / "all")
    spinnerfit(*line, "--permutations", 199, "--stop-after", 5, "--out", tmp_path / "few")
    assert read_summary(tmp_path / "few")["n_permutations"] < 199
    observed = read_tsv(tmp_path / "all/comparisons.tsv").query("metric == 'r2'").difference.item()
    permuted = read_tsv(tmp_path / "all/permutations.tsv").query("metric == 'r2'").difference
    drawn = 1 + np.flatnonzero(permuted >= observed)[4]
    scores = read_tsv(tmp_path / "few/scores.tsv")
    assert scores.query("method == 'ridge' and metric == 'r2'").p_value.item() == 5 / drawn
    spinnerfit("merge", tmp_path / "few", "--out", tmp_path / "merged")
    assert read_tsv(tmp_path / "merged/scores.tsv").equals(scores)


def test_a_sequential_test_of_a_clear_effect_runs_to_the_end(spinnerfit, tmp_path):
    flags = ["--outcome", "gaussian", "--method", "ridge", "--permutations", 39, "--stop-after", 5]
    spinnerfit("evaluate", *SmallCohort(tmp_path).files(), *flags, "--out", tmp_path / "out")
    assert read_tsv(tmp_path / "out/scores.tsv").p_value.max() == 1 / 40


@pytest.mark.parametrize("family", ["gaussian", "binomial", "poisson"])
def test_nested_ridge_by_kernels_is_a_fit_to_each_training_set(spinnerfit, tmp_path, family):
    cohort = SmallCohort(tmp_path, rows=14)
    flags = ["--outcome", family, "--family", family, "--method", "ridge", "--covariates", "age"]
    spinnerfit("evaluate", *cohort.files(), *flags, "--out", tmp_path / "nested")
    held_out = read_tsv(tmp_path / "nested/predictions.tsv").query(
        "method == 'ridge' and fold == 1"
    )
    penalty = read_tsv(tmp_path / "nested/fits.tsv").lambda_ridge[0]
    inside = cohort.table.subject.isin(held_out.subject)
    matrices, table = cohort.matrices, cohort.table
    cohort.matrices, cohort.table = matrices[~inside], table[~inside]
    cohort.save()
    spinnerfit(
        "fit",
        *cohort.files(),
        *flags,
        "--lambda-ridge",
        penalty,
        "--tol",
        1e-12,
        "--out",
        tmp_path / "out",
    )
    cohort.matrices, cohort.table = matrices[inside], table[inside]
    cohort.save()
    spinnerfit(
        "predict", "--model", tmp_path / "out", *cohort.files(), "--out", tmp_path / "new.tsv"
    )
    assert_allclose(held_out.prediction, read_tsv(tmp_path / "new.tsv").prediction, rtol=1e-5)


def test_the_quick_search_skips_most_cells_and_chooses_as_well(spinnerfit, tmp_path):
    line = SmallCohort(tmp_path, rows=12).fit_arguments()
    spinnerfit(*line, "--cv-tol", 1e-4)
    errors = read_tsv(tmp_path / "out/cv.tsv").error
    spinnerfit(*line, "--search", "quick", "--force")
    assert np.isfinite(read_tsv(tmp_path / "out/cv.tsv").error).sum() < 60
    assert errors[read_summary(tmp_path / "out")["cv"]["row"] - 1] < 1.02 * errors.min()


def test_cpm_selects_by_the_threshold_that_cross_validation_chose(spinnerfit, tmp_path):
    cohort = SmallCohort(tmp_path, rows=12)
    spinnerfit(*cohort.fit_arguments(), "--method", "cpm", "--cpm-threshold", "0.001,0.05,0.9")
    cells = read_tsv(tmp_path / "out/cv.tsv")
    chosen = read_summary(tmp_path / "out")["cpm_threshold"]
    assert cells.error.nunique() == 3
    assert chosen == cells.cpm_threshold[cells.error.idxmin()]
    p_values = stats.pearsonr(upper_edges(cohort.matrices).T, cohort.table.gaussian, axis=1).pvalue
    selected = upper_edges(np.loadtxt(tmp_path / "out/coefficients.tsv")) != 0
    assert list(selected) == list(p_values < chosen)


def write_rows(folder, edges, outcome):
    np.save(folder / "edges.npy", edges)
    pd.DataFrame({"y": outcome}).to_csv(folder / "subjects.csv", index=False)
    files = ["--matrices", folder / "edges.npy", "--subjects", folder / "subjects.csv"]
    return [
        "fit",
        *files,
        "--edge-order",
        "lower",
        "--outcome",
        "y",
        "--out",
        folder / "out",
        "--force",
    ]


def lower_edges(folder):
    coefficients = np.loadtxt(folder / "out/coefficients_standardized.tsv")
    return coefficients, coefficients[np.tril_indices(len(coefficients), -1)]


def test_large_problems_are_solved_without_the_whole_kernel(spinnerfit, tmp_path):
    """Both sides exceed 3,000. The optima are checked by their own conditions."""
    rng = np.random.default_rng(0)
    edges = rng.normal(size=(3100, 3160)) + rng.normal(size=(3100, 5)) @ rng.normal(size=(5, 3160))
    outcome = edges[:, :10].sum(axis=1) + rng.normal(size=3100)
    line = write_rows(tmp_path, edges, outcome)
    design, centred = 2 * stats.zscore(edges, ddof=1), outcome - outcome.mean()

    spinnerfit(*line, "--method", "ridge", "--lambda-ridge", 5000, "--tol", 1e-12)
    _, found = lower_edges(tmp_path)
    assert_allclose(design.T @ (centred - design @ found), 2 * 5000 * found, atol=0.1)

    spinnerfit(*line, "--method", "nuclear", "--lambda-nuclear", 1000, "--tol", 1e-8)
    matrix, found = lower_edges(tmp_path)
    pull = np.zeros_like(matrix)
    pull[np.tril_indices(80, -1)] = design.T @ (centred - design @ found) / 2
    assert np.linalg.norm(pull + pull.T, 2) == pytest.approx(1000, rel=1e-3)
    assert np.sum((pull + pull.T) * matrix) == pytest.approx(
        1000 * np.linalg.norm(matrix, "nuc"), rel=1e-3
    )


def limited_to(megabytes):
    return lambda: resource.setrlimit(resource.RLIMIT_AS, (megabytes * 10**6,) * 2)


def test_a_large_file_in_single_precision_is_fitted_in_little_memory(spinnerfit, tmp_path):
    """The file has 263 MB. In double precision, the cohort and the design would have 1,051."""
    edges = np.random.default_rng(0).standard_normal((3300, 19900), dtype=np.float32)
    outcome = edges[:, :3].sum(axis=1, dtype=float)
    line = [
        *write_rows(tmp_path, edges, outcome),
        "--threads",
        1,
        "--lambda-nuclear",
        100,
        "--lambda-l1",
        800,
    ]
    spinnerfit(*line, preexec_fn=limited_to(1100))
    _, found = lower_edges(tmp_path)
    assert list(np.flatnonzero(found)) == [0, 1, 2]
    misfit = (
        outcome - outcome.mean() - 2 * stats.zscore(edges[:, :3].astype(float), ddof=1) @ found[:3]
    )
    matrix, _ = lower_edges(tmp_path)
    objective = (
        misfit @ misfit / 2 + 100 * np.linalg.norm(matrix, "nuc") + 1600 * np.abs(found).sum()
    )
    assert read_summary(tmp_path / "out")["objective"] == pytest.approx(objective, rel=1e-6)


def test_a_biobank_that_does_not_fit_is_refused_with_the_memory_that_it_needs(spinnerfit, tmp_path):
    line = write_rows(tmp_path, np.zeros(1), np.arange(40000))
    np.lib.format.open_memmap(tmp_path / "edges.npy", "w+", np.float32, (40000, 44850))  # Sparse.
    complaint = spinnerfit(*line, status=2, preexec_fn=limited_to(12000)).stderr
    assert "40000 subjects with 44850 edges each" in complaint
    assert "would take 7.2 GB of memory" in complaint
