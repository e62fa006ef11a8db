"""`spinnerfit test`, from files to tables and report."""

import html
import json
import re
import shutil
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from model_cohort import read_summary, read_tsv
from test_report import MARKUP, assert_sound
from test_tasks import results_in

REGIONS = 12
NAMES = [f"area {chr(ord('A') + k)}" for k in range(REGIONS)]
CLIQUE = [1, 4, 6, 9]
PLANTED = {(NAMES[a], NAMES[b]) for a in CLIQUE for b in CLIQUE if a < b}
FIXED = ["--lambda-nuclear", 20, "--lambda-l1", 10]


class Planted:
    """A cohort in which the edges among CLIQUE rise with `score`, and age drives all."""

    def __init__(self, folder, seed=0, n=80, directed=False, prefix="sub-a"):
        rng = np.random.default_rng(seed)
        folder.mkdir(exist_ok=True)
        self.folder = folder
        signal, age = rng.normal(size=(2, n))
        block = np.zeros((REGIONS, REGIONS))
        block[np.ix_(CLIQUE[:2], CLIQUE[2:]) if directed else np.ix_(CLIQUE, CLIQUE)] = 1
        values = rng.normal(size=(n, REGIONS, REGIONS)) + np.multiply.outer(signal, block)
        values = 0.03 * (values + 0.5 * age[:, None, None])
        upper = np.triu(values, 1)
        self.matrices = values if directed else upper + upper.transpose(0, 2, 1) + np.eye(REGIONS)
        self.table = pd.DataFrame(
            {
                "subject": [f"{prefix}{i:02}" for i in range(n)],
                "score": signal + age,
                "group": np.where(signal > 0, "patient", "control"),
                "age": age,
                "family": np.arange(n) // 2,
                "site": [f"site {i // 2 % 3}" for i in range(n)],
            }
        )
        self.regions = pd.DataFrame(rng.uniform(-50, 50, (REGIONS, 3)), columns=list("xyz"))
        self.regions.insert(0, "name", NAMES)
        self.regions["network"] = ["inner" if k in CLIQUE else "outer" for k in range(REGIONS)]

    def options(self, outcome="score"):
        """Writes the files as they now are."""
        np.save(self.folder / "matrices.npy", self.matrices)
        self.table.to_csv(self.folder / "subjects.csv", index=False)
        self.regions.to_csv(self.folder / "regions.csv", index=False)
        files = {"matrices": "matrices.npy", "subjects": "subjects.csv", "regions": "regions.csv"}
        words = [word for flag, name in files.items() for word in (f"--{flag}", self.folder / name)]
        return [*words, "--outcome", outcome, "--threads", 1]


@pytest.fixture
def run(spinnerfit, tmp_path):
    def run_test(cohort, *options, outcome="score", out="out", status=0):
        few = [] if "--permutations" in options else ["--permutations", 99]
        words = [*cohort.options(outcome), *options, *few, "--out", tmp_path / out]
        return spinnerfit("test", *words, status=status)

    return run_test


@pytest.fixture
def cohort(tmp_path):
    return Planted(tmp_path / "cohort")


def edges_of(folder, number=1):
    rows = read_tsv(folder / "subnetwork_edges.tsv").query(f"subnetwork == {number}")
    return set(zip(rows.region_a, rows.region_b, strict=True))


def test_the_default_names_the_planted_clique_and_draws_it(run, cohort, tmp_path):
    process = run(cohort, "--covariates", "age")
    out = tmp_path / "out"
    best = read_tsv(out / "subnetworks.tsv").iloc[0]
    assert (best.statistic, best.sign, best.p_value) == ("scan", 1, 0.01)
    named = edges_of(out)
    assert named >= PLANTED
    assert len(named) < 2 * len(PLANTED)
    summary = read_summary(out)
    assert summary["global_p_value"] == summary["statistics"]["global"]["p_value"] == 0.01
    assert summary["degrees_of_freedom"] == 80 - 3
    assert f"subnetwork 1, p = 0.01: {len(named)} positive edges" in process.stdout

    figure = ElementTree.parse(out / "figures" / "subnetwork_1.svg").getroot()
    words = [text.text for text in figure.findall(".//{*}text")]
    assert {"Sagittal", "a", "b", "c", "d"} <= set(words)
    # Once on the ring, and as a row and a column of the matrix.
    members = {name for pair in named for name in pair}
    assert [words.count(name) for name in NAMES] == [3 * (name in members) for name in NAMES]
    report = (out / "report.html").read_text()
    for phrase in ("optimistic", "not that each of its edges does", "adjusting for age"):
        assert phrase in report


