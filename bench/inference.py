"""Measures `evaluate` and `stability`, and prints Markdown tables.

    bench/inference.py stability [--replicates 3] [--fraction 0.8 0.5] [--noise]
    bench/inference.py real --cohort cni --outcome age [--methods spinner ridge]

Every run is kept under --work and resumed, so a part can be stopped and started again. Empty that
folder after a change to the program. Options after `--` go to spinnerfit.
"""

import argparse
import sys
from collections.abc import Sequence
from hashlib import sha256
from pathlib import Path

import numpy as np
import pandas as pd
from common import ABIDE, CNI, ROOT, print_heading, print_row, spinnerfit, write_cohort

ALL_METHODS = ["spinner", "adaptive", "lasso", "nuclear", "ridge", "elastic-net", "cpm"]
REAL: dict[tuple[str, str], tuple[list[object], list[str]]] = {
    ("cni", "age"): ([*CNI, "--outcome", "Age"], ALL_METHODS),
    ("cni", "diagnosis"): (
        [*CNI, "--outcome", "DX", "--family", "binomial", "--positive-class", "ADHD"],
        ALL_METHODS,
    ),
    ("abide", "age"): (
        [*ABIDE, "--outcome", "AGE_AT_SCAN"],
        ["spinner", "adaptive", "ridge", "cpm"],
    ),
}


def analyse(settings: argparse.Namespace, table: str, *arguments: object) -> pd.DataFrame:
    """One table of a run, which is resumed if it was begun before."""
    words = [*map(str, arguments), *settings.passed]
    out = settings.work / "runs" / sha256(repr(words).encode()).hexdigest()[:16]
    spinnerfit(*words, "--threads", settings.threads, "--resume", "--out", out)
    return pd.read_csv(out / table, sep="\t")


def stability_part(settings: argparse.Namespace) -> None:
    """The edges of frequency 0.9 or more in Scenario 2, at n = 300."""
    print_heading("Seed", "Outcome", "Fraction", "Stable edges", "True edges found", "False share")
    for seed in range(1, settings.replicates + 1):
        folder = settings.work / f"scenario-2-{seed}"
        scenario = ["--scenario", 2, "--n-subjects", 300, "--seed", seed]
        spinnerfit("simulate", *scenario, "--force", "--out", folder)
        truth = np.triu(np.loadtxt(folder / "true_coefficients.tsv"), 1) != 0
        table = pd.read_csv(folder / "subjects.tsv", sep="\t")[["outcome"]]
        if settings.noise:
            table["outcome"] = np.random.default_rng(seed).normal(size=len(table))
        kind = "noise" if settings.noise else "signal"
        cohort = write_cohort(folder / kind, np.load(folder / "connectomes.npy"), table)
        for fraction in settings.fraction:
            options = ["--resamples", settings.resamples, "--fraction", fraction]
            edges = analyse(settings, "edge_stability.tsv", "stability", *cohort, *options)
            stable = edges[edges.frequency >= 0.9]
            true = 0 if settings.noise else int(truth[stable.index_a - 1, stable.index_b - 1].sum())
            found = "" if settings.noise else f"{true} of {truth.sum()}"
            false = f"{1 - true / len(stable):.1%}" if len(stable) else ""
            print_row([seed, kind, fraction, len(stable), found, false])


def real_part(settings: argparse.Namespace) -> None:
    """Nested scores on a real cohort. Folds depend only on the seed, so methods share them."""
    if (settings.cohort, settings.outcome) not in REAL:
        sys.exit(f"the cohorts and outcomes are {list(REAL)}")
    cohort, methods = REAL[settings.cohort, settings.outcome]
    for place, method in enumerate(settings.methods or methods):
        scores = analyse(settings, "scores.tsv", "evaluate", *cohort, "--method", method)
        if place == 0:
            title = f"`{settings.cohort}`, {settings.outcome}"
            print_heading(title, *(f"`{metric}`" for metric in scores.metric.unique()))
        for name in ["covariates", method] if place == 0 else [method]:
            rows = scores[scores.method == name].itertuples()
            print_row([name, *(f"{r.value:.3f} ({r.lower:.2f} to {r.upper:.2f})" for r in rows)])


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    common = argparse.ArgumentParser(add_help=False)
    common.add_argument("--work", type=Path, default=ROOT / "build" / "inference")
    common.add_argument("--threads", type=int, default=0)
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parts = parser.add_subparsers(required=True)

    stability = parts.add_parser("stability", parents=[common], help=stability_part.__doc__)
    stability.add_argument("--replicates", type=int, default=1)
    stability.add_argument("--resamples", type=int, default=100)
    stability.add_argument("--fraction", type=float, nargs="+", default=[0.8])
    stability.add_argument("--noise", action="store_true", help="an outcome of pure noise")
    stability.set_defaults(part=stability_part)

    real = parts.add_parser("real", parents=[common], help=real_part.__doc__)
    real.add_argument("--cohort", required=True, choices=["cni", "abide"])
    real.add_argument("--outcome", default="age", choices=["age", "diagnosis"])
    real.add_argument("--methods", nargs="+", choices=ALL_METHODS)
    real.set_defaults(part=real_part)

    split = arguments.index("--") if "--" in arguments else len(arguments)
    return parser.parse_args(arguments[:split], argparse.Namespace(passed=arguments[split + 1 :]))


if __name__ == "__main__":
    chosen = parse(sys.argv[1:])
    chosen.part(chosen)
