"""The package as a guest in a process: signals, threads, BLAS and type stubs."""

import ast
import os
import runpy
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import spinnerfit
import threadpoolctl
from numpy.testing import assert_array_equal
from spinnerfit import SpinnerRegressor, _core

pytestmark = pytest.mark.filterwarnings("ignore::spinnerfit.FitWarning")


def blas_pools():
    """Those that come with NumPy and SciPy. Other packages bring some that have no threads."""
    return threadpoolctl.ThreadpoolController().select(prefix="libscipy_openblas")


def blas_threads():
    return [pool["num_threads"] for pool in blas_pools().info()]


def sees_the_core_at_work(until):
    """The core holds SciPy's BLAS to one thread while it works, and only then."""
    pools = blas_pools()
    for _ in range(30_000):
        if any(pool["num_threads"] == 1 for pool in pools.info()):
            return True
        if until():
            break
        time.sleep(0.001)
    return False


def test_a_fit_releases_the_gil_and_restores_the_blas_threads():
    made = spinnerfit.simulate(100, 30)
    with threadpoolctl.threadpool_limits(2, "blas"), ThreadPoolExecutor(1) as pool:
        fit = pool.submit(SpinnerRegressor(grid_size=5).fit, made.matrices, made.outcome)
        assert sees_the_core_at_work(until=fit.done)
        fit.result()
        assert set(blas_threads()) == {2}


@pytest.mark.parametrize("call", [SpinnerRegressor.fit, spinnerfit.stability])
@pytest.mark.parametrize("n_jobs", [1, 2])
def test_ctrl_c_stops_the_core(call, n_jobs):
    made = spinnerfit.simulate(100, 30)
    # A fit that would take many minutes.
    endless = SpinnerRegressor(grid_size=100, cv=20, cv_tol=1e-9, n_jobs=n_jobs)
    finished = threading.Event()

    def interrupt():
        seen = sees_the_core_at_work(until=finished.is_set)
        if not finished.wait(0.2):
            os.kill(os.getpid(), signal.SIGINT)
        return seen

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with threadpoolctl.threadpool_limits(2, "blas"), ThreadPoolExecutor(1) as pool:
        sent = pool.submit(interrupt)
        try:
            with pytest.raises(KeyboardInterrupt):
                call(endless, made.matrices, made.outcome)
        finally:
            finished.set()
            signal.signal(signal.SIGINT, previous)
        assert sent.result()
        assert set(blas_threads()) == {2}
    assert not hasattr(endless, "n_features_in_")


def test_threads_do_not_change_a_fit(cohort):
    def coefficients(n_jobs):
        return SpinnerRegressor(grid_size=4, n_jobs=n_jobs).fit(cohort.X, cohort.y).coef_

    with ThreadPoolExecutor(2) as pool:
        for found in pool.map(coefficients, [2, 3]):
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
