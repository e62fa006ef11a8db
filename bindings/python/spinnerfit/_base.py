"""What the two estimators share: reading a cohort, fitting and predicting."""

import os
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, is_classifier
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils import Tags, check_array
from sklearn.utils.validation import check_is_fitted, validate_data

from spinnerfit import _core, _covariates, _labels, _matrices
from spinnerfit._clusters import Cluster, find_clusters
from spinnerfit._covariates import Covariates
from spinnerfit._edge_order import warn_of_other_triangle
from spinnerfit._fields import Fields, filled
from spinnerfit._matrices import Floats
from spinnerfit._progress import progress
from spinnerfit._recipe import Recipe, follow, model_size, new_recipe
from spinnerfit._settings import Settings, fold_labels
from spinnerfit._stored import Stored

Self = TypeVar("Self", bound="Spinner")


class FitWarning(UserWarning):
    """The fit deserves a second look: it is empty, say, or its penalties lie at the grid's end."""


def warn_of(messages: list[str]) -> None:
    for message in messages:
        category = ConvergenceWarning if "not converge" in message else FitWarning
        warnings.warn(message, category, stacklevel=3)


def per_subject(values: ArrayLike | None, name: str, count: int) -> Floats | None:
    if values is None:
        return None
    array = check_array(values, ensure_2d=False, dtype=np.float64, input_name=name)
    if array.shape != (count,):
        raise ValueError(f"{name} has shape {array.shape}, but there are {count} subjects")
    return array


@dataclass
class Training:
    """The fields of a cohort and of options, in a form that can be pickled."""

    recipe: Recipe
    cohort_fields: Fields
    option_fields: Fields

    def cohort(self) -> _core.Cohort:
        layout = model_size(self.recipe).layout()
        return filled(_core.Cohort(), {"layout": layout, **self.cohort_fields})

    def options(self) -> _core.Options:
        return filled(_core.Options(), self.option_fields)


