"""Slices, lists of IDs, objects in MAT files, and the files of AFNI, GIFTI and DSI Studio."""

import io
import pickle
import resource
import struct
import zipfile
import zlib

import h5py
import nibabel
import numpy as np
import pytest
import scipy.io
from small_cohort import IDS, MATRICES, TABLE, N, P, assert_mentions, assert_same

NAMES = ["Amyg_L", "Amyg_R", "Hipp_L", "Hipp_R", "Thal_L", "Thal_R"]
ORDER = np.random.default_rng(4).permutation(N)
BANDS = np.stack([MATRICES[::-1], MATRICES, MATRICES**2], axis=-1)


@pytest.fixture(scope="module")
def expected(study):
    return study.coefficients()


@pytest.mark.parametrize("axes", ["nppk", "ppnk", "nkpp", "knpp", "ppkn"])
def test_slices_of_a_stack(study, expected, axes):
    path = study.array(np.einsum("npqk->" + axes.replace("pp", "pq"), BANDS))
    assert_same(study.coefficients(path, "--slice", 2), expected)


def test_slices_of_files_rows_and_cells(study, expected):
    grid, deep = np.empty((N, 3), object), np.empty(N, object)
    for i, k in np.ndindex(N, 3):
        grid[i, k], deep[i] = BANDS[i, :, :, k], BANDS[i]
    sources = [
        [study.each(np.save, "{}.npy", bands)] for bands in (BANDS, np.moveaxis(BANDS, 3, 1))
    ]
    sources.append(
        [study.array(BANDS[(slice(None), *np.triu_indices(P, 1))]), "--edge-order", "upper"]
    )
    for value in (grid, grid.T, deep):
        sources.append([study.new(".mat")])
        scipy.io.savemat(sources[-1][0], {"fc": value})
    for source in sources:
        assert_same(study.coefficients(*source, "--slice", 2), expected)
    assert "--slice" in study.refusal(*sources[0])
    assert "--slice" in study.refusal(*sources[3])


def test_slices_that_are_absent_or_in_doubt(study):
    assert "--slice" in study.refusal(study.array(BANDS))
    assert "has 3 slices" in study.refusal(study.array(BANDS), "--slice", 4)
    assert "no axis of bands" in study.refusal(None, "--slice", 2)
    table = study.text(TABLE[:3].to_csv(index=False))
    cube = [study.array(BANDS[:3]), "--slice", 2]
    assert "--subject-axis" in study.refusal(*cube, table=table)
    assert_same(
        study.coefficients(*cube, "--subject-axis", "first", table=table),
        study.coefficients(study.array(MATRICES[:3]), table=table),
    )


def archive_with_objects(study, items, protocol):
    path = study.new(".npz")
    np.savez(path, fc=MATRICES[ORDER])
    with zipfile.ZipFile(path, "a") as archive, archive.open("subject_ids.npy", "w") as member:
        header = {"descr": "|O", "fortran_order": False, "shape": (len(items),)}
        np.lib.format.write_array_header_1_0(member, header)
        pickle.dump(np.array(items, object), member, protocol)
    return path


@pytest.mark.parametrize("protocol", [2, 3, 4])
@pytest.mark.parametrize("items", [[IDS[i] for i in ORDER], (ORDER + 1).tolist()])
def test_ids_in_an_array_of_objects_join_the_stack(study, expected, items, protocol):
    assert_same(study.coefficients(archive_with_objects(study, items, protocol)), expected)


def test_ids_that_cannot_be_used_are_refused_until_they_are_given(study, expected):
    ids = study.text("\n".join(IDS[i] for i in ORDER), ".txt")
    for items in ([{"id": i} for i in ORDER], IDS[:-2]):
        path = archive_with_objects(study, items, 4)
        assert_mentions(study.refusal(path), "'subject_ids'", "--ids")
        assert_same(study.coefficients(path, "--ids", ids), expected)


def element(kind, data):
    return struct.pack("<2I", kind, len(data)) + data + bytes(-len(data) % 8)


def mat_array(kind, *parts):
    return element(14, element(6, struct.pack("<2I", kind, 0)) + b"".join(parts))


ONE_BY_ONE = element(5, struct.pack("<2i", 1, 1))


