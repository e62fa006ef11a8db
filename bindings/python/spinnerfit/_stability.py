"""How often edges, regions and clusters recur in resamples."""

from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from spinnerfit._base import Spinner, warn_of
from spinnerfit._clusters import Cluster
from spinnerfit._fields import Columns, Floats
from spinnerfit._inputs import Covariates, Sets
from spinnerfit._report import Reported
from spinnerfit._tasks import by_class, read_training, run


@dataclass(frozen=True, eq=False)
class Stability(Reported):
    """What the resamples agree on. Tables are dictionaries of columns, for `pandas.DataFrame`.

    Attributes
    ----------
    frequency : ndarray of shape (p, p)
        The share of resamples that select each edge.
    sign_agreement : ndarray of shape (p, p)
        Among those, the share with the commoner sign. NaN for an edge that none selects.
    median : ndarray of shape (p, p)
        The median standardised coefficient, counting 0 where the edge is not selected.
    estimate : ndarray of shape (p, p)
        The standardised coefficients of the edges that the fit to the whole cohort selects.
    regions : table
        Each region's frequency, cluster_frequency and mean_degree.
    clusters : list of Cluster
        Those of the fit to the whole cohort.
    cluster_frequency, cluster_overlap : ndarray
        For each, the share of resamples that have a cluster of its sign with a Jaccard index of at
        least a half, and the mean of the best such index.
    fits : table
        Penalties, relative_gap, converged, n_edges and n_selected: first for the whole cohort, then
        for each resample.
    symmetric, converged : bool
        Whether the matrices are symmetric, and whether every fit converged.
    classes : dict of label to Stability, or None
        With more than two classes, each one's matrices, regions and clusters, in place of these.
    """

    frequency: Floats
    sign_agreement: Floats
    median: Floats
    estimate: Floats
    regions: Columns
    clusters: list[Cluster]
    cluster_frequency: Floats
    cluster_overlap: Floats
    fits: Columns
    symmetric: bool
    converged: bool
    classes: "dict[Any, Stability] | None" = None


def stability(
    estimator: Spinner,
    X: ArrayLike,
    y: ArrayLike,
    *,
    covariates: Covariates = None,
    groups: ArrayLike | None = None,
    sample_weight: ArrayLike | None = None,
    offset: ArrayLike | None = None,
    sites: ArrayLike | None = None,
    strata: ArrayLike | None = None,
    also: Sets = None,
    n_resamples: int = 100,
    bootstrap: bool = False,
    fraction: float = 0.8,
    threshold: float = 0.1,
    max_edges: int | None = None,
    tol: float = 1e-4,
    regions: Any = None,
    n_jobs: int | None = None,
) -> Stability:
    """Refits the estimator to resamples of the cohort, as `spinnerfit stability` does.

    The data are as for `fit`, and groups are resampled whole. The estimator gives the settings, the
    seed and `verbose`. Its fixed penalties shrink with a resample's size; others are tuned anew.

    Parameters
    ----------
    n_resamples : int
    bootstrap : bool
        Draws as many groups as there are, with replacement, in place of a subsample.
    fraction : float
        The share of the groups in a subsample.
    threshold : float
        A fit selects the edges whose standardised size is at least this share of its largest's,
    max_edges : int, optional
        but no more than this many. By default five times the number of regions.
    tol : float
        The relative duality gap of each fit, in place of the estimator's.
    regions : list of str or table, optional
        For the report, as an estimator's `report` takes them.
    n_jobs : int, optional
        joblib's workers, as `joblib.parallel_config` also sets them. With none, the tasks run on
        the estimator's threads. The results are the same.
    """
    given = {"covariates": covariates, "groups": groups, "offset": offset, "sites": sites}
    data, options = read_training(
        estimator, X, y, regions, strata=strata, sample_weight=sample_weight, also=also, **given
    )
    plan = {
        "resamples": n_resamples,
        "bootstrap": bootstrap,
        "fraction": fraction,
        "threshold": threshold,
        "max_edges": max_edges,
        "tolerance": tol,
    }
    summary = run("stability", estimator.verbose, data, n_jobs, options=options, plan=plan)
    warn_of(summary.pop("warnings"))
    return by_class(summary, data, lambda fields: Stability(**fields))
