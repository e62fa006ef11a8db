"""Transforms, missing edges, regions, prediction, and matrices that must be refused."""

import numpy as np
import pandas as pd
import pytest
from small_cohort import (
    MATRICES,
    NAMES,
    TABLE,
    N,
    P,
    assert_mentions,
    assert_same,
    labelled,
)


def without_region(region, subjects):
    matrices = MATRICES.copy()
    matrices[subjects, region, :] = matrices[subjects, :, region] = np.nan
    return matrices


@pytest.mark.parametrize(("name", "function"), [("fisher-z", np.arctanh), ("log1p", np.log1p)])
def test_transforms_are_applied_in_training_and_prediction(study, name, function):
    transformed = study.array(function(MATRICES - np.eye(P)))
    ours = study.predict(study.fit(None, "--transform", name), study.stack)
    assert_same(ours.prediction, study.predict(study.fit(transformed), transformed).prediction)


def test_fisher_z_refuses_what_is_no_correlation(study):
    message = study.refusal(study.array(3 * MATRICES), "--transform", "fisher-z")
    assert_mentions(message, "matrix 1 (sub-1)", "between -1 and 1")


def test_asymmetry_offers_both_remedies(study):
    skew = np.triu(np.ones((P, P)), 1) / 8
    directed = study.array(MATRICES + skew - skew.T)
    assert_mentions(study.refusal(directed), "not symmetric", "--shape general", "--symmetrize")
    assert_same(study.coefficients(directed, "--symmetrize"), study.coefficients())


def test_infinite_edges_are_refused(study):
    matrices = MATRICES.copy()
    matrices[4, 1, 2] = matrices[4, 2, 1] = np.inf
    assert_mentions(study.refusal(study.array(matrices)), "sub-5", "regions 2 and 3", "finite")


def test_the_order_of_a_triangle_is_never_guessed(study):
    assert "--edge-order" in study.refusal(
        study.array([m[np.triu_indices(P, 1)] for m in MATRICES])
    )
    with_diagonal = study.array([m[np.tril_indices(P)] for m in MATRICES])
    assert "lower-diagonal" in study.refusal(with_diagonal, "--edge-order", "lower")


@pytest.mark.parametrize(
    ("contents", "parts"),
    [
        ("1 0.5 0.2\n0.5 1 oops\n0.2 0.1 1\n", ["line 2, value 3", "oops"]),
        ("1 0.5 0.2\noops 1 0.1\n0.2 0.1 1\n", ["line 2, value 1", "oops"]),
        ("1 0.5 0.2\n0.5 1\n0.2 0.1 1\n", ["line 2 has 2 values"]),
        ("1 0.5\n0.5 1\n", ["2 x 2", "6 x 6"]),
        ("0\t1,234\n1,234\t0\n", ["1,234", "thousands"]),
        ("", ["empty"]),
    ],
)
def test_a_bad_file_is_named_with_the_place(study, contents, parts):
    folder = study.each(np.savetxt)
    (folder / "sub-7.csv").write_text(contents)
    assert_mentions(study.refusal(folder), "sub-7.csv", *parts)


def test_labelled_matrices_are_never_padded(study):
    folder = study.each(lambda f, m: labelled(m).to_csv(f))
    labelled(MATRICES[2]).iloc[:-1, :-1].to_csv(folder / "sub-3.csv")
    assert_mentions(study.refusal(folder), "sub-3.csv", "lacks ACC")


@pytest.mark.parametrize("bare", ["sub-1.csv", "sub-9.csv"])
def test_position_is_not_trusted_where_labelled_files_disagree(study, bare):
    folder = study.each(lambda f, m: labelled(m).to_csv(f))
    np.savetxt(folder / bare, MATRICES[0])
    assert "taken to be in the same order" in study.inspect(folder)
    labelled(MATRICES[2], seed=1).to_csv(folder / "sub-3.csv")
    assert "its order is unknown" in study.refusal(folder)