def mat_object(name, class_name=b"string"):
    """A reference to an instance of a class, as MATLAB saves it."""
    size = element(5, struct.pack("<2i", 6, 1))
    words = element(6, struct.pack("<6I", 0xDD000000, 2, 1, 1, 1, 1))
    reference = mat_array(13, size, element(1, b""), words)
    return mat_array(17, element(1, name), element(1, b"MCOS"), element(1, class_name), reference)


def mat_struct(name, **fields):
    names = b"".join(field.encode().ljust(8, b"\0") for field in fields)
    head = [ONE_BY_ONE, element(1, name), struct.pack("<2HI", 5, 4, 8), element(1, names)]
    return mat_array(2, *head, *fields.values())


def mat_handle(name):
    return mat_array(16, ONE_BY_ONE, element(1, name), mat_struct(b"", space=mat_object(b"")))


def mat_stack(name, matrices):
    size = element(5, struct.pack("<3i", P, P, N))
    return mat_array(6, size, element(1, name), element(9, matrices.tobytes()))


def mat_file(study, compressed, *variables):
    if compressed:
        variables = [struct.pack("<2I", 15, len(z)) + z for z in map(zlib.compress, variables)]
    return study.text(b"MATLAB 5.0".ljust(124) + b"\0\1IM" + b"".join(variables), ".mat")


@pytest.mark.parametrize("compressed", [False, True])
def test_objects_and_handles_in_mat_files_are_skipped(study, expected, compressed):
    stack = mat_stack(b"fc", MATRICES)
    around = [mat_object(b"info", b"table"), mat_handle(b"f"), stack, mat_object(b"when")]
    nested = mat_struct(b"s", f=mat_handle(b""), t=mat_object(b""), fc=mat_stack(b"", MATRICES))
    for path in (mat_file(study, compressed, *around), mat_file(study, compressed, nested)):
        assert_same(study.coefficients(path), expected)
    strings = mat_file(study, compressed, mat_object(b"subjects"), stack)
    assert_mentions(study.refusal(strings), "'subjects'", "--ids")


def test_objects_in_mat_version_7_3(study, expected):
    path = study.mat73(MATRICES.shape, data=MATRICES)
    with h5py.File(path, "r+") as file:
        handle = file.create_group("f")
        handle.attrs["MATLAB_class"] = np.bytes_("function_handle")
        handle.attrs["MATLAB_object_decode"] = 1
        handle["sentinel"] = np.array([[64]], "u2")
        handle["sentinel"].attrs["MATLAB_class"] = np.bytes_("char")
        handle.copy(handle, "function_handle")
        handle["function_handle"].attrs["MATLAB_class"] = np.bytes_("struct")
        file.move("A", "matrices")
        file["note"] = np.array([[0xDD000000, 2, 1, 1, 1, 1]], "u4")
        file["note"].attrs["MATLAB_class"] = np.bytes_("string")
        file["note"].attrs["MATLAB_object_decode"] = 3
    assert_same(study.coefficients(path), expected)
    with h5py.File(path, "r+") as file:
        file.move("note", "ids")
    assert_mentions(study.refusal(path), "'ids'", "--ids")


def shuffling(write):
    """A writer of one subject after another, each but the first with the regions shuffled."""
    orders = iter([np.arange(P), *(np.random.default_rng(i).permutation(P) for i in range(N))])

    def write_next(path, matrix):
        order = next(orders)
        write(path, matrix[np.ix_(order, order)], [NAMES[i] for i in order])

    return write_next


@pytest.mark.parametrize(
    "stored",
    [
        lambda names: np.frombuffer("".join(n + "\n" for n in names).encode(), "u1")[None],
        lambda names: " ".join(names),
    ],
)
def test_dsi_studio_names_its_regions(study, expected, stored):
    def write(path, matrix, names):
        scipy.io.savemat(path, {"connectivity": matrix, "name": stored(names)}, format="4")
        path.with_name(path.name.replace("connectivity.mat", "network_measures.txt")).touch()

    folder = study.each(shuffling(write), "{}.count.pass.connectivity.mat")
    assert_same(study.coefficients(folder), expected)


