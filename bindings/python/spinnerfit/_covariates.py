"""Covariates as named columns, coded as the command codes them."""

import numbers
import warnings
from collections.abc import Iterable, Mapping
from typing import Any, TypedDict

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spinnerfit._matrices import Floats

Covariates = ArrayLike | Mapping[str, ArrayLike] | None
Table = dict[str, Any]


class Coding(TypedDict):
    """As in model.json: the first level is the reference, and a numeric column has none."""

    column: str
    levels: list[str]


def label(value: Any) -> str:
    """A level or class as the command spells it, so that 2 and 2.0 are one label."""
    if isinstance(value, float | np.floating) and float(value).is_integer():
        value = int(value)
    return str(value)


def _is_missing(value: Any) -> bool:
    try:
        return value is None or bool(value != value)
    except TypeError:  # pandas.NA has no truth value.
        return True


def labels(values: Any, name: str, missing_codes: Iterable[str] = ()) -> list[str]:
    """The label of each value. None may be missing."""
    array = np.asarray(values, dtype=object)
    if array.ndim != 1:
        raise ValueError(f"{name} has shape {array.shape}, but it needs one value a subject")
    codes = {code.lower() for code in missing_codes}
    spelled = [label(value) for value in array]
    for subject, value in enumerate(array):
        if _is_missing(value) or spelled[subject].lower() in codes:
            raise ValueError(f"{name} is missing ({value}) for the subject at position {subject}")
    return spelled


def group_numbers(groups: Any, count: int) -> list[int]:
    spelled = labels(groups, "groups")
    if len(spelled) != count:
        raise ValueError(f"there are {count} matrices, but {len(spelled)} group labels")
    return np.unique(spelled, return_inverse=True)[1].tolist()


def _default_names(count: int) -> list[str]:
    return [f"covariate_{number + 1}" for number in range(count)]


def as_table(covariates: Any) -> Table:
    """The columns of a data frame, a mapping, a series or an array."""
    if covariates is None:
        return {}
    if isinstance(covariates, Mapping):
        names, columns = list(covariates), list(covariates.values())
    elif hasattr(covariates, "columns"):
        names = list(covariates.columns)
        columns = [covariates[name] for name in names]
    elif hasattr(covariates, "name"):
        names, columns = [covariates.name], [covariates]
    else:
        array = np.asarray(covariates, dtype=object)
        if array.ndim not in (1, 2):
            raise ValueError(f"covariates has shape {array.shape}, but it needs a row a subject")
        columns = [array] if array.ndim == 1 else list(array.T)
        names = [None] * len(columns)
    if not all(isinstance(name, str) for name in names):
        names = _default_names(len(columns))
    if len(set(names)) < len(names):
        raise ValueError(f"the covariates' names repeat: {', '.join(names)}")
    return dict(zip(names, columns, strict=True))


def split_columns(X: Any, wanted: Any) -> tuple[Any, Table]:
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
    for column in [wanted] if isinstance(wanted, str | numbers.Integral) else wanted:
        if isinstance(column, str) and column in names:
            places.append(names.index(column))
        elif isinstance(column, int | np.integer) and -len(every) <= column < len(every):
            places.append(every[column])
        else:
            raise ValueError(f"covariate_columns has {column!r}, which is no column of X")
    if len(set(places)) < len(places):
        raise ValueError("covariate_columns has the same column twice")
    columns = X.iloc if names else X
    return columns[:, np.delete(every, places)], as_table(columns[:, places])