class Spinner(Settings, Stored, BaseEstimator):
    """
    coef_ : ndarray of shape (p, p)
        B in the input's units. An edge stands twice in it, and counts twice in <A, B>.
    coef_standardized_ : ndarray of shape (p, p)
        The B that the penalties saw, with its diagonal.
    intercept_ : float
    covariate_coef_, covariate_names_ : ndarray
        A level of a categorical covariate is named like "sex=M".
    region_names_ : ndarray
        Of the rows of `coef_`: the labels of X's data frames or of a loaded model, else numbers.
    edge_order_ : str
        How vectors are read. It is "auto" after a fit to matrices.
    lambda_nuclear_, lambda_l1_, lambda_ridge_ : float
        The penalties, given or chosen.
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
    intercept_: float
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

    _family: str
    _recipe: Recipe
    _edge_means: Floats
    _edge_order: str
    _input_ndim: int | None
    _grid_shape: tuple[int, int] | None

    # With metadata routing on, these reach the estimator without a call to set_fit_request.
    __metadata_request__fit = {"covariates": True, "groups": True, "offset": True}
    __metadata_request__predict = {"covariates": True, "offset": True}
    __metadata_request__score = {"covariates": True, "offset": True}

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
        raise NotImplementedError

    def _read_outcome(self, y: ArrayLike, recipe: Recipe) -> Floats:
        raise NotImplementedError

    def _orientation(self) -> float:
        """-1 if the coefficients are the negatives of those in model.json."""
        return 1.0

    def _read_predictors(self, X: Any, covariates: Any) -> tuple[Floats, _covariates.Table]:
        table = _covariates.as_table(covariates)
        # New subjects may come as matrices and covariates, whatever form training had.
        if self.covariate_columns is not None and not (table and np.ndim(X) == 3):
            if table:
                raise ValueError("covariates and covariate_columns are both given; give one")
            X, table = _covariates.split_columns(X, self.covariate_columns)
        array = check_array(
            X, dtype=np.float64, allow_nd=True, ensure_all_finite=False, estimator=self
        )
        if array.ndim > 3:
            raise ValueError(f"X has shape {array.shape}, but it must hold matrices or vectors")
        return array, table

    def _read_training(
        self, X: Any, y: Any, sample_weight: Any, covariates: Any, groups: Any, offset: Any
    ) -> Training:
        """Also notes on the estimator what it learns of X's form and of the classes."""
        options = self._option_fields()
        if y is None:
            raise ValueError(
                f"{type(self).__name__} requires y to be passed, but the target y is None"
            )
        _labels.check_subject_order(
            X=X,
            y=y,
            sample_weight=sample_weight,
            covariates=covariates,
            groups=groups,
            offset=offset,
        )
        regions = _labels.region_labels(X)
        array, table = self._read_predictors(X, covariates)
        validate_data(self, X, skip_check_array=True)
        count = len(array)
        if count < 2:
            raise ValueError("X has 1 sample, but a fit needs at least 2 subjects")
        size, self._edge_order = _matrices.measure(array, self.shape, self.edge_order)
        self._input_ndim = array.ndim

        name = getattr(offset, "name", None)
        offset_column = (
            "" if offset is None else name if isinstance(name, str) and name else "offset"
        )
        codings = _covariates.learn_codings(table)
        recipe = new_recipe(size, self.missing, codings, offset_column)
        recipe["rows"]["names"] = regions or recipe["rows"]["names"]
        outcome = self._read_outcome(y, recipe)
        if len(outcome) != count:
            raise ValueError(f"X has {count} subjects, but y has {len(outcome)}")
        weights = per_subject(sample_weight, "sample_weight", count)
        if weights is not None and not weights.any():
            raise ValueError("every sample weight is zero")
        if weights is not None and is_classifier(self) and np.ptp(outcome[weights != 0]) == 0:
            raise ValueError("the subjects of positive weight are of one class, but two are needed")
        edges = follow(recipe, array, self._edge_order, self.missing)
        if array.ndim == 2:
            warn_of_other_triangle(size.layout(), edges, self._edge_order)
        cohort = {
            "edges": edges,
            "outcome": outcome,
            "covariates": _covariates.encode(table, codings, count, []) if codings else None,
            "covariate_names": _covariates.coded_names(codings),
            "case_weights": weights,
            "offset": per_subject(offset, "offset", count),
            "groups": None if groups is None else _covariates.group_numbers(groups, count),
            "folds": fold_labels(self.cv, "cv", X, outcome, groups),
        }
        return Training(recipe, cohort, options)

    def fit(
        self: Self,
        X: ArrayLike,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        *,
        covariates: Covariates = None,
        groups: ArrayLike | None = None,
        offset: ArrayLike | None = None,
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
        """
        before = dict(vars(self))
        try:
            training = self._read_training(X, y, sample_weight, covariates, groups, offset)
            cohort = training.cohort()
            training.cohort_fields.clear()  # The core has its own copy of the edges.
            with progress(self.verbose) as reporter:
                result = _core.fit(cohort, training.options(), reporter)
            self._adopt_model(result.model, training.recipe)
            self._adopt_fit(result)
        except BaseException:
            self.__dict__ = before
            raise
        warn_of(result.warnings)
        return self

    def _adopt_model(self, model: _core.Model, recipe: Recipe) -> None:
        self._family = model.family
        self._recipe = recipe
        self._edge_means = np.array(model.edge_means)
        sign = self._orientation()
        self.coef_ = sign * model.coefficients + 0.0
        self.intercept_ = sign * model.intercept
        self.covariate_coef_ = sign * np.array(model.covariate_coefficients)
        self.covariate_names_ = np.array(_covariates.coded_names(recipe["covariates"]), dtype=str)

    def _adopt_fit(self, result: _core.Fit) -> None:
        self.coef_standardized_ = result.standardized
        self.lambda_nuclear_ = result.penalties.nuclear
        self.lambda_l1_ = result.penalties.l1
        self.lambda_ridge_ = result.penalties.ridge
        self.objective_ = result.objective
        self.dual_gap_ = result.relative_gap
        self.converged_ = result.converged
        self.n_iter_ = result.iterations
        self.rank_ = result.rank
        symmetric = self._recipe["shape"] == "symmetric"
        self.clusters_ = find_clusters(self.coef_standardized_, symmetric=symmetric)
        self.cv_results_ = self.best_index_ = self.folds_ = self._grid_shape = None
        tuning = result.tuning
        if tuning is None:
            return
        cells = tuning.cells
        self.cv_results_ = {
            f"lambda_{name}": np.array([getattr(cell.penalties, name) for cell in cells])
            for name in ("nuclear", "l1", "ridge")
        } | {
            name: np.array([getattr(cell, name) for cell in cells])
            for name in ("rounds", "error", "standard_error", "relative_gap")
        }
        self.best_index_ = tuning.chosen
        self.folds_ = np.array(tuning.folds)
        self._grid_shape = (tuning.rows, tuning.cols)

    def _expected(self, X: Any, covariates: Any, offset: Any, linear: bool = False) -> Floats:
        """The expected outcome, or the linear predictor."""
        check_is_fitted(self)
        recipe = self._recipe
        _labels.check_subject_order(X=X, covariates=covariates, offset=offset)
        _labels.check_region_order(X, recipe)
        if hasattr(X, "columns") and self._input_ndim == 2:
            validate_data(self, X, skip_check_array=True, reset=False)
        array, table = self._read_predictors(X, covariates)
        if not hasattr(X, "columns") and self._input_ndim == array.ndim == 2:
            validate_data(self, X, skip_check_array=True, reset=False)
        if offset is None and recipe["offset_column"]:
            raise ValueError(f"the model needs offset=, its column {recipe['offset_column']!r}")
        if offset is not None and not recipe["offset_column"]:
            raise ValueError("offset is given, but the model was fitted without one")
        order = self.edge_order_
        _matrices.check_form("symmetric", order)
        count = len(array)
        offset = per_subject(offset, "offset", count)
        layout = model_size(recipe).layout()
        cohort = {
            "layout": layout,
            "edges": follow(recipe, array, order, self.missing),
            "covariates": _covariates.encode(
                table, recipe["covariates"], count, recipe["na_values"]
            ),
            "offset": None if offset is None else self._orientation() * offset,
        }
        model = {
            "layout": layout,
            "family": "gaussian" if linear else self._family,
            "coefficients": self.coef_,
            "edge_means": self._edge_means,
            "intercept": self.intercept_,
            "covariate_coefficients": self.covariate_coef_,
        }
        return np.array(_core.predict(filled(_core.Model(), model), filled(_core.Cohort(), cohort)))

    def save_model(
        self, path: str | os.PathLike[str], *, region_names: Iterable[str] | None = None
    ) -> None:
        """Writes the command's model.json, at `path` or in the folder `path`.

        With `region_names`, the command aligns labelled matrices to the model by name. For general
        matrices they are the rows' names followed by the columns'.
        """
        from spinnerfit._model_file import save_model  # That module imports the estimators.

        check_is_fitted(self)
        save_model(self, path, region_names)

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "coef_")

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.three_d_array = True
        tags.input_tags.allow_nan = self.missing == "mean"
        return tags
