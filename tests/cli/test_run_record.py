"""Which saved tasks belong together, runs that grow, and every format version."""

import json
import shutil
import zlib
from pathlib import Path

import numpy as np
import pytest
from model_cohort import SmallCohort, assert_same_numbers, read_summary, snapshot
from test_tasks import results_in

HERE = Path(__file__).parent


def first_record(path):
    return json.loads(path.read_text().partition("\n")[0])["record"]


@pytest.fixture
def cohort(tmp_path):
    cohort = SmallCohort(tmp_path, n=40)
    cohort.matrices = np.tanh(cohort.matrices / 8) / 7 + np.eye(7)
    cohort.table["pair"] = np.arange(40) // 2
    cohort.table["site"] = np.repeat(list("abcde"), [4, 6, 8, 10, 12])
    cohort.save()
    return cohort


@pytest.fixture
def evaluate(spinnerfit, cohort, tmp_path):
    def run(out, *options, status=0):
        quick = ["--folds", 2, "--grid-size", 3, "--threads", 1, "--out", tmp_path / out]
        method = [] if "--methods" in options else ["--method", "ridge"]
        words = [*cohort.files(), "--outcome", "gaussian", *method, *quick, *options]
        return spinnerfit("evaluate", *words, status=status)

    return run


def swap_two_edges(matrices):
    matrices[3, 0, [1, 2]] = matrices[3, [1, 2], 0] = matrices[3, 0, [2, 1]]


def nudge_an_edge(matrices):
    matrices[3, [0, 1], [1, 0]] += 1e-10


def lose_an_edge(matrices):
    matrices[3, [0, 1], [1, 0]] = np.nan


def swap_two_subjects(matrices):
    matrices[[3, 4]] = matrices[[4, 3]]


@pytest.mark.parametrize("change", [swap_two_edges, nudge_an_edge, lose_an_edge, swap_two_subjects])
def test_shards_may_differ_by_rounding_and_no_more(spinnerfit, evaluate, cohort, tmp_path, change):
    options = ["--transform", "fisher-z", "--missing", "mean", "--shard"]
    evaluate("shards", *options, "1/2")
    # What another processor's atanh does to the edges, done to the input.
    upper = np.triu(np.nextafter(cohort.matrices, 1), 1)
    cohort.matrices = upper + upper.transpose(0, 2, 1)
    cohort.save()
    evaluate("shards", *options, "2/2")
    checksums = {
        first_record(path)["data"]["matrices"]["crc32"] for path in tmp_path.glob("*/*.jsonl")
    }
    assert len(checksums) == 2
    merge = ["merge", tmp_path / "shards", "--force", "--out", tmp_path / "all"]
    spinnerfit(*merge)
    assert read_summary(tmp_path / "all")["command"] == ["spinnerfit", *map(str, merge)]

    change(cohort.matrices)
    cohort.save()
    evaluate("shards", *options, "2/2", "--force")
    assert "different data (matrices)" in spinnerfit(*merge, status=2).stderr


def test_further_matrices_and_diagonals_in_use_are_data(evaluate, cohort, tmp_path):
    np.save(tmp_path / "more.npy", cohort.matrices)
    also = ["--also", f"more={tmp_path / 'more.npy'}", "--resume"]
    evaluate("also", *also)
    np.save(tmp_path / "more.npy", cohort.matrices[::-1])
    assert "different data (matrices)" in evaluate("also", *also, status=2).stderr

    cohort.matrices *= 3
    cohort.save()
    partial = ["--connectivity", "partial", "--resume"]
    evaluate("partial", *partial)
    evaluate("given")
    cohort.matrices[7, 2, 2] += 1
    cohort.save()
    assert "different data (matrices)" in evaluate("partial", *partial, status=2).stderr
    assert "0 left" in evaluate("given", "--resume").stdout
    assert (
        "(matrices)" in evaluate("given", "--methods", "ridge,stack", "--resume", status=2).stderr
    )
    assert "(connectivity" in evaluate("given", *partial, status=2).stderr


@pytest.mark.parametrize(
    ("options", "version"),
    [
        (["--permutations", 1, "--groups", "pair"], 1),
        (["--covariates", "age", "--transform", "fisher-z"], 1),
        (["--covariates", "age", "--permutations", 1], 2),
        (["--groups", "site"], 2),
        (["--harmonize", "site"], 2),
        (["--connectivity", "tangent"], 2),
    ],
)
def test_version_2_is_for_what_the_first_release_would_misread(
    evaluate, tmp_path, options, version
):
    evaluate("out", *options, "--shard", "1/2")
    assert first_record(tmp_path / "out" / "tasks-1-of-2.jsonl")["format_version"] == version


