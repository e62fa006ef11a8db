"""The core's structures from plain dictionaries, which can also travel to other processes."""

import numbers
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar

import numpy as np
from sklearn.utils import check_random_state

Structure = TypeVar("Structure")
Fields = dict[str, Any]

# The core's fields whose parameters have scikit-learn's names.
PARAMETERS = {
    "cv_tolerance": "cv_tol",
    "folds": "cv",
    "intercept": "fit_intercept",
    "max_iterations": "max_iter",
    "seed": "random_state",
    "tolerance": "tol",
    "weights": "penalty_weights",
}
_TASK_PARAMETERS = {
    "outer_folds": "outer_cv",
    "permutations": "n_permutations",
    "repeats": "n_repeats",
    "resamples": "n_resamples",
}


@contextmanager
def in_python_terms() -> Iterator[None]:
    """Renames the option at the start of the core's errors."""
    try:
        yield
    except ValueError as error:
        names = {"the tolerance": "tol", "the cross-validation tolerance": "cv_tol"}
        names |= PARAMETERS | _TASK_PARAMETERS
        pattern = f"^({'|'.join(names)}) "
        raise ValueError(re.sub(pattern, lambda found: f"{names[found[1]]} ", str(error))) from None


def filled(structure: Structure, fields: Mapping[str, Any]) -> Structure:
    """Sets each field that is not None."""
    for name, value in fields.items():
        if value is None:
            continue
        try:
            setattr(structure, name, value.item() if isinstance(value, np.generic) else value)
        except TypeError:
            parameter = (PARAMETERS | _TASK_PARAMETERS).get(name, name)
            raise ValueError(f"{parameter} cannot be {value!r}") from None
    return structure


def seed_of(random_state: int | np.random.RandomState | None) -> int:
    """An integer is the command's --seed; anything else draws one."""
    if isinstance(random_state, numbers.Integral):
        return int(random_state)
    return int(check_random_state(random_state).randint(2**31 - 1))
