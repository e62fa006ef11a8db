"""Several classes and times to an event, through every command."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from model_cohort import read_summary, read_tsv, snapshot
from numpy.testing import assert_allclose
from outcome_cohort import CLASSES, COX, MULTINOMIAL, OutcomeCohort, PlantedCohort
from sklearn import metrics

THREE = CLASSES[:3]
FAMILIES = pytest.mark.parametrize("family", [MULTINOMIAL, COX], ids=["multinomial", "cox"])


@pytest.fixture(scope="module")
def planted(tmp_path_factory):
    return PlantedCohort(tmp_path_factory.mktemp("planted"))


def members(table, *keys):
    return {key: set(rows["index"]) for key, rows in table.groupby(list(keys))}


def figures(folder):
    return {path.stem for path in (folder / "figures").iterdir()}


def test_each_class_recovers_its_own_block(spinnerfit, planted, tmp_path):
    spinnerfit("fit", *planted.files, *MULTINOMIAL, "--out", tmp_path)
    found = members(read_tsv(tmp_path / "clusters.tsv").query("cluster == 1"), "class", "sign")
    assert found == {(name, 1): set(own) for name, own in zip(THREE, planted.BLOCKS, strict=True)}
    assert {"confusion", *(f"class_{name}_cluster_graph" for name in THREE)} <= figures(tmp_path)


def test_the_hazard_recovers_its_two_blocks(spinnerfit, planted, tmp_path):
    spinnerfit("fit", *planted.files, *COX, "--out", tmp_path)
    found = members(read_tsv(tmp_path / "clusters.tsv"), "sign")
    assert found == {(1,): set(planted.BLOCKS[0]), (-1,): set(planted.BLOCKS[1])}
    assert np.max(read_tsv(tmp_path / "cv.tsv").relative_gap) <= 0.01


def test_predicted_probabilities_are_the_fitted_ones(spinnerfit, tmp_path):
    cohort = OutcomeCohort(tmp_path)
    cohort.fit_with(spinnerfit, *MULTINOMIAL, "--covariates", "age,sex", "--lambda-l1", 1)
    spinnerfit(
        "predict", "--model", tmp_path / "out", *cohort.files(), "--out", tmp_path / "new.tsv"
    )
    found, fitted = read_tsv(tmp_path / "new.tsv"), read_tsv(tmp_path / "out/fitted.tsv")
    chances = found[[f"probability_{name}" for name in CLASSES]]
    assert_allclose(chances, fitted[[f"fitted_{name}" for name in CLASSES]], rtol=1e-10)
    assert_allclose(chances.sum(), cohort.table.group.value_counts()[CLASSES], rtol=1e-6)
    assert list(found.prediction) == [CLASSES[k] for k in np.argmax(chances, axis=1)]


def test_survival_is_breslows_in_each_stratum(spinnerfit, tmp_path):
    cohort = OutcomeCohort(tmp_path)
    cohort.fit_with(spinnerfit, *COX, "--strata", "site", "--lambda-nuclear", 2, "--lambda-l1", 1)
    new = ["--times", "0,6,1000", "--out", tmp_path / "new.tsv"]
    spinnerfit("predict", "--model", tmp_path / "out", *cohort.files(), *new)
    found = read_tsv(tmp_path / "new.tsv").join(cohort.table[["months", "converted", "site"]])
    assert found.prediction.std() > 0.1
    for _, own in found.groupby("site"):
        deaths = own.months[(own.converted == 1) & (own.months <= 6)]
        hazard = sum(1 / own.prediction[own.months >= time].sum() for time in deaths)
        assert_allclose(own.survival_6, np.exp(-hazard * own.prediction), rtol=1e-9)
    assert (found.survival_0 == 1).all()
    assert found.survival_1000.isna().all()


def scores_of(folder, method="spinner"):
    return read_tsv(folder / "scores.tsv").query("method == @method").set_index("metric")


def test_multinomial_scores_are_scikit_learns(spinnerfit, planted, tmp_path):
    flags = ["--method", "ridge", "--permutations", 19, "--out", tmp_path]
    spinnerfit("evaluate", *planted.files, *MULTINOMIAL, *flags)
    rows = read_tsv(tmp_path / "predictions.tsv").query("method == 'ridge'")
    chances = rows[[f"probability_{name}" for name in THREE]].to_numpy()
    expected = {
        "balanced_accuracy": metrics.balanced_accuracy_score(rows.observed, rows.prediction),
        "log_loss": metrics.log_loss(rows.observed, chances),
        "auc": sum(
            own.mean() * metrics.roc_auc_score(rows.observed[own], chances[own], multi_class="ovr")
            for own in (rows.fold.to_numpy() == fold for fold in set(rows.fold))
        ),
    }
    scores = scores_of(tmp_path, "ridge")
    assert dict(scores.value) == pytest.approx(expected)
    assert list(scores.p_value) == [0.05] * 3
    counts = read_tsv(tmp_path / "confusion.tsv").query("method == 'ridge'")
    counts = counts.pivot_table("subjects", "observed", "prediction")
    assert_allclose(counts, metrics.confusion_matrix(rows.observed, rows.prediction))
    assert any("confusion" in name for name in figures(tmp_path))


def test_concordance_counts_the_pairs_within_strata_and_folds(spinnerfit, planted, tmp_path):
    flags = ["--strata", "site", "--method", "ridge", "--permutations", 19, "--out", tmp_path]
    spinnerfit("evaluate", *planted.files, *COX, *flags)
    rows = read_tsv(tmp_path / "predictions.tsv").query("method == 'ridge'")
    rows = planted.table.merge(rows, on="subject")
    time, event, risk, site = (
        rows[name].to_numpy()[:, None] for name in ("months", "converted", "prediction", "site")
    )
    pairs = (
        (event == 1) & (site == site.T) & ((time < time.T) | ((time == time.T) & (event.T == 0)))
    )
    score = scores_of(tmp_path, "ridge").loc["concordance"]
    agree = (risk > risk.T) + 0.5 * (risk == risk.T)
    folds = [rows.fold.to_numpy() == fold for fold in set(rows.fold)]
    expected = sum(own.mean() * agree[pairs & np.outer(own, own)].mean() for own in folds)
    assert score.value == pytest.approx(expected)
    assert score.p_value == 0.05
    assert any("survival" in name for name in figures(tmp_path))


def test_two_classes_get_roc_and_calibration_curves(spinnerfit, tmp_path):
    flags = ["--outcome", "binomial", "--family", "binomial", "--method", "ridge"]
    spinnerfit("evaluate", *OutcomeCohort(tmp_path).files(), *flags, "--out", tmp_path / "out")
    assert {"roc", "calibration"} <= figures(tmp_path / "out")


def test_stability_and_the_test_find_each_classs_block(spinnerfit, planted, tmp_path):
    flags = ["--lambda-nuclear", 10, "--lambda-l1", 3, "--resamples", 6, "--out", tmp_path / "a"]
    spinnerfit("stability", *planted.files, *MULTINOMIAL, *flags)
    spinnerfit("test", *planted.files, *MULTINOMIAL, "--permutations", 99, "--out", tmp_path / "b")
    stable = members(
        read_tsv(tmp_path / "a/region_stability.tsv").query("cluster_frequency == 1"), "class"
    )
    tested = members(read_tsv(tmp_path / "b/subnetwork_regions.tsv"), "subnetwork")
    best = read_tsv(tmp_path / "b/subnetworks.tsv").groupby("class").first()
    for name, block in zip(THREE, planted.BLOCKS, strict=True):
        assert stable[name,] == tested[best.subnetwork[name],] == set(block)
        assert (best.sign[name], best.p_value[name]) == (1, 0.01)


def test_the_test_finds_the_block_that_raises_the_hazard(spinnerfit, planted, tmp_path):
    flags = ["--covariates", "age", "--strata", "site", "--permutations", 99, "--out", tmp_path]
    spinnerfit("test", *planted.files, *COX, *flags)
    best = read_tsv(tmp_path / "subnetworks.tsv").query("sign == 1").iloc[0]
    found = members(read_tsv(tmp_path / "subnetwork_regions.tsv"), "subnetwork")
    assert (found[best.subnetwork,], best.p_value) == (set(planted.BLOCKS[0]), 0.01)


@FAMILIES
@pytest.mark.parametrize(
    "method",
    [
        "adaptive",
        "lasso",
        "nuclear",
        "ridge",
        "elastic-net",
        "cpm --cpm-threshold 0.001,0.01,0.05",
        "stack",
        "spinner --background",
    ],
)
def test_every_method_predicts_the_planted_outcome(spinnerfit, planted, tmp_path, family, method):
    flags = ["--method", *method.split(), "--folds", 3, "--search", "quick", "--out", tmp_path]
    spinnerfit("fit", *planted.files, *family, "--covariates", "age", *flags)
    gain = read_summary(tmp_path)["gain"]
    assert gain["value"] > 2 * gain["standard_error"]


@FAMILIES
@pytest.mark.parametrize("verb", ["evaluate", "stability", "test"])
def test_shards_and_threads_change_nothing(spinnerfit, tmp_path, family, verb):
    flags = {
        "evaluate": ["--methods", "spinner,ridge", "--permutations", 2, "--grid-size", 3],
        "stability": ["--resamples", 3, "--grid-size", 3],
        "test": ["--permutations", 200],
    }[verb]
    line = [verb, *PlantedCohort(tmp_path, n=60).files, *family, *flags]
    spinnerfit(*line, "--threads", 2, "--out", tmp_path / "whole")
    for shard in ("1/2", "2/2"):
        spinnerfit(*line, "--threads", 1, "--shard", shard, "--out", tmp_path / "parts")
    spinnerfit("merge", tmp_path / "parts", "--out", tmp_path / "merged")
    whole, merged = snapshot(tmp_path / "whole"), snapshot(tmp_path / "merged")
    tables = [name for name in whole if name.endswith(".tsv")]
    assert len(tables) > 2
    assert [name for name in tables if whole[name] != merged[name]] == []


@pytest.mark.parametrize(
    ("change", "flags", "words"),
    [
        ({"months": -1}, COX, ["line 5", "negative"]),
        ({"converted": 2}, COX, ["two values", "converted", "0, 1"]),
        ({}, ["--outcome", "months", "--family", "cox"], ["--event"]),
        ({}, ["--outcome", "months", "--event", "converted"], ["--family cox"]),
        ({}, ["--outcome", "months", "--event", "site", "--family", "cox"], ["--positive-class"]),
        ({"group": "lone"}, MULTINOMIAL, ["lone"]),
        ({}, ["--outcome", "age", "--family", "multinomial"], ["classes", "60 values"]),
        ({}, [*MULTINOMIAL, "--solver", "paper"], ["paper", "gaussian"]),
        ({}, [*MULTINOMIAL, "--strata", "site"], ["--strata", "cox"]),
    ],
)
def test_unusable_outcomes_are_refused_with_their_cause(spinnerfit, tmp_path, change, flags, words):
    cohort = OutcomeCohort(tmp_path)
    for column, value in change.items():
        cohort.table.loc[3, column] = value
    cohort.save()
    complaint = spinnerfit("fit", *cohort.files(), *flags, "--out", tmp_path / "out", status=2)
    assert [word for word in words if word.lower() not in complaint.stderr.lower()] == [], (
        complaint.stderr
    )


@pytest.mark.parametrize(
    ("column", "flags"), [("group", MULTINOMIAL), ("site", [*COX, "--strata", "site"])]
)
def test_a_mistyped_class_or_stratum_is_named(spinnerfit, tmp_path, column, flags):
    cohort = OutcomeCohort(tmp_path)
    typo = cohort.table.loc[10, column] = cohort.table[column][10] + "."
    cohort.save()
    assert f"'{typo}'; check the spelling" in spinnerfit("inspect", *cohort.files(), *flags).stderr


@pytest.mark.parametrize(("events", "words"), [(0, "no subject has an event"), (1, "fold")])
def test_a_cohort_or_a_fold_without_events_is_refused(spinnerfit, tmp_path, events, words):
    cohort = OutcomeCohort(tmp_path)
    cohort.table["converted"] = (cohort.table.index < events).astype(int)
    cohort.save()
    complaint = spinnerfit("fit", *cohort.files(), *COX, "--out", tmp_path / "out", status=2).stderr
    assert words in complaint
    assert "event" in complaint


@pytest.mark.parametrize("family", ["multinomial", "cox"])
def test_stored_models_still_predict_the_same(spinnerfit, tmp_path, family):
    """The samples are stored data, and must never change."""
    sample = Path(__file__).parent / "model_v2" / family
    shutil.copy(sample / "model.json", tmp_path)
    assert json.loads((sample / "model.json").read_text())["format_version"] == 2
    flags = [*OutcomeCohort(tmp_path).files(), *(["--times", "6"] if family == "cox" else [])]
    spinnerfit("predict", "--model", tmp_path, *flags, "--out", tmp_path / "new.tsv")
    found, stored = (
        read_tsv(path).select_dtypes("number")
        for path in (tmp_path / "new.tsv", sample / "predictions.tsv")
    )
    assert_allclose(found, stored, rtol=1e-10)
