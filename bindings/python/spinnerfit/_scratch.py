"""Data frames and arrays as files, so that the command's readers can take them."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np


def as_files(arguments: dict[str, Any], folder: Path) -> dict[str, Any]:
    """The arguments of `read_cohort`, with a path in `folder` in place of any data."""
    import pandas as pd  # It is slow to import, and only needed here.

    written: dict[int, Path] = {}

    def frame_file(frame: "pd.DataFrame | pd.Series[Any]", stem: Path) -> Path:
        # One frame may be both the matrices and the subjects.
        if id(frame) not in written:
            written[id(frame)] = stem.with_name(stem.name + ".csv")
            only_counts = frame.index.names == [None] and frame.index.dtype.kind in "iu"
            labels_rows = not only_counts or frame.index.equals(getattr(frame, "columns", None))
            frame.to_csv(written[id(frame)], index=labels_rows)
        return written[id(frame)]

    def data_file(value: Any, stem: Path) -> Any:
        if isinstance(value, pd.DataFrame | pd.Series):
            return frame_file(value, stem)
        if isinstance(value, Mapping):
            stem.mkdir()
            for subject, matrix in value.items():
                data_file(matrix, stem / str(subject).replace("/", "_"))
            return stem
        many = isinstance(value, list | tuple) and len(value) > 0
        if isinstance(value[0] if many else value, np.ndarray) and np.ndim(value) > 1:
            np.save(path := stem.with_name(stem.name + ".npy"), np.asarray(value))
            return path
        if many:
            return [data_file(each, Path(f"{stem}{k + 1}")) for k, each in enumerate(value)]
        return value

    found = dict(arguments)
    for name in ("matrices", "subjects", "regions", "ids"):
        found[name] = data_file(arguments.get(name), folder / name)
    if isinstance(also := arguments.get("also"), Mapping):
        found["also"] = {
            name: data_file(each, folder / f"also{k + 1}")
            for k, (name, each) in enumerate(also.items())
        }
    if isinstance(subjects := arguments.get("subjects"), pd.DataFrame):
        given = arguments.get("categorical") or []
        coded = [name for name in subjects.select_dtypes("category") if "," not in str(name)]
        found["categorical"] = [*([given] if isinstance(given, str) else given), *coded]
    return found
