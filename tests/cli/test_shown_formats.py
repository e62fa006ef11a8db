"""Runs the docs' `bash` blocks, whose commands need rarer files than those of the `sh` blocks."""

import re
import shlex

import h5py
import nibabel
import numpy as np
import pandas as pd
import pyreadstat
import pytest
import scipy.io
from test_read_series import cells
from test_shown_commands import ABBREVIATIONS, PAGES, ROOT

IDS = [f"sub-{10 + 3 * i}" for i in range(12)]
REGIONS = [f"Area {i}" for i in range(6)]


def commands_of(page):
    text = (ROOT / page).read_text().replace("\\\n", " ")
    blocks = "\n".join(re.findall(r"```bash\n(.*?)```", text, flags=re.DOTALL))
    return re.findall(r"^spinnerfit (.*)", blocks, flags=re.MULTILINE)


def write_eeg(place, subject, matrix):
    a, b = np.triu_indices(6, 1)
    bands = np.column_stack([matrix[a, b] ** 2, matrix[a, b]])
    with h5py.File(place(f"mne/{subject}.nc"), "w") as file:
        stored = file.create_dataset("__xarray_dataarray_variable__", data=bands)
        stored.attrs.update(node_names=REGIONS, indices=[a, b], data_structure="Connectivity")
    pairs = np.array(REGIONS, dtype=object)[np.column_stack([a, b])]
    coherence = {"labelcmb": pairs, "cohspctrm": bands}
    scipy.io.savemat(place(f"fieldtrip/{subject}.mat"), {"coh": coherence})
    contents = {"TF": matrix[np.tril_indices(6)], "RowNames": cells(REGIONS)}
    scipy.io.savemat(place(f"brainstorm/{subject}.mat"), contents)


def write_subject(place, position, subject, series):
    matrix = np.corrcoef(series.T)
    z = np.arctanh(matrix - np.eye(6))
    conn = f"ROI_Subject{position:03}_Condition001.mat"
    contents = {"data": cells(series.T[:, :, None]), "names": cells(REGIONS)}
    scipy.io.savemat(place(f"conn/results/preprocessing/{conn}"), contents)
    scipy.io.savemat(place(f"conn/results{conn}"), {"Z": z})
    with place(f"netcorr/{subject}_000.netcc").open("w") as file:
        file.write("# 6  # Number of network ROIs\n# 2  # Number of netcc matrices\n1 2 3 4 5 6\n")
        np.savetxt(file, matrix, header="CC")
        np.savetxt(file, z, header="FZ")
    np.savetxt(place(f"rois/{subject}.1D"), series)
    counts = {"connectivity": np.round(100 * abs(z))}
    scipy.io.savemat(place(f"dsi/{subject}.count.pass.connectivity.mat"), counts, format="4")
    image = nibabel.GiftiImage(darrays=[nibabel.gifti.GiftiDataArray(np.triu(z).astype("f4"))])
    image.to_filename(place(f"micapipe/{subject}/{subject}_atlas-schaefer-100_desc-FC.shape.gii"))
    write_eeg(place, subject, matrix)
    for folder in ("matrices", "rest"):
        np.savetxt(place(f"{folder}/{subject}.txt"), matrix)
    return counts["connectivity"]


def write_inputs(folder):
    def place(name):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        return folder / name

    random = np.random.default_rng(2)
    counts = [
        write_subject(place, i + 1, subject, random.normal(size=(50, 6)))
        for i, subject in enumerate(IDS)
    ]
    scipy.io.savemat(place("dti.mat"), {"counts": np.stack(counts, axis=2)})
    place("ids.txt").write_text("\n".join(IDS))
    pd.DataFrame({"name": REGIONS}).to_csv(place("dk.csv"), index=False)
    table = pd.DataFrame({"participant_id": IDS, "age": random.uniform(8, 13, 12)})
    table["sex"] = ["F", "M"] * 6
    table.to_csv(place("participants.tsv"), sep="\t", index=False)
    table.to_csv(place("subjects.csv"), index=False)
    scores = pd.DataFrame({"id": IDS, "iq": random.normal(100, 15, 12)})
    pyreadstat.write_sav(scores, str(place("scores.sav")))
    visits = [table.assign(eventname=name, mean_fd=0.1) for name in ("baseline", "year 2")]
    pd.concat(visits).to_csv(place("visits.csv"), index=False)


@pytest.mark.parametrize("page", [page for page in PAGES if commands_of(page)])
def test_each_command_reads_every_subject(spinnerfit, tmp_path, page):
    write_inputs(tmp_path)
    for line in commands_of(page):
        words = shlex.split(line.replace("$TABLE", ABBREVIATIONS["$TABLE"]), comments=True)
        if words[0] == "fit":
            spinnerfit(*words, "--force", cwd=tmp_path)
            words = ["inspect", *words[1 : words.index("--out")]]
        assert re.search(r"Subjects +12:", spinnerfit(*words, cwd=tmp_path).stdout)
