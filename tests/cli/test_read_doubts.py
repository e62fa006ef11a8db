"""Files that could pass for something else: each is read rightly, refused, or draws a warning."""

import json

import numpy as np
import pandas as pd
import pytest
import scipy.io
from small_cohort import (
    IDS,
    MATRICES,
    NAMES,
    TABLE,
    N,
    P,
    assert_mentions,
    assert_same,
    labelled,
)

ORDER = np.random.default_rng(3).permutation(N)
ROWS = MATRICES[(slice(None), *np.tril_indices(P, -1))]


@pytest.fixture(scope="module")
def expected(study):
    return study.coefficients()


def table_with(study, **columns):
    return study.text(TABLE.assign(**columns).to_csv(index=False))


def test_row_numbers_that_may_be_ids_in_another_order_are_refused(study, expected):
    numbered = study.text(pd.DataFrame(ROWS, index=range(1, N + 1)).to_csv())
    assert_same(study.coefficients(numbered, "--edge-order", "lower"), expected)
    shuffled = study.text(TABLE.iloc[ORDER].to_csv(index=False))
    assert "another order" in study.refusal(numbered, "--edge-order", "lower", table=shuffled)


SAVERS = {
    "text.npz": lambda path, fc, ids: np.savez(path, fc=fc, subjects=ids),
    "bytes.npz": lambda path, fc, ids: np.savez(path, fc=fc, ids=ids.astype("S")),
    "numbers.npz": lambda path, fc, ids: np.savez(path, fc=fc, subject_id=ORDER + 1),
    "cells.mat": lambda path, fc, ids: scipy.io.savemat(path, {"fc": fc, "subs": ids.astype("O")}),
    "struct.mat": lambda path, fc, ids: scipy.io.savemat(
        path, {"S": np.array([*zip(ids, fc, strict=True)], dtype=[("id", "O"), ("fc", "O")])}
    ),
}


@pytest.mark.parametrize("name", SAVERS)
def test_ids_beside_a_stack_join_it(study, expected, name):
    path = study.new(name)
    SAVERS[name](path, MATRICES[ORDER], np.array(IDS)[ORDER])
    assert_same(study.coefficients(path), expected)


def test_ids_that_the_table_lacks_leave_row_order_and_a_warning(study):
    path = study.new(".npz")
    np.savez(path, fc=MATRICES, subjects=list("abcdefghijkl"))
    assert_mentions(study.inspect(path), "by row order", "that the table lacks")


def test_labels_beside_a_matrix_align_it(study, expected):
    seeds = iter([None, *range(N)])

    def write(path, matrix):
        frame = labelled(matrix, next(seeds))
        scipy.io.savemat(path, {"fc": frame.to_numpy(), "labels": np.array(frame.index, "O")})

    assert_same(study.coefficients(study.each(write, "{}.mat")), expected)


def workbook(path, **sheets):
    with pd.ExcelWriter(path) as book:
        for name, frame in sheets.items():
            frame.to_excel(book, sheet_name=name)
    return path


def test_a_choice_of_worksheets_is_left_to_the_user(study, expected):
    table = workbook(study.new(".xlsx"), old=TABLE.assign(score=1), final=TABLE)
    assert_mentions(study.refusal(table=table), "'old', 'final'", "--sheet")
    assert_same(study.coefficients(None, "--sheet", "final", table=table), expected)
    assert_mentions(study.refusal(table=table, outcome="iq"), "none of the worksheets", "iq")
    books = study.each(lambda f, m: workbook(f, p=labelled(m * m), r=labelled(m)), "{}.xlsx")
    assert_mentions(study.refusal(books), "'p', 'r'", "--variable")
    assert_same(study.coefficients(books, "--variable", "r"), expected)


def scans(study, *kinds):
    names = [f"{subject}_{kind}" for kind in kinds for subject in IDS]
    return study.each(np.savetxt, matrices=[*MATRICES] * len(kinds), ids=names)


def test_averages_over_more_than_runs_and_odd_sessions_draw_warnings(study):
    assert "warning" not in study.inspect(scans(study, "run-1", "run-2"), "--average-runs")
    tasks = study.inspect(scans(study, "task-rest", "task-nback"), "--average-runs")
    assert "differ in more than the run" in tasks
    assert "'space-'" in study.refusal(scans(study, "space-a", "space-b"), "--average-runs")
    folder = scans(study, "ses-pre")
    (folder / "sub-3_ses-pre.csv").rename(folder / "sub-3_ses-post.csv")
    assert_mentions(study.inspect(folder), "11 of 12 have 'ses-pre'", "sub-3_ses-post.csv")


@pytest.mark.parametrize("sessions", [(1, 2), ("pre", "post")])
def test_sessions_need_no_bids_prefix_in_the_table(study, sessions):
    folder = scans(study, *(f"ses-{session}" for session in sessions))
    table = study.text(pd.concat(TABLE.assign(session=s) for s in sessions).to_csv(index=False))
    options = ["--id-column", "participant_id,session", "--covariates", "age"]
    model = study.fit(folder, *options, table=table)
    assert len(study.predict(model, folder, "--subjects", table)) == 2 * N


def test_ids_as_bids_and_as_excel_change_them(study, expected):
    folder = study.each(np.savetxt, ids=[f"sub-NDARINVA{i}X" for i in range(N)])
    table = table_with(study, participant_id=[f"NDAR_INVA{i}X" for i in range(N)])
    assert_same(study.coefficients(folder, table=table), expected)
    rounded = table_with(study, participant_id=["1.2E+07", *IDS[1:]])
    assert "rounded by a spreadsheet" in study.refusal(study.each(np.savetxt), table=rounded)


