"""One cohort, written by each ecosystem's own writer, gives the same coefficients."""

import shutil
import subprocess

import nibabel
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from nilearn.connectome import sym_matrix_to_vec
from scipy.spatial.distance import squareform
from small_cohort import IDS, MATRICES, NAMES, TABLE, N, P, assert_same, labelled


@pytest.fixture(scope="module")
def expected(study):
    return study.coefficients()


def with_diagonal(matrix, value):
    return np.where(np.eye(P, dtype=bool), value, matrix)


def write_pconn(path, matrix):
    vertex = nibabel.cifti2.BrainModelAxis.from_surface
    parcels = [(name, vertex([i], P, "CortexLeft")) for i, name in enumerate(NAMES)]
    axis = nibabel.cifti2.ParcelsAxis.from_brain_models(parcels)
    image = nibabel.Cifti2Image(matrix.astype("f4"), (axis, axis))
    image.nifti_header.set_intent("ConnParcels")
    image.to_filename(path)


def write_qsirecon(path, matrix):
    contents = {
        "atlas_A_count_connectivity": matrix,
        "atlas_A_length_connectivity": matrix**2,
        "atlas_A_region_labels": np.array(NAMES),
        "atlas_A_region_ids": np.arange(P),
    }
    scipy.io.savemat(path, contents, do_compression=True)


def write_edge_list(path, matrix, nodes, header=""):
    pairs = [(a, b) if (a + b) % 2 else (b, a) for a in range(P) for b in range(a)]
    path.write_text(header + "".join(f"{nodes[a]},{nodes[b]},{matrix[a, b]}\n" for a, b in pairs))


def write_r_table(path, matrix):
    labelled(matrix).to_csv(path, sep=" ", index_label=False, quoting=2)


PER_SUBJECT = {
    "spaces.csv": lambda f, m: np.savetxt(f, m, header="made by a pipeline"),
    "commas.txt": lambda f, m: np.savetxt(f, m, delimiter=", ", newline="\r\n"),
    "trailing.csv": lambda f, m: np.savetxt(f, m, delimiter=",", newline=",\n"),
    "tabs.tsv.gz": lambda f, m: np.savetxt(f, m, delimiter="\t"),
    "giga.tsv": lambda f, m: pd.DataFrame(m).to_csv(f, sep="\t", index=False),
    "pandas.csv": lambda f, m: pd.DataFrame(m).to_csv(f),
    "pandas_nan.csv": lambda f, m: pd.DataFrame(with_diagonal(m, np.nan)).to_csv(f),
    "blank_diagonal.csv": lambda f, m: pd.DataFrame(with_diagonal(m, np.nan)).to_csv(
        f, header=False, index=False
    ),
    "xcpd.tsv": lambda f, m: labelled(m).to_csv(f, sep="\t", index_label="Node"),
    "header.csv": lambda f, m: labelled(m).to_csv(f, index=False),
    "labels.csv": lambda f, m: labelled(m).to_csv(f, header=False),
    "rows_shuffled.csv": lambda f, m: labelled(m).iloc[::-1].to_csv(f),
    "german.csv": lambda f, m: labelled(m).to_csv(f, sep=";", decimal=",", encoding="cp1252"),
    "unicode.txt": lambda f, m: labelled(m).to_csv(f, sep="\t", encoding="utf-16"),
    "r.txt": write_r_table,
    "sheet.xlsx": lambda f, m: labelled(m).to_excel(f),
    "mrtrix.csv": lambda f, m: np.savetxt(f, np.triu(m)),
    "fisher.txt": lambda f, m: np.savetxt(f, with_diagonal(m + np.triu(m) * 1e-8, np.inf)),
    "one.npy": np.save,
    "one.npz": lambda f, m: np.savez(f, connectome=m, labels=NAMES),
    "sparse.mat": lambda f, m: scipy.io.savemat(f, {"A": scipy.sparse.csc_matrix(m)}),
    "v4.mat": lambda f, m: scipy.io.savemat(f, {"A": m}, format="4"),
    "x.pconn.nii": write_pconn,
}


@pytest.mark.parametrize("name", PER_SUBJECT)
def test_one_file_a_subject(study, expected, name):
    assert_same(study.coefficients(study.each(PER_SUBJECT[name], "{}_" + name)), expected)


