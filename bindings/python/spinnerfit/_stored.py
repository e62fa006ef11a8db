"""Pickles that later releases can open."""

from typing import Any

from spinnerfit import _core


# A pickle holds an object's attributes: built-in values, arrays and Clusters. A release that
# renames one, or changes its meaning, must add a version and convert older states.
def _version(state: dict[str, Any]) -> int:
    """The oldest that can hold it: the second added steps, further terms and two families."""
    parts = state.get("_parts") or {}
    family = state.get("_family") in ("multinomial", "cox") or state.get("classes")
    return 2 if parts.get("steps") or parts.get("terms") or family else 1


class Stored:
    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "format_version": _version(vars(self))}

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = dict(state)
        version = state.pop("format_version", None)
        if version != _version(state):
            raise ValueError(
                f"the pickle's format_version is {version}, which spinnerfit {_core.version} "
                "cannot read as such"
            )
        vars(self).update(state)
