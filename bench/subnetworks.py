"""Measures `spinnerfit test`, and prints Markdown tables.

    bench/subnetworks.py power [--rows clique-8:0.16 star-15:0.16] [--source abide] [--along 0.2]
    bench/subnetworks.py speed
    bench/subnetworks.py real [--real cni-age] [--factors 0] [--permutations 999]
    bench/subnetworks.py halves [--splits 2]

The first needs the target bench_subnetworks, which is looked for beside the command.
"""

import argparse
from typing import Any

import numpy as np
from common import print_heading, print_row
from driver import Driver, generator, has_false_block
from subnetwork_cohorts import Indices, planted, real_edges
from subnetwork_runs import REAL, halves, real, speed

RIVALS = ["scan", "nbs", "tfnbs", "max-t", "fdr"]
ROWS = ["clique-8:0.16", "clique-8:0.12", "star-15:0.16", "block-5x6:0.14", "loose-14:0.12"]
ROWS += ["loose-14:0.15", "scattered-20:0.2", "scattered-20:0.15"]
ROWS += ["clique-5:0.18", "clique-16:0.08", "neighbours-8:0.14", "block-2x12:0.14"]
ROWS += ["loose-24:0.12", "loose-8x10:0.14", "path-20:0.16", "two-cliques-7:0.16"]


def dice(called: list[dict[str, Any]], truth: Indices) -> float:
    edges = {edge for subnetwork in called for edge in subnetwork["edges"]}
    return 2 * len(edges.intersection(truth)) / (len(edges) + len(truth))


def power(options: argparse.Namespace) -> None:
    """How often each statistic names a subnetwork, and the Dice overlap with the true edges."""
    driver = Driver()
    print_heading("Shape", "d", *RIVALS, "global", "False further block")
    for row in options.rows:
        shape, effect = row.split(":")
        sums, others = np.zeros((len(RIVALS), 2)), np.zeros(2)
        for draw in range(options.draws):
            rng = generator(options, row, draw)
            cohort, truth = planted(
                rng, real_edges(options.source), shape, float(effect), options.along
            )
            cohort.factors = options.factors
            test = driver.test(cohort, [*RIVALS, "global"], options.permutations, draw)
            called = [test[one]["called"] for one in RIVALS]
            sums += [(bool(edges), dice(edges, truth)) for edges in called]
            others += [test["global"]["p"] <= 0.05, has_false_block(test["scan"]["called"], truth)]
        cells = (f"{found:.2f}, {overlap:.2f}" for found, overlap in sums / options.draws)
        print_row([shape, effect, *cells, *(f"{share:.2f}" for share in others / options.draws)])


PARTS = {part.__name__: part for part in (power, speed, real, halves)}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("part", choices=PARTS)
    parser.add_argument("--rows", nargs="+", default=ROWS, metavar="SHAPE:D")
    parser.add_argument("--source", choices=["cni", "cni-ho", "abide", "ms"], default="cni")
    parser.add_argument("--along", type=float, default=0.0)
    parser.add_argument("--factors", type=int, default=-1)
    parser.add_argument("--draws", type=int, default=40)
    parser.add_argument("--permutations", type=int, default=99)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--real", nargs="+", choices=REAL, default=list(REAL))
    parser.add_argument("--splits", type=int, default=2)
    options = parser.parse_args()
    PARTS[options.part](options)


if __name__ == "__main__":
    main()