@pytest.mark.parametrize("region", [0, 2, P - 1])
@pytest.mark.parametrize(
    "write",
    [
        lambda f, m: labelled(m).to_csv(f, sep="\t", na_rep="n/a", index_label="Node"),
        lambda f, m: pd.DataFrame(m).to_csv(f, header=False, index=False),
        lambda f, m: pd.DataFrame(m).to_csv(f, sep="\t", index=False),
        lambda f, m: labelled(m).to_csv(f, index=False),
        lambda f, m: labelled(m).to_csv(f, header=False),
    ],
    ids=["xcpd", "blank", "numbered", "header", "labels"],
)
def test_a_missing_region_can_be_dropped(study, write, region):
    folder = study.each(write, matrices=without_region(region, [0, 4]))
    smaller = np.delete(np.delete(MATRICES, region, 1), region, 2)
    actual = study.coefficients(folder, "--missing", "drop-regions")
    assert_same(actual, study.coefficients(study.array(smaller)))


def test_missing_edges_stop_a_fit_with_counts(study):
    cohort = study.cohort(study.array(without_region(2, [1, 4])), None, "score")
    message = study.run("fit", *cohort, "--out", study.new(), status=2).stderr
    assert_mentions(message, "10 missing values", "sub-2 (5), sub-5 (5)", "3 (10)", "--missing")


def test_subjects_can_be_dropped_or_filled_with_the_mean(study):
    gaps = without_region(2, [1])
    rest = study.text(TABLE.drop(1).to_csv(index=False))
    assert_same(
        study.coefficients(study.array(gaps), "--missing", "drop-subjects"),
        study.coefficients(study.array(np.delete(MATRICES, 1, 0)), table=rest),
    )
    filled = study.array(np.where(np.isnan(gaps), np.nanmean(gaps, axis=0), gaps))
    assert_same(
        study.coefficients(study.array(gaps), "--missing", "mean", "--no-standardize"),
        study.coefficients(filled, "--no-standardize"),
    )


def test_zero_regions_and_constant_edges_are_reported(study):
    matrices = np.nan_to_num(without_region(2, [3]))
    matrices[:, 0, 1] = matrices[:, 1, 0] = 0.1
    assert_mentions(
        study.inspect(study.array(matrices)), "3 in subject sub-4", "Constant       1 edge"
    )


@pytest.mark.parametrize(
    "contents",
    [
        "\n".join(NAMES),
        "name\n" + "\n".join(NAMES),
        ",".join(NAMES),
        "index\tname\n0\tBackground\n" + "".join(f"{P - i}\t{NAMES[-1 - i]}\n" for i in range(P)),
        "".join(f"{i + 1}\t{name}\n" for i, name in enumerate(NAMES)),
        "# nodes\n" + "".join(f"1.5 2 3 1 1 {name}\n" for name in NAMES),
        "Name;X;Y;Z\n" + "".join(f"{name};1,5;2,5;3\n" for name in NAMES),
    ],
)
def test_tables_of_regions(study, contents):
    assert "6: Insula L, Insula R, Précunéus" in study.inspect(
        None, "--regions", study.text(contents)
    )


def test_a_table_of_regions_follows_the_matrices_labels(study):
    folder = study.each(lambda f, m: labelled(m).to_csv(f))
    assert "6: Insula L," in study.inspect(folder, "--regions", study.text("\n".join(NAMES[::-1])))
    wrong = study.text("\n".join([*NAMES[:-1], "PCC"]))
    assert_mentions(study.refusal(folder, "--regions", wrong), "lacks ACC", "adds PCC")
    assert "has 5 regions" in study.refusal(None, "--regions", study.text("\n".join(NAMES[1:])))


