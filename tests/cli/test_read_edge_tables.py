"""Tables of edges, wide or long, have ID columns, other columns and edges."""

import numpy as np
import pandas as pd
import pytest
from small_cohort import IDS, MATRICES, NAMES, TABLE, N, P, assert_mentions, assert_same

SHUFFLED = np.random.default_rng(1).permutation(N)
A, B = np.triu_indices(P, 1)
PAIRS = [f"{NAMES[a]}~{NAMES[b]}" for a, b in zip(A, B, strict=True)]
NUMBERED = [f"edge_{k + 1}" for k in range(len(A))]
PEOPLE = np.repeat([f"P{k}" for k in range(6)], 2)


@pytest.fixture(scope="module")
def clean(study):
    return study.coefficients()


def edges(header=PAIRS):
    return pd.DataFrame(MATRICES[:, A, B], columns=header)


def saved(study, frame, suffix=".csv"):
    path = study.new(suffix)
    if suffix == ".xlsx":
        frame.to_excel(path, index=False)
    else:
        frame.to_csv(path, index=False, sep="," if suffix == ".csv" else "\t")
    return path


HEADERS = pytest.mark.parametrize(
    ("header", "options"), [(PAIRS, []), (NUMBERED, ["--edge-order", "upper"])]
)


@HEADERS
@pytest.mark.parametrize("visits", [["pre", "post"], [1, 2]])
@pytest.mark.parametrize("at_the_end", [False, True])
def test_scans_are_joined_by_all_their_columns(study, clean, header, options, visits, at_the_end):
    scans = pd.DataFrame({"person": PEOPLE, "wave": visits * 6})
    wide = pd.concat([edges(header), scans] if at_the_end else [scans, edges(header)], axis=1)
    table = saved(study, pd.concat([scans, TABLE[["score"]]], axis=1))
    arguments = [saved(study, wide.iloc[SHUFFLED]), *options, "--id-column", "person,wave"]
    assert_same(study.coefficients(*arguments, table=table), clean)
    assert "as notes" not in study.inspect(*arguments, table=table)


def test_the_ids_need_not_be_the_first_column(study, clean):
    front = pd.DataFrame({"motion": np.linspace(0.1, 0.4, N), "arm": list("ab") * 6, "who": IDS})
    wide = saved(study, pd.concat([front, edges()], axis=1).iloc[SHUFFLED])
    assert_same(study.coefficients(wide), clean)
    assert_mentions(study.inspect(wide), "Left out", "'motion'", "'arm'")


@HEADERS
@pytest.mark.parametrize("suffix", [".tsv", ".xlsx"])
@pytest.mark.parametrize("columns", [["score", "site", "age"], ["age", "participant_id", "score"]])
def test_one_table_for_everything(study, clean, header, options, suffix, columns):
    whole = saved(study, pd.concat([TABLE[columns], edges(header)], axis=1), suffix)
    assert_same(study.coefficients(whole, *options, table=whole), clean)


def test_one_table_is_filtered_and_exported_without_its_edges(study):
    whole = saved(study, pd.concat([edges(), TABLE], axis=1))
    where = ["--where", "site=Köln"]
    assert_same(study.coefficients(whole, *where, table=whole), study.coefficients(None, *where))
    out = study.new()
    study.run("export", "--matrices", whole, "--subjects", whole, "--out", out)
    assert list(pd.read_csv(out / "subjects.tsv", sep="\t")) == ["subject", "score", "age", "site"]


def listed(matrix, regions=("source", "target"), **measures):
    frame = pd.DataFrame({regions[0]: A + 1, regions[1]: B + 1})
    return frame.assign(**{name: make(matrix[A, B]) for name, make in measures.items()})


def each_listed(study, suffix=".tsv", **keywords):
    def write(path, matrix):
        saved(study, listed(matrix, **keywords), suffix).rename(path)

    return study.each(write, "{}" + suffix)


def same(values):
    return values


def counts(values):
    return np.round(np.abs(values) * 90).astype(int)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("regions", [("source", "target"), ("i", "j")])
