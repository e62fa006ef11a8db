"""How the arrays that users hold become the core's rows of edges."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from spinnerfit import _core
from spinnerfit._edge_order import guess_order

Floats = NDArray[np.float64]
Shape = Literal["symmetric", "general"] | tuple[int, int]
EdgeOrder = Literal["auto", "lower", "lower-diagonal", "upper", "upper-diagonal", "full"]


@dataclass(frozen=True)
class Size:
    """The size and kind of each subject's matrix."""

    rows: int
    cols: int
    symmetric: bool

    def layout(self) -> _core.Layout:
        if self.symmetric:
            return _core.Layout.symmetric(self.rows)
        return _core.Layout.general(self.rows, self.cols)

    def edges(self) -> tuple[NDArray[np.intp], ...]:
        """The row and the column of each edge, in the core's order."""
        if self.symmetric:
            return np.tril_indices(self.rows, -1)
        return np.divmod(np.arange(self.rows * self.cols), self.cols)

    def width(self, order: str) -> int:
        """The length of a subject's vector."""
        if order == "full":
            return self.rows * self.cols
        return self.rows * (self.rows + (1 if order.endswith("diagonal") else -1)) // 2


def _side_of_triangle(width: int) -> int | None:
    """The p for which p (p + 1) / 2 is the width."""
    side = (math.isqrt(8 * width + 1) - 1) // 2
    return side if side * (side + 1) // 2 == width else None


def _general_size(X: Floats, shape: Any) -> Size:
    if shape == "general" and X.ndim == 3:
        return Size(X.shape[1], X.shape[2], symmetric=False)
    width = math.prod(X.shape[1:])
    if shape == "general":
        shape = (math.isqrt(width),) * 2
    try:
        rows, cols = np.empty(width, dtype=bool).reshape(shape).shape
    except ValueError:
        raise ValueError(
            f"X has {width} values a subject, which do not fill matrices of shape {shape}; "
            "give shape=(rows, columns)"
        ) from None
    return Size(rows, cols, symmetric=False)


def check_form(shape: Any, order: Any) -> None:
    """Refuses values of `shape` and `edge_order` that mean nothing."""
    orders = ("auto", "lower", "lower-diagonal", "upper", "upper-diagonal", "full")
    if not isinstance(order, str) or order not in orders:
        raise ValueError(f"unknown edge_order {order!r}; the choices are {', '.join(orders)}")
    named = isinstance(shape, str) and shape in ("symmetric", "general")
    if not named and not (isinstance(shape, tuple | list) and len(shape) == 2):
        raise ValueError(
            f"shape is {shape!r}, but it must be symmetric, general or (rows, columns)"
        )
    if shape != "symmetric" and order not in ("auto", "full"):
        raise ValueError(f"edge_order={order!r} is for symmetric matrices, but shape is {shape!r}")


def measure(X: Floats, shape: Shape, order: str) -> tuple[Size, str]:
    """The size of the training matrices, and the order of their vectors if X holds vectors."""
    check_form(shape, order)
    if shape != "symmetric":
        return _general_size(X, shape), "full"
    if X.ndim == 3:
        if X.shape[1] != X.shape[2]:
            raise ValueError(
                f"X has shape {X.shape}, but symmetric matrices need (subjects, p, p). Move the "
                "subjects to the first axis, or use shape='general' for rectangular matrices"
            )
        return Size(X.shape[1], X.shape[1], symmetric=True), order
    width = X.shape[1]
    side = math.isqrt(width) if order == "full" else _side_of_triangle(width)
    if side is None or (order == "full" and side * side != width):
        kind = "square matrix" if order == "full" else "matrix's triangle"
        raise ValueError(
            f"X has {width} columns of edges, which is the size of no {kind}. See edge_order, "
            "shape and covariate_columns"
        )
    if order == "auto":
        order = guess_order(X, side)
        side = math.isqrt(width) if order == "full" else side
    side += order in ("lower", "upper")
    return Size(side, side, symmetric=True), order


def pack(X: Floats, size: Size, order: str, symmetrize: bool = False) -> Floats:
    """One row of edges for each subject, from matrices or vectors of a known size."""
    if X.ndim == 3:
        return size.layout().pack(np.ascontiguousarray(X), symmetrize)
    orders = ("lower", "lower-diagonal", "full") if order == "auto" else (order,)
    widths = {size.width(each): each for each in (orders if size.symmetric else ("full",))}
    if X.shape[1] not in widths and X.shape == (size.rows, size.cols):
        raise ValueError("X is one matrix, but a stack is needed; for one subject, give X[None]")
    if X.shape[1] not in widths:
        raise ValueError(
            f"X has {X.shape[1]} columns of edges, but matrices of {size.rows} x {size.cols} "
            f"have {' or '.join(map(str, widths))}"
        )
    order = widths[X.shape[1]]
    if order == "full":
        return pack(X.reshape(len(X), size.rows, size.cols), size, order, symmetrize)
    if order == "lower":
        return X
    # nilearn scales only the diagonal, which is discarded.
    skip = 0 if order.endswith("diagonal") else 1
    places = np.zeros((size.rows, size.rows), dtype=np.intp)
    if order.startswith("lower"):
        places[np.tril_indices(size.rows, -skip)] = range(X.shape[1])
    else:
        places.T[np.triu_indices(size.rows, skip)] = range(X.shape[1])
    return X.take(places[size.edges()], axis=1)


def check_edges(edges: Floats, size: Size, missing: str) -> None:
    """Refuses infinite edges, and missing ones unless they are to take the mean."""
    if missing not in ("error", "mean"):
        raise ValueError(f"unknown missing {missing!r}; the choices are error, mean")
    faulty = np.isinf(edges) if missing == "mean" else ~np.isfinite(edges)
    empty = np.flatnonzero(np.isnan(edges).all(axis=1))
    if len(empty):
        raise ValueError(f"X[{empty[0]}] contains NaN at every edge; leave that subject out")
    if not faulty.any():
        return
    subject, edge = np.unravel_index(faulty.argmax(), faulty.shape)
    row, col = (int(places[edge]) for places in size.edges())
    fault = "infinity" if np.isinf(edges[subject, edge]) else "NaN"
    advice = "; missing='mean' puts the training mean in its place" if fault == "NaN" else ""
    raise ValueError(f"X[{subject}] contains {fault} at the edge [{row}, {col}]{advice}")