@pytest.mark.parametrize("dtype", ["<f2", ">f2", "<f4", ">f8", "longdouble", "<i2", ">i8", "<i4"])
@pytest.mark.parametrize(("order", "axis"), [("C", 0), ("F", 0), ("C", 2), ("F", 2)])
def test_numpy_types_and_layouts(study, expected, dtype, order, axis):
    if np.dtype(dtype).itemsize == 16 and np.finfo(dtype).nmant != 63:
        pytest.skip("only x86's long double is read")
    values = np.moveaxis(256 * MATRICES, 0, axis).astype(dtype, order=order)
    assert_same(256 * study.coefficients(study.array(values)), expected)


def test_arms_long_doubles_are_not_taken_for_those_of_x86(spinnerfit, tmp_path):
    bits = (MATRICES / 3 + 1).view(np.uint64)
    exponent = (bits >> 52 & 0x7FF) + (16383 - 1023)
    high = bits >> 63 << 63 | exponent << 48 | bits << 12 >> 16
    with (tmp_path / "quad.npy").open("wb") as file:
        header = {"descr": "<f16", "fortran_order": False, "shape": MATRICES.shape}
        np.lib.format.write_array_header_1_0(file, header)
        file.write(np.stack([bits << 60, high], axis=-1).tobytes())
    assert (
        "save them as float64"
        in spinnerfit("inspect", "--matrices", tmp_path / "quad.npy", status=2).stderr
    )


@pytest.mark.parametrize("dtype", ["bool", "u1", ">u4"])
def test_booleans_and_unsigned_integers(study, dtype):
    binary = MATRICES > 0
    actual = study.coefficients(study.array(binary.astype(dtype)))
    assert_same(actual, study.coefficients(study.array(binary.astype(float))))


def test_symmetry_settles_the_axis_of_a_cube(study):
    table = study.text(TABLE[:P].to_csv(index=False))
    wanted = study.coefficients(study.each(np.savetxt), table=table)
    for cube in (MATRICES[:P], np.moveaxis(MATRICES[:P], 0, 2)):
        assert_same(study.coefficients(study.array(cube), table=table), wanted)


@pytest.mark.parametrize(
    ("order", "vectorize"),
    [
        ("lower", lambda m: sym_matrix_to_vec(m, discard_diagonal=True)),
        ("lower-diagonal", sym_matrix_to_vec),
        ("upper", lambda m: squareform(m, checks=False)),
        ("upper-diagonal", lambda m: m[np.triu_indices(P)]),
        ("full", np.ravel),
    ],
)
def test_one_row_a_subject(study, expected, order, vectorize):
    rows = np.array([vectorize(matrix) for matrix in MATRICES])
    with_ids = study.text(pd.DataFrame(rows, index=IDS).iloc[::-1].to_csv())
    files = study.each(lambda f, m: np.savetxt(f, vectorize(m)))
    pandas_default = study.text(pd.DataFrame(rows).to_csv())
    for source in (study.array(rows), study.array(rows.T), pandas_default, with_ids, files):
        assert_same(study.coefficients(source, "--edge-order", order), expected)


def test_fslnets_rows_need_no_option(study, expected):
    path = study.new(".txt")
    np.savetxt(path, MATRICES.reshape(N, -1))
    assert_same(study.coefficients(path), expected)


def test_npz_takes_the_only_candidate_or_the_named_one(study, expected):
    path = study.new(".npz")
    np.savez_compressed(path, matrices=MATRICES, age=TABLE.age)
    assert_same(study.coefficients(path), expected)
    np.savez(path, squares=MATRICES**2, matrices=MATRICES)
    assert "squares, matrices); choose one with --variable" in study.refusal(path)
    assert_same(study.coefficients(path, "--variable", "matrices"), expected)


def cells(items):
    array = np.empty(len(items), dtype=object)
    for i, item in enumerate(items):
        array[i] = item
    return array


@pytest.mark.parametrize("compressed", [False, True])
@pytest.mark.parametrize(
    "value",
    [
        np.moveaxis(MATRICES, 0, 2).astype("f4"),
        np.hstack(list(MATRICES)),
        cells(MATRICES),
        cells([scipy.sparse.csc_matrix(matrix) for matrix in MATRICES]),
        {"note": "text", "fc": np.moveaxis(MATRICES, 0, 2)},
    ],
    ids=["stack", "side by side", "cells", "sparse cells", "struct"],
)
def test_mat_files_from_scipy(study, expected, value, compressed):
    path = study.new(".mat")
    scipy.io.savemat(path, {"y": TABLE.score.to_numpy(), "AA": value}, do_compression=compressed)
    assert_same(study.coefficients(path), expected)


