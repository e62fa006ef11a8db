"""`simulate` and `study`."""

from xml.etree import ElementTree

import numpy as np
import pytest
from model_cohort import SmallCohort, read_tsv, upper_edges
from scipy import linalg, stats

SIZE = ["--n-regions", 24, "--n-subjects", 40]
TINY_STUDY = ["study", "--scenario", 1, *SIZE, "--grid-size", 4, "--replicates", 3]


def fit_simulated(spinnerfit, folder, *flags):
    spinnerfit(
        *["fit", "--matrices", folder / "connectomes.npy", "--subjects", folder / "subjects.tsv"],
        *["--regions", folder / "regions.tsv", "--outcome", "outcome", "--out", folder, *flags],
    )
    truth = upper_edges(np.loadtxt(folder / "true_coefficients.tsv"))
    estimate = upper_edges(np.loadtxt(folder / "coefficients.tsv"))
    return np.sum((estimate - truth) ** 2) / np.sum(truth**2)


def test_scenario_1_is_the_papers(spinnerfit, tmp_path):
    spinnerfit("simulate", "--scenario", 1, "--signal", 4, "--out", tmp_path)
    matrices = np.load(tmp_path / "connectomes.npy")
    assert matrices.shape == (150, 60, 60)
    np.testing.assert_array_equal(matrices, matrices.transpose(0, 2, 1))
    assert not matrices.diagonal(axis1=1, axis2=2).any()
    edges = upper_edges(matrices)
    np.testing.assert_allclose(edges.mean(axis=0), 0, atol=1e-14)
    np.testing.assert_allclose(edges.std(axis=0, ddof=1), 1)
    assert abs(stats.kurtosis(edges.ravel())) < 0.1

    ones = np.ones((8, 8))
    truth = linalg.block_diag(ones, -4 * ones, 4 * ones, np.zeros((36, 36)))
    np.testing.assert_array_equal(np.loadtxt(tmp_path / "true_coefficients.tsv"), truth)
    errors = read_tsv(tmp_path / "subjects.tsv").outcome - np.tensordot(matrices, truth)
    assert np.sqrt(np.mean(errors**2)) == pytest.approx(0.1, rel=0.25)


def test_scenario_3_standardises_the_first_complete_matrices(spinnerfit, tmp_path):
    cohort = SmallCohort(tmp_path, n=12, rows=25)
    cohort.matrices[1, 2, 3] = cohort.matrices[1, 3, 2] = np.nan
    cohort.save()
    size = ["--n-regions", 20, "--n-subjects", 8]
    spinnerfit("simulate", "--scenario", 3, *cohort.files()[:2], *size, "--out", tmp_path / "s")
    expected = stats.zscore(upper_edges(cohort.matrices[[0, *range(2, 9)], :20, :20]), ddof=1)
    np.testing.assert_allclose(upper_edges(np.load(tmp_path / "s/connectomes.npy")), expected)


def test_a_fit_finds_the_shuffled_blocks(spinnerfit, tmp_path):
    spinnerfit("simulate", "--n-subjects", 300, "--shuffle-regions", "--out", tmp_path)
    assert fit_simulated(spinnerfit, tmp_path) < 0.05
    regions, clusters = read_tsv(tmp_path / "regions.tsv"), read_tsv(tmp_path / "clusters.tsv")
    found = {(c.sign.iloc[0], frozenset(c.region)) for _, c in clusters.groupby("cluster")}
    signs = {1: 1, 2: -1, 3: 1}
    assert found == {(signs[b], frozenset(regions.name[regions.block == b])) for b in signs}


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["simulate", "--scenario", 5], "1, 2, 3 or 4"),
        (["study", "--scenario", 4], "1, 2 or 3"),
        (["simulate", "--scenario", 3], "--matrices"),
        (["simulate", "--n-regions", 10], "--n-regions is 10"),
        (["simulate", "--n-regions", 20000, "--n-subjects", 100000], "memory"),
        (["simulate", "--noise", -1], "--noise is -1"),
        (["study", "--scenario", 1, "--replicates", 0], "replicate"),
        (["study", "--scenario", 1, "--signal", "1,0"], "--signal"),
        (["study", "--scenario", 1, "--methods", "lasso,rige"], "'rige'"),
    ],
)
def test_a_bad_setting_is_named(spinnerfit, tmp_path, flags, cause):
    assert cause in spinnerfit(*flags, "--out", tmp_path / "out", status=2).stderr


def test_a_studys_means_and_replicates_can_be_recomputed(spinnerfit, tmp_path):
    spinnerfit(*TINY_STUDY, "--signal", "1,8", "--out", tmp_path)
    means, replicates = read_tsv(tmp_path / "mser.tsv"), read_tsv(tmp_path / "replicates.tsv")
    assert len(means) == 2 * 5
    assert replicates.seed.nunique() == 2 * 3
    for row in means.itertuples():
        errors = replicates.query("method == @row.method and log2_signal == @row.log2_signal").mser
        interval = stats.t.interval(0.95, 2, errors.mean(), stats.sem(errors))
        np.testing.assert_allclose([row.mser, row.lower, row.upper], [errors.mean(), *interval])
    for figure in ("mser.svg", "estimates.svg"):
        assert ElementTree.parse(tmp_path / figure).getroot().tag.endswith("svg")

    trial = replicates.query("method == 'spinner' and log2_signal == 3").iloc[1]
    spinnerfit("simulate", *SIZE, "--signal", 8, "--seed", trial.seed, "--out", tmp_path / "one")
    error = fit_simulated(spinnerfit, tmp_path / "one", "--grid-size", 4, "--seed", trial.seed)
    assert error == pytest.approx(trial.mser, rel=1e-9)


def test_a_part_of_a_study_on_one_thread_equals_the_whole_on_two(spinnerfit, tmp_path):
    whole = ["--signal", "1,2", "--methods", "lasso,spinner", "--threads", 2]
    spinnerfit(*TINY_STUDY, *whole, "--out", tmp_path / "whole")
    part = ["--signal", 2, "--methods", "spinner", "--threads", 1]
    spinnerfit(*TINY_STUDY, *part, "--out", tmp_path / "part")
    lines = [
        (tmp_path / f"{run}/replicates.tsv").read_text().splitlines() for run in ("whole", "part")
    ]
    assert lines[1][1:] == lines[0][-3:]
