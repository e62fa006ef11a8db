"""IDs, labels and pairs beside the matrices are known by their contents, in every container."""

import h5py
import numpy as np
import pandas as pd
import pytest
import scipy.io
from small_cohort import IDS, MATRICES, NAMES, TABLE, N, P, assert_mentions, assert_same

SHUFFLED = np.random.default_rng(1).permutation(N)
NUMBERS = 4000 + 7 * np.arange(N)
A, B = np.triu_indices(P, 1)


@pytest.fixture(scope="module")
def clean(study):
    return study.coefficients()


def save_hdf5(path, variables):
    with h5py.File(path, "w") as file:
        for name, values in variables.items():
            text = np.asarray(values).dtype.kind in "UO"
            file[name] = np.asarray(values, dtype=h5py.string_dtype() if text else None)


def save_mat(path, variables):
    def cell(values):
        return np.asarray(values, dtype=object) if np.asarray(values).dtype.kind == "U" else values

    scipy.io.savemat(path, {name: cell(values) for name, values in variables.items()})


SAVE = {".mat": save_mat, ".h5": save_hdf5, ".npz": lambda path, all: np.savez(path, **all)}


@pytest.fixture(params=SAVE)
def suffix(request):
    return request.param


def container(study, suffix, **variables):
    path = study.new(suffix)
    SAVE[suffix](path, variables)
    return path


def each_shuffled(study, suffix, variables_of):
    """Every subject but the first has the regions in an order of their own."""
    orders = iter([np.arange(P), *(np.random.default_rng(k).permutation(P) for k in range(N))])

    def write(path, matrix):
        order = next(orders)
        SAVE[suffix](path, variables_of(matrix[np.ix_(order, order)], order))

    return study.each(write, "{}" + suffix)


def table_with(study, **columns):
    return study.text(TABLE.drop(columns="participant_id").assign(**columns).to_csv(index=False))


def test_text_ids_under_any_name(study, clean, suffix):
    lists = {"group": np.array(["a", "b"] * 6), "who": np.array(IDS)[SHUFFLED]}
    assert_same(study.coefficients(container(study, suffix, fc=MATRICES[SHUFFLED], **lists)), clean)


@pytest.mark.parametrize("options", [[], ["--id-column", "nr"]])
def test_numbers_that_match_a_column(study, clean, suffix, options):
    stack = container(
        study, suffix, fc=MATRICES[SHUFFLED], volumes=np.arange(N) + 200, key=NUMBERS[SHUFFLED]
    )
    assert_same(study.coefficients(stack, *options, table=table_with(study, nr=NUMBERS)), clean)


def test_two_lists_for_two_id_columns(study, clean, suffix):
    people, visits = np.repeat([f"P{k}" for k in range(6)], 2), np.tile([1, 2], 6)
    stack = container(study, suffix, fc=MATRICES[SHUFFLED], a=people[SHUFFLED], b=visits[SHUFFLED])
    table = table_with(study, person=people, visit=visits)
    assert_same(study.coefficients(stack, "--id-column", "person,visit", table=table), clean)


def test_ids_in_a_column_of_a_table(study, clean, suffix):
    numbers = np.column_stack([TABLE.age, NUMBERS, np.arange(N) % 2])[SHUFFLED]
    stack = container(study, suffix, fc=MATRICES[SHUFFLED], demo=numbers)
    assert_same(study.coefficients(stack, table=table_with(study, id=NUMBERS)), clean)
    words = np.array([["x"] * N, IDS, ["y"] * N])[:, SHUFFLED]
    assert_same(study.coefficients(container(study, suffix, fc=MATRICES[SHUFFLED], t=words)), clean)


def test_cells_of_ids_beside_cells_of_matrices(study, clean):
    cells = np.empty((N, 2), dtype=object)
    for row, i in enumerate(SHUFFLED):
        cells[row] = [IDS[i], MATRICES[i]]
    for arranged in (cells, cells.T):
        assert_same(study.coefficients(container(study, ".mat", C=arranged)), clean)


@pytest.mark.parametrize("kind", [".npz", ".h5"])
def test_records_that_are_not_decoded_are_named(study, kind):
    records = np.array([(i, 1.0) for i in IDS], dtype=[("id", "S8"), ("age", "f8")])
    report = study.inspect(container(study, kind, fc=MATRICES, pheno=records))
    assert_mentions(report, "'pheno' cannot be decoded", "--ids")


def test_ranks_are_not_taken_for_ids_that_count(study):
    stack = container(study, ".npz", fc=MATRICES, rank=SHUFFLED + 1)
    message = study.refusal(stack, table=table_with(study, id=np.arange(N) + 1))
    assert_mentions(message, "'rank'", "another order", "--ids")


def test_a_list_of_ids_that_is_too_short_is_refused(study, suffix):
    stack = container(study, suffix, fc=MATRICES, who=np.array(IDS[1:]))
    assert_mentions(study.refusal(stack), "'who' has 11 IDs for 12 matrices")


def test_a_shared_column_in_another_order_is_a_warning(study):
    stack = container(study, ".mat", fc=MATRICES, site=TABLE.site.to_numpy(str)[SHUFFLED])
    assert_mentions(study.inspect(stack), "row order", "'site'", "another order")


def test_as_many_subjects_as_regions(study, suffix):
    order = SHUFFLED[SHUFFLED < P]
    lists = {"a": np.array(IDS)[order], "b": np.array(NAMES)}
    report = study.inspect(container(study, suffix, fc=MATRICES[order], **lists))
    assert_mentions(report, "by ID", "Insula L")


