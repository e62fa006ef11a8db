"""The command's readers and reports, from Python."""

import pickle
import re

import numpy as np
import pandas as pd
import pytest
import scipy.io
from numpy.testing import assert_allclose, assert_array_equal
from spinnerfit import (
    SpinnerClassifier,
    SpinnerRegressor,
    SpinnerSurvival,
    evaluate,
    load_model,
    read_cohort,
    stability,
    test_subnetworks,
)

pytestmark = pytest.mark.filterwarnings("ignore::spinnerfit.FitWarning")
REGIONS = pd.DataFrame({"name": list("abcdefghij"), "network": ["front", "back"] * 5}).assign(
    x=np.linspace(-40, 40, 10), y=np.tile([-30.0, 20.0], 5), z=10.0
)


def test_a_cohort_is_joined_by_id(cohort, tmp_path):
    (tmp_path / "my scans").mkdir()
    for k in range(4):
        scipy.io.savemat(tmp_path / f"my scans/00{k}.mat", {"Z": cohort.X[k]})
    table = {
        "id": ["003", "001", "000", "002"],
        "age": [3, 1, -9999, 2],
        "hand": ["-left", "", 'a "b"', "c"],
    }
    pd.DataFrame(table).to_csv(tmp_path / "table.csv", index=False)
    REGIONS.to_csv(tmp_path / "regions.csv", index=False)
    files = tmp_path / "my scans", tmp_path / "table.csv"
    options = {"regions": tmp_path / "regions.csv", "na_values": [-9999], "symmetrize": False}

    read = read_cohort(*files, **options, also={"again": files[0]})
    matrices, table, regions = read
    assert list(table.index) == ["000", "001", "002", "003"]
    assert_array_equal(table.age, [np.nan, 1, 2, 3])
    assert list(table.hand.dropna()) == ['a "b"', "c", "-left"]
    assert_allclose(matrices, cohort.X[:4])
    assert_array_equal(read.also["again"], matrices)
    pd.testing.assert_frame_equal(regions, REGIONS, check_like=True, check_dtype=False)

    with pytest.warns(UserWarning, match="Left out 1 with no value for age: 000"):
        assert len(read_cohort(*files, **options, outcome="age").matrices) == 3
    with pytest.raises(ValueError, match="agee"):
        read_cohort(*files, outcome="agee")
    with pytest.raises(ValueError, match="--tiem-series"):
        read_cohort(*files, tiem_series="rows")


def test_a_cohort_is_read_from_frames_and_arrays(cohort):
    ids, matrices = ["s1", "s2", "s3", "s4"], cohort.X[:4]
    ages = pd.DataFrame({"age": [20.5, 31, 42, 53], "site": pd.Categorical([1, 2, 1, 2])}, ids)
    hands = pd.DataFrame({"id": ids[::-1], "hand": list("LRRR")})
    by_id = dict(zip(ids[::-1], matrices[::-1], strict=True))
    read = read_cohort(by_id, [ages, hands], regions=REGIONS, also={"twice": 2 * matrices})
    assert_allclose(read.matrices, matrices)
    assert_allclose(read.also["twice"][:, 0, 1], 2 * matrices[:, 0, 1])
    assert (list(read.table.index), list(read.table.hand)) == (ids, list("RRRL"))
    assert list(read.regions.name) == list(REGIONS.name)
    assert list(read_cohort(list(matrices), ages).table.site.cat.categories) == ["1", "2"]

    pairs = zip(*np.triu_indices(10, 1), strict=True)
    edges = {f"{REGIONS.name[a]}-{REGIONS.name[b]}": matrices[:, a, b] for a, b in pairs}
    whole = ages.assign(**edges)
    assert_allclose(read_cohort(whole, whole).matrices[:, 2, 7], matrices[:, 2, 7])
    with pytest.raises(ValueError, match=r"^subjects.csv: there is no column 'iq'"):
        read_cohort(matrices, ages, outcome="iq")


