"""Finds the package and the command under test, and makes small cohorts."""

import logging
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

ROOT = Path(__file__).resolve().parents[2]
COMMAND = Path(os.environ.get("SPINNERFIT", ROOT / "build" / "spinnerfit")).resolve()

# A build with -DSPINNERFIT_PYTHON=ON has the package beside the command. Otherwise it is installed.
BUILT = COMMAND.parent / "python"
if (BUILT / "spinnerfit").is_dir():
    sys.path.insert(0, str(BUILT))
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(BUILT), os.getenv("PYTHONPATH")]))
os.environ["SPINNERFIT"] = str(COMMAND)
os.environ["MPLBACKEND"] = "agg"


@pytest.fixture(autouse=True)
def one_thread_by_default(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "1")


@pytest.fixture(scope="session")
def cohort():
    """Correlation-like matrices of 10 regions, of which the first four predict the outcome."""
    rng = np.random.default_rng(0)
    n, p = 80, 10
    noise = np.triu(rng.uniform(-0.2, 0.7, (n, p, p)), 1)
    matrices = noise + noise.transpose(0, 2, 1) + np.eye(p)
    truth = np.zeros((p, p))
    truth[:4, :4] = 1 - np.eye(4)
    table = pd.DataFrame({"age": rng.uniform(20, 60, n), "site": rng.choice(["A", "B", "C"], n)})
    outcome = np.einsum("nij,ij->n", matrices, truth) + rng.normal(0, 0.3, n)
    adjusted = outcome + 0.2 * table["age"].to_numpy() + 2.0 * (table["site"] == "B").to_numpy()
    return SimpleNamespace(
        X=matrices,
        vectors=matrices[(slice(None), *np.tril_indices(p, -1))],
        truth=truth,
        y=outcome,
        covariates=table,
        y_covariates=adjusted,
        classes=np.where(outcome > np.median(outcome), "patient", "control"),
        counts=rng.poisson(np.exp(0.3 * outcome)),
        groups=np.array([f"family {i // 4}" for i in range(n)]),
    )


@pytest.fixture(scope="session")
def scans():
    """Covariances of 8 regions from three sites. The outcome couples the first three regions."""
    rng = np.random.default_rng(3)
    n, p = 60, 8
    y, sites = rng.uniform(0, 1, n), np.tile(["north", "east", "west"], n // 3)
    series = rng.normal(size=(n, 80, p))
    series[:, :, :3] += 1.5 * y[:, None, None] * rng.normal(size=(n, 80, 1))
    series += 0.7 * (sites == "east")[:, None, None] * rng.normal(size=(n, 80, 1))
    series *= rng.uniform(0.7, 1.5, p)
    return SimpleNamespace(
        series=list(series),
        X=np.array([np.cov(one.T, bias=True) for one in series]),
        correlations=np.array([np.corrcoef(one.T) for one in series]),
        y=y,
        sites=sites,
        table=pd.DataFrame({"age": rng.uniform(20, 60, n), "sex": rng.choice(["F", "M"], n)}),
    )


@pytest.fixture
def run_command(tmp_path):
    """Runs a command on matrices and columns, and returns the path of what it wrote."""
    assert COMMAND.is_file(), f"{COMMAND} is missing: run `make build` or set SPINNERFIT"

    def run(verb, matrices, columns, *arguments):
        np.save(tmp_path / "matrices.npy", matrices)
        pd.DataFrame(columns).to_csv(tmp_path / "subjects.csv", index=False)
        inputs = ["--matrices", "matrices.npy", "--subjects", "subjects.csv", "--threads", "1"]
        line = [COMMAND, verb, *inputs, *map(str, arguments), "--out", verb, "--force"]
        process = subprocess.run(line, cwd=tmp_path, capture_output=True, text=True, check=False)
        assert process.returncode == 0, process.stdout + process.stderr
        return tmp_path / verb

    return run


@pytest.fixture(scope="session")
def cluster():
    """Two Dask workers in processes of their own, which listen on loopback alone."""
    import dask
    from distributed import LocalCluster

    no_pages = {f"distributed.{part}.http.routes": [] for part in ("scheduler", "worker")}
    # Dask waits this long for a result whose worker has died before it reruns the task.
    patience = {"distributed.comm.timeouts.connect": "10s"}
    with (
        dask.config.set(no_pages | patience),
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            processes=True,
            host="127.0.0.1",
            dashboard_address=None,
            silence_logs=logging.CRITICAL,
        ) as local,
    ):
        yield local
