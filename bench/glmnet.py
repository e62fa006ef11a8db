"""Hands a cohort to bench/glmnet.R, on the folds of one of our runs."""

import os
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
from common import ROOT, Timed
from numpy.typing import NDArray


def edges_of(matrices: Path) -> NDArray[np.float64]:
    """A row a subject. A missing edge takes its mean."""
    edges = np.load(matrices, mmap_mode="r")
    if edges.ndim == 3:
        edges = edges[(slice(None), *np.triu_indices(edges.shape[1], 1))]
    edges = edges.astype(float)
    gaps = np.isnan(edges)
    return np.where(gaps, np.nanmean(edges, axis=0), edges) if gaps.any() else edges


def run_glmnet(work: Path, table: pd.DataFrame, matrices: Path, *arguments: str) -> str:
    """`table` has each subject's fold and observed outcome, and for times its event."""
    outcome = table["observed"]
    if not pd.api.types.is_numeric_dtype(outcome):
        outcome = pd.Series(pd.factorize(outcome, sort=True)[0])
    events = table["event"] if "event" in table else 0 * outcome
    np.column_stack([table["fold"], outcome, events, edges_of(matrices)]).tofile(work / "rows")
    command = ["Rscript", str(ROOT / "bench/glmnet.R"), str(work / "rows"), str(len(table))]
    one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    return subprocess.check_output([*command, *arguments], env=one_thread, text=True)


def glmnet_seconds(work: Path, ours: Timed, matrices: Path, *alphas: str) -> float:
    """Of the tuned elastic net, on the family, the outcome and the folds of our fit."""
    table = ours.table("fitted.tsv")
    return float(run_glmnet(work, table, matrices, ours.summary["family"], *alphas))
