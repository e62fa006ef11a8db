"""Runs code in R and Octave, with the bindings of the build that is under test."""

import os
import re
import signal
import subprocess
import threading
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
COMMAND = Path(os.environ.get("SPINNERFIT", ROOT / "build" / "spinnerfit")).resolve()
BUILD = COMMAND.parent
DATA = Path(os.environ.get("SPINNERFIT_DATA", ROOT.parent / "shared" / "data"))


def r(code, folder):
    """The command line that runs this R code."""
    library = BUILD / "r" / "spinnerfit.Rcheck"
    assert (library / "spinnerfit").is_dir(), "run `make test` or tests/bindings/check_r.sh"
    (folder / "script.R").write_text(code)
    return [
        "env",
        f"R_LIBS={library}",
        f"SPINNERFIT={COMMAND}",
        "Rscript",
        "--vanilla",
        folder / "script.R",
    ]


def octave(code, folder):
    """The command line that runs this Octave code."""
    toolbox = BUILD / "matlab"
    assert toolbox.is_dir(), "run `make test`, or build with -DSPINNERFIT_OCTAVE=ON"
    (folder / "script.m").write_text(code)
    return ["octave-cli", "--norc", "--no-history", "-q", "--path", toolbox, folder / "script.m"]


def run(line, folder):
    process = subprocess.run(line, cwd=folder, capture_output=True, text=True, check=False)
    assert process.returncode == 0, process.stdout + process.stderr
    return process.stdout


def examples(page, language):
    """The page's blocks of code in this language, as one program."""
    text = (ROOT / "docs" / page).read_text()
    blocks = re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)
    assert blocks
    return "\n".join(blocks)


def interrupt(line, folder, cue):
    """Sends Ctrl-C's signal once a line holds `cue`, and returns the later output."""
    with subprocess.Popen(
        line,
        cwd=folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        # A shell's background jobs inherit a signal that is ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        watchdog = threading.Timer(120, process.kill)
        watchdog.start()
        try:
            assert any(cue in shown for shown in process.stdout)
            process.send_signal(signal.SIGINT)
            return process.stdout.read()
        finally:
            watchdog.cancel()
