"""Tables as spreadsheets save them, joining by ID, and the coding of columns."""

import numpy as np
import openpyxl
import pytest
from small_cohort import IDS, MATRICES, TABLE, N, assert_mentions, assert_same

CLEAN = TABLE.to_csv(index=False)
COVARIATES = ["--covariates", "age,site"]


@pytest.fixture(scope="module")
def expected(study):
    return study.coefficients(None, *COVARIATES)


@pytest.fixture(scope="module")
def folder(study):
    return study.each(np.savetxt)


def table_with(study, **columns):
    return study.text(TABLE.assign(**columns).to_csv(index=False))


SAVED = {
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16": TABLE.to_csv(index=False, sep="\t", lineterminator="\r\n").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "german": TABLE.to_csv(index=False, sep=";", decimal=",").encode("cp1252"),
    "quoted decimal commas": TABLE.to_csv(index=False, decimal=","),
    "old mac": CLEAN.replace("\n", "\r"),
    "quotes": TABLE.assign(note='a "b",\nc').to_csv(index=False, quoting=1),
    "title": "Study 7,,,\n,,,\n" + CLEAN + ",,,\n\n",
    "sep": "sep=;\n" + TABLE.to_csv(index=False, sep=";"),
    "spaces and case": CLEAN.replace(",", " , ").replace("score", "SCORE\u00a0"),
    "blank rows": CLEAN.replace("\n", "\n\n"),
    "pandas index": TABLE.iloc[::-1].reset_index(drop=True).to_csv(),
    "r": TABLE.to_csv(sep=" ", index_label=False, quoting=2),
}


@pytest.mark.parametrize("name", SAVED)
def test_saved_tables_equal_the_clean_one(study, folder, expected, name):
    assert_same(study.coefficients(folder, *COVARIATES, table=study.text(SAVED[name])), expected)


def test_workbooks(study, expected):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    book.active.append(["None"])
    sheet = book.create_sheet("Data")
    for row in [["Our study"], [], [None, *TABLE.columns], *([None, *r] for r in TABLE.values)]:
        sheet.append(row)
    path = study.new(".xlsx")
    book.save(path)
    assert_same(study.coefficients(None, *COVARIATES, table=path), expected)
    assert_same(study.coefficients(None, *COVARIATES, "--sheet", "data", table=path), expected)


def test_the_order_of_rows_and_files_changes_nothing(study, folder):
    shuffled = study.text(TABLE.sample(frac=1, random_state=1).to_csv(index=False))
    last, *others = sorted(folder.iterdir(), reverse=True)
    backwards = [last, *(f"--matrices={file}" for file in others)]
    np.testing.assert_array_equal(
        study.coefficients(*backwards, *COVARIATES, table=shuffled),
        study.coefficients(folder, *COVARIATES),
    )


@pytest.mark.parametrize(
    ("in_table", "in_files"),
    [
        ("{}", "sub-{:02}/ses-1/func/sub-{:02}_ses-1_run-2_relmat.tsv"),
        ("sub-{:03}", "{}/aal_7_v2.txt"),
        ("{:02}", "conn_s{}_visit1_10.txt"),
        ("{}.0", "Site_{:07}_rois.1D"),
        ("TD{}B", "td{}b_matrix"),
    ],
)
def test_ids_are_found_in_names(study, expected, in_table, in_files):
    numbers = range(1, N + 1)
    files = study.each(np.savetxt, "{}", ids=[in_files.format(i, i) for i in numbers])
    table = table_with(study, participant_id=[in_table.format(i) for i in numbers])
    assert_same(study.coefficients(files, *COVARIATES, table=table), expected)


def test_whoever_is_on_one_side_is_reported(study):
    files = study.each(np.savetxt, "s{}_v1.txt", ids=[99, *range(2, N + 1)])
    report = study.inspect(files)
    assert_mentions(report, "Subjects       11", "sub-1 (no matrix)", "s99_v1.txt (no row")


def test_duplicates_and_ambiguity_are_errors(study, folder):
    twice = table_with(study, participant_id=[*IDS[:-1], "sub-3"])
    for matrices in (folder, study.stack):
        assert_mentions(study.refusal(matrices, table=twice), "'sub-3'", "lines 4, 13")
    alike = table_with(study, participant_id=["01", "001", *IDS[2:]])
    assert_mentions(study.refusal(folder, table=alike), "sub-1.csv", "'01' or '001'")
    assert "--id-column" in study.refusal(folder, table=table_with(study, subject=IDS[::-1]))
    short = study.text(TABLE[1:].to_csv(index=False))
    assert_mentions(study.refusal(table=short), "11 rows", "12 matrices")


def test_runs_and_atlases_of_a_bids_tree(study, expected):
    def write(path, matrix):
        noise = np.ones_like(matrix) * matrix[0, 1]
        for name, values in [
            ("1_seg-A", matrix + noise),
            ("2_seg-A", matrix - noise),
            ("1_seg-B", noise),
        ]:
            np.savetxt(f"{path}_run-{name}_relmat.tsv", values)
        path.with_name(path.name + "_motion.tsv").write_text("x\ty\n")

    tree = study.each(write, "{0}/func/{0}")
    assert_mentions(study.refusal(tree), "3 matrices", "sub-1_run-2_seg-A", "--average-runs")
    assert "'seg-'" in study.refusal(tree, "--average-runs")
    assert_same(study.coefficients(tree / "**/*seg-A*", "--average-runs", *COVARIATES), expected)


