"""Measures `evaluate` and `stability`, and prints Markdown tables.

    bench/inference.py null [--design plain families] [--cohorts 200]
    bench/inference.py stability [--replicates 3] [--fraction 0.8 0.5] [--noise]
    bench/inference.py real --cohort cni --outcome age [--methods spinner ridge]

Every run is kept under --work and resumed, so a part can be stopped and started again. Empty that
folder after a change to the program. Options after `--` go to spinnerfit.
"""

import argparse
import json
import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from hashlib import sha256
from itertools import count, islice
from pathlib import Path

import numpy as np
import pandas as pd
from common import ABIDE, CNI, ROOT, print_heading, print_row, spinnerfit
from scipy.optimize import linprog


@dataclass(frozen=True)
class Design:
    """A cohort whose outcome and edges are linked only by a covariate that drives both."""

    family: str
    group_sizes: tuple[int, ...]
    # The share of the variance of the edges' and of the outcome's noise that a group shares.
    shared: float = 0.0
    # Whether a group is one person's scans, with one covariate and one outcome.
    scans: bool = False
    # Further numeric covariates, and the levels of a site, which are related to nothing.
    idle_covariates: int = 0
    site_levels: int = 0
    # The first covariate's effect on the outcome and on the edges.
    effect: float = 1.0


FAMILIES = (1,) * 9 + (2,) * 10 + (3,) * 5 + (4,) * 4
DESIGNS = {
    "plain": Design("gaussian", (1,) * 60),
    "families": Design("gaussian", FAMILIES, 0.8),
    "sites": Design("gaussian", (6, 7, 9, 11, 12, 15), 0.3),
    "binomial": Design("binomial", (1,) * 60),
    "binomial-scans": Design("binomial", (1,) * 20 + (2,) * 20 + (3,) * 10, 0.8, scans=True),
    "poisson-families": Design("poisson", FAMILIES, 0.8),
    "multinomial": Design("multinomial", (1,) * 90),
    "cox": Design("cox", (1,) * 90),
}
for prefix, family in [("", "gaussian"), ("binomial-", "binomial"), ("poisson-", "poisson")]:
    for suffix, effect in [("", 1.0), ("-noise", 0.0)]:
        unrelated = Design(family, (1,) * 60, effect=effect)
        DESIGNS[f"{prefix}20-covariates{suffix}"] = replace(unrelated, idle_covariates=19)
        DESIGNS[f"{prefix}15-levels{suffix}"] = replace(unrelated, site_levels=15)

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
    if table == "summary.json":
        return pd.DataFrame(json.loads((out / table).read_text())["statistics"]).T.reset_index(
            names="metric"
        )
    return pd.read_csv(out / table, sep="\t")


def write_cohort(folder: Path, matrices: np.ndarray, table: pd.DataFrame) -> list[object]:
    folder.mkdir(parents=True, exist_ok=True)
    np.save(folder / "matrices.npy", matrices)
    table.to_csv(folder / "subjects.csv", index_label="subject")
    files = ["--matrices", folder / "matrices.npy", "--subjects", folder / "subjects.csv"]
    return [*files, "--outcome", "outcome"]


