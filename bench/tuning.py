"""The benchmark's parts on one tuned fit: its time beside others', and what shortcuts cost."""

import re
import subprocess
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
from common import (
    ABIDE_AGE,
    CNI,
    CNI_AGE,
    COMMAND,
    DATA,
    Timed,
    best_of,
    fit,
    print_heading,
    print_row,
    simulate,
)
from glmnet import glmnet_seconds

QUICK = ["--search", "quick"]
KERNELS = {
    "Tridiagonal reduction": "_band|tridiagonalize|make_reflector|::reduce",
    "Eigenvalues and eigenvectors": "bisect|eigenvector|back_transform|OuterSpectrum",
    "Products with the design and of eigenvectors": "dot_block|dot_rows|combine_",
    "The lasso, at λ_N = 0": "sweep|QuadraticLasso|ActiveSet|RowMatrix::column",
    "BLAS and LAPACK": "blas|lapack",
    "Entrywise steps, certificates and acceleration": "Admm|Anderson|_bound|full_sum|Eigen::",
    "Reading, scaling, the report and the rest": "",
}


def rivals(work: Path) -> None:
    print_heading(
        "Cohort", "glmnet, s", "`fit`, s", "Ratio", "`--search quick`, s", "Ratio", "Peak MB"
    )
    cohorts = [("Scenario 1", simulate(work / "cohort"), 3)]
    if DATA.exists():
        cohorts += [("`cni`", CNI_AGE, 2), ("`abide`", ABIDE_AGE, 1)]
    for name, cohort, count in cohorts:
        full, quick = (best_of(count, work, "fit", *cohort, *flags) for flags in ([], QUICK))
        net = min(glmnet_seconds(work, full, Path(str(cohort[1]))) for _ in range(count))
        times = (net, full.seconds, full.seconds / net, quick.seconds, quick.seconds / net)
        print_row([name, *(f"{value:.2f}" for value in times), f"{full.megabytes:.0f}"])


def families(work: Path) -> None:
    """The classes are diagnosis by sex. The times are simulated, and shorter at a higher age."""
    table = pd.read_csv(DATA / "cni/subjects.csv")
    rng = np.random.default_rng(1)
    risk = (table.Age - table.Age.mean()) / table.Age.std()
    event, censoring = rng.exponential(12 * np.exp(-risk)), rng.exponential(25, len(table))
    table["months"], table["event"] = np.ceil(np.minimum(event, censoring)), 1 * (event < censoring)
    table.assign(group=table.DX + "-" + table.Sex).to_csv(work / "subjects.csv", index=False)
    print_heading("Family, on `cni`", "glmnet, s", "`fit`, s", "Ratio")
    for family, outcome in {
        "binomial": ["DX"],
        "multinomial": ["group"],
        "cox": ["months", "--event", "event"],
    }.items():
        ours = fit(work, *CNI[:3], work / "subjects.csv", "--family", family, "--outcome", *outcome)
        net = glmnet_seconds(work, ours, DATA / "cni/connectomes.npy", "2,5,8,11,14")
        times = (f"{value:.1f}" for value in (net, ours.seconds))
        print_row([f"`{family}`", *times, f"{ours.seconds / net:.2f}"])


def paper_seconds(work: Path, cohort: list[object], ours: Timed, places: list[int]) -> float:
    """For the whole grid, from the cells at these places of each axis."""
    cells = ours.table("cv.tsv")
    axes = [",".join(map(str, np.unique(cells[name])[places])) for name in cells.columns[:2]]
    sample = fit(
        work, *cohort, "--solver", "paper", "--grid-nuclear", axes[0], "--grid-l1", axes[1]
    )
    # Each cell is fitted in five folds, and the chosen one once more.
    return sample.seconds * (5 * len(cells) + 1) / (5 * len(places) ** 2 + 1)


def paper(work: Path) -> None:
    cohort = simulate(work / "cohort")
    ours = best_of(3, work, "fit", *cohort)
    theirs = paper_seconds(work, cohort, ours, [2, 7, 12])
    print_heading("Cohort", "`fit`, s", "`--solver paper`, s", "Speed-up")
    print_row(
        ["Scenario 1", f"{ours.seconds:.2f}", f"{theirs:.0f}", f"{theirs / ours.seconds:.0f}"]
    )


def options(work: Path) -> None:
    print_heading("On `cni`", "Seconds", "Over the default", "Peak MB")
    default = best_of(2, work, "fit", *CNI_AGE)
    for flags in ("--folds 10", "--grid-size 25", "--method adaptive", "--method stack"):
        other = fit(work, *CNI_AGE, *flags.split())
        times = [f"{other.seconds:.1f}", f"{other.seconds / default.seconds:.2f}"]
        print_row([f"`{flags}`", *times, f"{other.megabytes:.0f}"])


def regrets(work: Path, cohort: list[object]) -> list[float]:
    """Each search's chosen error over the best, in percent, with every cell solved tightly."""
    loose = [*cohort, "--tol", 0.1]
    chosen = [fit(work, *loose, *flags).summary["cv"]["row"] - 1 for flags in ([], QUICK)]
    errors = fit(work, *loose, "--cv-tol", 1e-4).table("cv.tsv")["error"]
    return list(100 * (errors[chosen] / errors.min() - 1))


def choice(work: Path) -> None:
    def show(name: str, rows: list[list[float]]) -> None:
        print_row([name, *(f"{f(own):.2f}%" for own in np.transpose(rows) for f in (np.mean, max))])

    print_heading("Excess error", "Full search, mean", "Largest", "Quick, mean", "Largest")
    settings = (["--signal", 2.0 ** (k % 9 - 3), "--seed", 7000 + k] for k in range(20))
    show("20 of Scenario 1", [regrets(work, simulate(work / "cohort", *own)) for own in settings])
    if DATA.exists():
        outcomes = [["Age"], ["WISC_FSIQ"], ["Edinburgh_Handedness"]]
        outcomes += [[name, "--family", "binomial"] for name in ("Sex", "DX")]
        show("5 outcomes of `cni`", [regrets(work, [*CNI, "--outcome", *own]) for own in outcomes])


def kernels(work: Path) -> None:
    samples = work / "perf.data"
    command = [
        COMMAND,
        "fit",
        *CNI_AGE,
        "--threads",
        1,
        "--quiet",
        "--force",
        "--out",
        work / "fit",
    ]
    subprocess.check_output(list(map(str, ["perf", "record", "-q", "-o", samples, *command])))
    report = ["perf", "report", "-q", "-n", "--stdio", "--sort", "dso,symbol", "-i", str(samples)]
    counts: Counter[str] = Counter()
    for line in subprocess.check_output(report, text=True).splitlines():
        if line.strip():
            name = next(name for name, pattern in KERNELS.items() if re.search(pattern, line))
            counts[name] += int(line.split()[1])
    print_heading("Kernel, on cni", "Share of the time")
    for name, count in counts.most_common():
        print_row([name, f"{count / counts.total():.0%}"])
    print(flush=True)
    subprocess.run([Path(COMMAND).with_name("bench_kernels")], check=True)
