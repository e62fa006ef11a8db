"""Seeded cohorts with several classes and with times to an event."""

import numpy as np
import pandas as pd
from model_cohort import SmallCohort, read_summary

CLASSES = ["AD", "MCI", "control", "rare"]
MULTINOMIAL = ["--outcome", "group", "--family", "multinomial"]
COX = ["--outcome", "months", "--event", "converted", "--family", "cox"]


def draw_classes(rng, linear):
    return np.argmax(linear + rng.gumbel(size=linear.shape), axis=1)


def draw_times(rng, linear):
    """Rounded, so that many tie."""
    event, censoring = rng.exponential(12 * np.exp(-linear)), rng.exponential(25, len(linear))
    return np.ceil(np.minimum(event, censoring)), (event <= censoring).astype(int)


class OutcomeCohort(SmallCohort):
    """Has `group`, with a rare class, and `months` until `converted`, with ties, at two sites."""

    def __init__(self, folder, seed=0, **size):
        super().__init__(folder, seed, **size)
        rng = np.random.default_rng(seed + 100)
        table, scaled = self.table, self.scaled()
        first = scaled[:, 0, 1] + scaled[:, 0, 2] + 0.5 * table.age.to_numpy()
        codes = draw_classes(rng, np.column_stack([first, scaled[:, 3, 4], 0 * first]))
        # Both sexes, or the covariates would separate it.
        for sex in "FM":
            codes[np.flatnonzero(table.sex == sex)[:2]] = 3
        table["group"] = np.array(CLASSES)[codes]
        table["months"], table["converted"] = draw_times(rng, 0.6 * first)
        table["site"] = rng.choice(["north", "south"], len(table))
        table.loc[5, ["months", "converted"]] = 0, 0  # Never at risk.
        self.save()

    def scaled_by_weights(self):
        """The matrices as the penalties see them with --case-weights."""
        weights = self.table.weight.to_numpy() / self.table.weight.mean()
        centred = self.matrices - np.average(self.matrices, 0, weights)
        deviation = np.sqrt(np.tensordot(weights, centred**2, 1) / (len(weights) - 1))
        return centred / np.where(deviation > 0, deviation, 1)

    def fit_with(self, spinnerfit, *flags):
        shape = [] if self.symmetric else ["--shape", "general"]
        spinnerfit("fit", *self.files(), *shape, *flags, "--out", self.folder / "out", "--force")
        return read_summary(self.folder / "out")

    def class_matrices(self, name="coefficients_standardized.tsv", classes=CLASSES):
        return np.array([np.loadtxt(self.folder / "out/classes" / own / name) for own in classes])


class PlantedCohort:
    """Each of three classes has a block of five regions, and the hazard has the first two."""

    BLOCKS = (range(1, 6), range(6, 11), range(11, 16))

    def __init__(self, folder, n=300, seed=3):
        rng = np.random.default_rng(seed)
        upper = np.triu(rng.normal(size=(n, 20, 20)), 1)
        np.save(folder / "matrices.npy", upper + upper.transpose(0, 2, 1))
        sums = np.column_stack([upper[:, k : k + 5, k : k + 5].sum((1, 2)) for k in (0, 5, 10)])
        self.table = pd.DataFrame({"subject": [f"s{i:03}" for i in range(n)]})
        self.table["group"] = np.array(CLASSES)[draw_classes(rng, sums)]
        times = draw_times(rng, 0.3 * (sums[:, 0] - sums[:, 1]))
        self.table["months"], self.table["converted"] = times
        self.table["age"] = rng.normal(size=n)
        self.table["site"] = rng.choice(["north", "south"], n)
        self.table.to_csv(folder / "subjects.csv", index=False)
        self.files = ["--matrices", folder / "matrices.npy", "--subjects", folder / "subjects.csv"]
