"""Truncated files, absurd headers and compression bombs are refused under a 1 GB memory cap."""

import gzip
import io
import resource
import struct
import zipfile
import zlib

import numpy as np
import pytest
import scipy.io
from small_cohort import MATRICES, TABLE

MEBIBYTE = 1 << 20


def cap_memory():
    resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))


def refusal(study, matrices=None, *options, table=None):
    cohort = study.cohort(matrices, table, "score")
    message = study.run("inspect", *cohort, *options, status=2, preexec_fn=cap_memory).stderr
    assert (table or matrices).name in message
    return message


def saved(write):
    buffer = io.BytesIO()
    write(buffer)
    return buffer.getvalue()


def deflated(start, filler, mebibytes):
    """A raw deflate stream of `start` and much filler, made by repeating one block."""
    compressor = zlib.compressobj(9, wbits=-15)
    head = compressor.compress(start) + compressor.flush(zlib.Z_FULL_FLUSH)
    block = compressor.compress(filler * MEBIBYTE) + compressor.flush(zlib.Z_FULL_FLUSH)
    return head + block * mebibytes + compressor.flush()


def zip_bomb(members, name, start, filler):
    """An archive whose last member inflates to 3 GB."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for member, contents in members.items():
            archive.writestr(member, contents)
        archive.writestr(name, deflated(start, filler, 3000))
        entry = archive.getinfo(name)
        entry.compress_type, entry.file_size = zipfile.ZIP_DEFLATED, len(start) + 3000 * MEBIBYTE
    return buffer.getvalue()


def npy_header(shape):
    header = {"descr": "<f8", "fortran_order": False, "shape": shape}
    return saved(lambda f: np.lib.format.write_array_header_1_0(f, header))


MAT = saved(lambda f: scipy.io.savemat(f, {"A": MATRICES.T}))
WHOLE = {
    ".npy": saved(lambda f: np.save(f, MATRICES)),
    ".npz": saved(lambda f: np.savez_compressed(f, MATRICES)),
    ".mat": MAT,
    "_v7.mat": saved(lambda f: scipy.io.savemat(f, {"A": MATRICES.T}, do_compression=True)),
    "_v4.mat": saved(lambda f: scipy.io.savemat(f, {"A": np.hstack(list(MATRICES))}, format="4")),
    ".txt": saved(lambda f: np.savetxt(f, MATRICES.reshape(12, -1))),
    ".gz": gzip.compress(saved(lambda f: np.savetxt(f, MATRICES.reshape(12, -1)))),
}


@pytest.mark.parametrize("suffix", WHOLE)
@pytest.mark.parametrize("share", [0.3, 0.98])
def test_truncated_matrices(study, suffix, share):
    whole = WHOLE[suffix]
    cohort = study.cohort(study.text(whole, suffix), None, "score")
    study.run("inspect", *cohort, preexec_fn=cap_memory)
    assert "truncated" in refusal(study, study.text(whole[: int(share * len(whole))], suffix))


def test_truncated_workbook(study):
    assert "truncated" in refusal(study, table=study.text(saved(TABLE.to_excel)[:-200], ".xlsx"))


@pytest.mark.parametrize("suffix", [".npz", "_v7.mat", ".gz"])
def test_damaged_compressed_data(study, suffix):
    damaged = bytearray(WHOLE[suffix])
    damaged[len(damaged) // 2] ^= 1
    assert "damaged" in refusal(study, study.text(bytes(damaged), suffix))


def test_headers_that_declare_a_terabyte(study):
    for shape in [(125_000, 1000, 1000), (2**32, 2**32, 2**32)]:
        assert "declares" in refusal(study, study.text(npy_header(shape) + bytes(64), ".npy"))
    mat = MAT.replace(struct.pack("<3i", 6, 6, 12), struct.pack("<3i", 1000, 1000, 125_000))
    assert "declares" in refusal(study, study.text(mat, ".mat"))
    nifti = bytearray(600)
    struct.pack_into(
        "<i8shh8q", nifti, 0, 540, b"n+2\0\r\n\x1a\n", 16, 32, 6, 1, 1, 1, 1, 500_000, 500_000, 1
    )
    struct.pack_into("<q", nifti, 168, 544)
    struct.pack_into("<i", nifti, 504, 3003)
    assert "declares" in refusal(study, study.text(bytes(nifti), ".pconn.nii"))


def test_a_cohort_beyond_memory_is_refused_before_it_is_read(study):
    folder = study.each(lambda f, _: f.write_text("0 5999 1\n"))
    arguments = ["--matrices", folder, "--edge-list"]
    message = study.run("inspect", *arguments, status=2, preexec_fn=cap_memory).stderr
    assert "12 subjects with 17997000 edges each would take 1.7 GB" in message


def test_compression_bombs(study):
    gz = study.text(b"\x1f\x8b\x08" + bytes(7) + deflated(b"", b"0", 3000), ".csv.gz")
    assert "bomb" in refusal(study, gz)
    assert "bomb" in refusal(study, table=gz)

    npz = zip_bomb({}, "a.npy", npy_header((375, 1024, 1024)), b"\0")
    assert "bomb" in refusal(study, study.text(npz, ".npz"))

    book = zipfile.ZipFile(io.BytesIO(saved(TABLE.to_excel)))
    sheet = "xl/worksheets/sheet1.xml"
    others = {name: book.read(name) for name in book.namelist() if name != sheet}
    xlsx = zip_bomb(others, sheet, b"<worksheet>", b" ")
    assert "bomb" in refusal(study, table=study.text(xlsx, ".xlsx"))

    stream = b"\x78\x9c" + deflated(struct.pack("<2I", 14, 3000 * MEBIBYTE), b"\0", 3000)
    mat = MAT[:128] + struct.pack("<2I", 15, len(stream)) + stream
    assert "bomb" in refusal(study, study.text(mat, ".mat"))


def test_hdf5_files_that_are_truncated_or_declare_too_much(study):
    whole = study.mat73(MATRICES.shape, data=MATRICES)
    study.run("inspect", *study.cohort(whole, None, "score"), preexec_fn=cap_memory)
    assert "truncated" in refusal(study, study.text(whole.read_bytes()[:-100], ".mat"))
    assert "1.0 TB" in refusal(study, study.mat73((125_000, 1000, 1000), chunks=True))
    assert "bomb" in refusal(study, study.mat73((30, 1000, 1000), compression="gzip"))
