"""The MATLAB functions, in Octave."""

import numpy as np
import pandas as pd
import pytest
from hosts import DATA, ROOT, examples, interrupt, octave, run
from scipy.io import loadmat, savemat

SOURCES = ROOT / "bindings" / "matlab"


@pytest.mark.parametrize("suite", sorted(path.name for path in SOURCES.glob("tests/*.tst")))
def test_the_functions_pass_their_own_tests(suite, tmp_path):
    code = f"""
    addpath('{SOURCES / "tests"}');
    [passed, total] = test('{suite}', 'quiet', stdout);
    assert(passed == total && total > 0);
    """
    run(octave(code, tmp_path), tmp_path)


def test_the_examples_in_the_manual_run(tmp_path):
    code = "set(0, 'DefaultFigureVisible', 'off');\n" + examples("matlab.md", "matlab")
    run(octave(code + "save('-v7', 'out.mat', 'cv');", tmp_path), tmp_path)
    estimate = loadmat(tmp_path / "out.mat", simplify_cells=True)["cv"]["B"]
    strong = np.argwhere(np.triu(estimate, 1) > 0.5)
    assert strong.tolist() == np.argwhere(np.triu(np.ones((4, 4)), 1)).tolist()


def test_the_functions_use_no_operator_that_matlab_lacks(tmp_path):
    files = [*SOURCES.glob("*.m"), *SOURCES.glob("private/*.m")]
    code = "warning('error', 'Octave:language-extension');\n"
    code += "".join(f"__parse_file__('{path}');\n" for path in files)
    run(octave(code + "warning('off', 'Octave:language-extension');", tmp_path), tmp_path)


def test_an_interrupt_stops_the_threads_and_the_session_goes_on(tmp_path):
    code = f"""
    addpath('{SOURCES / "tests"}');
    [y, X, AA] = makeCohort(100, 60);
    before = numel(readdir('/proc/self/task'));
    unwind_protect
      spinnerCV(y, X, AA, 'gridLengthN', 200, 'gridLengthL', 200, 'CVGap', 1e-9);
      disp('finished');
    unwind_protect_cleanup
      printf('entries: %d\\n', nnz(spinner(y, X, AA, 0, 60, 'UseParallel', false).B));
      printf('threads left: %d\\n', numel(readdir('/proc/self/task')) - before);
    end_unwind_protect
    """
    shown = interrupt(octave(code, tmp_path), tmp_path, "0% cross-validating")
    assert "finished" not in shown
    assert "entries: 6\nthreads left: 0" in shown


@pytest.mark.skipif(not DATA.is_dir(), reason=f"the real cohorts are not at {DATA}")
def test_the_optima_and_the_grid_are_the_toolboxs(tmp_path):
    matrices = np.load(DATA / "cni/connectomes.npy").astype(float)
    deviations = matrices.std(axis=0, ddof=1)
    scaled = (matrices - matrices.mean(axis=0)) / np.where(deviations > 1e-6, deviations, 1)
    age = pd.read_csv(DATA / "cni/subjects.csv")["Age"]
    optima = pd.read_csv(DATA / "cni/optima.csv")
    cohort = {"AA": np.hstack(scaled), "y": ((age - age.mean()) / age.std()).to_numpy()}
    savemat(tmp_path / "cni.mat", cohort | {"optima": optima.to_numpy()})
    code = """
    load('cni.mat');
    X = ones(numel(y), 1);
    values = arrayfun(@(N, L) spinner(y, X, AA, N, L, 'UseParallel', false).optVal, ...
                      optima(:, 1), optima(:, 2));
    % With the other penalty this large, every cell is zero and costs little.
    m = spinner(y, X, AA);
    m.fit('LambdaL', 1e4, 'kfolds', 2, 'UseParallel', false);
    nuclear = m.Estimate.LambsNgrid;
    m.fit('LambdaN', 1e4, 'kfolds', 2, 'UseParallel', false);
    l1 = m.Estimate.LambsLgrid;
    save('-v7', 'out.mat', 'values', 'nuclear', 'l1');
    """
    run(octave(code, tmp_path), tmp_path)
    found = loadmat(tmp_path / "out.mat", simplify_cells=True)
    assert found["values"] == pytest.approx(optima["toolbox_objective"], rel=1e-6)
    assert [found["nuclear"][-1], found["l1"][-1]] == pytest.approx([1078.149992, 74.22469073])
    # The cell that the toolbox chose on these data.
    assert [found["nuclear"][3].round(1), found["l1"][8].round(1)] == [8.0, 16.1]
