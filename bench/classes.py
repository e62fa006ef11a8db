"""Nested scores for several classes in real cohorts, beside glmnet on the same outer folds.

usage: bench/classes.py mice | abide
"""

import io
import sys
import tarfile
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from common import ABIDE, DATA, print_heading, print_row, timed
from glmnet import run_glmnet
from sklearn import metrics


def mice(work: Path) -> list[object]:
    """The four genotypes, from the logarithms of the streamline counts."""
    table = pd.read_csv(DATA / "mice/participants.csv")
    matrices = np.zeros((len(table), 332, 332))
    with tarfile.open(DATA / "mice/edgelists.tar.xz") as archive:
        for member in archive:
            if lines := archive.extractfile(member):
                a, b, count = np.loadtxt(lines).T
                place = [name in member.name for name in table.participant_id].index(True)
                matrices[place, a.astype(int), b.astype(int)] = np.log1p(count)
    np.save(work / "matrices.npy", matrices + matrices.transpose(0, 2, 1))
    files = ["--matrices", work / "matrices.npy", "--subjects", DATA / "mice/participants.csv"]
    return [*files, "--outcome", "genotype"]


def abide(work: Path) -> list[object]:
    """Three groups of age."""
    table = pd.read_csv(DATA / "abide/subjects.csv")
    table["group"] = pd.cut(table.AGE_AT_SCAN, [0, 13, 18, 99], labels=["child", "teen", "adult"])
    table.to_csv(work / "subjects.csv", index=False)
    return [*ABIDE[:3], work / "subjects.csv", *ABIDE[4:], "--outcome", "group"]


def compare(work: Path, name: str) -> None:
    cohort = {"mice": mice, "abide": abide}[name](work)
    flags = ["--family", "multinomial", "--methods", "spinner,ridge,cpm"]
    run = timed(work, "evaluate", *cohort, *flags)
    print_heading(f"`{name}`", "`balanced_accuracy`", "`log_loss`", "`auc`")
    for method, own in run.table("scores.tsv").groupby("method", sort=False):
        print_row([f"`{method}`", *(f"{value:.3f}" for value in own.value)])
    rows = run.table("predictions.tsv").query("method == 'ridge'")
    printed = run_glmnet(work, rows, Path(str(cohort[1])), "multinomial", "2,8,15", "nested")
    chances, codes = np.loadtxt(io.StringIO(printed)), pd.factorize(rows.observed, sort=True)[0]
    scores = [
        metrics.balanced_accuracy_score(codes, chances.argmax(axis=1)),
        metrics.log_loss(codes, chances),
        metrics.roc_auc_score(codes, chances, multi_class="ovr"),
    ]
    print_row(["glmnet", *(f"{value:.3f}" for value in scores)])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        compare(Path(folder), sys.argv[1])
