# Written by scripts/python_stub.py.

from collections.abc import Callable, Sequence
from typing import overload

import numpy
from numpy.typing import NDArray

version: str
vector_unit: str

class Layout:
    @staticmethod
    def symmetric(regions: int) -> Layout: ...
    @staticmethod
    def general(rows: int, cols: int) -> Layout: ...
    rows: int

    def pack(
        self, stack: NDArray[numpy.float64], symmetrize: bool = False
    ) -> NDArray[numpy.float64]: ...
    def unpack(self, edges: NDArray[numpy.float64]) -> NDArray[numpy.float64]: ...
    def other_triangle_fits(self, edges: NDArray[numpy.float64], read_as_upper: bool) -> bool: ...

class Cohort:
    def __init__(self) -> None: ...
    layout: Layout
    outcome: list[float]
    covariate_names: list[str]
    case_weights: list[float]
    offset: list[float]
    groups: list[int]
    folds: list[int]
    edges: NDArray[numpy.float64]
    covariates: NDArray[numpy.float64]

class SimulationOptions:
    def __init__(self) -> None: ...
    n_subjects: int | None
    n_regions: int | None
    signal: float
    noise: float
    shuffle_regions: bool
    seed: int

class Simulation:
    cohort: Cohort
    blocks: list[int]
    truth: NDArray[numpy.float64]

def simulate(options: SimulationOptions) -> Simulation: ...

class Options:
    def __init__(self) -> None: ...
    lambda_nuclear: float | None
    lambda_l1: float | None
    lambda_ridge: float | None
    standardize: bool
    intercept: bool
    grid_nuclear: list[float]
    grid_l1: list[float]
    grid_size: int
    grid_ratio: float
    folds: int
    tolerance: float
    cv_tolerance: float
    max_iterations: int
    seed: int
    threads: int

    def validate(self) -> None: ...
    method: str
    family: str
    solver: str
    rule: str
    measure: str
    weights: NDArray[numpy.float64]

class Model:
    def __init__(self) -> None: ...
    layout: Layout
    edge_means: list[float]
    intercept: float
    covariate_coefficients: list[float]
    family: str
    coefficients: NDArray[numpy.float64]

def predict(model: Model, cohort: Cohort) -> list[float]: ...
def read_model(path: str) -> str: ...
def format_model(text: str) -> str: ...

class Penalties:
    nuclear: float
    l1: float
    ridge: float

class Cell:
    penalties: Penalties
    rounds: int
    error: float
    standard_error: float
    relative_gap: float

class Tuning:
    cells: list[Cell]
    rows: int
    cols: int
    chosen: int
    folds: list[int]

class Fit:
    model: Model
    penalties: Penalties
    objective: float
    relative_gap: float
    converged: bool
    iterations: int
    rank: int
    tuning: Tuning | None
    warnings: list[str]
    standardized: NDArray[numpy.float64]

class Cluster:
    sign: int
    members: list[int]
    loadings: list[float]
    strength: float

def fit(cohort: Cohort, options: Options, reporter: Callable[[str, float], None] | None) -> Fit: ...
def find_clusters(
    estimate: NDArray[numpy.float64], symmetric: bool, count: int | None, threshold: float | None
) -> list[Cluster]: ...

class TaskFit:
    penalties: Penalties
    relative_gap: float
    converged: bool
    n_edges: int

class TaskResult: ...

class EvaluationOptions:
    def __init__(self) -> None: ...
    fit: Options
    methods: list[str]
    outer_folds: int | None
    repeats: int
    permutations: int
    tolerance: float

class Estimate:
    value: float
    standard_error: float
    lower: float
    upper: float

class MetricScore:
    metric: str
    score: Estimate
    differences: list[Estimate]
    permuted: list[float]
    p_value: float | None

class MethodEvaluation:
    method: str
    scores: list[MetricScore]
    fits: list[TaskFit]
    predictions: NDArray[numpy.float64]

class Evaluation:
    methods: list[MethodEvaluation]
    folds: list[list[int]]
    converged: bool
    warnings: list[str]

@overload
def count_tasks(cohort: Cohort, options: EvaluationOptions) -> int: ...
@overload
def count_tasks(cohort: Cohort, options: StabilityOptions) -> int: ...
@overload
def run_tasks(
    cohort: Cohort,
    options: EvaluationOptions,
    tasks: Sequence[int],
    reporter: Callable[[str, float], None] | None,
) -> list[TaskResult]: ...
@overload
def run_tasks(
    cohort: Cohort,
    options: StabilityOptions,
    tasks: Sequence[int],
    reporter: Callable[[str, float], None] | None,
) -> list[TaskResult]: ...
@overload
def summarize(
    cohort: Cohort, options: EvaluationOptions, results: Sequence[TaskResult]
) -> Evaluation: ...
@overload
def summarize(
    cohort: Cohort, options: StabilityOptions, results: Sequence[TaskResult]
) -> Stability: ...

class StabilityOptions:
    def __init__(self) -> None: ...
    fit: Options
    resamples: int
    bootstrap: bool
    fraction: float
    threshold: float
    max_edges: int | None
    tolerance: float

class RegionStability:
    frequency: float
    cluster_frequency: float
    mean_degree: float

class ClusterStability:
    cluster: Cluster
    frequency: float
    mean_overlap: float

class Stability:
    regions: list[RegionStability]
    clusters: list[ClusterStability]
    fits: list[TaskFit]
    n_selected: list[int]
    converged: bool
    warnings: list[str]
    frequency: NDArray[numpy.float64]
    sign_agreement: NDArray[numpy.float64]
    median: NDArray[numpy.float64]
    estimate: NDArray[numpy.float64]
