"""The parameters that all estimators have, and how they become the core's options."""

import numbers
import os
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

import joblib
import numpy as np
from numpy.typing import ArrayLike
from sklearn.model_selection import check_cv
from sklearn.utils import check_array

from spinnerfit import _core
from spinnerfit._fields import PARAMETERS, Fields, seed_of

Method = Literal["spinner", "adaptive", "lasso", "nuclear", "ridge", "elastic-net", "cpm", "stack"]
Reference = Literal["log-euclidean", "geometric"]
Shape = Literal["symmetric", "general"] | tuple[int, int]
EdgeOrder = Literal["auto", "lower", "lower-diagonal", "upper", "upper-diagonal", "full"]


@dataclass(eq=False, repr=False)
class Settings:
    """
    lambda_nuclear, lambda_l1 : float, optional
        The low-rank and the sparsity penalty. One that is None is tuned by cross-validation.
    method : {"spinner", "adaptive", "lasso", "nuclear", "ridge", "elastic-net", "cpm", "stack"}
        "stack" combines ridge and a structured method over every set and form of the matrices.
    connectivity : {"given", "partial", "tangent"}
        What is made of correlations or covariances, as learnt from the training subjects.
    shrinkage : float, optional
        Towards the identity, for "partial" and "tangent". By default it is chosen without y.
    reference : {"log-euclidean", "geometric"}
        The mean at which the tangent space is taken. nilearn's is the slower "geometric".
    background : bool
        Adds a diffuse part under `lambda_ridge` to the one under the method's penalties.
    lambda_ridge : float, optional
        For ridge, the elastic net and a background. Tuned if None.
    penalty_weights : array of shape (p, p), optional
        Non-negative weights of the l1 penalty. By default 1, and 0 on a symmetric diagonal.
    shape : {"symmetric", "general"} or (rows, columns)
        General matrices may be directed or rectangular, and their diagonal is data. A pair gives
        the size of those that come as vectors; one of its numbers may be -1.
    edge_order : {"auto", "lower", "lower-diagonal", "upper", "upper-diagonal", "full"}
        What each row of a two-dimensional X is. nilearn gives "lower" with `discard_diagonal=True`
        and "lower-diagonal" without; "auto" looks for the diagonal, and warns when in doubt.
    covariate_columns : list of int or str, optional
        The columns of a two-dimensional X that are unpenalised covariates, not edges.
    missing : {"error", "mean"}
        With "mean", an edge that is NaN takes its mean among the training subjects.
    standardize : bool
        Whether the penalties apply to edges that are z-scored on the training subjects.
    fit_intercept : bool
    cv : int, splitter or iterable of (train, test)
        An integer gives the command's folds, which are shuffled, stratified for classes and counts,
        and keep groups together. A splitter must hold each subject out exactly once.
    rule : {"min", "one-se"}
        The least error, or the most penalised candidate within a standard error of it.
    grid_nuclear, grid_l1 : list of float, optional
        Values to try in place of the default axes.
    grid_size : int
        The number of values on a default axis, zero included.
    grid_ratio : float
        A default axis's smallest positive value, as a share of its largest.
    cpm_threshold : float or list of float, optional
        CPM selects the edges with a p-value below it, by default 0.01. Several are tuned.
    search : {"full", "quick"}, optional
        "quick" solves only the candidates that lead towards the best one. It is the default in
        `evaluate` and `stability`.
    solver : {"fast", "paper"}
    tol, cv_tol : float
        The relative duality gaps that the final fit, and every candidate, must reach.
    max_iter : int
        The limit for one convex problem.
    random_state : int, RandomState or None
        Seeds the folds. An integer is the command's `--seed`.
    n_jobs : int or None
        The number of threads, which does not change the results. None is 1. -1 is every core, or
        OMP_NUM_THREADS if that is set, as it is in joblib's and Dask's workers.
    verbose : bool
        Whether to show progress on standard error.
    """

    lambda_nuclear: float | None = None
    lambda_l1: float | None = None
    _: KW_ONLY
    method: Method = "spinner"
    connectivity: Literal["given", "partial", "tangent"] = "given"
    shrinkage: float | None = None
    reference: Reference = "log-euclidean"
    background: bool = False
    lambda_ridge: float | None = None
    penalty_weights: ArrayLike | None = None
    shape: Shape = "symmetric"
    edge_order: EdgeOrder = "auto"
    covariate_columns: Sequence[int] | Sequence[str] | None = None
    missing: Literal["error", "mean"] = "error"
    standardize: bool = True
    fit_intercept: bool = True
    cv: Any = 5
    rule: Literal["min", "one-se"] = "min"
    grid_nuclear: ArrayLike | None = None
    grid_l1: ArrayLike | None = None
    grid_size: int = 15
    grid_ratio: float = 0.005
    cpm_threshold: float | Sequence[float] | None = None
    search: Literal["full", "quick"] | None = None
    solver: Literal["fast", "paper"] = "fast"
    tol: float = 1e-6
    cv_tol: float = 1e-2
    max_iter: int = 20000
    random_state: int | np.random.RandomState | None = 1
    n_jobs: int | None = -1
    verbose: bool = False


def thread_count(n_jobs: int | None) -> int:
    if n_jobs is None:
        return 1
    if not isinstance(n_jobs, numbers.Integral) or n_jobs == 0:
        raise ValueError(f"n_jobs is {n_jobs!r}, but it must be None or an integer other than 0")
    limit = os.environ.get("OMP_NUM_THREADS", "")
    cores = joblib.cpu_count()
    if limit.isdecimal() and int(limit) > 0:
        cores = min(cores, int(limit))
    return int(n_jobs) if n_jobs > 0 else max(1, cores + 1 + int(n_jobs))


def option_fields(settings: Settings) -> Fields:
    """Each of the core's options that is a parameter, under its own name or scikit-learn's."""
    names = {option: PARAMETERS.get(option, option) for option in vars(_core.Options())}
    fields = {
        key: getattr(settings, name) for key, name in names.items() if hasattr(settings, name)
    }
    fields |= {"seed": seed_of(settings.random_state), "threads": thread_count(settings.n_jobs)}
    if not isinstance(settings.cv, numbers.Number):
        del fields["folds"]
    if settings.penalty_weights is not None:
        fields["weights"] = check_array(
            settings.penalty_weights, dtype=np.float64, input_name="penalty_weights"
        )
    return fields


def fold_labels(cv: Any, name: str, X: Any, y: Any, groups: Any) -> Fields | None:
    """Each subject's fold under a splitter; None where the core is to draw the folds."""
    if cv is None or isinstance(cv, numbers.Number):
        return None
    folds = np.full(len(y), -1)
    fault = ""
    for fold, (train, test) in enumerate(check_cv(cv).split(X, y, groups)):
        if (folds[test] >= 0).any():
            fault = "holds some subjects out more than once"
            break
        folds[test] = fold
        if not np.array_equal(np.sort(np.arange(len(y))[train]), np.flatnonzero(folds != fold)):
            fault = "does not train on exactly those subjects that a split does not hold out"
            break
    if not fault and (folds < 0).any():
        fault = "never holds some subjects out"
    if fault:
        raise ValueError(
            f"{name} {fault}. It must divide the subjects into folds, as KFold, StratifiedKFold, "
            "GroupKFold and LeaveOneGroupOut do; GridSearchCV takes any other splitter"
        )
    return {"values": folds}