@pytest.mark.parametrize("other", ["weight", "fibres"])
def test_variable_chooses_the_measure(study, clean, suffix, regions, other):
    folder = each_listed(study, suffix, regions=regions, **{other: counts, "MD": same})
    assert_same(study.coefficients(folder, "--edge-list", "--variable", "MD"), clean)
    assert_mentions(study.refusal(folder, "--edge-list", "--variable", "FA"), "'FA'", "MD")


def test_small_counts_are_not_taken_for_regions(study, clean):
    folder = each_listed(study, regions=("i", "j"), steps=lambda _: A + B, MD=same)
    assert_same(study.coefficients(folder, "--edge-list", "--variable", "MD"), clean)


def test_several_measures_need_a_choice(study):
    folder = each_listed(study, fibres=counts, MD=same)
    assert_mentions(study.refusal(folder, "--edge-list"), "fibres", "MD", "--variable")


def test_options_that_an_edge_list_cannot_follow_are_refused(study):
    folder = each_listed(study, z=same)
    assert_mentions(study.refusal(folder, "--edge-list", "--variable", "FA"), "only z")
    assert_mentions(study.refusal(folder, "--edge-list", "--slice", 2), "--slice")


@pytest.mark.parametrize("keywords", [{"rho": same}, {"n": counts, "length": same, "MD": same}])
def test_the_advice_for_an_edge_list_is_edge_list(study, keywords):
    message = study.refusal(each_listed(study, **keywords))
    assert "--edge-list" in message
    assert "--edge-order" not in message


def long_table(keys, regions=("source", "target")):
    parts = [
        listed(MATRICES[i], regions, z=same).assign(**{k: v[i] for k, v in keys.items()})
        for i in SHUFFLED
    ]
    return pd.concat(parts).sample(frac=1, random_state=0)


@pytest.mark.parametrize("regions", [("from", "to"), ("seed", "roi")])
@pytest.mark.parametrize("keys", [{"who": IDS}, {"site": TABLE.site, "n": np.arange(N) + 1}])
def test_a_long_table_is_a_cohort(study, clean, regions, keys):
    frame = long_table(keys, regions)
    for column in regions:
        frame[column] = "R" + frame[column].astype(str)
    assert_same(study.coefficients(saved(study, frame), "--edge-list"), clean)


def test_a_long_table_of_scans_and_measures(study, clean):
    scans = {"person": PEOPLE, "wave": np.tile([1, 2], 6)}
    frame = long_table(scans).assign(band="alpha")
    both = saved(study, pd.concat([frame.assign(band="beta", z=0.5), frame]))
    table = saved(study, TABLE[["score"]].assign(**scans))
    options = ["--edge-list", "--id-column", "person,wave"]
    assert_same(study.coefficients(both, *options, "--variable", "alpha", table=table), clean)
    assert_mentions(study.refusal(both, *options, table=table), "has 2 matrices")


def test_a_melted_table_of_named_edges(study, clean):
    melted = saved(study, edges().assign(who=IDS).iloc[SHUFFLED].melt("who", var_name="edge"))
    assert "--edge-list" in study.refusal(melted)
    regions = ["--regions", study.text("\n".join(NAMES))]
    assert_same(study.coefficients(melted, "--edge-list", *regions), clean)


@pytest.mark.parametrize(("ends", "options"), [(NAMES, []), (range(P), ["--edge-list"])])
def test_a_column_for_each_subject(study, clean, ends, options):
    pairs = pd.DataFrame({"a": np.array(ends)[A], "b": np.array(ends)[B]})
    frame = pairs.assign(**{IDS[i]: MATRICES[i][A, B] for i in SHUFFLED})
    assert_same(study.coefficients(saved(study, frame), *options), clean)


def test_whole_matrices_beside_columns_of_ids(study, clean):
    blocks = [
        pd.DataFrame(MATRICES[i], columns=NAMES).assign(who=IDS[i], roi=NAMES) for i in SHUFFLED
    ]
    stacked = pd.concat(blocks)[["who", "roi", *NAMES]]
    rows = (
        pd.DataFrame(MATRICES.reshape(N, -1)).add_prefix("V").assign(visit=1, id=np.arange(N) + 1)
    )
    for frame in (stacked, rows.iloc[SHUFFLED]):
        assert_same(study.coefficients(saved(study, frame)), clean)
