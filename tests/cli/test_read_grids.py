"""Grids of numbers with labels, notes and blank space wherever people put them."""

import numpy as np
import openpyxl
import pandas as pd
import pytest
from small_cohort import IDS, MATRICES, NAMES, N, P, assert_mentions, assert_same, labelled

CODES = [2001, 2002, 4101, 2111, 77, 9170]
PLAIN = ["Amyg_L", "Amyg_R", "Hipp_L", "Hipp_R", "Thal_L", "Thal_R"]


@pytest.fixture(scope="module")
def expected(study):
    return study.coefficients()


def write_rows(path, rows, sep=","):
    path.write_text("".join(sep.join(map(str, row)) + "\n" for row in rows))


def framed(matrix):
    return [["", *NAMES], *([name, *row] for name, row in zip(NAMES, matrix, strict=True))]


def write_sheet(path, rows, top=1, left=1, title=None):
    book = openpyxl.Workbook()
    for i, row in enumerate(rows):
        for j, value in enumerate(row):
            book.active.cell(top + i, left + j, None if pd.isna(value) else value)
    if title:
        book.active["A1"] = title
        book.create_sheet("Read me", 0)["A1"] = "Pearson's r, 2021"
    book.save(path)


def write_connectogram(path, matrix):
    totals = np.abs(matrix).sum(0)
    body = [[total, name, *row, ""] for total, name, row in zip(totals, PLAIN, matrix, strict=True)]
    write_rows(path, [["data", "data", *totals, ""], ["data", "data", *PLAIN, ""], *body], "\t")


def triangle(matrix, lower, gap):
    return [list(row[: i + 1 - gap] if lower else row[i + gap :]) for i, row in enumerate(matrix)]


def named(rows):
    return [[name, *row] for name, row in zip(NAMES, rows, strict=True)]


