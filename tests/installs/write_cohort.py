"""Writes a cohort as a MAT file of version 7.3, which needs the most libraries to read."""

import sys
from pathlib import Path

import h5py
import numpy as np

folder = Path(sys.argv[1])
rng = np.random.default_rng(0)
upper = np.triu(rng.normal(size=(100, 12, 12)), 1)
with h5py.File(folder / "cohort.mat", "w", userblock_size=512) as file:
    array = file.create_dataset("Z", data=upper + upper.transpose(0, 2, 1), compression="gzip")
    array.attrs["MATLAB_class"] = np.bytes_("double")
with (folder / "cohort.mat").open("r+b") as raw:
    raw.write(b"MATLAB 7.3 MAT-file".ljust(116) + bytes(8) + b"\x00\x02IM")
outcome = upper[:, :4, :4].sum(axis=(1, 2)) + rng.normal(size=100)
rows = "".join(f"s{i},{value}\n" for i, value in enumerate(outcome))
(folder / "subjects.csv").write_text("subject,outcome\n" + rows)
