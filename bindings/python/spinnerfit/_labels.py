"""Subjects and regions go by position. pandas' labels can show that this is a mistake."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from spinnerfit._recipe import Recipe


def _own_labels(index: Any) -> list[str]:
    """Nothing for pandas' default index, which says only what position does."""
    if index is None or callable(index) or np.array_equal(index, np.arange(len(index))):
        return []
    return [str(label) for label in index]


def _is_reordered(labels: Sequence[str], others: Sequence[str]) -> bool:
    return labels != others and sorted(labels) == sorted(others)


def check_subject_order(**arguments: Any) -> None:
    """Refuses two arguments that label the same subjects in different orders."""
    seen: dict[str, list[str]] = {}
    for name, values in arguments.items():
        labels = _own_labels(getattr(values, "index", None))
        for other, known in seen.items():
            if _is_reordered(labels, known):
                raise ValueError(
                    f"{other} and {name} have the same index in different orders, but rows are "
                    "matched by position; put them in one order with .loc"
                )
        seen[name] = labels


def region_labels(X: Any) -> list[str]:
    """Those of a list of data frames with one row and column a region, which must all agree."""
    if not isinstance(X, list | tuple) or not X or not hasattr(X[0], "columns"):
        return []
    first = [_own_labels(X[0].index), _own_labels(X[0].columns)]
    if _is_reordered(*first):
        raise ValueError("X[0] has its rows and its columns in different orders")
    for place, frame in enumerate(X):
        own = [_own_labels(getattr(frame, axis, None)) for axis in ("index", "columns")]
        if any(one and other and one != other for one, other in zip(own, first, strict=True)):
            raise ValueError(f"X[{place}] does not have the regions of X[0], in the same order")
    return first[0] or (first[1] if len(first[1]) == len(X[0]) else [])


def check_region_order(X: Any, recipe: Recipe) -> None:
    labels = region_labels(X)
    if any(_is_reordered(labels, recipe["rows"][kind]) for kind in ("names", "labels") if labels):
        raise ValueError(
            "X has the model's regions in another order; the model's begins "
            + ", ".join(recipe["rows"]["names"][:3])
        )
