"""A small seeded cohort on disk, and readers of the command's results."""

import json

import numpy as np
import pandas as pd
import pytest


class SmallCohort:
    """Has an outcome column named after each family, and edges with unlike means and scales."""

    def __init__(self, folder, seed=0, n=60, rows=7, cols=None):
        rng = np.random.default_rng(seed)
        self.folder = folder
        self.symmetric = cols is None
        shape = (rows, cols or rows)
        noise = rng.normal(size=(n, *shape))
        self.matrices = noise * rng.uniform(0.5, 2, shape) + rng.normal(size=shape)
        if self.symmetric:
            upper = np.triu(self.matrices, 1)
            self.matrices = upper + upper.transpose(0, 2, 1)
        signal = 0.4 * (noise[:, 0, 1] + noise[:, 0, 2] + noise[:, 1, 2] - noise[:, 3, 4])
        age, male = rng.normal(size=n), rng.permutation(n) % 2
        linear = signal + 0.4 * age - 0.3 * male
        self.covariates = np.column_stack([age, male])
        self.table = pd.DataFrame(
            {
                "subject": [f"sub-{i:03}" for i in range(n)],
                "age": age,
                "sex": np.where(male, "M", "F"),
                "gaussian": 3 + linear + 0.3 * rng.normal(size=n),
                "binomial": rng.binomial(1, 1 / (1 + np.exp(-2 * linear))),
                "poisson": rng.poisson(np.exp(0.5 + linear)),
                "weight": rng.uniform(0.2, 2, n),
                "exposure": rng.normal(scale=0.3, size=n),
            }
        )
        self.save()

    def save(self):
        np.save(self.folder / "matrices.npy", self.matrices)
        self.table.to_csv(self.folder / "subjects.csv", index=False)

    def files(self):
        folder = self.folder
        return ["--matrices", folder / "matrices.npy", "--subjects", folder / "subjects.csv"]

    def fit_arguments(self, family="gaussian"):
        shape = [] if self.symmetric else ["--shape", "general"]
        model = ["--outcome", family, "--family", family]
        return ["fit", *self.files(), *shape, *model, "--out", self.folder / "out"]

    def scaled(self, centre=True):
        """The matrices as the penalties see them."""
        deviation = self.matrices.std(axis=0, ddof=1)
        centred = self.matrices - centre * self.matrices.mean(axis=0)
        return centred / np.where(deviation > 0, deviation, 1)


def upper_edges(matrices):
    return matrices[(..., *np.triu_indices(matrices.shape[-1], 1))]


def read_summary(folder):
    return json.loads((folder / "summary.json").read_text())


def read_tsv(path):
    return pd.read_csv(path, sep="\t")


def snapshot(folder):
    """The content of every visible file."""
    names = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {str(name): (folder / name).read_bytes() for name in names if str(name)[0] != "."}


def assert_same_numbers(found, stored, **tolerance):
    """Of a stored table's rows and columns, but for the scores and intervals that pooled folds."""
    found, stored = read_tsv(found), read_tsv(stored)
    if "metric" in stored:
        kept = "metric not in ('correlation', 'auc')"
        stored = stored.query(kept).drop(
            columns=["standard_error", "lower", "upper"], errors="ignore"
        )
        found = found.query(kept)
    assert len(stored) > 0
    for column in stored.select_dtypes("number"):
        assert list(found[column]) == pytest.approx(list(stored[column]), nan_ok=True, **tolerance)
