"""What the estimators share: reading a cohort, fitting and predicting."""

import os
import uuid
import warnings
from collections.abc import Iterable
from copy import deepcopy
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, is_classifier
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted, validate_data

from spinnerfit._clusters import Cluster, clusters_from
from spinnerfit._fields import Columns, Fields, Floats, call
from spinnerfit._inputs import (
    Covariates,
    Sets,
    as_matrices,
    as_sets,
    as_sites,
    as_strata,
    as_table,
    column,
    labels_of,
    name_of,
    per_subject,
    split_columns,
)
from spinnerfit._progress import progress
from spinnerfit._report import Report, region_columns, subject_labels
from spinnerfit._settings import Settings, fold_labels, option_fields
from spinnerfit._stored import Stored

Self = TypeVar("Self", bound="Spinner")

# With metadata routing on, covariates and offsets reach the estimator unasked. Sites do not, since
# they may be meant for an earlier step of a pipeline.
ROUTED = {"covariates": True, "offset": True, "sites": False, "also": False}


class FitWarning(UserWarning):
    """The fit deserves a second look: it is empty, say, or its penalties lie at the grid's end."""


def warn_of(messages: list[str], depth: int = 3) -> None:
    for message in messages:
        category = ConvergenceWarning if "not converge" in message else FitWarning
        warnings.warn(message, category, stacklevel=depth)


def model_file(path: str | os.PathLike[str]) -> Path:
    is_folder = Path(path).is_dir() or os.fspath(path).endswith(os.sep)
    return Path(path) / "model.json" if is_folder else Path(path)