def _reads_as_number(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True


def _check_text(name: str, spelled: list[str]) -> None:
    """Refuses text that was hardly meant as levels."""
    what = f"the covariate {name!r}"
    for subject, text in enumerate(spelled):
        if text.strip().lower() in ("", "n/a", "na", "nan"):
            raise ValueError(f"{what} is missing ({text!r}) for the subject at position {subject}")
    advice = "convert it to numbers, or to a pandas category if each value is a level"
    if 2 * sum(map(_reads_as_number, spelled)) > len(spelled):
        raise ValueError(f"{what} holds numbers as text; {advice}")
    if len(set(spelled)) > max(5, len(spelled) / 2):
        raise ValueError(f"{what} has {len(set(spelled))} different values; {advice}")


def learn_codings(table: Table) -> list[Coding]:
    """Numbers stay as they are. Text and pandas' categories are coded against their first level."""
    codings = []
    for name, column in table.items():
        spelled = labels(column, f"the covariate {name!r}")
        declared = getattr(getattr(column, "dtype", None), "categories", None)
        is_number = [isinstance(value, numbers.Real) for value in np.asarray(column, dtype=object)]
        if declared is None and any(is_number) and not all(is_number):
            stray = spelled[is_number.index(False)]
            raise ValueError(f"the covariate {name!r} has the text {stray!r} among its numbers")
        if declared is None and not any(is_number):
            _check_text(name, spelled)
        truths = set(spelled) <= {"True", "False"}
        levels: dict[str, str] = {}
        if declared is not None or truths or not all(is_number):
            present = set(spelled)
            order = sorted(present, key=lambda level: (level.lower(), level))
            for level in order if declared is None else map(label, declared):
                if level in present:
                    levels.setdefault(level.lower(), level)
            if len(levels) < len(present):
                warnings.warn(
                    f"levels of the covariate {name!r} that differ only in letter case are merged",
                    stacklevel=2,
                )
            if len(levels) == 1:
                raise ValueError(f"the covariate {name!r} is {spelled[0]!r} for every subject")
        codings.append(Coding(column=name, levels=list(levels.values())))
    return codings


def coded_names(codings: list[Coding]) -> list[str]:
    """The names of the numeric columns, such as Age and Sex=M."""
    return [
        name
        for coding in codings
        for name in (
            [f"{coding['column']}={level}" for level in coding["levels"][1:]]
            if coding["levels"]
            else [coding["column"]]
        )
    ]


def _columns_for(table: Table, names: list[str]) -> list[Any]:
    """By name where both sides have names, or else by position."""
    if not names and table:
        raise ValueError("covariates are given, but the model has none")
    if names and not table:
        raise ValueError(
            f"the model needs the covariates {', '.join(names)}. Pass covariates=. Inside "
            "scikit-learn's tools, call sklearn.set_config(enable_metadata_routing=True), or put "
            "them in X and set covariate_columns"
        )
    if names == _default_names(len(names)) or list(table) == _default_names(len(table)):
        if len(table) != len(names):
            raise ValueError(f"there are {len(table)} covariates, but the model has {len(names)}")
        return list(table.values())

    def simplified(name: str) -> str:
        return "".join(filter(str.isalnum, name.lower()))

    columns = []
    for name in names:
        found = [name] if name in table else [n for n in table if simplified(n) == simplified(name)]
        if len(found) != 1:
            raise ValueError(f"the covariate {name!r} is not among: {', '.join(table)}")
        columns.append(table[found[0]])
    return columns


def encode(table: Table, codings: list[Coding], count: int, missing_codes: list[str]) -> Floats:
    """The numeric columns for `count` subjects."""
    blocks = [np.empty((count, 0))]
    columns = _columns_for(table, [coding["column"] for coding in codings])
    for coding, column in zip(codings, columns, strict=True):
        what = f"the covariate {coding['column']!r}"
        spelled = labels(column, what, missing_codes)
        if len(spelled) != count:
            raise ValueError(f"there are {count} matrices, but {len(spelled)} values of {what}")
        if not coding["levels"]:
            try:
                blocks.append(np.asarray(column, dtype=np.float64)[:, None])
            except ValueError as error:
                raise ValueError(f"{what} must hold numbers: {error}") from None
            continue
        places = {level.lower(): place for place, level in enumerate(coding["levels"])}
        for level in spelled:
            if level.lower() not in places:
                raise ValueError(
                    f"{what} has the level {level!r}, which the model has not seen; it knows "
                    + ", ".join(coding["levels"])
                )
        found = np.array([places[level.lower()] for level in spelled])
        blocks.append(1.0 * (found[:, None] == np.arange(1, len(coding["levels"]))))
    return np.hstack(blocks)
