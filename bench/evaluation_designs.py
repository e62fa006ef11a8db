"""Simulated cohorts for the permutation test of `evaluate`."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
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


def draw_cohort(design: Design, seed: list[int], signal: float) -> tuple[np.ndarray, pd.DataFrame]:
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
