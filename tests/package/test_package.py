"""What `cmake --install` and CPack make of the build that is under test."""

import os
import re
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


@pytest.mark.skipif(not shutil.which("dpkg-query"), reason="needs Debian's list of packages")
def test_the_archive_needs_only_the_c_and_cpp_runtimes(tmp_path):
    output_of(HERE.parents[1] / "scripts/bundle", BUILD, tmp_path)
    shutil.unpack_archive(next(tmp_path.glob("*.tar.gz")), tmp_path / "moved", filter="data")
    (command,) = tmp_path.glob("moved/*/bin/spinnerfit")
    outside = {
        line.split(".so")[0].strip()
        for line in output_of("ldd", command).splitlines()
        if "=>" in line and str(tmp_path) not in line
    }
    assert outside <= {"libc", "libm", "libstdc++", "libgcc_s"}
    # Those of Red Hat 9, which docs/install.md promises.
    for path in [command, *tmp_path.glob("moved/*/lib/*")]:
        asked = re.findall(r"\((GLIBC_2|GLIBCXX_3\.4)\.(\d+)\)", output_of("objdump", "-T", path))
        assert all(int(minor) <= (34 if name == "GLIBC_2" else 29) for name, minor in asked), path
    assert "OpenBLAS" in next(tmp_path.glob("moved/*/licenses/libopenblas*")).read_text()

    output_of(command, "simulate", "--n-regions", "24", "--out", tmp_path / "cohort")
    files = [
        "--matrices",
        tmp_path / "cohort/connectomes.npy",
        "--subjects",
        tmp_path / "cohort/subjects.tsv",
    ]
    for name, program in {"portable": command, "native": BUILD / "spinnerfit"}.items():
        output_of(program, "fit", *files, "--outcome", "outcome", "--out", tmp_path / name)
    assert (tmp_path / "portable/cv.tsv").read_text() == (tmp_path / "native/cv.tsv").read_text()


def test_a_user_without_root_is_told_what_to_ask_for(tmp_path):
    for name, body in {
        "id": "echo 1000",
        "sudo": "exit 1",
        "apt-get": "exit 1",
        "dpkg-query": 'case "$*" in *have) echo ok installed;; esac',
    }.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{body}\n")
        (tmp_path / name).chmod(0o755)
    line = [HERE.parents[1] / "scripts/install-packages", "lack", "have", "too"]
    path = {"PATH": f"{tmp_path}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(line, env=path, capture_output=True, text=True, check=False)
    assert done.returncode == 1
    assert (
        "administrator to run:\n\n  apt-get install --no-install-recommends lack too\n"
        in done.stderr
    )
