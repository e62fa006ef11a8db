"""Measures every error rate that the docs state, and prints Markdown tables.

    bench/error_rates.py [PART ...] [--only ROW ...] [--cohorts N]

The parts are signs, levels, further, families, intervals and permutations.
The first three need the target bench_subnetworks, which is looked for beside the command.
The last two pass the options after `--` to `evaluate`.
"""

import argparse
import sys
from itertools import product

import numpy as np
from common import chosen, print_heading, print_row
from driver import Driver, generator, has_false_block
from evaluation_errors import families, intervals, permutations
from null_designs import NULL_DESIGNS
from subnetwork_cohorts import WIDE_SHAPES, draw_edges, planted, planted_widely

STATISTICS = ["scan", "global", "nbs", "tfnbs", "max-t", "fdr", "network"]


def signs(options: argparse.Namespace) -> None:
    """How often a negative subnetwork is significant, where no effect is negative.

    `fdr` promises only that few of the edges which it calls are false, so its cell is their share.
    """
    driver = Driver()
    local = ["scan", "nbs", "tfnbs", "max-t", "network"]
    print_heading("Shape", "Cohorts", *local, "fdr", "The scan names a positive one")
    for shape in chosen(options.only, WIDE_SHAPES):
        counts = np.zeros(len(local) + 2)
        for draw in range(options.cohorts):
            cohort = planted_widely(generator(options, shape, draw), shape)
            test = driver.test(cohort, [*local, "fdr"], 99, draw)
            called = {name: {one["sign"] for one in test[name]["called"]} for name in local}
            negative = [one["sign"] < 0 for one in test["fdr"]["called"] for _ in one["edges"]]
            share = sum(negative) / max(len(negative), 1)
            counts += [*(-1 in called[name] for name in local), share, 1 in called["scan"]]
        print_row([shape, options.cohorts, *(f"{n / options.cohorts:.1%}" for n in counts)])


def levels(options: argparse.Namespace) -> None:
    """The share of null cohorts that each statistic rejects at 5%."""
    driver = Driver()
    print_heading("Design", "Cohorts", *STATISTICS, "Random signs", "Warned of factors")
    for design in chosen(options.only, NULL_DESIGNS):
        counts = np.zeros(len(STATISTICS) + 2)
        for draw in range(options.cohorts):
            cohort = NULL_DESIGNS[design](generator(options, design, draw))
            test = driver.test(cohort, STATISTICS, 99, draw)
            rejected = (test[name]["p"] <= 0.05 for name in STATISTICS)
            warned = any("factors" in warning for warning in test["warnings"])
            counts += [*rejected, "random signs" in test["scheme"], warned]
        print_row([design, options.cohorts, *(f"{n / options.cohorts:.1%}" for n in counts)])


def further(options: argparse.Namespace) -> None:
    """How often the scan calls a false block after a true one."""
    driver = Driver()
    print_heading("Shape", "d", "Cohorts", "Power", "False further block")
    for shape, effect in product(
        chosen(options.only, ["clique-8", "star-15", "loose-14"]), [0.35, 0.8]
    ):
        counts = np.zeros(2)
        for draw in range(options.cohorts):
            rng = generator(options, f"{shape}:{effect}", draw)
            cohort, truth = planted(rng, draw_edges(rng, 80), shape, effect)
            called = driver.test(cohort, ["scan"], 99, draw)["scan"]["called"]
            counts += [len(called) > 0, has_false_block(called, truth)]
        print_row([shape, effect, options.cohorts, *(f"{n / options.cohorts:.1%}" for n in counts)])


PARTS = {
    part.__name__: part for part in (signs, levels, further, families, intervals, permutations)
}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("parts", nargs="*", default=list(PARTS), metavar="PART")
    parser.add_argument("--only", nargs="+", default=[], metavar="ROW")
    parser.add_argument("--cohorts", type=int, default=400)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--method", default="ridge", help="for `permutations`")
    parser.add_argument("--signal", type=float, default=0.0, help="above 0, it gives their power")
    words = sys.argv[1:]
    split = words.index("--") if "--" in words else len(words)
    options = parser.parse_args(words[:split], argparse.Namespace(passed=words[split + 1 :]))
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"the parts are {', '.join(PARTS)}, and not {', '.join(unknown)}")
    for part in options.parts:
        PARTS[part](options)


if __name__ == "__main__":
    main()