class Spinner(Settings, Stored, BaseEstimator):
    """
    coef_ : ndarray of shape (p, p)
        B in the input's units. An edge stands twice in it, and counts twice in <A, B>.
    coef_standardized_ : ndarray of shape (p, p)
        The B that the penalties saw, with its diagonal.
    coef_background_ : ndarray of shape (p, p), or None without a background
        The diffuse part of `coef_`. The standardised B, `rank_` and the clusters are the other's.
    pattern_ : ndarray of shape (p, p)
        Each edge's covariance with what the matrices predict, given the covariates. Unlike a
        coefficient, it can be read as that edge's association.
    members_ : dict of ndarray, or None unless fits were combined
        Each member's matrices, connectivity, shrinkage, method, penalties, weight and error. The
        coefficients, the certificate and the clusters are the first member's.
    gain_ : dict, or None if nothing was tuned
        The held-out deviance that the matrices save a subject: value, standard_error, the
        covariates' baseline, and the structured and background parts' own. If within_noise is
        true, that gain or the clusters' share of it may be noise.
    intercept_ : float
    covariate_coef_, covariate_names_ : ndarray
        A level of a categorical covariate is named like "sex=M".
    region_names_ : ndarray
        Of the rows of `coef_`: the labels of X's data frames or of a loaded model, else numbers.
    edge_order_ : str
        How vectors are read. It is "auto" after a fit to matrices.
    lambda_nuclear_, lambda_l1_, lambda_ridge_ : float
        The penalties, given or chosen.
    cpm_threshold_ : float, or None for another method
    objective_, dual_gap_ : float
        No B has an objective below `objective_ * (1 - dual_gap_)`.
    converged_ : bool
    n_iter_, rank_ : int
    clusters_ : list of Cluster
    cv_results_ : dict of ndarray, or None if nothing was tuned
        For each candidate: lambda_nuclear, lambda_l1, lambda_ridge, rounds, error, standard_error
        and relative_gap. The errors chose the penalties, so the least is optimistic.
    best_index_ : int or None
        The chosen candidate.
    folds_ : ndarray or None
        Each training subject's fold, from 0.
    """

    coef_: Floats
    coef_standardized_: Floats
    intercept_: float | Any  # An array for several classes.
    covariate_coef_: Floats
    covariate_names_: NDArray[np.str_]
    lambda_nuclear_: float
    lambda_l1_: float
    lambda_ridge_: float
    objective_: float
    dual_gap_: float
    converged_: bool
    n_iter_: int
    rank_: int
    clusters_: list[Cluster]
    cv_results_: dict[str, NDArray[Any]] | Any  # None if nothing was tuned.
    best_index_: int | None
    folds_: NDArray[np.intp] | None
    # An older pickle, and a model from a file, have these defaults.
    cpm_threshold_: float | None = None
    coef_background_: Floats | None = None
    pattern_: Floats | None = None
    members_: Columns | None = None
    gain_: dict[str, Any] | None = None

    _parts: Fields | None = None
    _for_report: Fields | None = None
    _family: str
    _recipe: Fields
    _edge_means: Floats
    _edge_order: str
    _input_ndim: int | None
    _grid_shape: tuple[int, int] | None

    __metadata_request__fit = ROUTED | {"groups": True}
    __metadata_request__predict = __metadata_request__score = ROUTED

    @property
    def edge_order_(self) -> str:
        check_is_fitted(self)
        return self._edge_order if self._input_ndim == 2 else self.edge_order

    @property
    def region_names_(self) -> NDArray[np.str_]:
        check_is_fitted(self)
        rows = self._recipe["rows"]
        return np.delete(np.array(rows["names"]), rows["dropped"])

    def _option_fields(self) -> Fields:
        return option_fields(self)

    def _read_outcome(self, y: ArrayLike) -> Fields:
        """The core's column, with the `family` that it calls for."""
        raise NotImplementedError

    def _from_core(self, values: Any) -> Any:
        """Coefficients as model.json has them, for the attributes."""
        return values

    def _for_core(self, values: Any) -> Any:
        return values

    def _read_subjects(self, X: Any, order: str, **given: Any) -> Fields:
        """What fitting and predicting both take, as the core's `data`: see src/host/cohorts.hpp."""
        indexes = {name: labels_of(values) for name, values in {"X": X, **given}.items()}
        table = as_table(given["covariates"])
        # New subjects may come as matrices and covariates, whatever form training had.
        if self.covariate_columns is not None and not (table and np.ndim(X) == 3):
            if table:
                raise ValueError("covariates and covariate_columns are both given; give one")
            X, table = split_columns(X, self.covariate_columns)
        matrices = as_matrices(X, "X", shape=self.shape, edge_order=order, missing=self.missing)
        return {
            "matrices": matrices,
            "covariates": table,
            "offset": per_subject(given["offset"], "offset", len(matrices["values"])),
            "offset_column": name_of(given["offset"]),
            "sites": as_sites(given["sites"]),
            "strata": as_strata(given.get("strata")),
            "also": as_sets(given["also"], self.missing),
            "indexes": indexes,
        }

    def _read_training(self, X: Any, y: Any, **given: Any) -> Fields:
        """The core's `data`. Also notes on the estimator X's form and the classes."""
        if y is None:
            raise ValueError(
                f"{type(self).__name__} requires y to be passed, but the target y is None"
            )
        data = self._read_subjects(X, self.edge_order, y=y, **given)
        validate_data(self, X, skip_check_array=True)
        count, self._input_ndim = len(data["matrices"]["values"]), data["matrices"]["values"].ndim
        if count < 2:
            raise ValueError("X has 1 sample, but a fit needs at least 2 subjects")
        data["outcome"] = self._read_outcome(y)
        y = data["outcome"]["values"]
        if len(y) != count:
            last = data["matrices"]["values"].shape[-1] == len(y)
            advice = ". Move the subjects to the first axis" if last else ""
            raise ValueError(f"X has {count} subjects, but y has {len(y)}{advice}")
        weights = per_subject(given["sample_weight"], "sample_weight", count)
        if weights is not None and not weights.any():
            raise ValueError("every sample weight is zero")
        if weights is not None and is_classifier(self) and len(set(y[weights != 0])) == 1:
            raise ValueError("the subjects of positive weight are of one class, but two are needed")
        return data | {
            "case_weights": weights,
            "groups": column(given["groups"], match_case=True),
            "folds": fold_labels(self.cv, "cv", X, y, given["groups"]),
        }

    def _request(self, X: Any, y: Any, **given: Any) -> tuple[Fields, Fields]:
        """The core's `data` and `options`."""
        options = self._option_fields()
        data = self._read_training(X, y, **given)
        return data, options | {"family": data["outcome"]["family"]}

    def fit(
        self: Self,
        X: ArrayLike,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        *,
        covariates: Covariates = None,
        groups: ArrayLike | None = None,
        offset: ArrayLike | None = None,
        sites: ArrayLike | None = None,
        also: Sets = None,
    ) -> Self:
        """Tunes the penalties that are None, then fits all subjects.

        If it fails or is interrupted, the estimator stays as it was.

        Parameters
        ----------
        X : array of shape (n, p, p), or of n vectors
        y : array of shape (n,)
        sample_weight : array of shape (n,), optional
            Non-negative multipliers of each subject's loss.
        covariates : data frame, mapping or array, optional
            Unpenalised columns, without the intercept. Text and categories are dummy-coded.
        groups : array of shape (n,), optional
            Subjects with one label stay in one fold.
        offset : array of shape (n,), optional
            A known term of the linear predictor, such as log exposure.
        sites : array of shape (n,), optional
            Harmonises the edges between these sites by ComBat, keeping the covariates' effects.
        also : dict, optional
            Other matrices of the same subjects, by name. Each is like X, or a dictionary of "X"
            and its own "shape", "edge_order" or "missing".
        """
        given = {"covariates": covariates, "groups": groups, "offset": offset, "sites": sites}
        return self._fit(X, y, sample_weight=sample_weight, also=also, **given)

    def _fit(self: Self, X: Any, y: Any, **given: Any) -> Self:
        before = dict(vars(self))
        try:
            data, options = self._request(X, y, **given)
            with progress(self.verbose) as reporter:
                result = call("fit", reporter, data=data, options=options, for_report=True)
            self._adopt_model(result)
            self._adopt_fit(result)
            # The attributes are the user's to change.
            kept = {key: value for key, value in result.items() if key not in ("model", "recipe")}
            self._for_report = {
                "fit": deepcopy(kept),
                "options": options,
                "labels": subject_labels(y),
            }
        except BaseException:
            self.__dict__ = before
            raise
        warn_of(result["warnings"], depth=4)
        return self

    def _adopt_model(self, result: Fields) -> None:
        model, self._recipe = result["model"], result["recipe"]
        self._edge_order = self._recipe.pop("edge_order") or "auto"
        self._family, self._edge_means = model.pop("family"), model.pop("edge_means")
        self.coef_ = self._from_core(model.pop("coefficients"))
        several = self._family == "multinomial"
        self.intercept_ = self._from_core(model.pop("class_intercepts" if several else "intercept"))
        self.covariate_coef_ = self._from_core(model.pop("covariate_coefficients"))
        if several:
            self.intercept_ = self.intercept_.ravel()
        self._parts = model
        self.covariate_names_ = np.array(result["covariate_names"], dtype=str)

    def _model(self) -> Fields:
        """The inverse of `_adopt_model`."""
        intercept = "class_intercepts" if self._family == "multinomial" else "intercept"
        return {
            **(self._parts or {}),
            "family": self._family,
            "coefficients": self._for_core(self.coef_),
            "edge_means": self._edge_means,
            intercept: self._for_core(self.intercept_),
            "covariate_coefficients": self._for_core(self.covariate_coef_),
        }

    def _adopt_fit(self, result: Fields) -> None:
        for name in (
            "lambda_nuclear",
            "lambda_l1",
            "lambda_ridge",
            "objective",
            "converged",
            "rank",
        ):
            setattr(self, f"{name}_", result[name])
        self.coef_standardized_ = self._from_core(result["standardized"])
        self.coef_background_, self.pattern_ = (
            None if result[name] is None else self._from_core(result[name])
            for name in ("background", "pattern")
        )
        self.cpm_threshold_ = result["cpm_threshold"] or None
        self.members_, self.gain_ = result["members"], result["gain"]
        self.dual_gap_, self.n_iter_ = result["relative_gap"], result["iterations"]
        self.clusters_ = clusters_from(result["clusters"], result.pop("origin"))
        tuning = result["tuning"] or {}
        self.cv_results_, self.best_index_ = tuning.get("cells"), tuning.get("chosen")
        self.folds_ = tuning.get("folds")
        self._grid_shape = (tuning["rows"], tuning["cols"]) if tuning else None

    def _expected(self, X: Any, linear: bool = False, times: Any = None, **given: Any) -> Floats:
        """The expected outcome, the linear predictor or the survival, as model.json has it."""
        check_is_fitted(self)
        if hasattr(X, "columns") and self._input_ndim == 2:
            validate_data(self, X, skip_check_array=True, reset=False)
        data = self._read_subjects(X, self.edge_order_, **given)
        if not hasattr(X, "columns") and self._input_ndim == data["matrices"]["values"].ndim == 2:
            validate_data(self, X, skip_check_array=True, reset=False)
        request = {"model": self._model(), "recipe": self._recipe, "data": data}
        return call("predict", **request, linear=linear, times=times)

    def save_model(
        self, path: str | os.PathLike[str], *, region_names: Iterable[str] | None = None
    ) -> None:
        """Writes the command's model.json, at `path` or in the folder `path`.

        With `region_names`, the command aligns labelled matrices to the model by name. For general
        matrices they are the rows' names followed by the columns'.
        """
        order = self.edge_order_
        recipe = self._recipe | {"edge_order": None if order == "auto" else order}
        if "mean" in (self.missing, recipe["missing"]):
            recipe["missing"] = self.missing
        names = None if region_names is None else [str(name) for name in region_names]
        text = call("format_model", model=self._model(), recipe=recipe, region_names=names)

        target = model_file(path)
        if not target.parent.is_dir():
            raise FileNotFoundError(f"there is no folder {str(target.parent)!r} for the model")
        # An earlier model stays whole if the disk is full.
        partial = target.with_name(f".spinnerfit-partial-{uuid.uuid4().hex}")
        try:
            partial.write_text(text, encoding="utf-8")
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)

    def report(self, regions: Any = None) -> Report:
        """The report that `spinnerfit fit` writes, with its figures and a methods paragraph.

        `regions` is a list of names, or a table with `name` and perhaps `network`, `x`, `y` and
        `z`, as `read_cohort` gives it. For general matrices it has the rows and then the columns.
        """
        check_is_fitted(self)
        if self._for_report is None:
            raise ValueError(
                "this model was loaded from a file that has nothing of its fit, so it has no report"
            )
        labels = self._for_report["labels"] | {"regions": region_columns(regions)}
        request = self._for_report | {"model": self._model(), "recipe": self._recipe}
        return Report(call("report", **request | {"labels": labels}))

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "coef_")

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.three_d_array = True
        tags.input_tags.allow_nan = self.missing == "mean"
        return tags


def describe(estimator: type[Spinner]) -> None:
    """Fills its docstring with the parameters and attributes that all estimators have."""
    for place, source in (("{parameters}", Settings), ("{attributes}", Spinner)):
        estimator.__doc__ = (estimator.__doc__ or "").replace(
            place, (source.__doc__ or "").rstrip()
        )
