"""Measures speed and memory, and prints Markdown tables.

Times are those of whole commands, on one thread unless stated, so the machine must be idle. Real
cohorts are read from SPINNERFIT_DATA. Without them, the parts on simulated cohorts still run.
"""

import argparse
import tempfile
from pathlib import Path

from biobank import biobank
from common import DATA
from resampling import nested, permutations, threads
from tuning import choice, families, kernels, options, paper, rivals

ANYWHERE = (rivals, choice, paper, biobank)
ON_REAL_COHORTS = (families, options, permutations, nested, threads, kernels)


def main() -> None:
    parts = {part.__name__: part for part in (*ANYWHERE, *ON_REAL_COHORTS)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=parts, default=list(parts))
    for name in parser.parse_args().parts:
        if parts[name] in ON_REAL_COHORTS and not DATA.exists():
            print(f"\nThe part '{name}' needs the real cohorts, and {DATA} does not exist.")
            continue
        with tempfile.TemporaryDirectory() as work:
            parts[name](Path(work))


if __name__ == "__main__":
    main()
