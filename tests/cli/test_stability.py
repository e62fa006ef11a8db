"""`stability`'s tables and report."""

import numpy as np
import pytest
from model_cohort import SmallCohort, read_tsv


def stability(spinnerfit, cohort, *options, status=0):
    arguments = [*cohort.fit_arguments()[1:], "--resamples", 10, "--grid-size", 4, "--threads", 1]
    return spinnerfit("stability", *arguments, *options, status=status)


@pytest.mark.parametrize("cols", [None, 5])
def test_the_tables_name_the_planted_edges(spinnerfit, tmp_path, cols):
    cohort = SmallCohort(tmp_path, n=150, cols=cols)
    stability(spinnerfit, cohort, "--covariates", "age,sex", "--threshold", 0.3)
    out = tmp_path / "out"
    edges = read_tsv(out / "edge_stability.tsv")
    assert len(edges) == (35 if cols else 21)
    assert edges.frequency.is_monotonic_decreasing
    stable = edges[edges.frequency >= 0.9]
    signs = {(row.index_a, row.index_b): np.sign(row.median) for row in stable.itertuples()}
    assert signs == {(1, 2): 1, (1, 3): 1, (2, 3): 1, (4, 5): -1}
    assert (stable.sign_agreement == 1).all()

    regions = read_tsv(out / "region_stability.tsv").query("frequency >= 0.9")
    assert list(regions["index"]) == ([1, 2, 4, 2, 3, 5] if cols else [1, 2, 3, 4, 5])
    recurrence = read_tsv(out / "cluster_stability.tsv")
    assert recurrence.frequency[0] >= 0.9
    assert list(recurrence.n_regions) == list(
        read_tsv(out / "clusters.tsv").groupby("cluster").size()
    )
    assert edges.frequency.sum() == pytest.approx(read_tsv(out / "fits.tsv").n_selected[1:].mean())
    assert 'id="edge_frequency"' in (out / "report.html").read_text()


def test_empty_models_give_a_report_that_says_so(spinnerfit, tmp_path):
    process = stability(
        spinnerfit, SmallCohort(tmp_path), "--lambda-l1", 1e6, "--lambda-nuclear", 1
    )
    assert "empty in 10 of 10" in process.stderr
    assert (read_tsv(tmp_path / "out" / "edge_stability.tsv").frequency == 0).all()
    assert "No resample selects any edge" in (tmp_path / "out" / "report.html").read_text()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--fraction", 1], "--fraction is 1"),
        (["--fraction", 0.999], "every resample would hold all 60 subjects"),
        (["--groups", "sex"], "every resample would hold all 2 groups"),
        (["--fraction", 0.5, "--bootstrap"], "excludes"),
        (["--threshold", "nan"], "--threshold is nan"),
        (["--max-edges", 0], "--max-edges is 0"),
        (["--clusters", 0], "--clusters is 0"),
    ],
)
def test_bad_options_are_named_and_leave_nothing(spinnerfit, tmp_path, options, words):
    assert words in stability(spinnerfit, SmallCohort(tmp_path), *options, status=2).stderr
    assert not (tmp_path / "out").exists()