def test_an_absent_command_is_explained(monkeypatch):
    monkeypatch.delenv("SPINNERFIT", raising=False)
    monkeypatch.setenv("PATH", "")
    with pytest.raises(FileNotFoundError, match="Install the wheel"):
        read_cohort("anything")


def words_of(page):
    """Without the numbers, which another BLAS rounds otherwise."""
    return re.findall(r"[A-Za-z]{3,}", re.sub(r"<(script|svg).*?</\1>", "", page, flags=re.DOTALL))


def assert_same_report(report, folder):
    assert set(report.figures) == {path.stem for path in (folder / "figures").iterdir()}
    assert words_of(report.html) == words_of((folder / "report.html").read_text())


@pytest.mark.parametrize("family", ["gaussian", "binomial", "multinomial", "cox"])
def test_a_fits_report_is_the_commands(cohort, run_command, tmp_path, family):
    y = {
        "gaussian": cohort.y,
        "binomial": cohort.classes,
        "multinomial": np.array(["a", "b", "c"])[np.argsort(np.argsort(cohort.y)) // 27],
        "cox": np.random.default_rng(0).exponential(np.exp(-cohort.y)),
    }[family]
    table = pd.DataFrame({"subject": range(80), "y": y, "event": np.arange(80) % 5 > 0}).join(
        cohort.covariates
    )
    REGIONS.to_csv(tmp_path / "regions.csv", index=False)
    flags = [
        "--family",
        family,
        "--outcome",
        "y",
        "--covariates",
        "age",
        "--regions",
        "regions.csv",
    ]
    flags += [
        "--grid-nuclear",
        "2,6",
        "--grid-l1",
        "1,3",
        *(["--event", "event"] if family == "cox" else []),
    ]
    flags += ["--positive-class", "patient"] if family == "binomial" else []
    folder = run_command("fit", cohort.X, table, *flags)

    kind = {"gaussian": SpinnerRegressor, "cox": SpinnerSurvival}.get(family, SpinnerClassifier)
    model = kind(grid_nuclear=[2, 6], grid_l1=[1, 3])
    model.fit(
        cohort.X, table[["y", "event"]] if family == "cox" else table.y, covariates=table[["age"]]
    )
    model.cv_results_.clear()
    assert_same_report(pickle.loads(pickle.dumps(model)).report(REGIONS), folder)
    with pytest.raises(ValueError, match="has no report"):
        load_model(folder).report()


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_an_evaluations_report_is_the_commands(cohort, run_command, n_jobs):
    flags = ["--outcome", "y", "--family", "binomial", "--method", "ridge", "--permutations", 3]
    flags += ["--positive-class", "patient"]
    folder = run_command("evaluate", cohort.X, {"subject": range(80), "y": cohort.classes}, *flags)
    y = pd.Series(cohort.classes, name="y")
    found = evaluate(
        SpinnerClassifier(method="ridge"), cohort.X, y, n_permutations=3, n_jobs=n_jobs
    )
    assert_same_report(found.report(), folder)


def test_a_report_names_the_regions_shows_itself_and_overwrites_nothing(cohort, tmp_path):
    arguments = SpinnerRegressor(2.0, 1.0), cohort.X, cohort.y
    regions = REGIONS.assign(name="<i>" + REGIONS.name)
    for result in (
        stability(*arguments, n_resamples=3, regions=regions),
        test_subnetworks(*arguments, n_permutations=19, regions=regions),
    ):
        report = result.report()
        assert "&#60;i&#62;a" in report.html
        assert report._repr_html_().count("<") == 2
        assert all(svg._repr_svg_().rstrip().endswith("</svg>") for svg in report.figures.values())
    assert report.save(tmp_path).read_text() == report.html
    with pytest.raises(FileExistsError, match="overwrite=True"):
        report.save(tmp_path)
    with pytest.raises(ValueError, match="regions has 3 rows, but the matrices need 10"):
        arguments[0].fit(*arguments[1:]).report(["a", "b", "c"])
