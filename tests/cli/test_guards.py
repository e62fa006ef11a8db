"""What would make a result mislead: training subjects, relative signs, noise and changing files."""

import json
import os
import resource
import subprocess
import time

import numpy as np
import pandas as pd
import pytest
from model_cohort import SmallCohort, read_summary, read_tsv
from series_cohort import SeriesCohort
from test_subnetworks import Planted

RIDGE = ["--method", "ridge"]


def predict(spinnerfit, cohort, model, **keywords):
    out = cohort.folder / "predictions.tsv"
    words = ["--model", model, *cohort.files(), "--out", out, "--force"]
    return spinnerfit("predict", *words, **keywords)


@pytest.mark.parametrize("renamed", [False, True])
def test_predict_names_the_subjects_that_the_model_was_fitted_to(spinnerfit, tmp_path, renamed):
    cohort = SmallCohort(tmp_path)
    cohort.table["arm"] = ["control"] * 30 + ["patient"] * 30
    cohort.save()
    fit = spinnerfit(*cohort.fit_arguments(), *RIDGE, "--lambda-ridge", 0, "--where", "arm=control")
    assert ", ridge 0\n" in fit.stdout
    cohort.matrices, cohort.table = cohort.matrices[28:], cohort.table[28:].copy()
    if renamed:
        cohort.table["subject"] = cohort.table.subject.str.replace("sub-", "scan")
    cohort.save()
    names = ", ".join(cohort.table.subject[:2])
    assert (
        f"fitted to 2 of these subjects: {names}."
        in predict(spinnerfit, cohort, tmp_path / "out").stderr
    )

    cohort.matrices = cohort.matrices + 0.01
    cohort.save()
    assert ("if their IDs name" in predict(spinnerfit, cohort, tmp_path / "out").stderr) != renamed


def test_a_new_site_is_predicted_as_evaluate_predicts_it(spinnerfit, tmp_path):
    cohort = SeriesCohort(tmp_path)
    cohort.table.loc[:17, "site"] = "north"
    cohort.save()
    model = ["--outcome", "gaussian", *RIDGE, "--lambda-ridge", 20]
    model += ["--harmonize", "site", "--covariates", "age,site"]
    spinnerfit(
        "evaluate", *cohort.files(), *model, "--fold-column", "site", "--out", tmp_path / "all"
    )
    west = (cohort.table.site == "west").to_numpy()
    expected = (
        read_tsv(tmp_path / "all/predictions.tsv").query("method == 'ridge'").prediction[west]
    )
    spinnerfit("fit", *cohort.files(), *model, "--where", "site!=west", "--out", tmp_path / "fit")

    assert "'west' is new" in predict(spinnerfit, cohort, tmp_path / "fit").stderr
    found = read_tsv(tmp_path / "predictions.tsv").prediction[west].to_numpy()
    assert found == pytest.approx(expected.to_numpy(), rel=1e-6)

    stored = json.loads((tmp_path / "fit/model.json").read_text())
    assert stored["recipe"]["covariates"][1].pop("shares") == pytest.approx([42 / 66, 24 / 66])
    (tmp_path / "fit/model.json").write_text(json.dumps(stored))
    predict(spinnerfit, cohort, tmp_path / "fit")
    without_shares = read_tsv(tmp_path / "predictions.tsv").prediction[west]
    assert np.corrcoef(found, without_shares)[0, 1] > 0.999


def test_a_stack_says_which_gain_is_within_noise(spinnerfit, tmp_path):
    cohort = SeriesCohort(tmp_path)
    clear = spinnerfit(*cohort.arguments(), "--method", "stack")
    gain = read_summary(tmp_path / "fit")["gain"]
    assert gain["value"] > 2 * gain["standard_error"]
    assert "within noise" not in clear.stdout + clear.stderr

    cohort.table["gaussian"] = np.random.default_rng(2).normal(size=90)
    cohort.save()
    noise = spinnerfit(*cohort.arguments(), "--method", "stack")
    assert read_summary(tmp_path / "fit")["gain"]["within_noise"]
    assert "Caution    the held-out gain over the covariates alone" in noise.stdout
    report = (tmp_path / "fit/report.html").read_text()
    assert "may predict nothing" in report
    assert "What the matrices predict" not in report