def test_the_tables_agree_with_each_other_and_with_least_squares(run, cohort, tmp_path):
    statistics = ["scan", "global", "nbs", "tfnbs", "max-t", "fdr", "network"]
    run(cohort, "--covariates", "age", "--factors", 0, "--statistics", ",".join(statistics))
    out = tmp_path / "out"
    tests = read_tsv(out / "edge_tests.tsv")
    design = np.column_stack([cohort.table.score, cohort.table.age, np.ones(80)])
    edges = cohort.matrices[:, tests.index_a - 1, tests.index_b - 1]
    slopes, squares, *_ = np.linalg.lstsq(design, edges, rcond=None)
    expected = slopes[0] / np.sqrt(squares / 77 * np.linalg.inv(design.T @ design)[0, 0])
    assert len(tests) == 66
    assert tests.t.to_numpy() == pytest.approx(expected, abs=1e-4)

    null = read_tsv(out / "permutations.tsv").groupby("statistic").score
    assert null.size().to_dict() == dict.fromkeys(statistics, 99)
    largest = null.get_group("max-t").to_numpy()
    reached = (largest >= tests.t.abs().to_numpy()[:, None]).sum(axis=1)
    assert tests.p_max_t.to_numpy() == pytest.approx((1 + reached) / 100, abs=0.0101)
    planted = np.array(
        [pair in PLANTED for pair in zip(tests.region_a, tests.region_b, strict=True)]
    )
    assert (tests.loc[planted, ["p_max_t", "p_tfnbs", "q_fdr"]] <= 0.05).all(axis=None)

    found = read_tsv(out / "subnetworks.tsv")
    assert list(found.subnetwork) == list(range(1, len(found) + 1))
    assert set(found.statistic) == set(statistics) - {"global"}
    assert found.query("statistic == 'network'").label.iloc[0] == "inner - inner"
    listed = read_tsv(out / "subnetwork_edges.tsv").merge(tests, on=["index_a", "index_b"])
    assert list(listed.t_x) == list(listed.t_y)
    assert list(listed.groupby("subnetwork").size()) == list(found.n_edges)
    regions = read_tsv(out / "subnetwork_regions.tsv").groupby("subnetwork")
    assert list(regions.size()) == list(found.n_regions)
    assert list(regions.degree.sum()) == list(2 * found.n_edges)
    assert list(regions.hub.sum()) == list(found.n_hubs)


def test_the_positive_class_sets_the_sign(run, cohort, tmp_path):
    options = ["--family", "binomial", "--covariates", "age", "--statistics", "nbs", "--factors", 0]
    for label, sign in [("patient", 1), ("control", -1)]:
        run(cohort, *options, "--positive-class", label, outcome="group", out=label)
        best = read_tsv(tmp_path / label / "subnetworks.tsv").iloc[0]
        assert best.sign == np.sign(best.cohens_d) == sign
        assert f"higher where group is {label}" in (tmp_path / label / "report.html").read_text()


def test_noise_is_listed_but_not_called_a_finding(run, cohort, tmp_path):
    cohort.table["score"] = np.random.default_rng(1).normal(size=80)
    process = run(cohort, "--alpha", 0.001, "--statistics", "scan,nbs", "--height", 30)
    assert "no p-value can reach" in process.stderr
    assert set(read_tsv(tmp_path / "out" / "subnetworks.tsv").statistic) == {"scan"}
    assert "not significant" in (tmp_path / "out" / "report.html").read_text()
    assert (tmp_path / "out" / "figures" / "null_nbs.svg").exists()


@pytest.mark.parametrize("columns", [REGIONS, 10])
def test_directed_and_rectangular_matrices_keep_their_direction(run, tmp_path, columns):
    cohort = Planted(tmp_path / "cohort", directed=True)
    cohort.matrices = cohort.matrices[:, :, :columns]
    run(cohort, "--shape", "general", "--covariates", "age", "--factors", 0)
    rows = read_tsv(tmp_path / "out" / "subnetwork_edges.tsv").query("subnetwork == 1")
    assert set(zip(rows.index_a, rows.index_b, strict=True)) == {(2, 7), (2, 10), (5, 7), (5, 10)}
    assert len(read_tsv(tmp_path / "out" / "edge_tests.tsv")) == REGIONS * columns
    assert "arrow" in (tmp_path / "out" / "report.html").read_text()


