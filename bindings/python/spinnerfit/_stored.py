"""Pickles that later releases can open."""

from typing import Any

from spinnerfit import _core

# A pickle holds an object's attributes: built-in values, arrays and Clusters. A release that
# renames one, or changes its meaning, must raise this and convert older states in __setstate__.
PICKLE_VERSION = 1


class Stored:
    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "format_version": PICKLE_VERSION}

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = dict(state)
        version = state.pop("format_version", None)
        if version != PICKLE_VERSION:
            raise ValueError(
                f"the pickle's format_version is {version}, but spinnerfit {_core.version} reads "
                f"only {PICKLE_VERSION}"
            )
        vars(self).update(state)
