"""Figures of fits and of their evaluation. They need the `plot` extra: matplotlib and nilearn."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.utils.validation import check_is_fitted

try:
    from matplotlib import pyplot
    from matplotlib.axes import Axes
    from matplotlib.colors import LogNorm
except ImportError as error:
    raise ImportError("plots need matplotlib, which spinnerfit's `plot` extra installs") from error

from spinnerfit._base import Spinner
from spinnerfit._clusters import Cluster
from spinnerfit._evaluate import Evaluation
from spinnerfit._fields import Floats
from spinnerfit._stability import Stability

__all__ = ["plot_coefficients", "plot_connectome", "plot_scores", "plot_stability", "plot_tuning"]

_MOST_TICKS = 70


def _axes(ax: Axes | None, size: tuple[float, float]) -> Axes:
    return ax if ax is not None else pyplot.subplots(figsize=size, layout="constrained")[1]


def _class_place(labels: list[Any] | None, wanted: Any) -> int:
    """Where the class is among those that have a matrix each, if any do."""
    if labels is None and wanted is not None:
        raise ValueError("of_class is given, but there is only one matrix")
    if labels is not None and wanted not in labels:
        raise ValueError(f"each class has its own matrix, so of_class must be one of {labels}")
    return labels.index(wanted) if labels else 0


def _estimate(estimator: Spinner, of_class: Any) -> tuple[Floats, str, list[Cluster]]:
    """The B to show, its name and its clusters. A model from a file has only `coef_`."""
    check_is_fitted(estimator)
    standardized = hasattr(estimator, "coef_standardized_")
    matrix = np.array(estimator.coef_standardized_ if standardized else estimator.coef_)
    place = _class_place(
        vars(estimator)["classes_"].tolist() if matrix.ndim == 3 else None, of_class
    )
    matrix = matrix[place] if matrix.ndim == 3 else matrix
    if estimator._recipe["shape"] == "symmetric":
        np.fill_diagonal(matrix, 0.0)
    clusters = [each for each in getattr(estimator, "clusters_", []) if each.of_class == place]
    return matrix, "Standardised coefficient" if standardized else "Coefficient", clusters


def _cluster_order(clusters: list[Cluster], first: int, count: int) -> NDArray[np.intp]:
    """The places along an axis whose regions are numbered from `first`: members, then the rest."""
    members = [region - first for cluster in clusters for region in cluster.regions]
    places = [place for place in members if 0 <= place < count]
    return np.array(list(dict.fromkeys([*places, *range(count)])))


def _heat_map(
    matrix: Floats,
    symmetric: bool,
    clusters: list[Cluster],
    region_names: Sequence[str] | None,
    ax: Axes | None,
    label: str,
    **style: Any,
) -> Axes:
    n_rows, n_cols = matrix.shape
    first_column = 0 if symmetric else n_rows
    count = first_column + n_cols
    names = np.array(range(count) if region_names is None else list(region_names), dtype=str)
    if len(names) != count:
        raise ValueError(f"there are {len(names)} region names, but {count} are needed")
    rows = _cluster_order(clusters, 0, n_rows)
    cols = _cluster_order(clusters, first_column, n_cols)

    ax = _axes(ax, (8.0, 7.0))
    style["aspect"] = "equal" if n_rows == n_cols else "auto"
    image = ax.imshow(matrix[np.ix_(rows, cols)], interpolation="nearest", **style)
    ax.figure.colorbar(image, ax=ax, label=label, shrink=0.8)
    for axis, order, first, turn in ((ax.yaxis, rows, 0, 0), (ax.xaxis, cols, first_column, 90)):
        ticks = np.arange(len(order))[:: -(-len(order) // _MOST_TICKS)]
        size = min(9.0, 380.0 / len(ticks))
        axis.set_ticks(ticks, names[first + order[ticks]], fontsize=size, rotation=turn)
    ax.set_xlabel("Regions, in cluster order" if clusters else "Regions")
    return ax


def plot_coefficients(
    estimator: Spinner,
    *,
    region_names: Sequence[str] | None = None,
    reorder: bool = True,
    of_class: Any = None,
    ax: Axes | None = None,
) -> Axes:
    """The standardised B as a heat map, with each cluster's regions together if `reorder`.

    For general matrices, `region_names` are the rows' names followed by the columns'. With more
    than two classes, `of_class` is the label of the one to show.
    """
    matrix, label, clusters = _estimate(estimator, of_class)
    clusters = clusters if reorder else []
    symmetric = estimator._recipe["shape"] == "symmetric"
    top = np.abs(matrix).max() or 1.0
    return _heat_map(
        matrix, symmetric, clusters, region_names, ax, label, cmap="RdBu_r", vmin=-top, vmax=top
    )


def plot_stability(
    stability: Stability,
    *,
    region_names: Sequence[str] | None = None,
    reorder: bool = True,
    of_class: Any = None,
    ax: Axes | None = None,
) -> Axes:
    """Each edge's frequency as a heat map, arranged as by `plot_coefficients`."""
    _class_place(list(stability.classes) if stability.classes else None, of_class)
    stability = stability.classes[of_class] if stability.classes else stability
    clusters = stability.clusters if reorder else []
    label = "Share of resamples that select the edge"
    style = {"cmap": "Purples", "vmin": 0.0, "vmax": 1.0}
    return _heat_map(
        stability.frequency, stability.symmetric, clusters, region_names, ax, label, **style
    )


