"""Progress on standard error."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Reporter = Callable[[str, float], None]


@contextmanager
def progress(verbose: bool) -> Iterator[Reporter | None]:
    """What the core calls as it works. Ctrl-C needs one too, but only on the main thread."""
    if not verbose:
        is_main = threading.current_thread() is threading.main_thread()
        yield (lambda stage, done: None) if is_main else None
        return

    # A log gets a line for each stage and each tenth; a terminal gets one line that changes.
    in_place = sys.stderr.isatty()
    shown: tuple[str, int] | None = None

    def report(stage: str, done: float) -> None:
        nonlocal shown
        now = (stage, int(done * (100 if in_place else 10)))
        if now != shown:
            line = f"{done:4.0%} {stage}"
            print(
                f"\r{line}\033[K" if in_place else f"{line}\n", end="", file=sys.stderr, flush=True
            )
        shown = now

    try:
        yield report
        report("done", 1.0)
    finally:
        if in_place and shown:
            print(file=sys.stderr)
