"""Runs the commands that the README and the docs show, on small files with the names they use."""

import re
import shlex
from pathlib import Path

import nibabel
import numpy as np
import pandas as pd
import pytest
import scipy.io

ROOT = Path(__file__).resolve().parents[2]
PAGES = ["README.md", *(f"docs/{page.name}" for page in sorted((ROOT / "docs").glob("*.md")))]
PAGES.remove("docs/tutorial.md")  # It has its own test.
SUBJECTS, REGIONS = 30, 20
ABBREVIATIONS = {
    "...": "--matrices connectomes.npy --subjects subjects.csv --outcome Age",
    "$TABLE": "--subjects participants.tsv --outcome age --covariates sex",
}
# Only the amount of work is cut down.
FEWER = {"--permutations": "2", "--replicates": "1"}
LIGHTER = {
    "evaluate": ["--grid-size", "3"],
    "stability": ["--grid-size", "3", "--resamples", "5"],
    "study": ["--grid-size", "3", "--n-regions", "24", "--tol", "0.01"],
}


def commands_of(page):
    """Those on the real cohorts are left to test_read_real_data.py."""
    text = (ROOT / page).read_text().split("## Published cohorts")[0].replace("\\\n", " ")
    blocks = "\n".join(re.findall(r"```sh\n(.*?)```", text, flags=re.DOTALL))
    lines = re.findall(r"^(?:build/)?spinnerfit (.*)", blocks, flags=re.MULTILINE)
    return [line for line in lines if "$SPINNERFIT_DATA" not in line]


def write_pconn(path, matrix):
    vertex = nibabel.cifti2.BrainModelAxis.from_surface
    parcels = [(f"r{i}", vertex([i], REGIONS, "CortexLeft")) for i in range(REGIONS)]
    axis = nibabel.cifti2.ParcelsAxis.from_brain_models(parcels)
    nibabel.Cifti2Image(matrix.astype("f4"), (axis, axis)).to_filename(path)


def write_tsv(path, matrix):
    np.savetxt(path, matrix, delimiter="\t")


def write_qsirecon(path, matrix):
    scipy.io.savemat(path, {"atlas_AAL116_sift_radius2_count_connectivity": matrix})


FILES_OF_A_SUBJECT = {
    "connectomes/{}.txt": np.savetxt,
    "matrices/{}.txt": np.savetxt,
    "new/{}.txt": np.savetxt,
    "xcp_d/{0}/func/{0}_run-1_seg-4S156Parcels_stat-pearson_relmat.tsv": write_tsv,
    "xcp_d/{0}/func/{0}_run-2_seg-4S156Parcels_stat-pearson_relmat.tsv": write_tsv,
    "giga/{0}/func/{0}_seg-Schaefer20187Networks200Parcels_meas-r_relmat.tsv": write_tsv,
    "mrtrix/{}/connectome.csv": lambda path, matrix: np.savetxt(path, np.triu(matrix)),
    "qsirecon/{0}/dwi/{0}_connectivity.mat": write_qsirecon,
    "parcellated/{}.pconn.nii": write_pconn,
}


def write_inputs(folder):
    def place(name):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        return folder / name

    random = np.random.default_rng(1)
    upper = np.triu(random.uniform(0.1, 0.9, (SUBJECTS, REGIONS, REGIONS)), 1)
    matrices = upper + upper.transpose(0, 2, 1)
    ids = [f"sub-{i + 1:02}" for i in range(SUBJECTS)]
    for name, write in FILES_OF_A_SUBJECT.items():
        for subject, matrix in zip(ids, matrices, strict=True):
            write(place(name.format(subject)), matrix)
    np.save(place("connectomes.npy"), matrices)
    np.savetxt(place("netmats2.txt"), matrices.reshape(SUBJECTS, -1))
    conn = place("conn/results/firstlevel/SBC_01/resultsROI_Condition001.mat")
    scipy.io.savemat(conn, {"Z": np.moveaxis(matrices, 0, 2)})

    columns = {"age": 20 + 10 * matrices[:, 0, 1], "sex": ["F", "M"] * 15, "site": list("abc") * 10}
    table = pd.DataFrame({"participant_id": ids, **columns, "family": np.arange(SUBJECTS) // 2})
    table["months"], table["converted"] = random.integers(1, 40, SUBJECTS), [1, 1, 0] * 10
    for name in ("participants.tsv", "new.tsv"):
        table.to_csv(place(name), sep="\t", index=False)
    for name in ("subjects.csv", "new.csv"):
        table.assign(Age=table.age, Sex=table.sex).to_csv(place(name), index=False)
    regions = pd.DataFrame({"name": [f"r{i}" for i in range(REGIONS)]})
    for name in ("regions.csv", "schaefer200.csv", "atlas.tsv", "atlas-4S156Parcels_dseg.tsv"):
        regions.to_csv(place(name), index=False)


@pytest.mark.parametrize("page", [page for page in PAGES if commands_of(page)])
def test_the_commands_of_a_page_run(spinnerfit, tmp_path, page):
    write_inputs(tmp_path)
    for line in commands_of(page):
        for short, full in ABBREVIATIONS.items():
            line = line.replace(short, full)
        words = shlex.split(line, comments=True)
        words[1:] = [FEWER.get(flag, word) for flag, word in zip(words, words[1:], strict=False)]
        words += LIGHTER.get(words[0], [])
        if "--out" not in words:
            assert spinnerfit(*words, cwd=tmp_path).stdout
            continue
        spinnerfit(*words, "--force", cwd=tmp_path)
        assert (tmp_path / words[words.index("--out") + 1]).exists()
