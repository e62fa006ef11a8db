"""--resume, --shard and `merge`."""

import fcntl
import os
import signal
import subprocess
import time
from pathlib import Path

import pytest
from model_cohort import SmallCohort, assert_same_numbers, read_summary, snapshot

HERE = Path(__file__).parent
OPTIONS = {
    "evaluate": ["--methods", "spinner,ridge", "--permutations", 7, "--repeats", 2],
    "stability": ["--resamples", 40, "--bootstrap"],
}


@pytest.fixture(scope="module")
def cohort(tmp_path_factory):
    cohort = SmallCohort(tmp_path_factory.mktemp("cohort"))
    cohort.table["family"] = [i // 3 for i in range(60)]
    cohort.save()
    return cohort


def arguments_of(cohort, name):
    model = ["--outcome", "gaussian", "--covariates", "age,sex", "--groups", "family"]
    return [name, *cohort.files(), *model, "--grid-size", 4, "--folds", 3, *OPTIONS[name]]


def results_in(folder):
    """All but the command line and the saved tasks."""
    files = {name: text for name, text in snapshot(folder).items() if not name.endswith(".jsonl")}
    return files | {"summary.json": read_summary(folder) | {"command": None}}


@pytest.fixture(scope="module", params=OPTIONS)
def plain(request, spinnerfit, cohort, tmp_path_factory):
    """The arguments of a run, and its folder."""
    arguments, out = arguments_of(cohort, request.param), tmp_path_factory.mktemp("plain")
    spinnerfit(*arguments, "--threads", 1, "--out", out)
    return arguments, out


def test_a_killed_run_resumes_to_the_same_results(spinnerfit, command, plain, tmp_path):
    arguments, expected = plain
    tasks = tmp_path / "tasks.jsonl"
    with subprocess.Popen([command, *map(str, arguments), "--out", tmp_path]) as process:
        # It runs only in short spells, so that it cannot finish between two looks.
        while not tasks.exists() or tasks.read_bytes().count(b"\n") < 3:
            assert process.poll() is None
            process.send_signal(signal.SIGCONT)
            time.sleep(0.001)
            process.send_signal(signal.SIGSTOP)
        process.kill()
    saved = tasks.read_bytes().rpartition(b"\n")[0]
    assert not (tmp_path / "report.html").exists()

    assert "--resume" in spinnerfit(*arguments, "--out", tmp_path, status=2).stderr
    spinnerfit(*arguments, "--out", tmp_path, "--resume")
    assert results_in(tmp_path) == results_in(expected)
    assert tasks.read_bytes().startswith(saved)
    assert tasks.read_bytes().count(b"\n") == 1 + read_summary(tmp_path)["n_fits"]


def test_lines_that_are_cut_short_or_damaged_are_run_again(spinnerfit, plain, tmp_path):
    arguments, expected = plain
    lines = (expected / "tasks.jsonl").read_text().splitlines(keepends=True)
    lines[2] = lines[2].replace('"n_edges":', '"n_edges":1')
    (tmp_path / "tasks.jsonl").write_text("".join(lines)[:-20])
    process = spinnerfit(*arguments, "--out", tmp_path, "--resume")
    assert "1 damaged line" in process.stderr
    assert "2 left" in process.stdout
    assert results_in(tmp_path) == results_in(expected)
    assert "0 left" in spinnerfit(*arguments, "--out", tmp_path, "--resume").stdout


def test_merged_shards_give_the_same_results(spinnerfit, plain, tmp_path):
    arguments, expected = plain
    for index in (1, 2, 3):
        spinnerfit(*arguments, "--shard", f"{index}/3", "--out", tmp_path / str(index))
    spinnerfit("merge", *(tmp_path / name for name in "312"), "--out", tmp_path / "all")
    assert results_in(tmp_path / "all") == results_in(expected)


@pytest.fixture
def ridge(spinnerfit, tmp_path):
    """Runs a quick evaluation of five tasks into a folder of this name."""
    cohort = SmallCohort(tmp_path)

    def run(name, *options, status=0):
        model = ["--outcome", "gaussian", "--method", "ridge", "--out", tmp_path / name]
        return spinnerfit("evaluate", *cohort.files(), *model, *options, status=status)

    run.cohort = cohort
    return run


def test_merge_names_missing_unfinished_and_repeated_shards(spinnerfit, ridge, tmp_path):
    def merge(*names, status=2):
        paths = (tmp_path / name for name in names)
        return spinnerfit("merge", *paths, "--out", tmp_path / "all", status=status).stderr

    for index in (1, 3, 7):
        ridge("shards", "--shard", f"{index}/7")
    tasks = tmp_path / "shards" / "tasks-3-of-7.jsonl"
    tasks.write_bytes(tasks.read_bytes()[:-1])
    message = merge("shards", "absent")
    assert "shards 2,4-6 of 7 are missing; shard 3 of 7 is unfinished" in message
    assert "absent" in message
    assert "shard 1 is given twice" in merge("shards", "shards")
    assert "no tasks" in merge("absent")
    assert "not a file of spinnerfit's tasks" in merge("subjects.csv")
    assert not (tmp_path / "all").exists()
    for index in range(2, 7):
        ridge("shards", "--shard", f"{index}/7", "--resume")
    merge("shards", status=0)
    assert "--force" in merge("shards")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (["--seed", 2], "different options (seed, 1 against 2)"),
        (["--tol", 0.01], "different options (tol"),
        (["--covariates", "age"], "different data (covariate_names"),
        ("matrix", "different data (matrices)"),
        ("outcome", "different data (outcome)"),
    ],
)
def test_other_data_or_options_are_refused(spinnerfit, ridge, tmp_path, change, words):
    ridge("first", "--shard", "1/2")
    before = snapshot(tmp_path / "first")
    if change == "matrix":
        ridge.cohort.matrices[5] *= 1 + 1e-12
    if change == "outcome":
        ridge.cohort.table.loc[5, "gaussian"] += 1e-9
    ridge.cohort.save()
    options = change if isinstance(change, list) else []
    assert words in ridge("first", "--shard", "1/2", "--resume", *options, status=2).stderr
    assert snapshot(tmp_path / "first") == before
    ridge("second", "--shard", "2/2", *options)
    folders = [tmp_path / "first", tmp_path / "second", "--out", tmp_path / "all"]
    assert words in spinnerfit("merge", *folders, status=2).stderr
    ridge("first", "--shard", "1/2", "--force", *options)
    spinnerfit("merge", *folders)


