"""NumPy's and pandas' objects as the plain columns and labels that the core reads."""

import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.utils import check_array

from spinnerfit._fields import Fields, Floats

Covariates = ArrayLike | Mapping[str, ArrayLike] | None
Sets = Mapping[str, Any] | None


def label(value: Any) -> str:
    """A class as model.json spells it, so that 2 and 2.0 are one."""
    return str(value).removesuffix(".0" if isinstance(value, float | np.floating) else "")


def _cell(value: Any) -> Any:
    if isinstance(value, tuple):  # A label of several parts.
        return str(value)
    try:
        return None if value != value else value
    except TypeError:  # pandas.NA has no truth value.
        return None


def column(values: Any, **rules: Any) -> Fields | None:
    """With its levels in the order of a pandas category, or else in that of the alphabet."""
    if values is None:
        return None
    cells = [_cell(value) for value in np.atleast_1d(np.asarray(values, dtype=object)).tolist()]
    categories = getattr(getattr(values, "dtype", None), "categories", None)
    texts = sorted({cell for cell in cells if isinstance(cell, str)}, key=lambda s: (s.lower(), s))
    order = texts if categories is None else list(categories)
    return {"values": cells, "order": order, "declared": categories is not None, **rules}


def name_of(values: Any) -> str:
    name = getattr(values, "name", None)
    return name if isinstance(name, str) else ""


def as_strata(strata: Any) -> Fields | None:
    return column(strata, name=name_of(strata), match_case=True)


def as_sites(sites: Any) -> Fields | None:
    return column(sites, name=name_of(sites))


def as_table(covariates: Any) -> list[Any]:
    """The columns of a data frame, a mapping, a series or an array."""
    if covariates is None:
        return []
    if isinstance(covariates, Mapping) or hasattr(covariates, "columns"):
        names = list(getattr(covariates, "columns", covariates))
        columns = [covariates[name] for name in names]
    elif hasattr(covariates, "name"):
        names, columns = [covariates.name], [covariates]
    else:
        array = np.asarray(covariates, dtype=object)
        if array.ndim not in (1, 2):
            raise ValueError(f"covariates has shape {array.shape}, but it needs a row a subject")
        columns = [array] if array.ndim == 1 else list(array.T)
        names = [None] * len(columns)
    named = all(isinstance(name, str) for name in names)
    return [
        column(values, name=name if named else "", absent=["", "n/a", "na", "nan"])
        for name, values in zip(names, columns, strict=True)
    ]


def split_columns(X: Any, wanted: Any) -> tuple[Any, list[Any]]:
    """X without the columns that hold covariates, and those columns."""
    names = list(X.columns) if hasattr(X, "iloc") else []
    if not names:
        X = np.asarray(X)
    if X.ndim != 2:
        raise ValueError(
            "covariate_columns needs X to hold vectors; with matrices, use covariates="
        )
    every: NDArray[np.intp] = np.arange(X.shape[1])
    places = []
    for each in [wanted] if isinstance(wanted, str | numbers.Integral) else wanted:
        if isinstance(each, str) and each in names:
            places.append(names.index(each))
        elif isinstance(each, int | np.integer) and -len(every) <= each < len(every):
            places.append(every[each])
        else:
            raise ValueError(f"covariate_columns has {each!r}, which is no column of X")
    if len(set(places)) < len(places):
        raise ValueError("covariate_columns has the same column twice")
    columns = X.iloc if names else X
    return columns[:, np.delete(every, places)], as_table(columns[:, places])


def labels_of(values: Any, axis: str = "index") -> list[str]:
    """Nothing for pandas' default index, which says only what position does."""
    index: Any = getattr(values, axis, None)
    if index is None or callable(index) or np.array_equal(index, np.arange(len(index))):
        return []
    return [str(label) for label in index]


def as_matrices(X: Any, name: str, **form: Any) -> Fields:
    """An array of matrices or vectors, or a list of data frames with a row and column a region."""
    values = check_array(X, dtype=[np.float64, np.float32], allow_nd=True, ensure_all_finite=False)
    if values.ndim > 3:
        raise ValueError(f"{name} has shape {values.shape}, but it must hold matrices or vectors")
    frames = X if isinstance(X, list | tuple) and hasattr(X[0], "columns") else []
    labels = [[labels_of(frame), labels_of(frame, "columns")] for frame in frames]
    return {"name": name, "values": np.require(values, None, "A"), "labels": labels, **form}


def as_sets(also: Sets, missing: str) -> Fields:
    """Each is an array, or a dictionary of X with its own shape, edge_order and missing."""
    if also is not None and not (isinstance(also, Mapping) and all(also)):
        raise ValueError("also must be a dictionary from a name to the subjects' other matrices")
    sets = {}
    for name, given in (also or {}).items():
        form = {"X": None, "shape": "symmetric", "edge_order": "auto", "missing": missing}
        own = dict(given) if isinstance(given, Mapping) else {"X": given}
        if "X" not in own or not own.keys() <= form.keys():
            raise ValueError(f"also[{name!r}] has {list(own)}, but it takes X and {list(form)[1:]}")
        sets[name] = as_matrices(name=f"also[{name!r}]", **form | own)
    return sets


def per_subject(values: ArrayLike | None, name: str, count: int) -> Floats | None:
    if values is None:
        return None
    array = check_array(values, ensure_2d=False, dtype=np.float64, input_name=name)
    if array.shape != (count,):
        raise ValueError(f"{name} has shape {array.shape}, but there are {count} subjects")
    return array
