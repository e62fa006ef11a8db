"""Interrupts, kills, full disks, memory limits and threads."""

import os
import pty
import resource
import shutil
import signal
import subprocess
from contextlib import contextmanager

import pytest
from model_cohort import SmallCohort, snapshot

FIXED = ["--lambda-nuclear", "4", "--lambda-l1", "2"]
needs_strace = pytest.mark.skipif(not shutil.which("strace"), reason="needs strace")


def limit(kind, size):
    return lambda: resource.setrlimit(kind, (size, size))


@contextmanager
def running(arguments, stderr):
    with subprocess.Popen(arguments, stderr=stderr) as process:
        try:
            yield process
        finally:
            process.kill()


def endless(cohort):
    """Arguments of a fit that takes hours."""
    slow = ["--solver", "paper", "--grid-size", "200", "--folds", "30", "--threads", "1"]
    return [*cohort.fit_arguments(), *slow, "--force"]


def test_ctrl_c_during_the_progress_bar_leaves_earlier_results(spinnerfit, command, tmp_path):
    cohort = SmallCohort(tmp_path, rows=20)
    spinnerfit(*cohort.fit_arguments(), *FIXED)
    before = snapshot(tmp_path / "out")
    screen, terminal = pty.openpty()
    with running([command, *endless(cohort)], terminal) as process:
        os.close(terminal)
        shown = b""
        while b"%" not in shown:
            shown += os.read(screen, 1000)
        assert b"\r[" in shown
        assert len(os.listdir(f"/proc/{process.pid}/task")) == 1
        assert os.sched_getaffinity(process.pid) == os.sched_getaffinity(0)
        process.send_signal(signal.SIGINT)
        assert process.wait() == -signal.SIGINT
    os.close(screen)
    assert snapshot(tmp_path / "out") == before


def test_a_log_gets_plain_lines_with_the_time_left(command, tmp_path):
    study = [
        "study",
        "--scenario",
        "2",
        "--n-regions",
        "24",
        "--n-subjects",
        "30",
        "--threads",
        "1",
    ]
    arguments = [command, *study, "--replicates", "200", "--out", tmp_path]
    with running(arguments, subprocess.PIPE) as process:
        line = next(line for line in process.stderr if b" left" in line)
    assert b"\r" not in line
    assert b"\033" not in line


def test_a_tuned_fit_runs_in_a_gigabyte_of_address_space(spinnerfit, tmp_path):
    fit = SmallCohort(tmp_path, rows=20).fit_arguments()
    run = spinnerfit(*fit, preexec_fn=limit(resource.RLIMIT_AS, 1_000_000 * 1024), timeout=300)
    assert "converged" in run.stdout


def test_force_replaces_results_and_keeps_other_files(spinnerfit, tmp_path):
    fit, out = SmallCohort(tmp_path).fit_arguments(), tmp_path / "out"
    spinnerfit("simulate", "--n-subjects", 5, "--out", out)
    others = snapshot(out)
    spinnerfit(*fit, "--grid-size", 3)
    first = snapshot(out)
    assert "--force" in spinnerfit(*fit, *FIXED, status=2).stderr
    assert snapshot(out) == first

    spinnerfit(*fit, *FIXED, "--force")
    second = snapshot(out)
    assert "cv.tsv" in first.keys() - second.keys()
    assert others.items() <= second.items()


def test_a_full_disk_leaves_earlier_results(spinnerfit, tmp_path):
    fit = SmallCohort(tmp_path).fit_arguments()
    spinnerfit(*fit, *FIXED)
    before, entries = snapshot(tmp_path), sorted(tmp_path.rglob("*"))
    full = limit(resource.RLIMIT_FSIZE, 5000)
    run = spinnerfit(*fit, "--grid-size", 3, "--force", preexec_fn=full, status=1)
    assert "nothing there was changed" in run.stderr
    assert snapshot(tmp_path) == before
    assert sorted(tmp_path.rglob("*")) == entries


@needs_strace
@pytest.mark.parametrize("name", ["SIGKILL", "SIGINT"])
@pytest.mark.parametrize("call", ["fsync", "?rename,?renameat", "renameat2"])
def test_a_signal_at_any_step_of_writing_leaves_one_whole_run(
    spinnerfit, command, tmp_path, call, name
):
    out = tmp_path / "out"
    simulate = ["simulate", "--n-subjects", "3", "--force", "--out", out, "--seed"]
    out.mkdir()
    (out / "notes.txt").write_text("mine")
    spinnerfit(*simulate, 2)
    new = snapshot(out)

    for step in range(1, 100):
        spinnerfit(*simulate, 1)
        old = snapshot(out)
        trace = ["strace", "-o", os.devnull, "-e", f"inject={call}:signal={name}:when={step}"]
        run = subprocess.run([*trace, command, *simulate, "2"], capture_output=True, check=False)
        assert snapshot(out) in (old, new)
        if name == "SIGINT":
            assert not [*tmp_path.rglob(".spinnerfit-*-*")]
        if run.returncode == 0:
            break
    assert 1 < step < 99, run.stderr
