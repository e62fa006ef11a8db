"""A list of tasks, in a form that can be sent to other processes."""

import threading
import uuid
from collections.abc import Sequence
from typing import Any

from spinnerfit import _core
from spinnerfit._fields import DIALECT, Fields
from spinnerfit._progress import Reporter, progress

# A worker of joblib's gets a new copy of the job with each batch, so it keeps what it last built.
_built: dict[str, _core.Run] = {}
_building = threading.Lock()


class Job:
    """src/host/run.hpp describes its request and its operations."""

    def __init__(self, **request: Any) -> None:
        self.key = f"spinnerfit-{uuid.uuid4().hex}"
        self.request = request

    def call(self, operation: str, reporter: Reporter | None = None, **request: Any) -> Any:
        with _building:
            if self.key not in _built:
                _built.clear()
                _built[self.key] = _core.Run({"dialect": DIALECT, **self.request})
            run = _built[self.key]
        return run.call(operation, {"dialect": DIALECT, **request}, reporter)

    def alone(self, reporter: Reporter | None) -> Any:
        """The summary of all tasks, from this process's threads."""
        run = _core.Run({"dialect": DIALECT, **self.request})
        return run.call("whole", {"dialect": DIALECT}, reporter)

    def release(self) -> None:
        with _building:
            _built.pop(self.key, None)


def perform(job: Job, tasks: Sequence[int]) -> list[Fields]:
    """What a worker does, on one thread."""
    with progress(verbose=False) as reporter:
        return job.call("perform", reporter, tasks=tasks, alone=True)
