"""The report, as headless Chromium renders it."""

import json
import re
import shutil
import subprocess
from pathlib import Path
from urllib.parse import unquote
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

PROBE = Path(__file__).with_name("report_probe.js").read_text()
MARKUP = [
    "<img src=x onerror=console.log(1)>",
    "</svg><script>console.log(2)</script>",
    "\"'><marquee>&amp;",
]
ESTIMATE = {"estimate_by_cluster", "eigenvalues", "cluster_graph", "cluster_members"}
ANATOMY = {"estimate_by_network", "brain_views"}
TUNING = {"cross_validation", "held_out"}


def render(results):
    """What the probe finds, after checking the console, the labels and the SVG files."""
    browser = shutil.which("chromium") or shutil.which("chromium-browser")
    if browser is None:
        pytest.skip("Chromium is not installed")
    page = results.parent / "probed.html"
    html = (results / "report.html").read_text()
    page.write_text(html.replace("</body>", f"<script>{PROBE}</script></body>"))
    flags = "--headless --no-sandbox --disable-gpu --disable-background-networking --dump-dom"
    flags += " --enable-logging=stderr --window-size=1000,900"
    process = subprocess.run(
        [browser, *flags.split(), f"--user-data-dir={results.parent / 'profile'}", page.as_uri()],
        capture_output=True,
        text=True,
        timeout=120,
        check=True,
    )
    found = json.loads(unquote(re.search("<output>(.*)</output>", process.stdout)[1]))
    found["console"] = [line for line in process.stderr.splitlines() if ":CONSOLE" in line]
    return found


def assert_sound(results, figures):
    found = render(results)
    assert found["console"] == []
    assert found["faults"] == []
    assert found["foreign"] == 0
    assert set(found["figures"]) == figures
    files = list(results.glob("figures/*"))
    assert {file.stem for file in files} == figures
    for file in files:
        assert ElementTree.parse(file).getroot().tag == "{http://www.w3.org/2000/svg}svg"
    return found


@pytest.fixture
def fit(spinnerfit, tmp_path):
    """Fits a cohort whose first three regions, named with markup, are in a positive block."""
    random = np.random.default_rng(4)
    upper = np.triu(random.normal(size=(120, 14, 14)), 1)
    matrices = upper + upper.transpose(0, 2, 1)
    signal = matrices[:, :4, :4].sum(axis=(1, 2)) - 0.7 * matrices[:, 5:9, 5:9].sum(axis=(1, 2))
    np.save(tmp_path / "matrices.npy", matrices)
    subjects = {"score": signal + random.normal(size=120), "group": np.where(signal > 0, "b", "a")}
    pd.DataFrame(subjects).to_csv(tmp_path / "subjects.csv", index=False)
    regions = pd.DataFrame(random.uniform(-45, 45, (14, 3)), columns=list("xyz"))
    regions["name"] = MARKUP + [f"7Networks_LH_SalVentAttn_FrOperIns_{k}" for k in range(11)]
    regions["network"] = [MARKUP[0]] + ["Visual"] * 6 + ["Default mode"] * 7
    regions.to_csv(tmp_path / "regions.csv", index=False)

    def run(*options, outcome="score"):
        spinnerfit(
            *("fit", "--matrices", tmp_path / "matrices.npy"),
            *("--subjects", tmp_path / "subjects.csv", "--regions", tmp_path / "regions.csv"),
            *("--outcome", outcome, "--out", tmp_path / "results", *options),
        )
        return tmp_path / "results"

    return run


def test_a_tuned_fit_has_every_figure_and_names_stay_text(fit):
    results = fit()
    found = assert_sound(results, ESTIMATE | ANATOMY | TUNING)
    for name in MARKUP:
        assert name in found["text"]

    names = pd.read_csv(results.parent / "regions.csv")["name"]
    row, col = pd.read_csv(results / "clusters.tsv", sep="\t")["index"][:2] - 1
    value = np.loadtxt(results / "coefficients_standardized.tsv")[row, col]
    assert found["cell"] == f"{names[row]} \N{EN DASH} {names[col]}: {value:.3g}"
    assert found["badge"] == f"{names[0]}: cluster 1"
    assert np.loadtxt(results / "brainnet.edge")[row, col] == pytest.approx(value, rel=1e-5)
    assert len((results / "brainnet.node").read_text().split()) == 14 * 6


def test_an_empty_model_says_so(fit):
    found = assert_sound(fit("--lambda-nuclear", "1e9", "--lambda-l1", "1e9"), set())
    assert "The model is empty" in found["text"]


def test_a_binomial_fit_states_its_positive_class(fit):
    results = fit("--family", "binomial", "--method", "lasso", "--clusters", "2", outcome="group")
    found = assert_sound(results, ESTIMATE | ANATOMY | TUNING)
    assert "Held-out probability of group = b" in found["text"]


def test_a_console_error_would_be_noticed(fit):
    results = fit("--lambda-nuclear", "1", "--lambda-l1", "1")
    page = results / "report.html"
    page.write_text(page.read_text().replace("<main>", "<main><script>missing()</script>"))
    assert len(render(results)["console"]) == 1