def draw_cohort(design: Design, seed: int, signal: float) -> tuple[np.ndarray, pd.DataFrame]:
    """Of 8 regions. `signal` is the effect of each edge among the first three."""
    rng = np.random.default_rng(seed)
    group = np.repeat(np.arange(len(design.group_sizes)), design.group_sizes)

    def noise(*shape: int) -> np.ndarray:
        common = rng.normal(size=(len(design.group_sizes), *shape))[group]
        own = rng.normal(size=(len(group), *shape))
        return np.sqrt(design.shared) * common + np.sqrt(1 - design.shared) * own

    # The subject whose covariate and outcome each row takes.
    person = np.searchsorted(group, group) if design.scans else np.arange(len(group))
    covariate, edges = noise()[person], noise(8, 8)
    driver = design.effect * covariate
    linear = driver + signal * (edges[:, 0, 1] + edges[:, 0, 2] + edges[:, 1, 2])
    if design.family == "gaussian":
        outcome = linear + noise()
    elif design.family == "binomial":
        outcome = rng.binomial(1, 1 / (1 + np.exp(-1.5 * linear)))
    elif design.family == "multinomial":
        outcome = np.argmax(np.outer(linear, [1, 0, -1]) + rng.gumbel(size=(len(group), 3)), axis=1)
    elif design.family == "cox":
        event, censoring = rng.exponential(12 * np.exp(-linear)), rng.exponential(25, len(group))
        outcome = np.ceil(np.minimum(event, censoring))
    else:
        outcome = rng.poisson(np.exp(1 + 0.5 * linear + 0.4 * noise()))
    upper = np.triu(edges + driver[:, None, None] * rng.normal(size=(8, 8)), 1)
    table = pd.DataFrame({"outcome": outcome[person], "covariate": covariate, "group": group})
    if design.family == "cox":
        table["event"] = 1 * (event <= censoring)
    for k in range(design.idle_covariates):
        table[f"covariate_{k + 2}"] = rng.normal(size=len(group))
    if design.site_levels:
        levels = rng.permutation(len(group)) % design.site_levels
        table["covariate_site"] = [f"site {level}" for level in levels]
    return upper + upper.transpose(0, 2, 1), table


def is_separated(family: str, table: pd.DataFrame) -> bool:
    """Whether the covariates predict some outcomes perfectly, which the command refuses."""
    if family not in ("binomial", "poisson"):
        return False
    design = pd.get_dummies(table.filter(like="covariate")).assign(one=1).to_numpy(float)
    zero = table.outcome.to_numpy() == 0
    # A direction may lower only the predictors of zeros, and raise only those of cases.
    rising = np.where(zero[:, None], -design, design)
    limits = np.vstack([-rising, design[~zero & (family == "poisson")]])
    best = linprog(-rising.sum(axis=0), limits, np.zeros(len(limits)), bounds=(-1, 1))
    return bool(best.fun < -1e-6)


def null_part(settings: argparse.Namespace) -> None:
    """How often the permutation test rejects at the level 0.05."""
    print_heading("Design", "Method", "Signal", "Cohorts", "Rejected, for each score")
    for name in settings.design:
        design = DESIGNS[name]
        options: list[object] = ["--family", design.family, "--permutations", settings.permutations]
        options += ["--groups", "group"] if max(design.group_sizes) > 1 else []
        options += ["--event", "event"] if design.family == "cox" else []
        if settings.test:
            options += ["--statistics", "scan,global,nbs,max-t"]
        else:
            options += ["--method", settings.method, "--folds", 3]
            options += ["--grid-size", 4, "--grid-ratio", 0.1]
        scores = []
        drawn = ((seed, *draw_cohort(design, seed, settings.signal)) for seed in count())
        usable = (cohort for cohort in drawn if not is_separated(design.family, cohort[2]))
        for seed, matrices, table in islice(usable, settings.cohorts):
            folder = settings.work / f"{name}-{settings.signal}-{seed}"
            covariates = ",".join(table.filter(like="covariate").columns)
            cohort = [*write_cohort(folder, matrices, table), "--covariates", covariates]
            run = [*cohort, *options, "--seed", seed]
            if settings.test:
                found = analyse(settings, "summary.json", "test", *run)
            else:
                found = analyse(settings, "scores.tsv", "evaluate", *run).dropna(subset="p_value")
            scores.append(found)
        tests = pd.concat(scores)
        rates = (tests.p_value <= 0.05).groupby(tests.metric, sort=False).mean()
        listed = ", ".join(f"`{metric}` {rate:.1%}" for metric, rate in rates.items())
        method = "test" if settings.test else settings.method
        print_row([f"`{name}`", method, f"{settings.signal:g}", settings.cohorts, listed])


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

    null = parts.add_parser("null", parents=[common], help=null_part.__doc__)
    null.add_argument("--design", nargs="+", choices=DESIGNS, default=["plain"])
    null.add_argument("--method", default="spinner")
    null.add_argument("--test", action="store_true", help="of `test` in place of `evaluate`")
    null.add_argument("--cohorts", type=int, default=200)
    null.add_argument("--permutations", type=int, default=19)
    null.add_argument("--signal", type=float, default=0.0, help="above 0, it measures power")
    null.set_defaults(part=null_part)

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
