"""The estimator for times to an event."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils import Tags, check_array

from spinnerfit._base import ROUTED, Spinner, describe
from spinnerfit._fields import Fields, Floats, call
from spinnerfit._inputs import Covariates, Sets, as_strata, column, per_subject


def _times_and_events(y: Any) -> list[Any]:
    names = getattr(getattr(y, "dtype", None), "names", None)
    if names:
        columns = [y[name] for name in names]
    elif hasattr(y, "iloc") and y.ndim == 2:
        columns = [y.iloc[:, k].to_numpy() for k in range(y.shape[1])]
    else:
        columns = list(np.asarray(y).T) if np.ndim(y) == 2 else []
    if len(columns) != 2:
        raise ValueError("y must have two columns: each subject's time, and its event status")
    # scikit-survival puts the status first, as truths.
    return columns[::-1] if columns[0].dtype == bool else columns


@dataclass(eq=False, repr=False, kw_only=True)
class SpinnerSurvival(Spinner):
    """Sparse, low-rank Cox regression of the time to an event on connectivity matrices.

    y has two columns or fields: the time, and 1 for an event or 0 for censoring. A status of truths
    may also come first, as in scikit-survival. Tied times follow Breslow's rule.

    Parameters
    ----------{parameters}

    Attributes
    ----------{attributes}
    """

    __metadata_request__fit = ROUTED | {"groups": True, "strata": True}
    __metadata_request__score = ROUTED | {"strata": True}

    def _read_outcome(self, y: ArrayLike) -> Fields:
        times, events = _times_and_events(y)
        values = check_array(times, ensure_2d=False, dtype=np.float64, input_name="y")
        return {"values": values, "events": column(events), "family": "cox"}

    def fit(
        self,
        X: ArrayLike,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        *,
        covariates: Covariates = None,
        groups: ArrayLike | None = None,
        offset: ArrayLike | None = None,
        sites: ArrayLike | None = None,
        also: Sets = None,
        strata: ArrayLike | None = None,
    ) -> "SpinnerSurvival":
        """As `SpinnerRegressor.fit`. Each label in `strata` has its own baseline hazard."""
        given = {"covariates": covariates, "groups": groups, "offset": offset, "sites": sites}
        return self._fit(X, y, sample_weight=sample_weight, also=also, strata=strata, **given)

    def predict(
        self,
        X: ArrayLike,
        *,
        covariates: Covariates = None,
        offset: ArrayLike | None = None,
        sites: ArrayLike | None = None,
        also: Sets = None,
    ) -> Floats:
        """Each subject's hazard, relative to that of the average training subject."""
        return self._expected(X, covariates=covariates, offset=offset, sites=sites, also=also)

    def predict_survival(
        self,
        X: ArrayLike,
        times: ArrayLike,
        *,
        covariates: Covariates = None,
        offset: ArrayLike | None = None,
        sites: ArrayLike | None = None,
        also: Sets = None,
        strata: ArrayLike | None = None,
    ) -> Floats:
        """A row a subject: its chance of no event up to each time. NaN beyond the follow-up."""
        given = {"covariates": covariates, "offset": offset, "sites": sites, "also": also}
        wanted = check_array(
            np.atleast_1d(times), ensure_2d=False, dtype=np.float64, input_name="times"
        )
        return self._expected(X, False, wanted, strata=strata, **given)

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
        strata: ArrayLike | None = None,
    ) -> float:
        """Harrell's concordance index, within the strata."""
        risks = self._expected(
            X, True, covariates=covariates, offset=offset, sites=sites, also=also
        )
        weights = per_subject(sample_weight, "sample_weight", len(risks))
        subjects = {"outcome": self._read_outcome(y), "strata": as_strata(strata)}
        return float(call("concordance", risks=risks, case_weights=weights, **subjects))

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = True
        return tags


describe(SpinnerSurvival)
