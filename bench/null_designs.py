"""Cohorts made from real edges in which the outcome has no effect, given what the test is told."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from numpy.random import Generator
from subnetwork_cohorts import Cohort, Floats, Indices, draw_edges


def members(sizes: Sequence[int]) -> Indices:
    return np.repeat(np.arange(len(sizes)), sizes)


def plain(rng: Generator) -> Cohort:
    return Cohort(draw_edges(rng, 80), rng.normal(size=80))


def confounded(rng: Generator, subjects: int = 80, count: int = 1) -> Cohort:
    """The covariates explain half of the variance of the outcome and of a typical edge."""
    edges = draw_edges(rng, subjects)
    covariates = rng.normal(size=(subjects, count))
    edges += covariates @ rng.normal(size=(count, edges.shape[1])) * edges.std() / np.sqrt(count)
    outcome = covariates.sum(axis=1) / np.sqrt(count) + rng.normal(size=subjects)
    return Cohort(edges, outcome, covariates)


def confounded_classes(rng: Generator) -> Cohort:
    cohort = confounded(rng)
    cohort.outcome = (cohort.outcome > 0.7).astype(float)
    return cohort


def families(rng: Generator) -> Cohort:
    """Families of one to four share half of the variance of the edges and of the outcome."""
    groups = np.repeat(np.arange(36), [1] * 10 + [2] * 13 + [3] * 8 + [4] * 5)
    edges, outcome = draw_edges(rng, 80 + 36), rng.normal(size=80 + 36)
    return Cohort(
        edges[:80] + edges[80 + groups], outcome[:80] + outcome[80 + groups], groups=groups
    )


def paired(rng: Generator) -> Cohort:
    people = np.repeat(np.arange(30), 2)
    edges = draw_edges(rng, 90)
    return Cohort(edges[:60] + 2 * edges[60 + people], np.tile([0.0, 1.0], 30), blocks=people)


def unequal(rng: Generator, kind: str, factors: int = -1) -> Cohort:
    """Classes of 20 and 60. In the smaller the edges are scaled, or have independent noise."""
    edges = draw_edges(rng, 80)
    if kind == "noisy":
        edges[:20] += edges.std() * rng.normal(size=edges[:20].shape)
    elif kind == "few":
        edges[:20, rng.random(edges.shape[1]) < 0.1] *= 2
    else:
        edges[:20] *= {"wide": 2, "narrow": 0.5}[kind]
    return Cohort(edges, (np.arange(80) < 20).astype(float), factors=factors)


def unequal_halves(rng: Generator) -> Cohort:
    """Two classes of 120, one of which has twice the spread."""
    edges = draw_edges(rng, 240)
    edges[:120] *= 2
    return Cohort(edges, (np.arange(240) < 120).astype(float))


def without_regions(edges: Floats, who: np.ndarray, regions: int) -> Floats:
    _, lower = np.tril_indices(32, -1)
    edges[np.ix_(who, lower < regions)] = np.nan
    return edges


def missing_with_age(rng: Generator) -> Cohort:
    """Age moves the edges, and most of the older patients lack three regions."""
    age, patient = rng.normal(size=(100, 1)), np.arange(100) < 50
    edges = draw_edges(rng, 100)
    edges += age * rng.normal(size=edges.shape[1]) * edges.std()
    who = patient & (age[:, 0] > 0) & (rng.random(100) < 0.7)
    return Cohort(without_regions(edges, who, 3), 1.0 * patient, age)


def missing_at_site(rng: Generator) -> Cohort:
    """Three sites are harmonised, and half of one site's patients lack three regions."""
    sites, patient = members([30, 30, 40]), np.arange(100) % 2 == 0
    edges = draw_edges(rng, 100)
    edges += rng.normal(size=(3, edges.shape[1]))[sites] * edges.std()
    who = patient & (sites == 2) & (rng.random(100) < 0.5)
    return Cohort(without_regions(edges, who, 3), 1.0 * patient, sites=sites)


def missing_in_controls(rng: Generator) -> Cohort:
    """Half of the 75 controls lack six regions, and none of the 25 patients."""
    patient = np.arange(100) < 25
    who = ~patient & (rng.random(100) < 0.5)
    return Cohort(without_regions(draw_edges(rng, 100), who, 6), 1.0 * patient)


def visits(rng: Generator, sizes: Sequence[int], given: str, source: str = "cni") -> Cohort:
    """Each person's edges drift in a direction of their own, and the mean drift is zero."""
    people = members(sizes)
    time = np.concatenate([np.arange(size) / max(sizes) for size in sizes])
    edges = draw_edges(rng, len(people) + 2 * len(sizes), source)
    own, drift, noise = np.split(edges, [len(sizes), 2 * len(sizes)])
    edges = own[people] + time[:, None] * drift[people] + 0.5 * noise
    age = time + 0.3 * rng.normal(size=len(sizes))[people]
    return Cohort(edges, age, **{given: people})


def uneven_groups(rng: Generator, sizes: Sequence[int]) -> Cohort:
    """Each group has one outcome, whose spread grows with the group's size."""
    groups = members(sizes)
    edges = draw_edges(rng, len(groups) + len(sizes))
    outcome = rng.normal(size=len(sizes)) * np.sqrt(sizes)
    return Cohort(
        edges[: len(groups)] + edges[len(groups) + groups], outcome[groups], groups=groups
    )


def one_large_family(rng: Generator, size: int) -> Cohort:
    groups = members([size] + [1] * (80 - size))
    edges, outcome = draw_edges(rng, 160), rng.normal(size=160)
    return Cohort(
        edges[:80] + edges[80 + groups], outcome[:80] + outcome[80 + groups], groups=groups
    )


def skewed_twins(rng: Generator) -> Cohort:
    """Streamline counts, and a diagnosis that one subject in six has."""
    groups = members([2] * 40)
    edges = draw_edges(rng, 120, "hnu1")
    patient = rng.permutation(80) < 13
    return Cohort(edges[:80] + 0.5 * edges[80 + groups], 1.0 * patient, groups=groups)


NULL_DESIGNS: dict[str, Callable[[Generator], Cohort]] = {
    "plain": plain,
    "confounder": confounded,
    "confounded-classes": confounded_classes,
    "20-covariates": partial(confounded, subjects=60, count=20),
    "missing-with-age": missing_with_age,
    "missing-at-site": missing_at_site,
    "missing-in-controls": missing_in_controls,
    "paired": paired,
    "visits-blocks": partial(visits, sizes=[4] * 25, given="blocks"),
    "visits-groups": partial(visits, sizes=[4] * 25, given="groups"),
    "dropout": partial(visits, sizes=[1, 2, 2, 3, 6] * 6, given="blocks"),
    "dense-visits": partial(visits, sizes=[16] * 8, given="blocks"),
    "families": families,
    "skewed-twins": skewed_twins,
    "family-of-7": partial(one_large_family, size=7),
    "family-of-20": partial(one_large_family, size=20),
    "uneven-groups": partial(uneven_groups, sizes=[*range(1, 10), 18, 27]),
    "partly-uneven-groups": partial(uneven_groups, sizes=[2] * 14 + [3] * 10 + [11, 16]),
    "unequal": partial(unequal, kind="wide"),
    "unequal-narrow": partial(unequal, kind="narrow"),
    "unequal-noisy": partial(unequal, kind="noisy"),
    "unequal-halves": unequal_halves,
    "unequal-few": partial(unequal, kind="few"),
    "unequal-pooled": partial(unequal, kind="wide", factors=0),
    "unequal-few-pooled": partial(unequal, kind="few", factors=0),
}
