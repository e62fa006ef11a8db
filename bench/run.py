"""Measures the speed and memory of `spinnerfit fit`, and prints Markdown tables.

Times are those of whole commands, on one thread unless stated, so the machine must be idle. The
parts with real cohorts read them from SPINNERFIT_DATA, and are passed over without it.
"""

import argparse
import os
import re
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np
from common import ABIDE, CNI, COMMAND, DATA, ROOT, Fit, fit, print_heading, print_row, simulate

AGE = [*CNI, "--outcome", "Age"]
KERNELS = {
    "Tridiagonal reduction": "update_and_multiply|tridiagonalize|make_reflector|::reduce",
    "Eigenvalues and eigenvectors": "bisect|eigenvectors|back_transform|OuterSpectrum",
    "Products with the design and of eigenvectors": "dot_block|dot_rows|combine_",
    "Coordinate descent, at λ_N = 0": "sweep|QuadraticLasso|RowMatrix::column",
    "BLAS and LAPACK": "blas|lapack",
    "Entrywise steps, certificates and acceleration": "Admm|Anderson|_bound|full_sum|Eigen::",
    "Reading, scaling, the report and the rest": "",
}


def paper_seconds(work: Path, cohort: list[object], ours: Fit, places: list[int]) -> float:
    """For the whole grid, from the cells at these places of each axis."""
    cells = ours.table("cv.tsv")
    axes = [",".join(map(str, np.unique(cells[name])[places])) for name in cells.columns[:2]]
    sample = fit(
        work, *cohort, "--solver", "paper", "--grid-nuclear", axes[0], "--grid-l1", axes[1]
    )
    # Each cell is fitted in five folds, and the chosen one once more.
    return sample.seconds * (5 * len(cells) + 1) / (5 * len(places) ** 2 + 1)


def best_of(count: int, work: Path, *options: object, threads: int = 1) -> Fit:
    fits = [fit(work, *options, threads=threads) for _ in range(count)]
    return min(fits, key=lambda each: each.seconds)


def rivals(work: Path) -> None:
    print_heading(
        "Cohort", "spinnerfit, s", "glmnet, s", "Ratio", "`--solver paper`, s", "Speed-up"
    )
    cohorts = [("Scenario 1", simulate(work / "cohort"), [2, 7, 12], 3)]
    if DATA.exists():
        cohorts.append(("cni", AGE, [6, 9], 2))
    for name, cohort, places, count in cohorts:
        ours = best_of(count, work, *cohort)
        net = min(glmnet_seconds(work, ours, Path(str(cohort[1]))) for _ in range(count))
        paper = paper_seconds(work, cohort, ours, places)
        times = [f"{value:.2f}" for value in (ours.seconds, net, ours.seconds / net)]
        print_row([name, *times, f"{paper:.0f}", f"{paper / ours.seconds:.0f}"])


def options(work: Path) -> None:
    print_heading("cni", "Seconds", "Over the default", "Peak MB")
    default = best_of(2, work, *AGE)
    for name, other in {
        "Age, the default": default,
        "`--threads 2`": best_of(3, work, *AGE, threads=2),
        "`--folds 10`": fit(work, *AGE, "--folds", 10),
        "`--grid-size 25`": fit(work, *AGE, "--grid-size", 25),
        "`--method adaptive`": fit(work, *AGE, "--method", "adaptive"),
        "Diagnosis, binomial": fit(work, *CNI, "--outcome", "DX", "--family", "binomial"),
    }.items():
        ratio = other.seconds / default.seconds
        print_row([name, f"{other.seconds:.1f}", f"{ratio:.2f}", f"{other.megabytes:.0f}"])


def abide(work: Path) -> None:
    print_heading("Cohort", "spinnerfit, s", "glmnet, s", "Ratio", "Peak MB", "Over the design")
    ours = fit(work, *ABIDE, "--outcome", "AGE_AT_SCAN")
    net = glmnet_seconds(work, ours, DATA / "abide/edges.npy")
    design = 8e-6 * np.load(DATA / "abide/edges.npy", mmap_mode="r").size
    times = [f"{ours.seconds:.0f}", f"{net:.0f}", f"{ours.seconds / net:.2f}"]
    print_row(["abide", *times, f"{ours.megabytes:.0f}", f"{ours.megabytes / design:.1f}"])


def sizes(work: Path) -> None:
    print_heading("p", "n", "Fit", "Seconds", "Peak MB", "Design, MB", "Final gap")
    fixed = ["--lambda-nuclear", 4000, "--lambda-l1", 100]
    for p, n, penalties in [(116, 240, []), (116, 2400, []), (50, 20000, []), (1000, 200, fixed)]:
        cohort = simulate(work / "cohort", "--n-regions", p, "--n-subjects", n, "--noise", 10)
        ours = fit(work, *cohort, *penalties)
        kind = f"one, of rank {ours.summary['rank']}" if penalties else "tuned"
        memory = [f"{ours.megabytes:.0f}", f"{4e-6 * n * p * (p - 1):.0f}"]
        print_row(
            [p, n, kind, f"{ours.seconds:.1f}", *memory, f"{ours.summary['relative_gap']:.1e}"]
        )


def regret(work: Path, cohort: list[object]) -> float:
    """The chosen cell's error over the best one, in percent, with every cell solved tightly."""
    chosen = fit(work, *cohort, "--tol", 0.1).summary["cv"]["row"] - 1
    errors = fit(work, *cohort, "--tol", 0.1, "--cv-tol", 1e-4).table("cv.tsv")["error"]
    return float(100 * (errors[chosen] / errors.min() - 1))


def choice(work: Path) -> None:
    print_heading("Cohort", "Mean excess error", "Largest")
    regrets = [
        regret(work, simulate(work / "cohort", "--signal", 2.0 ** (k % 9 - 3), "--seed", 7000 + k))
        for k in range(20)
    ]
    print_row(["20 of Scenario 1", f"{np.mean(regrets):.2f}%", f"{max(regrets):.2f}%"])
    if DATA.exists():
        print_row(["cni", "", f"{regret(work, AGE):.2f}%"])


def kernels(work: Path) -> None:
    samples = work / "perf.data"
    command = [COMMAND, "fit", *AGE, "--threads", 1, "--quiet", "--force", "--out", work / "fit"]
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


def main() -> None:
    parts = {part.__name__: part for part in (rivals, options, abide, sizes, choice, kernels)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=parts, default=list(parts))
    for name in parser.parse_args().parts:
        if name in ("options", "abide", "kernels") and not DATA.exists():
            print(f"\nThe part '{name}' needs the real cohorts, and {DATA} does not exist.")
            continue
        with tempfile.TemporaryDirectory() as work:
            parts[name](Path(work))


if __name__ == "__main__":
    main()
