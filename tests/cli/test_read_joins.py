"""Several tables of subjects, those of SPSS and Stata, and a list of the matrices' paths."""

import bz2
import datetime
import gzip
import json
import lzma

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from small_cohort import IDS, MATRICES, TABLE, N, assert_mentions, assert_same

SHUFFLED = np.random.default_rng(1).permutation(N)
COVARIATES = ["--covariates", "age,site"]


@pytest.fixture(scope="module")
def folder(study):
    return study.each(np.savetxt, "{}.txt")


@pytest.fixture(scope="module")
def clean(study):
    return study.coefficients(None, *COVARIATES)


def csv(study, frame, **keywords):
    return study.text(frame.to_csv(index=False, **keywords))


def more(*tables):
    return [word for table in tables for word in ("--subjects", table)]


def test_tables_with_the_same_columns_are_stacked(study, clean, folder):
    first = csv(study, TABLE[:7])
    second = csv(study, TABLE[6:].iloc[:, ::-1].rename(columns=str.upper))
    for matrices in (None, folder):
        assert_same(study.coefficients(matrices, *more(second), *COVARIATES, table=first), clean)


def test_other_tables_are_joined_by_id(study, clean, folder):
    ages = TABLE[["age", "score"]].assign(subject=[f"{k + 1:03}" for k in range(N)]).iloc[SHUFFLED]
    ages.loc[99] = [30, 1.5, "099"]
    sites = study.new(".xlsx")
    TABLE[["participant_id", "site"]][::-1].to_excel(sites, index=False)
    first = csv(study, TABLE[["participant_id", "score"]])
    others = more(csv(study, ages, sep=";", decimal=","), sites)
    for matrices in (None, folder):
        assert_same(study.coefficients(matrices, *others, *COVARIATES, table=first), clean)


def test_sites_whose_tables_differ_in_a_spare_column(study, clean, folder):
    first, second = csv(study, TABLE[:5]), csv(study, TABLE[5:].assign(coil="x"))
    assert_same(study.coefficients(folder, *more(second), *COVARIATES, table=first), clean)


def test_one_row_serves_several_visits(study, clean, folder):
    people = csv(study, TABLE[["participant_id", "site"]])
    visits = TABLE.drop(columns="site").assign(visit="first")
    visits = csv(study, pd.concat([visits.assign(visit="second", score=0), visits]))
    options = [*COVARIATES, "--where", "visit=first"]
    for first, second in [(people, visits), (visits, people)]:
        assert_same(study.coefficients(folder, *more(second), *options, table=first), clean)


def test_conflicts_name_both_places(study, folder):
    other = TABLE.copy()
    other.loc[3, "age"] = 99.5
    second = csv(study, other[["participant_id", "age"]])
    message = study.refusal(folder, *more(second))
    assert_mentions(message, "'age' for sub-4", f"line 5 of {study.table}", f"line 5 of {second}")
    assert_mentions(study.refusal(folder, *more(csv(study, other))), "'sub-4' is duplicated")
    strangers = csv(study, pd.DataFrame({"id": ["x", "y"], "iq": [1, 2]}))
    assert_mentions(study.refusal(folder, *more(strangers)), "no IDs in common")


def test_a_bad_cell_is_named_with_its_own_file(study, folder):
    second = csv(study, pd.DataFrame({"id": IDS[::-1], "iq": [100, "tall", *range(90, 100)]}))
    assert f"line 3 of {second}" in study.refusal(folder, *more(second), "--covariates", "iq")


CODED = TABLE.assign(site=TABLE.site.map({"Zürich": 1.0, "Köln": 2.0}), ill=[0.0, 1.0] * 6)
LABELS = {"site": {1: "Zürich", 2: "Köln"}, "ill": {0: "well", 1: "sick"}, "age": {99: "old"}}


def statistics_file(study, kind, frame=CODED, **keywords):
    path = study.new("." + kind.lstrip("z").rstrip("0123456789"))
    if "sav" in kind:
        keywords["compress"] = kind == "zsav"
    else:
        keywords["version"] = int(kind[3:])
    write = pyreadstat.write_sav if "sav" in kind else pyreadstat.write_dta
    write(frame, str(path), variable_value_labels=LABELS, **keywords)
    return path


