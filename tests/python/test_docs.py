"""Runs the examples of docs/python.md, in order."""

import os
import re
import subprocess
from contextlib import nullcontext
from pathlib import Path
from types import SimpleNamespace

import dask_jobqueue
import numpy as np
import pytest
from dask_jobqueue.slurm import SLURMJob
from distributed import Client
from matplotlib import pyplot

PAGE = Path(__file__).parents[2] / "docs/python.md"


@pytest.mark.filterwarnings("ignore::spinnerfit.FitWarning")
@pytest.mark.filterwarnings("error:X was read as")
def test_the_examples_run(cluster, tmp_path, monkeypatch):
    def without_slurm(**options):
        script = SLURMJob("tcp://127.0.0.1:8786", name="worker", **options).job_script()
        assert "--cpus-per-task=16" in script
        local = SimpleNamespace(scale=lambda jobs: None, get_client=lambda: Client(cluster))
        return nullcontext(local)

    monkeypatch.setattr(dask_jobqueue, "SLURMCluster", without_slurm)
    monkeypatch.chdir(tmp_path)
    simulate = ["simulate", "--scenario=4", "--n-regions=24", "--out=demo/cohort"]
    subprocess.run([os.environ["SPINNERFIT"], *simulate], check=True)
    names = {}
    for example in re.findall(r"```python\n(.*?)```", PAGE.read_text(), re.DOTALL):
        exec(example, names)
    pyplot.close("all")

    assert names["model"].score(names["X"][250:], names["y"][250:]) > 0.7
    blocks = {frozenset(np.flatnonzero(names["cohort"].blocks == block)) for block in (1, 2, 3)}
    assert {frozenset(cluster.regions) for cluster in names["model"].clusters_} == blocks
    written = {path.name for path in tmp_path.iterdir()}
    assert written == {"coefficients.png", "connectome.png", "model.json", "demo", "report"}
