"""The benchmark's part on cohorts of many subjects, which it simulates."""

from pathlib import Path

import numpy as np
import pandas as pd
from common import fit, print_heading, print_row
from glmnet import glmnet_seconds

REGIONS = 200


def write_biobank(folder: Path, subjects: int) -> list[object]:
    """Packed edges in single precision, with 20 shared factors. Two blocks and a diffuse part
    explain half of the outcome's variance."""
    rng = np.random.default_rng(1)
    rows, columns = np.tril_indices(REGIONS, -1)
    loadings = rng.normal(size=(20, REGIONS)) / np.arange(1, 21)[:, None] ** 0.25
    patterns = (0.5 * loadings[:, rows] * loadings[:, columns]).astype(np.float32)
    edges = rng.standard_normal((subjects, len(rows)), np.float32)
    edges += rng.standard_normal((subjects, 20), np.float32) @ patterns
    effects = (
        1.0 * (rows < 10) - ((rows < 20) & (columns >= 10)) + 0.03 * rng.normal(size=len(rows))
    )
    signal = edges @ effects.astype(np.float32)
    outcome = signal / signal.std() + rng.normal(size=subjects)
    np.save(folder / "edges.npy", edges)
    pd.DataFrame({"outcome": outcome}).to_csv(folder / "subjects.csv", index_label="subject")
    files = ["--matrices", folder / "edges.npy", "--subjects", folder / "subjects.csv"]
    return [*files, "--edge-order", "lower", "--outcome", "outcome"]


def biobank(work: Path) -> None:
    print_heading("n", "Method", "Seconds", "glmnet, s", "Ratio", "Peak MB", "File, MB")
    for subjects in (1000, 10_000):
        cohort, net = write_biobank(work, subjects), 0.0
        size = (work / "edges.npy").stat().st_size / 1e6
        for method in ("ridge", "spinner"):
            ours = fit(work, *cohort, "--method", method)
            net = net or glmnet_seconds(work, ours, work / "edges.npy", "3,8,13")
            times = [f"{ours.seconds:.1f}", f"{net:.0f}", f"{ours.seconds / net:.2f}"]
            print_row(
                [f"{subjects:,}", f"`{method}`", *times, f"{ours.megabytes:.0f}", f"{size:.0f}"]
            )
