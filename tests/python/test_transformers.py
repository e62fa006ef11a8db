"""The transformers, against nilearn and neuroCombat."""

import pickle

import numpy as np
import pandas as pd
import pytest
import sklearn
from neuroCombat import neuroCombat
from nilearn.connectome import ConnectivityMeasure, sym_matrix_to_vec
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.covariance import ShrunkCovariance
from sklearn.linear_model import Ridge
from sklearn.model_selection import KFold, cross_val_score
from sklearn.pipeline import make_pipeline
from spinnerfit import ComBat, ConnectivityTransformer

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
LOWER = (slice(None), *np.tril_indices(8, -1))


@pytest.mark.parametrize("shrinkage", [0.0, 0.3])
@pytest.mark.parametrize(
    ("ours", "theirs"), [("tangent", "tangent"), ("partial", "partial correlation")]
)
def test_the_connectivity_of_new_subjects_equals_nilearns(scans, ours, theirs, shrinkage):
    estimator = ShrunkCovariance(shrinkage=shrinkage)
    measure = ConnectivityMeasure(estimator, kind=theirs, standardize=False)
    expected = measure.fit(scans.series[:40]).transform(scans.series[40:])
    step = ConnectivityTransformer(ours, shrinkage=shrinkage, reference="geometric")
    assert_allclose(step.fit(scans.X[:40]).transform(scans.X[40:]), expected, rtol=0, atol=1e-6)


def test_correlations_may_come_and_go_as_vectors(scans):
    expected = ConnectivityTransformer().fit_transform(scans.correlations)[LOWER]
    for discard in (False, True):
        vectors = sym_matrix_to_vec(scans.correlations, discard_diagonal=discard)
        step = ConnectivityTransformer(vectorize=True).fit(vectors)
        assert_allclose(pickle.loads(pickle.dumps(step)).transform(vectors), expected, atol=1e-12)
    with pytest.raises(ValueError, match="covariances as whole matrices"):
        ConnectivityTransformer(edge_order="lower-diagonal").fit(sym_matrix_to_vec(scans.X))


def test_a_missing_region_is_refused_or_stays_missing(scans):
    gaps = scans.X.copy()
    gaps[3, 2] = gaps[3, :, 2] = np.nan
    with pytest.raises(ValueError, match=r"X\[3\] contains NaN.* missing='keep'"):
        ConnectivityTransformer().fit(gaps)
    found = ConnectivityTransformer(missing="keep").fit_transform(gaps)
    assert_array_equal(np.isnan(found[LOWER]), np.isnan(gaps[LOWER]))


def test_what_is_no_covariance_is_refused(scans):
    counts = np.round(100 * np.abs(scans.correlations)) * (1 - np.eye(8))
    with pytest.raises(ValueError, match="not correlations or covariances"):
        ConnectivityTransformer().fit(counts)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_combat_equals_neurocombat_on_the_training_subjects(scans):
    table = scans.table.assign(site=scans.sites)
    expected = neuroCombat(scans.X[LOWER].T, table, "site", ["sex"], ["age"])["data"].T
    given = {"sites": scans.sites, "covariates": scans.table}
    # neuroCombat keeps covariates in single precision, and stops its iteration early.
    assert_allclose(ComBat().fit_transform(scans.X[LOWER], **given), expected, rtol=0, atol=1e-4)
    matrices = ComBat().fit_transform(scans.X, **given)
    assert_allclose(matrices[LOWER], expected, rtol=0, atol=1e-4)
    assert_array_equal(matrices.diagonal(0, 1, 2), scans.X.diagonal(0, 1, 2))


def test_constant_edges_do_not_move_combats_priors(scans):
    edges = scans.X[LOWER][:, :11]
    padded = ComBat().fit_transform(np.pad(edges, [(0, 0), (0, 9)]), sites=scans.sites)
    assert_allclose(padded[:, :11], ComBat().fit_transform(edges, sites=scans.sites))
    assert_array_equal(padded[:, 11:], 0)


def test_combat_treats_known_sites_subject_by_subject_and_warns_of_a_new_one(scans):
    X, sites = scans.X[LOWER][:, :11], scans.sites
    known = sites != "west"
    step = ComBat().fit(X[known], sites=sites[known])
    assert list(step.sites_) == ["east", "north"]
    together = step.transform(X[known], sites=sites[known])
    assert_array_equal(step.transform(X[known][:1], sites=sites[known][:1]), together[:1])
    with pytest.warns(UserWarning, match="'west' is new"):
        step.transform(X, sites=sites)
    with pytest.raises(ValueError, match="'west' is not among the training sites"):
        step.transform(X[~known][:2], sites=sites[~known][:2])
    with pytest.raises(ValueError, match="needs sites="):
        step.transform(X)
    with pytest.raises(ValueError, match="the same index"):
        ComBat().fit(pd.DataFrame(X, range(60, 0, -1)), sites=pd.Series(sites, range(1, 61)))


def test_a_pipeline_learns_both_inside_each_fold(scans):
    form, combat, ridge = ConnectivityTransformer(vectorize=True), ComBat(), Ridge()
    with sklearn.config_context(enable_metadata_routing=True):
        pipeline = clone(make_pipeline(form, combat, ridge))
        scores = cross_val_score(pipeline, scans.X, scans.y, cv=2, params={"sites": scans.sites})
    for score, (train, test) in zip(scores, KFold(2).split(scans.X), strict=True):
        edges = form.fit(scans.X[train]).transform(scans.X)
        edges = combat.fit(edges[train], sites=scans.sites[train]).transform(
            edges, sites=scans.sites
        )
        ridge.fit(edges[train], scans.y[train])
        assert score == pytest.approx(ridge.score(edges[test], scans.y[test]))
