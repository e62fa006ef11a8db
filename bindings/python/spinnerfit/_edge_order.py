"""Which triangle a vector is, as far as its values tell.

The triangle of p regions with its diagonal is as long as that of p + 1 regions without.
"""

import math
import warnings

import numpy as np
from numpy.typing import NDArray

from spinnerfit import _core

Vectors = NDArray[np.float64]

# No Fisher z of real data is this large; that of a correlation of 1 is, if it is finite at all.
_BEYOND_FISHER_Z = 5.0


def _is_diagonal(vectors: Vectors, places: NDArray[np.intp]) -> bool:
    """Whether these columns hold what diagonals do: one value, or else none."""
    diagonal, rest = vectors[:, places], np.delete(vectors, places, axis=1)
    if np.allclose(diagonal, diagonal[0, 0], rtol=1e-6, atol=0, equal_nan=True):
        return True
    finite = diagonal[np.isfinite(diagonal)]
    usual = np.median(finite) if len(finite) else 0.0

    def share(values: Vectors) -> float:
        plain = (np.abs(values) < _BEYOND_FISHER_Z) & (values != 0)
        return float(np.mean(~plain | np.isclose(values, usual, rtol=1e-6, atol=0)))

    return share(diagonal) > 0.99 and share(rest) < 0.5


def _is_full(vectors: Vectors) -> bool:
    side = math.isqrt(vectors.shape[1])
    if side * side != vectors.shape[1]:
        return False
    matrices = vectors[:5].reshape(-1, side, side)
    return np.allclose(matrices, matrices.transpose(0, 2, 1), atol=0, equal_nan=True)


def _looks_like_covariances(vectors: Vectors, side: int) -> bool:
    matrices = np.zeros((len(vectors), side, side))
    matrices[(slice(None), *np.tril_indices(side))] = vectors
    matrices[:, range(side), range(side)] *= math.sqrt(2)
    return bool(np.isfinite(matrices).all() and (np.linalg.eigvalsh(matrices) > 0).all())


def _looks_like_correlations(vectors: Vectors) -> bool:
    """Unlike counts, they have both signs; unlike tangent vectors, their means are not zero."""
    complete = vectors[:, np.isfinite(vectors).all(axis=0)]
    if complete.size == 0 or complete.min() >= 0 or np.abs(complete).max() > _BEYOND_FISHER_Z:
        return False
    return bool(len(vectors) * np.square(complete.mean(axis=0)).sum() >= 4 * complete.var(0).sum())


def guess_order(vectors: Vectors, side: int) -> str:
    """`side` is the number of regions if the vectors include the diagonal. Warns when in doubt."""
    if side == 1:
        return "lower"
    vectors = vectors[:200]
    if _is_full(vectors):
        return "full"
    for order, (rows, cols) in (("lower", np.tril_indices(side)), ("upper", np.triu_indices(side))):
        if _is_diagonal(vectors, np.flatnonzero(rows == cols)):
            return f"{order}-diagonal"
    readings = {
        "lower": f"{side + 1} regions without the diagonal",
        "lower-diagonal": f"{side} regions with the diagonal",
    }
    if _looks_like_covariances(vectors[:5], side):
        taken, other = "lower-diagonal", "lower"
    elif _looks_like_correlations(vectors):
        return "lower"
    else:
        taken, other = "lower", "lower-diagonal"
    warnings.warn(
        f"X was read as {readings[taken]}, but it could be {readings[other]}. Say which: "
        "edge_order='lower' for nilearn's discard_diagonal=True, or else 'lower-diagonal'.",
        stacklevel=2,
    )
    return taken


def warn_of_other_triangle(layout: _core.Layout, edges: Vectors, order: str) -> None:
    other = {"lower": "upper", "upper": "lower"}.get(order)
    if other and layout.other_triangle_fits(edges, read_as_upper=order == "upper"):
        warnings.warn(
            f"X was read as {order} triangles, which probably gives each edge to other regions: "
            f"the mean matrix is a correlation matrix only with edge_order={other!r}.",
            stacklevel=2,
        )