@pytest.mark.parametrize("kind", ["sav", "zsav", "dta14", "dta15"])
def test_value_labels_are_levels(study, clean, folder, kind):
    table = statistics_file(study, kind, CODED.iloc[SHUFFLED])
    assert_same(study.coefficients(folder, *COVARIATES, table=table), clean)
    assert "Köln" in study.inspect(folder, *COVARIATES, table=table)
    for value in ("2", "Köln"):
        assert "keeps 8 of 12" in study.inspect(folder, "--where", f"site={value}", table=table)


@pytest.mark.parametrize(("options", "positive"), [([], "sick"), (["--positive-class", 0], "well")])
def test_classes_keep_the_order_of_their_codes(study, options, positive):
    table = statistics_file(study, "sav")
    out = study.fit(None, "--family", "binomial", *options, table=table, outcome="ill")
    assert f'"positive_class": "{positive}"' in json.dumps(
        json.loads((out / "model.json").read_text())
    )


def test_declared_missing_codes(study):
    frame = CODED.assign(score=[-7, 98.5, *TABLE.score[2:]])
    ranges = {"score": [-7, {"lo": 90, "hi": 99}]}
    spss = statistics_file(study, "sav", frame, missing_ranges=ranges)
    frame = CODED.assign(score=["a", None, *TABLE.score[2:]])
    stata = statistics_file(study, "dta14", frame, missing_user_values={"score": ["a"]})
    for table in (spss, stata):
        assert "Left out 2 with no value for score: sub-1, sub-2" in study.inspect(table=table)


def test_dates_and_single_precision(study):
    frame = CODED.assign(day=[datetime.date(2021, 3, k + 1) for k in range(N)], fd=np.float32(0.1))
    old = study.new(".dta")
    frame.assign(day=pd.to_datetime(frame.day)).to_stata(
        old, version=114, convert_dates={"day": "td"}
    )
    for table in (statistics_file(study, "sav", frame), old):
        assert "keeps 8 of 12" in study.inspect(None, "--where", "day>2021-03-04", table=table)
    assert "Subjects       12" in study.inspect(None, "--where", "fd<=0.1", table=old)


@pytest.mark.parametrize("kind", ["sav", "dta14"])
def test_a_truncated_file_is_refused(study, kind):
    whole = statistics_file(study, kind).read_bytes()
    assert "file cannot be read" in study.refusal(table=study.text(whole[: -len(whole) // 4]))


@pytest.mark.parametrize(
    ("contents", "suffix", "line"),
    [
        (gzip.compress(b"RDX3\nX\n\0\0\0\3"), ".RData", "get(load("),
        (lzma.compress(b"RDX3\nX\n\0\0\0\3"), ".rda", "get(load("),
        (bz2.compress(b"X\n\0\0\0\3"), ".rds", "readRDS("),
        (b"PAR1\x15\0PAR1", ".pq", "read_parquet("),
    ],
)
def test_other_formats_are_named_with_their_conversion(study, contents, suffix, line):
    path = study.text(contents, suffix)
    assert f'{line}"{path}")' in study.refusal(table=path)
    assert line in study.refusal(path)


def test_a_list_of_paths_is_joined_by_id(study, clean, folder):
    relative = [f"{folder.name}\\{IDS[i]}.txt" for i in SHUFFLED]
    absolute = ["path", *(f'"{folder / IDS[i]}.txt"' for i in SHUFFLED), ""]
    for text in ("\r\n".join(relative).encode("utf-16"), "\n".join(absolute)):
        assert_same(study.coefficients(study.text(text, ".txt"), *COVARIATES), clean)


def test_a_list_of_paths_without_ids_gives_the_order(study, clean):
    names = [chr(ord("a") + k) for k in SHUFFLED]
    folder = study.each(np.savetxt, "{}.csv", MATRICES, names)
    lines = [f"{folder.name}/{name}.csv\n" for name in names]
    paths = study.text("".join(lines), ".txt")
    assert_same(study.coefficients(paths, *COVARIATES), clean)
    assert "in the list's order" in study.inspect(paths)
    assert "lists 11 files" in study.refusal(study.text("".join(lines[1:]), ".txt"))
    lines[2] = "gone/c.csv\n"
    assert "line 3: there is no file gone/c.csv" in study.refusal(
        study.text("".join(lines), ".txt")
    )