def test_a_later_version_is_refused(spinnerfit, tmp_path):
    record = first_record(HERE / "tasks_v1" / "stability" / "tasks.jsonl") | {"format_version": 3}
    text = json.dumps(record)
    line = f'{{"crc32":"{zlib.crc32(text.encode()):08x}","record":{text}}}\n'
    (tmp_path / "tasks.jsonl").write_text(line)
    assert (
        "format_version is 3" in spinnerfit("merge", tmp_path, "--out", tmp_path, status=2).stderr
    )


SMALL = ["--covariates", "age", "--repeats", 2, "--methods", "ridge", "--permutations", 2]
LARGE = ["--covariates", "age", "--repeats", 2, "--methods", "cpm,ridge", "--permutations", 4]


def test_resuming_adds_permutations_and_methods(evaluate, tmp_path):
    evaluate("plain", *LARGE)
    evaluate("out", *SMALL)
    assert "12 fits done, 28 left" in evaluate("out", *LARGE, "--resume").stdout
    assert results_in(tmp_path / "out") == results_in(tmp_path / "plain")
    assert "0 left" in evaluate("out", *LARGE, "--resume").stdout

    before = snapshot(tmp_path / "out")
    assert "(methods" in evaluate("out", *SMALL, "--resume", status=2).stderr
    assert "(permutations" in evaluate("out", *LARGE[:-1], 3, "--resume", status=2).stderr
    assert snapshot(tmp_path / "out") == before


def test_shards_that_grow_take_over_each_others_tasks(spinnerfit, evaluate, tmp_path):
    evaluate("plain", *LARGE)
    for index in (1, 2):
        evaluate("shards", *SMALL, "--shard", f"{index}/2")
    assert "10 fits done" in evaluate("shards", *LARGE, "--shard", "1/2", "--resume").stdout
    assert "2 fits done" in evaluate("shards", *LARGE, "--shard", "2/2", "--resume").stdout
    spinnerfit("merge", tmp_path / "shards", "--out", tmp_path / "all")
    assert results_in(tmp_path / "all") == results_in(tmp_path / "plain")


@pytest.mark.parametrize("lost", ["some tasks", "the file"])
def test_a_run_of_the_first_release_goes_on_by_its_rules(spinnerfit, tmp_path, lost):
    """Its groups are unequal and it has covariates, so that new rules would draw otherwise."""
    shutil.copytree(HERE / "tasks_v1" / "unequal", tmp_path, dirs_exist_ok=True)
    second = tmp_path / "shards" / "tasks-2-of-2.jsonl"
    words = first_record(second)["command"][1:]
    if lost == "the file":
        second.unlink()
    else:
        second.write_text("".join(second.read_text().splitlines(keepends=True)[:3]))
    spinnerfit(*words, "--resume", cwd=tmp_path)
    spinnerfit("merge", "shards", "--out", "all", cwd=tmp_path)
    assert_same_numbers(
        tmp_path / "all" / "permutations.tsv", tmp_path / "permutations.tsv", rel=1e-5
    )

    spinnerfit(*words, "--force", cwd=tmp_path)
    refusal = spinnerfit("merge", "shards", "--out", "mixed", cwd=tmp_path, status=2)
    assert "draws_version, 1 against 4" in refusal.stderr


@pytest.mark.parametrize(
    ("name", "table"), [("evaluate", "permutations.tsv"), ("test", "subnetworks.tsv")]
)
def test_tasks_of_format_version_2_still_merge(spinnerfit, tmp_path, name, table):
    spinnerfit("merge", HERE / "tasks_v2" / name, "--out", tmp_path)
    assert_same_numbers(tmp_path / table, HERE / "tasks_v2" / name / table, rel=1e-5)


@pytest.mark.parametrize("lost", [1, 2])
def test_a_released_test_goes_on_by_its_rules_and_says_so(spinnerfit, tmp_path, lost):
    """It has a factor, gaps and unequal groups, each of which a new run treats otherwise."""
    shutil.copytree(HERE / "tasks_v2" / "factors", tmp_path, dirs_exist_ok=True)
    shard = tmp_path / "shards" / f"tasks-{lost}-of-2.jsonl"
    words = first_record(shard)["command"][1:]
    shard.unlink()
    spinnerfit(*words, cwd=tmp_path)
    merged = spinnerfit("merge", "shards", "--out", "all", cwd=tmp_path)
    assert "Start it anew" in merged.stderr
    assert_same_numbers(
        tmp_path / "all" / "permutations.tsv", tmp_path / "permutations.tsv", abs=1e-4
    )

    spinnerfit(*words, "--force", cwd=tmp_path)
    assert (
        "draws_version"
        in spinnerfit("merge", "shards", "--out", "x", cwd=tmp_path, status=2).stderr
    )


def test_a_released_tests_shards_merge_to_what_it_found(spinnerfit, tmp_path):
    stored = HERE / "tasks_v2" / "factors"
    spinnerfit("merge", stored / "shards", "--out", tmp_path)
    assert_same_numbers(tmp_path / "subnetworks.tsv", stored / "subnetworks.tsv")
    assert "Sign beyond the factors" in (tmp_path / "report.html").read_text()
