"""`export` writes what the readers understood, in one order."""

import numpy as np
import pandas as pd
from model_cohort import SmallCohort, read_summary, read_tsv
from numpy.testing import assert_allclose, assert_array_equal
from small_cohort import MATRICES


def test_every_column_follows_its_matrix(spinnerfit, tmp_path):
    (tmp_path / "scans").mkdir()
    for number in (1, 2, 10, 11):
        edge = number / 100
        np.savetxt(tmp_path / f"scans/sub-{number}.txt", edge + (1 - edge) * np.eye(3))
    (tmp_path / "table.csv").write_text(
        "id;age;sex;scanner;dose\nsub-10;10,5;f;2;3\nsub-1;1,5;F;1;<5\n"
        "sub-3;3,5;M;1;4\nsub-2;-9999;M;;6\n"
    )
    flags = ["--matrices", "scans", "--subjects", "table.csv", "--na-values", "-9999"]
    run = spinnerfit("export", *flags, "--categorical", "scanner", "--out", "out", cwd=tmp_path)
    assert all(word in run.stderr for word in ("sub-3", "sub-11", "'dose' is left as text"))

    table = read_tsv(tmp_path / "out/subjects.tsv")
    assert list(table.subject) == ["sub-1", "sub-2", "sub-10"]
    assert_array_equal(table.age, [1.5, np.nan, 10.5])
    assert table.sex[0] == table.sex[2] != table.sex[1]
    assert list(table.dose) == ["<5", "6", "3"]
    assert list(read_tsv(tmp_path / "out/columns.tsv").kind) == ["number", *["label"] * 3]
    matrices = np.load(tmp_path / "out/matrices.npy")
    assert_allclose(matrices[:, 0], [[1, 0.01, 0.01], [1, 0.02, 0.02], [1, 0.1, 0.1]])


def test_the_exported_cohort_gives_the_same_fit(spinnerfit, tmp_path):
    files = SmallCohort(tmp_path).files()
    spinnerfit("export", *files, "--out", tmp_path / "plain")
    plain = ["--matrices", tmp_path / "plain/matrices.npy"]
    plain += ["--subjects", tmp_path / "plain/subjects.tsv"]
    model = ["--outcome", "gaussian", "--covariates", "age,sex", "--grid-size", 3]
    for name, cohort in {"first": files, "second": plain}.items():
        spinnerfit("fit", *cohort, *model, "--out", tmp_path / name)
    first, second = (read_summary(tmp_path / name) for name in ("first", "second"))
    assert (first["objective"], first["cv"]) == (second["objective"], second["cv"])


def test_repeated_scans_keep_their_person_and_covariances_their_diagonal(spinnerfit, tmp_path):
    ids = [f"sub-{person}_ses-{visit}" for person in (1, 2, 3) for visit in (1, 2)]
    covariances = np.array([np.cov(x) for x in np.random.default_rng(0).normal(size=(6, 4, 30))])
    np.save(tmp_path / "all.npy", covariances)
    pd.DataFrame({"participant_id": ids}).to_csv(tmp_path / "table.csv", index=False)
    spinnerfit(
        "export", "--matrices", "all.npy", "--subjects", "table.csv", "--out", "out", cwd=tmp_path
    )
    assert list(read_tsv(tmp_path / "out/subjects.tsv").person) == [0, 0, 1, 1, 2, 2]
    assert_allclose(np.load(tmp_path / "out/matrices.npy"), covariances)


def test_the_manifest_has_the_warnings_and_locates_the_numbers(study):
    out = study.new()
    also = ["--also", f"part={study.array(MATRICES[:, :4, :4])}", "--where", "site!=Bonn"]
    run = study.run("export", *study.cohort(None, None, "score"), *also, "--out", out)
    manifest = pd.read_csv(out / "manifest.tsv", sep="\t", keep_default_na=False)
    entries = manifest.set_index(["set", "field"]).value
    assert entries["", "format_version"] == "1"
    assert run.stderr == "warning: " + entries["", "warning"].removeprefix("'") + "\n"
    part = entries["part"]
    values = np.fromfile(out / part["folder"] / "matrices.npy", offset=int(part["offset"]))
    shape = (-1, int(part["rows"]), int(part["columns"]))
    assert_array_equal(values.reshape(shape), MATRICES[:, :4, :4])
