"""Tests cohorts through the target bench_subnetworks, which is looked for beside the command."""

import argparse
import json
import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from zlib import crc32

import numpy as np
from common import COMMAND
from subnetwork_cohorts import Cohort, Indices, regions_of


class Driver:
    """The running bench_subnetworks."""

    def __init__(self) -> None:
        program = Path(COMMAND).with_name("bench_subnetworks")
        self.process = subprocess.Popen([program], stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def test(
        self, cohort: Cohort, statistics: Sequence[str], permutations: int, seed: int
    ) -> dict[str, Any]:
        requests, answers = self.process.stdin, self.process.stdout
        assert requests
        assert answers
        sizes = [len(cohort.edges), regions_of(cohort.edges), cohort.covariates.shape[1]]
        sizes += [len(cohort.groups), len(cohort.blocks), len(cohort.sites)]
        settings = [*sizes, permutations, seed, cohort.factors, *statistics]
        requests.write(" ".join(map(str, settings)).encode() + b"\n")
        labels = (cohort.groups, cohort.blocks, cohort.sites)
        for part in (cohort.edges, cohort.outcome, cohort.covariates, *labels):
            requests.write(np.ascontiguousarray(part, float).tobytes())
        requests.flush()
        return json.loads(answers.readline())


def generator(options: argparse.Namespace, name: str, draw: int) -> np.random.Generator:
    return np.random.default_rng([options.seed, crc32(name.encode()), draw])


def has_false_block(called: list[dict[str, Any]], truth: Indices) -> bool:
    """Whether, after the first, a subnetwork is called of which under a quarter is true."""
    return any(np.isin(subnetwork["edges"], truth).mean() < 0.25 for subnetwork in called[1:])
