"""`evaluate` against scikit-learn, and against `fit` and `predict` on each fold."""

import xml.etree.ElementTree as ElementTree

import numpy as np
import pytest
from model_cohort import SmallCohort, read_summary, read_tsv
from sklearn import linear_model, metrics

QUICK = ["--grid-size", 4, "--folds", 3, "--threads", 1]


def evaluate(spinnerfit, cohort, family, *options, status=0):
    arguments = ["evaluate", *cohort.fit_arguments(family)[1:], *QUICK, *options]
    return spinnerfit(*arguments, status=status)


def correlation(observed, predicted, sample_weight):
    covariance = np.cov(observed, predicted, aweights=sample_weight)
    return covariance[0, 1] / np.sqrt(covariance[0, 0] * covariance[1, 1])


def balanced_accuracy(observed, predicted, sample_weight):
    return metrics.balanced_accuracy_score(observed, predicted > 0.5, sample_weight=sample_weight)


METRICS = {
    "r2": metrics.r2_score,
    "correlation": correlation,
    "mae": metrics.mean_absolute_error,
    "auc": metrics.roc_auc_score,
    "balanced_accuracy": balanced_accuracy,
    "log_loss": metrics.log_loss,
    "deviance": metrics.mean_poisson_deviance,
}
BASELINES = {
    "gaussian": linear_model.LinearRegression(),
    "binomial": linear_model.LogisticRegression(C=1e12, tol=1e-10),
    "poisson": linear_model.PoissonRegressor(alpha=0, tol=1e-10),
}


@pytest.mark.parametrize("family", BASELINES)
def test_scores_and_baseline_agree_with_scikit_learn(spinnerfit, tmp_path, family):
    cohort = SmallCohort(tmp_path, n=90)
    weights = cohort.table.weight.to_numpy()
    options = ["--methods", "ridge,lasso", "--repeats", 2, "--permutations", 4]
    options += ["--covariates", "age,sex", "--case-weights", "weight", "--grid-ratio", 0.1]
    evaluate(spinnerfit, cohort, family, *options)
    out = tmp_path / "out"
    predictions = read_tsv(out / "predictions.tsv")
    scores = read_tsv(out / "scores.tsv").set_index(["method", "metric"])
    assert len(scores) == 9
    for (method, metric), row in scores.iterrows():
        own = predictions[predictions.method == method].assign(weight=np.tile(weights, 2))
        parts = own.groupby(["repeat", "fold"] if metric in ("correlation", "auc") else "repeat")
        expected = [
            METRICS[metric](rows.observed, rows.prediction, sample_weight=rows.weight)
            for _, rows in parts
        ]
        mean = np.average(expected, weights=parts.weight.sum())
        assert row.value == pytest.approx(mean, rel=1e-9)
        assert row.lower < row.value < row.upper

    rows = predictions.query("method == 'covariates' and repeat == 2")
    held_out = (rows.fold == 1).to_numpy()
    x, y = cohort.covariates, rows.observed.to_numpy()
    model = BASELINES[family].fit(x[~held_out], y[~held_out], sample_weight=weights[~held_out])
    expected = model.predict_proba(x)[:, 1] if family == "binomial" else model.predict(x)
    assert rows.prediction[held_out].to_numpy() == pytest.approx(expected[held_out], rel=1e-5)

    permuted = read_tsv(out / "permutations.tsv").groupby(["method", "metric"]).difference
    for row in read_tsv(out / "comparisons.tsv").itertuples():
        score = scores.loc[row.method, row.metric]
        assert row.difference == pytest.approx(
            score.value - scores.value[row.reference, row.metric]
        )
        if row.reference == "covariates":
            sign = -1 if row.metric in ("mae", "log_loss", "deviance") else 1
            gains = sign * permuted.get_group((row.method, row.metric))
            assert score.p_value == (1 + (gains >= sign * row.difference).sum()) / 5
    for name in ("scores", "permutations", "held_out_ridge"):
        assert ElementTree.parse(out / "figures" / f"{name}.svg").getroot().tag.endswith("svg")