def plot_scores(
    evaluation: Evaluation, metric: str | None = None, *, ax: Axes | None = None
) -> Axes:
    """Each method's held-out score with its 95% interval: by default, the first metric."""
    scores = evaluation.scores
    metrics = list(dict.fromkeys(scores["metric"]))
    metric = metrics[0] if metric is None else metric
    if metric not in metrics:
        raise ValueError(f"unknown metric {metric!r}; the choices are {', '.join(metrics)}")
    rows = scores["metric"] == metric
    places = np.arange(rows.sum())
    ax = _axes(ax, (6.0, 1.2 + 0.4 * len(places)))
    ax.hlines(places, scores["lower"][rows], scores["upper"][rows])
    ax.plot(scores["value"][rows], places, "o")
    ax.set_yticks(places, scores["method"][rows])
    ax.set_ylim(len(places) - 0.5, -0.5)
    ax.set_xlabel(f"Held-out {metric}, with its 95% interval")
    return ax


def _penalty_axis(values: dict[str, Floats]) -> tuple[str, list[str]]:
    """The name of the penalty that changes along a line of the grid, and its values."""
    name = next((name for name, line in values.items() if np.ptp(line) > 0), next(iter(values)))
    rounded = [float(f"{value:.3g}") for value in values[name]]
    return name, [f"{value:g}" for value in rounded]


def plot_tuning(estimator: Spinner, *, ax: Axes | None = None) -> Axes:
    """The cross-validation error over the grid, as a map or a curve. A star marks the choice."""
    check_is_fitted(estimator)
    results, shape = (
        getattr(estimator, "cv_results_", None),
        getattr(estimator, "_grid_shape", None),
    )
    if results is None or shape is None or shape == (1, 1):
        raise ValueError("the estimator has tuned no penalty")
    cells = shape[0] * shape[1]
    grid = {name: column[:cells].reshape(shape) for name, column in results.items()}
    errors = np.ma.masked_invalid(grid["error"])
    penalties = {name: grid[name] for name in grid if name.startswith(("lambda_", "cpm_"))}
    down = _penalty_axis({name: values[:, -1] for name, values in penalties.items()})
    across = _penalty_axis({name: values[-1] for name, values in penalties.items()})
    if estimator.method == "elastic-net" and np.ptp(grid["lambda_ridge"][0]) > 0:
        # The default grid mixes the penalties, and its first row is ridge's own.
        down = ("l1 penalty's share", [f"{share:.2f}" for share in np.linspace(0, 1, shape[0])])
    # The adaptive method's reweighted candidates are not on the grid.
    on_grid = estimator.best_index_ is not None and estimator.best_index_ < cells
    row, col = divmod(estimator.best_index_ or 0, shape[1])
    star: dict[str, Any] = {"marker": "*", "markersize": 16, "color": "white", "mec": "black"}
    label = "Cross-validation error"

    ax = _axes(ax, (7.0, 5.5))
    if 1 in shape:
        across = across if shape[0] == 1 else down
        ax.errorbar(range(cells), errors.ravel(), grid["standard_error"].ravel(), marker="o")
        ax.set_ylabel(label)
        chosen = (row + col, errors[row, col] if on_grid else np.nan)
    else:
        norm = LogNorm() if errors.max() > 10 * errors.min() > 0 else None
        image = ax.imshow(errors, origin="lower", aspect="auto", cmap="viridis_r", norm=norm)
        ax.figure.colorbar(image, ax=ax, label=label)
        ax.set_ylabel(down[0])
        ax.set_yticks(range(shape[0]), down[1])
        chosen = (col, row)
    ax.set_xlabel(across[0])
    ax.set_xticks(range(len(across[1])), across[1], rotation=90)
    if on_grid:
        ax.plot(*chosen, zorder=3, **star)
    return ax


def plot_connectome(
    estimator: Spinner,
    coordinates: ArrayLike,
    *,
    max_edges: int = 100,
    of_class: Any = None,
    **options: Any,
) -> Any:
    """The strongest edges in a glass brain, given each region's MNI coordinates.

    Other options go to `nilearn.plotting.plot_connectome`, whose display is returned.
    """
    try:
        from nilearn import plotting
    except ImportError as error:
        raise ImportError("this needs nilearn, which spinnerfit's `plot` extra installs") from error

    matrix, _, _ = _estimate(estimator, of_class)
    if estimator._recipe["shape"] != "symmetric":
        raise ValueError("a connectome needs a model of symmetric matrices")
    places = np.asarray(coordinates, dtype=float)
    if places.shape != (len(matrix), 3):
        raise ValueError(f"coordinates has shape {places.shape}, but {(len(matrix), 3)} is needed")
    if max_edges < 1:
        raise ValueError(f"max_edges is {max_edges}, but it must be at least 1")
    lower = np.tril(matrix)
    lower.flat[np.argsort(-np.abs(lower), axis=None, kind="stable")[max_edges:]] = 0.0
    shown = lower + lower.T
    strengths = np.abs(shown).sum(axis=0)
    defaults = {
        "node_color": "dimgray",
        "node_size": 4 + 60 * strengths / (strengths.max() or 1.0),
        "edge_kwargs": {"linewidth": 1.5},
        "colorbar": bool(shown.any()),
    }
    return plotting.plot_connectome(shown, places, **(defaults | options))
