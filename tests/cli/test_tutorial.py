"""The tutorial and the demo run as written, find what was planted, and warn of nothing."""

import os
import re
import subprocess
from pathlib import Path

from model_cohort import read_tsv, snapshot

ROOT = Path(__file__).resolve().parents[2]


def run_shell(command, folder, *words):
    folder.mkdir()
    path = f"{command.parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        words, cwd=folder, env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert "warning" not in done.stderr


def test_the_tutorial_finds_the_planted_subnetwork_as_the_demo_does(command, tmp_path):
    page = (ROOT / "docs/tutorial.md").read_text()
    script = "\n".join(re.findall(r"```sh\n(.*?)```", page, re.DOTALL))
    run_shell(command, tmp_path / "tutorial", "sh", "-ec", script)
    run_shell(command, tmp_path / "demo", ROOT / "examples/demo.sh")
    out = tmp_path / "tutorial/demo"

    planted = set(read_tsv(out / "cohort/regions.tsv").query("block == 1").name)
    assert set(read_tsv(out / "results/clusters.tsv").query("cluster == 1").region) == planted
    assert (
        set(read_tsv(out / "subnetworks/subnetwork_regions.tsv").query("subnetwork == 1").region)
        == planted
    )
    assert read_tsv(out / "subnetworks/subnetworks.tsv").p_value[0] < 0.01
    gains = read_tsv(out / "evaluation/comparisons.tsv").query(
        "method == 'stack' and metric == 'r2'"
    )
    assert (gains.lower > 0).all()
    for path in re.findall(r"`demo/([\w/]+\.\w+)`", page):
        assert (out / path).is_file(), path

    ours, demos = snapshot(out), snapshot(tmp_path / "demo/demo")
    tables = [name for name in demos if name.endswith(".tsv")]
    assert [name for name in tables if ours[name] != demos[name]] == []