def test_an_outer_fold_is_fit_and_predict_on_its_subjects(spinnerfit, tmp_path):
    cohort = SmallCohort(tmp_path)
    cohort.table["family"] = np.arange(60) // 2
    cohort.save()
    model = ["--covariates", "age", "--offset", "exposure", "--groups", "family", "--tol", 1e-6]
    evaluate(spinnerfit, cohort, "gaussian", *model)
    rows = read_tsv(tmp_path / "out" / "predictions.tsv").query("method == 'spinner'")
    held_out = (rows.fold == 2).to_numpy()

    (tmp_path / "training").mkdir()
    training = SmallCohort(tmp_path / "training")
    training.matrices, training.table = cohort.matrices[~held_out], cohort.table[~held_out]
    training.save()
    spinnerfit(*training.fit_arguments(), *QUICK, *model, "--search", "quick")
    spinnerfit(
        "predict",
        "--model",
        training.folder / "out",
        *cohort.files(),
        "--out",
        tmp_path / "all.tsv",
    )
    expected = read_tsv(tmp_path / "all.tsv").prediction[held_out].to_numpy()
    assert rows.prediction[held_out].to_numpy() == pytest.approx(expected, rel=1e-9)


def test_the_standard_error_is_that_of_a_mean_over_groups_and_of_the_training_sets(
    spinnerfit, tmp_path
):
    cohort = SmallCohort(tmp_path, n=50)
    cohort.matrices = np.repeat(cohort.matrices, 4, axis=0)
    cohort.table = cohort.table.loc[np.repeat(range(50), 4)].rename(columns={"subject": "person"})
    cohort.table.insert(0, "subject", range(200))
    cohort.save()
    evaluate(spinnerfit, cohort, "gaussian", "--method", "ridge", "--groups", "person")
    rows = read_tsv(tmp_path / "out" / "predictions.tsv").query("method == 'ridge'")[::4]
    score = read_tsv(tmp_path / "out" / "scores.tsv").query("method == 'ridge' and metric == 'mae'")
    expected = (rows.observed - rows.prediction).abs().sem() * np.sqrt(1 + 3 / 2)
    assert score.standard_error.item() == pytest.approx(expected, rel=0.1)


def test_fits_that_do_not_converge_are_reported(spinnerfit, tmp_path):
    options = ["--lambda-nuclear", 1, "--lambda-l1", 1, "--max-iterations", 1, "--tol", 1e-12]
    process = evaluate(spinnerfit, SmallCohort(tmp_path), "gaussian", *options, status=3)
    assert "3 of 3 fits did not converge" in process.stderr
    assert read_summary(tmp_path / "out")["status"] == "not_converged"
    assert set(read_tsv(tmp_path / "out" / "fits.tsv").status) == {"not_converged"}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--repeats", 0], "--repeats is 0"),
        (["--outer-folds", 1], "--outer-folds is 1"),
        (["--outer-folds", 61], "61 folds need as many subjects"),
        (["--permutations", -1], "--permutations is '-1'"),
        (["--repeats", 2, "--fold-column", "sex"], "the folds are given"),
        (["--methods", "ridge,cpm", "--lambda-l1", 1], "has no such penalty"),
        (["--methods", "ridge", "--method", "cpm"], "excludes"),
        (["--shard", "0/2"], "I from 1 to N"),
        (["--shard", "3/2"], "I from 1 to N"),
        (["--shard", "2"], "I/N"),
        (["--groups", "sex", "--outer-folds", 2], "without outer fold 1: 2 folds need"),
    ],
)
def test_bad_options_are_named_and_leave_nothing(spinnerfit, tmp_path, options, words):
    process = evaluate(spinnerfit, SmallCohort(tmp_path), "gaussian", *options, status=2)
    assert words in process.stderr
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("family", ["gaussian", "binomial"])
def test_a_site_unseen_in_training_takes_the_mean_effect(spinnerfit, tmp_path, family):
    cohort = SmallCohort(tmp_path, n=120)
    sites = np.arange(120) % 4
    cohort.table["gaussian"] += 3 * sites
    found = []
    for spelling in ("abcd", "dcba"):
        cohort.table["site"] = np.array(list(spelling))[sites]
        cohort.save()
        options = ["--method", "ridge", "--fold-column", "site", "--covariates", "site", "--force"]
        evaluate(spinnerfit, cohort, family, *options)
        found.append(read_tsv(tmp_path / "out" / "predictions.tsv"))
    assert found[0].prediction.to_numpy() == pytest.approx(found[1].prediction.to_numpy(), rel=1e-6)
    if family == "gaussian":
        others = [cohort.table.gaussian[sites != site].mean() for site in sites]
        assert found[0].query("method == 'covariates'").prediction.tolist() == pytest.approx(others)


