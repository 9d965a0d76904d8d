"""The options of `solve`, under the names that Pyomo's users know from other solvers."""

import difflib
import re
from collections.abc import Mapping
from typing import Any

from qubo_mip.core.errors import InputError

_OTHER_NAMES = {
    "time_limit": ("tmlim", "sec", "seconds", "limits/time", "max_time"),
    "gap": ("mipgap", "mip_rel_gap", "rel_gap", "ratio", "ratioGap", "limits/gap",
            "mip_tolerances_mipgap"),
    "threads": (),
    "seed": ("random_seed",),
    "log": ("OutputFlag", "LogToConsole"),
    "method": (),
    "solver": (),
    "solver_options": (),
    "presolve": (),
    "progress": (),
    "checkpoint": (),
    "scheduler": (),
    "certificate": (),
}  # fmt: skip


def _letters(name: object) -> str:
    return re.sub(r"[^a-z]", "", str(name).lower())


_OPTIONS = {_letters(name): own for own, others in _OTHER_NAMES.items() for name in (own, *others)}


def solve_arguments(*layers: Mapping[str, Any]) -> dict[str, Any]:
    """A later layer overrides an earlier one. Case and punctuation do not count in a name."""
    arguments = {
        _own_name(name): value
        for layer in layers
        for name, value in layer.items()
        if value is not None
    }
    for name in arguments.keys() & {"time_limit", "gap", "threads", "seed"}:
        arguments[name] = _number(arguments[name])
    if arguments.get("threads") == 0:  # other solvers take it to leave the choice to them
        del arguments["threads"]
    return arguments


def _own_name(name: str) -> str:
    if _letters(name) in _OPTIONS:
        return _OPTIONS[_letters(name)]
    close = difflib.get_close_matches(_letters(name), _OPTIONS, n=1, cutoff=0.8)
    hint = f" (did you mean {_OPTIONS[close[0]]!r}?)" if close else ""
    raise InputError(
        f"unknown option {name!r}{hint}; choose from {', '.join(_OTHER_NAMES)}. "
        "The raw options of HiGHS or SCIP go into solver_options"
    )


def _number(value: Any) -> Any:
    """Options for a solver's command line are often given as text."""
    if not isinstance(value, str):
        return value
    try:
        return int(value) if value.isdigit() else float(value)
    except ValueError:
        return value
