"""Fixtures for tests that run the built command."""

import os
import subprocess
from pathlib import Path

import pytest
from small_cohort import Study

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def command():
    """The command's path."""
    path = Path(os.environ.get("SPINNERFIT", ROOT / "build" / "spinnerfit")).resolve()
    assert path.is_file(), f"{path} is missing: run `make build` or set SPINNERFIT"
    return path


@pytest.fixture(scope="session")
def spinnerfit(command):
    """Runs the command, checks its exit status (unless None) and returns the finished process."""

    def run(*arguments, status=0, **keywords):
        process = subprocess.run(
            [command, *map(str, arguments)],
            capture_output=True,
            text=True,
            errors="replace",
            check=False,
            **keywords,
        )
        assert status is None or process.returncode == status, process.stdout + process.stderr
        return process

    return run


@pytest.fixture(scope="session")
def data():
    """The folder of real cohorts, which cannot be distributed with the project."""
    path = Path(os.environ.get("SPINNERFIT_DATA", ROOT.parent / "shared" / "data")).resolve()
    if not path.is_dir():
        pytest.skip(f"the real cohorts are not at {path}; set SPINNERFIT_DATA")
    return path


@pytest.fixture(scope="module")
def study(spinnerfit, tmp_path_factory):
    return Study(spinnerfit, tmp_path_factory.mktemp("study"))
