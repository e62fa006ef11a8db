"""A column, a part of a file's name and a table of regions mean what their contents say."""

import numpy as np
import pandas as pd
import pytest
from small_cohort import IDS, MATRICES, NAMES, TABLE, N, P, assert_mentions, assert_same

WORDS = [name.replace(" ", "_") for name in NAMES]


def table_with(study, **columns):
    return study.text(TABLE.assign(**columns).to_csv(index=False))


@pytest.mark.parametrize(
    ("delimiter", "quote"), [("\t", '"'), (",", '"'), (" ", '"'), ("\t", ""), (";", "")]
)
def test_row_names_of_r_before_an_empty_last_column(study, delimiter, quote):
    def line(texts, numbers=()):
        return delimiter.join([*(quote + text + quote for text in texts), *map(str, numbers)])

    rows = [line([str(k + 1), IDS[k]], [TABLE.age[k], TABLE.score[k], ""]) for k in range(N)]
    table = study.text("\n".join([line(["participant_id", "age", "score", "notes"]), *rows, ""]))
    assert_same(study.coefficients(table=table), study.coefficients())


def test_a_delimiter_after_every_row_is_no_row_name(study):
    rows = [f"{k + 1}\t{TABLE.score[k]}\t{TABLE.age[k]}\t" for k in range(N)]
    table = study.text("\n".join(["id\tscore\tage", *rows]))
    assert_same(study.coefficients(table=table), study.coefficients())
    assert "row names" in study.inspect(table=study.text("\n".join(["iq\tscore\tnotes", *rows])))


@pytest.mark.parametrize("role", ["--harmonize", "--fold-column", "--groups"])
def test_a_column_of_labels_is_labels_as_a_covariate(study, role):
    table = table_with(study, unit=[1, 2, 3] * 4)
    options = [role, "unit", "--covariates", "unit"]
    out = study.inspect(None, *options, table=table)
    assert out == study.inspect(None, *options, "--categorical", "unit", table=table)
    assert "--categorical" not in out


@pytest.mark.parametrize(
    ("column", "values", "warns"),
    [
        ("unit", [0, 1, 2], True),
        ("unit", [11025, 11026, 11027], True),
        ("scanner", [12, 20, 31], True),
        ("years", [9, 10, 11], False),
        ("sex", [1, 2, 2], False),
    ],
)
def test_numbers_that_may_be_codes(study, column, values, warns):
    table = table_with(study, **{column: values * 4})
    report = study.inspect(None, "--covariates", column, table=table)
    assert (f"--categorical {column}" in report) == warns


@pytest.mark.parametrize("role", ["--harmonize", "--fold-column", "--groups"])
@pytest.mark.parametrize("code", [".", ".a", "-999", "Unknown"])
def test_missing_codes_in_every_role(study, role, code):
    table = table_with(study, unit=["north", "south", code] * 4)
    assert f"--na-values={code}" in study.inspect(None, role, "unit", table=table)
    assert "Left out 4" in study.inspect(None, role, "unit", f"--na-values={code}", table=table)


@pytest.mark.parametrize("values", [["F", "M", "M"], [0, 1, 1]])
def test_a_covariate_that_where_makes_constant_is_dropped(study, values):
    table = table_with(study, sex=values * 4)
    where = ["--where", "site=Köln"]
    model = study.fit(None, *where, "--covariates", "sex,age", table=table)
    expected = study.coefficients(None, *where, "--covariates", "age")
    assert_same(np.loadtxt(model / "coefficients.tsv"), expected)
    assert "'sex' was dropped" in study.inspect(None, *where, "--covariates", "sex", table=table)
    assert len(study.predict(model, study.stack, "--subjects", study.table)) == N


@pytest.mark.parametrize(
    ("name", "usual", "odd"),
    [
        ("{}_feature-%s_matrix.txt", "feature-aroma", "feature-compcor"),
        ("{}_%s_fc.txt", "gsr", "nogsr"),
        ("%s/{}/fc.txt", "v23", "v20"),
    ],
)
def test_parts_of_names_that_are_no_id(study, name, usual, odd):
    kinds = [kind.split("-")[-1] for kind in [usual] * 9 + [odd] * 3]
    files = [name.format(i) % kind for i, kind in zip(IDS, kinds, strict=True)]
    folder = study.each(np.savetxt, "{}", MATRICES, files)
    assert_mentions(study.inspect(folder), f"9 of 12 have '{usual}'", f"'{odd}' (3)")
    assert "names differ" not in study.inspect(folder, table=table_with(study, kind=kinds))