def test_prediction_aligns_regions_by_name_and_drops_as_training_did(study):
    names = study.text("\n".join(NAMES))
    gaps = study.array(without_region(1, [0]))
    model = study.fit(gaps, "--regions", names, "--missing", "drop-regions")
    seeds = iter(range(N))
    shuffled = study.each(lambda f, m: labelled(m, next(seeds)).to_csv(f))
    by_name = study.predict(model, shuffled)
    assert list(by_name.subject) == list(TABLE.participant_id)
    assert_same(by_name.prediction, study.predict(model, gaps).prediction)

    renamed = study.text(labelled(MATRICES[0]).to_csv().replace("Thal", "Putamen"))
    arguments = ["--model", model, "--matrices", renamed, "--out", study.new()]
    assert_mentions(study.run("predict", *arguments, status=2).stderr, "lacks Thal", "adds Putamen")


def test_prediction_codes_covariates_as_training_did(study):
    model = study.fit(None, "--covariates", "site,age")
    everyone = study.predict(model, study.stack, "--subjects", study.table)
    folder = study.each(np.savetxt)
    one_site = study.text(TABLE.drop(columns="score")[TABLE.site == "Zürich"].to_csv(index=False))
    some = study.predict(model, folder, "--subjects", one_site)
    assert_same(some.prediction, everyone.prediction[::3])
    alone = study.predict(model, folder / "sub-10.csv", "--subjects", study.table)
    assert_same(alone.prediction, everyone.prediction[9:10])

    arguments = ["predict", "--model", model, "--matrices", folder, "--out", study.new()]
    assert "--subjects" in study.run(*arguments, status=2).stderr
    unseen = study.text(TABLE.replace("Köln", "Bonn").to_csv(index=False))
    assert_mentions(study.run(*arguments, "--subjects", unseen, status=2).stderr, "Bonn", "sub-2")


def test_weights_are_aligned_by_label_and_to_dropped_regions(study):
    weights = 3 * np.abs(MATRICES[0])
    folder = study.each(lambda f, m: labelled(m).to_csv(f), matrices=without_region(1, [0]))
    shuffled = study.text(labelled(weights, seed=4).to_csv())
    smaller = study.array(np.delete(np.delete(weights, 1, 0), 1, 1))
    options = [folder, "--missing", "drop-regions", "--weights"]
    assert_same(study.coefficients(*options, shuffled), study.coefficients(*options, smaller))
    assert not np.allclose(study.coefficients(*options, smaller), study.coefficients(*options[:-1]))


@pytest.mark.parametrize(
    "contents",
    [
        "weight,note,target,source\n7,x,1,0\n,,,\n9,y,2,1\n",
        "sep=;\n0;1;7,0;\n1;2;9;\n",
        "0 1 {'weight': 7}\n2 1 {'weight': 9}\n",
        "0.0e+00 1.0e+00 7\n1.0e+00 0.0e+00 7\n2.0e+00 1.0e+00 9\n",
    ],
)
def test_dialects_of_edge_lists(study, contents):
    report = study.run("inspect", "--edge-list", "--matrices", study.text(contents)).stdout
    assert_mentions(report, "3 x 3", "0 to 9; 33.3% zero")


@pytest.mark.parametrize(
    ("contents", "options", "part"),
    [
        ("0;1;2,5\n1;2;1.500\n", ["--edge-list"], "1.500"),
        ("0 1 5\n0 1 6\n", ["--edge-list"], "another weight"),
        ("0 1 5\n1 0 6\n", ["--edge-list"], "not symmetric"),
        ("0;1.500\n1.500;0\n", [], "thousands"),
        ("a,b\n1,2\n#DIV/0!,3\n2.5,1\n4,4\n", ["--time-series", "rows"], "#DIV/0!"),
        ("a,b,c\n1 L,2,3\n2 L,1,5\n4 L,4,1\n", ["--time-series", "rows"], "1 L"),
    ],
)
def test_doubtful_numbers_are_not_guessed(study, contents, options, part):
    arguments = ["--matrices", study.text(contents), *options]
    assert part in study.run("inspect", *arguments, status=2).stderr
