"""What the benchmarks share: running the command, and printing Markdown tables."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

ROOT = Path(__file__).resolve().parents[1]
COMMAND = os.environ.get("SPINNERFIT", str(ROOT / "build" / "spinnerfit"))
DATA = Path(os.environ.get("SPINNERFIT_DATA", ROOT.parent / "shared" / "data"))

CNI = ["--matrices", DATA / "cni/connectomes.npy", "--subjects", DATA / "cni/subjects.csv"]
ABIDE = ["--matrices", DATA / "abide/edges.npy", "--subjects", DATA / "abide/subjects.csv"]
ABIDE += ["--edge-order", "lower", "--missing", "mean"]
CNI_AGE = [*CNI, "--outcome", "Age"]
ABIDE_AGE = [*ABIDE, "--outcome", "AGE_AT_SCAN"]


def spinnerfit(*arguments: object) -> None:
    """Runs the command. Fits that did not converge are reported, and anything worse is fatal."""
    run([COMMAND, *arguments, "--quiet"])


def run(arguments: Iterable[object]) -> None:
    words = list(map(str, arguments))
    process = subprocess.run(words, capture_output=True, text=True, check=False)
    if process.returncode != 0:
        print(" ".join(words), process.stderr, sep="\n", file=sys.stderr)
    if process.returncode not in (0, 3):
        sys.exit(1)


def simulate(folder: Path, *options: object) -> list[object]:
    """Writes a cohort, and returns the options that read it."""
    spinnerfit("simulate", *options, "--out", folder, "--force")
    files = ["--matrices", folder / "connectomes.npy", "--subjects", folder / "subjects.tsv"]
    return [*files, "--outcome", "outcome"]


def write_cohort(folder: Path, matrices: np.ndarray, table: pd.DataFrame) -> list[object]:
    folder.mkdir(parents=True, exist_ok=True)
    np.save(folder / "matrices.npy", matrices)
    table.to_csv(folder / "subjects.csv", index_label="subject")
    files = ["--matrices", folder / "matrices.npy", "--subjects", folder / "subjects.csv"]
    return [*files, "--outcome", "outcome"]


@dataclass(frozen=True)
class Timed:
    """One whole command. Its tables last until the same command next runs in its folder."""

    folder: Path
    seconds: float
    megabytes: float
    summary: dict[str, Any]

    def table(self, name: str) -> pd.DataFrame:
        return pd.read_csv(self.folder / name, sep="\t")


def timed(
    work: Path, verb: str, *options: object, threads: int = 1, program: object = COMMAND
) -> Timed:
    folder, peak = work / verb, work / "peak"
    # A child of this process would start with this process's peak memory; one of `time` does not.
    command = ["time", "--quiet", "--format=%M", f"--output={peak}", program, verb, *options]
    started = time.perf_counter()
    run([*command, "--threads", threads, "--out", folder, "--force", "--quiet"])
    seconds = time.perf_counter() - started
    summary = json.loads((folder / "summary.json").read_text())
    return Timed(folder, seconds, int(peak.read_text()) * 1024 / 1e6, summary)


def fit(work: Path, *options: object, threads: int = 1) -> Timed:
    return timed(work, "fit", *options, threads=threads)


def best_of(
    count: int, work: Path, verb: str, *options: object, threads: int = 1, program: object = COMMAND
) -> Timed:
    runs = [timed(work, verb, *options, threads=threads, program=program) for _ in range(count)]
    return min(runs, key=lambda each: each.seconds)


def chosen(only: list[str], rows: Iterable[str]) -> list[str]:
    """Those of a table's rows that were asked for, or all if none was."""
    return [row for row in rows if not only or row in only]


def print_row(cells: Iterable[object]) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_heading(*names: str) -> None:
    print()
    print_row(names)
    print_row("---" for _ in names)