@pytest.mark.parametrize(
    ("nodes", "header"),
    [
        (range(1, P + 1), True),
        (range(P), True),
        (list("abcdef"), True),
        ([f"Region{i + 1}" for i in range(P)], False),
    ],
)
def test_the_first_line_of_an_edge_list_is_told_from_a_header(study, expected, nodes, header):
    def write(path, matrix):
        pairs = zip(*np.triu_indices(P, 1), strict=True)
        edges = pd.DataFrame([(nodes[a], nodes[b], matrix[a, b]) for a, b in pairs])
        edges.to_csv(path, index=False, header=header)

    assert_same(study.coefficients(study.each(write), "--edge-list"), expected)


def test_a_clock_is_no_region_and_regions_are_no_time_points(study):
    series = np.random.default_rng(1).normal(size=(N, 30, P))
    expected = study.coefficients(study.array([np.corrcoef(one.T) for one in series]))

    def write(path, values):
        clock = pd.Index(0.72 * np.arange(30), name="Onset (s)")
        pd.DataFrame(values, clock, NAMES).to_csv(path)

    folder = study.each(write, matrices=series)
    assert_same(study.coefficients(folder, "--time-series", "rows"), expected)
    assert "--time-series rows" in study.refusal(folder, "--time-series", "columns")


def test_labels_as_matlab_and_r_write_them(study, expected):
    codes = 2001 + 10 * np.arange(P)

    def frame(path, matrix):
        framed = np.block([[0, codes], [codes[:, None], matrix + 1 / 512]])
        np.savetxt(path, framed, "%.12g")

    assert_same(study.coefficients(study.each(frame)), expected)
    names = [f"7Networks_LH-{i}" for i in range(P)]
    mangled = ["X" + name.replace("-", ".") for name in names]
    folder = study.each(lambda path, matrix: pd.DataFrame(matrix, names, mangled).to_csv(path))
    assert_same(study.coefficients(folder), expected)


def test_stray_levels_and_marks_among_numbers(study):
    for site in (["?", "?", *"ab" * 5], ["A.", *"ab" * 5, "a"], [-9999, -9999, *[1, 2] * 5]):
        options = ["--covariates", "site", "--categorical", "site"]
        report = study.inspect(None, *options, table=table_with(study, site=site))
        assert f"'site' has '{site[0]}'" in report
    for mark in (".", "<5"):
        table = table_with(study, age=[mark] * 7 + [20, 30, 30, 40, 40])
        assert "is not a number" in study.refusal(None, "--covariates", "age", table=table)


@pytest.mark.parametrize(
    "text",
    [
        "Background\n" + "\n".join(NAMES),
        pd.Series(NAMES, range(1, P + 1), name="x").to_csv(quoting=2),
        pd.DataFrame({"ROI": range(1, P + 1), "name": NAMES})[::-1].to_csv(index=False),
    ],
)
def test_lists_of_regions(study, text):
    model = study.fit(None, "--regions", study.text(text)) / "model.json"
    assert json.loads(model.read_text())["recipe"]["rows"]["names"] == NAMES


def test_only_tables_of_regions_in_one_order_are_joined(study):
    names = study.text(pd.DataFrame({"name": NAMES})[::-1].to_csv(index_label="index"))
    places = study.text("1 2 3\n" * P)
    assert "cannot be matched" in study.refusal(None, "--regions", names, places)


def test_predict_aligns_unlabelled_matrices_by_their_regions(study):
    model = study.fit(None, "--regions", study.text("\n".join(NAMES)))
    backwards = [
        study.array(MATRICES[:, ::-1, ::-1]),
        "--regions",
        study.text("\n".join(NAMES[::-1])),
    ]
    assert_same(
        study.predict(model, *backwards).prediction, study.predict(model, study.stack).prediction
    )


TRIANGLES = {
    "lower": lambda p: np.tril_indices(p, -1),
    "upper": lambda p: np.triu_indices(p, 1),
    "lower-diagonal": np.tril_indices,
    "upper-diagonal": np.triu_indices,
}


@pytest.mark.parametrize("right", ["lower-diagonal", "upper-diagonal"])
def test_a_constant_diagonal_refutes_every_other_order(study, right):
    rows = study.array(MATRICES[(slice(None), *TRIANGLES[right](P))])
    for wrong in TRIANGLES.keys() - {right}:
        assert f"use --edge-order {right}" in study.refusal(rows, "--edge-order", wrong)


@pytest.mark.parametrize("regions", [60, 240])
@pytest.mark.parametrize(("right", "wrong"), [("lower", "upper"), ("upper", "lower")])
def test_correlations_in_the_other_triangle_draw_a_warning(study, regions, right, wrong):
    rng = np.random.default_rng(regions)
    networks = rng.normal(size=(N, 4, 100))[:, rng.integers(4, size=regions)]
    series = networks + rng.normal(size=networks.shape)
    vectors = np.array([np.corrcoef(one)[TRIANGLES[right](regions)] for one in series])
    vectors[0, :5] = np.nan
    for rows in (study.array(vectors), study.array(np.arctanh(vectors))):
        assert "probably wrong" not in study.inspect(rows, "--edge-order", right)
        assert f"only with --edge-order {right}" in study.inspect(rows, "--edge-order", wrong)
    for other in (rng.normal(size=vectors.shape), rng.poisson(0.5, vectors.shape)):
        assert "probably wrong" not in study.inspect(study.array(other), "--edge-order", wrong)


def test_two_subjects_with_one_matrix_are_named(study):
    matrices = MATRICES.copy()
    matrices[7] = matrices[2]
    assert_mentions(study.inspect(study.array(matrices)), "same matrix", "sub-3 and sub-8")