def test_repeated_scans_are_joined_by_two_columns(study, expected):
    people, sessions = [f"sub-{i // 2}" for i in range(N)], ["ses-a", "ses-b"] * (N // 2)
    files = study.each(np.savetxt, ids=map("_".join, zip(people, sessions, strict=True)))
    table = table_with(study, participant_id=people, visit=sessions)
    options = ["--id-column", "participant_id,visit", *COVARIATES]
    assert_same(study.coefficients(files, *options, table=table), expected)
    assert "Groups         6" in study.inspect(None, "--groups", "participant_id", table=table)


def test_subjects_without_a_value_are_left_out_by_name(study):
    table = table_with(study, score=["", "NA", *TABLE.score[2:]], age=[*TABLE.age[:-1], "-9999.0"])
    assert_mentions(
        study.inspect(None, *COVARIATES, table=table), "--na-values=-9999", "sub-1, sub-2"
    )
    options = [*COVARIATES, "--na-values", "-9999"]
    rest = study.text(TABLE[2:-1].to_csv(index=False))
    assert_same(
        study.coefficients(None, *options, table=table),
        study.coefficients(study.array(MATRICES[2:-1]), *options, table=rest),
    )


def test_ordinary_columns_draw_no_warning(study):
    assert "warning" not in study.inspect(None, *COVARIATES)


def test_faults_in_a_column_are_named(study):
    assert "did you mean 'score'" in study.refusal(outcome="scroe")
    assert "--family binomial" in study.refusal(outcome="site")
    stray = table_with(study, age=["unknown", *TABLE.age[1:]])
    assert_mentions(study.refusal(None, *COVARIATES, table=stray), "line 2", "'age'", "'unknown'")
    shifted = study.text(CLEAN.replace("sub-4,", "sub-4,1,"))
    assert "line 5 has 5 cells" in study.refusal(table=shifted)


def test_a_separator_of_thousands_is_never_guessed(study):
    table = table_with(study, age=["1,250", *range(900, 911)])
    assert_mentions(study.refusal(None, *COVARIATES, table=table), "'1,250'", "--decimal")
    assert "900 to 1250" in study.inspect(None, *COVARIATES, "--decimal", "point", table=table)
    assert "1.25 to 910" in study.inspect(None, *COVARIATES, "--decimal", "comma", table=table)


def test_levels_are_dummy_coded_against_the_first(study):
    code = np.array([10, 2, 7] * 4)
    table = table_with(study, code=code, seven=1 * (code == 7), ten=1 * (code == 10))
    coded = study.summary(None, "--covariates", "code", "--categorical", "code", table=table)
    by_hand = study.summary(None, "--covariates", "seven,ten", table=table)
    assert list(coded["covariates"]) == ["code=7", "code=10"]
    assert_same(list(coded["covariates"].values()), list(by_hand["covariates"].values()))


def test_folds_may_be_sites_that_are_also_a_covariate(study):
    out = study.new()
    table = table_with(study, site=list("abc") * 4)
    options = ["--covariates", "site", "--fold-column", "site", "--method", "lasso", "--out", out]
    study.run("fit", *study.cohort(None, table, "score"), *options)
    assert np.isfinite(np.loadtxt(out / "cv.tsv", skiprows=1, usecols=2)).all()


def test_the_positive_class_is_stated_and_can_be_chosen(study):
    table = table_with(study, dx=[1, 2, 2] * 4)
    binomial = [None, "--family", "binomial"]
    assert_mentions(study.inspect(*binomial, outcome="site"), "Zürich = 1 (4)", "--positive-class")
    assert_same(
        study.coefficients(*binomial, "--positive-class", "1.0", table=table, outcome="dx"),
        -study.coefficients(*binomial, table=table, outcome="dx"),
    )
    assert "Köln, Zürich" in study.refusal(*binomial, "--positive-class", "Bonn", outcome="site")
    assert "two classes" in study.refusal(*binomial)


def test_counts_case_weights_and_offsets(study):
    assert "is not a count" in study.refusal(None, "--family", "poisson")
    assert "negative" in study.refusal(None, "--case-weights", "score")
    shifted = table_with(study, score=TABLE.score + TABLE.age)
    assert_same(study.coefficients(None, "--offset", "age", table=shifted), study.coefficients())
    weighted = table_with(study, weight=[2] + [1] * (N - 1))
    repeated = study.text(TABLE.iloc[[0, *range(N)], 1:].to_csv(index=False))
    assert_same(
        study.coefficients(None, "--case-weights", "weight", "--no-standardize", table=weighted),
        study.coefficients(
            study.array(MATRICES[[0, *range(N)]]), "--no-standardize", table=repeated
        ),
    )