def test_a_run_that_fails_or_finds_another_at_work_changes_nothing(ridge, tmp_path):
    ridge("out")
    before = snapshot(tmp_path / "out")
    ridge("out", "--force", "--groups", "sex", "--outer-folds", 2, status=2)
    with (tmp_path / "out" / "tasks.jsonl").open() as tasks:
        fcntl.flock(tasks, fcntl.LOCK_EX)
        assert "another run is writing" in ridge("out", "--force", status=2).stderr
    assert snapshot(tmp_path / "out") == before


def test_resuming_does_not_replace_the_results_of_a_fit(spinnerfit, ridge, tmp_path):
    ridge("first")
    spinnerfit(*ridge.cohort.fit_arguments(), "--method", "ridge")
    (tmp_path / "first" / "tasks.jsonl").rename(tmp_path / "out" / "tasks.jsonl")
    for option in ("--resume", "--force"):
        assert "among the results of `fit`" in ridge("out", option, status=2).stderr


@pytest.mark.parametrize(
    ("name", "table"), [("evaluate", "scores.tsv"), ("stability", "edge_stability.tsv")]
)
def test_tasks_of_format_version_1_still_merge(spinnerfit, tmp_path, name, table):
    stored = HERE / "tasks_v1" / name
    spinnerfit("merge", stored, "--out", tmp_path)
    assert_same_numbers(tmp_path / table, stored / table)


def test_the_slurm_example_runs_every_shard_and_merges(command, plain, tmp_path):
    arguments, expected = plain
    sbatch = tmp_path / "sbatch"
    sbatch.write_text(
        "#!/bin/bash\n"
        "script=$(cat)\n"
        "last=1; for option; do [[ $option == --array=1-* ]] && last=${option#*1-}; done\n"
        'for i in $(seq "$last"); do\n'
        '  SLURM_ARRAY_TASK_ID=$i SLURM_CPUS_PER_TASK=1 bash -c "$script" >&2 || failed=1\n'
        "done\n"
        "echo 17\n"
        "[[ $last != 1 || -z $failed ]]\n"
    )
    sbatch.chmod(0o755)
    path = os.pathsep.join([str(tmp_path), str(command.parent), os.environ["PATH"]])
    out = tmp_path / "my results"
    script = [HERE.parents[1] / "examples" / "slurm.sh", out, "2", *map(str, arguments)]
    subprocess.run(script, env=os.environ | {"PATH": path}, check=True)
    assert results_in(out) == results_in(expected)

    for other, words in [
        ([*script, "--seed", "99"], "nothing was merged"),
        ([*script[:2], "3", *script[3:]], "not one of 3 shards"),
    ]:
        rerun = subprocess.run(
            other, env=os.environ | {"PATH": path}, check=False, capture_output=True, text=True
        )
        assert rerun.returncode != 0
        assert words in rerun.stderr
    assert results_in(out) == results_in(expected) | {"shards/refused": b""}
