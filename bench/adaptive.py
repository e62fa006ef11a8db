"""Compares the adaptive method with plain SpINNEr on signals that the paper's scenarios lack.

Each cohort has 60 regions and independent normal edges. Prints a Markdown table of mean relative
errors, and of cross-validation errors over the outcome's variance.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from common import fit, print_heading, print_row

REGIONS = 60
SUBJECTS = {
    "noisy blocks": 300,
    "partly filled blocks": 200,
    "scattered edges": 200,
    "dense, of rank 2": 200,
    "pure noise": 150,
}


def mirrored(values: np.ndarray) -> np.ndarray:
    upper = np.triu(values, 1)
    return upper + upper.swapaxes(-1, -2)


def draw_truth(case: str, rng: np.random.Generator) -> np.ndarray:
    shape = (REGIONS, REGIONS)
    blocks = np.zeros(shape)
    for members, sign in zip(rng.permutation(REGIONS)[:24].reshape(3, 8), (1, -1, 1), strict=True):
        blocks[np.ix_(members, members)] = sign
    first, second = rng.normal(size=(2, REGIONS))
    truths = {
        "noisy blocks": blocks,
        "partly filled blocks": blocks * (rng.random(shape) < 0.7) * rng.uniform(0.5, 1.5, shape),
        "scattered edges": rng.choice([-1.0, 1.0], shape) * (rng.random(shape) < 84 / 1770),
        "dense, of rank 2": np.outer(first, first) - np.outer(second, second),
        "pure noise": np.zeros(shape),
    }
    return mirrored(truths[case])


def compare(work: Path, case: str, seed: int) -> list[float]:
    rng = np.random.default_rng(seed)
    truth = draw_truth(case, rng)
    matrices = mirrored(rng.normal(size=(SUBJECTS[case], REGIONS, REGIONS)))
    signal = np.tensordot(matrices, truth)
    noise = 0.5 * signal.std() if case == "noisy blocks" else 0.1
    outcome = signal + noise * rng.normal(size=len(signal))
    np.save(work / "matrices.npy", matrices)
    pd.DataFrame({"y": outcome}).to_csv(work / "subjects.csv", index_label="subject")
    cohort = ["--matrices", work / "matrices.npy", "--subjects", work / "subjects.csv"]

    scores = []
    for method in ("spinner", "adaptive"):
        result = fit(work, *cohort, "--outcome", "y", "--method", method, "--seed", seed)
        estimate = np.loadtxt(result.folder / "coefficients.tsv")
        error = np.sum((estimate - truth) ** 2) / np.sum(truth**2) if truth.any() else np.nan
        scores.append([error, result.summary["cv"]["error"] / outcome.var(ddof=1), result.seconds])
    return [*np.transpose(scores).ravel(), result.summary["cv"]["rounds"] > 0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replicates", type=int, default=10)
    parser.add_argument("--seed", type=int, default=9000)
    settings = parser.parse_args()
    print_heading(
        "Signal",
        "n",
        "MSEr, plain",
        "MSEr, adaptive",
        "CV, plain",
        "CV, adaptive",
        "Reweighted",
        "Time",
    )
    for case, subjects in SUBJECTS.items():
        with tempfile.TemporaryDirectory() as work:
            seeds = range(settings.seed, settings.seed + settings.replicates)
            sums = np.sum([compare(Path(work), case, seed) for seed in seeds], axis=0)
        errors = ["" if np.isnan(total) else f"{total / len(seeds):.3f}" for total in sums[:4]]
        print_row([case, subjects, *errors, f"{sums[6]:.0f}", f"{sums[5] / sums[4]:.1f}×"])


if __name__ == "__main__":
    main()
