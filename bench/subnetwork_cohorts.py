"""Cohorts with a known truth, made from real edges: effects of many shapes."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from itertools import combinations, pairwise, product

import numpy as np
from common import DATA
from numpy.random import Generator
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Pairs = list[tuple[int, int]]


@dataclass
class Cohort:
    edges: Floats
    outcome: Floats
    covariates: Floats = field(default_factory=lambda: np.empty((0, 0)))
    groups: Indices = field(default_factory=lambda: np.empty(0, np.int64))
    blocks: Indices = field(default_factory=lambda: np.empty(0, np.int64))
    sites: Indices = field(default_factory=lambda: np.empty(0, np.int64))
    # -1 leaves the choice to the test.
    factors: int = -1


def regions_of(edges: Floats) -> int:
    return int((1 + np.sqrt(1 + 8 * edges.shape[1])) / 2)


def packed(pairs: Pairs) -> Indices:
    return np.unique([max(pair) * (max(pair) - 1) // 2 + min(pair) for pair in pairs])


@cache
def real_edges(name: str) -> Floats:
    """Each subject's packed edges. Of `abide`, those of 120 regions in the complete subjects."""
    if name == "abide":
        edges = np.load(DATA / "abide/edges.npy")[:, : 120 * 119 // 2].astype(float)
        return edges[~np.isnan(edges).any(axis=1)]
    if name == "hnu1":
        return np.load(DATA / "hnu1/edges.npy").astype(float)
    files = {"cni": "cni/connectomes", "cni-ho": "cni/connectomes_ho", "ms": "ms/diffusion"}
    matrices = np.load(DATA / f"{files[name]}.npy")
    rows, cols = np.tril_indices(matrices.shape[1], -1)
    return matrices[:, rows, cols].astype(float)


def draw_edges(rng: Generator, subjects: int, source: str = "cni") -> Floats:
    """Some subjects, in 16 pairs of neighbouring regions, less the cohort's mean."""
    pairs = regions_of(real_edges(source)) // 2
    regions = 2 * rng.choice(pairs, 16, replace=False)[:, None] + np.arange(2)
    edges = real_edges(source)[:, packed(list(combinations(regions.ravel(), 2)))]
    return (edges - edges.mean(axis=0))[rng.choice(len(edges), subjects, replace=False)]


def components(edges: Floats) -> tuple[Floats, Floats]:
    """The standardised edges' principal scores, of unit variance, and their loadings, in rows."""
    standard = (edges - edges.mean(axis=0)) / np.maximum(edges.std(axis=0), 1e-12)
    scores = np.linalg.eigh(standard @ standard.T)[1][:, ::-1].T[:5] * np.sqrt(len(edges))
    return scores, scores @ standard / len(edges)


def share_of(pairs: Pairs, share: float, rng: Generator) -> Pairs:
    return [pairs[k] for k in rng.permutation(len(pairs))[: round(share * len(pairs))]]


def clique(regions: list[int], size: int) -> Pairs:
    return list(combinations(regions[:size], 2))


def block(regions: list[int], rows: int, cols: int) -> Pairs:
    return list(product(regions[:rows], regions[rows : rows + cols]))


def neighbours(regions: list[int], size: int) -> list[int]:
    """Regions that follow each other in the atlas, whose edges are correlated."""
    return [(regions[0] + k) % len(regions) for k in range(size)]


# From the regions in a random order.
SHAPES: dict[str, Callable[[list[int], Generator], Pairs]] = {
    "clique-8": lambda order, _: clique(order, 8),
    "star-15": lambda order, _: block(order, 1, 15),
    "block-5x6": lambda order, _: block(order, 5, 6),
    "loose-14": lambda order, rng: share_of(clique(order, 14), 0.6, rng),
    "scattered-20": lambda order, rng: share_of(clique(order, 60), 20 / 1770, rng),
    "clique-5": lambda order, _: clique(order, 5),
    "clique-16": lambda order, _: clique(order, 16),
    "neighbours-8": lambda order, _: clique(neighbours(order, 8), 8),
    "block-2x12": lambda order, _: block(order, 2, 12),
    "loose-24": lambda order, rng: share_of(clique(order, 24), 0.3, rng),
    "loose-8x10": lambda order, rng: share_of(block(order, 8, 10), 0.5, rng),
    "path-20": lambda order, _: list(pairwise(order[:21])),
    "two-cliques-7": lambda order, _: clique(order, 7) + clique(order[7:], 7),
}


def planted(
    rng: Generator, edges: Floats, shape: str, effect: float, along: float = 0.0
) -> tuple[Cohort, Indices]:
    """Adds `effect` standard deviations to the shape's edges for each one of the outcome.

    The share `along` of the outcome's variance is that of the edges' five leading components.
    """
    edges = edges.copy()
    outcome = rng.normal(size=len(edges))
    if along > 0:
        shared = components(edges)[0].sum(axis=0) / np.sqrt(5)
        outcome = np.sqrt(1 - along) * outcome + np.sqrt(along) * shared
    outcome = (outcome - outcome.mean()) / outcome.std()
    truth = packed(SHAPES[shape](rng.permutation(regions_of(edges)).tolist(), rng))
    edges[:, truth] += effect * np.outer(outcome, edges[:, truth].std(axis=0))
    return Cohort(edges, outcome), truth


# From each region's rank by distance, as a share of all regions, to its loading; and the effect.
WIDE_SHAPES: dict[str, tuple[Callable[[Floats], Floats], float]] = {
    "three-fifths": (lambda rank: 1.0 * (rank < 0.6), 0.2),
    "a-third": (lambda rank: 1.0 * (rank < 0.35), 0.25),
    "fading": (lambda rank: np.sqrt(np.clip(1 - 2 * rank, 0, 1)), 0.25),
    "half-strong": (lambda rank: 1.0 * (rank < 0.5), 0.5),
    "everywhere-uneven": (lambda rank: 1 - rank, 0.4),
}


def planted_widely(rng: Generator, shape: str) -> Cohort:
    """A positive effect in neighbours among 40 regions, in 200 subjects of `cni`."""
    loading, effect = WIDE_SHAPES[shape]
    everywhere = np.loadtxt(DATA / "cni/regions.csv", delimiter=",", skiprows=1, usecols=(1, 2, 3))
    regions = np.sort(rng.choice(len(everywhere), 40, replace=False))
    places = everywhere[regions]
    distances = np.linalg.norm(places - rng.choice(places), axis=1)
    loadings = loading(distances.argsort().argsort() / len(regions))
    edges = real_edges("cni")[:, packed(list(combinations(regions, 2)))]
    edges = edges[rng.choice(len(edges), 200, replace=False)]
    rows, cols = np.tril_indices(len(regions), -1)
    outcome = rng.normal(size=len(edges))
    effects = effect * loadings[rows] * loadings[cols] * edges.std(axis=0)
    return Cohort(edges + np.outer(outcome, effects), outcome)
