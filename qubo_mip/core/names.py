"""Tables of named things, which `list`, the error for a misspelt name and the tests all read."""

import difflib
from collections.abc import Collection
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from qubo_mip.core.errors import InputError


@dataclass(frozen=True)
class Entry:
    """A line of a table. Its code is imported on first use, which keeps start-up quick."""

    target: str
    """Where the code is, as "module:name"."""
    summary: str

    def load(self) -> Any:
        module, name = self.target.split(":")
        return getattr(import_module(module), name)


def check_name(kind: str, name: object, known: Collection[str]) -> str:
    """Return `name` if it is known; otherwise say what would be."""
    if isinstance(name, str) and name in known:
        return name
    close = difflib.get_close_matches(str(name).lower(), list(known), n=1)
    hint = f" (did you mean {close[0]!r}?)" if close else ""
    raise InputError(f"unknown {kind} {name!r}{hint}; choose from {', '.join(known)}")