def write_afni(path, blocks, names, with_names=True):
    text = io.StringIO()
    regions = "Number of network ROIs" if with_names else "Number_of_network_ROIs"
    text.write(f"# {P}  # {regions}\n# {len(blocks)}  # Number of grid matrices\n")
    if with_names:
        text.write("# WITH_ROI_LABELS\n" + " \t".join(f"{name:>11}" for name in names) + "\n")
    text.write(" \t".join(f"{10 * NAMES.index(name) + 3:11}" for name in names) + "\n")
    for name, matrix in blocks.items():
        np.savetxt(text, matrix, "%12.8f", "\t", header=name)
    path.write_text(text.getvalue())


@pytest.mark.parametrize("with_names", [False, True])
def test_afni_matrices_are_chosen_by_name(study, expected, with_names):
    write = shuffling(lambda f, m, names: write_afni(f, {"NT": m**2, "FA": m}, names, with_names))
    folder = study.each(write, "{}_000.grid")
    assert_mentions(study.refusal(folder), "NT, FA", "--variable")
    assert_same(study.coefficients(folder, "--variable", "FA"), expected)
    cut = folder / "sub-4_000.grid"
    cut.write_text(cut.read_text()[:-200])
    assert "truncated" in study.refusal(folder, "--variable", "NT")


@pytest.mark.parametrize("encoding", ["ASCII", "B64BIN", "B64GZ"])
@pytest.mark.parametrize("order", ["C", "F"])
@pytest.mark.parametrize("rows", [4, P])
def test_gifti(study, encoding, order, rows):
    wide = np.round(64 * (MATRICES + np.triu(MATRICES))[:, :rows])

    def write(path, matrix):
        array = nibabel.gifti.GiftiDataArray(matrix.astype("f4"), encoding=encoding, ordering=order)
        nibabel.GiftiImage(darrays=[array]).to_filename(path)

    actual = study.coefficients(study.each(write, "{}.shape.gii", wide), "--shape", "general")
    assert_same(64 * actual, 64 * study.coefficients(study.array(wide), "--shape", "general"))


def test_declared_sizes_beyond_memory_are_given(study):
    huge = study.new(".npy")
    np.lib.format.open_memmap(huge, "w+", "f8", (N, 5000, 5000))
    gifti = """<GIFTI><DataArray DataType="NIFTI_TYPE_FLOAT32" Dimensionality="2" Dim0="900000"
        Dim1="900000" Encoding="GZipBase64Binary"><Data>eJwDAAAAAAE=</Data></DataArray></GIFTI>"""
    afni = "# 900000  # Number of network ROIs\n# 1  # Number of netcc matrices\n1\n# CC\n1\n"
    for path, *parts in [
        (huge, "2.4 GB", "is available", "12 x 5000 x 5000"),
        (study.text(gifti, ".gii"), "bomb"),
        (study.text(afni), "beyond the limit"),
        (study.text("*Vertices 19000\n*Edges\n"), "2.9 GB"),
    ]:
        process = study.run(
            *("inspect", "--matrices", path),
            status=2,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9)),
        )
        assert_mentions(process.stderr, *parts)
    huge.unlink()


def test_matrices_that_cannot_be_what_the_options_say_draw_warnings(study):
    def report(change, *options):
        matrices = MATRICES.copy()
        change(matrices)
        return study.inspect(study.array(matrices), *options)

    def put(place, values):
        return lambda matrices: matrices.__setitem__(place, values)

    assert "warning" not in study.inspect()
    assert "sub-3 and sub-11" in report(put(10, MATRICES[2] * (1 + 3e-8)))
    assert "(sub-1, sub-2, sub-9)" in report(put([1, 8], MATRICES[0]), "--transform", "fisher-z")
    assert_mentions(report(put(4, 100 * MATRICES[4])), "another scale", "sub-5")
    assert_mentions(report(put((6, [0, 1], [1, 0]), -9999)), "codes", "sub-7 (-9999)")
    assert "near 1" in report(put(..., 50 + MATRICES), "--transform", "inverse-fisher-z")
    assert "correlations already" in study.inspect(None, "--transform", "inverse-fisher-z")
    assert "z already" in report(put((..., range(P), range(P)), np.inf), "--transform", "fisher-z")
    assert "no counts" in study.inspect(None, "--transform", "log1p")
    assert "twice" in study.inspect(None, "--shape", "general")
