"""The `recipe` of model.json: what prediction must repeat. docs/results.md describes it."""

from typing import TypedDict

import numpy as np

from spinnerfit._covariates import Coding
from spinnerfit._matrices import Floats, Size, check_edges, pack


class Axis(TypedDict):
    names: list[str]
    labels: list[str]
    dropped: list[int]


class Recipe(TypedDict):
    shape: str
    rows: Axis
    columns: Axis
    symmetrize: bool
    transform: str
    missing: str
    covariates: list[Coding]
    offset_column: str
    id_column: str
    na_values: list[str]
    negative_class: str
    positive_class: str


def _numbered(count: int) -> Axis:
    return Axis(names=[str(place + 1) for place in range(count)], labels=[], dropped=[])


def new_recipe(size: Size, missing: str, covariates: list[Coding], offset_column: str) -> Recipe:
    return Recipe(
        shape="symmetric" if size.symmetric else "general",
        rows=_numbered(size.rows),
        columns=_numbered(0 if size.symmetric else size.cols),
        symmetrize=False,
        transform="none",
        missing=missing,
        covariates=covariates,
        offset_column=offset_column,
        id_column="",
        na_values=[],
        negative_class="",
        positive_class="",
    )


def _axes(recipe: Recipe) -> tuple[Axis, Axis]:
    return recipe["rows"], recipe["rows" if recipe["shape"] == "symmetric" else "columns"]


def model_size(recipe: Recipe) -> Size:
    """The size of the coefficients, which leave out the dropped regions."""
    rows, cols = (len(axis["names"]) - len(axis["dropped"]) for axis in _axes(recipe))
    return Size(rows, cols, recipe["shape"] == "symmetric")


def follow(recipe: Recipe, X: Floats, order: str, missing: str) -> Floats:
    """The model's edges, from matrices or vectors as they were before training touched them."""
    rows, cols = _axes(recipe)
    size = Size(len(rows["names"]), len(cols["names"]), recipe["shape"] == "symmetric")
    edges = pack(X, size, order, recipe["symmetrize"])
    edge_rows, edge_cols = size.edges()
    dropped = np.isin(edge_rows, rows["dropped"]) | np.isin(edge_cols, cols["dropped"])
    if dropped.any():
        edges = np.where(dropped, 0.0, edges)
    check_edges(edges, size, missing)
    if dropped.any():
        edges = edges[:, ~dropped]
    if recipe["transform"] == "none":
        return np.ascontiguousarray(edges)

    function, top, rule = {
        "fisher-z": (np.arctanh, 1.0, "correlations strictly between -1 and 1"),
        "log1p": (np.log1p, np.inf, "values above -1"),
    }[recipe["transform"]]
    outside = np.argwhere((edges <= -1.0) | (edges >= top))
    if len(outside):
        subject, edge = outside[0]
        raise ValueError(
            f"X[{subject}] has the value {edges[subject, edge]}, but the model's transform, "
            f"{recipe['transform']}, needs {rule}"
        )
    return np.ascontiguousarray(function(edges))