def test_names_with_the_site_or_a_date_draw_no_warning(study):
    files = [f"{TABLE.site[k]}/{IDS[k]}_2021-03-{k + 1:02}.txt" for k in range(N)]
    assert "warning" not in study.inspect(study.each(np.savetxt, "{}", MATRICES, files))


def regions(study, lines, status=0):
    out = study.new()
    table = study.text("\n".join(lines), ".txt")
    process = study.run(
        "export", "--matrices", study.stack, "--regions", table, "--out", out, status=status
    )
    return process.stderr if status else pd.read_csv(out / "regions.tsv", sep="\t")


@pytest.mark.parametrize(
    ("header", "line"),
    [
        ([], "{code} -> {index} == {name}"),
        ([], "{index}\t=\t{name}"),
        (["A key"], "{code},->,{index},== {name}"),
        ([], "{code};{index};{name}"),
        (["nr,structure"], "{index},{name}"),
        (["label,hemisphere,area"], "{code},L,{name}"),
    ],
)
def test_names_of_regions_in_any_column(study, header, line):
    lines = [line.format(code=1001 + k, index=k + 1, name=WORDS[k]) for k in range(P)]
    assert list(regions(study, header + lines).name) == WORDS


@pytest.mark.parametrize(
    ("header", "line"),
    [
        ([], "{x} -3 4 {name}"),
        ([], "{name}\t{x}\t-3\t4"),
        ([], "{index},{name},{x},-3,4"),
        (["x,y,z,structure"], "{x},-3,4,{name}"),
    ],
)
def test_coordinates_beside_the_names(study, header, line):
    lines = [line.format(x=k - 2.5, index=k + 1, name=WORDS[k]) for k in range(P)]
    found = regions(study, header + lines)
    assert (list(found.name), list(found.x)) == (WORDS, [k - 2.5 for k in range(P)])


@pytest.mark.parametrize("spare", [["ctx-lh-unknown", "ctx-rh-unknown"], ["Medial wall"]])
def test_a_spare_medial_wall_is_left_out(study, spare):
    assert list(regions(study, [*WORDS[:2], *spare, *WORDS[2:]]).name) == WORDS


def test_the_advice_for_a_spare_region_does_not_guess(study):
    message = regions(study, [*WORDS[:2], "Brainstem", *WORDS[2:]], status=2)
    assert_mentions(message, "7 regions", "would shift the names")
    assert "called 'left'" in regions(study, ["index,name", *(f"{k},left" for k in range(P))], 2)


@pytest.mark.parametrize(("encoding", "word"), [("cp949", "똠방각하"), ("CP950", "碁銹€")])
def test_windows_code_pages(study, encoding, word):
    table = study.text(TABLE.assign(site=[word, "b", "b"] * 4).to_csv(index=False).encode(encoding))
    options = ["--encoding", encoding, "--where", f"site={word}"]
    assert "keeps 4 of 12" in study.inspect(None, *options, table=table)


def test_classes_in_other_scripts_name_their_folders(study):
    classes = ["対照", "пациент", "ж" * 29 + "a語"]
    table = table_with(study, kind=classes * 4)
    out = study.fit(None, "--family", "multinomial", table=table, outcome="kind")
    assert {path.name for path in (out / "classes").iterdir()} == {*classes[:2], classes[2][:-1]}


def test_dates_before_march_1900(study):
    path = study.new(".xlsx")
    with pd.ExcelWriter(path) as writer:
        TABLE.assign(day=[1, 59, 61] * 4).to_excel(writer, index=False)
        for cell in writer.sheets["Sheet1"]["E"][1:]:
            cell.number_format = "yyyy-mm-dd"
    for day in ("1900-01-01", "1900-02-28", "1900-03-01"):
        assert "keeps 4 of 12" in study.inspect(None, "--where", f"day={day}", table=path)