def test_files_from_octave(study, expected):
    if not shutil.which("octave"):
        pytest.skip("Octave is not installed")
    folder = study.new()
    folder.mkdir()
    np.savetxt(folder / "values", MATRICES.reshape(N, -1))
    script = f"""
        A = reshape(load('values')', {P}, {P}, {N}); C = squeeze(num2cell(A, [1 2]));
        S = cellfun(@sparse, C, 'UniformOutput', false); R = struct('fc', C); W = [C{{:}}];
        save -v6 six.mat A; save -v7 seven.mat A; save -v7 cells.mat C; save -v7 sparse.mat S;
        save -v7 records.mat R; save -ascii -double wide.txt W;"""
    subprocess.run(["octave", "--norc", "--eval", script], cwd=folder, check=True)
    for name in ["six.mat", "seven.mat", "cells.mat", "sparse.mat", "records.mat", "wide.txt"]:
        assert_same(study.coefficients(folder / name), expected)


def test_mat_version_7_3(study, expected):
    path = study.mat73(MATRICES.shape, data=MATRICES, compression="gzip")
    assert_same(study.coefficients(path), expected)


def test_conn_keeps_the_targets_that_are_sources(study, expected):
    z = np.concatenate([with_diagonal(MATRICES, np.nan), np.ones((N, P, 1))], axis=2)[:, :, ::-1]
    contents = {
        "Z": np.moveaxis(z, 0, 2),
        "SE": np.ones((N, P + 1)),
        "names": cells(NAMES),
        "names2": cells(["Grey Matter", *NAMES[::-1]]),
        "xyz": cells([np.array([i, 2.0, 3.0]) for i in range(P + 1)]),
    }
    path = study.new(".mat")
    scipy.io.savemat(path, contents)
    assert_same(study.coefficients(path), expected)
    assert "Insula L, Insula R, Précunéus and 3 more; 6 with coordinates" in study.inspect(path)


def test_qsirecon_needs_a_variable_and_brings_its_labels(study, expected):
    folder = study.each(write_qsirecon, "{0}/dwi/{0}_connectivity.mat")
    assert "atlas_A_length_connectivity" in study.refusal(folder)
    choice = ["--variable", "atlas_A_count_connectivity"]
    assert_same(study.coefficients(folder, *choice), expected)
    assert "Insula L, Insula R, Précunéus" in study.inspect(folder, *choice)


def test_cifti_names_are_carried_through(study):
    results = study.fit(study.each(write_pconn, "{}.pconn.nii"))
    assert "Précunéus" in (results / "edges.tsv").read_text()


@pytest.mark.parametrize("nodes", [range(P), range(1, P + 1), NAMES], ids=["0", "1", "named"])
def test_edge_lists(study, expected, nodes):
    folder = study.each(lambda f, m: write_edge_list(f, m, nodes, "source,target,weight\n"))
    regions = study.text("\n".join(NAMES))
    assert_same(study.coefficients(folder, "--edge-list", "--regions", regions), expected)


def test_time_series_give_pearson_correlations(study):
    series = np.random.default_rng(2).normal(100, 1, size=(N, 30, P))
    wanted = study.coefficients(study.array([np.corrcoef(s.T) for s in series]))
    afni = study.each(lambda f, s: np.savetxt(f, s, header="1 2 3"), "{}.1D", series)
    named = study.each(lambda f, s: pd.DataFrame(s, columns=NAMES).to_csv(f), matrices=series)
    wide = study.each(lambda f, s: np.savetxt(f, s.T, delimiter=","), matrices=series)
    sources = [(afni, "rows"), (named, "rows"), (wide, "columns"), (study.array(series), "rows")]
    for source, axis in sources:
        assert_same(study.coefficients(source, "--time-series", axis), wanted)


def test_labelled_matrices_are_aligned_by_label(study, expected):
    seeds = iter(range(N))
    folder = study.each(lambda f, m: labelled(m, next(seeds)).to_csv(f))
    assert_same(study.coefficients(folder, "--regions", study.text("\n".join(NAMES))), expected)


def test_general_matrices_keep_their_diagonal_and_orientation(study):
    wide = np.random.default_rng(3).normal(size=(N, 3, 5))
    wide[:, 1, 1] = TABLE.score
    wanted = study.coefficients(study.array(wide), "--shape", "general")
    assert np.unravel_index(np.abs(wanted).argmax(), wanted.shape) == (1, 1)
    mat = study.new(".mat")
    scipy.io.savemat(mat, {"X": np.moveaxis(wide, 0, 2)})
    for source in (mat, study.each(lambda f, m: pd.DataFrame(m).to_csv(f), matrices=wide)):
        assert_same(study.coefficients(source, "--shape", "general"), wanted)
