"""Users' files as a cohort, by way of the command's readers."""

import os
import shutil
import subprocess
import tempfile
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from spinnerfit._fields import Floats
from spinnerfit._scratch import as_files
from spinnerfit._stored import Stored

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Cohort(Stored):
    """Subjects in one order. It unpacks as `matrices, table, regions`.

    Attributes
    ----------
    matrices : ndarray of shape (n_subjects, n_regions, n_regions)
        A missing edge is NaN. The diagonal of a symmetric matrix has its variances, ones for
        correlations, and else zeros.
    table : DataFrame
        Every column of the table of subjects, indexed by their IDs. Labels are categories. If the
        IDs show repeated scans, the column `person` has the `groups` to fit with.
    regions : DataFrame
        `name` and, where known, `x`, `y`, `z` and `network`. For general matrices, the rows and
        then the columns.
    also : dict of name to ndarray
        The further matrices, for `fit(..., also=)`.
    """

    matrices: Floats
    table: "pd.DataFrame"
    regions: "pd.DataFrame"
    also: dict[str, Floats]

    def __iter__(self) -> Iterator[Any]:
        return iter((self.matrices, self.table, self.regions))


def _command() -> str:
    bundled = Path(__file__).with_name("_command") / "spinnerfit"
    found = os.getenv("SPINNERFIT") or shutil.which(bundled) or shutil.which("spinnerfit")
    if found is None:
        raise FileNotFoundError(
            "read_cohort needs the command spinnerfit, which a package built from source lacks. "
            "Install the wheel, or build the command and put it on the PATH or in SPINNERFIT"
        )
    return str(found)


def _flags(name: str, value: Any) -> list[str]:
    flag = "--" + name.replace("_", "-")
    if value is None or isinstance(value, bool):
        return [flag] if value else []
    if isinstance(value, Mapping):
        value = [f"{key}={each}" for key, each in value.items()]
    single = isinstance(value, str) or not hasattr(value, "__iter__")
    return [f"{flag}={each}" for each in ([value] if single else value)]


def _read_tsv(path: Path) -> "pd.DataFrame":
    import pandas as pd  # It is slow to import, and only needed here.

    table = pd.read_csv(path, sep="\t", keep_default_na=False, dtype=str)
    return table.map(_unguarded).rename(columns=_unguarded)


def _unguarded(cell: str) -> str:
    """The command puts an apostrophe before what a spreadsheet would run."""
    return cell[1:] if cell[:2] in ("'=", "'+", "'-", "'@") else cell


def _typed(table: "pd.DataFrame", kinds: Mapping[str, Any]) -> "pd.DataFrame":
    for name, kind in kinds.items():
        table[name] = table[name].mask(table[name] == "NA").astype(kind)
    return table


def _manifest(folder: Path) -> "pd.DataFrame":
    path = folder / "manifest.tsv"
    manifest = _read_tsv(path) if path.exists() else None
    if manifest is None or list(manifest.value[manifest.field == "format_version"]) != ["1"]:
        raise RuntimeError(f"the command {_command()} is of another version than this package")
    return manifest


def _table(folder: Path) -> "pd.DataFrame":
    columns = _read_tsv(folder / "columns.tsv").itertuples(index=False)
    kinds = {name: float if kind == "number" else "category" for name, kind in columns}
    return _typed(_read_tsv(folder / "subjects.tsv").set_index("subject"), kinds)


def _regions(folder: Path) -> "pd.DataFrame":
    regions = _read_tsv(folder / "regions.tsv")
    return _typed(regions, {axis: float for axis in "xyz" if axis in regions})


def read_cohort(matrices: Any, subjects: Any = None, **options: Any) -> Cohort:
    """Reads a cohort in any format that the command does, and joins it to its tables by ID.

    Parameters
    ----------
    matrices : path, pattern, or a list of them
        Or an array, a DataFrame of edges, or a dict of each subject's ID to their matrix.
    subjects : path, DataFrame, or a list of them, optional
    **options
        The command's options for a cohort, with _ for -, such as `regions="atlas.tsv"`,
        `time_series="rows"`, `average_runs=True`, `where=["motion<0.2"]` or `also={"dti": "dti/"}`.
        Subjects who lack a value for a named `outcome` or `covariates` are left out.

    Raises ValueError with the command's message for bad input, and passes its warnings on.
    """
    given = {"matrices": matrices, "subjects": subjects, **options}
    with tempfile.TemporaryDirectory() as work:
        given = as_files(given, Path(work))
        words = [word for name, value in given.items() for word in _flags(name, value)]
        folder = Path(work, "cohort")
        line = [_command(), "export", *words, "--quiet", f"--out={folder}"]
        done = subprocess.run(
            line, capture_output=True, encoding="utf-8", errors="replace", check=False
        )
        if done.returncode != 0:
            complaint = done.stderr.replace(work + os.sep, "").removeprefix("error: ").strip()
            kind = ValueError if done.returncode == 2 else RuntimeError
            raise kind(complaint or f"the command ended with status {done.returncode}")
        manifest = _manifest(folder)
        for doubt in manifest.value[manifest.field == "warning"]:
            warnings.warn(doubt.replace(work + os.sep, ""), UserWarning, stacklevel=2)
        sets = {
            name: np.load(folder / place / "matrices.npy")
            for name, _, place in manifest[manifest.field == "folder"].itertuples(index=False)
        }
        return Cohort(sets.pop(""), _table(folder), _regions(folder), sets)
