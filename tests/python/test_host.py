"""The package as a guest in a process: signals, threads, BLAS and type stubs."""

import ast
import os
import runpy
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import spinnerfit
import threadpoolctl
from numpy.testing import assert_array_equal
from spinnerfit import SpinnerRegressor, _core

pytestmark = pytest.mark.filterwarnings("ignore::spinnerfit.FitWarning")


def blas_threads():
    pools = threadpoolctl.threadpool_info()
    return [pool["num_threads"] for pool in pools if pool["user_api"] == "blas"]


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_another_thread_runs_during_a_fit_and_ctrl_c_stops_it(n_jobs):
    made = spinnerfit.simulate(100, 30)
    # A fit that would take many minutes.
    endless = SpinnerRegressor(grid_size=200, cv=50, cv_tol=1e-9, n_jobs=n_jobs)
    finished = threading.Event()

    def interrupt():
        # The core holds its BLAS to one thread, so this sees when the fit is under way.
        while 1 not in blas_threads():
            if finished.wait(0.01):
                return
        os.kill(os.getpid(), signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with threadpoolctl.threadpool_limits(2, "blas"), ThreadPoolExecutor(1) as pool:
        pool.submit(interrupt)
        try:
            with pytest.raises(KeyboardInterrupt):
                endless.fit(made.matrices, made.outcome)
        finally:
            finished.set()
            signal.signal(signal.SIGINT, previous)
        assert set(blas_threads()) == {2}
    assert not hasattr(endless, "n_features_in_")


def test_threads_do_not_change_a_fit(cohort):
    def coefficients(n_jobs):
        return SpinnerRegressor(grid_size=4, n_jobs=n_jobs).fit(cohort.X, cohort.y).coef_

    with ThreadPoolExecutor(2) as pool:
        for found in pool.map(coefficients, [2, -1]):
            assert_array_equal(found, coefficients(None))


def test_progress_is_shown_only_when_asked_for(cohort, capsys):
    SpinnerRegressor(grid_size=3).fit(cohort.X, cohort.y)
    assert capsys.readouterr().err == ""
    SpinnerRegressor(grid_size=3, verbose=True).fit(cohort.X, cohort.y)
    shares = [int(line.split("%")[0]) for line in capsys.readouterr().err.splitlines()]
    assert len(shares) > 2
    assert shares[-1] == 100
    assert np.all(np.diff(shares) >= 0)


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc/cpuinfo")
def test_the_kernels_use_the_widest_vector_unit():
    flags = set(Path("/proc/cpuinfo").read_text().split())
    expected = "AVX2" if {"avx2", "fma"} <= flags else "128-bit"
    assert _core.vector_unit == ("AVX-512" if {"avx512dq", "avx512vl"} <= flags else expected)


def test_the_stub_describes_the_compiled_module():
    script = runpy.run_path(Path(__file__).parents[2] / "scripts/python_stub.py")
    folder = Path(spinnerfit.__file__).parent
    assert (folder / "py.typed").exists()
    shipped, fresh = (folder / "_core.pyi").read_text(), script["stub"]()
    assert ast.unparse(ast.parse(shipped)) == ast.unparse(ast.parse(fresh)), "run the script"