@pytest.mark.parametrize(("family", "chance"), [("gaussian", 0), ("binomial", 0.5)])
@pytest.mark.parametrize("folds", [4, 60])
def test_a_model_that_knows_nothing_scores_at_chance(spinnerfit, tmp_path, family, chance, folds):
    """Pooled as they are, one subject's folds would give a correlation of -1 and an AUC of 0."""
    options = ["--method", "ridge", "--lambda-ridge", 10, "--outer-folds", folds]
    process = evaluate(spinnerfit, SmallCohort(tmp_path), family, *options)
    scores = read_tsv(tmp_path / "out" / "scores.tsv").query("method == 'covariates'")
    assert scores.query("metric in ('correlation', 'auc')").value.item() == pytest.approx(chance)
    assert ("pools them" in process.stderr) == (folds == 60)


@pytest.mark.parametrize("method", ["ridge", "lasso", "stack"])
def test_sites_whose_means_differ_neither_turn_a_score_nor_flatten_the_model(
    spinnerfit, tmp_path, method
):
    """Between the sites the outcome falls with the edges, and within each it rises."""
    rng = np.random.default_rng(4)
    site, level = np.arange(160) % 4, np.array([0.0, 1.0, 3.0, -2.0])
    cohort = SmallCohort(tmp_path, n=160, rows=20)
    edges = rng.normal(size=(160, 20, 20))
    edges[:, :4, :4] += 2 * rng.normal(size=(160, 1, 1))
    cohort.table["gaussian"] = edges[:, 0, 1] + rng.normal(size=160) + 3 * level[site]
    edges += 0.5 * rng.normal(size=(4, 20, 20))[site]
    cohort.matrices = np.triu(edges, 1) + np.triu(edges, 1).transpose(0, 2, 1)
    cohort.table["site"] = site
    cohort.save()
    evaluate(spinnerfit, cohort, "gaussian", "--method", method, "--fold-column", "site")
    rows = read_tsv(tmp_path / "out" / "predictions.tsv").query(f"method == '{method}'")
    assert (rows.groupby("fold").prediction.std() > 0.3).all()
    scores = read_tsv(tmp_path / "out" / "scores.tsv").set_index(["method", "metric"])
    assert scores.lower[method, "correlation"] > 0.3


def test_a_permutation_that_leaves_one_class_is_drawn_again(spinnerfit, tmp_path):
    cohort = SmallCohort(tmp_path)
    cohort.table["site"] = np.arange(60) % 3
    cohort.table["binomial"] = 1 * (np.arange(60) < 4)
    cohort.save()
    options = ["--method", "ridge", "--fold-column", "site", "--permutations", 19]
    evaluate(spinnerfit, cohort, "binomial", *options)
    assert len(read_tsv(tmp_path / "out" / "permutations.tsv").dropna()) == 3 * 19


def test_rounding_breaks_no_tie_in_the_auc(spinnerfit, tmp_path):
    cohort = SmallCohort(tmp_path, n=81)
    cohort.table["binomial"] = 1 * (np.arange(81) % 14 == 0)
    cohort.save()
    evaluate(spinnerfit, cohort, "binomial", "--method", "ridge")
    baseline = read_tsv(tmp_path / "out" / "scores.tsv").iloc[0]
    assert (baseline.metric, baseline.lower, baseline.upper) == ("auc", 0.5, 0.5)
