"""One small cohort, which the tests of the readers write in every format."""

import json
from itertools import count

import h5py
import numpy as np
import pandas as pd

N, P = 12, 6
NAMES = ["Insula L", "Insula R", "Précunéus", "V1.L", "Thal", "ACC"]
IDS = [f"sub-{i}" for i in range(1, N + 1)]
PENALTIES = ["--lambda-nuclear", 0.3, "--lambda-l1", 0.2, "--tol", 1e-10]


def draw():
    """The values are multiples of 1/256, which every type from float16 up holds exactly."""
    generator = np.random.default_rng(5)
    upper = np.triu(generator.integers(-200, 200, (N, P, P)), 1) / 256
    matrices = upper + upper.transpose(0, 2, 1) + np.eye(P)
    table = pd.DataFrame(
        {
            "participant_id": IDS,
            "score": np.round(4 * matrices[:, 0, 3] + generator.normal(size=N), 2),
            "age": np.round(generator.uniform(20, 60, N), 1),
            "site": ["Zürich", "Köln", "Köln"] * 4,
        }
    )
    return matrices, table


MATRICES, TABLE = draw()


def labelled(matrix, seed=None):
    """A data frame with the regions' names, in a random order if there is a seed."""
    frame = pd.DataFrame(matrix, index=NAMES, columns=NAMES)
    order = np.arange(P) if seed is None else np.random.default_rng(seed).permutation(P)
    return frame.iloc[order, order]


class Study:
    """A folder with the clean cohort, and the commands that read from it."""

    def __init__(self, spinnerfit, folder):
        self.run = spinnerfit
        self.folder = folder
        self.stack = folder / "stack.npy"
        self.table = folder / "subjects.csv"
        self.numbers = count()
        np.save(self.stack, MATRICES)
        TABLE.to_csv(self.table, index=False)

    def new(self, suffix=""):
        return self.folder / f"item{next(self.numbers)}{suffix}"

    def text(self, contents, suffix=".csv"):
        path = self.new(suffix)
        path.write_bytes(contents if isinstance(contents, bytes) else contents.encode())
        return path

    def array(self, values):
        path = self.new(".npy")
        np.save(path, values)
        return path

    def mat73(self, shape, **storage):
        """Chunks that are never written take no room in the file."""
        path = self.new(".mat")
        with h5py.File(path, "w", userblock_size=512) as file:
            stack = file.create_dataset("A", shape, "f8", **storage)
            stack.attrs["MATLAB_class"] = np.bytes_("double")
        with path.open("r+b") as file:
            file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")
        return path

    def each(self, write, name="{}.csv", matrices=MATRICES, ids=IDS):
        """A folder in which `write(path, matrix)` has made one file a subject."""
        root = self.new()
        for subject, matrix in zip(ids, matrices, strict=True):
            path = root / name.format(subject)
            path.parent.mkdir(parents=True, exist_ok=True)
            write(path, matrix)
        return root

    def cohort(self, matrices, table, outcome):
        matrices, table = matrices or self.stack, table or self.table
        return ["--matrices", matrices, "--subjects", table, "--outcome", outcome]

    def fit(self, matrices=None, *options, table=None, outcome="score"):
        """The folder of results."""
        out = self.new()
        self.run("fit", *self.cohort(matrices, table, outcome), *PENALTIES, *options, "--out", out)
        return out

    def coefficients(self, matrices=None, *options, **keywords):
        return np.loadtxt(self.fit(matrices, *options, **keywords) / "coefficients.tsv")

    def summary(self, matrices=None, *options, **keywords):
        return json.loads((self.fit(matrices, *options, **keywords) / "summary.json").read_text())

    def inspect(self, matrices=None, *options, table=None, outcome="score", status=0):
        """All that the command printed."""
        cohort = self.cohort(matrices, table, outcome)
        process = self.run("inspect", *cohort, *options, status=status)
        return process.stdout + process.stderr

    def refusal(self, matrices=None, *options, **keywords):
        return self.inspect(matrices, *options, **keywords, status=2)

    def predict(self, model, matrices, *options):
        out = self.new(".tsv")
        self.run("predict", "--model", model, "--matrices", matrices, *options, "--out", out)
        return pd.read_csv(out, sep="\t")


def assert_same(actual, expected):
    assert np.abs(expected).max() > 0.01
    np.testing.assert_allclose(actual, expected, rtol=0, atol=1e-6)


def assert_mentions(message, *parts):
    assert [part for part in parts if part not in message] == [], message