def test_what_is_relative_to_factors_says_so(spinnerfit, tmp_path):
    cohort = Planted(tmp_path / "cohort")
    words = ["test", *cohort.options(), "--statistics", "scan,nbs", "--permutations", 19, "--force"]

    def run(*options):
        printed = spinnerfit(*words, *options, "--out", tmp_path / "out").stdout
        tables = (read_tsv(tmp_path / f"out/{name}.tsv") for name in ("subnetworks", "edge_tests"))
        return printed, (tmp_path / "out/report.html").read_text(), *tables

    _, page, found, edges = run()
    assert dict(zip(found.statistic, found.factors > 0, strict=True)) == {
        "scan": True,
        "nbs": False,
    }
    assert (found.sign * found.plain_correlation > 0).all()
    assert edges.t.equals(edges.plain_t)
    assert "Sign beyond the factors" not in page
    members = read_tsv(tmp_path / "out/subnetwork_edges.tsv").query("subnetwork == 1")
    values = cohort.matrices[:, members.index_a - 1, members.index_b - 1]
    mean_edge = (values / values.std(axis=0)).mean(axis=1)
    assert found.plain_correlation[0] == pytest.approx(
        np.corrcoef(mean_edge, cohort.table.score)[0, 1]
    )

    printed, page, _, edges = run("--factors", 2)
    assert printed.count("beyond 2 factors") == 2
    assert edges.t.equals(edges.t_beyond_factors)
    assert "Sign beyond the factors" in page
    assert "t beyond the factors" in (tmp_path / "out/figures/t_matrix.svg").read_text()
    assert "also gives all subjects equal weights" in run("--factors", 0)[1]


def test_a_test_of_a_model_with_further_matrices_advises_no_option_that_it_refuses(
    spinnerfit, tmp_path
):
    spinnerfit(
        *SeriesCohort(tmp_path).arguments(also=True), "--lambda-nuclear", 3, "--lambda-l1", 3
    )
    (tmp_path / "new").mkdir()
    words = ["--model", tmp_path / "fit", *SeriesCohort(tmp_path / "new", seed=1).files()]
    words += ["--outcome", "gaussian", "--reused-ids", "--permutations", 19]
    process = spinnerfit("test", *words, "--out", tmp_path / "test")
    assert "further matrices" in process.stderr
    assert "--also" not in process.stderr


def test_cox_fits_with_small_strata_and_a_background_converge(spinnerfit, tmp_path):
    cohort = SmallCohort(tmp_path, seed=1, rows=6)
    rng = np.random.default_rng(1)
    cohort.table["time"] = rng.exponential(np.exp(-cohort.table.gaussian))
    cohort.table["event"], cohort.table["triple"] = 1 * (rng.random(60) < 0.8), np.arange(60) % 20
    cohort.save()
    model = ["--outcome", "time", "--event", "event", "--family", "cox", "--strata", "triple"]
    options = ["--background", "--max-iterations", 2000, "--out", tmp_path / "out"]
    spinnerfit("fit", *cohort.files(), *model, *options)
    assert read_tsv(tmp_path / "out/cv.tsv").relative_gap.max() <= 0.01


@pytest.fixture
def large(tmp_path):
    """The options for 65 million values, which are enough to stay in their file."""
    rng = np.random.default_rng(0)
    np.save(tmp_path / "edges.npy", rng.random((130, 499_500), np.float32))
    pd.DataFrame({"y": np.arange(130) % 3}).to_csv(tmp_path / "subjects.csv", index=False)
    files = ["--matrices", tmp_path / "edges.npy", "--subjects", tmp_path / "subjects.csv"]
    yield [*files, "--edge-order", "lower", "--outcome", "y", "--threads", "1"]
    (tmp_path / "edges.npy").unlink()


@pytest.mark.parametrize("cut_short", [False, True])
def test_no_task_is_kept_that_saw_a_file_change(command, large, tmp_path, cut_short):
    tasks = tmp_path / "out" / "tasks.jsonl"
    words = ["evaluate", *large, "--method", "cpm", "--repeats", "50", "--out", tmp_path / "out"]
    with subprocess.Popen([command, *words], stderr=subprocess.PIPE, text=True) as process:
        while process.poll() is None and not tasks.exists():
            time.sleep(0.01)
        if cut_short:
            os.truncate(tmp_path / "edges.npy", 1000)
        else:
            with (tmp_path / "edges.npy").open("r+b") as file:
                file.seek(4096)
                file.write(bytes(4096))
        before = len(tasks.read_text().splitlines())
        assert "changed while it was in use" in process.stderr.read()
    assert process.returncode == 2
    # One task may have passed the check just before the change.
    assert len(tasks.read_text().splitlines()) <= before + 1
    assert not (tmp_path / "out" / "scores.tsv").exists()


def test_a_test_that_would_run_out_of_memory_is_refused(spinnerfit, large, tmp_path):
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))

    words = ["test", *large, "--family", "multinomial", "--out", tmp_path / "out"]
    assert "a test of 130 subjects" in spinnerfit(*words, preexec_fn=limit, status=2).stderr
