"""Estimators from the command's model.json."""

import os
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spinnerfit._base import model_file
from spinnerfit._estimators import SpinnerClassifier, SpinnerRegressor
from spinnerfit._fields import call
from spinnerfit._inputs import label
from spinnerfit._survival import SpinnerSurvival


def _classes(names: list[str]) -> NDArray[Any]:
    """The file keeps labels as text. They become numbers or truths where that loses nothing."""
    for parse in (int, float, {"False": False, "True": True}.__getitem__):
        try:
            values = [parse(name) for name in names]
        except (KeyError, ValueError):
            continue
        if [label(value) for value in values] == names:
            return np.sort(values)
    return np.sort(names)


def load_model(
    path: str | os.PathLike[str],
) -> SpinnerRegressor | SpinnerClassifier | SpinnerSurvival:
    """An estimator that predicts as `spinnerfit predict` does, from a model.json or its folder.

    Give it matrices as they were in the command's files: it drops the same regions and applies the
    same transform and covariate coding. The file holds nothing of the tuning or the certificate.
    """
    file = model_file(path)
    file.open("rb").close()  # For Python's own error, if it is absent or forbidden.
    saved = call("read_model", path=str(file))
    recipe, family = saved["recipe"], saved["model"]["family"]
    estimator: SpinnerRegressor | SpinnerClassifier | SpinnerSurvival
    if family in ("binomial", "multinomial"):
        estimator = SpinnerClassifier()
        two = [recipe["negative_class"], recipe["positive_class"]]
        estimator.classes_ = _classes(recipe["classes"] or two)
    elif family == "cox":
        estimator = SpinnerSurvival()
    else:
        estimator = SpinnerRegressor(family=family)
    estimator.shape = recipe["shape"]
    estimator.missing = "mean" if recipe["missing"] == "mean" else "error"
    # The length tells the others apart, so they may come with or without the diagonal.
    if recipe["edge_order"] in ("upper", "upper-diagonal"):
        estimator.edge_order = recipe["edge_order"]
    estimator._input_ndim = None
    estimator._adopt_model(saved)
    return estimator
