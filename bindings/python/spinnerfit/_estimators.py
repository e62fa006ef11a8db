"""The scikit-learn estimators for numbers and classes."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import ClassifierMixin, RegressorMixin
from sklearn.metrics import accuracy_score, r2_score
from sklearn.utils import Tags, check_array, column_or_1d
from sklearn.utils.multiclass import check_classification_targets

from spinnerfit._base import ROUTED, Spinner, describe
from spinnerfit._fields import Fields, Floats
from spinnerfit._inputs import Covariates, Sets, label


@dataclass(eq=False, repr=False, kw_only=True)
class SpinnerRegressor(RegressorMixin, Spinner):
    """Sparse, low-rank regression of a number or a count on connectivity matrices.

    It minimises the loss, summed over subjects, + lambda_nuclear |B|_* + lambda_l1 sum W |B|.

    Parameters
    ----------{parameters}
    family : {"gaussian", "poisson"}

    Attributes
    ----------{attributes}
    """

    family: Literal["gaussian", "poisson"] = "gaussian"

    def _option_fields(self) -> Fields:
        if self.family not in ("gaussian", "poisson"):
            raise ValueError(
                f"family is {self.family!r}, but it must be gaussian or poisson; for classes, "
                "use SpinnerClassifier"
            )
        return super()._option_fields()

    def _read_outcome(self, y: ArrayLike) -> Fields:
        column = column_or_1d(y, warn=True)
        values = check_array(column, ensure_2d=False, dtype=np.float64, input_name="y")
        return {"values": values, "family": self.family}

    def predict(
        self,
        X: ArrayLike,
        *,
        covariates: Covariates = None,
        offset: ArrayLike | None = None,
        sites: ArrayLike | None = None,
        also: Sets = None,
    ) -> Floats:
        """The expected outcome of each subject."""
        return self._expected(X, covariates=covariates, offset=offset, sites=sites, also=also)

    def score(
        self,
        X: ArrayLike,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        *,
        covariates: Covariates = None,
        offset: ArrayLike | None = None,
        sites: ArrayLike | None = None,
        also: Sets = None,
    ) -> float:
        """The R² of the predictions."""
        predicted = self.predict(X, covariates=covariates, offset=offset, sites=sites, also=also)
        return float(r2_score(y, predicted, sample_weight=sample_weight))

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.positive_only = self.family == "poisson"
        return tags


@dataclass(eq=False, repr=False, kw_only=True)
class SpinnerClassifier(ClassifierMixin, Spinner):
    """Sparse, low-rank logistic regression of two or more classes on connectivity matrices.

    It minimises the loss, summed over subjects, + lambda_nuclear |B|_* + lambda_l1 sum W |B|.

    Parameters
    ----------{parameters}
    measure : {"deviance", "auc"}
        What tuning minimises: the deviance, or 1 - AUC.

    Attributes
    ----------
    classes_ : ndarray
        Sorted. With two, the coefficients are for the log odds of the second. With more, each class
        has its own, along a further first axis of `coef_`, `intercept_` and their like.{attributes}
    """

    measure: Literal["deviance", "auc"] = "deviance"

    __metadata_request__predict_proba = __metadata_request__decision_function = ROUTED

    def _read_outcome(self, y: ArrayLike) -> Fields:
        column = check_array(
            column_or_1d(y, warn=True), ensure_2d=False, dtype=None, input_name="y"
        )
        check_classification_targets(column)
        self.classes_: NDArray[Any] = np.unique(column)
        if len(self.classes_) < 2:
            raise ValueError(f"y has one class, {self.classes_[0]}, but two are needed")
        family = "binomial" if len(self.classes_) == 2 else "multinomial"
        return {"values": column, "order": self.classes_, "match_case": True, "family": family}

    # scikit-learn's scorers need sorted classes, whereas the command lets them have any order.
    def _places(self) -> list[int]:
        """Where model.json has each of `classes_`."""
        recipe = self._recipe
        names = recipe.get("classes") or [recipe["negative_class"], recipe["positive_class"]]
        labels = [label(each) for each in self.classes_]
        return (
            [names.index(each) for each in labels]
            if set(labels) == set(names)
            else [*range(len(names))]
        )

    def _from_core(self, values: Any) -> Any:
        if self._family == "binomial":
            return values if self._places() == [0, 1] else 0.0 - values
        count = len(self.classes_)
        return values.reshape(count, len(values) // count, *values.shape[1:])[self._places()]

    def _for_core(self, values: Any) -> Any:
        if self._family == "binomial":
            return self._from_core(values)
        stacked = values[np.argsort(self._places())]
        return stacked if stacked.ndim == 1 else np.concatenate(stacked)

    def decision_function(
        self,
        X: ArrayLike,
        *,
        covariates: Covariates = None,
        offset: ArrayLike | None = None,
        sites: ArrayLike | None = None,
        also: Sets = None,
    ) -> Floats:
        """The log odds of `classes_[1]`; with more classes, a column of linear predictors each."""
        odds = self._expected(
            X, linear=True, covariates=covariates, offset=offset, sites=sites, also=also
        )
        odds = self._from_core(odds).T
        return odds[:, 1] - odds[:, 0] if odds.shape[1:] == (2,) else odds

    def predict_proba(
        self,
        X: ArrayLike,
        *,
        covariates: Covariates = None,
        offset: ArrayLike | None = None,
        sites: ArrayLike | None = None,
        also: Sets = None,
    ) -> Floats:
        """The probability of each class, in the order of `classes_`."""
        found = self._expected(X, covariates=covariates, offset=offset, sites=sites, also=also)
        if self._family == "binomial":
            found = np.concatenate([1.0 - found, found])
        return found.reshape(len(self.classes_), -1)[self._places()].T

    def predict(
        self,
        X: ArrayLike,
        *,
        covariates: Covariates = None,
        offset: ArrayLike | None = None,
        sites: ArrayLike | None = None,
        also: Sets = None,
    ) -> NDArray[Any]:
        """The most probable class of each subject."""
        odds = self.decision_function(
            X, covariates=covariates, offset=offset, sites=sites, also=also
        )
        return self.classes_[(odds > 0).astype(int) if odds.ndim == 1 else odds.argmax(axis=1)]

    def score(
        self,
        X: ArrayLike,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        *,
        covariates: Covariates = None,
        offset: ArrayLike | None = None,
        sites: ArrayLike | None = None,
        also: Sets = None,
    ) -> float:
        """The accuracy of the predictions."""
        predicted = self.predict(X, covariates=covariates, offset=offset, sites=sites, also=also)
        return float(accuracy_score(y, predicted, sample_weight=sample_weight))


describe(SpinnerRegressor)
describe(SpinnerClassifier)
