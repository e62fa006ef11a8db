"""Permutation tests of edges and subnetworks."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spinnerfit._base import Spinner, warn_of
from spinnerfit._clusters import Cluster
from spinnerfit._fields import Columns, Fields, Floats
from spinnerfit._inputs import Covariates, column
from spinnerfit._report import Reported
from spinnerfit._tasks import by_class, read_training, run


@dataclass(frozen=True, eq=False)
class SubnetworkTest(Reported):
    """What a test found. Tables are dictionaries of columns, for `pandas.DataFrame`.

    Attributes
    ----------
    statistics : table
        Each statistic's best score, its p_value, and the meaning of that in words.
    subnetworks : table
        subnetwork (its row), statistic, sign, n_regions, n_edges, score, p_value (corrected within
        its statistic), label, and the effect as a correlation and cohens_d, which selection makes
        optimistic. These are beyond the statistic's factors; plain_correlation and plain_cohens_d
        leave the factors in. The best candidates are listed even if none is significant.
    edges, regions : table
        Each subnetwork's index_a, index_b and t; and its region, degree and hub.
    t : ndarray of shape (p, p)
        Given the covariates and any `factors` that were asked for. Positive if the edge rises with
        y, or is higher in the positive class.
    plain_t, t_beyond_factors : ndarray of shape (p, p), or None if no factor was removed
        The t without the factors and with them.
    edge_p_values, edge_scores : dict of statistic to ndarray of shape (p, p)
        Corrected p-values of "tfnbs" and "max-t" and q-values of "fdr"; and the scores of "tfnbs".
    permuted : dict of statistic to ndarray
        The best score in each permutation.
    degrees_of_freedom, factors, factor_share, variances
        How many factors were removed, their share of the edges' variance, and the weighting.
    subjects : ndarray of int
        Those who were tested: with `split`, those that the fit did not see.
    clusters : list of Cluster
        Those that were tested. The label of one's subnetwork is its number from 1.
    scheme : str
        What was permuted and how, for a paper's methods.
    converged : bool
        Whether the fit of `split` did.
    classes : dict of label to SubnetworkTest, or None
        With more than two classes, each one against the rest, with p-values that are corrected for
        all classes. Only these then have t, subnetworks and edges' values.
    """

    statistics: Columns
    subnetworks: Columns
    edges: Columns
    regions: Columns
    t: Floats
    edge_p_values: dict[str, Floats]
    edge_scores: dict[str, Floats]
    permuted: dict[str, Floats]
    degrees_of_freedom: int
    factors: int
    factor_share: float
    variances: str
    subjects: NDArray[np.intp]
    clusters: list[Cluster]
    scheme: str
    converged: bool
    classes: "dict[Any, SubnetworkTest] | None" = None
    plain_t: Floats | None = None
    t_beyond_factors: Floats | None = None


def test_subnetworks(
    estimator: Spinner,
    X: ArrayLike,
    y: ArrayLike,
    *,
    covariates: Covariates = None,
    groups: ArrayLike | None = None,
    blocks: ArrayLike | None = None,
    sites: ArrayLike | None = None,
    strata: ArrayLike | None = None,
    statistics: Sequence[str] | None = None,
    factors: int | None = None,
    variances: Literal["equal", "unequal"] | None = None,
    height: float = 3.1,
    intensity: bool = False,
    tail: Literal["both", "positive", "negative"] = "both",
    n_permutations: int = 5000,
    alpha: float = 0.05,
    networks: Sequence[str] | None = None,
    clusters: Sequence[Cluster] | None = None,
    split: float | None = None,
    regions: Any = None,
    n_jobs: int | None = None,
) -> SubnetworkTest:
    """Tests which subnetworks relate to y given the covariates, as `spinnerfit test` does.

    The data are as for `fit`. The estimator gives the form of X, the connectivity, the seed,
    `verbose` and the fit of `split`. A classifier compares the groups.

    Parameters
    ----------
    groups, blocks : array of shape (n,), optional
        Groups are permuted whole, and subjects only within their block.
    statistics : list of {"scan", "global", "nbs", "tfnbs", "max-t", "fdr", "network", "clusters"}
        By default "scan" and "global", or "clusters" and "global" if there are clusters to test.
    factors : int, optional
        How many of the edges' leading components the local statistics adjust for. By default only
        "scan" does, and their number is chosen without y. 0 gives the published statistics.
    variances : {"equal", "unequal"}, optional
        Of the subjects. By default they have equal weights only if `factors` is 0.
    height, intensity : float, bool
        The t that an edge of an "nbs" component exceeds, and whether the excess is its score.
    alpha : float
        The level at which subnetworks are listed and edges called.
    networks : list of str, optional
        Each region's network, for "network". By default those of `regions`.
    clusters : list of Cluster, optional
        The `clusters_` of a model that saw none of these subjects. They are tested in the model's
        connectivity, unless the estimator asks for partial correlations or tangent space.
    split : float, optional
        Fits the estimator to this share of the groups, and tests its clusters on the rest.
    regions : list of str or table, optional
        For the report, as an estimator's `report` takes them.
    n_jobs : int, optional
        joblib's workers, as for `evaluate`.
    """
    given = {"covariates": covariates, "groups": groups, "blocks": blocks, "sites": sites}
    data, options = read_training(
        estimator, X, y, regions, strata=strata, sample_weight=None, offset=None, also=None, **given
    )
    data["blocks"] = column(blocks, match_case=True)
    if networks is None:
        networks = (data["labels"]["regions"] or {}).get("network")
    plan: Fields = {
        "statistics": statistics,
        "factors": factors,
        "variances": variances,
        "height": height,
        "intensity": intensity,
        "tail": tail,
        "permutations": n_permutations,
        "alpha": alpha,
        "networks": networks,
        "split": split,
    }
    if clusters is not None:
        plan["clusters"] = [
            vars(each) | {"members": each.regions, "origin": each._origin} for each in clusters
        ]
    summary = run("test", estimator.verbose, data, n_jobs, options=options, plan=plan)
    warn_of(summary.pop("warnings"))
    return by_class(summary, data, lambda fields: SubnetworkTest(**fields))


# pytest would take it for a test in any test file that imports it.
vars(test_subnetworks)["__test__"] = False
