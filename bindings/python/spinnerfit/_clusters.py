"""Groups of regions in an estimate."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.utils import check_array

from spinnerfit._fields import Fields, Floats, call
from spinnerfit._stored import Stored


@dataclass(frozen=True, eq=False)
class Cluster(Stored):
    """Regions whose connections relate to the outcome in the same direction.

    Attributes
    ----------
    sign : int
        1 or -1: the sign of the cluster's coefficients.
    regions : ndarray of int
        Positions from 0, strongest first. In a general matrix, column c is `n_rows + c`.
    loadings : ndarray
        One for each region: positive, with squares that sum to 1.
    strength : float
        The Frobenius norm of the part of the estimate that the cluster explains.
    of_class : int
        With more than two classes, the place in `classes_` of the one whose matrix has it.
    """

    sign: int
    regions: NDArray[np.intp]
    loadings: Floats
    strength: float
    of_class: int = 0
    # What a test needs to know of the model: see src/host/cluster_origin.hpp.
    _origin: Fields | None = field(default=None, repr=False)


def clusters_from(found: list[Fields], origin: Fields | None = None) -> list[Cluster]:
    return [Cluster(regions=each.pop("members"), _origin=origin, **each) for each in found]


def find_clusters(
    estimate: ArrayLike,
    *,
    n_clusters: int | None = None,
    threshold: float | None = None,
    symmetric: bool = True,
) -> list[Cluster]:
    """The clusters of an estimate such as `coef_standardized_`, strongest first. They may overlap.

    Parameters
    ----------
    n_clusters : int, optional
        The most to return. By default it is chosen from the estimate.
    threshold : float, optional
        A member's least loading, as a share of the cluster's largest. Likewise.
    symmetric : bool
        False for a model of general matrices.
    """
    matrix = check_array(estimate, dtype=np.float64, input_name="estimate")
    if n_clusters is not None and n_clusters < 1:
        raise ValueError(f"n_clusters is {n_clusters}, but it must be at least 1")
    settings = {"symmetric": symmetric, "count": n_clusters, "threshold": threshold}
    return clusters_from(call("find_clusters", estimate=matrix, **settings))
