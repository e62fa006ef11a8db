"""Error rates from whole commands: `evaluate`'s intervals and p-values, and `test`'s families."""

import argparse
import tempfile
from itertools import count, islice
from pathlib import Path

import numpy as np
import pandas as pd
from common import chosen, print_heading, print_row, spinnerfit, timed, write_cohort
from driver import generator
from evaluation_designs import DESIGNS, draw_cohort, is_separated
from numpy.random import Generator
from subnetwork_cohorts import real_edges

# The family, the subjects, the score, and further options.
NOISE: dict[str, tuple[str, int, str, list[object]]] = {
    "correlation": ("gaussian", 100, "correlation", []),
    "three-repeats": ("gaussian", 100, "correlation", ["--repeats", 3]),
    "small-folds": ("gaussian", 60, "correlation", ["--outer-folds", 12]),
    "sites-as-folds": ("gaussian", 120, "correlation", ["--fold-column", "site"]),
    "families": ("gaussian", 100, "correlation", ["--groups", "family"]),
    "auc": ("binomial", 100, "auc", []),
    "concordance": ("cox", 100, "concordance", ["--event", "event"]),
}


def evaluated(
    table: str, matrices: np.ndarray, subjects: pd.DataFrame, *options: object
) -> list[pd.DataFrame]:
    """The tables of one run, whose names `table` has between commas."""
    with tempfile.TemporaryDirectory() as work:
        cohort, out = write_cohort(Path(work), matrices, subjects), Path(work, "out")
        spinnerfit("evaluate", *cohort, *options, "--threads", 1, "--out", out)
        return [pd.read_csv(out / f"{name}.tsv", sep="\t") for name in table.split(",")]


def noise_cohort(rng: Generator, design: str) -> tuple[np.ndarray, pd.DataFrame]:
    """Matrices of 20 regions of `cni`, and an outcome that within a site has nothing of them."""
    family, size, _, options = NOISE[design]
    matrices = np.zeros((size, 116, 116))
    rows, cols = np.tril_indices(116, -1)
    matrices[:, rows, cols] = rng.permutation(real_edges("cni"))[:size]
    regions = rng.choice(116, 20, replace=False)
    matrices = (matrices + matrices.transpose(0, 2, 1))[:, regions][:, :, regions]
    table = pd.DataFrame({"site": np.arange(size) % 4, "family": np.arange(size) // 2})
    outcome = rng.normal(size=size)
    if "site" in options:
        outcome += rng.normal(size=4)[table.site]
        matrices *= rng.uniform(0.7, 1.3, 4)[table.site][:, None, None]
    if "family" in options:
        outcome += outcome[2 * table.family]
        matrices += matrices[2 * table.family]
    table["event"] = rng.integers(0, 3, size).clip(max=1)
    table["outcome"] = {"binomial": 1 * (outcome > 0), "cox": np.exp(outcome)}.get(family, outcome)
    return matrices, table


def intervals(options: argparse.Namespace) -> None:
    """The share of 95% intervals that miss the truth: chance, or 0 for a difference."""
    print_heading("Design", "Cohorts", "Ridge", "CPM", "Ridge - covariates", "CPM - ridge")
    for design in chosen(options.only, NOISE):
        family, _, metric, own = NOISE[design]
        chance = 0.0 if metric == "correlation" else 0.5
        settings = ["--family", family, "--methods", "ridge,cpm", "--grid-size", 6, *own]
        misses = np.zeros(4)
        for draw in range(options.cohorts):
            cohort = noise_cohort(generator(options, design, draw), design)
            tables = evaluated("scores,comparisons", *cohort, *settings, *options.passed)
            scores, gains = (table[table.metric == metric] for table in tables)
            bounds = pd.concat([scores.iloc[1:], gains.iloc[[0, 2]]])
            truth = [chance, chance, 0.0, 0.0]
            misses += ~((bounds.lower <= truth) & (bounds.upper >= truth)).to_numpy()
        print_row([design, options.cohorts, *(f"{n / options.cohorts:.1%}" for n in misses)])


def permutations(options: argparse.Namespace) -> None:
    """How often the permutation test rejects at the level 0.05, with 19 permutations."""
    print_heading("Design", "Method", "Signal", "Cohorts", "Rejected, for each score")
    for name in chosen(options.only, DESIGNS):
        design = DESIGNS[name]
        settings: list[object] = ["--family", design.family, "--permutations", 19]
        settings += [
            "--method",
            options.method,
            "--folds",
            3,
            "--grid-size",
            4,
            "--grid-ratio",
            0.1,
        ]
        settings += ["--groups", "group"] if max(design.group_sizes) > 1 else []
        settings += ["--event", "event"] if design.family == "cox" else []
        drawn = (draw_cohort(design, [options.seed, draw], options.signal) for draw in count())
        usable = (cohort for cohort in drawn if not is_separated(design.family, cohort[1]))
        scores = []
        for seed, (matrices, table) in enumerate(islice(usable, options.cohorts)):
            own = ["--covariates", ",".join(table.filter(like="covariate").columns), "--seed", seed]
            scores += evaluated("scores", matrices, table, *settings, *own, *options.passed)
        tests = pd.concat(scores).dropna(subset="p_value")
        rates = (tests.p_value <= 0.05).groupby(tests.metric, sort=False).mean()
        listed = ", ".join(f"`{metric}` {rate:.1%}" for metric, rate in rates.items())
        print_row([name, options.method, f"{options.signal:g}", options.cohorts, listed])


def families(options: argparse.Namespace) -> None:
    """How often `test` rejects at the level 0.05, for several classes and for times to an event."""
    statistics = ["scan", "global", "nbs", "max-t"]
    print_heading("Family", "Cohorts", *statistics)
    for family in chosen(options.only, ["multinomial", "cox"]):
        settings = ["--family", family, "--covariates", "covariate", "--permutations", 99]
        settings += ["--statistics", ",".join(statistics)] + ["--event", "event"] * (
            family == "cox"
        )
        rejected = np.zeros(len(statistics))
        for draw in range(options.cohorts):
            with tempfile.TemporaryDirectory() as work:
                cohort = write_cohort(
                    Path(work), *draw_cohort(DESIGNS[family], [options.seed, draw], 0)
                )
                found = timed(Path(work), "test", *cohort, *settings, "--seed", draw).summary
            rejected += [found["statistics"][name]["p_value"] <= 0.05 for name in statistics]
        print_row([family, options.cohorts, *(f"{n / options.cohorts:.1%}" for n in rejected)])
