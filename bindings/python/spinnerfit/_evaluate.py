"""Nested cross-validation and the permutation test."""

import numbers
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spinnerfit import _core
from spinnerfit._base import Spinner, warn_of
from spinnerfit._covariates import Covariates
from spinnerfit._matrices import Floats
from spinnerfit._settings import fold_labels
from spinnerfit._stored import Stored
from spinnerfit._tasks import Columns, Job, columns, fit_row, read_training, run


@dataclass(frozen=True, eq=False)
class Evaluation(Stored):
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
        Held-out expected outcomes: for a classifier, probabilities of the class that sorts last.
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


def _estimate_row(estimate: _core.Estimate, heading: str) -> dict[str, float]:
    spread = {name: getattr(estimate, name) for name in ("standard_error", "lower", "upper")}
    return {heading: estimate.value, **spread}


def _evaluation_from(summary: _core.Evaluation) -> Evaluation:
    methods = summary.methods
    scores, comparisons, permuted = [], [], {}
    for method in methods:
        for score in method.scores:
            row = {"method": method.method, "metric": score.metric}
            p_value = np.nan if score.p_value is None else score.p_value
            scores.append({**row, **_estimate_row(score.score, "value"), "p_value": p_value})
            for other, difference in zip(methods, score.differences, strict=False):
                pair = {"method": method.method, "reference": other.method, "metric": score.metric}
                comparisons.append({**pair, **_estimate_row(difference, "difference")})
            if score.permuted:
                permuted[method.method, score.metric] = np.array(score.permuted)
    return Evaluation(
        scores=columns(scores),
        comparisons=columns(comparisons),
        predictions={method.method: method.predictions for method in methods},
        permuted=permuted,
        folds=np.array(summary.folds),
        fits=columns([{"method": m.method, **fit_row(fit)} for m in methods for fit in m.fits]),
        converged=summary.converged,
    )


def evaluate(
    estimator: Spinner,
    X: ArrayLike,
    y: ArrayLike,
    *,
    covariates: Covariates = None,
    groups: ArrayLike | None = None,
    sample_weight: ArrayLike | None = None,
    offset: ArrayLike | None = None,
    methods: Sequence[str] | None = None,
    outer_cv: Any = None,
    n_repeats: int = 1,
    n_permutations: int = 0,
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
    tol : float
        The relative duality gap of each outer fit, in place of the estimator's.
    n_jobs : int, optional
        joblib's workers, as `joblib.parallel_config` also sets them. With none, the tasks run on
        the estimator's threads. The results are the same.
    """
    training = read_training(estimator, X, y, sample_weight, covariates, groups, offset)
    cohort = training.cohort_fields
    if cohort["folds"] is not None:
        raise ValueError(
            "the estimator's cv must be a number, since inner folds are drawn anew in each outer "
            "fold; a splitter can be outer_cv"
        )
    cohort["folds"] = fold_labels(outer_cv, "outer_cv", X, cohort["outcome"], groups)
    fields = {
        "methods": [methods] if isinstance(methods, str) else methods,
        "outer_folds": outer_cv if isinstance(outer_cv, numbers.Number) else None,
        "repeats": n_repeats,
        "permutations": n_permutations,
        "tolerance": tol,
    }
    summary = run(Job(training, _core.EvaluationOptions, fields), n_jobs, estimator.verbose)
    warn_of(summary.warnings)
    return _evaluation_from(summary)