def test_the_report_renders_with_long_names_and_markup(run, cohort, tmp_path):
    cohort.regions.loc[CLIQUE, "name"] = [*MARKUP, "Left " + "very " * 20 + "long"]
    cohort.regions.loc[CLIQUE[0], "network"] = MARKUP[0]
    run(cohort, "--covariates", "age", "--statistics", "max-t,global", "--alpha", 0.01)
    assert_sound(tmp_path / "out", {"t_matrix", "subnetwork_1", "null_global"})


def test_shards_and_a_longer_run_equal_a_plain_one(spinnerfit, run, cohort, tmp_path):
    options = ["--covariates", "age", "--groups", "family", "--blocks", "site"]
    options += ["--connectivity", "tangent", "--harmonize", "site", "--permutations"]
    run(cohort, *options, 300, out="plain")
    expected = results_in(tmp_path / "plain")
    summary = expected["summary.json"]
    # The outcome, the age and the three blocks' means.
    assert summary["degrees_of_freedom"] == 80 - 5 - summary["factors"]
    assert "group" in summary["scheme"]
    for phrase in ("tangent space", "3 sites by ComBat", summary["scheme"]):
        assert phrase in html.unescape(expected["report.html"].decode())
    for index in (1, 2):
        run(cohort, *options, 300, "--shard", f"{index}/2", out="shards")
    spinnerfit("merge", tmp_path / "shards", "--out", tmp_path / "merged")
    assert results_in(tmp_path / "merged") == expected

    run(cohort, *options, 130, "--alpha", 0.1)
    done = (tmp_path / "out" / "tasks.jsonl").read_text().count("\n") - 1
    assert f"{done} tasks done" in run(cohort, *options, 300, "--resume").stdout
    assert results_in(tmp_path / "out") == expected
    assert "(permutations" in run(cohort, *options, 200, "--resume", status=2).stderr
    cohort.table.loc[[0, 1], "site"] = "site 1"
    assert "different data (sites)" in run(cohort, *options, 300, "--resume", status=2).stderr


def test_a_split_tests_only_subjects_that_the_fit_did_not_see(run, cohort, tmp_path):
    run(cohort, "--covariates", "age", "--groups", "family", "--split", 0.5, *FIXED)
    out = tmp_path / "out"
    tested = read_tsv(out / "split.tsv").tested.to_numpy() == 1
    assert tested.sum() == read_summary(out)["n_tested"] == 40
    assert list(tested[::2]) == list(tested[1::2])
    best = read_tsv(out / "subnetworks.tsv").iloc[0]
    assert (best.statistic, best.p_value) == ("clusters", 0.01)
    cohort.table.loc[tested, "score"] *= -1
    run(cohort, "--covariates", "age", "--groups", "family", "--split", 0.5, *FIXED, out="turned")
    assert (tmp_path / "turned" / "clusters.tsv").read_text() == (out / "clusters.tsv").read_text()
    assert read_tsv(tmp_path / "turned" / "subnetworks.tsv").set_index("label").p_value[1] > 0.5


@pytest.fixture(scope="module")
def model(spinnerfit, tmp_path_factory):
    training = Planted(tmp_path_factory.mktemp("training"))
    options = ["--covariates", "age", "--connectivity", "partial", "--shrinkage", 0.3, *FIXED]
    spinnerfit("fit", *training.options(), *options, "--out", training.folder / "fit")
    return training.folder / "fit"


@pytest.fixture
def others(tmp_path):
    return Planted(tmp_path / "others", seed=1, prefix="sub-b")


def test_a_models_clusters_follow_their_regions_names(run, model, others, tmp_path):
    run(others, "--model", model)
    summary = read_summary(tmp_path / "out")
    assert summary["covariates"] == ["age"]
    assert (summary["options"]["connectivity"], summary["options"]["shrinkage"]) == ("partial", 0.3)
    plain = read_tsv(tmp_path / "out" / "subnetworks.tsv")
    assert (plain.statistic[0], plain.label[0], plain.p_value[0]) == ("clusters", 1, 0.01)

    order = np.random.default_rng(0).permutation(REGIONS)
    others.matrices, others.regions = (
        others.matrices[:, order][..., order],
        others.regions.loc[order],
    )
    assert "not compared" not in run(others, "--model", model, out="moved").stderr
    moved = read_tsv(tmp_path / "moved" / "subnetworks.tsv")
    assert moved.score.to_numpy() == pytest.approx(plain.score.to_numpy(), rel=1e-4)
    members = read_tsv(tmp_path / "moved" / "clusters.tsv").region
    assert list(members) == list(read_tsv(model / "clusters.tsv").region)

    others.regions["name"] = others.regions.name.str.replace("area", "parcel")
    assert "parcel" in run(others, "--model", model, out="alien", status=2).stderr
    others.matrices, others.regions = others.matrices[:, 1:, 1:], others.regions[1:]
    assert "11 regions" in run(others, "--model", model, out="alien", status=2).stderr


