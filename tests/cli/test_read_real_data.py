"""Published cohorts and files from real pipelines are read as they are."""

import tarfile

import numpy as np
import pandas as pd
import pytest
from small_cohort import assert_mentions


@pytest.fixture
def inspect(spinnerfit, data):
    """Takes the options as one string; paths are relative to the data folder."""

    def run(matrices, options="", status=0):
        process = spinnerfit(
            "inspect", "--matrices", matrices, *options.split(), status=status, cwd=data
        )
        return process.stdout + process.stderr

    return run


def unpacked(archive, folder):
    with tarfile.open(archive) as contents:
        contents.extraction_filter = getattr(tarfile, "data_filter", None)
        contents.extractall(folder)
    return folder


def test_ucla_dti(inspect, data, tmp_path):
    report = inspect(
        unpacked(data / "ucla_dti/matrices.tar.xz", tmp_path),
        "--subjects ucla_dti/subjects.csv --outcome subject_pool --family binomial --regions "
        "ucla_dti/dti_region_names_full_file.txt ucla_dti/dti_region_xyz_centers_file.txt",
    )
    assert_mentions(report, "Subjects       94", "network_name", "nobody", "264 with coordinates")
    assert "Right Superior Frontal Gyrus, Right Frontal Pole, Right Frontal Pole" in report


def test_mice(inspect, data, tmp_path):
    report = inspect(
        unpacked(data / "mice/edgelists.tar.xz", tmp_path),
        "--edge-list --subjects mice/participants.csv --outcome sex --family binomial",
    )
    assert_mentions(report, "332 x 332", "counting from 0", "0 to 161176", "Subjects       32")


def test_abide(inspect, data):
    options = "--edge-order lower --missing mean --subjects abide/subjects.csv --outcome ADOS_TOTAL"
    assert_mentions(inspect("abide/edges.npy", options), "392 x 392", "--na-values=-9999")
    scored = (pd.read_csv(data / "abide/subjects.csv").ADOS_TOTAL >= 0).to_numpy()
    edges = np.load(data / "abide/edges.npy")[scored].astype(float)
    assert_mentions(
        inspect("abide/edges.npy", options + " --na-values -9999"),
        f"Subjects       {scored.sum()}",
        f"{np.nanmin(edges):.6g} to {np.nanmax(edges):.6g}",
        f"{np.isnan(edges).sum()} values",
    )


def test_cni_time_series_give_the_published_correlations(spinnerfit, data, tmp_path):
    np.save(tmp_path / "stack.npy", np.load(data / "cni/connectomes.npy")[:20])
    pd.read_csv(data / "cni/subjects.csv")[:20].to_csv(tmp_path / "first.csv", index=False)
    series = unpacked(data / "cni/timeseries_first_20.tar.xz", tmp_path / "series")
    sources = {
        "a": [tmp_path / "stack.npy", "--subjects", tmp_path / "first.csv"],
        "b": [series, "--time-series", "columns", "--subjects", data / "cni/subjects.csv"],
    }
    model = ["--outcome", "Age", "--method", "ridge", "--lambda-ridge", 100]
    for out, source in sources.items():
        spinnerfit("fit", "--matrices", *source, *model, "--out", tmp_path / out)
    a, b = (np.loadtxt(tmp_path / out / "coefficients.tsv") for out in sources)
    assert np.linalg.norm(a - b) < 1e-4 * np.linalg.norm(a)


def test_eeg(inspect):
    options = "--subjects eeg/subjects.csv --outcome alcoholic --family binomial"
    assert "--shape general" in inspect("eeg/matrices.npy", options, status=2)
    assert "64 x 64, general, 4096 edges" in inspect(
        "eeg/matrices.npy", options + " --shape general"
    )


def test_pipelines_matrices(inspect):
    assert "100 x 100" in inspect("formats/bids_relmat")
    assert_mentions(inspect("formats/mrtrix/out.csv"), "4 x 4", "0 to 3384")
    report = inspect("atlases/Edge_Fair34_Weighted.edge", "--regions atlases/Node_Fair34.node")
    assert "34: dlPFC, dlPFC, frontal and 31 more; 34 with coordinates" in report


@pytest.mark.parametrize(
    ("name", "size", "first"),
    [
        ("Node_AAL116.node", 116, "PreCG.L"),
        ("brainGraph_destrieux.csv", 148, "lG_and_S_frontomargin"),
        ("schaefer200_7networks_derived.csv", 200, "7Networks_LH_Vis_1"),
    ],
)
def test_atlases(inspect, tmp_path, name, size, first):
    np.save(tmp_path / "one.npy", np.ones((size, size)))
    report = inspect(tmp_path / "one.npy", f"--regions atlases/{name}")
    assert_mentions(report, f"{size}: {first},", f"{size} with coordinates")


@pytest.mark.parametrize(("name", "outcome"), [("ds000117", "age"), ("ds009", "m_SSRTquant")])
def test_bids_participants(inspect, data, tmp_path, name, outcome):
    path = f"formats/bids_participants/{name}_participants.tsv"
    table = pd.read_csv(data / path, sep="\t")
    for subject in table.participant_id:
        np.savetxt(tmp_path / f"{subject}_relmat.tsv", np.ones((3, 3)))
    report = inspect(tmp_path, f"--subjects {path} --outcome {outcome}")
    assert_mentions(
        report, f"Subjects       {table[outcome].count()}", f"{table[outcome].mean():.6g}"
    )


@pytest.mark.parametrize(
    "name", ["array", "cell", "logical", "partial", "simple", "sparse", "string", "struct"]
)
def test_a_mat_file_without_a_cohort_lists_what_it_holds(inspect, data, name):
    h5py = pytest.importorskip("h5py")
    path = data / f"formats/mat73/{name}.mat"
    message = inspect(path, "--subjects cni/subjects.csv --outcome Age", status=2)
    with h5py.File(path) as file:
        assert_mentions(message, "It holds", *(key for key in file if not key.startswith("#")))
