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
    positive_class : label, optional
        Of two classes, the one that coefficients, clusters and tests speak of. By default it is the
        one that sorts last, with a warning unless that is the usual choice, such as 1 or True.

    Attributes
    ----------
    classes_ : ndarray
        Sorted. With two, the coefficients are for the log odds of `positive_class`, or else of the
        second. With more, each class has its own, along a further first axis of `coef_`,
        `intercept_` and their like.{attributes}
    """

    measure: Literal["deviance", "auc"] = "deviance"
    positive_class: Any = None

    # Whether the attributes speak of the model's positive class, wherever it is among `classes_`.
    _has_chosen_class = False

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
        outcome = {"values": column, "order": self.classes_, "match_case": True, "family": family}
        self._has_chosen_class = self.positive_class is not None
        if self.positive_class is None:
            return outcome | {"only_sorted": True}
        classes = self.classes_.tolist()
        if len(classes) > 2 or self.positive_class not in classes:
            raise ValueError(
                f"positive_class is {self.positive_class!r}, but it must be one of two classes, "
                f"and y has {classes}"
            )
        return outcome | {"positive_class": label(classes[classes.index(self.positive_class)])}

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
            return values if self._has_chosen_class or self._places() == [0, 1] else 0.0 - values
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
        if self._family == "binomial":
            return odds if self._places() == [0, 1] else 0.0 - odds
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
