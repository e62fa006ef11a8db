"""The command's model.json. The command's own parser checks all that is read or written."""

import copy
import json
import os
import uuid
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spinnerfit import _core
from spinnerfit._base import Spinner
from spinnerfit._covariates import label
from spinnerfit._estimators import SpinnerClassifier, SpinnerRegressor
from spinnerfit._fields import filled
from spinnerfit._recipe import Recipe, model_size


def _file_at(path: str | os.PathLike[str]) -> Path:
    is_folder = Path(path).is_dir() or os.fspath(path).endswith(os.sep)
    return Path(path) / "model.json" if is_folder else Path(path)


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


def load_model(path: str | os.PathLike[str]) -> SpinnerRegressor | SpinnerClassifier:
    """An estimator that predicts as `spinnerfit predict` does, from a model.json or its folder.

    Give it matrices as they were in the command's files: it drops the same regions and applies the
    same transform and covariate coding. The file holds nothing of the tuning or the certificate.
    """
    file = _file_at(path)
    file.open("rb").close()  # For Python's own error, if it is absent or forbidden.
    document = json.loads(_core.read_model(str(file)))
    order = document["recipe"].pop("edge_order", "auto")
    recipe: Recipe = document["recipe"]
    size = model_size(recipe)
    estimator: SpinnerRegressor | SpinnerClassifier
    if document["family"] == "binomial":
        estimator = SpinnerClassifier()
        estimator.classes_ = _classes([recipe["negative_class"], recipe["positive_class"]])
    else:
        estimator = SpinnerRegressor(family=document["family"])
    estimator.shape = "symmetric" if size.symmetric else "general"
    estimator.missing = "mean" if recipe["missing"] == "mean" else "error"
    # The length tells the others apart, so they may come with or without the diagonal.
    estimator.edge_order = order if order.startswith("upper") else "auto"
    estimator._input_ndim = None

    names = ("family", "intercept", "covariate_coefficients", "edge_means")
    model = filled(_core.Model(), {name: document[name] for name in names})
    model.coefficients = size.layout().unpack(np.array(document["coefficients"], dtype=float))
    estimator._adopt_model(model, recipe)
    return estimator


def _name_regions(recipe: Recipe, region_names: Iterable[str]) -> None:
    names = [str(name) for name in region_names]
    rows, columns = len(recipe["rows"]["names"]), len(recipe["columns"]["names"])
    if len(names) != rows + columns:
        raise ValueError(f"there are {len(names)} region names, but {rows + columns} are needed")
    recipe["rows"]["names"], recipe["columns"]["names"] = names[:rows], names[rows:]


def save_model(
    estimator: Spinner, path: str | os.PathLike[str], region_names: Iterable[str] | None
) -> None:
    recipe = copy.deepcopy(estimator._recipe)
    if region_names is not None:
        _name_regions(recipe, region_names)
    if "mean" in (estimator.missing, recipe["missing"]):
        recipe["missing"] = estimator.missing
    sign, order = estimator._orientation(), estimator.edge_order_
    document = {
        "format": "spinnerfit-model",
        "format_version": 1,
        "family": estimator._family,
        "recipe": {**recipe, **({} if order == "auto" else {"edge_order": order})},
        "intercept": sign * estimator.intercept_,
        "covariate_coefficients": (sign * estimator.covariate_coef_).tolist(),
        "coefficients": (sign * estimator.coef_[model_size(recipe).edges()] + 0.0).tolist(),
        "edge_means": estimator._edge_means.tolist(),
    }
    text = _core.format_model(json.dumps(document, allow_nan=False))

    target = _file_at(path)
    if not target.parent.is_dir():
        raise FileNotFoundError(f"there is no folder {str(target.parent)!r} for the model")
    # An earlier model stays whole if the disk is full.
    partial = target.with_name(f".spinnerfit-partial-{uuid.uuid4().hex}")
    try:
        partial.write_text(text, encoding="utf-8")
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)
