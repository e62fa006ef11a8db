"""What `cmake --install` and CPack make of the build that is under test."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
BUILD = Path(os.environ.get("SPINNERFIT", HERE.parents[1] / "build/spinnerfit")).resolve().parent

pytestmark = pytest.mark.skipif(
    not (BUILD / "CMakeCache.txt").exists(), reason="the command is not in a build folder"
)


def output_of(*command):
    process = subprocess.run(command, capture_output=True, text=True, check=False)
    assert process.returncode == 0, process.stdout + process.stderr
    return process.stdout


def test_an_outside_project_builds_against_a_moved_installation(tmp_path):
    output_of("cmake", "--install", BUILD, "--prefix", tmp_path / "first")
    prefix = (tmp_path / "first").rename(tmp_path / "prefix")
    assert output_of(prefix / "bin/spinnerfit", "--version").startswith("spinnerfit 0.")

    output_of("cmake", "-S", HERE, "-B", tmp_path / "b", "-GNinja", f"-DCMAKE_PREFIX_PATH={prefix}")
    output_of("cmake", "--build", tmp_path / "b")
    assert float(output_of(tmp_path / "b/example")) < 0.5  # The zero estimate has 1.


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="needs Debian's dpkg-dev")
def test_the_debian_package_holds_a_working_command(tmp_path):
    output_of("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", tmp_path)
    (package,) = tmp_path.glob("spinnerfit_*.deb")
    assert "libmatio" in output_of("dpkg-deb", "--field", package, "Depends")

    output_of("dpkg-deb", "--extract", package, tmp_path / "root")
    output_of(tmp_path / "root/usr/bin/spinnerfit", "simulate", "--out", tmp_path / "cohort")
    assert (tmp_path / "cohort/connectomes.npy").stat().st_size > 150 * 60 * 60 * 8
