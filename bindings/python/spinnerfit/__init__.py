"""Sparse, low-rank regression of an outcome on brain connectivity matrices (SpINNEr).

Plots are in `spinnerfit.plotting`, which needs the `plot` extra.
"""

from spinnerfit import _core
from spinnerfit._base import FitWarning
from spinnerfit._clusters import Cluster, find_clusters
from spinnerfit._estimators import SpinnerClassifier, SpinnerRegressor
from spinnerfit._evaluate import Evaluation, evaluate
from spinnerfit._model_file import load_model
from spinnerfit._read import Cohort, read_cohort
from spinnerfit._report import Report
from spinnerfit._simulate import Simulation, simulate
from spinnerfit._stability import Stability, stability
from spinnerfit._subnetworks import SubnetworkTest, test_subnetworks
from spinnerfit._survival import SpinnerSurvival
from spinnerfit._transformers import ComBat, ConnectivityTransformer

__version__: str = _core.version
__all__ = [
    "Cluster",
    "Cohort",
    "ComBat",
    "ConnectivityTransformer",
    "Evaluation",
    "FitWarning",
    "Report",
    "Simulation",
    "SpinnerClassifier",
    "SpinnerRegressor",
    "SpinnerSurvival",
    "Stability",
    "SubnetworkTest",
    "evaluate",
    "find_clusters",
    "load_model",
    "read_cohort",
    "simulate",
    "stability",
    "test_subnetworks",
]

# Pickles then name no private module.
for _name in __all__:
    globals()[_name].__module__ = __name__
