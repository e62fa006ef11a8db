"""The core's structures from plain dictionaries, which can also travel to other processes."""

import numbers
from collections.abc import Mapping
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