def test_the_models_defaults_can_be_overridden(run, model, others, tmp_path):
    others.table = others.table.drop(columns="age")
    assert "age" in run(others, "--model", model, status=2).stderr
    process = run(others, "--model", model, "--covariates", "", "--connectivity", "given")
    assert "were not compared" in process.stderr
    summary = read_summary(tmp_path / "out")
    assert (summary["covariates"], summary["options"]["connectivity"]) == ([], "given")


def test_a_clusters_sign_follows_the_positive_class(spinnerfit, run, cohort, others, tmp_path):
    options = ["--family", "binomial", "--lambda-nuclear", 8, "--lambda-l1", 4]
    spinnerfit("fit", *cohort.options("group"), *options, "--out", tmp_path / "fit")
    for name, sign, words in [("same", 1, []), ("turned", -1, ["--positive-class", "control"])]:
        run(others, "--model", tmp_path / "fit", *words, outcome="group", out=name)
        best = read_tsv(tmp_path / name / "subnetworks.tsv").iloc[0]
        assert (best.sign, best.p_value) == (sign, 0.01)


def test_subjects_that_the_model_saw_are_refused(run, model, others, tmp_path):
    others.table.loc[3, "subject"] = "A07"
    assert "1 of these subjects (A07)" in run(others, "--model", model, status=2).stderr
    run(others, "--model", model, "--reused-ids", out="allowed")

    training = Planted(tmp_path / "training")
    others.matrices[5] = training.matrices[11]
    others.table.loc[5, ["score", "age"]] = training.table.loc[11, ["score", "age"]]
    message = run(others, "--model", model, "--reused-ids", status=2).stderr
    assert "1 of these subjects (sub-b05 as sub-a11)" in message
    assert not (tmp_path / "out").exists()


def test_row_numbers_are_not_taken_for_ids(spinnerfit, run, cohort, others, tmp_path):
    for each in (cohort, others):
        each.table = each.table[["score", "age"]]
    spinnerfit("fit", *cohort.options(), *FIXED, "--out", tmp_path / "fit")
    run(others, "--model", tmp_path / "fit" / "model.json")
    assert "80 of these" in run(cohort, "--model", tmp_path / "fit", out="x", status=2).stderr


@pytest.mark.parametrize(
    ("name", "damage", "words"),
    [
        ("clusters.tsv", lambda text: text.partition("\n")[0], "no clusters to test"),
        ("clusters.tsv", lambda text: re.sub(r"\n1\t1\t\d+", "\n1\t1\t13", text), "no region 13"),
        ("fitted.tsv", lambda text: text.replace("fitted", "other"), "a row has no fitted"),
        ("summary.json", lambda text: json.dumps([text]), "summary.json"),
        ("fitted.tsv", None, "the whole folder"),
    ],
)
def test_a_damaged_model_folder_is_named(run, model, others, tmp_path, name, damage, words):
    path = shutil.copytree(model, tmp_path / "copy") / name
    if damage:
        path.write_text(damage(path.read_text()))
    else:
        path.unlink()
    assert words in run(others, "--model", path.parent, status=2).stderr


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--statistics", "nsb"], "the choices are scan, global"),
        (["--statistics", "clusters"], "needs a model or a split"),
        (["--permutations", 0], "--permutations is 0"),
        (["--factors", 79], "factors"),
        (["--height", -3], "--height is -3"),
        (["--alpha", 5], "--alpha is 5"),
        (["--split", 1], "--split is 1"),
        (["--split", 0.5, "--model", "fit"], "excludes"),
        (["--blocks", "sight"], "site"),
    ],
)
def test_bad_options_are_named_and_leave_nothing(run, cohort, tmp_path, options, words):
    assert words in run(cohort, *options, status=2).stderr
    assert not (tmp_path / "out").exists()


def test_options_without_effect_draw_a_warning(run, cohort):
    warnings = run(cohort, "--height", 2, "--method", "ridge", "--statistics", "max-t").stderr
    assert "--height is ignored" in warnings
    assert "--method is ignored" in warnings