NOTES = ["", "check, 2 runs", "", "", "ok", ""]
LAYOUTS = {
    "notes.csv": lambda f, m: labelled(m).assign(notes=NOTES).to_csv(f),
    "no_notes.csv": lambda f, m: labelled(m).assign(Notes="").to_csv(f),
    "loose_notes.txt": lambda f, m: write_rows(f, [[*m[0], "moved a lot"], *m[1:]], " "),
    "notes.xlsx": lambda f, m: labelled(m).assign(comment=NOTES).to_excel(f),
    "last.csv": lambda f, m: labelled(m).iloc[::-1].assign(roi=NAMES[::-1]).to_csv(f, index=False),
    "last.tsv": lambda f, m: write_rows(f, [[*r, n] for r, n in zip(m, NAMES, strict=True)], "\t"),
    "networks.csv": lambda f, m: labelled(m).set_index([list("aabbcc"), NAMES]).to_csv(f),
    "index.csv": lambda f, m: labelled(m).reset_index().to_csv(f),
    "two_headers.csv": lambda f, m: write_rows(f, [["", *"aabbcc"], *framed(m)]),
    "merged.csv": lambda f, m: write_rows(f, [["", "Left", "", "", "Right", "", ""], *framed(m)]),
    "totals.csv": lambda f, m: write_rows(
        f,
        [
            [*row, "Total" if i == 0 else 2.5]
            for i, row in enumerate([*framed(m), ["Total", *m[0]]])
        ],
    ),
    "footer.csv": lambda f, m: write_rows(f, [*framed(m), [""] * 7, ["Source: our scans"]]),
    "b2.csv": lambda f, m: write_rows(f, [[""] * (P + 1), *(["", *row] for row in m)]),
    "b2_labels.csv": lambda f, m: write_rows(f, [[""] * 8, *(["", *row] for row in framed(m))]),
    "b2.xlsx": lambda f, m: write_sheet(f, m, 2, 2),
    "d3.xlsx": lambda f, m: write_sheet(f, framed(m), 3, 4, title="Resting state"),
    "b4.xlsx": lambda f, m: write_sheet(f, m, 4, 2, title="Resting state"),
    "connectogram.txt": write_connectogram,
    "codes.txt": lambda f, m: np.savetxt(f, np.vstack([CODES, m])),
    "hash_rows.csv": lambda f, m: write_rows(
        f, [[f"#{n}" if n == "Thal" else n, *r] for n, r in zip(NAMES, m, strict=True)]
    ),
    "remark.txt": lambda f, m: np.savetxt(f, m, header=f"matrix of {f.name} made by hand"),
    "lower.txt": lambda f, m: write_rows(f, triangle(m, True, 0), " "),
    "upper.csv": lambda f, m: write_rows(f, triangle(m, False, 0)),
    "below.tsv": lambda f, m: write_rows(f, triangle(m, True, 1), "\t"),
    "above.csv": lambda f, m: write_rows(f, [NAMES, *triangle(m, False, 1)]),
    "named_below.csv": lambda f, m: write_rows(f, named(triangle(m, True, 1))),
    "named_above.csv": lambda f, m: write_rows(f, named(triangle(m, False, 1))),
    "variances.csv": lambda f, m: write_rows(f, named(triangle(m + np.diag(CODES), True, 0))),
    "table.csv": lambda f, m: write_rows(f, [["", *NAMES[:-1]], *named(triangle(m, True, 1))[1:]]),
    "below.xlsx": lambda f, m: write_sheet(f, triangle(m, True, 1)),
    "above.xlsx": lambda f, m: write_sheet(f, np.where(np.tri(P), np.nan, m)),
    "blank_below.csv": lambda f, m: pd.DataFrame(np.where(np.tri(P), np.nan, m)).to_csv(
        f, header=False, index=False
    ),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(study, expected, name):
    assert_same(study.coefficients(study.each(LAYOUTS[name], "{}_" + name)), expected)


def test_notes_are_reported_and_labels_are_kept(study):
    report = study.inspect(study.each(LAYOUTS["notes.csv"]))
    assert_mentions(report, "and 11 other files", "column 'notes'", "6: Insula L,")
    assert "6: Insula L," in study.inspect(study.each(LAYOUTS["last.tsv"]))
    assert "6: Amyg_L," in study.inspect(study.each(write_connectogram))


@pytest.mark.parametrize(("sep", "marks"), [("\t", ",."), (";", ".,")])
def test_thousands_beside_a_decimal_mark(study, expected, sep, marks):
    def write(path, matrix):
        spell = str.maketrans(",.", marks)
        write_rows(path, [[f"{4096 * x:,.2f}".translate(spell) for x in r] for r in matrix], sep)

    assert_same(4096 * study.coefficients(study.each(write)), expected)


@pytest.mark.parametrize(
    ("header", "delimiter"),
    [(" ".join, " "), (",".join, ","), (lambda names: "regions: " + " ".join(names), "\t")],
)
def test_labels_in_a_comment_align_matrices(study, expected, header, delimiter):
    orders = iter([np.arange(P), *(np.random.default_rng(i).permutation(P) for i in range(N))])

    def write(path, matrix):
        order = next(orders)
        names = header([PLAIN[i] for i in order])
        np.savetxt(path, matrix[np.ix_(order, order)], header=names, delimiter=delimiter)

    assert_same(study.coefficients(study.each(write)), expected)


@pytest.mark.parametrize("lacking", [{6: 2}, {0: 0}, {0: 1, 1: 5}])
@pytest.mark.parametrize("policy", ["mean", "drop-subjects", "drop-regions"])
def test_a_region_that_a_labelled_file_lacks_is_missing(study, lacking, policy):
    folder = study.each(lambda f, m: labelled(m).to_csv(f))
    gaps = MATRICES.copy()
    for subject, region in lacking.items():
        gaps[subject, region, :] = gaps[subject, :, region] = np.nan
        frame = labelled(MATRICES[subject]).drop(index=NAMES[region], columns=NAMES[region])
        frame.to_csv(folder / f"{IDS[subject]}.csv")
    assert_same(
        study.coefficients(folder, "--missing", policy),
        study.coefficients(study.array(gaps), "--missing", policy),
    )


def test_another_spelling_is_no_missing_region(study):
    folder = study.each(lambda f, m: labelled(m).to_csv(f))
    (folder / "sub-4.csv").write_text(labelled(MATRICES[3]).to_csv().replace("Thal", "Thalamus"))
    assert_mentions(study.refusal(folder, "--missing", "mean"), "lacks Thal", "adds Thalamus")


@pytest.mark.parametrize(("subject", "region"), [(0, 0), (3, 0), (3, 2), (0, P - 1)])
def test_blank_lines_of_a_worksheet_are_missing_regions(study, subject, region):
    gaps = MATRICES.copy()
    gaps[subject, region, :] = gaps[subject, :, region] = np.nan
    folder = study.each(lambda f, m: write_sheet(f, m, 2, 2), "{}.xlsx", gaps)
    assert_same(
        study.coefficients(folder, "--missing", "mean"),
        study.coefficients(study.array(gaps), "--missing", "mean"),
    )


def test_a_smaller_worksheet_is_not_padded_and_error_cells_are_missing(study):
    folder = study.each(lambda f, m: write_sheet(f, m, 2, 2), "{}.xlsx")
    write_sheet(folder / "sub-5.xlsx", MATRICES[4, 1:, 1:], 2, 2)
    assert "5 x 5" in study.refusal(folder, "--missing", "mean")
    cells = MATRICES[4].astype(object)
    cells[0, 1] = cells[1, 0] = "#DIV/0!"
    write_sheet(folder / "sub-5.xlsx", cells, 2, 2)
    assert_mentions(study.inspect(folder), "sub-5.xlsx", "errors", "1 missing value")


def test_labels_of_matrices_one_below_another(study, expected):
    blocks = [labelled(matrix) for matrix in MATRICES]
    assert "6: Insula L," in study.inspect(study.text(pd.concat(blocks).to_csv()))
    by_id = pd.concat([block.set_axis([IDS[i]] * P) for i, block in enumerate(blocks)][::-1])
    assert_same(study.coefficients(study.text(by_id.to_csv())), expected)
    blocks[3] = labelled(MATRICES[3], seed=1)
    assert "matrix 4" in study.refusal(study.text(pd.concat(blocks, axis=0).to_csv()))


def test_declarations_that_cannot_be_used_are_refused(study):
    short = study.each(lambda f, m: np.savetxt(f, m, header="1 #2 #3 #4", comments="#"))
    assert "4 labels" in study.refusal(short)
    market = study.text("%%MatrixMarket matrix coordinate real general\n3 3 1\n1 2 0.5\n")
    assert "Matrix Market" in study.refusal(market, "--edge-list")


def edge_table(label, pairs):
    columns = {label(PLAIN[a], PLAIN[b]): MATRICES[:, a, b] for a, b in pairs}
    return pd.DataFrame(columns, pd.Index(IDS, name="id"))[::-1]


UPPER = list(zip(*np.triu_indices(P, 1), strict=True))
LOWER = list(zip(*np.tril_indices(P, -1), strict=True))
SHUFFLED = [UPPER[k] for k in np.random.default_rng(1).permutation(len(UPPER))]


@pytest.mark.parametrize(
    ("label", "pairs"),
    [
        ("{}-{}", UPPER),
        ("{}_{}", SHUFFLED),
        ("{}_to_{}", LOWER),
        ("{}.{}", list(np.ndindex(P, P))),
        ("fc_{}:{}", SHUFFLED),
        ("('{}', '{}')", UPPER),
    ],
)
def test_edges_that_the_header_names(study, expected, label, pairs):
    assert_same(study.coefficients(study.text(edge_table(label.format, pairs).to_csv())), expected)


def test_named_edges_beside_other_columns_and_options(study, expected):
    table = edge_table("{}_{}".format, UPPER)
    path = study.text(table.to_csv())
    assert_same(study.coefficients(path, "--edge-order", "upper"), expected)
    assert "header names the edges" in study.refusal(path, "--edge-order", "lower")
    assert_same(study.coefficients(study.text(table.T.to_csv())), expected)
    backwards = study.text("\n".join(PLAIN[::-1]))
    assert_same(study.coefficients(path, "--regions", backwards), expected[::-1, ::-1])
    assert "12 missing values" in study.inspect(study.text(table.iloc[:, 1:].to_csv()))
    table.insert(0, "sex", list("FM") * 6)
    table.insert(0, "age", np.arange(N) + 20.5)
    merged = study.text(table.assign(mean_fd=0.1).to_csv())
    assert_same(study.coefficients(merged), expected)
    assert_mentions(study.inspect(merged), "columns 'sex', 'mean_fd'.")


def test_the_header_that_pandas_gives_a_vector(study, expected):
    folder = study.each(lambda f, m: pd.Series(m[np.triu_indices(P, 1)]).to_csv(f, index=False))
    assert_same(study.coefficients(folder, "--edge-order", "upper"), expected)


def edges(matrix, first=1):
    return [[a + first, b + first, matrix[a, b]] for a, b in UPPER]


def write_pajek(path, matrix, section, rows):
    vertices = [[i + 1, f'"{name}"', 0.5, 0.5, "ellipse"] for i, name in enumerate(NAMES)]
    write_rows(path, [["% a network"], ["*Vertices", P], *vertices, [section], *rows(matrix)], " ")


EDGE_LISTS = {
    "title.csv": lambda f, m: write_rows(f, [["Connections at rest"], *edges(m)]),
    "padded.csv": lambda f, m: write_rows(f, [["Rest", "", ""], ["from", "to", "r"], *edges(m)]),
    "three_words.txt": lambda f, m: write_rows(f, [["Edges of 2021"], *edges(m, 0)], " "),
    "header.txt": lambda f, m: write_rows(f, [["My edge list"], ["i j w"], *edges(m)], " "),
    "sheet.xlsx": lambda f, m: write_sheet(f, [["source", "target", "weight"], *edges(m)], 2, 2),
    "edges.net": lambda f, m: write_pajek(f, m, "*Edges", edges),
    "arcs.net": lambda f, m: write_pajek(
        f, m, "*arcs", lambda x: [[a + 1, b + 1, x[a, b], "c Red"] for a, b in UPPER + LOWER]
    ),
    "matrix.net": lambda f, m: write_pajek(f, m, "*Matrix", list),
}


@pytest.mark.parametrize("name", EDGE_LISTS)
def test_edge_lists_with_titles_and_as_pajek(study, expected, name):
    folder = study.each(EDGE_LISTS[name], "{}_" + name)
    assert_same(study.coefficients(folder, "--edge-list"), expected)


def test_pajek_needs_no_option_and_names_its_faults(study):
    folder = study.each(EDGE_LISTS["edges.net"], "{}.net")
    assert "6: Insula L, Insula R" in study.inspect(folder)
    (folder / "sub-2.net").write_text("*Vertices 6\n*Edges\n1 7 0.5\n")
    assert_mentions(study.refusal(folder), "sub-2.net", "line 3", "'7'")


@pytest.mark.parametrize("header", ["", "source,target,weight\n"])
def test_a_first_edge_with_a_bad_weight_is_no_header(study, header):
    path = study.text(header + "a,b,about 1\na,c,0.5\nb,c,0.25\n")
    assert "'about 1' is not a number" in study.refusal(path, "--edge-list")


@pytest.mark.parametrize("other", ["thal", "\uff34\uff48\uff41\uff4c"])
def test_two_spellings_in_edge_lists_draw_a_warning(study, other):
    folder = study.each(lambda f, m: f.write_text(f"Thal,ACC,{m[0, 1]}\n{other},PCC,{m[0, 2]}\n"))
    assert_mentions(study.inspect(folder, "--edge-list"), "'Thal'", f"'{other}'", "as two regions")


def test_an_atlas_with_gaps_in_edge_lists_draws_a_warning(study):
    folder = study.each(lambda f, m: write_rows(f, [[9 * a, 9 * b, w] for a, b, w in edges(m)]))
    assert "mention only 6 of the regions 1 to 54" in study.inspect(folder, "--edge-list")


@pytest.mark.parametrize("folder", ["space-study", "desc-old/seg-2"])
def test_a_folder_is_no_bids_entity(study, expected, folder):
    ids = [f"{folder if i % 2 else 'other'}/{subject}" for i, subject in enumerate(IDS)]
    assert_same(study.coefficients(study.each(np.savetxt, ids=ids)), expected)


def test_folders_of_two_atlases_are_not_mixed(study):
    ids = [f"atlas-{'ab'[i % 2]}/{subject}" for i, subject in enumerate(IDS)]
    assert "two atlases" in study.refusal(study.each(np.savetxt, ids=ids))
