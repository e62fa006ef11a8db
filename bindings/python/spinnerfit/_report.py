"""The command's HTML reports and their figures."""

import html
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from spinnerfit._fields import Fields
from spinnerfit._inputs import labels_of, name_of
from spinnerfit._stored import Stored


class _Svg(str):
    """Text that a notebook draws."""

    def _repr_svg_(self) -> str:
        return str(self)


@dataclass(frozen=True, eq=False, repr=False)
class Report:
    """The page that the command writes for the same result. A notebook shows it.

    Its hover text has the subjects' IDs and outcomes, so share it only as you would those.
    """

    _files: Mapping[str, str]

    @property
    def html(self) -> str:
        """The whole page, which needs no other file."""
        return self._files["report.html"]

    @property
    def figures(self) -> dict[str, str]:
        """Each figure's SVG text by its name. A notebook draws `report.figures["name"]`."""
        files = self._files.items()
        return {Path(path).stem: _Svg(text) for path, text in files if path.endswith(".svg")}

    def save(self, folder: str | os.PathLike[str], *, overwrite: bool = False) -> Path:
        """Writes report.html, figures/ and any BrainNet files, and returns the page's path."""
        targets = {Path(folder, path): text for path, text in self._files.items()}
        for target in targets:
            if target.exists() and not overwrite:
                raise FileExistsError(f"{str(target)!r} exists; pass overwrite=True to replace it")
        for target, text in targets.items():
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_text(text, encoding="utf-8")
        return Path(folder, "report.html")

    def __repr__(self) -> str:
        return f"<Report with the figures {', '.join(self.figures)}>"

    def _repr_html_(self) -> str:
        # The frame keeps the page's styles apart from the notebook's.
        style = "width: 100%; height: 48em; border: 0; background: white"
        return f'<iframe style="{style}" srcdoc="{html.escape(self.html)}"></iframe>'


@dataclass(frozen=True, eq=False)
class Reported(Stored):
    """The result of a run."""

    _report: Mapping[str, str] | None = field(default=None, kw_only=True, repr=False)

    def report(self) -> Report:
        """The command's report on this result, with its figures and a methods paragraph."""
        if self._report is None:
            raise ValueError(
                "this result has no report: it is one class's part, or was stored by a release "
                "without reports"
            )
        return Report(self._report)


def subject_labels(y: Any) -> Fields:
    """What a report calls the outcome and the subjects: see native/reports.hpp."""
    name = str(y.columns[0]) if hasattr(y, "columns") else name_of(y)
    return {"outcome": name or "the outcome", "subjects": labels_of(y)}


def region_columns(regions: Any) -> Fields | None:
    """From a list of names, or a table with `name` and perhaps `network`, `x`, `y` and `z`."""
    if regions is None:
        return None
    if not (isinstance(regions, Mapping) or hasattr(regions, "columns")):
        regions = {"name": regions}
    given = [name for name in ("name", "network", "x", "y", "z") if name in regions]
    if "name" not in given or sum(axis in given for axis in "xyz") not in (0, 3):
        raise ValueError(f"regions has {given}, but it needs name, and all or none of x, y and z")
    if len({len(regions[name]) for name in given}) > 1:
        raise ValueError("the columns of regions differ in length")

    def text(cell: Any) -> str:
        return "" if str(cell) in ("None", "nan", "<NA>") else str(cell)

    return {
        name: np.asarray(regions[name], float) if len(name) == 1 else list(map(text, regions[name]))
        for name in given
    }
