"""Times the loading of a folder of text matrices against a numpy.loadtxt loop.

Both run as whole processes on one thread, on files that are already in the page cache, and both
end with the packed design in memory. The default cohort takes about 1.5 GB of disk.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

LOADTXT_LOOP = """
import sys
from pathlib import Path
import numpy as np
files = sorted(Path(sys.argv[1]).iterdir())
lower = np.tril_indices(int(sys.argv[2]), -1)
design = np.empty((len(files), len(lower[0])))
for row, file in zip(design, files):
    row[:] = np.loadtxt(file, delimiter=",")[lower]
"""


def write_cohort(folder: Path, subjects: int, regions: int, number_format: str) -> None:
    """Writes correlation matrices. Formatting is slow, so ten distinct ones are repeated."""
    generator = np.random.default_rng(1)
    for subject in range(subjects):
        path = folder / f"sub-{subject}.csv"
        if subject < 10:
            matrix = np.corrcoef(generator.normal(size=(regions, 200)))
            np.savetxt(path, matrix, fmt=number_format, delimiter=",")
        else:
            path.write_bytes((folder / f"sub-{subject % 10}.csv").read_bytes())


def measure(command: list[str], repeats: int) -> tuple[float, float]:
    """The shortest time in seconds and the highest resident memory in bytes."""
    times, peaks = [], []
    for _ in range(repeats):
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        times.append(time.perf_counter() - start)
        peaks.append(usage.ru_maxrss * 1024.0)
        if status != 0:
            sys.exit(f"{command[0]} failed")
    return min(times), max(peaks)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--command", default=os.environ.get("SPINNERFIT", "build/spinnerfit"))
    parser.add_argument("--subjects", type=int, default=1000)
    parser.add_argument("--regions", type=int, default=400)
    parser.add_argument("--format", default="%.6f", help="of a number; NumPy's default is %%.18e")
    parser.add_argument("--repeats", type=int, default=2)
    options = parser.parse_args()

    design = 8 * options.subjects * options.regions * (options.regions - 1) / 2
    with tempfile.TemporaryDirectory() as folder:
        write_cohort(Path(folder), options.subjects, options.regions, options.format)
        ours = [options.command, "inspect", "--matrices", folder, "--threads", "1", "--quiet"]
        theirs = [sys.executable, "-c", LOADTXT_LOOP, folder, str(options.regions)]
        results = {
            "spinnerfit inspect": measure(ours, options.repeats),
            "numpy.loadtxt": measure(theirs, options.repeats),
        }
    print(f"n = {options.subjects}, p = {options.regions}, numbers as {options.format}")
    for name, (seconds, peak) in results.items():
        print(f"{name:20}{seconds:8.2f} s{peak / 1e6:8.0f} MB = {peak / design:.2f} x the design")
    print(f"speed-up {results['numpy.loadtxt'][0] / results['spinnerfit inspect'][0]:.2f}")


if __name__ == "__main__":
    main()
