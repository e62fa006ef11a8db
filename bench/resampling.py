"""The benchmark's parts on runs of many fits: beside the first release, and on two threads."""

import subprocess
from pathlib import Path

from common import ABIDE_AGE, CNI, CNI_AGE, COMMAND, ROOT, best_of, print_heading, print_row, timed

FIRST_RELEASE = "ffa9ddf"


def first_release() -> Path:
    """Its command, which is built beside today's from the history."""
    folder = Path(COMMAND).resolve().with_name(FIRST_RELEASE)
    if not (folder / "build/spinnerfit").exists():
        folder.mkdir(exist_ok=True)
        archive = subprocess.check_output(["git", "-C", ROOT, "archive", FIRST_RELEASE])
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        subprocess.check_output(["make", "-C", folder, "build"])
    return folder / "build/spinnerfit"


def permutations(work: Path) -> None:
    """The first release has no tangent space, so its plain ridge stands for that too."""
    print_heading(
        "On `cni`", "Permutations", "Seconds", "First release, none, s", "Ratio", "For each"
    )
    sex = [*CNI, "--outcome", "Sex", "--family", "binomial"]
    ridge, tangent = ["--method", "ridge"], ["--connectivity", "tangent"]
    for name, options, extra, count in [
        ("Age, ridge", [*CNI_AGE, *ridge], [], 999),
        ("Age, ridge in tangent space", [*CNI_AGE, *ridge], tangent, 999),
        ("Sex, ridge", [*sex, *ridge], [], 999),
        ("Age, `spinner`", CNI_AGE, [], 9),
    ]:
        before = best_of(2, work, "evaluate", *options, program=first_release()).seconds
        now = timed(work, "evaluate", *options, *extra, "--permutations", count).seconds
        ratios = [f"{now / before:.1f}", f"{now / before / (count + 1):.3f}"]
        print_row([name, count, f"{now:.1f}", f"{before:.2f}", *ratios])


def nested(work: Path) -> None:
    print_heading("Nested `spinner` on `abide`", "Seconds", "R²")
    for name, program in [("First release", first_release()), ("Today", COMMAND)]:
        run = timed(work, "evaluate", *ABIDE_AGE, program=program)
        score = run.table("scores.tsv").query("method == 'spinner' and metric == 'r2'")
        print_row([name, f"{run.seconds:.0f}", f"{score.value.item():.3f}"])


def threads(work: Path) -> None:
    print_heading("On `cni`", "One thread, s", "Two, s", "Speed-up")
    for verb in ("fit", "evaluate", "test"):
        one, two = (best_of(3, work, verb, *CNI_AGE, threads=count).seconds for count in (1, 2))
        print_row([f"`{verb}`", *(f"{value:.2f}" for value in (one, two, one / two))])
