"""Clusters of tuned fits, whose estimates have many tiny entries."""

import numpy as np
import pandas as pd
import pytest


def block(members, sign):
    return sign, members, members


def star(hub, leaves, sign):
    return sign, [hub], leaves


SIGNALS = {
    "equal blocks": (60, [block(range(8), 1), block(range(8, 16), -1), block(range(16, 24), 1)]),
    "overlap of one sign": (30, [block(range(8), 1), block(range(6, 14), 1)]),
    "overlap of two signs": (30, [block(range(8), 1), block(range(5, 13), -1)]),
    "a star beside a block": (30, [block(range(6), 1), star(10, range(11, 21), -1)]),
    "a star whose hub is in a block": (30, [block(range(6), 1), star(0, range(11, 21), -1)]),
}


@pytest.mark.parametrize("signal", SIGNALS)
def test_a_tuned_fit_gives_exactly_the_planted_clusters(spinnerfit, tmp_path, signal):
    size, planted = SIGNALS[signal]
    random = np.random.default_rng(11)
    place = random.permutation(size)
    truth = np.zeros((size, size))
    for sign, rows, cols in planted:
        truth[np.ix_(place[rows], place[cols])] = truth[np.ix_(place[cols], place[rows])] = sign
    upper = np.triu(random.normal(size=(5 * size, size, size)), 1)
    matrices = upper + upper.transpose(0, 2, 1)
    outcome = (matrices * truth).sum(axis=(1, 2)) + 0.1 * random.normal(size=len(matrices))
    np.save(tmp_path / "matrices.npy", matrices)
    pd.DataFrame({"score": outcome}).to_csv(tmp_path / "subjects.csv", index=False)

    spinnerfit(
        *("fit", "--matrices", tmp_path / "matrices.npy", "--subjects", tmp_path / "subjects.csv"),
        *("--outcome", "score", "--out", tmp_path / "results"),
    )

    table = pd.read_csv(tmp_path / "results" / "clusters.tsv", sep="\t")
    found = [
        (rows["sign"].iloc[0], sorted(rows["index"] - 1)) for _, rows in table.groupby("cluster")
    ]
    expected = [(sign, sorted({*place[rows], *place[cols]})) for sign, rows, cols in planted]
    assert sorted(found) == sorted(expected)


@pytest.mark.parametrize(("method", "subjects"), [("spinner", 220), ("adaptive", 140)])
def test_a_rectangular_signal_is_recovered(spinnerfit, tmp_path, method, subjects):
    random = np.random.default_rng(3)
    truth = np.zeros((20, 35))
    truth[2:7, 10:18], truth[11:15, 25:31] = 1, -1
    matrices = random.normal(size=(subjects, *truth.shape))
    outcome = np.tensordot(matrices, truth) + 0.1 * random.normal(size=subjects)
    np.save(tmp_path / "matrices.npy", matrices)
    pd.DataFrame({"score": outcome}).to_csv(tmp_path / "subjects.csv", index=False)
    cohort = ["--matrices", "matrices.npy", "--subjects", "subjects.csv", "--outcome", "score"]
    spinnerfit(
        "fit", *cohort, "--shape", "general", "--method", method, "--out", "out", cwd=tmp_path
    )
    estimate = np.loadtxt(tmp_path / "out/coefficients.tsv")
    assert np.sum((estimate - truth) ** 2) < 0.01 * np.sum(truth**2)
