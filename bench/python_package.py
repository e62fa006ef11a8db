"""Installs the Python package as users do, and times a tuned fit against the command's.

    python bench/python_package.py install FOLDER   # two builds of the core
    python bench/python_package.py time FOLDER

`install` takes the last commit from a git URL, from a source archive, and from the wheel that the
archive gave. Each goes into a new virtual environment in FOLDER, and must fit there. The builds see
a compiler, but not the system's CMake, Ninja, Eigen or BLAS. `time` uses the wheel's environment,
and the command at SPINNERFIT. It needs an idle machine.
"""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import time
from pathlib import Path

from common import COMMAND, ROOT, print_heading, print_row

TOOLS = ("c++", "g++", "cc", "gcc", "as", "ld", "ar", "ranlib", "strip", "sh", "uname", "git")

CHECK = """
import importlib.resources, sys, spinnerfit
assert spinnerfit.__file__.startswith(sys.prefix), spinnerfit.__file__
assert all((importlib.resources.files(spinnerfit) / f).is_file() for f in ("py.typed", "_core.pyi"))
made = spinnerfit.simulate(200, 26, noise=5)
model = spinnerfit.SpinnerRegressor(grid_size=5).fit(made.matrices[:150], made.outcome[:150])
score = model.score(made.matrices[150:], made.outcome[150:])
assert model.converged_ and score > 0.7, score
print(f"version {spinnerfit.__version__}, {spinnerfit._core.vector_unit}, held-out R2 {score:.3f}")
"""

FIT = """
import sys, time, numpy, spinnerfit
started = time.perf_counter()
X = numpy.load("cohort/connectomes.npy")
y = numpy.loadtxt("cohort/subjects.tsv", skiprows=1, usecols=1)
spinnerfit.SpinnerRegressor(n_jobs=int(sys.argv[1])).fit(X, y)
print(time.perf_counter() - started)
"""


def run(folder: Path, *command: object, environment: dict[str, str] | None = None) -> str:
    words = [str(word) for word in command]
    process = subprocess.run(words, cwd=folder, env=environment, capture_output=True, text=True)
    if process.returncode != 0:
        sys.exit(f"{' '.join(words)} failed:\n{process.stdout}{process.stderr}")
    return process.stdout.strip()


def compiler_only(folder: Path) -> dict[str, str]:
    tools = folder / "tools"
    tools.mkdir()
    for name in TOOLS:
        (tools / name).symlink_to(shutil.which(name) or sys.exit(f"{name} is missing"))
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    hidden = "-DCMAKE_FIND_USE_CMAKE_SYSTEM_PATH=OFF -DCMAKE_IGNORE_PREFIX_PATH=/usr"
    return environment | {
        "PATH": str(tools),
        "CMAKE_ARGS": hidden,
        "CMAKE_BUILD_PARALLEL_LEVEL": "1",
    }


def install(folder: Path, routes: list[str]) -> None:
    folder.mkdir(parents=True)
    environment = compiler_only(folder)

    def new_python(name: str) -> Path:
        run(folder, sys.executable, "-m", "venv", name)
        return folder / name / "bin/python"

    def pip(python: Path, *arguments: object) -> None:
        run(folder, python, "-m", "pip", *arguments, environment=environment)

    def install_and_fit(route: str, source: object) -> None:
        python = new_python(route)
        started = time.perf_counter()
        pip(python, "install", source)
        took = time.perf_counter() - started
        found = run(folder, python, "-c", CHECK, environment=environment)
        print(f"{route}: installed in {took:.0f} s; {found}", flush=True)

    commit = run(ROOT, "git", "rev-parse", "HEAD")
    if "git" in routes:
        install_and_fit("git", f"git+{ROOT.as_uri()}@{commit}")
    if "archive" in routes:
        run(folder, "git", "clone", "--no-checkout", ROOT, "source")
        run(folder / "source", "git", "checkout", commit)
        builder = new_python("builder")
        pip(builder, "install", "build")
        run(folder, builder, "-m", "build", "--sdist", "--outdir", "dist", "source")
        (archive,) = folder.glob("dist/*.tar.gz")
        # pip leaves the wheel that it builds from the archive in its cache.
        environment["PIP_CACHE_DIR"] = str(folder / "cache")
        environment.pop("PIP_NO_CACHE_DIR", None)
        install_and_fit("archive", archive)
        (wheel,) = folder.glob("cache/wheels/**/spinnerfit-*.whl")
        environment["PATH"] = str(folder / "no-tools")
        install_and_fit("wheel", shutil.copy(wheel, folder / "dist"))


def compare(folder: Path, repeats: int) -> None:
    command = Path(COMMAND).resolve()
    files = ["--matrices", "cohort/connectomes.npy", "--subjects", "cohort/subjects.tsv"]
    print_heading("Subjects", "Regions", "Threads", "Command", "Python", "Ratio", "With imports")
    for subjects, regions in ((150, 60), (300, 100)):
        size = ["--n-subjects", subjects, "--n-regions", regions]
        run(folder, command, "simulate", *size, "--out", "cohort", "--force")
        for threads in sorted({1, len(os.sched_getaffinity(0))}):
            rest = ["--outcome", "outcome", "--threads", threads, "--out", "results", "--force"]
            times = []
            for _ in range(repeats):
                started = time.perf_counter()
                run(folder, command, "fit", *files, *rest)
                between = time.perf_counter()
                inside = float(run(folder, folder / "wheel/bin/python", "-c", FIT, threads))
                times.append((between - started, inside, time.perf_counter() - between))
            theirs, ours, whole = map(statistics.median, zip(*times, strict=True))
            figures = [f"{theirs:.2f} s", f"{ours:.2f} s", f"{ours / theirs:.2f}", f"{whole:.2f} s"]
            print_row([subjects, regions, threads, *figures])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("step", choices=["install", "time"])
    parser.add_argument("folder", type=Path, help="outside the checkout; install needs a new one")
    parser.add_argument(
        "--routes", nargs="+", choices=["git", "archive"], default=["git", "archive"]
    )
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    if options.step == "install":
        install(options.folder.resolve(), options.routes)
    else:
        compare(options.folder.resolve(), options.repeats)