def test_variables_named_after_subjects(study, clean):
    by_id = {IDS[i]: MATRICES[i] for i in SHUFFLED}
    assert_same(study.coefficients(container(study, ".npz", **by_id)), clean)
    groups = {f"{i}/{kind}": m * k for i, m in by_id.items() for kind, k in [("fc", 1), ("sc", 2)]}
    assert_same(study.coefficients(container(study, ".h5", **groups), "--variable", "fc"), clean)


def test_ids_inside_files_that_are_named_by_position(study, clean, suffix):
    ids = iter(np.array(IDS)[SHUFFLED])

    def write(path, matrix):
        SAVE[suffix](path, {"fc": matrix, "who": np.array([next(ids)])})

    folder = study.each(write, "m{}" + suffix, MATRICES[SHUFFLED], range(1, N + 1))
    assert_same(study.coefficients(folder), clean)
    ids = iter(np.roll(IDS, 1))
    assert_mentions(study.refusal(study.each(write, "{}" + suffix)), "holds the ID 'sub-12'")


def test_region_names_under_any_name(study, clean, suffix):
    def variables(matrix, order):
        return {"C": matrix, "side": np.array(list("LR") * 3), "areas": np.array(NAMES)[order]}

    folder = each_shuffled(study, suffix, variables)
    assert_same(study.coefficients(folder), clean)
    assert "Précunéus" in study.inspect(folder)


def test_region_names_beside_a_triangle(study, clean):
    def variables(matrix, order):
        return {"TF": matrix[np.tril_indices(P)], "Scouts": np.array(NAMES)[order]}

    folder = each_shuffled(study, ".mat", variables)
    assert_same(study.coefficients(folder, "--edge-order", "lower-diagonal"), clean)


def test_codes_that_all_files_share_are_labels_and_sizes_are_not(study, clean):
    sizes = np.random.default_rng(2)

    def variables(matrix, order):
        return {"C": matrix, "a": sizes.permutation(900)[:P], "b": 1001 + 2 * order}

    assert_same(study.coefficients(each_shuffled(study, ".npz", variables)), clean)


def test_the_list_that_the_model_or_the_regions_have_comes_first(study):
    codes = 1001 + 2 * np.arange(P)
    model = study.fit(container(study, ".npz", fc=MATRICES, labels=codes))
    both = container(study, ".npz", fc=MATRICES[:, ::-1, ::-1], labels=codes[::-1], areas=NAMES)
    expected = study.predict(model, study.stack).prediction
    assert_same(study.predict(model, both).prediction, expected)
    regions = pd.DataFrame({"index": codes, "name": list("uvwxyz")}).to_csv(index=False)
    assert "6: z, y, x" in study.inspect(both, "--regions", study.text(regions))


def test_the_sizes_of_an_atlas_are_no_names(study):
    sizes = [412, 98, 530, 77, 260, 301]
    report = study.inspect(study.each(lambda f, m: np.savez(f, C=m, voxels=sizes), "{}.npz"))
    assert "Regions        6: 1, 2, 3" in report
    assert "warning" not in report


def test_each_subjects_own_text_is_no_labels(study, clean):
    def write(path, matrix):
        np.savez(path, C=matrix, sources=[f"{path.stem}/{k}.nii" for k in range(P)])

    folder = study.each(write, "{}.npz")
    assert_same(study.coefficients(folder), clean)
    assert_mentions(study.inspect(folder), "go by position", "'sources'")


@pytest.mark.parametrize("layout", ["two columns", "two lists", "joined", "numbers"])
def test_lists_of_pairs_decide_the_edges(study, clean, suffix, layout):
    a, b = np.array(NAMES)[A], np.array(NAMES)[B]
    lists = {
        "two columns": {"cmb": np.column_stack([a, b])},
        "two lists": {"seed": a, "sink": b},
        "joined": {"edge": np.array([f"{x} - {y}" for x, y in zip(a, b, strict=True)])},
        "numbers": {"ij": np.stack([A, B]), "areas": np.array(NAMES)},
    }[layout]

    def write(path, matrix):
        SAVE[suffix](path, {"coh": np.column_stack([0 * A, matrix[A, B], A + 0.5]), **lists})

    options = [study.each(write, "{}" + suffix), "--variable", "coh", "--slice", 2]
    assert_same(study.coefficients(*options), clean)
    assert_same(study.coefficients(*options, "--edge-order", "lower"), clean)
    assert_mentions(study.inspect(*options, "--edge-order", "lower"), "names were followed")


def test_byte_strings_are_utf8(study):
    stack = container(study, ".npz", fc=MATRICES, areas=np.array([n.encode() for n in NAMES]))
    assert "Précunéus" in study.inspect(stack)


def test_a_frame_of_edges_as_pytables_lays_it_out(study, clean):
    edges = pd.DataFrame(MATRICES[:, A, B], np.array(IDS)).iloc[SHUFFLED]
    pairs = [f"{NAMES[a]}__{NAMES[b]}" for a, b in zip(A, B, strict=True)]
    parts = {"df/axis0": pairs, "df/axis1": list(edges.index), "df/block0_values": edges.to_numpy()}
    assert_same(study.coefficients(container(study, ".h5", **parts)), clean)


def test_a_variable_that_cannot_be_chosen_is_refused(study):
    assert_mentions(study.refusal(None, "--variable", "FA"), "'FA'", "no variables")
    folder = study.each(lambda path, matrix: np.savetxt(path, matrix))
    assert_mentions(study.refusal(folder, "--variable", "FA"), "'FA'", "no variables")
