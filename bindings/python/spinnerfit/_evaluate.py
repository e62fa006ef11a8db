"""Nested cross-validation and the permutation test."""

import numbers
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spinnerfit._base import Spinner, warn_of
from spinnerfit._fields import Columns, Floats
from spinnerfit._inputs import Covariates, Sets
from spinnerfit._report import Reported
from spinnerfit._settings import fold_labels
from spinnerfit._tasks import read_training, run


@dataclass(frozen=True, eq=False)
class Evaluation(Reported):
    """Scores on held-out subjects. Tables are dictionaries of columns, for `pandas.DataFrame`.

    The method "covariates" is the baseline without matrices.

    Attributes
    ----------
    scores : table
        method, metric, value, standard_error, the 95% interval lower and upper, and p_value, which
        is NaN without permutations.
    comparisons : table
        method, reference, metric, and the difference (method - reference) with its standard_error,
        lower and upper.
    predictions : dict of method to ndarray of shape (n_repeats, n_subjects)
        Held-out expected outcomes: for a classifier, probabilities of the class that sorts last,
        or with more than two, of each along a further last axis; for times, relative risks.
    permuted : dict of (method, metric) to ndarray
        The difference from the baseline in each permutation.
    folds : ndarray of shape (n_repeats, n_subjects)
        The outer folds, from 0.
    fits : table
        Each outer fit's method, penalties, relative_gap, converged and n_edges.
    converged : bool
        Whether every outer fit did, those of the permutations too.
    """

    scores: Columns
    comparisons: Columns
    predictions: dict[str, Floats]
    permuted: dict[tuple[str, str], Floats]
    folds: NDArray[np.intp]
    fits: Columns
    converged: bool


def evaluate(
    estimator: Spinner,
    X: ArrayLike,
    y: ArrayLike,
    *,
    covariates: Covariates = None,
    groups: ArrayLike | None = None,
    sample_weight: ArrayLike | None = None,
    offset: ArrayLike | None = None,
    sites: ArrayLike | None = None,
    strata: ArrayLike | None = None,
    also: Sets = None,
    methods: Sequence[str] | None = None,
    outer_cv: Any = None,
    n_repeats: int = 1,
    n_permutations: int = 0,
    stop_after: int = 0,
    tol: float = 1e-4,
    n_jobs: int | None = None,
) -> Evaluation:
    """Nested cross-validation beside a covariates-only baseline, as `spinnerfit evaluate` runs it.

    The data are as for `fit`. The estimator gives the settings, the number of inner folds, the seed
    and `verbose`. Groups are kept together in the outer and the inner folds.

    Parameters
    ----------
    methods : list of str, optional
        Compared on the same folds. By default the estimator's.
    outer_cv : int or splitter, optional
        By default as many folds as the estimator has.
    n_repeats : int
        How often the outer folds are drawn.
    n_permutations : int
        Tests whether the matrices add to the covariates. Each repeats the whole evaluation.
    stop_after : int
        If positive, a p-value is settled once so many permutations have done as well as the data.
    tol : float
        The relative duality gap of each outer fit, in place of the estimator's.
    n_jobs : int, optional
        joblib's workers, as `joblib.parallel_config` also sets them. With none, the tasks run on
        the estimator's threads. The results are the same.
    """
    given = {"covariates": covariates, "groups": groups, "offset": offset, "sites": sites}
    data, options = read_training(
        estimator, X, y, strata=strata, sample_weight=sample_weight, also=also, **given
    )
    if data["folds"] is not None:
        raise ValueError(
            "the estimator's cv must be a number, since inner folds are drawn anew in each outer "
            "fold; a splitter can be outer_cv"
        )
    data["folds"] = fold_labels(outer_cv, "outer_cv", X, data["outcome"]["values"], groups)
    plan = {
        "methods": methods,
        "outer_folds": outer_cv if isinstance(outer_cv, numbers.Number) else None,
        "repeats": n_repeats,
        "permutations": n_permutations,
        "stop_after": stop_after,
        "tolerance": tol,
    }
    summary = run("evaluate", estimator.verbose, data, n_jobs, options=options, plan=plan)
    warn_of(summary.pop("warnings"))
    permuted = {(row["method"], row["metric"]): row["differences"] for row in summary["permuted"]}
    summary.update(permuted=permuted, folds=np.array(summary["folds"]))
    if options["family"] == "multinomial":
        for method, found in summary["predictions"].items():
            by_class = found.reshape(len(found), len(data["outcome"]["order"]), -1)
            summary["predictions"][method] = by_class.swapaxes(1, 2)
    return Evaluation(**summary)
